//! What one update cost.

use std::time::{Duration, Instant};

use unitlint_solver::Tally;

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

impl Size {
    pub(crate) fn rows(rows: usize) -> Size {
        Size { rows, variables: 0 }
    }

    pub(crate) fn add(&mut self, tally: Tally) {
        self.rows += tally.rows;
        self.variables += tally.variables;
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Step {
    Changes,
    Rules,
    Summaries,
    Closure,
    Elimination,
    Judge,
}

const STAGE_NAMES: [&str; 6] = ["changes", "rules", "summaries", "closure", "elimination", "judge"];

/// Divides the wall time of an update among its stages, as worker 0 passes through them.
pub(crate) struct Meter {
    pub work: Work,
    last_lap: Instant,
}

impl Meter {
    pub fn start() -> Meter {
        let (before, after) = Default::default();
        let stages = STAGE_NAMES.map(|name| Stage { name, time: Duration::ZERO, before, after });
        Meter { work: Work { stages: stages.into(), ..Work::default() }, last_lap: Instant::now() }
    }

    pub fn stage(&mut self, step: Step) -> &mut Stage {
        &mut self.work.stages[step as usize]
    }

    /// Charges the judge with the last lap, and ends the update.
    pub fn finish(&mut self, suspicions: usize) -> Work {
        self.lap(Step::Judge).before = Size::rows(suspicions);
        std::mem::take(&mut self.work)
    }

    /// Charges a stage with the time since the last lap.
    pub fn lap(&mut self, step: Step) -> &mut Stage {
        let time = std::mem::replace(&mut self.last_lap, Instant::now()).elapsed();
        self.stage(step).time += time;
        self.stage(step)
    }
}
