//! Input past a limit is reported within 2 GB, as docs/limits.md says, and the rest is checked.

use std::fs::{self, File};
use std::io::{Cursor, Write};
use std::process::Command;

use serde_json::Value;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::project::{LONE_MISTAKE, Project, Run, diagnostics, places, repository};

/// Checks the project beside a small file with a mistake, which must still be found.
fn check_capped(project: &Project, flags: &str) -> Value {
    project.write("other.c", LONE_MISTAKE);
    let mut command = project.command(&format!("check --format json {flags}"));
    if cfg!(target_os = "linux") {
        let mut shell = Command::new("sh");
        shell.args(["-c", "ulimit -v 2097152; exec \"$@\"", "sh"]).arg(command.get_program());
        shell.args(command.get_args()).current_dir(project.root());
        command = shell;
    }
    // As on a machine whose threads would take all of the cap for their stacks.
    let report = Run::from(command.env("RAYON_NUM_THREADS", "64").output().unwrap()).json();
    assert!(places(&report).contains(&"other.c:3".into()), "{report:#}");
    report
}

/// `limit` starts a row of the manual, whose number the message must name.
#[track_caller]
fn assert_exceeds(report: &Value, limit: &str) {
    let manual = fs::read_to_string(repository().join("docs/limits.md")).unwrap();
    let row = manual.lines().find(|line| line.starts_with(&format!("| {limit}"))).unwrap();
    let number = row.split('|').nth(2).unwrap().trim().replace(',', "");
    let mut exceeded = diagnostics(report).iter().filter(|it| it["code"] == "limit-exceeded");
    let names_it = |it: &Value| {
        format!("{} ", it["message"].as_str().unwrap()).contains(&format!(" {number} "))
    };
    assert!(exceeded.any(names_it), "{limit}: {report:#}");
}

#[track_caller]
fn assert_file_exceeds(name: &str, contents: impl AsRef<[u8]>, limit: &str) {
    let project = Project::new(&[]);
    project.write(name, contents);
    assert_exceeds(&check_capped(&project, ""), limit);
}

fn nested(open: &str, middle: &str, close: &str) -> String {
    format!("{}{middle}{}", open.repeat(20_000), close.repeat(20_000))
}

#[test]
fn file_size() {
    let project = Project::new(&[]);
    File::create(project.path("huge.c")).unwrap().set_len(1 << 30).unwrap();
    let report = check_capped(&project, "");
    assert_exceeds(&report, "Size of a file");
    assert_eq!(report["summary"]["files"], 1);
}

#[test]
fn tokens() {
    assert_file_exceeds("a.c", ";".repeat(30_000_000), "Tokens in a file");
}

#[test]
fn nesting() {
    let returning = |value: String| format!("int f(int x) {{ return {value}; }}");
    for text in [
        returning(nested("(", "x", ")")),
        format!("void f(void) {}", nested("{", "", "}")),
        format!("int {};", nested("*", "x", "")),
        nested("#if A\n", "int x;\n", "#else\n#endif\n"),
    ] {
        assert_file_exceeds("a.c", text, "Nesting of brackets, blocks");
    }
    assert_file_exceeds("a.c", returning(nested("x + ", "x", "")), "Depth of an expression");
    assert_file_exceeds("a.hm", nested("(", "1", ")"), "Nesting in `.hm`");
    let definition = format!("define a = {};", nested("(", "1", ")"));
    assert_file_exceeds("a.pacioli", definition, "Nesting in `.hm`");
    let outline: String = (0..99).map(|depth| format!("{}a :\n", " ".repeat(depth))).collect();
    assert_file_exceeds("a.mgen", outline, "Nesting in `.mgen`");
}

#[test]
fn macro_expansion() {
    let macros: String = (0..60).map(|at| format!("#define A{} A{at} + A{at}\n", at + 1)).collect();
    let text = format!("{macros}int a[] = {{ {} }};", "A60, ".repeat(8));
    let report = check_capped(&Project::new(&[("a.c", &text)]), "");
    assert_exceeds(&report, "Tokens in one macro's expansion");
    assert_exceeds(&report, "Tokens that macros");
}

#[test]
fn tables() {
    let table = |row: &str, rows| {
        format!("enum {{ A }}; struct row {{ int a, b, c; }} rows[] = {{ {} }};", row.repeat(rows))
    };
    let report = check_capped(&Project::new(&[("a.c", &table("{1,2,3},", 600_000))]), "");
    assert_eq!(diagnostics(&report).len(), 1);
    assert_file_exceeds("a.c", table("{A,2,3},", 600_000), "Items in the initialisers");
}

#[test]
fn include_depth() {
    assert_file_exceeds("a.c", "#include \"a.c\"\n#include \"a.c\"\n", "Depth of `#include`");
}

#[test]
fn exponents_and_brackets_in_a_unit() {
    let field = |unit: &str| format!("run :\n  length : in @{unit}\n");
    assert_file_exceeds("a.mgen", field("m^1e99"), "Exponent");
    assert_file_exceeds("a.mgen", field(&nested("(", "m", ")")), "Nesting of brackets in a unit");
}

/// A sheet that is one number, repeated.
fn filled_ods(rows: u32, columns: u32) -> Vec<u8> {
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="S">
        <table:table-row table:number-rows-repeated="{rows}"><table:table-cell
        table:number-columns-repeated="{columns}" office:value-type="float" office:value="1"/>
        </table:table-row></table:table></office:spreadsheet></office:body></office:document-content>"#
    );
    let content = content.replace('\n', " ").replace(">         <", "><");
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ] {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn unpacked_workbook_size() {
    let mut bytes = filled_ods(1, 1);
    let entry = bytes.windows(4).rposition(|it| it == b"PK\x01\x02").unwrap();
    let unpacked_size = entry + 24..entry + 28;
    bytes[unpacked_size].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    assert_file_exceeds("a.ods", bytes, "Unpacked size");
}

#[test]
fn cells() {
    assert_file_exceeds("a.ods", filled_ods(1_000_000, 16_000), "Cells that the sheets");
    assert_file_exceeds("a.ods", filled_ods(41_000, 100), "Cells in a workbook");
}

/// A chain of 2,100 functions, each of which calls the next.
fn with_rules(rules: &str) -> Project {
    let function = |at| format!("int f{}(int);\nint f{at}(int x) {{ return f{0}(x); }}\n", at + 1);
    let flag = "report(s, 0, \"mine\", \"found\") :- name(s, 0, \"f0\").";
    let calls: String = (0..2100).map(function).collect();
    Project::new(&[("a.c", &calls), ("my.dl", &format!("{rules}\n{flag}"))])
}

#[test]
fn a_cross_product_stops_the_users_rules() {
    let project = with_rules(
        "relation trio(a: symbol, b: symbol, c: symbol);\n\
         trio(a, b, c) :- calls(a, _), calls(b, _), calls(c, _).\n\
         report(a, 0, \"alone\", \"in no trio\") :- calls(a, _), !trio(a, a, a).",
    );
    let report = check_capped(&project, "--rules my.dl");
    assert_exceeds(&report, "Pairs of rows");
    assert_eq!(places(&report), ["my.dl:1", "other.c:3"]);
    assert!(diagnostics(&report)[0]["message"].as_str().unwrap().contains("line 2 of my.dl"));
}

#[test]
fn a_recursion_that_grows_too_far_stops() {
    let project = with_rules(
        "relation near(a: symbol, b: symbol);\n\
         near(a, a) :- calls(a, _).\n\
         near(a, d) :- near(a, _), near(_, d).\n\
         report(a, 0, \"near\", \"near\") :- near(a, a).",
    );
    let report = check_capped(&project, "--rules my.dl");
    assert_exceeds(&report, "Pairs of rows");
    assert_eq!(places(&report), ["my.dl:1", "other.c:3"]);
}
