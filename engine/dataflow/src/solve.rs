//! The solver's stages, as dataflow operators.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;
use std::sync::Arc;

use differential_dataflow::collection::concatenate;
use serde::{Deserialize, Serialize};
use unitlint_facts::{Basis, Body, Id};
use unitlint_rules::Row;
use unitlint_solver::{
    Component, Components, CoverageCounter, Level, Program, SharedConflict, SharedRow, Solved,
    Stated,
};
use unitlint_units::Unit;

use crate::inputs::UnitIds;
use crate::operators::{Changes, Collection, Groups, batched, first_worker};
use crate::work::{Meter, Size, Step};

/// What the operators on worker 0 share with the engine.
pub(crate) struct State {
    pub program: Program,
    pub units: UnitIds,
    pub meter: Meter,
    pub coverage: CoverageCounter,
}

pub(crate) type Shared = Rc<RefCell<State>>;

/// A body that compares by its id and fingerprint.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Version(pub Arc<Body>);

impl Ord for Version {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0.id, self.0.fingerprint).cmp(&(other.0.id, other.0.fingerprint))
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Version {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Version {}

/// The relations that the summaries depend on.
pub(crate) struct Premises<'s> {
    pub bodies: Collection<'s, Version>,
    pub link: Collection<'s, Row>,
    pub stated: Collection<'s, Row>,
    pub per_use: Collection<'s, Row>,
}

#[derive(Clone, Serialize, Deserialize)]
enum Premise {
    Body(Version),
    Link(Row),
    Stated(Row),
    PerUse(Row),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Outcome {
    Row(Arc<SharedRow>),
    Conflict(SharedConflict),
    /// Given only when a rule asks for it.
    Determined(Id, u32, Unit),
    /// A hint, its word if that is borne out too, and the body that agrees with it.
    Agreement(Id, Option<Id>, Id),
}

/// Reduces each body to its summary and its shared rows.
pub(crate) fn summaries<'s>(
    premises: Premises<'s>,
    state: Shared,
    determine: bool,
) -> Collection<'s, Outcome> {
    let Premises { bodies, link, stated, per_use } = premises;
    let rows = [link.map(Premise::Link), stated.map(Premise::Stated), per_use.map(Premise::PerUse)];
    let all = bodies.map(Premise::Body).concatenate(rows);
    let mut inputs = SolverInputs::default();
    batched(all, "Summaries", first_worker, move |changes| {
        let State { program, units, meter, coverage } = &mut *state.borrow_mut();
        meter.lap(Step::Rules);
        meter.stage(Step::Rules).after.rows += inputs.update(changes, program, units);
        let Solved { rows, determined, agreements, bodies, bodies_solved, before, after } =
            program.solve();
        coverage.touch(bodies);
        meter.work.bodies_solved += bodies_solved;
        let stage = meter.lap(Step::Summaries);
        stage.before.add(before);
        stage.after.add(after);
        let determined = determined.into_iter().filter(|_| determine);
        let determined = determined
            .map(|((symbol, slot, unit), diff)| (Outcome::Determined(symbol, slot, unit), diff));
        let agreements = agreements
            .into_iter()
            .map(|((it, body), diff)| (Outcome::Agreement(it.hint, it.word, body), diff));
        let rows = rows.into_iter().map(|(row, diff)| (Outcome::Row(row), diff));
        rows.chain(determined).chain(agreements).collect()
    })
}

/// The solver holds one value for each key, where the dataflow counts derivations.
#[derive(Default)]
struct SolverInputs {
    bodies: Groups<Id, Version>,
    links: Groups<u64, u64>,
    stated: Groups<(u64, u64), (u64, u64)>,
    per_use: Groups<u64, ()>,
}

impl SolverInputs {
    /// Tells the solver of the values that differ, and returns how many did.
    fn update(
        &mut self,
        changes: Changes<Premise>,
        program: &mut Program,
        units: &UnitIds,
    ) -> usize {
        let (mut bodies, mut links, mut stated, mut per_use) = (vec![], vec![], vec![], vec![]);
        for (premise, diff) in changes {
            match premise {
                Premise::Body(body) => bodies.push((body.0.id, body, diff)),
                Premise::Link([import, target, ..]) => links.push((import, target, diff)),
                Premise::Stated([symbol, slot, unit, basis]) => {
                    stated.push(((symbol, slot), (unit, basis), diff));
                }
                Premise::PerUse([field, ..]) => per_use.push((field, (), diff)),
            }
        }
        let links = self.links.update(links.into_iter(), least);
        let stated = self.stated.update(stated.into_iter(), least);
        let per_use = self.per_use.update(per_use.into_iter(), least);
        let bodies = self.bodies.update(bodies.into_iter(), least);
        let count = links.len() + stated.len() + per_use.len() + bodies.len();
        for (import, _, target) in links {
            program.set_link(Id(import), target.map(Id));
        }
        let bases = Basis::ALL.map(|basis| (Id::of_text(basis.name()).0, basis));
        for ((symbol, slot), _, chosen) in stated {
            let stated = chosen.and_then(|(unit, basis)| {
                let (_, basis) = bases.into_iter().find(|(id, _)| *id == basis)?;
                Some(Stated { unit: units.get(Id(unit)).cloned(), basis })
            });
            program.set_stated(Id(symbol), slot as u32, stated);
        }
        for (field, _, present) in per_use {
            program.set_per_use(Id(field), present.is_some());
        }
        for (id, _, body) in bodies {
            match body {
                Some(Version(body)) => program.set_body(body),
                None => program.remove_body(id),
            }
        }
        count
    }
}

fn least<V: Clone>(values: &[(V, isize)]) -> V {
    values[0].0.clone()
}

/// A function pointer leaves one copy of the operator for all its uses.
fn select(outcomes: Collection<Outcome>, row: fn(Outcome) -> Option<Row>) -> Collection<Row> {
    outcomes.flat_map(row)
}

pub(crate) fn equates(summaries: Collection<Outcome>) -> Collection<Row> {
    select(summaries, |outcome| match outcome {
        Outcome::Row(row) => row.equality().map(|(a, b)| [a.0.min(b.0), a.0.max(b.0), 0, 0]),
        _ => None,
    })
}

pub(crate) fn agrees(summaries: Collection<Outcome>) -> Collection<Row> {
    select(summaries, |outcome| match outcome {
        Outcome::Agreement(hint, _, body) => Some([hint.0, body.0, 0, 0]),
        _ => None,
    })
}

pub(crate) fn bears_out(summaries: Collection<Outcome>) -> Collection<Row> {
    select(summaries, |outcome| match outcome {
        Outcome::Agreement(hint, word, _) => Some([hint.0, word?.0, 0, 0]),
        _ => None,
    })
}

/// Runs on worker 0, which keeps the units that rows mention.
pub(crate) fn fills(summaries: Collection<Outcome>, state: Shared) -> Collection<Row> {
    batched(summaries, "Fills", first_worker, move |changes| {
        let units = &mut state.borrow_mut().units;
        let rows = changes.into_iter().filter_map(|(outcome, diff)| {
            let Outcome::Row(row) = outcome else { return None };
            let (body, symbol, dimension) = row.filling()?;
            Some(([symbol.0, units.intern(Some(&dimension)).0, body.0, 0], diff))
        });
        rows.collect()
    })
}

#[derive(Clone, Serialize, Deserialize)]
enum Part {
    Row(Arc<SharedRow>),
    Class(Id, Id),
}

/// Groups the shared rows. `assumed` holds the equalities that users' rules add.
pub(crate) fn components<'s>(
    summaries: Collection<'s, Outcome>,
    same: Collection<'s, Row>,
    assumed: Option<Collection<'s, Row>>,
    state: Shared,
) -> Collection<'s, Arc<Component>> {
    let scope = same.scope();
    let rows = summaries
        .flat_map(|it| if let Outcome::Row(row) = it { Some(Part::Row(row)) } else { None });
    let classes = same.map(|[member, class, ..]| Part::Class(Id(member), Id(class)));
    let assume = |[a, b, ..]: Row| Part::Row(Arc::new(SharedRow::assumed_equal(Id(a), Id(b))));
    let parts = [rows, classes].into_iter().chain(assumed.map(|rows| rows.map(assume)));
    let mut components = Components::default();
    batched(concatenate(scope, parts), "Components", first_worker, move |mut changes| {
        // A member's old class must go before its new one comes.
        changes.sort_by_key(|(_, diff)| *diff > 0);
        for (part, diff) in changes {
            match part {
                Part::Row(row) => components.update_row(row, diff),
                Part::Class(member, class) => {
                    components.set_class(member, (diff > 0).then_some(class))
                }
            }
        }
        let changed = components.changed();
        let State { meter, coverage, .. } = &mut *state.borrow_mut();
        coverage.set_inferred(components.take_inferred_changes());
        let mut size = Size::default();
        for (component, _) in changed.iter().filter(|(_, diff)| *diff > 0) {
            meter.work.components_solved += 1;
            size.add(component.size());
        }
        meter.stage(Step::Closure).before = meter.stage(Step::Summaries).after;
        meter.lap(Step::Closure).after = size;
        meter.stage(Step::Elimination).before = size;
        changed
    })
}

/// Solves each component on the worker that its id picks.
pub(crate) fn eliminate(
    components: Collection<Arc<Component>>,
    level: Level,
    determine: bool,
) -> Collection<Outcome> {
    let keyed = components.map(|component| (component.id(), component));
    let solved = keyed.reduce_named("Eliminate", move |_, input, output| {
        let component = input[0].0;
        output.extend(component.solve(level).into_iter().map(|it| (Outcome::Conflict(it), 1)));
        if determine {
            let known = component.determined(level).into_iter();
            output.extend(known.map(|(symbol, unit)| (Outcome::Determined(symbol, 0, unit), 1)));
        }
    });
    solved.map(|(_, outcome)| outcome)
}

pub(crate) fn conflicts(outcomes: Collection<Outcome>) -> Collection<SharedConflict> {
    outcomes.flat_map(|it| if let Outcome::Conflict(conflict) = it { Some(conflict) } else { None })
}

/// Runs on worker 0, which keeps the units that rows mention.
pub(crate) fn inferred(outcomes: Collection<Outcome>, state: Shared) -> Collection<Row> {
    let determined = outcomes.filter(|outcome| matches!(outcome, Outcome::Determined(..)));
    batched(determined, "Inferred", first_worker, move |changes| {
        let units = &mut state.borrow_mut().units;
        let rows = changes.into_iter().filter_map(|(outcome, diff)| {
            let Outcome::Determined(symbol, slot, unit) = outcome else { return None };
            Some(([symbol.0, slot.into(), units.intern(Some(&unit)).0, 0], diff))
        });
        rows.collect()
    })
}
