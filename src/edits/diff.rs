//! A change to a file as a patch that `git apply` and `patch -p1` accept.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};
use similar::{ChangeTag, TextDiff};

use super::save::Format;

/// The lines keep the file's own bytes, except in UTF-16, which no patch can hold.
pub fn unified(name: &str, old: &str, new: &str) -> Result<Vec<u8>> {
    let format = Format::of(Path::new(name), old)?;
    let hunks = match format.is_utf16() {
        true => hunks(old, new).into(),
        false => (format.encode(&hunks(&format.marked(old), &format.marked(new))))
            .context("its encoding lacks a character")?,
    };
    let head = format!("--- {}\n+++ {}\n", label('a', name), label('b', name));
    Ok([head.into_bytes(), hunks].concat())
}

/// To a patch, only a line feed ends a line.
fn hunks(old: &str, new: &str) -> String {
    let [old, new] = [old, new].map(|text| Vec::from_iter(text.split_inclusive('\n')));
    let diff = TextDiff::from_slices(&old, &new);
    let mut text = String::new();
    for hunk in diff.unified_diff().iter_hunks() {
        _ = writeln!(text, "{}", hunk.header());
        for line in hunk.iter_changes() {
            let sign = match line.tag() {
                ChangeTag::Equal => " ",
                ChangeTag::Delete => "-",
                ChangeTag::Insert => "+",
            };
            let has_end = line.value().ends_with('\n');
            let end = if has_end { "" } else { "\n\\ No newline at end of file\n" };
            text.extend([sign, line.value(), end]);
        }
    }
    text
}

/// As git writes it: quoted if the name has odd characters, and ended by a tab if it has a space.
fn label(side: char, name: &str) -> String {
    let is_odd = |byte: u8| byte.is_ascii_control() || matches!(byte, b'"' | b'\\');
    if name.bytes().any(is_odd) {
        let escape = |byte: u8| match is_odd(byte) || !byte.is_ascii() {
            true => format!("\\{byte:03o}"),
            false => char::from(byte).into(),
        };
        return format!("\"{side}/{}\"", String::from_iter(name.bytes().map(escape)));
    }
    format!("{side}/{name}{}", if name.contains(' ') { "\t" } else { "" })
}
