//! Printing, conversions, and functions on any collection.

use std::{cmp::Ordering, sync::Arc};

use super::streams;
use crate::{
    Result,
    script::{
        Builtin, Callback, Datum, FromDatum, Rest, builtins,
        collections::{Key, Object},
        display, failure,
        limits::{check_text, spend, spend_bytes},
        machine::Machine,
        members, operators,
    },
    theory::Time,
};

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    #[timely] "print"(values: Rest<Datum>, sep: String = " ".into(), end: String = "\n".into()) =>
        print(call, &(joined(&values.0, &sep)? + &end));
    #[timely] "debug"(value: Datum) => print(call, &described(call, &value)?);
    "bool"(value: bool = false) => value;
    "str"(value: Datum) => display::text(&value)?;
    "list"(items: Option<Datum>) => match items {
        Some(Datum::Music(music)) => streams::moments(call, &music)?.into_iter().map(Datum::from).collect(),
        items => Vec::<Datum>::from_datum(items.unwrap_or_else(|| "".into()), call)?,
    };
    "dict"(pairs: Option<Datum>) => dict(call, pairs)?;
    "ord"(character: Arc<str>) => code_point(&character)?;
    "chr"(code: u32) => char::from_u32(code).map(String::from).ok_or_else(|| failure(format!("{code} is not a character")))?;
    "len"(value: Datum) => length(call, &value)?;
    "enumerate"(items: Vec<Datum>, start: i32 = 0) =>
        (i64::from(start)..).zip(items).map(|(index, item)| vec![index.into(), item]).collect::<Vec<_>>();
    "zip"(left: Vec<Datum>, right: Vec<Datum>) => left.into_iter().zip(right).map(|(left, right)| vec![left, right]).collect::<Vec<_>>();
    "reversed"(items: Vec<Datum>) => items.into_iter().rev().collect::<Vec<_>>();
    "sorted"(items: Vec<Datum>, key: Option<Callback>, reverse: bool = false) => sorted(items, key.as_ref(), reverse)?;
    "min"(values: Rest<Datum>) => extreme(call, values.0, Ordering::Less)?;
    "max"(values: Rest<Datum>) => extreme(call, values.0, Ordering::Greater)?;
    "map"(items: Datum, function: Datum) => map(call, items, function, false)?;
    "filter"(items: Datum, function: Datum) => map(call, items, function, true)?;
    "slice"(items: Datum, start: Option<Datum>, end: Option<Datum>, time: bool = true, cut: bool = false) =>
        slice(call, items, [start.into(), end.into()], time, cut)?;
    "hasattr"(value: Datum, name: Arc<str>) => attribute(call, &value, &name).is_some();
    "getattr"(value: Datum, name: Arc<str>, default: Option<Datum>) => attribute(call, &value, &name).or(default);
    "setattr"(object: Datum, name: Arc<str>, value: Datum) => members::set(call, &object, &name.into(), value)?;
    "getcwd"() => std::path::absolute(call.realm.reach(".".as_ref(), crate::script::files::Use::Write)?)?.display().to_string();
};

fn print(machine: &Machine, text: &str) {
    // An endless loop of prints must reach the limit soon.
    spend(200 + text.len());
    machine.realm.print(text);
}

pub(super) fn joined(values: &[Datum], separator: &str) -> Result<String> {
    let mut text = String::new();
    for (index, value) in values.iter().enumerate() {
        text.push_str(if index == 0 { "" } else { separator });
        text.push_str(&display::text(value)?);
        if text.len() > crate::script::limits::TEXT {
            break;
        }
    }
    check_text(text.len())?;
    Ok(text)
}

fn described(machine: &Machine, value: &Datum) -> Result<String> {
    let Datum::Music(music) = value else {
        return Ok(format!("{}: {}\n", value.kind(), display::text(value)?));
    };
    let events: Vec<_> = streams::moments(machine, music)?
        .into_iter()
        .map(Datum::from)
        .collect();
    Ok(joined(&events, "\n")? + "\n")
}

fn code_point(text: &str) -> Result<u32> {
    let mut characters = text.chars();
    let only = characters.next().filter(|_| characters.next().is_none());
    only.map(u32::from)
        .ok_or_else(|| failure("`ord` needs a string of one character"))
}

fn dict(machine: &Machine, pairs: Option<Datum>) -> Result<Datum> {
    let entry = |pair: Vec<Datum>| match &pair[..] {
        [key, value] => Ok((Key::of(key)?, value.clone())),
        _ => Err(failure("`dict` needs pairs of a key and a value")),
    };
    let entries = match pairs {
        None => Vec::new(),
        Some(Datum::Object(object)) => object.entries(),
        Some(pairs) => Vec::from_datum(pairs, machine)?
            .into_iter()
            .map(entry)
            .collect::<Result<_>>()?,
    };
    Ok(Datum::Object(Object::new(entries.into_iter().collect())))
}

fn length(machine: &Machine, value: &Datum) -> Result<Datum> {
    match value {
        Datum::Music(music) => Ok(machine
            .context
            .length_of(streams::measure(machine, music)?)
            .into()),
        Datum::Text(text) => {
            spend_bytes(text.len());
            Ok(text.chars().count().into())
        }
        _ => value
            .count()
            .map(Datum::from)
            .ok_or_else(|| value.mismatch("a value with a length")),
    }
}

pub(super) fn sorted(
    items: Vec<Datum>,
    key: Option<&Callback>,
    reverse: bool,
) -> Result<Vec<Datum>> {
    let keyed = |item: Datum| {
        Ok((
            key.map_or_else(|| Ok(item.clone()), |key| key.call(vec![item.clone()]))?,
            item,
        ))
    };
    let mut runs: Vec<Vec<_>> = items
        .into_iter()
        .map(|item| keyed(item).map(|pair| vec![pair]))
        .collect::<Result<_>>()?;
    // The standard sort may panic when a comparison fails or is not a total order.
    let overtakes = if reverse {
        Ordering::Greater
    } else {
        Ordering::Less
    };
    while runs.len() > 1 {
        let mut pairs = std::mem::take(&mut runs).into_iter();
        while let Some(left) = pairs.next() {
            let mut right = pairs.next().unwrap_or_default().into_iter().peekable();
            let mut run = Vec::new();
            for item in left {
                while let Some(next) = right.peek()
                    && operators::compare(&next.0, &item.0)? == Some(overtakes)
                {
                    run.extend(right.next());
                }
                run.push(item);
            }
            run.extend(right);
            spend(run.len() / 2);
            runs.push(run);
        }
    }
    Ok(runs.into_iter().flatten().map(|(_, item)| item).collect())
}

fn extreme(machine: &Machine, mut values: Vec<Datum>, wanted: Ordering) -> Result<Datum> {
    if let [only] = &values[..] {
        values = Vec::from_datum(only.clone(), machine)?;
    }
    let mut values = values.into_iter();
    let first = values
        .next()
        .ok_or_else(|| failure("there is nothing to choose from"))?;
    values.try_fold(first, |best, next| {
        Ok(if operators::compare(&next, &best)? == Some(wanted) {
            next
        } else {
            best
        })
    })
}

/// The function may come first, as in Python.
fn map(machine: &Machine, items: Datum, function: Datum, filters: bool) -> Result<Datum> {
    let (items, function) = if items.kind() == "a function" {
        (function, items)
    } else {
        (items, function)
    };
    let function = Callback::from_datum(function, machine)?;
    if let Datum::Music(music) = items {
        return streams::map(machine, music, &function, filters).map(Datum::from);
    }
    let mut results = Vec::new();
    for (index, item) in Vec::<Datum>::from_datum(items, machine)?
        .into_iter()
        .enumerate()
    {
        let result = function.offer(vec![item.clone(), index.into()])?;
        results.extend(if filters {
            result.is_true().then_some(item)
        } else {
            Some(result)
        });
    }
    Ok(results.into())
}

fn slice(
    machine: &Machine,
    items: Datum,
    [start, end]: [Datum; 2],
    by_time: bool,
    cuts: bool,
) -> Result<Datum> {
    if let Datum::Music(music) = items {
        return Ok(Datum::Music(if by_time {
            let start = Option::<Time>::from_datum(start, machine)?.unwrap_or_default();
            streams::slice_by_time(music, start, Option::from_datum(end, machine)?, cuts)
        } else {
            let start = Option::<usize>::from_datum(start, machine)?.unwrap_or_default();
            streams::slice_by_index(music, start, Option::from_datum(end, machine)?)
        }));
    }
    let range = |count: usize| -> Result<_> {
        let edge = |index: i64| {
            if index < 0 {
                count.saturating_sub(index.unsigned_abs() as usize)
            } else {
                count.min(index as usize)
            }
        };
        let start = Option::from_datum(start, machine)?.map_or(0, edge);
        Ok(start
            ..Option::from_datum(end, machine)?
                .map_or(count, edge)
                .max(start))
    };
    if let Datum::Text(text) = &items {
        spend_bytes(text.len());
        let range = range(text.chars().count())?;
        return Ok(text
            .chars()
            .take(range.end)
            .skip(range.start)
            .collect::<String>()
            .into());
    }
    let items = Vec::<Datum>::from_datum(items, machine)?;
    Ok(items[range(items.len())?].to_vec().into())
}

fn attribute(machine: &Machine, value: &Datum, name: &Arc<str>) -> Option<Datum> {
    let found = members::field(machine, value, name).ok()?;
    (matches!(value, Datum::Object(_)) || !matches!(found, Datum::None)).then_some(found)
}
