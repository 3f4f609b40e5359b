//! Which files are checked, and how they are read.

use crate::project::{HEADER, LONE_MISTAKE, MISTAKE, Project, Run, diagnostics, place, places};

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
    assert_eq!(notes.map(place).collect::<Vec<_>>(), ["src/up:1"]);
}

/// Each file matters to the report, and has `µ` or `°` where a misreading would show.
const EVERY_FORMAT: [(&str, &str); 8] = [
    (
        "a.c",
        "#include \"units.inc\"\n#define SAME(x) \\\n    (x)\n// unit: °C\ndouble inside;\n\
         double outside; // in °F\ndouble step; /* unit: tick */\nvoid f(void) {\n    \
         inside = SAME(outside);\n    step = inside; // unitlint: ignore\n\
         #if DEGREES == 1 // °\n    step = pulse;\n#endif\n}\n",
    ),
    ("b.h", "static double a; // unit: µm\nstatic double b; // unit: m\nvoid g(void) { b = a; }\n"),
    ("c.hm", "-- in µs\nt :: µs;\nwait :: s -> 1;\nlet u = t in\n    wait u\n"),
    ("d.pacioli", "# at 20 °C\ndefunit a \"µ\";\ndefunit b \"b\";\ndefine x =\n    |a| + |b|;\n"),
    (
        "e.mgen",
        "# in µs\nrun :\n    pulse : in @µs\n    oven :\n        heat : in @°C\n        n : none\n",
    ),
    (
        "my.dl",
        "// in µs\nreport(s, 0, \"micro\", \"`{name}` is in µs\") :-\n    unit(s, 0, \"µs\"), name(s, 0, \"pulse\").\n",
    ),
    (
        "compile_commands.json",
        "[{\n    \"directory\": \".\",\n    \"file\": \"a.c\",\n    \
         \"command\": \"cc -Iµ -DDEGREES=1 a.c\"\n}]\n",
    ),
    ("unitlint.toml", "# at 20 °C\nrules = [\n    \"my.dl\",\n]\n[units]\ntick = \"10 µs\"\n"),
];

/// The findings of [`EVERY_FORMAT`], without their columns, which a tab changes.
fn findings_when_saved(save: impl Fn(&str) -> Vec<u8>) -> Vec<String> {
    let project = Project::new(&[]);
    project.write("µ/units.inc", save("extern double pulse; /* unit: µs */\n"));
    EVERY_FORMAT.iter().for_each(|(name, text)| project.write(name, save(text)));
    let report = project.run("check --format json --compile-commands compile_commands.json").json();
    let describe = |it| format!("{} {} {}", place(it), it["code"], it["message"]);
    diagnostics(&report).iter().map(describe).collect()
}

#[test]
fn every_format_gives_the_same_findings_however_it_is_saved() {
    let clean = findings_when_saved(|text| text.into());
    let places: Vec<_> = clean.iter().map(|it| it.split(' ').next().unwrap()).collect();
    let expected =
        ["a.c:9", "a.c:12", "b.h:3", "c.hm:5", "d.pacioli:5", "e.mgen:6", "µ/units.inc:1"];
    assert_eq!(places, expected, "{clean:#?}");
    let marked = |text: &str| format!("\u{feff}{text}");
    let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let latin1 = |text: &str| text.chars().map(|it| it as u8).collect::<Vec<_>>();
    let check = |variant: &str, save: &dyn Fn(&str) -> Vec<u8>| {
        assert_eq!(findings_when_saved(save), clean, "{variant}");
    };
    check("byte-order mark", &|text| marked(text).into());
    check("UTF-16 from Notepad", &|text| little(&marked(&text.replace('\n', "\r\n"))));
    check("UTF-16, big-endian", &|text| big(&marked(text)));
    check("UTF-16, unmarked", &little);
    check("Latin-1", &latin1);
    check("Latin-1, then UTF-8", &|text| {
        let (first, rest) = text.split_at(text.find('\n').unwrap());
        [latin1(first), rest.into()].concat()
    });
    check("CRLF", &|text| text.replace('\n', "\r\n").into());
    check("tabs", &|text| text.replace("    ", "\t").into());
    check("no final newline", &|text| text.trim_end().into());
}

#[test]
fn every_format_is_found_under_an_upper_case_name_with_spaces_and_accents() {
    let project = Project::new(&[("unitlint.toml", "[units]\ntick = '10 µs'\n")]);
    for (name, text) in &EVERY_FORMAT[..5] {
        project.write(&format!("Mes données/é {}", name.to_uppercase()), text);
    }
    let expected = ["A.C:9", "B.H:3", "C.HM:5", "D.PACIOLI:5", "E.MGEN:6"];
    assert_eq!(project.findings(""), expected.map(|it| format!("Mes données/é {it}")));
}

#[test]
fn every_scrambled_formula_is_checked_or_counted_as_skipped() {
    let operands =
        ["A2", "$B$3", "A2:C9", "B:B", "XFD1048576", "S!C4", "T[x]", "1E308", "0", "\"µ\""];
    let joints =
        ["+", "-", "*", "/", "^", ":", "%+", " ", "+SUM(", "*IF(", "/SQRT(", ",", ")", "'"];
    let mut random = fastrand::Rng::with_seed(1);
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet().set_name("S").unwrap();
    sheet.write_row(0, 0, ["Mass (kg)", "Span (ft)", "Heat (°C)", "Total (kg)"]).unwrap();
    for row in 1..=1000 {
        let mut formula = format!("={}", random.choice(operands).unwrap());
        for _ in 0..random.usize(..5) {
            formula.extend([random.choice(joints).unwrap(), random.choice(operands).unwrap()]);
        }
        let unclosed = formula.matches('(').count().saturating_sub(formula.matches(')').count());
        sheet.write_row(row, 0, [row, 2, 3]).unwrap();
        sheet.write_formula(row, 3, &*(formula + &")".repeat(unclosed))).unwrap();
    }
    let project = Project::new(&[]);
    project.write("a.xlsx", workbook.save_to_buffer().unwrap());
    for flags in ["", "--strict"] {
        let run = project.run(&format!("check --format json {flags}"));
        assert!(run.status <= 1 && run.stderr.is_empty(), "{run}");
        let summary = &run.json()["summary"];
        let [checked, skipped] =
            ["formulas", "formulas_skipped"].map(|it| summary[it].as_u64().unwrap());
        assert!(checked + skipped == 1000 && checked > 500 && skipped > 0, "{summary}");
    }
}
