//! Calls, of which a bare check reads only the literal arguments.

use super::BareReader;
use crate::Diagnostic;
use crate::check::phrase::Node as Part;
use crate::check::play::argument_fault;
use crate::check::{Argument, Leak, NotationReader, Phrase, SourceId, Value};
use crate::rules::arithmetic::Number;
use crate::rules::functions::{Function, Timing};
use crate::tree::{self, Expr, ExprKind, Name};

/// The mistake in the literal numbers and texts of a call, if it is a call of this function.
pub fn literal_fault(function: &Function, arguments: &[tree::Argument]) -> Option<Diagnostic> {
    let literal = |argument: &tree::Argument| Argument {
        value: literal(&argument.value),
        site: SourceId(0).at(argument.value.span),
    };
    let arguments: Vec<_> = arguments.iter().map(literal).collect();
    argument_fault(function, &arguments).map(|(site, mistake)| mistake.at(site.span))
}

/// The value of a plain number or string, or of an array of them.
fn literal(value: &Expr) -> Value {
    match &value.kind {
        ExprKind::Integer(_) | ExprKind::Float(_) => {
            Number::of_literals(value).map_or(Value::Nothing, Value::Number)
        }
        ExprKind::Negate(inner) if matches!(literal(inner), Value::Number(_)) => {
            Number::of_literals(value).map_or(Value::Nothing, Value::Number)
        }
        ExprKind::Text(text) => Value::Text((**text).into()),
        ExprKind::Array(items) => Value::list(items.iter().map(|item| literal(item)).collect()),
        _ => Value::Nothing,
    }
}

impl BareReader<'_> {
    /// The function that a call is taken to be of. One with other arguments is not ours.
    fn library_function(
        &self,
        name: &Name,
        arguments: &[tree::Argument],
    ) -> Option<&'static Function> {
        let (is_ours, plain) = match name.text.strip_prefix("musikla::") {
            Some(path) => (true, path.rsplit("::").next().unwrap_or(path)),
            None => (
                false,
                name.text.strip_prefix("compose::").unwrap_or(&name.text),
            ),
        };
        let function = Function::shared(plain)?;
        let fits =
            arguments.len() == function.arity() && arguments.iter().all(|each| each.name.is_none());
        let is_known = is_ours || function.is_known_by_name() && !self.names.may_be_function(plain);
        (fits && is_known).then_some(function)
    }

    pub(super) fn call(&mut self, name: &Name, arguments: &[tree::Argument]) -> Phrase {
        arguments
            .iter()
            .for_each(|argument| self.hold_value(&argument.value));
        let Some(function) = self.library_function(name, arguments) else {
            return self.unknown(Leak::Maybe);
        };
        let argument = |argument: &tree::Argument| Argument {
            site: self.site(argument.value.span),
            value: match argument.value.kind {
                ExprKind::Sound(_) => self.value(&argument.value),
                _ => literal(&argument.value),
            },
        };
        let arguments = arguments.iter().map(argument).collect();
        // A macro cannot see which function a name stands for.
        let own_path = if self.is_macro() && *name.text == *function.name {
            "self::"
        } else {
            ""
        };
        self.held
            .push(Phrase::new(Part::Arguments(function, arguments, own_path)));
        match function.timing {
            Timing::Instant if function.is_known_by_name() => Phrase::sequence(Vec::new()),
            _ => self.unknown(Leak::Maybe),
        }
    }
}
