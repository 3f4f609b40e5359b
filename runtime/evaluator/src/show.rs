//! Writes values: numbers with their symbols, and matrices as tables.

use std::rc::Rc;

use smol_str::SmolStr;
use unicode_width::UnicodeWidthStr;

use crate::fault::{Outcome, exceed};
use crate::host::{Entry, Event};
use crate::precision::rounded;
use crate::state::State;
use crate::value::{Text, Value, descend};

const MOST_PRINTED_ENTRIES: usize = 2_000_000;

fn digits(number: f64, decimals: Option<usize>) -> String {
    decimals.map_or_else(|| rounded(number), |decimals| format!("{:.decimals$}", number + 0.0))
}

/// What follows a number.
fn suffix(unit: &str) -> String {
    if unit == "1" { String::new() } else { format!(" {unit}") }
}

impl State<'_> {
    /// The value of a top-level expression.
    pub fn present(&mut self, value: &Value) -> Outcome<Event> {
        Ok(match value {
            Value::Number(..) | Value::Matrix(_) if self.host.wants_entries() => {
                Event::Entries(self.entries(value)?)
            }
            Value::Void => Event::Text(String::new()),
            Value::Matrix(_) => Event::Text(self.show(value, self.settings.decimals)?.split_off(1)),
            _ => Event::Text(self.show(value, self.settings.decimals)?),
        })
    }

    /// With no `decimals`, numbers are [`rounded`]. A table starts on a new line.
    pub fn show(&mut self, value: &Value, decimals: Option<usize>) -> Outcome<String> {
        let mut text = Text::default();
        self.write(value, decimals, &mut text, 0).map(|()| text.string)
    }

    fn write(
        &mut self,
        value: &Value,
        decimals: Option<usize>,
        to: &mut Text,
        depth: usize,
    ) -> Outcome<()> {
        let (brackets, parts): (_, Vec<Value>) = match value {
            Value::Void => return to.push("void"),
            Value::Unset | Value::Shared(_) => return to.push("unset"),
            Value::Boole(boole) => return to.push(&boole.to_string()),
            Value::Number(number, unit) => {
                return to
                    .push(&(digits(*number, decimals) + &suffix(&self.shapes.units.spell(*unit))));
            }
            Value::Matrix(_) => return self.write_table(value, decimals, to),
            Value::Key(index, position) => {
                let names = self.shapes.key_names(*index, *position);
                return to.push(&if names.is_empty() { "_".into() } else { names.join("%") });
            }
            Value::Text(text) => return to.push(&text.string),
            Value::File(_) => return to.push("<file>"),
            Value::Closure(_) | Value::Primitive(_) => return to.push("<function>"),
            Value::Maybe(held) if held.values.is_empty() => return to.push("nothing"),
            Value::Maybe(held) => (["", ""], held.as_slice().into()),
            Value::Tuple(parts) => (["(", ")"], parts.as_slice().into()),
            Value::List(list) => (["[", "]"], list.iter().collect()),
            Value::Array(array) => (["[", "]"], array.borrow().values.iter().cloned().collect()),
            Value::Map(map) => {
                let map = map.borrow();
                let pairs = map.keys.values.iter().zip(&map.values.values);
                let pairs = pairs.map(|(key, value)| Value::of_tuple([key.clone(), value.clone()]));
                (["{", "}"], pairs.collect::<Outcome<_>>()?)
            }
        };
        to.push(brackets[0])?;
        for (position, part) in parts.iter().enumerate() {
            to.push(if position == 0 { "" } else { ", " })?;
            self.write(part, decimals, to, descend(depth)?)?;
        }
        to.push(brackets[1])
    }

    /// Row by row.
    fn entries(&mut self, value: &Value) -> Outcome<Vec<Entry>> {
        let (shape, view) = self.shapes.view(value)?;
        let shows_all = self.settings.shows_zeros || matches!(value, Value::Number(..));
        let least = 10f64.powf(-self.settings.precision);
        let is_shown = |number: f64| shows_all || number.abs() >= least || number.is_nan();
        if view.values.iter().filter(|&&number| is_shown(number)).count() > MOST_PRINTED_ENTRIES {
            return exceed(format!(
                "this matrix has more than {MOST_PRINTED_ENTRIES} entries to print"
            ));
        }
        let (mut entries, mut columns) = (Vec::new(), vec![None::<Rc<[SmolStr]>>; view.columns]);
        for row in 0..view.rows {
            let mut keys = None;
            for column in (0..view.columns).filter(|&column| is_shown(view.at(row, column))) {
                let unit = self.shapes.unit_at(shape, row, column)?;
                let names = |index, position| self.shapes.key_names(index, position);
                entries.push(Entry {
                    row: keys.get_or_insert_with(|| names(shape.rows.index, row)).clone(),
                    column: columns[column]
                        .get_or_insert_with(|| names(shape.columns.index, column))
                        .clone(),
                    value: view.at(row, column) + 0.0,
                    unit: self.shapes.units.spell(unit),
                });
            }
        }
        Ok(entries)
    }

    fn write_table(
        &mut self,
        value: &Value,
        decimals: Option<usize>,
        to: &mut Text,
    ) -> Outcome<()> {
        const VALUE: &str = "Value";
        let (shape, entries) = (self.shapes.view(value)?.0, self.entries(value)?);
        let sets = [shape.rows, shape.columns].map(|axis| self.shapes.sets(axis.index)).concat();
        let heading = sets.iter().map(|set| &*set.name).collect::<Vec<_>>().join(", ");
        let cells = |entry: &Entry| {
            let number =
                if entry.value == 0.0 { "-".into() } else { digits(entry.value, decimals) };
            ([&entry.row[..], &entry.column].concat().join(", "), number)
        };
        let (keys, numbers) =
            entries.iter().map(cells).fold((heading.width(), VALUE.len()), |most, it| {
                (most.0.max(it.0.width()), most.1.max(it.1.len()))
            });
        let line = |key: &str, number: &str| {
            let gaps = [keys - key.width(), numbers - number.len()].map(|gap| " ".repeat(gap));
            format!("\n{key}{} | {}{number}", gaps[0], gaps[1])
        };
        to.push(&format!(
            "{}\n{}-+-{}",
            line(&heading, VALUE),
            "-".repeat(keys),
            "-".repeat(numbers)
        ))?;
        entries.iter().try_for_each(|entry| {
            let (key, number) = cells(entry);
            to.push(&(line(&key, &number) + &suffix(&entry.unit)))
        })
    }
}
