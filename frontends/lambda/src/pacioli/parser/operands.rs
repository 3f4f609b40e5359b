//! The expressions that need no parentheses around them.

use super::{Parser, unsupported};
use crate::pacioli::ast::Leaf;
use crate::syntax::{Binding, Clause, Parsed, Pattern, Recursion, Term, TermId, TokenKind};

/// The words that may stand before a list, and the functions that fold it.
const FOLDS: [(&str, &str); 8] = [
    ("sum", "_list_sum"),
    ("min", "_list_min"),
    ("max", "_list_max"),
    ("gcd", "_list_gcd"),
    ("count", "_list_count"),
    ("all", "_list_all"),
    ("some", "_list_some"),
    ("concat", "_list_concat"),
];

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Parsed<TermId> {
        let token = self.cursor.peek();
        let term = match (token.kind, token.text) {
            (TokenKind::Number, _) => Term::Leaf(Leaf::Number(self.number()?)),
            (TokenKind::Text, _) => Term::Leaf(Leaf::Text(self.key()?.text)),
            (_, "true" | "false") => self.leaf(Leaf::Boole(token.text == "true")),
            (_, "???") => self.leaf(Leaf::Hole),
            (_, "_") => self.leaf(Leaf::SoleKey),
            (TokenKind::Name, _) => return self.named(),
            (_, "(") => {
                let inner = self.between("(", ")", Self::expression)?;
                self.file.terms.widen(inner, self.cursor.since(token.span));
                return Ok(inner);
            }
            (_, "|") => Term::Leaf(Leaf::Unit(self.between("|", "|", Self::matrix_type)?.into())),
            (_, "[") => self.between("[", "]", Self::list)?,
            (_, "if") => self.between("if", "end", Self::conditional)?,
            (_, "let") => self.between("let", "end", Self::bindings)?,
            (_, "begin") => self.between("begin", "end", Self::block)?,
            (_, "_lambda") => self.between("_lambda", "end", |parser| {
                Ok(Term::Lambda(Pattern::Name(parser.name()?), parser.expression()?))
            })?,
            (_, "select") => return Err(unsupported(token.span, "queries")),
            _ => return Err(self.cursor.expected("an expression")),
        };
        Ok(self.add(term, token.span))
    }

    pub(super) fn between<T>(
        &mut self,
        open: &str,
        close: &str,
        inner: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.cursor.expect(open)?;
        let inner = inner(self)?;
        self.cursor.expect(close)?;
        Ok(inner)
    }

    fn leaf(&mut self, leaf: Leaf) -> Term<Leaf> {
        self.cursor.advance();
        Term::Leaf(leaf)
    }

    /// A variable, a key or a folded list.
    fn named(&mut self) -> Parsed<TermId> {
        let name = self.name()?;
        let start = name.span;
        if self.cursor.is_at("[")
            && let Some((_, function)) = FOLDS.iter().find(|(word, _)| *word == name.text)
        {
            let list = self.operand()?;
            return Ok(self.operator(function, start, &[list], start));
        }
        let term = match self.cursor.eat("@") {
            true => Term::Leaf(Leaf::Key(name, self.key()?)),
            false => Term::Name(name.text),
        };
        Ok(self.add(term, start))
    }

    fn list(&mut self) -> Parsed<Term<Leaf>> {
        if self.cursor.is_at("]") {
            return Ok(Term::List(Vec::new()));
        }
        Ok(match self.separated(",", Self::expression)? {
            items if items.len() == 1 && self.cursor.eat("|") => {
                Term::Comprehension(items[0], self.separated(",", Self::clause)?)
            }
            items => Term::List(items),
        })
    }

    fn clause(&mut self) -> Parsed<Clause> {
        if !self.is_pattern_before(&["<-", "∈", ":="]) {
            return self.expression().map(Clause::Filter);
        }
        let pattern = self.pattern()?;
        let clause =
            if self.cursor.advance().text == ":=" { Clause::Binding } else { Clause::Generator };
        Ok(clause(pattern, self.expression()?))
    }

    /// With one space, `else if` continues a chain. Otherwise the `if` needs an `end` of its own.
    pub(super) fn eat_else_if(&mut self) -> bool {
        let (first, second) = (self.cursor.peek(), self.cursor.ahead(1));
        second.text == "if"
            && self.cursor.between(first.span, second.span) == " "
            && self.cursor.eat("else")
            && self.cursor.eat("if")
    }

    fn conditional(&mut self) -> Parsed<Term<Leaf>> {
        let mut arms = Vec::new();
        while arms.is_empty() || self.eat_else_if() {
            let condition = self.expression()?;
            self.cursor.expect("then")?;
            arms.push((condition, self.expression()?));
        }
        self.cursor.expect("else")?;
        Ok(Term::If(arms, self.expression()?))
    }

    fn bindings(&mut self) -> Parsed<Term<Leaf>> {
        let bindings = self.separated(",", |parser| {
            let pattern = parser.pattern()?;
            let value = parser.bound_value(pattern.span())?;
            Ok(Binding { pattern, value, recursion: Recursion::Never })
        })?;
        self.cursor.expect("in")?;
        Ok(Term::Let(bindings, self.expression()?))
    }
}
