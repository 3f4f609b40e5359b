//! Rules raise diagnostics, and answer queries.

use unitlint_dataflow::Engine;
use unitlint_facts::Severity;

use crate::{EXAMPLE, findings, options, save};

#[test]
fn contradicting_declarations_give_one_error_with_both_places() {
    let mut engine = Engine::new(options(1, "", &[])).unwrap();
    save(&mut engine, "a/x.toy", "var speed m/s\nvar t s\nfn f\nt = speed");
    save(&mut engine, "b/y.toy", "\nuse speed km/h");
    save(&mut engine, "c/z.toy", "use speed km/h");
    assert_eq!(findings(&engine), ["b/y.toy:2 conflicting-declarations"]);
    let error = engine.diagnostics().remove(0);
    assert_eq!(error.message, "`speed` is declared in km/h here, but in m/s elsewhere");
    assert_eq!(error.severity, Severity::Error);
    let places: Vec<_> = error.related.iter().map(|it| &*it.location.source.path).collect();
    assert_eq!(places, ["a/x.toy"]);
}

#[test]
fn the_example_accepts_stated_and_inferred_units() {
    let mut engine = Engine::new(options(1, EXAMPLE, &[])).unwrap();
    save(&mut engine, "a.toy", "fn stated m\nfn bare\nvar x m");
    assert_eq!(findings(&engine), ["a.toy:2 unitless-parameter"]);
    let warning = engine.diagnostics().remove(0);
    assert_eq!(warning.message, "the exported parameter `p` has no known unit");
    assert_eq!(warning.severity, Severity::Warning);
    save(&mut engine, "a.toy", "fn stated m\nfn bare\nvar x m\nx = p");
    assert_eq!(findings(&engine), [""; 0]);
    save(&mut engine, "a.toy", "fn stated\nfn bare\nvar x m\nx = p");
    assert_eq!(findings(&engine), ["a.toy:1 unitless-parameter"]);
}

#[test]
fn a_rule_matches_a_unit_however_it_was_reached() {
    let rule = r#"report(s, 0, "slow", "{name}") :- unit(s, 0, "meters per second")."#;
    let mut engine = Engine::new(options(2, rule, &[])).unwrap();
    save(&mut engine, "a.toy", "var x m\nvar rate Hz\nvar v\nvar w m/s\nfn f\nv = x * rate");
    assert_eq!(findings(&engine), ["a.toy:3 slow", "a.toy:4 slow"]);
}

#[test]
fn a_report_on_an_undeclared_symbol_goes_to_the_rule_file() {
    let rule = r#"report(s, 0, "missing", "{name}") :- external(_, s)."#;
    let mut engine = Engine::new(options(1, rule, &[])).unwrap();
    save(&mut engine, "a.toy", "use sleep");
    assert_eq!(findings(&engine), ["my.dl:1 missing"]);
    assert_eq!(engine.diagnostics()[0].message, "sleep (external)");
}

#[test]
fn a_rule_can_add_an_equality() {
    let rule = r#"equal(a, b) :- name(a, 0, "low"), name(b, 0, "high")."#;
    let text = "var x m\nvar t s\nvar low\nvar high\nfn f\nlow = x\nfn g\nhigh = t";
    for (rule, expected) in [("", 0), (rule, 1)] {
        let mut engine = Engine::new(options(1, rule, &[])).unwrap();
        save(&mut engine, "a.toy", text);
        assert_eq!(findings(&engine).len(), expected);
    }
}

#[test]
fn queries_print_names_and_units() {
    let mut engine = Engine::new(options(1, "", &["stated", "imports"])).unwrap();
    save(&mut engine, "lib/a.toy", "var speed km/h\nfn log any");
    save(&mut engine, "b.toy", "use speed");
    let stated = engine.query("stated").unwrap();
    assert_eq!(stated.columns, ["symbol", "slot", "unit", "basis"]);
    let expected = [
        ["log (lib/a.toy)", "1", "any", "annotation"],
        ["speed (lib/a.toy)", "0", "km/h", "annotation"],
        ["speed (used in .)", "0", "km/h", "annotation"],
    ];
    assert_eq!(stated.rows, expected);
    assert_eq!(engine.query("imports").unwrap().rows, [["speed (used in .)", "speed", "."]]);
    assert_eq!(engine.query("link"), None);
}

#[test]
fn bad_options_are_errors() {
    let error = |options| Engine::new(options).err().unwrap().to_string();
    assert_eq!(error(options(1, "", &["lnk"])), "unknown relation `lnk`; did you mean `link`?");
    assert!(error(options(0, "", &[])).contains("workers must be from 1"));
    assert!(
        error(options(1, "per_use(s) :- stated(s, 0, \"qq\", _).", &[]))
            .starts_with("my.dl:1:28: ")
    );
}
