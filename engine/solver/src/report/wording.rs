//! The sentences of findings.

use unitlint_facts::{Basis, Diagnostic, FileFacts, Location, Related, Site, SiteKind};
use unitlint_units::{Generator, UnitTable};

use super::chain::Witness;
use super::spelling::{Spelling, as_written};
use crate::equation::Quantity;

const LONGEST_QUOTE: usize = 60;

/// Source text in backticks, on one line and not too long.
pub(super) fn quote(location: &Location) -> String {
    let words = location.text().split_whitespace().filter(|word| *word != "\\").take(LONGEST_QUOTE);
    let text = words.collect::<Vec<_>>().join(" ");
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// Seven significant digits, without the noise of binary fractions.
pub(super) fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if (1e-6..1e10).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// "multiply by 1000" or "divide by 1000", whichever has the simpler number.
pub(super) fn operation(factor: f64) -> String {
    let (direct, inverse) = (number(factor), number(1.0 / factor));
    if factor < 1.0 && inverse.len() <= direct.len() {
        format!("divide by {inverse}")
    } else {
        format!("multiply by {direct}")
    }
}

/// How one side of a conflict is worded.
pub(super) struct Side {
    /// `None` for a plain number.
    pub unit: Option<String>,
    /// What it was multiplied by, as " times 1024", or nothing.
    conversion: String,
}

impl Side {
    /// `beside` is the other side's unit: a plain number beside degrees is an angle in radians.
    pub fn new(quantity: &Quantity, beside: &Quantity, spelling: &Spelling) -> Side {
        let is_radian_factor = |it: &Quantity| {
            it.unit.is_one() && (it.conversion().ln().abs() - 1f64.to_degrees().ln()).abs() < 1e-3
        };
        let is_angle = is_radian_factor(quantity)
            || is_radian_factor(beside)
            || beside.unit.is_dimensionless()
                && beside.unit.factors().iter().any(|it| it.0 == Generator::Pi);
        let unit = match quantity.unit.is_one() {
            true => is_angle.then(|| "rad".to_owned()),
            false => Some(spelling.of(&quantity.unit)),
        };
        let factor = quantity.conversion();
        let conversion = match operation(factor).split_once(" by ") {
            _ if number(factor) == "1" => String::new(),
            // An angle that is converted as if it were in the other unit.
            _ if is_radian_factor(quantity) && factor < 1.0 => " and converted to rad again".into(),
            Some(("divide", by)) => format!(" divided by {by}"),
            _ => format!(" times {}", number(factor)),
        };
        Side { unit, conversion }
    }

    /// As in "takes ms".
    pub fn noun(&self) -> String {
        format!("{}{}", self.unit.as_deref().unwrap_or("a plain number"), self.conversion)
    }

    /// As in "is in ms".
    pub fn predicate(&self) -> String {
        if self.unit.is_some() { format!("in {}", self.noun()) } else { self.noun() }
    }
}

pub(super) fn headline(file: &FileFacts, site: Site, found: &Side, expected: &Side) -> String {
    let (subject, other) = (quote(&file.locate(site.found)), quote(&file.locate(site.expected)));
    if site.found == site.expected {
        return format!("{subject} mixes {} with {}", found.noun(), expected.noun());
    }
    if site.kind == SiteKind::Signature {
        return format!(
            "{subject} uses {} where {other}, which holds it, has {}",
            found.noun(),
            expected.noun()
        );
    }
    let contrast = match site.kind {
        SiteKind::Return => format!("returns {}", expected.noun()),
        SiteKind::Argument => format!("takes {}", expected.noun()),
        SiteKind::Convert => format!("converts from {}", expected.noun()),
        SiteKind::Label => format!("shows it as {}", expected.noun()),
        _ => format!("is {}", expected.predicate()),
    };
    format!("{subject} is {}, but {other} {contrast}", found.predicate())
}

/// Inside a macro both sides have one place, so the evidence has to tell them apart.
pub(super) fn name_sides(call: &Location, sides: [(&Side, &Witness); 2]) -> String {
    let [found, expected] =
        sides.map(|(side, witness)| format!("{}, which is {}", subject(witness), side.predicate()));
    format!("{found}, meets {expected}, in {}", quote(call))
}

/// Words a wrong scale between two units of which nothing else is known.
pub(super) fn describe_ratio(diagnostic: &mut Diagnostic, other: &Location, factor: f64) {
    let (subject, ratio) = (quote(&diagnostic.location), number(factor.max(1.0 / factor)));
    diagnostic.message =
        format!("the units of {subject} and {} differ by a factor of {ratio}", quote(other));
    diagnostic.label = Some(format!("{} to match", operation(factor)));
}

/// Words a clash between two units that are known only up to some other, unknown unit.
pub(super) fn describe_quotient(diagnostic: &mut Diagnostic, other: &Location, quotient: &str) {
    let (subject, other) = (quote(&diagnostic.location), quote(other));
    diagnostic.message = format!("the units of {subject} and {other} differ by {quotient}");
    diagnostic.label = Some(format!("needs a factor in {quotient} to match"));
}

/// The cure for a wrong scale, given what the found value must be multiplied by.
pub(super) fn scale_help(sides: &[Quantity; 2], words: [&Side; 2], factor: f64) -> String {
    let applied = sides[0].conversion() / sides[1].conversion();
    let needed = applied * factor;
    let [from, to] = words.map(|side| side.unit.as_deref().unwrap_or("a plain number"));
    if number(applied) == "1" {
        format!("to convert {from} to {to}, {}", operation(factor))
    } else if (needed - 1.0).abs() < 1e-3 {
        let both =
            if words[1].unit.is_some() { format!("in {to}") } else { "plain numbers".into() };
        format!("both are {both} already, so no conversion is needed")
    } else if (needed * applied - 1.0).abs() < 1e-2 {
        format!("the conversion is inverted: from {from} to {to}, {}", operation(needed))
    } else if (needed * needed / applied - 1.0).abs() < 1e-2 {
        format!("the conversion is applied twice: from {from} to {to}, {} once", operation(needed))
    } else {
        format!("from {from} to {to}, {} instead", operation(needed))
    }
}

pub(super) fn describe_step(file: &FileFacts, site: Site) -> Related {
    let location = file.locate(site.found);
    let (subject, other) = (quote(&location), quote(&file.locate(site.expected)));
    let message = match site.kind {
        _ if site.found == site.expected => format!("the unit passes through {subject}"),
        SiteKind::Assign | SiteKind::Signature => format!("{subject} is stored in {other}"),
        SiteKind::Add => format!("{subject} is added to or taken from {other}"),
        SiteKind::Compare => format!("{subject} is compared with {other}"),
        SiteKind::Return => format!("{other} returns {subject}"),
        SiteKind::Argument => format!("{subject} is passed to {other}"),
        SiteKind::Convert => format!("{subject} is converted by {other}"),
        SiteKind::Merge => format!("{subject} is one value of {other}"),
        SiteKind::Label => format!("{subject} is shown by {other}"),
    };
    Related { location, message }
}

pub(super) fn describe_witness(witness: &Witness, units: &UnitTable) -> Related {
    let unit = match &witness.unit {
        unit if unit.is_one() => "a plain number, or in rad".to_owned(),
        _ => format!("in {}", as_written(witness, units)),
    };
    let message = format!("{} is {unit}, {}", subject(witness), source(witness.basis));
    Related { location: witness.location.clone(), message }
}

/// A front end that words the subject itself puts the backticks in.
pub(super) fn subject(witness: &Witness) -> String {
    match witness.subject.contains('`') {
        true => witness.subject.to_string(),
        false => format!("`{}`", witness.subject),
    }
}

pub(super) fn source(basis: Basis) -> &'static str {
    match basis {
        Basis::Annotation => "as declared",
        Basis::Configuration => "from the configuration",
        Basis::Library => "from the library's signature",
        Basis::Typedef | Basis::TypedefHint => "from its type",
        Basis::Comment => "from its comment",
        Basis::Name => "from its name",
        Basis::Usage => "from its use",
    }
}
