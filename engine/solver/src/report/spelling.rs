//! Writes a unit in the units that the source used.

use unitlint_units::{Exponent, Unit, UnitTable};

use super::chain::Witness;
use super::wording::number;

/// Products are tried of this many of a conflict's units, at most three at a time.
const MAX_PARTS: usize = 6;
const POWERS: [i64; 4] = [1, -1, 2, -2];

pub(super) struct Spelling<'a> {
    units: &'a UnitTable,
    /// Each unit of the evidence, as it is written there.
    parts: Vec<(Unit, String)>,
}

impl<'a> Spelling<'a> {
    pub fn new(witnesses: &[Witness], units: &'a UnitTable) -> Spelling<'a> {
        let mut parts: Vec<(Unit, String)> = Vec::new();
        for witness in witnesses.iter().filter(|it| !it.unit.is_one() && !it.unit.has_variables()) {
            if parts.len() < MAX_PARTS && parts.iter().all(|part| part.0 != witness.unit) {
                parts.push((witness.unit.clone(), as_written(witness, units)));
            }
        }
        Spelling { units, parts }
    }

    pub fn of(&self, unit: &Unit) -> String {
        if let Some((_, text)) = self.parts.iter().find(|part| part.0 == *unit) {
            return text.clone();
        }
        let usual = spell(unit, self.units);
        if unit.is_one() || self.units.is_named(unit) && unit.scale() == 1.0 {
            return usual;
        }
        self.as_product(unit).unwrap_or(usual)
    }

    /// The unit as a product of as few parts as will do.
    fn as_product(&self, unit: &Unit) -> Option<String> {
        let found = (0..3).find_map(|more| self.factorise(unit, 0, more))?;
        let side = |is_above: bool| -> Vec<String> {
            let factors = found.iter().filter(|it| (it.1 > 0.into()) == is_above);
            let raise = |&(part, power): &(usize, Exponent)| {
                raised(&self.parts[part].1, if is_above { power } else { -power })
            };
            factors.map(raise).collect()
        };
        let (above, below) = (side(true), side(false));
        let top = if above.is_empty() { "1".to_owned() } else { above.join("*") };
        Some(match &below[..] {
            [] => top,
            [one] => format!("{top}/{one}"),
            all => format!("{top}/({})", all.join("*")),
        })
    }

    /// Parts from `first` on: `more` with small powers, and then one with any power.
    fn factorise(&self, unit: &Unit, first: usize, more: usize) -> Option<Vec<(usize, Exponent)>> {
        (first..self.parts.len()).find_map(|index| {
            let part = &self.parts[index].0;
            if more == 0 {
                let (generator, own) = part.factors().first()?;
                let power = unit.factors().iter().find(|it| it.0 == *generator)?.1 / own;
                return (part.pow(power)? == *unit).then(|| vec![(index, power)]);
            }
            POWERS.into_iter().find_map(|power| {
                let rest = unit.div(&part.pow(power.into())?)?;
                let mut found = self.factorise(&rest, index + 1, more - 1)?;
                found.insert(0, (index, power.into()));
                Some(found)
            })
        })
    }
}

fn raised(text: &str, power: Exponent) -> String {
    // `mm^2` to the third is `mm^(2/3)`.
    let own = text.split_once('^').filter(|it| it.0.chars().all(char::is_alphabetic));
    let own = own.and_then(|(name, power)| Some((name, power.parse::<i64>().ok()?)));
    let (text, power) = own.map_or((text, power), |(name, own)| (name, power * own));
    let is_compound = text.contains(['/', '*', '^', ' ']);
    let text = if is_compound { format!("({text})") } else { text.to_owned() };
    match power {
        _ if power == 1.into() => text,
        _ if power.is_integer() => format!("{text}^{power}"),
        _ => format!("{text}^({power})"),
    }
}

/// J/m² and N/m are one unit to the solver, but not to a reader.
pub(super) fn as_written(witness: &Witness, units: &UnitTable) -> String {
    let (usual, text) = (spell(&witness.unit, units), witness.location.text());
    let is_edge = |letter: char| letter.is_whitespace() || "[]:;,$\"".contains(letter);
    let in_name = witness.word.to_lowercase().replace("_per_", "/").replace(['_', ' '], "/");
    // `mrad` and `urad` leave no trace in a unit, whose usual spelling is then no angle's.
    let is_angle = |name: &str| name.chars().count() == 4 && name.ends_with("rad");
    let is_short = |name: &str| name.chars().count() <= 3 || is_angle(name);
    let is_brief = |word: &&str| {
        let is_prefixed = usual.starts_with(|c: char| c.is_ascii_digit());
        (word.contains(['/', '*']) || is_prefixed || is_angle(word))
            && word.split(|c: char| !c.is_alphabetic()).all(is_short)
    };
    let words = text.split(is_edge).take(64).chain([witness.word.as_str(), &in_name]);
    let mut fitting = words.filter(is_brief);
    let found = fitting.find(|word| units.try_parse(word).as_ref() == Some(&witness.unit));
    found.map_or(usual.clone(), str::to_owned)
}

/// A unit for a sentence. A scale that no unit has is written as a number, not as its primes.
fn spell(unit: &Unit, units: &UnitTable) -> String {
    let exact = units.display(unit);
    let has_odd_scale = exact.starts_with(|c: char| c.is_ascii_digit()) && exact.contains(" * ")
        || exact.contains("pi") && !units.is_named(unit) && exact.contains(['^', '*'])
        || unit.has_variables() && unit.scale() != 1.0;
    match unit.dimension() {
        _ if unit.is_one() => "rad".to_owned(),
        dimension if has_odd_scale && dimension.is_one() => number(unit.scale()),
        dimension if has_odd_scale => {
            format!("{} {}", number(unit.scale()), units.display(&dimension))
        }
        _ => exact,
    }
}
