//! Reads `unitlint: ignore[CODE, ...]` from a comment in any language.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::{Diagnostic, Source};

const MARK: &str = "unitlint:";
const WORD: &str = "ignore";

/// A comment that silences diagnostics which start in a range of the file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Suppression {
    /// The comment's lines, and the next one too if it stands alone.
    pub range: Range<u32>,
    /// Empty for every code.
    pub codes: Vec<SmolStr>,
    /// Where `unitlint: ignore` stands.
    pub directive: Range<u32>,
    /// What follows that on its line of the comment.
    rest: SmolStr,
}

impl Suppression {
    /// `comment` is a whole comment of `source`, with its delimiters.
    pub fn read(source: &Source, comment: Range<u32>) -> Option<Suppression> {
        let text = source.slice(comment.clone());
        // Most comments have no colon, which is quicker to seek than a word.
        text.contains(':').then_some(())?;
        let (before, after) = text.split_once(MARK)?;
        let rest = after.trim_start().strip_prefix(WORD)?;
        let list = rest.trim_start().strip_prefix('[').and_then(|it| it.split(']').next());
        let codes = list.unwrap_or_default().split(',').map(str::trim);
        let [start, end] = [before.len(), text.len() - rest.len()].map(|it| it as u32);
        Some(Suppression {
            codes: codes.filter(|code| !code.is_empty()).map(Into::into).collect(),
            directive: comment.start + start..comment.start + end,
            rest: rest.lines().next().unwrap_or_default().into(),
            range: covered_lines(source, comment),
        })
    }

    /// `is_code` is as for [`Suppression::is_mistyped`].
    pub fn silences(&self, diagnostic: &Diagnostic, is_code: impl Fn(&str) -> bool) -> bool {
        self.range.contains(&diagnostic.location.range.start)
            && (self.codes.is_empty() || self.codes.contains(&diagnostic.code.0))
            && !self.is_mistyped(is_code)
    }

    /// `ignore: scale-mismatch` means one code, and must not silence all. `ignore: it is a test`
    /// does. `is_code` tells them apart by the first word, which it gets spelt as codes are.
    pub fn is_mistyped(&self, is_code: impl Fn(&str) -> bool) -> bool {
        let rest = self.rest.to_ascii_lowercase().replace('_', "-");
        let mut words = rest.split(|it: char| !it.is_alphanumeric() && it != '-');
        let first = words.find(|word| word.contains(char::is_alphanumeric)).unwrap_or_default();
        self.codes.is_empty()
            && (rest.starts_with(['(', '[', '{', '<', '='])
                || is_code(first.trim_start_matches('-')))
    }
}

fn covered_lines(source: &Source, comment: Range<u32>) -> Range<u32> {
    let (first, last) = (source.line_range(comment.start), source.line_range(comment.end - 1));
    let is_alone = source.slice(first.start..comment.start).trim().is_empty()
        && source.slice(comment.end..last.end).trim().is_empty();
    first.start..if is_alone { source.line_range(last.end).end } else { last.end }
}
