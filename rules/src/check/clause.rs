//! Checks the arities, types and variables of one clause.

use unitlint_facts::{Id, Location};

use super::{Checked, Checker};
use crate::clause::{Atom, Clause, Term, Test, Variable};
use crate::plan::Comparison;
use crate::program::unknown;
use crate::relation::Origin;
use crate::syntax::{self, Literal, TermKind};
use crate::{Aggregate, RelationId, RuleError, Type};

/// The search for a join order is cubic in the number of literals.
const MAX_LITERALS: usize = 32;

/// The variables that the positive atoms of a clause bind.
#[derive(Default)]
struct Scope(Vec<(String, Type)>);

impl Scope {
    fn bind(&mut self, name: &str, type_: Type) {
        if self.0.iter().all(|(known, _)| known != name) {
            self.0.push((name.to_owned(), type_));
        }
    }

    fn get(&self, name: &str, location: &Location) -> Checked<(Variable, Type)> {
        match self.0.iter().position(|(known, _)| known == name) {
            Some(variable) => Ok((variable, self.0[variable].1)),
            None => {
                let message = format!("`{name}` is unsafe: no positive atom of this rule binds it");
                Err(RuleError::new(location, message))
            }
        }
    }

    fn typed(&self, name: &str, expected: Type, location: &Location) -> Checked<Term> {
        let (variable, found) = self.get(name, location)?;
        expect(&format!("`{name}`"), found, expected, location)?;
        Ok(Term::Variable(variable))
    }
}

impl Checker<'_> {
    pub(super) fn clause(&mut self, written: &syntax::Clause, built_in: bool) -> Checked<Clause> {
        if written.body.len() > MAX_LITERALS {
            let message = format!("a rule has at most {MAX_LITERALS} literals");
            return Err(RuleError::new(&written.head.relation.location, message));
        }
        let scope = self.scope(&written.body)?;
        let mut clause = self.head(&written.head, &scope, built_in)?;
        for literal in &written.body {
            match literal {
                Literal::Atom { atom, negated } => {
                    clause.atoms.push(self.atom(atom, *negated, &scope)?);
                }
                Literal::Test(left, comparison, right) => {
                    clause.tests.push(self.test(left, *comparison, right, &scope)?);
                }
            }
        }
        let is_one_atom = matches!(&clause.atoms[..], [only] if !only.negated);
        if matches!(clause.aggregate, Some((Aggregate::Sum, _))) && !is_one_atom {
            let message = "`sum` adds up the rows of one relation, so its rule has just one atom";
            return Err(RuleError::new(&written.head.relation.location, message));
        }
        Ok(clause)
    }

    fn scope(&self, body: &[Literal]) -> Checked<Scope> {
        let mut scope = Scope::default();
        for literal in body {
            let Literal::Atom { atom, negated: false } = literal else { continue };
            for (term, type_) in atom.terms.iter().zip(self.signature(atom)?.1) {
                if let TermKind::Variable(name) = &term.kind {
                    scope.bind(name, type_);
                }
            }
        }
        Ok(scope)
    }

    fn signature(&self, atom: &syntax::Atom) -> Checked<(RelationId, Vec<Type>)> {
        let id = self.resolve(&atom.relation)?;
        let relation = self.program.relation(id);
        if relation.columns.len() != atom.terms.len() {
            let columns: Vec<_> = relation.columns.iter().map(|column| &*column.name).collect();
            let (name, list, given) = (&relation.name, columns.join(", "), atom.terms.len());
            let message = format!("`{name}({list})` has arity {}, not {given}", columns.len());
            return Err(RuleError::new(&atom.relation.location, message));
        }
        Ok((id, self.types(id)))
    }

    fn head(&mut self, head: &syntax::Atom, scope: &Scope, built_in: bool) -> Checked<Clause> {
        let (relation, types) = self.signature(head)?;
        let location = head.relation.location.clone();
        self.check_writable(relation, built_in, &location)?;
        let (mut terms, mut aggregate) = (Vec::new(), None);
        for (column, (term, type_)) in head.terms.iter().zip(types).enumerate() {
            let TermKind::Call { function, variable } = &term.kind else {
                terms.push(self.value(term, type_, scope)?);
                continue;
            };
            let (argument, found) = scope.get(&variable.text, &variable.location)?;
            let (applied, takes, gives) = function_named(function, &term.location)?;
            let subject = format!("`{}`", variable.text);
            expect(&subject, found, takes.unwrap_or(found), &variable.location)?;
            expect(&format!("`{function}(…)`"), gives, type_, &term.location)?;
            if applied.is_some_and(|applied| aggregate.replace((applied, column)).is_some()) {
                return Err(RuleError::new(&term.location, "a rule has at most one aggregate"));
            }
            terms.push(Term::Variable(argument));
        }
        let head = Atom { relation, terms, negated: false, location };
        Ok(Clause { head, aggregate, atoms: Vec::new(), tests: Vec::new(), built_in, alarm: None })
    }

    fn check_writable(&self, id: RelationId, built_in: bool, location: &Location) -> Checked<()> {
        let relation = self.program.relation(id);
        let reason = match relation.origin {
            Origin::Input => "an input",
            Origin::Closure => "a closure",
            Origin::Rules { open: false } if relation.built_in && !built_in => "not open",
            Origin::Rules { .. } => return Ok(()),
        };
        let message = format!("`{}` is {reason}, so this rule cannot add to it", relation.name);
        Err(RuleError::new(location, message))
    }

    fn atom(&mut self, atom: &syntax::Atom, negated: bool, scope: &Scope) -> Checked<Atom> {
        let (relation, types) = self.signature(atom)?;
        let terms = atom.terms.iter().zip(types).map(|(term, type_)| match term.kind {
            TermKind::Wildcard => Ok(Term::Wildcard),
            _ => self.value(term, type_, scope),
        });
        let terms = terms.collect::<Checked<_>>()?;
        Ok(Atom { relation, terms, negated, location: atom.relation.location.clone() })
    }

    fn test(
        &mut self,
        left: &syntax::Term,
        comparison: Comparison,
        right: &syntax::Term,
        scope: &Scope,
    ) -> Checked<Test> {
        let type_ = match (&left.kind, &right.kind) {
            _ if !matches!(comparison, Comparison::Equal | Comparison::NotEqual) => Type::Number,
            (TermKind::Variable(name), _) => scope.get(name, &left.location)?.1,
            (_, TermKind::Variable(name)) => scope.get(name, &right.location)?.1,
            (TermKind::Text(_), _) => Type::Text,
            _ => Type::Number,
        };
        Ok(Test(self.value(left, type_, scope)?, comparison, self.value(right, type_, scope)?))
    }

    /// A term that must stand for one value.
    fn value(&mut self, term: &syntax::Term, type_: Type, scope: &Scope) -> Checked<Term> {
        let location = &term.location;
        match &term.kind {
            TermKind::Variable(name) => scope.typed(name, type_, location),
            TermKind::Number(number) => {
                expect(&format!("`{number}`"), Type::Number, type_, location)?;
                Ok(Term::Constant(*number))
            }
            TermKind::Text(text) if type_ == Type::Unit => match (self.read_unit)(text) {
                Ok(id) => Ok(Term::Constant(id.0)),
                Err(message) => Err(RuleError::new(location, message)),
            },
            TermKind::Text(text) => {
                expect(&format!("{text:?}"), Type::Text, type_, location)?;
                self.program.texts.insert(Id::of_text(text), text.clone());
                Ok(Term::Constant(Id::of_text(text).0))
            }
            TermKind::Wildcard => {
                Err(RuleError::new(location, "`_` may stand only in an atom after `:-`"))
            }
            TermKind::Call { function, .. } => {
                let message = format!("`{function}(…)` may stand only in the head of a rule");
                Err(RuleError::new(location, message))
            }
        }
    }
}

/// The aggregate that a function is, the type that it takes if only one, and the type it gives.
fn function_named(name: &str, at: &Location) -> Checked<(Option<Aggregate>, Option<Type>, Type)> {
    match name {
        "count" => Ok((Some(Aggregate::Count), None, Type::Number)),
        "min" => Ok((Some(Aggregate::Min), Some(Type::Number), Type::Number)),
        "max" => Ok((Some(Aggregate::Max), Some(Type::Number), Type::Number)),
        "sum" => Ok((Some(Aggregate::Sum), Some(Type::Number), Type::Number)),
        "symbol" => Ok((None, Some(Type::Text), Type::Symbol)),
        _ => {
            let known = ["count", "min", "max", "sum", "symbol"].into_iter();
            Err(RuleError::new(at, unknown("function", name, known)))
        }
    }
}

fn expect(subject: &str, found: Type, expected: Type, location: &Location) -> Checked<()> {
    if found == expected {
        return Ok(());
    }
    let (found, expected) = (found.name(), expected.name());
    let message = format!("{subject} is a {found}, but a {expected} is needed here");
    Err(RuleError::new(location, message))
}
