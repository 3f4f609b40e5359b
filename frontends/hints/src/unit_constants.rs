//! Constants that are one of a unit, and so convert from it: `400 * MHz`, `x / DAY_HOURS`.

use unitlint_units::Unit;

use crate::lexicon::{List, Trust, counts_data, is_plain, same_dimension};
use crate::{Conversion, ConversionForm, Hint, Vocabulary};

/// `#define HOUR 60` counts in minutes. These are the units that such a constant may count in,
/// besides decimal multiples of the SI unit.
const OTHER_UNITS: [&str; 5] = ["byte", "deg", "min", "h", "day"];
const TOLERANCE: f64 = 1e-4;

impl Vocabulary {
    /// The conversion that multiplying by a constant makes, if the constant is one of some unit.
    pub fn one_of(&self, name: &str, value: Option<f64>) -> Option<Conversion> {
        let (from, to) = self.pair(name, value).or_else(|| {
            let value = value.filter(|value| *value > 0.0 && *value != 1.0)?;
            // `POLL_MSEC` of 1000 is as likely a thousand of them.
            let is_alone = |hint: &Hint| {
                let lower = name.to_ascii_lowercase();
                let singular = self.lexicon.word(&hint.spelling.to_ascii_lowercase()).unit.as_ref();
                hint.spelling.len() == name.len()
                    || lower.contains("one_")
                    || singular.is_some_and(|it| it.1 == Trust::Part)
            };
            let from = match self.unit_constant(name, Some(value)).filter(is_alone) {
                Some(hint) => hint.unit,
                None => self.sized_by_value(name, value)?,
            };
            let to = self.of_scale(&from.dimension(), from.scale() / value, counts_data(&from))?;
            Some((from, to))
        })?;
        Some(Conversion { from, to, form: ConversionForm::Per })
    }

    /// `DAY_HOURS` is one day, in hours.
    fn pair(&self, name: &str, value: Option<f64>) -> Option<(Unit, Unit)> {
        let name = self.identifier(name).filter(|name| name.is_upper_case())?;
        let at = name
            .len()
            .checked_sub(2)
            .filter(|&at| !name.follows_number(at) || name.lower(at - 1) == "one")?;
        let (from, Trust::Part) = name.word(at).unit.as_ref()? else { return None };
        let (to, Trust::Suffix) = name.word(at + 1).unit.as_ref()? else { return None };
        let is_pair = is_plain(from, "s")
            && same_dimension(from, to)
            && from.scale() > to.scale()
            && name.lower(at).len() > 2
            && !name.word(at).is(List::Qualifiers);
        (is_pair && value.is_none_or(|value| is_near(value, from.scale() / to.scale())))
            .then(|| (from.clone(), to.clone()))
    }

    /// No amount of arcseconds is 4.8481e-6 by chance, so `ASTRO_ARCSEC` of that value is one, in rad.
    fn sized_by_value(&self, name: &str, value: f64) -> Option<Unit> {
        let name = self.identifier(name)?;
        let unit = name
            .phrase_before(name.len())
            .filter(|it| matches!(it.trust, Trust::Part | Trust::Suffix))?
            .unit;
        // So is `FWK_MHZ` of a million, which names no quantity.
        let is_multiple = value >= 1000.0
            && name.len() == 2
            && !name.stem(0).is_stem()
            && !name.word(0).is(List::Qualifiers)
            && name.word(1).is(List::Standalone);
        let is_distinctive =
            is_multiple || value.fract() != 0.0 && value.log10().fract().abs() > TOLERANCE;
        (is_distinctive && is_near(value, unit.scale())).then_some(unit)
    }

    /// The named unit of a dimension that has this scale.
    pub(crate) fn of_scale(
        &self,
        dimension: &Unit,
        scale: f64,
        may_be_binary: bool,
    ) -> Option<Unit> {
        let decimal = self.table.try_parse(&format!("1e{}", scale.log10().round()));
        let others = OTHER_UNITS.iter().filter_map(|unit| self.table.try_parse(unit));
        // A kilobyte may be 1024 bytes.
        let is_scale = |unit: &Unit| {
            (0..=3 * i32::from(may_be_binary))
                .any(|power| is_near(scale * 1.024f64.powi(power), unit.scale()))
        };
        let mut candidates = others.chain(decimal.and_then(|it| it.mul(dimension)));
        candidates
            .find(|it| same_dimension(it, dimension) && is_scale(it) && self.table.is_named(it))
    }
}

fn is_near(value: f64, other: f64) -> bool {
    (value / other - 1.0).abs() < TOLERANCE
}
