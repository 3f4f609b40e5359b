//! Decides which columns of a file hold keys, numbers and units.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use unitlint_facts::Code;

use super::cells::{Cell, Row, Table, folded, is_alike};
use super::numbers::Spelled;
use crate::fault::{Outcome, quote};
use crate::shape::KeySet;

pub const UNIT_HEADINGS: [&str; 3] = ["unit", "units", "uom"];

/// Finds the keys of an index set, in any letter case where that is unambiguous.
pub struct KeyFinder {
    pub set: Rc<KeySet>,
    by_folded: FxHashMap<String, Option<usize>>,
}

impl KeyFinder {
    pub fn new(set: &Rc<KeySet>) -> KeyFinder {
        let mut by_folded = FxHashMap::default();
        for (position, key) in set.keys.iter().enumerate() {
            by_folded
                .entry(folded(key))
                .and_modify(|known| *known = None)
                .or_insert(Some(position));
        }
        KeyFinder { set: set.clone(), by_folded }
    }

    fn find(&self, key: &str) -> Option<usize> {
        self.set.positions.get(key).copied().or_else(|| *self.by_folded.get(&folded(key))?)
    }

    /// The position of `key`, a part of `cell`.
    pub fn require(&self, table: &Table, cell: &Cell, key: &str) -> Outcome<usize> {
        if key.is_empty() {
            let message = format!("this row has no key of `{}`", self.set.name);
            return Err(table.fault(cell, super::UNKNOWN_NAME, message));
        }
        let exact = || {
            self.set
                .position(key)
                .map_err(|it| table.fault(cell, super::UNKNOWN_NAME, it.message).with_help(it.help))
        };
        self.find(key).map_or_else(exact, Ok)
    }
}

pub struct Layout {
    pub has_header: bool,
    /// The column of each index set. A cross table has none for the last.
    pub keys: Vec<usize>,
    pub numbers: Vec<NumberColumn>,
    /// The column that gives each row's unit.
    pub unit: Option<usize>,
}

pub struct NumberColumn {
    pub column: usize,
    /// In a cross table, the key that heads it.
    pub key: Option<usize>,
    /// The unit in its heading.
    pub unit: Option<String>,
}

/// Splits `mass (kg)` or `mass [kg]`.
pub fn split_heading(heading: &str) -> (&str, Option<&str>) {
    let pairs = [('(', ')'), ('[', ']'), ('（', '）')].into_iter();
    let mut splits =
        pairs.filter_map(|(open, close)| heading.strip_suffix(close)?.split_once(open));
    splits.next().map_or((heading, None), |(name, unit)| (name.trim(), Some(unit.trim())))
}

/// The column with this heading, apart from its unit.
pub fn column_headed(table: &Table, name: &str) -> Outcome<Option<usize>> {
    let header = &table.rows[0].0;
    let is_it = |&at: &usize| {
        [&header[at].text, split_heading(&header[at].text).0].iter().any(|it| is_alike(it, name))
    };
    let mut columns = (0..header.len()).filter(is_it);
    match (columns.next(), columns.next()) {
        (_, Some(again)) => Err(table.fault(
            &header[again],
            super::DUPLICATE,
            format!("two columns are headed {}", quote(name)),
        )),
        (first, None) => Ok(first),
    }
}

pub fn require_column(table: &Table, name: &str) -> Outcome<usize> {
    column_headed(table, name)?.ok_or_else(|| {
        let message = format!(
            "no column is headed {}; there are {}",
            quote(name),
            headings(&table.rows[0], 0..)
        );
        table.fault(&table.rows[0].0[0], super::UNKNOWN_NAME, message)
    })
}

fn headings(header: &Row, columns: impl Iterator<Item = usize>) -> String {
    let cells = columns.map_while(|column| header.0.get(column)).take(12);
    cells.map(|cell| quote(&cell.text)).collect::<Vec<_>>().join(", ")
}

impl Layout {
    /// `selected` is the heading that the program gives, and `name` that of the matrix.
    pub fn of(
        table: &Table,
        sets: &[KeyFinder],
        name: &str,
        selected: Option<&str>,
    ) -> Outcome<Layout> {
        let header = &table.rows[0];
        let named = header.columns_named(&Vec::from_iter(sets.iter().map(|it| &*it.set.name)));
        let is_named = !sets.is_empty() && named.iter().all(Option::is_some);
        // Index sets that no heading names take the first columns that are free.
        let mut free = (0..).filter(|column| !named.contains(&Some(*column)));
        let mut keys: Vec<usize> =
            named.iter().filter_map(|it| it.or_else(|| free.next())).collect();
        let unit = header
            .columns_named(&UNIT_HEADINGS)
            .into_iter()
            .flatten()
            .find(|it| !keys.contains(it));
        let others = |keys: &[usize]| -> Vec<usize> {
            let is_used = |&at: &usize| table.rows.iter().any(|row| !row.cell(at).text.is_empty());
            (0..header.0.len())
                .filter(|at| !keys.contains(at) && Some(*at) != unit)
                .filter(is_used)
                .collect()
        };
        if let Some(last) = sets.last().filter(|_| !is_named && selected.is_none())
            && let columns = others(&keys[..keys.len() - 1])
            && is_cross_table(header, sets, &columns)
        {
            keys.pop();
            let numbers = columns.into_iter().map(|column| {
                let cell = &header.0[column];
                let (key, unit) = if last.find(&cell.text).is_some() {
                    (&*cell.text, None)
                } else {
                    split_heading(&cell.text)
                };
                Ok(NumberColumn {
                    column,
                    key: Some(last.require(table, cell, key)?),
                    unit: unit.map(Into::into),
                })
            });
            return Ok(Layout {
                has_header: true,
                keys,
                numbers: numbers.collect::<Outcome<_>>()?,
                unit,
            });
        }
        if !is_named
            && selected.is_none()
            && header.0.len() <= keys.len() + 2
            && Spelled::of(&header.cell(keys.len()).text)
                .is_some_and(|it| it.unit.is_empty() || starts_with_key(header, sets))
        {
            let numbers = vec![NumberColumn { column: keys.len(), key: None, unit: None }];
            return Ok(Layout { has_header: false, unit: Some(keys.len() + 1), keys, numbers });
        }
        let column = match (selected, &others(&keys)[..]) {
            (Some(heading), _) => require_column(table, heading)?,
            (None, &[only]) => only,
            (None, others) => {
                column_headed(table, name)?.filter(|it| others.contains(it)).ok_or_else(|| {
                    let (message, help) = match others {
                        [] => ("this file has no column of numbers".into(), None),
                        _ => (
                            format!(
                                "the numbers may be under any of {}",
                                headings(header, others.iter().copied())
                            ),
                            Some("add `select \"HEADING\"` after the name of the file".into()),
                        ),
                    };
                    table.fault(&header.0[0], Code::SYNTAX_ERROR, message).with_help(help)
                })?
            }
        };
        let (heading, stated) = split_heading(&header.0[column].text);
        let unit =
            column_headed(table, &format!("{heading} unit"))?.filter(|&it| it != column).or(unit);
        let numbers = vec![NumberColumn { column, key: None, unit: stated.map(Into::into) }];
        Ok(Layout { has_header: true, keys, numbers, unit })
    }
}

fn starts_with_key(row: &Row, sets: &[KeyFinder]) -> bool {
    sets.first().is_none_or(|set| set.find(&row.cell(0).text).is_some())
}

/// Whether the first row has keys of the last index set over its `columns`, and is no row of data.
fn is_cross_table(header: &Row, sets: &[KeyFinder], columns: &[usize]) -> bool {
    let is_key = |&column: &usize| {
        let text = &header.0[column].text;
        sets.last()
            .is_some_and(|set| set.find(text).or_else(|| set.find(split_heading(text).0)).is_some())
    };
    match sets.len() {
        1 => columns.iter().all(is_key) && !columns.is_empty(),
        _ => columns.iter().any(is_key) && !starts_with_key(header, sets),
    }
}
