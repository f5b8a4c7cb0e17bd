//! Calls of the standard library, and methods.

use std::rc::Rc;

use super::ScriptReader;
use crate::check::phrase::Node as Part;
use crate::check::play::Recording;
use crate::check::{Argument, Leak, Obstacle, Phrase, Reader, Site, Start, Value, Voice};
use crate::rules::arithmetic::{Number, floored_division};
use crate::rules::functions::{Accepts, Function, Timing};
use crate::tree::{self, Name, Node, Operator};

impl ScriptReader<'_> {
    pub(super) fn method(
        &mut self,
        receiver: Argument,
        name: &Name,
        arguments: &[tree::Argument],
        node: &Node,
    ) -> Value {
        let is_plain = arguments.iter().all(|argument| argument.name.is_none());
        match (&receiver.value, &*name.text, arguments) {
            (Value::List(_), ..)
                if let Some(Value::Function(index)) = receiver.value.field(&name.text) =>
            {
                self.call_own(index, arguments, node)
            }
            (Value::Music(_), "repeat" | "arp" | "take" | "skip", [only]) if is_plain => {
                let (music, operand) =
                    (self.stored(receiver.value), self.stored_value(&only.value));
                let (site, obstacle) = (self.site(only.value.span), self.obstacle(node));
                if matches!(&*name.text, "repeat" | "arp") {
                    return self.operate(music, Operator::Multiply, operand, &only.value);
                }
                let length = self.in_wholes(operand, site);
                music
                    .library_method(&name.text, &[length], site, &obstacle)
                    .unwrap_or(Value::Unknown(obstacle))
            }
            // Other values have methods of their own, which may hide the library's functions.
            (Value::Music(_) | Value::Number(_), ..) | (Value::List(_), "len", [])
                if let Some(function) = Function::in_scripts(&name.text) =>
            {
                self.library_call(function, Some(receiver), arguments, node)
            }
            _ => self.unknown_call(vec![receiver.value], arguments, node),
        }
    }

    /// The whole notes that music lasts at the tempo in force. Any other value stays as it is.
    fn in_wholes(&mut self, value: Value, site: Site) -> Value {
        let Value::Music(phrase) = &value else {
            return value;
        };
        let recording = self.checker.record(phrase, Start::piece(&Voice::default()));
        let settings = &self.frame.settings;
        let is_known = |recording: &Recording| {
            !recording.is_endless
                && recording.trace.vague.is_none()
                && recording.trace.shares_clock(settings)
        };
        match recording
            .filter(is_known)
            .map(|recording| recording.end.over(settings.whole_time))
        {
            Some(wholes) if wholes.denominator() == 1 => Value::whole(wholes.numerator()),
            Some(wholes) => Value::Number(Number::Real(wholes.to_f64())),
            None => Value::NoMusic(self.checker.unknown_value(site)),
        }
    }

    pub(super) fn library_call(
        &mut self,
        function: &'static Function,
        receiver: Option<Argument>,
        written: &[tree::Argument],
        node: &Node,
    ) -> Value {
        let site = self.site(node.span);
        let obstacle =
            Obstacle::new(format!("what `{}` gives is not followed", function.name)).at(site);
        match function.name {
            "ast" | "ast_to_code" | "using" => return Value::NoMusic(obstacle),
            "voices\\create" => return Value::Unknown(obstacle),
            "eval" | "withctx" => {
                self.forget_writable(&obstacle);
                return Value::Unknown(obstacle);
            }
            _ => {}
        }
        let mut arguments: Vec<_> = receiver
            .into_iter()
            .map(|receiver| Argument {
                value: self.stored(receiver.value),
                ..receiver
            })
            .collect();
        let mut is_well_formed = true;
        for argument in written {
            let given = Argument {
                value: self.stored_value(&argument.value),
                site: self.site(argument.value.span),
            };
            let named = argument.name.as_ref().map(|name| {
                function
                    .parameters
                    .iter()
                    .position(|each| *each.name == *name.text)
            });
            is_well_formed &= named != Some(None);
            let place = named.flatten().unwrap_or(arguments.len());
            let missing = Argument {
                value: Value::Nothing,
                site,
            };
            arguments.resize(arguments.len().max(place + 1), missing);
            arguments[place] = given;
        }
        let values: Vec<_> = arguments
            .iter()
            .map(|argument| argument.value.clone())
            .collect();
        if let Some(value) = self
            .known_result(function.name, &values, site)
            .filter(|_| is_well_formed)
        {
            return value;
        }
        if matches!(function.timing, Timing::NoMusic | Timing::Unknown) || !is_well_formed {
            self.escape(&Value::list(values), &obstacle);
            return match function.timing {
                Timing::NoMusic => Value::NoMusic(obstacle),
                _ => Value::Unknown(obstacle),
            };
        }
        self.music_call(function, arguments, site, &obstacle)
    }

    fn music_call(
        &mut self,
        function: &'static Function,
        mut arguments: Vec<Argument>,
        site: Site,
        obstacle: &Obstacle,
    ) -> Value {
        if function.takes_several() && arguments.len() > 1 {
            let value = Value::list(arguments.drain(..).map(|argument| argument.value).collect());
            arguments.push(Argument { value, site });
        }
        for (parameter, argument) in function.parameters.iter().zip(&mut arguments) {
            // An array may be changed before the music plays, but the call has its items by then.
            if let Some(items) = argument.value.items() {
                argument.value = Value::list(items.to_vec());
            }
            if parameter.accepts == Accepts::Music && !matches!(argument.value, Value::Music(_)) {
                if function.name == "play" && matches!(argument.value, Value::Nothing) {
                    return Value::Nothing;
                }
                let unknown = argument.value.obstacle().unwrap_or(obstacle).clone();
                argument.value = Value::Music(Phrase::unknown(&unknown, Leak::Never));
            }
        }
        let call = Phrase::call(function, arguments.clone(), site);
        if function.timing != Timing::Instrument {
            return Value::Music(Phrase::new(Part::Group(call)));
        }
        // It is a modifier, and a wrong argument stops the script at once.
        self.checker.play(&call, Start::elsewhere(obstacle));
        Value::Modifier(Rc::new(Voice::of_setinstrument(&arguments, site, obstacle)))
    }

    /// The result of a function that is worked out here, if its arguments are known.
    fn known_result(&mut self, name: &str, values: &[Value], site: Site) -> Option<Value> {
        let pairs = |pairs: &mut dyn Iterator<Item = (Value, Value)>| {
            Value::list(
                pairs
                    .map(|(one, other)| Value::list(vec![one, other]))
                    .collect(),
            )
        };
        let unknown = self.checker.unknown_value(site);
        Some(match (name, values) {
            ("print" | "debug", _) => Value::Nothing,
            ("discard", music) | ("save", [music @ .., _]) => {
                let phrases = music.iter().flat_map(Value::phrases);
                phrases
                    .for_each(|phrase| self.checker.play(&phrase, Start::piece(&Voice::default())));
                Value::Nothing
            }
            ("setvoice", [Value::Voice(voice) | Value::Modifier(voice)]) => {
                Value::Modifier(Rc::clone(voice))
            }
            ("setvoice", [other]) => {
                let named = other.text().and_then(|name| Voice::predefined(name, site));
                Value::Modifier(Rc::new(
                    named.unwrap_or_else(|| other.clone().into_voice(&unknown)),
                ))
            }
            ("len", [music @ Value::Music(_)]) => self.in_wholes(music.clone(), site),
            ("len", [list]) => list.items().map_or(Value::NoMusic(unknown), |items| {
                Value::whole(items.len() as i64)
            }),
            (
                "mod" | "div",
                [
                    Value::Number(Number::Whole(dividend)),
                    Value::Number(Number::Whole(divisor)),
                ],
            ) => {
                let (quotient, rest) = floored_division(*dividend, *divisor)?;
                Value::whole(if name == "div" { quotient } else { rest })
            }
            ("range", [end]) => Value::range(&Value::whole(0), end, &unknown),
            ("range", [start, end]) if !matches!(end, Value::Nothing) => {
                Value::range(start, end, &unknown)
            }
            ("enumerate", [list]) => {
                pairs(&mut (0..).map(Value::whole).zip(list.items()?.iter().cloned()))
            }
            ("zip", [left, right]) => pairs(
                &mut left
                    .items()?
                    .iter()
                    .cloned()
                    .zip(right.items()?.iter().cloned()),
            ),
            ("reversed", [list]) => Value::list(list.items()?.iter().rev().cloned().collect()),
            ("interval", [semitones]) => Value::whole(semitones.integer()?),
            _ => return None,
        })
    }
}
