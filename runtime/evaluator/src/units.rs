//! Products of named units, or of unit vectors. Each is stored once, so that a value holds a number.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use unitlint_units::{Generator, Unit};

use crate::fault::{Outcome, exceed, fail};
use crate::program::NamedUnit;

pub struct Prefix {
    pub name: &'static str,
    pub symbol: &'static str,
    power_of_ten: i64,
}

const fn prefix(name: &'static str, symbol: &'static str, power_of_ten: i64) -> Prefix {
    Prefix { name, symbol, power_of_ten }
}

#[rustfmt::skip]
pub static PREFIXES: [Prefix; 21] = [
    prefix("yocto", "y", -24), prefix("zepto", "z", -21), prefix("atto", "a", -18),
    prefix("femto", "f", -15), prefix("pico", "p", -12), prefix("nano", "n", -9),
    prefix("micro", "µ", -6), prefix("milli", "m", -3), prefix("centi", "c", -2),
    prefix("deci", "d", -1), prefix("deca", "da", 1), prefix("deka", "da", 1),
    prefix("hecto", "h", 2), prefix("kilo", "k", 3), prefix("mega", "M", 6),
    prefix("giga", "G", 9), prefix("tera", "T", 12), prefix("peta", "P", 15),
    prefix("exa", "E", 18), prefix("zetta", "Z", 21), prefix("yotta", "Y", 24),
];

impl Prefix {
    pub fn named(name: &str) -> Option<&'static Prefix> {
        PREFIXES.iter().find(|prefix| prefix.name == name)
    }

    pub fn size(&self) -> Unit {
        let ten = [2, 5].map(|prime| (Generator::Prime(prime), self.power_of_ten.into()));
        Unit::from_factors(ten).unwrap_or_default()
    }

    pub fn apply(&self, unit: &NamedUnit) -> Option<NamedUnit> {
        Some(NamedUnit {
            name: format!("{}:{}", self.name, unit.name).into(),
            symbol: format!("{}{}", self.symbol, unit.symbol).into(),
            size: unit.size.mul(&self.size())?,
        })
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct UnitId(u32);

impl UnitId {
    pub const ONE: UnitId = UnitId(0);
}

/// A named unit, or a unit vector at a position of a compound index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Base {
    pub id: usize,
    pub position: usize,
}

/// Sorted and distinct, with no zero power.
type Factors = Rc<[(Base, i64)]>;

pub struct Units {
    pub named: Vec<NamedUnit>,
    products: Vec<Factors>,
    ids: FxHashMap<Factors, UnitId>,
    known_products: FxHashMap<(UnitId, UnitId, i64), UnitId>,
    spellings: FxHashMap<UnitId, Rc<str>>,
}

fn too_large<T>() -> Outcome<T> {
    exceed("the exponent of a unit is too large")
}

impl Units {
    pub fn new(named: Vec<NamedUnit>) -> Units {
        let (known_products, spellings) = Default::default();
        let ids = FxHashMap::from_iter([(Factors::default(), UnitId::ONE)]);
        Units { named, products: vec![Factors::default()], ids, known_products, spellings }
    }

    pub fn factors(&self, unit: UnitId) -> Factors {
        self.products[unit.0 as usize].clone()
    }

    pub fn product(&mut self, factors: impl IntoIterator<Item = (Base, i64)>) -> Outcome<UnitId> {
        let mut factors = Vec::from_iter(factors);
        factors.sort_unstable();
        let mut merged = Vec::new();
        for run in factors.chunk_by(|a, b| a.0 == b.0) {
            match i32::try_from(run.iter().map(|it| i128::from(it.1)).sum::<i128>()) {
                Ok(0) => {}
                Ok(power) => merged.push((run[0].0, power.into())),
                Err(_) => return too_large(),
            }
        }
        let next = UnitId(self.products.len() as u32);
        Ok(*self.ids.entry(merged.into()).or_insert_with_key(|factors| {
            self.products.push(factors.clone());
            next
        }))
    }

    pub fn of_powers(&mut self, powers: &[(usize, i64)]) -> Outcome<UnitId> {
        self.product(powers.iter().map(|&(id, power)| (Base { id, position: 0 }, power)))
    }

    /// Finds a named unit, or adds it.
    pub fn of_named(&mut self, unit: NamedUnit) -> Outcome<UnitId> {
        let known = self.named.iter().position(|it| it.name == unit.name && it.size == unit.size);
        let id = known.unwrap_or(self.named.len());
        self.named.extend(known.is_none().then_some(unit));
        self.of_powers(&[(id, 1)])
    }

    /// `left * right^power`
    #[inline]
    pub fn times(&mut self, left: UnitId, right: UnitId, power: i64) -> Outcome<UnitId> {
        match (left, right, power) {
            (_, UnitId::ONE, _) => Ok(left),
            (UnitId::ONE, _, 1) => Ok(right),
            key => self.known_products.get(&key).copied().map_or_else(|| self.multiply(key), Ok),
        }
    }

    fn multiply(&mut self, key: (UnitId, UnitId, i64)) -> Outcome<UnitId> {
        let (left, right) = (self.factors(key.0), self.factors(key.1));
        let raised = right.iter().map(|&(base, power)| (base, power.saturating_mul(key.2)));
        let product = self.product(left.iter().copied().chain(raised))?;
        self.known_products.insert(key, product);
        Ok(product)
    }

    pub fn root(&mut self, unit: UnitId, degree: i64) -> Outcome<UnitId> {
        if unit == UnitId::ONE {
            return Ok(unit);
        }
        let factors = self.factors(unit);
        if factors.iter().any(|(_, power)| power % degree != 0) {
            return fail("this unit has no root, because two files define one of its names");
        }
        self.product(factors.iter().map(|&(base, power)| (base, power / degree)))
    }

    /// A product of unit vectors with each at another position, or dropped.
    pub fn moved(&mut self, units: UnitId, to: impl Fn(usize) -> Option<usize>) -> Outcome<UnitId> {
        let moved = |&(base, power): &(Base, i64)| {
            Some((Base { position: to(base.position)?, ..base }, power))
        };
        let factors = self.factors(units);
        self.product(factors.iter().filter_map(moved))
    }

    /// A product of named units, in those that have no definition.
    pub fn size(&self, unit: UnitId) -> Outcome<Unit> {
        let size = self.factors(unit).iter().try_fold(Unit::one(), |size, (base, power)| {
            size.mul(&self.named[base.id].size.pow((*power).into())?)
        });
        size.map_or_else(too_large, Ok)
    }

    /// `kg*m/s^2`, or `1`.
    pub fn spell(&mut self, unit: UnitId) -> Rc<str> {
        if let Some(known) = self.spellings.get(&unit) {
            return known.clone();
        }
        let factors = self.factors(unit);
        let symbols = factors.iter().map(|(base, power)| (&*self.named[base.id].symbol, *power));
        let mut symbols: Vec<_> = symbols.filter(|(symbol, _)| !symbol.is_empty()).collect();
        // A number in a unit vector goes first.
        symbols.sort_by_key(|it| (it.0.parse::<f64>().is_err(), it.0.to_lowercase(), it.0));
        let symbols = &symbols;
        let side = |sign: i64| {
            let own = symbols.iter().filter(move |(_, power)| power.signum() == sign);
            own.map(move |(symbol, power)| {
                let is_compound =
                    symbol.contains(['*', '/', '^', ' ']) && (symbols.len(), *power) != (1, 1);
                let symbol = if is_compound { format!("({symbol})") } else { symbol.to_string() };
                if power.abs() == 1 { symbol } else { format!("{symbol}^{}", power.abs()) }
            })
        };
        let above = side(1).reduce(|all, next| all + "*" + &next).unwrap_or_else(|| "1".into());
        let spelling: Rc<str> = side(-1).fold(above, |all, next| all + "/" + &next).into();
        self.spellings.insert(unit, spelling.clone());
        spelling
    }
}
