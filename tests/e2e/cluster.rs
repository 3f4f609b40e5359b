//! One check shared between processes.

use std::net::TcpListener;
use std::process::Stdio;

use crate::project::{HEADER, MISTAKE, Project, Run};

/// Runs each process in its project, with its flags.
fn run_cluster<const N: usize>(processes: [(&Project, &str); N]) -> [Run; N] {
    let free = [(); N].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let hosts = free.map(|it| format!("{}\n", it.local_addr().unwrap())).concat();
    processes.iter().for_each(|(project, _)| project.write("hosts", &hosts));
    let started: [_; N] = std::array::from_fn(|process| {
        let (project, flags) = processes[process];
        let arguments = format!("check --format json --hosts hosts --process {process} {flags}");
        project.command(&arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    });
    started.map(|process| Run::from(process.wait_with_output().unwrap()))
}

#[test]
fn processes_whose_files_or_settings_differ_are_refused() {
    let files = [("units.h", HEADER), ("a.c", MISTAKE), ("b.c", MISTAKE)];
    let (project, copy) = (Project::new(&files), Project::new(&files));
    let edited = Project::new(&[files[0], ("a.c", ""), files[2], ("c.c", "")]);
    assert_eq!(run_cluster([(&project, ""), (&copy, "")]).map(|it| it.status), [1, 0]);
    for (other, difference) in [
        ((&copy, "--exclude b.c"), "it differs in --exclude; it lacks `b.c`\n"),
        ((&copy, "--strict -D X"), "it differs in --define, --strict\n"),
        ((&edited, ""), "it differs in `a.c`; it alone has `c.c`\n"),
    ] {
        let runs = run_cluster([(&project, ""), other, (&project, "")]);
        assert!(runs.iter().all(|run| run.status == 2 && run.stdout.is_empty()));
        for run in [&runs[0], &runs[2]] {
            assert!(
                run.stderr.starts_with("error: process 1 at") && run.stderr.ends_with(difference),
                "{run}"
            );
        }
    }
}

#[test]
fn headers_outside_the_checked_folder_count_once() {
    let header = format!("{HEADER}static inline void nap(double time) {{ wait = time; }}\n");
    let project = Project::new(&[("unitlint.toml", ""), ("include/units.h", &header)]);
    for number in 0..6 {
        project.write(
            &format!("src/{number}.c"),
            "#include \"units.h\"\nstatic void f(void) { nap(span); }\n",
        );
    }
    let [first, _] = run_cluster([(&project, "src"); 2]);
    assert_eq!(first.to_string(), project.run("check src --format json").to_string());
    assert_eq!(first.status, 1);
}

#[test]
fn two_processes_print_the_report_of_one() {
    let project = Project::new(&[("units.h", HEADER)]);
    for number in 0..8 {
        // Each file calls into the next, and has a note and a suppression of its own.
        let source = format!(
            "{MISTAKE}double g{number}(void) {{ return span; }}\n\
             void h{number}(void) {{ wait = g{}(); wait = * ; }}\n\
             void i{number}(void) {{ wait = span; }} /* unitlint: ignore[dimension-mismatch] */\n",
            (number + 1) % 8
        );
        project.write(&format!("f{number}.c"), source);
    }
    let [first, second] = run_cluster([(&project, ""), (&project, "")]);
    let alone = project.run("check --format json");
    assert_eq!(crate::project::places(&alone.json()).len(), 16);
    assert_eq!(first.to_string(), alone.to_string());
    assert_eq!(second.to_string(), "status 0\n");
}

#[test]
fn a_bad_list_of_hosts_is_an_error_with_its_place() {
    for (hosts, error) in [
        ("# two\n127.0.0.1:1\n127.0.0.1\n", "hosts:3:1: `127.0.0.1` is not HOST:PORT"),
        ("127.0.0.1:1\n127.0.0.1:1\n", "hosts:2:1: `127.0.0.1:1` is listed twice"),
        ("\n", "there is no process 0: `hosts` lists 0 hosts, numbered from 0"),
    ] {
        let run = Project::new(&[("hosts", hosts)]).run("check --hosts hosts --process 0");
        assert_eq!((run.status, run.stderr), (2, format!("error: {error}\n")));
    }
}
