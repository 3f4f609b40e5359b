//! Reads a unit as people write one in a sheet: `$'000`, `EUR m`, `kg CO2e per km`.

use std::borrow::Cow;

use unitlint_hints::read_unit;
use unitlint_units::{Unit, UnitTable};

use super::lexicon::{Spelling, currency, is_money, users_unit};
use super::tokens::tokens;
use crate::words::Classes;

const PREFIXES: [&str; 9] =
    ["nano", "micro", "milli", "centi", "hecto", "kilo", "mega", "giga", "tera"];

/// What a mass or an energy may be of, written on to its symbol: `tCO2e`, `mgCOD`.
const SUBSTANCES: [&str; 16] = [
    "CO2", "CO₂", "CH4", "N2O", "H2", "SO2", "NOx", "NH3", "NH4", "NO3", "COD", "BOD", "MLSS",
    "TSS", "VSS", "DM",
];

/// Spellings that are also everyday words or symbols, so that brackets alone do not make them units.
const HOMONYMS: [&str; 14] =
    ["min", "in", "std", "mo", "Mg", "cum", "mil", "tr", "tf", "cp", "lt", "rev", "bps", "second"];

/// What some words say of a unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Phrase {
    pub unit: Unit,
    /// The part of `unit` that is per day, week, month, quarter or year.
    pub period: Unit,
    pub slack: Option<f64>,
    /// It is per something that is no unit, such as a customer.
    pub is_open: bool,
    /// It does not say what is counted: "thousands", "per month".
    pub is_vague: bool,
    pub is_percent: bool,
    pub has_divisor: bool,
    /// It says "thousand" or "million".
    pub has_scale: bool,
    /// Nothing sets it apart from the other words of its header.
    pub is_running: bool,
}

/// How surely some words are meant as a unit.
#[derive(Clone, Copy)]
pub enum Setting<'a> {
    /// In a line of units, or in square brackets.
    Certain,
    /// In round brackets or after a comma, in a header with this caption.
    Apart(&'a str),
    /// As `Apart`, in a workbook that puts other units in brackets too.
    Bracketed(&'a str),
    /// The last word of a header with this caption.
    Trailing(&'a str),
    /// Among the other words of a header.
    Running,
}

pub struct Parser<'a> {
    pub units: &'a UnitTable,
    pub setting: Setting<'a>,
}

/// The factors on one side of a `/`.
#[derive(Default)]
struct Side {
    unit: Unit,
    slack: Option<f64>,
    named: u32,
    has_scale: bool,
    has_noun: bool,
}

/// Whether some words hold a unit, a scale or a sign.
pub fn mentions_unit(text: &str) -> bool {
    tokens(text).iter().any(|it| {
        Spelling::find(it).is_some() || scale(it).is_some() || !it.chars().all(char::is_alphabetic)
    })
}

/// Whether a word tells what a unit measures, as `CO2e` does.
pub fn says_of_what(token: &str) -> bool {
    is_qualifier(token) || SUBSTANCES.iter().any(|it| token.starts_with(it))
}

pub fn is_divider(token: &str) -> bool {
    token == "/"
        || ["per", "pro", "par", "por", "je"].iter().any(|it| token.eq_ignore_ascii_case(it))
}

impl Parser<'_> {
    pub fn read(&self, text: &str) -> Option<Phrase> {
        let divisor = text.split_once("/(").and_then(|it| it.1.split(')').next());
        if !divisor.is_some_and(|it| it.contains('/')) {
            return self.parse(&tokens(text));
        }
        // Tokens have no brackets, so a quotient within a divisor would be misread from them.
        let text = text.trim();
        let inner = text.strip_prefix(['(', '[']).and_then(|it| it.strip_suffix([')', ']']));
        let unit = read_unit(inner.unwrap_or(text), &|word| self.spelt(word))?;
        Some(Phrase { unit, has_divisor: true, ..Phrase::default() })
    }

    fn spelt(&self, word: &str) -> Option<Unit> {
        Spelling::find(word)?.unit(self.units)
    }

    pub fn parse(&self, tokens: &[&str]) -> Option<Phrase> {
        let is_percent =
            |word: &&str| ["%", "percent", "pct", "percentage"].contains(&&*word.to_lowercase());
        if tokens.iter().find(|it| !is_preface(it)).is_some_and(is_percent) {
            // A rate is per year unless it says otherwise, and "%/h" is no plain percentage.
            let mut after = tokens.iter().skip_while(|it| !is_divider(it)).skip(1);
            let per = after.next().filter(|_| tokens.contains(&"/")).and_then(|it| self.spelt(it));
            let is_plain = per.is_none_or(|it| Some(it) == self.units.try_parse("year"));
            return is_plain.then(|| Phrase { is_percent: true, ..Phrase::default() });
        }
        // "W/L" and "P/E" are ratios by their initials.
        let is_initial = |it: &str| matches!(it.as_bytes(), [b'A'..=b'Z']);
        if matches!(*tokens, [top, "/", bottom, ..] if is_initial(top) && is_initial(bottom) && bottom != "K")
        {
            return None;
        }
        let mut sides = tokens.split(|token| is_divider(token));
        let is_compound = tokens.iter().any(|token| is_divider(token));
        let top = match sides.next()? {
            // In "kg C/GJ" that is carbon, though in "J/kg C" it is a degree.
            [before @ .., mass, "C" | "S" | "P"]
                if self.unit(mass, true).is_some_and(|it| is_mass(&it.0)) =>
            {
                self.side(&[before, &[mass]].concat(), is_compound)?
            }
            ["1"] if tokens.get(1) == Some(&"/") => Side { named: 1, ..Side::default() },
            top => self.side(top, is_compound).filter(|top| top.named > 0 || top.has_scale)?,
        };
        let phrase = Phrase {
            unit: top.unit,
            slack: top.slack,
            is_vague: top.named == 0,
            has_scale: top.has_scale,
            ..Phrase::default()
        };
        let phrase = sides.try_fold(phrase, |phrase, side| self.divide(phrase, side))?;
        // Markets quote EUR/USD in dollars per euro, and others the other way round.
        let is_quote = tokens.contains(&"/") && currency(&phrase.unit).factors().len() > 1;
        // "Yes/No", "N/A" and "m/d/y" hold letters that could be units.
        let is_doubtful =
            phrase.is_open && !tokens.iter().any(|it| self.is_clear(it)) && !top.has_scale;
        (!is_quote && !is_doubtful).then_some(phrase)
    }

    fn is_clear(&self, token: &str) -> bool {
        self.unit(token, false).is_some() || matches!(token, "m" | "g" | "t" | "l" | "L")
    }

    /// Divides by the words after a `per`.
    pub fn divide(&self, mut phrase: Phrase, tokens: &[&str]) -> Option<Phrase> {
        phrase.has_divisor = true;
        if let Some(period) = tokens.first().and_then(|word| period(word, self.units)) {
            (phrase.unit, phrase.period) = (phrase.unit.div(&period)?, phrase.period.div(&period)?);
            return Some(phrase);
        }
        // `$/kW-yr` is per year, as `$/kW/yr` is.
        let split = match tokens {
            [only] => only.rsplit_once(['-', '.']),
            [first, second] => Some((*first, *second)),
            _ => None,
        };
        let is_yearly = |it: &(&str, &str)| {
            period(it.1, self.units).is_some() && self.unit(it.0, true).is_some()
        };
        if let Some((unit, period)) = split.filter(is_yearly) {
            return self.divide(self.divide(phrase, &[unit])?, &[period]);
        }
        // Nothing is for each cent, and a Latin `c` often stands for the Cyrillic second.
        if matches!(tokens, ["c" | "p"]) {
            return None;
        }
        if let [only] = tokens
            && let Some(product) = self.with_degree(only, &phrase.unit)
        {
            return Some(Phrase { unit: phrase.unit.div(&product)?, ..phrase });
        }
        match self.side(tokens, true).filter(|side| side.named > 0) {
            Some(side) => {
                phrase.unit = phrase.unit.div(&side.unit)?;
                phrase.slack = phrase.slack.or(side.slack.map(f64::recip));
                phrase.is_open |=
                    side.has_noun && tokens.iter().any(|it| period(it, self.units).is_some());
            }
            // "Per 1000 people" has a scale that nothing else in the sheet need share.
            None if tokens.iter().any(|it| {
                it.starts_with(|it: char| it.is_ascii_digit()) || scale(it).is_some()
            }) =>
            {
                return None;
            }
            // Money is for each of many things, but "mg/xyz" is not known to be milligrams.
            None if phrase.is_vague
                || !currency(&phrase.unit).is_one()
                || tokens.first().is_some_and(|it| is_thing(it)) =>
            {
                phrase.is_open = true
            }
            None => return None,
        }
        Some(phrase)
    }

    /// Below the line, `mK`, `kgK` and `g°C` are products with a degree. `kgC` is one under a heat,
    /// and is carbon under anything else.
    fn with_degree(&self, word: &str, numerator: &Unit) -> Option<Unit> {
        let is_heat = ["J", "W"].iter().any(|it| {
            self.units.try_parse(it).is_some_and(|it| it.dimension() == numerator.dimension())
        });
        let signs = [("K", "K"), ("°C", "K"), ("°F", "degR")].into_iter();
        signs.chain(is_heat.then_some(("C", "K"))).find_map(|(sign, degree)| {
            let symbol = word.strip_suffix(sign)?.trim_end_matches('°');
            let unit = self.spelt(symbol).filter(|_| symbol.starts_with(char::is_lowercase))?;
            unit.mul(&self.units.try_parse(degree)?)
        })
    }

    fn side(&self, tokens: &[&str], is_compound: bool) -> Option<Side> {
        let mut side = Side::default();
        let has_currency = tokens
            .iter()
            .any(|it| self.unit(it, false).is_some_and(|it| !currency(&it.0).is_one()));
        let mut rest = tokens;
        while let [token, after @ ..] = rest {
            let (taken, factor) = match self.two_words(token, after.first()) {
                Some(unit) => (2, Some((unit, None))),
                None => (1, None),
            };
            rest = &rest[taken..];
            // "M tonnes" are millions, but "m K" is no such thing.
            let is_prefix = matches!(*token, "M" | "k" | "K")
                && side.named == 0
                && rest.first().is_some_and(|it| it.len() > 2 && self.unit(it, false).is_some());
            let short_scale = || short_scale(token).filter(|_| has_currency || is_prefix);
            let multiple = || multiple(token).filter(|_| side.named == 0 && !rest.is_empty());
            let scale = scale(token).or_else(short_scale).map(Cow::from).or_else(multiple);
            if let Some(scale) = scale.filter(|_| factor.is_none()) {
                (side.unit, side.has_scale) =
                    (side.unit.mul(&self.units.try_parse(&scale)?)?, true);
            } else if side.named == 1 && is_mass(&side.unit) && *token == "N" {
                // Nitrogen, and no newtons.
                side.has_noun = true;
            } else if side.named > 0 && *token == "in" && self.starts_with_period(rest) {
                // "Days in year" is a count, and no product of the two.
                return None;
            } else if is_preface(token) && !rest.is_empty() && factor.is_none()
                || has_currency && (is_year(token) || is_tax_note(token))
                || side.named == 1 && self.repeats_currency(token, &side.unit)
            {
                continue;
            } else if let Some((unit, slack)) = factor
                .or_else(|| self.unit(token, is_compound || side.named > 0 || side.has_scale))
                .filter(|_| !side.has_noun && (!["in", "cum"].contains(token) || side.named == 0))
            {
                side.unit = if side.unit.is_one() { unit } else { side.unit.mul(&unit)? };
                (side.slack, side.named) = (side.slack.or(slack), side.named + 1);
            } else if self.may_follow(token, &side) {
                side.has_noun = true;
            } else {
                return None;
            }
        }
        // A lone letter before other words is seldom a unit, unless of an amount of something.
        let is_word = |it: &str| {
            it.chars().count() == 1
                && it.starts_with(|it: char| it.is_lowercase() && !"tglmтгл".contains(it))
        };
        if side.has_noun && !is_compound && is_word(tokens[0]) {
            return None;
        }
        // "N million" is in naira, and nobody counts newtons so.
        let is_initial = |it: &&str| matches!(*it, "N" | "A" | "C" | "F" | "V");
        if side.has_scale && tokens.iter().any(is_initial) {
            return None;
        }
        // Two currencies side by side are an exchange rate.
        let money = currency(&side.unit);
        if tokens.len() > 1 && side.named > 1 && !money.is_one() {
            return None;
        }
        Some(side)
    }

    /// As in "$ millions USD".
    fn repeats_currency(&self, token: &str, unit: &Unit) -> bool {
        is_money(unit) && self.spelt(token) == Some(currency(unit))
    }

    fn starts_with_period(&self, tokens: &[&str]) -> bool {
        tokens.first().is_some_and(|it| period(it, self.units).is_some())
    }

    /// Words after a unit say what is measured, as in "kg CO2e".
    fn may_follow(&self, token: &str, side: &Side) -> bool {
        let is_word = token.starts_with(char::is_alphabetic)
            && Spelling::find(token).is_none_or(|it| !it.is_clear())
            // A short word may be a symbol that is not known here.
            && (token.chars().count() > 2 || token.contains(char::is_numeric) || side.has_noun || is_qualifier(token));
        let is_link =
            ["to", "or", "and", "ended", "ending", "ago", "x"].contains(&&*token.to_lowercase());
        is_word && !is_link && !is_nearly_a_scale(token) && (side.named > 0 || side.has_scale)
    }

    fn two_words(&self, first: &str, second: Option<&&str>) -> Option<Unit> {
        const MODIFIERS: [&str; 9] =
            ["nautical", "short", "long", "metric", "deg", "degrees", "°", "imperial", "fl"];
        let (first, second) = (first.to_lowercase(), *second?);
        let both = || format!("{first} {second}");
        match &*first {
            "sq" | "square" | "cu" | "cubic" => self.square_or_cube(&both()),
            _ if MODIFIERS.contains(&&*first) => self.units.try_parse(&both()),
            _ => None,
        }
    }

    /// `sq ft`, `Sq.M`, `CU.YD`. Only a length can be meant, so its letter case says nothing.
    fn square_or_cube(&self, text: &str) -> Option<Unit> {
        let text = text.to_lowercase();
        let is_length = |it: &Unit| it.dimension() == Unit::base("m");
        let is_power = text.starts_with("sq") || text.starts_with("cu");
        is_power.then(|| read_unit(&text, &|word| self.spelt(word).filter(is_length)))?
    }

    /// A word with powers or factors in it: `m3`, `kN-m`, `m2K`.
    fn compound(&self, token: &str, in_company: bool) -> Option<Unit> {
        let (name, rest) = token.split_at(token.find(|it| "^-.234²³".contains(it))?);
        let first = self.spelt(name)?;
        let is_product =
            rest.strip_prefix(['-', '.']).is_some_and(|it| it.starts_with(char::is_alphabetic));
        let is_meant = if is_product {
            !matches!(self.setting, Setting::Running) && token.contains(char::is_lowercase)
        } else {
            // `A2`, `Bar2` and `EURO-5` name cells and classes. Alone, only a length has a power.
            let in_company = in_company || rest.ends_with("-1") && self.is_set_apart();
            let is_marked = currency(&first).is_one() && (in_company || token.contains(['^', '²']));
            // A field's name leaves out the slash: `m3s` and `m3h` are flows.
            let is_run_on = !in_company && rest.ends_with(char::is_alphabetic);
            (first.dimension() == Unit::base("m") || is_marked)
                && !is_run_on
                && (name.len() > 1
                    || name == "m"
                    || in_company && matches!(name, "K" | "s" | "h" | "d"))
        };
        // In `m2a`, the last factor is a year.
        let atom = |word: &str| self.spelt(word).or_else(|| period(word, self.units));
        is_meant.then(|| read_unit(token, &atom))?
    }

    fn is_set_apart(&self) -> bool {
        !matches!(self.setting, Setting::Running | Setting::Trailing(_))
    }

    /// One word, which may hold a power, a scale or a substance: `m3`, `MEUR`, `tCO2e`, `kN-m`.
    fn unit(&self, token: &str, in_company: bool) -> Option<(Unit, Option<f64>)> {
        let caption = match self.setting {
            Setting::Apart(caption) | Setting::Bracketed(caption) | Setting::Trailing(caption) => {
                caption
            }
            _ => "",
        };
        let fits = |spelling: &Spelling| match self.setting {
            _ if in_company => true,
            Setting::Certain => true,
            _ if self.is_set_apart() && spelling.is_plain_symbol(token) => {
                !HOMONYMS.contains(&token) || spelling.fits(caption)
            }
            Setting::Apart(_) => spelling.fits(caption) || token == "m" && !is_counted(caption),
            Setting::Bracketed(_) => {
                token.chars().count() == 1 && !is_counted(caption) && !"pcdCFK".contains(token)
                    || spelling.fits(caption)
            }
            Setting::Trailing(_) => spelling.fits(caption),
            Setting::Running => spelling.is_clear(),
        };
        if let Some(spelling) = Spelling::find_in(token, caption) {
            return Some((spelling.unit(self.units)?, spelling.slack)).filter(|_| fits(spelling));
        }
        let known = |word: &str| self.spelt(word);
        let substance = || {
            let mut splits = SUBSTANCES.iter().filter_map(|it| token.split_once(it));
            splits.find_map(|(unit, tail)| {
                // In `CH2` and `NH2`, the first letter is an element.
                let is_formula = matches!(unit.as_bytes(), [b'A'..=b'Z']);
                known(unit.trim_end_matches('-')).filter(|_| tail.len() <= 3 && !is_formula)
            })
        };
        let element = || {
            let symbol = token.strip_suffix(['N', 'P', 'C']).filter(|it| it.len() > 1)?;
            known(symbol).filter(|it| is_mass(it) && symbol.ends_with(['g', 't']))
        };
        // `MUSD19/PJ` and `2019-SEK/GJ` are in the money of 2019. Alone, `USD19` is as often a key
        // of a table.
        let dated_money = || {
            let code = token.trim_end_matches(|it: char| it.is_ascii_digit());
            let (year, code) = token.split_once('-').unwrap_or((&token[code.len()..], code));
            let is_short_year = year.len() == 2 && !token.contains('-');
            let is_dated = in_company && code.len() >= 3 && (is_short_year || is_year(year));
            is_dated.then(|| self.unit(code, in_company))?.map(|it| it.0).filter(is_money)
        };
        let scaled_money = || {
            let splits = (1..token.len())
                .filter(|&at| token.is_char_boundary(at))
                .map(|at| token.split_at(at));
            splits.flat_map(|(a, b)| [(a, b), (b, a)]).find_map(|(factor, code)| {
                let factor = self.units.try_parse(scale(factor).or(short_scale(factor))?)?;
                known(code).filter(|it| code.len() >= 3 && !currency(it).is_one())?.mul(&factor)
            })
        };
        let unit = (token.len() <= 12)
            .then(|| self.compound(token, in_company).or_else(substance).or_else(scaled_money))
            .flatten()
            .or_else(|| token.contains('.').then(|| self.square_or_cube(token))?)
            .or_else(element)
            .or_else(dated_money);
        // A prefix that is written out, as in "Megawatthours", is no chance abbreviation.
        let spelt_out = || {
            let word = token.to_lowercase();
            self.units.try_parse(&word).filter(|_| PREFIXES.iter().any(|it| word.starts_with(it)))
        };
        unit.or_else(spelt_out)
            .or_else(|| {
                users_unit(token, self.units).filter(|_| token.starts_with(char::is_alphabetic))
            })
            .map(|unit| (unit, None))
    }
}

fn is_mass(unit: &Unit) -> bool {
    unit.dimension() == Unit::base("kg").dimension()
}

/// Whether a caption is of money or of a number of things, beside which `m` is a million.
fn is_counted(caption: &str) -> bool {
    let classes = Classes::of(caption);
    classes.has(Classes::MONEY) || classes.has(Classes::OTHER_UNIT)
}

fn is_preface(token: &str) -> bool {
    Classes::of_word(&token.to_lowercase()).has(Classes::PREFACE)
}

fn is_thing(token: &str) -> bool {
    let word = token.to_lowercase();
    [&word, word.trim_end_matches('s')].iter().any(|it| Classes::of_word(it).has(Classes::THING))
}

/// Short words that say which of a kind is meant: "kWh el", "tonnes of oil", "t DM".
fn is_qualifier(token: &str) -> bool {
    ["of", "de", "in", "at", "on", "by", "e", "el", "th", "eq", "dm", "dc", "ac", "pv"]
        .contains(&&*token.to_lowercase())
}

/// A power of ten before a unit, as the unit table writes it: `0,001`, `10^-3`, `x10^6`.
fn multiple(token: &str) -> Option<Cow<'static, str>> {
    let power: i32 = match token.trim_start_matches('x').strip_prefix("10^") {
        Some(power) => power.parse().ok()?,
        None => {
            let zeros = token.strip_prefix("0.").or(token.strip_prefix("0,"))?.strip_suffix('1')?;
            zeros.bytes().all(|it| it == b'0').then_some(-1 - zeros.len() as i32)?
        }
    };
    (power.abs() <= 24).then(|| format!("1e{power}").into())
}

/// French prices are before tax or after it.
fn is_tax_note(token: &str) -> bool {
    matches!(token, "HT" | "TTC")
}

fn is_year(token: &str) -> bool {
    token.parse::<u32>().is_ok_and(|year| (1950..2100).contains(&year))
}

pub fn scale(token: &str) -> Option<&'static str> {
    let word = token.to_lowercase().replace(['\'', '’', ','], "");
    Some(match word.strip_suffix('s').unwrap_or(&word) {
        "100" => "100",
        "000" | "1000" | "x1000" | "thousand" | "thou" | "ths" | "10^3" | "tsd" | "tausend"
        | "millier" | "milhare" | "migliaia" | "tys" | "тыс" | "千" => "1000",
        "万" => "1e4",
        "lakh" | "lac" => "1e5",
        "000000" | "1000000" | "million" | "mn" | "mio" | "mln" | "mill" | "10^6" | "millionen"
        | "millone" | "millón" | "millon" | "milhõe" | "milioni" | "млн" | "百万"
            if token != "MN" =>
        {
            "1e6"
        }
        "crore" => "1e7",
        "亿" | "億" => "1e8",
        "billion" | "bn" | "mia" | "bln" | "10^9" | "mrd" | "milliard" | "milliarden" | "млрд"
        | "十亿" => "1e9",
        "trillion" | "10^12" | "万亿" => "1e12",
        "quadrillion" => "1e15",
        _ => return None,
    })
}

/// Whether a word is one slip of the hand from a scale, so that the unit beside it is not whole.
pub fn is_nearly_a_scale(token: &str) -> bool {
    let word = token.to_lowercase();
    let is_near = |it: &&str| {
        [&*word, word.trim_end_matches('s')].iter().any(|word| strsim::osa_distance(word, it) <= 1)
            || strsim::osa_distance(&word, &format!("{it}s")) <= 1
    };
    word.len() > 5
        && scale(token).is_none()
        && ["thousand", "million", "billion", "trillion"].iter().any(is_near)
}

/// These are scales only beside a currency.
pub fn short_scale(token: &str) -> Option<&'static str> {
    Some(match token {
        "k" | "K" | "Ks" | "T" => "1000",
        "m" | "M" | "Ms" | "mm" | "MM" | "MMs" | "mil" | "Mil" => "1e6",
        "Cr" | "cr" => "1e7",
        "b" | "B" | "Md" | "Mds" => "1e9",
        "tn" | "Tn" => "1e12",
        _ => return None,
    })
}

/// The length of the calendar period that a noun or an adjective names.
pub fn period(word: &str, units: &UnitTable) -> Option<Unit> {
    units.try_parse(match &*word.to_lowercase() {
        "day" | "d" | "daily" | "tag" | "jour" | "día" | "dia" | "giorno" | "сут" | "天" | "日" => {
            "day"
        }
        "week" | "wk" | "weekly" | "woche" | "semaine" | "semana" => "week",
        "month" | "mo" | "mth" | "mon" | "monthly" | "pcm" | "monat" | "mois" | "mes" | "mês"
        | "mese" | "мес" | "月" => "month",
        "quarter" | "qtr" | "quarterly" | "quartal" | "trimestre" => "quarter",
        "year" | "yr" | "y" | "annum" | "annual" | "annually" | "yearly" | "p.a" => "year",
        "jahr" | "an" | "année" | "año" | "ano" | "anno" | "rok" | "år" | "год" | "年" => {
            "year"
        }
        _ if word == "a" => "year",
        _ => return None,
    })
}
