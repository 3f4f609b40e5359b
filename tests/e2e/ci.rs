//! The formats that other programs read.

use std::fs;

use serde_json::{Value, json};

use crate::project::{LONE_MISTAKE, Project, diagnostics, repository};

/// Has an error, a warning with a fix, a note and a finding in a cell.
fn sample() -> Project {
    let pause = "void f(unsigned delay_ms)\n{\n    usleep(delay_ms % 7);\n    delay_ms = * ;\n}\n";
    let project = Project::new(&[("a.c", LONE_MISTAKE), ("50% µ,x.c", pause)]);
    let workbook = repository().join("tests/cases/sheets/bad_kg_plus_lb.xlsx");
    project.write("loads.xlsx", fs::read(workbook).unwrap());
    project
}

/// The published schema allows new keys. Closed, it shows those that it does not describe.
fn close(schema: &mut Value) {
    if schema["type"] == "object" {
        schema["additionalProperties"] = false.into();
    }
    match schema {
        Value::Object(members) => members.values_mut().for_each(close),
        Value::Array(items) => items.iter_mut().for_each(close),
        _ => {}
    }
}

#[test]
fn json_reports_follow_the_published_schema() {
    let mut schema = serde_json::from_str(include_str!("../../docs/report.schema.json")).unwrap();
    close(&mut schema);
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    compiler.add_resource("urn:unitlint:report", schema).unwrap();
    let index = compiler.compile("urn:unitlint:report", &mut schemas).unwrap();
    let project = sample();
    let mut report = project.run("check . gone.c --format json").json();
    assert!(diagnostics(&report).len() >= 5, "{report:#}");
    let manual = crate::manual::page("commands.md");
    let shown = serde_json::from_str(crate::manual::blocks(&manual, "json")[0]).unwrap();
    for report in [&report, &shown] {
        schemas.validate(report, index).unwrap_or_else(|error| panic!("{error:#}"));
    }
    report["diagnostics"][0]["location"]["line"] = 0.into();
    assert!(schemas.validate(&report, index).is_err());
}

/// Those types are generated from the official schema, so a key that is not in it would be lost.
#[test]
fn sarif_survives_a_round_trip_through_the_official_types() {
    let log = sample().run("check --format sarif -v").json();
    let typed: serde_sarif::sarif::Sarif = serde_json::from_value(log.clone()).unwrap();
    assert_eq!(serde_json::to_value(typed).unwrap(), log);
}

#[test]
fn sarif_has_the_chain_the_fix_and_the_cell() {
    let log = sample().run("check --format sarif").json();
    let run = &log["runs"][0];
    let [warning, error, cell, ..] = &run["results"].as_array().unwrap()[..] else {
        panic!("{log:#}")
    };
    let place = &warning["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "50%25%20%C2%B5%2Cx.c");
    let replacements = &warning["fixes"][0]["artifactChanges"][0]["replacements"];
    assert_eq!(replacements[1]["insertedContent"], json!({"text": ") * 1000"}));
    let rule = &run["tool"]["driver"]["rules"][error["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!(rule["id"], "dimension-mismatch");
    let steps = error["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap();
    let line = |step: &Value| step["location"]["physicalLocation"]["region"]["startLine"].as_u64();
    let mut lines: Vec<_> = steps.iter().filter_map(line).collect();
    lines[..2].sort_unstable();
    assert_eq!(lines, [1, 2, 3]);
    let name = &cell["locations"][0]["logicalLocations"][0]["fullyQualifiedName"];
    assert!(name.as_str().unwrap().contains('!'));
}

#[test]
fn a_sarif_fingerprint_outlives_a_move_and_each_rule_is_described() {
    let project = Project::new(&[("a.c", LONE_MISTAKE)]);
    let run = || project.run("check --format sarif").json()["runs"][0].take();
    let before = run();
    project.write("a.c", format!("\n\n{LONE_MISTAKE}"));
    let fingerprint = &before["results"][0]["partialFingerprints"]["unitlint/v1"];
    assert!(fingerprint.is_string());
    assert_eq!(&run()["results"][0]["partialFingerprints"]["unitlint/v1"], fingerprint);
    assert!(before["tool"]["driver"]["rules"][0]["fullDescription"]["text"].is_string());
}

#[test]
fn sarif_describes_a_users_rule() {
    let rule = r#"report(symbol, slot, "needs-unit", "`{name}` has no unit") :-
        declaration(symbol, slot, "variable", "floating"), !known(symbol, slot)."#;
    let project = Project::new(&[("a.c", "double other;"), ("mine.dl", rule)]);
    let run = project.run("check --rules mine.dl --format sarif").json()["runs"][0].take();
    let rule = &run["tool"]["driver"]["rules"][0];
    assert_eq!(rule["id"], "needs-unit");
    assert!(rule["fullDescription"]["text"].is_string() && rule["help"]["text"].is_string());
}

#[cfg(unix)]
#[test]
fn a_file_cannot_name_itself_as_a_command_to_the_runner() {
    let project = Project::new(&[("::error::x.c", LONE_MISTAKE)]);
    for command in ["check --format concise", "infer"] {
        let output = project.run(command).stdout;
        assert!(output.starts_with("./::error::x.c:"), "{output}");
    }
}

#[test]
fn github_annotations() {
    insta::assert_snapshot!(sample().run("check --format github -v"));
}

#[test]
fn the_hooks_run_commands_that_exist() {
    let hooks = include_str!("../../.pre-commit-hooks.yaml");
    let entries: Vec<_> =
        hooks.lines().filter_map(|it| it.strip_prefix("  entry: unitlint ")).collect();
    assert!(!entries.is_empty());
    for arguments in entries {
        let project = Project::new(&[("a.c", LONE_MISTAKE), ("README", "")]);
        stage(&project, "README");
        assert_eq!(project.run(arguments).status, 0);
        stage(&project, "a.c");
        assert_eq!(project.run(arguments).status, 1);
    }
}

fn stage(project: &Project, path: &str) {
    for arguments in [["init", "--quiet"], ["add", path]] {
        let mut git = std::process::Command::new("git");
        assert!(git.args(arguments).current_dir(project.root()).status().unwrap().success());
    }
}

#[test]
fn with_tracked_an_untracked_file_is_not_checked_but_may_be_included() {
    use crate::project::{HEADER, LONE_MISTAKE, MISTAKE};
    let project =
        Project::new(&[("src/a.c", MISTAKE), ("units.h", HEADER), ("scratch.c", LONE_MISTAKE)]);
    assert_eq!(project.run("check --tracked").status, 2);
    stage(&project, "src");
    assert_eq!(project.findings("--tracked"), ["src/a.c:2"]);
    assert_eq!(project.findings("--tracked scratch.c"), ["scratch.c:3"]);
}
