//! Stores, and storage that is rescaled in place.

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_c_syntax::{Name, Span};
use unitlint_facts::{Atom, AtomId, Basis, BranchId, Id, Reason, Role, Site, SiteKind, Term};

use super::integers::Whole;
use super::places::{Place, Target};
use super::value::Value;
use super::variables::{Storage, VariableId};
use super::{Lowerer, is_scalar, site};
use crate::evidence::Claim;
use crate::ir::{BinaryOp, Expr, ExprKind, last_name, unwrapped};
use crate::reasons;

/// Tracks the places that a function converts in place, as in `p->lat *= D2R`.
#[derive(Default)]
pub(super) struct Rescaling {
    /// The keys that an earlier pass over the function found.
    pub known: FxHashSet<Id>,
    pub found: FxHashSet<Id>,
    /// The atoms that the assignment at hand has multiplied by a likely conversion.
    pub scaled: Vec<AtomId>,
    /// For each piece of memory: the branch of its last store, and whether it was read since.
    pub stores: FxHashMap<AtomId, (BranchId, bool)>,
    /// What a conversion function is given.
    pub converted_input: Option<AtomId>,
    /// The variables that stand in for rescaled memory.
    stand_ins: FxHashMap<Id, VariableId>,
    /// The unit that a comment gave the last rescaling statement, and that statement's end.
    announced: Option<(Claim, u32)>,
}

/// Where a place stands in the product that is stored in it.
#[derive(Clone, Copy, PartialEq)]
enum Scaling {
    /// `x = x * gain`
    Itself,
    /// `x = (x - start) * 1000`, or `x = 1000 * x`
    Within,
}

impl Rescaling {
    pub fn is_known(&self, key: Id) -> bool {
        !self.known.is_empty() && self.known.contains(&key)
    }
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn assignment(
        &mut self,
        op: Option<BinaryOp>,
        left: &'a Expr,
        right: &'a Expr,
        span: Span,
    ) -> Value<'a> {
        let target = self.target(left);
        self.forget_array_if_unplaced(left, target);
        let first_scaled = self.rescaling.scaled.len();
        let scaling = match op {
            None => self.scaling(left, right),
            Some(BinaryOp::Multiply | BinaryOp::Divide) => Some(Scaling::Itself),
            Some(_) => None,
        };
        let is_in_place = scaling.is_some();
        let (value, is_gain) = self.because(self.mixing(last_name(left)), |it| match op {
            None => {
                let value = it.stored_value(target, right, SiteKind::Assign, left.span);
                // `x = x * gain` is `x *= gain`, even if nothing is known of the gain.
                let is_by_number =
                    |value: &Value<'a>| value.term().and_then(Term::as_atom).is_some();
                let is_gain = scaling == Some(Scaling::Itself)
                    && value.as_ref().is_some_and(|it| !is_by_number(it));
                (value, is_gain)
            }
            Some(op) => {
                let old = Value { whole: Whole::of_type(target.held), ..it.read(target) };
                let conversion = is_in_place.then(|| it.conversion_variable(right)).flatten();
                let mut operand = conversion.unwrap_or_else(|| it.expression(right));
                if matches!(op, BinaryOp::Add | BinaryOp::Subtract) {
                    operand = it.apply_remark(operand, right.span);
                }
                let is_gain = is_in_place && !operand.is_number();
                let value = it.operate(op, (old, left.span), (operand, right.span));
                (Some(it.apply_remark_to(value, right.span, span)), is_gain)
            }
        });
        // In `t = (t - start) * 86400` it is the difference that is scaled.
        let mut factors = value.iter().flat_map(|value| &value.factors);
        let is_shifted = is_in_place && factors.any(|it| self.may_convert(it));
        let scaled = &self.rescaling.scaled[first_scaled..];
        let is_converted =
            self.own_atom(target).is_some_and(|own| is_shifted || scaled.contains(&own));
        self.rescaling.scaled.truncate(first_scaled);
        let is_overwritten = op.is_none()
            && value.as_ref().is_some_and(|it| it.term().is_some())
            && self.is_reused(target);
        let is_derived = op.is_none() && self.is_made_of(value.as_ref(), target);
        if is_derived || is_converted || is_gain {
            self.doubt_hint_of(target, is_converted);
        }
        if is_converted || is_gain || is_overwritten || self.is_documented_input(target) {
            self.note_rescaling(
                target,
                is_converted,
                last_name(left).map_or("", Name::as_str),
                span,
            );
        }
        // `a += b` has been checked already, and leaves the unit of `a` as it was.
        let keeps_unit = matches!(op, Some(BinaryOp::Add | BinaryOp::Subtract))
            && self.own_atom(target).is_some();
        match value {
            // In `a_sec = a_nsec = UINT32_MAX` the one field does not get the other's unit.
            Some(value)
                if op.is_none() && (value.term().is_none() || target.place == Place::Nowhere) =>
            {
                self.store(target, value.clone(), site(SiteKind::Assign, right.span, left.span));
                return value;
            }
            // `a[i] *= DEG2RAD` stores nothing: the second pass may not know `a[i]` for the same
            // element, and would hold its old unit against the new.
            Some(value)
                if is_converted
                    && self.own_atom(target).is_some_and(|it| !self.is_declared(it)) =>
            {
                self.settle(value);
            }
            Some(value) if !keeps_unit => {
                self.store(
                    target,
                    value,
                    site(SiteKind::Assign, if op.is_some() { span } else { right.span }, left.span),
                );
            }
            _ => {}
        }
        self.assigned_value(target)
    }

    /// How `product` scales `place`, if it does.
    fn scaling(&self, place: &Expr, product: &'a Expr<'a>) -> Option<Scaling> {
        const DEEPEST: usize = 4;
        let from = |mut operand: &'a Expr<'a>, mut scaling| {
            for _ in 0..DEEPEST {
                operand = unwrapped(operand);
                if self.is_same_place(operand, place) {
                    return Some(scaling);
                }
                (operand, scaling) = match operand.kind {
                    ExprKind::Binary(BinaryOp::Multiply | BinaryOp::Divide, left, _) => {
                        (left, scaling)
                    }
                    ExprKind::Cast(_, left) | ExprKind::Binary(_, left, _) => {
                        (left, Scaling::Within)
                    }
                    _ => break,
                };
            }
            None
        };
        match unwrapped(product).kind {
            ExprKind::Binary(BinaryOp::Multiply, left, right) => {
                from(left, Scaling::Itself).or_else(|| from(right, Scaling::Within))
            }
            ExprKind::Binary(BinaryOp::Divide, left, _) => from(left, Scaling::Itself),
            _ => None,
        }
    }

    /// All that a macro's body holds has the text of its invocation, so the names must agree too.
    fn is_same_place(&self, first: &Expr, second: &Expr) -> bool {
        last_name(first) == last_name(second)
            && self.translation.text(first.span) == self.translation.text(second.span)
    }

    /// The value of an assignment. Taking it does not count as a read of the target.
    fn assigned_value(&mut self, target: Target<'a>) -> Value<'a> {
        let stored =
            self.own_atom(target).and_then(|atom| Some((atom, *self.rescaling.stores.get(&atom)?)));
        let was_unread =
            matches!(target.place, Place::Variable(it) if self.variables.all[it].is_unread);
        let value = self.read(target);
        if let Place::Variable(variable) = target.place {
            self.variables.all[variable].is_unread = was_unread;
        }
        self.rescaling.stores.extend(stored);
        value
    }

    /// The value to store, unless it has been stored arm by arm. A declared unit holds in
    /// every arm of a conditional, whereas a mere choice between units is no mistake.
    pub(super) fn stored_value(
        &mut self,
        target: Target<'a>,
        expr: &'a Expr,
        kind: SiteKind,
        name: Span,
    ) -> Option<Value<'a>> {
        let is_declared = self.stated_at(target.place).is_some_and(|atom| self.is_declared(atom));
        match &expr.kind {
            ExprKind::Conditional { condition, then: Some(then), otherwise } if is_declared => {
                self.discard(condition);
                let mut fork = self.fork();
                for arm in [then, otherwise] {
                    self.arm(&mut fork, |lowerer| {
                        lowerer.store_expression(target, arm, kind, name)
                    });
                }
                self.join(fork);
                None
            }
            ExprKind::Components(components) if self.stated_at(target.place).is_some() => {
                components.iter().for_each(|it| self.store_expression(target, it, kind, name));
                None
            }
            _ => {
                let value = self.expression(expr);
                if kind == SiteKind::Assign && self.stated_at(target.place).is_none() {
                    self.expect_clock_part(&value, expr.span, name);
                }
                // In `t_ms = t_us / 1000; // us` both sides state a unit, so the comment is not
                // read.
                let is_stated = self.stated_at(target.place).is_some() && value.term().is_some();
                Some(if is_stated { value } else { self.apply_remark(value, expr.span) })
            }
        }
    }

    /// Whether a value is a product or a power of what it is stored in, as in `rms = sqrt(rms / n)`.
    fn is_made_of(&self, value: Option<&Value<'a>>, target: Target<'a>) -> bool {
        let term = value.and_then(Value::term).filter(|term| term.as_atom().is_none());
        let own = self.stated_at(target.place);
        term.is_some_and(|term| term.factors().iter().any(|factor| Some(factor.0) == own))
    }

    /// With `@param angle in degrees`, `angle = to_radians(angle)` is no mistake: the comment
    /// describes only what is passed in.
    fn is_documented_input(&self, target: Target<'a>) -> bool {
        let is_documented = |atom| {
            matches!(self.builder.get(atom), Atom::Slot(_))
                && self.stated[&atom].1 == Basis::Comment
                || self.rescaling.converted_input == Some(atom)
        };
        matches!(target.place, Place::Variable(_))
            && self.stated_at(target.place).is_some_and(is_documented)
    }

    /// After `p->lat_deg *= D2R` the name is wrong on purpose, so its other uses are doubted.
    fn doubt_hint_of(&mut self, target: Target<'a>, is_converted: bool) {
        let Some(atom) = self.stated_at(target.place) else { return };
        self.builder.tag(atom, Reason::new(reasons::RESCALED_HERE));
        if let Atom::Shared(reference) = self.builder.get(atom) {
            self.symbols.note_rescaled(reference.declared, is_converted);
        }
    }

    pub(super) fn store(&mut self, target: Target<'a>, value: Value<'a>, site: Site) {
        self.translation.observe(|it| it.store(site.found, target.held));
        if target.held.call.is_some() {
            return self.match_signatures(target, &value, site);
        }
        self.check_widening(&value, target.held);
        let is_compatible = match target.held.is_pointer() {
            true => value.held.is_pointer() && value.held.has_unit() == target.held.has_unit(),
            false => !value.held.is_pointer(),
        };
        let value = if is_compatible { value } else { Value::default() };
        let atom = match target.place {
            Place::Variable(variable) => match self.variables.all[variable].storage {
                Storage::Versioned(_) => return self.define(variable, target, value, site),
                Storage::Fixed(atom) => atom,
                _ => return self.settle(value),
            },
            Place::Memory(atom) => atom,
            Place::Nowhere => {
                self.count_unfollowed(&value, target.held);
                return self.settle(value);
            }
        };
        if value.term().is_none() {
            self.count_unfollowed(&value, target.held);
        }
        self.note_argument(&value);
        if value.term().is_some_and(|term| term.factors().len() == 2) {
            let wanted = self.stated.get(&atom).map(|stated| stated.0.clone());
            let unitlint_facts::Span { source: file, start, end } = site.found;
            self.guess_share(&value, wanted.as_ref(), Span { file, start, end });
        }
        self.check_temperature(value.temperature, atom, site);
        if let Some(term) = self.term_for(value, atom) {
            let role = if matches!(self.builder.get(atom), Atom::Shared(_)) {
                Role::Store
            } else {
                Role::Check
            };
            let is_column = self.is_in_table && !self.stated.contains_key(&atom);
            let why = is_column.then_some(reasons::TABLE_COLUMN);
            self.because(why, |it| it.builder.equate(&term, &atom.into(), role, site));
        }
    }

    /// The unit of a value that goes into `destination`, which may make guesses about it needless.
    pub(super) fn term_for(&mut self, value: Value<'a>, destination: AtomId) -> Option<Term> {
        let is_stated = |atom| self.stated.contains_key(&atom);
        let is_checked =
            is_stated(destination) && value.term().and_then(Term::as_atom).is_some_and(is_stated);
        if is_checked { self.checked_term(value) } else { self.term(value) }
    }

    /// Memory that is rescaled in place is followed like a local variable, with no unit of its own.
    pub(super) fn unless_rescaled(&mut self, target: Target<'a>, span: Span) -> Target<'a> {
        if !self.rescaling.is_known(target.key) {
            return target;
        }
        self.doubt_hint_of(target, false);
        let variables = &mut self.variables;
        let stand_in = self.rescaling.stand_ins.entry(target.key).or_insert_with(|| {
            let storage = variables.starting_with(None);
            variables.add(None, span, target.held, storage)
        });
        Target { place: Place::Variable(*stand_in), ..target }
    }

    fn define(&mut self, variable: VariableId, target: Target<'a>, value: Value<'a>, site: Site) {
        let is_element = self.variables.all[variable].is_array && target.held.depth == 0;
        if !is_element {
            self.variables.all[variable].parts.clear();
        }
        if let Some(vector) = self.variables.all[variable].vector {
            self.variables.assign(vector, None);
        }
        let is_tracked =
            target.held.has_unit() || target.held.is_vector() && value.held.is_vector();
        let (is_literal, temperature) = (value.is_number(), value.temperature);
        let Some(term) = self.term(value).filter(|_| is_tracked) else {
            self.variables.all[variable].is_weighed = false;
            return match is_literal {
                true => self.variables.assign_literal(variable),
                false => self.variables.assign(variable, None),
            };
        };
        let atom = self.builder.local();
        self.weigh(variable, atom);
        self.builder.equate(&term, &atom.into(), Role::Define, site);
        self.temperatures.extend(temperature.map(|temperature| (atom, temperature)));
        self.variables.assign(variable, Some(atom));
        self.variables.written.push((atom, site.found));
        self.list_variable(variable, atom);
    }

    /// Whether this store starts a second use of scratch memory: stored, read, and stored again.
    fn is_reused(&mut self, target: Target<'a>) -> bool {
        let Some(atom) = self.own_atom(target).filter(|atom| !self.stated.contains_key(atom))
        else {
            return false;
        };
        self.rescaling.stores.insert(atom, (self.builder.branch, false))
            == Some((self.builder.branch, true))
    }

    /// A store at a computed index may have changed any element of a local array.
    fn forget_array_if_unplaced(&mut self, left: &Expr, target: Target<'a>) {
        if let (ExprKind::Index { base, .. }, Place::Nowhere) =
            (&unwrapped(left).kind, target.place)
            && let Some(array) =
                self.variable_named(base).filter(|&it| self.variables.all[it].is_array)
        {
            self.variables.all[array].parts.clear();
            self.variables.assign(array, None);
        }
    }

    /// The atom of a place that keeps one unit.
    fn own_atom(&self, target: Target<'a>) -> Option<AtomId> {
        match target.place {
            Place::Memory(atom) => Some(atom),
            Place::Variable(variable) => match self.variables.all[variable].storage {
                Storage::Fixed(atom) => Some(atom),
                _ => None,
            },
            Place::Nowhere => None,
        }
    }

    fn note_rescaling(&mut self, target: Target<'a>, is_converted: bool, name: &str, span: Span) {
        let Some(atom) =
            self.own_atom(target).filter(|&atom| !self.is_declared(atom) && is_scalar(target.held))
        else {
            return;
        };
        self.rescaling.found.insert(target.key);
        let Atom::Shared(reference) = *self.builder.get(atom) else { return };
        if is_converted && reference.path == Id::default() && !self.stated.contains_key(&atom) {
            // After `g.timeout *= 1000`, other functions may see either unit, so it is not checked
            // unless a comment such as "convert to ms" names the one that stays.
            let claim = self.announced_unit(span).unwrap_or(Claim::new(None, Basis::Usage, span));
            self.symbols.add_evidence(reference.declared, 0, name.into(), &claim);
        }
    }

    /// The unit in a comment such as "convert to usec" over this statement, or over its run.
    fn announced_unit(&mut self, span: Span) -> Option<Claim> {
        let comments = self.translation.comments(span.file);
        let own = comments
            .after(span.end, b";")
            .or_else(|| comments.above(span.start, 0))
            .and_then(|comment| {
                let hint = self.translation.vocabulary.held_as(comments.text(comment.clone()))?;
                Some(Claim::of_hint(
                    hint,
                    Basis::Usage,
                    Span { start: comment.start, end: comment.end, ..span },
                ))
            });
        let earlier = self
            .rescaling
            .announced
            .take()
            .filter(|(_, end)| comments.are_adjacent(*end, span.start));
        let claim = own.or(earlier.map(|(claim, _)| claim))?;
        self.rescaling.announced = Some((claim.clone(), span.end));
        Some(claim)
    }
}
