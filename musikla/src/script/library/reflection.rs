//! Code and variables as values.

use std::sync::Arc;

use crate::{
    Context, Error, ErrorKind, Result, Voice,
    script::{
        Builtin, Call, Closure, Datum, Expression, FromDatum, Native, Reference, Rest, builtins,
        call::Evaluation, code::Code, collections::Key, compile, display, limits::spend,
        machine::Machine, members, noun, scope::Scope, source::Source,
    },
    theory::Time,
};

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    "using"(variables: Rest<Reference>) => variables.0.iter().for_each(|variable| variable.scope.open_wall(&variable.name));
    "setvar"(variable: Reference, value: Datum) => variable.set(value, call)?;
    "ast"(expression: Expression) => Datum::Closure(expression.0);
    "ast_to_code"(expression: Expression, ident: Option<i64>) => {
        let _ = ident;
        display::text(&Datum::Closure(expression.0))?
    };
    "parse"(text: String) => call.close_over(&parse(call, text)?);
    "eval"(code: Datum) => evaluate(call, code, None)?;
    #[timely] "getctx"() => Place { context: call.context.clone(), time: call.now()? };
    "withctx"(context: Place, expression: Expression) => evaluate(call, Datum::Closure(expression.0), Some((&context.context).into()))?;
    "pack"(into: Option<Datum>, prefix: String = String::new(), exclude: Vec<String> = Vec::new(), ignore_existing: bool = false) =>
        pack(call, into, &prefix, &exclude, ignore_existing)?;
};

/// The error for a name of the Python version that has no meaning here.
pub(crate) fn left_out(name: &str) -> Option<Error> {
    let (reason, help) = match name {
        "pyexec" | "pyeval" | "pymodule" => (
            "reaches into Python",
            "a host can add functions in Rust, with `Engine::function`",
        ),
        "inspect_context" => (
            "exposes the Python version's internals",
            "`print(pack())` shows the local variables",
        ),
        "script" | "__callerctx__" => (
            "exposes the Python version's internals",
            "`getctx()` gives the voice and the time, and `$__file__` the script's name",
        ),
        "optimize_sample" | "optimize_samples_folder" => (
            "exposes the Python version's internals",
            "`sample` plays WAV, FLAC, Ogg and MP3 files as they are",
        ),
        "keyboard\\register"
        | "keyboard\\push_flags"
        | "keyboard\\pop_flags"
        | "keyboard\\push_prefix"
        | "keyboard\\pop_prefix" => (
            "exposes the Python version's internals",
            "write `$keys += @keyboard { ... }`, or `$keys::bind(key, action)`",
        ),
        "keyboard\\KeyStrokePress" | "keyboard\\KeyStrokeRelease" => (
            "does what a flag does",
            "a key acts when it goes down, and with `release` when it comes up",
        ),
        "keyboard\\keymap" => (
            "asks for the Python version's key codes",
            "`@keyboard { any_key ($key, $value): print($key, $value) }` shows names and codes",
        ),
        _ if name == "make_sequencer" || name.starts_with("sequencers\\") => (
            "exposes the Python version's internals",
            "give `save` a file name: its extension picks the format",
        ),
        _ => return None,
    };
    Some(
        Error::new(
            ErrorKind::Unsupported,
            format!("`{name}` is left out, because it {reason}"),
        )
        .with_help(help),
    )
}

fn parse(machine: &Machine, text: String) -> Result<Arc<Code>> {
    spend(100 + 10 * text.len());
    let folder = machine.source().folder.clone();
    let source = Arc::new(Source {
        name: "<eval>".to_owned(),
        folder,
        text,
        ..Source::default()
    });
    compile::unevaluated(&source.parse(machine.realm.engine().options())?, &source)
}

fn evaluate(call: &mut Call, code: Datum, voice: Option<Voice>) -> Result<()> {
    let (code, scope) = match code {
        Datum::Closure(tree) if tree.code.expression.is_some() => {
            (Arc::clone(&tree.code), scope_for(call, &tree))
        }
        Datum::Text(text) => (parse(call, text.to_string())?, Arc::clone(&call.scope)),
        other => return Err(other.mismatch("an expression or a string")),
    };
    call.evaluation = Some(Evaluation { code, scope, voice });
    Ok(())
}

/// The scope of the call. Variables that only exist where the expression is written are added.
fn scope_for(machine: &Machine, tree: &Closure) -> Arc<Scope> {
    let mut names = Vec::new();
    tree.code.mentions(0..tree.code.ops.len(), &mut names);
    names.retain(|name| machine.scope.get(name).is_none() && tree.scope.get(name).is_some());
    if names.is_empty() {
        return Arc::clone(&machine.scope);
    }
    let scope = Scope::new(Some(Arc::clone(&machine.scope)), false);
    names
        .iter()
        .for_each(|name| scope.declare(name, tree.scope.alias(name)));
    scope
}

/// Copies the variables of the running function or module onto an object.
fn pack(
    machine: &Machine,
    into: Option<Datum>,
    prefix: &str,
    exclude: &[String],
    keeps: bool,
) -> Result<Datum> {
    let into = into.unwrap_or_else(|| Datum::Object(Arc::default()));
    let object = Arc::<crate::script::collections::Object>::from_datum(into.clone(), machine)?;
    let depth = machine
        .scope
        .chain()
        .take_while(|scope| !scope.is_wall)
        .count()
        + 1;
    let mut slots: Vec<_> = machine
        .scope
        .chain()
        .take(depth)
        .flat_map(|scope| scope.slots())
        .collect();
    spend(slots.len());
    slots.reverse();
    slots.sort_by(|left, right| left.0.text().cmp(right.0.text()));
    for (name, slot) in slots {
        let Some(key) = name
            .text()
            .strip_prefix(prefix)
            .filter(|key| !key.starts_with(['_', ':']))
        else {
            continue;
        };
        let is_kept = keeps && object.get(&Key::Text(key.into())).is_some();
        if !is_kept && !exclude.iter().any(|excluded| excluded == key) {
            members::set(machine, &into, &key.into(), slot.value())?;
        }
    }
    Ok(into)
}

/// A setting of a voice, or of the context that an event was played in.
pub(crate) fn voice_field(context: &Context, name: &str) -> Option<Datum> {
    Some(match name {
        "name" => context.name().into(),
        "tempo" => context.tempo().beats_per_minute().into(),
        "velocity" => context.velocity().get().into(),
        "octave" => context.octave().get().into(),
        "value" => context.unit().into(),
        "instrument" => context.instrument().program().get().into(),
        "time_signature" => vec![context.meter().upper(), context.meter().lower()].into(),
        _ => return None,
    })
}

/// What `getctx` gives.
#[derive(Clone)]
struct Place {
    context: Context,
    time: Time,
}

impl Native for Place {
    noun!("a context");

    fn field(&self, name: &str) -> Option<Datum> {
        match name {
            "voice" => Some(Voice::from(&self.context).into()),
            "cursor" => Some(self.time.into()),
            _ => None,
        }
    }
}
