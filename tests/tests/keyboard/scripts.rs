//! Keyboards, grids and buffers in scripts.

use std::{fs, sync::Arc};

use musikla::{
    Result,
    keyboard::*,
    prelude::*,
    script::{Engine, FromValue, Value},
};

use crate::{
    controls,
    live::{eventually, tapped},
    ms, notes, take,
};

fn played(script: &str, presses: &str) -> String {
    let keyboards = Engine::new()
        .run(&format!("T120 L/4; {script}"))
        .unwrap()
        .keyboards();
    notes(&take(presses).to_music(keyboards).unwrap())
}

fn failure(script: &str) -> String {
    Engine::new().run(script).unwrap_err().to_string()
}

#[test]
fn actions_run_at_each_press_and_share_variables() {
    let script = "$shift = 0; @keyboard hold extend (V100) { a: C + $shift; up: { $shift += 2 }; ctrl+d: :violin e }";
    assert_eq!(
        played(script, "0+a 10-a 20+up 30-up 40+a 50-a 60+ctrl+d 70-d"),
        "0:10:60 40:10:62 60:10:76"
    );
}

#[test]
fn loops_branches_and_computed_keys_bind() {
    let script = r#"@keyboard {
        for $i in 0..2 { [@["q", "w"]::[$i]]: C + $i };
        { $n = 0 };
        while $n < 1 { [18]: E; { $n += 1 } };
        if false { z: A } else if true { z: B };
        [c]: G
    }"#;
    assert_eq!(
        played(script, "0+q 1+w 2+e 3+z 4+[C5]"),
        "0:500:60 1:500:61 2:500:64 3:500:71 4:500:67"
    );
}

#[test]
fn events_give_their_values_by_name() -> Result<()> {
    let script = Engine::new().run(
        "@keyboard { any_note ($key): $key + 12; [keyboard\\MouseScroll()] ($dy, $x): C + $x + $dy }",
    )?;
    let take = Performance::new()
        .with(ms(0), InputEvent::midi(&[0x90, 50, 33]).unwrap())
        .with(ms(1), InputEvent::mouse_scroll(5, 9, 0, -1));
    let music = take.to_music(script.keyboards())?;
    assert_eq!(musikla_tests::keys(&music), [62, 64]);
    assert_eq!(music.notes()?[0].note().unwrap().velocity.get(), 33);
    Ok(())
}

#[test]
fn derived_keyboards_replace_their_sources() {
    let both = "$l = @keyboard { a: C; s: D }; $r = @keyboard { s: E; d: F };";
    let keys = |rest: &str| played(&format!("{both} {rest}"), "0+a 1+s 2+d").replace(":500", "");
    assert_eq!(keys(""), "0:60 1:62 1:64 2:65");
    assert_eq!(keys("$l + $r"), "0:60 1:64 2:65");
    assert_eq!(keys("$l += $r"), "0:60 1:64 2:65");
    assert_eq!(keys("$l - $r; $r::close()"), "0:60");
    assert_eq!(keys("$l::close(); $r::close(); $l::open()"), "0:60 1:62");
    assert_eq!(
        keys("$r::close(); $l::map(fun ($key, $music) => $music + 12)"),
        "0:72 1:74"
    );
    assert_eq!(
        keys("$r::close(); $l::filter(fun ($key) => $key == \"s\")"),
        "1:62"
    );
    assert_eq!(
        keys(
            "$r::close(); $l::map_actions(fun ($key, $it) => if $key == \"a\" then @[\"d\", $it] else none)"
        ),
        "2:60"
    );
    assert_eq!(
        keys("$r::close(); $l::bind(\"d\", fun () => G)"),
        "0:60 1:62 2:67"
    );
}

#[test]
fn a_key_presses_and_stops_others() {
    let script = "$k = @keyboard { a toggle repeat: C; s: keyboard\\on_press(\"a\"); d: keyboard\\stop_all() }";
    assert_eq!(played(script, "0+s 700+d 2000."), "0:500:60 500:200:60");
}

#[test]
fn a_live_grid_moves_presses() {
    let script = "$k = @keyboard { a: C }; $k::with_grid(keyboard\\Grid(1, 2, direction = \"right\"), \"start\")";
    assert_eq!(played(script, "0+a 9-a 510+a"), "0:500:60 750:500:60");
}

#[test]
fn the_piano_takes_layouts_scales_and_chords() {
    let pitches =
        |call: &str, key: &str| played(call, &format!("0+{key} 9-{key}")).replace("0:9:", "");
    assert_eq!(pitches("keyboard\\piano()", "s"), "61");
    assert_eq!(
        pitches("keyboard\\piano(\"qwertz\", transpose = -12)", "y"),
        "48"
    );
    assert_eq!(
        pitches(
            "keyboard\\piano(scales = @[$scale::pentatonic_major], key = D)",
            "v"
        ),
        "69"
    );
    assert_eq!(
        pitches("keyboard\\piano(chord = \"0 _2 4\", alt = true)", "alt+z"),
        "60 63 67"
    );
    assert_eq!(
        pitches(
            "keyboard\\piano(map = fun ($note, $place) => $note + $place)",
            "c"
        ),
        "66"
    );
    assert_eq!(
        pitches("keyboard\\midi(transpose = 2, range_start = C)", "[C4]"),
        "62"
    );
    assert_eq!(pitches("keyboard\\midi(range_start = D)", "[C4]"), "");
}

#[test]
fn a_pad_loops_what_any_keyboard_plays() -> Result<()> {
    let script = Engine::new()
        .run("$piano = keyboard\\piano(disable_rows = @[3]); keyboard\\bufpad($loops, \"12\")")?;
    let (player, sent) = tapped()?;
    script.eval("$loops::[1]::from_music(T120 L/4 E r)")?;
    assert_eq!(
        notes(&take("0+2 9-2 1200+2").to_music(script.keyboards())?),
        "0:500:64 1000:200:64"
    );

    let performer = Performer::new(&player, script.keyboards())?;
    for edge in [InputEvent::press, InputEvent::release] {
        performer.send(edge("alt+1".parse()?));
    }
    performer.send(InputEvent::press("x".parse()?));
    eventually("the note", || sent.get().contains("+62"));
    eventually("time to pass", || {
        !matches!(
            script.eval("$loops::[0]::duration > 0"),
            Ok(Value::Bool(false))
        )
    });
    assert_eq!(
        musikla_tests::keys(&Music::from_value(script.eval("$loops::[0]::to_music()")?)?),
        [62]
    );
    Ok(())
}

#[test]
fn saved_buffers_lose_nothing() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("loops.mkl");
    let keys = music! { @keyboard hold extend { a: V33 :violin ^C; s: V101 [Dm]; d: :drums C,,; p: cc(64, 127) } };
    let buffers = [(); 3].map(|()| Buffer::new([&keys]));
    buffers[2].start();
    let _ =
        take("7+a 13+p 131+s 257-a 260+a 333+d 401-d 577-s 613-p 719-a 1009.").to_music([&keys])?;
    buffers[2].stop();
    let facts = |buffer: &Buffer| {
        let music = buffer.to_music();
        let sounds = music.notes().unwrap().into_iter();
        let mut sounds: Vec<_> = sounds
            .map(|it| {
                format!(
                    "{:?}",
                    (
                        it.start,
                        it.duration,
                        it.note().map(|note| (note.pitch, note.velocity)),
                        it.context.instrument()
                    )
                )
            })
            .collect();
        sounds.sort();
        (sounds, controls(&music), buffer.duration())
    };
    let before = facts(&buffers[2]);
    assert_eq!((before.0.len(), before.1.len()), (6, 2));
    Buffer::save_all(&path, &buffers)?;

    buffers[2].clear();
    buffers[0].set_music(music! { C })?;
    Buffer::load_all(&path, &buffers)?;
    assert_eq!(
        (facts(&buffers[2]), buffers[0].duration()),
        (before.clone(), ms(0))
    );

    let error = Buffer::load_all(&path, &buffers[..2]).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("slot `2` is not one of the 2 buffers"),
        "{error}"
    );
    for damaged in [
        "# musikla buffers 2\n",
        "$buffers = @{}; $buffers::set(0; C); $buffers::set(1; D * true)",
        "C D",
    ] {
        fs::write(&path, damaged)?;
        assert!(
            Buffer::load_all(&path, &buffers)
                .unwrap_err()
                .to_string()
                .contains("loops.mkl")
        );
        assert_eq!(
            (facts(&buffers[2]), buffers[0].duration()),
            (before.clone(), ms(0))
        );
    }
    Ok(())
}

#[test]
fn mistakes_are_named() {
    assert!(failure("@keyboard { [\"spcae\"]: C }").contains("did you mean `space`?"));
    assert!(failure("keyboard\\Grid(1, 0)").contains("longer than zero"));
    assert!(
        failure("keyboard\\Grid(direction = \"up\")")
            .contains("`up` is not `both`, `left` or `right`")
    );
    assert!(
        failure("keyboard\\create()::bind(\"a\", fun ($speed) => C)").contains("no value `$speed`")
    );
    assert!(failure("keyboard\\record(\"take.csv\")").contains("not allowed to write"));
    assert!(
        failure("readmidi(port = true, cutoff_sequence = C)")
            .contains("not allowed to read MIDI ports")
    );
}

#[test]
fn keyboards_cross_to_the_host_and_are_freed_with_their_script() -> Result<()> {
    let (token, hosted) = (Arc::new(()), music! { @keyboard { a: C } });
    let held = Arc::clone(&token);
    let engine = Engine::new()
        .set("hosted", hosted.clone())
        .function("two", move || Arc::strong_count(&held).min(2));
    let keys: Keyboard = engine
        .run("$hosted::open(); $keys = @keyboard { s: C + two(); d: $keys::close() }")?
        .get("keys")?;
    drop(engine);
    assert_eq!(musikla_tests::keys(&take("0+s").to_music([keys])?), [62]);
    assert_eq!(Arc::strong_count(&token), 1);
    assert_eq!(musikla_tests::keys(&take("0+a").to_music([hosted])?), [60]);
    Ok(())
}
