//! Runs the front end in `toy.rs` through the engine, as a session would.

use std::sync::Arc;

use unitlint_dataflow::{Engine, Options};
use unitlint_facts::{Diagnostic, Files, Frontend, ReadError, Severity, Source};
use unitlint_solver::Level;
use unitlint_units::UnitTable;

use super::toy::Toy;

const GLOBALS: &str = "global span m\nglobal far km\nglobal area m^2\nglobal wait s\n";
const IMPORTS: &str = "extern span\nextern far\nextern area\nextern wait\n";

struct Folder([Arc<Source>; 2]);

impl Files for Folder {
    fn source(&self, path: &str) -> Result<Arc<Source>, ReadError> {
        self.0.iter().find(|it| *it.path == *path).cloned().ok_or(ReadError::Missing)
    }

    fn named(&self, file_name: &str) -> Arc<[Arc<str>]> {
        self.source(file_name).iter().map(|source| source.path.clone()).collect()
    }
}

/// The program starts on line 5 of its file.
fn engine(program: &str) -> Engine {
    let main = Source::new("main.toy", format!("{IMPORTS}{program}"));
    let folder = Folder([Source::new("globals.toy", GLOBALS), main]);
    // Only built-in rules can declare an input, so the toy borrows one from the spreadsheets.
    let toy = Toy { units: UnitTable::builtin(), relation: "evident" };
    let frontend: Box<dyn Frontend> = Box::new(toy);
    let mut engine = Engine::new(Options {
        workers: 1,
        level: Level::Unit,
        units: Arc::new(UnitTable::builtin()),
        rules: Vec::new(),
        queries: Vec::new(),
        cluster: None,
    })
    .unwrap();
    let lower = |it: &Arc<Source>| (it.path.clone(), frontend.lower(&it.path, &folder).ok());
    engine.update(folder.0.iter().map(lower).collect()).unwrap();
    engine
}

fn brief(diagnostics: &[Diagnostic]) -> Vec<String> {
    let brief = |it: &Diagnostic| {
        format!("{} {} {}", it.location.start().line, it.severity.name(), it.code.as_str())
    };
    diagnostics.iter().map(brief).collect()
}

#[test]
fn a_correct_program_is_clean() {
    let program = "def square\nresult = x x *\n\
                   def main\narea = span @square\nspan = area sqrt far 1000 * +\n\
                   if\nfar = span 1000 /\nelse\npause = wait @square\nend\n";
    assert_eq!(brief(&engine(program).diagnostics()), [""; 0]);
}

#[test]
fn a_mismatch_between_declared_units_is_an_error() {
    let found = engine("def main\nspan = far\n").diagnostics();
    assert_eq!(brief(&found), ["6 error scale-mismatch"]);
    assert_eq!(found[0].factor.map(f64::round), Some(1000.0));
    assert!(found[0].related.iter().any(|it| &*it.location.source.path == "globals.toy"));

    let found = engine("def square\nresult = x x *\ndef main\narea = wait @square\n").diagnostics();
    assert_eq!(brief(&found), ["8 error dimension-mismatch"]);
}

#[test]
fn an_inverted_conversion_in_an_arm_is_found() {
    let found = engine("def main\nif\nspan = far 1000 /\nend\n").diagnostics();
    let [it] = &found[..] else { panic!("{:?}", brief(&found)) };
    assert_eq!((it.location.start().line, it.code.as_str()), (7, "scale-mismatch"));
    assert!(it.severity > Severity::Note);
}

#[test]
fn a_remark_rewords_a_finding() {
    let found = engine("def main\nis_less = span wait <\n").diagnostics();
    assert_eq!(brief(&found), ["6 error dimension-mismatch"]);
    assert_eq!(found[0].message, "these cannot be compared");
}

#[test]
fn rules_raise_its_questions() {
    let found = engine("retire old\n").diagnostics();
    assert_eq!(brief(&found), ["5 warning retired"]);
    assert_eq!(found[0].message, "old is retired");
}

#[test]
fn infer_lists_its_declarations_and_entries() {
    let inferred = engine("retire old\n").infer();
    let unit = |name: &str| inferred.iter().find(|it| it.name == name)?.unit.as_deref();
    assert_eq!([unit("far"), unit("retired old")], [Some("km"), Some("1")]);
}

#[test]
fn a_broken_function_is_counted_and_the_others_are_checked() {
    let engine = engine("def broken\nspan = +\ndef main\nspan = wait\n");
    let facts = &engine.files()["main.toy"];
    assert_eq!(brief(&facts.diagnostics), ["6 error syntax-error"]);
    assert_eq!((facts.counts.functions, facts.counts.functions_skipped), (1, 1));
    assert_eq!(brief(&engine.diagnostics()), ["8 error dimension-mismatch"]);
}
