//! The faults that can be planted in a formula. They are chosen without unitlint.

use std::ops::Range;

use calamine::expand_shared_formula;
use fastrand::Rng;

use crate::cells::{Cell, Cells, Position};
use crate::rewrite::Contents;

const CONVERSIONS: [&str; 22] = [
    "10^3",
    "10^6",
    "10^9",
    "10^12",
    "10^15",
    "1000",
    "1000000",
    "1000000000",
    "100",
    "12",
    "24",
    "52",
    "60",
    "365",
    "3600",
    "8760",
    "2000",
    "3.6",
    "2204.62",
    "3412",
    "3.785",
    "1.609",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// One reference to a single cell moves by one row or column.
    ShiftedReference,
    /// The range of a SUM loses its first or last row or column.
    ShortRange,
    /// A multiplication or division by a conversion factor goes.
    DroppedConversion,
    /// A formula gives way to a number that is 5% to 30% off its result.
    TypedOver,
    /// A row of sums that is headed "total" is typed in, and one of them is 1% to 10% off.
    UnfootedTotal,
    /// A number is added to a SUM.
    Plug,
    /// `+` and `-` change places, or `*` and `/`.
    WrongOperator,
    /// A number from a cell nearby is added.
    ExtraTerm,
    /// A SUM or an AVERAGE loses its last line, and so do all those that were filled from it.
    ShortEverywhere,
    /// A typed number in the range of a SUM becomes text.
    NumberAsText,
    /// A reference becomes `#REF!`.
    BrokenReference,
}

/// The first is the one that is wrong.
pub type Changes<'a> = Vec<(&'a Cell, Contents)>;

impl Fault {
    /// Those that few formulas can take come first.
    pub const ALL: [Fault; 11] = [
        Fault::DroppedConversion,
        Fault::UnfootedTotal,
        Fault::ShortEverywhere,
        Fault::ShortRange,
        Fault::NumberAsText,
        Fault::Plug,
        Fault::ShiftedReference,
        Fault::WrongOperator,
        Fault::ExtraTerm,
        Fault::TypedOver,
        Fault::BrokenReference,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Fault::ShiftedReference => "A reference shifted by one cell",
            Fault::ShortRange => "A `SUM` that is one cell short",
            Fault::DroppedConversion => "A conversion factor dropped",
            Fault::TypedOver => "A number typed over a formula",
            Fault::UnfootedTotal => "A typed total that does not foot",
            Fault::Plug => "A plug added to a `SUM`",
            Fault::WrongOperator => "A wrong operator",
            Fault::ExtraTerm => "An extra term",
            Fault::ShortEverywhere => "A range that is short in every column",
            Fault::NumberAsText => "A number stored as text in a `SUM`",
            Fault::BrokenReference => "A deleted reference",
        }
    }

    /// A range that loses only cells with no number in them has no fault, so that is not planted.
    pub fn apply<'a>(
        self,
        cell: &'a Cell,
        all: &'a Cells,
        random: &mut Rng,
    ) -> Option<Changes<'a>> {
        let (formula, value) = (cell.formula.as_deref()?, cell.number?);
        // A formula of numbers alone is a typed value.
        cells(formula).first()?;
        let counts = |position| all.at(cell, position).is_some_and(Cell::counts);
        let mut off = |least: f64, most: f64| {
            let share =
                (least + (most - least) * random.f64()) * if random.bool() { 1.0 } else { -1.0 };
            format!("{:.3e}", value * share).parse::<f64>().unwrap_or(value)
        };
        let text = match self {
            Fault::TypedOver => {
                let typed = format!("{:.3e}", value + off(0.05, 0.3)).parse().ok()?;
                return Some(vec![(cell, Contents::Number(typed))]);
            }
            Fault::UnfootedTotal => return typed_totals(cell, all, value + off(0.01, 0.1)),
            Fault::ShortEverywhere => return shortened_everywhere(cell, all),
            Fault::NumberAsText => {
                let [first, last] = whole_range(formula, "SUM(")?.map(|it| position(&formula[it]));
                let (first, last) = (first?, last?);
                let (rows, columns) =
                    (first.0..=last.0.max(first.0), first.1..=last.1.max(first.1));
                let part = all.at(cell, (random.u32(rows), random.u32(columns)));
                let part = part.filter(|it| it.formula.is_none() && it.counts())?;
                return Some(vec![(
                    part,
                    Contents::Text(format!("{:.4}", part.number?).parse::<f64>().ok()?.to_string()),
                )]);
            }
            Fault::Plug => {
                format!("{}{:+}", whole_range(formula, "SUM(").map(|_| formula)?, off(0.01, 0.1))
            }
            Fault::ExtraTerm => {
                let near = all.beside(cell, (random.i32(-3..=0), random.i32(-3..=0)));
                let near = near.filter(|it| it.counts() && it.position != cell.position)?;
                format!("{formula}+{}", near.name())
            }
            _ => self.edit(formula, random, &counts)?,
        };
        Some(vec![(cell, Contents::Formula(text))])
    }

    fn edit(
        self,
        formula: &str,
        random: &mut Rng,
        counts: &dyn Fn(Position) -> bool,
    ) -> Option<String> {
        let (place, text) = match self {
            Fault::ShiftedReference => {
                let place = random.choice(single_cells(formula))?;
                let step = random.choice([(1, 0), (-1, 0), (0, 1), (0, -1)])?;
                (place.clone(), moved(&formula[place], step)?)
            }
            Fault::BrokenReference => (random.choice(single_cells(formula))?, "#REF!".into()),
            Fault::WrongOperator => {
                let ends = words(formula).into_iter().map(|it| it.end);
                let at = random.choice(Vec::from_iter(ends.filter(|&at| {
                    formula[at..].starts_with(['+', '-', '*', '/']) && !formula[..at].ends_with('E')
                })))?;
                let other = "-+/*".as_bytes()["+-*/".find(&formula[at..=at])?];
                (at..at + 1, char::from(other).into())
            }
            Fault::ShortRange => {
                let range = random.choice(ranges(formula, "SUM("))?;
                shortened(formula, range, random.bool(), counts)?
            }
            _ => (random.choice(conversions(formula))?, String::new()),
        };
        Some(spliced(formula, place, &text))
    }
}

fn spliced(formula: &str, place: Range<usize>, text: &str) -> String {
    [&formula[..place.start], text, &formula[place.end..]].concat()
}

fn typed_totals<'a>(cell: &'a Cell, all: &'a Cells, wrong: f64) -> Option<Changes<'a>> {
    let formula = cell.formula.as_deref()?;
    let [first, last] = whole_range(formula, "SUM(")?.map(|it| position(&formula[it]));
    let (row, column) = cell.position;
    let label = (0..column).rev().find_map(|left| all.at(cell, (row, left))?.text.as_ref())?;
    let is_total = label.to_lowercase().contains("total") && [first?.1, last?.1] == [column; 2];
    let others = all.filled(cell, (0, 1)).into_iter().skip(1);
    let others = others.filter_map(|it| Some((it, Contents::Number(it.number?))));
    is_total.then(|| [(cell, Contents::Number(wrong))].into_iter().chain(others).collect())
}

fn shortened_everywhere<'a>(cell: &'a Cell, all: &'a Cells) -> Option<Changes<'a>> {
    let formula = cell.formula.as_deref()?;
    let range = whole_range(formula, "SUM(").or_else(|| whole_range(formula, "AVERAGE("))?;
    let is_down = parts(&formula[range[0].clone()])?.1 != parts(&formula[range[1].clone()])?.1;
    let counts = |position| all.at(cell, position).is_some_and(Cell::counts);
    let (place, text) = shortened(formula, range, false, &counts)?;
    let short = spliced(formula, place, &text);
    let change = |it: &'a Cell| {
        Some((
            it,
            Contents::Formula(expand_shared_formula(&short, cell.position, it.position).ok()?),
        ))
    };
    all.filled(cell, if is_down { (0, 1) } else { (1, 0) }).into_iter().map(change).collect()
}

/// The names, numbers and cells of a formula, outside quotes and square brackets.
fn words(formula: &str) -> Vec<Range<usize>> {
    let (mut words, mut start, mut closer) = (Vec::new(), 0, None);
    for (at, letter) in formula.char_indices().chain([(formula.len(), ' ')]) {
        if closer.is_none() && (letter.is_alphanumeric() || "$_.^".contains(letter)) {
            continue;
        }
        words.extend(
            (closer.is_none() && start < at && !"(![".contains(letter)).then_some(start..at),
        );
        closer = match (closer, letter) {
            (Some(end), _) => Some(end).filter(|&end| end != letter),
            (None, '"' | '\'') => Some(letter),
            (None, other) => (other == '[').then_some(']'),
        };
        start = at + letter.len_utf8();
    }
    words
}

/// The letters and the digits of a cell's name.
fn parts(word: &str) -> Option<(&str, &str)> {
    let (letters, digits) = word.split_at(word.find(|it: char| it.is_ascii_digit())?);
    let letters = letters.trim_matches('$');
    let is_cell =
        (1..=3).contains(&letters.len()) && letters.bytes().all(|it| it.is_ascii_uppercase());
    (is_cell && digits.bytes().all(|it| it.is_ascii_digit())).then_some((letters, digits))
}

fn cells(formula: &str) -> Vec<Range<usize>> {
    words(formula).into_iter().filter(|it| parts(&formula[it.clone()]).is_some()).collect()
}

/// Keeps the dollar signs.
fn moved(cell: &str, (down, across): (i32, i32)) -> Option<String> {
    let to = (1u32.checked_add_signed(down)?, 1u32.checked_add_signed(across)?);
    let plain = cell.replace('$', "");
    let moved = expand_shared_formula(&plain, (1, 1), to).ok().filter(|it| *it != plain)?;
    let (letters, digits) = parts(&moved).filter(|it| it.1 != "0")?;
    let sign = |is_fixed| if is_fixed { "$" } else { "" };
    Some([sign(cell.starts_with('$')), letters, sign(cell[1..].contains('$')), digits].concat())
}

fn single_cells(formula: &str) -> Vec<Range<usize>> {
    let is_single = |it: &Range<usize>| {
        !formula[..it.start].ends_with(':') && !formula[it.end..].starts_with(':')
    };
    cells(formula).into_iter().filter(is_single).collect()
}

fn position(cell: &str) -> Option<Position> {
    let (letters, digits) = parts(cell)?;
    let column =
        letters.bytes().fold(0, |number, letter| number * 26 + u32::from(letter - b'A') + 1);
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column - 1))
}

/// The corners of each range that follows the `opening` of a call.
fn ranges(formula: &str, opening: &str) -> Vec<[Range<usize>; 2]> {
    let is_range = |pair: &&[Range<usize>]| {
        &formula[pair[0].end..pair[1].start] == ":" && formula[..pair[0].start].ends_with(opening)
    };
    cells(formula).windows(2).filter(is_range).map(|it| [it[0].clone(), it[1].clone()]).collect()
}

/// The range of a formula that is one call and no more.
fn whole_range(formula: &str, opening: &str) -> Option<[Range<usize>; 2]> {
    let is_whole = |it: &[Range<usize>; 2]| {
        formula[..it[0].start].trim_start_matches('+') == opening && &formula[it[1].end..] == ")"
    };
    ranges(formula, opening).into_iter().find(is_whole)
}

fn shortened(
    formula: &str,
    [first, last]: [Range<usize>; 2],
    at_start: bool,
    counts: &dyn Fn(Position) -> bool,
) -> Option<(Range<usize>, String)> {
    let (from, to) = (position(&formula[first.clone()])?, position(&formula[last.clone()])?);
    let (place, lost, sign) = if at_start { (first, from, 1) } else { (last, to, -1) };
    let step = if from.0 != to.0 { (sign, 0) } else { (0, sign) };
    Some((place.clone(), moved(&formula[place], step).filter(|_| from != to && counts(lost))?))
}

fn conversions(formula: &str) -> Vec<Range<usize>> {
    let is_factor = |it: &Range<usize>| {
        CONVERSIONS.contains(&&formula[it.clone()])
            && formula[..it.start].ends_with(['*', '/'])
            && !formula[it.end..].starts_with('%')
    };
    words(formula).into_iter().filter(is_factor).map(|it| it.start - 1..it.end).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcomes(fault: Fault, formula: &str) -> Vec<String> {
        let mut random = Rng::with_seed(1);
        let mut all: Vec<_> =
            (0..100).filter_map(|_| fault.edit(formula, &mut random, &|_| true)).collect();
        all.sort();
        all.dedup();
        all
    }

    #[test]
    fn each_fault_changes_one_thing() {
        assert_eq!(
            outcomes(Fault::ShiftedReference, "'B2'!B$2&\"C3\""),
            ["'B2'!A$2&\"C3\"", "'B2'!B$1&\"C3\"", "'B2'!B$3&\"C3\"", "'B2'!C$2&\"C3\""]
        );
        assert_eq!(outcomes(Fault::ShortRange, "SUM(B2:B9)"), ["SUM(B2:B8)", "SUM(B3:B9)"]);
        assert_eq!(outcomes(Fault::DroppedConversion, "B2*7/10^6"), ["B2*7"]);
        assert_eq!(outcomes(Fault::WrongOperator, "-B2*1E-3+C2"), ["-B2*1E-3-C2", "-B2/1E-3+C2"]);
        assert_eq!(outcomes(Fault::BrokenReference, "SUM(B2:B9)/C1"), ["SUM(B2:B9)/#REF!"]);
    }
}
