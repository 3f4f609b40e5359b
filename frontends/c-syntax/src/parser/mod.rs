//! A recursive-descent parser over preprocessed tokens.

mod cpp;
mod declaration;
mod declarator;
mod expression;
mod guess;
mod initializer;
mod item;
mod names;
mod operand;
mod recover;
mod specifiers;
mod statement;
mod tagged;
mod top_level;

use std::ops::Range;

use crate::ast::{Expr, Function, Identifier, Item, Stmt, UnitMark};
use crate::code::{Code, Region};
use crate::preprocess::Preprocessed;
use crate::token::{self, Kind, Token, flag};
use crate::{Error, FunctionBody, Name, Scope, SkippedFunction, Span, limits};
use names::Names;
pub(crate) use names::{Meaning, Meanings, is_standard_type};
pub(crate) use top_level::{Items, parse_top_level};

type Parsed<T> = Result<T, Box<Error>>;

static END: Token = Token::marker(Kind::End, 0);

pub(crate) fn parse_body(
    source: &Preprocessed,
    globals: &Meanings,
    function: &Function,
) -> FunctionBody {
    let (code, file) = match &function.section {
        Some(code) => (&**code, usize::from(source.indices[&function.span.file])),
        None => (&source.code, 0),
    };
    let mut parser = Parser::new(source, code, file, globals, function.body.clone());
    for name in function.parameters().iter().filter_map(|parameter| parameter.declarator.name) {
        parser.names.declare(name.name, Meaning::Value);
    }
    let statements =
        if source.is_cpp { parser.cpp_function_body(function) } else { parser.block() };
    FunctionBody { statements, errors: parser.errors }
}

pub(crate) fn parse_expression(
    source: &Preprocessed,
    globals: &Meanings,
    range: Range<u32>,
    variables: &[Name],
) -> Option<Expr> {
    let mut parser = Parser::new(source, &source.code, 0, globals, range);
    for &name in variables {
        parser.names.declare(name, Meaning::Value);
    }
    let is_type = parser.names_type(parser.position);
    let expr = parser.expression().ok()?;
    (!is_type && parser.at(Kind::End) && parser.errors.is_empty()).then_some(expr)
}

struct Parser<'a> {
    source: &'a Preprocessed,
    tokens: &'a [Token],
    position: usize,
    /// Added to each token's file, which is 0 in the tokens of a section or of the lexer.
    file_offset: usize,
    regions: &'a [Region],
    names: Names<'a>,
    nesting: usize,
    /// The height of the tallest expression since the innermost `measured` rule began.
    height: usize,
    initializer_items: usize,
    errors: Vec<Error>,
    /// Some function lacks its `}`.
    has_unclosed_body: bool,
    is_cpp: bool,
    cpp: Surroundings,
}

/// What C++ needs to know of the code around the position, and what it sets aside there.
#[derive(Default)]
struct Surroundings {
    scope: Scope,
    is_in_unnamed_namespace: bool,
    is_in_function: bool,
    /// The tokens end at the `>` or `>>` that closes some template arguments.
    is_in_angles: bool,
    template_parameters: Vec<Name>,
    /// The methods, typedefs and static members of the classes in the item at hand.
    hoisted: Vec<Item>,
    /// The bodies of a local class's methods.
    local_methods: Vec<Stmt>,
    skipped: Vec<SkippedFunction>,
}

impl<'a> Parser<'a> {
    fn new(
        source: &'a Preprocessed,
        code: &'a Code,
        file_offset: usize,
        globals: &'a Meanings,
        range: Range<u32>,
    ) -> Self {
        Parser {
            source,
            tokens: &code.tokens[..range.end as usize],
            position: range.start as usize,
            file_offset,
            regions: code.regions_within(range),
            names: Names::new(globals),
            nesting: 0,
            height: 0,
            initializer_items: 0,
            errors: Vec::new(),
            has_unclosed_body: false,
            is_cpp: source.is_cpp,
            cpp: Surroundings::default(),
        }
    }

    #[inline]
    fn token(&self, index: usize) -> &'a Token {
        self.tokens.get(index).unwrap_or(&END)
    }

    #[inline]
    fn kind_at(&self, index: usize) -> Kind {
        self.token(index).kind
    }

    #[inline]
    fn kind(&self) -> Kind {
        self.kind_at(self.position)
    }

    #[inline]
    fn peek(&self, ahead: usize) -> Kind {
        self.kind_at(self.position + ahead)
    }

    #[inline]
    fn at(&self, kind: Kind) -> bool {
        self.kind() == kind
    }

    #[inline]
    fn eat(&mut self, kind: Kind) -> bool {
        // Adding `usize::from(found)` instead loses the step in optimised builds of Rust 1.95.
        if !self.at(kind) {
            return false;
        }
        self.position += 1;
        true
    }

    #[inline]
    fn expect(&mut self, kind: Kind) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.missing(kind)) }
    }

    fn starts_line(&self, index: usize) -> bool {
        self.token(index).has(flag::LINE_START)
    }

    #[inline]
    fn span_at(&self, index: usize) -> Span {
        self.numbered(self.token(index).span())
    }

    /// The span of a token or region, with its file's number in place of its index.
    #[inline]
    fn numbered(&self, span: Span) -> Span {
        Span { file: self.source.numbers[span.file as usize + self.file_offset], ..span }
    }

    /// The text of the whole file in which a token stands.
    fn source_at(&self, index: usize) -> &'a str {
        self.source.files[usize::from(self.token(index).file) + self.file_offset].text()
    }

    /// From the token at `start` to the last one read; empty if none was read.
    #[inline]
    fn span_from(&self, start: usize) -> Span {
        let last = self.span_at(self.position.saturating_sub(1));
        if start < self.position {
            self.span_at(start).cover(last)
        } else {
            Span { start: last.end, ..last }
        }
    }

    fn text_at(&self, index: usize) -> &'a str {
        self.token(index).text(self.source_at(index))
    }

    #[inline]
    fn eat_identifier(&mut self) -> Option<Identifier> {
        let identifier = Identifier {
            name: self.token(self.position).name(),
            span: self.span_at(self.position),
        };
        self.eat(Kind::Identifier).then_some(identifier)
    }

    fn identifier(&mut self) -> Parsed<Identifier> {
        self.eat_identifier().ok_or_else(|| self.expected("a name"))
    }

    fn eat_mark(&mut self) -> Option<Box<UnitMark>> {
        let mark =
            UnitMark { text: self.token(self.position).name(), span: self.span_at(self.position) };
        self.eat(Kind::Mark).then(|| Box::new(mark))
    }

    #[cold]
    fn missing(&self, kind: Kind) -> Box<Error> {
        self.expected(&format!("`{}`", kind.spelling()))
    }

    #[cold]
    fn expected(&self, what: &str) -> Box<Error> {
        const LONGEST_QUOTE: usize = 30;
        let found = match self.kind() {
            Kind::End => "the end of the code".to_owned(),
            Kind::Mark => "a unit mark".to_owned(),
            kind if kind.is_branch_marker() => "a branch of an `#if`".to_owned(),
            _ => format!(
                "`{}`",
                self.text_at(self.position).chars().take(LONGEST_QUOTE).collect::<String>()
            ),
        };
        Box::new(Error::syntax(self.current_span(), format!("expected {what}, found {found}")))
    }

    #[cold]
    fn limit_passed(&self, what: &str, limit: usize) -> Box<Error> {
        Box::new(Error::limit(self.current_span(), what, limit))
    }

    fn current_span(&self) -> Span {
        self.span_at(self.position.min(self.tokens.len().saturating_sub(1)))
    }

    /// Runs a rule whose expressions are siblings of those before it, not their parents.
    #[inline(always)]
    fn measured<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.height);
        let result = rule(self);
        self.height = self.height.max(outer);
        result
    }

    /// Runs a rule that may lead back to itself.
    #[inline(always)]
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting >= limits::NESTING {
            return Err(self.limit_passed("the nesting of this code", limits::NESTING));
        }
        self.nesting += 1;
        let result = rule(self);
        self.nesting -= 1;
        result
    }

    fn after_brackets(&self, open: usize) -> Option<usize> {
        token::after_brackets(self.tokens, open)
    }

    /// The index after the word at `index` and any bracketed arguments.
    fn after_word_and_arguments(&self, index: usize) -> usize {
        let arguments_end =
            (self.kind_at(index + 1) == Kind::LeftParen).then(|| self.after_brackets(index + 1));
        arguments_end.flatten().unwrap_or(index + 1)
    }

    #[inline]
    fn after_attributes(&self, mut index: usize) -> usize {
        loop {
            index = match self.kind_at(index) {
                Kind::Attribute => self.after_word_and_arguments(index),
                Kind::Extension => index + 1,
                Kind::LeftBracket if self.kind_at(index + 1) == Kind::LeftBracket => {
                    match self.after_brackets(index) {
                        Some(after) => after,
                        None => return index,
                    }
                }
                _ => return index,
            };
        }
    }

    /// Tells whether there were any.
    #[inline]
    fn skip_attributes(&mut self) -> bool {
        let start = self.position;
        self.position = self.after_attributes(start);
        self.position > start
    }
}
