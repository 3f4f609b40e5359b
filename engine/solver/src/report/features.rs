//! Describes a conflict by named reasons. It decides nothing: the table of weights does.

use std::collections::BTreeSet;
use std::f64::consts::{PI, TAU};

use unitlint_facts::{
    Atom, AtomId, Basis, Body, BranchId, Id, LiteralKind, LocatedBody, Reason, Role, SiteKind,
    Tagged,
};
use unitlint_units::{Exponent, Generator, Unit};

use super::Report;
use super::suspicion::Fault;
use super::trail::Trail;
use crate::equation::Quantity;
use crate::local::{Conflict, hint_of, stated_unit};
use crate::readings::Mismatch;

/// A path of more assignments, sums and calls than this is long.
const LONG_PATH: usize = 4;
/// A body with no more constraints than this is short.
const SHORT_FUNCTION: usize = 4;
const MANY_FUNCTIONS: usize = 4;
/// Days in a week, a month and a year, hours in a day, and months in a year.
const PERIODS: [f64; 5] = [7.0, 30.44, 365.25, 24.0, 12.0];
const THOUSAND: &str = "factor-thousand";
const TEN: &str = "factor-ten";
const SI_BASES: [&str; 7] = ["kg", "m", "s", "A", "K", "mol", "cd"];

#[derive(Default)]
pub(super) struct Features {
    pub reasons: Vec<Reason>,
    pub hints: Vec<(Id, Id)>,
    /// The same for two pairs of units that are equally far apart, in either direction.
    pub gap: Id,
    /// It rests on the user's own declarations, and on no hint.
    pub is_declared: bool,
    pub is_certain: bool,
    /// How many names, comments and signatures state a unit.
    witnesses: usize,
    /// Two of them meet in at most two steps.
    is_direct: bool,
    /// One of them states a percentage.
    has_percentage: bool,
}

impl Features {
    fn note(&mut self, reason: &'static str, applies: bool) {
        self.reasons.extend(applies.then(|| Reason::new(reason)));
    }
}

impl Report<'_> {
    pub(super) fn features(&self, located: &LocatedBody, fault: &Fault, trail: &Trail) -> Features {
        let mut features = Features::default();
        let bases = self.describe_evidence(trail, &mut features);
        let is_declared = bases.iter().all(|basis| !basis.is_hint())
            && bases.iter().any(|basis| *basis != Basis::Library);
        if is_declared {
            // Declared units are law, so no habit or distance counts for or against them.
            (features.reasons, features.is_declared) = (vec![Reason::new("declared")], true);
        } else {
            self.describe_path(trail, &mut features);
            let length = located.body.constraints.iter().filter(|it| !it.is_guess).count();
            features.note("short-function", length <= SHORT_FUNCTION);
            features.reasons.extend(site_reason(fault.site(&located.sites).kind));
        }
        let is_guessed = match fault {
            Fault::Product(conflict) => {
                let excuses = conflict.misfit.excuses.iter();
                features.reasons.extend(excuses.map(|excuse| Reason::new(excuse.name())));
                features.note("excused", !conflict.misfit.excuses.is_empty());
                let is_dimension = conflict.misfit.mismatch == Mismatch::Dimension;
                features.note("dimension-differs", is_dimension && !is_declared);
                let is_direct = features.is_direct && conflict.misfit.excuses.is_empty();
                features.note("dimension-in-one-step", is_dimension && is_direct);
                if let Some(sides) = &conflict.sides {
                    let (gap, reason) = self.describe_gap(sides);
                    features.gap = gap;
                    if reason == Some("gap-count") && !is_declared {
                        let decade = factor_reason(factors(sides)[0], true);
                        features.note("count-and-factor", matches!(decade, Some(THOUSAND | TEN)));
                    }
                    features.reasons.extend(reason.filter(|_| !is_declared).map(Reason::new));
                    let is_of_percent = reason == Some(TEN) && features.has_percentage;
                    features.note("of-percent", is_of_percent && !is_declared);
                    features
                        .note("factor-inverted", !is_declared && self.is_inverted(sides, trail));
                    let are_strange = sides.iter().all(|it| !self.is_familiar(&it.unit, trail));
                    features.note("strange-units", are_strange && !is_declared);
                }
                rests_on_a_reading(conflict)
            }
            Fault::Offset(conflict) => {
                let reading = &located.body.readings[conflict.reading as usize];
                let gap = if reading.to.is_some() { "gap-offset" } else { "gap-no-scale" };
                features.note(gap, !is_declared);
                features.gap = Id::of(&(gap, conflict.missing.round() as i64));
                reading.added != 0
            }
        };
        // A branch of some other function may never run with this caller's values.
        let is_firm = |&(body, index): &(Id, u32)| {
            let constraint = &self.solved(body).constraints[index as usize];
            let may_not_run = body != located.body.id
                && trail.calls > 0
                && constraint.branch != BranchId::default();
            !constraint.is_guess && !may_not_run
        };
        let is_lawful = is_declared || bases.is_empty() && !self.is_weighed(located);
        features.is_certain = is_lawful && !is_guessed && trail.constraints.iter().all(is_firm);
        features.reasons.sort_unstable();
        features.reasons.dedup();
        features
    }

    /// Whether the units would agree if a factor divided where it multiplies, as in `us = ms / 1000`.
    fn is_inverted(&self, [found, expected]: &[Quantity; 2], trail: &Trail) -> bool {
        let Some(gap) = found.unit.div(&expected.unit) else { return false };
        let end_of_conversion = |&(id, atom): &(Id, AtomId)| {
            let body = self.solved(id);
            let mut reasons = body.reasons(Tagged::Atom(atom));
            reasons.any(|it| it.as_str() == Reason::END_OF_CONVERSION).then_some(())?;
            Some(stated_unit(body, atom, self.program)?.0)
        };
        let ends: Vec<&Unit> = trail.evidence.iter().filter_map(end_of_conversion).collect();
        let named = if let [from, to] = ends[..] { from.div(to) } else { None };
        if !gap.is_dimensionless() {
            // As in `ticks = ms * MS_PER_TICK`.
            let tick_rate = Unit::base("tick").div(&Unit::base("s"));
            let is_twice = |factor: &Unit| {
                [2, -2]
                    .into_iter()
                    .any(|it| factor.dimension().pow(it.into()) == Some(gap.dimension()))
            };
            return named.iter().chain(&tick_rate).any(is_twice);
        }
        let written = expected.conversion() / found.conversion();
        let size = (gap.scale() * written).ln().abs();
        let is_squared = |factor: f64| size > 1.0 && (2.0 * factor.ln().abs() - size).abs() < 2e-3;
        is_squared(written) || named.is_some_and(|named| is_squared(named.scale()))
    }

    /// Whether a unit has a name, or is that of some witness.
    fn is_familiar(&self, unit: &Unit, trail: &Trail) -> bool {
        let states = |&(body, atom): &(Id, AtomId)| {
            stated_unit(self.solved(body), atom, self.program)
                .is_some_and(|stated| stated.0.factors() == unit.factors())
        };
        unit.is_one() || self.units.is_named(unit) || trail.evidence.iter().any(states)
    }

    fn solved(&self, body: Id) -> &Body {
        &self.program.entries[&body].body
    }

    fn is_weighed(&self, located: &LocatedBody) -> bool {
        self.body(located.body.id).is_some_and(|(file, _)| file.weights.is_some())
    }

    /// Returns the basis of each witness.
    fn describe_evidence(&self, trail: &Trail, features: &mut Features) -> Vec<Basis> {
        let (mut bases, mut others) = (Vec::new(), 0);
        for &(id, atom) in &trail.evidence {
            let body = self.solved(id);
            let Some((unit, basis)) = stated_unit(body, atom, self.program) else { continue };
            bases.push(basis);
            features.reasons.extend(body.reasons(Tagged::Atom(atom)).cloned());
            features.note("library", basis == Basis::Library);
            features.note("annotation", !basis.is_hint() && basis != Basis::Library);
            features.note("of-data", has_base(unit, "bit") || has_base(unit, "pixel"));
            features.note(
                "ticks-by-hint",
                has_base(unit, "tick") && body.wording(atom).is_some() && basis.is_hint(),
            );
            features.has_percentage |=
                unit.is_dimensionless() && (unit.scale() - 0.01).abs() < 1e-9;
            let word = body.wording(atom).map_or("", |it| &it.word);
            let word = Id::of_text(word);
            match hint_of(body, atom, self.program) {
                Some(hint) => features.hints.push((hint, word)),
                None => others += 1,
            }
        }
        features.hints.sort_unstable();
        features.hints.dedup_by_key(|hint| hint.0);
        let count = features.hints.len() + others;
        features.witnesses = count;
        features.note("no-witness", count == 0);
        features.note("one-witness", count == 1);
        bases
    }

    fn describe_path(&self, trail: &Trail, features: &mut Features) {
        let mut steps = 0;
        for &(id, index) in &trail.constraints {
            let body = self.solved(id);
            let constraint = &body.constraints[index as usize];
            features.reasons.extend(body.reasons(Tagged::Constraint(index)).cloned());
            steps += usize::from(constraint.role != Role::State);
            for term in [body.found(constraint), body.expected(constraint)] {
                let mut quantities = 0;
                for &(atom, _) in term {
                    match body.atom(atom) {
                        Atom::Literal(_) => {}
                        _ if stated_unit(body, atom, self.program).is_some() => {
                            quantities += usize::from(body.wording(atom).is_some());
                            continue;
                        }
                        _ => quantities += 1,
                    }
                    features.reasons.extend(body.reasons(Tagged::Atom(atom)).cloned());
                }
                features.note("through-product", quantities > 1);
            }
        }
        let is_alone = features.witnesses == 1;
        features.is_direct = features.witnesses > 1 && steps <= 2 && trail.calls == 0;
        let bodies: BTreeSet<Id> = trail.constraints.iter().map(|it| it.0).collect();
        features.note("many-functions", bodies.len() >= MANY_FUNCTIONS);
        features.note("one-far-witness", is_alone && (steps > LONG_PATH || trail.calls > 1));
        let branch =
            |&(id, index): &(Id, u32)| (id, self.solved(id).constraints[index as usize].branch);
        let branches: BTreeSet<_> =
            trail.constraints.iter().map(branch).filter(|it| it.1 != BranchId::default()).collect();
        features.note("across-branches", branches.len() > 1);
        features.note("through-much-storage", trail.carriers.len() > 1);
    }

    fn describe_gap(&self, sides: &[Quantity; 2]) -> (Id, Option<&'static str>) {
        let [found, expected] = sides;
        let Some(gap) = found.unit.div(&expected.unit) else {
            return (Id::default(), Some("gap-odd"));
        };
        let [factor, unaveraged] = factors(sides);
        let dimension = gap.dimension();
        let is_reciprocal = found.unit.mul(&expected.unit).is_some_and(|it| it.is_dimensionless());
        let is_plain = found.unit.is_dimensionless() || expected.unit.is_dimensionless();
        let is_lone = |name| dimension.factors().len() == 1 && has_base(&dimension, name);
        let is_twice = |power: &Exponent| [2, -2].map(Exponent::from).contains(power);
        let are_named =
            found.unit != expected.unit && sides.iter().all(|it| self.units.is_named(&it.unit));
        // Hundredths of a degree are no percentage.
        let is_ratio = found.unit.is_dimensionless()
            && (found.unit.scale().log10() - found.unit.scale().log10().round()).abs() < 1e-6;
        let is_period = PERIODS.iter().any(|period| (factor / period - 1.0).abs() < 0.02);
        let size = if dimension.is_one() { (factor.ln() * 100.0).round() as i64 } else { 0 };
        let either_way = dimension.pow((-1).into()).map(|inverse| inverse.min(dimension.clone()));
        let id = Id::of(&(either_way, size));
        let reason = match dimension.factors() {
            [] if is_ratio && (factor / 100.0 - 1.0).abs() < 1e-6 => "gap-percent",
            // `rain_per_year += rain_per_day` sums over the period.
            [] if is_period && is_rate(&found.unit) && found.literals.is_empty() => "gap-period",
            [] => {
                let familiar = |factor| factor_reason(factor, are_named);
                let is_decade = |it: &&str| [THOUSAND, TEN].contains(it);
                let written = familiar(factor);
                return (
                    id,
                    written
                        .filter(is_decade)
                        .or(familiar(unaveraged).filter(is_decade))
                        .or(written),
                );
            }
            _ if is_hour_angle(found, expected) || is_hour_angle(expected, found) => {
                "gap-hour-angle"
            }
            _ if is_square(found, expected) || is_square(expected, found) => "gap-root",
            factors if factors.iter().all(|(_, power)| is_twice(power)) && !is_reciprocal => {
                "gap-squared"
            }
            [(Generator::Base(base), _)] if !SI_BASES.contains(&base.as_str()) => "gap-count",
            [(_, first), (_, second)]
                if *first == -second
                    && has_base(&dimension, "tick")
                    && has_base(&dimension, "s") =>
            {
                "gap-tick-time"
            }
            _ if is_reciprocal => "gap-reciprocal",
            _ if is_plain => "gap-plain-number",
            _ if is_lone("s") => "gap-time",
            _ => "gap-odd",
        };
        (id, Some(reason))
    }
}

/// How far apart two sides are, as a factor of at least 1: as they are written, and if the 8 of
/// `sum / 8` and its like only take a mean.
fn factors([found, expected]: &[Quantity; 2]) -> [f64; 2] {
    let gap = found.unit.scale() / expected.unit.scale();
    [Quantity::conversion, Quantity::sure_conversion].map(|conversion| {
        let factor = gap * conversion(expected) / conversion(found);
        factor.max(1.0 / factor)
    })
}

/// Astronomers give some angles in hours, of 15 degrees each.
fn is_hour_angle(hours: &Quantity, angle: &Quantity) -> bool {
    let is_near = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-3;
    let is_as_degrees = is_near(angle.unit.scale() * hours.conversion(), PI / 180.0)
        || angle.unit.is_one() && is_near(hours.conversion(), PI / 180.0);
    hours.unit.dimension() == Unit::base("s")
        && is_near(hours.unit.scale(), 3600.0)
        && angle.unit.is_dimensionless()
        && is_as_degrees
}

/// As when a squared distance is held against a distance.
fn is_square(square: &Quantity, root: &Quantity) -> bool {
    root.unit.pow(2.into()).is_some_and(|it| it.dimension() == square.unit.dimension())
}

/// The kind of a factor that is at least 1.
fn factor_reason(factor: f64, is_between_named_units: bool) -> Option<&'static str> {
    let is_power = |base: f64| {
        let power = factor.log(base);
        power > 0.5 && (power - power.round()).abs() < 2e-3 / base.ln()
    };
    let is_any = |bases: &[f64]| bases.iter().any(|&base| is_power(base));
    Some(match () {
        () if is_power(1000.0) => THOUSAND,
        () if is_power(10.0) => TEN,
        () if is_any(&[180.0 / PI, 10_800.0 / PI, 648_000.0 / PI, 60.0 / TAU]) => "factor-radian",
        () if is_any(&[60.0, 24.0, 1440.0, 86_400.0, 3.6, 60_000.0, 15.0]) => "factor-sixty",
        () if is_any(&[8.0, 1024.0]) => return None,
        () if is_any(&[TAU, PI, 2.0]) => "factor-turn",
        () if is_between_named_units => "factor-named",
        () => "factor-odd",
    })
}

fn site_reason(kind: SiteKind) -> Option<Reason> {
    Some(Reason::new(match kind {
        SiteKind::Compare => "at-comparison",
        SiteKind::Return => "at-return",
        SiteKind::Merge => "at-merge",
        _ => return None,
    }))
}

/// Whether it takes a guess at what an unmarked literal means to see the conflict.
fn rests_on_a_reading(conflict: &Conflict) -> bool {
    let is_unmarked = |kind: &LiteralKind| {
        !matches!(kind, LiteralKind::Marked | LiteralKind::Constant(_) | LiteralKind::AnyHintedUnit)
    };
    let is_scale = conflict.misfit.mismatch == Mismatch::Scale;
    !conflict.misfit.excuses.is_empty()
        || is_scale && conflict.sides.iter().flatten().any(|side| side.has(is_unmarked))
}

fn is_rate(unit: &Unit) -> bool {
    let is_time = |it: &Generator| matches!(it, Generator::Base(base) if base == "s");
    unit.factors().iter().any(|(base, power)| is_time(base) && *power == Exponent::from(-1))
}

fn has_base(unit: &Unit, name: &str) -> bool {
    unit.factors().iter().any(|(it, _)| matches!(it, Generator::Base(base) if base == name))
}
