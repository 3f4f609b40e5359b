//! The claims about a function's result and parameters.

use unitlint_c_syntax::ast::{Parameter, Signature};
use unitlint_c_syntax::{Name, Span};
use unitlint_facts::Basis;
use unitlint_hints::{FunctionHint, NameKind};
use unitlint_units::Unit;

use super::prose::is_calendar_unit;
use super::{Claim, Claims, Reader, Setting};
use crate::globals::Declared;
use crate::types::{Base, Type, Types};

impl Reader<'_> {
    /// By slot: the result, then each parameter.
    pub fn function<'a>(
        &mut self,
        types: Types<'_, 'a>,
        declared: Declared<'a>,
        signature: &'a Signature,
    ) -> Vec<Claims> {
        let parameters = &signature.parameters;
        let comments = self.translation.comments(declared.span.file);
        let precedes =
            parameters.first().is_some_and(|first| comments.before(first.span.start).is_some());
        let comment_of = |parameter: &Parameter| {
            let comments = self.translation.comments(parameter.span.file);
            if precedes {
                comments.before(parameter.span.start)
            } else {
                comments.of_parameter(parameter.span)
            }
        };
        let of_parameters: Vec<_> = parameters.iter().map(comment_of).collect();
        let trailing = comments
            .trailing(declared)
            .filter(|comment| of_parameters.last() != Some(&Some(comment.clone())));
        let result = Setting { comment: trailing, ..Setting::of(NameKind::Function) };
        let mut slots = vec![self.value(types, declared, &result)];
        let among_units = parameters
            .iter()
            .any(|it| self.names_a_unit(Declared::parameter(it), NameKind::Parameter));
        for (parameter, comment) in parameters.iter().zip(of_parameters) {
            let setting = Setting { among_units, comment, ..Setting::of(NameKind::Parameter) };
            slots.push(self.value(types, Declared::parameter(parameter), &setting));
        }
        // Prose after a prototype says what the function does, in units that may be any slot's.
        if !parameters.is_empty() {
            slots[0].retain(|claim| claim.basis != Basis::Comment);
        }
        let result = types.of(declared).result();
        self.add_documented(types, declared, parameters, &mut slots);
        self.add_named(types, declared, parameters, result, &mut slots);
        slots
    }

    /// By slot, what the configuration or a library says of a function.
    pub fn library_function(&self, name: Name, span: Span, is_declared: bool) -> Vec<Claims> {
        let signature = self.translation.vocabulary.signature(name.as_str());
        let Some(signature) = signature.filter(|signature| !signature.generic || !is_declared)
        else {
            return Vec::new();
        };
        let slots = std::iter::once(&signature.result).chain(&signature.parameters);
        slots
            .map(|slot| {
                slot.iter()
                    .filter_map(|slot| Claim::of_library(slot, signature.source, span))
                    .collect()
            })
            .collect()
    }

    /// By slot, what the name of a function with no prototype says.
    pub fn undeclared_function(&self, name: Name, span: Span, arguments: usize) -> Vec<Claims> {
        let (slot, hint) = match (self.translation.vocabulary.function(name.as_str()), arguments) {
            (Some(FunctionHint::Result(hint)), _) | (Some(FunctionHint::Either(hint)), 0) => {
                (0, hint)
            }
            (Some(FunctionHint::Argument(hint)), 1) => (1, hint),
            _ => return Vec::new(),
        };
        let mut slots = vec![Claims::new(); 2];
        slots[slot].extend((!hint.doubtful).then(|| Claim::of_hint(hint, Basis::Name, span)));
        slots
    }

    fn add_documented<'a>(
        &self,
        types: Types<'_, 'a>,
        declared: Declared<'a>,
        parameters: &'a [Parameter],
        slots: &mut [Claims],
    ) {
        let comments = self.translation.comments(declared.span.file);
        let inner =
            declared.body.and_then(|body| comments.between(declared.declarator.span.end..body));
        for comment in comments.above(declared.span.start, 1).into_iter().chain(inner) {
            let names: Vec<&str> =
                parameters.iter().map(|it| Declared::parameter(it).spelling()).collect();
            let documented =
                self.translation.vocabulary.doc(comments.text(comment.clone()), &names);
            let of_parameters =
                documented.parameters.into_iter().filter_map(|(name, hint, range)| {
                    let index = names.iter().position(|other| *other == name)?;
                    types.of(Declared::parameter(&parameters[index])).has_unit().then_some((
                        index + 1,
                        hint,
                        range,
                    ))
                });
            let of_result = documented.result.filter(|_| types.of(declared).result().has_unit());
            for (slot, hint, range) in
                of_parameters.chain(of_result.map(|(hint, range)| (0, hint, range)))
            {
                let (start, end) =
                    (comment.start + range.start as u32, comment.start + range.end as u32);
                let span = Span { file: declared.span.file, start, end };
                slots[slot]
                    .extend((!hint.doubtful).then(|| Claim::of_hint(hint, Basis::Comment, span)));
            }
        }
    }

    fn add_named<'a>(
        &self,
        types: Types<'_, 'a>,
        declared: Declared<'a>,
        parameters: &'a [Parameter],
        result: Type<'a>,
        slots: &mut [Claims],
    ) {
        let Some(named) = self.translation.vocabulary.function(declared.spelling()) else { return };
        let returns_number = result.has_unit() && result.depth == 0;
        let is_out = |it: &'a Parameter| {
            let held = types.of(Declared::parameter(it));
            held.depth == 1
                && matches!(held.base, Base::Integer | Base::Floating)
                && !it.specifiers.is_const
        };
        let quantity = || {
            sole_quantity(types, parameters).or_else(|| value_after_selectors(types, parameters))
        };
        let (slot, hint) = match named {
            // With an out-parameter, what comes back is likely a status.
            FunctionHint::Result(hint) | FunctionHint::Either(hint) if returns_number => {
                (Some(0).filter(|_| result.is_floating() || !parameters.iter().any(is_out)), hint)
            }
            FunctionHint::Result(_) => return,
            // A procedure that is named for amperes or metres need not be given any.
            FunctionHint::Either(hint) if hint.unit.dimension() != Unit::base("s") => return,
            FunctionHint::Either(hint) => {
                (sole_quantity(types, parameters).map(|index| index + 1), hint)
            }
            FunctionHint::Argument(hint) => (quantity().map(|index| index + 1), hint),
        };
        if let Some(slot) = slot.filter(|&slot| {
            slots[slot].is_empty() && !hint.doubtful && !is_calendar_unit(&hint.unit)
        }) {
            slots[slot].push(Claim::of_hint(hint, Basis::Name, declared.name_span()));
        }
    }
}

fn numbers<'a>(types: Types<'_, 'a>, parameters: &'a [Parameter]) -> Vec<usize> {
    let is_number = |held: Type<'_>| held.has_unit() && held.depth == 0;
    (0..parameters.len())
        .filter(|&index| is_number(types.of(Declared::parameter(&parameters[index]))))
        .collect()
}

/// The only parameter that is a number.
pub(crate) fn sole_quantity<'a>(
    types: Types<'_, 'a>,
    parameters: &'a [Parameter],
) -> Option<usize> {
    match numbers(types, parameters)[..] {
        [index] => Some(index),
        _ => None,
    }
}

/// A setter takes what to set, then the value: `set_clock_hz(port, clock)`.
fn value_after_selectors<'a>(types: Types<'_, 'a>, parameters: &'a [Parameter]) -> Option<usize> {
    match numbers(types, parameters)[..] {
        [0, 1] if parameters.len() == 2 => Some(1),
        _ => None,
    }
}
