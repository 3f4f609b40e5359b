//! Tells, without parsing, which formulas were filled from one another.

use crate::address::{Spot, column_number};

/// Writes `text` with each cell's name replaced by its offset from `at`.
pub fn relative_key(text: &str, at: Spot, key: &mut Vec<u8>) {
    key.clear();
    let mut rest = text.as_bytes();
    while let Some(&first) = rest.first() {
        let until = |end: u8| memchr::memchr(end, &rest[1..]).map_or(rest.len(), |at| at + 2);
        let length = match first {
            b'"' | b'\'' => until(first),
            b'[' => until(b']'),
            _ => rest.iter().take_while(|&&byte| is_name_part(byte)).count().max(1),
        };
        let (token, after) = rest.split_at(length);
        let is_line = after.first() == Some(&b':') || key.last() == Some(&b':');
        let is_place = is_name_part(first) && !matches!(after.first(), Some(b'(' | b'!' | b'['));
        if !is_place || push_relative(token, at, is_line, key).is_none() {
            key.extend_from_slice(token);
        }
        rest = after;
    }
}

fn is_name_part(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'$' | b'_' | b'.' | b'\\' | 128..)
}

/// `is_line` allows a column or a row alone, as in `B:B`.
fn push_relative(token: &[u8], at: Spot, is_line: bool, key: &mut Vec<u8>) -> Option<()> {
    let letters_end = token.iter().rposition(u8::is_ascii_alphabetic).map_or(0, |at| at + 1);
    let (letters, digits) = token.split_at(letters_end);
    if !is_line && (letters.is_empty() || digits.is_empty()) {
        return None;
    }
    let encode = |part: &[u8], own: u32, read: fn(&[u8]) -> Option<u32>| match part {
        [] => Some((1, 0)),
        [b'$', fixed @ ..] => Some((2, read(fixed)?)),
        _ => Some((3, read(part)?.wrapping_sub(own))),
    };
    let row_number = |digits: &[u8]| std::str::from_utf8(digits).ok()?.parse().ok();
    for (mark, number) in
        [encode(letters, at.column, column_number)?, encode(digits, at.row, row_number)?]
    {
        key.extend(number.to_le_bytes());
        key.push(mark);
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(text: &str, cell: &str) -> Vec<u8> {
        let mut key = Vec::new();
        relative_key(text, Spot::parse(cell).unwrap(), &mut key);
        key
    }

    #[test]
    fn filled_formulas_have_one_key() {
        assert_eq!(key("LOG10(B2)+$A$1+SUM(C:C)", "D2"), key("LOG10(C3)+$A$1+SUM(D:D)", "E3"));
        assert_ne!(key("SUM(C:C)", "D2"), key("SUM(C:C)", "E2"));
        assert_ne!(key("\"B2\"", "D2"), key("\"B3\"", "D3"));
        assert_ne!(key("Q1!B2", "D2"), key("Q2!B3", "D3"));
    }
}
