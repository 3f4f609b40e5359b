//! `unitlint.toml` as it is written.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;
use toml::de::DeTable;
use unitlint_facts::{Code, Severity, Source};

use super::fault::Fault;
use super::options::{Confidence, Level};
use super::units::Definitions;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct File {
    pub exclude: Vec<Spanned<String>>,
    pub include_paths: Vec<PathBuf>,
    pub defines: Vec<Spanned<String>>,
    pub compile_commands: Option<Spanned<PathBuf>>,
    pub baseline: Option<PathBuf>,
    pub strict: bool,
    pub level: Level,
    pub min_confidence: Option<Confidence>,
    pub rules: Vec<Spanned<PathBuf>>,
    pub severity: BTreeMap<Spanned<String>, Setting>,
    pub units: Definitions,
    pub prefixes: Definitions,
    pub cells: Vec<Spanned<unitlint_sheet::CellSettings>>,
    pub hints: unitlint_hints::Settings,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Setting {
    Off,
    Note,
    Warning,
    Error,
}

impl Setting {
    pub fn severity(self) -> Option<Severity> {
        match self {
            Setting::Off => None,
            Setting::Note => Some(Severity::Note),
            Setting::Warning => Some(Severity::Warning),
            Setting::Error => Some(Severity::Error),
        }
    }
}

impl File {
    pub fn parse(text: &str) -> Result<File, Fault> {
        toml::from_str(text).map_err(|error: toml::de::Error| {
            let message = error.message().trim();
            let offset = error.span().map_or(0, |span| span.start);
            Fault::new(offset, unknown_key(message).unwrap_or_else(|| message.into()))
        })
    }

    /// Checks that each code with a severity is built in, or is quoted in one of the rule files.
    pub fn check_codes(&self, rules: &[std::sync::Arc<Source>]) -> Result<(), Fault> {
        let built_in = crate::codes::names;
        for key in self.severity.keys() {
            let code = key.get_ref();
            if code == Code::INTERNAL_ERROR.as_str() {
                return Err(Fault::at(key, format!("the severity of `{code}` cannot be changed")));
            }
            let is_raised = rules.iter().any(|rules| rules.text.contains(&format!("\"{code}\"")));
            if !is_raised && !built_in().any(|known| known == code) {
                let hint = did_you_mean(code, built_in()).unwrap_or_default();
                return Err(Fault::at(key, format!("unknown code `{code}`{hint}")));
            }
        }
        Ok(())
    }
}

/// Rewords serde's "unknown field `a`, expected one of `b`, `c`".
fn unknown_key(message: &str) -> Option<String> {
    let (key, expected) = message.strip_prefix("unknown field `")?.split_once("`, ")?;
    let hint = did_you_mean(key, expected.split('`').skip(1).step_by(2));
    Some(format!("unknown key `{key}`{}", hint.unwrap_or_else(|| format!("; {expected}"))))
}

/// "; did you mean `exclude`?"
pub fn did_you_mean<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let distances = known.map(|known| (strsim::osa_distance(word, known), known));
    let (_, nearest) = distances.filter(|(distance, known)| distance * 3 <= known.len()).min()?;
    Some(format!("; did you mean `{nearest}`?"))
}

/// Where a dotted key such as `hints.fields.pid.gain` is written, or else the nearest table above it.
pub fn offset_of(text: &str, dotted: &str) -> usize {
    fn find(table: &DeTable, dotted: &str) -> Option<usize> {
        let rest = |key: &str| match dotted.strip_prefix(key) {
            Some(rest) if rest.is_empty() || rest.starts_with('.') => {
                Some(rest.get(1..).unwrap_or(""))
            }
            // One key may list several names.
            _ => key.split_whitespace().any(|name| name == dotted).then_some(""),
        };
        let matches =
            table.iter().filter_map(|(key, value)| Some((key, value, rest(key.get_ref())?)));
        let (key, value, rest) = matches.min_by_key(|(_, _, rest)| rest.len())?;
        let inner = value.get_ref().as_table().and_then(|inner| find(inner, rest));
        Some(inner.unwrap_or(key.span().start))
    }
    DeTable::parse(text).ok().and_then(|table| find(table.get_ref(), dotted)).unwrap_or(0)
}
