//! Cuts the text of a header into the words and signs that units are made of.

use std::borrow::Cow;

use super::lexicon::{Spelling, is_currency_sign};
use super::phrase::scale;

/// Signs and idioms, each with a plainer form.
const FORMS: &[(&str, &str)] = &[
    ("（", "("),
    ("）", ")"),
    ("［", "["),
    ("］", "]"),
    ("／", "/"),
    ("％", "%"),
    ("：", ": "),
    ("，", ", "),
    ("￥", "¥"),
    ("**", "^"),
    ("⁻¹", "-1"),
    ("⁻²", "-2"),
    ("⁻³", "-3"),
    ("⁴", "^4"),
    ("⁰", "°"),
    ("˚", "°"),
    ("◦", "°"),
    ("S/.", "soles"),
    ("[-]", "[dimensionless]"),
    ("Miles de ", "thousand "),
    ("miles de ", "thousand "),
    ("d'euros", "euros"),
    ("p.a.", "per year"),
    ("m.c.a", "mca"),
    ("mm Hg", "mmHg"),
    ("мм. рт. ст", "mmHg"),
    ("мм рт. ст", "mmHg"),
    ("мм рт.ст", "mmHg"),
    ("k-ft", "kip-ft"),
];

/// Rewrites the signs and idioms that have a plainer form.
pub fn plain(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|it| it.is_ascii_alphanumeric() || it == b' ')
        && !text.contains(" de ")
        && !text.contains(" Hg")
    {
        return text.into();
    }
    without_subscripts(FORMS.iter().fold(text.into(), |text, (written, plain)| {
        if text.contains(written) { text.replace(written, plain).into() } else { text }
    }))
}

/// The subscripts of `MWh_i` and `kW_th` say which energy is meant, and are no factors.
fn without_subscripts(text: Cow<str>) -> Cow<str> {
    let subscript = text.match_indices('_').find_map(|(at, _)| {
        let length = text[at + 1..].bytes().take_while(u8::is_ascii_alphanumeric).count();
        let is_energy =
            ["kW", "MW", "GW", "Wh", "MJ", "GJ"].iter().any(|it| text[..at].ends_with(it));
        let is_letters = text[at + 1..at + 1 + length].bytes().all(|it| it.is_ascii_lowercase());
        (is_energy && is_letters && (1..=2).contains(&length)).then_some(at..=at + length)
    });
    let Some(subscript) = subscript else { return text };
    let mut text = text.into_owned();
    text.replace_range(subscript, "");
    without_subscripts(text.into())
}

/// Splits text into words, numbers and signs. A currency sign is a word of its own.
pub fn tokens(text: &str) -> Vec<&str> {
    let is_sign = |it: char| "/%".contains(it) || !it.is_alphabetic() && is_currency_sign(it);
    let mut tokens = Vec::new();
    for piece in text.split(|it: char| it.is_whitespace() || "*·⋅×_()[]{}".contains(it)) {
        let mut rest = piece.trim_matches(['.', ',', ':', ';']);
        while let Some((at, sign)) = rest.char_indices().find(|it| is_sign(it.1)) {
            let end = at + sign.len_utf8();
            let start = if at > 0 && Spelling::find(&rest[..end]).is_some() { 0 } else { at };
            tokens.extend([&rest[..start], &rest[start..end]]);
            rest = &rest[end..];
        }
        tokens.extend(without_spaces(rest));
    }
    tokens.retain(|token| !token.is_empty());
    tokens
}

/// Chinese and Japanese put no space before a unit: `万元` is a scale and a unit, `重量kg` a name and one.
fn without_spaces(word: &str) -> [&str; 2] {
    if !word.starts_with(is_han) || Spelling::find(word).is_some() {
        return [word, ""];
    }
    let splits = word.char_indices().skip(1).map(|it| word.split_at(it.0));
    let mut splits = splits.filter(|it| it.0.ends_with(is_han) && Spelling::find(it.1).is_some());
    splits.find(|it| scale(it.0).is_some() || it.1.is_ascii()).map_or([word, ""], Into::into)
}

pub fn is_han(letter: char) -> bool {
    ('\u{4e00}'..='\u{9fff}').contains(&letter)
}
