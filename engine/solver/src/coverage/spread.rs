//! Follows which units are known, without working out what they are.
//!
//! A row with one unknown variable makes it known. A site whose variables are all known in other
//! ways is checked.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use unitlint_facts::{Constraint, Role};

use crate::linear::{Column, Modular};
use crate::local::{Layout, Origin};

/// Whether a constraint is a sum, a comparison, a store, an argument or a result.
pub(crate) fn is_site(constraint: &Constraint) -> bool {
    matches!(constraint.role, Role::Check | Role::Store) && !constraint.is_guess
}

struct Row {
    variables: SmallVec<[u32; 4]>,
    unknown: u32,
    is_site: bool,
}

#[derive(Default)]
pub(crate) struct Spread {
    rows: Vec<Row>,
    /// The rows that hold each variable.
    holders: Vec<SmallVec<[u32; 4]>>,
    is_known: Vec<bool>,
    /// The known variables, in the order in which they became so.
    known: Vec<u32>,
    /// Those to which evidence gives a unit.
    stated: Vec<u32>,
    /// For a variable, those that become known with it but tell nothing of it.
    followers: FxHashMap<u32, Vec<u32>>,
}

impl Spread {
    /// Takes the variables of one body, under their own numbers, and then its rows.
    pub fn of_body(layout: &Layout<'_>) -> Spread {
        let count = layout.system.tiers.len();
        let mut spread = Spread {
            rows: Vec::with_capacity(layout.system.inputs.len()),
            holders: vec![SmallVec::new(); count],
            is_known: vec![false; count],
            known: Vec::with_capacity(count),
            ..Spread::default()
        };
        spread.add_body(layout, &Vec::from_iter(0..count as u32));
        spread
    }

    pub fn variable(&mut self) -> u32 {
        self.holders.push(SmallVec::new());
        self.is_known.push(false);
        self.holders.len() as u32 - 1
    }

    /// `variables` has one for each of the layout's. Nothing may be known yet.
    pub fn add_body(&mut self, layout: &Layout<'_>, variables: &[u32]) {
        for (index, input) in (0..).zip(&layout.system.inputs).filter(|it| !it.1.is_guess()) {
            let row = layout.system.row::<Modular>(index);
            let mut columns: SmallVec<[Column; 4]> =
                row.variables().iter().map(|it| it.0).collect();
            let (mut is_stated, mut is_counted) = (false, false);
            match input.origin {
                Origin::Evidence(_) => is_stated = true,
                Origin::Summary { .. } => {
                    is_stated = !row.generators().is_empty() || row.flags.rests_on_evidence();
                }
                Origin::Constraint(index) => {
                    let constraint = &layout.body.constraints[index as usize];
                    is_counted = is_site(constraint);
                    // In `2 * x + x` the variable cancels, but the sum is known only if `x` is.
                    let found = layout.entries(layout.body.found(constraint)).map(|it| it.0);
                    let count = usize::from(columns.is_empty());
                    columns.extend(found.filter(|it| it.is_variable()).take(count));
                }
                Origin::Result(_) | Origin::Context(_) => {}
            }
            let held: SmallVec<_> = columns.iter().map(|it| variables[it.index()]).collect();
            if let ([only], true) = (&held[..], is_stated) {
                self.stated.push(*only);
                continue;
            }
            held.iter().for_each(|&it| self.holders[it as usize].push(self.rows.len() as u32));
            self.rows.push(Row {
                unknown: held.len() as u32,
                variables: held,
                is_site: is_counted,
            });
        }
    }

    /// From now on, learning `leader` teaches `followers` too.
    pub fn lead(&mut self, leader: u32, followers: Vec<u32>) {
        self.followers.insert(leader, followers);
    }

    /// Learns what the evidence states, and `more`. Returns how many sites are checked.
    pub fn start(&mut self, more: impl Iterator<Item = u32>) -> usize {
        let mut stated = std::mem::take(&mut self.stated);
        stated.extend(more);
        self.learn(&stated)
    }

    /// Returns how many more sites are checked once these variables are known.
    pub fn learn(&mut self, variables: &[u32]) -> usize {
        // The rows with one unknown left. Sites go last, so that as few as can be are used up.
        let mut ready: [Vec<u32>; 2] = Default::default();
        let mut followed = self.known.len();
        let mut checked = variables.iter().map(|&it| self.mark(it, &mut ready)).sum();
        loop {
            while let Some(leader) = self.known.get(followed) {
                followed += 1;
                for follower in self.followers.get(leader).cloned().unwrap_or_default() {
                    checked += self.mark(follower, &mut ready);
                }
            }
            let Some(index) = ready[0].pop().or_else(|| ready[1].pop()) else { return checked };
            let Row { variables, is_site, .. } = &self.rows[index as usize];
            // A site that gives a variable its unit checks nothing.
            let used_up = usize::from(*is_site);
            if let Some(&last) = variables.iter().find(|&&it| !self.is_known[it as usize]) {
                checked += self.mark(last, &mut ready) - used_up;
            }
        }
    }

    /// What [`Spread::learn`] would return, and the variables that would become known.
    pub fn try_out(&mut self, variables: &[u32]) -> (usize, Vec<u32>) {
        let before = self.known.len();
        let checked = self.learn(variables);
        let learnt = self.known.split_off(before);
        for &variable in &learnt {
            self.is_known[variable as usize] = false;
            let holders = self.holders[variable as usize].iter();
            holders.for_each(|&row| self.rows[row as usize].unknown += 1);
        }
        (checked, learnt)
    }

    /// Returns how many sites have no unknown left because of it.
    fn mark(&mut self, variable: u32, ready: &mut [Vec<u32>; 2]) -> usize {
        if std::mem::replace(&mut self.is_known[variable as usize], true) {
            return 0;
        }
        self.known.push(variable);
        let mut closed = 0;
        for &index in &self.holders[variable as usize] {
            let row = &mut self.rows[index as usize];
            row.unknown -= 1;
            match row.unknown {
                0 => closed += usize::from(row.is_site),
                1 => ready[usize::from(row.is_site)].push(index),
                _ => {}
            }
        }
        closed
    }
}
