//! Confidence, `why`, and the wording of findings.

use serde_json::Value;

use crate::project::{LONE_MISTAKE, Project, diagnostics, findings};

/// Line 1 is a likely bug, and line 2 only may be one.
const TWO_SUSPICIONS: &str = "void nap(unsigned wait_ms) { usleep(wait_ms); }\n\
                              double mix(double a_ms, double b_kg) { return a_ms * 0.37 + b_kg; }\n";

fn messages(code: &str) -> Vec<String> {
    let report =
        Project::new(&[("a.c", code)]).run("check --format json --min-confidence 0").json();
    findings(&report).map(|it| it["message"].as_str().unwrap().to_owned()).collect()
}

fn why(project: &Project, arguments: &str) -> Value {
    project.run(&format!("why --format json {arguments}")).json()
}

#[test]
fn the_least_confidence_is_a_flag_and_a_key() {
    let project = Project::new(&[("a.c", TWO_SUSPICIONS)]);
    assert_eq!(project.findings(""), ["a.c:1"]);
    assert_eq!(project.findings("--min-confidence 0"), ["a.c:1", "a.c:2"]);
    project.write("unitlint.toml", "min-confidence = 1\n");
    let report = project.run("check --format json").json();
    assert_eq!(diagnostics(&report)[0]["severity"], "note");
    assert_eq!(project.findings("--min-confidence 0.5"), ["a.c:1"]);
    assert_eq!(project.run("check --min-confidence 1.5").status, 2);
}

#[test]
fn declared_units_are_law_whatever_the_names_suggest() {
    let code = "unsigned seed; /* unit: m */\nunsigned hash; /* unit: s */\nvoid f(void) { seed = hash; }\n";
    let report =
        Project::new(&[("a.c", code)]).run("check --format json --min-confidence 1").json();
    let finding = findings(&report).next().unwrap();
    assert_eq!((&finding["severity"], &finding["confidence"]), (&"error".into(), &1.0.into()));
}

#[test]
fn findings_do_not_depend_on_the_names_of_files_and_folders() {
    let texts = [
        "int shared;\nvoid set(int wait_ms) { shared = wait_ms; }\n",
        "extern int shared;\n\nvoid nap(void) { usleep(shared); }\n",
    ];
    let verdicts = |names: [&str; 2], path: &str| {
        let project = Project::new(&[(names[0], texts[0]), (names[1], texts[1])]);
        let report = project.run(&format!("check --format json --min-confidence 0 {path}")).json();
        let verdict = |it: &Value| {
            [&it["location"]["line"], &it["message"], &it["confidence"]].map(Value::to_string)
        };
        findings(&report).map(verdict).collect::<Vec<_>>()
    };
    let first = verdicts(["src/a.c", "src/b.c"], ".");
    assert_eq!(first.len(), 1);
    assert_eq!(verdicts(["test/z.c", "examples/a.c"], "."), first);
    assert_eq!(verdicts(["src/b.c", "src/a.c"], "./src/../src"), first);
}

#[test]
fn why_gives_the_values_on_a_line_and_the_points_of_a_conflict() {
    let project = Project::new(&[("src/a.c", TWO_SUSPICIONS)]);
    let answer = why(&project, "./src/a.c:1:37");
    let wait = answer["values"].as_array().unwrap().iter().find(|it| it["name"] == "wait_ms");
    assert_eq!(wait.unwrap()["unit"], "ms");
    let conflict = &answer["conflicts"][0];
    assert_eq!(conflict["outcome"], "reported");
    let reasons = conflict["reasons"].as_array().unwrap();
    let points: f64 = reasons.iter().map(|it| it["points"].as_f64().unwrap()).sum();
    let confidence = 1.0 / (1.0 + (-points / 100.0).exp());
    assert!((confidence - conflict["confidence"].as_f64().unwrap()).abs() < 0.011, "{answer}");
    let text = project.run("why src/a.c:2").stdout;
    assert!(text.contains("Not reported: its confidence is"), "{text}");
    assert!(text.contains("(excuse-gain)"), "{text}");
}

#[test]
fn why_says_what_became_of_a_conflict_that_is_not_listed() {
    let twice = "double f(double a_deg) {\n double x = sin(a_deg);\n return x + cos(a_deg);\n}\n";
    let hidden = LONE_MISTAKE.replace("wait; }", "wait; } // unitlint: ignore");
    let project = Project::new(&[("a.c", twice), ("b.c", &hidden)]);
    let merged = &why(&project, "a.c:3")["conflicts"][0];
    assert_eq!((&merged["outcome"], &merged["reported_at"]["line"]), (&"merged".into(), &2.into()));
    assert_eq!(why(&project, "b.c:3")["conflicts"][0]["outcome"], "silenced");
    assert!(project.run("why a.c:4").stdout.contains("no two known units disagree"));
}

#[test]
fn why_takes_a_cell() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet().set_name("My loads").unwrap();
    sheet.write_row(0, 0, ["Mass (kg)", "Length (m)", "Sum"]).unwrap();
    sheet.write_row(1, 0, [2.0, 3.0]).unwrap().write_formula(1, 2, "=A2+B2").unwrap();
    let project = Project::new(&[]);
    workbook.save(project.path("a.xlsx")).unwrap();
    assert_eq!(why(&project, "'a.xlsx:My loads!A2'")["values"][0]["unit"], "kg");
    assert_eq!(why(&project, "'a.xlsx:my loads!c2'")["conflicts"][0]["outcome"], "reported");
}

#[test]
fn why_names_what_is_wrong_with_a_place() {
    let project = Project::new(&[("a.c", &format!("\r\n\n{LONE_MISTAKE}"))]);
    for (place, cause) in [
        ("a.c", "expected FILE:LINE"),
        ("a.c:0", "numbered from 1"),
        ("a.c:9", "has only 5 lines"),
        ("b.c:1", "not among the files"),
    ] {
        let run = project.run(&format!("why {place}"));
        assert!(run.status == 2 && run.stderr.contains(cause), "{place}: {run}");
    }
}

#[test]
fn messages_use_the_units_of_the_source() {
    for (parameters, value, unit) in [
        ("double a_m, double b_cm", "a_m * b_cm", "m*cm"),
        ("double a_mm2", "cbrt(a_mm2)", "mm^(2/3)"),
        ("double a_ft", "pow(a_ft, 5)", "ft^5"),
        ("double a_days, double b_hours", "a_days * b_hours", "day*h"),
        ("double u_volts", "u_volts * u_volts", "V^2"),
        ("double a /* unit: J/m^2 */", "a", "J/m^2"),
        ("double a /* heat [J/kg] */", "a", "J/kg"),
        ("double w_rad_s", "w_rad_s", "rad/s"),
        ("double p /* unit: nW */", "p", "nW"),
    ] {
        let code = format!("double f(double x_kg, {parameters}) {{ return x_kg + {value}; }}");
        assert_eq!(messages(&code), [format!("`{value}` is in {unit}, but `x_kg` is in kg")]);
    }
}

#[test]
fn a_message_says_that_radians_were_converted_again() {
    let found = messages("double f(double a_rad) { return cos(a_rad * M_PI / 180); }");
    assert!(found[0].contains("is in rad and converted to rad again"), "{found:?}");
}

#[test]
fn a_field_may_be_called_dollar() {
    assert_eq!(messages("struct s { int $; };\nint f(struct s *p) { return p->$; }"), [""; 0]);
}

#[test]
fn query_lists_the_relations() {
    let listing = Project::new(&[("a.c", LONE_MISTAKE)]).run("query --format json").json();
    let row = serde_json::json!(["reason", "finding, reason"]);
    assert!(listing["rows"].as_array().unwrap().contains(&row), "{listing}");
}

#[test]
fn what_stands_beside_a_value_may_state_its_unit() {
    let declarations = "void set(const char *key, int value);\n\
                        void option(int *target, const char *help);\n\
                        enum { DEGREES, RADIANS };\n\
                        double angle(int unit), fast_sin(double x);\n\
                        void move(double speed_mps, double heading_deg);\n\
                        void f(int n, int t_ms, int t_us, double a_deg, double a_rad, double v_mps)";
    let reasons = |statement: &str| -> Vec<Value> {
        let project = Project::new(&[("a.c", &format!("{declarations} {{ {statement}; }}\n"))]);
        let report = project.run("check --format json --min-confidence 0").json();
        findings(&report).flat_map(|it| it["reasons"].as_array().unwrap().clone()).collect()
    };
    for (reason, wrong, right) in [
        ("key", r#"set("timeout_ms", t_us)"#, r#"set("timeout_ms", t_ms)"#),
        ("description", r#"option(&t_us, "timeout in ms")"#, r#"option(&t_ms, "timeout in ms")"#),
        ("unit-selector", "sin(angle(DEGREES))", "sin(angle(RADIANS))"),
        ("beside-pi", "n = a_deg > M_PI", "n = a_rad > M_PI"),
        ("beside-period", "n = a_rad > 360", "n = a_deg > 360"),
        ("angle-function", "fast_sin(a_deg)", "fast_sin(a_rad)"),
        ("whole-multiplier", "usleep(n * t_ms)", "usleep(n * t_us)"),
        ("swapped", "move(a_deg, v_mps)", "move(v_mps, a_deg)"),
    ] {
        assert!(reasons(wrong).contains(&reason.into()), "{wrong}");
        assert!(reasons(right).is_empty(), "{right}");
    }
}
