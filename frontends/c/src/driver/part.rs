//! The facts of one batch of a file's functions, or of its top level.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use unitlint_facts::{FileFacts, Location, Source};

use crate::symbols::Symbols;

pub(super) struct Part {
    pub facts: FileFacts,
    /// Where the annotations that it read end.
    pub annotations: FxHashSet<u32>,
}

impl Part {
    pub fn of(symbols: Symbols<'_>) -> Part {
        let Symbols { mut facts, reader, .. } = symbols;
        facts.diagnostics.extend(reader.diagnostics);
        Part { facts, annotations: reader.annotations }
    }

    /// The first part is the top level, which has exported everything and listed every declaration.
    pub fn join(parts: Vec<Part>) -> Part {
        let mut parts = parts.into_iter();
        let mut whole = parts
            .next()
            .unwrap_or(Part { facts: FileFacts::default(), annotations: FxHashSet::default() });
        for Part { facts, annotations } in parts {
            whole.facts.bodies.extend(facts.bodies);
            whole.facts.evidence.extend(facts.evidence);
            whole.facts.imports.extend(facts.imports);
            whole.facts.relations.extend(facts.relations);
            whole.facts.members.extend(facts.members);
            whole.facts.instances.extend(facts.instances);
            whole.facts.diagnostics.extend(facts.diagnostics);
            whole.facts.counts.functions += facts.counts.functions;
            whole.annotations.extend(annotations);
        }
        remove_repeats(&mut whole.facts);
        whole
    }

    /// A copy for `main`, the file's new text, in which `moved` says where each offset went.
    pub fn moved_to(&self, main: &Arc<Source>, moved: impl Fn(u32) -> u32) -> Part {
        let mut facts = self.facts.clone();
        for span in facts.spans_mut().filter(|span| span.source == 0) {
            (span.start, span.end) = (moved(span.start), moved(span.end));
        }
        for diagnostic in
            facts.diagnostics.iter_mut().filter(|it| it.location.source.path == main.path)
        {
            let range = &diagnostic.location.range;
            diagnostic.location =
                Location { source: main.clone(), range: moved(range.start)..moved(range.end) };
        }
        Part { facts, annotations: self.annotations.iter().map(|&end| moved(end)).collect() }
    }
}

fn remove_repeats(facts: &mut FileFacts) {
    let mut seen = FxHashSet::default();
    facts.evidence.retain(|it| seen.insert((it.symbol, it.slot, it.basis, it.unit.clone())));
    facts.evidence.shrink_to_fit();
    let mut seen = FxHashSet::default();
    facts.imports.retain(|import| seen.insert(import.symbol));
    for pairs in [&mut facts.members, &mut facts.instances] {
        pairs.sort_unstable();
        pairs.dedup();
    }
    facts.diagnostics.sort_by(|a, b| (&a.location, &a.message).cmp(&(&b.location, &b.message)));
    facts.diagnostics.dedup();
}
