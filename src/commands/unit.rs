//! `unit`: how a unit is read, or how to convert between two.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, ensure};
use serde::Serialize;
use unitlint_units::{Generator, Unit, UnitTable};

use crate::cli::{self, Format};
use crate::report::json;
use crate::report::terminal::printable;
use crate::{Status, config, output};

/// A value is multiplied by `factor`, and then `offset` is added.
#[derive(Serialize)]
struct Conversion {
    factor: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<f64>,
    base: BTreeMap<String, String>,
}

pub fn run(arguments: cli::Unit) -> Result<Status> {
    let table = config::unit_table(arguments.config)?;
    let from_name = arguments.expression.trim();
    let from = parse(&table, from_name)?;
    let (to_name, to) = match &arguments.to {
        Some(name) => (name.trim().to_owned(), parse(&table, name)?),
        None => (base_units(&from), from.dimension()),
    };
    ensure!(
        from.dimension() == to.dimension(),
        "cannot convert `{from_name}` to `{to_name}`: their dimensions are {} and {}",
        base_units(&from),
        base_units(&to),
    );
    // Base units count a temperature from absolute zero.
    let to_zero = if arguments.to.is_some() { to.zero() } else { Some(0.0) };
    let conversion = Conversion {
        factor: from.div(&to).map_or(f64::NAN, |ratio| ratio.scale()),
        offset: offset(from.zero(), to_zero, &to),
        base: bases(&from).collect(),
    };
    ensure!(conversion.factor.is_normal(), "the factor of `{from_name}` is too large or too small");
    let text = match arguments.format {
        Format::Json => json::line(&conversion),
        Format::Text => {
            let usual = table.display(&from);
            let is_new = arguments.to.is_none() && usual != from_name && usual != to_name;
            let also = if is_new && table.is_named(&from) {
                format!("Written as {usual}\n")
            } else {
                String::new()
            };
            format!("{}\n{also}", printable(&equation(from_name, &conversion, &to_name)))
        }
    };
    output::print(&text)?;
    Ok(Status::Clean)
}

fn parse(table: &UnitTable, text: &str) -> Result<Unit> {
    table.parse(text).map_err(|error| {
        let column = text.get(..error.range.start).map_or(0, |before| before.chars().count()) + 1;
        if column == 1 { anyhow!(error) } else { anyhow!("in `{text}`, column {column}: {error}") }
    })
}

fn offset(from_zero: Option<f64>, to_zero: Option<f64>, to: &Unit) -> Option<f64> {
    Some(rounded((from_zero? - to_zero?) / to.scale())).filter(|offset| *offset != 0.0)
}

fn equation(from: &str, conversion: &Conversion, to: &str) -> String {
    let factor = number(conversion.factor);
    let to = if to == "1" { String::new() } else { format!(" {}", operand(to)) };
    let from = operand(from);
    let Some(offset) = conversion.offset else { return format!("1 {from} = {factor}{to}") };
    let scaled = if factor == "1" { "x".into() } else { format!("{factor} x") };
    let sign = if offset < 0.0 { '-' } else { '+' };
    format!("x {from} = ({scaled} {sign} {}){to}", number(offset.abs()))
}

/// A unit as it is written after a number.
fn operand(unit: &str) -> String {
    let starts_with_number = unit.starts_with(|first: char| first.is_ascii_digit() || first == '.');
    if starts_with_number { format!("({unit})") } else { unit.into() }
}

/// Each base unit with its exponent.
fn bases(unit: &Unit) -> impl Iterator<Item = (String, String)> {
    unit.factors().iter().filter_map(|(generator, exponent)| match generator {
        Generator::Base(name) => Some((name.to_string(), exponent.to_string())),
        Generator::Variable(name) => Some((format!("'{name}"), exponent.to_string())),
        _ => None,
    })
}

/// "kg m s^-2"
fn base_units(unit: &Unit) -> String {
    let power = |(name, exponent): (String, String)| match exponent.as_str() {
        "1" => name,
        fraction if fraction.contains('/') => format!("{name}^({fraction})"),
        whole => format!("{name}^{whole}"),
    };
    let mut bases: Vec<_> = bases(unit).collect();
    bases.sort_by_key(|(_, exponent)| exponent.starts_with('-'));
    let powers: Vec<_> = bases.into_iter().map(power).collect();
    if powers.is_empty() { "1".into() } else { powers.join(" ") }
}

/// To 12 significant digits, which hides the noise of floating-point arithmetic.
fn rounded(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

fn number(value: f64) -> String {
    let value = rounded(value);
    if (1e-4..1e10).contains(&value) { value.to_string() } else { format!("{value:e}") }
}
