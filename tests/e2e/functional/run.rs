//! The `run` command.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::manual::{blocks, page};
use crate::project::{Project, Run, places, repository};

fn run_in(folder: &Path, arguments: &str) -> Run {
    Run::from(Project::new(&[]).command(arguments).current_dir(folder).output().unwrap())
}

/// Each entry that is not zero, as a `#~` line gives it.
fn marks(value: &Value) -> Vec<String> {
    let entries = value["entries"].as_array().unwrap().iter().filter(|it| it["value"] != 0.0);
    let mark = |entry: &Value| {
        let keys: Vec<_> =
            entry["row"].as_array().unwrap().iter().map(|it| it.as_str().unwrap()).collect();
        let number = unitlint_evaluator::rounded(entry["value"].as_f64().unwrap());
        let keys = if keys.is_empty() { "-".into() } else { keys.join(",") };
        format!("{keys} {number} {}", entry["unit"].as_str().unwrap())
    };
    entries.map(mark).collect()
}

#[test]
fn each_example_prints_the_entries_that_it_marks_and_zero_for_the_rest() {
    let mut marked = 0;
    for folder in ["examples/functional", "tests/cases/run"].map(|it| repository().join(it)) {
        for path in
            fs::read_dir(&folder).unwrap().map(|it| it.unwrap().path()).filter(|it| it.is_file())
        {
            let text = fs::read_to_string(&path).unwrap();
            let expected: Vec<_> =
                text.lines().filter_map(|it| it.strip_prefix("#~ entry ")).collect();
            if !expected.is_empty() {
                let report = run_in(
                    &folder,
                    &format!("run {} --format json", path.file_name().unwrap().display()),
                )
                .json();
                let found: Vec<_> =
                    report["values"].as_array().unwrap().iter().flat_map(marks).collect();
                assert_eq!(found, expected, "{}: {report}", path.display());
                marked += 1;
            }
        }
    }
    assert!(marked >= 6);
}

#[test]
fn the_manuals_program_prints_what_is_shown() {
    let page = page("run.md");
    let files = [
        ("cart.pacioli", blocks(&page, "pacioli")[0]),
        ("orders.csv", blocks(&page, "csv")[0]),
        ("fall.hm", blocks(&page, "hm")[0]),
    ];
    let samples = blocks(&page, "console");
    assert!(!samples.is_empty());
    for sample in samples {
        let (arguments, shown) = sample["$ unitlint ".len()..].split_once('\n').unwrap();
        assert_eq!(Project::new(&files).run(arguments).stdout, shown);
    }
}

#[test]
fn json_has_one_value_for_each_expression_up_to_a_fault() {
    let program = "defindex I = {a}; print(\"hi\"); 2; |gram per I!|; [true];\nhead([]); 3;";
    let run = Project::new(&[("a.pacioli", program)]).run("run a.pacioli --format json");
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    let values = json!([
        {"text": "", "entries": []},
        {"entries": [{"row": [], "column": [], "value": 2.0, "unit": "1"}]},
        {"entries": [{"row": [], "column": ["a"], "value": 1.0, "unit": "g"}]},
        {"text": "[true]", "entries": []},
    ]);
    assert_eq!((run.status, &report["values"], &report["output"]), (1, &values, &json!("hi\n")));
    assert_eq!(places(&report), ["a.pacioli:2"]);
}

#[test]
fn the_status_says_how_a_run_ended() {
    let project = Project::new(&[
        ("coerced.hm", "m :: m; cm :: cm; m + cm"),
        ("wrong.pacioli", "1; 1 + |gram|;"),
        ("lost.pacioli", "defmatrix x :: 1 from \"lost.csv\"; x;"),
        ("a.c", ""),
    ]);
    for (file, status, stdout, stderr) in [
        ("coerced.hm", 0, "1.01 m\n", "coerces cm to m"),
        ("wrong.pacioli", 1, "", "dimension-mismatch"),
        ("lost.pacioli", 2, "", "cannot read `lost.csv`"),
        ("a.c", 2, "", "is no .pacioli or .hm file"),
        ("none.hm", 2, "", "cannot read `none.hm`"),
    ] {
        let run = project.run(&format!("run {file}"));
        assert!(
            run.status == status && run.stdout == stdout && run.stderr.contains(stderr),
            "{run}"
        );
    }
}

#[test]
fn data_is_decoded_and_files_are_written() {
    let program = "defindex Town = {Zürich}; defmatrix x :: metre*Town! from \"x.csv\";
        with_output_file(\"out.txt\", (file) -> writeln(file, format(\"%d\", total(x))));";
    let (project, csv) =
        (Project::new(&[("a.pacioli", program)]), "Town\tx (km)\r\nZürich\t1,5\r\n");
    let wide: Vec<_> = format!("\u{feff}{csv}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in
        [wide, csv.replace('ü', "u\u{308}").into(), csv.chars().map(|it| it as u8).collect()]
    {
        project.write("x.csv", bytes);
        assert_eq!(project.run("run a.pacioli").status, 0);
        assert_eq!(fs::read_to_string(project.path("out.txt")).unwrap(), "1500 m\n");
        project.remove("out.txt");
    }
}

#[test]
fn a_coercion_is_told_in_the_units_of_the_source() {
    let project = Project::new(&[("a.hm", "a :: m*cm;\nf :: ft^2 -> s;\nf a\n")]);
    let run = project.run("check");
    assert!(run.stdout.contains("- `a` is in cm*m") && !run.stdout.contains("Pa"), "{run}");
}

#[test]
fn fixing_warnings_writes_each_coercion_out() {
    let before = "m :: m; cm :: cm; f :: ft -> 1;\nf (m + 2 * cm)\n";
    let project = Project::new(&[("a.hm", before)]);
    let text = || fs::read_to_string(project.path("a.hm")).unwrap();
    for unchanging in ["check --fix", "infer --write"] {
        project.run(unchanging);
        assert_eq!(text(), before);
    }
    assert_eq!(project.run("check --fix --fix-warnings").status, 0);
    assert!(text().ends_with("\nf (m + (2 * cm) [cm -> m]) [m -> ft]\n"), "{}", text());
}
