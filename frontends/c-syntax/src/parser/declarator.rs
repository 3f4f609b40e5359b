//! Declarators, parameter lists and type names.

use smallvec::SmallVec;

use super::guess::{Noise, is_vendor_word, noise};
use super::specifiers::Naming;
use super::{Parsed, Parser};
use crate::ast::{BaseType, Declarator, Derivation, Parameter, Signature, TypeName, UnitMark};
use crate::token::Kind;
use crate::{ErrorKind, Span, limits};

impl Parser<'_> {
    pub(super) fn type_name(&mut self) -> Parsed<TypeName> {
        if self.is_cpp {
            return self.cpp_type_name();
        }
        let specifiers = self.specifiers(Naming::Absent)?;
        Ok(TypeName { specifiers, declarator: self.declarator(Naming::Absent)? })
    }

    #[inline]
    pub(super) fn declarator(&mut self, naming: Naming) -> Parsed<Declarator> {
        let start = self.position;
        let mut declarator = blank_declarator(Span::default());
        self.declarator_level(&mut declarator, naming)?;
        declarator.span = self.span_from(start);
        Ok(declarator)
    }

    /// One level of brackets: pointers, then a name or an inner level, then suffixes.
    fn declarator_level(&mut self, declarator: &mut Declarator, naming: Naming) -> Parsed<()> {
        let pointers = self.pointers(&mut declarator.mark, naming);
        if self.at(Kind::Identifier) {
            declarator.name = self.eat_identifier();
        } else if self.at(Kind::LeftParen) && self.starts_inner_declarator(naming) {
            self.position += 1;
            self.nested(|parser| parser.declarator_level(declarator, naming))?;
            self.expect(Kind::RightParen)?;
        } else if naming == Naming::Required {
            return Err(self.expected("a name to declare"));
        }
        while let Some(derivation) = self.suffix(declarator)? {
            declarator.derivations.push(derivation);
        }
        for &is_const in pointers.iter().rev() {
            declarator.derivations.push(Derivation::Pointer { is_const });
        }
        if declarator.derivations.len() > limits::NESTING {
            return Err(self.limit_passed("the nesting of this type", limits::NESTING));
        }
        Ok(())
    }

    /// Gives whether each pointer is constant.
    #[inline]
    fn pointers(
        &mut self,
        mark: &mut Option<Box<UnitMark>>,
        naming: Naming,
    ) -> SmallVec<[bool; 16]> {
        let mut pointers = SmallVec::new();
        loop {
            match self.kind() {
                Kind::Star => {
                    pointers.push(false);
                    self.position += 1;
                }
                Kind::Const | Kind::Qualifier | Kind::Atomic => {
                    if let Some(is_const) = pointers.last_mut() {
                        *is_const |= self.at(Kind::Const);
                    }
                    self.position += 1;
                }
                Kind::Mark => *mark = self.eat_mark(),
                Kind::Identifier if naming == Naming::Absent || self.is_qualifying_word() => {
                    self.skip_qualifying_word()
                }
                Kind::Attribute | Kind::LeftBracket if self.skip_attributes() => {}
                _ => return pointers,
            }
        }
    }

    fn starts_inner_declarator(&self, naming: Naming) -> bool {
        match self.peek(1) {
            _ if naming == Naming::Required => true,
            Kind::Star | Kind::LeftParen | Kind::LeftBracket | Kind::Attribute => true,
            Kind::Identifier if naming == Naming::Optional && self.peek(2) == Kind::RightParen => {
                !self.names_type(self.position + 1)
            }
            _ => self.is_bracketed_declarator(self.position),
        }
    }

    #[inline]
    fn suffix(&mut self, declarator: &mut Declarator) -> Parsed<Option<Derivation>> {
        match self.kind() {
            Kind::LeftBracket if self.peek(1) != Kind::LeftBracket => self.array_suffix().map(Some),
            Kind::LeftParen => {
                name_from_macro(declarator);
                self.function_suffix(declarator).map(Some)
            }
            Kind::Identifier if self.is_prototype_macro(declarator) => {
                self.position += 1;
                self.function_suffix(declarator).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// `PROTO((int, char *))`, which once hid parameters from compilers without prototypes.
    fn is_prototype_macro(&self, declarator: &Declarator) -> bool {
        self.peek(1) == Kind::LeftParen
            && self.peek(2) == Kind::LeftParen
            && !matches!(
                declarator.derivations.last(),
                Some(Derivation::Function(_) | Derivation::Array(_))
            )
            && noise(self.name_at(self.position)) != Noise::AttributeLike
    }

    pub(super) fn array_suffix(&mut self) -> Parsed<Derivation> {
        self.position += 1;
        while matches!(self.kind(), Kind::Static | Kind::Const | Kind::Qualifier)
            || (self.at(Kind::Star) && self.peek(1) == Kind::RightBracket)
        {
            self.position += 1;
        }
        let length =
            if self.at(Kind::RightBracket) { None } else { Some(Box::new(self.assignment()?)) };
        self.expect(Kind::RightBracket)?;
        Ok(Derivation::Array(length))
    }

    pub(super) fn function_suffix(&mut self, declarator: &Declarator) -> Parsed<Derivation> {
        let open = self.position;
        self.position += 1;
        let is_doubled = self.eat(Kind::LeftParen);
        let signature = self.nested(|parser| {
            let signature = parser.signature()?;
            if is_doubled {
                parser.expect(Kind::RightParen)?;
            }
            Ok(signature)
        });
        signature.map(Derivation::Function).or_else(|error| {
            // `TEST("name", 3) { ... }` has arguments rather than parameters.
            let is_macro = error.kind == ErrorKind::Syntax
                && declarator.name.is_some_and(|name| name.name.is_macro_like());
            self.position = self.after_brackets(open).filter(|_| is_macro).ok_or(error)?;
            Ok(Derivation::Function(Signature::default()))
        })
    }

    /// From after the `(` to after the `)`.
    fn signature(&mut self) -> Parsed<Signature> {
        if self.at(Kind::Void) && self.peek(1) == Kind::RightParen {
            self.position += 1;
        }
        let mut parameters = SmallVec::<[Parameter; 8]>::new();
        let mut is_variadic = false;
        while !self.eat(Kind::RightParen) {
            if !parameters.is_empty() || is_variadic {
                let is_parted = self.eat(Kind::Comma) || self.at(Kind::Ellipsis);
                is_parted.then_some(()).ok_or_else(|| self.expected("`,` or `)`"))?;
            }
            if self.eat(Kind::Ellipsis) {
                is_variadic = true;
            } else {
                parameters.push(if self.is_cpp {
                    self.cpp_parameter()?
                } else {
                    self.parameter()?
                });
            }
        }
        Ok(Signature { parameters: parameters.into_boxed_slice(), is_variadic })
    }

    #[inline]
    fn parameter(&mut self) -> Parsed<Parameter> {
        let start = self.position;
        let specifiers = self.specifiers(Naming::Optional)?;
        if self.position == start {
            return Err(self.expected("a parameter"));
        }
        let mut declarator = self.declarator(Naming::Optional)?;
        self.declarator_trailer(&mut declarator.mark)?;
        Ok(Parameter { specifiers, declarator, default: None, span: self.span_from(start) })
    }

    /// Passes over attributes, `asm` labels, fixed addresses and macros after a declarator.
    #[inline]
    pub(super) fn declarator_trailer(&mut self, mark: &mut Option<Box<UnitMark>>) -> Parsed<()> {
        loop {
            match self.kind() {
                Kind::Attribute | Kind::LeftBracket if self.skip_attributes() => {}
                Kind::Mark => *mark = self.eat_mark(),
                Kind::Asm => self.position = self.after_word_and_arguments(self.position),
                Kind::At => {
                    self.position += 1;
                    self.binary(1)?;
                }
                Kind::Identifier if self.is_trailing_word() => {
                    self.position = self.after_word_and_arguments(self.position);
                    self.eat(Kind::Number);
                }
                _ => return Ok(()),
            }
        }
    }

    fn is_trailing_word(&self) -> bool {
        let name = self.name_at(self.position);
        let follows_signature =
            self.kind_at(self.position - 1) == Kind::RightParen && !self.starts_line(self.position);
        !self.names_type(self.position)
            && (follows_signature || noise(name) > Noise::Plain || is_vendor_word(name))
    }
}

pub(super) fn blank_declarator(span: Span) -> Declarator {
    Declarator { name: None, derivations: SmallVec::new(), mark: None, is_reference: false, span }
}

/// No function returns a function, so in `PREFIXED(open)(int)` the first brackets hold the name.
fn name_from_macro(declarator: &mut Declarator) {
    let [Derivation::Function(signature)] = &declarator.derivations[..] else { return };
    if let Some(BaseType::Named(name)) =
        signature.parameters.last().map(|last| &last.specifiers.base)
    {
        declarator.name = Some(*name);
    }
    declarator.derivations.clear();
}
