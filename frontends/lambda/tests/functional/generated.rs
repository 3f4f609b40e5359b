//! Terms built to have a type are accepted, and rejected once one of their constants changes unit.
//!
//! A term is built top down from the type that it must have. Every constant in it is a leaf of its
//! own that bears on that type, so a change to any one of them matters.

use proptest::prelude::*;
use proptest::sample::Index;

use crate::{hm, pacioli};

/// Which rule builds each node, and the unit that the rule may choose freely.
#[derive(Clone, Debug)]
enum Plan {
    Leaf,
    Node(u8, Shape, Box<Plan>, Box<Plan>),
}

/// The powers of two scalar units, and for each axis its index set and the power of its vector.
#[derive(Clone, Copy, Debug)]
struct Shape {
    scalar: [i32; 2],
    rows: (u8, i32),
    columns: (u8, i32),
}

impl Shape {
    /// `self` times `other` to the `power`, element by element, over the index sets of `self`.
    fn times(self, other: Shape, power: i32) -> Shape {
        Shape {
            scalar: [0, 1].map(|at| self.scalar[at] + power * other.scalar[at]),
            rows: (self.rows.0, self.rows.1 + power * other.rows.1),
            columns: (self.columns.0, self.columns.1 + power * other.columns.1),
        }
    }

    fn raised(self, power: i32) -> Shape {
        self.times(self, power - 1)
    }

    fn in_hm(self) -> String {
        format!("m^{} * s^{}", self.scalar[0], self.scalar[1])
    }

    fn in_pacioli(self) -> String {
        let ([m, s], (p, u), (q, v)) = (self.scalar, self.rows, self.columns);
        format!("metre^{m}*second^{s}*I{p}!u^{u} per I{q}!u^{v}")
    }
}

fn shape() -> impl Strategy<Value = Shape> {
    let axis = || (0..2u8, -2..=2);
    let parts = (prop::array::uniform2(-2..=2), axis(), axis());
    parts.prop_map(|(scalar, rows, columns)| Shape { scalar, rows, columns })
}

fn plan() -> impl Strategy<Value = Plan> {
    Just(Plan::Leaf).prop_recursive(5, 40, 2, |inner| {
        let parts = (0..8u8, shape(), inner.clone(), inner);
        parts.prop_map(|(rule, free, a, b)| Plan::Node(rule, free, a.into(), b.into()))
    })
}

/// A rule's text, with `A` and `B` for its operands, and their types.
type Rule = fn(u8, Shape, Shape) -> (&'static str, Shape, Shape);

fn hm_rule(rule: u8, wanted: Shape, free: Shape) -> (&'static str, Shape, Shape) {
    let rest = |power| wanted.times(free, power);
    match rule {
        0 => ("(A + B)", wanted, wanted),
        1 => ("(mult A B)", rest(-1), free),
        2 => ("(A / B)", rest(1), free),
        3 => ("(sqrt (A * invert B))", wanted.raised(2).times(free, 1), free),
        4 => (r"((\x. \y. x * y^2) A B)", rest(-2), free),
        5 => (
            r"let f = \x. x * x in f A / f (sqrt B) ni",
            wanted.times(free, 1),
            wanted.times(free, 2),
        ),
        6 => (r"((\x. let f y = x / y in f B * f 1 / x ni) A)", rest(1), free),
        _ => (r"((\f. f A) (\x. x * B))", rest(-1), free),
    }
}

fn pacioli_rule(rule: u8, wanted: Shape, free: Shape) -> (&'static str, Shape, Shape) {
    let alike = wanted.raised(0).times(free, 1);
    let flipped = Shape { rows: wanted.columns, columns: wanted.rows, ..wanted };
    let rest = wanted.times(free, -1).scalar;
    let left = Shape { scalar: rest, rows: wanted.rows, columns: free.rows };
    match rule {
        0 => ("if true then A else (B) end", wanted, wanted),
        1 => ("(A * B)", wanted.times(alike, -1), alike),
        2 => (r"(B \ A)", wanted.times(alike, 1), alike),
        3 => ("(A '*' B)", left, Shape { columns: wanted.columns, ..free }),
        4 => ("(A^T + B)", Shape { scalar: wanted.scalar, ..flipped.raised(-1) }, wanted),
        5 => ("(A^D - B)", Shape { scalar: wanted.raised(-1).scalar, ..flipped }, wanted),
        6 => ("let f(x) = x^2 in sqrt(f(A)) / f(B) end", wanted.times(alike, 2), alike),
        _ => ("sum[x / y | x <- [A], (y, _) := tuple(B, 1)]", wanted.times(alike, 1), alike),
    }
}

fn build(plan: &Plan, wanted: Shape, rules: Rule, leaves: &mut Vec<Shape>) -> String {
    let Plan::Node(rule, free, first, second) = plan else {
        leaves.push(wanted);
        return format!("c{}", leaves.len() - 1);
    };
    let (text, a, b) = rules(*rule, wanted, *free);
    let (a, b) = (build(first, a, rules, leaves), build(second, b, rules, leaves));
    text.replace('A', &a).replace('B', &b)
}

fn each(leaves: &[Shape], line: impl Fn(usize, Shape) -> String) -> String {
    leaves.iter().enumerate().map(|(number, leaf)| line(number, *leaf)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn terms_are_accepted_until_a_unit_changes(plan in plan(), wanted in shape(), victim: Index) {
        let mut leaves = Vec::new();
        let term = build(&plan, wanted, hm_rule, &mut leaves);
        let check = |leaves: &[Shape]| {
            let constants = each(leaves, |number, leaf| format!("c{number} :: {};", leaf.in_hm()));
            hm(&format!("{constants} want :: {} -> 1; want {term}", wanted.in_hm())).faults()
        };
        prop_assert_eq!(check(&leaves), [""; 0], "{}", term);
        victim.get_mut(&mut leaves).scalar[0] += 1;
        let faults = check(&leaves);
        prop_assert!(matches!(&faults[..], [only] if only.starts_with("dimension-mismatch")), "{:?}", faults);
    }

    #[test]
    fn matrices_are_accepted_until_a_unit_changes(
        plan in plan(),
        wanted in shape(),
        victim: Index,
        part in 0..3,
    ) {
        let mut leaves = Vec::new();
        let term = build(&plan, wanted, pacioli_rule, &mut leaves);
        let check = |leaves: &[Shape]| {
            let sets = "defindex I0; defindex I1; defunit I0!u = {}; defunit I1!u = {};";
            let constants = each(leaves, |number, it| format!("define c{number} = |{}|;", it.in_pacioli()));
            pacioli(&format!("{sets} {constants} {term} + |{}|;", wanted.in_pacioli())).faults()
        };
        prop_assert_eq!(check(&leaves), [""; 0], "{}", term);
        let leaf = victim.get_mut(&mut leaves);
        *[&mut leaf.scalar[0], &mut leaf.rows.1, &mut leaf.columns.1][part as usize] += 1;
        prop_assert!(!check(&leaves).is_empty(), "{}", term);
    }
}
