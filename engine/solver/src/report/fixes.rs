//! Edits that put a missing conversion into infix arithmetic.

use unitlint_facts::{Edit, Fix, Location, Site, SiteKind};

use super::wording::{number, operation};

/// A whole factor this large is written as a float, since the product would overflow 32 bits.
const LARGEST_WHOLE_FACTOR: f64 = 1e6;

/// `applied` is what the found value is converted by now, and `factor` what is still missing.
pub(super) fn rescale(found: &Location, site: Site, applied: f64, factor: f64) -> Option<Fix> {
    if !is_editable(found, site) {
        return None;
    }
    let needed = applied * factor;
    if number(applied) == "1" {
        return Some(Fix {
            message: operation(factor),
            edits: append(found, &scaling(factor), false),
        });
    }
    let start = last_factor(found.text(), applied)?;
    let location =
        Location { range: found.range.start + start as u32..found.range.end, ..found.clone() };
    let (message, text) = match (needed - 1.0).abs() < 1e-3 {
        true => ("remove the conversion".to_owned(), String::new()),
        false => (format!("{} instead", operation(needed)), scaling(needed)),
    };
    Some(Fix { message, edits: vec![Edit { location, text }] })
}

/// Adds `amount`, in the found value's own unit.
pub(super) fn shift(found: &Location, site: Site, amount: f64) -> Option<Fix> {
    let (verb, sign) = if amount > 0.0 { ("add", '+') } else { ("subtract", '-') };
    let size = number(amount.abs());
    let is_whole_operand = !matches!(site.kind, SiteKind::Add);
    (is_editable(found, site) && is_whole_operand).then(|| Fix {
        message: format!("{verb} {size}"),
        edits: append(found, &format!(" {sign} {size}"), true),
    })
}

/// Inside a macro's expansion or a compound assignment, the text is not the value at fault.
fn is_editable(found: &Location, site: Site) -> bool {
    let encloses = site.found.source == site.expected.source
        && site.found.start <= site.expected.start
        && site.expected.end <= site.found.end;
    let is_address = found.text().starts_with('&');
    !encloses && !is_address && !matches!(site.kind, SiteKind::Convert | SiteKind::Signature)
}

fn append(found: &Location, text: &str, is_sum: bool) -> Vec<Edit> {
    let insert = |at: u32, text: String| Edit {
        location: Location { range: at..at, ..found.clone() },
        text,
    };
    let loosest = if is_sum { "<>=?&|^," } else { "<>=?&|^,+-%" };
    match has_outer_operator(found.text(), loosest) {
        true => vec![
            insert(found.range.start, "(".to_owned()),
            insert(found.range.end, format!("){text}")),
        ],
        false => vec![insert(found.range.end, text.to_owned())],
    }
}

/// ` * 1000` or ` / 1000.0`. A divisor is never whole, so that no integer is truncated.
fn scaling(factor: f64) -> String {
    let digits = |value: f64| format!("{value:.14e}").parse::<f64>().unwrap_or(value);
    let (direct, inverse) = (digits(factor), digits(1.0 / factor));
    if factor < 1.0 && inverse.to_string().len() <= direct.to_string().len() {
        format!(" / {inverse:?}")
    } else if direct.fract() == 0.0 && direct < LARGEST_WHOLE_FACTOR {
        format!(" * {direct}")
    } else {
        format!(" * {direct:?}")
    }
}

/// Where the text's closing `* 25.4` or `/ 1000` starts, if that is the whole of `applied`.
fn last_factor(text: &str, applied: f64) -> Option<usize> {
    let at = text.rfind(['*', '/'])?;
    let written = text[at + 1..].trim().trim_end_matches(['f', 'F', 'l', 'L', 'u', 'U']);
    let value = written.parse::<f64>().ok()?;
    let value = if text[at..].starts_with('/') { 1.0 / value } else { value };
    let is_whole = (value / applied - 1.0).abs() < 1e-9 && !has_outer_operator(text, "<>=?&|^,+-");
    is_whole.then(|| text[..at].trim_end().len())
}

/// Whether one of `operators` stands between two operands outside all brackets.
fn has_outer_operator(text: &str, operators: &str) -> bool {
    let (mut depth, mut after_operand) = (0, false);
    text.replace("->", ".").chars().filter(|c| !c.is_whitespace()).any(|c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        let is_infix = depth == 0 && after_operand && operators.contains(c);
        after_operand = c.is_alphanumeric() || "_.)]}'\"".contains(c);
        is_infix
    })
}

#[cfg(test)]
mod tests {
    use unitlint_facts::{Source, Span};

    use super::*;

    fn fixed(text: &str, applied: f64, factor: f64) -> Option<String> {
        let end = text.len() as u32;
        let found = Location { source: Source::new("a.c", text), range: 0..end };
        let span = |start, end| Span { source: 0, start, end };
        let site =
            Site { kind: SiteKind::Assign, found: span(0, end), expected: span(end + 1, end + 2) };
        let mut text = text.to_owned();
        for edit in rescale(&found, site, applied, factor)?.edits.iter().rev() {
            text.replace_range(
                edit.location.range.start as usize..edit.location.range.end as usize,
                &edit.text,
            );
        }
        Some(text)
    }

    #[test]
    fn brackets_go_only_where_they_are_needed() {
        assert_eq!(fixed("-p->at[i + 1]", 1.0, 1000.0).unwrap(), "-p->at[i + 1] * 1000");
        assert_eq!(fixed("a - b", 1.0, 0.3048).unwrap(), "(a - b) * 0.3048");
        assert_eq!(fixed("k ? a : b", 1.0, 60.0).unwrap(), "(k ? a : b) * 60");
    }

    #[test]
    fn integers_are_neither_truncated_nor_overflowed() {
        assert_eq!(fixed("ms", 1.0, 0.001).unwrap(), "ms / 1000.0");
        assert_eq!(fixed("s", 1.0, 1e9).unwrap(), "s * 1000000000.0");
    }

    #[test]
    fn a_wrong_factor_is_replaced_or_left_alone() {
        assert_eq!(fixed("x * 24.5f", 24.5, 25.4 / 24.5).unwrap(), "x * 25.4");
        assert_eq!(fixed("x * 25.4", 25.4, 1.0 / 25.4).unwrap(), "x");
        assert_eq!(fixed("x * 1000", 1000.0, 1e-6).unwrap(), "x / 1000.0");
        assert_eq!(fixed("x * FACTOR", 24.5, 25.4 / 24.5), None);
    }
}
