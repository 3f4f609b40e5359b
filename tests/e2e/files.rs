//! Which files are checked, and how they are read.

use crate::project::{HEADER, LONE_MISTAKE, MISTAKE, Project, Run, diagnostics, places};

fn with_mistakes(names: &[&str]) -> Project {
    Project::new(&names.iter().map(|name| (*name, LONE_MISTAKE)).collect::<Vec<_>>())
}

#[test]
fn ignore_files_apply_outside_git_but_not_to_named_files() {
    let project = with_mistakes(&["a.c", "build/b.c", "src/gen.c", ".hidden/c.c"]);
    project.write(".gitignore", "build/\n");
    project.write("src/.gitignore", "gen.c\n");
    assert_eq!(project.findings(""), ["a.c:3"]);
    assert_eq!(project.findings("src/gen.c build"), ["build/b.c:3", "src/gen.c:3"]);
}

#[test]
fn an_ignore_file_above_the_repository_does_not_apply() {
    let project = with_mistakes(&["repo/a.c"]);
    project.write(".gitignore", "*.c\n");
    project.write("repo/.git/HEAD", "");
    assert_eq!(project.findings("repo"), ["repo/a.c:3"]);
}

#[test]
fn excludes_come_from_flags_and_configuration() {
    let project = with_mistakes(&["a.c", "src/a_test.c", "src/b_test.c", "vendor/deep/b.c"]);
    project.write("unitlint.toml", "exclude = ['*_test.c', '!b_test.c']\n");
    assert_eq!(project.findings("--exclude ./vendor/"), ["a.c:3", "src/b_test.c:3"]);
    assert_eq!(project.findings("src/a_test.c"), ["src/a_test.c:3"]);
}

#[test]
fn an_excluded_header_still_gives_its_units() {
    let project = Project::new(&[("src/a.c", MISTAKE), ("vendor/units.h", HEADER)]);
    assert_eq!(project.findings("--exclude vendor"), ["src/a.c:2"]);
}

#[test]
fn one_file_finds_headers_beside_it_and_on_the_include_path() {
    let files = [("a/a.c", MISTAKE), ("a/units.h", HEADER), ("b/b.c", MISTAKE)];
    let project = Project::new(&files);
    assert_eq!(project.findings("a/a.c"), ["a/a.c:2"]);
    assert_eq!(project.findings("b/b.c"), [""; 0]);
    assert_eq!(project.findings("b/b.c -I a"), ["b/b.c:2"]);
}

#[test]
fn a_file_is_checked_once_under_its_relative_name() {
    let project = with_mistakes(&["src/My Motör.C", "lib/b.H"]);
    let absolute = project.path("src").display().to_string();
    let mut command = project.command("check --format json . ../src/ .. 'My Motör.C'");
    let run = Run::from(command.arg(absolute).current_dir(project.path("src")).output().unwrap());
    assert_eq!(places(&run.json()), ["../lib/b.H:3", "My Motör.C:3"]);
    assert_eq!(run.json()["summary"]["files"], 2);
}

#[test]
fn a_bad_path_is_reported_and_the_rest_is_checked() {
    let project = with_mistakes(&["a.c", "notes.txt"]);
    let run = project.run("check --format concise --exit-zero a.c gone.c notes.txt");
    assert_eq!(run.status, 2);
    assert!(run.stdout.starts_with("a.c:3:"), "{run}");
    assert!(run.stdout.contains("cannot read `gone.c`: no such file"), "{run}");
    assert!(run.stdout.contains("cannot read `notes.txt`: its name ends in none of .c"), "{run}");
}

#[test]
fn a_file_over_the_size_limit_is_reported_unread() {
    let project = with_mistakes(&["a.c"]);
    std::fs::File::create(project.path("huge.c")).unwrap().set_len(1 << 30).unwrap();
    let report = project.run("check --format json").json();
    assert_eq!(places(&report), ["a.c:3", "huge.c:1"]);
    assert_eq!(diagnostics(&report)[1]["code"], "limit-exceeded");
    assert_eq!(report["summary"]["files"], 1);
}

#[cfg(unix)]
#[test]
fn links_are_followed_once_and_loops_are_reported() {
    let project = with_mistakes(&["src/a.c"]);
    project.link("alias", "src");
    project.link("b.c", "src/a.c");
    project.link("src/up", "..");
    project.link("self.c", "self.c");
    project.link("dangling.c", "nowhere.c");
    project.link("dangling.txt", "nowhere.txt");
    project.link(".#lock.c", "nowhere");
    let run = project.run("check --format json");
    assert_eq!(run.status, 2);
    let report = run.json();
    assert_eq!(places(&report), ["dangling.c:1", "self.c:1", "src/a.c:3"]);
    assert_eq!(report["summary"]["files"], 1);
    let notes = diagnostics(&report).iter().filter(|it| it["severity"] == "note");
    assert_eq!(notes.map(crate::project::place).collect::<Vec<_>>(), ["src/up:1"]);
}

#[test]
fn every_encoding_and_line_end_gives_the_same_report() {
    let text = "double a; /* unit: µs */\ndouble b; /* unit: s */\nvoid f(void) { /* ° */ b = a; }";
    let report = |bytes: Vec<u8>| {
        let project = Project::new(&[]);
        project.write("a.c", bytes);
        project.run("check --format json").json()
    };
    let plain = report(text.into());
    assert_eq!(places(&plain), ["a.c:3"]);
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    assert_eq!(report(marked.encode_utf16().flat_map(u16::to_le_bytes).collect()), plain);
    assert_eq!(report(marked.into()), plain);
    assert_eq!(report(text.chars().map(|latin1| latin1 as u8).collect()), plain);
}
