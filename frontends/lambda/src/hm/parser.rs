//! Parses the term of a `.hm` file.
//!
//! ```text
//! term    = product {("+" | "-") product}
//! product = signed {("*" | "/") signed}
//! signed  = {"-"} operand {operand} ["^" exponent]
//! operand = atom {"[" UNIT "->" UNIT {"," UNIT "->" UNIT} "]"}
//! atom    = NAME | NUMBER | "(" term ")" | "\" NAME+ "." term
//!         | "let" ["rec"] NAME+ "=" term "in" term ["ni"]
//! ```

use unitlint_facts::Span;
use unitlint_units::{Exponent, UnitTable};

use super::conversions::Conversion;
use super::lexicon::NAMES;
use crate::syntax::{
    Binding, Cursor, Fault, Name, Parsed, Pattern, Recursion, Term, TermId, Terms,
};

/// The operators of each level, loosest first, with the built-in function that each stands for.
const OPERATORS: [[(&str, &str); 2]; 2] =
    [[("+", "add"), ("-", "sub")], [("*", "mult"), ("/", "div")]];

pub enum Leaf {
    /// A built-in function that an operator stands for, whatever its name means here.
    Operator(&'static str),
    Conversion(Conversion),
}

struct Parser<'a, 'c> {
    cursor: &'c mut Cursor<'a>,
    table: &'c UnitTable,
    terms: Terms<Leaf>,
    /// An atom that has been parsed already, and comes next.
    held: Option<TermId>,
}

pub fn parse(cursor: &mut Cursor<'_>, table: &UnitTable) -> Parsed<(Terms<Leaf>, TermId)> {
    let mut parser = Parser { cursor, table, terms: Terms::default(), held: None };
    let term = parser.term()?;
    parser.cursor.eat(";");
    match parser.cursor.is_done() {
        true => Ok((parser.terms, term)),
        false => Err(parser.cursor.expected("the end of the term")),
    }
}

impl Parser<'_, '_> {
    fn term(&mut self) -> Parsed<TermId> {
        self.cursor.enter()?;
        let term = self.infix(0)?;
        self.cursor.leave(term)
    }

    fn infix(&mut self, level: usize) -> Parsed<TermId> {
        let Some(operators) = OPERATORS.get(level) else { return self.signed() };
        let mut left = self.infix(level + 1)?;
        while let Some((_, function)) = operators.iter().find(|it| self.cursor.is_at(it.0)) {
            let operator =
                self.terms.add(Term::Leaf(Leaf::Operator(function)), self.cursor.advance().span);
            let right = self.infix(level + 1)?;
            left = self.add(Term::Apply(operator, vec![left, right]), self.terms.span(left));
        }
        Ok(left)
    }

    fn signed(&mut self) -> Parsed<TermId> {
        let start = self.cursor.peek().span;
        if self.held.is_none() && self.cursor.is_at("-") {
            let signs = std::iter::from_fn(|| self.cursor.eat("-").then_some(())).count();
            let operator =
                self.terms.add(Term::Leaf(Leaf::Operator(["id", "-"][signs % 2])), start);
            let operand = self.signed()?;
            return Ok(self.add(Term::Apply(operator, vec![operand]), start));
        }
        let mut term = self.operand()?;
        let (start, mut arguments) = (self.terms.span(term), Vec::new());
        while self.is_at_atom() {
            arguments.push(self.operand()?);
        }
        if !arguments.is_empty() {
            term = self.add(Term::Apply(term, arguments), start);
        }
        if self.cursor.eat("^") {
            let power = self.exponent()?;
            term = self.add(Term::Power(term, power), start);
        }
        Ok(term)
    }

    /// `2`, `-1` or `(1/2)`
    fn exponent(&mut self) -> Parsed<Exponent> {
        const WANTED: &str = "a whole exponent, or a fraction in parentheses";
        let (start, is_enclosed) = (self.cursor.peek().span, self.cursor.eat("("));
        let numerator = self.cursor.integer(WANTED)?;
        if !is_enclosed {
            return Ok(numerator.into());
        }
        let denominator = if self.cursor.eat("/") { self.cursor.integer(WANTED)? } else { 1 };
        self.cursor.expect(")")?;
        match denominator {
            0 => Err(Fault::syntax(self.cursor.since(start), "this exponent divides by zero")),
            _ => Ok(Exponent::new(numerator, denominator)),
        }
    }

    fn is_at_atom(&self) -> bool {
        let token = self.cursor.peek();
        NAMES.contains(&token.kind) || ["(", "\\", "λ", "let"].contains(&token.text)
    }

    fn operand(&mut self) -> Parsed<TermId> {
        let mut term = self.atom()?;
        while self.cursor.is_at("[") {
            let start = self.cursor.advance().span;
            let conversion = Conversion::parse(self.cursor, self.table)?;
            let function = self.add(Term::Leaf(Leaf::Conversion(conversion)), start);
            term = self.add(Term::Apply(function, vec![term]), self.terms.span(term));
        }
        Ok(term)
    }

    fn atom(&mut self) -> Parsed<TermId> {
        if let Some(atom) = self.held.take() {
            return Ok(atom);
        }
        let start = self.cursor.peek().span;
        if self.cursor.eat("(") {
            let term = self.term()?;
            self.cursor.expect(")")?;
            self.terms.widen(term, self.cursor.since(start));
            return Ok(term);
        }
        if self.cursor.eat("\\") || self.cursor.eat("λ") {
            let first = self.cursor.word(NAMES, "a parameter")?;
            return self.function(vec![first], &[".", "->"], start);
        }
        if self.cursor.is_at("let") {
            return self.lets();
        }
        let name = self.cursor.word(NAMES, "a term")?;
        Ok(self.terms.add(Term::Name(name.text), name.span))
    }

    /// Further parameters, one of the `separators`, and a body.
    fn function(
        &mut self,
        mut names: Vec<Name>,
        separators: &[&str],
        start: Span,
    ) -> Parsed<TermId> {
        while !separators.iter().any(|separator| self.cursor.eat(separator)) {
            names.push(self.cursor.word(NAMES, &format!("`{}`", separators[0]))?);
        }
        let body = self.term()?;
        let lambda = |body, name| self.add(Term::Lambda(Pattern::Name(name), body), start);
        Ok(names.into_iter().rev().fold(body, lambda))
    }

    /// A run of `let`s is read in a loop, so that its length is no matter of nesting.
    fn lets(&mut self) -> Parsed<TermId> {
        let (mut starts, mut bindings) = (Vec::new(), Vec::new());
        while self.cursor.is_at("let") {
            starts.push(self.cursor.advance().span);
            bindings.push(self.binding()?);
        }
        let mut body = self.term()?;
        for open in (0..bindings.len()).rev() {
            let goes_on = self.cursor.eat("ni") && self.continues_term();
            if goes_on || open == 0 {
                body = self.add(Term::Let(bindings.split_off(open), body), starts[open]);
            }
            if goes_on && open > 0 {
                self.held = Some(body);
                body = self.term()?;
            }
        }
        Ok(body)
    }

    fn continues_term(&self) -> bool {
        self.is_at_atom() || ["+", "-", "*", "/", "^", "["].contains(&self.cursor.peek().text)
    }

    fn binding(&mut self) -> Parsed<Binding> {
        let is_marked = NAMES.contains(&self.cursor.ahead(1).kind) && self.cursor.eat("rec");
        let recursion = if is_marked { Recursion::Always } else { Recursion::UnlessDefined };
        let name = self.cursor.word(NAMES, "a name")?;
        let value = self.function(Vec::new(), &["="], name.span)?;
        self.cursor.expect("in")?;
        Ok(Binding { pattern: Pattern::Name(name), value, recursion })
    }

    fn add(&mut self, term: Term<Leaf>, start: Span) -> TermId {
        self.terms.add(term, self.cursor.since(start))
    }
}
