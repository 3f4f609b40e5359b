//! The generators, at small sizes.

use clap::ValueEnum;
use unitlint::{Options, Session};
use unitlint_bench::compiler;
use unitlint_bench::generate::{FEWEST_LINES, Program, Shape};
use unitlint_bench::timings::Timings;
use unitlint_bench::tool::Report;

fn check(program: &Program) -> unitlint::Report {
    let folder = program.project.temporary_copy().unwrap();
    compiler::syntax_check(&program.project, folder.path()).unwrap();
    Session::new(folder.path(), Options::default()).unwrap().check().unwrap()
}

#[test]
fn every_shape_compiles_and_has_exactly_its_planted_errors() {
    for (&shape, seed) in Shape::value_variants().iter().zip(1..) {
        let program = shape.generate(1500, seed);
        assert!(!program.planted.is_empty(), "{shape}");
        let outcome = program.verify(&Report::of(&check(&program)).unwrap());
        outcome.unwrap_or_else(|error| panic!("{shape}: {error}"));
    }
}

#[test]
fn a_missed_or_unplanted_finding_fails_the_run() {
    let mut program = Shape::CallChain.generate(FEWEST_LINES, 1);
    let report = Report::of(&check(&program)).unwrap();
    program.planted[0].line = 1;
    let error = program.verify(&report).unwrap_err().to_string();
    assert!(error.contains("missed: call-chain.c:1") && error.contains("not planted"), "{error}");
}

#[test]
fn single_files_have_the_lines_asked_for() {
    for &shape in Shape::value_variants()
        .iter()
        .filter(|it| !matches!(it, Shape::Repository | Shape::SharedHeaders))
    {
        for lines in (FEWEST_LINES..FEWEST_LINES + 60).chain([2995]) {
            assert_eq!(shape.generate(lines, lines as u64).project.lines(), lines, "{shape}");
        }
    }
}

#[test]
fn the_seed_decides_the_program() {
    let files = |seed| Shape::Repository.generate(2000, seed).project.files;
    assert_eq!(files(7), files(7));
    assert_ne!(files(7), files(8));
}

#[test]
fn timings_are_read_as_they_are_printed() {
    let printed = check(&Shape::Big0.generate(FEWEST_LINES, 1)).timings;
    let read = Timings::read(&printed.to_string()).unwrap();
    for stage in &printed.engine.stages {
        let cells = &read.stages.iter().find(|it| it.name == stage.name).unwrap().cells;
        let sizes =
            [stage.before.variables, stage.after.variables, stage.before.rows, stage.after.rows];
        assert_eq!([1, 2, 3, 4].map(|column| cells[column].parse().unwrap_or(0)), sizes);
    }
}
