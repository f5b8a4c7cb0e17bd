//! Guessing releases where a terminal reports only typed characters.
//!
//! A held key is typed once, again after a delay, and then quickly until it comes up. So a key is
//! taken to be down for that delay, and for as long as repeats follow. A second stroke that comes
//! when the first repeat could is held back until it is clear that no quick one follows it.

use std::time::Duration;

use crate::keyboard::{InputEvent, Trigger};

/// No system repeats slower than this by default, and no finger strikes one key faster.
const QUICK: Duration = Duration::from_millis(100);
/// How long after the last repeat the key counts as released.
const AFTER_REPEATS: Duration = Duration::from_millis(130);
/// The span of the delays that systems use.
const USUAL_DELAY: (Duration, Duration) = (Duration::from_millis(180), Duration::from_millis(700));
/// How far a delay may be from the one last seen.
const SLACK: Duration = Duration::from_millis(60);

#[derive(Debug, Default)]
pub(super) struct Repeats {
    down: Vec<Down>,
    /// The delay before the first repeat, once a held key has shown it.
    delay: Option<Duration>,
}

#[derive(Debug)]
struct Down {
    key: Trigger,
    typed: Duration,
    state: State,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    Struck,
    /// Typed again after so long: either the first repeat or a new stroke.
    Doubtful(Duration),
    Repeating,
}

impl Repeats {
    pub fn typed(&mut self, key: Trigger, now: Duration) -> Vec<InputEvent> {
        let (soonest, latest) = self.delays();
        // A modifier key that comes up changes what the repeats type.
        let is_same = |down: &&mut Down| {
            let is_one_key = down.key.bare() == key.bare()
                || InputEvent::press(down.key).shares_place(&InputEvent::press(key));
            down.key == key || (down.state == State::Repeating && is_one_key)
        };
        let Some(down) = self.down.iter_mut().find(is_same) else {
            let mut events = self.forget(key);
            self.down.push(Down {
                key,
                typed: now,
                state: State::Struck,
            });
            events.push(InputEvent::press(key));
            return events;
        };
        let gap = now.saturating_sub(down.typed);
        down.typed = now;
        down.state = match down.state {
            State::Doubtful(delay) => {
                self.delay = Some(delay);
                State::Repeating
            }
            State::Repeating => State::Repeating,
            State::Struck if gap < QUICK => State::Repeating,
            State::Struck if (soonest..=latest).contains(&gap) => State::Doubtful(gap),
            State::Struck => return vec![InputEvent::release(key), InputEvent::press(key)],
        };
        Vec::new()
    }

    /// Releases a key that is down under other modifier keys.
    fn forget(&mut self, key: Trigger) -> Vec<InputEvent> {
        let others = self
            .down
            .extract_if(.., |down| down.key.bare() == key.bare());
        others.map(|down| InputEvent::release(down.key)).collect()
    }

    /// The events that are certain by `now`, given that nothing more has been typed.
    pub fn expire(&mut self, now: Duration) -> Vec<InputEvent> {
        let (latest, mut events) = (self.delays().1, Vec::new());
        self.down.retain_mut(|down| {
            if down.deadline(latest) > now {
                return true;
            }
            events.push(InputEvent::release(down.key));
            let was_struck = matches!(down.state, State::Doubtful(_));
            events.extend(was_struck.then(|| InputEvent::press(down.key)));
            down.state = State::Struck;
            was_struck
        });
        events
    }

    pub fn due(&self) -> Option<Duration> {
        self.down
            .iter()
            .map(|down| down.deadline(self.delays().1))
            .min()
    }

    pub fn forget_keys(&mut self) {
        self.down.clear();
    }

    fn delays(&self) -> (Duration, Duration) {
        self.delay.map_or(USUAL_DELAY, |delay| {
            (delay.saturating_sub(SLACK), delay + SLACK)
        })
    }
}

impl Down {
    fn deadline(&self, latest_delay: Duration) -> Duration {
        self.typed
            + match self.state {
                State::Struck => latest_delay,
                State::Doubtful(_) => QUICK,
                State::Repeating => AFTER_REPEATS,
            }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The millisecond of each press (+) and release (-) for a key that is typed at these times.
    fn guessed(times: impl IntoIterator<Item = u64>) -> String {
        let (times, key) = (Vec::from_iter(times), Trigger::code(30));
        let (mut repeats, mut edges) = (Repeats::default(), Vec::new());
        for millis in 0..5000 {
            let now = Duration::from_millis(millis);
            let events = if times.contains(&millis) {
                repeats.typed(key, now)
            } else {
                repeats.expire(now)
            };
            let sign = |event: &InputEvent| if event.pressed() { '+' } else { '-' };
            edges.extend(
                events
                    .iter()
                    .map(|event| format!("{}{millis}", sign(event))),
            );
        }
        edges.join(" ")
    }

    fn held(delay: u64, interval: usize, until: u64) -> impl Iterator<Item = u64> {
        std::iter::once(0).chain((delay..=until).step_by(interval))
    }

    #[test]
    fn a_held_key_is_one_press_at_the_rates_of_common_systems() {
        assert_eq!(guessed(held(660, 40, 1500)), "+0 -1630");
        assert_eq!(guessed(held(500, 83, 1330)), "+0 -1460");
        assert_eq!(guessed(held(250, 33, 580)), "+0 -710");
    }

    #[test]
    fn quick_strokes_sound_at_once_and_doubtful_ones_late() {
        assert_eq!(guessed([0, 150]), "+0 -150 +150 -850");
        assert_eq!(guessed([0, 500]), "+0 -600 +600 -1200");
    }

    #[test]
    fn a_known_delay_shortens_taps_and_removes_the_doubt() {
        let times = held(400, 40, 600).chain([2000, 2250]);
        assert_eq!(guessed(times), "+0 -730 +2000 -2250 +2250 -2710");
    }
}
