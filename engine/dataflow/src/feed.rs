//! Feeds the dataflow the difference between a file's old facts and its new ones.

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::input::InputSession;
use rustc_hash::FxHashMap;
use unitlint_facts::FileFacts;
use unitlint_rules::Row;

use crate::inputs::{File, Reader, UnitIds};
use crate::judge::Docket;
use crate::operators::{Changes, Time};
use crate::solve::Version;

type Rows = InputSession<Time, Row, isize>;

/// Dropping it lets the dataflow end.
pub(crate) struct Feed {
    pub relations: Vec<(String, Reader, Rows)>,
    /// The judge's inputs, each with the rows that it holds now.
    pub docket: Vec<(&'static str, Vec<Row>, Rows)>,
    pub bodies: InputSession<Time, Version, isize>,
}

impl Feed {
    pub fn new() -> Feed {
        Feed { relations: Vec::new(), docket: Vec::new(), bodies: InputSession::new() }
    }

    /// Returns how many rows changed.
    pub fn rows(
        &mut self,
        path: &str,
        old: &FileFacts,
        new: &FileFacts,
        units: &mut UnitIds,
    ) -> usize {
        let mut count = 0;
        for (relation, read, session) in &mut self.relations {
            let [old, new] = [old, new].map(|facts| read(File { relation, path, facts }, units));
            let changes = difference(old, new);
            count += changes.len();
            changes.into_iter().for_each(|(row, diff)| session.update(row, diff));
        }
        count
    }

    /// Returns how many bodies went or came.
    pub fn bodies(&mut self, old: &FileFacts, new: &mut FileFacts) -> usize {
        // The solver holds the old copy of an unchanged body, so the new one need not stay.
        let known: FxHashMap<_, _> =
            old.bodies.iter().map(|it| ((it.body.id, it.body.fingerprint), &it.body)).collect();
        for located in &mut new.bodies {
            if let Some(&body) = known.get(&(located.body.id, located.body.fingerprint)) {
                located.body = body.clone();
            }
        }
        let [old, new] = [old, new]
            .map(|facts| facts.bodies.iter().map(|it| Version(it.body.clone())).collect());
        let changes = difference(old, new);
        let count = changes.len();
        changes.into_iter().for_each(|(body, diff)| self.bodies.update(body, diff));
        count
    }

    pub fn suspicions(&mut self, docket: &Docket) {
        for (relation, held, session) in &mut self.docket {
            let new = docket.rows(relation);
            let changes = difference(std::mem::replace(held, new.clone()), new);
            changes.into_iter().for_each(|(row, diff)| session.update(row, diff));
        }
    }

    /// Ends the current update, and returns the time of the next.
    pub fn advance(&mut self) -> Time {
        let next = self.bodies.time() + 1;
        let sessions = self.relations.iter_mut().map(|it| &mut it.2);
        for session in sessions.chain(self.docket.iter_mut().map(|it| &mut it.2)) {
            session.advance_to(next);
            session.flush();
        }
        self.bodies.advance_to(next);
        self.bodies.flush();
        next
    }
}

/// An edit leaves most of a file in order, so only what lies between the equal ends is sorted.
fn difference<D: Ord>(mut old: Vec<D>, mut new: Vec<D>) -> Changes<D> {
    while old.last().is_some_and(|last| Some(last) == new.last()) {
        old.pop();
        new.pop();
    }
    let same = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let may_cancel = same < old.len().min(new.len());
    let gone = old.drain(same..).map(|data| (data, -1));
    let mut changes = gone.chain(new.drain(same..).map(|data| (data, 1))).collect();
    if may_cancel {
        consolidate(&mut changes);
    }
    changes
}
