//! Logistic regression over named reasons, with a Gaussian prior on each weight.

/// A finding whose worth is known.
#[derive(Clone)]
pub struct Example {
    /// Examples of one group are held out together.
    pub group: String,
    /// Indices of weights.
    pub reasons: Vec<usize>,
    pub is_worth_reading: bool,
    /// How many findings on unmodified code it counts as.
    pub importance: f64,
}

/// The standard deviation of a weight about its prior, in log-odds.
const SPREAD: f64 = 0.55;
const MAX_SWEEPS: usize = 400;
const PRECISION: f64 = 1e-3;

pub fn log_odds(weights: &[f64], example: &Example) -> f64 {
    example.reasons.iter().map(|&reason| weights[reason]).sum()
}

pub fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// The most probable weights, by Newton steps along one of them at a time.
pub fn fit(priors: &[f64], examples: &[&Example]) -> Vec<f64> {
    let mut holders = vec![Vec::new(); priors.len()];
    for (index, example) in examples.iter().enumerate() {
        example.reasons.iter().for_each(|&reason| holders[reason].push(index));
    }
    let mut weights = priors.to_vec();
    let mut sums: Vec<f64> = examples.iter().map(|example| log_odds(&weights, example)).collect();
    for _ in 0..MAX_SWEEPS {
        let mut largest_step = 0f64;
        for (reason, holders) in holders.iter().enumerate() {
            let mut slope = (priors[reason] - weights[reason]) / SPREAD.powi(2);
            let mut curvature = 1.0 / SPREAD.powi(2);
            for &index in holders {
                let (example, believed) = (examples[index], logistic(sums[index]));
                slope += example.importance * (f64::from(example.is_worth_reading) - believed);
                curvature += example.importance * believed * (1.0 - believed);
            }
            let step = (slope / curvature).clamp(-1.0, 1.0);
            weights[reason] += step;
            holders.iter().for_each(|&index| sums[index] += step);
            largest_step = largest_step.max(step.abs());
        }
        if largest_step < PRECISION {
            break;
        }
    }
    weights
}

/// Each example's log-odds under weights that were fitted without its group.
pub fn held_out(priors: &[f64], examples: &[Example], folds: usize) -> Vec<f64> {
    let mut groups: Vec<&str> = examples.iter().map(|example| &*example.group).collect();
    groups.sort_unstable();
    groups.dedup();
    let fold_of = |it: &Example| groups.partition_point(|group| **group < *it.group) % folds;
    let without =
        |fold| fit(priors, &examples.iter().filter(|it| fold_of(it) != fold).collect::<Vec<_>>());
    let weights: Vec<Vec<f64>> = (0..folds).map(without).collect();
    examples.iter().map(|example| log_odds(&weights[fold_of(example)], example)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn examples(group: &str, reasons: &[usize], worth: usize, all: usize) -> Vec<Example> {
        let example = |index| Example {
            group: group.into(),
            reasons: reasons.into(),
            is_worth_reading: index < worth,
            importance: 1.0,
        };
        (0..all).map(example).collect()
    }

    #[test]
    fn many_examples_outweigh_the_prior_and_none_leave_it() {
        let all =
            [examples("a", &[0], 9000, 10_000), examples("a", &[0, 1], 1000, 10_000)].concat();
        let weights = fit(&[-1.0, 1.0, 0.5], &all.iter().collect::<Vec<_>>());
        assert!((logistic(weights[0]) - 0.9).abs() < 0.02, "{weights:?}");
        assert!((logistic(weights[0] + weights[1]) - 0.1).abs() < 0.02, "{weights:?}");
        assert_eq!(weights[2], 0.5);
    }

    #[test]
    fn a_group_has_no_say_in_its_own_score() {
        let all = [examples("a", &[0], 100, 100), examples("b", &[0], 0, 100)].concat();
        let scores = held_out(&[0.0], &all, 2);
        assert!(scores[0] < -2.0 && scores[100] > 2.0, "{scores:?}");
    }
}
