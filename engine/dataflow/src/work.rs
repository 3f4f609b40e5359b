//! What one update cost.

use std::time::Duration;

#[derive(Clone, Debug, Default)]
pub struct Work {
    /// Rows and bodies that entered or left the dataflow.
    pub input_rows: usize,
    pub bodies_solved: usize,
    pub components_solved: usize,
    /// In the order of the pipeline.
    pub stages: Vec<Stage>,
}

#[derive(Clone, Debug)]
pub struct Stage {
    pub name: &'static str,
    pub time: Duration,
    /// What the stage was given in this update.
    pub before: Size,
    /// What it handed on.
    pub after: Size,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub rows: usize,
    /// 0 for a stage whose rows are no equations.
    pub variables: usize,
}
