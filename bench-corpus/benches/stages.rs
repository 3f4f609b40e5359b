//! The stages of a check, each alone, and one edit.

use std::fs;
use std::hint::black_box;
use std::sync::Arc;

use criterion::{BatchSize, Criterion, criterion_group, criterion_main};
use unitlint::{Options, Session};
use unitlint_bench::generate::Shape;
use unitlint_bench::project::Project;
use unitlint_c::CFrontend;
use unitlint_c_syntax::ast::Item;
use unitlint_facts::{FileFacts, Files, Frontend, ReadError, Source};
use unitlint_hints::{Settings, Vocabulary};
use unitlint_solver::{Closure, Components, Level, Program, Stated};
use unitlint_units::UnitTable;

const LINES: usize = 20_000;

fn project(shape: Shape) -> Project {
    shape.generate(LINES, 1).project
}

struct OneFile(Arc<Source>);

impl Files for OneFile {
    fn source(&self, path: &str) -> Result<Arc<Source>, ReadError> {
        (*self.0.path == *path).then(|| self.0.clone()).ok_or(ReadError::Missing)
    }

    fn named(&self, _file_name: &str) -> Arc<[Arc<str>]> {
        Arc::default()
    }
}

fn facts(shape: Shape) -> FileFacts {
    let (path, text) = project(shape).files.pop_first().unwrap();
    let units = Arc::new(UnitTable::builtin());
    let vocabulary = Arc::new(Vocabulary::new(units.clone(), &Settings::default()).unwrap());
    let (strict, flags, per_file) = Default::default();
    let options = unitlint_c::Options { units, vocabulary, strict, flags, per_file };
    CFrontend::new(options).lower(&path, &OneFile(Source::new(&*path, text))).unwrap()
}

/// One generated file has no imports and no rival evidence, so the rules have nothing to decide.
fn unsolved(facts: &FileFacts) -> Program {
    let mut program = Program::new(Level::Unit);
    for it in &facts.evidence {
        let stated = Stated { unit: it.unit.clone(), basis: it.basis };
        program.set_stated(it.symbol, it.slot, Some(stated));
    }
    facts.bodies.iter().for_each(|it| program.set_body(it.body.clone()));
    program
}

fn parsing(criterion: &mut Criterion) {
    let project = project(Shape::Big3);
    let parse = || {
        for source in project.parse() {
            for item in source.items() {
                if let Item::Function(function) = item {
                    black_box(source.parse_body(function));
                }
            }
        }
    };
    criterion.bench_function("parsing", |bencher| bencher.iter(parse));
}

fn local_reduction(criterion: &mut Criterion) {
    for shape in [Shape::Big3, Shape::GiantFunction] {
        let facts = facts(shape);
        criterion.bench_function(&format!("local reduction/{shape}"), |bencher| {
            bencher.iter_batched_ref(|| unsolved(&facts), Program::solve, BatchSize::LargeInput);
        });
    }
}

fn closure(criterion: &mut Criterion) {
    for shape in [Shape::Globals, Shape::GlobalChain] {
        let rows = unsolved(&facts(shape)).solve().rows;
        let pairs: Vec<_> =
            rows.iter().filter_map(|(row, n)| Some((row.equality()?, *n))).collect();
        assert!(!pairs.is_empty());
        criterion.bench_function(&format!("closure/{shape}"), |bencher| {
            bencher.iter(|| Closure::default().update(pairs.iter().copied()));
        });
    }
}

fn elimination(criterion: &mut Criterion) {
    for shape in [Shape::Big4, Shape::ProductChain, Shape::ProductGraph] {
        let mut components = Components::default();
        for (row, change) in unsolved(&facts(shape)).solve().rows {
            components.update_row(row, change);
        }
        let components = components.changed();
        let conflicts = || components.iter().map(|it| it.0.solve(Level::Unit).len()).sum::<usize>();
        criterion.bench_function(&format!("elimination/{shape}"), |bencher| {
            assert!(conflicts() > 0);
            bencher.iter(conflicts);
        });
    }
}

fn one_edit(criterion: &mut Criterion) {
    let project = project(Shape::Repository);
    let folder = project.temporary_copy().unwrap();
    let mut session = Session::new(folder.path(), Options::default()).unwrap();
    session.check().unwrap();
    let (name, text) = project.files.iter().find(|(name, _)| name.ends_with(".c")).unwrap();
    let versions = [text.replacen("    return ", "    return span * ", 1), text.clone()];
    let (path, mut versions) = (folder.path().join(name), versions.iter().cycle());
    criterion.bench_function("one edit", |bencher| {
        let save = || fs::write(&path, versions.next().unwrap()).unwrap();
        bencher.iter_batched(
            save,
            |()| session.recheck(&[&path]).unwrap(),
            BatchSize::PerIteration,
        );
    });
}

criterion_group!(stages, parsing, local_reduction, closure, elimination, one_edit);
criterion_main!(stages);
