//! The standard library: tables of rows over the Rust library.

mod collections;
mod general;
mod import;
mod intervals;
mod moment;
mod music;
mod numbers;
mod reflection;
mod sound;
mod streams;
mod text;
mod vocabulary;

pub(super) use collections::extend;
pub(super) use intervals::{negated_interval, transposed};
pub(super) use moment::Moment;
pub(super) use numbers::Range;
pub(super) use reflection::{left_out, voice_field};
pub(super) use streams::{first_sound, measure, moment_at};

use super::{Builtin, Datum, keyboard};

/// A row named `owner::member` is reached as `$owner::member`.
const TABLES: &[&[Builtin]] = &[
    general::FUNCTIONS,
    import::FUNCTIONS,
    keyboard::BOARDS,
    keyboard::BUFFERS,
    keyboard::GRIDS,
    keyboard::PERFORMANCES,
    keyboard::PRESETS,
    keyboard::TRIGGERS,
    intervals::FUNCTIONS,
    music::FUNCTIONS,
    numbers::FUNCTIONS,
    reflection::FUNCTIONS,
    sound::FUNCTIONS,
    vocabulary::FUNCTIONS,
];

pub(super) fn function(name: &str) -> Option<&'static Builtin> {
    TABLES
        .iter()
        .copied()
        .flatten()
        .find(|builtin| builtin.name == name)
}

/// The name of every function.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    let names = TABLES.iter().copied().flatten().map(|builtin| builtin.name);
    names.filter(|name| !name.contains("::"))
}

/// A value's own methods. Every function is a method of its first argument too.
pub(super) fn methods(receiver: &Datum) -> &'static [Builtin] {
    match receiver {
        Datum::Text(_) => text::METHODS,
        Datum::List(_) => collections::ARRAY_METHODS,
        Datum::Object(_) => collections::OBJECT_METHODS,
        Datum::Music(_) => music::METHODS,
        Datum::Native(native) => native.methods(),
        _ => &[],
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use musikla_syntax::rules::functions::Function;

    #[test]
    fn the_shared_table_has_every_function_with_its_parameters() {
        let builtins = super::names().filter_map(super::function);
        let real: BTreeMap<_, Vec<_>> = builtins
            .map(|function| {
                (
                    function.name,
                    function.parameters.iter().map(|each| each.name).collect(),
                )
            })
            .collect();
        let listed = Function::all().map(|function| {
            (
                function.name,
                function.parameters.iter().map(|each| each.name).collect(),
            )
        });
        assert_eq!(real, listed.collect());
    }
}
