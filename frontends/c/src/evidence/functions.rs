//! The claims about a function's result and parameters.

use unitlint_c_syntax::ast::{Parameter, Signature};
use unitlint_c_syntax::{Name, Span};
use unitlint_facts::Basis;
use unitlint_hints::{FunctionHint, Hint, NameKind, Subject};
use unitlint_units::Unit;

use super::prose::is_calendar_unit;
use super::{Claim, Claims, EvidenceReader, Setting, are_guesses};
use crate::declared::Declared;
use crate::reasons;
use crate::resolve::Types;
use crate::types::{Base, Type};

impl EvidenceReader<'_> {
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
        // In `int wait(int t); /* in ms */` the unit may be that of the result or of a parameter.
        if !parameters.is_empty() {
            for claim in slots[0].iter_mut().filter(|claim| claim.basis == Basis::Comment) {
                *claim = claim.clone().guessed(reasons::SLOT_UNCLEAR);
            }
        }
        let result = types.of(declared).result();
        self.add_documented(types, declared, parameters, &mut slots);
        self.add_named(types, declared, parameters, result, &mut slots);
        let angle = sole_quantity(types, parameters)
            .filter(|&it| types.of(Declared::parameter(&parameters[it])).is_floating());
        if let Some(index) = angle {
            self.add_angle(declared.spelling(), declared.name_span(), index + 1, &mut slots);
        }
        slots
    }

    /// By slot, what the name of a function with no prototype says.
    pub fn undeclared_function(&self, name: Name, span: Span, arguments: usize) -> Vec<Claims> {
        let (slot, hint) = match (self.translation.vocabulary.function(name.as_str()), arguments) {
            (Some(FunctionHint::Result(hint)), _) | (Some(FunctionHint::Either(hint)), 0) => {
                (0, hint)
            }
            (Some(FunctionHint::Argument(hint)), 1) => (1, hint),
            // `Seconds(t)` makes a duration, where `degrees(a)` converts.
            (Some(FunctionHint::Either(hint)), 1)
                if hint.spelling == name.as_str() && hint.unit.dimension() == Unit::base("s") =>
            {
                (1, hint)
            }
            (Some(FunctionHint::Either(hint)), _) => (0, Hint { doubtful: true, ..hint }),
            (_, 1) => {
                let mut slots = vec![Claims::new(); 2];
                self.add_angle(name.as_str(), span, 1, &mut slots);
                return slots;
            }
            _ => return Vec::new(),
        };
        let mut slots = vec![Claims::new(); 2];
        slots[slot].push(Claim::of_hint(hint, Basis::Name, span).tagged(reasons::OF_FUNCTION));
        slots
    }

    fn add_angle(&self, name: &str, span: Span, parameter: usize, slots: &mut [Claims]) {
        let Some((hint, is_returned)) = self.translation.vocabulary.angle_function(name) else {
            return;
        };
        for slot in std::iter::once(parameter).chain(is_returned.then_some(0)) {
            if slots[slot].is_empty() {
                slots[slot].push(Claim::of_use(
                    hint.clone(),
                    Basis::Name,
                    span,
                    reasons::ANGLE_FUNCTION,
                ));
            }
        }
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
                slots[slot].push(Claim::of_hint(hint, Basis::Comment, span));
            }
            let span = Span { file: declared.span.file, start: comment.start, end: comment.end };
            self.add_prose(types, declared, parameters, span, slots);
        }
    }

    /// "Sets the speed in kHz" is a guess about the slot that it names, or else the only one.
    fn add_prose<'a>(
        &self,
        types: Types<'_, 'a>,
        declared: Declared<'a>,
        parameters: &'a [Parameter],
        comment: Span,
        slots: &mut [Claims],
    ) {
        let names: Vec<&str> =
            parameters.iter().map(|it| Declared::parameter(it).spelling()).collect();
        let subjects = self.translation.vocabulary.subjects(self.translation.text(comment), &names);
        let result = types.of(declared).result();
        let only_slot = || match numbers(types, parameters)[..] {
            [] if result.has_unit() && !parameters.iter().any(|it| is_out(types, it)) => Some(0),
            [] => parameters.iter().position(|it| is_out(types, it)).map(|index| index + 1),
            _ if result.is_floating() => Some(0),
            [index] => Some(index + 1),
            _ => None,
        };
        let is_alone = subjects.len() == 1;
        for (subject, hint, range) in subjects {
            let slot = match subject {
                Subject::Parameter(index) => Some(index + 1)
                    .filter(|_| types.of(Declared::parameter(&parameters[index])).has_unit()),
                Subject::Result => Some(0).filter(|_| result.has_unit()),
                Subject::Unnamed => only_slot().filter(|_| is_alone),
            };
            if let Some(slot) = slot.filter(|&slot| slots[slot].is_empty() && !hint.doubtful) {
                let (start, end) = (range.start as u32, range.end as u32);
                let span =
                    Span { start: comment.start + start, end: comment.start + end, ..comment };
                let claim = Claim::of_use(hint, Basis::Comment, span, reasons::PROSE);
                slots[slot]
                    .push(claim.tagged_if(subject == Subject::Unnamed, reasons::SLOT_UNCLEAR));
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
        let quantity = || {
            sole_quantity(types, parameters).or_else(|| value_after_selectors(types, parameters))
        };
        let (slot, hint, is_clear) = match named {
            // In `int get_temp_c(int *out)` the unit is likely that of `out`, and the result a
            // status.
            FunctionHint::Result(hint) | FunctionHint::Either(hint) if returns_number => {
                match parameters.iter().position(|it| is_out(types, it)) {
                    Some(out) if !result.is_floating() => (Some(out + 1), hint, false),
                    _ => (Some(0), hint, true),
                }
            }
            FunctionHint::Result(_) => return,
            // `void wait_ms(int n)` is given a time, but `void select_ma(int channel)` need not be
            // given a current.
            FunctionHint::Either(hint) => {
                let is_time = hint.unit.dimension() == Unit::base("s");
                (sole_quantity(types, parameters).map(|index| index + 1), hint, is_time)
            }
            FunctionHint::Argument(hint) => (quantity().map(|index| index + 1), hint, true),
        };
        // Whole years are dates far more often than durations.
        let is_date = is_calendar_unit(&hint.unit) && !(slot == Some(0) && result.is_floating());
        if let Some(slot) = slot.filter(|&it| are_guesses(&slots[it]) && !is_date) {
            let claim = Claim::of_hint(hint, Basis::Name, declared.name_span());
            let claim = claim.tagged(reasons::OF_FUNCTION);
            slots[slot].push(claim.guessed_if(!is_clear, reasons::SLOT_UNCLEAR));
        }
    }
}

/// By slot, what the configuration or a library says of a function.
pub(crate) fn library_claims(
    signature: &unitlint_hints::Signature,
    span: Span,
    is_declared: bool,
) -> Vec<Claims> {
    // A project that declares a common name may mean the library's function, or its own.
    let is_shadowed = signature.generic && is_declared;
    let claim = |slot| {
        let claim = Claim::of_library(slot, signature.source, span);
        let is_doubted = is_shadowed && !claim.is_guess;
        claim.guessed_if(is_doubted, reasons::LIKELY_SIGNATURE)
    };
    let slots = std::iter::once(&signature.result).chain(&signature.parameters);
    slots.map(|slot| slot.iter().map(claim).collect()).collect()
}

fn is_out<'a>(types: Types<'_, 'a>, parameter: &'a Parameter) -> bool {
    let held = types.of(Declared::parameter(parameter));
    held.depth + u8::from(parameter.declarator.is_reference) == 1
        && matches!(held.base, Base::Integer(_) | Base::Floating)
        && !parameter.specifiers.is_const
}

fn numbers<'a>(types: Types<'_, 'a>, parameters: &'a [Parameter]) -> Vec<usize> {
    let is_number = |held: Type<'_>| held.has_unit() && held.depth == 0;
    (0..parameters.len())
        .filter(|&index| is_number(types.of(Declared::parameter(&parameters[index]))))
        .filter(|&index| !is_out(types, &parameters[index]))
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
