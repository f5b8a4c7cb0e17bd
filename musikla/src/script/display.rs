//! Values as `print` shows them, which is as the Python version does.

use super::{
    Datum,
    limits::{Descent, TEXT, check_text, spend_bytes},
};
use crate::Result;

pub(super) fn text(value: &Datum) -> Result<String> {
    let mut out = String::new();
    match value {
        Datum::Text(text) => out.push_str(text),
        _ => write(value, &mut out, &mut Descent::default())?,
    }
    spend_bytes(out.len());
    Ok(out)
}

pub(super) fn float(value: f64) -> String {
    format!("{value:?}").to_lowercase()
}

pub(super) fn quoted(text: &str) -> String {
    let escaped = text
        .replace('\\', "\\\\")
        .replace('\n', "\\n")
        .replace('\'', "\\'");
    format!("'{escaped}'")
}

fn write(value: &Datum, out: &mut String, descent: &mut Descent) -> Result<()> {
    let (brackets, entries): (_, Vec<(Option<Datum>, Datum)>) = match value {
        Datum::List(list) => (
            ['[', ']'],
            list.to_vec().into_iter().map(|item| (None, item)).collect(),
        ),
        Datum::Object(object) => {
            let entries = object.entries().into_iter();
            (
                ['{', '}'],
                entries
                    .map(|(key, value)| (Some(key.into()), value))
                    .collect(),
            )
        }
        _ => {
            out.push_str(&single(value));
            return if out.len() > TEXT {
                check_text(out.len())
            } else {
                Ok(())
            };
        }
    };
    out.push(brackets[0]);
    descent.enter(entries.len(), |descent| {
        for (index, (key, value)) in entries.iter().enumerate() {
            out.push_str(if index == 0 { "" } else { ", " });
            if let Some(key) = key {
                out.push_str(&(single(key) + ": "));
            }
            write(value, out, descent)?;
        }
        Ok(())
    })?;
    out.push(brackets[1]);
    Ok(())
}

fn single(value: &Datum) -> String {
    match value {
        Datum::None => "None".to_owned(),
        Datum::Bool(value) => if *value { "True" } else { "False" }.to_owned(),
        Datum::Int(value) => value.to_string(),
        Datum::Float(value) => float(*value),
        Datum::Text(text) => quoted(text),
        Datum::Closure(closure) if let Some(span) = closure.code.expression => {
            span.of(&closure.code.source.text).to_owned()
        }
        Datum::Native(native) => native.describe(),
        other => format!("{other:?}"),
    }
}
