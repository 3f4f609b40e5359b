//! Remembers row operations, to say afterwards which input rows a derived row rests on.

use std::collections::BinaryHeap;

use super::{Field, Modular};

/// An input row, or the result of a row operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Node(pub u32);

/// Nodes below `inputs` are the input rows; each later one is `target + multiple * source`.
pub(crate) struct Trace<F> {
    inputs: u32,
    steps: Vec<(Node, Node, F)>,
}

impl<F> Trace<F> {
    pub fn new(inputs: usize, expected_steps: usize) -> Self {
        Trace { inputs: inputs as u32, steps: Vec::with_capacity(expected_steps) }
    }

    pub fn record(&mut self, target: Node, source: Node, multiple: F) -> Node {
        self.steps.push((target, source, multiple));
        Node(self.inputs + self.steps.len() as u32 - 1)
    }

    /// The input row to which all the others of `node` were added.
    pub fn base(&self, mut node: Node) -> u32 {
        while let Some(step) = node.0.checked_sub(self.inputs) {
            node = self.steps[step as usize].0;
        }
        node.0
    }
}

impl Trace<Modular> {
    /// The sorted input rows that `node` combines; a row that cancels out is not among them.
    /// `None` once `budget` steps are spent.
    pub fn support(&self, node: Node, budget: &mut usize) -> Option<Vec<u32>> {
        Some(self.combination(node, budget)?.into_iter().map(|(row, _)| row).collect())
    }

    /// The support of `node`, with the multiple of each row.
    pub fn combination(&self, node: Node, budget: &mut usize) -> Option<Vec<(u32, Modular)>> {
        let mut pending = BinaryHeap::from([(node, Modular::ONE)]);
        let mut support = Vec::new();
        while let Some((node, mut weight)) = pending.pop() {
            while let Some(&(_, share)) = pending.peek().filter(|next| next.0 == node) {
                weight = weight.plus(&share);
                pending.pop();
            }
            match node.0.checked_sub(self.inputs) {
                _ if weight.vanishes() => {}
                None => support.push((node.0, weight)),
                Some(step) => {
                    *budget = budget.checked_sub(1)?;
                    let (target, source, multiple) = self.steps[step as usize];
                    pending.extend([(target, weight), (source, weight.times(&multiple))]);
                }
            }
        }
        support.reverse();
        Some(support)
    }

    /// For each input row, whether it is in the support of any of `nodes`. One pass answers for
    /// all of them, because arbitrary weights all but never cancel.
    pub fn supports_any(&self, nodes: impl Iterator<Item = Node>) -> Vec<bool> {
        let mut weights = vec![Modular::default(); self.inputs as usize + self.steps.len()];
        for node in nodes {
            weights[node.0 as usize] = Modular::from_bits(unitlint_facts::Id::of(&node.0).0);
        }
        for (index, (target, source, multiple)) in self.steps.iter().enumerate().rev() {
            let weight = weights[self.inputs as usize + index];
            weights[target.0 as usize] = weights[target.0 as usize].plus(&weight);
            weights[source.0 as usize] = weights[source.0 as usize].plus(&weight.times(multiple));
        }
        weights[..self.inputs as usize].iter().map(|weight| !weight.vanishes()).collect()
    }
}
