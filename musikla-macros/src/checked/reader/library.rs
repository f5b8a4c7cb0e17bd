//! Calls of functions that the item does not define: the library's, and a few of Rust's own.

use musikla_syntax::check::{Argument, Obstacle, Phrase, Site, Start, Value, Voice};
use musikla_syntax::rules::functions::{Function, Timing};

use super::RustReader;
use super::calls::ONE_MODULE;
use super::types::within_library;

impl RustReader<'_> {
    /// The library's function that a path stands for, or why it may not.
    fn library_function(&self, path: &[String], site: Site) -> Result<&'static Function, Obstacle> {
        let outside = self.unfollowed(site).varying(true);
        let [name] = within_library(path) else {
            return Err(outside);
        };
        let outside = outside.help(ONE_MODULE);
        let function = Function::shared(name).ok_or(outside.clone())?;
        let is_in_prelude = matches!(function.name, "cc" | "bend" | "setinstrument" | "sample");
        match path.len() {
            1 if self.surroundings.defines(name) => Err(outside),
            1 if !is_in_prelude && self.surroundings.may_import_another(name) => {
                Err(outside
                    .help("if it is the library's, add `use musikla::compose::*;` to this file"))
            }
            _ => Ok(function),
        }
    }

    pub(super) fn call_outside(
        &mut self,
        path: &[String],
        arguments: Vec<Argument>,
        site: Site,
    ) -> Value {
        let values: Vec<_> = arguments
            .iter()
            .map(|argument| argument.value.clone())
            .collect();
        let obstacle = match self.library_function(path, site) {
            Ok(function)
                if function.arity() == values.len()
                    && !matches!(function.timing, Timing::Unknown | Timing::NoMusic) =>
            {
                let argument = |Argument { value, site }| Argument {
                    value: value.spliced(site),
                    site,
                };
                return Value::Music(Phrase::call(
                    function,
                    arguments.into_iter().map(argument).collect(),
                    site,
                ));
            }
            Ok(_) => self.unfollowed(site),
            Err(obstacle) => obstacle,
        };
        match (&*path.join("::"), &values[..]) {
            ("Some" | "Ok", [only]) => return only.clone().wrapped(),
            ("Vec::new" | "Vec::with_capacity", _) => return Value::list(Vec::new()),
            ("Box::new" | "Vec::from" | "String::from", [only]) => return only.clone(),
            ("drop", [_]) => return Value::Nothing,
            _ => {}
        }
        let Some((owner, name)) = self.library_member(path) else {
            return self.pass_on(&values, &obstacle);
        };
        let fixed = self.unfollowed(site);
        if let Some(value) = Value::construct((owner, name), &values, site, &fixed) {
            return value;
        }
        match (owner, name) {
            ("Player", "new" | "detached" | "stepped" | "silent") | ("Layers", "new" | "from") => {
                self.play_as_pieces(&values);
                Value::Player
            }
            ("Music", _)
                if let [receiver, rest @ ..] = &arguments[..]
                    && let Value::Music(_) = receiver.value =>
            {
                self.method(receiver.value.clone(), name, rest.to_vec(), site)
                    .unwrap_or_else(|| self.pass_on(&values, &obstacle))
            }
            ("Music", "lazy" | "generate" | "from_events") => {
                let unknown = self.pass_on(&values, &obstacle);
                self.unknown_of_type(owner, site, &obstacle)
                    .unwrap_or(unknown)
            }
            _ => self.pass_on(&values, &obstacle),
        }
    }

    /// Checks the music in some values from the default settings.
    pub(super) fn play_as_pieces(&mut self, values: &[Value]) {
        for phrase in values.iter().flat_map(Value::phrases) {
            self.checker.play(&phrase, Start::piece(&Voice::default()));
        }
    }
}
