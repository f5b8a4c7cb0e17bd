//! Method calls.

use musikla_syntax::check::{Argument, Obstacle, Reader, Site, Start, Value, Voice};
use musikla_syntax::rules::arithmetic::Number;
use musikla_syntax::tree::Operator;
use syn::{Expr, ExprMethodCall, GenericArgument, ReceiverKind};

use super::RustReader;
use super::expressions::TYPE_FIELD;
use super::names::root_name;
use crate::checked::items::Definition;

/// The methods of `Music` that play it from the default settings.
const PLAYING: &[&str] = &[
    "save",
    "save_with",
    "play",
    "render",
    "write_to",
    "notes",
    "events",
    "duration",
    "length",
    "to_notation",
    "fingering",
];

/// The methods of a player, a track or layers that do so with what they are given.
const STARTING: &[&str] = &[
    "play",
    "fade_in",
    "switch_to",
    "stinger",
    "layer",
    "preload",
];

/// The methods that give their receiver, or something that stands for it just as well.
const KEEPING: &[&str] = &[
    "clone",
    "to_owned",
    "as_ref",
    "as_slice",
    "as_str",
    "to_vec",
    "iter",
    "into_iter",
    "cloned",
    "copied",
];

/// The methods that take the value out of an `Option` or a `Result`.
const UNWRAPPING: &[&str] = &["unwrap", "expect"];

/// The methods that only change what stands in place of such a value.
const ON_FAILURE: &[&str] = &["ok_or", "ok_or_else", "map_err", "context", "with_context"];

/// The methods that show an error to be expected.
const TOLERATING: &[&str] = &[
    "is_err",
    "unwrap_err",
    "expect_err",
    "unwrap_or",
    "unwrap_or_else",
    "unwrap_or_default",
    "map_or",
];

fn number_method(number: Number, name: &str, arguments: &[Value]) -> Option<Number> {
    match (name, number, arguments) {
        ("pow", _, [Value::Number(power)]) => number.apply(Operator::Power, *power).ok(),
        ("abs", Number::Whole(whole), []) => whole.checked_abs().map(Number::Whole),
        ("min", Number::Whole(whole), [other]) => Some(Number::Whole(whole.min(other.integer()?))),
        ("max", Number::Whole(whole), [other]) => Some(Number::Whole(whole.max(other.integer()?))),
        ("rem_euclid", Number::Whole(whole), [other]) => whole
            .checked_rem_euclid(other.integer()?)
            .map(Number::Whole),
        _ => None,
    }
}

fn text_method(text: &str, name: &str, arguments: &[Value]) -> Option<Value> {
    let list = |parts: &mut dyn Iterator<Item = &str>| {
        Value::list(parts.map(|part| Value::Text(part.into())).collect())
    };
    Some(match (name, arguments) {
        ("to_string" | "into", []) => Value::Text(text.into()),
        ("trim", []) => Value::Text(text.trim().into()),
        ("len", []) => Value::whole(text.len() as i64),
        ("split", [separator]) => list(&mut text.split(separator.text()?)),
        ("split_whitespace", []) => list(&mut text.split_whitespace()),
        ("lines", []) => list(&mut text.lines()),
        ("chars", []) => list(&mut text.matches(|_: char| true)),
        _ => return None,
    })
}

impl<'a> RustReader<'a> {
    pub(super) fn method_expression(&mut self, call: &'a ExprMethodCall, whole: &Expr) -> Value {
        let (name, site) = (call.method.to_string(), self.site_of(whole));
        let receiver = match TOLERATING.contains(&&*name) {
            true => self.tentatively(|reader| reader.expression(&call.receiver)),
            false => self.expression(&call.receiver),
        };
        let arguments = self.arguments(&call.args);
        let is_self = matches!(&*call.receiver, Expr::Path(path) if path.path.is_ident("self"));
        if matches!(&*call.receiver, Expr::Path(_))
            && let Some(variable) = root_name(&call.receiver)
            && self.grow_list(&variable, &name, &arguments, site)
        {
            return Value::Nothing;
        }
        let (result, may_change) = self.any_method(receiver, is_self, &name, arguments, site);
        if may_change {
            let obstacle =
                Obstacle::new(format!("{} may change it", self.checker.quote(site))).at(site);
            self.forget_place(&call.receiver, &obstacle);
        }
        match call.turbofish.as_ref().and_then(|types| types.args.first()) {
            Some(GenericArgument::Type(ty)) if name == "collect" => self.of_type(result, ty),
            _ => result,
        }
    }

    /// The result of a method, and whether the method may change its receiver.
    pub(super) fn any_method(
        &mut self,
        receiver: Value,
        is_self: bool,
        name: &str,
        arguments: Vec<Argument>,
        site: Site,
    ) -> (Value, bool) {
        if self.frame.exit.is_some() {
            return (Value::Nothing, false);
        }
        let (mut values, obstacle): (Vec<_>, _) = (
            arguments
                .iter()
                .map(|argument| argument.value.clone())
                .collect(),
            self.unfollowed(site),
        );
        let is_music = matches!(receiver, Value::Music(_));
        // The library's own methods come before those of the user's traits.
        let own = self.own_method(&receiver, is_self, name);
        if (is_music || own.is_none())
            && let Some(result) = self.method(receiver.clone(), name, arguments, site)
        {
            return (result, false);
        }
        let Some(index) = own else {
            if STARTING.contains(&name) && !is_music {
                let obstacle = obstacle.clone().help("give the player its type, as in `let player: Player`, or set `S` and `L` in the music");
                let is_music = |value: &mut Value| matches!(value, Value::Music(_));
                for phrase in values
                    .extract_if(.., is_music)
                    .flat_map(|value| value.phrases())
                {
                    self.checker
                        .play(&phrase, Start::probably(&Voice::default(), &obstacle));
                }
            }
            let varies = values.iter().chain([&receiver]).any(Value::varies);
            let obstacle = receiver
                .obstacle()
                .map_or(obstacle, Obstacle::inherited)
                .varying(varies);
            // An iterator may drop items unplayed.
            let result = self.tentatively(|reader| reader.pass_on([&receiver], &obstacle));
            self.pass_on(&values, &obstacle);
            return (result, true);
        };
        let borrow = self.items.functions[index]
            .signature
            .receiver()
            .map(|own| &own.kind);
        let may_change = !matches!(
            borrow,
            Some(ReceiverKind::Value | ReceiverKind::Reference(_, _, None))
        );
        values.insert(
            0,
            if may_change {
                self.pass_on([&receiver], &obstacle)
            } else {
                receiver
            },
        );
        (self.call_own(index, values, site).spliced(site), may_change)
    }

    fn own_method(&self, receiver: &Value, is_self: bool, name: &str) -> Option<usize> {
        let own_type = match receiver {
            Value::Music(_) => "Music".to_owned(),
            _ if is_self => self.frame.home.own_type.clone()?,
            _ => receiver.field(TYPE_FIELD)?.text()?.to_owned(),
        };
        match self.items.member(&own_type, name)? {
            Definition::Function(index) => Some(*index),
            _ => None,
        }
    }

    /// The result of a method that is known, and does not change its receiver.
    pub(super) fn method(
        &mut self,
        receiver: Value,
        name: &str,
        arguments: Vec<Argument>,
        site: Site,
    ) -> Option<Value> {
        let place = arguments.first().map_or(site, |first| first.site);
        let values: Vec<_> = arguments
            .into_iter()
            .map(|Argument { value, site }| value.spliced(site))
            .collect();
        let obstacle = self.unfollowed(site);
        Some(match (&receiver, &values[..]) {
            (_, []) if KEEPING.contains(&name) => receiver,
            (
                Value::Music(_)
                | Value::Voice(_)
                | Value::Pitches(..)
                | Value::List(_)
                | Value::Many(..),
                [],
            ) if name == "into" => receiver,
            (Value::Optional(Some(_)) | Value::Player | Value::Unknown(_), _)
                if UNWRAPPING.contains(&name) =>
            {
                receiver.unwrapped()
            }
            (Value::Optional(_) | Value::Player, _) if ON_FAILURE.contains(&name) => receiver,
            (Value::Player, _) => {
                match STARTING.contains(&name) {
                    true => self.play_as_pieces(&values),
                    false => drop(self.pass_on(&values, &obstacle)),
                }
                if STARTING.contains(&name) || name == "or_else" {
                    receiver
                } else {
                    Value::Unknown(obstacle)
                }
            }
            (Value::Music(_), _) if PLAYING.contains(&name) => {
                let is_measured = matches!(name, "length" | "duration");
                self.play_as_pieces(&[if is_measured {
                    receiver.spliced(site)
                } else {
                    receiver
                }]);
                self.pass_on(&values, &obstacle)
            }
            (Value::Number(_), [divisor]) if name == "is_multiple_of" => {
                Value::Bool(receiver.integer()?.checked_rem(divisor.integer()?)? == 0)
            }
            (Value::Number(number), _) => {
                number_method(*number, name, &values).map(Value::Number)?
            }
            (Value::Text(text), _) => text_method(text, name, &values)?,
            (Value::List(_) | Value::Many(..) | Value::Optional(_), _) => {
                self.list_method(&receiver, name, &values, site)?
            }
            _ => {
                let result = receiver.library_method(name, &values, place, &obstacle)?;
                values
                    .iter()
                    .for_each(|value| self.escape_callables(value, &obstacle));
                result
            }
        })
    }
}
