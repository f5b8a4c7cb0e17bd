//! Buffers and the looper.

use musikla::{keyboard::*, prelude::*};

use crate::{controls, ms, notes, take};

#[test]
fn takes_are_appended_and_only_chosen_keyboards_are_heard() {
    let keys = music! { @keyboard hold extend { a: C; p: cc(64, 127) } };
    let buffer = Buffer::new([&keys]);
    let others = music! { @keyboard { s: D; 1: { $buffer.start() }; 2: { $buffer.stop() } } };
    let presses = "0+a 50-a 100+1 110-1 1000+a 1100+s 1200-a 1500+2 1510-2 2000+1 3000+a 3100+p 3300+2 3900-a";
    let _ = take(presses).to_music([&keys + &others]).unwrap();
    assert_eq!(notes(&buffer.to_music()), "0:200:60 500:300:60");
    assert_eq!(controls(&buffer.to_music()), [(600, 64, 127), (800, 64, 0)]);
    assert_eq!(buffer.duration(), ms(800));
    buffer.clear();
    assert_eq!(buffer.to_music().duration().unwrap(), ms(0));
}

#[test]
fn music_goes_in_and_comes_out_with_its_closing_silence() {
    let buffer = Buffer::new([Keyboard::piano()]);
    buffer.set_music(music! { T120 L/4 C r }).unwrap();
    assert!(buffer.set_music(music! { D * true }).is_err());
    assert_eq!(notes(&(buffer.to_music() * 2)), "0:500:60 1000:500:60");
}

#[test]
fn the_pad_records_loops_and_survives_an_empty_take() {
    let piano = Keyboard::piano();
    let buffers = [Buffer::new([&piano]), Buffer::new([&piano])];
    let looper = &piano + Keyboard::bufpad(['1', '4'].into_iter().zip(buffers.clone()));
    let presses = "0+ctrl+1 9-1 100+z 300-z 600+1 609-1 700+alt+4 709-4 1200+x 1300-x 1400+ctrl+4 1409-4 \
                   1700+1 1709-1 1800+ctrl+1 1809-1 1900+ctrl+1";
    let music = take(presses).to_music([looper]).unwrap();
    assert_eq!(
        notes(&music),
        "100:200:60 600:200:60 1100:200:60 1200:100:62 1600:100:60"
    );
    assert_eq!(
        buffers.map(|buffer| notes(&buffer.to_music())),
        ["0:200:60", "0:100:62"]
    );
}

#[test]
fn a_looper_on_a_grid_records_whole_cells() {
    let grid = Grid::new(Length::QUARTER, voice!(T120));
    let piano = Keyboard::piano();
    let buffer = Buffer::new([&piano]);
    let keys = (piano + Keyboard::bufslot(&buffer, "f1")).with_grid(&grid, Alignment::Start);
    let _ = take("0+f1 9-f1 130+z 300-z 2190+f1")
        .to_music([keys])
        .unwrap();
    assert_eq!(buffer.duration(), ms(2000));
}

#[test]
fn a_loop_that_starts_off_the_beat_stays_in_time_with_the_metronome() {
    let beats = Grid::new(Length::QUARTER, voice!(T120));
    let piano = Keyboard::piano();
    let buffer = Buffer::new([&piano]);
    let click = Action::from(beats.metronome()).flags(Flags::TOGGLE);
    let clicks = Keyboard::new().bind("space", click);
    let everything = Buffer::new([&piano, &clicks]);
    everything.start();
    let pad =
        (Keyboard::bufpad([("f1", buffer.clone())]) + clicks).with_grid(&beats, Alignment::Global);
    let presses = "0+space 9-space 100+alt+f1 109-f1 750+z 850-z 1460+f1 1469-f1 3000.";
    let music = take(presses).to_music([piano, pad]).unwrap();
    let melody = music.filter(|event| event.context.name().is_none());
    assert_eq!(notes(&melody), "750:100:60 1750:100:60 2750:100:60");
    assert_eq!(buffer.duration(), ms(1000));
    assert_eq!(notes(&everything.to_music()), "0:100:60");
}
