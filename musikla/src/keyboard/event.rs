//! What inputs report.

use musikla_syntax::tables::keys::{Input, KeyName, Stroke};

use super::{Trigger, position, trigger::Kind};
use crate::theory::{Control, Pitch, Velocity};

pub(super) const NOTE_OFF: u8 = 0x80;
pub(super) const NOTE_ON: u8 = 0x90;
pub(super) const CONTROL: u8 = 0xB0;
pub(super) const PROGRAM: u8 = 0xC0;
pub(super) const BEND: u8 = 0xE0;

/// A key going down or up, a MIDI message, or something that the mouse did.
///
/// Its values are an action's parameters. One that does not apply to the event is zero.
///
/// ```
/// use musikla::{keyboard::InputEvent, theory::Pitch};
///
/// let event = InputEvent::midi(&[0x90, 60, 100]).expect("a note-on");
/// assert_eq!(event.key().pitch(), Some(Pitch::MIDDLE_C));
/// assert_eq!((event.pressed(), event.vel()), (true, 100));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InputEvent {
    pub(super) key: Trigger,
    pub(super) pressed: bool,
    pub(super) code: Option<u32>,
    pub(super) message: Option<[u8; 3]>,
    pub(super) place: (i32, i32),
    pub(super) scroll: (i32, i32),
    pub(super) button: u8,
}

impl InputEvent {
    /// A key goes down. Further presses before its release are ignored, as auto-repeat must be.
    pub fn press(key: Trigger) -> Self {
        Self {
            key,
            pressed: true,
            code: None,
            message: None,
            place: (0, 0),
            scroll: (0, 0),
            button: 0,
        }
    }

    /// A key comes up. It ends what its press started, whichever modifier keys are held by now.
    pub fn release(key: Trigger) -> Self {
        Self {
            pressed: false,
            ..Self::press(key)
        }
    }

    /// Adds the key's PC scan code. Without one, a key is taken to lie where QWERTY has it.
    #[must_use]
    pub fn with_code(self, code: u32) -> Self {
        Self {
            code: Some(code),
            ..self
        }
    }

    /// A MIDI channel message. Clock, system exclusive and damaged messages give `None`.
    pub fn midi(bytes: &[u8]) -> Option<Self> {
        let message @ [status, first, second] = match *bytes {
            [status @ PROGRAM..BEND, first] => [status, first, 0],
            [status @ NOTE_OFF..0xF0, first, second] => [status, first, second],
            _ => return None,
        };
        let (key, pressed) = match status & 0xF0 {
            NOTE_ON => (Trigger(Kind::Note(first)), second > 0),
            NOTE_OFF => (Trigger(Kind::Note(first)), false),
            CONTROL if first == Control::SUSTAIN => (Trigger::PEDAL, second >= 64),
            _ => (Trigger::MIDI, true),
        };
        (first < 128 && second < 128).then(|| Self {
            pressed,
            message: Some(message),
            ..Self::press(key)
        })
    }

    /// The mouse has moved to a place.
    pub fn mouse_move(x: i32, y: i32) -> Self {
        Self {
            place: (x, y),
            ..Self::press(Trigger::MOUSE_MOVE)
        }
    }

    /// A mouse button goes down or up: 1 is the left, 2 the middle and 3 the right.
    pub fn mouse_click(x: i32, y: i32, button: u8, pressed: bool) -> Self {
        Self {
            key: Trigger::MOUSE_CLICK,
            pressed,
            button,
            ..Self::mouse_move(x, y)
        }
    }

    /// The wheel turns: `dx` is positive to the right, and `dy` upwards.
    pub fn mouse_scroll(x: i32, y: i32, dx: i32, dy: i32) -> Self {
        Self {
            key: Trigger::MOUSE_SCROLL,
            scroll: (dx, dy),
            ..Self::mouse_move(x, y)
        }
    }

    /// The key, or else the kind of event: `$key`.
    pub fn key(&self) -> Trigger {
        self.key
    }

    /// Whether the key, button or pedal is down: `$pressed`.
    pub fn pressed(&self) -> bool {
        self.pressed
    }

    /// How hard a key was struck, from 0 to 127: `$vel`. A key that cannot tell gives 127.
    pub fn vel(&self) -> i32 {
        self.velocity().unwrap_or_default().get().into()
    }

    /// A controller's value, or a computer key's scan code: `$value`.
    pub fn value(&self) -> i32 {
        match self.message {
            Some([_, _, value]) => value.into(),
            None if self.key == Trigger::PEDAL => 127 * i32::from(self.pressed),
            None => self.scan_code().unwrap_or(0).cast_signed(),
        }
    }

    /// The mouse's distance from the left edge, in pixels or terminal columns: `$x`.
    pub fn x(&self) -> i32 {
        self.place.0
    }

    /// The mouse's distance from the top, in pixels or terminal rows: `$y`.
    pub fn y(&self) -> i32 {
        self.place.1
    }

    /// How far the wheel turned to the right: `$dx`.
    pub fn dx(&self) -> i32 {
        self.scroll.0
    }

    /// How far the wheel turned upwards: `$dy`.
    pub fn dy(&self) -> i32 {
        self.scroll.1
    }

    /// The mouse button: `$button`.
    pub fn button(&self) -> i32 {
        self.button.into()
    }

    /// The status and data bytes of a MIDI message: `$message`.
    pub fn message(&self) -> [u8; 3] {
        self.message.unwrap_or_default()
    }

    /// The release that belongs to this press.
    pub(super) fn released(self) -> Self {
        Self {
            pressed: false,
            message: self.message.map(|[status, key, _]| [status, key, 0]),
            ..self
        }
    }

    pub(crate) fn pitch(&self) -> Pitch {
        self.key.pitch().unwrap_or(Pitch::MIDDLE_C)
    }

    /// The velocity, if an instrument measured one.
    pub(super) fn velocity(&self) -> Option<Velocity> {
        let [_, _, velocity] = self.message?;
        (self.pressed && matches!(self.key.0, Kind::Note(_)))
            .then(|| Velocity::clamped(velocity.into()))
    }

    fn scan_code(&self) -> Option<u32> {
        match self.key.0 {
            Kind::Stroke(stroke) => self.code.or_else(|| position::code_of(stroke.key)),
            Kind::Code(_, code) => Some(code),
            _ => None,
        }
    }

    /// Whether two computer keys lie in one place, as `!` and `1` do.
    pub(super) fn shares_place(&self, other: &Self) -> bool {
        self.scan_code()
            .is_some_and(|code| other.scan_code() == Some(code))
    }

    /// What a press and its release have in common, if it is something that goes down and up.
    pub(super) fn switch(&self) -> Option<(Trigger, u8)> {
        let channel = self.message()[0] & 0x0F;
        match self.key.0 {
            Kind::Stroke(_) | Kind::Code(..) => {
                Some((self.code.map_or(self.key.bare(), Trigger::code), 0))
            }
            Kind::Note(_) | Kind::Any(Input::Pedal) => Some((self.key, channel)),
            Kind::Any(Input::MouseClick) => Some((self.key, self.button)),
            Kind::Any(_) => None,
        }
    }

    /// The ways to name its key, best first. A keyboard answers to the first that it binds.
    pub(super) fn names(&self) -> impl Iterator<Item = Trigger> + use<> {
        let (other, third) = match self.key.0 {
            Kind::Stroke(stroke) => (
                position::respelled(stroke).map(Kind::Stroke),
                self.scan_code().map(|code| Kind::Code(stroke.held, code)),
            ),
            Kind::Code(held, code) => {
                let stroke = position::key_at(code).map(|key| Stroke { held, key });
                (stroke.map(Kind::Stroke), None)
            }
            _ => (None, None),
        };
        // A Cyrillic layout, a dead key before it or Option on a Mac must not silence a key.
        let placed = match (self.key.0, self.code) {
            (
                Kind::Stroke(Stroke {
                    held,
                    key: KeyName::Character(typed),
                }),
                Some(code),
            ) if !typed.is_ascii() => {
                position::key_at(code).map(|key| Kind::Stroke(Stroke { held, key }))
            }
            _ => None,
        };
        [Some(self.key.0), other, third, placed]
            .into_iter()
            .flatten()
            .map(Trigger)
    }

    /// The wider kinds of event that it is one of.
    pub(super) fn kinds(&self) -> &'static [Trigger] {
        match (self.key.0, self.message) {
            (Kind::Stroke(_) | Kind::Code(..), _) => &[Trigger::ANY_KEY],
            (Kind::Note(_), Some(_)) => &[Trigger::ANY_NOTE, Trigger::MIDI],
            (Kind::Note(_), None) => &[Trigger::ANY_NOTE],
            (Kind::Any(Input::Pedal), Some(_)) => &[Trigger::MIDI],
            _ => &[],
        }
    }
}
