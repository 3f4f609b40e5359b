//! What identifies a finding when lines and cells have moved, and messages have been reworded.

use serde::{Deserialize, Serialize};
use unitlint_facts::{Diagnostic, Location};

/// How many bytes of a line are kept on each side of a finding's start.
const CONTEXT: u32 = 160;

/// How far back the head of a function is sought.
const LONGEST_FUNCTION: u32 = 32 << 10;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Fingerprint {
    file: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sheet: Option<String>,
    code: String,
    /// The line without its comments, or the formula without its addresses.
    text: String,
    /// The head of the function, or the cell. It only decides between like findings.
    near: String,
}

impl Fingerprint {
    pub fn new(file: String, diagnostic: &Diagnostic) -> Fingerprint {
        let location = &diagnostic.location;
        let (sheet, text, near) = match &location.source.cell {
            Some(cell) => {
                let formula = cell.formula.as_deref().unwrap_or(&location.source.text);
                (Some(cell.sheet.to_string()), without_addresses(formula), cell.name.clone())
            }
            None => (None, line(location), head(location)),
        };
        Fingerprint { file, sheet, code: diagnostic.code.as_str().into(), text, near }
    }

    /// What must agree. Spacing need not, so that a formatter can be run.
    pub fn key(&self) -> (&str, Option<&str>, &str, String) {
        let mut text: String = self.text.split_whitespace().collect();
        if self.sheet.is_some() {
            // Versions differ in which sheets' names they quote, and in how they print `LET`.
            text = text.replace('\'', "").replace("_xlpm.", "");
        }
        (&self.file, self.sheet.as_deref(), &self.code, text)
    }

    pub fn file(&self) -> &str {
        &self.file
    }

    pub fn near(&self) -> &str {
        &self.near
    }
}

fn line(location: &Location) -> String {
    let (source, at) = (&location.source, location.range.start);
    let line = source.line_range(at);
    let text = source.slice(line.start.max(at.saturating_sub(CONTEXT))..line.end.min(at + CONTEXT));
    let code = without_comments(text);
    // A finding about a comment may have nothing else on its line.
    let kept = if code.trim().is_empty() { text } else { &code };
    kept.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The start of the nearest line, at or above, that begins with a letter.
fn head(location: &Location) -> String {
    let at = location.range.start;
    let above = location.source.slice(at.saturating_sub(LONGEST_FUNCTION)..at);
    let line = above.rsplit(['\n', '\r']).find(|line| line.starts_with(char::is_alphabetic));
    let start = line.and_then(|line| line.split(['(', '=', ';']).next()).unwrap_or_default();
    start.trim().chars().take(CONTEXT as usize).collect()
}

fn without_comments(line: &str) -> String {
    let mut parts = line.split("/*");
    let first = parts.next().unwrap_or_default().to_owned();
    let code = parts.fold(first, |code, part| code + part.split_once("*/").map_or("", |it| it.1));
    code.split("//").next().unwrap_or_default().into()
}

/// `SUM(B2:$B$9)*12` becomes `SUM(_:_)*12`, which inserted rows and columns do not change.
fn without_addresses(formula: &str) -> String {
    let is_separator = |it: char| !it.is_alphanumeric() && !"$_.".contains(it);
    let mask = |piece: &str| {
        let word = piece.trim_end_matches(is_separator);
        let bare = word.replace('$', "");
        let column = bare.trim_end_matches(|it: char| it.is_ascii_digit());
        let is_address = (1..=3).contains(&column.len())
            && column.len() < bare.len()
            && column.bytes().all(|it| it.is_ascii_uppercase())
            && !piece.ends_with(['(', '!']);
        if is_address { format!("_{}", &piece[word.len()..]) } else { piece.into() }
    };
    formula.split_inclusive(is_separator).map(mask).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_masked_but_not_functions_sheets_or_numbers() {
        assert_eq!(without_addresses("SUM(B2:$B$9)*12+LOG10(Q1!AA3)"), "SUM(_:_)*12+LOG10(Q1!_)");
    }
}
