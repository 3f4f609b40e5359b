//! A mistake in `unitlint.toml`, with its place.

use std::fmt::Display;

use toml::Spanned;
use unitlint_facts::Source;

/// Something wrong at an offset in the file.
pub struct Fault {
    offset: usize,
    message: String,
}

impl Fault {
    pub fn new(offset: usize, message: impl Display) -> Fault {
        Fault { offset, message: message.to_string() }
    }

    pub fn at<T>(value: &Spanned<T>, message: impl Display) -> Fault {
        Fault::new(value.span().start, message)
    }

    pub fn located(self, source: &Source) -> anyhow::Error {
        let at = source.position(self.offset as u32);
        anyhow::anyhow!("{}:{}:{}: {}", source.path, at.line, at.column, self.message)
    }
}
