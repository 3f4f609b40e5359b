//! Parses a unit's top level, and each section of a header once for all that read it alike.

use std::ops::Range;
use std::sync::Arc;

use super::Parser;
use super::names::{Meaning, Meanings, standard_meanings};
use crate::ast::Item;
use crate::code::Code;
use crate::entry::{Entry, entries};
use crate::preprocess::{Preprocessed, PreprocessedSection};
use crate::token::Kind;
use crate::{Error, Name, SkippedFunction};

/// What a run of tokens at the top level holds.
pub(crate) struct Items {
    pub items: Vec<Item>,
    pub entries: Box<[(Name, Entry)]>,
    pub errors: Vec<Error>,
    pub skipped: Vec<SkippedFunction>,
    /// The number of the header, if this is one of its sections.
    pub header: Option<u32>,
    is_cpp: bool,
    /// What the names that it asked about meant before it. Only a section logs them.
    reads: Box<[(Name, Meaning)]>,
    declared: Box<[(Name, Meaning)]>,
}

pub(crate) fn parse_top_level(source: &Preprocessed) -> (Vec<Arc<Items>>, Meanings) {
    let (mut runs, mut meanings) = (Vec::new(), standard_meanings());
    let mut start = 0;
    let tokens = &source.code.tokens[..source.code_length];
    for run in tokens.chunk_by(|a, b| a.kind != Kind::Section && b.kind != Kind::Section) {
        let range = start..start + run.len() as u32;
        start = range.end;
        let items = if run[0].kind == Kind::Section {
            section(source, &source.sections[run[0].value as usize], run[0].file, &meanings)
        } else if run.iter().all(|token| token.kind.is_branch_marker()) {
            continue;
        } else {
            Arc::new(parse(source, &source.code, None, range, &meanings))
        };
        for &(name, meaning) in &items.declared {
            meanings.insert(name, meaning);
        }
        runs.push(items);
    }
    (runs, meanings)
}

fn section(
    source: &Preprocessed,
    section: &PreprocessedSection,
    file: u16,
    meanings: &Meanings,
) -> Arc<Items> {
    let fits = |items: &Items| {
        items.is_cpp == source.is_cpp
            && items.reads.iter().all(|&(name, was)| meanings.get(name) == was)
    };
    section.parsed.find(fits).unwrap_or_else(|| {
        let range = 0..section.code.tokens.len() as u32;
        let mut items = parse(source, &section.code, Some(file), range, meanings);
        for item in &mut items.items {
            if let Item::Function(function) = item {
                function.section = Some(Arc::clone(&section.code));
            }
        }
        let items = Arc::new(items);
        section.parsed.keep(&items);
        items
    })
}

fn parse(
    source: &Preprocessed,
    code: &Code,
    header: Option<u16>,
    range: Range<u32>,
    meanings: &Meanings,
) -> Items {
    let mut parser = Parser::new(source, code, header.map_or(0, usize::from), meanings, range);
    if header.is_some() {
        parser.names.log_reads();
    }
    let (mut items, skipped) = if source.is_cpp { parser.cpp_items() } else { parser.items() };
    items.shrink_to_fit();
    Items {
        entries: entries(&items),
        items,
        errors: parser.errors,
        skipped,
        header: header.map(|file| source.numbers[usize::from(file)]),
        is_cpp: source.is_cpp,
        reads: parser.names.take_reads(),
        declared: parser.names.into_declared(),
    }
}
