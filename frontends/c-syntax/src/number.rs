//! Reads numeric literals.

use crate::ast::Number;

/// Any letters may follow the digits, since vendors add suffixes of their own.
pub(crate) fn parse(text: &str) -> Option<Number> {
    if text.contains('\'') {
        return parse(&text.replace('\'', ""));
    }
    let (mut radix, text) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &text[2..]),
        [b'0', b'b' | b'B', ..] => (2, &text[2..]),
        _ => (10, text),
    };
    let mantissa_length =
        text.bytes().take_while(|&byte| byte == b'.' || char::from(byte).is_digit(radix)).count();
    let (mantissa, rest) = text.split_at(mantissa_length);
    let (exponent, suffix) = split_exponent(rest, if radix == 16 { b'p' } else { b'e' });
    if mantissa.is_empty() || !suffix.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return None;
    }
    let point = mantissa.bytes().position(|byte| byte == b'.');
    let is_integer = point.is_none() && exponent.is_none();
    if is_integer && radix == 10 && mantissa.len() > 1 && mantissa.starts_with('0') {
        radix = 8;
    }
    let digits = mantissa.bytes().filter(|&byte| byte != b'.').skip_while(|&byte| byte == b'0');
    let significant_digits = u8::try_from(digits.clone().count()).unwrap_or(u8::MAX);
    let whole = || {
        let digits = digits.filter_map(|byte| char::from(byte).to_digit(16));
        digits.fold(0.0, |value, digit| value * f64::from(radix) + f64::from(digit))
    };
    let value = if radix == 10 && (!is_integer || significant_digits > 15) {
        text[..text.len() - suffix.len()].parse().ok()?
    } else if is_integer {
        whole()
    } else {
        let fraction_digits = point.map_or(0, |point| mantissa.len() - point - 1);
        let exponent: f64 = exponent?.parse().ok()?;
        whole() * (exponent - 4.0 * fraction_digits as f64).exp2()
    };
    let longs = suffix.bytes().filter(|byte| byte | 0x20 == b'l').take(2).count() as u8;
    let (is_unsigned, is_float) = (suffix.contains(['u', 'U']), matches!(suffix, "f" | "F"));
    let radix = radix as u8;
    Some(Number { value, is_integer, radix, significant_digits, longs, is_unsigned, is_float })
}

/// Splits `e-3f` into `-3` and `f`.
fn split_exponent(text: &str, letter: u8) -> (Option<&str>, &str) {
    let sign = match text.as_bytes() {
        [first, b'+' | b'-', ..] if first | 0x20 == letter => 1,
        [first, b'0'..=b'9', ..] if first | 0x20 == letter => 0,
        _ => return (None, text),
    };
    let end = 1 + sign + text[1 + sign..].bytes().take_while(u8::is_ascii_digit).count();
    (Some(&text[1..end]), &text[end..])
}
