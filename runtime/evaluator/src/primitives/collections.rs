//! Tuples, lists, arrays, maps, and values that may be missing.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Definition, VARIADIC, position, present};
use crate::fault::{Outcome, fail};
use crate::value::{Bundle, List, Map, Value};

pub const ALL: &[Definition] = &[
    ("tuple", VARIADIC, |_, a| Value::of_tuple(a)),
    ("equal", 2, |_, a| a[0].equals(&a[1], 0).map(Value::Boole)),
    ("not_equal", 2, |_, a| Ok(Value::Boole(!a[0].equals(&a[1], 0)?))),
    ("just", 1, |_, a| Value::of_maybe(Some(a[0].clone()))),
    ("nothing", 0, |_, _| Value::of_maybe(None)),
    ("is_nothing", 1, |_, a| Ok(Value::Boole(a[0].maybe()?.is_none()))),
    ("from_just", 1, |_, a| present(a[0].maybe()?.cloned(), "`from_just` is given nothing")),
    ("empty_list", 0, |_, _| Value::of_list([])),
    ("singleton_list", 1, |_, a| Value::of_list([Ok(a[0].clone())])),
    ("head", 1, |_, a| present(a[0].list()?.get(0), "an empty list has no head")),
    ("tail", 1, |_, a| present(a[0].list()?.tail(), "an empty list has no tail").map(Value::List)),
    ("nth", 2, |_, a| {
        let list = a[1].list()?;
        Ok(list.get(position(&a[0], list.len(), "a list")?).unwrap_or(Value::Unset))
    }),
    ("list_size", 1, |_, a| Ok(Value::plain(a[0].list()?.len() as f64))),
    ("cons", 2, |_, a| extend(&a[1], [a[0].clone()], List::push_front)),
    ("_add_mut", 2, |_, a| extend(&a[0], [a[1].clone()], List::push_back)),
    ("append", 2, |_, a| match (a[0].list()?, a[1].list()?) {
        (left, right) if left.len() < right.len() => {
            extend(&a[1], left.iter().rev(), List::push_front)
        }
        (_, right) => extend(&a[0], right.iter(), List::push_back),
    }),
    ("reverse", 1, |_, a| Value::of_list(a[0].list()?.iter().rev().map(Ok))),
    ("naturals", 1, |_, a| {
        let count = a[0].number()?.ceil() as usize;
        let mut items = Bundle::reserve(count)?;
        items.extend((0..count).map(|number| Value::plain(number as f64)));
        List::new(items).map(Value::List)
    }),
    ("zip", 2, |_, a| {
        Value::of_list(
            a[0].list()?.iter().zip(a[1].list()?.iter()).map(|(x, y)| Value::of_tuple([x, y])),
        )
    }),
    ("contains", 2, |_, a| {
        let mut outcomes = a[0].list()?.iter().map(|item| item.equals(&a[1], 0));
        outcomes.find(|it| !matches!(it, Ok(false))).unwrap_or(Ok(false)).map(Value::Boole)
    }),
    ("make_array", 1, |_, a| {
        let count = a[0].number()? as usize;
        let mut places = Bundle::reserve(count)?;
        places.resize(count, Value::Unset);
        Ok(Value::Array(Rc::new(RefCell::new(Bundle::new(places)?))))
    }),
    ("array_size", 1, |_, a| Ok(Value::plain(array(&a[0])?.borrow().values.len() as f64))),
    ("array_get", 2, |_, a| {
        let places = &array(&a[0])?.borrow().values;
        match position(&a[1], places.len(), "an array")? {
            at if matches!(places[at], Value::Unset) => {
                fail(format!("position {at} of this array has no value yet"))
            }
            at => Ok(places[at].clone()),
        }
    }),
    ("array_put", 3, |_, a| {
        let places = &mut array(&a[0])?.borrow_mut().values;
        let at = position(&a[1], places.len(), "an array")?;
        places[at] = a[2].clone();
        Ok(Value::Void)
    }),
    ("empty_map", 0, |_, _| Ok(Value::Map(Rc::default()))),
    ("map_size", 1, |_, a| Ok(Value::plain(map(&a[0])?.borrow().positions.len() as f64))),
    ("keys", 1, |_, a| Value::of_list(map(&a[0])?.borrow().keys.values.iter().cloned().map(Ok))),
    ("lookup", 2, |_, a| {
        let map = map(&a[1])?.borrow();
        Value::of_maybe(
            map.positions.get(&fingerprint(&a[0])?).map(|&at| map.values.values[at].clone()),
        )
    }),
    ("store", 3, |_, a| store(&mut map(&a[2])?.borrow_mut(), &a[0], &a[1]).map(|()| Value::Void)),
];

fn extend(
    list: &Value,
    items: impl IntoIterator<Item = Value>,
    push: fn(&mut List, Value) -> Outcome<()>,
) -> Outcome<Value> {
    let mut list = list.list()?.clone();
    items.into_iter().try_for_each(|item| push(&mut list, item))?;
    Ok(Value::List(list))
}

fn array(value: &Value) -> Outcome<&RefCell<Bundle>> {
    if let Value::Array(array) = value { Ok(array) } else { value.is_no("an array") }
}

fn map(value: &Value) -> Outcome<&RefCell<Map>> {
    if let Value::Map(map) = value { Ok(map) } else { value.is_no("a map") }
}

fn fingerprint(key: &Value) -> Outcome<Vec<u64>> {
    let mut words = Vec::new();
    key.fingerprint(&mut words, 0).map(|()| words)
}

fn store(map: &mut Map, key: &Value, value: &Value) -> Outcome<()> {
    let words = fingerprint(key)?;
    if let Some(&at) = map.positions.get(&words) {
        map.values.values[at] = value.clone();
        return Ok(());
    }
    map.reservation.add(size_of_val(&words[..]) + 2 * size_of::<(Vec<u64>, usize)>())?;
    map.keys.push_back(key.clone())?;
    map.values.push_back(value.clone())?;
    map.positions.insert(words, map.positions.len());
    Ok(())
}
