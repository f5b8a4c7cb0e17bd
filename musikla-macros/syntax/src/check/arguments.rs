//! The literal arguments of the library's functions.

use std::ops::RangeInclusive;

use super::{Checker, vocabulary};
use crate::tree::{Argument, Expr, ExprKind, Name};
use crate::{Diagnostic, MAX_ERRORS};

/// Finds the mistake in an argument. It must pass over whatever is not a literal that it knows.
type Rule = fn(&Expr) -> Option<Diagnostic>;

/// A function's name, the index of one of its positional arguments, and that argument's rule.
const RULES: &[(&str, usize, Rule)] = &[
    ("cc", 0, |value| in_range(value, "controller", 0..=127)),
    ("cc", 1, |value| {
        in_range(value, "controller value", 0..=127)
    }),
];

fn in_range(value: &Expr, name: &str, range: RangeInclusive<i64>) -> Option<Diagnostic> {
    let number = integer(value).filter(|number| !range.contains(number))?;
    let message = format!("the {name} {number} is out of range");
    Some(Diagnostic::new(value.span, message).help(format!(
        "write {} to {}",
        range.start(),
        range.end()
    )))
}

fn integer(value: &Expr) -> Option<i64> {
    match &value.kind {
        ExprKind::Integer(number) => Some(*number),
        ExprKind::Negate(inner) => Some(-integer(inner)?),
        _ => None,
    }
}

impl Checker<'_> {
    pub(super) fn literal_arguments(&mut self, function: &Name, arguments: &[Argument]) {
        let name = match function.text.strip_prefix("musikla::") {
            Some(path) => path.rsplit("::").next().unwrap_or(path),
            None => function
                .text
                .strip_prefix("compose::")
                .unwrap_or(&function.text),
        };
        let values: Vec<_> = arguments.iter().map(|argument| &*argument.value).collect();
        if arguments.iter().all(|argument| argument.name.is_none())
            && let Err(mut error) = vocabulary::check(name, &values, self.known.sharps)
            && self.argument_errors.len() < MAX_ERRORS
        {
            // A macro cannot see which function a name stands for.
            if self.is_macro() && *name == *function.text {
                let help = error.help.take().unwrap_or_default();
                error = error.help(format!(
                    "{help} (call a `{name}` of your own as `self::{name}`)"
                ));
            }
            self.argument_errors.push((function.text.clone(), error));
        }
        for (_, index, rule) in RULES.iter().filter(|(known, ..)| *known == name) {
            let argument = arguments
                .get(*index)
                .filter(|argument| argument.name.is_none());
            if let Some(error) = argument.and_then(|argument| rule(&argument.value))
                && self.argument_errors.len() < MAX_ERRORS
            {
                self.argument_errors.push((function.text.clone(), error));
            }
        }
    }
}
