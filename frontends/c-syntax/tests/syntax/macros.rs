use unitlint_c_syntax::ast::{ExprKind, Stmt};

use crate::render::Renderer;
use crate::{check, check_bodies, clean_tree, functions, parse_files, parse_text, source};

#[test]
fn whole_expressions_are_wrapped() {
    let prelude = "#define D2R PI/180\n#define PI 3\n#define SQ(x) ((x)*x)\n#define ID(x) x\n#define ALIAS ID";
    check_bodies(
        prelude,
        &[
            ("D2R * a;", "(D2R<(PI<3> Divide 180)> Multiply a)"),
            ("a * D2R;", "((a Multiply PI<3>) Divide 180)"),
            ("SQ(a + b);", "SQ<((SQ#0<(a Add b)> Multiply a) Add b)>"),
            ("ID(ID(PI));", "ID<ID#0<ID<ID#0<PI<3>>>>>"),
            ("ALIAS(a); ID;", "ID<ID#0<a>>; ID"),
            ("ID(a +\n#ifdef X\n1\n#else\n2\n#endif\n);", "ID<ID#0<(a Add 2)>>"),
        ],
    );
}

#[test]
fn the_length_of_an_array_is_left_as_written() {
    check(&[("#define N 2\nint a[N];", "a: [N]Integer")]);
    check_bodies("#define N 2", &[("x = a[N];", "(x = a[N<2>])")]);
}

#[test]
fn expansion_follows_the_standard() {
    check(&[
        (
            "#define CAT(a, b, c) a##b##c\nint CAT(x,,1), CAT(,,y), CAT(z,,);",
            "x1: Integer, y: Integer, z: Integer",
        ),
        (
            "#define N 1\n#define CAT(a, b) a##b\n#define X(a, b) CAT(a, b)\nint CAT(v, N), X(v, N);",
            "vN: Integer, v1: Integer",
        ),
        ("#define a b\n#define b a\nint a, b;", "a: Integer, b: Integer"),
        (
            "#define f(a) a, g\n#define g(a) f(a)\nint f(x)(y);",
            "x: Integer, y: Integer, g: Integer",
        ),
        (
            "#define V(a, ...) a __VA_OPT__(,) __VA_ARGS__\nint V(x); int V(y, z);",
            "x: Integer; y: Integer, z: Integer",
        ),
        (
            "#define V(a, rest...) a, ## rest\nint V(x); int V(y, z);",
            "x: Integer; y: Integer, z: Integer",
        ),
        ("#define U(u) UNIT(#u)\nU(m / s) int x;", "x: Integer<m / s>"),
        ("#define const\n#define T int\nconst T x;\n#undef T\nT y;", "x: Integer; y: T"),
        ("_Pragma(\"pack\") int x;", "x: Integer"),
    ]);
}

#[test]
fn body_tokens_lie_at_the_invocation_and_arguments_where_written() {
    let unit = parse_text("#define K 2\n#define TWICE(x) K * x\nf() { TWICE(speed); }");
    let body = unit.parse_body(functions(&unit).next().unwrap());
    let Stmt::Expr(whole) = &body.statements[0] else { panic!("{body:?}") };
    let ExprKind::Macro { expansion, .. } = &whole.kind else { panic!("{whole:?}") };
    let ExprKind::Binary(_, factor, argument) = &expansion.kind else { panic!("{expansion:?}") };
    let texts = [whole.span, factor.span, argument.span].map(|span| source(&unit, span));
    assert_eq!(texts, ["TWICE(speed)", "TWICE(speed)", "speed"]);
}

#[test]
fn the_main_files_macros_parse_on_their_own() {
    let unit = parse_text(
        "#define MS(s) ((s)*K) // note\n#define K 1000\n#define s 1\n#define STOP do {} while (0)\n#define EMPTY",
    );
    let bodies: Vec<_> = unit
        .main_macros()
        .map(|id| unit.parse_macro_body(id).map(|body| Renderer(&unit, false).expr(&body)))
        .collect();
    let bodies: Vec<_> = bodies.iter().map(Option::as_deref).collect();
    assert_eq!(bodies, [Some("(s Multiply K<1000>)"), Some("1000"), Some("1"), None, None]);
    let first = unit.macro_definition(unit.main_macros().next().unwrap());
    assert_eq!(source(&unit, first.span), "#define MS(s) ((s)*K)");
    assert_eq!(source(&unit, first.name.span), "MS");
    assert_eq!(first.parameters.unwrap()[0].as_str(), "s");
}

#[test]
fn headers_are_read_once_unless_they_have_no_guard() {
    let main = "#include \"guarded.h\"\n#include <once.h>\n#define NAME \"once.h\"\n#include NAME\n#include <absent.h>\n\
        #include \"guarded.h\"\n#define X(n) int n;\n#include \"list.def\"\n#undef X\n#define X(n) float n;\n#include \"list.def\"";
    let files = [
        ("main.c", main),
        ("guarded.h", "#if !defined(G)\n#define G 1\n#include \"guarded.h\"\nint g;\n#endif"),
        ("once.h", "#pragma once\nint o;"),
        ("list.def", "X(a)"),
    ];
    let unit = parse_files(&files, &Default::default());
    assert_eq!(clean_tree(&unit), "g: Integer; o: Integer; a: Integer; a: Floating");
    assert_eq!(unit.files().len(), 4);
}

#[test]
fn included_code_has_its_macros_expanded() {
    let files =
        [("main.c", "#define K 2\n#include \"part.c\""), ("part.c", "f() { K; } g() { x; }")];
    assert_eq!(
        clean_tree(&parse_files(&files, &Default::default())),
        "f: fn() ? {K<2>}; g: fn() ? {x}"
    );
}
