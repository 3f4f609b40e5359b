use unitlint_c_syntax::{Options, SkipCause};

use crate::{check, check_bodies, clean_tree, parse_files, parse_text};

#[test]
fn whole_statements_become_alternatives() {
    check_bodies(
        "#define OFF 0",
        &[
            ("#ifdef X\na;\n#elif Y > 1\nb;\n#else\nn;\n#endif", "[a | b | n]"),
            ("#ifdef X\n#ifdef Y\na;\n#endif\n#endif", "[[a | ] | ]"),
            ("#if OFF\na;\n#else\nb;\n#endif", "[a | b]"),
            ("if (a)\n#ifdef X\nb;\n#else\nn;\n#endif", "if a [b | n]"),
            ("#if 0\ndon't\n#elif defined(__cplusplus) && X\na;\n#else\nb;\n#endif", "b"),
        ],
    );
}

#[test]
fn one_branch_is_chosen_where_they_split_something() {
    check_bodies(
        "#define K 2",
        &[
            ("#ifdef X\nif (K) {\n#else\nif (b * K) {\n#endif\n}", "if (b Multiply K<2>) {}"),
            ("g(a\n#ifdef X\n, b\n#endif\n);", "g(a)"),
            ("#ifdef X\nif (a) b; else\n#endif\nn;", "if a b else n"),
            ("if (a) b;\n#ifdef X\nelse n;\n#endif", "if a b else n"),
            ("if (a)\n#ifdef X\nhere:\n#endif\nb; else n;", "if a b else n"),
        ],
    );
    check(&[
        (
            "#ifdef __STDC__\nint f(int a)\n#else\nint f(a) long a;\n#endif\n{}",
            "f: fn(a: Integer) Integer {}",
        ),
        ("T t = { 1,\n#ifdef X\n2,\n#else\n3,\n#endif\n4 };", "t: T = {1, 3, 4}"),
    ]);
}

#[test]
fn declarations_of_all_branches_are_kept() {
    check(&[
        (
            "#ifdef X\nint f() { a; }\n#else\nint f() { b; }\n#endif",
            "f: fn() Integer {a}; f: fn() Integer {b}",
        ),
        ("struct s {\n#if X\nint a;\n#endif\nint b; };", "struct s{a: Integer; b: Integer}"),
        ("enum { A,\n#if X\nB,\n#endif\nC };", "enum{A B C}"),
        (
            "#ifndef X\n#define nap(s) wait(s * 2)\n#endif\n#ifdef X\nvoid nap(int s) {}\n#endif",
            "nap: fn(s: Integer) Void {}",
        ),
    ]);
}

#[test]
fn decided_conditions_decide_definitions() {
    let choose = |prelude: &str, condition: &str| {
        format!("{prelude}\n#if {condition}\n#define T float\n#else\n#define T char\n#endif\nT x;")
    };
    check(&[
        (&choose("#define V 3", "V * 2 > 5 && (1 ? 'a' : 0) == 97"), "x: Floating"),
        (&choose("#define HAS defined(V)\n#define V 0", "HAS"), "x: Floating"),
        (&choose("#define V 1\n#undef V", "defined V"), "x: Char"),
        (&choose("#ifndef __LINE__\n#define __LINE__ 0\n#endif", "__LINE__"), "x: Floating"),
        (&choose("", "__has_include(<x.h>) || 1 / 0"), "x: Char"),
    ]);
}

#[test]
fn a_definition_varies_if_another_configuration_changes_it() {
    let varies = |text: &str| {
        let unit = parse_text(text);
        unit.main_macros().map(|id| unit.macro_definition(id).varies).collect::<Vec<_>>()
    };
    assert_eq!(varies("#ifdef X\n#define A 1\n#else\n#define A 2\n#endif"), [true, true]);
    assert_eq!(varies("#ifdef X\n#define A 1\n#else\n#define A 1\n#endif"), [false, false]);
    assert_eq!(varies("#define X\n#ifdef X\n#define A 1\n#else\n#define A 2\n#endif"), [false; 3]);
    assert_eq!(
        varies("#ifndef A\n#define A 1\n#endif\n#if A\n#define B 1\n#else\n#define B 2\n#endif"),
        [true; 3]
    );
}

#[test]
fn an_optional_include_does_not_close_the_guard_of_another_header() {
    for test in ["ifdef", "ifndef"] {
        let own = format!(
            "#{test} OLD\n#include \"old.h\"\n#endif\n\
             #ifdef INTERNAL\n#ifndef CONSTS\n#define CONSTS\n#define DAY 24\n#endif\n#endif"
        );
        let files = [
            ("main.c", "#define INTERNAL\n#include \"own.h\"\nint a = DAY;"),
            ("own.h", &own),
            ("old.h", "#ifndef CONSTS\n#define CONSTS\n#endif"),
        ];
        assert_eq!(clean_tree(&parse_files(&files, &Options::default())), "a: Integer = DAY<24>");
    }
}

#[test]
fn a_stub_does_not_hide_the_function_of_another_branch() {
    let call = |stub: &str| {
        let files = [
            (
                "main.c",
                &*format!(
                    "#ifdef X\n#include \"real.h\"\n#else\n#define nap(t) {stub}\n#endif\nf() {{ nap(a); }}"
                ),
            ),
            ("real.h", "void nap(int ms);"),
        ];
        let tree = clean_tree(&parse_files(&files, &Options::default()));
        tree.strip_prefix("nap: fn(ms: Integer) Void; f: fn() ? ").unwrap().to_owned()
    };
    for stub in ["", "0", "do {} while (0)", "((void)(t))"] {
        assert_eq!(call(stub), "{nap(a)}");
    }
    assert!(call("wait(t)").contains("wait("));
}

#[test]
fn an_operand_that_one_branch_defines_as_nothing_stays() {
    check_bodies(
        "#ifdef DOXYGEN\n#define RATE\n#endif",
        &[("a = 1 / RATE;", "(a = (1 Divide RATE))"), ("g(RATE / 2);", "g((RATE Divide 2))")],
    );
}

#[test]
fn options_rule_branches_out() {
    let files = [("main.c", "#if V == 2\nint a;\n#else\nint b;\n#endif\n#ifdef X\nint c;\n#endif")];
    let tree = |configured| {
        clean_tree(&parse_files(
            &files,
            &Options { defines: vec!["V=2".into()], configured, ..Options::default() },
        ))
    };
    assert_eq!(tree(false), "a: Integer; c: Integer");
    assert_eq!(tree(true), "a: Integer");
}

#[test]
fn a_function_in_an_unchosen_branch_is_reported() {
    let unit =
        parse_text("#ifdef X\nint lost(void) { }\nint f(int a) {\n#else\nint f(void) {\n#endif\n}");
    let [skipped] = unit.skipped_functions() else { panic!("{:?}", unit.skipped_functions()) };
    assert_eq!(
        (skipped.name.unwrap().as_str(), skipped.cause),
        ("lost", SkipCause::UnchosenBranch)
    );
    assert_eq!(clean_tree(&unit), "f: fn() Integer {}");
}
