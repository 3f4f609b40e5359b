//! What each word can mean.

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, StrExt};
use unitlint_units::{Generator, Unit, UnitTable};

use crate::settings::{Entries, NONE, split_all};
use crate::{Settings, SettingsError, Source, Spelling, Spellings};

/// How far a word can be trusted to be a unit, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Trust {
    Lookalike,
    Part,
    Doubtful,
    Suffix,
}

/// The word lists, which `data/words.toml` explains.
#[derive(Clone, Copy)]
pub(crate) enum List {
    Standalone,
    Fused,
    Qualifiers,
    Followers,
    Labels,
    Vetoes,
    Conditions,
    Rates,
    Arcs,
    Numerators,
    Denominators,
    Getters,
    Setters,
    Waits,
    Bracketed,
    Numbers,
    Openers,
    Adjectives,
    Steps,
    Scalings,
    Rescalings,
    Mixers,
    Ambiguous,
    Differences,
    Wrappings,
    Spreads,
    Handles,
    Instants,
    Counts,
    Tallies,
    Beats,
    Spans,
    Deeds,
    Shares,
}

/// In the order of [`List`].
const LIST_NAMES: &str = "standalone fused qualifiers followers labels vetoes conditions rates arcs \
    numerators denominators getters setters waits bracketed numbers openers adjectives \
    steps scalings rescalings mixers ambiguous differences wrappings spreads handles \
    instants counts tallies beats spans deeds shares";

#[derive(Default)]
pub(crate) struct Word {
    pub(crate) unit: Option<(Unit, Trust)>,
    pub(crate) second_reading: Option<Unit>,
    pub(crate) prefix: Option<Unit>,
    /// The dimensions of the quantities that this word names.
    measures: Vec<Unit>,
    lists: u64,
    /// Without this, no unit in a comment starts with it, but for a prefix or a power.
    pub(crate) may_open_unit: bool,
}

impl Word {
    /// With no unit, it is a lookalike.
    fn set_unit(&mut self, unit: Option<Unit>, trust: Trust) {
        self.unit = Some(unit.map_or((Unit::one(), Trust::Lookalike), |unit| (unit, trust)));
    }

    pub(crate) fn is(&self, list: List) -> bool {
        self.lists & (1 << list as u32) != 0
    }

    pub(crate) fn measures(&self, unit: &Unit) -> bool {
        self.measures.iter().any(|dimension| same_dimension(dimension, unit))
    }

    pub(crate) fn sole_dimension(&self) -> Option<&Unit> {
        self.measures.first().filter(|_| self.measures.len() == 1)
    }

    pub(crate) fn is_stem(&self) -> bool {
        !self.measures.is_empty()
    }
}

#[derive(Default)]
pub(crate) struct Lexicon {
    /// Keyed in lower case, with `_` between the words of a phrase.
    words: FxHashMap<SmolStr, Word>,
    /// `None` marks a lookalike.
    symbols: FxHashMap<SmolStr, Option<Unit>>,
    unknown: Word,
}

impl Lexicon {
    /// The built-in spellings that names and comments may use.
    pub(crate) fn of_spellings(table: &UnitTable) -> Lexicon {
        let mut lexicon = Lexicon::default();
        for spellings in Spellings::all() {
            let trusts =
                [("suffix", Trust::Suffix), ("doubtful", Trust::Doubtful), ("part", Trust::Part)];
            let trust = trusts.into_iter().find(|it| spellings.condition(it.0).is_some());
            let is_symbol = spellings.condition("symbol").is_some();
            for Spelling { name, unit, .. } in
                spellings.each().filter(|_| is_symbol || trust.is_some())
            {
                let unit = (unit != NONE).then(|| table.try_parse(&unit)).flatten();
                if let Some((_, trust)) = trust {
                    lexicon.entry(&name).set_unit(unit.clone(), trust);
                }
                if is_symbol {
                    lexicon.symbols.insert(name, unit);
                }
            }
        }
        lexicon
    }

    pub(crate) fn word(&self, lower: &str) -> &Word {
        self.words.get(lower).unwrap_or(&self.unknown)
    }

    pub(crate) fn symbol(&self, text: &str) -> Option<Option<&Unit>> {
        self.symbols.get(text).map(Option::as_ref)
    }

    pub(crate) fn extend(
        &mut self,
        table: &UnitTable,
        settings: &Settings,
        source: Source,
    ) -> Result<(), SettingsError> {
        let entries = |section, entries| units_of(table, section, entries, source);
        for (section, words, trust) in [
            ("parts", &settings.parts, Trust::Part),
            ("doubtful", &settings.doubtful, Trust::Doubtful),
            ("suffixes", &settings.suffixes, Trust::Suffix),
        ] {
            for (word, unit) in entries(section, words)? {
                if source == Source::Configured {
                    self.symbols.retain(|symbol, _| !symbol.eq_ignore_ascii_case(word));
                }
                self.entry(word).set_unit(unit, trust);
            }
        }
        for (word, unit) in entries("second-readings", &settings.second_readings)? {
            self.entry(word).second_reading = unit;
        }
        for (word, unit) in entries("prefixes", &settings.prefixes)? {
            self.entry(word).prefix = unit;
        }
        for (symbol, unit) in entries("symbols", &settings.symbols)? {
            self.symbols.insert(symbol.into(), unit);
        }
        for (unit, stems) in &settings.stems {
            if let Some(unit) = source.accept(table.parse(unit), "stems", unit)? {
                split_all(stems).for_each(|stem| self.entry(stem).measures.push(unit.dimension()));
            }
        }
        settings.words.iter().try_for_each(|(list, words)| self.extend_list(list, words))
    }

    /// Sets [`Word::may_open_unit`], once all words are in.
    pub(crate) fn mark_unit_openers(&mut self) {
        let mut openers: Vec<_> = self.symbols.keys().map(|it| it.to_lowercase_smolstr()).collect();
        for (phrase, _) in self.words.iter().filter(|(_, word)| word.unit.is_some()) {
            let starts = phrase.match_indices('_').map(|(end, _)| &phrase[..end]);
            // `arc_min` is written "min of arc" too.
            let all = starts.chain(phrase.strip_prefix("arc_")).chain([phrase.as_str()]);
            openers.extend(all.map(SmolStr::new));
            // As in `degE7`.
            openers.push([phrase, "e"].concat().into());
        }
        openers.into_iter().for_each(|it| self.words.entry(it).or_default().may_open_unit = true);
    }

    fn extend_list(&mut self, list: &str, words: &[String]) -> Result<(), SettingsError> {
        let Some(index) = LIST_NAMES.split(' ').position(|name| name == list) else {
            let message =
                format!("unknown list; expected one of {}", LIST_NAMES.replace(' ', ", "));
            return Err(SettingsError::new("words", list, message));
        };
        for word in split_all(words) {
            match word.strip_prefix('-') {
                Some(word) => self.entry(word).lists &= !(1 << index),
                None => self.entry(word).lists |= 1 << index,
            }
        }
        Ok(())
    }

    fn entry(&mut self, word: &str) -> &mut Word {
        self.words.entry(word.trim_matches('_').to_lowercase_smolstr()).or_default()
    }
}

fn units_of<'a>(
    table: &UnitTable,
    section: &str,
    entries: &'a Entries,
    source: Source,
) -> Result<Vec<(&'a str, Option<Unit>)>, SettingsError> {
    let mut units = Vec::new();
    for (key, text) in entries {
        let unit =
            if text == NONE { None } else { source.accept(table.parse(text), section, key)? };
        units.extend(key.split_whitespace().map(|word| (word, unit.clone())));
    }
    Ok(units)
}

pub(crate) fn same_dimension(a: &Unit, b: &Unit) -> bool {
    let bases = |unit: &Unit| unit.factors().partition_point(|(g, _)| g.value().is_none());
    a.factors()[..bases(a)] == b.factors()[..bases(b)]
}

/// The exponent of a base in a unit, rounded towards zero.
pub(crate) fn power_of(unit: &Unit, base: &str) -> i64 {
    let mut factors = unit.factors().iter();
    let found =
        factors.find(|(generator, _)| matches!(generator, Generator::Base(name) if name == base));
    found.map_or(0, |(_, exponent)| exponent.to_integer())
}

/// Whether a unit is a multiple of this one base.
pub(crate) fn is_plain(unit: &Unit, base: &str) -> bool {
    power_of(unit, base) == 1
        && unit.factors().iter().filter(|(g, _)| g.value().is_none()).count() == 1
}

/// Whether a unit is bits, bytes or pixels. A variable named `byte` more often holds one than
/// counts them.
pub(crate) fn counts_data(unit: &Unit) -> bool {
    is_plain(unit, "bit") || is_plain(unit, "pixel")
}

/// The power that a word such as `square` puts on the unit after it.
pub(crate) fn power_word(lower: &str) -> Option<i64> {
    match lower {
        "sq" | "square" => Some(2),
        "cu" | "cubic" => Some(3),
        _ => None,
    }
}

/// Whether the words around a unit cast doubt on it: `speed_cm` leaves out the seconds,
/// `temp_deg` is no angle, and `lat_minutes` is no time.
pub(crate) fn is_at_odds(word: &Word, unit: &Unit) -> bool {
    let is_angle =
        || unit.is_dimensionless() && unit.factors().iter().any(|(g, _)| *g == Generator::Pi);
    let is_temperature = || word.measures.iter().any(|dimension| is_plain(dimension, "K"));
    let lacks_time = || unit.is_one() || is_angle() || is_plain(unit, "m") || is_plain(unit, "bit");
    (word.is(List::Rates) && lacks_time())
        || (word.is(List::Arcs) && is_plain(unit, "s") && (1.0..=60.0).contains(&unit.scale()))
        || (is_temperature() && is_angle())
}
