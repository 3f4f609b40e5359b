//! The commands' output and exit status.

use std::process::Stdio;

use insta::assert_snapshot;

use crate::project::{CORRECT, HEADER, LONE_MISTAKE, MISTAKE, Project, Run};

fn sample() -> Project {
    let pause = "void pause_for(unsigned delay_ms)\n{\n\tusleep(delay_ms);\n\tdelay_ms = * ;\n}\n";
    Project::new(&[("src/a.c", MISTAKE), ("src/units.h", HEADER), ("src/pause.c", pause)])
}

fn transcript(project: &Project, commands: &[&str]) -> String {
    let entry = |arguments: &&str| format!("$ unitlint {arguments}\n{}\n", project.run(arguments));
    commands.iter().map(entry).collect()
}

#[test]
fn full_report() {
    assert_snapshot!(sample().run("check"));
}

#[test]
fn concise_report() {
    assert_snapshot!(transcript(
        &sample(),
        &["check --format concise", "check --format concise -v"]
    ));
}

#[test]
fn json_report() {
    assert_snapshot!(sample().run("check --format json"));
}

#[test]
fn clean_reports() {
    let project = Project::new(&[("a.c", CORRECT), ("units.h", HEADER), ("empty/notes.txt", "")]);
    assert_snapshot!(transcript(&project, &["check", "check empty"]));
}

#[test]
fn unit_command() {
    let commands = [
        "unit 'kg m s-2'",
        "unit 'kilometres per hour'",
        "unit deg",
        "unit 'V/Hz^(1/2)' --format json",
        "unit rad --format json",
        "unit mile km",
        "unit degC",
        "unit degF degC",
        "unit degC degF --format json",
        "unit degC delta_degF",
        "unit m s",
        "unit kg*metrs",
    ];
    assert_snapshot!(transcript(&Project::new(&[]), &commands));
}

#[test]
fn explain_command() {
    let commands = ["explain", "explain scale-mismatch", "explain scale-mismach"];
    assert_snapshot!(transcript(&Project::new(&[]), &commands));
}

#[test]
fn infer_suggest_and_query_commands() {
    let source = "double span; /* unit: m */\ndouble area, gain, level;\n\
                  double square(double x) { return x * x; }\n\
                  void update(void) { area = square(span); level = gain; }\n";
    let commands = [
        "infer",
        "infer --format json",
        "suggest",
        "suggest --format json",
        "query stated",
        "query stated --format json",
        "query statd",
    ];
    assert_snapshot!(transcript(&Project::new(&[("a.c", source)]), &commands));
}

#[test]
fn a_bare_query_lists_the_relations() {
    let run = Project::new(&[]).run("query");
    assert!(run.status == 0 && run.stdout.starts_with("relation "), "{run}");
    assert!(run.stdout.lines().any(|line| line.starts_with("stated ")), "{run}");
}

#[test]
fn bad_usage_exits_with_2() {
    let project = sample();
    for arguments in [
        "",
        "check --workers 0",
        "check -D =1",
        "check --process 0",
        "check -o a/b",
        "check --fix-warnings",
        "check --fix --watch",
    ] {
        assert_eq!(project.run(arguments).status, 2, "{arguments}");
    }
}

#[test]
fn output_goes_to_a_file_and_exit_zero_hides_findings() {
    let project = sample();
    let run = project.run("check --output report.txt --exit-zero");
    assert_eq!((run.status, run.stdout.as_str()), (0, ""));
    let written = std::fs::read_to_string(project.path("report.txt")).unwrap();
    assert_eq!(written, project.run("check").stdout);
}

#[test]
fn colour_changes_only_the_style() {
    let project = sample();
    let (coloured, plain) = (project.run("check --color always"), project.run("check"));
    assert_ne!(coloured.stdout, plain.stdout);
    assert_eq!(anstream::adapter::strip_str(&coloured.stdout).to_string(), plain.stdout);
}

#[test]
fn timings_go_to_standard_error() {
    let run = sample().run("check --timings --format json");
    assert_eq!(run.json()["summary"]["files"], 3);
    assert!(run.stderr.starts_with("9 lines in 3 files\nstage "), "{run}");
    assert!(run.stderr.contains("\ntotal "), "{run}");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let project = sample();
    project.write("a.mgen", include_str!("../cases/inputs/kiln.mgen"));
    let formats = ["full", "concise", "json", "sarif", "github", "html"];
    let checks = formats.map(|format| format!("check --exit-zero --format {format}"));
    let others = [
        "check --watch",
        "check --diff --fix-warnings --exit-zero",
        "infer",
        "suggest",
        "unit m",
        "query stated",
        "explain",
        "generate a.mgen --language c",
        "completions zsh",
        "--help",
        "--version",
    ];
    for arguments in checks.iter().map(String::as_str).chain(others) {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = project.command(arguments);
        let run = Run::from(command.stdout(writer).stderr(Stdio::piped()).output().unwrap());
        assert!(run.status == 0 && !run.stderr.contains("error"), "{arguments}: {run}");
    }
}

#[test]
fn completions_and_version() {
    let project = Project::new(&[]);
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(project.run(&format!("completions {shell}")).stdout.contains("write-baseline"));
    }
    assert_eq!(
        project.run("--version").stdout,
        format!("unitlint {}\n", env!("CARGO_PKG_VERSION"))
    );
}

#[test]
fn the_dimension_level_drops_scales_and_offsets_in_every_kind_of_file() {
    let source = "#define INCH_TO_MM 2.54\ndouble c; /* unit: degC */\ndouble k; /* unit: K */\n\
                  void f(int delay_ms) { usleep(delay_ms); k = c; }\n";
    let term = "near :: m;\nfar :: km;\nadd near far\n";
    let project = Project::new(&[("a.c", source), ("b.c", LONE_MISTAKE), ("c.hm", term)]);
    project.write("d.xlsx", include_bytes!("../cases/sheets/bad_kg_plus_lb.xlsx"));
    assert!(crate::project::findings(&project.run("check --format json").json()).count() >= 6);
    assert_eq!(project.findings("--level dimension"), ["b.c:3"]);
}

#[cfg(unix)]
#[test]
fn control_characters_do_not_reach_the_terminal() {
    const RAW: &str = "\x1b]0;x\x07\u{9b}\u{202e}\x7f";
    let source = LONE_MISTAKE.replace("= wait;", &format!("= (wait /* {RAW} */ + wait);"));
    let project = Project::new(&[(&format!("a{RAW}.c"), &source)]);
    let runs = ["check", "check --format concise", "check --format json", "infer"]
        .into_iter()
        .map(String::from)
        .chain([format!("check --config '{RAW}'"), "query declared_in".into()]);
    for arguments in runs {
        let text = project.run(&format!("{arguments} --color always")).to_string();
        assert!(text.contains("]0;x"), "{arguments}: {text:?}");
        assert!(!text.contains("\x1b]"), "{arguments}: {text:?}");
        assert!(!text.contains(['\x07', '\u{9b}', '\u{202e}', '\x7f']), "{arguments}: {text:?}");
    }
}
