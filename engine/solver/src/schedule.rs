//! Orders bodies so that callees are solved before their callers.

/// Groups the nodes of a graph into recursion groups, and the groups into layers. A group's edges
/// lead only to itself and to earlier layers.
pub(crate) fn layers(edges: &[Vec<u32>]) -> Vec<Vec<Vec<u32>>> {
    let mut search = Tarjan {
        order: vec![UNSEEN; edges.len()],
        lowest: vec![0; edges.len()],
        layer: vec![UNSEEN; edges.len()],
        seen: 0,
        open: Vec::new(),
        layers: Vec::new(),
    };
    for root in 0..edges.len() {
        if search.order[root] == UNSEEN {
            search.visit(root, edges);
        }
    }
    search.layers
}

const UNSEEN: u32 = u32::MAX;

/// Tarjan's algorithm with an explicit stack, since call chains can be very long.
struct Tarjan {
    order: Vec<u32>,
    lowest: Vec<u32>,
    layer: Vec<u32>,
    seen: u32,
    open: Vec<u32>,
    layers: Vec<Vec<Vec<u32>>>,
}

impl Tarjan {
    fn visit(&mut self, root: usize, edges: &[Vec<u32>]) {
        let mut path = vec![(root, 0)];
        while let Some((node, edge)) = path.pop() {
            if edge == 0 {
                (self.order[node], self.lowest[node]) = (self.seen, self.seen);
                self.seen += 1;
                self.open.push(node as u32);
            } else {
                let last = edges[node][edge - 1] as usize;
                if self.layer[last] == UNSEEN {
                    self.lowest[node] = self.lowest[node].min(self.lowest[last]);
                }
            }
            if let Some(&next) = edges[node].get(edge) {
                path.push((node, edge + 1));
                if self.order[next as usize] == UNSEEN {
                    path.push((next as usize, 0));
                }
            } else if self.lowest[node] == self.order[node] {
                self.close_group(node, edges);
            }
        }
    }

    fn close_group(&mut self, root: usize, edges: &[Vec<u32>]) {
        let start = self.open.iter().rposition(|&node| node as usize == root).unwrap_or(0);
        let group = self.open.split_off(start);
        let targets = group.iter().flat_map(|&node| &edges[node as usize]);
        let below =
            targets.map(|&target| self.layer[target as usize]).filter(|&layer| layer != UNSEEN);
        let layer = below.max().map_or(0, |deepest| deepest + 1);
        for &node in &group {
            self.layer[node as usize] = layer;
        }
        if self.layers.len() <= layer as usize {
            self.layers.push(Vec::new());
        }
        self.layers[layer as usize].push(group);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_is_one_group_between_its_callees_and_callers() {
        let edges = [vec![1], vec![2], vec![1, 3], vec![], vec![4]];
        assert_eq!(layers(&edges), [vec![vec![3], vec![4]], vec![vec![1, 2]], vec![vec![0]]]);
    }
}
