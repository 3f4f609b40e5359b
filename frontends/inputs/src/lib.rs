//! Checks descriptions of data files, and generates readers for them.
//!
//! The notation is that of McBride, Nakov and Nordvall Forsberg, *Measuring with confidence*
//! (Acta IMEKO, 2023).
//!
//! ```
//! use unitlint_facts::Source;
//! use unitlint_inputs::{Description, Language};
//! use unitlint_units::UnitTable;
//!
//! let source = Source::new("run.mgen", "run :\n  span : the distance in @km\n");
//! let (description, diagnostics) = Description::read(&source, &UnitTable::builtin());
//! assert!(diagnostics.is_empty());
//! assert!(description.unwrap().reader(Language::C).contains("double span; /* unit: m */"));
//! ```

mod description;
mod extent;
mod outline;
mod problems;
mod reader;
mod tags;
mod validate;

use std::sync::Arc;

pub use description::Description;
pub use reader::Language;
use unitlint_facts::{
    Basis, Declaration, Diagnostic, Evidence, FileFacts, Files, Frontend, Id, Kind, NumberType,
    ReadError, Severity, Source, Span, Statement,
};
use unitlint_units::{Unit, UnitTable};

use crate::description::{Element, Field, Length, Shape};
use crate::problems::Problems;

pub struct Options {
    pub units: Arc<UnitTable>,
}

pub struct InputsFrontend(Options);

impl InputsFrontend {
    pub fn new(options: Options) -> Self {
        InputsFrontend(options)
    }
}

impl Description {
    /// The description, unless it has an error, and its errors and warnings in order.
    pub fn read(source: &Arc<Source>, units: &UnitTable) -> (Option<Description>, Vec<Diagnostic>) {
        let mut problems = Problems { source, diagnostics: Vec::new() };
        let lines = outline::read(&mut problems);
        let root = validate::top_level(&lines, units, &mut problems);
        let mut diagnostics = problems.diagnostics;
        diagnostics.sort_by_key(|it| it.location.range.start);
        let is_valid = diagnostics.iter().all(|it| it.severity != Severity::Error);
        (root.filter(|_| is_valid).map(|root| Description { root }), diagnostics)
    }
}

impl Frontend for InputsFrontend {
    fn extensions(&self) -> &'static [&'static str] {
        &["mgen"]
    }

    fn lower(&self, path: &str, files: &dyn Files) -> Result<FileFacts, ReadError> {
        let source = files.source(path)?;
        let (description, diagnostics) = Description::read(&source, &self.0.units);
        let mut facts = FileFacts { sources: vec![source], diagnostics, ..FileFacts::default() };
        for field in description.iter().flat_map(Description::fields) {
            declare(field, Id::of_text(path), &mut facts);
        }
        Ok(facts)
    }
}

/// Lets `infer` and users' rules see the unit that each field has in the data file. An array of
/// mixed units is listed by element, from 1.
fn declare(field: &Field, file: Id, facts: &mut FileFacts) {
    let (path, elements) = (&field.path, field.elements());
    let is_mixed = elements.iter().any(|element| *element != elements[0]);
    let has_rest =
        matches!(&field.shape, Shape::Array(it) if it.length != Length::Fixed(elements.len()));
    let (start, end) = (field.name_range.start as u32, field.name_range.end as u32);
    for (element, position) in elements.iter().zip(1..=if is_mixed { elements.len() } else { 1 }) {
        let name = match is_mixed {
            true if has_rest && position == elements.len() => &format!("{path}[{position}..]"),
            true => &format!("{path}[{position}]"),
            false => path,
        };
        let (number, unit) = match element {
            Element::Integer => (NumberType::Integer, Some(Unit::one())),
            Element::Quantity(quantity) => (NumberType::Floating, quantity.unit.clone()),
        };
        let (symbol, span, name) =
            (file.child(name), Span { source: 0, start, end }, name.as_str());
        let (slot, kind, basis) = (0, Kind::Field, Basis::Annotation);
        facts.declarations.push(Declaration {
            symbol,
            slot,
            kind,
            name: name.into(),
            number,
            span,
        });
        let statement = Statement { subject: name.into(), span };
        facts.evidence.push(Evidence { symbol, slot, basis, unit, statement });
    }
}
