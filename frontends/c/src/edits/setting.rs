//! Finds out what type a value is wanted in, from the code around it.

use unitlint_c_syntax::Span;
use unitlint_c_syntax::ast::BinaryOp;
use unitlint_facts::{Conversion, SiteKind};
use unitlint_hints::{Slot, Source};

use super::arithmetic::{Arithmetic, Integer};
use super::observed::{Destination, Parent, Role, is_comparison};
use super::operation::{Target, changes_type};
use super::{Editor, Reason};
use crate::types::Width;

/// The sums and brackets that are followed outwards, so that a long sum costs no quadratic time.
const LONGEST_WAY_OUT: usize = 64;

/// The type of the quantity in common functions whose headers are never read.
const PARAMETERS: [(&str, Integer); 3] = [
    ("sleep usleep alarm ualarm delayMicroseconds", Integer::UNSIGNED),
    ("poll epoll_wait", Integer::INT),
    ("delay Sleep", Integer { width: Width::Long, is_unsigned: true }),
];

impl Editor<'_> {
    /// `own` is the type of the value as it stands.
    pub(super) fn target(
        &self,
        value: Span,
        own: Arithmetic,
        conversion: &Conversion,
    ) -> Result<Target, Reason> {
        let other = self.span(&conversion.other);
        let is_bound = matches!(self.observed.destinations.get(&value), Some(Destination::Bound))
            || other
                .and_then(|it| self.observed.declarators.get(&it))
                .is_some_and(|it| it.is_reference);
        if is_bound {
            return Err("a reference is bound to it".into());
        }
        let beside = |other| Target::exactly(own.common_with_neighbour(other));
        let target =
            match (self.destination(value), self.observed.parents.get(&value).map(|it| it.role)) {
                (Some(target), _) => {
                    // Arithmetic gives at least an `int`.
                    let result = own.common(target.held);
                    let is_kept = target.takes_any_type
                        || result == target.held
                        || target.held == Arithmetic::Unknown;
                    is_kept.then_some(target).ok_or_else(changes_type)?
                }
                (_, Some(Role::Operand(op, other))) if is_comparison(op) => {
                    Target { takes_any_type: true, ..beside(self.type_at(other)) }
                }
                (
                    _,
                    Some(
                        Role::Operand(BinaryOp::Add | BinaryOp::Subtract, other) | Role::Arm(other),
                    ),
                ) => self.term_target(value, beside(self.type_at(other))),
                (_, Some(Role::Operand(BinaryOp::Remainder, other))) => beside(self.type_at(other)),
                (_, Some(Role::Update(BinaryOp::Remainder, left))) => beside(left),
                // As in `MIN(a, b)`.
                (_, None) if conversion.kind == SiteKind::Compare => {
                    beside(other.map_or(Arithmetic::Unknown, |it| self.type_at(it)))
                }
                _ => Target::exactly(own.common(Arithmetic::INT)),
            };
        (target.held != Arithmetic::NoNumber)
            .then_some(target)
            .ok_or_else(|| "what it meets is not one number".into())
    }

    pub(super) fn ends_in_bit_field(&self, value: Span) -> bool {
        let outwards = std::iter::successors(Some(value), |it| {
            let Parent { span, role } = *self.observed.parents.get(it)?;
            (!matches!(role, Role::Operand(op, _) if is_comparison(op))).then_some(span)
        });
        outwards.take(LONGEST_WAY_OUT).any(|it| self.observed.into_bit_fields.contains(&it))
    }

    /// A term of a sum may take the type of what the sum goes into.
    fn term_target(&self, term: Span, alone: Target) -> Target {
        let Some(outlet) = self.outlet(term) else { return alone };
        let held = match (alone.held, outlet) {
            (Arithmetic::Unknown, _) => outlet,
            (_, Arithmetic::Unknown) => alone.held,
            _ => alone.held.common(outlet),
        };
        let outlet = if let Arithmetic::Integer(it) = outlet { Some(it) } else { None };
        Target { outlet, ..Target::converting(held) }
    }

    /// The type that a term ends in, if only sums, choices and brackets lie on its way.
    fn outlet(&self, mut term: Span) -> Option<Arithmetic> {
        for _ in 0..LONGEST_WAY_OUT {
            // The parts of a macro's expansion have no places of their own to follow.
            if self.observed.copies.contains_key(&term) {
                return None;
            }
            if let Some(target) = self.destination(term) {
                return Some(target.held)
                    .filter(|it| *it != Arithmetic::NoNumber && target.takes_any_type);
            }
            let Parent { span, role } = *self.observed.parents.get(&term)?;
            match role {
                Role::Operand(op, other) if is_comparison(op) => {
                    return Some(self.type_at(term).common(self.type_at(other)));
                }
                Role::Operand(BinaryOp::Add | BinaryOp::Subtract, _)
                | Role::Arm(_)
                | Role::Inner
                    if self.type_at(span) != Arithmetic::NoNumber =>
                {
                    term = span;
                }
                _ => return None,
            }
        }
        None
    }

    /// What a value is stored in, added to or passed as.
    fn destination(&self, value: Span) -> Option<Target> {
        let role = self.observed.parents.get(&value).map(|it| it.role);
        Some(match (self.observed.destinations.get(&value), role) {
            (Some(&Destination::Stored(held)), _) if self.is_between_braces(value) => {
                Target::exactly(held)
            }
            (Some(&Destination::Stored(held)), _) => Target::converting(held),
            (Some(&Destination::Overloaded(held)), _) => Target::exactly(held),
            (Some(&Destination::Passed(callee)), _) => self.library_parameter(self.text(callee)),
            (_, Some(Role::Update(BinaryOp::Add | BinaryOp::Subtract, left))) => {
                Target::converting(left)
            }
            _ => return None,
        })
    }

    /// In `int span{value}`, C++ refuses a value of a wider type.
    fn is_between_braces(&self, value: Span) -> bool {
        let opens = || self.source.slice(0..value.start).trim_end().ends_with('{');
        self.is_cpp && (self.observed.items.contains_key(&value) || opens())
    }

    /// What a function takes whose prototype was not seen.
    fn library_parameter(&self, callee: &str) -> Target {
        let name = callee.rsplit("::").next().unwrap_or(callee);
        let signature = self.vocabulary.signature(name).filter(|it| it.source == Source::Library);
        let mut slots = signature.into_iter().flat_map(|it| it.parameters.iter().flatten());
        let unit = slots.find_map(|slot| match slot {
            Slot::Unit(unit)
            | Slot::UnlessHinted(unit)
            | Slot::Likely(unit)
            | Slot::Conventional(unit) => Some(unit),
            Slot::Any => None,
        });
        let known = PARAMETERS.iter().find(|it| it.0.split(' ').any(|it| it == name));
        Target::converting(match (unit, known) {
            (None, _) => Arithmetic::Unknown,
            (_, Some(known)) => Arithmetic::Integer(known.1),
            // `sinf` and its like.
            (Some(unit), _) if unit.is_dimensionless() && name.ends_with('f') => Arithmetic::Float,
            // A template such as `std::clamp` needs all its arguments in one type.
            (Some(unit), _) if unit.has_variables() && self.is_cpp => {
                return Target::exactly(Arithmetic::Unknown);
            }
            (Some(unit), _) if unit.has_variables() || self.is_cpp => Arithmetic::Unknown,
            (Some(unit), _) if unit.is_dimensionless() => Arithmetic::Double,
            // C's libraries count times and sizes in integers, of 64 bits at most.
            _ => Arithmetic::Integer(Integer::LONG_LONG),
        })
    }

    fn type_at(&self, span: Span) -> Arithmetic {
        self.observed.values.get(&span).map_or(Arithmetic::Unknown, |it| it.held)
    }
}
