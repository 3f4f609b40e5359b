//! The cache saves work, and never changes a report.

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;

use crate::project::{CORRECT, HEADER, LONE_MISTAKE, MISTAKE, Project, Run};

const CHECK: &str = "check --format json --timings";

fn project() -> Project {
    Project::new(&[("a.c", MISTAKE), ("b.c", LONE_MISTAKE), ("inc/units.h", HEADER)])
}

/// How many files a check lowers. Its report must be that of a check with no cache.
#[track_caller]
fn lowered(project: &Project, flags: &str) -> usize {
    let run = project.run(&format!("{CHECK} {flags}"));
    let fresh = project.run(&format!("{CHECK} {flags} --no-cache"));
    assert_eq!((run.status, &run.stdout), (fresh.status, &fresh.stdout));
    let count = run.stderr.split_once(" in ").and_then(|(_, rest)| rest.split(' ').next());
    count.and_then(|count| count.parse().ok()).unwrap_or_else(|| panic!("{run}"))
}

fn cache_files(project: &Project) -> Vec<PathBuf> {
    let entries = fs::read_dir(project.path(".unitlint_cache")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|it| it != "TAG")).collect()
}

#[test]
fn a_later_run_lowers_only_what_a_change_reaches() {
    let project = project();
    assert_eq!([lowered(&project, ""), lowered(&project, "")], [3, 0]);
    project.write("notes.txt", "");
    assert_eq!(lowered(&project, ""), 0);
    project.write("inc/units.h", HEADER.replace(": s", ": m"));
    assert_eq!(lowered(&project, ""), 2);
    project.write("units.h", HEADER);
    assert_eq!(lowered(&project, ""), 2);
    project.remove("b.c");
    assert_eq!(lowered(&project, ""), 0);
    project.write("a.c", CORRECT);
    assert_eq!(lowered(&project, ""), 1);
}

#[test]
fn other_settings_or_another_build_share_nothing() {
    let project = project();
    lowered(&project, "");
    assert_eq!([lowered(&project, "-D wait=span"), lowered(&project, "")], [3, 0]);
    project.write("unitlint.toml", "defines = ['wait=span']");
    assert_eq!(lowered(&project, ""), 3);
    // Copying with another process leaves this one no open file for its other children to inherit.
    let (own, copy) = (env!("CARGO_BIN_EXE_unitlint"), project.path(".unitlint"));
    if cfg!(unix) && std::process::Command::new("cp").arg(own).arg(&copy).status().is_ok() {
        let mut command = std::process::Command::new(copy);
        command.args(CHECK.split(' ')).current_dir(project.root());
        let run = Run::from(command.output().unwrap());
        assert!(run.stderr.contains(" in 3 files\n"), "{run}");
    }
}

#[test]
fn a_damaged_cache_changes_no_report() {
    let damages: [fn(&mut Vec<u8>); 4] = [
        Vec::clear,
        |bytes| bytes.truncate(bytes.len() - 9),
        |bytes| bytes[..8].fill(0xff),
        |bytes| bytes.iter_mut().rev().nth(20).into_iter().for_each(|byte| *byte ^= 1),
    ];
    let project = project();
    lowered(&project, "");
    for damage in damages {
        for path in cache_files(&project) {
            let mut bytes = fs::read(&path).unwrap();
            damage(&mut bytes);
            fs::write(path, bytes).unwrap();
        }
        assert!(lowered(&project, "") > 0);
        assert_eq!(lowered(&project, ""), 0);
    }
}

#[test]
fn a_cache_that_cannot_be_written_is_done_without() {
    let project = project();
    project.write(".unitlint_cache", "a file in the way");
    assert_eq!([lowered(&project, ""), lowered(&project, "")], [3, 3]);
    assert_eq!(project.run("check").stderr, "");
}

#[test]
fn it_lies_beside_the_configuration_and_can_be_turned_off() {
    let project = Project::new(&[("fw/unitlint.toml", ""), ("fw/src/a.c", LONE_MISTAKE)]);
    project.run("check fw/src --no-cache");
    project.command("check fw/src").env("UNITLINT_NO_CACHE", "1").output().unwrap();
    project.command("check fw/src").env("UNITLINT_CACHE_DIR", "elsewhere").output().unwrap();
    assert!(project.path("elsewhere").exists() && !project.path("fw/.unitlint_cache").exists());
    project.run("check fw/src");
    let ignored = fs::read_to_string(project.path("fw/.unitlint_cache/.gitignore")).unwrap();
    assert!(ignored.ends_with("\n*\n"));
}

#[test]
fn runs_at_once_agree_and_leave_a_sound_cache() {
    let project = project();
    let start = |_| project.command("check --format json").stdout(Stdio::piped()).spawn().unwrap();
    let expected = project.run("check --format json --no-cache").stdout;
    for run in (0..4).map(start).collect::<Vec<_>>() {
        assert_eq!(Run::from(run.wait_with_output().unwrap()).stdout, expected);
    }
    assert_eq!((cache_files(&project).len(), lowered(&project, "")), (2, 0));
}
