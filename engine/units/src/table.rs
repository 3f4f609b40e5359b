//! The names of units and prefixes.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, StrExt};

use crate::display::Spellings;
use crate::parser::{self, is_name_start};
use crate::{Unit, UnitError, UnitErrorKind};

/// Prefixes this long are words, such as `kilo`, and match in any letter case.
const SHORTEST_PREFIX_WORD: usize = 3;

/// The known units and prefixes. It reads and prints unit expressions.
#[derive(Clone)]
pub struct UnitTable {
    symbols: FxHashMap<SmolStr, Entry>,
    /// Keyed in lower case.
    words: FxHashMap<SmolStr, Entry>,
    prefixes: FxHashMap<SmolStr, Unit>,
    user_names: Vec<SmolStr>,
    spellings: OnceLock<Spellings>,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) unit: Unit,
    pub(crate) prefixes: Prefixes,
}

/// Which prefixes a unit takes. Limiting them keeps `ft` from being a femtotonne.
#[derive(Clone, Copy)]
pub(crate) enum Prefixes {
    None,
    Small,
    Large,
    All,
}

impl Entry {
    fn prefixed(&self, prefix: &Unit) -> Option<Unit> {
        let allowed = match self.prefixes {
            Prefixes::None => false,
            Prefixes::Small => prefix.scale() < 1.0,
            Prefixes::Large => prefix.scale() >= 1000.0,
            Prefixes::All => true,
        };
        allowed.then(|| self.unit.mul(prefix))?
    }
}

impl UnitTable {
    pub(crate) fn empty() -> Self {
        Self {
            symbols: FxHashMap::default(),
            words: FxHashMap::default(),
            prefixes: FxHashMap::default(),
            user_names: Vec::new(),
            spellings: OnceLock::new(),
        }
    }

    /// Reads a unit expression such as `kg m-3`, `meters per second` or `0.01 V`.
    pub fn parse(&self, text: &str) -> Result<Unit, UnitError> {
        parser::parse(&|name| self.lookup(name), text).map_err(|mut error| {
            if error.kind == UnitErrorKind::Unknown {
                error.suggestion = self.nearest_name(&text[error.range.clone()]);
            }
            error
        })
    }

    /// Like [`UnitTable::parse`], but spends no time on explaining a failure.
    pub fn try_parse(&self, text: &str) -> Option<Unit> {
        parser::parse(&|name| self.lookup(name), text).ok()
    }

    /// The unit as an engineer would write it. The text parses back to the same dimension and scale.
    pub fn display(&self, unit: &Unit) -> String {
        self.spellings().display(unit)
    }

    /// Whether the unit has a customary spelling with no number in it, such as `ms` or `km/h`.
    pub fn is_named(&self, unit: &Unit) -> bool {
        self.spellings().is_named(unit)
    }

    /// Adds a base unit, which converts to no other.
    pub fn define_base(&mut self, name: &str) -> Result<(), UnitError> {
        self.define_unit(name, Unit::base(name))
    }

    /// Adds a unit, or replaces one. Units that were defined from the old one keep their value.
    pub fn define(&mut self, name: &str, expression: &str) -> Result<(), UnitError> {
        let unit = self.parse(expression)?;
        if unit.has_variables() {
            let message = format!("the definition of `{name}` cannot hold a unit variable");
            return Err(bad_definition(expression, message));
        }
        self.define_unit(name, unit)
    }

    /// Adds a prefix, or replaces one. `factor` is a number such as `1e4` or `2^10`.
    pub fn define_prefix(&mut self, name: &str, factor: &str) -> Result<(), UnitError> {
        check_name(name)?;
        let unit = self.parse(factor)?;
        if !unit.is_dimensionless() {
            let message = format!("the prefix `{name}` must be a plain number");
            return Err(bad_definition(factor, message));
        }
        self.insert_prefix(name, unit);
        self.spellings.take();
        Ok(())
    }

    fn define_unit(&mut self, name: &str, unit: Unit) -> Result<(), UnitError> {
        check_name(name)?;
        let word = name.to_lowercase();
        let is_word = word.len() > 2 || (word == name && self.words.contains_key(name));
        let entry = Entry { unit, prefixes: Prefixes::All };
        self.insert([name], is_word.then_some(word.as_str()), &entry);
        self.user_names.push(name.into());
        self.spellings.take();
        Ok(())
    }

    pub(crate) fn insert<'a>(
        &mut self,
        symbols: impl IntoIterator<Item = &'a str>,
        words: impl IntoIterator<Item = &'a str>,
        entry: &Entry,
    ) {
        let keyed = |name: &str| (SmolStr::new(name), entry.clone());
        self.symbols.extend(symbols.into_iter().map(keyed));
        self.words.extend(words.into_iter().map(keyed));
    }

    pub(crate) fn insert_prefix(&mut self, name: &str, factor: Unit) {
        self.prefixes.insert(name.into(), factor);
    }

    fn spellings(&self) -> &Spellings {
        self.spellings.get_or_init(|| Spellings::new(|text| self.try_parse(text), &self.user_names))
    }

    /// The unit of one name. The more literal reading wins: `mHz` is not the word `mhz`.
    fn lookup(&self, name: &str) -> Option<Unit> {
        if let Some(entry) = self.symbols.get(name).or_else(|| self.words.get(name)) {
            return Some(entry.unit.clone());
        }
        self.with_prefix(name, |rest| self.symbols.get(rest))
            .or_else(|| Some(self.word(name)?.unit.clone()))
            .or_else(|| self.with_prefix(name, |rest| self.word(rest)))
    }

    fn word(&self, name: &str) -> Option<&Entry> {
        let name = name.to_lowercase_smolstr();
        let singular = |plural: &str, ending: &str| {
            let stem =
                name.strip_suffix(plural).filter(|stem| plural != "s" || !stem.ends_with('s'))?;
            let takes_es = plural != "es" || stem.ends_with(['h', 's', 'x']);
            takes_es.then(|| self.words.get([stem, ending].concat().as_str()))?
        };
        self.words
            .get(&name)
            .or_else(|| singular("s", ""))
            .or_else(|| singular("es", ""))
            .or_else(|| singular("ies", "y"))
    }

    fn with_prefix<'a>(
        &'a self,
        name: &str,
        find: impl Fn(&str) -> Option<&'a Entry>,
    ) -> Option<Unit> {
        name.char_indices().skip(1).take(16).find_map(|(split, _)| {
            let (head, rest) = name.split_at(split);
            if head.len() < SHORTEST_PREFIX_WORD {
                return self.prefixes.get(head).and_then(|prefix| find(rest)?.prefixed(prefix));
            }
            let prefix = self.prefixes.get(head);
            let prefix = prefix.or_else(|| self.prefixes.get(&head.to_lowercase_smolstr()))?;
            find(rest.strip_prefix('_').unwrap_or(rest))?.prefixed(prefix)
        })
    }

    fn nearest_name(&self, name: &str) -> Option<String> {
        if name.len() > 40 {
            return None;
        }
        let lower = name.to_lowercase();
        let allowed = (name.chars().count() / 3).min(2);
        let common_prefixes = ["kilo", "milli", "centi", "micro", "nano", "mega"];
        let prefixed = common_prefixes.iter().flat_map(|prefix| {
            let words = self.words.iter().filter(|(_, e)| !matches!(e.prefixes, Prefixes::None));
            words.map(move |(word, _)| format!("{prefix}{word}"))
        });
        let words = self.words.keys().map(SmolStr::to_string).chain(prefixed);
        let words = words.flat_map(|word| {
            let plural = (word.len() > 3 && name.ends_with('s')).then(|| format!("{word}s"));
            plural.into_iter().chain([word])
        });
        let symbols = self.symbols.keys().chain(self.spellings().names());
        symbols
            .map(SmolStr::to_string)
            .chain(words)
            .filter(|known| known.len().abs_diff(name.len()) <= 2)
            .map(|known| (strsim::osa_distance(&lower, &known.to_lowercase()), known))
            .filter(|(distance, known)| *distance <= allowed && self.lookup(known).is_some())
            .min_by_key(|(distance, known)| {
                let shared = known.chars().zip(name.chars()).take_while(|(a, b)| a == b).count();
                (*distance, usize::MAX - shared, known.clone())
            })
            .map(|(_, known)| known)
    }
}

fn bad_definition(text: &str, message: String) -> UnitError {
    UnitError::new(UnitErrorKind::BadDefinition, 0..text.len(), message)
}

fn check_name(name: &str) -> Result<(), UnitError> {
    if name.starts_with(is_name_start) && name.chars().all(parser::is_name_part) {
        return Ok(());
    }
    let message = format!("`{name}` cannot name a unit: use a letter, then letters, digits or `_`");
    Err(bad_definition("", message))
}
