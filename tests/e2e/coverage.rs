//! How much was really checked.

use unitlint::{Options, Session};

use crate::project::Project;

/// The checked sites, and all of them.
pub fn coverage(project: &Project) -> (u64, u64) {
    let coverage = &project.run("check --format json").json()["coverage"];
    (coverage["checked"].as_u64().unwrap(), coverage["sites"].as_u64().unwrap())
}

fn of_code(code: &str) -> (u64, u64) {
    let header = "double a; /* unit: m */\ndouble b; /* unit: m */\ndouble t; /* unit: s */\n\
                  double turn; /* unit: rad */\ndouble x, y, z;\n";
    coverage(&Project::new(&[("a.c", &format!("{header}{code}\n"))]))
}

#[test]
fn a_site_is_checked_if_both_sides_are_known_without_it() {
    for (code, expected) in [
        ("void f(void) { x = y + z; y = x * z; z = x * y; }", (0, 4)),
        ("void f(void) { a = a + b; if (a < b) a = t; }", (4, 4)),
        ("void f(void) { double v = a / t; b = v * t; }", (1, 1)),
        ("void f(void) { x = a; }", (0, 1)),
        ("void f(void) { x = a; } void g(void) { y = x; } void h(void) { b = y; }", (1, 3)),
        ("void f(void) { x = turn; } void g(void) { turn = x; }", (1, 2)),
        ("double id(double p) { return p; } void f(void) { a = id(b); }", (1, 3)),
        (
            "double f(double p /* unit: m */) /* unit: m */ { return p; } void g(void) { f(a); }",
            (2, 2),
        ),
        ("double any; /* unit: any */\nvoid f(void) { a = any; }", (0, 1)),
        ("void f(int bits, int n) { a = b + 1; a = bits << n; }", (1, 2)),
        ("void f(int bits) { if (a < (bits & 7)) sleep(bits | 1); }", (0, 2)),
        ("void f(char *p, char *q) { if (p < q && *p) a = 2; p = q; }", (0, 0)),
    ] {
        assert_eq!(of_code(code), expected, "{code}");
    }
}

#[test]
fn a_formula_is_checked_if_two_known_units_meet_in_it() {
    let project = crate::sheets::project(
        "Load | Goods (kg) | Pallet (kg) | Gross (kg) | Code | Next\n\
         One | 640 | 48 | =B2+C2 | 3 | =E2+1\nTwo | 815 | 55 | =B3+C3 | 4 | =E3+1",
    );
    assert_eq!(coverage(&project), (2, 4));
}

#[test]
fn an_edit_in_one_file_changes_the_count_in_another() {
    let user =
        "extern double x;\ndouble b; /* unit: m */\ndouble y;\nvoid g(void) { y = x; b = y; }\n";
    let project = Project::new(&[("user.c", user)]);
    let mut session = Session::new(project.root(), Options::default()).unwrap();
    assert_eq!(session.check().unwrap().coverage.checked, 0);
    for (stored, checked) in [("a", 1), ("other", 0), ("a + a", 1)] {
        let text =
            format!("double x, other;\ndouble a; /* unit: m */\nvoid f(void) {{ x = {stored}; }}");
        project.write("owner.c", text);
        let report = session.recheck(&["owner.c"]).unwrap();
        assert_eq!(
            (report.coverage.checked, report.timings.files_lowered),
            (checked, 1),
            "{stored}"
        );
    }
}

#[test]
fn the_summary_points_to_suggest_only_where_coverage_is_low() {
    let code = "double x, y;\nvoid f(void) { x = x + y; }\n";
    let summary = |code: &str| Project::new(&[("a.c", code)]).run("check").stdout;
    assert!(
        summary(code).ends_with("0 of 2 sites (0%); `unitlint suggest` says what to annotate.\n")
    );
    assert!(
        summary(&code.replace(", y;", ";/* unit: m */\ndouble y;/* unit: m */"))
            .ends_with("(100%).\n")
    );
}
