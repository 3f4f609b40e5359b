//! What `suggest` lists, and that annotating it adds the checks that it promises.

use serde_json::Value;

use crate::coverage::coverage;
use crate::project::Project;

/// The name of each suggestion, and the checks that it promises.
fn listed(project: &Project) -> Vec<(String, u64)> {
    let all = project.run("suggest --format json").json()["suggestions"].take();
    let entry = |it: &Value| (it["name"].as_str().unwrap().into(), it["checks"].as_u64().unwrap());
    all.as_array().unwrap().iter().map(entry).collect()
}

fn names(code: &str) -> Vec<String> {
    listed(&Project::new(&[("a.c", code)])).into_iter().map(|it| it.0).collect()
}

/// Twelve copies of a function, each with its number in place of `#`.
fn twelve(function: &str) -> String {
    (0..12).map(|number| function.replace('#', &number.to_string()) + "\n").collect()
}

/// `code` has an `@` where the annotation of its first suggestion goes.
fn assert_keeps_its_promise(code: &str, name: &str) {
    let project = Project::new(&[("a.c", &code.replace('@', ""))]);
    let (before, first) = (coverage(&project).0, listed(&project).swap_remove(0));
    project.write("a.c", code.replace('@', "/* unit: ms */"));
    assert_eq!(first, (name.to_owned(), coverage(&project).0 - before));
    assert!(first.1 > 0);
}

#[test]
fn it_ranks_by_the_checks_that_an_annotation_adds() {
    let code = "int pin, other_pin, last_pin, spare_pin;\n\
                double wide, copy1, copy2, copy3, copy4;\n\
                int level;\n\
                int limit;\n\
                void wire(void) { other_pin = pin; last_pin = pin; spare_pin = pin; }\n\
                int same(void) { return pin == other_pin || pin == last_pin || last_pin == spare_pin; }\n\
                void spread(void) { copy1 = wide; copy2 = wide; copy3 = wide; copy4 = wide; }\n\
                void clamp(void) { if (level > limit) level = limit; }\n\
                void lift(void) { level = level + limit; }\n";
    let project = Project::new(&[("a.c", code)]);
    let listed = project.run("suggest --format json").json()["suggestions"].take();
    let entry = |it: &Value| format!("{} {} {}", it["name"], it["fixes"], it["checks"]);
    let entries: Vec<_> = listed.as_array().unwrap().iter().map(entry).collect();
    assert_eq!(entries, [r#""level" 2 3"#, r#""wide" 5 0"#]);
    assert_eq!(coverage(&project).0, 0);
    project.write("a.c", code.replace("int level;", "int level; /* unit: mm */"));
    assert_eq!(coverage(&project).0, 3);
}

#[test]
fn it_lists_the_result_of_a_clock_but_not_the_parameter_of_a_generic_function() {
    let user = |at| {
        format!("int f{at}(void) {{ int start = now(); return larger(now() - start, start); }}\n")
    };
    let helpers = "int now(void);\nint larger(int a, int b) { return a - b > 0 ? a : b; }\n";
    let project =
        Project::new(&[("a.c", &(helpers.to_owned() + &String::from_iter((0..12).map(user))))]);
    let listed = project.run("suggest --format json").json()["suggestions"].take();
    assert_eq!(listed[0]["name"], "now");
    assert!(listed.as_array().unwrap().iter().all(|it| it["location"]["line"] != 2));
    let text = std::fs::read_to_string(project.path("a.c")).unwrap();
    project.write("a.c", text.replace("int now(void);", "int now(void); /* unit: ms */"));
    assert_eq!(listed[0]["checks"], coverage(&project).0);
}

#[test]
fn it_passes_over_pins_indices_and_counts_even_in_arithmetic() {
    let code = "struct { int led_pin, index, pin_delay, len; } a;\nint step;\n\
                int f(void) { return (a.led_pin * a.index * a.len + a.pin_delay) * step; }\n";
    let listed = Project::new(&[("a.c", code)]).run("suggest").stdout;
    assert!(listed.contains("pin_delay") || listed.contains("step"), "{listed}");
    assert!(!listed.contains("led_pin") && !listed.contains("index"), "{listed}");
    assert!(!listed.contains("len"), "{listed}");
}

#[test]
fn an_integer_is_judged_by_the_names_of_what_shares_its_unit() {
    let user = |a, b| {
        let body = format!("int {a} = next(), {b} = next(); return next() - {a} > {b} - next();");
        names(&format!("int next(void);\n{}", twelve(&format!("void f#(void) {{ {body} }}"))))
    };
    assert_eq!(user("start_time", "deadline"), ["next"]);
    assert_eq!(user("index", "i"), [""; 0]);
    assert_eq!(user("a", "b"), [""; 0]);
    assert_eq!(
        names("int first;\nint f(void) { int i = first; return i + first > first; }"),
        [""; 0]
    );
}

#[test]
fn a_likely_quantity_goes_before_an_integer_that_adds_more_checks() {
    let code = "int stratum, other; double level, limit;\n\
                void g(void) { level += limit; if (level > limit) level = 0; }\n";
    let busy = twelve("void f#(void) { stratum = stratum + other; }");
    assert_eq!(names(&(code.to_owned() + &busy)), ["level", "stratum"]);
}

#[test]
fn a_field_is_ranked_by_all_its_instances_unless_it_is_a_mere_component() {
    let records = "struct timer { int waketime; @\n} early, late;\n\
                   struct pair { double x; } here, there;\n";
    let user = "void f#(void) { late.waketime = early.waketime; \
                if (here.x > there.x) here.x = there.x + here.x; }";
    assert_keeps_its_promise(&(records.to_owned() + &twelve(user)), "timer.waketime");
}

#[test]
fn a_unit_that_reaches_callers_through_a_summary_is_counted() {
    let code = "double limit; /* unit: s */\n\
                double stretch(double delay @, double rate /* unit: 1/s */) { return delay * rate; }\n\
                double twice(double a) { return stretch(a, 0); }\n";
    let user = "void f#(double a, double b) { if (twice(a) > twice(b)) stretch(a + b, 0); }";
    assert_keeps_its_promise(&(code.to_owned() + &twelve(user)), "delay");
}

#[test]
fn a_clock_that_no_comment_can_reach_is_left_to_the_configuration() {
    let user =
        twelve("int f#(void) { int start = read_time(); return read_time() - start > start; }");
    let definition = "int read_time(void) { return 0; }";
    let boards = [("arm/time.c", definition), ("avr/time.c", definition)];
    for definitions in [&[][..], &boards] {
        let project = Project::new(&[&[("a.c", &*user)], definitions].concat());
        let run = project.run("suggest --limit 1");
        assert!(run.stdout.contains("; give its unit under [hints.functions]"), "{run}");
        let first = project.run("suggest --format json").json()["suggestions"][0].take();
        assert_eq!(
            (&first["name"], &first["configure_in"]),
            (&"read_time".into(), &"hints.functions".into())
        );
        project.write("unitlint.toml", "hints.functions.read_time = '() -> us'");
        assert_eq!(first["checks"], coverage(&project).0);
    }
}

#[test]
fn a_parameter_is_listed_where_it_has_a_name() {
    let project = Project::new(&[
        ("a.h", "void step(double);\n"),
        ("b.c", "#include \"a.h\"\nvoid step(double size) {}\n"),
    ]);
    assert_eq!(listed(&project), [("size".to_owned(), 0)]);
}

#[test]
fn an_empty_list_does_not_pass_for_full_coverage() {
    let run = Project::new(&[("a.c", "int f(int i, int n) { return i < n; }")]).run("suggest");
    assert!(run.stdout.contains("needed. Units were known at 0 of 2 sites;"), "{run}");
}
