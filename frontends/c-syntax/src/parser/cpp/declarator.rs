//! C++ declarators: references, qualified names, and what follows a parameter list.

use super::Context;
use super::path::Angles;
use crate::ast::{BaseType, Declarator, Derivation, Parameter, Specifiers, TypeName};
use crate::keyword::Keyword;
use crate::parser::declarator::blank_declarator;
use crate::parser::specifiers::Naming;
use crate::parser::{Parsed, Parser};
use crate::token::Kind;
use crate::{Scope, Span, limits};

impl Parser<'_> {
    pub(in crate::parser) fn cpp_type_name(&mut self) -> Parsed<TypeName> {
        let mut specifiers = self.cpp_specifiers(Naming::Absent)?;
        let declarator = self.cpp_declarator(&mut specifiers, Naming::Absent, Context::Type)?;
        Ok(TypeName { specifiers, declarator })
    }

    pub(in crate::parser) fn cpp_parameter(&mut self) -> Parsed<Parameter> {
        let start = self.position;
        let mut specifiers = self.cpp_specifiers(Naming::Optional)?;
        if self.position == start {
            return Err(self.expected("a parameter"));
        }
        let mut declarator =
            self.cpp_declarator(&mut specifiers, Naming::Optional, Context::Type)?;
        self.skip_cpp_trailer(&mut declarator);
        let default = self.eat(Kind::Assign).then(|| self.initializer()).transpose()?;
        let (default, span) = (default.map(Box::new), self.span_from(start));
        Ok(Parameter { specifiers, declarator, default, span })
    }

    /// A qualified name changes the scope of `specifiers`, and `-> double` its base type.
    pub(super) fn cpp_declarator(
        &mut self,
        specifiers: &mut Specifiers,
        naming: Naming,
        context: Context,
    ) -> Parsed<Declarator> {
        let start = self.position;
        let mut declarator = blank_declarator(Span::default());
        self.cpp_declarator_level(specifiers, &mut declarator, naming, context)?;
        declarator.span = self.span_from(start);
        Ok(declarator)
    }

    fn cpp_declarator_level(
        &mut self,
        specifiers: &mut Specifiers,
        declarator: &mut Declarator,
        naming: Naming,
        context: Context,
    ) -> Parsed<()> {
        let pointers = self.cpp_pointers(declarator);
        let at = self.position;
        let is_named = self.is_name(at)
            || matches!(self.kind(), Kind::ColonColon | Kind::Tilde)
            || self.at_keyword(Keyword::Operator);
        if is_named && naming != Naming::Absent {
            self.declared_name(specifiers, declarator)?;
        } else if self.is_inner_declarator(at)
            || self.at(Kind::LeftParen)
                && (naming == Naming::Required || self.peek(1) == Kind::Star)
        {
            self.position += 1;
            self.nested(|it| {
                it.cpp_declarator_level(specifiers, declarator, naming, Context::Type)
            })?;
            self.expect(Kind::RightParen)?;
        } else if naming == Naming::Required {
            return Err(self.expected("a name to declare"));
        }
        loop {
            self.skip_attributes();
            if self.at(Kind::LeftBracket) {
                declarator.derivations.push(self.array_suffix()?);
            } else if self.at(Kind::LeftParen) && self.starts_parameters(declarator, context) {
                self.within(specifiers.scope, |it| it.cpp_function_suffix(specifiers, declarator))?;
            } else {
                break;
            }
        }
        let pointer = || Derivation::Pointer { is_const: false };
        declarator.derivations.extend(std::iter::repeat_with(pointer).take(pointers));
        if declarator.derivations.len() > limits::NESTING {
            return Err(self.limit_passed("the nesting of this type", limits::NESTING));
        }
        Ok(())
    }

    /// Gives how many `*` there are.
    pub(super) fn cpp_pointers(&mut self, declarator: &mut Declarator) -> usize {
        let mut pointers = 0;
        loop {
            let at = self.position;
            match self.kind() {
                Kind::Star => pointers += 1,
                Kind::Ampersand | Kind::AndAnd => declarator.is_reference = true,
                Kind::Const | Kind::Qualifier | Kind::Ellipsis => {}
                Kind::Mark => {
                    declarator.mark = self.eat_mark();
                    continue;
                }
                Kind::Attribute | Kind::LeftBracket if self.skip_attributes() => continue,
                Kind::Identifier if self.is_macro_before_name() => {}
                // A pointer to a member.
                Kind::Identifier => match self.after_path(at, Angles::Always) {
                    Some(end)
                        if self.kind_at(end) == Kind::ColonColon
                            && self.kind_at(end + 1) == Kind::Star =>
                    {
                        self.position = end;
                    }
                    _ => return pointers,
                },
                _ => return pointers,
            }
            self.position += 1;
        }
    }

    /// The `IRAM_ATTR` of `char *IRAM_ATTR next()`.
    fn is_macro_before_name(&self) -> bool {
        let at = self.position;
        self.name_at(at).is_macro_like()
            && match self.peek(1) {
                Kind::Identifier => !self.name_at(at + 1).is_macro_like(),
                kind => matches!(kind, Kind::Star | Kind::Const),
            }
    }

    fn declared_name(
        &mut self,
        specifiers: &mut Specifiers,
        declarator: &mut Declarator,
    ) -> Parsed<()> {
        if self.is_name(self.position) && !matches!(self.peek(1), Kind::ColonColon | Kind::Less) {
            declarator.name = self.eat_identifier();
            return Ok(());
        }
        let path = self.path(Angles::Always)?;
        declarator.name = Some(path.last());
        if !path.qualifiers().is_empty() {
            let outer = if path.is_global { Scope::default() } else { self.cpp.scope };
            specifiers.scope = qualified(outer, path.qualifiers().iter().map(|it| it.name.name));
            specifiers.is_qualified = true;
        }
        Ok(())
    }

    /// `Timer slow(period)` is a variable, where `Timer slow(Period)` is a function.
    fn starts_parameters(&self, declarator: &Declarator, context: Context) -> bool {
        matches!(context, Context::Class | Context::Type)
            || !declarator.derivations.is_empty()
            || self.holds_parameters(self.position, context == Context::Block)
    }

    pub(super) fn cpp_function_suffix(
        &mut self,
        specifiers: &mut Specifiers,
        declarator: &mut Declarator,
    ) -> Parsed<()> {
        let signature = self.function_suffix(declarator)?;
        declarator.derivations.push(signature);
        self.function_qualifiers(specifiers, declarator)
    }

    pub(super) fn function_qualifiers(
        &mut self,
        specifiers: &mut Specifiers,
        declarator: &mut Declarator,
    ) -> Parsed<()> {
        loop {
            let at = self.position;
            match self.keyword_at(at) {
                Some(Keyword::Override | Keyword::Final) => {
                    specifiers.is_virtual = true;
                    self.position += 1;
                }
                Some(
                    Keyword::Noexcept | Keyword::Throw | Keyword::Mutable | Keyword::Consteval,
                ) => {
                    self.position = self.after_word_and_arguments(at);
                }
                Some(Keyword::Requires) => self.skip_requires_clause(),
                _ => match self.kind() {
                    Kind::Const | Kind::Qualifier | Kind::Ampersand | Kind::AndAnd => {
                        self.position += 1
                    }
                    Kind::Arrow => {
                        self.position += 1;
                        self.nested(|parser| parser.trailing_result(specifiers, declarator))?;
                    }
                    Kind::Identifier if self.is_trailing_macro() => {
                        self.position = self.after_word_and_arguments(at);
                    }
                    _ if self.skip_attributes() => {}
                    _ => return Ok(()),
                },
            }
        }
    }

    fn trailing_result(
        &mut self,
        specifiers: &mut Specifiers,
        declarator: &mut Declarator,
    ) -> Parsed<()> {
        // Otherwise `-> Pose override` would be read as two words of a type.
        let is_last = |end| {
            matches!(
                self.keyword_at(end),
                Some(Keyword::Override | Keyword::Final | Keyword::Requires)
            )
        };
        if self.after_path(self.position, Angles::Always).is_some_and(is_last) {
            let path = self.path(Angles::Always)?;
            specifiers.base = self.type_of_path(path);
            return Ok(());
        }
        let result = self.cpp_specifiers(Naming::Absent)?;
        let pointers = self.cpp_pointers(declarator);
        declarator
            .derivations
            .extend((0..pointers).map(|_| Derivation::Pointer { is_const: false }));
        if matches!(specifiers.base, BaseType::Auto | BaseType::Unspecified) {
            (specifiers.base, specifiers.longs) = (result.base, result.longs);
            specifiers.is_unsigned = result.is_unsigned;
        }
        Ok(())
    }

    /// `Q_DECL_OVERRIDE` or `GUARDED_BY(lock)`, but not the start of the next line's declaration.
    fn is_trailing_macro(&self) -> bool {
        let at = self.position;
        let follower = self.kind_at(self.after_word_and_arguments(at));
        self.is_name(at)
            && (self.name_at(at).is_macro_like() || self.text_at(at).starts_with('_'))
            && (!self.starts_line(at) || !follower.is_word() && follower != Kind::Star)
    }

    /// Passes over attributes, macros and an `asm` label after a declarator.
    pub(super) fn skip_cpp_trailer(&mut self, declarator: &mut Declarator) {
        loop {
            match self.kind() {
                Kind::Mark => declarator.mark = self.eat_mark(),
                kind if kind == Kind::Asm
                    || kind == Kind::Identifier && self.is_trailing_macro() =>
                {
                    self.position = self.after_word_and_arguments(self.position);
                }
                _ if self.skip_attributes() => {}
                _ => return,
            }
        }
    }
}

/// `outer::a::b`. Code in namespace `a` may also spell its own class as `a::B`.
pub(super) fn qualified(outer: Scope, names: impl Iterator<Item = crate::Name> + Clone) -> Scope {
    let first = names.clone().next();
    let repeated =
        outer.outwards().find(|scope| scope.name() == first && names.clone().count() > 1);
    names.fold(repeated.and_then(Scope::parent).unwrap_or(outer), super::item::deeper)
}
