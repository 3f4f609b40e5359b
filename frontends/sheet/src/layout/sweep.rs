//! Gives every cell its headers, in one pass down a sheet.

use rustc_hash::FxHashMap;

use super::{Heads, Layout, Role, rows};
use crate::address::{Axis, Spot};
use crate::book::{Book, CellId, beside};
use crate::unit_text::UnitReader;
use crate::unit_text::lexicon::currency;
use crate::words::{self, Classes};

/// Labels that stand this many columns apart, or fewer, belong to one table.
const NEAR: u32 = 3;
/// Longer text is a remark.
const LONGEST_HEADER: usize = 120;
/// So is text of more words than this that follows a number.
const MOST_WORDS: usize = 8;

/// A sheet's title stands within so many rows of its top.
const TITLE_ROWS: u32 = 15;
/// Under a title with a unit, so many columns that have none of their own all measure the same.
const FEWEST_ALIKE: usize = 3;
/// So many texts over numbers are a row of headers, though a number follows them.
const FEWEST_HEADERS: i32 = 3;

/// What holds for a column at the current row.
#[derive(Clone, Copy, Default)]
struct Column {
    header: Option<CellId>,
    unit: Option<CellId>,
    /// The last row label in it, which may head the rows below that leave it empty.
    group: Option<CellId>,
    /// The last row label in it, since its header.
    item: Option<CellId>,
    /// The last row that `header` covers.
    header_row: u32,
    has_data: bool,
    is_detached: bool,
}

/// Which numbers a title gives its unit to.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// "Gas production (PJ)": the first table's series of years or months. Other columns may
    /// measure anything, if some state a unit of their own.
    FirstSeries,
    /// "Unit: ktoe": the first table whole, and the series of the others.
    FirstTable,
    /// "$m": all of them.
    Sheet,
}

struct Sweep<'a, 'r> {
    book: &'a Book,
    layout: &'a mut Layout,
    reader: &'a mut UnitReader<'r>,
    /// The far corner of each merged cell.
    extents: FxHashMap<Spot, Spot>,
    columns: Vec<Column>,
    /// The corners of the tables that stand side by side here, from the left.
    corners: Vec<CellId>,
    /// The title over all of the sheet's numbers that gives a unit.
    title: Option<(CellId, Reach)>,
    /// The row of the first number.
    first_row: Option<u32>,
    /// A merged row label that reaches down to a row.
    tall_label: Option<(CellId, u32)>,
}

pub fn run(book: &Book, sheet: u32, layout: &mut Layout, reader: &mut UnitReader) {
    let own = &book.sheets[sheet as usize];
    let extents = own.merged.iter().map(|area| (area.first, area.last)).collect();
    let columns = vec![Column::default(); own.columns.len()];
    let mut sweep = Sweep {
        book,
        layout,
        reader,
        extents,
        columns,
        corners: Vec::new(),
        title: None,
        first_row: None,
        tall_label: None,
    };
    let (mut previous, mut had_data) = (0, false);
    for row in rows(book, sheet) {
        let number = book[row[0]].spot.row;
        if number > previous + 1 && had_data {
            sweep.detach(number - previous - 1);
        }
        had_data = row.iter().any(|&id| sweep.layout.is_data(id));
        sweep.row(&row);
        previous = number;
    }
}

impl Sweep<'_, '_> {
    fn detach(&mut self, empty_rows: u32) {
        for column in self.columns.iter_mut().filter(|column| column.has_data) {
            column.is_detached = true;
        }
        self.columns.iter_mut().for_each(|column| (column.group, column.item) = (None, None));
        self.corners.retain(|_| empty_rows < 3);
    }

    fn extent(&self, id: CellId) -> Spot {
        self.extents.get(&self.book[id].spot).copied().unwrap_or(self.book[id].spot)
    }

    fn column(&mut self, id: CellId) -> &mut Column {
        &mut self.columns[self.book[id].spot.column as usize]
    }

    fn is_value(&self, id: CellId) -> bool {
        matches!(self.layout.roles[id], Role::Data | Role::Placeholder)
    }

    fn gap(&self, left: CellId, right: CellId) -> u32 {
        self.book[right].spot.column.saturating_sub(self.extent(left).column + 1)
    }

    /// Cuts a row into runs of touching cells. Those without a number hold column headers, unless
    /// numbers follow that have no label of their own.
    fn row(&mut self, row: &[CellId]) {
        let touch = |&a: &CellId, &b: &CellId| {
            self.gap(a, b) == 0 && !(self.is_value(b) && self.ends_headers(a))
        };
        let runs: Vec<&[CellId]> = row.chunk_by(touch).collect();
        let has_data = |run: &[CellId]| run.iter().any(|&id| self.layout.is_data(id));
        let mut labels_row = vec![false; runs.len()];
        for (at, run) in runs.iter().enumerate().rev() {
            let last = run[run.len() - 1];
            let leads_on = runs.get(at + 1).is_some_and(|next| {
                labels_row[at + 1]
                    && (self.is_value(next[0])
                        || self.layout.roles[next[0]] == Role::Unit
                        || self.gap(last, next[0]) < NEAR)
            });
            let is_over_data =
                beside(self.book, last, Axis::Down, 1).is_some_and(|it| self.layout.is_data(it));
            let only_placeholders = run.len() > 1 && run[1..].iter().all(|&id| self.is_value(id));
            labels_row[at] = has_data(run)
                || only_placeholders
                || leads_on && (!is_over_data || at == 0 && run.len() == 1);
        }
        let tall_label = self.tall_label.filter(|it| it.1 >= self.book[row[0]].spot.row);
        let mut heads = Heads { row: tall_label.map(|it| it.0), ..Heads::default() };
        let headers = runs.iter().zip(&labels_row).filter(|it| !it.1).flat_map(|it| *it.0);
        self.start_table(
            &headers.copied().filter(|&it| self.is_over_values(it)).collect::<Vec<_>>(),
        );
        if labels_row[0] {
            self.title_before_numbers(row);
        }
        let mut last = None;
        for (run, is_data_run) in runs.into_iter().zip(labels_row) {
            heads.is_across_gap |= last.is_some_and(|it| self.are_apart(it, run[0]));
            match is_data_run {
                true => self.data_run(run, &mut heads),
                false if self.is_empty_line(row) => self.row_label(run[0], None),
                false => self.header_run(run, row.len() == 1),
            }
            last = run.last().copied();
        }
        self.unit_across_a_gap(row);
    }

    /// Whether a text is the last of several that each head a column of numbers.
    fn ends_headers(&self, id: CellId) -> bool {
        let heads_numbers = |it: CellId| {
            matches!(self.layout.roles[it], Role::Label | Role::Unit)
                && beside(self.book, it, Axis::Down, 1).is_some_and(|it| self.layout.is_data(it))
        };
        heads_numbers(id)
            && (1..FEWEST_HEADERS)
                .all(|by| beside(self.book, id, Axis::Across, -by).is_some_and(heads_numbers))
    }

    /// `$m` is a title though its row goes on with the periods' numbers, or has a figure far off.
    fn title_before_numbers(&mut self, row: &[CellId]) -> Option<()> {
        let (book, &[id, next, ref rest @ ..]) = (self.book, row) else { return None };
        if self.title.is_some() || book[id].spot.row >= TITLE_ROWS {
            return None;
        }
        let text = book.text(id).filter(|_| self.reader.is_scaled_title(book, id))?;
        let numbers = [Some(&next), rest.first()].map(|it| book.typed(*it?));
        let counts_periods =
            matches!(numbers, [Some(first @ (0.0 | 1.0)), Some(second)] if second == first + 1.0);
        let is_figure = self.is_value(next) && self.gap(id, next) <= NEAR && !counts_periods;
        let is_headed = self.column(next).header.is_some() && self.reader.unit_cell(text).is_none();
        self.title = (!is_figure && !is_headed).then_some((id, Reach::Sheet));
        Some(())
    }

    /// In `Mass | 12 | see note | kg`, the row's only number gets its only unit.
    fn unit_across_a_gap(&mut self, row: &[CellId]) -> Option<()> {
        let only = |role: Role| {
            let mut cells = row.iter().copied().filter(|&it| self.layout.roles[it] == role);
            cells.next().filter(|_| cells.next().is_none())
        };
        let (value, unit) = (only(Role::Data)?, only(Role::Unit)?);
        let heads = self.layout.heads[value];
        let is_free = heads.row_unit.is_none() && heads.column_unit.is_none();
        if is_free && value < unit && self.gap(value, unit) == 1 && !self.is_over_values(unit) {
            self.layout.heads[value].row_unit = Some(unit);
        }
        Some(())
    }

    /// Whether an empty column parts one table, which `left` is in, from the cell `right`.
    fn are_apart(&self, left: CellId, right: CellId) -> bool {
        let between = self.extent(left).column as usize + 1..self.book[right].spot.column as usize;
        let is_empty = |it: &Column| it.header.is_none() && !it.has_data;
        self.columns.get(between).is_some_and(|it| it.iter().any(is_empty))
            && (self.is_value(left) || self.is_over_values(left))
    }

    /// A row of headers after a gap, or in heavier type, ends the table above it in all its columns.
    fn start_table(&mut self, headers: &[CellId]) {
        let [first, .., last] = *headers else { return };
        let (book, start) = (self.book, self.book[first].spot);
        let below = beside(book, last, Axis::Down, 1);
        let is_marked = below.is_some_and(|it| book.style(last).stands_out_from(book.style(it)));
        for (number, column) in (0..).zip(&mut self.columns).skip(start.column as usize) {
            let at = |row| book.at(book[first].sheet, Spot::new(row, number));
            if number > book[last].spot.column && at(start.row + 1).is_none() {
                break;
            }
            if column.has_data && (column.is_detached || is_marked) && at(start.row).is_none() {
                *column = Column::default();
            }
        }
    }

    /// A label alone on its row heads a section, unless it looks like the lines above it and their
    /// heading does not.
    fn is_empty_line(&mut self, row: &[CellId]) -> bool {
        let (book, &[id]) = (self.book, row) else { return false };
        let Column { header: Some(header), item: Some(item), .. } = *self.column(id) else {
            return false;
        };
        let depth = |it: CellId| self.layout.label(it).depth;
        let is_heading_marked =
            book.style(header).stands_out_from(book.style(item)) || depth(header) < depth(item);
        self.layout.roles[id] == Role::Label
            && book[item].spot.row + 1 == book[id].spot.row
            && (book[item].style, depth(item)) == (book[id].style, depth(id))
            && !book.text(id).is_some_and(|it| it.trim_end().ends_with(':'))
            && is_heading_marked
    }

    fn header_run(&mut self, run: &[CellId], is_alone: bool) {
        let mut spanning = None;
        for (at, &id) in run.iter().enumerate() {
            let (spot, extent) = (self.book[id].spot, self.extent(id));
            let old = *self.column(id);
            // A row of field names may stand a little apart, under the headers with the units.
            let mut has_unit = |it: CellId| {
                let is_in_row =
                    [-1, 1].iter().any(|&by| beside(self.book, it, Axis::Across, by).is_some());
                is_in_row && self.book.text(it).is_some_and(|it| self.reader.header(it).is_some())
            };
            let above = old.header.filter(|&it| {
                !old.has_data
                    && (old.header_row + 1 == spot.row
                        || old.header_row + 2 == spot.row && run.len() > 2 && has_unit(it))
            });
            let mut new = Column { header: Some(id), header_row: extent.row, ..Column::default() };
            match self.layout.roles[id] {
                Role::Placeholder => continue,
                Role::Unit => (new.header, new.unit) = (old.header, Some(id)),
                _ if self.layout.label(id).caption.len() > LONGEST_HEADER => new.header = None,
                _ => {
                    // A header over the first of several columns usually means them all.
                    let parent = above
                        .or(spanning)
                        .filter(|_| !self.layout.says(Some(id), Classes::TOTAL) || above.is_some());
                    self.layout.set_parent(id, parent);
                    new.unit = old.unit.filter(|_| above.is_some());
                    spanning = parent.filter(|_| self.is_over_values(id));
                }
            }
            if (is_alone || at == 0 && !self.is_over_values(id))
                && self.reader.is_corner(self.book, id)
            {
                self.corners.retain(|&it| self.book[it].spot.column < spot.column);
                self.corners.push(id);
            }
            let is_corner = self.corners.first() == Some(&id);
            let is_scaled = is_corner && self.reader.is_scaled_title(self.book, id);
            // A date or a share price may stand above the title.
            let is_at_top = self.first_row.is_none()
                || is_scaled && self.title.is_none() && spot.row < TITLE_ROWS;
            if is_at_top && is_corner {
                self.title = Some((id, if is_scaled { Reach::Sheet } else { Reach::FirstTable }));
            } else if is_at_top
                && self.corners.is_empty()
                && (is_alone || run.len() == 1 && spot.column <= 1)
                && !self.is_over_values(id)
                && self.reader.is_measured_title(self.book, id)
            {
                self.title = Some((id, Reach::FirstSeries));
            }
            // A section's heading may be merged across a table whose columns keep their headers.
            let is_banner = is_alone && extent.column > spot.column && !self.is_over_values(id);
            let last = if is_banner { spot.column } else { extent.column };
            let end = self.columns.len().min(last as usize + 1);
            self.columns[spot.column as usize..end].fill(new);
        }
    }

    /// Whether the next cell below, past other headers, is a number.
    fn is_over_values(&self, id: CellId) -> bool {
        let below = (1..=3).filter_map(|by| beside(self.book, id, Axis::Down, by));
        below.into_iter().any(|it| self.is_value(it))
    }

    /// `heads` carries the row's label from one run to the next.
    fn data_run(&mut self, run: &[CellId], heads: &mut Heads) {
        for (at, &id) in run.iter().enumerate() {
            let previous = at.checked_sub(1).map(|at| run[at]);
            let follows_value = previous.is_some_and(|it| self.is_value(it));
            let has_data_above = self.column(id).has_data;
            match self.layout.roles[id] {
                Role::Data => {
                    self.value(id, *heads);
                    heads.row_unit = heads.row_unit.filter(|&it| !self.is_price_of(id, it));
                }
                Role::Placeholder => {}
                Role::Unit if follows_value => self.unit_after(id, &run[..at], heads),
                Role::Unit => heads.row_unit = Some(id),
                Role::Period if follows_value => {}
                _ if has_data_above && heads.row.is_some() && follows_value => {}
                Role::Label if heads.row.is_some() && self.is_remark(id, follows_value) => {}
                Role::Label | Role::Period => {
                    let left = previous.filter(|&it| heads.row == Some(it));
                    self.row_label(id, left);
                    *heads = Heads {
                        row: Some(id),
                        row_unit: heads.row_unit.filter(|_| previous.is_some() && !follows_value),
                        ..Heads::default()
                    };
                }
            }
        }
    }

    /// In `m3 | 12 | 80 | 960` under `Unit | Quantity | Price | Total`, the unit ends at the price.
    fn is_price_of(&mut self, id: CellId, unit: CellId) -> bool {
        let header = self.layout.heads[id].column;
        let mut phrase = || self.reader.unit_cell(self.book.text(unit)?);
        self.layout.says(header, Classes::PRICE)
            && self.layout.says(header, Classes::MONEY)
            && phrase().is_some_and(|it| currency(&it.unit).is_one())
    }

    /// Whether a text in a row that has its label only remarks on that row.
    fn is_remark(&self, id: CellId, follows_value: bool) -> bool {
        let header = self.columns[self.book[id].spot.column as usize].header;
        let is_prose = words::words(&self.layout.label(id).caption).count() > MOST_WORDS;
        self.layout.says(header, Classes::REMARK)
            || self.layout.says(header, Classes::SYMBOL)
            || follows_value && is_prose
    }

    fn value(&mut self, id: CellId, heads: Heads) {
        if self.first_row.is_none()
            && let Some((title, Reach::FirstSeries)) = self.title
            && self.are_columns_alike(title)
        {
            self.title = Some((title, Reach::FirstTable));
        }
        let first_row = *self.first_row.get_or_insert(self.book[id].spot.row);
        let header = self.column(id).header;
        let title = self.title.filter(|&(_, reach)| {
            let is_first = header.is_some_and(|it| self.book[it].spot.row <= first_row);
            let is_series = self.layout.is_period(header);
            match reach {
                Reach::FirstSeries => is_first && is_series,
                Reach::FirstTable => is_first || is_series,
                Reach::Sheet => true,
            }
        });
        // A table's unit may also stand over its last column.
        let is_left = |it: &&CellId| self.book[**it].spot.column <= self.book[id].spot.column;
        let corner = self.corners.iter().rfind(is_left).or(self.corners.first()).copied();
        let corner = corner.or(title.map(|it| it.0));
        let column = self.column(id);
        column.has_data = true;
        let Column { header, unit, is_detached, .. } = *column;
        self.layout.heads[id] =
            Heads { column: header, column_unit: unit, corner, is_detached, ..heads };
    }

    fn are_columns_alike(&mut self, title: CellId) -> bool {
        let headers = self.columns.iter().filter_map(|it| it.header).filter(|&it| it != title);
        let texts = Vec::from_iter(headers.map(|it| self.book.text(it).unwrap_or_default()));
        texts.len() >= FEWEST_ALIKE
            && self.columns.iter().all(|it| it.unit.is_none())
            && texts.iter().all(|it| self.reader.header(it).is_none())
    }

    /// A unit after a value is that value's. At the end of a row it serves the whole row.
    fn unit_after(&mut self, unit: CellId, before: &[CellId], heads: &mut Heads) {
        let is_last = beside(self.book, unit, Axis::Across, 1).is_none_or(|it| !self.is_value(it));
        let values = before.iter().rev().take_while(|&&id| self.is_value(id)).count();
        let count = match heads.row_unit {
            Some(_) if values > 1 => return,
            None if is_last => values,
            _ => 1,
        };
        before.iter().rev().take(count).for_each(|&id| self.layout.heads[id].row_unit = Some(unit));
        heads.row_unit = None;
    }

    fn row_label(&mut self, id: CellId, left: Option<CellId>) {
        let (spot, extent) = (self.book[id].spot, self.extent(id));
        let outer =
            spot.column.checked_sub(1).map(|at| self.columns[at as usize]).unwrap_or_default();
        // A section's heading may stand one column to the left of its items.
        let own = *self.column(id);
        let heading = outer.header.filter(|_| !outer.has_data && outer.header_row > own.header_row);
        let is_total = self.layout.says(Some(id), Classes::TOTAL);
        // An indented line comes under the last one that is less so.
        let depth = |it: CellId| self.layout.label(it).depth;
        let is_outer =
            |&it: &CellId| self.book[it].spot.column == spot.column && depth(it) < depth(id);
        let outline = self.layout.lineage(own.item).find(is_outer).filter(|_| !is_total);
        let outline = outline.filter(|&it| !self.layout.says(Some(it), Classes::TOTAL));
        let parent = left.or(outline).or(outer.group).or(heading).or(own.header);
        self.layout.set_parent(id, parent);
        self.column(id).item = Some(id);
        let has_inner = beside(self.book, id, Axis::Across, 1)
            .is_some_and(|it| self.layout.roles[it] == Role::Label);
        self.column(id).group = Some(id).filter(|_| has_inner && !is_total);
        if extent.row > spot.row {
            self.tall_label = Some((id, extent.row));
        }
    }
}
