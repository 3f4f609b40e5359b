//! A table of weights, as `rules/weights/` keeps it.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::field::tsv;

/// The table holds hundredths of log-odds.
const POINTS: f64 = 100.0;

pub struct Weights {
    pub reasons: Vec<String>,
    /// What each reason is taken to be worth before any example is seen.
    pub priors: Vec<f64>,
    meanings: Vec<String>,
}

impl Weights {
    pub fn read(path: &Path) -> Result<Weights> {
        let rows = tsv::read(path, |row| {
            let prior = row.text("prior")?.parse::<f64>()? / POINTS;
            Ok((row.text("reason")?.to_owned(), prior, row.text("meaning")?.to_owned()))
        })?;
        let (reasons, priors, meanings) = rows.into_iter().collect();
        Ok(Weights { reasons, priors, meanings })
    }

    /// The indices of those names that the table has.
    pub fn indices<'a>(&self, names: impl Iterator<Item = &'a str>) -> Vec<usize> {
        names.filter_map(|name| self.reasons.iter().position(|it| it == name)).collect()
    }

    pub fn write(&self, path: &Path, fitted: &[f64]) -> Result<()> {
        let mut text = String::from("reason\tpoints\tmeaning\tprior\n");
        for (at, reason) in self.reasons.iter().enumerate() {
            let [points, prior] =
                [fitted[at], self.priors[at]].map(|it| (it * POINTS).round() as i32);
            text += &format!("{reason}\t{points}\t{}\t{prior}\n", self.meanings[at]);
        }
        fs::write(path, text).with_context(|| format!("cannot write `{}`", path.display()))
    }
}
