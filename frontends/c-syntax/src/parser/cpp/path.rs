//! Qualified names, and the arguments and parameters of templates.

use smallvec::SmallVec;

use crate::Name;
use crate::ast::{Identifier, Path, Segment, TemplateArgument};
use crate::keyword::Keyword;
use crate::number;
use crate::parser::{Parsed, Parser};
use crate::token::Kind;

/// How many tokens the search for a `>` covers.
const ANGLE_REACH: usize = 1024;

/// How readily a `<` is taken to open template arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Angles {
    /// Only a type or a declarator can stand here.
    Always,
    /// If what it holds could not be the rest of a comparison, as `a < b || c > d` is.
    IfPlain,
    /// If no operand follows the `>` either.
    InExpression,
}

impl Parser<'_> {
    /// The index after the path at `at`. It stops at the `::` of `::*`, `::~` and `::operator`.
    pub(super) fn after_path(&self, mut at: usize, angles: Angles) -> Option<usize> {
        at += usize::from(self.kind_at(at) == Kind::ColonColon);
        loop {
            at += usize::from(self.keyword_at(at) == Some(Keyword::Template));
            self.is_name(at).then_some(())?;
            at = self.closing_angle(at + 1, angles).map_or(at + 1, |close| self.after(close));
            let goes_on = self.kind_at(at) == Kind::ColonColon
                && (self.is_name(at + 1) || self.keyword_at(at + 1) == Some(Keyword::Template));
            if !goes_on {
                return Some(at);
            }
            at += 1;
        }
    }

    /// The index of the token that closes the template arguments at `open`, if they are any.
    pub(super) fn closing_angle(&self, open: usize, angles: Angles) -> Option<usize> {
        if self.kind_at(open) != Kind::Less {
            return None;
        }
        let (mut depth, mut at) = (1, open + 1);
        while at < open + ANGLE_REACH {
            match self.kind_at(at) {
                Kind::Less if self.kind_at(at - 1).is_word() => depth += 1,
                Kind::Greater => depth -= 1,
                Kind::ShiftRight => depth -= 2,
                Kind::End if self.cpp.is_in_angles => depth = 0,
                Kind::LeftParen | Kind::LeftBracket => at = self.after_brackets(at)? - 1,
                Kind::LeftBrace if angles == Angles::Always => at = self.after_brackets(at)? - 1,
                Kind::End | Kind::Semicolon | Kind::Body => return None,
                kind if kind.depth_change() != 0 => return None,
                _ if angles == Angles::Always || self.may_be_in_plain_arguments(at) => {}
                _ => return None,
            }
            // Within other arguments, the second half of a `>>` may lie past the end.
            if depth <= 0 {
                let is_whole = depth == 0 || angles == Angles::Always;
                let fits = angles != Angles::InExpression || !self.starts_right_operand(at + 1);
                return (is_whole && fits).then_some(at);
            }
            at += 1;
        }
        None
    }

    fn may_be_in_plain_arguments(&self, at: usize) -> bool {
        use Kind::*;
        match self.kind_at(at) {
            AndAnd => matches!(self.kind_at(at + 1), Greater | ShiftRight | Comma | Ellipsis),
            Identifier => self.spelt_operator(at).is_none(),
            Number | Character | ColonColon | Comma | Ellipsis | Ampersand | Pipe | Bang => true,
            Star | Slash | Plus | Minus | Dot | Sizeof => true,
            kind => kind.is_specifier(),
        }
    }

    /// A `(` does not count, since `a < b > (c)` is always a call.
    fn starts_right_operand(&self, at: usize) -> bool {
        match self.kind_at(at) {
            Kind::Identifier => self.spelt_operator(at).is_none(),
            kind => kind.is_literal() || matches!(kind, Kind::Bang | Kind::Sizeof),
        }
    }

    fn after(&self, close: usize) -> usize {
        (close + 1).min(self.tokens.len())
    }

    pub(super) fn path(&mut self, angles: Angles) -> Parsed<Path> {
        let is_global = self.eat(Kind::ColonColon);
        let mut segments = SmallVec::<[Segment; 3]>::new();
        loop {
            self.eat_keyword(Keyword::Template);
            let name = self.unqualified_name()?;
            let arguments = match self.closing_angle(self.position, angles) {
                Some(close) => self.nested(|parser| Ok(parser.template_arguments(close)))?,
                None => Box::default(),
            };
            segments.push(Segment { name, arguments });
            if self.peek(1) == Kind::Star || !self.eat(Kind::ColonColon) {
                return Ok(Path { is_global, segments: segments.into_boxed_slice() });
            }
        }
    }

    /// A plain name, a destructor's or an operator's.
    fn unqualified_name(&mut self) -> Parsed<Identifier> {
        let start = self.position;
        if self.eat(Kind::Tilde) {
            self.identifier()?;
        } else if self.eat_keyword(Keyword::Operator) {
            self.skip_operator();
        } else {
            return self.identifier();
        }
        let mut text = String::new();
        for at in start..self.position {
            let needs_space =
                at > start && self.kind_at(at).is_word() && self.kind_at(at - 1).is_word();
            text.extend(needs_space.then_some(' '));
            text.push_str(self.text_at(at));
        }
        Ok(Identifier { name: Name::new(&text), span: self.span_from(start) })
    }

    /// Passes over the `+=`, `()` or `const char *` after `operator`.
    fn skip_operator(&mut self) {
        const LONGEST: usize = 64;
        if self.at(Kind::LeftParen) && self.peek(1) == Kind::RightParen {
            self.position += 2;
            return;
        }
        let ends =
            |kind| matches!(kind, Kind::LeftParen | Kind::RightParen | Kind::Semicolon | Kind::End);
        self.position += (1..LONGEST).find(|&ahead| ends(self.peek(ahead))).unwrap_or(1);
        self.position = self.position.min(self.tokens.len());
    }

    /// Runs a rule on the tokens between the `<` here and `close`. Its errors are dropped.
    fn in_angles<T>(&mut self, close: usize, rule: impl FnOnce(&mut Self) -> T) -> T {
        let (tokens, errors) = (self.tokens, self.errors.len());
        let was_in_angles = std::mem::replace(&mut self.cpp.is_in_angles, true);
        (self.tokens, self.position) = (&tokens[..close], self.position + 1);
        let result = rule(self);
        (self.tokens, self.cpp.is_in_angles) = (tokens, was_in_angles);
        self.position = self.after(close);
        self.errors.truncate(errors);
        result
    }

    fn template_arguments(&mut self, close: usize) -> Box<[TemplateArgument]> {
        self.in_angles(close, |parser| {
            let mut arguments = SmallVec::<[TemplateArgument; 2]>::new();
            while !parser.at(Kind::End) {
                let argument = parser.template_argument();
                let is_whole = parser.eat(Kind::Comma) || parser.at(Kind::End);
                let Some(argument) = argument.filter(|_| is_whole) else {
                    arguments.push(TemplateArgument::Other);
                    break;
                };
                arguments.push(argument);
            }
            arguments.into_boxed_slice()
        })
    }

    fn template_argument(&mut self) -> Option<TemplateArgument> {
        let start = self.position;
        if self.eat(Kind::Number) {
            return Some(TemplateArgument::Number(number::parse(self.text_at(start))?.value));
        }
        self.cpp_type_name().ok().filter(|_| self.position > start).map(TemplateArgument::Type)
    }

    /// Reads `<class T, int N = 3>`, and notes the names of the types.
    pub(super) fn template_parameters(&mut self) -> Parsed<()> {
        let close = self.closing_angle(self.position, Angles::Always);
        let close = close.ok_or_else(|| self.expected("a template's parameters"))?;
        for at in self.position..close {
            let name = at + 1 + usize::from(self.kind_at(at + 1) == Kind::Ellipsis);
            let ends =
                name + 1 >= close || matches!(self.kind_at(name + 1), Kind::Comma | Kind::Assign);
            if matches!(self.keyword_at(at), Some(Keyword::Class | Keyword::Typename))
                && self.is_name(name)
                && ends
            {
                self.cpp.template_parameters.push(self.name_at(name));
            }
        }
        self.position = self.after(close);
        Ok(())
    }

    /// Passes over `requires A<T> && (sizeof(T) > 4)`, if that stands here.
    pub(super) fn skip_requires_clause(&mut self) {
        let mut has_operand = self.eat_keyword(Keyword::Requires);
        while has_operand {
            self.eat(Kind::Bang);
            if self.eat_keyword(Keyword::Requires) {
                if self.at(Kind::LeftParen) {
                    self.skip_brackets();
                }
                self.skip_brackets();
            } else if let Some(after) = self.after_path(self.position, Angles::Always) {
                self.position = after;
            } else {
                self.skip_brackets();
            }
            has_operand = self.eat(Kind::AndAnd) || self.eat(Kind::OrOr);
        }
    }
}
