//! The functions that are calculated. Any other leaves a result unknown.

use std::cmp::Ordering;

use super::{Failure, Frame, Outcome, Scalar, compare, finite};
use crate::address::{Area, Axis};
use crate::formula::Expr;

impl Frame<'_> {
    pub(super) fn call(self, name: &str, arguments: &[Expr]) -> Outcome<Scalar> {
        let truth = |it: &Expr| Ok(self.number(it)? != 0.0);
        match (name, arguments) {
            ("IF", [test, branches @ ..]) => match branches.get(usize::from(!truth(test)?)) {
                Some(branch) => self.scalar(branch),
                None => Ok(Scalar::Truth(false)),
            },
            ("IFERROR", [first, fallback]) => match self.scalar(first) {
                Err(Failure::Error) => self.scalar(fallback),
                other => other,
            },
            ("AND" | "OR", _) => {
                let all = arguments.iter().map(truth).collect::<Outcome<Vec<_>>>()?;
                Ok(Scalar::Truth(if name == "OR" {
                    all.contains(&true)
                } else {
                    !all.contains(&false)
                }))
            }
            ("NOT", [test]) => Ok(Scalar::Truth(!truth(test)?)),
            ("PI", []) => finite(std::f64::consts::PI),
            ("SUMPRODUCT", [_, ..]) => self.sum_of_products(arguments),
            ("VLOOKUP" | "HLOOKUP", [key, table, line, is_sorted]) if !truth(is_sorted)? => {
                let axis = if name == "VLOOKUP" { Axis::Down } else { Axis::Across };
                self.lookup(&self.scalar(key)?, self.area(table)?, axis, self.number(line)?)
            }
            ("NPV", [rate, flows @ ..]) => {
                let growth = 1.0 + self.number(rate)?;
                let flows = (1..).zip(self.numbers(flows)?);
                finite(flows.map(|(period, flow)| flow / growth.powi(period)).sum())
            }
            (_, [number]) if let Some(apply) = of_one(name) => finite(apply(self.number(number)?)),
            (_, [a, b]) if let Some(apply) = of_two(name) => {
                finite(apply(self.number(a)?, self.number(b)?))
            }
            _ => finite(of_many(name).ok_or(Failure::Unknown)?(&mut self.numbers(arguments)?)),
        }
    }

    /// Text and truth values in cells are passed over.
    fn numbers(self, arguments: &[Expr]) -> Outcome<Vec<f64>> {
        let (book, mut numbers) = (self.calculator.book, Vec::new());
        for argument in arguments {
            let Expr::Reference(index) = argument else {
                numbers.push(self.number(argument)?);
                continue;
            };
            let areas = self.formula.references[*index].areas(book[self.cell].spot);
            for id in areas.flat_map(|area| book.cells_in(area)) {
                if let Scalar::Number(number) = self.cell(id)? {
                    numbers.push(number);
                }
            }
        }
        Ok(numbers)
    }

    fn sum_of_products(self, arguments: &[Expr]) -> Outcome<Scalar> {
        let book = self.calculator.book;
        let areas = arguments.iter().map(|it| self.area(it)).collect::<Outcome<Vec<_>>>()?;
        if areas.iter().any(|it| Axis::BOTH.iter().any(|&by| it.length(by) != areas[0].length(by)))
        {
            return Err(Failure::Error);
        }
        let product = |id| {
            let factor = |area: &Area| {
                let spot = Axis::BOTH.into_iter().fold(area.first, |spot, axis| {
                    let offset = book[id].spot.along(axis) - areas[0].first.along(axis);
                    spot.with(axis, spot.along(axis) + offset)
                });
                match self.single(Area::between(area.sheet, spot, spot))? {
                    Scalar::Number(number) => Ok(number),
                    _ => Ok(0.0),
                }
            };
            areas.iter().map(factor).product::<Outcome<f64>>()
        };
        finite(book.cells_in(areas[0]).map(product).sum::<Outcome<f64>>()?)
    }

    fn lookup(self, key: &Scalar, table: Area, axis: Axis, line: f64) -> Outcome<Scalar> {
        let (book, across) = (self.calculator.book, axis.other());
        if matches!(key, Scalar::Text(text) if text.contains(['*', '?', '~'])) {
            return Err(Failure::Unknown);
        }
        let offset = (line as u32).checked_sub(1).filter(|&it| it < table.length(across));
        let keys = Area { last: table.last.with(across, table.first.along(across)), ..table };
        for id in book.cells_in(keys).filter(|_| *key != Scalar::Empty) {
            if compare(key, &self.cell(id)?) == Ordering::Equal {
                let at = table.first.along(across) + offset.ok_or(Failure::Error)?;
                let spot = book[id].spot.with(across, at);
                return self.single(Area::between(table.sheet, spot, spot));
            }
        }
        Err(Failure::Error)
    }
}

fn of_one(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "ABS" => f64::abs,
        "INT" => f64::floor,
        "SQRT" => f64::sqrt,
        "EXP" => f64::exp,
        "LN" => f64::ln,
        "LOG" | "LOG10" => f64::log10,
        "SIN" => f64::sin,
        "COS" => f64::cos,
        "TAN" => f64::tan,
        "ASIN" => f64::asin,
        "ACOS" => f64::acos,
        "ATAN" => f64::atan,
        "RADIANS" => f64::to_radians,
        "DEGREES" => f64::to_degrees,
        _ => return None,
    })
}

fn of_two(name: &str) -> Option<fn(f64, f64) -> f64> {
    Some(match name {
        "POWER" => f64::powf,
        "LOG" => f64::log,
        "MOD" => |a, b| a - b * (a / b).floor(),
        "ROUND" => |number, digits| rounded(number, digits, f64::round),
        "ROUNDUP" => |number, digits| rounded(number, digits, f64::ceil),
        "ROUNDDOWN" => |number, digits| rounded(number, digits, f64::floor),
        _ => return None,
    })
}

/// Spreadsheets round the 15 digits that they show, so 2.675 goes up.
fn rounded(number: f64, digits: f64, round: fn(f64) -> f64) -> f64 {
    let scale = 10f64.powi(digits as i32);
    let shown: f64 = format!("{:.14e}", number.abs() * scale).parse().unwrap_or(f64::NAN);
    (round(shown) / scale).copysign(number)
}

fn of_many(name: &str) -> Option<fn(&mut [f64]) -> f64> {
    fn mean(all: &[f64]) -> f64 {
        all.iter().sum::<f64>() / all.len() as f64
    }
    Some(match name {
        "SUM" => |all| all.iter().sum::<f64>() + 0.0,
        "AVERAGE" => |all| mean(all),
        "PRODUCT" => |all| all.iter().copied().reduce(|a, b| a * b).unwrap_or(0.0),
        "MIN" => |all| all.iter().copied().reduce(f64::min).unwrap_or(0.0),
        "MAX" => |all| all.iter().copied().reduce(f64::max).unwrap_or(0.0),
        "MEDIAN" => |all| {
            all.sort_by(f64::total_cmp);
            all.get(all.len().saturating_sub(1) / 2..=all.len() / 2).map_or(f64::NAN, mean)
        },
        "STDEV" | "STDEV.S" => |all| {
            let middle = mean(all);
            let squares: f64 = all.iter().map(|it| (it - middle).powi(2)).sum();
            (squares / (all.len() as f64 - 1.0)).sqrt()
        },
        _ => return None,
    })
}
