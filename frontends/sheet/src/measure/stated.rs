//! Chooses the unit of each cell from its headers, its format, its name and the configuration.

use rustc_hash::FxHashMap;
use unitlint_units::Unit;

use super::amount::{Algebra, Doubts, Measure};
use super::format;
use crate::address::Axis;
use crate::book::{Book, CellId, PerCell, Value, beside};
use crate::formula::{Expr, Operator};
use crate::layout::{Heads, Layout, Role};
use crate::settings::Correction;
use crate::unit_text::lexicon::{currency, is_dollar, is_money, names_quantity};
use crate::unit_text::phrase::Phrase;
use crate::unit_text::{Clarity, UnitReader};
use crate::words::{Classes, words};

/// How far down a column the heading "Currency" is looked for.
const HEADING_REACH: usize = 16;
/// So many cells of a line show whether its percentages are fractions.
const SAMPLE: i32 = 32;
/// A typed percentage above this is in hundredths, and no fraction.
const LARGEST_FRACTION: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Header(CellId),
    /// A header in which nothing sets the unit apart.
    Words(CellId),
    Format,
    /// An index into [`Book::names`].
    Name(u32),
    Configuration,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Stated {
    #[default]
    Nothing,
    /// It is a conversion factor, or the configuration turns checking off.
    Any,
    Unit(Measure, Origin),
}

#[derive(Clone)]
struct Claim {
    phrase: Phrase,
    origin: Origin,
    doubts: Doubts,
}

/// What a row's or a column's headers say.
#[derive(Clone, Default)]
struct Line {
    claim: Option<Claim>,
    classes: Classes,
    /// It has a cell for its unit, readable or not.
    has_unit_cell: bool,
    /// Its header is a unit and no more.
    is_bare: bool,
    /// Its header names what its unit measures, as "Mass (kg)" does.
    is_named: bool,
    /// Its header is a description, in which one word tells little.
    is_wordy: bool,
    /// Its header, or the one above that, says that it is per something.
    is_per: bool,
    /// Its header or its unit says "rate".
    is_rate: bool,
    /// It is in percent, and its numbers are no fractions.
    has_large: bool,
}

/// All that the unit of a cell depends on. Lines that say the same of units have the same number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Circumstances {
    row: u32,
    column: u32,
    corner: Option<CellId>,
    name: Option<u32>,
    format: u32,
    is_detached: bool,
    is_across_gap: bool,
    /// The next cell in its row gives its unit.
    is_before_unit: bool,
    is_large_input: bool,
    is_over_hundred: bool,
    is_fraction: bool,
    /// A word such as "factor" in its row's header is only part of an item's name.
    is_item: bool,
}

struct Chooser<'a, 'r> {
    book: &'a Book,
    layout: &'a Layout,
    reader: &'a mut UnitReader<'r>,
    lines: Vec<Line>,
    line_numbers: FxHashMap<[Option<CellId>; 2], u32>,
    silent_lines: Vec<((Classes, [bool; 3]), u32)>,
}

pub fn choose(
    book: &Book,
    layout: &Layout,
    reader: &mut UnitReader,
    algebra: &mut Algebra,
    corrections: &[Correction],
) -> PerCell<Stated> {
    let named = (0..).zip(&book.names).filter(|it| it.1.1.is_cell());
    let names: FxHashMap<_, _> =
        named.filter_map(|(at, (_, area))| Some((book.at(area.sheet, area.first)?, at))).collect();
    let (lines, line_numbers, silent_lines) = Default::default();
    let mut chooser = Chooser { book, layout, reader, lines, line_numbers, silent_lines };
    let mut chosen = FxHashMap::default();
    let mut stated = PerCell::new(book, Stated::Nothing);
    let mut wholes = Vec::new();
    for id in book.ids().filter(|&id| layout.is_data(id)) {
        let circumstances = chooser.circumstances(id, names.get(&id).copied());
        for (line, axis) in [(circumstances.row, Axis::Across), (circumstances.column, Axis::Down)]
        {
            if chooser.lines[line as usize].claim.as_ref().is_some_and(|it| it.phrase.is_percent) {
                wholes.extend(whole_of_share(book, id, axis));
            }
        }
        let choose =
            || chooser.claim(circumstances).map_or(Stated::Nothing, |it| intern(it, algebra));
        stated[id] = *chosen.entry(circumstances).or_insert_with(choose);
    }
    for whole in wholes {
        let is_headed_ratio = matches!(stated[whole], Stated::Unit(it, Origin::Header(_) | Origin::Words(_)) if algebra.units[it.unit].is_dimensionless());
        if is_headed_ratio {
            stated[whole] = Stated::Nothing;
        }
    }
    for (name, area) in book.names.iter().filter(|it| it.1.is_cell()) {
        if let Some(id) = book
            .at(area.sheet, area.first)
            .filter(|&id| layout.is_data(id) && chooser.reader.names_factor(name))
        {
            stated[id] = Stated::Any;
        }
    }
    for correction in corrections {
        let Some(unit) = &correction.unit else { continue };
        let measure =
            unit.clone().map(|unit| Measure { doubts: Doubts::NONE, ..algebra.measure(unit) });
        let given = measure.map_or(Stated::Any, |it| Stated::Unit(it, Origin::Configuration));
        book.cells_in(correction.area)
            .filter(|&id| layout.roles[id] != Role::Label)
            .for_each(|id| stated[id] = given);
    }
    stated
}

/// The amount that a percentage is divided by, if it stands in the same line. It is the whole that
/// the percentages are of, and not one of them.
fn whole_of_share(book: &Book, share: CellId, axis: Axis) -> Option<CellId> {
    let formula = book.formula(share)?;
    formula.references.iter().enumerate().find_map(|(index, reference)| {
        let area = book.target(share, reference).filter(|it| it.sheet == book[share].sheet)?;
        let whole = book.single(area).filter(|_| area.is_in_line(book[share].spot, axis))?;
        let divides = |it: &Expr| matches!(it, Expr::Binary(Operator::Divide, sides) if matches!(sides[1], Expr::Reference(at) if at == index));
        let is_fraction = matches!(book[whole].value, Value::Number(it) if it.abs() <= LARGEST_FRACTION);
        (!is_fraction && formula.root.any(&divides)).then_some(whole)
    })
}

/// Whether over a quarter of the numbers that a header serves are too large to be fractions.
fn has_large_numbers(book: &Book, layout: &Layout, header: CellId) -> bool {
    let line = Axis::BOTH
        .into_iter()
        .flat_map(|axis| (1..=SAMPLE).filter_map(move |by| beside(book, header, axis, by)));
    let is_served = |it: &CellId| {
        let Heads { row, column, row_unit, column_unit, .. } = layout.heads[*it];
        [row, column, row_unit, column_unit].contains(&Some(header))
            && !book.style(*it).format.contains('%')
    };
    let votes = line.filter(is_served).map(|it| match book[it].value {
        Value::Number(it) if it.abs() > LARGEST_FRACTION => 3,
        Value::Number(it) if it.abs() <= 1.0 && it != 0.0 => -1,
        _ => 0,
    });
    votes.sum::<i32>() > 0
}

fn intern(Claim { phrase, origin, doubts }: Claim, algebra: &mut Algebra) -> Stated {
    let origin = match origin {
        Origin::Header(header) if phrase.is_running => Origin::Words(header),
        other => other,
    };
    let measure = Measure {
        period: algebra.units.key(phrase.period),
        slack: algebra.factor(phrase.slack.unwrap_or(1.0)),
        doubts: doubts
            | Doubts::HINTED
            | Doubts::OPEN.when(phrase.is_open)
            | Doubts::PER_THING.when(phrase.is_open && phrase.has_divisor)
            | Doubts::VAGUE.when(phrase.is_vague),
        ..algebra.measure(phrase.unit)
    };
    Stated::Unit(measure, origin)
}

impl Chooser<'_, '_> {
    fn circumstances(&mut self, id: CellId, name: Option<u32>) -> Circumstances {
        let (cell, heads) = (&self.book[id], &self.layout.heads[id]);
        let Heads { row, column, row_unit, column_unit, corner, is_detached, is_across_gap } =
            *heads;
        let exceeds = |limit| matches!(cell.value, Value::Number(number) if number.abs() > limit);
        // A line of ratios has a formula of its own. An item is typed, or filled like the one above.
        let is_filled = || {
            beside(self.book, id, Axis::Down, -1)
                .is_some_and(|it| self.book[it].formula == cell.formula)
        };
        let is_item =
            self.layout.says(row, Classes::OTHER_UNIT) && (cell.formula.is_none() || is_filled());
        Circumstances {
            is_item,
            row: self.line(row, row_unit),
            column: self.line(column, column_unit),
            corner,
            name,
            format: cell.style,
            is_detached: is_detached && !self.layout.says(row, Classes::TOTAL),
            is_across_gap,
            is_before_unit: row_unit.is_some_and(|it| it.0 == id.0 + 1),
            is_large_input: exceeds(LARGEST_FRACTION) && cell.formula.is_none(),
            is_over_hundred: exceeds(100.0),
            is_fraction: exceeds(0.0) && !exceeds(1.0),
        }
    }

    fn line(&mut self, header: Option<CellId>, unit: Option<CellId>) -> u32 {
        if let Some(&number) = self.line_numbers.get(&[header, unit]) {
            return number;
        }
        let classes = header.map(|it| self.layout.label(it).classes).unwrap_or_default();
        let is_bare =
            header.and_then(|it| self.reader.clarity(self.book.text(it)?)) == Some(Clarity::Clear);
        let claim = self.line_claim(header, unit);
        let is_named = claim.as_ref().zip(header).is_some_and(|(claim, header)| {
            claim.doubts == Doubts::NONE
                && (claim.phrase.is_percent
                    || names_quantity(&self.layout.label(header).caption, &claim.phrase.unit))
        });
        let says_per = |it: CellId| {
            let caption = &self.layout.label(it).caption;
            !caption.contains("except") && words(caption).any(|it| matches!(it, "per" | "eps"))
        };
        let is_per = self.layout.lineage(header).take(2).any(says_per);
        let has_large = claim.as_ref().is_some_and(|it| it.phrase.is_percent)
            && unit.or(header).is_some_and(|it| has_large_numbers(self.book, self.layout, it));
        let is_wordy = classes.has(Classes::OTHER_UNIT)
            && header.is_some_and(|it| words(&self.layout.label(it).caption).count() > 4);
        let is_rate = [header, unit].iter().any(|&it| self.layout.says(it, Classes::RATE));
        let line = Line {
            is_rate,
            claim,
            classes,
            has_unit_cell: unit.is_some(),
            is_bare,
            is_named,
            is_wordy,
            is_per,
            has_large,
        };
        let kind = (classes, [line.has_unit_cell, is_wordy, is_per]);
        let is_alike = |it: &&(_, u32)| line.claim.is_none() && it.0 == kind;
        let number = self.silent_lines.iter().find(is_alike).map(|it| it.1).unwrap_or_else(|| {
            let number = self.lines.len() as u32;
            self.silent_lines.extend(line.claim.is_none().then_some((kind, number)));
            self.lines.push(line);
            number
        });
        self.line_numbers.insert([header, unit], number);
        number
    }

    fn header_claim(&mut self, header: CellId, doubts: Doubts) -> Option<Claim> {
        let text = self.book.text(header).filter(|_| !self.reader.is_code(header))?;
        let phrase = self.reader.header(text)?;
        // "Cash EUR" and a title of "(in JPY)" say which money it is, and may leave its scale unsaid.
        let is_loose = is_bare_money(&phrase) && (phrase.is_running || doubts != Doubts::NONE);
        let doubts = doubts | Doubts::UNSCALED.when(is_loose);
        Some(Claim { phrase, origin: Origin::Header(header), doubts })
    }

    /// Whether a cell stands in a column that is headed "Currency", which says nothing of scale.
    fn is_currency_cell(&self, id: CellId) -> bool {
        let column = self.book.column(self.book[id].sheet, self.book[id].spot.column);
        let mut captions =
            column.iter().take(HEADING_REACH).map(|it| &self.layout.label(it.1).caption);
        captions.any(|it| words(it).any(|it| matches!(it, "currency" | "ccy")))
    }

    fn line_claim(&mut self, header: Option<CellId>, unit: Option<CellId>) -> Option<Claim> {
        let own = header.and_then(|header| self.header_claim(header, Doubts::NONE));
        if let Some(unit) = unit {
            let caption = header.map_or("", |it| &self.layout.label(it).caption);
            let text = self.book.text(unit)?;
            // A column of units may say "Rate (per year)".
            let is_rate = self.layout.says(Some(unit), Classes::RATE);
            let phrase = self.reader.unit_of_line(text, caption);
            let mut phrase = phrase.or_else(|| self.reader.header(text).filter(|_| is_rate))?;
            phrase.is_open |= self.layout.says(header, Classes::PRICE) && is_money(&phrase.unit);
            if self.layout.says(header, Classes::DIFFERENCE) {
                phrase.unit = phrase.unit.without_zero();
            }
            let doubts =
                Doubts::UNSCALED.when(is_bare_money(&phrase) && self.is_currency_cell(unit));
            let claim = Claim { phrase, origin: Origin::Header(unit), doubts };
            // "million" over "toe" may be one header in two cells.
            let is_split = own.as_ref().is_some_and(|it| it.phrase.is_vague && it.phrase.has_scale)
                && !claim.phrase.has_scale;
            let doubted = Claim { doubts: doubts | Doubts::WEAK.when(is_split), ..claim.clone() };
            return Some(own.and_then(|own| complete(&claim, &own)).unwrap_or(doubted));
        }
        if own.as_ref().is_some_and(|own| !own.phrase.is_vague && !own.phrase.is_running)
            || own.is_none() && self.layout.says(header, Classes::OTHER_UNIT)
        {
            return own;
        }
        let layout = self.layout;
        let outer = layout
            .lineage(header)
            .skip(1)
            .take(2)
            .find_map(|it| self.header_claim(it, Doubts::WEAK))
            .filter(|it| {
                reaches(it, header.map(|it| layout.label(it).classes).unwrap_or_default())
            });
        let outer =
            outer.filter(|it| !it.phrase.is_vague || !it.phrase.has_divisor).map(|mut claim| {
                let is_merged = |it: CellId| {
                    self.book.sheets[self.book[it].sheet as usize].merged.iter().any(|area| {
                        area.first == self.book[it].spot
                            && area.last.row + 1 == header.map_or(0, |it| self.book[it].spot.row)
                    })
                };
                if matches!(claim.origin, Origin::Header(it) if is_merged(it)) {
                    claim.doubts = Doubts::NONE;
                }
                claim
            });
        match (own, outer) {
            // "Total acres" may stand in a table of millions of acres.
            (Some(own), Some(outer))
                if own.phrase.is_running
                    && outer.phrase.has_scale
                    && own.phrase.unit.dimension() == outer.phrase.unit.dimension() =>
            {
                Some(outer)
            }
            // Accounts in millions give earnings per share in dollars.
            (Some(own), Some(outer)) if own.phrase.is_open && outer.phrase.has_scale => Some(own),
            (Some(own), Some(outer)) => complete(&own, &outer).or(Some(own)),
            (own, outer) => own.or(outer),
        }
    }

    fn claim(&mut self, it: Circumstances) -> Option<Claim> {
        let format = format::read(&self.book.styles[it.format as usize], self.reader);
        if format.as_ref().is_some_and(|format| format.is_percent) {
            return Some(Claim {
                phrase: Phrase::default(),
                origin: Origin::Format,
                doubts: Doubts::NONE,
            });
        }
        let (mut row, mut column) =
            (self.lines[it.row as usize].clone(), self.lines[it.column as usize].clone());
        // A unit straight after a number is that number's, whatever text stands above it.
        if it.is_before_unit
            && !column.has_unit_cell
            && !column.is_named
            && row.claim.is_some()
            && column.claim.as_ref().is_none_or(|it| !it.phrase.is_vague)
        {
            column = Line::default();
        }
        let is_measure = |it: &Claim| is_firm(it) && currency(&it.phrase.unit).is_one();
        if it.is_item && !row.has_unit_cell && column.claim.as_ref().is_some_and(is_measure) {
            row.classes = row.classes.without(Classes::OTHER_UNIT);
        }
        // A row of the table to the left does not speak against a column's own unit. Nor does a
        // row's unit that is none, such as "nos".
        let is_void = it.is_across_gap || row.claim.is_none();
        if is_void && row.has_unit_cell && column.claim.as_ref().is_some_and(is_firm) {
            row = Line::default();
        }
        for (line, is_far) in [(&mut row, it.is_across_gap), (&mut column, it.is_detached)] {
            if let Some(claim) = line.claim.as_mut().filter(|_| is_far) {
                claim.doubts = claim.doubts | Doubts::WEAK;
            }
        }
        let is_silent = |line: &Line| {
            line.claim.is_none() && (line.has_unit_cell || line.classes.has(Classes::OTHER_UNIT))
        };
        // "Notes payable" could be a count, but not with a currency sign.
        let is_amount = format.as_ref().is_some_and(is_bare_money)
            && [&row, &column].iter().all(|it| !it.is_per && !it.classes.has(Classes::PRICE));
        let corner = it.corner.filter(|_| is_amount || !is_silent(&row) && !is_silent(&column));
        let corner = corner.and_then(|corner| self.header_claim(corner, Doubts::WEAK));
        let is_per_share = row.is_per && format.is_some();
        let corner =
            corner.filter(|it| reaches(it, row.classes) && !(is_per_share && it.phrase.has_scale));
        let headed = match (crossing(&row, &column).ok()?, corner) {
            (Some(own), Some(corner)) if !own.phrase.is_percent => complete(&own, &corner)
                .filter(|_| !own.phrase.has_divisor && !own.phrase.is_open)
                .or(Some(own)),
            (own, corner) => own.or(corner),
        };
        let mut claim =
            with_format(headed, format, [&row, &column]).or_else(|| self.name_claim(it.name?))?;
        if claim.phrase.is_percent {
            // A heading of margins, further up, does not make percentages of the amounts below.
            if it.is_over_hundred && claim.doubts.intersects(Doubts::WEAK) {
                return None;
            }
            let is_among_large = row.has_large || column.has_large;
            if it.is_large_input || is_among_large {
                claim.phrase.unit = self.reader.units.try_parse("%")?;
            }
            let to_other = if is_among_large { 0.01 } else { 100.0 };
            claim.phrase.slack = (!it.is_large_input).then_some(to_other);
        }
        // A "Rate (per year)" of 0.05 is in 1/year. One of 52,000 is somebody's pay.
        let is_rate = [&row, &column].iter().any(|it| it.is_rate && it.claim.is_some())
            && ![&row, &column].iter().any(|it| it.classes.has(Classes::MONEY));
        let is_per_period =
            !claim.phrase.period.is_one() && claim.phrase.unit == claim.phrase.period;
        if is_rate && is_per_period && it.is_fraction && !claim.phrase.is_open {
            claim.phrase.is_vague = false;
        }
        // A "Proportion" of 35 is in percent, or is the amount itself.
        let Phrase { unit, is_percent, has_divisor, .. } = &claim.phrase;
        let is_from_words = claim.phrase.is_running && unit.is_one() && !is_percent && !has_divisor;
        if is_from_words && (it.is_large_input || it.is_over_hundred) {
            return None;
        }
        Some(claim).filter(|it| !it.phrase.is_vague || !it.phrase.unit.is_one())
    }

    /// Only a name that ends in its unit counts: `Load_kW`, but not `Unit.GW`.
    fn name_claim(&mut self, index: u32) -> Option<Claim> {
        let name = &self.book.names[index as usize].0;
        let phrase = self
            .reader
            .header(&name.replace('_', " "))
            .filter(|it| name.contains('_') && !it.is_vague)?;
        Some(Claim { phrase, origin: Origin::Name(index), doubts: Doubts::NONE })
    }
}

/// Whether a line's own header sets a whole unit apart.
fn is_firm(claim: &Claim) -> bool {
    !claim.phrase.is_running && !claim.phrase.is_vague && !claim.doubts.intersects(Doubts::WEAK)
}

fn is_bare_money(phrase: &Phrase) -> bool {
    is_money(&phrase.unit) && phrase.unit.scale() == 1.0
}

/// Whether a table's unit holds for a line. Accounts in millions give a share's price in dollars.
fn reaches(claim: &Claim, line: Classes) -> bool {
    let is_price = line.has(Classes::PRICE) && line.has(Classes::MONEY);
    !is_price || !claim.phrase.has_scale || claim.phrase.has_divisor
}

struct Contradiction;

/// What a row and a column say together.
fn crossing(row: &Line, column: &Line) -> Result<Option<Claim>, Contradiction> {
    let alone = |claim: &Claim, own: &Line, other: &Line| {
        let has_money = !currency(&claim.phrase.unit).is_one();
        let is_price = other.classes.has(Classes::PRICE) && has_money;
        let is_quantity = own.has_unit_cell && other.classes.has(Classes::QUANTITY) && !has_money;
        let is_served = is_price || is_quantity || own.is_named && other.is_wordy;
        let is_other = other.has_unit_cell
            || other.classes.has(Classes::OTHER_UNIT) && !is_served
            || other.classes.has(Classes::MONEY)
                && !other.classes.has(Classes::FILLER)
                && !has_money
                && !claim.phrase.is_vague;
        let doubts = claim.doubts | Doubts::OPEN.when(is_price && !claim.phrase.has_divisor);
        (!is_other).then(|| Claim { doubts, ..claim.clone() })
    };
    let is_weak = |claim: &Claim| claim.doubts.intersects(Doubts::WEAK);
    Ok(match (&row.claim, &column.claim) {
        // Units down the side and along the top make a table of conversion factors.
        _ if row.has_unit_cell
            && column.is_bare
            && row.claim.as_ref().map(|it| &it.phrase)
                != column.claim.as_ref().map(|it| &it.phrase) =>
        {
            return Err(Contradiction);
        }
        (None, None) => None,
        (Some(claim), None) => alone(claim, row, column),
        (None, Some(claim)) => alone(claim, column, row),
        (Some(a), Some(b))
            if is_weak(a) != is_weak(b) && !a.phrase.is_vague && !b.phrase.is_vague =>
        {
            Some(if is_weak(a) { b } else { a }.clone())
        }
        (Some(a), Some(b))
            if a.phrase == b.phrase
                || b.phrase.is_percent
                || row.has_unit_cell && !b.phrase.is_vague =>
        {
            Some(b.clone())
        }
        (Some(a), Some(b))
            if a.phrase.is_running && !a.phrase.is_percent && !a.phrase.is_vague && is_firm(b) =>
        {
            Some(b.clone())
        }
        (Some(a), Some(b)) if a.phrase.is_percent && !b.phrase.is_vague => {
            return Err(Contradiction);
        }
        (Some(a), Some(b)) => Some(complete(a, b).or_else(|| complete(b, a)).ok_or(Contradiction)?),
    })
}

/// Joins a unit with the scale or divisor that another header gives it: "$" under "thousands".
fn complete(named: &Claim, vague: &Claim) -> Option<Claim> {
    let (a, b) = (&named.phrase, &vague.phrase);
    if a.is_vague && !b.is_vague {
        return complete(vague, named);
    }
    let is_scaled = |it: &Phrase| it.unit.div(&it.period).is_some_and(|it| it.scale() != 1.0);
    let takes_scale = is_money(&a.unit) && !is_scaled(a);
    let fits = if b.has_divisor {
        !a.has_divisor && (is_money(&a.unit) || b.is_open)
    } else {
        takes_scale
    };
    let phrase = Phrase {
        has_scale: a.has_scale || b.has_scale,
        unit: a.unit.mul(&b.unit)?,
        period: a.period.mul(&b.period)?,
        is_open: b.is_open || a.is_open && !b.has_divisor,
        has_divisor: a.has_divisor || b.has_divisor,
        ..a.clone()
    };
    (b.is_vague && fits && !a.is_percent).then_some(Claim {
        phrase,
        origin: named.origin,
        doubts: named.doubts | vague.doubts,
    })
}

/// A currency sign in a format says which money it is, but not how much of it, nor per what.
fn with_format(headed: Option<Claim>, format: Option<Phrase>, lines: [&Line; 2]) -> Option<Claim> {
    let Some(phrase) = format else { return headed };
    let is_sign = is_bare_money(&phrase);
    let says = |class| lines.iter().any(|line| line.classes.has(class));
    let is_amount = (says(Classes::MONEY) || says(Classes::TOTAL))
        && !says(Classes::PRICE)
        && !says(Classes::OTHER_UNIT);
    let doubts = (Doubts::UNSCALED | Doubts::OPEN.when(!is_amount)).when(is_sign);
    let shown = Claim { phrase, origin: Origin::Format, doubts };
    let Some(headed) = headed else { return Some(shown) };
    let money = currency(&headed.phrase.unit);
    if headed.phrase.is_vague {
        let doubts = Doubts::UNSCALED.when(headed.phrase.has_divisor && is_sign);
        return complete(&Claim { doubts, ..shown.clone() }, &headed).or(Some(shown));
    }
    // `$` is the sign of many dollars, and the one that a careless format shows.
    let is_careless = is_dollar(&money) || headed.phrase.has_scale && !money.is_one();
    let is_dollar = shown.phrase.unit == Unit::base("USD") && is_careless;
    let is_yuan = shown.phrase.unit == Unit::base("JPY") && money == Unit::base("CNY");
    match is_sign {
        true if money == shown.phrase.unit || is_dollar || is_yuan => Some(headed),
        true if money.is_one() && !headed.doubts.intersects(Doubts::WEAK) => None,
        _ => Some(shown),
    }
}
