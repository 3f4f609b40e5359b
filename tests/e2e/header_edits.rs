//! An edit to a header lowers only the files that use what changed.

use fastrand::Rng;
use unitlint::{Options, Session};

use crate::project::Project;

const HEADER: &str = "#ifndef API_H\n#define API_H\n\n#define SLOTS 4\n\n\
    void rest(int gap_ms);\n\n\
    extern double span; /* unit: m */\n\n\
    typedef double speed; /* unit: m/s */\n\
    speed current(void);\n\n#endif\n";

fn project() -> Project {
    Project::new(&[
        ("api.h", HEADER),
        ("idle.c", "#include \"api.h\"\nint idle;"),
        ("rests.c", "#include \"api.h\"\nvoid a(int gap_us) { rest(gap_us); }"),
        ("moves.c", "#include \"api.h\"\nvoid b(void) { span = current(); }"),
    ])
}

fn session(project: &Project) -> Session {
    Session::new(project.root(), Options::default()).unwrap()
}

/// How many files a new text of `api.h` lowers, itself among them. The report must be a fresh one's.
#[track_caller]
fn lowered(project: &Project, watching: &mut Session, text: &str) -> usize {
    project.write("api.h", text);
    let report = watching.recheck(&["api.h"]).unwrap();
    assert_eq!(report.to_json(), session(project).check().unwrap().to_json(), "{text}");
    report.timings.files_lowered
}

#[test]
fn only_the_users_of_what_changed_are_lowered() {
    let edits = [
        ("#define SLOTS", "uint8_t added(int count[SLOTS]);\n#define SLOTS", 1),
        (
            "#ifndef API_H",
            "#ifdef X\nstatic inline int added(void) { return 1; }\n#endif\n#ifndef API_H",
            1,
        ),
        ("SLOTS 4", "SLOTS 400", 1),
        ("gap_ms", "gap_us", 2),
        ("void rest(int gap_ms);", "/** @param gap_ms in seconds */\nvoid rest(int gap_ms);", 2),
        ("double speed;", "float speed;", 2),
        ("#define SLOTS", "#define gap_us gap_ms\n#define SLOTS", 2),
        ("#define SLOTS", "#include <absent.h>\n#define SLOTS", 4),
        ("#define SLOTS", "/* up to the next comment\n#define SLOTS", 3),
    ];
    let project = project();
    let mut watching = session(&project);
    watching.check().unwrap();
    for (old, new, expected) in edits {
        for text in [&HEADER.replace(old, new), HEADER] {
            assert_eq!(lowered(&project, &mut watching, text), expected, "{new}");
        }
    }
}

#[test]
fn a_use_that_the_text_does_not_show_still_counts() {
    let users = [
        "#define CALL(verb) verb ## ed(gap_us)\n#include \"api.h\"\nvoid c(int gap_us) { CALL(past); }",
        "struct all {\n#include \"api.h\"\n};",
        "#define added(x) other(x)\n#include \"api.h\"\n",
        "#define gap_ms gap_s\n#include \"api.h\"\n",
    ];
    for (user, name) in users.into_iter().zip(["pasted", "member", "added", "another"]) {
        let project = project();
        project.write("user.c", user);
        let mut watching = session(&project);
        watching.check().unwrap();
        let text =
            HEADER.replace("#define SLOTS", &format!("void {name}(int gap_ms);\n#define SLOTS"));
        assert!(lowered(&project, &mut watching, &text) > 1, "{user}");
    }
}

#[rustfmt::skip]
const LINES: &[&str] = &[
    "", "", "/* in seconds */", "/* unit: ms */", "extern double @;", "extern double @; /* unit: m */",
    "extern double @; // delay in us", "extern span_t @;", "typedef double span_t; /* unit: km */",
    "#define @ 1000", "#define @ (@ * 2)", "#undef @", "enum { @ /* in ms */ = 5 };",
    "double @(double gap_ms);", "struct s { double @; /* unit: s */ } @;", "WRAP(@);",
    "static const double @ = 60;", "#ifdef @\nextern double @; /* unit: kg */\n#endif",
    "#define WRAP(x) extern double x /* unit: s */",
];

#[test]
fn any_history_of_edits_to_a_header_gives_the_report_of_a_fresh_run() {
    let names = ["first", "second", "third", "fourth", "fifth"];
    let user = |name: &str| {
        format!(
            "#include \"api.h\"\nvoid use_{name}(double t_s) {{ t_s = {name}; t_s = t_s + {name}(t_s); }}"
        )
    };
    let mut spared = 0;
    for seed in 0..std::env::var("SEEDS").map_or(4, |seeds| seeds.parse().unwrap()) {
        let (project, mut random) = (Project::new(&[("api.h", "")]), Rng::with_seed(seed));
        names.iter().for_each(|name| project.write(&format!("{name}.c"), user(name)));
        let (mut watching, mut lines) = (session(&project), Vec::new());
        watching.check().unwrap();
        for _ in 0..25 {
            if random.usize(..12) < lines.len() {
                lines.remove(random.usize(..lines.len()));
            } else {
                let mut line = LINES[random.usize(..LINES.len())].to_owned();
                while line.contains('@') {
                    line = line.replacen('@', names[random.usize(..names.len())], 1);
                }
                lines.insert(random.usize(..=lines.len()), line + "\n");
            }
            spared += usize::from(lowered(&project, &mut watching, &lines.concat()) <= names.len());
        }
    }
    assert!(spared > 20, "many edits must spare some file");
}
