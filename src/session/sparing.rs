//! Spares the files that read an edited file, but nothing of it that changed.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use unitlint_facts::{FileFacts, LocalEdit, Source};

use super::{Analysis, Changes, Session};
use crate::disk::{Difference, Question};

impl Session {
    /// The files to lower again, and new facts for those in which only some positions move.
    pub(super) fn find_affected(
        &self,
        analysis: &Analysis,
        mut difference: Difference,
    ) -> (BTreeSet<Arc<str>>, Changes) {
        let askers = |questions: Vec<Question>| -> BTreeSet<Arc<str>> {
            analysis.dependencies.askers(&self.store.topics.affected(questions)).cloned().collect()
        };
        // `compare` assumes that no other file has changed, so it is trusted for one edit only.
        let local = difference.edited.iter().find_map(|(old, new)| {
            Some((new, analysis.frontends.for_file(&new.path)?.compare(old, new)?))
        });
        let Some((new, edit)) = local else {
            let stale = askers(difference.questions).into_iter().chain(difference.toggled);
            return (stale.collect(), Vec::new());
        };
        let edited = Question::source(&new.path);
        difference.questions.retain(|question| *question != edited);
        let mut stale = askers(difference.questions);
        stale.extend(difference.toggled);
        let texts = self.store.texts().into_par_iter();
        let involved = texts.filter(|it| it.path != new.path && (edit.involves)(&it.text));
        let involved = askers(involved.map(|it| Question::source(&it.path)).collect());
        let frontend = |name: &str| analysis.frontends.for_file(name).map(|it| it.extensions());
        let mut moved = Vec::new();
        for name in askers(vec![edited]) {
            let is_spared = name != new.path
                && !involved.contains(&name)
                && !stale.contains(&name)
                && frontend(&name) == frontend(&new.path);
            let facts = analysis.engine.files().get(&name).filter(|_| is_spared);
            match facts.map_or(Effect::Stale, |facts| effect(facts, new, &edit)) {
                Effect::None => {}
                Effect::Moved(facts) => moved.push((name, Some(*facts))),
                Effect::Stale => _ = stale.insert(name),
            }
        }
        (stale, moved)
    }
}

/// What an edit does to the facts of a file to which it means nothing.
enum Effect {
    None,
    Moved(Box<FileFacts>),
    Stale,
}

fn effect(facts: &FileFacts, new: &Arc<Source>, edit: &LocalEdit) -> Effect {
    let related = facts.diagnostics.iter().flat_map(|it| &it.related).map(|it| &it.location);
    let mut locations = facts.diagnostics.iter().map(|it| &it.location).chain(related);
    if facts.sources.is_empty() || locations.any(|location| location.source.path == new.path) {
        return Effect::Stale;
    }
    let Some(index) = facts.sources.iter().position(|source| source.path == new.path) else {
        return Effect::None;
    };
    let mut facts = Box::new(facts.clone());
    facts.sources[index] = new.clone();
    let moved = |offset: u32| offset - edit.replaced.len() as u32 + edit.length;
    for span in facts.spans_mut().filter(|span| span.source as usize == index) {
        if span.start >= edit.replaced.end {
            (span.start, span.end) = (moved(span.start), moved(span.end));
        } else if span.end > edit.replaced.start {
            return Effect::Stale;
        }
    }
    Effect::Moved(facts)
}
