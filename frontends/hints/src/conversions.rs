//! Conversions that a name or a well-known number states.

use unitlint_units::Unit;

use crate::identifier::{Identifier, Phrase};
use crate::lexicon::{List, Trust, counts_data, is_plain, same_dimension};
use crate::silence::{Question, Text};
use crate::{Conversion, ConversionForm, Form, Hint, Vocabulary};

/// Seconds in the longest unit that always has the same length, a week.
const LONGEST_FIXED_TIME: f64 = 604_800.0;

impl Vocabulary {
    /// The conversion that the name of a constant, macro or function states.
    pub fn conversion(&self, name: &str) -> Option<Conversion> {
        let read = || self.read_conversion(&self.identifier(name)?);
        self.silence.ask(Question::Conversion, Text::new(name), read)
    }

    /// The conversion for which `value` is the well-known factor, such as 25.4 or 1/25.4.
    pub fn factor(&self, value: f64, relative_tolerance: f64) -> Option<Conversion> {
        self.factors.nearest(value, relative_tolerance)
    }

    pub(crate) fn read_conversion(&self, name: &Identifier) -> Option<Conversion> {
        linked(name).or_else(|| {
            let text = self.unfuse(name)?;
            linked(&Identifier::new(&self.lexicon, &text)?)
        })
    }

    /// What `us_to_counts` or `MS2ST` is given, though it converts to something that is no unit.
    pub(crate) fn converted_from(&self, name: &Identifier) -> Option<Hint> {
        let read = |name: &Identifier| {
            let link = name.len().checked_sub(2).filter(|&it| it > 0)?;
            let is_linked = name.lower(link) == "to";
            let is_deed = [List::Waits, List::Deeds].iter().any(|&it| name.word(link + 1).is(it));
            let from = name.phrase_before(link).filter(|_| is_linked && !is_deed)?;
            let is_sure = from.trust == Trust::Suffix
                && !counts_data(&from.unit)
                && !name.follows_number(from.words.start);
            is_sure.then(|| Hint::new(from.unit, name.spelling(from.words), Form::Suffix))
        };
        read(name).or_else(|| read(&Identifier::new(&self.lexicon, &self.unfuse(name)?)?))
    }

    /// The name with `DEG2RAD` or `degtorad` respelled as three words.
    fn unfuse(&self, name: &Identifier) -> Option<String> {
        let is_unit = |word: &str| self.lexicon.word(word).unit.is_some();
        (0..name.len()).find_map(|index| {
            let word = name.lower(index);
            let has_next = index + 1 < name.len() && name.is_glued(index + 1);
            let (left, link, right) = match word.strip_suffix('2').filter(|_| has_next) {
                // Two bare letters are a conversion only as `D2R` or `R2D`: `f2c` and `h2s` are not.
                Some(left)
                    if left.len() == 1
                        && name.lower(index + 1).len() == 1
                        && !matches!(left, "d" | "r") =>
                {
                    return None;
                }
                Some(left) => (left, "to", ""),
                None if word.len() < 6 => return None,
                None => ["to", "per"].into_iter().find_map(|link| {
                    let (left, right) = word.split_once(link)?;
                    (left.len() > 1 && is_unit(left) && is_unit(right))
                        .then_some((left, link, right))
                })?,
            };
            let before = if index > 0 { name.spelling(0..index) } else { "" };
            // The `h` of `hPa2inHg` stays with its unit.
            let is_prefixed = name.is_glued(index) && name.lower(index - 1).len() == 1;
            let left = match is_prefixed {
                true => [before, &name.spelling(index..index + 1)[..left.len()]].concat(),
                false => [before, left].join("_"),
            };
            let after =
                if index + 1 < name.len() { name.spelling(index + 1..name.len()) } else { "" };
            Some([&left, link, right, after].join("_"))
        })
    }
}

/// A conversion whose two units stand around a linking word.
fn linked(name: &Identifier) -> Option<Conversion> {
    let inner = || 1..name.len().saturating_sub(1);
    let find = |links: &[&str]| inner().find(|&index| links.contains(&name.lower(index)));
    let link = find(&["to", "from", "2"]).or_else(|| find(&["per"])).or_else(|| find(&["in"]))?;
    // `CM_2M` ends in an amount.
    if name.lower(link) == "2" && name.is_glued(link + 1) {
        return None;
    }
    let left = name.phrase_before(link)?;
    let right = right_side(name, link)?;
    let is_altered = (0..left.words.start).any(|index| name.word(index).is(List::Vetoes));
    // The `N` of `kNMilesPerMeter` makes another unit of the miles.
    let has_initial = name.is_glued(left.words.start) && {
        let before = name.spelling(left.words.start - 1..left.words.start);
        matches!(before.as_bytes(), [b'A'..=b'Z'])
    };
    if has_initial
        || left.trust.min(right.trust) == Trust::Lookalike
        || is_altered
        || name.follows_number(left.words.start)
    {
        return None;
    }
    let (a, b) = commensurable(name, &left, &right).or_else(|| {
        // `pixels2bytes` converts, but `Hz` to `us` divides and `sec` to `rad` may be arc.
        let is_sure = |side: &Phrase| {
            !side.unit.is_dimensionless()
                && (side.trust == Trust::Suffix
                    || counts_data(&side.unit) && side.trust > Trust::Part)
        };
        let is_reciprocal = left.unit.mul(&right.unit)?.is_dimensionless();
        let is_to = !matches!(name.lower(link), "per" | "in");
        (is_to && is_sure(&left) && is_sure(&right) && !is_reciprocal)
            .then(|| (left.unit.clone(), right.unit.clone()))
    })?;
    let varies = |unit: &Unit| is_plain(unit, "s") && unit.scale() > LONGEST_FIXED_TIME;
    let (from, to, form) = match name.lower(link) {
        _ if a == b || varies(&a) || varies(&b) => return None,
        "per" => (b, a, ConversionForm::Per),
        // A variable `secs_in_day` is a time of day. `SECS_IN_DAY` and `DAY_IN_SECS` are one number.
        "in" if !name.is_upper_case() || !same_dimension(&a, &b) => return None,
        "in" if a.scale() < b.scale() => (b, a, ConversionForm::Per),
        "in" => (a, b, ConversionForm::Per),
        "from" => (b, a, ConversionForm::To),
        _ => (a, b, ConversionForm::To),
    };
    Some(Conversion { from, to, form })
}

/// The unit after the link. Only an article may precede it, and only a word such as `f` follow it.
fn right_side(name: &Identifier, link: usize) -> Option<Phrase> {
    let is_filler = |index: usize| {
        let word = name.lower(index).trim_end_matches(|c: char| c.is_ascii_digit());
        matches!(
            word,
            "f" | "d" | "l" | "u" | "ul" | "ull" | "factor" | "float" | "ceil" | "floor" | "near"
        )
    };
    let start = link
        + 1
        + usize::from(link + 2 < name.len() && matches!(name.lower(link + 1), "a" | "an" | "one"));
    let mut ends =
        (start + 1..=name.len()).rev().take_while(|&end| end == name.len() || is_filler(end));
    ends.find_map(|end| name.phrase_within(start..end).filter(|phrase| phrase.words.start == start))
}

/// The readings of both sides that measure the same thing, or time and ticks.
fn commensurable(name: &Identifier, left: &Phrase, right: &Phrase) -> Option<(Unit, Unit)> {
    let readings = |side: &Phrase| {
        let second =
            name.word(side.words.start).second_reading.clone().filter(|_| side.words.len() == 1);
        [Some(side.unit.clone()), second].into_iter().flatten()
    };
    let is_time = |unit: &Unit| is_plain(unit, "s") || is_plain(unit, "tick");
    let mut pairs = readings(left).flat_map(|a| readings(right).map(move |b| (a.clone(), b)));
    pairs.find(|(a, b)| same_dimension(a, b) || (is_time(a) && is_time(b)))
}
