//! The spreadsheet front end of unitlint.
//!
//! ```text
//! bytes → book → layout ─┬→ measures  → bodies, for the solver
//!                        ├→ questions → relations, for `rules/sheets.dl`
//!                        └→ labels    → the paper's units, for `infer` and `--strict`
//! ```

mod address;
mod book;
mod codes;
mod fold;
mod formula;
mod labels;
mod layout;
mod listing;
mod measure;
mod order;
mod output;
mod printer;
mod questions;
mod read;
mod reasons;
mod settings;
mod style;
mod unit_text;
mod values;
mod view;
mod words;

use std::sync::Arc;

use unitlint_facts::{FileFacts, Files, Frontend, ReadError};
use unitlint_hints::Vocabulary;
use unitlint_units::UnitTable;

use self::labels::Labels;
use self::layout::Layout;
use self::measure::Measures;
use self::output::Output;
pub use self::settings::{CellSettings, Correction};
use self::unit_text::UnitReader;

pub struct Options {
    pub units: Arc<UnitTable>,
    pub vocabulary: Arc<Vocabulary>,
    pub corrections: Vec<Correction>,
    /// Apply the paper's rules as written.
    pub strict: bool,
    /// List every cell for `infer`.
    pub lists_cells: bool,
    /// Give the relations a row for every cell, and not only for those that a question reaches.
    pub relates_cells: bool,
}

pub struct SheetFrontend(Options);

impl SheetFrontend {
    pub fn new(options: Options) -> Self {
        SheetFrontend(options)
    }
}

impl Frontend for SheetFrontend {
    fn extensions(&self) -> &'static [&'static str] {
        &["xlsx", "xlsm", "xlsb", "xls", "ods"]
    }

    fn lower(&self, path: &str, files: &dyn Files) -> Result<FileFacts, ReadError> {
        // Excel marks an open workbook with a small file of the same extension.
        if path.rsplit('/').next().is_some_and(|name| name.starts_with("~$")) {
            return Ok(FileFacts::default());
        }
        let Options { units, vocabulary, strict, .. } = &self.0;
        let mut book = read::read(files.bytes(path)?)?;
        let corrections: Vec<_> =
            self.0.corrections.iter().flat_map(|it| it.applied(path, &book)).collect();
        let order = order::evaluation_order(&book);
        layout::fill_in_values(&mut book, &order);
        let mut reader = UnitReader::new(units, &book);
        let layout = Layout::infer(&book, &mut reader, &corrections);
        let measures = Measures::evaluate(&book, &layout, &order, &mut reader, &corrections);
        let labels = (*strict || self.0.lists_cells).then(|| Labels::infer(&book, &layout, &order));

        let mut output = Output::new(path, &book, &layout, &corrections);
        listing::count_formulas(&mut output);
        listing::note_unread_units(&mut output, &mut reader);
        measure::emit(&measures, &mut output, vocabulary);

        questions::ask(&mut output, &measures, vocabulary, self.0.relates_cells);
        if let Some(labels) = &labels {
            if *strict {
                labels.report(&mut output);
            }
            if self.0.lists_cells {
                listing::list_cells(&mut output, &measures, labels);
            }
        }
        Ok(output.facts)
    }
}
