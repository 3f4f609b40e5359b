//! The field benchmark's scoring, on a tiny project with a history.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail};
use clap::Parser;
use tempfile::TempDir;
use unitlint::{Options, Session};
use unitlint_bench::field::tables::{Split, Tables};
use unitlint_bench::field::{self, Check, archive, functions, sample};

const UNITS: &str = "extern double span; /* unit: m */\nextern double far; /* unit: km */\n\
                     extern double wait; /* unit: s */\n";
const FAULTY: &str = "#include \"units.h\"\n\
                      void a(void) { span = wait; }\n\
                      void b(void) { wait = span; }\n\
                      void c(void) { far = wait; }\n\
                      void d(void) { wait = far; }\n\
                      void e(void) { span = far * 1000; }\n\
                      void f(int *p, int q) { *p = q / 8; }\n";

#[derive(Parser)]
enum Arguments {
    Field(field::Options),
    Functions(functions::Options),
    Sample(sample::Options),
}

/// Holds the clone `trees/demo.git`, and `tables`.
struct Field(TempDir);

fn check(folder: &Path, _paths: &[&str]) -> Result<Vec<u8>> {
    Ok(Session::new(folder, Options::default())?.check()?.to_json().into())
}

impl Field {
    fn new(split: &str) -> Field {
        let field = Field(tempfile::tempdir().unwrap());
        field.write("trees/demo.git/include/units.h", UNITS);
        field.write("trees/demo.git/vendor/other.c", FAULTY);
        field.git(&["init", "-q"]);
        let pin = field.commit(FAULTY);
        let row = format!("demo c github:a/demo {pin} src,include");
        field.table(split, "projects", "project language source pin paths", &[&row]);
        field
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Spaces part the cells, and commas stand for spaces.
    fn table(&self, split: &str, name: &str, heads: &str, rows: &[&str]) {
        let text = format!("{heads}\n{}\n", rows.join("\n")).replace(' ', "\t").replace(',', " ");
        self.write(&format!("tables/{split}/{name}.tsv"), &text);
    }

    fn git(&self, arguments: &[&str]) -> String {
        let mut git = Command::new("git");
        git.current_dir(self.0.path().join("trees/demo.git")).env("GIT_CONFIG_GLOBAL", "/dev/null");
        // `git rebase --exec` sets these for the checkout.
        git.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
        let output = git.args(["-c", "user.name=test", "-c", "user.email=test@example.invalid"]);
        let output = output.args(arguments).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap().trim().into()
    }

    fn commit(&self, main: &str) -> String {
        self.write("trees/demo.git/src/main.c", main);
        self.git(&["add", "."]);
        self.git(&["commit", "-q", "-m", "Change"]);
        self.git(&["rev-parse", "--short=12", "HEAD"])
    }

    /// What a command prints, with single spaces.
    fn run_with(&self, check: Check, arguments: &str) -> Result<String> {
        let path = |name: &str| self.0.path().join(name).to_str().unwrap().to_owned();
        let mut words = vec!["bench".to_owned()];
        words.extend(arguments.split(' ').map(|it| it.strip_prefix("./").map_or(it.into(), path)));
        words.extend([path("trees"), "--tables".into(), path("tables")]);
        let mut out = Vec::new();
        match Arguments::parse_from(words) {
            Arguments::Field(options) => field::score(check, &options, &mut out)?,
            Arguments::Functions(options) => functions::run(&options, &mut out)?,
            Arguments::Sample(options) => sample::run(&options, 1, &mut out)?,
        }
        let text = String::from_utf8(out)?;
        Ok(text.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
    }

    fn run(&self, arguments: &str) -> String {
        self.run_with(&check, arguments).unwrap()
    }
}

#[track_caller]
fn assert_says(output: &str, parts: &[&str]) {
    for part in parts {
        assert!(output.contains(part), "no `{part}` in:\n{output}");
    }
}

fn labelled(split: &str) -> Field {
    let field = Field::new(split);
    let rows = [
        "demo src/main.c 2 bug one",
        "demo src/main.c 3 bug one",
        "demo src/main.c 4 false two",
        "demo src/main.c 7 bug three",
    ];
    field.table(split, "findings", "project file line label cause", &rows);
    field
}

#[test]
fn repeats_false_alarms_and_unlabelled_findings_count_against_precision() {
    let output = labelled("tuning").run("field --only findings --list");
    let row = "| demo | 10 | 4 | 1 | 0 | 1 | 1 | 1 | 25.0 | 1 | 1/2 |";
    assert_says(&output, &[row, "unlabelled demo src/main.c:5", "lost (three) demo src/main.c:7"]);
}

#[test]
fn the_test_split_shows_only_totals() {
    let field = labelled("test");
    let output = field.run("field --list");
    assert!(output.contains("| all | 10 | 4 |") && !output.contains("demo"), "{output}");
    assert_says(&field.run("field --reveal"), &["unlabelled demo src/main.c:5"]);
}

/// Only the first of its three bugs is reported at its place and cured by its fix.
fn with_bugs() -> Field {
    let field = Field::new("tuning");
    let once = FAULTY.replace("span = wait;", "\nspan = span;");
    let twice = format!("{once}\n\n\n\nint g;\n");
    let commits = [once.clone(), twice.clone(), twice.replace("wait = span", "wait = wait")];
    let [cured, stays, elsewhere] = commits.map(|text| field.commit(&text));
    let rows = [
        format!("demo {cured} c time:,missing yes src/main.c:2-2 -"),
        format!("demo {stays} c time:,missing yes src/main.c:5-5 -"),
        format!("demo {elsewhere} c angle:,missing no src/main.c:13 -"),
        "demo 0123456789ab c time:,missing yes src/main.c:2-2 -".into(),
    ];
    let heads = "project fix_commit language kind visible places reason";
    field.table("tuning", "bugs", heads, &rows.each_ref().map(String::as_str));
    field
}

#[test]
fn a_bug_is_found_by_a_finding_at_its_place_that_the_fix_removes() {
    let field = with_bugs();
    let output = field.run("field --only bugs --reports ./saved");
    let rows = ["| all | 1/2 | 50.0 | 1/3 | 33.3 |", "| quantity angle | 0/0 | - | 0/1 | 0.0 |"];
    assert_says(&output, &rows);
    assert_says(&output, &["checked: 1\n- demo-0123456789ab is left out"]);

    // A later run of another part keeps these rows, and adds none.
    field.run("field --only findings --reports ./saved");
    let index = archive::read_index(&field.0.path().join("saved")).unwrap();
    let matched: Vec<_> = index.iter().map(|it| it.diagnostic).collect();
    assert_eq!(matched, [Some(0), None, None]);
    assert!(field.0.path().join("saved").join(&index[0].report).exists());
}

#[test]
fn a_bug_is_replayed_on_its_whole_tree_unless_that_is_too_large() {
    let field = with_bugs();
    for (flags, extent) in [("", "whole"), (" --largest-tree 2", "in part")] {
        let check_files = |folder: &Path, paths: &[&str]| {
            assert!(folder.join("include/units.h").exists());
            assert_eq!(folder.join("vendor/other.c").exists(), extent == "whole");
            check(folder, paths)
        };
        let output = field.run_with(&check_files, &format!("field --only bugs{flags}")).unwrap();
        assert_says(&output, &[&format!("| tree {extent} | 1/2 | 50.0 | 1/3 | 33.3 |")]);
    }
}

#[test]
fn a_check_that_fails_is_a_miss() {
    let output = with_bugs().run_with(&|_, _| bail!("it crashed"), "field --only bugs").unwrap();
    assert_says(&output, &["| all | 0/2 | 0.0 | 0/3 | 0.0 |", "counts as missed: it crashed"]);
}

#[test]
fn sampled_sites_are_mutated_in_a_copy() {
    let field = Field::new("tuning");
    let sample = field.run("sample");
    let label = |row: &str| row.replace('?', if row.contains("\t6\t") { "yes" } else { "no" });
    let rows: Vec<_> = sample.lines().map(label).collect();
    let stale = "demo\tsrc/main.c\t2\t1\t6\tyes\tyes\tyes\t-\t100";
    field.write("tables/tuning/mutations.tsv", &format!("{}\n{stale}\n", rows.join("\n")));

    let output = field.run("field --only mutations --list");
    assert_says(&output, &["| kind dropped | 1/1 | 100.0 | 1/2 |", "| all | 3/3 | 100.0 | 3/6 |"]);
    assert_says(&output, &["missed hidden inverted demo src/main.c:7", "main.c:2 is left out"]);
    assert_eq!(fs::read_to_string(field.0.path().join("trees/demo/src/main.c")).unwrap(), FAULTY);
}

#[test]
fn a_missing_project_is_named_and_a_bad_row_is_refused() {
    let field = Field::new("tuning");
    fs::remove_dir_all(field.0.path().join("trees/demo.git")).unwrap();
    assert_says(&field.run("field"), &["demo is left out", "there is no clone"]);

    field.table("tuning", "findings", "project file line label cause", &["gone a.c 2 bug one"]);
    assert_says(&field.run("field"), &["gone has labels or sites, but no paths"]);

    field.table("tuning", "findings", "project file line label cause", &["demo a.c 2 maybe one"]);
    let error = format!("{:#}", field.run_with(&check, "field").unwrap_err());
    assert_says(&error, &["findings.tsv:2", "`maybe` is no known `label`"]);
}

#[test]
fn the_checkouts_tables_can_be_read_and_share_no_project() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("field");
    let [tuning, test] = [Split::Tuning, Split::Test].map(|it| Tables::read(&folder, it).unwrap());
    for project in &test.projects {
        assert!(tuning.projects.iter().all(|it| it.name != project.name), "{}", project.name);
    }
}

#[test]
fn each_function_answers_for_one_of_ctags_definitions() {
    if Command::new("ctags").arg("--version").output().is_err() {
        return assert!(std::env::var_os("UNITLINT_REQUIRE_TOOLS").is_none(), "no ctags");
    }
    let field = Field::new("tuning");
    let text = "int a() { return 1; } int b() { return [] { return 2; }(); }\n\
                int partly() {\n  x = = 1;\n}\n\
                #if defined(A) && 0\nint lost() { return 3; }\n#endif\n";
    field.write("trees/demo/src/main.cpp", text);
    let output = field.run("functions --language c --list");
    let row = "| demo | 4 | 3 | 75.00 | 2 | 50.00 |";
    assert_says(&output, &[row, "main.cpp:2: partly: in part, line 3", "main.cpp:6: lost: missed"]);
}
