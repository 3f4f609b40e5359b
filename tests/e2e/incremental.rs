//! A session that is told of changes agrees with a fresh one, and does no needless work.

use std::collections::BTreeSet;

use fastrand::Rng;
use unitlint::{Options, Report, Session};

use crate::project::{CORRECT, HEADER, MISTAKE, Project};

fn session(project: &Project, workers: usize) -> Session {
    Session::new(project.root(), Options { workers: Some(workers), ..Options::default() }).unwrap()
}

fn started(files: &[(&str, &str)]) -> (Project, Session) {
    let project = Project::new(files);
    let mut session = session(&project, 1);
    session.check().unwrap();
    (project, session)
}

fn save(project: &Project, session: &mut Session, name: &str, text: &str) -> Report {
    project.write(name, text);
    session.recheck(&[name]).unwrap()
}

const FOLDERS: [&str; 4] = ["", "src/", "src/deep/", "lib/"];
const FILES: [&str; 5] = ["a.c", "b.c", "c.c", "one.h", "two.h"];

/// Random changes to a project whose files share a few names, so that they affect each other.
struct Editor<'a> {
    project: &'a Project,
    random: Rng,
}

impl Editor<'_> {
    fn pick<'t>(&mut self, choices: &[&'t str]) -> &'t str {
        choices[self.random.usize(..choices.len())]
    }

    fn file(&mut self) -> String {
        [self.pick(&FOLDERS), self.pick(&FILES)].concat()
    }

    fn line(&mut self) -> String {
        let [a, b, c] = [(); 3].map(|()| self.pick(&["x", "y", "z", "w", "gap_ms", "VALUE"]));
        let [f, g] = [(); 2].map(|()| self.pick(&["f", "g", "h", "k"]));
        let unit = self.pick(&["m", "s", "ms", "m/s", "tick"]);
        let sign = self.pick(&["+", "*", "/"]);
        let own = self.random.u16(..);
        match self.random.u8(..12) {
            0 | 1 => format!("#include \"{}\"", self.pick(&["one.h", "two.h", "../one.h"])),
            2 | 3 => format!("extern double {a}; /* unit: {unit} */"),
            4 => format!("double {a};"),
            5 => format!("#define VALUE {a}"),
            6 => format!("double {f}(double p) {{ return {g}(p) {sign} {a}; }}"),
            7 => format!("double {f}(double p) {{ return p {sign} p; }}"),
            8 => format!("void u{own}(void) {{ {a} = {f}({b}); }}"),
            9 => format!("void u{own}(void) {{ {a} = {b}; }} /* unitlint: ignore */"),
            _ => format!("void u{own}(void) {{ {a} = {b} {sign} {c}; }}"),
        }
    }

    fn write_source(&mut self, name: &str) {
        let mut text: String = (0..self.random.usize(..9)).map(|_| self.line() + "\n").collect();
        if self.random.u8(..8) == 0 {
            text.truncate(self.random.usize(..=text.len()));
        }
        self.project.write(name, text);
    }

    /// Makes one change, and returns the paths that a watcher would hear of.
    fn change(&mut self) -> Vec<String> {
        let exists = |name: &str| self.project.path(name).exists();
        let (file, other) = (self.file(), self.file());
        let [folder, destination] = [(); 2].map(|()| self.pick(&["src", "lib", "src/deep"]));
        // A watcher hears only of the outermost of several new folders.
        let heard = |name: &str| {
            let mut ends = name.match_indices('/').map(|(end, _)| &name[..end]);
            ends.find(|folder| !exists(folder)).unwrap_or(name).to_owned()
        };
        let paths = [&file, &other, destination].map(heard);
        let [heard_file, heard_other, heard_destination] = paths;
        match self.random.u8(..16) {
            0 | 1 if exists(&file) => self.project.remove(&file),
            2 | 3 if exists(&file) => {
                self.project.rename(&file, &other);
                return vec![file, heard_other];
            }
            4 if exists(folder) && !exists(destination) && !destination.starts_with(folder) => {
                self.project.rename(folder, destination);
                return vec![folder.into(), heard_destination];
            }
            5 if exists(folder) && self.random.bool() => {
                self.project.remove(folder);
                return vec![folder.into()];
            }
            6 => return self.write(".gitignore", &["", "lib/", "b.c", "two.h"]),
            7 => {
                let texts =
                    ["", "units.tick = '10 ms'", "exclude = ['deep']", "strict = true", "?"];
                return self.write("unitlint.toml", &texts);
            }
            8..12 if exists(&file) => {
                let text = std::fs::read_to_string(self.project.path(&file)).unwrap();
                self.project.write(&file, format!("{}\n{text}", self.line()));
            }
            _ => self.write_source(&file),
        }
        vec![heard_file]
    }

    fn write(&mut self, name: &str, texts: &[&str]) -> Vec<String> {
        self.project.write(name, self.pick(texts));
        vec![name.into()]
    }
}

#[test]
fn any_history_of_changes_gives_the_report_of_a_fresh_run() {
    let outcome = |result: anyhow::Result<Report>| match result {
        Ok(report) => report.to_json(),
        Err(error) => error.to_string(),
    };
    let seeds = std::env::var("SEEDS").map_or(6, |seeds| seeds.parse().unwrap());
    let mut outcomes = BTreeSet::new();
    for seed in 0..seeds {
        let project = Project::new(&[]);
        let mut editor = Editor { project: &project, random: Rng::with_seed(seed) };
        for _ in 0..8 {
            let file = editor.file();
            editor.write_source(&file);
        }
        let mut watching = session(&project, 1 + seed as usize % 3);
        watching.check().unwrap();
        for step in 0..25 {
            let changes = 0..editor.random.usize(1..3);
            let paths: Vec<_> = changes.flat_map(|_| editor.change()).collect();
            let fresh = outcome(session(&project, 1).check());
            let context = format!("seed {seed}, step {step}, after {paths:?}");
            assert_eq!(outcome(watching.recheck(&paths)), fresh, "{context}");
            // Left out at times, so that the cache must catch up with several changes.
            if editor.random.bool() {
                let mut cached = session(&project, 1);
                cached.uses_cache = true;
                assert_eq!(outcome(cached.check()), fresh, "with the cache, {context}");
            }
            outcomes.insert(fresh);
        }
    }
    let with_findings = outcomes.iter().filter(|outcome| outcome.contains("-mismatch"));
    assert!(with_findings.count() > 10, "the changes must give many different findings");
}

#[test]
fn a_save_lowers_one_file_and_walks_nothing() {
    let (project, mut session) =
        started(&[("a.c", CORRECT), ("b.c", CORRECT), ("units.h", HEADER)]);
    for name in ["a.c", "new.c"] {
        let timings = save(&project, &mut session, name, MISTAKE).timings;
        assert_eq!((timings.files_lowered, timings.walked), (1, false));
    }
    for (name, text) in [("b.c", CORRECT), ("a.o", "")] {
        let timings = save(&project, &mut session, name, text).timings;
        assert_eq!((timings.files_lowered, timings.walked), (0, false));
    }
}

#[test]
fn a_header_lowers_exactly_the_files_that_asked_for_it() {
    let (project, mut session) = started(&[("a.c", MISTAKE), ("b.c", "int b;"), ("inc/x.h", "")]);
    // Nothing but its file name leads `a.c` to the new header.
    let report = save(&project, &mut session, "inc/units.h", HEADER);
    assert_eq!((report.timings.files_lowered, report.diagnostics.len()), (2, 1));
    let report = save(&project, &mut session, "inc/units.h", &HEADER.replace(": s", ": m"));
    assert_eq!((report.timings.files_lowered, report.diagnostics.len()), (2, 0));
}

#[test]
fn a_comment_changes_no_row_but_moves_the_finding() {
    let (project, mut session) = started(&[("a.c", MISTAKE), ("units.h", HEADER)]);
    let report = save(&project, &mut session, "a.c", &format!("/* A remark. */\n{MISTAKE}"));
    let work = &report.timings.engine;
    assert_eq!((work.input_rows, work.bodies_solved, work.components_solved), (0, 0, 0));
    assert_eq!(report.diagnostics[0].location.start().line, 3);
}

#[test]
fn an_edit_that_keeps_a_summary_solves_no_caller() {
    let caller = |n| format!("double c{n}(double x) {{ return square(x) + x * x; }}\n");
    let callers: String = (0..5).map(caller).collect();
    let square = |body| format!("double square(double x) {{ {body} }}\n");
    let (project, mut session) = started(&[("a.c", &callers), ("b.c", &square("return x * x;"))]);
    let mut solved = |body| save(&project, &mut session, "b.c", &square(body)).timings.engine;
    assert!(solved("double y = x + x; return y * x;").bodies_solved <= 1);
    assert!(solved("return x * x * x;").bodies_solved >= 6);
}

#[cfg(unix)]
#[test]
fn a_header_is_followed_through_a_link_that_changes() {
    let same = HEADER.replace(": s", ": m");
    let files = [("a.c", MISTAKE), (".one/real.h", HEADER), (".two/real.h", &same)];
    let (project, mut session) = started(&files);
    let mut findings = |changed| session.recheck(&[changed]).unwrap().diagnostics.len();
    project.link("units.h", ".current/real.h");
    project.link(".current", ".one");
    assert_eq!(findings("units.h"), 1);
    project.remove(".current");
    project.link(".current", ".two");
    assert_eq!(findings(".current"), 0);
    project.write(".two/real.h", HEADER);
    assert_eq!(findings(".two/real.h"), 1);
}
