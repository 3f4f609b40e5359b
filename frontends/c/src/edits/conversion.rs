//! Writes a conversion into the expression that lacks it.

use rustc_hash::FxHashMap;
use unitlint_c_syntax::Span;
use unitlint_c_syntax::ast::BinaryOp;
use unitlint_facts::{Conversion, ConversionStep, Edit, Fix, Request};

use super::arithmetic::Arithmetic;
use super::factor::ratio;
use super::observed::{Binding, Destination, Parent, Role, Scaled, Value, is_comparison};
use super::operation::{self, Operation, Target, changes_type};
use super::{Editor, Reason};

/// Each element's finding carries the edits of all, so a longer table gets none.
const MAX_ELEMENTS: usize = 64;

/// An expression that is written out in the file.
#[derive(Clone, Copy)]
struct Operand {
    span: Span,
    value: Value,
    /// The wrong literal factor that the conversion replaces. `value` is then what it multiplies.
    replaced: Option<Scaled>,
}

impl Editor<'_> {
    pub(super) fn convert(&self, conversion: &Conversion) -> Result<Fix, Reason> {
        let found = self.operand(self.span(&conversion.value).unwrap_or_default())?;
        let target = self.target(found.span, found.value.held, conversion)?;
        let may_grow = match conversion.step {
            ConversionStep::Scale { applied, needed } => needed > applied,
            ConversionStep::Shift(_) => true,
        };
        if may_grow && self.ends_in_bit_field(found.span) {
            return Err("it goes into a bit-field, which the result may overflow".into());
        }
        match conversion.step {
            ConversionStep::Shift(amount) => {
                let operation = operation::shift(found.value, target, amount)?;
                Ok(Fix {
                    edits: self.append(found, &operation.text, Binding::Sum),
                    message: operation.words,
                })
            }
            ConversionStep::Scale { applied, needed } if (applied - 1.0).abs() < 1e-6 => {
                match found.value.loss.spoils(needed) {
                    true => self.scale_inside_cast(found, target, needed),
                    false => self.scale(found, target, needed),
                }
            }
            ConversionStep::Scale { applied, needed } => {
                self.rescale(found, target, applied, needed)
            }
        }
    }

    /// Makes one fix of those for the elements of an array's initialiser, or takes them all away.
    pub(super) fn join_elements(&self, requests: &[Request], answers: &mut [Result<Fix, Reason>]) {
        let mut arrays: FxHashMap<usize, FxHashMap<Span, usize>> = FxHashMap::default();
        for (at, request) in requests.iter().enumerate() {
            if let Request::Convert(conversion) = request
                && let Some(span) = self.span(&conversion.value)
                && let Some(&Some(array)) = self.observed.items.get(&span)
            {
                arrays.entry(array).or_default().insert(span, at);
            }
        }
        for (array, asked) in arrays {
            let is_zero =
                |it| self.observed.values.get(it).is_some_and(|it| it.constant == Some(0.0));
            let is_covered =
                |it| asked.get(it).map_or_else(|| is_zero(it), |&at| answers[at].is_ok());
            let joined = if !self.observed.arrays[array].iter().all(is_covered) {
                Err("other elements of the initialiser would stay as they are")
            } else if asked.len() > MAX_ELEMENTS {
                Err("the initialiser has too many elements")
            } else {
                let fixes = asked.values().filter_map(|&at| answers[at].as_ref().ok());
                Ok(sorted(fixes.flat_map(|fix| fix.edits.clone()).collect()))
            };
            for &at in asked.values() {
                match (&mut answers[at], &joined) {
                    (Ok(fix), Ok(edits)) => fix.edits.clone_from(edits),
                    (answer @ Ok(_), Err(reason)) => *answer = Err((*reason).into()),
                    (Err(_), _) => {}
                }
            }
        }
    }

    fn operand(&self, span: Span) -> Result<Operand, Reason> {
        let value = self.observed.values.get(&span).copied();
        let is_written = |it: &Value| it.name.is_none_or(|name| self.text(span).ends_with(name));
        match value.filter(is_written) {
            _ if self.is_in_directive(span) => Err("it is in a macro's definition".into()),
            None => Err("it is not written out as one expression".into()),
            Some(value) if value.held == Arithmetic::NoNumber => {
                Err("it is a pointer, an array or a record, and not one number".into())
            }
            _ if self.observed.copies.get(&span).is_some_and(|copies| copies.len() > 1) => {
                Err("the macro uses this argument more than once".into())
            }
            Some(value) => Ok(Operand { span, value, replaced: None }),
        }
    }

    fn scale(&self, found: Operand, target: Target, factor: f64) -> Result<Fix, Reason> {
        let role = self.observed.parents.get(&found.span).map(|it| it.role);
        if let Some(Role::Operand(op, other)) = role
            && is_comparison(op)
            && !target.held.is_floating()
            && let Some(terms) = ratio(factor)
        {
            return self.cross_multiply(found, other, terms);
        }
        let operation = operation::scale(found.value, target, factor)?;
        match role.filter(|_| operation.truncates) {
            Some(Role::Update(BinaryOp::Remainder, _) | Role::Operand(BinaryOp::Remainder, _)) => {
                Err("a divisor that is rounded gives another remainder, and may be zero".into())
            }
            Some(Role::Update(..)) => {
                Err("each step would drop its fraction, so the total would drift".into())
            }
            _ => Ok(Fix {
                edits: self.append(found, &operation.text, Binding::Product),
                message: operation.words,
            }),
        }
    }

    /// `wait_ms = (int)wait_s` becomes `(int)(wait_s * 1000)`, so that half a second is not lost.
    fn scale_inside_cast(&self, cast: Operand, target: Target, factor: f64) -> Result<Fix, Reason> {
        let holds_result =
            match (self.observed.destinations.get(&cast.span), cast.value.held, target.held) {
                (None, ..) => false,
                // With no prototype, the cast is the best sign of what the function takes.
                (Some(Destination::Passed(_)), ..) => !target.held.is_floating(),
                (_, Arithmetic::Integer(own), Arithmetic::Integer(wanted)) => {
                    own.width >= wanted.width
                }
                (_, own, wanted) => own == wanted,
            };
        let inner = cast.value.cast_of.filter(|_| holds_result).map(|it| self.operand(it));
        match inner.transpose()?.filter(|it| !it.value.loss.spoils(factor)) {
            Some(inner) => self.scale(inner, Target::converting(cast.value.held), factor),
            None => Err("a cast or a rounding drops digits before it would be converted".into()),
        }
    }

    /// Dividing would make 1500 ms equal to 1 s, so the coarser side of a comparison is multiplied.
    fn cross_multiply(
        &self,
        found: Operand,
        other: Span,
        (above, below): (u64, u64),
    ) -> Result<Fix, Reason> {
        let (mut edits, mut words) = (Vec::new(), Vec::new());
        let mut multiply = |side: Operand, by: u64, subject: &str| {
            let text = match by {
                1 if side.replaced.is_none() => return Ok(()),
                1 => String::new(),
                _ => {
                    let Operation { text, words: own, .. } = operation::widened(side.value, by)?;
                    words.push(own.replace(" by", &format!("{subject} by")));
                    text
                }
            };
            edits.extend(self.append(side, &text, Binding::Product));
            Ok::<_, Reason>(())
        };
        multiply(found, above, "")?;
        if below > 1 {
            multiply(self.operand(other)?, below, " the other side")?;
        }
        Ok(Fix { message: words.join(", and "), edits: sorted(edits) })
    }

    /// Replaces a literal factor that is wrong.
    fn rescale(
        &self,
        found: Operand,
        target: Target,
        applied: f64,
        needed: f64,
    ) -> Result<Fix, Reason> {
        let scaled = found.value.scaled.filter(|it| (it.factor / applied - 1.0).abs() < 1e-9);
        let scaled =
            scaled.ok_or("its wrong conversion is not one literal factor in this place")?;
        let value = self.operand(scaled.operand)?.value;
        let bare = Operand { value, replaced: Some(scaled), ..found };
        if (needed - 1.0).abs() >= 1e-3 {
            let fix = self.scale(bare, target, needed)?;
            return Ok(Fix { message: fix.message + " instead", ..fix });
        }
        let keeps_type =
            target.takes_any_type || value.held.common(Arithmetic::INT) == found.value.held;
        let fix = || Fix {
            message: "remove the conversion".into(),
            edits: self.append(bare, "", Binding::Product),
        };
        keeps_type.then(fix).ok_or_else(changes_type)
    }

    /// Puts `text`, whose operator binds as given, after an operand, with the brackets that it needs.
    fn append(&self, operand: Operand, text: &str, binding: Binding) -> Vec<Edit> {
        let Operand { span, value, replaced } = operand;
        if let Some(Scaled { whole, operand, .. }) = replaced {
            let edits = [
                self.edit(whole.start..operand.start, ""),
                self.edit(operand.end..whole.end, text),
            ];
            return edits
                .into_iter()
                .filter(|it| !it.location.range.is_empty() || !it.text.is_empty())
                .collect();
        }
        let inner = usize::from(value.binding < binding);
        let outer = usize::from(self.needs_brackets(span, binding));
        let closing =
            self.edit(span.end..span.end, [&")".repeat(inner), text, &")".repeat(outer)].concat());
        match inner + outer {
            0 => vec![closing],
            count => vec![self.edit(span.start..span.start, "(".repeat(count)), closing],
        }
    }

    /// Whether what stands around a value would take a part of it, once its operator binds as given.
    fn needs_brackets(&self, value: Span, binding: Binding) -> bool {
        match self.observed.parents.get(&value) {
            _ if self.observed.copies.contains_key(&value) => true,
            Some(&Parent { role: Role::Operand(op, other), .. }) => {
                let outer = Binding::of(op);
                outer > binding || outer == binding && other.start < value.start
            }
            // `static_cast<int>(x)` has brackets of its own.
            Some(Parent { role: Role::Prefixed, span }) => span.end <= value.end,
            _ => false,
        }
    }
}

fn sorted(mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.sort_by_key(|edit| edit.location.range.start);
    edits
}
