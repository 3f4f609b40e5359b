//! What was skipped, or has no effect, is named without `-v`.

use crate::project::{LONE_MISTAKE, Project, diagnostics, place};

const FORMATS: [&str; 6] = ["full", "concise", "json", "sarif", "github", "html"];

fn notes(project: &Project, code: &str) -> Vec<String> {
    let report = project.run("check --format json").json();
    diagnostics(&report).iter().filter(|it| it["code"] == code).map(place).collect()
}

#[test]
fn every_format_names_what_was_skipped() {
    let deep = format!("int f(int x) {{ return {}x{}; }}", "(".repeat(2000), ")".repeat(2000));
    let project = Project::new(&[
        ("deep.c", &deep),
        ("model.f90", ""),
        ("broken.c", "int twice(int count\n{\n    return count * 2;\n}\n"),
        ("lonely.c", "#include \"gone.h\"\n#include \"math.h\"\n#include <zlib.h>\n"),
    ]);
    for format in FORMATS {
        let run = project.run(&format!("check --format {format}"));
        assert_eq!(run.status, 0);
        for part in ["deep.c", "exceeds the limit", "broken.c", "lonely.c", "Fortran"] {
            assert!(run.stdout.contains(part), "{format} lacks {part}:\n{run}");
        }
    }
    assert_eq!(project.run("check --format json").json()["summary"]["files"], 2);
    assert_eq!(notes(&project, "unresolved-include"), ["lonely.c:1"]);
    assert!(project.run("check").stdout.contains("Found no header for 1 include in `lonely.c`.\n"));
}

#[test]
fn a_limit_that_a_header_passes_only_where_it_is_included_is_reported() {
    let header = "#if DEEP\n#include \"a.h\"\n#endif\n";
    let project = Project::new(&[("a.c", "#include \"a.h\"\n"), ("a.h", header)]);
    let run = project.run("check a.c -D DEEP --format concise");
    assert!(run.stdout.starts_with("a.h:2:1: note[limit-exceeded]"), "{run}");
}

#[test]
fn an_ignore_comment_that_silences_nothing_is_a_note() {
    let text = LONE_MISTAKE.replace("wait; }", "wait; } // unitlint: ignore[dimension-mismatch]")
        + "int a; // unitlint: ignore\n";
    let project = Project::new(&[("a.c", &text)]);
    assert_eq!(notes(&project, "unused-ignore"), ["a.c:4"]);
    let run = project.run("check");
    assert_eq!(run.status, 0);
    assert!(run.stdout.starts_with("Nothing is silenced by 1 ignore comment in `a.c`.\n"), "{run}");

    project
        .write("unitlint.toml", "[severity]\nunused-ignore = 'error'\ndimension-mismatch = 'off'");
    assert_eq!(project.findings(""), ["a.c:4"]);
}

#[test]
fn an_ignore_comment_is_read_alone_whatever_else_its_line_holds() {
    let line =
        r#"void f(int t_ms) { puts("unitlint: ignore"); usleep(t_ms); } // unitlint: ignore(x)"#;
    let run = Project::new(&[("a.c", line)]).run("check --format concise");
    assert!(run.stdout.contains("a.c:1:65: error[syntax-error]"), "{run}");
    assert!(run.stdout.contains("[scale-mismatch]"), "{run}");
}

#[test]
fn run_obeys_the_same_ignore_comments_as_check() {
    for (rest, is_silenced) in
        [("[scale-mismatch]", true), ("(x)", false), (" scale-mismatch", false)]
    {
        let text = format!("a :: m; f :: ft -> 1; f a // unitlint: ignore{rest}\n");
        let run = Project::new(&[("a.hm", &text)]).run("run a.hm");
        assert_eq!(!run.to_string().contains("[scale-mismatch]"), is_silenced, "{run}");
    }
}

#[test]
fn a_mistyped_ignore_comment_is_an_error_and_silences_nothing() {
    let codes = |name: &str, text: &str| {
        let report = Project::new(&[(name, text)]).run("check --format json").json();
        Vec::from_iter(diagnostics(&report).iter().map(|it| it["code"].to_string()))
    };
    for (name, mistake) in
        [("a.c", "void f(int t_ms) { usleep(t_ms); }"), ("a.hm", "a :: m; f :: ft -> 1; f a")]
    {
        for rest in [" Offset_Mismatch", ": offset-mismatch", "(offset-mismatch)", "[]", "=x"] {
            let found = codes(name, &format!("{mistake} // unitlint: ignore{rest}\n"));
            assert_eq!(found, [r#""scale-mismatch""#, r#""syntax-error""#], "{name}: {rest}");
        }
        for rest in ["", ": no scale-mismatch here", " (a test)", "[scale-mismatch] as agreed"] {
            let found = codes(name, &format!("{mistake} // unitlint: ignore{rest}\n"));
            assert_eq!(found, [""; 0], "{name}: {rest}");
        }
    }
}

#[test]
fn an_include_path_that_is_missing_is_a_warning_on_every_run() {
    let project = Project::new(&[("a.c", ""), ("unitlint.toml", "include-paths = ['inc']")]);
    for _ in 0..2 {
        let run = project.run("check -I .");
        assert_eq!(
            (run.status, &*run.stderr),
            (0, "warning: the include path `inc` is no folder\n")
        );
    }
}

#[test]
fn sources_in_other_languages_are_counted_if_they_are_in_the_checked_paths() {
    let files =
        ["src/a.c", "src/a.py", "src/b.PY", "src/c.f90", "src/notes.md", "src/old.rs", "x.go"];
    let project = Project::new(&files.map(|name| (name, "")));
    project.write("unitlint.toml", "exclude = ['old.rs']");
    let remark = "Did not read 3 source files: 2 in Python and 1 in Fortran.\n";
    assert!(project.run("check src").stdout.starts_with(remark));
    // The cached report still holds after this.
    project.remove("src/c.f90");
    let report = project.run("check src --format json").json();
    assert_eq!(report["unread_sources"], serde_json::json!({"Python": 2}));
}
