//! The faults that can be planted in a formula. They are chosen by its text alone.

use std::ops::Range;

use calamine::expand_shared_formula;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// One reference to a single cell moves by one row or column.
    ShiftedReference,
    /// The range of a SUM loses its first or last row or column.
    ShortRange,
    /// A multiplication or division by a conversion factor goes.
    DroppedConversion,
}

impl Fault {
    pub const ALL: [Fault; 3] =
        [Fault::DroppedConversion, Fault::ShortRange, Fault::ShiftedReference];

    /// A range that loses only cells with no number in them has no fault, so that is not planted.
    pub fn apply(
        self,
        formula: &str,
        random: &mut fastrand::Rng,
        has_number: &dyn Fn((u32, u32)) -> bool,
    ) -> Option<String> {
        let (place, text) = match self {
            Fault::ShiftedReference => {
                let is_single = |it: &Range<usize>| {
                    !formula[..it.start].ends_with(':') && !formula[it.end..].starts_with(':')
                };
                let place = random
                    .choice(cells(formula).into_iter().filter(is_single).collect::<Vec<_>>())?;
                let step = random.choice([(1, 0), (-1, 0), (0, 1), (0, -1)])?;
                (place.clone(), moved(&formula[place], step)?)
            }
            Fault::ShortRange => shortened(formula, random, has_number)?,
            Fault::DroppedConversion => (random.choice(conversions(formula))?, String::new()),
        };
        Some([&formula[..place.start], &text, &formula[place.end..]].concat())
    }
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

fn shortened(
    formula: &str,
    random: &mut fastrand::Rng,
    has_number: &dyn Fn((u32, u32)) -> bool,
) -> Option<(Range<usize>, String)> {
    let cells = cells(formula);
    let is_summed = |pair: &&[Range<usize>]| {
        &formula[pair[0].end..pair[1].start] == ":" && formula[..pair[0].start].ends_with("SUM(")
    };
    let pair = random.choice(cells.windows(2).filter(is_summed).collect::<Vec<_>>())?;
    let (first, last) = (parts(&formula[pair[0].clone()])?, parts(&formula[pair[1].clone()])?);
    let (place, sign) = if random.bool() { (pair[0].clone(), 1) } else { (pair[1].clone(), -1) };
    let (letters, digits) = parts(&formula[place.clone()])?;
    let column =
        letters.bytes().fold(0, |number, letter| number * 26 + u32::from(letter - b'A') + 1);
    let is_lost =
        first != last && has_number((digits.parse::<u32>().ok()?.checked_sub(1)?, column - 1));
    let step = if first.1 != last.1 { (sign, 0) } else { (0, sign) };
    Some((place.clone(), moved(&formula[place], step).filter(|_| is_lost)?))
}

fn conversions(formula: &str) -> Vec<Range<usize>> {
    let is_factor = |it: &Range<usize>| {
        CONVERSIONS.contains(&&formula[it.clone()])
            && formula[..it.start].ends_with(['*', '/'])
            && !formula[it.end..].starts_with('%')
    };
    // A formula of numbers alone is a typed value, and has no unit to convert.
    let places = words(formula).into_iter().filter(|_| !cells(formula).is_empty());
    places.filter(is_factor).map(|it| it.start - 1..it.end).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcomes(fault: Fault, formula: &str) -> Vec<String> {
        let mut random = fastrand::Rng::with_seed(1);
        let mut all: Vec<_> =
            (0..100).filter_map(|_| fault.apply(formula, &mut random, &|_| true)).collect();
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
    }
}
