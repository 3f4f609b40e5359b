//! How a conversion is written for each pair of types, and when none is.

use std::process::Command;

use super::read;
use crate::project::Project;

/// The last line of a file once it is fixed, or else the reason that it is not.
fn fixed(name: &str, source: &str) -> String {
    let source = format!("#include <stdint.h>\n{source}\n");
    let project = Project::new(&[(name, &source)]);
    let run = project.run("check --fix --fix-warnings --min-confidence 0.05");
    let written = read(&project, name);
    if written == source {
        let reason = run.stderr.lines().find_map(|line| line.split_once(": no fix: "));
        return reason.map_or(run.to_string(), |(_, reason)| reason.to_owned());
    }
    if name.ends_with(".cpp") {
        let mut compiler = Command::new("c++");
        compiler.args(["-fsyntax-only", "-Werror=narrowing", name]).current_dir(project.root());
        let built = compiler.output().unwrap();
        assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    }
    written.lines().last().unwrap().to_owned()
}

/// Fixes a statement about `x` and `y`, which are each given as a type and a unit.
fn statement(x: &str, y: &str, text: &str) -> String {
    let declare = |name, both: &str| {
        let (held, unit) = both.rsplit_once(' ').unwrap();
        format!("{held} {name}; /* unit: {unit} */\n")
    };
    let source = format!("{}{}void f(void) {{ {text} }}", declare("x", x), declare("y", y));
    let line = fixed("a.c", &source);
    line.trim_start_matches("void f(void) { ").trim_end_matches(" }").to_owned()
}

#[test]
fn a_store_is_worked_out_in_the_type_of_its_target() {
    for (x, y, expected) in [
        ("uint32_t ms", "uint64_t us", "y = x * 1000ULL;"),
        ("int ms", "long us", "y = x * 1000L;"),
        ("uint16_t s", "uint32_t ms", "y = x * 1000L;"),
        ("uint64_t ns", "uint64_t us", "y = x / 1000;"),
        ("uint64_t s", "uint64_t ns", "y = x * 1000000000;"),
        ("uint8_t cm", "uint16_t mm", "y = x * 10;"),
        ("int ft", "int mm", "y = x * 1524LL / 5;"),
        ("int s", "double ns", "y = x * 1000000000.0;"),
        ("int ms", "float s", "y = x / 1000.0f;"),
        ("float ft", "float m", "y = x * 0.3048f;"),
        ("float degC", "float K", "y = x + 273.15f;"),
        ("uint32_t ms", "unseen_t us", "y = x * 1000ULL;"),
    ] {
        assert_eq!(statement(x, y, "y = x;"), expected);
    }
}

#[test]
fn where_no_fix_is_safe_the_reason_is_given() {
    for (x, y, text, reason) in [
        ("uint16_t s", "uint16_t ms", "y = x;", "overflow a 16-bit integer for values from 66 on"),
        ("int s", "uint32_t ns", "y = x;", "overflow a 32-bit integer for values from 5 on"),
        ("int64_t ft", "int64_t mm", "y = x;", "could overflow before the division"),
        ("int deg", "int rad", "y = x;", "no ratio of whole numbers"),
        ("int degC", "int K", "y = x;", "the offset is not whole"),
        ("int ms", "int s", "y += x;", "would drift"),
        ("int ms", "unseen_t s", "y = x;", "definition was not seen"),
    ] {
        let given = statement(x, y, text);
        assert!(given.contains(reason), "{x} to {y}: {given}");
    }
}

#[test]
fn what_stands_around_a_value_decides_too() {
    for (x, y, text, expected) in [
        ("float deg", "float 1", "y = sinf(x);", "y = sinf(x * 0.017453292f);"),
        ("int deg", "float 1", "y = sinf(x);", "y = sinf(x * 0.017453292f);"),
        ("uint32_t ms", "uint32_t s", "if (x > y) f();", "if (x > y * 1000LL) f();"),
        ("uint32_t ms", "uint64_t us", "y += x;", "y += x * 1000ULL;"),
        ("uint32_t ms", "uint64_t us", "y = y + x;", "y = y + x * 1000ULL;"),
        ("int ms", "int s", "x = y + x;", "x = y * 1000 + x;"),
        ("int s", "long long ms", "y = x / 2 - x;", "y = (x / 2 - x) * 1000LL;"),
        ("double in", "double mm", "y = x * 24.5;", "y = x * 25.4;"),
        ("int ms", "int s", "y = 1000 * x;", "y = x / 1000;"),
        ("double mm", "double mm", "y = x * 25.4;", "y = x;"),
    ] {
        assert_eq!(statement(x, y, text), expected);
    }
}

#[test]
fn a_conversion_goes_ahead_of_a_cast_that_drops_digits() {
    const DROPS: &str = "a cast or a rounding drops digits before it would be converted";
    for (x, y, text, expected) in [
        ("float s", "uint32_t ms", "y = (uint32_t)x;", "y = (uint32_t)(x * 1000.0f);"),
        ("double s", "int ms", "usleep((int)x);", "usleep((int)(x * 1000000.0));"),
        ("uint64_t us", "uint32_t ms", "y = (uint32_t)x;", "y = (uint32_t)(x / 1000);"),
        ("uint32_t us", "uint16_t ms", "y = (uint16_t)(x + x);", "y = (uint16_t)((x + x) / 1000);"),
        ("uint16_t ms", "uint16_t s", "y = (uint16_t)(x - x);", "y = (uint16_t)(x - x) / 1000;"),
        ("uint32_t ms", "uint64_t us", "y = (uint64_t)x;", "y = (uint64_t)x * 1000;"),
        ("double s", "int64_t ms", "y = (int)x;", DROPS),
        ("double ms", "double s", "y = (int)x;", DROPS),
        ("double s", "int ms", "y = (int)x + (int)x;", DROPS),
        ("double s", "long ms", "y = lround(x);", DROPS),
        ("double s", "int ms", "y = (int)(x + 0.5);", DROPS),
        ("double s", "int ms", "y = abs((int)x);", DROPS),
        ("float s", "int ms", "y = (int)floorf(x);", DROPS),
        ("uint64_t us", "uint32_t ms", "if ((uint32_t)x > y) f();", DROPS),
    ] {
        assert_eq!(statement(x, y, text), expected, "{text}");
    }
    let cast =
        "int f(double wait_sec) { int wait_ms = static_cast<int>(wait_sec); return wait_ms; }";
    assert!(fixed("a.cpp", cast).contains("static_cast<int>(wait_sec * 1000);"));
}

#[test]
fn a_value_is_not_made_larger_for_a_bit_field() {
    let start = "struct r { uint32_t low_us : 12, whole_us; } r;\n";
    let with = |text| fixed("a.c", &format!("{start}void f(int a_ms, int a_ns) {{ {text} }}"));
    for text in ["r.low_us = a_ms;", "r.low_us = r.whole_us + a_ms;", "struct r s = {a_ms};"] {
        assert_eq!(with(text), "it goes into a bit-field, which the result may overflow", "{text}");
    }
    assert!(with("r.low_us = a_ns;").contains("a_ns / 1000;"));
    assert!(with("r.whole_us = a_ms;").contains("a_ms * 1000U;"));
}

#[test]
fn an_enumerator_is_an_integer() {
    let source = "enum { LIMIT_MS = 500 };\nint f(uint32_t idle_us) { return idle_us > LIMIT_MS; }";
    assert!(
        fixed("a.c", source).contains("idle_us > LIMIT_MS * 1000L;"),
        "{}",
        fixed("a.c", source)
    );
}

#[test]
fn a_constant_is_held_to_its_own_value() {
    let with = |value| {
        let start = format!("#define WAIT {value} /* unit: s */\nuint16_t y; /* unit: ms */\n");
        fixed("a.c", &(start + "void f(void) { y = WAIT; }"))
    };
    assert_eq!(with("5"), "void f(void) { y = WAIT * 1000; }");
    assert!(with("70").contains("overflow"));
}

#[test]
fn a_macro_keeps_its_meaning() {
    let start = "int x; /* unit: s */\nint y; /* unit: ms */\n#define BOTH x + x\n\
                 #define SET(to, value) to = value\n#define TWICE(value) y = value; x = value\n";
    let with = |text| fixed("a.c", &format!("{start}void f(void) {{ {text} }}"));
    assert_eq!(with("y = BOTH;"), "void f(void) { y = (BOTH) * 1000; }");
    assert_eq!(with("SET(y, x);"), "void f(void) { SET(y, (x * 1000)); }");
    assert_eq!(with("TWICE(x);"), "the macro uses this argument more than once");
}

#[test]
fn the_elements_of_an_initialiser_are_converted_all_or_none() {
    let with = |list| {
        let start = "double a /* unit: m */, b /* unit: m */;\n";
        fixed("a.c", &format!("{start}void f(double c) {{ double at_mm[3] = {list}; }}"))
    };
    assert!(with("{a, b, a}").contains("{a * 1000, b * 1000, a * 1000}"));
    assert!(with("{a, 0, b}").contains("{a * 1000, 0, b * 1000}"));
    for list in ["{a, b, c}", "{a, 0.5, b}"] {
        assert_eq!(with(list), "other elements of the initialiser would stay as they are");
    }
}

#[test]
fn methods_are_fixed_with_the_types_of_their_classes() {
    let start = "namespace hw {\nclass Timer {\npublic:\n\
                 void arm(uint64_t span /* unit: us */);\nvoid take(uint32_t &span /* unit: us */);\n\
                 uint64_t due; /* unit: us */\nuint32_t period; /* unit: ms */\n";
    let with = |body| fixed("a.cpp", &format!("{start}void f(Timer &other) {{ {body} }} }}; }}"));
    for (body, expected) in [
        ("due = period;", "due = period * 1000ULL;"),
        ("other.arm(this->period);", "other.arm(this->period * 1000ULL);"),
        ("auto set = [&] { due = other.period; };", "due = other.period * 1000ULL;"),
        ("uint32_t all_us[] = {period, period};", "{period * 1000, period * 1000}"),
        ("uint64_t span_us{period};", "span_us{period * 1000ULL}"),
        ("other.take(period);", "a reference is bound to it"),
        ("uint32_t &alias /* unit: us */ = period;", "a reference is bound to it"),
        (
            "uint32_t all[2]; /* unit: ms */\nfor (auto one /* unit: us */ : all) {}",
            "not one number",
        ),
    ] {
        let line = with(body);
        assert!(line.contains(expected), "{body}: {line}");
    }
}
