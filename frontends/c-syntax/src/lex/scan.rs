//! Finds the kind and length of the token at the start of some bytes.

use crate::token::{Kind, PUNCTUATION};

const IS_WORD_BYTE: [bool; 256] = {
    let mut table = [true; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$';
        byte += 1;
    }
    table
};

/// For each byte, the first entry of [`PUNCTUATION`] that starts with it.
const FIRST_PUNCTUATION: [u8; 256] = {
    let mut table = [PUNCTUATION.len() as u8; 256];
    let mut index = PUNCTUATION.len();
    while index > 0 {
        index -= 1;
        table[PUNCTUATION[index].0.as_bytes()[0] as usize] = index as u8;
    }
    table
};

/// `bytes` is not empty and starts with no white space. Every word is an identifier here.
#[inline(always)]
pub(super) fn token(bytes: &[u8]) -> (Kind, usize) {
    match bytes[0] {
        b'a'..=b'z' | b'A'..=b'Z' | b'_' | 128.. => word(bytes),
        b'0'..=b'9' => (Kind::Number, number_length(bytes)),
        b'.' if bytes.get(1).is_some_and(u8::is_ascii_digit) => {
            (Kind::Number, number_length(bytes))
        }
        b'"' | b'\'' => quoted(bytes, 0),
        b'$' => mark(bytes),
        // `vector<::Name>` holds no digraph.
        b'<' if bytes.starts_with(b"<::") => (Kind::Less, 1),
        _ => punctuation(bytes),
    }
}

#[inline(always)]
fn word(bytes: &[u8]) -> (Kind, usize) {
    let length =
        bytes.iter().position(|&byte| !IS_WORD_BYTE[usize::from(byte)]).unwrap_or(bytes.len());
    match bytes.get(length) {
        Some(b'"' | b'\'') if matches!(&bytes[..length], b"L" | b"u" | b"U" | b"u8") => {
            quoted(bytes, length)
        }
        Some(b'"') if matches!(&bytes[..length], b"R" | b"LR" | b"uR" | b"UR" | b"u8R") => {
            raw_string_length(bytes, length)
                .map_or((Kind::Identifier, length), |it| (Kind::String, it))
        }
        _ => (Kind::Identifier, length),
    }
}

/// The length of `R"tag(...)tag"`, whose first quote is at `quote`.
#[cold]
fn raw_string_length(bytes: &[u8], quote: usize) -> Option<usize> {
    const LONGEST_TAG: usize = 16;
    let rest = &bytes[quote + 1..];
    let tag = &rest[..rest.iter().take(LONGEST_TAG + 1).position(|&byte| byte == b'(')?];
    tag.iter().all(|byte| byte.is_ascii_graphic() && !b")\\".contains(byte)).then_some(())?;
    let closing = [b")", tag, b"\""].concat();
    let length = memchr::memmem::find(rest, &closing).map_or(rest.len(), |at| at + closing.len());
    Some(quote + 1 + length)
}

#[inline(always)]
fn punctuation(bytes: &[u8]) -> (Kind, usize) {
    let first = usize::from(FIRST_PUNCTUATION[usize::from(bytes[0])]);
    for (text, kind) in &PUNCTUATION[first..] {
        let text = text.as_bytes();
        if text.len() == 1 || (bytes.get(1) == Some(&text[1]) && bytes.starts_with(text)) {
            return (*kind, text.len());
        }
    }
    (Kind::Other, 1)
}

fn number_length(bytes: &[u8]) -> usize {
    let mut length = 1;
    while let Some(&byte) = bytes.get(length) {
        let continues = match byte {
            b'+' | b'-' => match bytes[length - 1] | 0x20 {
                b'e' => bytes[1] | 0x20 != b'x',
                letter => letter == b'p',
            },
            b'\'' => bytes.get(length + 1).is_some_and(u8::is_ascii_hexdigit),
            _ => byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'_',
        };
        if !continues {
            break;
        }
        length += 1;
    }
    length
}

/// A literal that is never closed takes the rest of its line.
fn quoted(bytes: &[u8], prefix: usize) -> (Kind, usize) {
    let quote = bytes[prefix];
    let mut at = prefix + 1;
    loop {
        match bytes.get(at) {
            None | Some(b'\n' | b'\r') => return (Kind::Other, at.min(bytes.len())),
            Some(b'\\') => at += splice_length(&bytes[at..]).unwrap_or(2),
            Some(b'"') if quote == b'"' => return (Kind::String, at + 1),
            Some(b'\'') if quote == b'\'' => return (Kind::Character, at + 1),
            Some(_) => at += 1,
        }
    }
}

fn mark(bytes: &[u8]) -> (Kind, usize) {
    let mut depth = 0;
    let end = bytes.iter().position(|&byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth < 0 || byte.is_ascii_whitespace() || byte == b'\\' || (depth > 0 && byte == b',')
    });
    let end = end.unwrap_or(bytes.len());
    // No unit has a comma, but VMS has macros such as `$DESCRIPTOR(name, text)`.
    let is_name =
        bytes.get(end) == Some(&b',') || bytes.get(1).is_some_and(|it| b";,.=[".contains(it));
    if is_name { word(bytes) } else { (Kind::Mark, end) }
}

/// The length of a backslash and line end at the start of `bytes`, with any blanks between them.
pub(super) fn splice_length(bytes: &[u8]) -> Option<usize> {
    let rest = bytes.strip_prefix(b"\\")?;
    let blanks = rest.iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count();
    match rest[blanks..] {
        [b'\r', b'\n', ..] => Some(blanks + 3),
        [b'\r' | b'\n', ..] => Some(blanks + 2),
        _ => None,
    }
}

/// Scans a token that may run over line splices. Gives its kind, length and joined spelling.
pub(super) fn spliced_token(text: &str) -> (Kind, usize, String) {
    const LONGEST: usize = 256;
    let (mut joined, mut ends, mut at) = (String::new(), Vec::new(), 0);
    while let Some(character) = text[at..].chars().next().filter(|_| joined.len() < LONGEST) {
        if let Some(length) = splice_length(&text.as_bytes()[at..]) {
            at += length;
        } else if character.is_ascii_whitespace() {
            break;
        } else {
            at += character.len_utf8();
            joined.push(character);
            ends.resize(joined.len(), at);
        }
    }
    let (kind, length) = token(joined.as_bytes());
    joined.truncate(length);
    (kind, ends[length - 1], joined)
}

pub(super) fn line_comment_length(bytes: &[u8]) -> usize {
    let mut at = 0;
    while let Some(offset) = memchr::memchr3(b'\n', b'\r', b'\\', &bytes[at..]) {
        at += offset;
        if bytes[at] != b'\\' {
            return at;
        }
        at += splice_length(&bytes[at..]).unwrap_or(1);
    }
    bytes.len()
}

pub(super) fn block_comment_length(bytes: &[u8]) -> Option<usize> {
    let inside = &bytes[2..];
    let slash = memchr::memchr_iter(b'/', inside).find(|&at| at > 0 && inside[at - 1] == b'*')?;
    Some(slash + 3)
}
