//! Programs that are nothing but assignments between globals.

use std::collections::HashMap;

use fastrand::Rng;

use super::ERRORS;
use super::writer::{Dimension, Writer};

/// One annotated global for each dimension whose exponents are -1, 0 or 1.
const SEEDS: usize = 27;
const LARGEST_EXPONENT: i32 = 3;
const NAMES_ON_A_LINE: usize = 10;
const ROWS_IN_A_FUNCTION: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wiring {
    /// `x = a`, where `a` is the global before `x`.
    Copies,
    /// `x = a*b`, where `a` is the global before `x`, and `b` is annotated.
    Chain,
    /// `x = a*b`, of any two earlier globals.
    Acyclic,
    /// `x = a*b`, of any three globals whose units fit.
    Random,
}

struct Graph {
    dimensions: Vec<Dimension>,
    /// Each is the global that is assigned, and its factors.
    rows: Vec<(usize, Vec<usize>)>,
    /// Globals whose unit is sure to follow from the annotations, the best hidden last.
    determined: Vec<usize>,
}

pub fn write(out: &mut Writer, lines: usize, wiring: Wiring, mut rng: Rng) {
    // Each row costs a line, a share of a line of declarations, and a share of two braces.
    let per_row = 1.0 + 1.0 / NAMES_ON_A_LINE as f64 + 2.0 / ROWS_IN_A_FUNCTION as f64;
    let rows = ((lines - SEEDS - 4 * ERRORS - 3) as f64 / per_row) as usize;
    let graph = match wiring {
        Wiring::Random => Graph::random(rows, &mut rng),
        _ => Graph::ordered(rows, wiring, &mut rng),
    };
    for seed in 0..SEEDS {
        out.line(format!("double g{seed}; {}", graph.dimensions[seed]));
    }
    let names: Vec<_> = (0..graph.dimensions.len()).map(|global| format!("g{global}")).collect();
    for names in names[SEEDS..].chunks(NAMES_ON_A_LINE) {
        out.line(format!("double {};", names.join(", ")));
    }
    for (index, rows) in graph.rows.chunks(ROWS_IN_A_FUNCTION).enumerate() {
        out.line(format!("void step{index}(void) {{"));
        for (target, factors) in rows {
            let factors: Vec<_> = factors.iter().map(|&factor| names[factor].as_str()).collect();
            out.line(format!("    g{target} = {};", factors.join("*")));
        }
        out.line("}");
    }
    for error in 1..=ERRORS {
        let global = graph.determined[graph.determined.len() * error / ERRORS - 1];
        // No two are out by powers of one unit, or one wrong product upstream could explain both.
        let wrong = graph.dimensions[global]
            .times(Dimension::LENGTH, 1)
            .times(Dimension::TIME, error as i32);
        out.line(format!("double limit{error}; {wrong}\nint probe{error}(void) {{"));
        out.plant(format!("    return g{global} > limit{error};"));
        out.line("}");
    }
}

impl Graph {
    fn ordered(count: usize, wiring: Wiring, rng: &mut Rng) -> Graph {
        let (mut dimensions, mut rows): (Vec<_>, _) = ((0..SEEDS).map(seed).collect(), Vec::new());
        while rows.len() < count {
            let next = dimensions.len();
            let factors = match wiring {
                Wiring::Copies => vec![next - 1],
                Wiring::Chain => vec![next - 1, rng.usize(..SEEDS)],
                _ => vec![rng.usize(..next), rng.usize(..next)],
            };
            let product = product(&factors, &dimensions);
            if product.is_within(LARGEST_EXPONENT) {
                dimensions.push(product);
                rows.push((next, factors));
            }
        }
        Graph { determined: (SEEDS..dimensions.len()).collect(), dimensions, rows }
    }

    /// As many rows as unknowns. A few rows hang on the annotations, so that errors can be planted.
    fn random(count: usize, rng: &mut Rng) -> Graph {
        let mut graph = Graph::ordered(4 * ERRORS, Wiring::Acyclic, rng);
        graph.dimensions.resize_with(SEEDS + count, || seed(rng.usize(..SEEDS)));
        let mut globals: HashMap<Dimension, Vec<usize>> = HashMap::new();
        for (global, dimension) in graph.dimensions.iter().enumerate() {
            globals.entry(*dimension).or_default().push(global);
        }
        while graph.rows.len() < count {
            let factors = vec![rng.usize(..SEEDS + count), rng.usize(..SEEDS + count)];
            let product = product(&factors, &graph.dimensions);
            let fitting = globals.get(&product).filter(|_| product.is_within(1));
            graph.rows.extend(fitting.and_then(|it| rng.choice(it)).map(|&x| (x, factors)));
        }
        graph
    }
}

fn seed(index: usize) -> Dimension {
    Dimension([1, 3, 9].map(|place| (index / place % 3) as i32 - 1))
}

fn product(factors: &[usize], dimensions: &[Dimension]) -> Dimension {
    factors.iter().fold(Dimension([0; 3]), |product, &factor| product.times(dimensions[factor], 1))
}
