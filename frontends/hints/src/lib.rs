//! Reads the units that names, comments and library signatures state.
//!
//! ```
//! use std::sync::Arc;
//! use unitlint_hints::{NameKind, Settings, Vocabulary};
//! use unitlint_units::UnitTable;
//!
//! let table = Arc::new(UnitTable::builtin());
//! let vocabulary = Vocabulary::new(table.clone(), &Settings::default()).unwrap();
//! let hint = vocabulary.name("speedCmS", NameKind::Variable).unwrap();
//! assert_eq!(table.display(&hint.unit), "cm/s");
//! ```

mod amounts;
mod annotation;
mod comments;
mod conversions;
mod counts;
mod docs;
mod factors;
mod formats;
mod grammar;
mod identifier;
mod lexicon;
mod name_kind;
mod names;
mod prose;
mod reading;
mod settings;
mod sightings;
mod signature_lookup;
mod signatures;
mod silence;
mod spellings;
mod strings;
mod subjects;
mod unit_constants;
mod vocabulary;

pub use docs::DocHints;
pub use factors::{Conversion, ConversionForm};
pub use formats::Label;
pub use grammar::read_unit;
pub use name_kind::NameKind;
pub use names::FunctionHint;
pub use settings::{Settings, SettingsError, Source};
pub use signatures::{Declared, Signature, Slot};
pub use spellings::{Spelling, Spellings};
pub use subjects::Subject;
pub use vocabulary::{Form, Hint, Vocabulary};
