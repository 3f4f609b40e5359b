//! What a workbook's other texts show of how it writes units.

use rustc_hash::FxHashSet;

use super::lexicon::Spelling;
use super::tokens::is_han;
use crate::address::Axis;
use crate::book::{Book, CellId};

/// No unit that shows a habit is longer.
const LONGEST_UNIT: usize = 12;

pub struct Habits {
    /// A lone `K` is a kelvin, and no thousand.
    pub has_kelvins: bool,
    /// A lone `F` is a farad, and no temperature.
    pub has_farads: bool,
    /// Some header has a unit in round brackets, and none a footnote's letter.
    pub brackets_units: bool,
    /// Some header is in the style "Length, mm".
    pub commas_units: bool,
    /// `¥` is the yuan, and no yen.
    pub is_chinese: bool,
    pub is_cyrillic: bool,
    /// Capitals that could be units, but stand among codes: `HR` between `FR` and `HU`.
    pub codes: FxHashSet<CellId>,
}

impl Habits {
    pub fn of(book: &Book) -> Habits {
        let texts = Vec::from_iter(book.ids().filter_map(|id| book.text(id)).map(str::trim));
        let mentions =
            |signs: &[&str]| texts.iter().any(|text| signs.iter().any(|it| text.contains(it)));
        let bracketed = texts.iter().filter_map(|it| it.strip_suffix(')')?.rsplit_once('('));
        let bracketed = Vec::from_iter(bracketed.map(|it| it.1));
        let after_commas = texts.iter().filter_map(|it| it.rsplit_once(','));
        let letters = || texts.iter().filter(|it| !it.is_ascii()).flat_map(|it| it.chars());
        let is_kana = |it: char| ('\u{3040}'..='\u{30ff}').contains(&it);
        Habits {
            has_kelvins: texts.contains(&"K")
                && mentions(&["°", "emperatur", "emp ", "elvin", "degC", "degF", "TEMP"]),
            has_farads: texts.contains(&"F")
                && mentions(&["uF", "µF", "nF", "pF", "apacitor", "apacitance"]),
            brackets_units: bracketed.iter().any(|it| is_unit(it))
                && !bracketed.iter().any(|it| ["a", "b", "B"].contains(it)),
            commas_units: after_commas
                .filter(|it| it.0.contains(char::is_alphabetic))
                .any(|it| it.1.contains(char::is_lowercase) && is_unit(it.1.trim())),
            is_chinese: letters().any(is_han) && !letters().any(is_kana),
            is_cyrillic: letters().any(|it| ('а'..='я').contains(&it)),
            codes: codes(book),
        }
    }
}

fn is_unit(text: &str) -> bool {
    let is_spelt = |it| Spelling::find(it).is_some();
    text.len() <= LONGEST_UNIT
        && match text.split_once('/') {
            Some((top, bottom)) => is_spelt(top) && is_spelt(bottom),
            None => {
                Spelling::find(text).is_some_and(|it| it.is_clear() || matches!(text, "m" | "м"))
            }
        }
}

/// The text of a cell that holds two or three capitals.
fn capitals(book: &Book, id: CellId) -> Option<&str> {
    let text = book.text(id)?.trim();
    ((2..=3).contains(&text.len()) && text.bytes().all(|it| it.is_ascii_uppercase()))
        .then_some(text)
}

/// The cells that spell a unit, in a row or a column of codes of their length.
fn codes(book: &Book) -> FxHashSet<CellId> {
    let mut cells = Vec::from_iter(book.ids().filter_map(|id| Some((id, capitals(book, id)?))));
    let mut codes = FxHashSet::default();
    for axis in Axis::BOTH {
        let line = |id: CellId| (book[id].sheet, book[id].spot.along(axis.other()));
        let place = |id: CellId| book[id].spot.along(axis);
        cells.sort_unstable_by_key(|it| (line(it.0), it.1.len(), place(it.0)));
        let runs = cells.chunk_by(|a, b| {
            (line(a.0), a.1.len()) == (line(b.0), b.1.len()) && place(b.0) - place(a.0) <= 2
        });
        for run in runs.filter(|it| it.len() > 2) {
            let texts = FxHashSet::from_iter(run.iter().map(|it| it.1));
            let others = texts.iter().filter(|it| Spelling::find(it).is_none()).count();
            // `GJ` is spelt as a unit is, so it takes more than `HR` does. Headers are often
            // initials, and a list of currencies has many that are not known here.
            let is_list = axis == Axis::Down && others >= 3 && 3 * others >= 2 * texts.len();
            let is_code = |text: &str| {
                Spelling::find(text).is_some_and(|it| match it.is_recased(text) {
                    true => others >= 2,
                    false => is_list && text.len() == 2,
                })
            };
            codes.extend(run.iter().filter(|it| is_code(it.1)).map(|it| it.0));
        }
    }
    codes
}
