//! Lambda terms and Pacioli programs, through the command.

mod run;

use std::fs;

use serde_json::Value;
use unitlint::{Options, Session};

use crate::project::{Project, Run, diagnostics, places, repository};

fn on_examples(command: &str) -> Value {
    let mut command =
        Project::new(&[]).command(&format!("{command} examples/functional --format json"));
    Run::from(command.current_dir(repository()).output().unwrap()).json()
}

#[test]
fn the_results_of_the_paper_are_inferred_without_annotation() {
    let listing = on_examples("infer");
    let declarations = listing["declarations"].as_array().unwrap();
    for (name, ty) in [
        ("triangle_area", "for_unit a: (a*Space!, a*Space!, a*Space!) -> a^2"),
        ("square", "for_index P, Q: for_unit a, P!u, Q!v: (a*P!u per Q!v) -> a^2*P!u^2 per Q!v^2"),
        ("needed", "Part!unit"),
        ("cost", "euro/Part!unit"),
        ("price", "dollar*Region! % Year! % 1/Commodity!unit"),
        ("amount_by_year", "Year! % Commodity!unit"),
        ("fourier_motzkin", "for_index P, Q: for_unit a, P!u: (a*P!u per Q!) -> List(Q!)"),
    ] {
        let is_it = |it: &Value| it["name"] == name && it["unit"] == ty && it["stated"] == false;
        assert!(declarations.iter().any(is_it), "{name} is not {ty}: {listing:#}");
    }
}

#[test]
fn the_examples_have_a_forgotten_transpose_and_a_coercion() {
    let report = on_examples("check");
    let expected = ["bill-of-materials.pacioli:27", "fall.hm:9"];
    assert_eq!(places(&report), expected.map(|place| format!("examples/functional/{place}")));
    let [transpose, coercion] = diagnostics(&report) else { panic!("{report}") };
    assert!(transpose.to_string().contains("transpose `parts`"), "{transpose}");
    assert_eq!(coercion["severity"], "warning");
    assert!((coercion["factor"].as_f64().unwrap() * 0.3048 - 1.0).abs() < 1e-12);
}

#[test]
fn each_code_is_raised_by_its_example_and_not_by_its_cure() {
    let page = fs::read_to_string(repository().join("docs/functional-codes.md")).unwrap();
    let codes_in = |block: &str| -> Vec<Value> {
        let (language, text) = block.split_once('\n').unwrap();
        let project = Project::new(&[(&format!("a.{language}"), text)]);
        let mut report = project.run("check --format json").json();
        if diagnostics(&report).is_empty() {
            report = project.run(&format!("run a.{language} --format json")).json();
        }
        diagnostics(&report).iter().map(|it| it["code"].clone()).collect()
    };
    let sections: Vec<_> = page.split("\n## ").skip(1).collect();
    assert!(!sections.is_empty());
    for section in sections {
        let code = section.lines().next().unwrap();
        let [_, example, _, cure, _] = section.split("```").collect::<Vec<_>>()[..] else {
            panic!("{code} needs two blocks")
        };
        assert_eq!(codes_in(example), [code]);
        assert!(codes_in(cure).is_empty(), "the cure of {code} fails");
    }
}

#[test]
fn libraries_and_environments_come_from_the_flags() {
    let project = Project::new(&[
        ("src/a.pacioli", "import rates;\nrate + |gram|;"),
        ("src/b.hm", "\n\nspan + wait\n"),
        ("vendor/rates/rates.pacioli", "export rate; define rate = 1 / |second|;"),
        ("units.txt", "span :: m; wait :: s;"),
    ]);
    assert_eq!(
        project.findings("src -I vendor --env units.txt"),
        ["src/a.pacioli:2", "src/b.hm:3"]
    );
    let run = project.run("check src/b.hm --env nowhere.txt");
    assert_eq!(run.status, 2, "{run}");
}

#[test]
fn the_dimension_level_lets_other_scales_pass() {
    let project = Project::new(&[
        ("a.hm", "m :: m; ft :: ft; t :: s;\n(m + ft) *\n(m + t)"),
        ("b.pacioli", "|gram| + |kilo:gram|;\n|gram| + |metre|;"),
    ]);
    assert_eq!(project.findings(""), ["a.hm:2", "a.hm:3", "b.pacioli:1", "b.pacioli:2"]);
    assert_eq!(project.findings("--level dimension"), ["a.hm:3", "b.pacioli:2"]);
}

#[test]
fn definitions_and_their_units_can_be_queried() {
    let project = Project::new(&[
        ("a.hm", "warm :: degC; span :: m; let area = span * span in area"),
        ("b.pacioli", "define load = |gram|; define twice = load + load;"),
    ]);
    for (relation, row) in [
        ("stated", "warm (a.hm) 0 °C annotation"),
        ("inferred", "area (a.hm) 0 m^2"),
        ("inferred", "twice (b.pacioli) 0 gram"),
        ("calls", "twice (b.pacioli) load (b.pacioli)"),
    ] {
        let run = project.run(&format!("query {relation}")).to_string();
        assert!(run.split_whitespace().collect::<Vec<_>>().join(" ").contains(row), "{run}");
    }
}

#[test]
fn a_fault_in_a_file_that_is_also_included_is_reported_once() {
    let project = Project::new(&[("a.pacioli", "include b;"), ("b.pacioli", "1 + |gram|;")]);
    assert_eq!(project.findings(""), ["b.pacioli:1"]);
}

#[test]
fn a_comment_silences_its_line() {
    let project = Project::new(&[
        ("a.hm", "t :: s;\nt + 1 -- unitlint: ignore[dimension-mismatch]"),
        ("b.pacioli", "# unitlint: ignore\n1 + |gram|;\n1 + |gram|;"),
    ]);
    assert_eq!(project.findings(""), ["b.pacioli:3"]);
}

#[test]
fn a_change_to_an_imported_file_or_an_environment_is_followed() {
    let project = Project::new(&[
        ("a.pacioli", "import rates; rate + |hertz|;"),
        ("b.hm", "span + 1"),
        ("units.txt", "span :: 1;"),
    ]);
    let options = Options { environments: vec!["units.txt".into()], ..Options::default() };
    let mut session = Session::new(project.root(), options).unwrap();
    assert_eq!(session.check().unwrap().diagnostics.len(), 1);
    for (name, text, findings) in [
        ("lib/rates/rates.pacioli", "export rate; define rate = |hertz|;", 0),
        ("lib/rates/rates.pacioli", "export rate; define rate = |gram|;", 1),
        ("units.txt", "span :: m;", 2),
    ] {
        project.write(name, text);
        assert_eq!(session.recheck(&[name]).unwrap().diagnostics.len(), findings, "{text}");
    }
}
