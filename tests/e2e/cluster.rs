//! One check shared between processes.

use std::net::TcpListener;
use std::process::Stdio;

use crate::project::{HEADER, MISTAKE, Project, Run};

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
    let free = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    project.write("hosts", free.map(|it| format!("{}\n", it.local_addr().unwrap())).concat());
    let processes = [0, 1].map(|process| {
        let arguments = format!("check --format json --hosts hosts --process {process}");
        project.command(&arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    });
    let [first, second] = processes.map(|process| Run::from(process.wait_with_output().unwrap()));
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
