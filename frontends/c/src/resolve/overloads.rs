//! Tells the functions of one name apart, chooses among them, and finds what a method overrides.

use smallvec::SmallVec;
use unitlint_c_syntax::ast::{BaseType, Parameter};
use unitlint_facts::Id;

use super::lookup::Types;
use crate::declared::Declared;
use crate::ir::{Expr, Overload};
use crate::types::{Base, Class, Type};

type Declarations<'a> = SmallVec<[Declared<'a>; 2]>;

impl<'a> Types<'_, 'a> {
    /// Those of `all` that declare what `chosen` does, and what tells it from the others.
    pub(super) fn overload(
        self,
        chosen: Declared<'a>,
        all: &[Declared<'a>],
    ) -> (Option<Overload>, Declarations<'a>) {
        let Some(arity) = arity(&chosen).filter(|_| self.unit.is_cpp()) else {
            return (None, all.into());
        };
        let mut alike: Declarations<'a> =
            all.iter().filter(|it| self::arity(it) == Some(arity)).copied().collect();
        let mut types = None;
        // A definition outside its class matches the only declaration, however it spells the types.
        if alike.iter().filter(|it| !it.specifiers.is_qualified).count() != 1 && alike.len() > 1 {
            let (own, count) = (self.parameter_types(chosen), alike.len());
            alike.retain(|it| self.parameter_types(*it) == own);
            types = (alike.len() < count).then_some(own);
        }
        let could_be_c = chosen.specifiers.scope.is_file() && alike.len() == all.len();
        ((!could_be_c).then_some(Overload { arity, types }), alike)
    }

    fn parameter_types(self, function: Declared<'a>) -> Id {
        parameters(&function).iter().fold(Id::default(), |id, parameter| {
            let held = self.of(Declared::parameter(parameter));
            let written = match &parameter.specifiers.base {
                BaseType::Named(name) => name.name.as_str(),
                BaseType::Path(path) => path.last().name.as_str(),
                _ => "",
            };
            let id = id.nth(held.depth.into());
            match held.base {
                Base::Integer(width) => id.nth(width as u64),
                Base::Floating => id.child("double"),
                Base::Byte => id.child("char"),
                Base::Record(_, Some(name)) => id.child(name.as_str()),
                _ => id.child(written),
            }
        })
    }

    /// `None` if no function can take the arguments, or if their types do not say which does.
    pub(super) fn choose(
        self,
        all: &[Declared<'a>],
        arguments: &[&Expr<'a>],
    ) -> Option<Declared<'a>> {
        let viable: Declarations<'a> =
            all.iter().filter(|it| takes(it, arguments.len())).copied().collect();
        if viable.len() <= 1 {
            return viable.first().copied();
        }
        let cost = |function: &Declared<'a>| {
            let costs = parameters(function).iter().zip(arguments).map(|(parameter, argument)| {
                conversion_cost(argument.held, self.of(Declared::parameter(parameter)))
            });
            costs.sum::<u32>()
        };
        let costs: SmallVec<[u32; 8]> = viable.iter().map(cost).collect();
        let least = costs.iter().min()?;
        let mut best = viable.iter().zip(&costs).filter(|it| it.1 == least).map(|it| *it.0);
        let first = best.next()?;
        let is_same = |other: Declared<'a>| {
            arity(&other) == arity(&first)
                && self.parameter_types(other) == self.parameter_types(first)
        };
        best.all(is_same).then_some(first)
    }

    /// The declarations in bases that a method overrides, the nearest first.
    pub fn overridden(self, declarations: &[Declared<'a>]) -> Declarations<'a> {
        let Some((&method, name)) = declarations.first().and_then(|it| Some((it, it.name()?)))
        else {
            return Declarations::new();
        };
        let class = self
            .class_at(self.scope_of(method))
            .filter(|it| !it.bases.is_empty() && method.is_function());
        let lineage = class.map(|class| self.lineage(class)).unwrap_or_default();
        let inherited = lineage.iter().skip(1).flat_map(|base| self.declared_in(base.scope, name));
        let is_alike = |other: &Declared<'a>| {
            arity(other) == arity(&method)
                && self.parameter_types(*other) == self.parameter_types(method)
        };
        let alike: Declarations<'a> = inherited.filter(is_alike).collect();
        if alike.iter().any(|it| it.specifiers.is_virtual) { alike } else { Declarations::new() }
    }
}

fn parameters<'a>(function: &Declared<'a>) -> &'a [Parameter] {
    function.signature().map_or(&[], |signature| &signature.parameters)
}

fn arity(function: &Declared<'_>) -> Option<usize> {
    function.signature().map(|signature| signature.parameters.len())
}

fn takes(function: &Declared<'_>, count: usize) -> bool {
    function.signature().is_some_and(|signature| match signature.parameters.get(count) {
        Some(first_left_out) => first_left_out.default.is_some(),
        None => count == signature.parameters.len() || signature.is_variadic,
    })
}

/// Less is better. An argument of unknown type fits all alike.
fn conversion_cost(from: Type<'_>, to: Type<'_>) -> u32 {
    const UNLIKELY: u32 = 20;
    let is_number = |held: Type<'_>| !held.is_record() && !held.is_pointer();
    match (from.base, to.base) {
        (Base::Unknown, _) => 0,
        (_, Base::Unknown) => 2,
        (Base::Record(_, a), Base::Record(_, b)) if from.depth == to.depth => {
            if a == b {
                0
            } else {
                6
            }
        }
        _ if from.class == Class::Holder && is_number(to) => 4,
        _ if is_number(from) != is_number(to) || from.is_record() != to.is_record() => UNLIKELY,
        (Base::Integer(a), Base::Integer(b)) => u32::from(a != b),
        _ if from.has_same_shape(to) => 0,
        (Base::Byte | Base::Flag, Base::Integer(_)) | (Base::Integer(_), Base::Byte) => 2,
        _ => 4,
    }
}
