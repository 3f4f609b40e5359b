//! Lays a body out as rows: its evidence, its callees' summaries, and its constraints.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_facts::{Atom, AtomId, Basis, Body, Power, Role};
use unitlint_units::{Exponent, Generator, Unit};

use super::{Origin, Support, Surroundings};
use crate::Stated;
use crate::equation::{SharedRow, Unknown};
use crate::linear::{Column, Field, Flags, Modular};
use crate::system::{Standing, System};

pub(crate) struct Layout<'a> {
    pub body: &'a Body,
    pub system: System<Origin>,
    /// For each atom; `None` where its unit is `any`.
    columns: Vec<Option<Column>>,
    call_slots: FxHashMap<(u32, u32), Column>,
    /// Each call has its own instance of the callee's unit variables.
    call_variables: FxHashMap<(u32, SmolStr), Column>,
}

impl<'a> Layout<'a> {
    pub fn new(body: &'a Body, surroundings: &impl Surroundings, context: &[&SharedRow]) -> Self {
        let mut layout = Layout {
            body,
            system: System::new(surroundings.level()),
            columns: Vec::with_capacity(body.atoms.len()),
            call_slots: FxHashMap::default(),
            call_variables: FxHashMap::default(),
        };
        layout.system.projects = true;
        layout.system.reserve(
            body.atoms.len() + body.calls.len(),
            body.atoms.len() + body.constraints.len(),
        );
        layout.call_slots.reserve(3 * body.calls.len());
        for (index, atom) in (0..).zip(&body.atoms) {
            let column = layout.add_atom(AtomId(index), atom, surroundings);
            layout.columns.push(column);
        }
        for (index, row) in (0..).zip(context) {
            layout.system.add_shared(&row.equation, Standing::Fixed, Origin::Context(index));
        }
        for (call, &callee) in (0..).zip(&body.calls) {
            layout.add_summary(call, surroundings.summary(callee));
        }
        for index in 0..body.constraints.len() as u32 {
            layout.add_constraint(index);
        }
        layout
    }

    pub fn column(&self, atom: AtomId) -> Option<Column> {
        self.columns[atom.0 as usize]
    }

    pub fn entries(&self, term: &[(AtomId, Power)]) -> impl Iterator<Item = (Column, Modular)> {
        term.iter()
            .filter_map(|&(atom, power)| Some((self.column(atom)?, Modular::of(widen(power)))))
    }

    pub fn origins(&self, rows: &[u32]) -> Support {
        rows.iter().map(|&row| self.system.inputs[row as usize].origin).collect()
    }

    /// Two of the rows that stand in different arms of one conditional, the latest such pair.
    pub fn exclusive_pair(&self, rows: &[u32]) -> Option<[u32; 2]> {
        let mut taken = FxHashMap::default();
        for &row in rows.iter().rev() {
            let input = &self.system.inputs[row as usize];
            let (Origin::Constraint(index) | Origin::Result(index)) = input.origin else {
                continue;
            };
            for (fork, arm) in self.body.forks_to(self.body.constraints[index as usize].branch) {
                let (first_arm, first_row) = *taken.entry(fork).or_insert((arm, input.leader));
                if first_arm != arm {
                    return Some([input.leader, first_row]);
                }
            }
        }
        None
    }

    fn add_atom(
        &mut self,
        id: AtomId,
        atom: &Atom,
        surroundings: &impl Surroundings,
    ) -> Option<Column> {
        let (stated, call) = match atom {
            Atom::Local => return Some(self.system.variable(None)),
            Atom::Literal(literal) => return Some(self.system.literal(literal)),
            Atom::Known(unit, basis) => return Some(self.add_evidence(id, unit, *basis, None)),
            Atom::Slot(slot) => {
                match self.body.symbol.and_then(|own| surroundings.stated(own, *slot)) {
                    Some(stated) => (stated, None),
                    None => return Some(self.system.variable(Some(Unknown::Slot(*slot)))),
                }
            }
            Atom::Argument { call, slot } => {
                match surroundings.stated(self.body.calls[*call as usize], *slot) {
                    Some(stated) => (stated, Some(*call)),
                    None => return Some(self.call_slot(*call, *slot)),
                }
            }
            Atom::Shared(reference) => match surroundings.stated(reference.declared, 0) {
                Some(stated) => (stated, None),
                None => {
                    return Some(match surroundings.identity(reference) {
                        Some(symbol) => self.system.shared(symbol),
                        None => self.system.variable(None),
                    });
                }
            },
        };
        let Stated { unit, basis } = stated;
        Some(self.add_evidence(id, unit.as_ref()?, *basis, call))
    }

    fn add_evidence(
        &mut self,
        atom: AtomId,
        unit: &Unit,
        basis: Basis,
        call: Option<u32>,
    ) -> Column {
        let column = self.system.variable(None);
        self.system.push(column, (-1).into());
        self.push_unit(unit, call);
        let flags = Flags::HINTED.when(basis.is_hint())
            | Flags::DECLARED.when(!basis.is_hint() && basis != Basis::Library);
        self.system.finish_row(flags, Standing::Fixed, Origin::Evidence(atom));
        column
    }

    /// Outside a call a unit variable is rigid: the body must work for every unit it stands for.
    fn push_unit(&mut self, unit: &Unit, call: Option<u32>) {
        for (generator, power) in unit.factors() {
            let column = match (generator, call) {
                (Generator::Variable(name), Some(call)) => {
                    let instance = self.call_variables.entry((call, name.clone()));
                    *instance.or_insert_with(|| self.system.variable(None))
                }
                _ => self.system.generator(generator),
            };
            self.system.push(column, *power);
        }
    }

    fn call_slot(&mut self, call: u32, slot: u32) -> Column {
        *self.call_slots.entry((call, slot)).or_insert_with(|| self.system.variable(None))
    }

    fn add_summary(&mut self, call: u32, summary: &[crate::equation::Equation]) {
        for (index, equation) in (0..).zip(summary) {
            for &(unknown, power) in &equation.unknowns {
                let column = match unknown {
                    Unknown::Slot(slot) => self.call_slot(call, slot),
                    Unknown::Shared(symbol) => self.system.shared(symbol),
                };
                self.system.push(column, power);
            }
            self.push_unit(&equation.quantity.unit, Some(call));
            self.system.push_literals(&equation.quantity.literals);
            let origin = Origin::Summary { call, equation: index };
            self.system.finish_row(equation.quantity.flags, Standing::Fixed, origin);
        }
    }

    fn add_constraint(&mut self, index: u32) {
        let constraint = &self.body.constraints[index as usize];
        let (found, expected) = (self.body.found(constraint), self.body.expected(constraint));
        if found.iter().chain(expected).any(|&(atom, _)| self.column(atom).is_none()) {
            return;
        }
        let standing = match constraint.role {
            Role::Define => Standing::Defining,
            Role::Store => Standing::Storing,
            Role::Check => Standing::Checking,
            Role::Assume => Standing::Assumed,
            Role::State => Standing::Fixed,
        };
        self.push_term(found, 1);
        self.push_term(expected, -1);
        let flags = Flags::STORED.when(constraint.role == Role::Store)
            | Flags::GUESSED.when(constraint.is_guess);
        let leader = self.system.finish_row(flags, standing, Origin::Constraint(index));
        if let Some(result) = constraint.result {
            // The side with fewer literals says more about the unit of both.
            let literals = |term: &&[(AtomId, Power)]| {
                term.iter()
                    .filter(|factor| matches!(self.body.atom(factor.0), Atom::Literal(_)))
                    .count()
            };
            self.push_term(std::cmp::min_by_key(expected, found, literals), 1);
            self.push_term(&[(result, Power::ONE)], -1);
            let row = self.system.finish_row(Flags::NONE, Standing::Fixed, Origin::Result(index));
            self.system.inputs[row as usize].leader = leader;
        }
    }

    fn push_term(&mut self, term: &[(AtomId, Power)], sign: i64) {
        for &(atom, power) in term {
            if let Some(column) = self.column(atom) {
                self.system.push(
                    column,
                    Exponent::new_raw(sign * i64::from(*power.numer()), (*power.denom()).into()),
                );
            }
        }
    }
}

fn widen(power: Power) -> Exponent {
    Exponent::new_raw((*power.numer()).into(), (*power.denom()).into())
}
