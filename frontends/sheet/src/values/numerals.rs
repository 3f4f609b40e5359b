//! Numbers as people write them.

/// The number that a text such as `1,250`, `(40)`, `$ 3.50` or `1.250,5` looks like.
pub fn number_in(text: &str) -> Option<f64> {
    let text = text.trim();
    if text.starts_with(char::is_alphabetic)
        || text.len() > 24
        || !text.ends_with(|it: char| it.is_ascii_digit() || ")%€".contains(it))
    {
        return None;
    }
    let inner = text.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
    let bare =
        inner.unwrap_or(text).trim_matches(|it: char| "$€£%".contains(it) || it.is_whitespace());
    let digits = bare.strip_prefix(['-', '−']);
    let sign = if inner.is_some() || digits.is_some() { -1.0 } else { 1.0 };
    let digits = digits.unwrap_or(bare);
    let number = ['.', ','].into_iter().find_map(|point| with_point(digits, point))?;
    Some(sign * number * if text.ends_with('%') { 0.01 } else { 1.0 })
}

/// Any other sign between the digits must mark thousands.
fn with_point(text: &str, point: char) -> Option<f64> {
    let (whole, fraction) = text.split_once(point).unwrap_or((text, "0"));
    let groups: Vec<_> = whole.split([',', '.', ' ', '\u{a0}', '\u{202f}', '\'']).collect();
    let is_grouped = groups.len() == 1
        || (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|it| it.len() == 3);
    let number = format!("{}.{fraction}", groups.concat());
    let is_numeral = number.bytes().all(|it| it.is_ascii_digit() || it == b'.');
    number.parse().ok().filter(|_| is_grouped && is_numeral && !text.is_empty())
}

/// Whether two results differ by no more than the order of their arithmetic could explain.
pub fn are_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs()).max(1e-3)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numerals_are_read_in_either_convention() {
        let texts = ["1,250", "1.250,5", "0,125", "(40)", "$ 3.50", "-1\u{a0}000", "50%", ".5"];
        let numbers = [1250.0, 1250.5, 0.125, -40.0, 3.5, -1000.0, 0.5, 0.5];
        assert_eq!(texts.map(number_in), numbers.map(Some));
        for text in ["1.2.3", "2019-20", "1e5", "3 4", "Q1", "%", "()", "1."] {
            assert_eq!(number_in(text), None, "{text}");
        }
    }
}
