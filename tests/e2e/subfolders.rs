//! A part of a project gives the findings that the whole does there.

use unitlint::{Options, Session};

use crate::project::{HEADER, LONE_MISTAKE, MISTAKE, Project, Run, places};

const INLINE: &str = "#include \"units.h\"\nstatic inline void nap(double time) { wait = time; }\n\
                      static inline void wrong(void) { span = wait; }\n";
const CALLER: &str = "#include \"api.h\"\nvoid g(void) { nap(span); }\n";

fn project(marker: &str) -> Project {
    Project::new(&[
        (marker, ""),
        ("include/units.h", HEADER),
        ("include/nap.h", INLINE),
        ("include/api.h", "#include \"nap.h\"\n"),
        ("drv/a.c", MISTAKE),
        ("drv/b.c", CALLER),
        ("other/c.c", LONE_MISTAKE),
    ])
}

#[test]
fn headers_are_sought_in_the_whole_project() {
    for marker in ["unitlint.toml", ".git/HEAD"] {
        let project = project(marker);
        assert_eq!(
            project.findings(""),
            ["drv/a.c:2", "drv/b.c:2", "include/nap.h:3", "other/c.c:3"]
        );
        let report = project.run("check drv --format json").json();
        assert_eq!(places(&report), ["drv/a.c:2", "drv/b.c:2"]);
        assert_eq!(
            (&report["summary"]["files"], &report["summary"]["functions"]),
            (&2.into(), &2.into())
        );
        assert_eq!(project.findings("drv/b.c"), ["drv/b.c:2"]);
        let inside =
            project.command("check --format json").current_dir(project.path("drv")).output();
        assert_eq!(places(&Run::from(inside.unwrap()).json()), ["a.c:2", "b.c:2"]);
        assert!(!project.run("infer drv").stdout.contains("include/"));
    }
}

#[test]
fn headers_outside_follow_edits_in_a_session_and_in_the_cache() {
    let project = project("unitlint.toml");
    let options = Options { paths: vec!["drv".into()], ..Options::default() };
    let mut session = Session::new(project.root(), options).unwrap();
    session.check().unwrap();
    for (name, text, count) in [
        ("include/nap.h", Some(&*INLINE.replace("wait = time", "span = time")), 1),
        ("include/nap.h", Some(INLINE), 2),
        ("include/api.h", Some(""), 1),
        ("include/api.h", Some("#include \"nap.h\"\n"), 2),
        ("include/nap.h", None, 1),
        ("other/nap.h", Some(INLINE), 2),
        ("drv/b.c", None, 1),
    ] {
        text.map_or_else(|| project.remove(name), |text| project.write(name, text));
        let report = session.recheck(&[name]).unwrap().to_json();
        let report: serde_json::Value = serde_json::from_str(&report).unwrap();
        assert_eq!(places(&report).len(), count, "{name}: {text:?}");
        for flag in ["", "--no-cache"] {
            assert_eq!(project.run(&format!("check drv --format json {flag}")).json(), report);
        }
    }
}
