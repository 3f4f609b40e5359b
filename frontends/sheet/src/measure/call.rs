//! What functions do to units.

use unitlint_units::{Exponent, Unit};

use super::amount::{Amount, Doubts, Key, Measure};
use super::evaluate::{Measures, Operation, Side};
use super::signatures::{Outcome, Parameter, Signature};
use crate::address::{Area, Axis};
use crate::formula::Expr;

/// A sum of this many periods, or more, may be the amount for a longer one.
const FEWEST_PERIODS: u32 = 3;

impl<'a> Measures<'a> {
    pub(super) fn call(&mut self, name: &'a str, arguments: &'a [Expr]) -> Amount {
        match (name, arguments) {
            ("PI", []) => Amount::Number(self.algebra.factor(std::f64::consts::PI)),
            ("POWER", [base, exponent]) => {
                let base = self.amount(base);
                self.raise(base, exponent)
            }
            ("PRODUCT", _) if arguments.iter().any(|it| self.is_range(it)) => Amount::Unknown,
            ("PRODUCT" | "SUMPRODUCT" | "MMULT", _) => {
                arguments.iter().fold(Amount::Number(Key::default()), |product, it| {
                    let factor = self.amount(it);
                    self.algebra.product(product, factor, 1)
                })
            }
            ("LET", [pairs @ .., body]) => {
                let outer = self.bindings.len();
                for pair in pairs.chunks_exact(2) {
                    let amount = self.amount(&pair[1]);
                    self.bind(&pair[0], amount);
                }
                self.within(outer, body)
            }
            ("SWITCH", [_, cases @ ..]) => {
                let results = cases.chunks(2).filter_map(<[_]>::last);
                results.fold(Amount::Nothing, |all, it| either(all, self.amount(it)))
            }
            ("DATEDIF", [_, _, Expr::Text(code)]) => {
                let unit = match code.to_uppercase().chars().last() {
                    Some('Y') => "year",
                    Some('M') => "month",
                    _ => "day",
                };
                self.known(self.units.try_parse(unit).unwrap_or_default())
            }
            ("DEGREES" | "RADIANS", [angle]) => self.turn(name, angle).unwrap_or_default(),
            ("CONVERT", [value, Expr::Text(from), Expr::Text(to)]) => {
                self.convert(value, from, to).unwrap_or_default()
            }
            ("VLOOKUP", [_, Expr::Reference(table), line, ..]) => {
                self.lookup(*table, Axis::Across, line)
            }
            ("HLOOKUP", [_, Expr::Reference(table), line, ..]) => {
                self.lookup(*table, Axis::Down, line)
            }
            ("INDEX", [Expr::Reference(table), _, line]) if line.constant().is_some() => {
                self.lookup(*table, Axis::Across, line)
            }
            ("SUMIF" | "AVERAGEIF", [cells, _]) => self.amount(cells),
            // The other codes count, multiply or square.
            ("SUBTOTAL" | "AGGREGATE", [code, ..])
                if !matches!(
                    code.constant().map(|it| it as u32 % 100),
                    Some(1 | 4 | 5 | 7..=9)
                ) =>
            {
                Amount::Unknown
            }
            _ => self.apply(name, arguments),
        }
    }

    pub(super) fn invoke(&mut self, lambda: &'a Expr, arguments: &'a [Expr]) -> Amount {
        let amounts: Vec<_> = arguments.iter().map(|it| self.amount(it)).collect();
        let is_lambda = matches!(lambda, Expr::Call(name, _) if name == "LAMBDA");
        let Some((body, names)) = lambda.children().split_last().filter(|_| is_lambda) else {
            return Amount::Unknown;
        };
        let outer = self.bindings.len();
        names.iter().zip(amounts).for_each(|(name, amount)| self.bind(name, amount));
        self.within(outer, body)
    }

    fn bind(&mut self, name: &'a Expr, amount: Amount) {
        if let Expr::Opaque(name) = name {
            self.bindings.push((name, amount));
        }
    }

    /// The amount of `body`, after which only the `outer` first bindings are left.
    fn within(&mut self, outer: usize, body: &'a Expr) -> Amount {
        let amount = self.amount(body);
        self.bindings.truncate(outer);
        amount
    }

    /// DEGREES and RADIANS also convert the angle in a rate, such as rad/s.
    fn turn(&mut self, name: &'a str, angle: &'a Expr) -> Option<Amount> {
        let (degree, one) = (self.units.try_parse("deg")?, Unit::one());
        let (from, to) = if name == "DEGREES" { (one, degree) } else { (degree, one) };
        match self.amount(angle) {
            rate @ Amount::Known(it, _) if !self.algebra.units[it.unit].is_dimensionless() => {
                let ratio = self.known(to.div(&from)?);
                Some(self.algebra.product(rate, ratio, 1))
            }
            Amount::Known(..) => {
                self.argument(name, angle, from);
                Some(self.known(to))
            }
            _ => Some(self.open(to)),
        }
    }

    /// A unit that may be just one part of a compound one.
    fn open(&mut self, unit: Unit) -> Amount {
        let measure = self.algebra.measure(unit);
        Amount::Known(Measure { doubts: measure.doubts | Doubts::OPEN, ..measure }, None)
    }

    fn is_range(&self, expr: &Expr) -> bool {
        let (Expr::Reference(index), Some(formula)) = (expr, self.book.formula(self.cell)) else {
            return false;
        };
        self.book.target(self.cell, &formula.references[*index]).is_none_or(|area| !area.is_cell())
    }

    fn known(&mut self, unit: Unit) -> Amount {
        Amount::Known(self.algebra.measure(unit), None)
    }

    fn lookup(&mut self, table: usize, axis: Axis, line: &Expr) -> Amount {
        let kinds = self.kinds(table, |area| {
            let Some(number) = line.constant() else { return Some(area) };
            let at = area.first.along(axis).checked_add((number as u32).checked_sub(1)?)?;
            Some(Area { first: area.first.with(axis, at), last: area.last.with(axis, at), ..area })
        });
        self.uniform(&kinds)
    }

    /// CONVERT is also used on one part of a compound unit, such as the gallons of a price.
    fn convert(&mut self, value: &'a Expr, from: &str, to: &str) -> Option<Amount> {
        let (from, to) = (self.convert_unit(from)?, self.convert_unit(to)?);
        let amount = self.amount(value);
        let Amount::Known(found, _) = amount else { return Some(self.open(to)) };
        let unit = self.algebra.units[found.unit].clone();
        // A header's "oz" may be fluid ounces.
        if Some(&unit) == self.units.try_parse("oz").as_ref() && from == self.convert_unit("oz")? {
            return Some(self.known(to));
        }
        let (dimension, wanted) = (unit.dimension(), from.dimension());
        let is_part =
            wanted.factors().iter().all(|part| dimension.factors().iter().any(|it| it.0 == part.0));
        if dimension != wanted && is_part && from.zero().is_none() {
            // `CONVERT(CONVERT(B2,"ft","m"),"ft","m")` converts ft² one length at a time.
            let ratio = self.known(to.div(&from)?);
            let is_power = dimension.factors().len() == 1 && dimension.factors()[0].1 > 0.into();
            return is_power.then(|| self.algebra.product(amount, ratio, 1));
        }
        if dimension != wanted && dimension.factors().len() > 1 {
            return None;
        }
        self.argument("CONVERT", value, from);
        Some(self.known(to))
    }

    /// CONVERT has its own spellings.
    fn convert_unit(&self, code: &str) -> Option<Unit> {
        self.units.try_parse(match code {
            "C" | "cel" => "degC",
            "F" | "fah" => "degF",
            "kel" => "K",
            "mn" => "min",
            "ozm" => "oz",
            "oz" => "floz",
            "pt" => "pint",
            "Nmi" => "nmi",
            "lt" => "L",
            "HP" | "h" => "hp",
            "c" => "cal",
            "p" => "Pa",
            "uk_gal" => "imperial gallon",
            "e" | "u" | "T" | "PS" | "at" => return None,
            other => other,
        })
    }

    fn argument(&mut self, function: &'a str, argument: &'a Expr, unit: Unit) {
        // `SIN(2*PI()*t/T)` and the like hold more tacit units than faults.
        let is_alike = |it: &Unit| !unit.is_dimensionless() || it.is_dimensionless();
        if let amount @ Amount::Known(found, _) = self.amount(argument)
            && is_alike(&self.algebra.units[found.unit])
        {
            let expected = Measure { doubts: Doubts::NONE, ..self.algebra.measure(unit) };
            self.check(
                Operation::Argument,
                (amount, Side::Part(argument)),
                (Amount::Known(expected, None), Side::Function(function)),
            );
        }
    }

    fn apply(&mut self, name: &'a str, arguments: &'a [Expr]) -> Amount {
        let signature = Signature::find(name);
        let mut variables = [(Amount::Nothing, Side::Function(name)); 2];
        for (position, argument) in arguments.iter().enumerate() {
            match signature.map_or(Parameter::Ignored, |it| it.parameter(position)) {
                Parameter::Ignored if matches!(argument, Expr::Reference(_)) => {}
                Parameter::Ignored => _ = self.amount(argument),
                Parameter::Unit(unit) => {
                    self.argument(name, argument, self.units.try_parse(unit).unwrap_or_default())
                }
                Parameter::Variable(at, true) => {
                    variables[at].0 = either(variables[at].0, self.amount(argument))
                }
                Parameter::Variable(at, false) => {
                    variables[at] = self.gather(name, variables[at], argument)
                }
            }
        }
        match (signature.map(|it| &it.outcome), variables[0].0) {
            (Some(Outcome::Unit(unit)), _) => {
                self.known(self.units.try_parse(unit).unwrap_or_default())
            }
            (Some(Outcome::Powers([a, b])), first) => {
                let (first, second) = (self.power(first, *a), self.power(variables[1].0, *b));
                if *b == Exponent::ZERO { first } else { self.algebra.product(first, second, 1) }
            }
            (Some(Outcome::Money), Amount::Known(money, header)) => {
                let unit = self.algebra.units[money.unit].div(&self.algebra.units[money.period]);
                let unit = self.algebra.units.key(unit.unwrap_or_default());
                Amount::Known(Measure { unit, period: Key::default(), ..money }, header)
            }
            _ => Amount::Unknown,
        }
    }

    fn power(&mut self, amount: Amount, exponent: Exponent) -> Amount {
        match amount {
            Amount::Known(..) if exponent == Exponent::ONE => amount,
            Amount::Known(it, header) => self
                .algebra
                .power(it, exponent)
                .map_or(Amount::Unknown, |it| Amount::Known(it, header)),
            _ => Amount::Unknown,
        }
    }

    /// Makes an argument, or each cell of it, agree with those before it.
    fn gather(
        &mut self,
        name: &str,
        before: (Amount, Side<'a>),
        argument: &'a Expr,
    ) -> (Amount, Side<'a>) {
        let is_sum = matches!(name, "SUM" | "SUBTOTAL");
        let operation = if is_sum { Operation::Add } else { Operation::Compare };
        let Expr::Reference(reference) = argument else {
            let amount = self.amount(argument);
            return self.meet(operation, before, (amount, Side::Part(argument)));
        };
        let kinds = self.kinds(*reference, Some);
        let mut all = before;
        for &(measure, header, cell) in &kinds.known {
            all = self.meet(operation, all, (Amount::Known(measure, header), Side::Cell(cell)));
        }
        // One line of a budget, "Rice (kg)", does not put its total in kilograms.
        if let Amount::Known(whole, _) = &mut all.0
            && kinds.unknown / 2 > kinds.count
            && kinds.count > 0
        {
            whole.doubts = whole.doubts | Doubts::WEAK;
        }
        if let Amount::Known(sum, _) = &mut all.0
            && is_sum
            && sum.period != Key::default()
            && kinds.count >= FEWEST_PERIODS
            && matches!(kinds.count, 3..=7 | 12 | 13 | 28..=31 | 52 | 53 | 365 | 366)
        {
            sum.slack = self.algebra.factor(kinds.count.into());
        }
        all
    }
}

/// The unit of a choice. A choice between units has none.
fn either(a: Amount, b: Amount) -> Amount {
    match (a, b) {
        (Amount::Nothing, other) | (other, Amount::Nothing) => other,
        (Amount::Number(_), other @ Amount::Known(..))
        | (other @ Amount::Known(..), Amount::Number(_)) => other,
        (Amount::Known(first, _), Amount::Known(second, _)) if first == second => a,
        _ => Amount::Unknown,
    }
}
