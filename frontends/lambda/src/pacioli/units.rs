//! Scalar units and unit vectors. Types compare them by name; only conversions look at their size.

use rustc_hash::FxHashMap;
use unitlint_evaluator::{PREFIXES, Prefix};
use unitlint_facts::{Code, Span};
use unitlint_units::{Exponent, Generator, Unit};

use super::Program;
use super::ast::{Entries, Factor, Item, Keys, MatrixType, Monomial, UnitKind};
use super::definitions::report_repeats;
use super::scope::{ItemId, Kind};
use crate::codes::{INDEX_MISMATCH, MALFORMED_TYPE};
use crate::context::Context;
use crate::infer::Language;
use crate::syntax::Name;
use crate::types::{Matrix, Printer, Type, VectorBase};

#[derive(Clone, Default)]
pub struct Meaning {
    /// What types see: each name, with its prefix, is a base of its own.
    pub named: Unit,
    /// An exact multiple of the units that have no definition.
    pub size: Unit,
}

impl Meaning {
    fn times(&self, other: &Meaning, power: Exponent) -> Option<Meaning> {
        Some(Meaning {
            named: self.named.mul(&other.named.pow(power)?)?,
            size: self.size.mul(&other.size.pow(power)?)?,
        })
    }
}

impl Program<'_> {
    pub(super) fn meaning(
        &mut self,
        place: ItemId,
        usage: &Name,
        cx: &mut Context,
    ) -> Option<Meaning> {
        if let Some(known) = self.known.units.get(&place) {
            return known.clone();
        }
        let Item::Unit(name, _, kind) = self.scopes.item(place) else { return None };
        let named = Unit::base(&name.text);
        let meaning = self.expand(place, usage, cx, |program, cx| match kind {
            UnitKind::Base => Some(Meaning { size: named.clone(), named }),
            UnitKind::Derived(value) => {
                Some(Meaning { named, ..program.monomial(value, true, cx)? })
            }
            UnitKind::Alias(value) => program.monomial(value, false, cx),
        });
        self.known.units.insert(place, meaning.clone());
        meaning
    }

    pub(super) fn monomial(
        &mut self,
        factors: &Monomial,
        has_numbers: bool,
        cx: &mut Context,
    ) -> Option<Meaning> {
        factors.iter().try_fold(Meaning::default(), |product, (factor, power)| {
            let product = product.times(&self.factor(factor, has_numbers, cx)?, (*power).into());
            if let (None, Factor::Name(_, name)) = (&product, factor) {
                cx.output.error(
                    Code::LIMIT_EXCEEDED,
                    name.span,
                    "this unit's exponent is too large",
                );
            }
            product
        })
    }

    pub(super) fn factor(
        &mut self,
        factor: &Factor,
        has_numbers: bool,
        cx: &mut Context,
    ) -> Option<Meaning> {
        let (span, message) = match factor {
            Factor::Name(prefix, name) => return self.prefixed(prefix.as_ref(), name, cx),
            Factor::Number(1.0, _) => return Some(Meaning::default()),
            Factor::Number(value, span) if has_numbers => {
                match self.table.try_parse(&format!("{value:e}")) {
                    Some(size) => return Some(Meaning { named: Unit::one(), size }),
                    None => (*span, "a number in a unit must be between 1.0e-280 and 1.0e300"),
                }
            }
            Factor::Number(_, span) => (*span, "only a `defunit` may hold a number other than 1"),
            Factor::Vector(index, _) => (index.span, "a scalar unit cannot hold a unit vector"),
        };
        cx.output.error(MALFORMED_TYPE, span, message);
        None
    }

    fn prefixed(
        &mut self,
        prefix: Option<&Name>,
        name: &Name,
        cx: &mut Context,
    ) -> Option<Meaning> {
        let meaning = self.meaning(self.find(Kind::Unit, name, cx)?, name, cx)?;
        let Some(prefix) = prefix else { return Some(meaning) };
        let Some(known) = Prefix::named(&prefix.text) else {
            let message = format!("unknown prefix `{}`", prefix.text);
            cx.output.unknown(
                Code::UNKNOWN_UNIT,
                prefix,
                message,
                PREFIXES.iter().map(|it| it.name),
            );
            return None;
        };
        let named = Unit::base(&format!("{}:{}", prefix.text, name.text));
        Some(Meaning { named, size: meaning.size.mul(&known.size())? })
    }

    /// The size of a product of named units.
    pub(super) fn size_of(&mut self, named: &Unit, cx: &mut Context) -> Option<Unit> {
        named.factors().iter().try_fold(Unit::one(), |product, (generator, power)| {
            let (prefix, place) = self.unit_named(generator)?;
            let Item::Unit(name, ..) = self.scopes.item(place) else { return None };
            let size = self
                .meaning(place, name, cx)?
                .size
                .mul(&prefix.map(Prefix::size).unwrap_or_default())?;
            product.mul(&size.pow(*power)?)
        })
    }

    /// The prefix and the definition of a base that types see.
    pub(super) fn unit_named(&self, base: &Generator) -> Option<(Option<&'static Prefix>, ItemId)> {
        let Generator::Base(text) = base else { return None };
        let (prefix, name) = text.split_once(':').unwrap_or(("", text));
        Some((Prefix::named(prefix), self.scopes.find_anywhere(self.module, Kind::Unit, name)?))
    }

    pub(super) fn check_unit_vector(
        &mut self,
        index: &Name,
        entries: &[(Name, Monomial)],
        cx: &mut Context,
    ) {
        let index = self.find(Kind::Index, index, cx);
        report_repeats(entries.iter().map(|(key, _)| key), cx);
        for (key, unit) in entries {
            index.iter().for_each(|&index| self.check_key(index, key, cx));
            self.monomial(unit, true, cx);
        }
    }

    /// The type of a `defconv`, each of whose diagonal entries must come to a plain number.
    pub(super) fn conversion_matrix(
        &mut self,
        ty: &MatrixType,
        cx: &mut Context,
    ) -> Option<Matrix> {
        let matrix = self.closed_matrix(ty, cx)?;
        let [rows, columns] =
            [&matrix.rows, &matrix.columns].map(|it| cx.types.index_sets(&it.index));
        if rows != columns {
            let message = "a conversion needs the same index sets on both sides of `per`";
            cx.output.error(INDEX_MISMATCH, ty.span, message);
        } else {
            self.check_diagonal(&matrix, &rows?, ty.span, cx);
        }
        Some(matrix)
    }

    /// Tries the first entry, and then each that differs from it in one key.
    pub(super) fn check_diagonal(
        &mut self,
        matrix: &Matrix,
        sets: &[smol_str::SmolStr],
        span: Span,
        cx: &mut Context,
    ) -> Option<()> {
        let ratio = matrix.rows.units.clone().times(&matrix.columns.units, -Exponent::ONE);
        let (ratio, scalar) = (cx.types.units.unit(&ratio)?, cx.types.units.unit(&matrix.scalar)?);
        if ratio.has_variables() && !sets.is_empty() {
            return None;
        }
        let mut first = self.size_of(&scalar, cx)?.dimension();
        let mut axes = Vec::new();
        for (position, set) in sets.iter().enumerate() {
            let axis = self.dimensions_by_key(set, position, &ratio, cx)?;
            first = first.mul(&axis.first()?.1)?;
            axes.push(axis);
        }
        let entries = axes.iter().flat_map(|axis| {
            axis.iter().filter_map(|(key, own)| Some((Some(key), first.mul(own)?.div(&axis[0].1)?)))
        });
        let lone = axes.is_empty().then(|| (None, first.clone()));
        let (key, leftover) = entries.chain(lone).find(|(_, leftover)| !leftover.is_one())?;
        let leftover = Type::number(cx.types.units.constant(&leftover));
        let leftover = Printer::new(&cx.types, self.notation()).show(&leftover);
        let place = key.map(|key| format!(" at `{}`", key.text)).unwrap_or_default();
        let subject = cx.output.quote(span);
        let message = format!("{subject} is no conversion: its sides differ by {leftover}{place}");
        cx.output.error(Code::DIMENSION_MISMATCH, span, message);
        Some(())
    }

    /// For each key of `set`, the dimension that the vectors at one position of `units` give it.
    fn dimensions_by_key(
        &mut self,
        set: &str,
        position: usize,
        units: &Unit,
        cx: &mut Context,
    ) -> Option<Vec<(Name, Unit)>> {
        let index = self.scopes.find(self.module, Kind::Index, set)?;
        let Item::Index(_, Keys::Listed(keys)) = self.scopes.item(index) else { return None };
        let mut dimensions = FxHashMap::<&str, Unit>::default();
        for (generator, power) in units.factors() {
            let Some(base) = VectorBase::of(generator).filter(|it| it.position == position) else {
                continue;
            };
            let place = self.scopes.find(self.module, Kind::UnitVector, base.name)?;
            let Item::UnitVector(_, _, Entries::Listed(entries)) = self.scopes.item(place) else {
                return None;
            };
            for (key, unit) in entries {
                let unit = self.within(place.module, |program| program.monomial(unit, true, cx))?;
                let dimension = dimensions.entry(&key.text).or_default();
                *dimension = dimension.mul(&unit.size.dimension().pow(*power)?)?;
            }
        }
        let of_key = |key: &Name| dimensions.get(key.text.as_str()).cloned().unwrap_or_default();
        Some(keys.iter().map(|key| (key.clone(), of_key(key))).collect())
    }
}
