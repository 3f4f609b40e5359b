//! The generators and the fault planter, at small sizes.

use clap::ValueEnum;
use unitlint::{Options, Session};
use unitlint_bench::compiler;
use unitlint_bench::generate::{FEWEST_LINES, Program, Shape};
use unitlint_bench::plant::plant;
use unitlint_bench::project::Project;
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
    for &shape in Shape::value_variants().iter().filter(|&&shape| shape != Shape::Repository) {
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

fn faults(code: &str) -> Vec<(String, bool)> {
    let project = Project { files: [("a.c".into(), code.into())].into() };
    let trials = plant(&project, 1, 100).unwrap().planted;
    trials.into_iter().map(|trial| (trial.description, trial.found)).collect()
}

#[test]
fn a_conversion_is_dropped_inverted_and_mistyped() {
    let code = "long f(long wait_ms) {\n long wait_us = 1000 * wait_ms;\n return wait_us;\n}\n";
    let expected = [
        "a.c:2: ms to us, dropped: long wait_us = wait_ms;",
        "a.c:2: ms to us, inverted: long wait_us = wait_ms / 1000;",
        "a.c:2: ms to us, mistyped: long wait_us = wait_ms * 100;",
    ];
    let found: Vec<_> =
        faults(code).into_iter().map(|(it, found)| (it.replace('µ', "u"), found)).collect();
    assert_eq!(found, expected.map(|it| (it.to_owned(), true)));
}

#[test]
fn sites_need_a_stated_unit_on_both_sides_and_the_factor_between_them() {
    let count = |statement: &str| {
        faults(&format!(
            "#define RAD(x) ((x) * M_PI / 180)\n#define THOUSAND 1000\n\
             struct fix {{\n double lat; /* degrees */\n}};\n\
             void f(struct fix *fix, struct timeval tv, long n, long age_ms, long size_bits, \
             long size_bytes, double lat_rad) {{\n {statement};\n}}\n"
        ))
        .len()
    };
    assert_eq!(count("age_ms = tv.tv_sec * 1000 + tv.tv_usec / 1000"), 6);
    assert_eq!(count("if (size_bytes << 3 > size_bits) n = 0"), 3);
    assert_eq!(count("usleep(age_ms * THOUSAND)"), 2);
    assert_eq!(count("lat_rad = RAD(fix->lat)"), 1);
    assert_eq!(count("age_ms = n * 1000"), 0);
    assert_eq!(count("n = age_ms * 1000"), 0);
    assert_eq!(count("age_ms = age_ms * 1000"), 0);
    assert_eq!(count("age_ms = tv.tv_sec * 2000"), 0);
}
