//! The spellings of units that headers may use, and the words for what they measure.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_hints::Spellings;
use unitlint_units::{Generator, Unit, UnitTable};

use crate::words::{data_lines, words};

#[derive(Clone)]
pub struct Spelling {
    name: SmolStr,
    unit: SmolStr,
    /// The factor to another unit of the same name, as from the tonne to the short ton.
    pub slack: Option<f64>,
    /// It is a unit only beside one of these words, if there are any.
    context: &'static str,
    is_prefixed: bool,
}

/// By their names in lower case.
static SPELLINGS: LazyLock<FxHashMap<String, Vec<Spelling>>> = LazyLock::new(|| {
    let mut spellings = FxHashMap::<_, Vec<_>>::default();
    for group in Spellings::all() {
        let Some(condition) = group.condition("header") else { continue };
        let slack = condition.strip_prefix('~').and_then(|it| it.parse().ok());
        let context = if slack.is_some() { "" } else { condition.trim_matches(['(', ')']) };
        for unitlint_hints::Spelling { name, unit, is_prefixed } in group.each() {
            let all = spellings.entry(name.to_lowercase()).or_default();
            all.push(Spelling { name, unit, slack, context, is_prefixed });
        }
    }
    spellings
});

/// The dimensions that each word may stand for.
static QUANTITIES: LazyLock<FxHashMap<&str, Vec<Unit>>> = LazyLock::new(|| {
    let mut quantities = FxHashMap::<_, Vec<_>>::default();
    let lines = data_lines(include_str!("../../data/quantities.txt"));
    for (unit, words) in lines.filter_map(|line| line.split_once('|')) {
        let unit = BUILT_IN.try_parse(unit).expect("the data file names a unit");
        words
            .split_whitespace()
            .for_each(|it| quantities.entry(it).or_default().push(unit.dimension()));
    }
    quantities
});

static BUILT_IN: LazyLock<UnitTable> = LazyLock::new(UnitTable::builtin);

/// The currencies that are written as one character.
static CURRENCY_SIGNS: LazyLock<Vec<char>> = LazyLock::new(|| {
    let is_money =
        |it: &&Spelling| it.is_clear() && it.unit(&BUILT_IN).is_some_and(|it| is_money(&it));
    let signs = SPELLINGS.values().flatten().filter(|it| it.name.chars().count() == 1);
    signs.filter(is_money).flat_map(|it| it.name.chars()).collect()
});

pub fn is_currency_sign(letter: char) -> bool {
    !letter.is_ascii_alphanumeric() && CURRENCY_SIGNS.contains(&letter)
}

impl Spelling {
    pub fn find(word: &str) -> Option<&'static Spelling> {
        Spelling::find_in(word, "")
    }

    /// The caption chooses between two units that are spelt alike.
    pub fn find_in(word: &str, caption: &str) -> Option<&'static Spelling> {
        // The Greek letter and the micro sign look the same.
        let word = &*if word.starts_with('μ') {
            word.replace('μ', "µ").into()
        } else {
            std::borrow::Cow::from(word)
        };
        let all = SPELLINGS.get(&word.to_lowercase())?;
        let is_exact = all.iter().any(|it| it.name == word);
        let meant =
            all.iter().filter(|it| if is_exact { it.name == word } else { it.is_written(word) });
        meant.min_by_key(|it| (it.is_clear() || !it.fits(caption), !it.is_clear()))
    }

    /// Whether `word`, which differs in letter case, is this spelling all the same.
    fn is_written(&self, word: &str) -> bool {
        let is_capitals = !word.contains(char::is_lowercase);
        let first = |text: &str| text.chars().next();
        match word.chars().count() {
            1 => false,
            // "mwh" may be milliwatt hours or megawatt hours.
            _ if self.is_prefixed && word.starts_with(['m', 'M', 'p', 'P']) => {
                first(word) == first(&self.name)
                    && word.contains(char::is_uppercase)
                    && self.is_clear()
            }
            // A small letter and a capital are a prefix and a symbol: "пА" is not "Па".
            2 if word.starts_with(char::is_lowercase) && word.ends_with(char::is_uppercase) => {
                false
            }
            _ if self.is_prefixed => word.starts_with(['k', 'K']) || word.len() > 2,
            2 => (is_capitals || !word.is_ascii()) && !self.name.contains(char::is_uppercase),
            _ => !self.name.contains(char::is_uppercase),
        }
    }

    pub fn unit(&self, units: &UnitTable) -> Option<Unit> {
        match self.unit.starts_with("dB") {
            true => Some(Unit::base(&self.unit)),
            false => units.try_parse(&self.unit),
        }
    }

    /// Whether `word` is this spelling only in another letter case. Codes of money are in capitals.
    pub fn is_recased(&self, word: &str) -> bool {
        self.name != word && self.unit != word
    }

    pub fn is_clear(&self) -> bool {
        self.context.is_empty()
    }

    /// Whether `word` is this very spelling, which needs no more than to be set apart.
    pub fn is_plain_symbol(&self, word: &str) -> bool {
        let is_code = word.len() == 2 && !word.contains(char::is_lowercase) && !word.ends_with('B');
        self.context == "?" && self.name == word && word.chars().count() > 1 && !is_code
    }

    pub fn fits(&self, caption: &str) -> bool {
        match self.context {
            "" => true,
            "?" => {
                !caption.is_empty()
                    && self.unit(&BUILT_IN).is_some_and(|it| names_quantity(caption, &it))
            }
            listed => words(caption).any(|word| listed.split(',').any(|it| it == word)),
        }
    }
}

/// Whether a caption has a word for what a unit measures.
pub fn names_quantity(caption: &str, unit: &Unit) -> bool {
    // A symbol counts only at the start of a short caption, as in "U1, V".
    let symbol = words(caption).next().filter(|_| (2..=3).contains(&words(caption).count()));
    let symbol = symbol.map(|it| format!("@{}", it.trim_end_matches(char::is_numeric)));
    let mut meanings =
        words(caption).chain(symbol.as_deref()).filter_map(|word| QUANTITIES.get(word));
    meanings.any(|it| it.contains(&unit.dimension()))
}

/// Whether a unit is in decibels. Gains in dB are added to levels in dBm.
pub fn is_level(unit: &Unit) -> bool {
    unit.factors().iter().any(|it| matches!(&it.0, Generator::Base(name) if name.starts_with("dB")))
}

/// A unit that the user defined, which is no chance abbreviation.
pub fn users_unit(word: &str, units: &UnitTable) -> Option<Unit> {
    units.try_parse(word).filter(|_| BUILT_IN.try_parse(word).is_none())
}

/// The currencies in a unit, with their powers.
pub fn currency(unit: &Unit) -> Unit {
    let is_code = |name: &str| name.len() == 3 && name.bytes().all(|it| it.is_ascii_uppercase());
    let codes =
        unit.factors().iter().filter(|it| matches!(&it.0, Generator::Base(name) if is_code(name)));
    Unit::from_factors(codes.cloned()).unwrap_or_default()
}

/// Whether `$` may stand for a currency.
pub fn is_dollar(money: &Unit) -> bool {
    ["USD", "CAD", "AUD", "NZD", "HKD", "SGD", "MXN"].iter().any(|it| *money == Unit::base(it))
}

/// Whether a unit is a currency, on any scale.
pub fn is_money(unit: &Unit) -> bool {
    let dimension = unit.dimension();
    matches!(dimension.factors(), [(_, power)] if *power == 1.into()) && currency(unit) == dimension
}
