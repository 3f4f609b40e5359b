//! Conversions, and the well-known numbers that make them.

use unitlint_units::{Unit, UnitTable};

use crate::lexicon::same_dimension;
use crate::{Settings, SettingsError, Source};

/// However loosely a number is written, it must come this close to a well-known factor.
const LOOSEST_TOLERANCE: f64 = 4e-3;
/// However many digits it has, a number this close is that factor: definitions differ slightly.
const TIGHTEST_TOLERANCE: f64 = 5e-6;

/// A change of unit: a value in `from`, multiplied or passed through, is in `to`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conversion {
    /// The unit before.
    pub from: Unit,
    /// The unit after.
    pub to: Unit,
    /// How the name put it.
    pub form: ConversionForm,
}

/// The two ways to name a conversion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConversionForm {
    /// `A_TO_B`, `A2B` or `B_FROM_A`.
    To,
    /// `B_PER_A` or `BS_IN_A`.
    Per,
}

#[derive(Default)]
pub(crate) struct Factors {
    /// Sorted by value.
    known: Vec<(f64, Conversion)>,
    short: Vec<f64>,
}

impl Factors {
    pub(crate) fn extend(
        &mut self,
        table: &UnitTable,
        settings: &Settings,
        source: Source,
    ) -> Result<(), SettingsError> {
        for text in &settings.factors {
            let Some((a, b)) = source.accept(parse_pair(table, text), "factors", text)? else {
                continue;
            };
            for (from, to) in [(a.clone(), b.clone()), (b, a)] {
                self.known.push((
                    from.scale() / to.scale(),
                    Conversion { from, to, form: ConversionForm::To },
                ));
            }
        }
        self.known.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.short.extend(&settings.short_factors);
        Ok(())
    }

    pub(crate) fn nearest(&self, value: f64, relative_tolerance: f64) -> Option<Conversion> {
        let tolerance = relative_tolerance.clamp(TIGHTEST_TOLERANCE, LOOSEST_TOLERANCE);
        let Factors { known, short } = self;
        let error = |factor: f64| (value / factor - 1.0).abs();
        let above = known.partition_point(|(factor, _)| *factor < value);
        let neighbours = known[above.saturating_sub(1)..].iter().take(2);
        let (factor, conversion) = neighbours.min_by(|a, b| error(a.0).total_cmp(&error(b.0)))?;
        let has_four_digits =
            || format!("{value:e}").find('e').is_some_and(|length| length > "1.23".len());
        // Trailing zeros do not show rounding: 1850 is not the 1852 metres of a nautical mile.
        let is_close = error(*factor) <= tolerance
            && (value.fract() != 0.0 || (value - factor).abs() < 1.0 || error(*factor) < 1e-4);
        (is_close && (short.contains(&value) || has_four_digits())).then(|| conversion.clone())
    }
}

fn parse_pair(table: &UnitTable, text: &str) -> Result<(Unit, Unit), String> {
    let (from, to) = text.split_once("->").ok_or("expected two units, as in \"in -> mm\"")?;
    let parse = |text| table.parse(text).map_err(|error| error.to_string());
    let (from, to) = (parse(from)?, parse(to)?);
    if same_dimension(&from, &to) {
        Ok((from, to))
    } else {
        Err("the two units differ in dimension".into())
    }
}
