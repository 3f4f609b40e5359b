//! The unit that a number format shows.

use super::lexicon::currency;
use super::phrase::{Phrase, short_scale};
use super::reader::{Clarity, Reader};

/// The unit of the stored number, which a format may show in thousands or as a percentage.
pub fn read(format: &str, reader: &mut Reader) -> Option<Phrase> {
    let (mut shown, mut digits) = (String::new(), String::new());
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
            '$' | '€' | '£' | '¥' | '₹' | ' ' => shown.push(letter),
            '0' | '#' | ',' | '.' | '?' => {
                digits.push(letter);
                shown.push(' ');
            }
            _ => {}
        }
    }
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
            ("0.00", "none"),
            ("[$-409]mmm-yy", "none"),
        ] {
            let found = read(format, &mut Reader::new(&units, &Default::default()));
            assert_eq!(found.map(|it| it.unit), units.try_parse(unit), "{format}");
        }
    }
}
