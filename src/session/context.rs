//! Takes in the project's headers that lie outside the checked paths but are included from them.
//! Their inline functions then count as they do when the whole project is checked.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use unitlint_facts::FileFacts;

use super::{Analysis, Changes, Session};
use crate::report::Timings;

impl Session {
    /// Adds to `changes` the headers that have come to be needed, and drops those that no longer are.
    pub(super) fn add_context(
        &self,
        analysis: &mut Analysis,
        changes: &mut Changes,
        timings: &mut Timings,
    ) {
        if analysis.config.surroundings.is_none() {
            return;
        }
        let unneeded = loop {
            let (missing, unneeded) = self.review_context(analysis.engine.files(), changes);
            if missing.is_empty() {
                break unneeded;
            }
            changes.retain(|(name, _)| !missing.contains(name));
            changes.extend(self.lower_present(analysis, Vec::from_iter(missing), timings));
        };
        changes.retain(|(name, _)| !unneeded.contains(name));
        changes.extend(unneeded.into_iter().map(|name| analysis.drop_file(name)));
    }

    /// The headers that would be missing after `changes`, and those that nothing would lead to.
    fn review_context(
        &self,
        before: &BTreeMap<Arc<str>, FileFacts>,
        changes: &Changes,
    ) -> (BTreeSet<Arc<str>>, BTreeSet<Arc<str>>) {
        let before = before.iter().map(|(name, facts)| (name, Some(facts)));
        let files: BTreeMap<_, _> =
            before.chain(changes.iter().map(|it| (&it.0, it.1.as_ref()))).collect();
        let (context, checked): (Vec<_>, Vec<_>) = files
            .iter()
            .filter_map(|(name, it)| Some((*name, (*it)?)))
            .partition(|it| it.1.is_context);
        let mut waiting: Vec<&FileFacts> = checked.into_iter().map(|it| it.1).collect();
        let (mut needed, mut missing) = (BTreeSet::new(), BTreeSet::new());
        while let Some(facts) = waiting.pop() {
            for name in
                facts.includes.iter().filter(|it| self.tree.is_context(it) && needed.insert(*it))
            {
                match files.get(name).copied().flatten() {
                    Some(facts) => waiting.push(facts),
                    None => _ = missing.insert(name.clone()),
                }
            }
        }
        (
            missing,
            context.into_iter().map(|it| it.0).filter(|it| !needed.contains(it)).cloned().collect(),
        )
    }
}

/// Keeps what a header says of other files, and drops what would be reported of itself.
pub(super) fn as_context(facts: FileFacts) -> FileFacts {
    let (diagnostics, counts) = Default::default();
    FileFacts { diagnostics, counts, coverage: Some(Default::default()), is_context: true, ..facts }
}
