//! `--write-baseline` and `--baseline`.

use rust_xlsxwriter::Workbook;

use crate::project::{LONE_MISTAKE, Project, Run, findings};

fn accepted() -> Project {
    let project = Project::new(&[("src/a.c", LONE_MISTAKE)]);
    let run = project.run("check --write-baseline known.json");
    assert!(run.status == 0 && run.stdout.contains("1 in the baseline"), "{run}");
    project
}

#[test]
fn a_known_finding_stays_known_when_it_is_moved_and_respaced() {
    let project = accepted();
    let moved = format!("\n\n{}", LONE_MISTAKE.replace("span = wait; }", "span=wait; } // soon"));
    project.write("src/a.c", moved);
    assert_eq!(project.findings(""), ["src/a.c:5"]);
    assert_eq!(project.run("check --baseline known.json").status, 0);
}

#[test]
fn a_copy_of_a_known_finding_is_new() {
    let body = "{\n    span = wait;\n}\n";
    let head = "double span; /* unit: m */\ndouble wait; /* unit: s */\n";
    let project = Project::new(&[("a.c", &format!("{head}void old(void)\n{body}"))]);
    project.run("check --write-baseline known.json");
    project.write("a.c", format!("{head}void new(void)\n{body}void old(void)\n{body}"));
    assert_eq!(project.findings("--baseline known.json"), ["a.c:5"]);
}

#[test]
fn it_works_from_any_folder() {
    let project = accepted();
    let mut command = project.command("check --baseline ../known.json");
    let run = Run::from(command.current_dir(project.path("src")).output().unwrap());
    assert!(run.status == 0 && run.stdout.contains("1 in the baseline"), "{run}");
}

#[test]
fn a_known_cell_stays_known_when_rows_are_inserted() {
    let project = Project::new(&[]);
    let save = |top: u32, rows: u32| {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        sheet.write_row(top, 0, ["Load (kg)", "Time (s)", "Total"]).unwrap();
        for row in top + 1..=top + rows {
            sheet.write_row(row, 0, [2, 3]).unwrap();
            sheet.write_formula(row, 2, format!("=A{0}+B{0}", row + 1).as_str()).unwrap();
        }
        workbook.save(project.path("a.xlsx")).unwrap();
    };
    save(0, 1);
    project.run("check --write-baseline known.json");
    save(3, 1);
    assert_eq!(findings(&project.run("check --format json").json()).count(), 1);
    assert_eq!(project.run("check --baseline known.json").status, 0);
}

#[test]
fn an_unreadable_file_is_never_accepted() {
    let project = accepted();
    assert_eq!(project.run("check src gone.c --write-baseline known.json").status, 2);
    assert_eq!(project.run("check src gone.c --baseline known.json").status, 2);
}

#[test]
fn a_bad_baseline_is_a_clear_error() {
    let project = Project::new(&[
        ("newer.json", r#"{"version": 2, "entries": {}}"#),
        ("cut.json", "{\"version\": 1,\n"),
    ]);
    for (name, expected) in [
        ("newer.json", "version 2, but this unitlint reads version 1; upgrade"),
        ("cut.json", "`cut.json` is not a baseline: EOF while parsing a value at line 2"),
        ("gone.json", "cannot read `gone.json`"),
    ] {
        let run = project.run(&format!("check --baseline {name}"));
        assert!(run.status == 2 && run.stderr.contains(expected), "{run}");
    }
}

#[test]
fn the_configured_baseline_applies_and_its_stale_entries_are_named() {
    let mistake = crate::project::LONE_MISTAKE;
    let configuration = "baseline = 'known.json'";
    let project =
        Project::new(&[("a/a.c", mistake), ("b/b.c", mistake), ("unitlint.toml", configuration)]);
    assert_eq!(project.run("check").status, 2);
    assert_eq!(project.run("check --write-baseline known.json").status, 0);
    project.write("b/b.c", "");
    for _ in 0..2 {
        let run = project.run("check");
        assert_eq!(run.status, 0);
        assert!(
            run.stdout.starts_with("The baseline lists 1 vanished finding in `b/b.c`.\n"),
            "{run}"
        );
    }
    let stale = |path| {
        project.run(&format!("check {path} --format json")).json()["stale_baseline_entries"].take()
    };
    assert_eq!(stale("b")[0]["file"], "b/b.c");
    assert!(stale("a").is_null());
}
