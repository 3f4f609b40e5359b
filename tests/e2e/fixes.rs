//! `check --fix`, `check --diff` and `infer --write`.

mod annotations;
mod arithmetic;
mod exact;

use std::fs;
use std::process::Command;

use crate::project::{Project, diagnostics};

const DECLARATIONS: &str = "long secs = 2; /* unit: s */\nlong millis = 1500; /* unit: ms */\n\
                            long micros = 250000; /* unit: us */\n\
                            double out_s; /* unit: s */\ndouble out_ms; /* unit: ms */\n\
                            double warm = 20; /* unit: degC */\ndouble out_k; /* unit: K */\n";

const WRONG: &str =
    "double a; /* unit: µs */\r\ndouble b; /* unit: ms */\r\n\tvoid f(void) { a = b; }";

fn read(project: &Project, name: &str) -> String {
    fs::read_to_string(project.path(name)).unwrap()
}

fn with_body(globals: &str, body: &str) -> String {
    format!("{DECLARATIONS}{globals}\nvoid f(void)\n{{\n    {body}\n}}\n")
}

/// Compiles `a.c`, calls its `f` and gives the value of an expression.
fn evaluate(project: &Project, expression: &str) -> f64 {
    let print = format!("printf(\"%.17g\", (double)({expression}));");
    let main = format!("#include <stdio.h>\n#include \"a.c\"\nint main(void) {{ f(); {print} }}\n");
    project.write("main.c", main);
    let mut compiler = Command::new("cc");
    let built =
        compiler.args(["main.c", "-o", "main"]).current_dir(project.root()).output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let output = Command::new(project.path("main")).output().unwrap();
    String::from_utf8(output.stdout).unwrap().parse().unwrap()
}

#[test]
fn fixed_code_compiles_and_computes_the_converted_value() {
    for (body, result, expected) in [
        ("out_ms = secs;", "out_ms", 2000.0),
        ("out_s = millis;", "out_s", 1.5),
        ("out_ms = secs - secs / 2;", "out_ms", 1000.0),
        ("out_ms = millis > 0 ? secs : -secs;", "out_ms", 2000.0),
        ("out_ms = millis % secs;", "out_ms", 1500.0),
        ("out_ms = (millis + secs) >> 0;", "out_ms", 3500.0),
        ("out_s = millis + micros;", "out_s", 1.75),
        ("out_s = secs + millis + micros;", "out_s", 3.75),
        ("out_ms = secs + millis;", "out_ms", 3500.0),
        ("out_s = (secs + millis) % 60;", "out_s", 3.0),
        ("long laps[9] = {0, 1, 2, 3}; out_k = laps[secs + millis];", "out_k", 3.0),
        ("switch (secs + millis) { case 3: out_k = 1; }", "out_k", 1.0),
        ("if (millis > secs / 2) out_k = 1;", "out_k", 1.0),
        ("out_k = warm;", "out_k", 293.15),
        ("if (secs > millis) out_s = secs;", "out_s", 2.0),
    ] {
        let project = Project::new(&[("a.c", &with_body("", body))]);
        let run = project.run("check --fix --fix-warnings");
        let fixed = read(&project, "a.c");
        assert_eq!(run.status, 0, "{fixed}\n{run}");
        assert_eq!(project.run("check --diff --fix-warnings").stdout, "", "{fixed}");
        assert!((evaluate(&project, result) - expected).abs() < 1e-9, "{fixed}");
    }
}

#[test]
fn a_fix_that_would_not_compile_is_not_offered() {
    for (globals, body) in [
        ("", "out_s = secs % millis;"),
        ("", "secs %= millis;"),
        ("long laps[2]; /* unit: s */\nvoid g(long *t /* unit: ms */);", "g(laps);"),
        ("void g(long *t /* unit: ms */);", "long *lap = &secs;\n    g(lap);"),
        (
            "typedef long *row;\nrow laps; /* unit: s */\nvoid g(row t /* unit: ms */);",
            "g(laps + 1);",
        ),
    ] {
        let source = with_body(globals, body);
        let project = Project::new(&[("a.c", &source)]);
        let report = project.run("check --fix --fix-warnings --format json").json();
        assert_eq!(read(&project, "a.c"), source);
        let [finding] = diagnostics(&report) else { panic!("{body}: {report:#}") };
        assert_eq!(finding["fixes"], serde_json::json!([]), "{body}");
        assert!(finding["no_fix"].is_string(), "{body}");
    }
}

#[test]
fn an_element_is_fixed_although_its_array_is_not() {
    let globals = "long laps[2] = {3, 4}; /* unit: s */\nlong *lap = laps; /* unit: s */";
    let project =
        Project::new(&[("a.c", &with_body(globals, "out_ms = laps[1];\nmillis = *lap;"))]);
    assert_eq!(project.run("check --fix").status, 0);
    assert_eq!(evaluate(&project, "out_ms + millis"), 7000.0);
}

#[test]
fn warnings_are_fixed_only_when_asked() {
    let source = "void f(unsigned delay_ms) { usleep(delay_ms); }\n";
    let project = Project::new(&[("a.c", source)]);
    let run = project.run("check --fix");
    let advice = "Fixed 0 findings in 0 files.\nAdd `--fix-warnings` to fix 1 warning too.\n";
    assert_eq!((run.status, run.stderr.as_str()), (1, advice));
    assert_eq!(read(&project, "a.c"), source);
    let run = project.run("check --fix --fix-warnings");
    assert_eq!((run.status, run.stderr.as_str()), (0, "Fixed 1 finding in 1 file.\n"));
    assert!(read(&project, "a.c").contains("usleep(delay_ms * 1000)"));
}

#[test]
fn a_report_from_the_cache_has_its_fixes_too() {
    let project = Project::new(&[("a.c", WRONG)]);
    project.run("check");
    let report = project.run("check --format json").json();
    assert_eq!(diagnostics(&report)[0]["fixes"][0]["edits"][0]["text"], " * 1000");
}

#[test]
fn the_number_of_fixes_in_a_file_is_not_bounded_by_that_of_the_checks() {
    let function = |n| format!("void f{n}(int pause_ms) {{ usleep(pause_ms); }}\n");
    let project = Project::new(&[("a.c", &String::from_iter((0..500).map(function)))]);
    let run = project.run("check --fix --fix-warnings");
    assert_eq!((run.status, run.stderr.as_str()), (0, "Fixed 500 findings in 1 file.\n"));
}

#[test]
fn a_fix_that_leaves_its_finding_is_not_made() {
    let project = Project::new(&[("a.c", WRONG)]);
    let run = project.run("check --fix --strict");
    assert!(run.stderr.contains("Left 1 alone"), "{run}");
    assert_eq!(read(&project, "a.c"), WRONG);
}

#[test]
fn a_diff_is_a_patch_and_writes_nothing() {
    let project = Project::new(&[("my src/a.c", &format!("\u{feff}{WRONG}"))]);
    let before = read(&project, "my src/a.c");
    let run = project.run("check --diff");
    assert_eq!((run.status, &read(&project, "my src/a.c")), (1, &before));
    project.write("fix.patch", run.stdout);
    let mut git = Command::new("git");
    assert!(
        git.args(["apply", "fix.patch"]).current_dir(project.root()).status().unwrap().success()
    );
    assert_eq!(read(&project, "my src/a.c"), before.replace("= b;", "= b * 1000;"));
    assert_eq!(project.run("check --diff").status, 0);
}

#[test]
fn encoding_mark_and_line_ends_are_kept() {
    let encoders: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encoders {
        let project = Project::new(&[]);
        project.write("a.c", encode(WRONG));
        assert_eq!(project.run("check --fix").status, 0);
        let expected = encode(&WRONG.replace("= b;", "= b * 1000;"));
        assert_eq!(fs::read(project.path("a.c")).unwrap(), expected);
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept_and_a_read_only_file_is_reported() {
    use std::os::unix::fs::PermissionsExt;
    let project = Project::new(&[("real/a.c", WRONG), ("src/b.c", WRONG)]);
    project.link("src/a.c", "../real/a.c");
    for (name, mode) in [("real/a.c", 0o750), ("src/b.c", 0o444)] {
        fs::set_permissions(project.path(name), fs::Permissions::from_mode(mode)).unwrap();
    }
    let run = project.run("check src --fix --format concise");
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("cannot change `src/b.c`: it is read-only"), "{run}");
    assert!(run.stdout.starts_with("src/b.c:3"), "{run}");
    assert!(project.path("src/a.c").is_symlink());
    assert!(read(&project, "real/a.c").contains("b * 1000"));
    assert_eq!(fs::metadata(project.path("real/a.c")).unwrap().permissions().mode() & 0o777, 0o750);
}

#[test]
fn a_term_is_offered_a_coercion_and_no_arithmetic() {
    let term = "near :: m;\nfar :: km;\nadd near far\n";
    let report = Project::new(&[("a.hm", term)]).run("check --format json").json();
    assert_eq!(diagnostics(&report)[0]["code"], "scale-mismatch");
    let fixes = diagnostics(&report)[0]["fixes"].as_array().unwrap();
    assert_eq!(Vec::from_iter(fixes.iter().map(|it| &it["edits"][0]["text"])), [" [km -> m]"]);
}
