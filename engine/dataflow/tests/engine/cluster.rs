//! Clusters on loopback, with a thread for each process.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use unitlint_dataflow::{Cluster, Engine, Options};
use unitlint_facts::Id;

use crate::{EXAMPLE, changes, options, toy};

const SHORT: Duration = Duration::from_millis(500);

fn listener() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let host = listener.local_addr().unwrap().to_string();
    (listener, host)
}

fn free_hosts(count: usize) -> Vec<String> {
    let held: Vec<_> = (0..count).map(|_| listener()).collect();
    held.into_iter().map(|(_, host)| host).collect()
}

fn member(hosts: &[String], process: usize, workers: usize) -> Options {
    let cluster = Some(Cluster::new(hosts.to_vec(), process));
    Options { cluster, ..options(workers, EXAMPLE, &["unit"]) }
}

fn impatient(hosts: &[String], process: usize) -> Options {
    let cluster = Some(Cluster { patience: SHORT, ..Cluster::new(hosts.to_vec(), process) });
    Options { cluster, ..member(hosts, process, 1) }
}

fn failure(options: Options) -> String {
    let result = Engine::new(options).and_then(|mut engine| engine.update(Vec::new()));
    result.unwrap_err().to_string()
}

/// Runs `peer` on a thread while `own` runs on this one.
fn beside<T>(peer: impl FnOnce() + Send, own: impl FnOnce() -> T) -> T {
    thread::scope(|scope| {
        scope.spawn(peer);
        own()
    })
}

fn dial(host: &str) -> TcpStream {
    loop {
        match TcpStream::connect(host) {
            Ok(socket) => return socket,
            Err(_) => thread::sleep(Duration::from_millis(5)),
        }
    }
}

/// Answers process 1 as process 0 would: with its own words, but for the number.
fn impersonate(listener: &TcpListener) -> [TcpStream; 2] {
    let greet = || {
        let (mut socket, mut greeting) = (listener.accept().unwrap().0, [0; 24]);
        socket.read_exact(&mut greeting).unwrap();
        greeting[23] = 0;
        socket.write_all(&greeting).unwrap();
        socket
    };
    let (mut control, mut length) = (greet(), [0; 8]);
    control.read_exact(&mut length).unwrap();
    let mut manifest = vec![0; u64::from_be_bytes(length) as usize];
    control.read_exact(&mut manifest).unwrap();
    control.write_all(&[&length[..], &manifest].concat()).unwrap();
    [control, greet()]
}

#[test]
fn process_0_reports_what_one_process_would() {
    let file = |index: u64| (format!("d{}/f{index}.toy", index % 4), toy::random_file(Id(index)));
    let files: Vec<_> = (0..7).map(file).collect();
    let report = |options, files: &[(String, String)]| {
        let mut engine = Engine::new(options).unwrap();
        engine.update(changes(files)).unwrap();
        (engine.diagnostics(), engine.query("unit").unwrap().rows, engine.files().len())
    };
    let alone = report(options(1, EXAMPLE, &["unit"]), &files);
    assert!(!alone.0.is_empty() && !alone.1.is_empty());
    for (processes, workers) in [(1, 1), (2, 1), (3, 2)] {
        let hosts = free_hosts(processes);
        let run = |process: usize| {
            let share: Vec<_> = files.iter().skip(process).step_by(processes).cloned().collect();
            report(member(&hosts, process, workers), &share)
        };
        thread::scope(|scope| {
            for process in 1..processes {
                scope.spawn(move || assert_eq!(run(process), (vec![], vec![], 0)));
            }
            assert_eq!(run(0), alone);
        });
    }
}

#[test]
fn a_busy_peer_is_waited_for_and_a_cluster_checks_once() {
    let hosts = free_hosts(2);
    let cluster = |process| Cluster { patience: 4 * SHORT, ..Cluster::new(hosts.clone(), process) };
    let join =
        |process| Engine::new(Options { cluster: Some(cluster(process)), ..options(1, "", &[]) });
    let slow = || {
        let mut engine = join(1).unwrap();
        thread::sleep(6 * SHORT);
        engine.update(changes(&[("a.toy", "var x")])).unwrap();
    };
    beside(slow, || {
        let mut engine = join(0).unwrap();
        engine.update(Vec::new()).unwrap();
        assert_eq!(engine.files().len(), 1);
        assert!(engine.update(Vec::new()).unwrap_err().to_string().contains("checks once"));
    });
}

#[test]
fn a_missing_peer_is_named() {
    let hosts = free_hosts(2);
    let expected = format!("process 1 at {} did not connect within 500ms", hosts[1]);
    assert_eq!(failure(impatient(&hosts, 0)), expected);
    assert!(
        failure(impatient(&hosts, 1))
            .starts_with(&format!("cannot reach process 0 at {}", hosts[0]))
    );
}

#[test]
fn a_peer_that_gives_up_is_named() {
    for (quitter, workers) in [(0, 1), (1, 2)] {
        let hosts = free_hosts(2);
        let quit = || drop(Engine::new(member(&hosts, quitter, workers)).unwrap());
        let error = beside(quit, || failure(member(&hosts, 1 - quitter, workers)));
        let peer = &hosts[quitter];
        assert_eq!(error, format!("lost process {quitter} at {peer}: it closed the connection"));
    }
}

#[test]
fn a_peer_that_freezes_or_dies_in_a_message_is_named() {
    for dies in [false, true] {
        let (listener, host) = listener();
        let peer = || {
            let [_control, mut socket] = impersonate(&listener);
            if dies {
                socket.write_all(&[1; 20]).unwrap();
            } else {
                let _ = std::io::copy(&mut socket, &mut std::io::sink());
            }
        };
        let error =
            beside(peer, || failure(impatient(&[host.clone(), free_hosts(1).remove(0)], 1)));
        let cause = if dies { "it closed the connection" } else { "it stayed silent for too long" };
        assert_eq!(error, format!("lost process 0 at {host}: {cause}"));
    }
}

#[test]
fn a_stranger_is_refused() {
    let hosts = free_hosts(2);
    let browse = || {
        let mut socket = dial(&hosts[0]);
        socket.write_all(b"GET / HTTP/1.1\r\n\r\n").unwrap();
        let _ = socket.read_to_end(&mut Vec::new());
    };
    assert!(beside(browse, || failure(member(&hosts, 0, 1))).ends_with("is not unitlint"));

    let (_silent, host) = listener();
    let hosts = [host, hosts[1].clone()];
    assert!(failure(impatient(&hosts, 1)).contains("did not greet as unitlint does"));
    assert!(failure(impatient(&hosts, 0)).starts_with("cannot listen on"));
}

#[test]
fn processes_must_agree_and_be_among_the_hosts() {
    let hosts = free_hosts(2);
    let differs = |options| {
        assert!(failure(options).ends_with("differs from this process: it differs in --workers"))
    };
    beside(|| differs(member(&hosts, 1, 2)), || differs(member(&hosts, 0, 1)));
    assert!(failure(member(&hosts, 2, 1)).starts_with("there is no process 2"));
    assert!(failure(member(&["127.0.0.1".to_owned()], 0, 1)).contains("no usable `host:port`"));
}
