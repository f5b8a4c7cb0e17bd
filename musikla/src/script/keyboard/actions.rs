//! A script's code as the action of a key.

use std::sync::{Arc, Weak};

use crate::{
    Context, Music, Result, Voice,
    keyboard::{Action, InputEvent},
    script::{
        Callback, Datum, FromDatum, Native,
        code::{Code, Op},
        failure,
        library::Moment,
        machine::Machine,
        noun,
        realm::Realm,
        scope::Scope,
    },
    theory::Pitch,
};

/// A function that does not keep its script alive, since the script keeps the keyboards.
#[derive(Clone)]
pub(super) struct Function {
    function: Datum,
    scope: Arc<Scope>,
    pub context: Context,
    realm: Weak<Realm>,
}

impl From<Callback> for Function {
    fn from(callback: Callback) -> Self {
        Self {
            realm: Arc::downgrade(&callback.realm),
            function: callback.function,
            scope: callback.scope,
            context: callback.context,
        }
    }
}

impl Function {
    /// Calls it with as many of the arguments as it has parameters.
    pub fn call(&self, context: &Context, arguments: Vec<Datum>) -> Result<Datum> {
        let callback = Callback {
            function: self.function.clone(),
            scope: Arc::clone(&self.scope),
            context: context.clone(),
            realm: alive(&self.realm)?,
        };
        callback.offer(arguments)
    }

    /// What a call plays. It is made when the music is reached, in the settings there.
    pub fn music(&self, arguments: Vec<Datum>) -> Music {
        let function = self.clone();
        Music::lazy(move |at| {
            function
                .call(at.context(), arguments.clone())
                .map(|result| match result {
                    Datum::Music(music) => music,
                    other => other
                        .native::<Moment>()
                        .map(Moment::music)
                        .unwrap_or_default(),
                })
        })
    }
}

pub(super) fn alive(realm: &Weak<Realm>) -> Result<Arc<Realm>> {
    realm
        .upgrade()
        .ok_or_else(|| failure("the script that bound this key has ended"))
}

/// Calls a function at each press, with the event's values of these names.
pub(super) fn calling(callback: Callback, parameters: Vec<Arc<str>>) -> Action {
    let code = match &callback.function {
        Datum::Closure(closure) => Some(Arc::clone(&closure.code)),
        _ => None,
    };
    let (context, function) = (callback.context.clone(), Function::from(callback));
    let mut action = Action::new(move |event| {
        function.music(
            parameters
                .iter()
                .map(|name| parameter(name, event))
                .collect(),
        )
    });
    action.context = context;
    if let Some(code) = code {
        action.preview = preview(&code);
        let text = code.spans.last().map(|span| span.of(&code.source.text));
        action.label = text.map(Arc::from);
    }
    action
}

/// The code's literal notation and predefined voices, so that their instruments load early.
fn preview(code: &Code) -> Music {
    let parts = code.ops.iter().filter_map(|op| match op {
        Op::Play(music, ..) => Some(music.clone()),
        Op::Voice(name, _) => Voice::predefined(name.text()).ok().map(Music::from),
        _ => None,
    });
    Music::sequence(parts).then(Pitch::MIDDLE_C)
}

fn parameter(name: &str, event: &InputEvent) -> Datum {
    match name {
        "key" => match event.key().pitch() {
            Some(pitch) => Music::from(pitch).into(),
            None => event.key().to_string().into(),
        },
        "vel" => event.vel().into(),
        "value" => event.value().into(),
        "pressed" => event.pressed().into(),
        "x" => event.x().into(),
        "y" => event.y().into(),
        "dx" => event.dx().into(),
        "dy" => event.dy().into(),
        "button" => event.button().into(),
        "message" => event.message().to_vec().into(),
        _ => Datum::None,
    }
}

/// Music, or a function whose parameters are named after the event's values.
pub(super) fn of(machine: &Machine, value: Datum) -> Result<Action> {
    let names = match &value {
        Datum::Closure(closure) => closure
            .code
            .parameters
            .iter()
            .map(|it| Arc::clone(it.name.text()))
            .collect(),
        _ => Vec::new(),
    };
    let known = musikla_syntax::tables::keys::PARAMETERS;
    if let Some(name) = names.iter().find(|name| !known.contains(&&***name)) {
        let help = format!("the parameters are ${}", known.join(", $"));
        return Err(failure(format!("an event has no value `${name}`")).with_help(help));
    }
    match value {
        _ if let Some(action) = value.native::<Action>() => Ok(action.clone()),
        _ if value.kind() == "a function" => {
            Ok(calling(Callback::from_datum(value, machine)?, names))
        }
        _ => {
            let mut action = Action::from(Music::from_datum(value, machine)?);
            action.context = machine.context.clone();
            Ok(action)
        }
    }
}

impl Native for Action {
    noun!("an action");
}
