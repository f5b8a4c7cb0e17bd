//! What a written type tells about a value.

use musikla_syntax::check::{Obstacle, Site, Value};
use musikla_syntax::rules::arithmetic::Number;
use syn::{GenericArgument, PathArguments, ReturnType, Type};

use super::RustReader;
use crate::checked::items::{Definition, LIBRARY_MODULES, type_name};

/// The values that an integer type holds, as far as an `i64` does.
fn integer_range(name: &str) -> Option<(i64, i64)> {
    let bits = match name.strip_prefix(['i', 'u'])? {
        "size" => 32,
        bits => bits.parse::<u32>().ok()?.clamp(8, 64),
    };
    Some(match name.starts_with('i') {
        true => (i64::MIN >> (64 - bits), i64::MAX >> (64 - bits)),
        false => (0, i64::MAX >> 63_u32.saturating_sub(bits)),
    })
}

fn is_float(name: &str) -> bool {
    matches!(name, "f32" | "f64")
}

/// `value as name`.
pub fn cast(value: &Value, name: &str) -> Option<Value> {
    let number = match value {
        Value::Number(number) => *number,
        Value::Bool(truth) => Number::Whole((*truth).into()),
        _ => return None,
    };
    if is_float(name) {
        return Some(Value::Number(Number::Real(number.real())));
    }
    let whole = match number {
        Number::Whole(whole) => whole,
        // So near a whole number, an `f32` may fall on its other side.
        Number::Real(real) if real.fract() != 0.0 && (real - real.round()).abs() < 1e-3 => {
            return None;
        }
        Number::Real(real) => real as i64,
    };
    let (least, most) = integer_range(name)?;
    (least..=most).contains(&whole).then(|| Value::whole(whole))
}

/// A path without the library's modules at its start.
pub fn within_library(path: &[String]) -> &[String] {
    let modules = path
        .iter()
        .take_while(|name| LIBRARY_MODULES.contains(&name.as_str()));
    &path[modules.count().min(path.len().saturating_sub(1))..]
}

impl RustReader<'_> {
    /// The type and the member of a path such as `Length::QUARTER`, unless the type is the user's.
    pub(super) fn library_member<'p>(&self, path: &'p [String]) -> Option<(&'p str, &'p str)> {
        let [owner, name] = within_library(path) else {
            return None;
        };
        (path.len() > 2 || !self.surroundings.hides_type(owner)).then_some((owner, name))
    }

    /// What is known of an unknown value from the name of its type.
    pub(super) fn unknown_of_type(
        &self,
        name: &str,
        site: Site,
        obstacle: &Obstacle,
    ) -> Option<Value> {
        if is_float(name)
            || integer_range(name).is_some()
            || matches!(name, "bool" | "char" | "str" | "String")
        {
            return Some(Value::NoMusic(obstacle.clone()));
        }
        let is_ours = || match self.items.resolve(&[name.to_owned()], &self.frame.home) {
            Definition::Outside(path) => {
                within_library(&path) == [name]
                    && (path.len() > 1 || !self.surroundings.hides_type(name))
            }
            _ => false,
        };
        Value::of_type(name, site, obstacle).filter(|_| is_ours())
    }

    /// A value as its written type makes it: `collect` and `into` leave that open.
    pub(super) fn of_type(&mut self, value: Value, ty: &Type) -> Value {
        let Some(segment) = type_name(ty) else {
            return value;
        };
        let (name, site) = (
            segment.ident.to_string(),
            self.sites.of_tokens(&segment.ident, &mut self.checker),
        );
        let obstacle = value
            .obstacle()
            .cloned()
            .unwrap_or_else(|| self.unfollowed(site));
        let first_argument = match &segment.arguments {
            PathArguments::AngleBracketed(all)
                if let Some(GenericArgument::Type(first)) = all.args.first() =>
            {
                Some(first)
            }
            _ => None,
        };
        match (&*name, value) {
            (_, value @ Value::Unknown(_)) => self
                .unknown_of_type(&name, site, &obstacle)
                .unwrap_or(value),
            ("Music", value) if self.unknown_of_type(&name, site, &obstacle).is_some() => {
                Value::Music(value.into_phrase(&obstacle))
            }
            ("Option" | "Result", Value::Optional(Some(inner)))
                if let Some(ty) = first_argument =>
            {
                self.of_type(Value::clone(&inner), ty).wrapped()
            }
            ("Vec" | "VecDeque" | "Box" | "Self", value) => value,
            (name, value @ Value::Number(_)) if is_float(name) => {
                cast(&value, name).unwrap_or(value)
            }
            // Any other collection may drop or sort the items.
            (_, value) if matches!(value, Value::List(_)) && value.items().is_some() => {
                self.pass_on([&value], &obstacle)
            }
            (_, value) => value,
        }
    }

    pub(super) fn of_return_type(&mut self, value: Value, output: &ReturnType) -> Value {
        let ReturnType::Type(_, ty) = output else {
            return unless_result(value, false);
        };
        let is_result = type_name(ty).is_some_and(|name| name.ident == "Result");
        self.of_type(unless_result(value, is_result), ty)
    }
}

/// Outside a `Result`, the failure of a `?` is `None`, which plays as silence.
fn unless_result(value: Value, is_result: bool) -> Value {
    match value {
        Value::Failure if !is_result => Value::Optional(None),
        other => other,
    }
}
