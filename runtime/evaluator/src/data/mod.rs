//! Reads matrices, index sets and unit vectors from CSV files.

mod cells;
mod layout;
mod numbers;
mod spellings;

use std::rc::Rc;

use cells::{Cell, Row, Table};
use layout::{KeyFinder, Layout, NumberColumn, require_column};
use numbers::Spelled;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use unitlint_facts::Code;

use crate::fault::{Fault, Outcome, quote};
use crate::program::DataFile;
use crate::shape::{KeySet, Shape};
use crate::state::State;
use crate::units::UnitId;

const UNKNOWN_NAME: Code = Code(SmolStr::new_static("unknown-name"));
const DUPLICATE: Code = Code(SmolStr::new_static("duplicate-definition"));

/// The row, the column and the number of an entry.
type Entry = (usize, usize, f64);

impl State<'_> {
    fn with_table<T>(
        &mut self,
        file: &DataFile,
        names: &[&str],
        read: impl FnOnce(&mut Self, &Table) -> Outcome<T>,
    ) -> Outcome<T> {
        let source = self.files.source(&file.path).map_err(|error| {
            Fault::new(Code::UNREADABLE_FILE, format!("cannot read `{}`: {error}", file.path))
        });
        let outcome = source.and_then(|source| read(self, &Table::read(source, names)?));
        outcome.map_err(|fault| fault.at(file.span, self.program))
    }

    /// The different texts in a column, in the order in which they come.
    pub fn read_keys(&mut self, file: &DataFile, set: &str) -> Outcome<Vec<SmolStr>> {
        let heading = file.column.as_deref().unwrap_or(set);
        self.with_table(file, &[heading], |_, table| {
            let (column, mut seen) = (require_column(table, heading)?, FxHashSet::default());
            let keys = table.body(true)?.iter().map(|row| row.cell(column).text);
            Ok(keys.filter(|key| !key.is_empty() && seen.insert(key.clone())).collect())
        })
    }

    /// Sets the unit of each key that a file lists.
    pub fn read_units(
        &mut self,
        file: &DataFile,
        name: &str,
        set: &Rc<KeySet>,
        units: &mut [UnitId],
    ) -> Outcome<()> {
        let heading = file.column.as_deref().unwrap_or(name);
        self.with_table(file, &[&set.name, heading], |state, table| {
            let (keys, column) = (KeyFinder::new(set), require_column(table, heading)?);
            let key_column = table.rows[0].columns_named(&[&set.name])[0].unwrap_or(0);
            let mut lines = FxHashMap::default();
            for row in table.body(true)? {
                let (key, cell) = (row.cell(key_column), row.cell(column));
                let (at, unit) = (
                    keys.require(table, &key, &key.text)?,
                    state.unit_in(table, &cell, &cell.text)?,
                );
                if let Some(line) =
                    lines.insert(at, table.line(&cell)).filter(|_| units[at] != unit)
                {
                    let message = format!("line {line} gives {} another unit", quote(&key.text));
                    return Err(table.fault(&cell, DUPLICATE, message));
                }
                units[at] = unit;
            }
            Ok(())
        })
    }

    /// The entries of the matrix `name`, each in the unit that its shape gives it.
    pub fn read_entries(
        &mut self,
        file: &DataFile,
        name: &str,
        shape: Shape,
    ) -> Outcome<Vec<Entry>> {
        let sets = [shape.rows, shape.columns].map(|axis| self.shapes.sets(axis.index)).concat();
        let names: Vec<_> =
            sets.iter().map(|set| &*set.name).chain(file.column.as_deref()).collect();
        let sets: Vec<_> = sets.iter().map(KeyFinder::new).collect();
        self.with_table(file, &names, |state, table| {
            let layout = Layout::of(table, &sets, name, file.column.as_deref())?;
            let rows = table.body(layout.has_header)?;
            let (mark, factors) = (decimal_mark(table, rows, &layout), FxHashMap::default());
            EntryReader { state, table, layout: &layout, mark, factors }.read(rows, &sets, shape)
        })
    }
}

/// The first number that shows the file's decimal mark. Those that are read count before others.
fn decimal_mark(table: &Table, rows: &[Row], layout: &Layout) -> Option<(char, u32)> {
    let read =
        rows.iter().flat_map(|row| layout.numbers.iter().filter_map(|it| row.0.get(it.column)));
    let all = rows.iter().flat_map(|row| row.0.iter().enumerate());
    let others = all.filter(|(column, _)| !layout.keys.contains(column)).map(|(_, cell)| cell);
    let mark_of = |cell: &Cell, is_read: bool| {
        let number = Spelled::of(&cell.text).filter(|it| is_read || it.unit.is_empty())?;
        Some((number.sure_mark()?, table.line(cell)))
    };
    let mut cells = read.map(|cell| (cell, true)).chain(others.map(|cell| (cell, false)));
    cells.find_map(|(cell, is_read)| mark_of(cell, is_read))
}

struct EntryReader<'r, 'a> {
    state: &'r mut State<'a>,
    table: &'r Table,
    layout: &'r Layout,
    /// The decimal mark, and the line that shows it.
    mark: Option<(char, u32)>,
    factors: FxHashMap<(SmolStr, UnitId), f64>,
}

impl EntryReader<'_, '_> {
    fn read(&mut self, rows: &[Row], sets: &[KeyFinder], shape: Shape) -> Outcome<Vec<Entry>> {
        let (table, layout) = (self.table, self.layout);
        let width = self.state.shapes.size(shape.columns.index);
        let (mut entries, mut lines) = (Vec::new(), FxHashMap::default());
        for row in rows {
            let mut position = 0;
            for (&column, keys) in layout.keys.iter().zip(sets) {
                let cell = row.cell(column);
                position =
                    position * keys.set.keys.len() + keys.require(table, &cell, &cell.text)?;
            }
            for column in &layout.numbers {
                let cell = row.cell(column.column);
                if numbers::is_blank(&cell.text) {
                    continue;
                }
                let last = column.key.zip(sets.last());
                let at = last.map_or(position, |(key, keys)| position * keys.set.keys.len() + key);
                if let Some(line) = lines.insert(at, table.line(&cell)) {
                    return Err(table.fault(
                        &cell,
                        DUPLICATE,
                        format!("line {line} gives this entry already"),
                    ));
                }
                let declared = self.state.shapes.unit_at(shape, at / width, at % width)?;
                entries.push((at / width, at % width, self.converted(row, column, declared)?));
            }
        }
        Ok(entries)
    }

    fn converted(&mut self, row: &Row, column: &NumberColumn, declared: UnitId) -> Outcome<f64> {
        let cell = row.cell(column.column);
        let refuse = |why| {
            self.table.fault(&cell, Code::SYNTAX_ERROR, format!("{} {why}", quote(&cell.text)))
        };
        let spelled = Spelled::of(&cell.text).ok_or_else(|| refuse("is not a number"))?;
        let number = self.number(&cell, &spelled)?;
        let of_row = self.layout.unit.map(|at| row.cell(at)).filter(|it| !it.text.is_empty());
        let factor = match (of_row, &column.unit) {
            _ if !spelled.unit.is_empty() => self.factor(&cell, &spelled.unit, declared)?,
            (Some(own), None) => self.factor(&own, &own.text, declared)?,
            // In `amount,unit,price (EUR)`, the row's `kg` is that of the amount, and not the price's.
            (own, Some(stated)) => match own.map(|own| self.factor(&own, &own.text, declared)) {
                Some(Ok(factor)) => factor,
                _ => self.factor(&cell, stated, declared)?,
            },
            (None, None) => self.check_heading(column, declared).map(|()| 1.0)?,
        };
        let too_large =
            || self.table.fault(&cell, Code::LIMIT_EXCEEDED, "this number is too large");
        Some(number * factor).filter(|it| it.is_finite()).ok_or_else(too_large)
    }

    fn number(&self, cell: &Cell, spelled: &Spelled) -> Outcome<f64> {
        let refuse = |why: String| {
            self.table.fault(cell, Code::SYNTAX_ERROR, format!("{} {why}", quote(&cell.text)))
        };
        if let Some((mark, line)) = self.mark {
            let name = if mark == '.' { "point" } else { "comma" };
            return spelled
                .value(mark)
                .ok_or_else(|| refuse(format!("does not fit the decimal {name} of line {line}")));
        }
        // A spreadsheet that writes 1,5 for one and a half parts its columns with semicolons.
        let is_point_safe = self.table.delimiter != b';' && !cell.text.contains(',');
        match [spelled.value('.'), spelled.value(',')] {
            [Some(point), comma] if comma == Some(point) || is_point_safe => Ok(point),
            [point, comma] => {
                let [point, comma] = [point, comma].map(Option::unwrap_or_default);
                let help = "save the numbers with no thousands separator, and with other than three decimals";
                Err(refuse(format!("may be {point} or {comma}")).with_help(Some(help.into())))
            }
        }
    }

    fn factor(&mut self, cell: &Cell, unit: &str, declared: UnitId) -> Outcome<f64> {
        if let Some(&known) = self.factors.get(&(unit.into(), declared)) {
            return Ok(known);
        }
        let factor = self.state.factor(self.table, cell, unit, declared)?;
        self.factors.insert((unit.into(), declared), factor);
        Ok(factor)
    }

    /// Refuses a heading such as `mass_kg` over numbers that would be taken as grams.
    fn check_heading(&mut self, column: &NumberColumn, declared: UnitId) -> Outcome<()> {
        let is_checked = self.factors.insert((SmolStr::default(), declared), 1.0).is_some();
        if is_checked || !self.layout.has_header || column.key.is_some() || declared == UnitId::ONE
        {
            return Ok(());
        }
        let heading = self.table.rows[0].cell(column.column);
        let tails = heading
            .text
            .match_indices([' ', '_', '/', ','])
            .map(|(at, _)| heading.text[at + 1..].trim());
        let mut tails = tails.filter(|tail| !tail.is_empty()).take(8);
        match tails.find(|tail| self.factor(&heading, tail, declared).is_ok_and(|it| it != 1.0)) {
            Some(unit) => {
                let wanted = self.state.shapes.units.spell(declared);
                let message = format!(
                    "{} may mean {unit}, but the entries are declared in {wanted}",
                    quote(&heading.text)
                );
                let help = format!("end the heading with `({unit})` or `({wanted})`");
                Err(self.table.fault(&heading, Code::SCALE_MISMATCH, message).with_help(Some(help)))
            }
            None => Ok(()),
        }
    }
}
