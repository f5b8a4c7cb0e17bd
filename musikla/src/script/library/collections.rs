//! The methods of arrays and objects.

use std::{mem, sync::Arc};

use super::general::sorted;
use crate::{
    Result,
    script::{
        Builtin, Callback, Datum, FromDatum, builtins,
        collections::{Key, List, Object, place},
        failure,
        limits::{check_items, spend, spend_bytes},
        machine::Machine,
        members, operators,
    },
};

pub(super) const ARRAY_METHODS: &[Builtin] = builtins! { call;
    "append"(array: Datum, item: Datum) => extend(call, &array, vec![item])?;
    "extend"(array: Datum, items: Vec<Datum>) => extend(call, &array, items)?;
    "insert"(array: Arc<List>, index: i64, item: Datum) => {
        let count = array.lock().len() as i64;
        extend(call, &Datum::List(Arc::clone(&array)), vec![item])?;
        let place = if index < 0 { index + count } else { index }.clamp(0, count);
        if let Some(moved @ [_, ..]) = array.lock().get_mut(place as usize..) {
            spend_bytes(moved.len());
            moved.rotate_right(1);
        }
    };
    "pop"(array: Arc<List>, index: i64 = -1) => remove(&array, index)?;
    "remove"(array: Arc<List>, item: Datum) => drop(remove(&array, index(&array, &item)? as i64)?);
    "index"(array: Arc<List>, item: Datum) => index(&array, &item)?;
    "count"(array: Vec<Datum>, item: Datum) =>
        array.iter().map(|other| operators::equal(other, &item).map(usize::from)).sum::<Result<usize>>()?;
    "clear"(array: Arc<List>) => drop(mem::take(&mut *array.lock()));
    "copy"(array: Vec<Datum>) => array;
    "reverse"(array: Arc<List>) => replace(&array, array.to_vec().into_iter().rev().collect());
    "sort"(array: Arc<List>, key: Option<Callback>, reverse: bool = false) =>
        replace(&array, sorted(array.to_vec(), key.as_ref(), reverse)?);
};

pub(super) const OBJECT_METHODS: &[Builtin] = builtins! { call;
    "has"(object: Arc<Object>, key: Datum) => object.get(&Key::of(&key)?).is_some();
    "get"(object: Arc<Object>, key: Datum, default: Option<Datum>) => object.get(&Key::of(&key)?).or(default);
    "set"(object: Datum, key: Datum, value: Datum) => members::set(call, &object, &key, value)?;
    "delete"(object: Arc<Object>, key: Datum) => drop(take(&object, &key)?);
    "pop"(object: Arc<Object>, key: Datum, default: Option<Datum>) => take(&object, &key)?.or(default);
    "setdefault"(object: Arc<Object>, key: Datum, default: Datum) => match object.get(&Key::of(&key)?) {
        Some(value) => value,
        None => members::set(call, &Datum::Object(object), &key, default.clone()).map(|()| default)?,
    };
    "update"(object: Datum, other: Arc<Object>) =>
        other.entries().into_iter().try_for_each(|(key, value)| members::set(call, &object, &key.into(), value))?;
    "keys"(object: Vec<Datum>) => object;
    "values"(object: Arc<Object>) => object.entries().into_iter().map(|(_, value)| value).collect::<Vec<_>>();
    "items"(object: Arc<Object>) => object.entries().into_iter().map(|(key, value)| vec![key.into(), value]).collect::<Vec<_>>();
    "clear"(object: Arc<Object>) => drop(mem::take(&mut *object.lock()));
    "copy"(object: Arc<Object>) => Datum::Object(Object::new(object.entries().into_iter().collect()));
};

/// Adds items to the end of an array.
pub(crate) fn extend(machine: &Machine, array: &Datum, more: Vec<Datum>) -> Result<()> {
    let list = Arc::<List>::from_datum(array.clone(), machine)?;
    check_items(list.lock().len() + more.len())?;
    list.lock().extend(more);
    machine.realm.heap.track_change(array);
    Ok(())
}

fn replace(array: &List, items: Vec<Datum>) {
    let _old = mem::replace(&mut *array.lock(), items);
}

fn remove(array: &List, index: i64) -> Result<Datum> {
    let mut items = array.lock();
    let place = place(index, items.len())?;
    spend_bytes(items.len() - place);
    Ok(items.remove(place))
}

fn index(array: &Arc<List>, item: &Datum) -> Result<usize> {
    let found = operators::position(&Datum::List(Arc::clone(array)), item)?;
    found.ok_or_else(|| failure("the array does not hold that"))
}

fn take(object: &Object, key: &Datum) -> Result<Option<Datum>> {
    let (key, mut entries) = (Key::of(key)?, object.lock());
    let taken = entries.shift_remove_full(&key);
    Ok(taken.map(|(place, _, value)| {
        spend((entries.len() - place) / 4);
        value
    }))
}
