//! What users of a release rely on. Each folder in `tests/released` is a project as that release
//! left it, with the commands that must keep working. Nothing there is ever edited.

mod extension;
mod toy;

use std::fs;
use std::process::ExitCode;

use serde_json::Value;

use crate::project::{Project, diagnostics, findings, repository};

const _: fn() -> ExitCode = unitlint::main;

/// A copy of each release's project.
fn releases() -> Vec<Project> {
    let folders = fs::read_dir(repository().join("tests/released")).unwrap();
    let copy = |folder: fs::DirEntry| {
        let project = Project::new(&[]);
        for entry in ignore::Walk::new(folder.path()).map(Result::unwrap) {
            if entry.path().is_file() {
                let name = entry.path().strip_prefix(folder.path()).unwrap();
                project.write(name.to_str().unwrap(), fs::read(entry.path()).unwrap());
            }
        }
        project
    };
    let all: Vec<_> = folders.map(Result::unwrap).map(copy).collect();
    assert!(!all.is_empty());
    all
}

fn stored(project: &Project, name: &str) -> String {
    fs::read_to_string(project.path(name)).unwrap()
}

fn stored_json(project: &Project, name: &str) -> Value {
    serde_json::from_str(&stored(project, name)).unwrap()
}

#[test]
fn each_command_keeps_its_status_keys_and_columns() {
    for project in releases() {
        for row in stored(&project, "commands.tsv").lines().skip(1) {
            let [status, keys, arguments] = row.split('\t').collect::<Vec<_>>()[..] else {
                panic!("`{row}` has no three cells");
            };
            let run = project.run(arguments);
            assert_eq!(run.status.to_string(), status, "{arguments}\n{run}");
            let (columns, keys): (Vec<_>, Vec<_>) =
                keys.split_whitespace().partition(|key| key.starts_with("column:"));
            for key in keys {
                assert!(run.json().get(key).is_some(), "{arguments}: no `{key}`\n{run}");
            }
            // Rules name columns by position, so a relation can neither gain nor reorder any.
            if !columns.is_empty() {
                let columns: Value = columns.iter().map(|it| &it["column:".len()..]).collect();
                assert_eq!(run.json()["columns"], columns, "{arguments}");
            }
        }
    }
}

#[test]
fn a_stored_baseline_hides_its_findings_and_no_others() {
    for project in releases() {
        let known = stored_json(&project, "baseline.json")["findings"].as_array().unwrap().len();
        assert_eq!(project.findings("").len(), known);
        assert_eq!(project.findings("--baseline baseline.json"), [""; 0]);

        let source = stored(&project, "src/pump.c");
        project.write("src/pump.c", format!("{source}void drain(void) {{ total = dose; }}\n"));
        let new = format!("src/pump.c:{}", source.lines().count() + 1);
        assert_eq!(project.findings("--baseline baseline.json"), [new]);
    }
}

/// Only wording and the chain of evidence may change, and keys may be added.
fn assert_means_the_same(old: &Value, new: &Value, path: &str) {
    match (old, new) {
        (Value::String(_), Value::String(_)) if path.ends_with(".message") => {}
        (Value::String(_), Value::String(_)) if path.ends_with(".help") => {}
        (Value::Array(old), Value::Array(new)) if path.ends_with(".related") => {
            assert!(old.is_empty() || !new.is_empty(), "{path} is empty");
            assert!(new.iter().all(|it| it["location"].is_object() && it["message"].is_string()));
        }
        (Value::Array(old), Value::Array(new)) => {
            assert!(old.len() <= new.len(), "{path} has lost an item");
            old.iter().zip(new).for_each(|(old, new)| assert_means_the_same(old, new, path));
        }
        (Value::Object(old), Value::Object(_)) => {
            for (key, old) in old {
                assert_means_the_same(old, &new[key], &format!("{path}.{key}"));
            }
        }
        (Value::Number(old), Value::Number(new)) => {
            let (old, new) = (old.as_f64().unwrap(), new.as_f64().unwrap());
            assert!((old - new).abs() <= old.abs() * 1e-12, "{path} was {old}, and is {new}");
        }
        _ => assert_eq!(old, new, "{path}"),
    }
}

#[test]
fn a_stored_report_says_what_a_new_one_does() {
    for project in releases() {
        let old = stored_json(&project, "report.json");
        let mut new = project.run("check --format json").json();
        new["diagnostics"] = findings(&new).cloned().collect();
        assert_eq!(diagnostics(&new).len(), diagnostics(&old).len(), "{new:#}");
        assert_means_the_same(&old, &new, "report");
    }
}

#[test]
fn a_stored_report_follows_the_published_schema() {
    let schema = serde_json::from_str(include_str!("../../docs/report.schema.json")).unwrap();
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    compiler.add_resource("urn:unitlint:report", schema).unwrap();
    let index = compiler.compile("urn:unitlint:report", &mut schemas).unwrap();
    for project in releases() {
        let report = stored_json(&project, "report.json");
        schemas.validate(&report, index).unwrap_or_else(|error| panic!("{error:#}"));
    }
}
