//! The primitives that call a function of the program.

use std::rc::Rc;

use super::{Caller, HigherOrder, present};
use crate::fault::{Outcome, fail};
use crate::value::{List, Value};

/// In Pacioli's words, which a program may compare a caught error with.
const EMPTY_FOLD: &str = "Cannot fold an empty list";

pub const ALL: &[HigherOrder] = &[
    ("apply", 2, |m, a| m.call(&a[0], a[1].tuple()?)),
    ("try_catch", 2, |m, a| match m.call(&a[0], &[]) {
        Err(fault) if fault.is_catchable() => m.call(&a[1], &[Value::of_text(fault.message)?]),
        outcome => outcome,
    }),
    ("with_output_file", 2, |m, a| with_output_file(m, a[0].text()?, &a[1])),
    ("map_list", 2, |m, a| Value::of_list(a[1].list()?.iter().map(|item| m.call(&a[0], &[item])))),
    ("loop_list", 3, |m, a| {
        a[2].list()?.iter().try_fold(a[0].clone(), |all, item| m.call(&a[1], &[all, item]))
    }),
    ("fold_list", 2, |m, a| {
        let mut items = a[1].list()?.iter();
        let first = present(items.next(), EMPTY_FOLD)?;
        items.try_fold(first, |all, item| m.call(&a[0], &[all, item]))
    }),
    ("sort_list", 2, |m, a| {
        List::new(sort(m, a[0].list()?.iter().collect(), &a[1])?).map(Value::List)
    }),
    ("mapnz", 2, |m, a| {
        let (shape, view) = m.state().shapes.view(&a[1])?;
        let each =
            |&x: &f64| if x == 0.0 { Ok(x) } else { m.call(&a[0], &[Value::plain(x)])?.number() };
        let values = view.values.iter().map(each).collect();
        m.state().shapes.make(shape, |_, _| values)
    }),
];

/// A stable merge sort. The library's may panic on an order that is not total, and cannot fail.
fn sort(caller: &mut dyn Caller<'_>, mut items: Vec<Value>, order: &Value) -> Outcome<Vec<Value>> {
    if items.len() < 2 {
        return Ok(items);
    }
    let later = items.split_off(items.len() / 2);
    let mut left = sort(caller, items, order)?.into_iter().peekable();
    let mut right = sort(caller, later, order)?.into_iter().peekable();
    let mut merged = Vec::new();
    while let (Some(first), Some(second)) = (left.peek(), right.peek()) {
        let is_after = caller.call(order, &[first.clone(), second.clone()])?.number()? > 0.0;
        merged.extend(if is_after { right.next() } else { left.next() });
    }
    merged.extend(left.chain(right));
    Ok(merged)
}

/// The file is written once `body` has ended well, so a fault leaves an older one as it was.
fn with_output_file(caller: &mut dyn Caller<'_>, path: &str, body: &Value) -> Outcome<Value> {
    let file = Rc::default();
    caller.call(body, &[Value::File(Rc::clone(&file))])?;
    match caller.state().host.write_file(path, &file.borrow().string) {
        Ok(()) => Ok(Value::Void),
        Err(cause) => fail(format!("cannot write `{path}`: {cause}")),
    }
}
