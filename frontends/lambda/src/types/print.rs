//! Writes types as their language does.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use unitlint_solver::Product;
use unitlint_units::{Exponent, Generator, Unit, UnitTable};

use super::synonyms::written_name;
use super::{Axis, FUNCTION, Matrix, TUPLE, Type, Types, VectorBase};

/// Parts of a type beyond this many are shown as an ellipsis.
const MOST_PARTS: usize = 400;

#[derive(Clone, Copy)]
pub enum Notation<'a> {
    /// `'a -> 'a*m/s`
    Curried(&'a Speller<'a>),
    /// `(a*P!u per Q!) -> List(Q!)`, with the names that variables must not take.
    Matrix(&'a FxHashSet<SmolStr>),
}

/// Spells units, and spares the table's slow search for a customary spelling where it can.
pub struct Speller<'a> {
    /// With none, each base is written as it is named.
    table: Option<&'a UnitTable>,
    spelled: RefCell<FxHashMap<Unit, String>>,
}

impl<'a> Speller<'a> {
    pub fn new(table: Option<&'a UnitTable>) -> Self {
        Speller { table, spelled: RefCell::default() }
    }

    pub fn spell(&self, unit: Unit) -> String {
        let is_exotic = unit.factors().iter().any(|(generator, power)| {
            let largest = if generator.value().is_some() { 60 } else { 6 };
            power.to_integer().abs() > largest
        });
        let is_plain =
            |table: &&UnitTable| is_exotic || unit == unit.dimension() && !table.is_named(&unit);
        let Some(table) = self.table.filter(|table| !is_plain(table)) else {
            return product(&named_factors(&unit, "'"));
        };
        self.spelled.borrow_mut().entry(unit).or_insert_with_key(|it| table.display(it)).clone()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Type,
    Index,
    Scalar,
    Vector,
}

/// Gives a variable the same name in all that it prints.
pub struct Printer<'a> {
    types: &'a Types,
    notation: Notation<'a>,
    names: FxHashMap<(Role, SmolStr), SmolStr>,
    /// How many names of each role have been tried.
    counts: [usize; 4],
    binders: Vec<(Role, String)>,
    parts_left: usize,
}

impl<'a> Printer<'a> {
    pub fn new(types: &'a Types, notation: Notation<'a>) -> Self {
        let names = FxHashMap::default();
        Printer { types, notation, names, counts: [0; 4], binders: Vec::new(), parts_left: 0 }
    }

    pub fn show(&mut self, ty: &Type) -> String {
        self.parts_left = MOST_PARTS;
        self.ty(ty)
    }

    /// A type with its quantifiers, as a signature would state it.
    pub fn scheme(mut self, ty: &Type) -> String {
        let body = self.show(ty);
        let quantifiers = [
            ("for_type", [Role::Type].as_slice()),
            ("for_index", &[Role::Index]),
            ("for_unit", &[Role::Scalar, Role::Vector]),
        ];
        let quantifiers = quantifiers.into_iter().filter_map(|(keyword, roles)| {
            let of_role = |role| self.binders.iter().filter(move |binder| binder.0 == role);
            let names: Vec<_> = roles.iter().copied().flat_map(of_role).map(|it| &*it.1).collect();
            (!names.is_empty()).then(|| format!("{keyword} {}: ", names.join(", ")))
        });
        quantifiers.chain([body]).collect()
    }

    fn ty(&mut self, ty: &Type) -> String {
        if self.parts_left == 0 {
            return "…".into();
        }
        self.parts_left -= 1;
        match (self.types.head(ty), self.notation) {
            (Type::Variable(id), Notation::Curried(_)) => {
                format!("'{}", self.name(Role::Scalar, &format!("type {id}"), ""))
            }
            (Type::Variable(id), _) => {
                let role = if self.types.is_index(ty) { Role::Index } else { Role::Type };
                self.name(role, &id.to_string(), "").into()
            }
            (Type::Index(sets), _) if sets.is_empty() => "One".into(),
            (Type::Index(sets), _) => sets.join(" % "),
            (Type::Applied(name, parts), _) if name == FUNCTION => {
                format!("{} -> {}", self.parameter(&parts[0]), self.ty(&parts[1]))
            }
            (Type::Applied(name, parts), _) if parts.is_empty() && name != TUPLE => {
                written_name(name).into()
            }
            (Type::Applied(name, parts), _) => {
                format!("{}({})", written_name(name), self.list(parts))
            }
            (Type::Matrix(matrix), Notation::Curried(speller)) => {
                let reading = matrix.reading.clone();
                let unit = reading.unwrap_or_else(|| self.unit(&matrix.scalar, Role::Scalar, ""));
                speller.spell(unit)
            }
            (Type::Matrix(matrix), _) => self.matrix(matrix),
        }
    }

    fn parameter(&mut self, ty: &Type) -> String {
        match self.types.head(ty) {
            Type::Applied(name, parts) if name == TUPLE => format!("({})", self.list(parts)),
            Type::Applied(name, _) if name == FUNCTION => format!("({})", self.ty(ty)),
            _ => self.ty(ty),
        }
    }

    fn list(&mut self, types: &[Type]) -> String {
        let shown = types.iter().take(self.parts_left + 1);
        shown.map(|ty| self.ty(ty)).collect::<Vec<_>>().join(", ")
    }

    fn matrix(&mut self, matrix: &Matrix) -> String {
        let scalar = self.unit(&matrix.scalar, Role::Scalar, "");
        let rows = self.axis(named_factors(&scalar, ""), &matrix.rows);
        match self.types.is_absent(&matrix.columns) {
            true => rows,
            false => format!("{rows} per {}", self.axis(Vec::new(), &matrix.columns)),
        }
    }

    /// An axis, with `leading` factors in front of its first position.
    fn axis(&mut self, mut leading: Vec<(String, Exponent)>, axis: &Axis) -> String {
        if self.types.is_absent(axis) {
            return product(&leading);
        }
        let sets = self.types.index_sets(&axis.index);
        let sets = sets.unwrap_or_else(|| [self.ty(&axis.index).into()].into());
        let whole =
            if let [set] = &*sets { set.to_string() } else { format!("({})", sets.join(" % ")) };
        let units = self.unit(&axis.units, Role::Vector, &format!("{whole}!"));
        let mut positions = vec![Vec::new(); sets.len()];
        for (generator, power) in units.factors() {
            let (position, name) = match (VectorBase::of(generator), generator) {
                (Some(base), _) => (base.position, base.name),
                (None, Generator::Variable(name)) => (0, name.as_str()),
                _ => continue,
            };
            if let Some(factors) = positions.get_mut(position) {
                factors.push((name.to_owned(), *power));
            }
        }
        let positions = positions.into_iter().zip(sets.iter()).map(|(mut factors, set)| {
            if factors.is_empty() {
                factors.push((format!("{set}!"), Exponent::ONE));
            }
            product(&[std::mem::take(&mut leading), factors].concat())
        });
        positions.collect::<Vec<_>>().join(" % ")
    }

    /// A unit with readable names for its variables.
    fn unit(&mut self, product: &Product, role: Role, prefix: &str) -> Unit {
        let unit = self.types.units.unit(product).unwrap_or_default();
        let renamed = unit.factors().iter().map(|(generator, power)| match generator {
            Generator::Variable(id) => (Generator::Variable(self.name(role, id, prefix)), *power),
            constant => (constant.clone(), *power),
        });
        Unit::from_factors(renamed).unwrap_or_default()
    }

    fn name(&mut self, role: Role, id: &str, prefix: &str) -> SmolStr {
        if let Some(name) = self.names.get(&(role, id.into())) {
            return name.clone();
        }
        let letters = ["tsr", "PQRSUVW", "abcdefgh", "uvwxyz"][role as usize];
        let name = loop {
            let count = &mut self.counts[role as usize];
            let (round, letter) = (*count / letters.len(), *count % letters.len());
            *count += 1;
            let suffix = if round == 0 { String::new() } else { round.to_string() };
            let name = SmolStr::from(format!("{prefix}{}{suffix}", &letters[letter..=letter]));
            match self.notation {
                Notation::Matrix(taken) if taken.contains(&name) => {}
                Notation::Matrix(_) => {
                    self.binders.push((role, name.to_string()));
                    break name;
                }
                Notation::Curried(_) => break name,
            }
        };
        self.names.insert((role, id.into()), name.clone());
        name
    }
}

/// The variables of a unit, each after `mark`, and then its constants.
fn named_factors(unit: &Unit, mark: &str) -> Vec<(String, Exponent)> {
    let factors = unit.factors().iter();
    let variables = factors.clone().filter_map(|(generator, power)| match generator {
        Generator::Variable(name) => Some((format!("{mark}{name}"), *power)),
        _ => None,
    });
    let constants = factors.filter_map(|(generator, power)| match generator {
        Generator::Base(name) => Some((name.to_string(), *power)),
        Generator::Prime(prime) => Some((prime.to_string(), *power)),
        Generator::Pi => Some(("π".into(), *power)),
        _ => None,
    });
    variables.chain(constants).collect()
}

/// `a*b^2/c`
fn product(factors: &[(String, Exponent)]) -> String {
    let side = |sign: i64| {
        let factors = factors.iter().filter(move |(_, power)| power.numer().signum() == sign);
        factors.map(move |(name, power)| match power * sign {
            power if power == Exponent::ONE => name.clone(),
            power if power.is_integer() => format!("{name}^{power}"),
            power => format!("{name}^({power})"),
        })
    };
    let above = side(1).reduce(|all, next| all + "*" + &next).unwrap_or_else(|| "1".into());
    side(-1).fold(above, |all, next| all + "/" + &next)
}
