//! Finds the parameters whose unit a branch picks at run time, as in
//! `if (is_time) print_time(x); else print_number(x);`.

use rustc_hash::FxHashMap;
use unitlint_c_syntax::Span;
use unitlint_facts::{Atom, AtomId, BranchId, LiteralKind, Role, SiteKind, Term};

use super::value::Value;
use super::{Lowerer, site};
use crate::ir::{BinaryOp, Expr, ExprKind, UnaryOp, unwrapped};
use crate::reasons::{self, Tag};

#[derive(Default)]
pub(super) struct Choices {
    /// The slots that an earlier pass over the function found.
    pub known: Vec<u32>,
    pub found: Vec<u32>,
    /// The branch in which each parameter is first used.
    first_uses: FxHashMap<u32, BranchId>,
    /// Each branch in order, with its parent and the fork that it is an arm of.
    parents: Vec<(BranchId, (BranchId, u32))>,
}

impl Choices {
    pub fn enter(&mut self, branch: BranchId, parent: BranchId, fork: u32) {
        self.parents.push((branch, (parent, fork)));
    }

    pub fn parent(&self, branch: BranchId) -> BranchId {
        self.fork_of(branch).map_or(branch, |parent| parent.0)
    }

    fn fork_of(&self, branch: BranchId) -> Option<(BranchId, u32)> {
        Some(self.parents[self.parents.binary_search_by_key(&branch, |it| it.0).ok()?].1)
    }

    fn are_exclusive(&self, a: BranchId, b: BranchId) -> bool {
        const DEEPEST: usize = 16;
        let arms = |branch| {
            let path = std::iter::successors(Some(branch), |arm| Some(self.fork_of(*arm)?.0));
            path.take(DEEPEST).filter_map(|arm| Some((self.fork_of(arm)?.1, arm)))
        };
        arms(a).any(|(fork, arm)| arms(b).any(|other| other.0 == fork && other.1 != arm))
    }
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// Lowers the arms of a conditional. `condition` is `None` for a `switch`.
    pub(super) fn chosen_by<T>(
        &mut self,
        condition: Option<&Expr>,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer =
            std::mem::replace(&mut self.is_in_chosen_arm, condition.is_none_or(is_selector));
        let result = lower(self);
        self.is_in_chosen_arm = outer;
        result
    }

    /// `if (in_degrees) a *= DEG2RAD` does not say that `a` is always in degrees.
    pub(super) fn doubt_of_conversion(&self, operand: Option<AtomId>) -> Option<Tag> {
        let is_open = operand.is_some_and(|atom| !self.stated.contains_key(&atom));
        (self.is_in_chosen_arm && is_open).then_some(reasons::CONVERTED_BY_CHOICE)
    }

    pub(super) fn note_use(&mut self, atom: AtomId) {
        if let Atom::Slot(slot) = self.builder.get(atom) {
            self.choices.first_uses.entry(*slot).or_insert(self.builder.branch);
        }
    }

    /// Notes a value that is passed on, or stored in memory.
    pub(super) fn note_argument(&mut self, value: &Value<'a>) {
        if let Some(atom) =
            value.term().and_then(Term::as_atom).filter(|it| !self.stated.contains_key(it))
            && let Atom::Slot(slot) = *self.builder.get(atom)
            && let Some(&first) = self.choices.first_uses.get(&slot)
            && first != self.builder.branch
            && !self.choices.found.contains(&slot)
            && self.choices.are_exclusive(first, self.builder.branch)
        {
            self.choices.found.push(slot);
        }
    }

    /// What the body sees of a parameter. If a flag chooses its unit, as in
    /// `if (in_degrees) turn(a * DEG2RAD); else turn(a);`, no caller's hint is held against it.
    pub(super) fn parameter_value(&mut self, atom: AtomId, name: Span) -> AtomId {
        if !matches!(self.builder.get(atom), Atom::Slot(slot) if self.choices.known.contains(slot))
        {
            return atom;
        }
        let (passed, inner) =
            (self.loosened(atom, LiteralKind::AnyHintedUnit), self.builder.local());
        self.builder.equate(
            &passed,
            &inner.into(),
            Role::Define,
            site(SiteKind::Merge, name, name),
        );
        inner
    }
}

/// Whether a condition tests a flag or a mode, and not a quantity or a pointer.
fn is_selector(condition: &Expr) -> bool {
    let condition = unwrapped(condition);
    match condition.kind {
        ExprKind::Unary(UnaryOp::Not, inner) => is_selector(inner),
        ExprKind::Binary(BinaryOp::And | BinaryOp::Or, left, right) => {
            is_selector(left) || is_selector(right)
        }
        ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual | BinaryOp::BitAnd, left, _) => {
            !left.held.is_pointer() && !left.held.is_floating()
        }
        ExprKind::Local(..) | ExprKind::Global(_) | ExprKind::Member { .. } => {
            !condition.held.is_pointer() && !condition.held.is_floating()
        }
        _ => false,
    }
}
