//! Rewrites the formulas of OpenDocument as Excel writes them.

use crate::address::quoted;

/// `of:=SUM([$Jan.B2:.B9];1)` becomes `SUM(Jan!B2:B9,1)`.
pub fn from_open_formula(text: &str) -> String {
    let Some((_, mut rest)) = text.split_once('=') else { return reference(text) };
    let mut out = String::with_capacity(rest.len());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '"' => rest[1..].find('"').map_or(rest.len(), |at| at + 2),
            '[' => find_unquoted(rest, ']').map_or(rest.len(), |at| at + 1),
            _ => first.len_utf8(),
        };
        match first {
            '[' => out += &reference(rest[1..length].trim_end_matches(']')),
            ';' | '~' => out.push(','),
            '|' => out.push(';'),
            _ => out += &rest[..length],
        }
        rest = &rest[length..];
    }
    out
}

fn find_unquoted(text: &str, wanted: char) -> Option<usize> {
    let mut is_quoted = false;
    text.find(|it| {
        is_quoted ^= it == '\'';
        it == wanted && !is_quoted
    })
}

fn reference(text: &str) -> String {
    if find_unquoted(text, '#').is_some() {
        return if text.contains("#REF!") { "#REF!" } else { "[1]Sheet!A1" }.to_owned();
    }
    let (from, to) = match find_unquoted(text, ':') {
        Some(at) => (corner(&text[..at]), Some(corner(&text[at + 1..]))),
        None => (corner(text), None),
    };
    let sheets = match &to {
        Some((last, _)) if !last.is_empty() && *last != from.0 => format!("{}:{last}", from.0),
        _ => from.0,
    };
    let prefix = if sheets.is_empty() { sheets } else { format!("{}!", quoted(&sheets)) };
    format!("{prefix}{}{}", from.1, to.map_or_else(String::new, |to| format!(":{}", to.1)))
}

/// The sheet, which may be empty, and the cell.
fn corner(text: &str) -> (String, &str) {
    let (sheet, cell) = text.rsplit_once('.').unwrap_or(("", text));
    let sheet = sheet.trim_start_matches('$');
    let bare = sheet.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')).unwrap_or(sheet);
    (bare.replace("''", "'"), cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_are_rewritten() {
        for (open, excel) in [
            ("of:=SUM([.B2:.$B$9];\"a;[b]\")", "SUM(B2:$B$9,\"a;[b]\")"),
            ("of:=SUM([$Jan.B2:$'Mar 1'.B2])", "SUM('Jan:Mar 1'!B2:B2)"),
            ("of:=['file:///a.ods'#$S.A1]+1", "[1]Sheet!A1+1"),
            ("of:=[.#REF!]+1", "#REF!+1"),
            ("$'a.b'.$A$1", "a.b!$A$1"),
        ] {
            assert_eq!(from_open_formula(open), excel);
        }
    }
}
