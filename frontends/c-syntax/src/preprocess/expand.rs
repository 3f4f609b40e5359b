//! Finds macro invocations, collects their arguments and rescans their replacements.

use smallvec::SmallVec;

use super::{Preprocessor, Region};
use crate::lex::{Definition, KNOWN};
use crate::token::{Kind, Token, flag};
use crate::{Error, MacroId, Span, limits};

/// A macro whose body expands to more tokens than this is no constant or conversion.
const MACRO_BODY_BUDGET: usize = 2_000;

#[derive(Default)]
pub(super) struct Expander {
    /// Tokens to be rescanned, the next one last.
    pending: Vec<Token>,
    /// What each region marker stands for: a macro, or one of its arguments.
    pub origins: Vec<(MacroId, Option<u32>)>,
    spare_buffers: Vec<Vec<Token>>,
    /// How many more tokens the outermost invocation may handle.
    allowance: usize,
    depth: usize,
    is_in_condition: bool,
}

impl Expander {
    pub fn buffer(&mut self) -> Vec<Token> {
        self.spare_buffers.pop().unwrap_or_default()
    }

    pub fn recycle(&mut self, mut buffer: Vec<Token>) {
        buffer.clear();
        self.spare_buffers.push(buffer);
    }

    pub fn charge(&mut self, tokens: usize, span: Span) -> Result<(), Error> {
        let left = self.allowance.checked_sub(tokens);
        self.allowance = left.unwrap_or(0);
        let what = "the number of tokens in this macro's expansion";
        left.map(drop).ok_or_else(|| Error::limit(span, what, limits::MACRO_EXPANSION))
    }
}

/// Where an invocation may take its arguments from.
#[derive(Clone, Copy)]
struct Input {
    /// Pending tokens below this index belong to an outer expansion.
    floor: usize,
    continues_in_file: bool,
}

/// The tokens from an invocation's `(` to its `)`.
#[derive(Default)]
pub(super) struct Arguments {
    pub tokens: Vec<Token>,
    /// The indices of the brackets and of the commas that separate arguments.
    separators: SmallVec<[usize; 8]>,
}

impl Arguments {
    /// An omitted argument is empty.
    pub fn get(&self, index: usize) -> &[Token] {
        match self.separators.get(index..index + 2) {
            Some(&[before, after]) => &self.tokens[before + 1..after],
            _ => &[],
        }
    }

    fn fit(&self, parameter_count: usize, is_variadic: bool) -> bool {
        let count = self.separators.len() - 1;
        count == parameter_count
            || (is_variadic && count + 1 == parameter_count)
            || (parameter_count == 0 && count == 1 && is_blank(self.get(0)))
    }
}

pub(super) fn is_blank(tokens: &[Token]) -> bool {
    tokens.iter().all(|token| token.kind.is_region_marker())
}

impl Preprocessor<'_> {
    #[inline]
    pub(super) fn may_expand(&self, token: &Token) -> bool {
        let name = token.name();
        (token.kind.is_word() & self.table.is_watched(name))
            && (self.table.get(name).definition.is_some()
                || name == KNOWN.unit
                || name == KNOWN.pragma)
    }

    /// Expands a word just read from the file, and appends the result to the output.
    pub(super) fn expand_in_code(&mut self, word: Token) {
        if !self.has_budget(word.span()) {
            return self.output.tokens.push(word);
        }
        match self.expand_outermost(&[word], true, limits::MACRO_EXPANSION) {
            Ok(expanded) => self.emit(expanded),
            Err(error) => {
                self.output.errors.push(error);
                self.output.tokens.push(word);
            }
        }
    }

    /// Expands the operand of an `#if` or `#include`.
    pub(super) fn expand_directive(
        &mut self,
        operand: &[Token],
        is_condition: bool,
    ) -> Option<Vec<Token>> {
        let file = self.cursor.id;
        let operand: SmallVec<[Token; 16]> =
            operand.iter().map(|&token| Token { file, ..token }).collect();
        if !self.has_budget(operand.first()?.span()) {
            return None;
        }
        self.expander.is_in_condition = is_condition;
        let expanded = self.expand_outermost(&operand, false, limits::MACRO_EXPANSION);
        self.expander.is_in_condition = false;
        expanded.map_err(|error| self.output.errors.push(error)).ok()
    }

    /// Appends the expanded body of each of the main file's macros that could be an expression.
    pub(super) fn expand_main_macros(&mut self) {
        for index in 0..self.output.main_macros.len() {
            let id = self.output.main_macros[index].0;
            let Some(body) = standalone_body(self.definition(id)).filter(|_| self.budget > 0)
            else {
                continue;
            };
            self.output.macros[id.0 as usize].is_expanding = true;
            let start = self.output.tokens.len() as u32;
            if let Ok(expanded) = self.expand_outermost(&body, false, MACRO_BODY_BUDGET) {
                self.emit(expanded);
            }
            self.output.macros[id.0 as usize].is_expanding = false;
            self.output.main_macros[index].1 = start..self.output.tokens.len() as u32;
        }
    }

    fn expand_outermost(
        &mut self,
        tokens: &[Token],
        continues_in_file: bool,
        allowance: usize,
    ) -> Result<Vec<Token>, Error> {
        self.expander.origins.clear();
        self.expander.allowance = allowance;
        self.expander.depth = 0;
        self.expander.pending.extend(tokens.iter().rev());
        let mut expanded = self.expander.buffer();
        let result = self.rescan(Input { floor: 0, continues_in_file }, &mut expanded);
        // After an error, this lets the macros that were under way be expanded again.
        while self.next_pending(0).is_some() {}
        self.budget -= (allowance - self.expander.allowance) as i64;
        result.map(|()| expanded)
    }

    pub(super) fn expand_argument(
        &mut self,
        argument: &[Token],
        span: Span,
        into: &mut Vec<Token>,
    ) -> Result<(), Error> {
        self.expander.charge(argument.len(), span)?;
        if !argument.iter().any(|token| token.kind.is_word() && self.table.is_watched(token.name()))
        {
            into.extend_from_slice(argument);
            return Ok(());
        }
        if self.expander.depth >= limits::NESTING {
            return Err(Error::limit(span, "the nesting of macro arguments", limits::NESTING));
        }
        let floor = self.expander.pending.len();
        self.expander.pending.extend(argument.iter().rev());
        self.expander.depth += 1;
        self.rescan(Input { floor, continues_in_file: false }, into)?;
        self.expander.depth -= 1;
        Ok(())
    }

    fn rescan(&mut self, input: Input, into: &mut Vec<Token>) -> Result<(), Error> {
        let mut is_operand_of_defined = false;
        while let Some(token) = self.next_pending(input.floor) {
            if token.kind.is_word() {
                if self.expander.is_in_condition
                    && std::mem::replace(&mut is_operand_of_defined, token.is_named(KNOWN.defined))
                {
                    into.push(Token { flags: token.flags | flag::NO_EXPAND, ..token });
                    continue;
                }
                if self.table.is_watched(token.name())
                    && !token.has(flag::NO_EXPAND)
                    && self.invoke(token, input)?
                {
                    continue;
                }
            }
            into.push(token);
        }
        Ok(())
    }

    #[inline]
    fn next_pending(&mut self, floor: usize) -> Option<Token> {
        while self.expander.pending.len() > floor {
            let mut token = self.expander.pending.pop()?;
            if token.kind == Kind::Reenable {
                self.output.macros[token.value as usize].is_expanding = false;
                continue;
            }
            if token.kind.is_word()
                && let Some(id) = self.table.get(token.name()).definition
                && self.output.macros[id.0 as usize].is_expanding
            {
                token.flags |= flag::NO_EXPAND;
            }
            return Some(token);
        }
        None
    }

    /// If `word` starts an invocation, replaces that among the pending tokens.
    fn invoke(&mut self, word: Token, input: Input) -> Result<bool, Error> {
        let binding = self.table.get(word.name());
        let id = binding
            .definition
            .filter(|_| binding.is_defined_by_default || !self.expander.is_in_condition);
        if word.name() == KNOWN.unit && id.is_none_or(|id| self.is_empty_unit_macro(id)) {
            return self.unit_mark(word, id.is_some(), input);
        }
        let Some(id) = id else {
            return Ok(
                word.name() == KNOWN.pragma && self.arguments(word, input, 1, |_| true)?.is_some()
            );
        };
        let definition = self.definition(id);
        let mut arguments = Arguments::default();
        if let Some(parameters) = &definition.parameters {
            let most = if definition.is_variadic { parameters.len() } else { usize::MAX };
            let fits = |found: &Arguments| found.fit(parameters.len(), definition.is_variadic);
            let Some(found) = self.arguments(word, input, most, fits)? else { return Ok(false) };
            arguments = found;
        }
        let replacement = self.replacement(id, word, &arguments)?;
        self.output.macros[id.0 as usize].is_expanding = true;
        self.expander.pending.push(Token::marker(Kind::Reenable, id.0));
        self.expander.pending.extend(replacement.iter().rev());
        self.expander.recycle(replacement);
        if definition.parameters.is_some() {
            self.expander.recycle(arguments.tokens);
        }
        Ok(true)
    }

    fn is_empty_unit_macro(&self, id: MacroId) -> bool {
        let definition = self.definition(id);
        definition.body.is_empty() && definition.parameters.is_some()
    }

    /// Turns `UNIT("m/s")` into a mark. The quotes are optional once `UNIT` is defined as empty.
    fn unit_mark(&mut self, word: Token, is_defined: bool, input: Input) -> Result<bool, Error> {
        let is_string = |token: &Token| token.kind == Kind::String || token.kind.is_region_marker();
        let fits = |found: &Arguments| {
            is_defined || (!is_blank(found.get(0)) && found.get(0).iter().all(is_string))
        };
        let Some(arguments) = self.arguments(word, input, 1, fits)? else { return Ok(false) };
        let mut expanded = Vec::new();
        let is_quoted = |tokens: &[Token]| !is_blank(tokens) && tokens.iter().all(is_string);
        self.expand_argument(arguments.get(0), word.span(), &mut expanded)?;
        let text = if is_quoted(&expanded) {
            expanded.iter().map(|token| self.output.text(token).trim_matches('"')).collect()
        } else {
            self.spell(arguments.get(0))
        };
        let mark = Token { kind: Kind::Mark, ..word }.with_text(&text);
        self.expander.pending.push(mark.moved_to(invocation_span(word, &arguments)));
        Ok(true)
    }

    /// Takes at most `most` bracketed arguments from the input, if they are there and `fits` agrees.
    fn arguments(
        &mut self,
        word: Token,
        input: Input,
        most: usize,
        fits: impl Fn(&Arguments) -> bool,
    ) -> Result<Option<Arguments>, Error> {
        if !self.is_paren_next(input) {
            return Ok(None);
        }
        let position = self.cursor.position;
        let mut found = Arguments { tokens: self.expander.buffer(), separators: SmallVec::new() };
        let (mut depth, mut taken_from_pending) = (0, 0);
        let is_closed = loop {
            let token = if let Some(token) = self.next_pending(input.floor) {
                taken_from_pending += 1;
                token
            } else if let Some(token) =
                input.continues_in_file.then(|| self.next_in_arguments()).flatten()
            {
                token
            } else {
                break false;
            };
            depth += i32::from(token.kind == Kind::LeftParen);
            let separates = match token.kind {
                Kind::Comma => found.separators.len() < most,
                kind => matches!(kind, Kind::LeftParen | Kind::RightParen),
            };
            if separates && depth == 1 {
                found.separators.push(found.tokens.len());
            }
            found.tokens.push(token);
            depth -= i32::from(token.kind == Kind::RightParen);
            if depth == 0 && token.kind == Kind::RightParen {
                break true;
            }
        };
        let is_accepted = is_closed && fits(&found);
        if !is_accepted {
            self.cursor.position = position;
            self.expander.pending.extend(found.tokens[..taken_from_pending].iter().rev());
        }
        self.expander.charge(found.tokens.len(), word.span())?;
        Ok(is_accepted.then_some(found))
    }

    fn is_paren_next(&self, input: Input) -> bool {
        let mut pending = self.expander.pending[input.floor..].iter().rev();
        pending
            .find(|token| token.kind != Kind::Reenable && !token.kind.is_region_marker())
            .or_else(|| self.cursor.rest().first().filter(|_| input.continues_in_file))
            .is_some_and(|token| token.kind == Kind::LeftParen)
    }

    /// Appends an expansion to the output, and turns its matched markers into regions.
    fn emit(&mut self, expanded: Vec<Token>) {
        let output = &mut self.output;
        let mut open: SmallVec<[(&Token, usize); 16]> = SmallVec::new();
        for token in &expanded {
            let here = output.tokens.len();
            match token.kind {
                Kind::RegionStart => open.push((token, here)),
                Kind::RegionEnd => {
                    let mut nearby = open.iter().enumerate().rev().take(limits::NESTING);
                    let Some((index, &(marker, start))) =
                        nearby.find(|(_, (marker, _))| marker.value == token.value)
                    else {
                        continue;
                    };
                    open.truncate(index);
                    if start < here {
                        let (definition, argument) = self.expander.origins[token.value as usize];
                        let (start, end) = (start as u32, here as u32);
                        output.regions.push(Region {
                            start,
                            end,
                            definition,
                            argument,
                            invocation: marker.span(),
                        });
                        output.tokens[here - 1].flags |= flag::ENDS_REGION;
                    }
                }
                _ => output.tokens.push(*token),
            }
        }
        drop(open);
        self.expander.recycle(expanded);
    }
}

pub(super) fn invocation_span(word: Token, arguments: &Arguments) -> Span {
    arguments.tokens.last().map_or(word.span(), |close| word.span().cover(close.span()))
}

/// The body with parameters as plain names, unless it plainly is no expression.
fn standalone_body(definition: &Definition) -> Option<Vec<Token>> {
    let parameters = definition.parameters.as_deref().unwrap_or_default();
    let convert = |token: &Token| match token.kind {
        Kind::Hash | Kind::HashHash | Kind::Do => None,
        Kind::Parameter => Some(Token {
            kind: Kind::Identifier,
            value: parameters[token.value as usize].0,
            flags: token.flags | flag::NO_EXPAND,
            ..*token
        }),
        _ => Some(*token),
    };
    definition.body.iter().map(convert).collect()
}
