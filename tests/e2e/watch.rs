//! `check --watch`, with the system's real file events.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use crate::project::{CORRECT, HEADER, LONE_MISTAKE, MISTAKE, Project, places};

/// Only keeps a broken watcher from hanging the tests.
const PATIENCE: Duration = Duration::from_secs(60);

struct Watch {
    child: Child,
    /// Of both standard output and standard error.
    lines: Receiver<String>,
}

impl Watch {
    fn start(project: &Project, arguments: &str) -> Watch {
        let mut command = project.command(&format!("check --watch {arguments}"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        forward(child.stdout.take().unwrap(), sender.clone());
        forward(child.stderr.take().unwrap(), sender);
        Watch { child, lines }
    }

    /// The lines up to the first that `is_last` accepts. One change may give several reports.
    #[track_caller]
    fn until(&self, is_last: impl Fn(&str) -> bool) -> Vec<String> {
        let mut seen: Vec<String> = Vec::new();
        while !seen.last().is_some_and(|line| is_last(line)) {
            let Ok(line) = self.lines.recv_timeout(PATIENCE) else { panic!("only saw {seen:#?}") };
            seen.push(line);
        }
        seen
    }

    /// Waits for a JSON report with findings at just these places.
    #[track_caller]
    fn expect(&self, expected: &[&str]) {
        self.until(|line| serde_json::from_str(line).is_ok_and(|it| places(&it) == expected));
    }
}

fn forward(stream: impl Read + Send + 'static, sender: Sender<String>) {
    let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
    std::thread::spawn(move || lines.try_for_each(|line| sender.send(line)));
}

impl Drop for Watch {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn saves_in_place_and_by_rename_are_seen() {
    let project = Project::new(&[("a.c", CORRECT), ("units.h", HEADER)]);
    let watch = Watch::start(&project, "--format json");
    watch.expect(&[]);
    project.write("a.c", MISTAKE);
    watch.expect(&["a.c:2"]);
    project.write("a.c.new", format!("\n{MISTAKE}"));
    project.rename("a.c.new", "a.c");
    watch.expect(&["a.c:3"]);
    project.write("a.c", "void f(void) { if (span /* half typed");
    watch.expect(&[]);
    project.rename("a.c", "a.c~");
    project.write("a.c", MISTAKE);
    watch.expect(&["a.c:2"]);
    project.remove("units.h");
    watch.expect(&[]);
}

#[test]
fn a_baseline_applies_and_is_read_again_when_it_changes() {
    let project = Project::new(&[("src/a.c", LONE_MISTAKE), ("ci/notes.txt", "")]);
    project.run("check --write-baseline ci/known.json");
    let watch = Watch::start(&project, "src --format json --baseline ci/known.json");
    watch.expect(&[]);
    project.write("src/b.c", LONE_MISTAKE);
    watch.expect(&["src/b.c:3"]);
    project.run("check --write-baseline ci/known.json");
    watch.expect(&[]);
}

#[test]
fn folders_that_come_go_and_come_back_are_seen() {
    let project = Project::new(&[("outside/deep/a.c", LONE_MISTAKE), ("src/b.c", "")]);
    let watch = Watch::start(&project, "src --format json");
    watch.expect(&[]);
    project.rename("outside", "src/in");
    watch.expect(&["src/in/deep/a.c:3"]);
    project.write("src/in/deep/a.c", format!("\n{LONE_MISTAKE}"));
    watch.expect(&["src/in/deep/a.c:4"]);
    project.rename("src/in", "src/moved");
    watch.expect(&["src/moved/deep/a.c:4"]);
    project.remove("src");
    project.write("src/moved/deep/er/c.c", LONE_MISTAKE);
    watch.expect(&["src/moved/deep/er/c.c:3"]);
    project.write("src/moved/deep/er/c.c", "");
    watch.expect(&[]);
}

#[test]
fn headers_outside_the_checked_paths_are_watched() {
    let project = Project::new(&[("src/a.c", MISTAKE)]);
    let watch = Watch::start(&project, "src/a.c -I build/include --format json");
    watch.expect(&[]);
    project.write("build/include/units.h", HEADER);
    watch.expect(&["src/a.c:2"]);
    project.write("build/include/units.h", "");
    watch.expect(&[]);
}

#[test]
fn ignore_files_configuration_and_rules_are_watched() {
    let project = Project::new(&[("src/a.c", LONE_MISTAKE), ("mine.dl", "")]);
    let watch = Watch::start(&project, "src --rules mine.dl --format json");
    watch.expect(&["src/a.c:3"]);
    project.write(".gitignore", "a.c\n");
    watch.expect(&[]);
    project.remove(".gitignore");
    watch.expect(&["src/a.c:3"]);
    project.write("unitlint.toml", "[severity\n");
    watch.until(|line| line.starts_with("error: unitlint.toml:1:"));
    project.write("unitlint.toml", "severity.dimension-mismatch = 'off'\n");
    watch.expect(&[]);
    project.write("mine.dl", "report(s, 0, \"mine\", \"here\") :- name(s, 0, \"wait\").\n");
    watch.expect(&["src/a.c:2"]);
}

#[test]
fn text_shows_what_is_new_and_what_was_fixed() {
    let project = Project::new(&[("a.c", MISTAKE), ("units.h", HEADER)]);
    let watch = Watch::start(&project, "--format concise");
    assert!(watch.until(|line| line.starts_with("Watching"))[0].starts_with("a.c:2:"));
    let save = |name: &str, text: &str| {
        project.write("new", text);
        project.rename("new", name);
        watch.until(|line| line.contains(". Checked in ")).join("\n")
    };
    assert!(save("a.c", &format!("\n{MISTAKE}")).starts_with("\n0 new, 0 fixed. Found 1 error "));
    let text = save("b.c", MISTAKE);
    assert!(text.starts_with("\nb.c:2:") && text.contains("\n1 new, 0 fixed. Found 2 "), "{text}");
    let text = save("a.c", CORRECT);
    assert!(text.starts_with("\nfixed a.c:3:") && text.contains("\n0 new, 1 fixed."), "{text}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_watch_cleanly() {
    let project = Project::new(&[("a.c", LONE_MISTAKE)]);
    let mut watch = Watch::start(&project, "--format json");
    watch.expect(&["a.c:3"]);
    let interrupt = format!("kill -INT {}", watch.child.id());
    assert!(std::process::Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    assert_eq!(watch.child.wait().unwrap().code(), Some(0));
    assert_eq!(watch.lines.iter().collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn polling_sees_edits_and_new_folders() {
    let project = Project::new(&[("a.c", CORRECT), ("units.h", HEADER)]);
    let watch = Watch::start(&project, "--poll --format json");
    watch.expect(&[]);
    project.write("a.c", MISTAKE);
    watch.expect(&["a.c:2"]);
    project.write("new/b.c", LONE_MISTAKE);
    watch.expect(&["a.c:2", "new/b.c:3"]);
}

#[test]
fn an_edit_to_a_class_or_a_message_reaches_its_users() {
    let project = crate::cpp::motor();
    let node = "#include <rover/Pause.h>\nvoid f(const rover::Pause &it) { usleep(it.length); }\n";
    project.write("node.cpp", node);
    project.write("rover/msg/Pause.msg", "uint32 length  # unit: us\n");
    let watch = Watch::start(&project, "--format json");
    watch.expect(&["motor.cpp:3"]);
    project.write("motor.hpp", crate::cpp::MOTOR_HEADER.replace("_us;", "_us; // unit: ms"));
    watch.expect(&[]);
    project.write("rover/msg/Pause.msg", "uint32 length  # unit: ms\n");
    watch.expect(&["node.cpp:2"]);
}
