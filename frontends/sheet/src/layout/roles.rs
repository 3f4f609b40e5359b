//! Tells labels, years and unit cells from data.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Layout, Role, rows};
use crate::address::Axis;
use crate::book::{Book, CellId, PerCell, Value, beside};
use crate::formula::{Expr, Operator};
use crate::unit_text::{Clarity, UnitReader};
use crate::values::number_in;
use crate::words::Classes;

const YEARS: std::ops::RangeInclusive<f64> = 1900.0..=2100.0;
/// Neighbouring years in a header are at most this far apart.
const LONGEST_STEP: f64 = 10.0;

/// Programs that write workbooks often save no results, so computed headers are worked out here.
pub fn fill_in_values(book: &mut Book, order: &[CellId]) {
    for &id in order {
        if matches!(book[id].value, Value::Unknown | Value::Number(0.0))
            && let Some(value) = header_value(book, id)
        {
            book.cells[id.0 as usize].value = value;
        }
    }
}

fn header_value(book: &Book, id: CellId) -> Option<Value> {
    let formula = book.formula(id)?;
    let read = |index: usize| {
        let area = book.target(id, &formula.references[index])?;
        book.at(area.sheet, area.first).filter(|_| area.is_cell())
    };
    match &formula.root {
        Expr::Text(text) if !text.is_empty() => Some(Value::Text(text.clone())),
        Expr::Reference(index) => {
            let source = read(*index)?;
            let is_header =
                year(book, source).is_some() || !matches!(book[source].value, Value::Number(_));
            is_header.then(|| book[source].value.clone())
        }
        Expr::Binary(Operator::Add, sides) => match &**sides {
            [Expr::Reference(index), Expr::Number(step)] => {
                Some(Value::Number(year(book, read(*index)?)? + step.get()))
            }
            _ => None,
        },
        Expr::Binary(Operator::Join, _) => {
            joined(&formula.root, &|index| Some(super::shown(&book[read(index)?].value)))
                .map(|text| Value::Text(super::clip(&text, 200).into()))
        }
        _ => None,
    }
}

fn joined(expr: &Expr, read: &impl Fn(usize) -> Option<String>) -> Option<String> {
    match expr {
        Expr::Text(text) => Some(text.to_string()),
        Expr::Reference(index) => read(*index),
        Expr::Binary(Operator::Join, sides) => {
            Some(joined(&sides[0], read)? + &joined(&sides[1], read)?)
        }
        _ => None,
    }
}

fn year(book: &Book, id: CellId) -> Option<f64> {
    match book[id].value {
        Value::Number(number) if YEARS.contains(&number) && number.fract() == 0.0 => Some(number),
        _ => None,
    }
}

pub fn assign(book: &Book, reader: &mut UnitReader) -> PerCell<Role> {
    let mut roles = PerCell::new(book, Role::Data);
    for id in book.ids() {
        roles[id] = match &book[id].value {
            Value::Text(text) if is_placeholder(text, reader) => Role::Placeholder,
            Value::Text(_) => Role::Label,
            Value::Date(_) => Role::Period,
            _ => Role::Data,
        };
    }
    for id in book.ids() {
        if book.text(id).and_then(number_in).is_some_and(|it| is_amount(book, &roles, id, it)) {
            roles[id] = Role::Placeholder;
        }
    }
    for row in (0..book.sheets.len() as u32).flat_map(|sheet| rows(book, sheet)) {
        let is_near = |a: &CellId, b: &CellId| book[*b].spot.column - book[*a].spot.column <= 3;
        let is_year = |id: &CellId| year(book, *id).is_some();
        for run in row
            .chunk_by(|a, b| is_near(a, b) && is_year(a) && is_year(b))
            .filter(|it| is_year(&it[0]))
        {
            let is_amount = |it: &CellId| roles[*it] == Role::Data && !is_year(it);
            if (run.len() > 1 || !row.iter().any(is_amount)) && heads_columns(book, &roles, run) {
                run.iter().for_each(|&id| roles[id] = Role::Period);
            } else if heads_row(book, &roles, run[0]) {
                roles[run[0]] = Role::Period;
            }
        }
    }
    roles
}

/// Whether a number that is stored as text stands where an amount would, and not a header.
fn is_amount(book: &Book, roles: &PerCell<Role>, id: CellId, number: f64) -> bool {
    let role = |axis, by| beside(book, id, axis, by).map(|it| roles[it]);
    let follows = |axis| matches!(role(axis, -1), Some(Role::Data | Role::Placeholder));
    let is_headed = Axis::BOTH.iter().all(|&axis| role(axis, -1).is_some());
    let is_numeral = |by| {
        beside(book, id, Axis::Across, by)
            .and_then(|it| book.text(it))
            .and_then(number_in)
            .is_some()
    };
    let leads = Axis::BOTH.iter().any(|&axis| role(axis, 1) == Some(Role::Data));
    let is_year = YEARS.contains(&number) && book.text(id).is_some_and(|it| it.trim().len() == 4);
    match is_year {
        true => Axis::BOTH.into_iter().all(follows),
        false => {
            Axis::BOTH.into_iter().any(follows)
                || is_headed && leads && !is_numeral(-1) && !is_numeral(1)
        }
    }
}

fn is_placeholder(text: &str, reader: &mut UnitReader) -> bool {
    let text = text.trim();
    // "n/m" is not meaningful, but "N/m" is a stiffness. Without a divisor, "nm" may be either.
    text.len() <= 4
        && Classes::of_word(&text.to_lowercase()).has(Classes::PLACEHOLDER)
        && !reader.unit_cell(text).is_some_and(|it| it.has_divisor && !it.is_open)
        || text.chars().all(|it| "-=_ ".contains(it))
}

/// Whether a run such as 2019, 2020, 2021 is a row of headers. Amounts of that size stand among
/// other numbers.
fn heads_columns(book: &Book, roles: &PerCell<Role>, run: &[CellId]) -> bool {
    let is_data = |id: Option<CellId>| id.is_some_and(|id| roles[id] == Role::Data);
    let (first, last) = (run[0], run[run.len() - 1]);
    if let [only] = *run {
        let left = beside(book, only, Axis::Across, -1);
        let is_top = |id| beside(book, id, Axis::Down, -1).is_none();
        let below = beside(book, only, Axis::Down, 1).filter(|&it| year(book, it).is_none());
        return is_top(only)
            && left.is_none_or(is_top)
            && is_data(below)
            && book[only].formula.is_none()
            && !is_data(left)
            && !is_data(beside(book, only, Axis::Across, 1));
    }
    let years: Vec<f64> = run.iter().filter_map(|&id| year(book, id)).collect();
    let steps = || years.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let is_series = steps().any(|step| step > 0.0 && step <= LONGEST_STEP)
        && 2 * steps().filter(|&step| step <= LONGEST_STEP).count() >= years.len();
    // `Sales | 2010 | 1995 | 2020` under headers holds amounts. To be years there, the numbers must
    // rise, or step by one.
    let is_labelled =
        [Axis::Down, Axis::Across].iter().all(|&axis| beside(book, first, axis, -1).is_some());
    let is_series = is_series
        && (!is_labelled || steps().any(|step| step == 1.0) || steps().all(|step| step > 0.0));
    let is_long = run.len() >= 4 && steps().all(|step| step > 0.0 && step <= LONGEST_STEP);
    is_long
        || is_series
            && !is_data(beside(book, last, Axis::Down, -1))
            && !is_data(beside(book, first, Axis::Across, -1))
}

fn heads_row(book: &Book, roles: &PerCell<Role>, id: CellId) -> bool {
    let step = |by| {
        Some((year(book, beside(book, id, Axis::Down, by)?)? - year(book, id)?) * f64::from(by))
    };
    let is_series =
        [-1, 1].into_iter().filter_map(step).any(|step| step.abs() == 1.0 || step == 5.0);
    let above = beside(book, id, Axis::Down, -1);
    let is_headed = above.is_some_and(|it| {
        roles[it] == Role::Period
            || book.text(it).is_some_and(|text| text.to_lowercase().contains("year"))
    });
    is_series && (is_headed || beside(book, id, Axis::Across, -1).is_none())
}

/// Marks the labels that only give the unit of a row, a column or one value.
pub fn find_units(book: &Book, layout: &mut Layout, reader: &mut UnitReader) {
    let mut candidates = Vec::new();
    // The rows and columns that are headed "Unit", and those that hold a unit beyond doubt.
    let (mut headed, mut proven) = (FxHashSet::default(), FxHashSet::default());
    // For each row and column: its short texts that are no units, less those that could be.
    let mut symbols = FxHashMap::<_, i32>::default();
    let line = |id: CellId, axis: Axis| (book[id].sheet, axis, book[id].spot.along(axis.other()));
    for id in book.ids().filter(|&id| layout.roles[id] == Role::Label) {
        let label = layout.label(id);
        if label.classes.has(Classes::UNIT_LINE) && is_unit_heading(&label.caption) {
            let mut has_units = |axis| {
                let texts = (1..=6).filter_map(|by| book.text(beside(book, id, axis, by)?));
                texts.into_iter().any(|it| reader.clarity(it) == Some(Clarity::Clear))
            };
            // `Unit | kg | m` heads its row, and not the column under it.
            let heads_row = has_units(Axis::Across) && !has_units(Axis::Down);
            headed.extend((!heads_row).then(|| line(id, Axis::Down)));
            let is_first = beside(book, id, Axis::Across, -1).is_none();
            headed.extend((heads_row || is_first).then(|| line(id, Axis::Across)));
            continue;
        }
        if label.classes.has(Classes::SYMBOL) {
            symbols.insert(line(id, Axis::Down), i32::MAX / 2);
        }
        let clarity = reader.clarity(book.text(id).unwrap_or_default());
        let Some(axis) = unit_line(book, layout, id) else { continue };
        let is_headed = headed.contains(&line(id, axis));
        let clarity = clarity.filter(|_| is_headed || !reader.is_code(id));
        if label.caption.chars().count() <= 2 || clarity.is_some() {
            *symbols.entry(line(id, axis)).or_default() += if clarity.is_none() { 1 } else { -1 };
        }
        proven.extend((clarity == Some(Clarity::Clear)).then(|| line(id, axis)));
        candidates
            .extend((is_headed || clarity.is_some()).then_some((id, axis, clarity, is_headed)));
    }
    for (id, axis, clarity, is_headed) in candidates {
        let is_likely = clarity == Some(Clarity::Likely) || proven.contains(&line(id, axis));
        let is_symbol = symbols.get(&line(id, axis)).is_some_and(|&it| it > 0);
        if is_headed || clarity == Some(Clarity::Clear) || is_likely && !is_symbol {
            layout.roles[id] = Role::Unit;
        }
    }
}

fn is_unit_heading(caption: &str) -> bool {
    let is_part =
        |word| Classes::of_word(word).has(Classes::UNIT_LINE) || ["of", "de", "s"].contains(&word);
    crate::words::words(caption).all(is_part)
}

/// The direction of the line of units that a cell could be in. A unit follows a label or a number.
fn unit_line(book: &Book, layout: &Layout, id: CellId) -> Option<Axis> {
    let in_row = |other: &CellId| {
        book.cells
            .get(other.0 as usize)
            .is_some_and(|it| (it.sheet, it.spot.row) == (book[id].sheet, book[id].spot.row))
    };
    let near = |by: i32| id.0.checked_add_signed(by).map(CellId).filter(in_row);
    let is_value = |other: CellId| matches!(layout.roles[other], Role::Data | Role::Placeholder);
    if near(-1).is_some() && [-1, 1, 2].into_iter().filter_map(near).any(is_value) {
        return Some(Axis::Down);
    }
    let is_under_label = beside(book, id, Axis::Down, -1).is_some_and(|it| !is_value(it));
    let is_over_value = (1..=2).filter_map(|by| beside(book, id, Axis::Down, by)).any(is_value);
    (is_under_label && is_over_value).then_some(Axis::Across)
}
