//! Reads numbers as spreadsheets and people write them: `-1.5e3`, `1 234,5 kg`, `($5,000.00)`.

/// A number whose decimal mark is still to be decided.
pub struct Spelled {
    is_negative: bool,
    /// Digits, `.`, `,`, and `_` for a space or an apostrophe between groups.
    digits: String,
    exponent: String,
    /// What stands before and after the number.
    pub unit: String,
}

const MINUS: [char; 3] = ['-', '−', '–'];

/// What a spreadsheet shows for a zero, or for no entry.
pub fn is_blank(text: &str) -> bool {
    let text = text.trim_matches(|c: char| c.is_whitespace() || "$€£¥".contains(c));
    text.is_empty() || text.chars().count() == 1 && (text.starts_with(MINUS) || text == "—")
}

fn digit_count(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

impl Spelled {
    pub fn of(text: &str) -> Option<Spelled> {
        let first = text.find(|c: char| c.is_ascii_digit())?;
        let start = first - usize::from(text[..first].ends_with(['.', ',']));
        let (before, mut rest, mut digits) = (&text[..start], &text[start..], String::new());
        while let Some(next) = rest.chars().next() {
            let after = &rest[next.len_utf8()..];
            match next {
                '0'..='9' | '.' | ',' => digits.push(next),
                _ if (next.is_whitespace() || "'’".contains(next)) && digit_count(after) == 3 => {
                    digits.push('_')
                }
                _ => break,
            }
            rest = after;
        }
        let mut exponent = String::new();
        if let Some(signed) = rest.strip_prefix(['e', 'E']) {
            let power = signed.strip_prefix(['+', '-', '−']).unwrap_or(signed);
            if let count @ 1.. = digit_count(power) {
                exponent = format!(
                    "e{}{}",
                    if signed.starts_with(MINUS) { "-" } else { "" },
                    &power[..count]
                );
                rest = &power[count..];
            }
        }
        let (mut before, mut after, mut signs) = (before.to_owned(), rest.trim().to_owned(), 0);
        if let (Some(open), Some(close)) = (before.find('('), after.rfind(')')) {
            (_, _, signs) = (before.remove(open), after.remove(close), 1);
        }
        signs += before.matches(MINUS).count() + usize::from(after.ends_with(MINUS));
        let before = before.replace(MINUS, "").replace(['+', '\''], "");
        let unit = [before.trim(), after.strip_suffix(MINUS).unwrap_or(&after).trim()].concat();
        let spelled = Spelled { is_negative: signs == 1, digits, exponent, unit };
        let is_sound = ['.', ','].into_iter().any(|mark| spelled.value(mark).is_some());
        (signs < 2 && is_sound && (spelled.unit.is_empty() || may_be_unit(&spelled.unit)))
            .then_some(spelled)
    }

    /// The value with this decimal mark, if the other marks then stand between groups of digits.
    pub fn value(&self, mark: char) -> Option<f64> {
        let (whole, fraction) = self.digits.split_once(mark).unwrap_or((&self.digits, ""));
        let groups: Vec<_> = whole.split(['.', ',', '_']).collect();
        if let [first, middle @ .., last] = &groups[..] {
            // India writes 12,34,567.
            let is_grouped = (1..=3).contains(&first.len())
                && middle.iter().all(|group| (2..=3).contains(&group.len()))
                && last.len() == 3;
            let is_mixed = whole.contains('_') && whole.contains(['.', ',']);
            if !is_grouped || is_mixed || first.starts_with('0') || !self.exponent.is_empty() {
                return None;
            }
        }
        let value: f64 = format!("{}.{fraction}{}", groups.concat(), self.exponent).parse().ok()?;
        Some(if self.is_negative { -value } else { value })
    }

    /// The only decimal mark with which this is a number.
    pub fn sure_mark(&self) -> Option<char> {
        match [self.value('.'), self.value(',')] {
            [Some(_), None] => Some('.'),
            [None, Some(_)] => Some(','),
            _ => None,
        }
    }
}

/// Keeps the rest of a date, a time or a fraction from being read as a factor.
pub fn may_be_unit(text: &str) -> bool {
    text.contains(|c: char| !c.is_ascii_digit() && !c.is_whitespace() && !".,:/*^+-()".contains(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_has_its_value_and_unit() {
        for (text, value, unit) in [
            ("-1.5e3", -1500.0, ""),
            ("1,5E−2", 0.015, ""),
            (".5", 0.5, ""),
            ("0,125", 0.125, ""),
            ("1\u{202f}234,567 kg", 1234.567, "kg"),
            ("1.234.567", 1234567.0, ""),
            ("12,34,567.5", 1234567.5, ""),
            ("1'234.5", 1234.5, ""),
            ("($5,000.00)", -5000.0, "$"),
            ("-€2.50/kg", -2.5, "€/kg"),
            ("2.5-", -2.5, ""),
            ("1.5 1/s", 1.5, "1/s"),
            ("1.5eV", 1.5, "eV"),
            ("2.5 J/(kg K)", 2.5, "J/(kg K)"),
        ] {
            let spelled = Spelled::of(text).expect(text);
            assert_eq!(
                (spelled.value(spelled.sure_mark().expect(text)), &*spelled.unit),
                (Some(value), unit)
            );
        }
    }

    #[test]
    fn three_digits_after_one_mark_decide_nothing() {
        let spelled = Spelled::of("1,234").unwrap();
        assert_eq!(
            (spelled.sure_mark(), spelled.value('.'), spelled.value(',')),
            (None, Some(1234.0), Some(1.234))
        );
    }

    #[test]
    fn what_only_starts_like_a_number_is_none() {
        for text in
            ["n/a", "2024-01-02", "01.02.2024", "1/2", "1 1/2", "12:30", "--1", "1,2,3", "5 6"]
        {
            assert!(Spelled::of(text).is_none(), "{text}");
        }
    }
}
