//! The top level of a translation unit, and function definitions.

use super::declaration::DeclarationContext;
use super::guess::is_vendor_word;
use super::names::Meaning;
use super::specifiers::Naming;
use super::{Parsed, Parser};
use crate::SkippedFunction;
use crate::ast::{BaseType, Declarator, Derivation, Function, Item, Parameter, Specifiers};
use crate::token::{Kind, Token, flag, opening_paren};

impl Parser<'_> {
    pub(super) fn items(&mut self) -> (Vec<Item>, Vec<SkippedFunction>) {
        let mut items = Vec::new();
        let mut skipped = Vec::new();
        let mut open_linkage_blocks = 0;
        while !self.at(Kind::End) {
            let start = self.position;
            if self.at(Kind::Extern)
                && self.peek(1) == Kind::String
                && self.peek(2) == Kind::LeftBrace
            {
                self.position += 3;
                open_linkage_blocks += 1;
            } else if open_linkage_blocks > 0 && self.eat(Kind::RightBrace) {
                open_linkage_blocks -= 1;
            } else if !self.skip_non_declaration() {
                match self.item() {
                    Ok(item) => items.push(item),
                    Err(error) => skipped.extend(self.recover_item(start, *error)),
                }
            }
        }
        (items, skipped)
    }

    fn item(&mut self) -> Parsed<Item> {
        let start = self.position;
        let specifiers = self.specifiers(Naming::Required)?;
        let mut first = self.first_declarator()?;
        if let Some(declarator) = &mut first
            && self.is_definition(declarator)?
            && let Some(declarator) = first
        {
            if let Some(name) = declarator.name {
                self.names.declare(name.name, Meaning::Value);
            }
            return Ok(Item::Function(self.function(start, specifiers, declarator)));
        }
        self.finish_declaration(start, specifiers, first, DeclarationContext::Scope)
            .map(Item::Declaration)
    }

    /// Reads on to the function's body, and tells whether there is one.
    fn is_definition(&mut self, declarator: &mut Declarator) -> Parsed<bool> {
        let Some(Derivation::Function(signature)) = declarator.derivations.first_mut() else {
            return Ok(false);
        };
        if self.at(Kind::Semicolon) {
            return Ok(false);
        }
        let parameters = &mut signature.parameters;
        let is_name_list = parameters.iter().all(is_lone_identifier);
        if is_name_list
            && self.starts_old_style_declarations(declarator.name.map(|name| name.span.start))
        {
            parameters.iter_mut().for_each(turn_into_name);
            self.old_style_declarations(parameters)?;
            return Ok(true);
        }
        self.declarator_trailer(&mut declarator.mark)?;
        let has_body = self.kind().opens_block();
        if has_body && is_name_list {
            parameters.iter_mut().for_each(turn_into_name);
        }
        Ok(has_body)
    }

    fn starts_old_style_declarations(&self, name_start: Option<u32>) -> bool {
        const REACH: usize = 1024;
        if self.kind().opens_block() {
            return false;
        }
        // The list follows the name, even in `int (*f(a))()`.
        let nearby = (self.position.saturating_sub(REACH)..self.position).rev();
        let mut lists = nearby.filter(|&at| {
            self.kind_at(at) == Kind::Identifier && self.kind_at(at + 1) == Kind::LeftParen
        });
        let after_name =
            lists.find(|&at| Some(self.token(at).start) == name_start).map(|at| at + 1);
        let open = after_name.or_else(|| opening_paren(&self.tokens[..self.position]));
        open.is_some_and(|open| {
            self.after_brackets(open)
                .is_some_and(|after| self.has_old_style_declarations(open, after))
        })
    }

    fn old_style_declarations(&mut self, parameters: &mut [Parameter]) -> Parsed<()> {
        while !self.kind().opens_block() {
            let is_last_word = self.at(Kind::Identifier) && self.peek(1).opens_block();
            if self.kind().is_branch_marker()
                || (is_last_word && is_vendor_word(self.name_at(self.position)))
            {
                self.position += 1;
                continue;
            }
            let declaration = self.declaration(DeclarationContext::OldStyleParameter)?;
            for declarator in
                declaration.declarators.into_iter().map(|declared| declared.declarator)
            {
                let name_of = |declarator: &Declarator| declarator.name.map(|name| name.name);
                if let Some(parameter) = parameters
                    .iter_mut()
                    .find(|listed| name_of(&listed.declarator) == name_of(&declarator))
                {
                    *parameter = Parameter {
                        specifiers: declaration.specifiers.clone(),
                        declarator,
                        default: None,
                        span: declaration.span,
                    };
                }
            }
        }
        Ok(())
    }

    /// Passes over the body that opens here.
    pub(super) fn function(
        &mut self,
        start: usize,
        specifiers: Specifiers,
        declarator: Declarator,
    ) -> Function {
        let open = self.position;
        self.position += body_length(&self.tokens[open..], &mut self.has_unclosed_body);
        let (span, body_span) = (self.span_from(start), self.span_from(open));
        Function {
            specifiers,
            declarator,
            span,
            body_span,
            body: open as u32..self.position as u32,
            template_parameters: self.cpp.template_parameters[..].into(),
            section: None,
        }
    }
}

/// Once a body has been found to lack its `}`, layout is trusted as well as braces.
fn body_length(tokens: &[Token], has_unclosed_body: &mut bool) -> usize {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        depth +=
            i32::from(token.kind == Kind::LeftBrace) - i32::from(token.kind == Kind::RightBrace);
        if depth == 0 {
            return index + 1;
        }
        if *has_unclosed_body && token.has(flag::COLUMN_ZERO) && index > 0 {
            if token.kind == Kind::RightBrace {
                return index + 1;
            }
            if starts_function(&tokens[index..]) {
                return index;
            }
        }
    }
    if std::mem::replace(has_unclosed_body, true) {
        tokens.len()
    } else {
        body_length(tokens, has_unclosed_body)
    }
}

/// Whether `tokens` start with a type and a name, whose `(` leads to `) {`.
fn starts_function(tokens: &[Token]) -> bool {
    const REACH: usize = 256;
    let is_word = |token: &&Token| {
        matches!(token.kind, Kind::Identifier | Kind::Star) || token.kind.is_specifier()
    };
    let words = tokens.iter().take(REACH).take_while(is_word).count();
    let stop = tokens
        .iter()
        .take(REACH)
        .position(|token| token.kind == Kind::Semicolon || token.kind.opens_block());
    words >= 2
        && stop.is_some_and(|stop| {
            tokens[words].kind == Kind::LeftParen
                && tokens[stop].kind.opens_block()
                && tokens[stop - 1].kind == Kind::RightParen
        })
}

fn is_lone_identifier(parameter: &Parameter) -> bool {
    matches!(parameter.specifiers.base, BaseType::Named(name) if name.span == parameter.span)
        && parameter.declarator.name.is_none()
        && parameter.declarator.derivations.is_empty()
}

/// In a prototype a lone identifier is a type, but in a definition it is the parameter's name.
fn turn_into_name(parameter: &mut Parameter) {
    if let BaseType::Named(name) = std::mem::take(&mut parameter.specifiers.base) {
        parameter.declarator.name = Some(name);
        parameter.declarator.span = name.span;
    }
}
