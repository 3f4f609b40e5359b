//! Evaluates a term on bare numbers. Its type gives the result's unit, and each coercion its factor.
//!
//! A quantity that has only a signature is one of its unit. A function that has only a signature has
//! no value to give, so its call stays in the result, with its arguments converted.

use rustc_hash::FxHashMap;
use unitlint_evaluator::{MOST_CALLS, rounded};
use unitlint_facts::{Code, Span};

use super::Checked;
use super::conversions::{Conversion, convert};
use super::environment::value;
use super::parser::Leaf;
use super::signatures::Stated;
use crate::infer::Coercion;
use crate::syntax::{Binding, Fault, Parsed, Pattern, Recursion, Term, TermId};

/// Nothing is freed before the end, so this bounds the memory too.
const MOST_STEPS: usize = 10_000_000;
const LONGEST_UNKNOWN: usize = 2_000;

#[derive(Clone, Copy)]
enum Value {
    Number(f64),
    /// A position among the evaluator's texts, for a number that rests on an undefined function.
    Unknown(usize),
    /// A position among the evaluator's functions.
    Function(usize),
}

#[derive(Clone, Copy)]
enum Function<'a> {
    Closure(&'a Pattern, TermId, Scope),
    /// With its first argument, once it has one of two.
    BuiltIn(&'a str, Option<Value>),
    Conversion(&'a Conversion),
    /// With the rest of the way to what is coerced.
    Coerced(Value, &'a Coercion, &'a [bool]),
    /// The text of the call so far, its parameter, and its result.
    Undefined(usize, &'a Stated, &'a Stated),
}

/// The position of the innermost variable.
type Scope = Option<usize>;

struct Variable<'a> {
    name: &'a str,
    /// `None` while a recursive binding is worked out.
    value: Option<Value>,
    outer: Scope,
}

struct Evaluator<'a> {
    checked: &'a Checked,
    coercions: FxHashMap<Span, &'a [Coercion]>,
    variables: Vec<Variable<'a>>,
    functions: Vec<Function<'a>>,
    texts: Vec<String>,
    steps: usize,
    depth: usize,
}

/// The number that the term comes to, or else words for its value.
pub fn evaluate(checked: &Checked, term: TermId) -> Parsed<Result<f64, String>> {
    let coercions =
        checked.coercions.chunk_by(|a, b| a.span == b.span).map(|all| (all[0].span, all)).collect();
    let (variables, functions, texts) = Default::default();
    let mut evaluator =
        Evaluator { checked, coercions, variables, functions, texts, steps: 0, depth: 0 };
    Ok(match evaluator.term(term, None)? {
        Value::Number(number) => Ok(number),
        other => Err(evaluator.text(other)),
    })
}

fn exceed<T>(span: Span, message: String) -> Parsed<T> {
    Err(Box::new(Fault { code: Code::LIMIT_EXCEEDED, span, message }))
}

impl<'a> Evaluator<'a> {
    /// Does `work` one level deeper.
    fn nested(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Self) -> Parsed<Value>,
    ) -> Parsed<Value> {
        if self.depth == MOST_CALLS {
            return exceed(
                span,
                format!(
                    "evaluation is nested more than {MOST_CALLS} deep; the recursion may be endless"
                ),
            );
        }
        if self.steps > MOST_STEPS {
            return exceed(span, format!("the term takes more than {MOST_STEPS} steps"));
        }
        (self.depth, self.steps) = (self.depth + 1, self.steps + 1);
        work(self).inspect(|_| self.depth -= 1)
    }

    fn term(&mut self, id: TermId, scope: Scope) -> Parsed<Value> {
        let (terms, span) = (&self.checked.terms, self.checked.terms.span(id));
        self.nested(span, |this| match terms.get(id) {
            Term::Leaf(Leaf::Operator(name)) => Ok(this.function(Function::BuiltIn(name, None))),
            Term::Leaf(Leaf::Conversion(conversion)) => {
                Ok(this.function(Function::Conversion(conversion)))
            }
            Term::Name(name) => this.name(name, span, scope),
            Term::Lambda(parameter, body) => {
                Ok(this.function(Function::Closure(parameter, *body, scope)))
            }
            Term::Apply(function, arguments) => {
                arguments.iter().try_fold(this.term(*function, scope)?, |function, &argument| {
                    let argument = this.coerced_term(argument, scope)?;
                    this.apply(function, argument, span)
                })
            }
            Term::Let(bindings, body) => {
                let inner =
                    bindings.iter().try_fold(scope, |scope, binding| this.bind(binding, scope))?;
                this.term(*body, inner)
            }
            Term::Power(base, power) => {
                let (base, exponent) =
                    (this.term(*base, scope)?, *power.numer() as f64 / *power.denom() as f64);
                Ok(this.map(base, |x| x.powf(exponent), |text| format!("({text})^({power})")))
            }
            _ => Err(Fault::syntax(span, "this is no lambda term")),
        })
    }

    fn coerced_term(&mut self, id: TermId, scope: Scope) -> Parsed<Value> {
        let value = self.term(id, scope)?;
        let coercions =
            self.coercions.get(&self.checked.terms.span(id)).copied().unwrap_or_default();
        Ok(coercions.iter().fold(value, |value, it| self.coerce(value, it, &it.into_parameter)))
    }

    fn coerce(
        &mut self,
        value: Value,
        coercion: &'a Coercion,
        into_parameter: &'a [bool],
    ) -> Value {
        match into_parameter {
            [] => self.linear(value, |number| convert(number, &coercion.from, &coercion.to)),
            _ => self.function(Function::Coerced(value, coercion, into_parameter)),
        }
    }

    fn find(&mut self, name: &str, scope: Scope) -> Option<usize> {
        let mut chain = std::iter::successors(scope, |&at| self.variables[at].outer).zip(1..);
        // A long search counts as steps too.
        let found = chain.find(|&(at, hops)| {
            self.steps += usize::from(hops % 64 == 0);
            self.variables[at].name == name
        });
        found.map(|(at, _)| at)
    }

    fn name(&mut self, name: &'a str, span: Span, scope: Scope) -> Parsed<Value> {
        if let Some(at) = self.find(name, scope) {
            return self.variables[at].value.ok_or_else(|| {
                let message = format!("`{name}` is needed to work out itself");
                Box::new(Fault { code: unitlint_evaluator::RUNTIME_ERROR, span, message })
            });
        }
        Ok(match self.checked.names.get(name).and_then(Option::as_deref) {
            Some(Stated::Unit(_)) => Value::Number(1.0),
            Some(function) => self.undefined(name.into(), function),
            None => value(name)
                .map_or_else(|| self.function(Function::BuiltIn(name, None)), Value::Number),
        })
    }

    fn define(&mut self, pattern: &'a Pattern, value: Option<Value>, outer: Scope) -> usize {
        let name = if let Pattern::Name(name) = pattern { &name.text } else { "" };
        self.variables.push(Variable { name, value, outer });
        self.variables.len() - 1
    }

    fn bind(&mut self, binding: &'a Binding, scope: Scope) -> Parsed<Scope> {
        let own = self.define(&binding.pattern, None, scope);
        let name = self.variables[own].name;
        let is_recursive = binding.recursion == Recursion::Always
            || !self.checked.names.contains_key(name)
                && value(name).is_none()
                && self.find(name, scope).is_none();
        let value =
            self.coerced_term(binding.value, if is_recursive { Some(own) } else { scope })?;
        self.variables[own].value = Some(value);
        Ok(Some(own))
    }

    fn function(&mut self, function: Function<'a>) -> Value {
        self.functions.push(function);
        Value::Function(self.functions.len() - 1)
    }

    fn apply(&mut self, function: Value, argument: Value, span: Span) -> Parsed<Value> {
        let Value::Function(function) = function else {
            return Err(Fault::syntax(span, "this is no function"));
        };
        Ok(match self.functions[function] {
            Function::Closure(parameter, body, scope) => {
                let inner = self.define(parameter, Some(argument), scope);
                return self.term(body, Some(inner));
            }
            Function::BuiltIn(name, first) => self.built_in(name, first, argument),
            Function::Conversion(conversion) => {
                self.linear(argument, |number| conversion.apply(number))
            }
            Function::Coerced(inner, coercion, path) => {
                let argument =
                    if path[0] { self.coerce(argument, coercion, &path[1..]) } else { argument };
                let result = self.nested(span, |this| this.apply(inner, argument, span))?;
                if path[0] { result } else { self.coerce(result, coercion, &path[1..]) }
            }
            Function::Undefined(call, parameter, result) => {
                let unit = match (parameter, argument) {
                    (Stated::Unit(unit), Value::Number(_)) if !unit.unit.is_one() => {
                        format!(" {}", unit.text)
                    }
                    _ => String::new(),
                };
                self.undefined(
                    format!("{} ({}{unit})", self.texts[call], self.text(argument)),
                    result,
                )
            }
        })
    }

    fn undefined(&mut self, call: String, ty: &'a Stated) -> Value {
        let text = self.keep(call);
        match ty {
            Stated::Unit(_) => Value::Unknown(text),
            Stated::Function(parameter, result) => {
                self.function(Function::Undefined(text, parameter, result))
            }
        }
    }

    fn built_in(&mut self, name: &'a str, first: Option<Value>, last: Value) -> Value {
        let (symbol, operation): (_, fn(f64, f64) -> f64) = match name {
            "add" => ('+', |x, y| x + y),
            "sub" => ('-', |x, y| x - y),
            "mult" => ('*', |x, y| x * y),
            "div" => ('/', |x, y| x / y),
            "invert" => return self.map(last, f64::recip, |text| format!("(1 / {text})")),
            "sqrt" => return self.map(last, f64::sqrt, |text| format!("sqrt ({text})")),
            "-" => return self.map(last, |x| -x, |text| format!("(-{text})")),
            _ => return last,
        };
        match (first, last) {
            (None, _) => self.function(Function::BuiltIn(name, Some(last))),
            (Some(Value::Number(x)), Value::Number(y)) => Value::Number(operation(x, y)),
            (Some(first), _) => Value::Unknown(self.keep(format!(
                "({} {symbol} {})",
                self.text(first),
                self.text(last)
            ))),
        }
    }

    fn linear(&mut self, value: Value, line: impl Fn(f64) -> f64) -> Value {
        self.map(value, &line, |text| match line(0.0) {
            0.0 => format!("({text} * {})", rounded(line(1.0))),
            offset => format!("({text} * {} + {})", rounded(line(1.0) - offset), rounded(offset)),
        })
    }

    fn map(
        &mut self,
        value: Value,
        known: impl Fn(f64) -> f64,
        unknown: impl Fn(&str) -> String,
    ) -> Value {
        match value {
            Value::Number(number) => Value::Number(known(number)),
            other => Value::Unknown(self.keep(unknown(&self.text(other)))),
        }
    }

    fn keep(&mut self, mut text: String) -> usize {
        if text.len() > LONGEST_UNKNOWN {
            text = format!("{}…", &text[..text.floor_char_boundary(LONGEST_UNKNOWN)]);
        }
        self.steps += text.len() / 32;
        self.texts.push(text);
        self.texts.len() - 1
    }

    fn text(&self, value: Value) -> String {
        match value {
            Value::Number(number) => rounded(number),
            Value::Unknown(text) => self.texts[text].clone(),
            Value::Function(_) => "<function>".into(),
        }
    }
}
