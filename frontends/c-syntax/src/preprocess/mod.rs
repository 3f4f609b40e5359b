//! Joins a main file and its headers into one stream of tokens, with macros expanded.

mod arguments;
mod branches;
mod clash;
mod condition;
mod conditional;
mod expand;
mod include;
mod logging;
mod options;
mod prelude;
mod section;
mod stub;
mod substitute;
mod table;
mod unit_mark;
mod unread;

use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use typed_arena::Arena;

use crate::code::Code;
use crate::keyword::Keyword;
use crate::lex::{Definition, Directive};
use crate::token::{Kind, Token, heading_name};
use crate::{Error, File, MacroId, Name, SkippedFunction, Span, limits};
use expand::Expander;
pub use options::{Options, Resolver};
use prelude::FirstInclude;
pub use prelude::Preludes;
use section::OpenBrackets;
pub(crate) use section::{PreprocessedSection, Section, sections};
pub(crate) use stub::function_names;
use table::{Binding, Certainty, MacroTable};

#[derive(Clone, Default)]
pub(crate) struct Preprocessed {
    pub is_cpp: bool,
    /// Tokens and regions name a file by its index here.
    pub files: Vec<Arc<File>>,
    /// What spans call each of `files`.
    pub numbers: Vec<u32>,
    /// By [`File::number`].
    pub indices: FxHashMap<u32, u16>,
    /// The unit's code, then the expanded bodies of the main file's macros.
    pub code: Code,
    pub code_length: usize,
    pub sections: Vec<Arc<PreprocessedSection>>,
    /// The macros to which another branch of an `#if` gives another body.
    pub varying: Vec<MacroId>,
    pub main_macros: Vec<(MacroId, Range<u32>)>,
    pub errors: Vec<Error>,
    pub skipped: Vec<SkippedFunction>,
    pub unresolved: Vec<(String, Span)>,
}

impl Preprocessed {
    /// The index in `files` of the file that defines a macro.
    pub fn home(&self, id: MacroId) -> usize {
        usize::from(self.indices[&id.file.get()])
    }

    pub fn text(&self, token: &Token) -> &str {
        token.text(self.files[usize::from(token.file)].text())
    }
}

pub(crate) fn preprocess(
    main: Arc<File>,
    is_cpp: bool,
    resolver: &Resolver<'_>,
    options: &Options,
) -> Preprocessed {
    let (arena, prelude) = (Arena::new(), OnceCell::new());
    let main: &Arc<File> = arena.alloc(main);
    let mut preprocessor = Preprocessor {
        resolver,
        is_configured: options.configured,
        arena: &arena,
        files: Vec::new(),
        cursor: Cursor::new(main, 0),
        includers: Vec::new(),
        table: MacroTable::new(),
        expander: Expander::default(),
        context: Context::default(),
        was_context_read: Cell::new(false),
        open_brackets: OpenBrackets::default(),
        expanding: FxHashSet::default(),
        stubbed_functions: FxHashMap::default(),
        is_in_command_line: false,
        is_main_included: false,
        first_includes: Vec::new(),
        budget: limits::UNIT_EXPANSION as i64,
        is_exhausted: false,
        is_unwinding: false,
        output: Preprocessed { is_cpp, ..Preprocessed::default() },
    };
    preprocessor.register(main);
    if is_cpp {
        preprocessor.read_defines(&["__cplusplus=202302L".to_owned()]);
    }
    preprocessor.read_defines(&options.defines);
    preprocessor.read_forced_headers(&options.includes);
    preprocessor.read_prelude(options, &prelude);
    preprocessor.run();
    preprocessor.output.code_length = preprocessor.output.code.tokens.len();
    preprocessor.expand_main_macros();
    let mut output = preprocessor.output;
    for error in &mut output.errors {
        error.span.file = output.numbers[error.span.file as usize];
    }
    output
}

/// The part of a file that remains to be read.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    file: &'a File,
    id: u16,
    position: usize,
    end: usize,
    /// Blocks that open before this index are known to hold a macro.
    macro_ahead: usize,
    /// Empty in the main file, and within a section.
    sections: &'a [Section],
}

impl<'a> Cursor<'a> {
    fn new(file: &'a File, id: u16) -> Self {
        let sections = if id == 0 { &[] } else { file.sections() };
        Cursor { file, id, position: 0, end: file.lexed.tokens.len(), macro_ahead: 0, sections }
    }

    fn rest(&self) -> &'a [Token] {
        self.file.lexed.tokens.get(self.position..self.end).unwrap_or_default()
    }

    fn next(&mut self) -> Option<Token> {
        let token = *self.rest().first()?;
        self.position += 1;
        Some(Token { file: self.id, ..token })
    }

    fn directive(&self, token: &Token) -> &'a Directive {
        &self.file.lexed.directives[token.value as usize]
    }
}

/// Facts about the `#if` branch being read.
#[derive(Clone, Copy, Default)]
struct Context {
    /// Enclosing groups of which more than one branch is read. A section counts only its own.
    open_groups: usize,
    /// It is in a section that such a group encloses.
    is_conditional: bool,
    /// It is in a header and the project's macros switch it off, so its includes are not followed.
    skips_includes: bool,
    has_error_directive: bool,
}

struct Preprocessor<'a> {
    resolver: &'a Resolver<'a>,
    is_configured: bool,
    /// Lends out files for the whole run, while more are still being found.
    arena: &'a Arena<Arc<File>>,
    files: Vec<&'a File>,
    cursor: Cursor<'a>,
    /// The files that are part-way through an `#include`.
    includers: Vec<u16>,
    table: MacroTable,
    expander: Expander,
    context: Context,
    /// Whether the result of the section being read depends on [`Context::is_conditional`].
    was_context_read: Cell<bool>,
    open_brackets: OpenBrackets,
    /// The macros whose replacements are being rescanned.
    expanding: FxHashSet<MacroId>,
    /// For each stub that was invoked, whether some file declares a function of its name.
    stubbed_functions: FxHashMap<Name, bool>,
    is_in_command_line: bool,
    is_main_included: bool,
    /// For each header that has included something, in the order of their indices.
    first_includes: Vec<FirstInclude>,
    /// How many more tokens may be handled.
    budget: i64,
    is_exhausted: bool,
    /// Includes went too deep, and none is followed until the main file resumes.
    is_unwinding: bool,
    output: Preprocessed,
}

impl<'a> Preprocessor<'a> {
    /// Reads to the cursor's end.
    fn run(&mut self) {
        loop {
            if !self.cursor.sections.is_empty() {
                self.read_section();
            }
            self.copy_plain_tokens();
            let Some(token) = self.cursor.next() else { return };
            match token.kind {
                Kind::Directive => self.directive(token),
                Kind::LeftBrace => self.block(token),
                _ => self.expand_in_code(token),
            }
        }
    }

    fn copy_plain_tokens(&mut self) {
        let rest = self.cursor.rest();
        let needs_care = |token: &Token| {
            matches!(token.kind, Kind::Directive | Kind::LeftBrace) || self.table.may_expand(token)
        };
        let count = rest.iter().position(needs_care).unwrap_or(rest.len());
        let file = self.cursor.id;
        self.output.code.tokens.extend(rest[..count].iter().map(|&token| Token { file, ..token }));
        self.cursor.position += count;
        self.budget -= count as i64 + 1;
    }

    /// Saves copying a function's body where it needs no preprocessing.
    fn block(&mut self, mut brace: Token) {
        let open = self.cursor.position - 1;
        if brace.value != 0 && self.skip_table(brace) {
            return;
        }
        let follows_heading = |output: &[Token]| {
            let is_qualifier = |token: &&Token| {
                use Keyword::{Noexcept, Override};
                token.kind == Kind::Const || matches!(token.keyword(), Some(Noexcept | Override))
            };
            let qualifiers = output.iter().rev().take(3).take_while(is_qualifier).count();
            let output = &output[..output.len() - qualifiers];
            output.last().is_some_and(|last| last.kind == Kind::RightParen)
                && heading_name(output).is_some()
        };
        if brace.value != 0
            && open >= self.cursor.macro_ahead
            && follows_heading(&self.output.code.tokens)
        {
            let block = self.cursor.file.lexed.block(open as u32);
            let first_macro = if !self.includers.is_empty() && self.cursor.file.is_header() {
                None
            } else {
                block.iter().position(|token| self.table.may_expand(token))
            };
            if let Some(offset) = first_macro {
                self.cursor.macro_ahead = open + offset;
            } else {
                self.cursor.position = open + block.len();
                brace = Token {
                    kind: Kind::Body,
                    value: open as u32,
                    end: block[block.len() - 1].end,
                    ..brace
                };
            }
        }
        self.output.code.tokens.push(brace);
    }

    /// Saves copying and parsing a long table of literals, which states no unit.
    fn skip_table(&mut self, brace: Token) -> bool {
        const FEWEST_ITEMS: usize = 8192;
        let block = self.cursor.file.lexed.block(self.cursor.position as u32 - 1);
        let is_data = |token: &Token| {
            use Kind::{Character, Comma, LeftBrace, Minus, Number, Plus, RightBrace, String};
            matches!(
                token.kind,
                Number | Character | String | Comma | Minus | Plus | LeftBrace | RightBrace
            )
        };
        let output = &mut self.output.code.tokens;
        let is_table = output.last().is_some_and(|last| last.kind == Kind::Assign)
            && block.iter().all(is_data)
            && block.iter().filter(|token| token.kind == Kind::Comma).count() >= FEWEST_ITEMS;
        if is_table {
            output.extend([brace, Token { kind: Kind::Table, ..brace }]);
            self.cursor.position += block.len() - 2;
        }
        is_table
    }

    fn directive(&mut self, token: Token) {
        match self.cursor.directive(&token) {
            Directive::Define(index) => self.define(*index),
            Directive::Undefine(name) => {
                self.table.set(*name, Binding { certainty: Certainty::Project, ..Binding::UNSEEN });
            }
            Directive::Include(operand) => self.include(operand, token.span()),
            Directive::If(branch) => self.conditional(branch, token.span()),
            Directive::Else(branch) => self.cursor.position = branch.group_end as usize,
            Directive::EndIf => {}
            Directive::PragmaOnce(key) => self.mark_as_included(*key),
            Directive::Error => self.context.has_error_directive = true,
        }
    }

    fn define(&mut self, index: u32) {
        let definition = &self.cursor.file.lexed.definitions[index as usize];
        let id = MacroId { file: self.cursor.file.number(), index };
        if self.includers.is_empty() {
            self.output.main_macros.push((id, 0..0));
        }
        let binding = Binding {
            definition: Some(id),
            is_defined_by_default: true,
            certainty: if self.is_in_command_line { Certainty::Fixed } else { Certainty::Project },
            varies: definition.is_default && !self.is_configured,
        };
        self.table.set(definition.name, binding);
    }

    fn definition(&self, id: MacroId) -> &'a Definition {
        &self.files[self.output.home(id)].lexed.definitions[id.index as usize]
    }

    /// Whether the code being read is in a group of which more than one branch is read.
    fn is_conditional(&self) -> bool {
        self.context.open_groups > 0 || {
            self.was_context_read.set(true);
            self.context.is_conditional
        }
    }

    /// Whether macros and includes may still add tokens. The first refusal is reported.
    fn has_budget(&mut self, span: Span) -> bool {
        if self.budget < 0 && !self.is_exhausted {
            self.is_exhausted = true;
            let what = "the number of tokens added by macros and includes";
            self.output.errors.push(Error::limit(span, what, limits::UNIT_EXPANSION));
        }
        !self.is_exhausted
    }
}
