//! `infer --write`, and what `infer` counts.

use super::read;
use crate::project::Project;

/// The lines that gain a comment.
fn annotated(name: &str, source: &str) -> Vec<String> {
    let project = Project::new(&[(name, source)]);
    assert_eq!(project.run("infer --write").status, 0);
    let written = read(&project, name);
    let changed = written.lines().zip(source.lines()).filter(|(new, old)| new != old);
    changed.map(|(new, _)| new.trim().to_owned()).collect()
}

#[test]
fn inferred_units_are_written_where_they_are_read_back() {
    let source = "\
double span; /* unit: m */
long tick; /* unit: us */
double area;
double width, gain, height;
double other, depth;
long stamp; // of the last update
struct box {
    double side;
    int count;
};
double twice(void)
{
    return span + span;
}
double square(double x) { return x * x; }
void update(struct box *box)
{
    double edge = span;
    double reused = span;
    area = square(edge);
    width = height = depth = reused;
    reused = tick;
    stamp = reused;
    box->side = edge;
}
";
    let project = Project::new(&[("a.c", source)]);
    assert_eq!(project.run("infer --diff").status, 1);
    assert_eq!(read(&project, "a.c"), source);
    let run = project.run("infer --write");
    let written = read(&project, "a.c");
    insta::assert_snapshot!(format!("{run}--- a.c\n{written}"));
    assert_eq!(project.run("check").status, 0);
    assert_eq!(
        project.run("infer --write").stderr.split('.').next(),
        Some("Annotated 0 declarations in 0 files")
    );
    assert_eq!(read(&project, "a.c"), written);
}

#[test]
fn writing_units_turns_no_warning_into_an_error() {
    let source = "double kept;\nvoid f(double wait_ms) { kept = wait_ms; }\n\
                  void g(void) { usleep(kept); }\n";
    let project = Project::new(&[("a.c", source)]);
    let before = project.run("check --format concise").stdout;
    assert!(before.contains("warning["), "{before}");
    assert_eq!(project.run("infer --write").status, 0);
    assert_eq!(project.run("check --format concise").stdout, before);
    assert_eq!(project.run("infer --write --level dimension").status, 2);
}

#[test]
fn a_doubtful_unit_is_not_written() {
    for (why, source) in [
        ("a literal may convert", "int week;\nvoid f(int age_days) { age_days = week * 7; }"),
        ("it is only compared", "int at;\nint f(int wait_ms) { return at < wait_ms; }"),
        ("it is one arm", "int id;\nvoid f(int k, int wait_ms) { int key = k ? wait_ms : id; }"),
        ("one element shows it", "double pos[3];\nvoid f(double lat_deg) { pos[0] = lat_deg; }"),
        ("only sizeof shows it", "int count;\nvoid f(void) { count = sizeof(long); }"),
        (
            "a use contradicts the hint",
            "int kept;\nvoid f(int wait_ms) { kept = wait_ms; usleep(wait_ms); }",
        ),
        (
            "it holds several",
            "int debug;\nvoid f(int wait_ms) { debug = wait_ms; }\n\
             void g(int span_mm) { debug = span_mm; }",
        ),
    ] {
        assert_eq!(annotated("a.c", source), [""; 0], "{why}");
    }
    let sure = "int kept;\nvoid f(int wait_ms) { kept = wait_ms; }";
    assert_eq!(annotated("a.c", sure), ["int kept; /* unit: ms */"]);
}

#[test]
fn a_second_run_has_nothing_to_add() {
    let globals = String::from_iter((0..30).map(|at| format!("double v{at};\n")));
    let copy = |at| format!("void f{at}(void) {{ v{at} = v{}; }}\n", at - 1);
    let source =
        globals.replacen(';', "; /* unit: m */", 1) + &String::from_iter((1..30).map(copy));
    let project = Project::new(&[("a.c", &source)]);
    assert!(project.run("infer --write").stderr.starts_with("Annotated 29 declarations"));
    assert_eq!(project.run("infer --diff").stdout, "");
}

#[test]
fn a_comment_that_would_confirm_a_doubtful_name_is_left_out() {
    let source = "int kept;\nvoid f(void) {\nint copy = get_age_ms();\ndouble bias_ppm = g();\n}\n\
                  void h(int wait_ms) { kept = wait_ms; }";
    assert_eq!(annotated("a.c", source), ["int kept; /* unit: ms */"]);
}

#[test]
fn a_unit_is_spelt_as_the_source_would() {
    let source = "double depth; /* unit: ft */\ndouble span; /* unit: m */\n\
                  double gap; /* unit: cm */\ndouble section;\ndouble area;\n\
                  void f(void) { section = pow(depth, 8.0 / 3.0); area = span * gap; }\n";
    let expected = ["double section; /* unit: ft^(8/3) */", "double area; /* unit: m*cm */"];
    assert_eq!(annotated("a.c", source), expected);
}

#[test]
fn members_and_the_locals_of_methods_are_annotated() {
    let source = "\
class Pump {
public:
    void start(long wait_ms) {
        long left = wait_ms;
        period = left;
    }
private:
    long period;
};
";
    let expected = ["long left = wait_ms; /* unit: ms */", "long period; /* unit: ms */"];
    assert_eq!(annotated("a.cpp", source), expected);
}

#[test]
fn only_concrete_units_are_counted() {
    let source = "double span; /* unit: m */\ndouble loose; /* unit: any */\ndouble other;\n\
                  double square(double x) { return x * x; }\nvoid idle(void) {}\n\
                  double twice(void) { return span + span; }\n";
    let run = Project::new(&[("a.c", source)]).run("infer");
    assert!(run.stdout.ends_with("Found the unit of 2 of 6 declarations.\n"), "{run}");
}

#[test]
fn milliradians_are_spelt_as_an_angle() {
    let source = "float rate; /* unit: mrad/s */\n\
                  float turn(float a_mrad, float dt_s) { return a_mrad / dt_s; }\n\
                  void set(float w_dps) { rate = w_dps; }\n";
    let project = Project::new(&[("a.c", source)]);
    let run = project.run("infer");
    assert!(run.stdout.contains("rate: mrad/s"), "{run}");
    assert!(run.stdout.contains(") -> mrad/s"), "{run}");
    let run = project.run("check");
    assert!(run.stdout.contains("`rate` is in mrad/s"), "{run}");
}

#[test]
fn an_index_is_not_annotated() {
    let source =
        "int start; /* unit: byte */\nvoid f(void) {\nint i = start;\nint end = start;\n}\n";
    assert_eq!(annotated("a.c", source), ["int end = start; /* unit: byte */"]);
}
