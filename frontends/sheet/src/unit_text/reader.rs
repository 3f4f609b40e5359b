//! Finds the unit in the text of a header, and remembers it.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_units::{Unit, UnitTable};

use super::habits::Habits;
use super::lexicon::{Spelling, currency, is_money, names_quantity};
use super::phrase::{
    Parser, Phrase, Setting, is_divider, is_nearly_a_scale, period, says_of_what, scale,
};
use super::tokens::{is_han, plain, tokens};
use crate::book::{Book, CellId};
use crate::words::{self, Classes};

/// Longer text is a remark, in which a unit is merely mentioned.
const LONGEST_HEADER: usize = 120;
const MOST_RUNNING_WORDS: usize = 8;

/// How surely a cell's whole text is a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Clarity {
    /// `A`, `in`, `min`.
    Doubtful,
    /// `m`, `s`.
    Likely,
    Clear,
}

pub struct UnitReader<'a> {
    pub units: &'a UnitTable,
    habits: Habits,
    /// Whether some header is in the style "Length / m".
    slashes_units: bool,
    headers: FxHashMap<SmolStr, Option<Phrase>>,
    cells: FxHashMap<SmolStr, Option<Phrase>>,
    /// How the workbook first spells each compound unit.
    pub spellings: RefCell<FxHashMap<Unit, SmolStr>>,
    /// Whether each word may be part of a unit.
    telling: FxHashMap<SmolStr, bool>,
}

impl<'a> UnitReader<'a> {
    pub fn new(units: &'a UnitTable, book: &Book) -> Self {
        let mut reader = UnitReader {
            slashes_units: false,
            units,
            habits: Habits::of(book),
            headers: FxHashMap::default(),
            cells: FxHashMap::default(),
            spellings: RefCell::default(),
            telling: FxHashMap::default(),
        };
        let mut slashed = book.ids().filter_map(|id| book.text(id)).filter(|it| it.contains(" / "));
        reader.slashes_units = slashed.any(|it| reader.after_slash(it).is_some());
        reader
    }

    fn parser<'s>(&self, setting: Setting<'s>) -> Parser<'s>
    where
        'a: 's,
    {
        Parser { units: self.units, setting }
    }

    /// Reads a text that is all unit, and keeps its spelling for messages.
    fn spelt(&self, setting: Setting, text: &str) -> Option<Phrase> {
        let yuan = (self.habits.is_chinese && text.contains('¥')).then(|| text.replace('¥', "元 "));
        // The Latin `c` looks like the Cyrillic second, and is on the same key.
        let before_c = text
            .trim_end()
            .strip_suffix('c')
            .filter(|it| self.habits.is_cyrillic && (it.trim().is_empty() || it.ends_with('/')));
        let respelt = yuan.or(before_c.map(|it| format!("{it}с")));
        let phrase = self.parser(setting).read(respelt.as_deref().unwrap_or(text))?;
        let text = text.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
        let is_plain = !text.contains([' ', '(', '\n']) && currency(&phrase.unit).is_one();
        if is_plain && !phrase.is_open && (text.contains('/') || !self.units.is_named(&phrase.unit))
        {
            self.spellings.borrow_mut().entry(phrase.unit.clone()).or_insert_with(|| text.into());
        }
        Some(phrase)
    }

    /// Whether square brackets after a name hold a unit that is not understood. The name is then no
    /// unit either, though it may spell one: "SCF [Hartree]".
    fn has_unread_unit(&self, text: &str) -> bool {
        let Some((name, rest)) = text.split_once('[') else { return false };
        let inner = rest.split(']').next().unwrap_or(rest).trim();
        // "[2]" and "[a]" point at notes, and "[CO2e]" says what is measured.
        let is_remark = |word: &&str| {
            word.chars().filter(|it| it.is_alphabetic()).count() < 2 || says_of_what(word)
        };
        let words = tokens(inner);
        name.contains(char::is_alphabetic)
            && !name.contains('%')
            && !words.iter().all(is_remark)
            && !words.first().is_some_and(|it| is_divider(it))
            && self.parser(Setting::Certain).read(inner).is_none()
    }

    /// Most labels are names, and a look at their words saves reading them.
    fn may_hold_unit(&mut self, text: &str) -> bool {
        tokens(&plain(text)).into_iter().flat_map(|it| it.split(',')).any(|word| {
            if word.bytes().all(|it| it.is_ascii_digit()) {
                return word.ends_with("000");
            }
            self.telling.get(word).copied().unwrap_or_else(|| {
                let parses = |words: &[&str]| self.parser(Setting::Certain).parse(words).is_some();
                let is_telling = is_divider(word)
                    || period(word, self.units).is_some()
                    || parses(&[word])
                    || word.len() <= 3 && parses(&[&word.to_lowercase()]);
                self.telling.insert(word.into(), is_telling);
                is_telling
            })
        })
    }

    /// Whether a cell that spells a unit is a code all the same.
    pub fn is_code(&self, id: CellId) -> bool {
        self.habits.codes.contains(&id)
    }

    /// The unit in a cell that holds nothing else.
    pub fn unit_cell(&mut self, text: &str) -> Option<Phrase> {
        // In "m2 (t)", the first word is the name of what the brackets measure.
        let is_named = text.split_once(" (").is_some_and(|(name, unit)| {
            let is_unit =
                |it: &str| self.parser(Setting::Certain).read(it).is_some_and(|it| !it.is_vague);
            is_unit(name) && is_unit(unit)
        });
        if text.len() > 40 || is_named || !self.may_hold_unit(text) {
            return None;
        }
        let text = match text.trim() {
            "K" if !self.habits.has_kelvins => "thousand",
            "F" if self.habits.has_farads => {
                return Some(Phrase { unit: self.units.try_parse("F")?, ..Phrase::default() });
            }
            _ => text,
        };
        if !self.cells.contains_key(text) {
            let plain = Some(plain(text)).filter(|it| !self.has_unread_unit(it));
            self.cells.insert(text.into(), plain.and_then(|it| self.spelt(Setting::Certain, &it)));
        }
        self.cells[text].clone()
    }

    /// As [`UnitReader::unit_cell`], where the line's caption tells `kt` of wind from `kt` of coal.
    pub fn unit_of_line(&mut self, text: &str, caption: &str) -> Option<Phrase> {
        let phrase = self.unit_cell(text)?;
        let meant =
            Spelling::find_in(text.trim(), caption).filter(|it| !it.is_clear() && it.fits(caption));
        Some(Phrase {
            unit: meant.and_then(|it| it.unit(self.units)).unwrap_or(phrase.unit),
            ..phrase
        })
    }

    pub fn clarity(&mut self, text: &str) -> Option<Clarity> {
        self.unit_cell(text)?;
        let text = &*plain(text);
        let words = tokens(text);
        let is_noun =
            |word: &&str| word.len() > 4 && self.parser(Setting::Certain).parse(&[word]).is_none();
        Some(match words[..] {
            _ if text.trim_start().starts_with('[') => Clarity::Clear,
            ["m" | "s" | "h" | "t" | "g" | "l"] => Clarity::Likely,
            [word] if Spelling::find(word).is_some_and(|it| !it.is_clear()) => Clarity::Doubtful,
            [_] => Clarity::Clear,
            _ if is_one_quotient(text) && self.parser(Setting::Running).parse(&words).is_some() => {
                Clarity::Clear
            }
            // "Hours worked" is a header that names its unit.
            _ if words.split(|it| is_divider(it)).next()?.iter().any(is_noun) => Clarity::Doubtful,
            _ if self.parser(Setting::Running).parse(&words).is_some() => Clarity::Clear,
            _ => Clarity::Doubtful,
        })
    }

    /// Whether a defined name is that of a conversion factor, such as `Unit.GW` or `USD2009`.
    pub fn names_factor(&mut self, name: &str) -> bool {
        let stem = name.trim_end_matches(|it: char| it.is_ascii_digit() || it == '_');
        let is_telling =
            |word: &str| matches!(word, "unit" | "units" | "to") || word.starts_with("conver");
        words::words(&name.to_lowercase()).any(is_telling)
            || self.clarity(stem) == Some(Clarity::Clear) && stem.len() <= 4
    }

    /// Whether a label gives a currency or a scale, as the corner of a table does, or says
    /// "Unit: kWh".
    pub fn is_corner(&mut self, book: &Book, id: CellId) -> bool {
        let phrase = book.text(id).and_then(|text| self.header(text));
        phrase.is_some_and(|it| {
            book.text(id).is_some_and(announces_unit)
                || !it.has_divisor && !it.is_percent && (it.is_vague || is_money(&it.unit))
        })
    }

    /// Whether a title gives money a scale, which then holds for its whole sheet.
    pub fn is_scaled_title(&mut self, book: &Book, id: CellId) -> bool {
        let phrase = book.text(id).and_then(|text| self.header(text));
        phrase.is_some_and(|it| it.has_scale && is_money(&it.unit))
    }

    /// Whether a title sets a unit apart from its words: "Gas production (PJ)".
    pub fn is_measured_title(&mut self, book: &Book, id: CellId) -> bool {
        let phrase = book.text(id).and_then(|text| self.header(text));
        phrase.is_some_and(|it| !it.is_running && !it.is_percent && !it.is_vague && !it.is_open)
    }

    pub fn header(&mut self, text: &str) -> Option<Phrase> {
        if text.len() > LONGEST_HEADER || !self.may_hold_unit(text) {
            return None;
        }
        if !self.headers.contains_key(text) {
            let plain = plain(text);
            let has_unread_unit = self.has_unread_unit(&plain);
            let read = |text: &str| self.read_header(text, has_unread_unit);
            let phrase = read(&plain).or_else(|| self.before_remark(&plain, read));
            self.headers.insert(text.into(), phrase);
        }
        self.headers[text].clone()
    }

    /// In "Gap, mm (as built)", the brackets only remark on the header.
    fn before_remark(&self, text: &str, read: impl Fn(&str) -> Option<Phrase>) -> Option<Phrase> {
        let (before, remark) = text.trim_end().strip_suffix(')')?.rsplit_once(" (")?;
        let is_words =
            remark.contains(' ') && !remark.contains('/') && !self.mentions_symbol(remark);
        let phrase = read(before).filter(|it| !it.is_vague)?;
        (is_words && !is_money(&phrase.unit)).then_some(phrase)
    }

    fn read_header(&self, text: &str, has_unread_unit: bool) -> Option<Phrase> {
        // "In millions, except per share data" is per nothing.
        let exception = [" except ", " Except "].iter().find_map(|it| text.split_once(it));
        let text = exception.map_or(text, |it| it.0.trim_end_matches(','));
        let caption = words::caption(text);
        if words::words(&caption).any(is_nearly_a_scale) {
            return None;
        }
        if let Some(phrase) = self.after_slash(text).or_else(|| self.money_and_scale(text)) {
            return Some(phrase);
        }
        // "MUSD19/PJ" is all unit, and so is "EUR/(t/year)" with its brackets.
        if (text.contains("/(") || is_one_quotient(text))
            && !has_unread_unit
            && let Some(phrase) = self.spelt(Setting::Running, text)
        {
            return Some(phrase);
        }
        let (outside, found) = self.apart(text, &caption, has_unread_unit);
        let words = tokens(&outside);
        let found = found.map(|it| self.with_other_half(&it, &words).unwrap_or(it));
        // The slash of "Debt/equity %" is part of its name.
        let is_percentage = matches!(words[..], [.., before, "%"] if !is_divider(before));
        let divider = words.iter().position(|it| is_divider(it) && !(is_percentage && *it == "/"));
        let divider = divider.unwrap_or(words.len());
        let (head, tail) = words.split_at(divider);
        // "O/s" and "b/d" are abbreviations, but "J/kg" is none.
        let is_abbreviation =
            head.last().is_some_and(|it| it.len() == 1 && it.is_ascii() && !"$mgtlLh".contains(it))
                && tail.get(1).is_none_or(|it| it.len() == 1 || !self.is_divisor(it));
        let is_date = found.is_some() && head.last().is_some_and(|it| it.parse::<u8>().is_ok());
        let is_whole = (is_abbreviation || is_date) && tail.first() == Some(&"/");
        let tail = if is_whole { &[] } else { tail };
        // Brackets that hold more than can be read may contradict the rest.
        let is_unread = |inner: &str| inner.contains('/') && self.mentions_symbol(inner);
        if found.is_none()
            && (has_unread_unit || text.split_once(['(', '[']).is_some_and(|it| is_unread(it.1)))
        {
            return None;
        }
        let is_set_apart = found.as_ref().is_some_and(|it| !it.is_vague && !is_money(&it.unit));
        let named = found.or_else(|| self.running(head, !tail.is_empty(), &caption));
        // "kr/MWh" has a numerator that is not known here, where "Cost/MWh" has none.
        let is_symbol = |word: &str| {
            let is_code = word.chars().count() <= 3
                || word.contains(|it: char| it.is_ascii_digit())
                || word.starts_with(char::is_lowercase) && word.contains(char::is_uppercase);
            is_code && Classes::of(&word.to_lowercase()) == Classes::default()
        };
        let is_per_period = tail.get(1).is_some_and(|it| period(it, self.units).is_some());
        if named.is_none()
            && tail.first() == Some(&"/")
            && !is_per_period
            && head.last().is_some_and(|it| is_symbol(it))
        {
            return None;
        }
        let mut phrase = named.unwrap_or(Phrase { is_vague: true, ..Phrase::default() });
        if phrase.is_percent {
            return Some(phrase);
        }
        if !phrase.has_divisor {
            // "Thrust per engine [N]" and "Rise/fall time (ns)" give their whole unit in brackets.
            let are_names = tail.iter().all(|it| {
                is_divider(it) || it.chars().all(char::is_alphabetic) && scale(it).is_none()
            });
            let whole =
                (is_set_apart && are_names).then(|| Phrase { is_open: true, ..phrase.clone() });
            phrase = self.with_divisors(phrase, tail).or(whole)?;
        }
        if !phrase.has_divisor {
            phrase = self.with_adjective(phrase, head)?;
        }
        let classes = Classes::of(&caption);
        phrase.is_open |=
            !phrase.has_divisor && classes.has(Classes::PRICE) && !currency(&phrase.unit).is_one();
        if classes.has(Classes::DIFFERENCE) {
            phrase.unit = phrase.unit.without_zero();
        }
        // Brackets that cannot be read may hold a unit that contradicts the rest.
        let says_nothing = phrase.is_vague
            && (phrase.unit.is_one()
                || phrase.has_divisor && text.contains(['(', '[']) && outside.len() == text.len());
        (!says_nothing || phrase.is_open).then_some(phrase)
    }

    /// A currency and its scale may stand apart, as in "USD ($), shares in thousands, $ in millions".
    fn with_other_half(&self, found: &Phrase, words: &[&str]) -> Option<Phrase> {
        let parser = self.parser(Setting::Running);
        let is_bare_money = |it: &Phrase| is_money(&it.unit) && it.unit.scale() == 1.0;
        let other = match () {
            () if found.has_divisor => return None,
            () if found.is_vague => {
                let named = words.iter().take_while(|it| !is_divider(it));
                named.filter_map(|it| parser.parse(&[it])).find(is_bare_money)?
            }
            () if is_bare_money(found) => {
                let is_scale = |&at: &usize| {
                    let is_of_shares = at >= 2 && words[at - 2].eq_ignore_ascii_case("shares");
                    let is_placed = at + 1 == words.len()
                        || at >= 1 && words[at - 1].eq_ignore_ascii_case("in");
                    let is_word = words[at].starts_with(char::is_alphabetic);
                    let is_divisor = at >= 1 && is_divider(words[at - 1]);
                    is_word
                        && is_placed
                        && !is_of_shares
                        && !is_divisor
                        && scale(words[at]).is_some()
                };
                parser.parse(&[words[(0..words.len()).find(is_scale)?]])?
            }
            () => return None,
        };
        Some(Phrase { unit: found.unit.mul(&other.unit)?, has_scale: true, ..Phrase::default() })
    }

    fn mentions_symbol(&self, text: &str) -> bool {
        tokens(text).iter().any(|it| self.parser(Setting::Certain).parse(&[it]).is_some())
    }

    fn is_divisor(&self, word: &str) -> bool {
        self.parser(Setting::Certain).parse(&["1", "/", word]).is_some_and(|it| !it.is_open)
    }

    /// "Length / m" is a length in metres, where "Cost / m" is a cost for each.
    fn after_slash(&self, text: &str) -> Option<Phrase> {
        let (name, unit) = text.split_once('/').filter(|it| !it.0.contains(['(', '[', ',']))?;
        let phrase =
            self.parser(Setting::Certain).read(unit).filter(|it| !it.is_open && !it.is_vague)?;
        let caption = words::caption(name);
        let is_period = tokens(unit).first().is_some_and(|it| period(it, self.units).is_some());
        let is_habit =
            self.slashes_units && name.ends_with(' ') && !Classes::of(&caption).has(Classes::MONEY);
        let has_own_unit =
            tokens(name).iter().any(|it| self.parser(Setting::Running).parse(&[it]).is_some());
        // Chinese tables always write "长度/m", and spell out what a price is for.
        let is_chinese = name.contains(is_han) && !unit.contains(is_han);
        let is_meant = names_quantity(&caption, &phrase.unit) || is_habit || is_chinese;
        (is_meant && !is_period && !has_own_unit).then_some(phrase)
    }

    /// In "EUR (m)" and "Sales $ (000)", the brackets scale the currency before them.
    fn money_and_scale(&self, text: &str) -> Option<Phrase> {
        let (before, scale) = text.trim_end().strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
        let words = tokens(before);
        let phrase = self.parser(Setting::Running).parse(&[words.last()?, scale.trim()])?;
        let is_divided = words.iter().any(|it| is_divider(it));
        (phrase.has_scale && is_money(&phrase.unit) && !is_divided).then_some(phrase)
    }

    /// The unit that brackets, a comma or "in" set apart, and the text without it.
    fn apart(&self, text: &str, caption: &str, has_unread_unit: bool) -> (String, Option<Phrase>) {
        // In "Length (L) [m]", the round brackets hold a symbol.
        let brackets =
            text.match_indices('[').chain(text.match_indices('(')).filter_map(|(open, sign)| {
                let close = text[open..]
                    .find(if sign == "(" { ')' } else { ']' })
                    .map_or(text.len(), |at| open + at + 1);
                let close = if text[open + 1..close].contains('(') { text.len() } else { close };
                // "Item(s)" is a plural.
                let is_plural = &text[open..close] == "(s)" && !text[..open].ends_with(' ');
                // In "(EUR/(t/year))", the inner brackets hold only a divisor.
                let is_divisor = text[..open].ends_with('/') && text[..open].contains(['(', '[']);
                (!is_plural && !is_divisor).then_some((open, open, close, sign == "["))
            });
        let breaks =
            [", ", ": ", " = ", " - ", " – ", "\n", " in ", " In ", " IN ", " en ", " em ", ","]
                .into_iter();
        let tails = breaks
            .filter_map(|sign| text.rfind(sign).map(|at| (at, at + sign.len(), text.len(), false)));
        for (cut, start, end, is_certain) in brackets.chain(tails) {
            let is_habit = self.habits.brackets_units && text[start..].starts_with('(')
                || self.habits.commas_units && text[cut..].starts_with(',');
            // "[A, B]" points at notes, and the comma of "1,000 t" sets nothing apart.
            let is_capital = |it: &str| it.trim_matches([' ', '(', ')', '[', ']']).len() == 1;
            let is_list =
                text[start..end].contains(',') && text[start..end].split(',').all(is_capital);
            let is_in_number = start == cut + 1
                && text[cut..].starts_with(',')
                && text[start..].starts_with(|it: char| it.is_ascii_digit());
            // "Days in year" is no number of years.
            let is_within = text[cut..start].trim().eq_ignore_ascii_case("in")
                && tokens(&text[start..end])
                    .first()
                    .is_some_and(|it| period(it, self.units).is_some());
            let is_unread = has_unread_unit && text[start..end].contains('[');
            if is_list || is_in_number || is_within || is_unread {
                continue;
            }
            let setting = match () {
                () if is_certain || text[cut..].starts_with(':') && announces_unit(text) => {
                    Setting::Certain
                }
                () if is_habit => Setting::Bracketed(caption),
                () => Setting::Apart(caption),
            };
            let mut parts =
                text[start..end].split([';']).flat_map(|it| [it].into_iter().chain(it.split(", ")));
            let read = |part: &str| {
                let words = tokens(part);
                let per =
                    || self.with_divisors(Phrase { is_vague: true, ..Phrase::default() }, &words);
                if words.first().is_some_and(|it| is_divider(it)) {
                    per()
                } else {
                    self.spelt(setting, part).or_else(|| self.in_capitals(part, caption))
                }
            };
            if let Some(phrase) = parts.find_map(read) {
                return (
                    format!("{} {}", &text[..cut], text[end..].trim_end()).trim().to_owned(),
                    Some(phrase),
                );
            }
        }
        (text.to_owned(), None)
    }

    /// "LENGTH (MM)" and "SPEED (KM/H)". Of other units, the capitals might be a prefix.
    fn in_capitals(&self, part: &str, caption: &str) -> Option<Phrase> {
        let is_meant =
            !part.contains(char::is_lowercase) && !Classes::of(caption).has(Classes::MONEY);
        let phrase =
            is_meant.then(|| self.parser(Setting::Certain).read(&part.to_lowercase()))??;
        let kinds = ["m", "m2", "m3", "s", "m/s"].map(|it| self.units.try_parse(it));
        (kinds.contains(&Some(phrase.unit.dimension())) && names_quantity(caption, &phrase.unit))
            .then_some(phrase)
    }

    /// A unit at either end of a header's own words: "Weight kg", "Miles driven".
    fn running(&self, words: &[&str], is_compound: bool, caption: &str) -> Option<Phrase> {
        let parser = self.parser(Setting::Running);
        if words.len() > MOST_RUNNING_WORDS {
            return None;
        }
        if words.contains(&"%") {
            // "VAT 20%" is an amount.
            let has_number = words.iter().any(|it| it.starts_with(|it: char| it.is_ascii_digit()));
            return parser.parse(&["%"]).filter(|_| !has_number);
        }
        let start = (0..words.len()).find(|&at| parser.parse(&words[at..]).is_some());
        let Some(start) = start else {
            let (&last, before) = words.split_last()?;
            if is_compound && last.len() == 1 && last != "A" {
                return self.parser(Setting::Certain).parse(&[last]);
            }
            let is_symbol =
                last.chars().count() <= 3 && last != "in" && period(last, self.units).is_none();
            let is_named = before.last().is_some_and(|it| !is_count(it));
            let phrase = self.parser(Setting::Trailing(caption)).parse(&[last])?;
            return (is_symbol && is_named).then_some(Phrase { is_running: true, ..phrase });
        };
        let (before, phrase) = (&words[..start], parser.parse(&words[start..])?);
        let is_unit = |word: &&str| parser.parse(&[word]).is_some();
        // "12 months" is a span of time, and "EUR to USD" a rate.
        let is_counted = before.last().is_some_and(|it| is_count(it) || *it == "to");
        // "Under 1,000" is a limit, and no scale.
        let is_counted =
            is_counted || start > 0 && phrase.is_vague && words[start].starts_with('1');
        let is_inner = start > 0
            && !is_unit(&words[words.len() - 1])
            && !phrase.unit.is_dimensionless()
            && !phrase.has_scale;
        (!is_counted && !is_inner && !before.iter().any(is_unit))
            .then_some(Phrase { is_running: !before.is_empty(), ..phrase })
    }

    /// `tail` starts with `per` or `/`, unless it is empty.
    fn with_divisors(&self, phrase: Phrase, tail: &[&str]) -> Option<Phrase> {
        let parser = self.parser(Setting::Running);
        let divided = tail
            .split(|it| is_divider(it))
            .skip(1)
            .try_fold(phrase.clone(), |it, side| parser.divide(it, side))?;
        // "Profit/loss" divides nothing.
        let is_choice = tail.first() == Some(&"/") && divided.is_open && phrase.is_vague;
        let is_quote = tail.first() == Some(&"/") && currency(&divided.unit).factors().len() > 1;
        (!is_quote).then_some(if is_choice { phrase } else { divided })
    }

    /// "Monthly rent" is per month, but "annual peak (MW)" is not per year.
    fn with_adjective(&self, phrase: Phrase, words: &[&str]) -> Option<Phrase> {
        let is_adjective = |word: &&&str| {
            let word = word.to_lowercase();
            (word.ends_with("ly") || ["annual", "pcm", "p.a"].contains(&&*word))
                && period(&word, self.units).is_some()
        };
        let adjectives: Vec<_> = words.iter().filter(is_adjective).collect();
        let kinds = ["kg", "m", "m3", "s", "J"].map(|it| self.units.try_parse(it));
        let adds_up = phrase.is_vague
            || is_money(&phrase.unit)
            || kinds.contains(&Some(phrase.unit.dimension()));
        match adjectives[..] {
            [adjective] if adds_up => self.parser(Setting::Running).divide(phrase, &[adjective]),
            _ => Some(phrase),
        }
    }
}

/// "Unit: kWh"
fn announces_unit(text: &str) -> bool {
    let (before, _) = text.split_once([':', '：', '=']).unwrap_or_default();
    let last = words::words(before).last().unwrap_or_default();
    Classes::of_word(&last.to_lowercase()).has(Classes::UNIT_LINE)
}

/// Whether a text is one word with a slash, and more than two initials such as "N/d".
fn is_one_quotient(text: &str) -> bool {
    let text = text.trim();
    text.contains('/') && text.len() > 3 && !text.contains([' ', '\n', ',', '(', '['])
}

fn is_count(word: &str) -> bool {
    let spelled = [
        "one", "two", "three", "four", "five", "six", "nine", "ten", "twelve", "prior", "previous",
        "all", "other", "last", "next",
    ];
    (word.ends_with(|it: char| it.is_ascii_digit() || it == '+')
        || word.starts_with(|it: char| it.is_ascii_digit()))
        && !word.starts_with(char::is_alphabetic)
        || spelled.contains(&&*word.to_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_state_units() {
        let units = UnitTable::builtin();
        let mut reader = UnitReader::new(&units, &Default::default());
        for (header, unit) in [
            ("Goods (kg)", "kg"),
            ("Budget ($'000)", "1000 USD"),
            ("EUR thousands", "1000 EUR"),
            ("Sales, £m", "1e6 GBP"),
            ("Revenue (MSEK)", "1e6 SEK"),
            ("(in millions of 2012 dollars)", "1e6 USD"),
            ("Cost per kg ($)", "USD/kg"),
            ("Monthly rent (€)", "EUR/month"),
            ("Speed km/h", "km/h"),
            ("Miles driven", "mi"),
            ("Density [kg m-3]", "kg/m3"),
            ("Fuel (l/100 km)", "0.01 L/km"),
            ("Factor (kgCO2e/kWh)", "kg/kWh"),
            ("Area (sq ft)", "ft^2"),
            ("Time (min)", "min"),
            ("Hours per week", "h/week"),
            ("Annual peak (MW)", "MW"),
            ("Oven (°F)", "degF"),
            ("Tariff (p/kWh)", "pence/kWh"),
            ("Viscosity (mPa s)", "0.001 Pa s"),
            ("Drift (mHz)", "0.001 Hz"),
            ("Storage (ML)", "1e6 L"),
            ("Mass (Mg)", "t"),
            ("Data rate (MBps)", "1e6 byte/s"),
            ("Energy (mWh)", "0.001 Wh"),
            ("OUTPUT (MWH)", "1e6 Wh"),
            ("Airspeed (kt)", "knot"),
            ("Emissions (kt)", "1000 t"),
            ("Force (lb)", "lbf"),
            ("Line (nm)", "1e-9 m"),
            ("Load (psf)", "lbf/ft^2"),
            ("Inlet (barg)", "bar"),
            ("Level (mg/dL)", "10 mg/L"),
            ("Dose (mcg/kg)", "ug/kg"),
            ("Dose (μg)", "ug"),
            ("Stunden", "h"),
            ("Heizung (kWh/Jahr)", "kWh/year"),
            ("Umsatz in Tsd. EUR", "1000 EUR"),
            ("Loyer en euros par mois", "EUR/month"),
            ("Miles de toneladas", "1000 t"),
            ("Масса, кг", "kg"),
            ("U, В", "V"),
            ("t (s)", "s"),
            ("I2, A", "A"),
            ("C, мкФ", "uF"),
            ("重量（kg）", "kg"),
            ("Step (0,001 kg)", "g"),
            ("Mast height m", "m"),
            ("Length / m", "m"),
            ("Net generation (Megawatthours)", "MWh"),
            ("Units = ktoe", "1000 toe"),
            ("Face value (₹ Cr)", "1e7 INR"),
            ("Cost (EUR/(t/year))", "EUR year/t"),
            ("U-value (W/m2K)", "W/(m^2 K)"),
            ("Heat demand (kWh/m²a)", "kWh/(m^2 year)"),
            ("Delay in milliseconds", "ms"),
            ("Heat (GJ/t-CO2)", "GJ/t"),
            ("(values in $Ms)", "1e6 USD"),
            ("Reserves (MMbbl)", "1e6 bbl"),
            ("EUR (m)", "1e6 EUR"),
            ("Sales $ (000)", "1000 USD"),
            ("Import cost (MUSD19/PJ)", "USD/GJ"),
            ("Oxygen demand (mgCOD/L)", "mg/L"),
            ("Ammonia (mgN/L)", "mg/L"),
            ("Runoff (kg N)", "kg"),
            ("Condensate [t/MWh_i]", "t/MWh"),
            ("Balance sheet - USD ($) $ in Millions", "1e6 USD"),
            ("Income - USD ($) shares in Thousands, $ in Millions", "1e6 USD"),
            ("Income - USD ($) shares in Thousands", "USD"),
            ("$ in millions, except per share data", "1e6 USD"),
            ("Revenue ($ Billions USD)", "1e9 USD"),
            ("EUR/(t/year)", "EUR year/t"),
            ("Bandwidth (Hz)", "Hz"),
            ("Battery [Wh/kg]", "Wh/kg"),
            ("J/kg", "J/kg"),
            ("MUSD19/PJ", "USD/GJ"),
            ("Decay (1/s)", "1/s"),
            ("Rate (s-1)", "1/s"),
            ("Conductivity (W/mK)", "W/(m K)"),
            ("Heat capacity (kJ/kgK)", "kJ/(kg K)"),
            ("Inertia (cm⁴)", "cm^4"),
            ("Sweep (ms)", "ms"),
            ("Time(uS)", "us"),
            ("theta (degree)", "deg"),
            ("Head (m.c.a.)", "mH2O"),
            ("Load factor [-]", "1"),
            ("Prix (€ HT)", "EUR"),
            ("Vazão (m3/dia)", "m3/day"),
            ("P, мм рт. ст.", "mmHg"),
            ("T,К", "K"),
            ("Мощность, МВт", "MW"),
            ("价格（万元）", "1e4 CNY"),
            ("单位：元/瓦", "CNY/W"),
            ("发电量(亿千瓦时)", "1e8 kWh"),
            ("重量kg", "kg"),
            ("长度/m", "m"),
            ("Thrust per engine [N]", "N"),
            ("Rise/fall time (ns)", "ns"),
            ("Output (GWh) from 01/01/2020", "GWh"),
            ("Length (L) [m]", "m"),
            ("LENGTH (MM)", "mm"),
            ("AREA (M2)", "m^2"),
            ("SPEED (KM/H)", "km/h"),
            ("Gap, mm (as built)", "mm"),
            ("Sulfur (kt S)", "1000 t"),
            ("Carbon (kgC/GJ)", "kg/GJ"),
            ("Heat capacity (J/kgC)", "J/(kg K)"),
            ("Unit: Mg", "t"),
            ("Monto (S/.)", "PEN"),
            ("Floor (Sq.Ft.)", "ft^2"),
            ("Floor (SQ.FT)", "ft^2"),
            ("Plot (Sq. M)", "m^2"),
            ("Fill (Cu.Yd)", "yd^3"),
            ("Tank (cu.in)", "in^3"),
            ("Conductivity W/mK", "W/(m K)"),
            ("Conductivity (W/(cmK))", "W/(cm K)"),
            ("Conductivity (W/m°C)", "W/(m K)"),
            ("Heat capacity (cal/gC)", "cal/(g K)"),
            ("Heat capacity (J/g°C)", "J/(g K)"),
            ("Heat capacity (BTU/lb°F)", "BTU/(lb degR)"),
            ("Entropy (kJ/kmolK)", "kJ/(kmol K)"),
            ("Price (EUR/kgC)", "EUR/kg"),
            ("2015-SEK/GJ", "SEK/GJ"),
            ("Debt/equity %", "1"),
            ("Transmission probability", "1"),
            ("Bar [mm]", "mm"),
            ("kg [CO2e]", "kg"),
            ("Mass (kg) [measured]", "kg"),
        ] {
            assert_eq!(reader.header(header).map(|it| it.unit), units.try_parse(unit), "{header}");
        }
    }

    #[test]
    fn lookalikes_state_none() {
        let units = UnitTable::builtin();
        let mut reader = UnitReader::new(&units, &Default::default());
        for header in [
            "Min",
            "M",
            "In",
            "Second",
            "Year",
            "Item(s)",
            "Score (min)",
            "Note (g)",
            "12 months",
            "Nine months ended",
            "EUR/USD",
            "EUR to USD",
            "Profit/loss",
            "Solar (PV)",
            "Sales (US)",
            "VAT 20%",
            "Revenue (m)",
            "Y/N",
            "Hp",
            "Level (mg/xyz)",
            "Flux (W xq)",
            "Energy (mwh)",
            "LH2-Storage",
            "Option A",
            "Bar2",
            "W/L Ratio",
            "kr/MWh",
            "Sq.Xy",
            "Yield (kg/xyzK)",
            "Industry DB",
            "EURO-5",
            "Shares (m)",
            "CO2",
            "NO2",
            "USD15",
            "x (с грузом)",
            "Ships under 1,000",
            "mgXyzw/L",
            "Cost [A, B]",
            "Heater 12k BTU",
            "1/2",
            "Ω, 1/c",
            "万科",
            "Sales (cum)",
            "Stock ($ millios)",
            "EUR thousends",
            "Flow_m3s",
            "MASS (MG)",
            "SCF [Hartree]",
            "Energy, SCF [Rydberg]",
            "Bar [gauge number]",
            "Hours [centibeats]",
            "Deaths per 1000 people (kg)",
        ] {
            assert_eq!(reader.header(header), None, "{header}");
        }
    }
}
