//! Keys and mouse of a whole X display.

use std::{env, process::Command};

use musikla::{Result, keyboard::*, prelude::*};

use crate::live::{eventually, tapped};

/// Types on the display that the check has started, never on the developer's own.
fn xdotool(words: &str) {
    let display =
        env::var("MUSIKLA_TEST_DISPLAY").expect("run this through .ci/checks/keyboard.sh");
    assert_eq!(env::var("DISPLAY"), Ok(display));
    assert!(
        Command::new("xdotool")
            .args(words.split(' '))
            .status()
            .unwrap()
            .success()
    );
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn keys_and_mouse_of_any_window_play() -> Result<()> {
    let (is_heard, mouse) = (Var::new(false), Var::new(String::new()));
    let keys = music! {
        @keyboard hold extend {
            s: D; ctrl+f: F; shift+d: E; "$": G; [16]: A; f20: B; alt+s: C;
        }
    } + music! {
        @keyboard {
            f12: { $is_heard.set(true) };
            mouse_click ($x, $y, $button, $pressed): { $mouse += format!("{x},{y}:{button}:{pressed} ").as_str() };
            mouse_scroll ($dx, $dy): { $mouse += format!("{dx}/{dy} ").as_str() };
        }
    };
    let (player, sent) = tapped()?;
    let mut performer = Performer::new(&player, [keys])?;
    performer.attach(GlobalKeys::new().name_code(44, "f20")?)?;
    eventually("the hook", || {
        xdotool("key F12");
        is_heard.get()
    });
    let expect = |words: &str, notes: &str| {
        sent.set(String::new());
        xdotool(words);
        eventually(notes, || sent.get().contains(notes));
        assert_eq!(sent.get().matches('+').count(), 1);
    };
    // Long enough for auto-repeat.
    expect("keydown s sleep 1 keyup s", "+62 -62");
    expect(
        "keydown ctrl keydown f keyup ctrl sleep 0.1 keyup f",
        "+65 -65",
    );
    expect("key shift+d", "+64 -64");
    expect("key shift+4", "+67 -67");
    expect("key q", "+69 -69");
    expect("key z", "+71 -71");
    expect("key super+s key Alt_R+s", "+60 -60");

    xdotool("mousemove 100 200 click 3 click 4 click 5 click 7 key F12");
    eventually("the mouse", || mouse.get().contains("1/0"));
    assert_eq!(mouse.get(), "100,200:3:true 100,200:3:false 0/1 0/-1 1/0 ");
    xdotool("key ctrl+alt+shift+c");
    performer.wait()
}
