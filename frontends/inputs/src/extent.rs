//! Decides where the unit after an `@` ends and the prose begins.
//!
//! Many English words are units too (`in`, `as`, `second`, `point`), so the longest text that
//! parses is often wrong. The unit grows word by word, and only while the next word is clearly
//! a part of it.

use std::ops::Range;

use unitlint_units::{Unit, UnitTable};

const MOST_WORDS: usize = 32;
/// As in `per square metre`.
const MOST_WORDS_IN_A_STEP: usize = 4;
const OPERATORS: [char; 6] = ['/', '*', '·', '⋅', '×', '^'];
const SI_PREFIXES: &str = "y z a f p n µ μ u m c d da h k M G T P E Z Y";
const SI_SYMBOLS: &str =
    "m g s A K mol cd rad sr Hz N Pa J W C V F Ω Ω S Wb T H lm lx Bq Gy Sv kat";
/// Units that are almost always English when a sentence goes on after them.
const SMALL_WORDS: [&str; 5] = ["in", "as", "am", "us", "dam"];
/// No sentence has one of these just after `in` or `as`, but `lbf in of torque` does.
const PREPOSITIONS: [&str; 9] = ["of", "at", "in", "on", "for", "per", "from", "to", "by"];

/// Offsets count from just after the `@`.
pub struct Extent {
    /// The end of the unit, or of the text that fails to be one.
    pub end: usize,
    /// Words that were taken for prose, but may belong to the unit.
    pub doubt: Option<Range<usize>>,
}

enum Step {
    Unit,
    Prose,
    Doubtful,
}

pub fn measure(text: &str, table: &UnitTable) -> Extent {
    let words = words(text);
    let parse = |count: usize| table.try_parse(&text[..words[count - 1].end]);
    let (mut taken, mut unit) = (0, None);
    while let Some(next) = words.get(taken) {
        let end = taken.checked_sub(1).map_or(0, |last| words[last].end);
        let counts = taken + 1..=words.len().min(taken + MOST_WORDS_IN_A_STEP);
        let Some((count, longer)) = counts.into_iter().find_map(|it| Some((it, parse(it)?))) else {
            let last = if text[next.clone()].ends_with(OPERATORS) { taken + 1 } else { taken };
            let is_mistyped = taken == 0 || looks_like_factor(&text[next.clone()]);
            let end = if is_mistyped { words.get(last).unwrap_or(next).end } else { end };
            return Extent { end, doubt: None };
        };
        let added = next.start..words[count - 1].end;
        if let Some(shorter) = &unit {
            let addition = Addition {
                before: &text[..end],
                words: &text[added.clone()],
                following: words.get(count).map(|word| &text[word.clone()]),
            };
            match addition.judge(shorter, &longer, table) {
                Step::Unit => {}
                Step::Prose => return Extent { end, doubt: None },
                Step::Doubtful => return Extent { end, doubt: Some(added) },
            }
        }
        (taken, unit) = (count, Some(longer));
    }
    Extent { end: words.last().map_or(0, |word| word.end), doubt: None }
}

/// More words that would still parse as a unit.
struct Addition<'a> {
    before: &'a str,
    words: &'a str,
    following: Option<&'a str>,
}

impl Addition<'_> {
    fn judge(&self, shorter: &Unit, longer: &Unit, table: &UnitTable) -> Step {
        let Addition { before, words, following } = *self;
        let unit_if = |is_sure| if is_sure { Step::Unit } else { Step::Doubtful };
        if words.starts_with(|first: char| first.is_ascii_digit() || "-.".contains(first)) {
            return Step::Prose;
        }
        if words.starts_with('(') {
            // `(kg K)^-1` is a factor, and `(m/s)` a remark.
            return if words.ends_with(')') { Step::Prose } else { Step::Unit };
        }
        if let Some(divisor) = words.strip_prefix("per ") {
            // `per hour` and `per kg` divide, but `per point` and `per turn` seldom do.
            return unit_if(table.try_parse(divisor).is_none_or(|it| is_metric_or_time(&it)));
        }
        if is_formula(words) || is_one_name(shorter, table.try_parse(words), longer) {
            return Step::Unit;
        }
        // A word such as `count` changes nothing, and `mass` is no plural of `mas`.
        let is_false_plural =
            words.ends_with("ss") && table.try_parse(&words[..words.len() - 1]).is_some();
        if is_false_plural || (shorter.factors() == longer.factors() && !is_si_symbol(words)) {
            return Step::Prose;
        }
        if SMALL_WORDS.contains(&words) && before.parse::<f64>().is_err() {
            let goes_on =
                following.is_some_and(|it| !PREPOSITIONS.contains(&it) && !is_formula(it));
            return if goes_on { Step::Prose } else { Step::Doubtful };
        }
        // A lone capital may be an article, a variable or a point of the compass.
        let is_capital = words.len() == 1 && words.starts_with(char::is_uppercase);
        let in_sentence = following.is_some_and(|it| !is_formula(it) && !is_si_symbol(it));
        let is_bearing = shorter.is_dimensionless() && ["N", "S", "W"].contains(&words);
        let is_suspect = is_capital && !is_formula(before) && (in_sentence || is_bearing);
        let is_symbol = is_si_symbol(words) || words == "h";
        unit_if(before.parse::<f64>().is_ok() || (is_symbol && !is_suspect))
    }
}

/// The words up to the end of the clause. Brackets keep what is in them together.
fn words(text: &str) -> Vec<Range<usize>> {
    let (mut words, mut start, mut depth) = (Vec::new(), 0, 0);
    let ends_word =
        |at: usize| text[at + 1..].chars().next().is_none_or(|it| !it.is_alphanumeric());
    for (at, letter) in text.char_indices().chain([(text.len(), '@')]) {
        let ends_clause = match letter {
            '(' | '{' => {
                depth += 1;
                false
            }
            ')' | '}' => {
                depth -= 1;
                depth < 0
            }
            '.' => ends_word(at),
            _ => "@,;:!?[]\"—–".contains(letter),
        };
        if ends_clause || (letter.is_whitespace() && depth == 0) {
            words.extend((start < at).then_some(start..at));
            start = at + letter.len_utf8();
        }
        if ends_clause || words.len() == MOST_WORDS {
            break;
        }
    }
    words
}

/// Whether the added words changed the meaning of those before, as in `deg C` or `s squared`.
fn is_one_name(shorter: &Unit, added: Option<Unit>, longer: &Unit) -> bool {
    added.is_none_or(|added| {
        let combined = [shorter.mul(&added), shorter.div(&added)];
        !combined.iter().flatten().any(|it| it.factors() == longer.factors())
    })
}

fn is_metric_or_time(unit: &Unit) -> bool {
    let decades = unit.scale().log10();
    unit.dimension().factors() == Unit::base("s").factors()
        || (decades - decades.round()).abs() < 1e-9
}

fn is_formula(words: &str) -> bool {
    words.contains(OPERATORS)
        || (words.starts_with(char::is_alphabetic) && words.contains(char::is_numeric))
}

/// Whether a word that does not parse was still meant as a factor, unlike `CO2` or `and/or`.
fn looks_like_factor(word: &str) -> bool {
    let symbol = word.split(|it: char| OPERATORS.contains(&it)).next().unwrap_or_default();
    !word.starts_with('(')
        && (word.contains(['^', '⁻'])
            || word.starts_with('/')
            || word == "*"
            || (symbol != word && is_si_symbol(symbol)))
}

pub fn is_si_symbol(word: &str) -> bool {
    let mut prefixes = SI_SYMBOLS.split(' ').filter_map(|symbol| word.strip_suffix(symbol));
    prefixes.any(|prefix| prefix.is_empty() || SI_PREFIXES.split(' ').any(|it| it == prefix))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `|` marks the end of the unit, and `?` the end of the words that are in doubt.
    const CASES: &str = "
        kg| mass of the sample
        m| in total
        s| cycle time
        K| as measured
        W m^-2 K^-1| at the face
        W m-2 K-1|).
        J kg⁻¹ K⁻¹| when dry
        W/(m K)|, roughly
        W/m K| at the face
        N m| of torque
        N * m| of torque
        m / s| at most
        kW h|
        V A|
        m K|
        kg m s^-2|
        deg C| at most
        J/deg C| or so
        degrees Celsius|
        nautical miles| from port
        km per hour|
        kg per square metre| of roof
        m per second squared|
        s| per lap
        s| 2 or 3 times
        m| - depth
        m| (approx)
        kn| (nmi/h)
        J (kg K)^-1| when dry
        m|. A second sentence
        kg| CO2 and/or H2O
        0.01 V| steps
        1e-7 deg|
        1| for a plain number
        1/s|
        (lbf in)| of torque
        mm|, second layer
        mm| second? layer
        s| min?
        lbf| in?
        lbf| in? of torque
        ms| per point?
        m| A? rough guess
        deg| N?
        W Kk^-1| mistyped
        kg m/sek| mistyped
        m / sek| mistyped
        furlongz| mistyped";

    #[test]
    fn a_unit_ends_where_the_prose_begins() {
        let table = UnitTable::builtin();
        let mark = |case: &str| {
            let mut text = case.replace(['|', '?'], "");
            let Extent { end, doubt } = measure(&text, &table);
            doubt.inspect(|doubt| text.insert(doubt.end, '?'));
            text.insert(end, '|');
            text
        };
        let cases = CASES.lines().skip(1).map(str::trim);
        let wrong: Vec<_> = cases.filter(|case| mark(case) != *case).map(mark).collect();
        assert!(wrong.is_empty(), "{wrong:#?}");
    }
}
