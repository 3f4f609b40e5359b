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

use crate::description::{Element, Field};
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
            declare(field, Id::of_text(path).child(&field.path), &mut facts);
        }
        Ok(facts)
    }
}

/// Lets `infer` and users' rules see each field that has one unit in the data file.
fn declare(field: &Field, symbol: Id, facts: &mut FileFacts) {
    let (number, unit) = match field.elements() {
        [Element::Integer] => (NumberType::Integer, Some(Unit::one())),
        [Element::Quantity(quantity)] => (NumberType::Floating, quantity.unit.clone()),
        _ => return,
    };
    let (start, end) = (field.name_range.start as u32, field.name_range.end as u32);
    let (span, name) = (Span { source: 0, start, end }, field.path.as_str());
    let (slot, kind, basis) = (0, Kind::Field, Basis::Annotation);
    facts.declarations.push(Declaration { symbol, slot, kind, name: name.into(), number, span });
    let statement = Statement { subject: name.into(), span };
    facts.evidence.push(Evidence { symbol, slot, basis, unit, statement });
}
