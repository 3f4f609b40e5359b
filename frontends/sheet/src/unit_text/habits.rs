//! What a workbook's other texts show of how it writes units.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::lexicon::Spelling;
use super::tokens::is_han;
use crate::address::Axis;
use crate::book::{Book, CellId, beside};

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
    /// Capitals that could be units, but stand among codes here: `HR` between `FR` and `HU`.
    pub codes: FxHashSet<SmolStr>,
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
            codes: book.ids().filter_map(|id| code(book, id)).map(SmolStr::new).collect(),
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

/// The text of a cell that is a unit only in another letter case, beside a code of its own length.
fn code(book: &Book, id: CellId) -> Option<&str> {
    let capitals = |id: CellId| {
        let text = book.text(id)?.trim();
        ((2..=3).contains(&text.len()) && text.bytes().all(|it| it.is_ascii_uppercase()))
            .then_some(text)
    };
    let own = capitals(id)
        .filter(|it| Spelling::find(it).is_some_and(|spelling| spelling.is_recased(it)))?;
    let is_code = |it: CellId| {
        capitals(it).is_some_and(|it| it.len() == own.len() && Spelling::find(it).is_none())
    };
    let is_among_codes = |axis| {
        [-2, -1, 1, 2]
            .into_iter()
            .filter_map(|by| beside(book, id, axis, by))
            .filter(|&it| is_code(it))
            .count()
            >= 2
    };
    Axis::BOTH.into_iter().any(is_among_codes).then_some(own)
}
