//! Collects the arguments of a macro invocation.

use smallvec::SmallVec;

use super::Preprocessor;
use crate::token::{Kind, Token};
use crate::{Error, Span};

/// Where an invocation may take its arguments from.
#[derive(Clone, Copy)]
pub(super) struct Input {
    /// Pending tokens below this index belong to an outer expansion.
    pub floor: usize,
    pub continues_in_file: bool,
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

    pub fn fit(&self, parameter_count: usize, is_variadic: bool) -> bool {
        let count = self.separators.len() - 1;
        count == parameter_count
            || (is_variadic && count + 1 == parameter_count)
            || (parameter_count == 0 && count == 1 && is_blank(self.get(0)))
    }
}

pub(super) fn is_blank(tokens: &[Token]) -> bool {
    tokens.iter().all(|token| token.kind.is_region_marker())
}

pub(super) fn invocation_span(word: Token, arguments: &Arguments) -> Span {
    arguments.tokens.last().map_or(word.span(), |close| word.span().cover(close.span()))
}

impl Preprocessor<'_> {
    /// Takes at most `most` bracketed arguments from the input, if they are there and `fits` agrees.
    pub(super) fn arguments(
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
}
