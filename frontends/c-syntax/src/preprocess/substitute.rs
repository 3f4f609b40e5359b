//! Builds a macro's replacement: arguments, `#`, `##` and `__VA_OPT__`.

use super::Preprocessor;
use super::arguments::{Arguments, invocation_span, is_blank};
use crate::lex::{Definition, KNOWN, single_token};
use crate::token::{Kind, Token, after_brackets, flag};
use crate::{Error, MacroId, Span};

/// Pasting and stringizing cost one token of the allowance for this many bytes.
const BYTES_PER_TOKEN: usize = 4;

struct Invocation<'a> {
    id: MacroId,
    definition: &'a Definition,
    arguments: &'a Arguments,
    span: Span,
}

impl Invocation<'_> {
    fn variadic_index(&self) -> Option<usize> {
        let parameters = self.definition.parameters.as_ref()?;
        self.definition.is_variadic.then(|| parameters.len() - 1)
    }

    /// The argument for a parameter, as written.
    fn written(&self, parameter: &Token) -> impl Iterator<Item = &Token> {
        let argument = self.arguments.get(parameter.value as usize);
        argument.iter().filter(|token| !token.kind.is_region_marker())
    }
}

impl Preprocessor<'_> {
    pub(super) fn replacement(
        &mut self,
        id: MacroId,
        word: Token,
        arguments: &Arguments,
    ) -> Result<Vec<Token>, Error> {
        let definition = self.definition(id);
        let span = invocation_span(word, arguments);
        self.expander.charge(definition.body.len() + 2, span)?;
        let invocation = Invocation { id, definition, arguments, span };
        let mut tokens = self.expander.buffer();
        let end = self.open_region(&invocation, None, &mut tokens);
        match invocation.variadic_index() {
            Some(index) => {
                let body = self.resolve_va_opt(&invocation, index)?;
                self.substitute(&invocation, &body, &mut tokens)?;
            }
            None => self.substitute(&invocation, &definition.body, &mut tokens)?,
        }
        inherit_layout(&mut tokens, word);
        tokens.push(end);
        Ok(tokens)
    }

    /// Appends the marker that starts a region, and gives the one that ends it.
    fn open_region(
        &mut self,
        invocation: &Invocation,
        argument: Option<u32>,
        into: &mut Vec<Token>,
    ) -> Token {
        let origin = self.expander.origins.len() as u32;
        self.expander.origins.push((invocation.id, argument));
        into.push(Token::marker(Kind::RegionStart, origin).moved_to(invocation.span));
        Token::marker(Kind::RegionEnd, origin)
    }

    /// The body with each `__VA_OPT__(...)` replaced by its contents, or by the empty argument.
    fn resolve_va_opt(
        &mut self,
        invocation: &Invocation,
        variadic: usize,
    ) -> Result<Vec<Token>, Error> {
        let mut body = Vec::with_capacity(invocation.definition.body.len());
        let mut rest = &invocation.definition.body[..];
        while let Some((&token, after)) = rest.split_first() {
            rest = after;
            if !token.is_named(KNOWN.va_opt) {
                body.push(token);
                continue;
            }
            let Some(end) = after_brackets(after, 0) else { break };
            let mut expanded = Vec::new();
            self.expand_argument(
                invocation.arguments.get(variadic),
                invocation.span,
                &mut expanded,
            )?;
            if is_blank(&expanded) {
                body.push(Token { kind: Kind::Parameter, value: variadic as u32 + 1, ..token });
            } else {
                body.extend_from_slice(&after[1..end - 1]);
            }
            rest = &after[end..];
        }
        Ok(body)
    }

    fn substitute(
        &mut self,
        invocation: &Invocation,
        mut body: &[Token],
        into: &mut Vec<Token>,
    ) -> Result<(), Error> {
        // Where the operands being pasted together start, while a `##` awaits its right one.
        let mut pasting_from = None;
        while let Some((token, mut rest)) = body.split_first() {
            let start = into.len();
            let next = rest.first().map(|next| next.kind);
            match token.kind {
                Kind::Hash if next == Some(Kind::Parameter) => {
                    into.push(self.stringize(invocation, &rest[0])?);
                    rest = &rest[1..];
                }
                Kind::Parameter if pasting_from.is_some() || next == Some(Kind::HashHash) => {
                    into.extend(invocation.written(token));
                    self.expander.charge(into.len() - start, invocation.span)?;
                }
                Kind::Parameter => self.substitute_argument(invocation, token, into)?,
                Kind::Comma
                    if next == Some(Kind::HashHash)
                        && is_variadic_parameter(invocation, rest.get(1)) =>
                {
                    // GNU: `, ## __VA_ARGS__` drops the comma when there are no such arguments.
                    if invocation.written(&rest[1]).next().is_some() {
                        into.push(token.moved_to(invocation.span));
                    }
                    (body, pasting_from) = (&rest[1..], None);
                    continue;
                }
                _ => into.push(token.moved_to(invocation.span)),
            }
            let operands_start = pasting_from.take().unwrap_or(start);
            if operands_start < start && start < into.len() {
                self.paste(into, start, invocation.span)?;
            }
            if rest.first().is_some_and(|next| next.kind == Kind::HashHash) {
                pasting_from = Some(operands_start);
                rest = &rest[1..];
            }
            body = rest;
        }
        Ok(())
    }

    fn substitute_argument(
        &mut self,
        invocation: &Invocation,
        parameter: &Token,
        into: &mut Vec<Token>,
    ) -> Result<(), Error> {
        let start = into.len();
        let end = self.open_region(invocation, Some(parameter.value), into);
        self.expand_argument(
            invocation.arguments.get(parameter.value as usize),
            invocation.span,
            into,
        )?;
        inherit_layout(&mut into[start..], *parameter);
        into.push(end);
        Ok(())
    }

    /// Joins the token at `right` to the one before it, if together they spell one token.
    fn paste(&mut self, tokens: &mut Vec<Token>, right: usize, span: Span) -> Result<(), Error> {
        let left = tokens[right - 1];
        let text = [self.output.text(&left), self.output.text(&tokens[right])].concat();
        self.expander.charge(text.len() / BYTES_PER_TOKEN, span)?;
        if let Some(joined) = single_token(&text) {
            tokens[right - 1] =
                Token { flags: joined.flags | left.flags & flag::LAYOUT, ..joined.moved_to(span) };
            tokens.remove(right);
        }
        Ok(())
    }

    fn stringize(&mut self, invocation: &Invocation, parameter: &Token) -> Result<Token, Error> {
        let text = self.spell(invocation.arguments.get(parameter.value as usize));
        self.expander.charge(text.len() / BYTES_PER_TOKEN, invocation.span)?;
        let quoted = format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
        Ok(Token::marker(Kind::String, 0).with_text(&quoted).moved_to(invocation.span))
    }

    /// The tokens' text, with one space wherever they had any.
    pub(super) fn spell(&self, tokens: &[Token]) -> String {
        let mut text = String::new();
        for token in tokens {
            if token.has(flag::SPACE_BEFORE) && !text.is_empty() {
                text.push(' ');
            }
            text.push_str(self.output.text(token));
        }
        text
    }
}

fn is_variadic_parameter(invocation: &Invocation, token: Option<&Token>) -> bool {
    token.is_some_and(|token| {
        token.kind == Kind::Parameter && invocation.variadic_index() == Some(token.value as usize)
    })
}

/// Puts the first of `tokens` where `replaced` stood on its line.
fn inherit_layout(tokens: &mut [Token], replaced: Token) {
    if let Some(first) = tokens.iter_mut().find(|token| !token.kind.is_region_marker()) {
        first.flags = first.flags & !flag::LAYOUT | replaced.flags & flag::LAYOUT;
    }
}
