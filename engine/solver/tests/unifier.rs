//! The unifier is sound, complete and most general. The oracle is search over small exponents.

use proptest::prelude::*;
use unitlint_solver::{Conflict, Exponents, Instance, Product, Unifier};
use unitlint_units::{Exponent, Generator, Unit};

const VARIABLES: usize = 4;

/// The powers of the variables, and of the metre.
type Equation = ([i64; VARIABLES], i64);

struct System {
    unifier: Unifier,
    variables: [Product; VARIABLES],
    metre: Product,
}

impl System {
    fn new(exponents: Exponents, levels: [u32; VARIABLES]) -> System {
        let mut unifier = Unifier::new(exponents);
        let variables = levels.map(|level| unifier.variable(level));
        System { metre: unifier.constant(&Unit::base("m")), unifier, variables }
    }

    fn product(&self, (powers, metres): &Equation) -> Product {
        let constant = Product::default().times(&self.metre, (*metres).into());
        let factors = self.variables.iter().zip(powers);
        factors.fold(constant, |all, (variable, power)| all.times(variable, (*power).into()))
    }

    fn solve(&mut self, equation: &Equation) -> Result<(), Conflict> {
        self.unifier.equate(&self.product(equation), &Product::default())
    }

    fn values(&self) -> Vec<Unit> {
        self.variables.iter().map(|variable| self.unifier.unit(variable).unwrap()).collect()
    }

    /// Whether each variable can still be this power of the metre.
    fn admits(&mut self, point: [i64; VARIABLES]) -> bool {
        let before = self.unifier.checkpoint();
        let admits = self.variables.iter().zip(point).all(|(variable, power)| {
            let value = Product::default().times(&self.metre, power.into());
            self.unifier.equate(variable, &value).is_ok()
        });
        self.unifier.undo(before);
        admits
    }
}

fn residue((powers, metres): &Equation, point: [i64; VARIABLES]) -> i64 {
    powers.iter().zip(point).map(|(power, value)| power * value).sum::<i64>() + metres
}

fn small_points() -> impl Iterator<Item = [i64; VARIABLES]> {
    (0..5i64.pow(4)).map(|number| [1, 5, 25, 125].map(|place| number / place % 5 - 2))
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

fn equation() -> impl Strategy<Value = Equation> {
    (prop::array::uniform4(-6..=6i64), -6..=6i64)
}

fn levels() -> impl Strategy<Value = [u32; VARIABLES]> {
    prop::array::uniform4(1..=3u32)
}

fn exponents() -> impl Strategy<Value = Exponents> {
    prop_oneof![Just(Exponents::Integer), Just(Exponents::Rational)]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn a_unifier_solves_its_equations_and_a_failure_changes_nothing(
        exponents in exponents(),
        levels in levels(),
        equations in prop::collection::vec(equation(), 1..6),
    ) {
        let (mut system, mut solved) = (System::new(exponents, levels), Vec::new());
        for equation in &equations {
            let before = system.values();
            match system.solve(equation) {
                Ok(()) => solved.push(equation),
                Err(_) => prop_assert_eq!(before, system.values()),
            }
        }
        let values = system.values();
        for (powers, metres) in solved {
            let constant = Unit::base("m").pow((*metres).into()).unwrap();
            let factors = values.iter().zip(powers).map(|(it, power)| it.pow((*power).into()).unwrap());
            prop_assert!(factors.fold(constant, |all, next| all.mul(&next).unwrap()).is_one());
        }
        let is_whole = |unit: &Unit| unit.factors().iter().all(|(_, power)| power.is_integer());
        prop_assert!(exponents == Exponents::Rational || values.iter().all(is_whole));
    }

    #[test]
    fn every_solution_is_an_instance_of_the_unifier(
        exponents in exponents(),
        levels in levels(),
        solution in prop::array::uniform4(-2..=2i64),
        rows in prop::collection::vec(prop::array::uniform4(-4..=4i64), 1..4),
    ) {
        let equations: Vec<_> = rows.iter().map(|&row| (row, -residue(&(row, 0), solution))).collect();
        let mut system = System::new(exponents, levels);
        for equation in &equations {
            prop_assert_eq!(system.solve(equation), Ok(()));
        }
        for point in small_points() {
            let is_solution = equations.iter().all(|equation| residue(equation, point) == 0);
            prop_assert_eq!(system.admits(point), is_solution, "at {:?}", point);
        }
    }

    #[test]
    fn an_integer_equation_is_solved_exactly_when_the_gcd_divides(
        levels in levels(),
        equation in equation(),
    ) {
        let divisor = equation.0.into_iter().fold(0, gcd);
        let is_solvable = equation.1.checked_rem(divisor).unwrap_or(equation.1) == 0;
        prop_assert_eq!(System::new(Exponents::Integer, levels).solve(&equation).is_ok(), is_solvable);
    }

    /// Two variables are outside a `let` and two inside it.
    #[test]
    fn an_instance_of_a_scheme_has_the_solutions_of_the_original(
        exponents in exponents(),
        powers in prop::array::uniform4(-4..=4i64),
    ) {
        let mut system = System::new(exponents, [1, 1, 2, 2]);
        prop_assert_eq!(system.solve(&(powers, 0)), Ok(()));
        let mut instance = Instance::default();
        for inner in &mut system.variables[2..] {
            let scheme = system.unifier.generalize(inner, 1).unwrap();
            *inner = system.unifier.instantiate(&scheme, 1, &mut instance);
        }
        for point in small_points() {
            prop_assert_eq!(system.admits(point), residue(&(powers, 0), point) == 0, "at {:?}", point);
        }
    }
}

#[test]
fn a_change_of_basis_frees_a_variable_that_seems_tied_to_the_context() {
    let mut unifier = Unifier::new(Exponents::Integer);
    let [outer, a, b] = [1, 2, 2].map(|level| unifier.variable(level));
    unifier.equate(&outer, &a.clone().times(&b, Exponent::ONE)).unwrap();
    let scheme = unifier.generalize(&a, 1).unwrap();
    for name in ["m", "s"] {
        let instance = unifier.instantiate(&scheme, 1, &mut Instance::default());
        let unit = unifier.constant(&Unit::base(name));
        assert_eq!(unifier.equate(&instance, &unit), Ok(()));
    }
}

#[test]
fn a_rigid_variable_does_not_escape_its_level() {
    let mut unifier = Unifier::new(Exponents::Rational);
    let (outer, inner, rigid) = (unifier.variable(1), unifier.variable(2), unifier.rigid(2));
    assert_eq!(unifier.equate(&outer, &rigid), Err(Conflict::Dimension));
    assert_eq!(unifier.equate(&inner, &rigid), Ok(()));
}

#[test]
fn conflicts_name_their_kind() {
    let mut system = System::new(Exponents::Integer, [1; VARIABLES]);
    assert_eq!(system.solve(&([2, 0, 0, 0], 1)), Err(Conflict::Root));
    assert_eq!(system.solve(&([1 << 40, 0, 0, 0], 0)), Err(Conflict::Overflow));
    let half = system.unifier.constant(&Unit::of(Generator::Prime(2)).pow((-1).into()).unwrap());
    assert_eq!(system.unifier.equate(&half, &Product::default()), Err(Conflict::Scale(0.5)));
}
