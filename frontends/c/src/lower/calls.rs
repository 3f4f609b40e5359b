//! Calls of functions, of function pointers, and of macros that have a known signature.

use unitlint_c_syntax::ast::Parameter;
use unitlint_c_syntax::{MacroId, Span};
use unitlint_facts::{
    Atom, AtomId, Id, Literal, LiteralKind, Power, Reason, Reference, Role, SiteKind, Term,
};
use unitlint_hints::{Signature, Slot};
use unitlint_units::Unit;

use super::value::{Factor, Measure, Value};
use super::variables::VariableId;
use super::{Lowerer, site};
use crate::declared::Declared;
use crate::ir::{
    self, Expr, ExprKind, Global, Identifier, UnaryOp, last_name, macro_argument, unwrapped,
};
use crate::reasons;
use crate::symbols::Symbol;
use crate::types::{Base, Type};

/// The function, method or macro that a call names.
struct Callee<'a> {
    symbol: Option<Symbol>,
    global: Option<&'a Global<'a>>,
    /// The class and the name of the object that a method is called on.
    receiver: Option<(Id, &'static str)>,
    held: Type<'a>,
    library: Option<&'a Signature>,
    name: Span,
    is_pointer: bool,
}

impl<'a> Callee<'a> {
    /// `None` if it has no prototype.
    fn parameters(&self) -> Option<&'a [Parameter]> {
        self.held.call.map(|(signature, _)| &*signature.parameters).filter(|all| !all.is_empty())
    }

    /// Its class is not known, so other calls of its name may be of other methods.
    fn is_unseen_method(&self) -> bool {
        self.global.is_some_and(|it| it.declarations.is_empty() && !it.scope.is_file())
    }

    fn states(&self, slot: usize) -> bool {
        self.symbol.as_ref().is_some_and(|symbol| symbol.claim(slot).is_some())
    }

    /// To the algebra a radian is a plain number, so this goes by how the unit is stated.
    fn takes_radians(&self, index: usize) -> bool {
        let signed = self.library.and_then(|library| library.parameters.get(index)?.as_ref());
        let claim = self.symbol.as_ref().and_then(|symbol| symbol.claim(index + 1));
        claim.is_some_and(|claim| {
            let is_spelt = claim.word.get(..3).is_some_and(|it| it.eq_ignore_ascii_case("rad"));
            claim.unit.as_ref().is_some_and(Unit::is_one)
                && (is_spelt || matches!(signed, Some(Slot::Unit(_))))
        })
    }
}

/// One call. The body records it only once a unit goes in or comes out.
struct Call<'c, 'a> {
    called: &'c Callee<'a>,
    number: Option<u32>,
    /// The same for the calls that likely pass and get the same units.
    family: Option<Id>,
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn call(&mut self, call: &'a ir::Call, span: Span) -> Value<'a> {
        let ir::Call { callee, receiver, arguments } = *call;
        let mut called = match callee.kind {
            ExprKind::Global(global) => self.global_callee(global, callee.span, arguments.len()),
            _ => self.pointer_callee(callee),
        };
        called.receiver = receiver.and_then(|receiver| self.receiver(receiver));
        if let (Some(Signature { is_power: true, .. }), [base, exponent]) =
            (called.library, arguments)
        {
            return self.power(base, exponent);
        }
        let written: Vec<_> = arguments.iter().copied().map(Some).collect();
        if let Some(value) = called.library.and_then(|it| self.arithmetic_call(it, &written)) {
            return value;
        }
        if let Some(value) = self.conversion_call(&called, arguments, span) {
            return value;
        }
        match self.mixing(last_name(callee)) {
            // A function that computes a hash still waits and copies as any other does.
            None if called.library.is_some() => {
                self.regardless_of(reasons::MIXING, |it| it.apply(&called, &written))
            }
            why => self.because(why, |it| it.apply(&called, &written)),
        }
    }

    /// `None` if the macro is best understood by its expansion.
    pub(super) fn macro_call(
        &mut self,
        id: MacroId,
        expansion: &'a Expr,
        function: Option<&'a Global>,
        span: Span,
    ) -> Option<Value<'a>> {
        let definition = self.translation.unit.macro_definition(id);
        let (name, count) = (definition.name, definition.parameters?.len());
        if let Some(function) = function
            && let Some(signature) =
                function.library.filter(|it| !it.is_power && it.parameters.len() == count)
        {
            let arguments: Vec<_> =
                (0..count as u32).map(|index| macro_argument(expansion, id, index)).collect();
            if let Some(value) = self.arithmetic_call(signature, &arguments) {
                return Some(value);
            } else if !signature.generic {
                let called = self.global_callee(function, self.head_of(span), count);
                return Some(self.apply(&Callee { held: Type::default(), ..called }, &arguments));
            }
        }
        let conversion = self.called_conversion(name.name).filter(|_| count == 1)?;
        Some(self.convert(&conversion, name, macro_argument(expansion, id, 0)?, span))
    }

    /// Lowers what leads to an object, without reading the object itself.
    fn receiver(&mut self, mut object: &'a Expr) -> Option<(Id, &'static str)> {
        let instance = object.held.record().zip(last_name(object));
        while let ExprKind::Member { base: inner, .. } | ExprKind::Paren(inner) = object.kind {
            object = inner;
        }
        if !matches!(object.kind, ExprKind::Local(..) | ExprKind::Global(_) | ExprKind::This) {
            self.discard(object);
        }
        instance.map(|(class, name)| (self.symbols.record_id(class), name.as_str()))
    }

    fn global_callee(&mut self, global: &'a Global, span: Span, arguments: usize) -> Callee<'a> {
        Callee {
            symbol: Some(self.symbols.global(global, span, Some(arguments))),
            global: Some(global),
            receiver: None,
            held: global.held,
            library: global.library.filter(|it| !it.generic || global.declarations.is_empty()),
            name: span,
            is_pointer: global.declarations.iter().any(|declared| !declared.is_function()),
        }
    }

    fn pointer_callee(&mut self, callee: &'a Expr) -> Callee<'a> {
        let mut pointer = unwrapped(callee);
        while let ExprKind::Unary(UnaryOp::Dereference, inner) = &pointer.kind {
            pointer = unwrapped(inner);
        }
        let target = self.target(pointer);
        Callee {
            symbol: self.callable(target),
            global: None,
            receiver: None,
            held: target.held,
            library: None,
            name: callee.span,
            is_pointer: true,
        }
    }

    fn conversion_call(
        &mut self,
        called: &Callee<'a>,
        arguments: &'a [&'a Expr],
        span: Span,
    ) -> Option<Value<'a>> {
        let Global { name, declarations, .. } = *called.global?;
        let conversion = self
            .called_conversion(name)
            .filter(|_| called.library.is_none() || !called.states(0))?;
        let converted = match called.held.call {
            Some(_) => self.converted_parameter(called.held, called.symbol.as_ref()?)?,
            None => (arguments.len() == 1).then_some(0)?,
        };
        let argument = *arguments.get(converted)?;
        self.observe_argument(called, converted, argument.span);
        arguments
            .iter()
            .filter(|other| !std::ptr::eq(**other, argument))
            .for_each(|other| self.discard(other));
        let declared = declarations.first().map(Declared::name_span);
        Some(self.convert(
            &conversion,
            Identifier { name, span: declared.unwrap_or(called.name) },
            argument,
            span,
        ))
    }

    fn apply(&mut self, called: &Callee<'a>, arguments: &[Option<&'a Expr>]) -> Value<'a> {
        let format = self.format(arguments);
        let mut call = Call {
            called,
            number: None,
            family: self.family(called, arguments).filter(|_| format.is_none()),
        };
        let described = match format {
            Some(_) => self.described(arguments).filter(|it| it.value.is_some()),
            None if called.library.is_none() => self.described(arguments),
            None => None,
        };
        let (mut records, mut passes_quantity, mut whole) = (Vec::new(), false, None);
        for (index, argument) in
            (0..).zip(arguments).filter_map(|(index, it)| Some((index, (*it)?)))
        {
            let value = self.argument(argument, called.parameters().and_then(|all| all.get(index)));
            if let Some(format) = format.as_ref().filter(|it| !it.decimals.is_empty())
                && let Some(whole) = whole.replace((value.clone(), argument.span))
                && let Some(&(_, digits)) = format.decimals.iter().find(|it| it.0 == index)
            {
                self.check_decimals(whole, (value.clone(), argument.span), digits);
            }
            if let Some(label) = format.as_ref().and_then(|it| it.labels[index].as_ref()) {
                let value = self.compared_constant((value, argument.span));
                self.label(value, argument.span, label);
                continue;
            }
            let mut value = self.apply_argument_remark(value, argument);
            if let Some(described) = described.as_ref().filter(|it| it.value == Some(index)) {
                value = match value.held.is_pointer() {
                    true => self.label_source(value, argument.span, &described.claim),
                    false => self.label(value, argument.span, &described.claim),
                };
                // `show(x, "mm")` is told the unit, so its parameter takes any.
                if !called.states(index + 1)
                    || described.claim.tags.contains(&reasons::UNIT_SELECTOR)
                {
                    continue;
                }
            }
            if !value.factors.is_empty() && called.takes_radians(index) {
                value = self.as_radians(value, argument.span);
            }
            self.note_argument(&value);
            records.extend(self.record_passed(argument, &value).map(|record| (index, record)));
            passes_quantity |= self.pass(&mut call, index, value, argument.span);
        }
        if let Some(symbol) = called.symbol.as_ref().filter(|_| passes_quantity) {
            for (index, (record, name)) in records {
                self.symbols.note_instance(symbol.id.nth(index as u64), record, name);
            }
            if let Some((class, name)) = called.receiver {
                self.symbols.note_instance(symbol.id, class, name);
            }
        }
        match described.filter(|it| it.value.is_none() && super::is_scalar(called.held.result())) {
            Some(described)
                if !called.states(0) || described.claim.tags.contains(&reasons::UNIT_SELECTOR) =>
            {
                let value = Value::of_term(Some(self.builder.local().into()), called.held.result());
                self.label_source(value, called.name, &described.claim)
            }
            _ => self.result_of(&mut call, passes_quantity),
        }
    }

    fn observe_argument(&self, called: &Callee<'a>, index: usize, span: Span) {
        self.translation.observe(|it| {
            let parameter = called.parameters().and_then(|all| all.get(index));
            let held = parameter.map(|it| self.types.of(Declared::parameter(it)));
            it.argument(span, (called.name, called.global), parameter.zip(held));
        });
    }

    /// Returns whether the value's unit goes into the call.
    fn pass(
        &mut self,
        call: &mut Call<'_, 'a>,
        index: usize,
        value: Value<'a>,
        span: Span,
    ) -> bool {
        let called = call.called;
        self.observe_argument(called, index, span);
        let slot = called.library.and_then(|library| library.parameters.get(index)?.as_ref());
        let is_taken = match called.parameters() {
            // Nothing flows through the `...` of a variadic function.
            Some(parameters) => parameters.get(index).is_some_and(|parameter| {
                let held = self.types.of(Declared::parameter(parameter));
                let fits = held.is_pointer() == value.held.is_pointer() || !value.held.is_known();
                fits && (held.has_unit() || called.states(index + 1))
            }),
            None => called.library.is_none() || slot.is_some(),
        };
        let has_unit = value.term().is_some()
            || value.factors.len() > usize::from(value.is_number())
            || value.factors.iter().any(Factor::is_conversion)
            || self.translation.strict;
        let Some(atom) = (is_taken && has_unit).then(|| self.slot_atom(call, index + 1)).flatten()
        else {
            if is_taken {
                self.count_unfollowed(&value, value.held);
            }
            self.settle(value);
            return false;
        };
        // `x = f(x)` may well be a conversion in place.
        let taken = self.stated.get(&atom).filter(|(unit, _)| !unit.has_variables());
        let open = value.term().and_then(Term::as_atom).filter(|it| !self.stated.contains_key(it));
        self.rescaling.scaled.extend(taken.and(open));
        if called.library.is_none() && called.parameters().is_some_and(|all| all.len() == 1) {
            let claimed = |slot| called.symbol.as_ref()?.claim(slot)?.unit.as_ref();
            let converts = claimed(1).is_some() && claimed(0) != claimed(1);
            let own = value
                .term()
                .and_then(Term::as_atom)
                .filter(|own| converts || !self.stated.contains_key(own));
            self.rescaling.scaled.extend(own);
        }
        let site = site(SiteKind::Argument, span, called.name);
        self.check_temperature(value.temperature, atom, site);
        let why = value.held.is_pointer().then_some(reasons::THROUGH_POINTER);
        let kind = self.kind_of_quantity(&value).filter(|_| why.is_none());
        let slot = slot.filter(|_| !self.is_ratio_of_like(&value));
        if let Some((found, expected)) =
            self.term_for(value, atom).zip(self.loosened_for_hints(atom.into(), slot))
        {
            self.because(why, |it| it.builder.equate(&found, &expected, Role::Check, site));
            if let Some(shared) = kind.and_then(|kind| self.other_calls(call, index + 1, kind)) {
                let shared = self.builder.atom(Atom::Shared(shared)).into();
                self.guess_equal(&found, &shared, reasons::OTHER_CALLS, site);
            }
        }
        true
    }

    /// Whether a value is one stated quantity over another of its kind. A fitted formula may take
    /// `exp` of a time, but `exp(t_ms / tau_s)` is meant to be a plain ratio.
    fn is_ratio_of_like(&self, value: &Value<'a>) -> bool {
        let Some(&[(first, above), (second, below)]) = value.term().map(Term::factors) else {
            return false;
        };
        let dimension = |atom| Some(self.evident_unit(atom)?.dimension());
        above == -below && dimension(first).is_some() && dimension(first) == dimension(second)
    }

    /// The same for a value in ms, in s and in ticks. `None` unless the value states a physical unit.
    fn kind_of_quantity(&self, value: &Value<'a>) -> Option<Id> {
        let dimension = self.stated.get(&value.term()?.as_atom()?)?.0.dimension();
        match dimension.factors() {
            _ if dimension == Unit::base("tick") => Some(Id::of(&Unit::base("s"))),
            [(count, _)] if count.is_count() => None,
            _ => Some(Id::of(&dimension)),
        }
    }

    /// `set_timer(SLOW_CLOCK, t)` is like the other calls with that selector. A function whose name
    /// speaks of no quantity may well be generic.
    fn family(&self, called: &Callee<'a>, arguments: &[Option<&Expr>]) -> Option<Id> {
        let (symbol, name) = (called.symbol.as_ref()?.id, self.translation.text(called.name));
        let names = &self.symbols.reader.names;
        if called.library.is_some()
            || called.is_pointer
            || called.is_unseen_method()
            || !names.is_quantitative(name)
        {
            return None;
        }
        let function = self.symbols.common_id(called.global?, symbol);
        let selectors = arguments.iter().flatten().map(|it| self.translation.text(it.span));
        let selectors = selectors.filter(|text| {
            let is_constant = text.bytes().all(|it| it.is_ascii_uppercase() || it == b'_');
            matches!(*text, "0" | "1") || is_constant && !names.is_quantitative(text)
        });
        Some(selectors.fold(function.child("calls"), Id::child))
    }

    /// What the calls of one family share, for a slot that states no unit. Only quantities of one
    /// `kind` are compared.
    fn other_calls(&self, call: &Call<'_, 'a>, slot: usize, kind: Id) -> Option<Reference> {
        let symbol = call.called.symbol.as_ref()?;
        let is_open = symbol.claim(slot).is_none() && symbol.guess(slot).is_none();
        call.family.filter(|_| is_open).map(|it| Reference::whole(it.nth(slot as u64).nth(kind.0)))
    }

    fn result_of(&mut self, call: &mut Call<'_, 'a>, is_given_quantity: bool) -> Value<'a> {
        let (called, held) = (call.called, call.called.held.result());
        // `quiet_NaN()` is a constant, so a local that keeps it fits anywhere too.
        let is_constant = |it: &Signature| it.result == Some(Slot::Any) && it.parameters.is_empty();
        if called.library.is_some_and(is_constant) {
            return Value { measure: Measure::Number, ..Value::unknown(held) };
        }
        let Some(atom) =
            (held.has_unit() || called.states(0)).then(|| self.slot_atom(call, 0)).flatten()
        else {
            return Value::unknown(held);
        };
        // `get_time()` returns the same unit to every caller.
        let is_getter =
            !is_given_quantity && call.family.is_some() && self.is_named_for_quantity(called.name);
        if let Some(shared) = is_getter.then(|| self.other_calls(call, 0, Id::default())).flatten()
        {
            let shared = self.builder.atom(Atom::Shared(shared)).into();
            let site = site(SiteKind::Merge, called.name, called.name);
            self.guess_equal(&atom.into(), &shared, reasons::OTHER_CALLS, site);
        }
        // A literal may well convert radians, where it only scales a cosine.
        let slot = called.library.filter(|it| !it.gives_radians).and_then(|it| it.result.as_ref());
        let is_shape =
            matches!(slot, Some(Slot::Unit(unit) | Slot::UnlessHinted(unit)) if unit.is_one());
        if is_shape {
            self.builder.tag(atom, Reason::new(reasons::PLAIN_RESULT));
        }
        let term = self.loosened_for_hints(atom.into(), slot);
        let measure =
            term.map_or(Measure::Unknown, if is_shape { Measure::Shape } else { Measure::Term });
        Value { measure, temperature: self.temperature_of(atom), ..Value::unknown(held) }
    }

    fn slot_atom(&mut self, call: &mut Call<'_, 'a>, slot: usize) -> Option<AtomId> {
        let symbol = call.called.symbol.as_ref()?;
        let (name, claim) = (call.called.name, symbol.claim(slot));
        let atom = match claim {
            None if call.called.is_pointer => self.pointer_slot(symbol.id, slot, name),
            _ => {
                let call = *call.number.get_or_insert_with(|| self.builder.call(symbol.id));
                self.stated_atom(Atom::Argument { call, slot: slot as u32 }, claim)?
            }
        };
        if let Some(guess) = symbol.guess(slot) {
            let name = self.translation.text(name);
            let subject = match slot {
                0 => format!("the result of `{name}`"),
                _ => format!("argument {slot} of `{name}`"),
            };
            self.guess(atom, guess, &subject, Id::of_text(name).nth(slot as u64));
        }
        Some(atom)
    }

    fn is_named_for_quantity(&self, name: Span) -> bool {
        self.translation.vocabulary.quantity(self.translation.text(name)).is_some()
    }

    /// An array that is passed may be written to, just as a variable whose address is. A variable
    /// that has no value yet must be going to a reference or a macro, which gives it one.
    fn argument(&mut self, argument: &'a Expr, parameter: Option<&Parameter>) -> Value<'a> {
        let is_read_only = parameter.is_some_and(|parameter| parameter.specifiers.is_const);
        let is_written_to = |it: VariableId| {
            self.variables.all[it].is_array || parameter.is_none() && self.variables.is_blank(it)
        };
        match &unwrapped(argument).kind {
            ExprKind::Unary(UnaryOp::AddressOf, operand) if is_read_only => {
                let target = self.target(operand);
                Value { held: target.held.pointer(), ..self.lend(target, true) }
            }
            _ if self.variable_named(argument).is_some_and(is_written_to) => {
                let target = self.target(argument);
                self.lend(target, is_read_only)
            }
            _ => self.expression(argument),
        }
    }

    /// The record that an argument points at, and what the caller calls it.
    fn record_passed(&self, argument: &Expr, value: &Value<'a>) -> Option<(Id, &'static str)> {
        match value.held.base {
            _ if value.held.depth != 1 => None,
            Base::Record(Some(record), _) => {
                Some((self.symbols.record_id(record), last_name(argument)?.as_str()))
            }
            Base::Record(None, tag) => {
                Some((Id::of_text(tag?.as_str()), last_name(argument)?.as_str()))
            }
            _ => None,
        }
    }

    fn loosened_for_hints(&mut self, term: Term, slot: Option<&Slot>) -> Option<Term> {
        match slot {
            Some(Slot::UnlessHinted(_)) => term.times(
                &self.builder.literal(Literal::exact(1.0, LiteralKind::AnyHintedUnit)).into(),
                Power::ONE,
            ),
            _ => Some(term),
        }
    }
}
