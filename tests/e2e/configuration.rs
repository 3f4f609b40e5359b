//! `unitlint.toml`, compilation databases and suppression comments.

use insta::assert_snapshot;

use crate::project::{HEADER, LONE_MISTAKE, MISTAKE, Project, diagnostics};

/// Has a mistake on line 3 only if `WAIT` is defined as `wait`.
const NEEDS_FLAGS: &str = "#include \"units.h\"\n\nvoid f(void) { span = WAIT; }\n";

fn error_for(configuration: &str) -> String {
    let run = Project::new(&[("unitlint.toml", configuration), ("a.c", "")]).run("check");
    assert_eq!((run.status, run.stdout.as_str()), (2, ""), "{configuration}");
    run.stderr
}

#[test]
fn a_bad_configuration_is_an_error_with_its_place() {
    let configurations = [
        "strict = true\nexlude = []",
        "strict = 'yes'",
        "level = 'scale'",
        "strict = ",
        "exclude = ['ok', 'a[']",
        "defines = ['1X=2']",
        "rules = ['gone.dl']",
        "compile-commands = 'gone.json'",
        "[severity]\nscale-mismach = 'off'",
        "[severity]\nscale-mismatch = 'loud'",
        "[severity]\ninternal-error = 'off'",
        "[units]\nrod = '5 metrs'",
        "[units]\nrod = true",
        "[units]\n'2x' = 'm'",
        "[units]\nfine = '2 tic'\ntic = '2 toc'\ntoc = '3 tic'",
        "[hints]\nsufixes = {}",
        "[hints.fields]\n'pid.gain' = 'm'\n'pid.limit' = 'metrs'",
        "[prefixes]\nmyria = '10 m'",
    ];
    let errors = configurations.map(|it| format!("{it}\n{}", error_for(it)));
    assert_snapshot!(errors.join("\n"));
}

#[test]
fn definitions_may_come_in_any_order_and_hide_built_in_units() {
    let units = "[units]\nload = '2 kiloton'\nton = '3 sack'\nsack = '50 kg'\nbig = 'myriasack'\n\
                 dot = 'Base'\n[prefixes]\nmyria = 1e4\n";
    let project = Project::new(&[("unitlint.toml", units)]);
    assert_eq!(project.run("unit load --format json").json()["factor"], 300_000.0);
    assert_eq!(project.run("unit big --format json").json()["factor"], 500_000.0);
    assert_eq!(project.run("unit dots --format json").json()["base"]["dot"], "1");
}

#[test]
fn the_nearest_configuration_above_the_paths_applies() {
    let off = "[severity]\ndimension-mismatch = 'off'\n";
    let project = Project::new(&[
        ("unitlint.toml", ""),
        ("quiet/unitlint.toml", off),
        ("quiet/src/a.c", LONE_MISTAKE),
    ]);
    assert_eq!(project.findings("quiet/src"), [""; 0]);
    assert_eq!(project.findings(""), ["quiet/src/a.c:3"]);
    assert_eq!(project.findings("--config quiet/unitlint.toml"), [""; 0]);
    assert_eq!(project.run("check --config gone.toml").status, 2);
}

#[test]
fn a_configured_severity_decides_the_exit_status() {
    let project = Project::new(&[("a.c", LONE_MISTAKE)]);
    for (severity, status) in [("warning", 1), ("note", 0)] {
        project.write("unitlint.toml", format!("severity.dimension-mismatch = '{severity}'"));
        let run = project.run("check --format json");
        assert_eq!(diagnostics(&run.json())[0]["severity"], severity);
        assert_eq!(run.status, status);
    }
}

#[test]
fn the_level_flag_overrides_the_configuration() {
    let source = LONE_MISTAKE.replace("unit: s", "unit: km");
    let project = Project::new(&[("a.c", &source), ("unitlint.toml", "level = 'dimension'")]);
    assert_eq!(project.findings(""), [""; 0]);
    assert_eq!(project.findings("--level unit"), ["a.c:3"]);
}

#[test]
fn paths_in_a_configuration_are_relative_to_it() {
    let project = Project::new(&[
        ("app/unitlint.toml", "include-paths = ['inc']\ndefines = ['WAIT=wait']"),
        ("app/inc/units.h", HEADER),
        ("app/src/a.c", NEEDS_FLAGS),
    ]);
    assert_eq!(project.findings("app/src"), ["app/src/a.c:3"]);
    assert_eq!(project.findings("app/src -D WAIT=span"), [""; 0]);
}

#[test]
fn a_compilation_database_gives_each_file_its_flags() {
    let database = r#"[
        {"directory": ".", "file": "../src/a.c", "command": "cc -I ../inc '-DWAIT=wait' -c a.c"},
        {"directory": "../src", "file": "b.c", "arguments": ["cc", "-isystem../inc", "-DWAIT=wait"]},
        {"directory": "..", "file": "src/c.c", "command": "cc -Iinc -DWAIT=wait -UWAIT"}]"#;
    let project = Project::new(&[("inc/units.h", HEADER), ("out/db.json", database)]);
    for name in ["a", "b", "c"] {
        project.write(&format!("src/{name}.c"), NEEDS_FLAGS);
    }
    let expected = ["src/a.c:3", "src/b.c:3"];
    assert_eq!(project.findings("src"), [""; 0]);
    assert_eq!(project.findings("src --compile-commands out/db.json"), expected);
    project.rename("out/db.json", "build/compile_commands.json");
    assert_eq!(project.findings("src"), expected);
}

#[test]
fn a_bad_compilation_database_is_an_error_with_its_place() {
    let database = "[\n{\"directory\": \".\", \"file\": \"a.c\"}]";
    let project = Project::new(&[("compile_commands.json", database), ("a.c", "")]);
    let discovered = project.run("check");
    assert!(discovered.status == 0 && discovered.stderr.contains("without it"), "{discovered}");
    let run = project.run("check --compile-commands compile_commands.json");
    assert_eq!(run.status, 2);
    assert!(run.stderr.starts_with("error: compile_commands.json:2:"), "{run}");
    assert!(run.stderr.contains("`a.c` has neither `command` nor `arguments`"), "{run}");
}

#[test]
fn a_comment_suppresses_only_the_codes_that_it_names() {
    let with = |comment: &str| {
        let source = MISTAKE.replace("wait; }", &format!("wait; }} /* unitlint: {comment} */"));
        Project::new(&[("a.c", &source), ("units.h", HEADER)]).findings("")
    };
    assert_eq!(with("ignore[dimension-mismatch]"), [""; 0]);
    assert_eq!(with("ignore[scale-mismatch]"), ["a.c:2"]);
}

#[test]
fn a_rule_file_raises_its_own_code() {
    let rule = "report(symbol, slot, \"needs-unit\", \"`{name}` has no unit\") :-\n\
                declaration(symbol, slot, \"variable\", \"floating\"), !known(symbol, slot).\n";
    let source = "double depth; /* unit: m */\ndouble other;\n";
    let project =
        Project::new(&[("a.c", source), ("mine.dl", rule), ("bad.dl", "\nx(a) :- y(a).")]);
    assert_eq!(project.findings("--rules mine.dl"), ["a.c:2"]);
    project.write("unitlint.toml", "rules = ['mine.dl']\nseverity.needs-unit = 'error'");
    let run = project.run("check --format concise");
    assert!(run.stdout.starts_with("a.c:2:8: error[needs-unit]: `other` has no unit\n"), "{run}");
    let run = project.run("check --rules bad.dl");
    assert_eq!(run.status, 2);
    assert!(run.stderr.starts_with("error: bad.dl:2:"), "{run}");
}
