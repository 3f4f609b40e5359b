//! An editor's buffers, which stand in for files on disk.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Analysis, Session};

impl Session {
    /// Reads `text` in place of a file, or with `None` the file again. The next step must be
    /// told that the file has changed.
    pub(crate) fn set_buffer(&mut self, name: &str, text: Option<Arc<str>>) {
        match text {
            Some(_) => self.buffers.insert(name.into()),
            None => self.buffers.remove(name),
        };
        self.store.set_overlay(name, text);
    }

    /// Finds the buffers that were never saved, which no walk can. Returns those that came or went.
    pub(super) fn update_drafts(&self, analysis: &mut Analysis) -> Vec<Arc<str>> {
        let is_draft = |name: &&Arc<str>| {
            let path = self.working.absolute(&***name);
            analysis.frontends.for_file(name).is_some()
                && analysis.config.roots.iter().any(|root| path.starts_with(root))
                && !path.exists()
        };
        let drafts: BTreeSet<_> = self.buffers.iter().filter(is_draft).cloned().collect();
        let before = std::mem::replace(&mut analysis.drafts, drafts);
        before.symmetric_difference(&analysis.drafts).cloned().collect()
    }
}
