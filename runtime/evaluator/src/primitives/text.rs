//! Strings. Lengths and positions count characters.

use super::{Definition, VARIADIC};
use crate::fault::{Outcome, fail, quote};
use crate::memory::Reservation;
use crate::state::State;
use crate::value::{Text, Value};

/// No number has a digit past this place.
const MOST_DECIMALS: usize = 1100;

pub const ALL: &[Definition] = &[
    ("string_length", 1, |_, a| Ok(Value::plain(a[0].text()?.chars().count() as f64))),
    ("compare_string", 2, |_, a| Ok(Value::plain(f64::from(a[0].text()?.cmp(a[1].text()?) as i8)))),
    ("concatenate", 2, |_, a| pad(a[0].text()?, a[1].text()?, 0, "").and_then(Value::of_text)),
    ("char_at", 2, |_, a| match a[0].text()? {
        "" => fail("an empty string has no characters"),
        text => cycle(text, a[1].number()?, 1),
    }),
    ("substring", 3, |_, a| {
        let start = a[1].number()?;
        cycle(a[0].text()?, start, (a[2].number()? - start).ceil() as usize)
    }),
    ("string_starts_with", 2, |_, a| Ok(Value::Boole(a[0].text()?.starts_with(a[1].text()?)))),
    ("string_ends_with", 2, |_, a| Ok(Value::Boole(a[0].text()?.ends_with(a[1].text()?)))),
    ("split_string", 2, |_, a| match a[1].text()? {
        "" => fail("the separator is empty"),
        separator => Value::of_list(a[0].text()?.split(separator).map(Value::of_text)),
    }),
    ("join_strings", 2, |_, a| {
        let mut joined = Text::default();
        for (position, item) in a[0].list()?.iter().enumerate() {
            joined.push(if position == 0 { "" } else { a[1].text()? })?;
            joined.push(item.text()?)?;
        }
        Value::of_text(joined.string)
    }),
    ("trim", 1, |_, a| Value::of_text(a[0].text()?.trim())),
    ("pad", 4, |_, a| {
        Value::of_text(pad(a[0].text()?, a[1].text()?, a[2].number()? as usize, a[3].text()?)?)
    }),
    ("parse_num", 1, |_, a| match a[0].text()?.trim().parse() {
        Ok(number) => Ok(Value::plain(number)),
        Err(_) => fail(format!("{} is not a number", quote(a[0].text()?))),
    }),
    ("unit2string", 1, |m, a| {
        let unit = m.shapes.view(&a[0])?.0.scalar;
        Value::of_text(&*m.shapes.units.spell(unit))
    }),
    ("_num2string", 3, |m, a| Value::of_text(m.show(&a[0], Some(decimals(a[1].number()?)))?)),
    ("format", VARIADIC, |m, a| match a {
        [template, arguments @ ..] => format(m, template.text()?, arguments),
        [] => fail("`format` needs a string"),
    }),
];

pub fn decimals(count: f64) -> usize {
    (count as usize).min(MOST_DECIMALS)
}

/// Characters of a text that is taken to repeat in both directions.
fn cycle(text: &str, start: f64, count: usize) -> Outcome<Value> {
    let start = (start as i64).checked_rem_euclid(text.chars().count() as i64).unwrap_or(0);
    Reservation::new(count.saturating_mul(if text.is_ascii() { 1 } else { 4 }))?;
    Value::of_text(String::from_iter(text.chars().cycle().skip(start as usize).take(count)))
}

fn pad(left: &str, right: &str, width: usize, filler: &str) -> Outcome<String> {
    let missing = if width == 0 {
        0
    } else {
        width.saturating_sub(left.chars().count() + right.chars().count())
    };
    Reservation::new(missing.saturating_mul(4).saturating_add(left.len() + right.len()))?;
    Ok([left, &String::from_iter(filler.chars().cycle().take(missing)), right].concat())
}

/// Knows `%s`, `%d` and `%f`, each with an optional width and `.decimals`, and `%n` and `%%`.
fn format(state: &mut State<'_>, template: &str, arguments: &[Value]) -> Outcome<Value> {
    let (mut text, mut rest, mut arguments) = (Text::default(), template, arguments.iter());
    while let Some((before, after)) = rest.split_once('%') {
        text.push(before)?;
        let end = after.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(after.len());
        let (directive, tail) = after.split_at(after.ceil_char_boundary(end + 1));
        let (sizes, letter) = directive.split_at(end);
        let (width, places) = sizes.split_once('.').unwrap_or((sizes, ""));
        let refuse =
            |why: &str| fail(format!("{} in this format {why}", quote(&format!("%{directive}"))));
        let shown = match letter {
            "%" => "%".into(),
            "n" => "\n".into(),
            "s" | "d" | "f" => {
                let Some(argument) = arguments.next() else { return refuse("has no argument") };
                if letter != "s" && !matches!(argument, Value::Number(..) | Value::Matrix(_)) {
                    return refuse("needs a number");
                }
                let usual = if letter == "d" { 0 } else { state.settings.decimals() };
                state.show(argument, Some(places.parse().map_or(usual, decimals)))?
            }
            _ => return refuse("is none of `%s`, `%d`, `%f`, `%n` and `%%`"),
        };
        text.push(&pad("", &shown, width.parse().unwrap_or(0), " ")?)?;
        rest = tail;
    }
    text.push(rest)?;
    Value::of_text(text.string)
}
