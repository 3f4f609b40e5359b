//! Splits an identifier into words, and finds the unit that a run of them spells.

use std::ops::Range;

use smallvec::SmallVec;
use smol_str::{SmolStr, StrExt};
use unitlint_units::Unit;

use crate::lexicon::{Lexicon, List, Trust, Word, power_word};

const LONGEST_NAME: usize = 160;
const WIDTHS: [&str; 2] = ["32", "64"];

pub(crate) struct Identifier<'a> {
    pub(crate) text: &'a str,
    lexicon: &'a Lexicon,
    /// The words in lower case, each followed by `_`.
    joined: String,
    pieces: SmallVec<[Piece<'a>; 8]>,
}

struct Piece<'a> {
    source: Range<usize>,
    joined_start: usize,
    word: &'a Word,
}

/// A run of words that spells a unit.
#[derive(Clone)]
pub(crate) struct Phrase {
    pub(crate) words: Range<usize>,
    pub(crate) unit: Unit,
    pub(crate) trust: Trust,
}

/// The byte ranges of the words of a snake or camel name. Digits stay with the letters before them.
fn split(text: &str) -> impl Iterator<Item = Range<usize>> {
    let bytes = text.as_bytes();
    let starts_word = |at: usize| {
        let (before, here) = (bytes[at - 1], bytes[at]);
        let lower_follows = bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase);
        (before.is_ascii_digit() && !here.is_ascii_digit())
            || (here.is_ascii_uppercase() && (before.is_ascii_lowercase() || lower_follows))
            // `SPIMHz` is not in hertz.
            || matches!(bytes[at..], [b'K' | b'M' | b'G', b'H', b'z', ..])
    };
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = (end..bytes.len()).find(|&at| bytes[at] != b'_')?;
        end = (start + 1..bytes.len())
            .find(|&at| bytes[at] == b'_' || starts_word(at))
            .unwrap_or(bytes.len());
        Some(start..end)
    })
}

/// Whether a word has swallowed the prefix of the unit after it, as `freqk` has in `freqkHz`.
fn ends_in_prefix(lexicon: &Lexicon, text: &str, word: &Range<usize>, next: &Range<usize>) -> bool {
    let word_of = |text: &str| lexicon.word(&text.to_ascii_lowercase_smolstr());
    let head = (word.end == next.start).then(|| text[word.clone()].strip_suffix(['k', 'm', 'u']));
    head.flatten().is_some_and(|head| {
        (word_of(head).is_stem() || head == "In")
            && !word_of(&text[word.clone()]).is_stem()
            && word_of(&text[word.end - 1..next.end]).unit.is_some()
    })
}

/// The length of the 64 in `usec64`.
fn width_after_unit(lexicon: &Lexicon, word: &str) -> usize {
    let is_unit = |it: &&str| lexicon.word(&it.to_ascii_lowercase_smolstr()).is(List::Standalone);
    let unit = WIDTHS.iter().find_map(|width| word.strip_suffix(width)).filter(is_unit);
    unit.map_or(0, |unit| word.len() - unit.len())
}

impl<'a> Identifier<'a> {
    pub(crate) fn new(lexicon: &'a Lexicon, text: &'a str) -> Option<Self> {
        if text.len() > LONGEST_NAME {
            return None;
        }
        let mut joined = String::with_capacity(text.len() + 8);
        let mut pieces: SmallVec<[Piece; 8]> = SmallVec::new();
        let mut words = split(text).peekable();
        let mut prefix = None;
        while let Some(mut source) = prefix.take().or_else(|| words.next()) {
            if words.peek().is_some_and(|next| ends_in_prefix(lexicon, text, &source, next)) {
                prefix = Some(source.end - 1..source.end);
                source.end -= 1;
            }
            if words.peek().is_none() && prefix.is_none() {
                source.end -= width_after_unit(lexicon, &text[source.clone()]);
            }
            let joined_start = joined.len();
            joined.push_str(&text[source.clone()]);
            joined[joined_start..].make_ascii_lowercase();
            pieces.push(Piece {
                source,
                joined_start,
                word: lexicon.word(&joined[joined_start..]),
            });
            joined.push('_');
        }
        // The 64 of `time_us_64` is the width of the number.
        if let [.., unit, last] = &pieces[..]
            && WIDTHS.contains(&&text[last.source.clone()])
            && unit.word.is(List::Standalone)
        {
            pieces.pop();
        }
        (!pieces.is_empty()).then_some(Self { text, lexicon, joined, pieces })
    }

    pub(crate) fn len(&self) -> usize {
        self.pieces.len()
    }

    pub(crate) fn lower(&self, index: usize) -> &str {
        self.key(index..index + 1)
    }

    pub(crate) fn word(&self, index: usize) -> &'a Word {
        self.pieces[index].word
    }

    /// The word without its digits, so that `time2` is a time.
    pub(crate) fn stem(&self, index: usize) -> &'a Word {
        let lower = self.lower(index);
        match lower.trim_end_matches(|c: char| c.is_ascii_digit()) {
            letters if letters.len() < lower.len() => self.lexicon.word(letters),
            _ => self.word(index),
        }
    }

    pub(crate) fn spelling(&self, words: Range<usize>) -> &'a str {
        &self.text[self.pieces[words.start].source.start..self.pieces[words.end - 1].source.end]
    }

    pub(crate) fn is_upper_case(&self) -> bool {
        !self.text.bytes().any(|byte| byte.is_ascii_lowercase())
    }

    /// Whether no `_` parts this word from the one before.
    pub(crate) fn is_glued(&self, index: usize) -> bool {
        index > 0 && self.pieces[index - 1].source.end == self.pieces[index].source.start
    }

    /// Whether a number stands before this word, as in `RATE_50_HZ` or `task10ms`.
    pub(crate) fn follows_number(&self, index: usize) -> bool {
        let Some(before) = index.checked_sub(1).map(|before| self.lower(before)) else {
            return false;
        };
        if self.ordinal_before(index + 1).is_some() {
            return false;
        }
        let is_digit = |c: char| c.is_ascii_digit();
        before.starts_with(is_digit)
            || self.word(index - 1).is(List::Numbers)
            || (self.is_glued(index) && before.ends_with(is_digit))
    }

    /// Whether this word divides, as in `m_per_s` and `KM_PR_DEG`.
    pub(crate) fn is_per(&self, index: usize) -> bool {
        matches!(self.lower(index), "per" | "pr")
    }

    fn key(&self, words: Range<usize>) -> &str {
        let last = &self.pieces[words.end - 1];
        &self.joined[self.pieces[words.start].joined_start..last.joined_start + last.source.len()]
    }

    /// The longest unit that ends just before word `end`, such as `miles_per_hour` or `CmS`.
    pub(crate) fn phrase_before(&self, end: usize) -> Option<Phrase> {
        self.phrase_within(0..end)
    }

    /// The longest unit at the end of these words.
    pub(crate) fn phrase_within(&self, Range { start, end }: Range<usize>) -> Option<Phrase> {
        let mut phrase = self.term_before(end)?;
        let mut may_divide = phrase.words.len() == 1 && self.word(end - 1).is(List::Denominators);
        while phrase.words.start > start {
            let before = phrase.words.start - 1;
            let is_per = self.is_per(before);
            let Some(above) = self.term_before(if is_per { before } else { before + 1 }) else {
                phrase.trust = if is_per { Trust::Lookalike } else { phrase.trust };
                break;
            };
            // In `m_s_s` and `m_per_s_per_s` every term but the first divides.
            let is_divisor = (may_divide && self.word(before).is(List::Denominators))
                || (above.words.start > 0 && self.is_per(above.words.start - 1));
            let trust = above.trust.min(phrase.trust);
            if !(is_per || (may_divide && (is_divisor || self.word(before).is(List::Numerators)))) {
                if above.trust == Trust::Suffix && !self.word(before).is_stem() {
                    phrase.trust = Trust::Lookalike;
                } else if above.trust == Trust::Doubtful && self.lower(before).ends_with(['2', '3'])
                {
                    // `mol_m2_sec` ends in a divisor.
                    phrase.trust = Trust::Lookalike;
                }
                break;
            }
            let unit = if is_divisor {
                above.unit.mul(&phrase.unit)
            } else {
                above.unit.div(&phrase.unit)
            }?;
            let trust = match trust {
                Trust::Lookalike => trust,
                _ if is_divisor => Trust::Part,
                // `points_per_second` and `c_per_s` count things.
                _ if above.trust == Trust::Part && above.words.len() == 1 => Trust::Part,
                _ if is_per => Trust::Suffix,
                _ => above.trust,
            };
            phrase = Phrase { words: above.words.start..end, unit, trust };
            may_divide &= is_divisor;
        }
        Some(phrase)
    }

    /// One unit with the words that scale it, such as `DeciDegrees` or `sq_ft`.
    fn term_before(&self, end: usize) -> Option<Phrase> {
        let mut phrase = self.atom_before(end)?;
        let Some(before) =
            phrase.words.start.checked_sub(1).filter(|_| phrase.trust > Trust::Lookalike)
        else {
            return Some(phrase);
        };
        if let Some(scale) = self.ordinal_before(before + 1) {
            phrase = Phrase { words: before..end, unit: phrase.unit.mul(scale)?, ..phrase };
        } else if let Some((start, fraction)) = self.fraction_before(before + 1) {
            phrase = Phrase {
                words: start..end,
                unit: phrase.unit.mul(fraction)?,
                trust: Trust::Suffix,
            };
        } else if let Some(prefix) = &self.word(before).prefix
            // `nanoMs` is the field `nano`, in ms.
            && !(phrase.trust == Trust::Suffix && self.lower(end - 1).len() == 2 && phrase.unit.scale() != 1.0)
        {
            phrase =
                Phrase { words: before..end, unit: phrase.unit.mul(prefix)?, trust: Trust::Suffix };
        } else if let Some(power) = power_word(self.lower(before)) {
            // `dist_sq_m` may be a squared distance or its root, so only conversions rely on it.
            phrase = Phrase {
                words: before..end,
                unit: phrase.unit.pow(power.into())?,
                trust: Trust::Part,
            };
        }
        Some(phrase)
    }

    /// The start and the scale of `tenths_of` or `tenths_of_a`, if it ends just before word `end`.
    fn fraction_before(&self, end: usize) -> Option<(usize, &'a Unit)> {
        let link = (end - 1).checked_sub(usize::from(matches!(self.lower(end - 1), "a" | "an")))?;
        let start = link.checked_sub(1).filter(|_| self.lower(link) == "of")?;
        Some((start, self.word(start).prefix.as_ref()?))
    }

    /// The scale that `10th` or `100ths` gives, if it ends just before word `end`.
    fn ordinal_before(&self, end: usize) -> Option<&'a Unit> {
        let number = end.checked_sub(2).filter(|_| self.is_ordinal_ending(end - 1))?;
        let digits = self.lower(number).trim_start_matches(|c: char| !c.is_ascii_digit());
        self.lexicon.word(&[digits, "th"].concat()).prefix.as_ref()
    }

    fn is_ordinal_ending(&self, index: usize) -> bool {
        self.is_glued(index) && matches!(self.lower(index), "th" | "ths")
    }

    fn atom_before(&self, end: usize) -> Option<Phrase> {
        (1..=end.min(3)).rev().find_map(|count| {
            let words = end - count..end;
            let spelling = self.spelling(words.clone());
            let listed = if count == 1 {
                self.word(words.start)
            } else {
                self.lexicon.word(self.key(words.clone()))
            };
            // Camel case cuts `kHz` and `mA` in two.
            let is_cut = count == 2 && self.is_glued(end - 1) && self.lower(words.start).len() <= 2;
            // `dPs` is a derivative: `d` is hardly ever deci.
            let is_cut = is_cut
                && (self.lower(words.start) != "d" || self.lexicon.symbol(spelling).is_some());
            let is_cut = is_cut && !self.has_marker(spelling, words.start);
            let rejoined = is_cut.then(|| self.rejoin(spelling)).flatten();
            let (unit, trust) = rejoined.or_else(|| listed.unit.clone())?;
            // `MW` is not `mw`, where the name shows that it minds letter case.
            let exact = (spelling.len() > 1 && !self.is_upper_case())
                .then(|| self.lexicon.symbol(spelling));
            Some(match exact.flatten() {
                Some(Some(unit)) if is_cut => {
                    Phrase { words, unit: unit.clone(), trust: Trust::Suffix }
                }
                Some(Some(unit)) if spelling.starts_with(char::is_uppercase) => {
                    Phrase { words, unit: unit.clone(), trust }
                }
                Some(None) => Phrase { words, unit, trust: Trust::Lookalike },
                _ => Phrase { words, unit, trust },
            })
        })
    }

    /// A name's first letter may mark a constant, as in `kMPH`, or a count, as in `nSecs`.
    fn has_marker(&self, spelling: &str, start: usize) -> bool {
        let is_constant = |rest: &str| rest.len() > 2 && !rest.contains(char::is_lowercase);
        let is_count = |rest: &str| rest.len() > 3 && rest.ends_with('s');
        start == 0
            && (spelling.strip_prefix('k').is_some_and(is_constant)
                || spelling.strip_prefix('n').is_some_and(is_count))
    }

    fn rejoin(&self, spelling: &str) -> Option<(Unit, Trust)> {
        let lower: SmolStr = spelling.to_ascii_lowercase_smolstr();
        self.lexicon.word(&lower).unit.clone().filter(|(_, trust)| *trust != Trust::Part)
    }
}
