//! Finds macro invocations and rescans their replacements.

use smallvec::SmallVec;

use super::Preprocessor;
use super::arguments::{Arguments, Input};
use super::branches::is_balanced;
use crate::code::Region;
use crate::lex::{Definition, KNOWN};
use crate::token::{Kind, Token, flag};
use crate::{Error, MacroId, Span, limits};

/// A macro whose body expands to more tokens than this is no constant or conversion.
const MACRO_BODY_BUDGET: usize = 2_000;

#[derive(Default)]
pub(super) struct Expander {
    /// Tokens to be rescanned, the next one last.
    pub pending: Vec<Token>,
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

impl Preprocessor<'_> {
    /// Expands a word just read from the file, and appends the result to the output.
    pub(super) fn expand_in_code(&mut self, word: Token) {
        if !self.table.may_expand(&word)
            || !self.has_budget(word.span())
            || self.is_array_length()
            || self.declares_function(word)
            || self.is_blanked_operand(word)
            || self.is_logging_statement(word)
        {
            return self.output.code.tokens.push(word);
        }
        match self.expand_outermost(&[word], true, limits::MACRO_EXPANSION) {
            Ok(expanded) => {
                if self.table.is_logging_reads() && !is_balanced(&expanded) {
                    self.cursor.file.note_read_inside_an_item();
                }
                self.emit(expanded);
            }
            Err(error) => {
                self.output.errors.push(error);
                self.output.code.tokens.push(word);
            }
        }
    }

    /// Whether the word just read is the `N` of `type name[N]`. A length has no unit, and some
    /// take thousands of tokens to compute.
    fn is_array_length(&self) -> bool {
        let is_plain = |token: &Token| token.kind == Kind::Identifier && token.keyword().is_none();
        let Some([base, name, open]) = self.output.code.tokens.last_chunk() else { return false };
        open.kind == Kind::LeftBracket
            && self.cursor.rest().first().is_some_and(|next| next.kind == Kind::RightBracket)
            && is_plain(name)
            && !name.has(flag::LINE_START)
            && (base.kind.is_type_keyword() || is_plain(base))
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
            self.expanding.insert(id);
            let start = self.output.code.tokens.len() as u32;
            if let Ok(expanded) = self.expand_outermost(&body, false, MACRO_BODY_BUDGET) {
                self.emit(expanded);
            }
            self.expanding.remove(&id);
            self.output.main_macros[index].1 = start..self.output.code.tokens.len() as u32;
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
        if !argument.iter().any(|token| self.table.may_expand(token)) {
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
        loop {
            self.pass_inert_tokens(input.floor, into);
            let Some(token) = self.next_pending(input.floor) else { return Ok(()) };
            if token.kind.is_word() {
                if self.expander.is_in_condition
                    && std::mem::replace(&mut is_operand_of_defined, token.is_named(KNOWN.defined))
                {
                    into.push(Token { flags: token.flags | flag::NO_EXPAND, ..token });
                    continue;
                }
                if self.table.may_expand(&token)
                    && !token.has(flag::NO_EXPAND)
                    && self.invoke(token, input)?
                {
                    continue;
                }
            }
            into.push(token);
        }
    }

    /// Moves on, at one go, the pending tokens that need no thought.
    #[inline]
    fn pass_inert_tokens(&mut self, floor: usize, into: &mut Vec<Token>) {
        if self.expander.is_in_condition {
            return;
        }
        let pending = &mut self.expander.pending;
        let needs_care =
            |token: &Token| token.kind == Kind::Reenable || self.table.may_expand(token);
        let kept =
            pending[floor..].iter().rposition(needs_care).map_or(floor, |index| floor + index + 1);
        into.extend(pending[kept..].iter().rev());
        pending.truncate(kept);
    }

    #[inline(always)]
    pub(super) fn next_pending(&mut self, floor: usize) -> Option<Token> {
        while self.expander.pending.len() > floor {
            let mut token = self.expander.pending.pop()?;
            if token.kind == Kind::Reenable {
                self.expanding.remove(&self.expander.origins[token.value as usize].0);
                continue;
            }
            if token.kind.is_word()
                && let Some(id) = self.table.definition(token.name())
                && self.expanding.contains(&id)
            {
                token.flags |= flag::NO_EXPAND;
            }
            return Some(token);
        }
        None
    }

    /// If `word` starts an invocation, replaces that among the pending tokens.
    fn invoke(&mut self, word: Token, input: Input) -> Result<bool, Error> {
        let id = self.table.definition(word.name()).filter(|_| {
            !self.expander.is_in_condition || self.table.get(word.name()).is_defined_by_default
        });
        if word.name() == KNOWN.unit && id.is_none_or(|id| self.is_empty_unit_macro(id)) {
            return self.unit_mark(word, id.is_some(), input);
        }
        let Some(id) = id else {
            return Ok(
                word.name() == KNOWN.pragma && self.arguments(word, input, 1, |_| true)?.is_some()
            );
        };
        let definition = self.definition(id);
        if !self.expander.is_in_condition && self.is_stub_of_function(definition) {
            return Ok(false);
        }
        let mut arguments = Arguments::default();
        if let Some(parameters) = &definition.parameters {
            let most = if definition.is_variadic { parameters.len() } else { usize::MAX };
            let fits = |found: &Arguments| found.fit(parameters.len(), definition.is_variadic);
            let Some(found) = self.arguments(word, input, most, fits)? else { return Ok(false) };
            arguments = found;
        }
        let origin = self.expander.origins.len() as u32;
        let replacement = self.replacement(id, word, &arguments)?;
        self.expanding.insert(id);
        self.expander.pending.push(Token::marker(Kind::Reenable, origin));
        self.expander.pending.extend(replacement.iter().rev());
        self.expander.recycle(replacement);
        if definition.parameters.is_some() {
            self.expander.recycle(arguments.tokens);
        }
        Ok(true)
    }

    /// Appends an expansion to the output, and turns its matched markers into regions.
    fn emit(&mut self, expanded: Vec<Token>) {
        let output = &mut self.output;
        let mut open: SmallVec<[(&Token, usize); 16]> = SmallVec::new();
        for token in &expanded {
            let here = output.code.tokens.len();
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
                        output.code.regions.push(Region {
                            start,
                            end,
                            definition,
                            argument,
                            invocation: marker.span(),
                        });
                        output.code.tokens[here - 1].flags |= flag::ENDS_REGION;
                    }
                }
                _ => output.code.tokens.push(*token),
            }
        }
        drop(open);
        self.expander.recycle(expanded);
    }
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
