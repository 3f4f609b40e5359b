//! The grounds for believing or doubting a finding. `rules/weights/sheets.tsv` says what each one
//! means and what it is worth.

use unitlint_facts::Reason;

/// The name of that table.
pub const WEIGHTS: &str = "sheets";

/// This many suspicions of one kind make a habit of a workbook.
pub const HABIT: usize = 3;

/// A sheet of more cells than this often has several tables, and more exceptions that are meant.
pub const CROWDED: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reasons(Vec<&'static str>);

impl Reasons {
    pub fn of(reason: &'static str) -> Reasons {
        Reasons(vec![reason])
    }

    pub fn add(&mut self, reason: &'static str) {
        if let Err(at) = self.0.binary_search(&reason) {
            self.0.insert(at, reason);
        }
    }

    pub fn note(&mut self, reason: &'static str, holds: bool) {
        if holds {
            self.add(reason);
        }
    }

    pub fn has(&self, reason: &'static str) -> bool {
        self.0.binary_search(&reason).is_ok()
    }

    pub fn without(&self, some: &[&str]) -> Reasons {
        Reasons(self.0.iter().copied().filter(|it| !some.contains(it)).collect())
    }

    pub fn for_judge(&self) -> Vec<Reason> {
        self.0.iter().copied().map(Reason::new).collect()
    }
}
