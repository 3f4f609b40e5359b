//! Preprocesses each section of a header once for all the translation units that read it alike.
//!
//! A section is what lies between a header's includes. Its result depends only on the macros that
//! it reads, so those are logged, and the result is used again wherever they are the same.

use std::ops::Range;
use std::sync::Arc;

use super::branches::{code_before, ends_item, is_run_of_items};
use super::table::{Binding, Reads};
use super::{Context, Preprocessor};
use crate::code::{Code, Region};
use crate::lex::{Directive, Lexed, SelfDefining};
use crate::parser::Items;
use crate::token::{Kind, Token};
use crate::variants::Variants;
use crate::{Error, MacroId, Name, Span};

pub(crate) struct Section {
    /// Token indices. It holds no include, and only whole `#if` groups.
    source: Range<usize>,
    results: Variants<PreprocessedSection>,
}

pub(crate) struct PreprocessedSection {
    reads: Reads,
    is_configured: bool,
    /// Whether it stood under an undecided `#if`, if that mattered.
    is_conditional: Option<bool>,
    changes: Box<[(Name, Binding)]>,
    varying: Box<[MacroId]>,
    errors: Box<[Error]>,
    has_error_directive: bool,
    cost: i64,
    /// It can be parsed apart from the code around it.
    is_run_of_items: bool,
    /// Its tokens and regions are in file 0.
    pub code: Arc<Code>,
    pub parsed: Variants<Items>,
}

/// Splits a header at each include, at the directives of the groups that hold one, and at its guard.
pub(crate) fn sections(lexed: &Lexed) -> Box<[Section]> {
    let tokens = &lexed.tokens;
    let directive = |at: usize| {
        (tokens[at].kind == Kind::Directive).then(|| &lexed.directives[tokens[at].value as usize])
    };
    let is_include = |at: &usize| matches!(directive(*at), Some(Directive::Include(_)));
    let mut includes = (0..tokens.len()).filter(is_include).peekable();
    let (mut sections, mut start, mut at) = (Vec::new(), 0, 0);
    while at <= tokens.len() {
        while includes.next_if(|&include| include < at).is_some() {}
        let splits = at == tokens.len()
            || match directive(at) {
                Some(Directive::If(branch)) => {
                    let end = branch.group_end as usize;
                    let is_guard = at == 0 && branch.self_defining == Some(SelfDefining::Guard);
                    let splits = is_guard || includes.peek().is_some_and(|&include| include < end);
                    at = if splits { at } else { end };
                    splits
                }
                Some(Directive::Include(_) | Directive::Else(_) | Directive::EndIf) => true,
                _ => false,
            };
        if splits {
            if start < at {
                sections.push(Section { source: start..at, results: Variants::default() });
            }
            start = at + 1;
        }
        at += 1;
    }
    sections.into()
}

/// How many brackets are open in the output, counted up to some token.
#[derive(Clone, Copy, Default)]
pub(super) struct OpenBrackets {
    pub counted: usize,
    pub count: i32,
}

impl<'a> Preprocessor<'a> {
    /// Reads the section that starts at the cursor, if one does and it is at the top level.
    pub(super) fn read_section(&mut self) {
        let sections = self.cursor.sections;
        let found = sections.binary_search_by_key(&self.cursor.position, |it| it.source.start);
        let Some(section) = found.ok().map(|index| &sections[index]) else { return };
        if self.budget < 0 || self.is_exhausted || !self.is_between_items() {
            return self.cursor.file.note_read_inside_an_item();
        }
        let result = section.results.find(|result| self.fits(result));
        let result = result.unwrap_or_else(|| self.preprocess_section(section));
        self.cursor.position = section.source.end;
        self.apply(result);
    }

    pub(super) fn is_between_items(&mut self) -> bool {
        ends_item(code_before(&self.output.code.tokens)) && self.open_brackets().count == 0
    }

    pub(super) fn open_brackets(&mut self) -> OpenBrackets {
        let (tokens, open) = (&self.output.code.tokens, &mut self.open_brackets);
        let add = |count: i32, token: &Token| (count + token.kind.depth_change()).max(0);
        open.count = tokens[open.counted..].iter().fold(open.count, add);
        open.counted = tokens.len();
        *open
    }

    fn fits(&self, result: &PreprocessedSection) -> bool {
        result.is_configured == self.is_configured
            && result.is_conditional.is_none_or(|it| it == (self.context.open_groups > 0))
            && result.cost <= self.budget
            && self.table.agrees_with(&result.reads)
    }

    /// Runs over a section with an empty output, and puts everything back as it was.
    fn preprocess_section(&mut self, section: &'a Section) -> Arc<PreprocessedSection> {
        let (cursor, context, budget) = (self.cursor, self.context, self.budget);
        let open_brackets = std::mem::take(&mut self.open_brackets);
        let outer = std::mem::take(&mut self.output.code);
        let (errors, varying) = (self.output.errors.len(), self.output.varying.len());
        let is_conditional = context.open_groups > 0;
        self.context = Context { is_conditional, ..Context::default() };
        self.was_context_read.set(false);
        (self.cursor.end, self.cursor.sections) = (section.source.end, &[]);
        let checkpoint = self.table.checkpoint();
        self.table.log_reads();
        self.run();

        let mut code = std::mem::replace(&mut self.output.code, outer);
        code.tokens.iter_mut().for_each(|token| token.file = 0);
        code.regions.iter_mut().for_each(|region| region.invocation.file = 0);
        code.tokens.shrink_to_fit();
        code.regions.shrink_to_fit();
        let changes = self.table.roll_back(checkpoint).into();
        let result = Arc::new(PreprocessedSection {
            reads: self.table.take_reads(),
            is_configured: self.is_configured,
            is_conditional: self.was_context_read.get().then_some(is_conditional),
            changes,
            varying: self.output.varying.split_off(varying).into(),
            errors: self.output.errors.split_off(errors).into(),
            has_error_directive: self.context.has_error_directive,
            cost: budget - self.budget,
            is_run_of_items: is_run_of_items(&code.tokens),
            code: Arc::new(code),
            parsed: Variants::default(),
        });
        // No other translation unit has the main file's macros.
        let main = self.files[0].number();
        if self.budget >= 0 && result.reads.macros().all(|id| id.file != main) {
            section.results.keep(&result);
        }
        (self.cursor, self.context, self.budget) = (cursor, context, budget);
        self.open_brackets = open_brackets;
        result
    }

    fn apply(&mut self, result: Arc<PreprocessedSection>) {
        for &(name, binding) in &result.changes {
            self.table.set(name, binding);
        }
        self.budget -= result.cost;
        self.context.has_error_directive |= result.has_error_directive;
        let (output, file) = (&mut self.output, self.cursor.id);
        let placed = |span: Span| Span { file: u32::from(file), ..span };
        output.varying.extend_from_slice(&result.varying);
        let errors = result.errors.iter();
        output.errors.extend(errors.map(|it| Error { span: placed(it.span), ..it.clone() }));
        let Code { tokens, regions } = &mut output.code;
        if !result.is_run_of_items {
            self.cursor.file.note_read_inside_an_item();
            let offset = tokens.len() as u32;
            tokens.extend(result.code.tokens.iter().map(|&token| Token { file, ..token }));
            regions.extend(result.code.regions.iter().map(|region| Region {
                start: region.start + offset,
                end: region.end + offset,
                invocation: placed(region.invocation),
                ..*region
            }));
        } else if !result.code.tokens.is_empty() {
            let marker = Token::marker(Kind::Section, output.sections.len() as u32);
            tokens.push(Token { file, ..marker });
            output.sections.push(result);
        }
    }
}
