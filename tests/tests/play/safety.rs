//! `fill` neither allocates nor frees.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
    time::Duration,
};

use musikla::{
    compose::cue,
    play::{MidiPort, Renderer, Stepper, Track},
    prelude::*,
    synth::Decibels,
};

use crate::rig::*;

/// Counts for each thread, since the player's other threads may allocate as they like.
struct Counting;

thread_local! {
    static CALLS: Cell<u64> = const { Cell::new(0) };
}

// SAFETY: it only counts, and passes every call on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.set(CALLS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        CALLS.set(CALLS.get() + 1);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

pub fn calls_in(run: impl FnOnce()) -> u64 {
    let before = CALLS.get();
    run();
    CALLS.get() - before
}

#[test]
fn the_counter_sees_both_allocating_and_freeing() {
    assert_eq!(calls_in(|| drop(std::hint::black_box(Box::new(1)))), 2);
}

#[test]
fn fill_never_touches_the_heap() {
    let (player, mut audio) = Player::detached(settings().sound(sound().reverb(1.0))).unwrap();
    player.connect(MidiPort::from_fn(|_| Ok(()))).unwrap();
    let mut buffer = [0.0; 250];
    let mut loudest = 0.0_f32;
    let mut fill = || {
        assert_eq!(calls_in(|| audio.fill(&mut buffer)), 0);
        loudest = buffer
            .iter()
            .fold(loudest, |most, sample| most.max(*sample));
    };
    let riff =
        music! { T600 L/4 (cc(64, 127) [CEG] cue("x") bend(99) :violin c | :drums D, D,) * true };
    let fade = Duration::from_millis(40);
    let mut until_started = |count: usize| {
        let mut starts = 0;
        eventually(|| {
            fill();
            starts += player
                .notices()
                .filter(|notice| matches!(notice.kind, NoticeKind::Started))
                .count();
            starts >= count
        });
        (0..10).for_each(|_| fill());
    };

    let track = player.play(Layers::new(&riff).layer(riff.clone() + 12, 0.0..1.0));
    until_started(1);
    for at in [At::Now, At::NextBeat, At::NextBar, At::cue("x")] {
        // The first of these is thrown away unplayed.
        track.switch_to(&riff, At::End);
        track.switch_to(&riff, at.clone().fade(fade));
        until_started(1);
        track.stinger(music! { T600 :trumpet g/8 }, at);
        track.set_volume(Decibels(-3.0), fade);
        track.set_pan(0.5, fade);
        track.set_speed(1.5, fade);
        track.set_transposition(3);
        track.set_intensity(0.5, fade);
        until_started(1);
    }
    // More fades at once than a track keeps.
    for _ in 0..10 {
        track.switch_to(music! { C }, At::Now.fade(Duration::from_secs(60)));
        until_started(1);
    }
    track.pause();
    track.seek(Duration::from_secs(1).into()).unwrap();
    until_started(1);
    track.resume();
    player.play(Music::lazy(|_| -> Music { panic!("expected") }));
    until_started(1);
    player.stop_all(AT_ONCE);
    eventually(|| {
        (0..10).for_each(|_| fill());
        player.is_idle()
    });
    player.play(&riff);
    fill();
    drop((player, track));
    (0..10).for_each(|_| fill());
    assert!(loudest > 0.01 && audio.is_finished());
}

/// Handles can be shared between threads, and the audio side can be sent to one.
const _: () = {
    const fn shared<T: Send + Sync + 'static>() {}
    const fn sent<T: Send + 'static>() {}
    shared::<(Player, Track)>();
    sent::<(Renderer, Stepper, MidiPort)>();
};
