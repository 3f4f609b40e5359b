//! Prints units as engineers write them.

use std::sync::{Arc, Mutex, PoisonError};

use num_traits::{One, Signed};
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, ToSmolStr};

use crate::data::{DISPLAY, data_lines};
use crate::number::rational_text;
use crate::{Exponent, Generator, Unit};

const BASE_COST: u32 = 2;
const USER_COST: u32 = 3;
const NUMBER_COST: u32 = 6;
const MOST_REMEMBERED: usize = 10_000;
const POWERS: [(i64, i64); 8] =
    [(1, 1), (-1, 1), (2, 1), (-2, 1), (3, 1), (-3, 1), (1, 2), (-1, 2)];

/// The spellings that a table prints, best first.
#[derive(Clone)]
pub(crate) struct Spellings {
    list: Vec<Spelling>,
    by_unit: FxHashMap<Unit, usize>,
    /// The search for a product is slow, and a watch prints the same units after every save.
    printed: Arc<Mutex<FxHashMap<Unit, String>>>,
}

#[derive(Clone)]
struct Spelling {
    text: SmolStr,
    unit: Unit,
    /// `None` for a spelling that is never part of a product.
    cost: Option<u32>,
}

/// One way to write a unit.
#[derive(Clone, Default)]
struct Product {
    terms: Vec<(SmolStr, Exponent)>,
    cost: u32,
}

impl Spellings {
    /// `parse` is the table's own, so that spellings follow a user's redefinitions.
    pub(crate) fn new(parse: impl Fn(&str) -> Option<Unit>, user_names: &[SmolStr]) -> Self {
        let builtin = data_lines(DISPLAY).flat_map(|line| {
            let mut words = line.split(' ');
            let cost = words.next().and_then(|cost| cost.parse().ok());
            words.map(move |text| (text, cost.filter(|&cost| cost > 0)))
        });
        let own = user_names.iter().map(|name| (name.as_str(), Some(USER_COST)));
        let list: Vec<_> = builtin
            .chain(own)
            .filter_map(|(text, cost)| {
                let unit = parse(text).filter(|unit| !unit.is_one())?;
                Some(Spelling { text: text.into(), unit, cost })
            })
            .collect();
        let mut by_unit = FxHashMap::default();
        for (index, spelling) in list.iter().enumerate() {
            by_unit.entry(normal(&spelling.unit)).or_insert(index);
        }
        Self { list, by_unit, printed: Arc::default() }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &SmolStr> {
        self.list.iter().map(|spelling| &spelling.text)
    }

    pub(crate) fn is_named(&self, unit: &Unit) -> bool {
        let unit = decimal(unit);
        let is_base = matches!(unit.factors(), [(Generator::Base(_), power)] if power.is_one());
        unit.is_one() || is_base || self.exact(&unit).is_some()
    }

    pub(crate) fn display(&self, unit: &Unit) -> String {
        let printed = || self.printed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(text) = printed().get(unit) {
            return text.clone();
        }
        let text = self.spell(unit);
        let mut printed = printed();
        if printed.len() == MOST_REMEMBERED {
            printed.clear();
        }
        printed.insert(unit.clone(), text.clone());
        text
    }

    fn spell(&self, unit: &Unit) -> String {
        if unit.zero() == Some(0.0)
            && let Some(spelling) = self.list.iter().find(|s| s.unit == *unit)
        {
            return spelling.text.to_string();
        }
        let plain = normal(&decimal(unit));
        if let Some(spelling) = self.exact(unit).or_else(|| self.exact(&plain)) {
            return spelling.text.to_string();
        }
        let product = plain.zero().is_none().then(|| self.best_product(&plain)).flatten();
        let product = product.map(|product| (product.cost, product.text()));
        let best = product.into_iter().chain(self.multiple(&plain)).min_by_key(|(cost, _)| *cost);
        best.map_or_else(|| self.with_factor(&plain), |(_, text)| text)
    }

    fn exact(&self, unit: &Unit) -> Option<&Spelling> {
        self.by_unit.get(&normal(unit)).map(|&index| &self.list[index])
    }

    /// The cheapest product of at most two listed units, and of bases.
    fn best_product(&self, unit: &Unit) -> Option<Product> {
        let mut options = Vec::from_iter(Product::of_bases(unit));
        let dimension = unit.dimension();
        // `0.1 Pa` reads better than any product that happens to equal it.
        let has_own_name = self.exact(&dimension).is_some_and(|s| s.cost.is_some());
        // Nor does a name help with high powers: `s^6*Pa` hides what it is made of.
        let is_unusual = dimension.factors().iter().any(|(_, power)| power.abs() > 4.into());
        if has_own_name || is_unusual && !options.is_empty() {
            return options.pop();
        }
        for spelling in &self.list {
            let Some(cost) = spelling.cost else { continue };
            let is_simple = spelling.unit.dimension().factors().len() <= 1;
            // `mW/J` is no way to write a frequency.
            if !is_simple && dimension.factors().len() == 1 {
                continue;
            }
            // A base that cancels out would only carry a scale, as in `USD*s/ms`.
            let own = spelling.unit.dimension();
            let is_foreign = |(base, _): &(Generator, Exponent)| {
                dimension.factors().iter().all(|it| it.0 != *base)
            };
            if !own.is_one() && own.factors().iter().all(is_foreign) {
                continue;
            }
            let powers = if is_simple { &POWERS[..] } else { &POWERS[..3] };
            for &(above, below) in powers {
                let power = Exponent::new(above, below);
                let Some(rest) = spelling.unit.pow(power).and_then(|term| unit.div(&term)) else {
                    continue;
                };
                let rest = rest.without_zero();
                if !rest.is_one() && (dimension.is_one() || cancels(&spelling.unit, &rest)) {
                    continue;
                }
                let named = self.exact(&rest).and_then(Product::of_spelling);
                for mut product in named.into_iter().chain(Product::of_bases(&rest)) {
                    product.push(spelling.text.clone(), power, cost);
                    product
                        .terms
                        .rotate_right(usize::from(!is_simple || spelling.unit.is_dimensionless()));
                    options.push(product);
                }
            }
        }
        options.into_iter().min_by_key(|product| product.cost)
    }

    /// A number times the listed unit that makes the number simplest, such as `1e-7 deg`.
    fn multiple(&self, unit: &Unit) -> Option<(u32, String)> {
        let dimension = unit.dimension();
        let like = self.list.iter().filter(|spelling| {
            let own = normal(&spelling.unit);
            let is_ratio = own.is_dimensionless() && rational_text(&own).is_some();
            own.zero() == unit.zero()
                && !is_ratio
                && own.dimension().factors() == dimension.factors()
        });
        let multiples = like.filter_map(|spelling| {
            let (number, width) = rational_text(&unit.div(&spelling.unit)?)?;
            // A coherent unit is worth a few more digits: `5.0292 m`, not `198 in`.
            let is_coherent = spelling.unit.factors() == dimension.factors();
            let cost = if is_coherent || width == 0 { width } else { width + 4 };
            Some((cost, format!("{number} {}", spelling.text)))
        });
        let (width, text) = multiples.min_by_key(|(cost, _)| *cost)?;
        Some((NUMBER_COST + BASE_COST + width, text))
    }

    /// The last resort: the scale, then the coherent unit.
    fn with_factor(&self, unit: &Unit) -> String {
        let scale = unit.without_zero().filter(|generator| generator.value().is_some());
        let number = rational_text(&scale)
            .map_or_else(|| Product::of_generators(&scale).text(), |(text, _)| text);
        let reading =
            self.list.iter().find(|s| unit.zero().is_some() && s.unit.zero() == unit.zero());
        if let Some(reading) = reading
            && let Some(ratio) = unit.div(&reading.unit)
        {
            return format!("({}) {}", Product::of_generators(&ratio).text(), reading.text);
        }
        if unit.is_dimensionless() {
            return number;
        }
        let rest = self.display(&unit.dimension());
        let is_simple = !number.contains(['*', '^', 'p']);
        match rest.strip_prefix("1/") {
            Some(below) if is_simple && !number.contains('/') => format!("{number}/{below}"),
            None if is_simple => format!("{number} {rest}"),
            _ => format!("{number} * {rest}"),
        }
    }
}

/// Kelvin is printed the same whether it is a reading or a difference.
fn normal(unit: &Unit) -> Unit {
    if unit.zero() == Some(0.0) { unit.without_zero() } else { unit.clone() }
}

fn decimal(unit: &Unit) -> Unit {
    unit.filter(|generator| *generator != Generator::MaybeBinary)
}

/// Whether two terms are plain powers of the same base, as in `cm^2/mm`.
fn cancels(term: &Unit, rest: &Unit) -> bool {
    let (term, rest) = (term.dimension(), rest.dimension());
    match term.factors() {
        _ if rest.is_one() => false,
        [(base, _)] => rest.factors().iter().all(|(other, _)| other == base),
        _ => false,
    }
}

impl Product {
    fn of_spelling(spelling: &Spelling) -> Option<Self> {
        let mut product = Self::default();
        product.push(spelling.text.clone(), Exponent::one(), spelling.cost?);
        Some(product)
    }

    fn of_bases(unit: &Unit) -> Option<Self> {
        let is_coherent = unit.factors().iter().all(|(g, _)| g.value().is_none());
        is_coherent.then(|| Self::of_generators(unit))
    }

    fn of_generators(unit: &Unit) -> Self {
        let mut product = Self::default();
        for (generator, power) in unit.factors() {
            let name = match generator {
                Generator::Base(name) => name.clone(),
                Generator::Variable(name) => format!("'{name}").into(),
                Generator::Prime(prime) => prime.to_smolstr(),
                Generator::Pi => "pi".into(),
                Generator::MaybeBinary => continue,
            };
            product.push(name, *power, BASE_COST);
        }
        // Mechanics comes before the rest: `s*K`, but `kg*m`.
        product.terms.sort_by_key(|(name, _)| matches!(name.as_str(), "A" | "K"));
        product
    }

    fn push(&mut self, name: SmolStr, power: Exponent, cost: u32) {
        self.cost += cost + u32::from(!power.abs().is_one()) + 2 * u32::from(!power.is_integer());
        self.terms.push((name, power));
    }

    fn text(&self) -> String {
        let side = |positive: bool| -> Vec<String> {
            let terms = self.terms.iter().filter(|(_, power)| power.is_positive() == positive);
            terms
                .map(|(name, power)| match power.abs() {
                    power if power.is_one() => name.to_string(),
                    power if power.is_integer() => format!("{name}^{power}"),
                    power => format!("{name}^({power})"),
                })
                .collect()
        };
        let (above, below) = (side(true), side(false));
        let above = if above.is_empty() { "1".to_owned() } else { above.join("*") };
        match below.as_slice() {
            [] => above,
            [only] => format!("{above}/{only}"),
            _ => format!("{above}/({})", below.join("*")),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::UnitTable;

    #[test]
    fn no_name_is_brought_in_only_to_cancel() {
        let table = UnitTable::builtin();
        for spelling in ["1000 USD", "kg*s^5/m", "0.001 Hz", "0.001/s^2"] {
            assert_eq!(table.display(&table.parse(spelling).unwrap()), spelling);
        }
    }
}
