//! The unit that a number format shows.

use crate::style::{Showing, Style};
use crate::unit_text::lexicon::{currency, is_currency_sign};
use crate::unit_text::phrase::{Phrase, short_scale};
use crate::unit_text::{Clarity, UnitReader, plain};

/// The unit of the stored number, which a format may show in thousands or as a percentage.
pub fn read(style: &Style, reader: &mut UnitReader) -> Option<Phrase> {
    if style.showing() == Showing::Time {
        return Some(Phrase { unit: reader.units.try_parse("day")?, ..Phrase::default() });
    }
    let (mut shown, mut digits) = (String::new(), String::new());
    let format = plain(&style.format);
    let mut letters = format.chars();
    while let Some(letter) = letters.next() {
        let mut until = |end| letters.by_ref().take_while(|&it| it != end).collect::<String>();
        match letter {
            ';' => break,
            '"' => shown += &until('"'),
            '[' => {
                shown += until(']')
                    .strip_prefix('$')
                    .and_then(|it| it.split('-').next())
                    .unwrap_or_default()
            }
            '\\' => shown.extend(letters.next()),
            '_' | '*' => _ = letters.next(),
            '%' => return Some(Phrase { is_percent: true, ..Phrase::default() }),
            _ if letter == ' ' || is_currency_sign(letter) => shown.push(letter),
            '0' | '#' | ',' | '.' | '?' => {
                digits.push(letter);
                shown.push(' ');
            }
            _ => {}
        }
    }
    // A letter in brackets marks a footnote.
    let is_mark = |it: &&str| {
        it.split_once(')').is_some_and(|it| {
            it.0.trim().starts_with(char::is_alphabetic) && it.0.trim().len() <= 2
        })
    };
    let shown = String::from_iter(shown.split_inclusive('(').filter(|it| !is_mark(it)));
    let shown = shown.replace(['(', ')', '+', '\u{a0}'], " ");
    let shown = shown.trim_matches([' ', '-']);
    // Trailing commas divide by thousands, and the words then describe what is shown.
    if digits.ends_with(',') {
        let unit = shown
            .split(' ')
            .find_map(|word| reader.unit_cell(word).filter(|_| short_scale(word).is_none()))?
            .unit;
        return Some(Phrase {
            unit: Some(currency(&unit)).filter(|it| !it.is_one())?,
            ..Phrase::default()
        });
    }
    // A lone `m` or `K` after a number is as often a scale.
    let is_unit = reader.clarity(shown)? >= Clarity::Likely || shown == "min";
    reader.unit_cell(shown).filter(|it| is_unit && !it.is_percent)
}

#[cfg(test)]
mod tests {
    use unitlint_units::UnitTable;

    use super::*;

    #[test]
    fn formats_state_units() {
        let units = UnitTable::builtin();
        for (format, unit) in [
            ("\\$#,##0.00", "USD"),
            ("[$€-2]\\ #,##0.00", "EUR"),
            ("#,##0 [$CHF-807]", "CHF"),
            ("0.0\" kg\"", "kg"),
            ("_(\"$\"* #,##0_);_(\"$\"* \\(#,##0\\)", "USD"),
            ("$#,##0,\"k\"", "USD"),
            ("\"£\"0.0\"m\"", "1e6 GBP"),
            ("[h]:mm", "day"),
            ("0.00", "none"),
            ("[$-409]mmm-yy", "none"),
        ] {
            let style = Style { format: format.into(), ..Style::default() };
            let found = read(&style, &mut UnitReader::new(&units, &Default::default()));
            assert_eq!(found.map(|it| it.unit), units.try_parse(unit), "{format}");
        }
    }
}
