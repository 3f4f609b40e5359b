//! The manual's examples do what it says.

use std::collections::BTreeSet;
use std::fs;

use unitlint_facts::Code;

use crate::project::{Project, diagnostics, repository};

/// Codes that no short C file can raise.
const WITHOUT_C_EXAMPLE: [Code; 4] =
    [Code::UNDECIDED, Code::LIMIT_EXCEEDED, Code::UNREADABLE_FILE, Code::INTERNAL_ERROR];

pub fn page(name: &str) -> String {
    fs::read_to_string(repository().join("docs").join(name)).unwrap()
}

pub fn blocks<'a>(markdown: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = markdown.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

fn codes_in(source: &str) -> Vec<String> {
    let report = Project::new(&[("a.c", source)]).run("check --format json").json();
    diagnostics(&report).iter().map(|it| it["code"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn each_code_is_raised_by_its_example_and_not_by_its_cure() {
    let page = page("codes.md");
    let sections = page.split("\n## ").skip(1).map(|it| it.split_once('\n').unwrap());
    let (names, bodies): (Vec<_>, Vec<_>) = sections.unzip();
    assert_eq!(names, Code::BUILT_IN.iter().map(Code::as_str).collect::<Vec<_>>());
    let mut faults = Vec::new();
    for (code, body) in Code::BUILT_IN.iter().zip(bodies) {
        if WITHOUT_C_EXAMPLE.contains(code) {
            continue;
        }
        let [example, cure] = blocks(body, "c")[..] else { panic!("{code:?} needs two blocks") };
        let (raised, left) = (codes_in(example), codes_in(cure));
        if !raised.iter().any(|it| it == code.as_str()) || !left.is_empty() {
            faults.push(format!("{code:?}: the example gives {raised:?}, the cure {left:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_sample_configuration_is_accepted() {
    let page = page("configuration.md");
    let samples = blocks(&page, "toml");
    assert!(!samples.is_empty());
    for sample in samples {
        let project = Project::new(&[
            ("unitlint.toml", sample),
            ("a.c", ""),
            ("project.dl", ""),
            ("unitlint-baseline.json", r#"{"version": 1, "findings": []}"#),
            ("out/compile_commands.json", "[]"),
        ]);
        let run = project.run("check");
        assert_eq!(run.status, 0, "{sample}\n{run}");
    }
}

/// The keys of a table, as the error for an unknown one lists them.
fn accepted_keys(header: &str) -> Vec<String> {
    let run =
        Project::new(&[("unitlint.toml", &format!("{header}\nzzzzzzzzzz = 1\n"))]).run("check");
    let (_, keys) = run.stderr.split_once("expected").unwrap_or_else(|| panic!("{run}"));
    keys.split('`').skip(1).step_by(2).map(String::from).collect()
}

#[test]
fn the_page_on_configuration_has_every_key_and_no_other() {
    let page = page("configuration.md");
    let of_keys = page.split("\n\n").filter(|it| it.starts_with("| Key")).flat_map(str::lines);
    let rows = of_keys.filter_map(|line| line.strip_prefix("| `")?.split(" |").next());
    let listed = rows.flat_map(|cell| cell.split('`').step_by(2));
    let tables = page.lines().filter(|line| line.starts_with('[') && line.ends_with(']'));
    let tables = tables.flat_map(|line| line.trim_matches(['[', ']']).split('.'));
    let documented: BTreeSet<_> =
        listed.chain(tables).filter(|it| !it.is_empty()).map(String::from).collect();
    let accepted = ["", "[hints]", "[[cells]]"].into_iter().flat_map(accepted_keys).collect();
    assert_eq!(documented, accepted);
}

#[test]
fn the_example_of_annotated_c_is_clean_and_is_really_checked() {
    let page = page("c.md");
    let example = blocks(&page, "c")[0];
    assert_eq!(codes_in(example), [""; 0]);
    assert_eq!(codes_in(&example.replace("square(span)", "span")), ["dimension-mismatch"]);
}

#[test]
fn each_sample_of_c_gives_what_is_shown_after_it() {
    let pages = page("fixes.md") + &page("commands.md");
    let samples: Vec<_> = blocks(&pages, "c").into_iter().zip(blocks(&pages, "console")).collect();
    assert_eq!(samples.len(), 4);
    for (source, console) in samples {
        let (arguments, shown) = console["$ unitlint ".len()..].split_once('\n').unwrap();
        assert_eq!(Project::new(&[("a.c", source)]).run(arguments).stdout, shown);
    }
}

#[test]
fn each_sample_of_the_unit_command_prints_what_is_shown() {
    let page = page("commands.md");
    let console = blocks(&page, "console").concat();
    let samples = console.split("$ unitlint ").filter(|sample| sample.starts_with("unit "));
    let samples: Vec<_> = samples.map(|sample| sample.split_once('\n').unwrap()).collect();
    assert!(!samples.is_empty());
    for (arguments, shown) in samples {
        assert_eq!(Project::new(&[]).run(arguments).stdout, shown);
    }
}

#[test]
fn the_example_has_its_three_mistakes() {
    let mut command = Project::new(&[]).command("check examples/rover --format json");
    let run = crate::project::Run::from(command.current_dir(repository()).output().unwrap());
    let lines = [12, 17, 22].map(|line| format!("examples/rover/rover.c:{line}"));
    assert_eq!(crate::project::places(&run.json()), lines);
}
