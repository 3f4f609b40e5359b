//! The form in which vocabulary is written, by us and by projects.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;

/// The value that removes a built-in entry.
pub(crate) const NONE: &str = "none";

/// Words or names, several to a key if spaces part them, and what each stands for.
pub(crate) type Entries = BTreeMap<String, String>;

/// A project's changes to the built-in vocabulary. The value `"none"` removes an entry.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    /// Whether names are read.
    pub names: bool,
    /// Whether prose comments are read. Annotations always are.
    pub comments: bool,
    /// Whether the built-in signatures apply.
    pub libraries: bool,
    /// Names that state no unit, whatever they look like.
    pub ignore: Vec<String>,
    /// Words that state a unit at the end of a name.
    pub suffixes: Entries,
    /// Suffixes that often mean something else.
    pub doubtful: Entries,
    /// Words that are units only beside another unit.
    pub parts: Entries,
    /// What a word means in a conversion whose other side asks for it.
    pub second_readings: Entries,
    /// Words that scale the unit after them.
    pub prefixes: Entries,
    /// Spellings in comments, in exact letter case.
    pub symbols: Entries,
    /// For a unit, the words for the quantity that it measures.
    pub stems: BTreeMap<String, Vec<String>>,
    /// Additions to the word lists; `-word` removes one.
    pub words: BTreeMap<String, Vec<String>>,
    /// Well-known factors, as `"in -> mm"`.
    pub factors: Vec<String>,
    /// Well-known factors that count although they have only three digits.
    pub short_factors: Vec<f64>,
    /// Signatures of functions and macros, as `"('a^2) -> 'a"`.
    pub functions: Entries,
    /// Units of global variables and constants.
    pub variables: Entries,
    /// Units of fields, keyed `struct.field` or `*.field`.
    pub fields: Entries,
    /// The fields of a struct in order, for one whose header is not read.
    pub records: Entries,
    /// The classes of fields, keyed `class.field`, for a class whose header is not read.
    pub members: Entries,
    /// Units of typedefs.
    pub typedefs: Entries,
    /// Names with a signature that a project may well declare differently.
    pub generic: Vec<String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            names: true,
            comments: true,
            libraries: true,
            ignore: Vec::new(),
            suffixes: Entries::new(),
            doubtful: Entries::new(),
            parts: Entries::new(),
            second_readings: Entries::new(),
            prefixes: Entries::new(),
            symbols: Entries::new(),
            stems: BTreeMap::new(),
            words: BTreeMap::new(),
            factors: Vec::new(),
            short_factors: Vec::new(),
            functions: Entries::new(),
            variables: Entries::new(),
            fields: Entries::new(),
            records: Entries::new(),
            members: Entries::new(),
            typedefs: Entries::new(),
            generic: Vec::new(),
        }
    }
}

/// The words of a list whose items may hold several.
pub(crate) fn split_all(list: &[String]) -> impl Iterator<Item = &str> {
    list.iter().flat_map(|item| item.split_whitespace())
}

/// A setting that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingsError {
    /// The dotted key of the setting, such as `functions.usleep`.
    pub key: String,
    /// What is wrong with it.
    pub message: String,
}

impl SettingsError {
    pub(crate) fn new(section: &str, key: &str, message: impl fmt::Display) -> Self {
        Self { key: format!("{section}.{key}"), message: message.to_string() }
    }
}

impl fmt::Display for SettingsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`: {}", self.key, self.message)
    }
}

impl std::error::Error for SettingsError {}

/// Where an entry was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// In the built-in data.
    Library,
    /// In the project's settings.
    Configured,
}

impl Source {
    /// A project's bad entry is an error. A built-in one is dropped, because it can fail only
    /// when the project has redefined a unit in it.
    pub(crate) fn accept<T>(
        self,
        parsed: Result<T, impl fmt::Display>,
        section: &str,
        key: &str,
    ) -> Result<Option<T>, SettingsError> {
        match parsed {
            Err(error) if self == Self::Configured => Err(SettingsError::new(section, key, error)),
            parsed => Ok(parsed.ok()),
        }
    }
}
