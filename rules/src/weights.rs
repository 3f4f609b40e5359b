//! The judge's tables of weights.

use std::sync::LazyLock;

use unitlint_facts::Id;

use crate::Row;

/// The table of a front end that names none.
pub const DEFAULT_TABLE: &str = "default";

const TABLES: &[(&str, &str)] = &[
    (DEFAULT_TABLE, include_str!("../weights/default.tsv")),
    ("declared", include_str!("../weights/declared.tsv")),
    ("c", include_str!("../weights/c.tsv")),
    ("sheets", include_str!("../weights/sheets.tsv")),
];

/// What one reason adds to the log-odds that a finding is worth reading, in hundredths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Weight {
    pub table: &'static str,
    pub reason: &'static str,
    pub points: i32,
    /// What the reason says of a finding, in a few words.
    pub meaning: &'static str,
}

impl Weight {
    /// As the relation `weight` holds it.
    pub fn row(&self) -> Row {
        let [table, reason] = [self.table, self.reason].map(|text| Id::of_text(text).0);
        [table, reason, self.points.max(0) as u64, (-self.points).max(0) as u64]
    }
}

/// Every line of every table.
pub fn weights() -> impl Iterator<Item = Weight> {
    static WEIGHTS: LazyLock<Vec<Weight>> = LazyLock::new(|| parse().collect());
    WEIGHTS.iter().copied()
}

fn parse() -> impl Iterator<Item = Weight> {
    TABLES.iter().flat_map(|&(table, text)| {
        text.lines().skip(1).map(move |line| {
            let mut cells = line.split('\t');
            let mut next = || cells.next().expect("a weight has a reason, points and a meaning");
            let (reason, points) = (next(), next().parse().expect("points are whole numbers"));
            Weight { table, reason, points, meaning: next() }
        })
    })
}

/// The confidence that some points add up to.
pub fn confidence(points: i64) -> f64 {
    1.0 / (1.0 + (-(points as f64) / 100.0).exp())
}
