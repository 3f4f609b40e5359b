//! Random programs, and random edits of them, against a slow solver that shares no code.

mod model;
mod oracle;
mod session;

use std::collections::{BTreeMap, BTreeSet};

use model::{Function, Operand, Statement, function};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use session::Session;
use unitlint_facts::{Code, Severity};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2006),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn edits(recursive: bool) -> impl Strategy<Value = Vec<(usize, Option<Function>)>> {
    let edit =
        move |number| (Just(number), prop::option::weighted(0.8, function(number, recursive)));
    prop::collection::vec((0..model::FUNCTIONS).prop_flat_map(edit), 1..16)
}

fn apply(program: &mut BTreeMap<usize, Function>, number: usize, function: Option<Function>) {
    match function {
        Some(function) => program.insert(number, function),
        None => program.remove(&number),
    };
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_state_of_an_edited_program_agrees_with_the_oracle(edits in edits(false)) {
        let (mut session, mut program) = (Session::default(), BTreeMap::new());
        for (number, function) in edits {
            session.set(number, function.as_ref());
            apply(&mut program, number, function);
            let findings = session.diagnostics();
            match oracle::solve(&program) {
                Some(globals) => {
                    prop_assert_eq!(findings, []);
                    // A component with no constant in it is never solved.
                    let (mut found, mut expected) = (session.globals(), globals);
                    found.retain(|_, unit| !unit.is_one());
                    expected.retain(|_, unit| !unit.is_one());
                    prop_assert_eq!(found, expected);
                }
                None => prop_assert!(findings.iter().any(|it| it.severity == Severity::Error)),
            }
        }
    }

    #[test]
    fn a_report_does_not_depend_on_history(edits in edits(true)) {
        let (mut session, mut program) = (Session::default(), BTreeMap::new());
        for (number, function) in edits {
            session.set(number, function.as_ref());
            apply(&mut program, number, function);
            prop_assert_eq!(session.diagnostics(), Session::of(&program).diagnostics());
        }
    }
}

fn alone(statements: Vec<Statement>) -> Session {
    Session::of(&BTreeMap::from([(0, Function { statements })]))
}

#[test]
fn sixty_one_squarings_do_not_come_back_to_the_start() {
    let square = |n| Statement::Equate(vec![(Operand::Local(n), 2)], Operand::Local(n + 1));
    let is_metres = |n| Statement::Equate(vec![(Operand::Known(0), 1)], Operand::Local(n));
    let statements = [is_metres(0)].into_iter().chain((0..61).map(square)).chain([is_metres(61)]);
    assert_eq!(alone(statements.collect()).diagnostics().len(), 1);
}

#[test]
fn independent_conflicts_are_all_reported() {
    let store = |unit, n| Statement::Equate(vec![(Operand::Known(unit), 1)], Operand::Local(n));
    let statements = (0..100).flat_map(|n| [store(0, n), store(1, n)]);
    assert_eq!(alone(statements.collect()).diagnostics().len(), 100);
}

#[test]
fn the_use_that_disagrees_with_the_most_evidence_is_blamed() {
    for odd_one in 0..5 {
        let store = |n| {
            Statement::Equate(
                vec![(Operand::Known(usize::from(n == odd_one)), 1)],
                Operand::Global(0),
            )
        };
        let program = (0..5).map(|n| (n, Function { statements: vec![store(n)] })).collect();
        let findings = Session::of(&program).diagnostics();
        let places: Vec<&str> = findings.iter().map(|it| &*it.location.source.path).collect();
        assert_eq!(places, [odd_one.to_string()]);
    }
}

#[test]
fn a_tangle_that_defeats_elimination_is_undecided_and_hides_no_conflict_beside_it() {
    let pick = |n: usize, salt: u64| (unitlint_facts::Id::of(&(n, salt)).0 % 3000) as usize;
    let product = |n| {
        let factors = (0..4).map(|salt| (Operand::Local(pick(n, salt)), 1));
        Statement::Equate(factors.collect(), Operand::Local(pick(n, 9)))
    };
    let known = |unit| Statement::Equate(vec![(Operand::Known(unit), 1)], Operand::Local(3000));
    let codes = |beside: &[Statement]| {
        let statements = (0..3300).map(product).chain(beside.iter().cloned());
        let diagnostics = alone(statements.collect()).diagnostics();
        BTreeSet::from_iter(diagnostics.into_iter().map(|it| it.code))
    };
    assert_eq!(codes(&[]), [Code::UNDECIDED].into());
    assert_eq!(codes(&[known(0), known(1)]), [Code::UNDECIDED, Code::DIMENSION_MISMATCH].into());
}
