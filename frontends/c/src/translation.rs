//! Turns one translation unit into facts.

mod declarations;
mod notes;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_c_syntax::ast::{Function, Item};
use unitlint_c_syntax::{Span, TranslationUnit};
use unitlint_facts::{FileFacts, Id, Location, Source};
use unitlint_hints::Vocabulary;
use unitlint_units::{Unit, UnitTable};

use crate::evidence::Comments;
use crate::globals::{Declared, Globals};
use crate::includes::folder;
use crate::symbols::Symbols;
use crate::types::Types;
use crate::{Options, lower};

/// A file with more functions than this is lowered in several batches at once.
const SMALLEST_BATCH: usize = 500;
/// Each batch looks its symbols up again, so there are few.
const MOST_BATCHES: usize = 4;

/// What every part of the lowering may read.
pub(crate) struct Translation<'u> {
    pub unit: &'u TranslationUnit,
    pub globals: Globals<'u>,
    pub units: &'u UnitTable,
    pub vocabulary: &'u Vocabulary,
    pub strict: bool,
    /// The unit of `sizeof`.
    pub byte: Option<Unit>,
    /// The parent of the ids of symbols that are defined elsewhere.
    pub imports: Id,
    sources: Vec<Arc<Source>>,
    /// For each file, the parent of the ids of what it defines.
    homes: Vec<Id>,
}

impl<'u> Translation<'u> {
    pub fn types(&'u self) -> Types<'u, 'u> {
        Types { local: None, global: &self.globals }
    }

    pub fn home(&self, file: u32) -> Id {
        self.homes[file as usize]
    }

    /// Whether a file's code is analysed here: the main file's, and that of fragments such as `.inc`.
    pub fn owns(&self, file: u32) -> bool {
        self.home(file) == self.homes[0]
    }

    pub fn comments(&self, file: u32) -> Comments<'u> {
        Comments { file: &self.unit.files()[file as usize] }
    }

    pub fn text(&self, span: Span) -> &'u str {
        let text = self.unit.files()[span.file as usize].text();
        text.get(span.start as usize..text.len().min(span.end as usize)).unwrap_or_default()
    }

    pub fn locate(&self, span: Span) -> Location {
        Location { source: self.sources[span.file as usize].clone(), range: span.start..span.end }
    }
}

pub(crate) fn translate(
    unit: &TranslationUnit,
    sources: Vec<Arc<Source>>,
    options: &Options,
) -> FileFacts {
    let main = &*sources[0].path;
    let is_checked_alone =
        |path: &str| path.rsplit('.').next().is_some_and(|it| matches!(it, "c" | "h" | "C" | "H"));
    let homes = sources
        .iter()
        .map(|it| Id::of_text(if is_checked_alone(&it.path) { &it.path } else { main }));
    let translation = Translation {
        unit,
        globals: Globals::new(unit.items()),
        units: &options.units,
        vocabulary: &options.vocabulary,
        strict: options.strict,
        byte: options.units.try_parse("byte"),
        imports: Id::of_text(folder(main)).child("imports"),
        homes: homes.collect(),
        sources,
    };
    let functions = own_functions(&translation);
    let batch_size = SMALLEST_BATCH.max(functions.len().div_ceil(MOST_BATCHES));
    let lower_batch = |batch: &[(Id, &Function)]| {
        let mut symbols = Symbols::new(&translation);
        batch.iter().for_each(|&(id, function)| lower::function(&mut symbols, id, function));
        Part::of(symbols)
    };
    let top_level = || Part::of(declarations::lower(&translation));
    let (first, batches) = match functions.len() > SMALLEST_BATCH {
        true => {
            rayon::join(top_level, || functions.par_chunks(batch_size).map(lower_batch).collect())
        }
        false => (top_level(), vec![lower_batch(&functions)]),
    };
    let Part { mut facts, annotations } = batches.into_iter().fold(first, Part::join);
    remove_repeats(&mut facts);
    notes::add(&translation, &annotations, &mut facts);
    facts.sources = translation.sources.clone();
    facts
}

/// With the ids of their bodies. Branches of an `#if` may define one name several times.
fn own_functions<'u>(translation: &Translation<'u>) -> Vec<(Id, &'u Function)> {
    let (mut repeats, mut seen) = (FxHashMap::default(), FxHashSet::default());
    let functions = translation.unit.items().iter().filter_map(|item| match item {
        Item::Function(function) if translation.owns(function.span.file) => {
            let name = Declared::function(function).name()?;
            // A fragment may be included several times.
            seen.insert((name, function.span)).then_some(())?;
            let repeat = *repeats.entry(name).and_modify(|count| *count += 1).or_insert(0);
            Some((translation.home(0).child(name.as_str()).nth(repeat), function))
        }
        _ => None,
    });
    functions.collect()
}

/// The facts of one batch.
struct Part {
    facts: FileFacts,
    annotations: FxHashSet<u32>,
}

impl Part {
    fn of(symbols: Symbols<'_>) -> Part {
        let Symbols { mut facts, reader, .. } = symbols;
        facts.diagnostics.extend(reader.diagnostics);
        Part { facts, annotations: reader.annotations }
    }

    /// The top level has already exported everything, and listed every declaration.
    fn join(mut self, other: Part) -> Part {
        self.facts.bodies.extend(other.facts.bodies);
        self.facts.evidence.extend(other.facts.evidence);
        self.facts.imports.extend(other.facts.imports);
        self.facts.members.extend(other.facts.members);
        self.facts.instances.extend(other.facts.instances);
        self.facts.diagnostics.extend(other.facts.diagnostics);
        self.facts.counts.functions += other.facts.counts.functions;
        self.annotations.extend(other.annotations);
        self
    }
}

fn remove_repeats(facts: &mut FileFacts) {
    let mut seen = FxHashSet::default();
    facts.evidence.retain(|it| seen.insert((it.symbol, it.slot, it.basis, it.unit.clone())));
    let mut seen = FxHashSet::default();
    facts.imports.retain(|import| seen.insert(import.symbol));
    for pairs in [&mut facts.members, &mut facts.instances] {
        pairs.sort_unstable();
        pairs.dedup();
    }
    facts.diagnostics.sort_by(|a, b| (&a.location, &a.message).cmp(&(&b.location, &b.message)));
    facts.diagnostics.dedup();
    facts.evidence.shrink_to_fit();
}
