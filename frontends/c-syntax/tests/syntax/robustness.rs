use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use unitlint_c_syntax::{ErrorKind, SkipCause};

use crate::{all_errors, parse_files, parse_text, render, source};

fn tree_and_errors(text: &str) -> (String, Vec<String>) {
    let unit = parse_text(text);
    let errors = all_errors(&unit)
        .into_iter()
        .map(|error| format!("{} at `{}`", error.message, source(&unit, error.span)));
    (render::unit(&unit), errors.collect())
}

#[test]
fn an_error_costs_its_statement_only() {
    let cases = [
        (
            "f() { a = = 1; b; }",
            "f: fn() ? {error `a = = 1;`; b}",
            "expected an expression, found `=` at `=`",
        ),
        (
            "f() { if (a +) b; c; }",
            "f: fn() ? {if Opaque b; c}",
            "expected an expression, found `)` at `)`",
        ),
        (
            "f() { a = 1\n b = 2; }",
            "f: fn() ? {(a = 1); (b = 2)}",
            "expected `;`, found `b` at `1`",
        ),
        ("f() { g(a; b; }", "f: fn() ? {error `g(a;`; b}", "expected `,` or `)`, found `;` at `;`"),
        (
            "struct s { int 1; int b; };",
            "struct s{b: Integer}",
            "expected a name to declare, found `1` at `1`",
        ),
        ("int a = ); int b;", "b: Integer", "expected an expression, found `)` at `)`"),
        (
            "int f() {\n if (a) {\n}\nint g() { b; }",
            "f: fn() Integer {if a {}}; g: fn() Integer {b}",
            "this `{` is never closed at `{`",
        ),
        ("int a; /* b", "a: Integer", "this comment is never closed at `/*`"),
        ("#if X\nint a;", "a: Integer", "this `#if` has no `#endif` at `#if X`"),
    ];
    for (text, tree, error) in cases {
        assert_eq!(tree_and_errors(text), (tree.to_owned(), vec![error.to_owned()]));
    }
}

#[test]
fn a_function_with_a_broken_heading_is_reported() {
    let unit = parse_text("int lost(int a,, int b) { a; }\nint kept() {}");
    let [skipped] = unit.skipped_functions() else { panic!("{:?}", unit.skipped_functions()) };
    assert_eq!((skipped.name.unwrap().as_str(), skipped.cause), ("lost", SkipCause::SyntaxError));
    assert_eq!(render::unit(&unit), "kept: fn() Integer {}");
}

pub fn on_documented_stack<T: Send + 'static>(action: impl FnOnce() -> T + Send + 'static) -> T {
    std::thread::Builder::new().stack_size(16 << 20).spawn(action).unwrap().join().unwrap()
}

/// Also checks that a declaration after `text` survives.
fn error_kinds(text: String) -> Vec<ErrorKind> {
    let parse = move || {
        let unit = parse_text(&(text + "\nint last;"));
        let last = format!("{:?}", unit.items().last());
        assert!(last.contains("\"last\""), "{last:.200}");
        all_errors(&unit).iter().map(|error| error.kind).collect()
    };
    on_documented_stack(parse)
}

#[test]
fn long_flat_chains_parse() {
    for link in ["a + ", "a, ", "a ? 1 : ", "a->", "if (a) b; else ", "case 1: "] {
        assert_eq!(error_kinds(format!("f() {{ {} a; }}", link.repeat(9000))), [], "{link}");
    }
}

pub fn nest(open: &str, middle: &str, close: &str) -> String {
    [&open.repeat(12_000), middle, &close.repeat(12_000)].concat()
}

#[test]
fn limits_give_their_own_kind_of_error() {
    let in_function = |body: String| format!("f() {{ {body}; }}");
    let doubling: String =
        (1..40).map(|level| format!("#define M{level} M{0} M{0}\n", level - 1)).collect();
    let texts = [
        in_function(nest("(", "a", ")")),
        in_function(nest("({", "a;", "});")),
        in_function(nest("g(", "a", ")")),
        in_function(nest("{", "", "}")),
        in_function(nest("for (;;)", "", "")),
        in_function(nest("if (a)", "", "")),
        in_function(nest("- ", "a", "")),
        in_function(nest("(int)", "a", "")),
        in_function(nest("sizeof(int[", "1", "])")),
        in_function(nest("a + ", "a", "")),
        in_function(nest("a = ", "a", "")),
        format!("int {};", nest("(", "a", ")")),
        format!("int {};", nest("*", "a", "")),
        format!("int {};", nest("f(int ", "a", ")")),
        format!("int a = {};", nest("{", "1", "}")),
        nest("struct {", "int a;", "} a;"),
        nest("#ifdef X\n", "", "#endif\n"),
        format!("#define F(x) x\nint a = {};", nest("F(", "1", ")")),
        format!("{doubling}int a = M39;"),
        "#include \"main.c\"\n#include \"main.c\"".to_owned(),
    ];
    for text in texts {
        let start = format!("{text:.40}");
        assert!(error_kinds(text).contains(&ErrorKind::Limit), "{start}");
    }
}

const SAMPLE: &str = r#"#include "a.h"
#define CAT(a, b) a ## b
#define LOG(f, ...) put(#f __VA_OPT__(,) __VA_ARGS__)
#if defined(X) && N > 1
typedef struct s { $m real x : 3; union { int (*f)(int, ...); }; } T;
#else
enum { A = 1, B } e UNUSED;
#endif
static T table[] = { [1].x = 0x1p3, { "µ" S, 'c' } };
f(a, b) char *b; { return a ? ($f)1.5 : sizeof(T); }
API UNIT("s") double g(T *p) {
    for (int i = 0; i < N; i++) each(p) { LOG(x, CAT(p, 1)->x, ({ i; })); }
#ifdef Y
    if (p) { /* c */ goto out; } else
#endif
    switch (SQ(*p)) { case 1 ... 2: out: break; }
}
"#;

const HEADER: &str =
    "#ifndef H\n#define H\n#define N 2\n#define SQ(x) ((x)*(x))\nint h() { N; }\n#endif";

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "", "(", ")", "{", "}", "[", "]", ";", ",", ":", "*", "=", "\"", "'", "\\", "\\\n", "\r", "/*", "$", "#", "##",
    "é", "...", "0x", "1e", " struct ", " else ", " typedef ", " asm ", " FOO ", " SQ(", " CAT(", " UNIT(", " defined ",
    "\n#if A\n", "\n#else\n", "\n#endif\n", "\n#define ", "\n#include \"main.c\"\n", "\n#include ",
];

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn mutated_input_gives_a_tree_with_valid_spans(
        edits in prop::collection::vec((any::<Index>(), 0..12usize, select(FRAGMENTS)), 1..12),
    ) {
        let mut text = SAMPLE.to_owned();
        for (place, length, fragment) in edits {
            let start = text.floor_char_boundary(place.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + length), fragment);
        }
        on_documented_stack(move || visit_every_span(&text));
    }
}

/// Panics on a span outside its file, and on an error that points at nothing.
fn visit_every_span(text: &str) {
    let unit = parse_files(&[("main.c", text), ("a.h", HEADER)], &Default::default());
    render::unit(&unit);
    for body in unit.main_macros().filter_map(|id| unit.parse_macro_body(id)) {
        render::Renderer(&unit, false).expr(&body);
    }
    for error in all_errors(&unit) {
        assert!(!source(&unit, error.span).is_empty(), "{error:?}");
    }
}

#[test]
fn the_sample_for_mutation_is_valid() {
    assert_eq!(
        all_errors(&parse_files(&[("main.c", SAMPLE), ("a.h", HEADER)], &Default::default())),
        []
    );
}
