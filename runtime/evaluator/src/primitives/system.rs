//! Control, settings and the outside world.

use std::time::SystemTime;

use super::Definition;
use super::text::decimals;
use crate::fault::{Outcome, fail};
use crate::host::Event;
use crate::value::Value;

pub const ALL: &[Definition] = &[
    ("identity", 1, |_, a| Ok(a[0].clone())),
    ("not", 1, |_, a| Ok(Value::Boole(!a[0].boole()?))),
    ("type_of", 1, |_, a| match a[0] {
        Value::Text(_) => Value::of_text("string"),
        Value::Number(..) | Value::Matrix(_) => Value::of_text("matrix"),
        _ => Value::of_text("generic"),
    }),
    ("error", 1, |_, a| fail(a[0].text()?)),
    ("_three_question_marks", 0, |_, _| fail("the program reaches `???`")),
    ("_skip", 0, |_, _| Ok(Value::Void)),
    ("print", 1, |m, a| m.emit(Event::Line(a[0].text()?.into())).map(|()| Value::Void)),
    ("write_string", 2, |_, a| match &a[0] {
        Value::File(file) => file.borrow_mut().push(a[1].text()?).map(|()| Value::Void),
        other => other.is_no("a file"),
    }),
    ("random", 0, |_, _| Ok(Value::plain(fastrand::f64()))),
    ("_system_time", 0, |_, _| {
        Ok(Value::plain(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as f64))
    }),
    ("_precision", 0, |m, _| Ok(Value::plain(m.settings.precision))),
    ("_nr_decimals", 0, |m, _| Ok(Value::plain(m.settings.decimals() as f64))),
    ("_show_zeros", 0, |m, _| Ok(Value::Boole(m.settings.shows_zeros))),
    ("_set_precision", 1, |m, a| set(&mut m.settings.precision, a[0].number()?)),
    ("_set_nr_decimals", 1, |m, a| set(&mut m.settings.decimals, Some(decimals(a[0].number()?)))),
    ("_set_show_zeros", 1, |m, a| set(&mut m.settings.shows_zeros, a[0].boole()?)),
];

fn set<T>(setting: &mut T, value: T) -> Outcome<Value> {
    *setting = value;
    Ok(Value::Void)
}
