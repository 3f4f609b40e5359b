//! Says what the solver knows, in the source's own words.

mod causes;
mod chain;
mod features;
mod findings;
mod fixes;
mod index;
mod infer;
mod spelling;
mod suggest;
mod suspicion;
mod swaps;
mod trail;
mod wording;

use std::collections::BTreeMap;
use std::sync::Arc;

use unitlint_facts::{FileFacts, Id, LocatedBody};
use unitlint_units::UnitTable;

pub use self::index::Index;
pub use self::infer::Inferred;
pub use self::suggest::{NameSense, Suggestion, Suggestions};
pub use self::suspicion::{Suspicion, Verdict};
use crate::equation::SharedRow;
use crate::program::Program;

/// A solved program, with the facts that hold its positions.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub program: &'a Program,
    pub files: &'a BTreeMap<Arc<str>, FileFacts>,
    /// Of `files`.
    pub index: &'a Index,
    pub units: &'a UnitTable,
}

impl<'a> Report<'a> {
    fn body(&self, id: Id) -> Option<(&'a FileFacts, &'a LocatedBody)> {
        let (path, place) = self.index.body(id)?;
        let file = self.files.get(path)?;
        Some((file, file.bodies.get(place)?))
    }

    /// Without the guesses, in an order that does not depend on the history of edits.
    fn shared_rows(&self) -> Vec<&'a Arc<SharedRow>> {
        let outcomes = self.program.entries.values().map(|entry| &entry.outcome);
        let mut rows: Vec<_> =
            outcomes.flat_map(|outcome| &outcome.shared).map(|it| &it.0).collect();
        rows.retain(|row| !row.equation.is_guess());
        rows.sort_by_cached_key(|row| row.key());
        rows
    }
}
