//! What is known of the unit of a value. Units are interned, so that an amount is cheap to copy.

use std::hash::Hash;
use std::ops::{BitOr, Index};

use rustc_hash::FxHashMap;
use unitlint_units::{Exponent, Unit};

use crate::book::CellId;
use crate::formula::Number;
use crate::unit_text::lexicon::{currency, is_money};

/// The solver tries every subset of the numbers in a product.
const MOST_FACTORS: usize = 6;
const HIGHEST_POWER: i32 = 3;

/// Numbers that multiply a value, each with its power. Sorted.
pub type Factors = Vec<(Number, i32)>;

/// A place in a [`Pool`]. The default is the place of the default value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Key(u32);

pub struct Pool<T> {
    values: Vec<T>,
    keys: FxHashMap<T, Key>,
}

impl<T: Clone + Default + Eq + Hash> Default for Pool<T> {
    fn default() -> Self {
        Pool { values: vec![T::default()], keys: FxHashMap::from_iter([(T::default(), Key(0))]) }
    }
}

impl<T: Clone + Eq + Hash> Pool<T> {
    pub fn key(&mut self, value: T) -> Key {
        *self.keys.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            Key(self.values.len() as u32 - 1)
        })
    }
}

impl<T> Index<Key> for Pool<T> {
    type Output = T;

    fn index(&self, key: Key) -> &T {
        &self.values[key.0 as usize]
    }
}

/// The ways in which a unit may say less than it seems to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Doubts(u8);

impl Doubts {
    pub const NONE: Doubts = Doubts(0);
    /// It may be per something more, as a price is.
    pub const OPEN: Doubts = Doubts(1);
    /// It does not say what is counted.
    pub const VAGUE: Doubts = Doubts(2);
    /// It comes from a title or a distant header, which may not mean this cell.
    pub const WEAK: Doubts = Doubts(4);
    /// It may be in thousands or millions.
    pub const UNSCALED: Doubts = Doubts(8);
    /// No doubt, but carried alike: it rests on something other than the configuration.
    pub const HINTED: Doubts = Doubts(16);
    /// With `OPEN`: its header says that it is per something, such as a customer.
    pub const PER_THING: Doubts = Doubts(32);

    pub fn intersects(self, other: Doubts) -> bool {
        self.0 & other.0 != 0
    }

    pub fn when(self, condition: bool) -> Doubts {
        if condition { self } else { Doubts::NONE }
    }

    pub fn count(self) -> u32 {
        (self.0 & !Doubts::PER_THING.0).count_ones()
    }
}

impl BitOr for Doubts {
    type Output = Doubts;

    fn bitor(self, other: Doubts) -> Doubts {
        Doubts(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Measure {
    pub unit: Key,
    /// The part of `unit` that is per calendar period, which headers often leave unsaid.
    pub period: Key,
    pub factors: Key,
    /// Factors that may or may not belong to the unit, as 100 does to a percentage.
    pub slack: Key,
    pub doubts: Doubts,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Amount {
    #[default]
    Unknown,
    /// Empty, or text: it adds nothing.
    Nothing,
    /// A product of written numbers. Added or compared, it takes any unit.
    Number(Key),
    /// With the header that states it.
    Known(Measure, Option<CellId>),
}

#[derive(Default)]
pub struct Algebra {
    pub units: Pool<Unit>,
    pub factors: Pool<Factors>,
    products: FxHashMap<(Measure, Measure, i32), Option<Measure>>,
    factor_products: FxHashMap<(Key, Key, i32), Option<Key>>,
}

impl Algebra {
    pub fn factor(&mut self, value: f64) -> Key {
        let is_factor = value.abs() != 1.0 && value.is_normal();
        self.factors.key(Vec::from_iter(is_factor.then(|| (Number::new(value.abs()), 1))))
    }

    pub fn measure(&mut self, unit: Unit) -> Measure {
        Measure { unit: self.units.key(unit), doubts: Doubts::HINTED, ..Measure::default() }
    }

    /// `left` times `right` to the power of 1 or -1.
    pub fn product(&mut self, left: Amount, right: Amount, power: i32) -> Amount {
        let bare = |factors| Measure { factors, ..Measure::default() };
        let (a, b, header) = match (left, right) {
            (Amount::Number(a), Amount::Number(b)) => {
                return self.join(a, b, power).map_or(Amount::Unknown, Amount::Number);
            }
            (Amount::Known(a, header), Amount::Number(b)) => (a, bare(b), header),
            (Amount::Number(a), Amount::Known(b, header)) => (bare(a), b, header),
            // In `=B2*C2` with both cells under one "£", that is a title: the product is not in £².
            (Amount::Known(a, Some(first)), Amount::Known(_, Some(second)))
                if first == second && power == 1 && a.unit != Key(0) =>
            {
                return Amount::Unknown;
            }
            (Amount::Known(a, first), Amount::Known(b, second)) => (a, b, first.or(second)),
            _ => return Amount::Unknown,
        };
        if !self.products.contains_key(&(a, b, power)) {
            let product = self.multiply(a, b, power);
            self.products.insert((a, b, power), product);
        }
        self.products[&(a, b, power)].map_or(Amount::Unknown, |it| Amount::Known(it, header))
    }

    fn multiply(&mut self, a: Measure, b: Measure, power: i32) -> Option<Measure> {
        let mut product = Measure {
            unit: self.unit_product(a.unit, b.unit, power)?,
            period: self.unit_product(a.period, b.period, power)?,
            factors: self.join(a.factors, b.factors, power)?,
            slack: self.join_slack(a.slack, b.slack, power)?,
            doubts: a.doubts | b.doubts,
        };
        let [first, second] = [a, b].map(|it| &self.units[it.unit]);
        let is_pure = |it: Measure, unit: &Unit| {
            unit.is_dimensionless() && !it.doubts.intersects(Doubts::VAGUE)
        };
        if is_pure(a, first) && power == 1 || is_pure(b, second) {
            // A percentage of a temperature is on no scale.
            return Some(product);
        }
        let has_money = |unit: &Unit| !currency(unit).is_one();
        let is_exchange = is_money(first)
            && is_money(second)
            && (power == 1 || currency(first) != currency(second));
        if is_exchange || product.doubts.intersects(Doubts::WEAK) {
            return None;
        }
        // "Cost ($)" times "Weight (kg)" is in $: the cost is a price, though it does not say "per
        // kg".
        let is_price = |it: Measure, unit: &Unit| {
            let amount = unit.div(&self.units[it.period]).unwrap_or_default();
            has_money(unit)
                && (it.doubts.intersects(Doubts::OPEN) || is_money(&amount) && it.period == Key(0))
        };
        let price = [(a, first, second), (b, second, first)]
            .into_iter()
            .find(|it| is_price(it.0, it.1) && !has_money(it.2) && !it.2.is_dimensionless());
        if let Some((_, unit, _)) = price.filter(|_| power == 1) {
            product = self.measure(currency(unit));
            product.doubts = product.doubts | Doubts::OPEN | Doubts::UNSCALED;
        } else if product.doubts.intersects(Doubts::OPEN)
            && !is_pure(a, first)
            && (power == -1 || !first.is_dimensionless() && !second.is_dimensionless())
        {
            return None;
        }
        Some(product)
    }

    pub fn power(&mut self, base: Measure, exponent: Exponent) -> Option<Measure> {
        let whole = i32::try_from(exponent.to_integer()).ok().filter(|_| exponent.is_integer());
        let mut raise =
            |key: Key| if key == Key(0) { Some(key) } else { self.join(Key(0), key, whole?) };
        let (factors, slack) = (raise(base.factors)?, raise(base.slack)?);
        let mut raise = |key: Key| Some(self.units.key(self.units[key].pow(exponent)?));
        let (unit, period) = (raise(base.unit)?, raise(base.period)?);
        (!base.doubts.intersects(Doubts::OPEN | Doubts::WEAK)).then_some(Measure {
            unit,
            period,
            factors,
            slack,
            ..base
        })
    }

    fn unit_product(&mut self, a: Key, b: Key, power: i32) -> Option<Key> {
        if b == Key(0) {
            return Some(a);
        }
        let product = self.units[a].mul(&self.units[b].pow(i64::from(power).into())?)?;
        Some(self.units.key(product))
    }

    pub fn join(&mut self, a: Key, b: Key, power: i32) -> Option<Key> {
        if b == Key(0) {
            return Some(a);
        }
        if let Some(&known) = self.factor_products.get(&(a, b, power)) {
            return known;
        }
        let mut all = self.factors[a].clone();
        all.extend(
            self.factors[b].iter().map(|&(number, own)| (number, own.saturating_mul(power))),
        );
        all.sort_unstable();
        let is_small = all.len() <= MOST_FACTORS
            && all.iter().all(|it| it.1.unsigned_abs() <= HIGHEST_POWER as u32);
        let joined = is_small.then(|| self.factors.key(all));
        self.factor_products.insert((a, b, power), joined);
        joined
    }

    /// Each factor counts once, so that a rate which is compounded ten times brings one optional
    /// 100, and not ten.
    fn join_slack(&mut self, a: Key, b: Key, power: i32) -> Option<Key> {
        let joined = self.join(a, b, power)?;
        let mut all = self.factors[joined].clone();
        all.dedup();
        Some(self.factors.key(all))
    }
}
