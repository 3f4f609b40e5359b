//! Parses each directive once, and links the branches of `#if` groups so that they can be skipped.

use super::{KNOWN, Lexer};
use crate::token::{Kind, Token, flag};
use crate::{Error, Name, Span};

pub(crate) enum Directive {
    /// Indexes the file's definitions.
    Define(u32),
    Undefine(Name),
    Include(Box<[Token]>),
    If(Branch),
    /// `#elif` and its kin too.
    Else(Branch),
    EndIf,
    PragmaOnce(Name),
    Error,
}

pub(crate) struct Branch {
    pub condition: Condition,
    /// The token index of the directive that ends this branch.
    pub next: u32,
    /// The token index of the group's `#endif`.
    pub group_end: u32,
    pub self_defining: Option<SelfDefining>,
}

pub(crate) enum Condition {
    Always,
    Defined { name: Name, is_negated: bool },
    Expression(Box<[Token]>),
}

/// The two uses of `#ifndef X`, `#define X`, `#endif`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SelfDefining {
    Guard,
    Default,
}

pub(crate) struct Definition {
    pub name: Name,
    pub name_span: Span,
    pub span: Span,
    pub parameters: Option<Box<[Name]>>,
    pub is_variadic: bool,
    /// It gives a value to the macro that the enclosing `#ifndef` tests.
    pub is_default: bool,
    pub body: Box<[Token]>,
}

impl Definition {
    pub fn has_same_body(&self, other: &Definition) -> bool {
        let identity = |token: &Token| (token.kind, token.value);
        self.body.iter().map(identity).eq(other.body.iter().map(identity))
    }
}

pub(super) struct OpenGroup {
    span: Span,
    /// Directive indices.
    branches: Vec<usize>,
}

impl Lexer<'_> {
    pub(super) fn directive(&mut self, hash: Token, line: &[Token]) {
        let Some((keyword, rest)) = line.split_first() else { return };
        let span = hash.span().cover(line[rest.len()].span());
        let name = rest.first().filter(|token| token.kind.is_word()).map(Token::name);
        let keyword = keyword.text(self.text);
        let directive = match (keyword, name) {
            // Only a profiling or a tracing build redefines `if`, and then to the same effect.
            ("define", Some(_)) if rest[0].name().as_str() == "if" => {
                Ok(Directive::Undefine(rest[0].name()))
            }
            ("define", Some(_)) => self.define(span, rest),
            ("undef", Some(name)) => Ok(Directive::Undefine(name)),
            ("define" | "undef", None) => Err(format!("expected a name after `#{keyword}`")),
            ("include" | "import", _) => Ok(Directive::Include(rest.into())),
            ("if" | "ifdef" | "ifndef", _) => {
                let branches = vec![self.lexed.directives.len()];
                self.open_groups.push(OpenGroup { span, branches });
                Ok(Directive::If(Branch::new(keyword, name, rest)))
            }
            ("elif" | "elifdef" | "elifndef" | "else" | "endif", _)
                if self.open_groups.is_empty() =>
            {
                Err(format!("`#{keyword}` has no `#if`"))
            }
            ("elif" | "elifdef" | "elifndef" | "else", _) => {
                self.end_branch();
                if let Some(group) = self.open_groups.last_mut() {
                    group.branches.push(self.lexed.directives.len());
                }
                Ok(Directive::Else(Branch::new(keyword, name, rest)))
            }
            ("endif", _) => Ok(self.end_group()),
            ("pragma", Some(name)) if name.as_str() == "once" => {
                let key = Name::new(&format!("#once {}", self.path));
                self.lexed.once_key = Some(key);
                Ok(Directive::PragmaOnce(key))
            }
            ("error", _) => Ok(Directive::Error),
            _ => return,
        };
        match directive {
            Ok(directive) => self.push_directive(directive, span),
            Err(message) => self.lexed.errors.push(Error::syntax(span, message)),
        }
    }

    pub(super) fn close_open_groups(&mut self) {
        while let Some(&OpenGroup { span, .. }) = self.open_groups.last() {
            self.lexed.errors.push(Error::syntax(span, "this `#if` has no `#endif`"));
            let directive = self.end_group();
            self.push_directive(directive, span);
        }
        // A guard around the whole file may give its macro a value.
        let last_token = self.lexed.tokens.len().saturating_sub(1) as u32;
        if let Some(Directive::If(branch)) = self.lexed.directives.first_mut()
            && branch.self_defining.is_some()
            && branch.group_end == last_token
        {
            branch.self_defining = Some(SelfDefining::Guard);
            if let Condition::Defined { name, .. } = branch.condition
                && self.lexed.tokens[0].kind == Kind::Directive
            {
                self.lexed.guard = Some(name);
            }
        }
    }

    fn push_directive(&mut self, directive: Directive, span: Span) {
        let token = Token::marker(Kind::Directive, self.lexed.directives.len() as u32);
        self.lexed.tokens.push(token.moved_to(span));
        self.lexed.directives.push(directive);
        self.open_braces.clear();
    }

    fn branch(&mut self, directive: usize) -> Option<&mut Branch> {
        match &mut self.lexed.directives[directive] {
            Directive::If(branch) | Directive::Else(branch) => Some(branch),
            _ => None,
        }
    }

    fn open_branch(&mut self) -> Option<&mut Branch> {
        self.branch(*self.open_groups.last()?.branches.last()?)
    }

    fn end_branch(&mut self) {
        let here = self.lexed.tokens.len() as u32;
        if let Some(branch) = self.open_branch() {
            branch.next = here;
        }
    }

    fn end_group(&mut self) -> Directive {
        self.end_branch();
        let here = self.lexed.tokens.len() as u32;
        let branches = self.open_groups.pop().map_or_else(Vec::new, |group| group.branches);
        for &directive in &branches {
            if let Some(branch) = self.branch(directive) {
                branch.group_end = here;
                branch.self_defining = branch.self_defining.filter(|_| branches.len() == 1);
            }
        }
        Directive::EndIf
    }

    /// `line` starts with the macro's name.
    fn define(&mut self, span: Span, line: &[Token]) -> Result<Directive, String> {
        let name = line[0].name();
        let (mut parameters, mut is_variadic, mut body) = (None, false, &line[1..]);
        if body
            .first()
            .is_some_and(|next| next.kind == Kind::LeftParen && !next.has(flag::SPACE_BEFORE))
        {
            let close = body.iter().position(|token| token.kind == Kind::RightParen);
            let close = close.ok_or("expected `)` after the macro's parameters")?;
            parameters = Some(parameter_names(&body[1..close])?);
            is_variadic = body[close - 1].kind == Kind::Ellipsis;
            body = &body[close + 1..];
        }
        let names = parameters.as_deref().unwrap_or_default();
        let body: Box<[Token]> = body.iter().map(|&token| self.body_token(token, names)).collect();
        let is_default = self.note_definition(name, body.is_empty());
        let name_span = line[0].span();
        let definitions = &mut self.lexed.definitions;
        definitions.push(Definition {
            name,
            name_span,
            span,
            parameters,
            is_variadic,
            is_default,
            body,
        });
        Ok(Directive::Define(definitions.len() as u32 - 1))
    }

    fn body_token(&self, token: Token, parameters: &[Name]) -> Token {
        if token.kind.is_literal() {
            return token.with_text(token.text(self.text));
        }
        match parameters.iter().position(|&name| token.kind.is_word() && name == token.name()) {
            Some(index) => Token { kind: Kind::Parameter, value: index as u32, ..token },
            None => token,
        }
    }

    /// Records that the open branch defines `defined`, and tells whether that gives it a default.
    fn note_definition(&mut self, defined: Name, is_empty: bool) -> bool {
        let Some(branch) = self.open_branch() else { return false };
        if !matches!(branch.condition, Condition::Defined { name, is_negated: true } if name == defined)
        {
            return false;
        }
        branch.self_defining =
            Some(if is_empty { SelfDefining::Guard } else { SelfDefining::Default });
        !is_empty
    }
}

fn parameter_names(list: &[Token]) -> Result<Box<[Name]>, &'static str> {
    if list.is_empty() {
        return Ok(Box::default());
    }
    list.split(|token| token.kind == Kind::Comma)
        .map(|parameter| match parameter {
            [dots] if dots.kind == Kind::Ellipsis => Ok(KNOWN.va_args),
            [name] | [name, Token { kind: Kind::Ellipsis, .. }] if name.kind.is_word() => {
                Ok(name.name())
            }
            _ => Err("expected a name for each of the macro's parameters"),
        })
        .collect()
}

impl Branch {
    fn new(keyword: &str, name: Option<Name>, rest: &[Token]) -> Branch {
        let condition = match (keyword, name) {
            ("else", _) => Condition::Always,
            ("ifdef" | "elifdef", Some(name)) => Condition::Defined { name, is_negated: false },
            ("ifndef" | "elifndef", Some(name)) => Condition::Defined { name, is_negated: true },
            _ => match name_tested_as_undefined(rest) {
                Some(name) => Condition::Defined { name, is_negated: true },
                None => Condition::Expression(rest.into()),
            },
        };
        Branch { condition, next: 0, group_end: 0, self_defining: None }
    }
}

/// The `X` of `!defined X` or `!defined(X)`.
fn name_tested_as_undefined(tokens: &[Token]) -> Option<Name> {
    let [Token { kind: Kind::Bang, .. }, defined, operand @ ..] = tokens else { return None };
    let ([name] | [Token { kind: Kind::LeftParen, .. }, name, _]) = operand else { return None };
    (defined.is_named(KNOWN.defined) && name.kind.is_word()).then(|| name.name())
}
