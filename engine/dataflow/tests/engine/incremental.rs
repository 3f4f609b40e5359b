//! Edits give what a fresh run gives, and avoid work.

use std::collections::BTreeMap;

use unitlint_dataflow::{Engine, Work};
use unitlint_facts::Id;

use crate::{EXAMPLE, changes, findings, options, save, toy};

const QUERIES: &[&str] = &["link", "stated", "same", "unit"];

#[test]
fn any_history_on_any_workers_gives_the_report_of_a_fresh_run() {
    let mut codes = std::collections::BTreeSet::new();
    for seed in 0..6 {
        let mut engine = Engine::new(options(1 + seed as usize % 3, EXAMPLE, QUERIES)).unwrap();
        let mut files = BTreeMap::new();
        for round in 0..25 {
            let edit = |index| {
                let id = Id(seed).nth(round).nth(index);
                let path = format!("d{}/f{}.toy", id.0 % 3, id.nth(1).0 % 2);
                (
                    path,
                    if id.nth(2).0.is_multiple_of(5) {
                        String::new()
                    } else {
                        toy::random_file(id)
                    },
                )
            };
            let edits: Vec<_> = (0..1 + round % 3).map(edit).collect();
            engine.update(changes(&edits)).unwrap();
            files.extend(edits);
            let mut fresh = Engine::new(options(1, EXAMPLE, QUERIES)).unwrap();
            fresh.update(changes(&Vec::from_iter(&files))).unwrap();
            for relation in QUERIES {
                assert_eq!(engine.query(relation), fresh.query(relation), "{seed} {round}");
            }
            assert_eq!(findings(&engine), findings(&fresh), "{seed} {round}: {files:#?}");
            assert_eq!(engine.diagnostics(), fresh.diagnostics(), "{seed} {round}");
            codes.extend(engine.diagnostics().into_iter().map(|it| it.code.0.to_string()));
        }
    }
    for code in ["conflicting-declarations", "dimension-mismatch", "unitless-parameter"] {
        assert!(codes.contains(code), "no run raised {code}");
    }
}

fn counts(work: Work) -> (usize, usize, usize) {
    (work.input_rows, work.bodies_solved, work.components_solved)
}

#[test]
fn moving_lines_changes_no_row_but_moves_the_finding() {
    let mut engine = Engine::new(options(1, "", &[])).unwrap();
    save(&mut engine, "a.toy", "var x m\nvar t s\nfn g\nfn f\nx = t");
    assert_eq!(findings(&engine), ["a.toy:5 dimension-mismatch"]);
    let work = save(&mut engine, "a.toy", "# moved\nvar t s\nvar x m\nfn f\n\nx = t\nfn g");
    assert_eq!(counts(work), (0, 0, 0));
    assert_eq!(findings(&engine), ["a.toy:6 dimension-mismatch"]);
}

#[test]
fn a_caller_is_solved_again_only_when_the_summary_changes() {
    let mut engine = Engine::new(options(1, "", &[])).unwrap();
    save(&mut engine, "main.toy", "use f\nvar t s\nfn main\nt = f()");
    let library = "var a s\nvar b s\nvar x m\nfn f\nreturn = ";
    save(&mut engine, "lib.toy", &format!("{library}a"));
    assert_eq!(counts(save(&mut engine, "lib.toy", &format!("{library}b"))), (2, 1, 0));
    assert_eq!(counts(save(&mut engine, "lib.toy", &format!("{library}x"))), (2, 2, 0));
    assert_eq!(findings(&engine), ["main.toy:4 dimension-mismatch"]);
    save(&mut engine, "lib.toy", "");
    assert_eq!((findings(&engine).len(), engine.files().len()), (0, 1));
}

#[test]
fn only_the_changed_component_is_solved_again() {
    let mut engine = Engine::new(options(2, "", &[])).unwrap();
    let file = |unit| {
        format!("var x m\nvar y {unit}\nvar a\nvar b\nfn f\na = x\nfn g\nb = a\nfn h\ny = b")
    };
    let work = engine.update(changes(&[("a.toy", file("m")), ("b.toy", file("m"))])).unwrap();
    assert_eq!((work.components_solved, findings(&engine).len()), (2, 0));
    assert_eq!(counts(save(&mut engine, "b.toy", &file("s"))), (2, 1, 1));
    assert_eq!(findings(&engine).len(), 1);
}

#[test]
fn replaced_bodies_are_let_go() {
    let mut engine = Engine::new(options(1, "", &[])).unwrap();
    let mut versions = Vec::new();
    for round in 0..50 {
        save(&mut engine, "a.toy", &format!("var x m\nfn f\nx = g{round}"));
        versions.push(std::sync::Arc::downgrade(&engine.files()["a.toy"].bodies[0].body));
    }
    assert_eq!(versions.iter().filter(|body| body.strong_count() > 0).count(), 1);
}
