use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use unitlint_units::Unit;

use crate::{
    Atom, AtomId, Basis, Body, BranchId, Constraint, Id, Literal, Reading, Reason, Role, Span,
    Tagged, Term, Wording,
};

/// A body, with the positions that explain it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LocatedBody {
    pub body: Arc<Body>,
    pub sites: Sites,
}

/// Where the parts of a [`Body`] stand in the source.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sites {
    /// The name of the function, or of whatever else the body stands for.
    pub name: Span,
    /// One for each constraint.
    pub constraints: Vec<Site>,
    /// One for each reading.
    pub readings: Vec<Site>,
    /// Where each [`Atom::Known`] is stated, sorted by atom.
    pub statements: Vec<(AtomId, Statement)>,
    /// Each local variable's name, with its first value.
    pub variables: Vec<(Span, AtomId)>,
}

impl Sites {
    pub(crate) fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        let Sites { name, constraints, readings, statements, variables } = self;
        (constraints.iter_mut().chain(readings))
            .flat_map(|site| [&mut site.found, &mut site.expected])
            .chain(statements.iter_mut().map(|(_, statement)| &mut statement.span))
            .chain(variables.iter_mut().map(|(span, _)| span))
            .chain([name])
    }
}

/// The two sides of a constraint, as written.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Site {
    pub kind: SiteKind,
    pub found: Span,
    pub expected: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SiteKind {
    Assign,
    Add,
    Compare,
    /// `expected` is the name of the function that returns.
    Return,
    /// `expected` is the name of the function or macro that is called.
    Argument,
    /// `expected` is a conversion factor that is applied to `found`.
    Convert,
    /// `expected` is a name that stands for `found`, or for one of several values.
    Merge,
    /// `found` is a function that is stored in the pointer `expected`.
    Signature,
    /// `expected` is the text that `found` is printed with.
    Label,
}

/// The place that gives something a unit.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Statement {
    /// What has the unit, as the source calls it.
    pub subject: SmolStr,
    pub span: Span,
}

/// Collects the atoms and constraints of one body.
#[derive(Default)]
pub struct BodyBuilder {
    body: Body,
    sites: Sites,
    forks: u32,
    /// The branch that new constraints belong to.
    pub branch: BranchId,
    /// The reasons that new constraints are tagged with.
    pub reasons: Vec<Reason>,
}

impl BodyBuilder {
    pub fn atom(&mut self, atom: Atom) -> AtomId {
        self.body.atoms.push(atom);
        AtomId(self.body.atoms.len() as u32 - 1)
    }

    pub fn get(&self, atom: AtomId) -> &Atom {
        self.body.atom(atom)
    }

    pub fn local(&mut self) -> AtomId {
        self.atom(Atom::Local)
    }

    pub fn literal(&mut self, literal: Literal) -> AtomId {
        self.atom(Atom::Literal(Box::new(literal)))
    }

    pub fn known(&mut self, unit: Unit, basis: Basis, statement: Statement) -> AtomId {
        let atom = self.atom(Atom::Known(unit, basis));
        self.sites.statements.push((atom, statement));
        atom
    }

    /// Starts a call, whose slots are [`Atom::Argument`]s.
    pub fn call(&mut self, callee: Id) -> u32 {
        self.body.calls.push(callee);
        self.body.calls.len() as u32 - 1
    }

    /// Lists a local variable for `infer`.
    pub fn variable(&mut self, name: Span, value: AtomId) {
        self.sites.variables.push((name, value));
    }

    pub fn equate(&mut self, found: &Term, expected: &Term, role: Role, site: Site) {
        if found != expected {
            self.push(found, expected, None, role, site);
        }
    }

    /// As [`BodyBuilder::equate`], for what is only likely to hold.
    pub fn guess(&mut self, found: &Term, expected: &Term, role: Role, site: Site) {
        if found != expected {
            self.push(found, expected, None, role, site);
            self.body.constraints.last_mut().expect("it was just pushed").is_guess = true;
        }
    }

    /// Adds one to [`Body::unfollowed_sites`].
    pub fn unfollowed_site(&mut self) {
        self.body.unfollowed_sites += 1;
    }

    /// Gives a reason to every finding that involves `atom`.
    pub fn tag(&mut self, atom: AtomId, reason: Reason) {
        self.body.tags.push((Tagged::Atom(atom), reason));
    }

    /// Says how the source words the unit of `atom`.
    pub fn word(&mut self, atom: AtomId, wording: Wording) {
        self.body.wordings.push((atom, wording));
    }

    /// Names the body, as its function is named: see [`Body::order`].
    pub fn name(&mut self, name: &str) {
        self.body.order = Id::of_text(name);
    }

    /// Equates two terms, and returns their common unit: an unknown one if they disagree.
    pub fn unite(&mut self, found: &Term, expected: &Term, site: Site) -> Term {
        if found == expected {
            return found.clone();
        }
        let result = self.local();
        self.push(found, expected, Some(result), Role::Check, site);
        result.into()
    }

    pub fn reading(&mut self, reading: Reading, site: Site) {
        self.body.readings.push(reading);
        self.sites.readings.push(site);
    }

    /// Starts a choice between branches that never run together.
    pub fn fork(&mut self) -> u32 {
        self.forks += 1;
        self.forks
    }

    /// Adds an arm to a fork that stands in `parent`.
    pub fn arm(&mut self, parent: BranchId, fork: u32) -> BranchId {
        self.body.branches.push((parent, fork));
        BranchId(self.body.branches.len() as u32)
    }

    pub fn is_empty(&self) -> bool {
        self.body.constraints.is_empty() && self.body.readings.is_empty()
    }

    pub fn finish(self, id: Id, symbol: Option<Id>, name: Span) -> LocatedBody {
        let (mut body, mut sites) = (self.body, self.sites);
        (body.id, body.symbol, sites.name) = (id, symbol, name);
        let structure = (&body.atoms, &body.constraints, &body.calls, &body.readings);
        body.tags.sort_unstable();
        body.tags.dedup();
        body.wordings.sort_by_key(|wording| wording.0);
        let judged = (body.order, &body.tags, &body.wordings, body.unfollowed_sites);
        let mut fingerprint = Id::of(&(id, symbol, structure, &body.branches, judged));
        for (atom, power) in &body.factors {
            fingerprint = Id::of(&(fingerprint, atom, power.numer(), power.denom()));
        }
        body.fingerprint = fingerprint;
        body.atoms.shrink_to_fit();
        body.constraints.shrink_to_fit();
        body.factors.shrink_to_fit();
        body.tags.shrink_to_fit();
        body.wordings.shrink_to_fit();
        sites.constraints.shrink_to_fit();
        LocatedBody { body: Arc::new(body), sites }
    }

    fn push(
        &mut self,
        found: &Term,
        expected: &Term,
        result: Option<AtomId>,
        role: Role,
        site: Site,
    ) {
        let factors = &mut self.body.factors;
        let start = factors.len() as u32;
        factors.extend_from_slice(found.factors());
        let middle = factors.len() as u32;
        factors.extend_from_slice(expected.factors());
        let bounds = [start, middle, factors.len() as u32];
        let part = Tagged::Constraint(self.body.constraints.len() as u32);
        self.body.tags.extend(self.reasons.iter().map(|reason| (part, reason.clone())));
        let branch = self.branch;
        self.body.constraints.push(Constraint { bounds, result, role, branch, is_guess: false });
        self.sites.constraints.push(site);
    }
}
