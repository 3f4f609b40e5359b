use unitlint_c_syntax::ast::Item;

use crate::{check, check_bodies, functions, parse_files, parse_text, source};

#[test]
fn standard_declarations() {
    check(&[
        (
            "static const long double x = 1, *p[3];",
            "x: Static const Floating = 1, p: [3]*Static const Floating",
        ),
        ("unsigned char *const (*f)(int, ...);", "f: *fn(Integer...) const*Char"),
        (
            "typedef int T; T *p; void g(T (*)(T), int[]);",
            "T: Typedef Integer; p: *T; g: fn(*fn(T) T, []Integer) Void",
        ),
        (
            "struct s { int a : 3, : 2; union { float f; }; };",
            "struct s{a: Integer bits 3, Integer bits 2; union{f: Floating}}",
        ),
        ("enum e : short { A, B [[deprecated]] = 2, } v;", "v: enum e{A B=2}"),
        (
            "constexpr bool b = true; auto x = 1; _BitInt(9) n;",
            "b: const Bool = true; x: ? = 1; n: Integer",
        ),
        (
            "_Atomic(int) a; typeof(a) b; _Static_assert(1, \"\");",
            "a: typeof type Integer; b: typeof a",
        ),
        ("int v[] = { [0 ... 2].x = 1, y: 2, { 3 } };", "v: []Integer = {[0..2] .x 1, .y 2, {3}}"),
        (
            "void f(int v[static 2]) __attribute__((cold)) __asm__(\"g\");",
            "f: fn(v: [2]Integer) Void",
        ),
        ("extern \"C\" { int x; }", "x: Integer"),
    ]);
}

#[test]
fn old_style_definitions() {
    check(&[
        ("main(argc, argv) char **argv; {}", "main: fn(argc: ?, argv: **Char) ? {}"),
        ("double f(a, b)\nreal b; float a;\n{}", "f: fn(a: Floating, b: real) Floating {}"),
        ("int (*f(a))() long a; {}", "f: fn(a: Integer) *fn() Integer {}"),
        ("static n = 1; int f(size_t);", "n: Static ? = 1; f: fn(size_t) Integer"),
        ("int f PROTO((double x));", "f: fn(x: Floating) Integer"),
    ]);
}

#[test]
fn unknown_macros_and_vendor_words() {
    check(&[
        ("VENDOR_API void f(void) {}", "f: fn() Void {}"),
        ("EXPORT jint JNICALL f(handle h);", "f: fn(h: handle) jint"),
        ("API NONNULL((1)) CHECKED ssize_t f(void);", "f: fn() ssize_t"),
        ("DWORD WINAPI f(LPVOID p);", "f: fn(p: LPVOID) DWORD"),
        ("int x UNUSED; real y ALIGNED(4) = 1;", "x: Integer; y: real = 1"),
        ("const char PROGMEM TABLE[2];", "TABLE: [2]const Char"),
        ("__interrupt void f(void) {} char far *p @ 0x10;", "f: fn() Void {}; p: *Char"),
        ("void tick(void) interrupt 1 using 2 {}", "tick: fn() Void {}"),
        ("unsigned char code table[2]; int data;", "table: [2]Char; data: Integer"),
        ("ISR(vector) {} TEST(\"a\", 1) {}", "ISR: fn(vector: ?) ? {}; TEST: fn() ? {}"),
        ("REGISTER(a, 1)\nint x;\nLICENSE(\"x\");", "x: Integer"),
        ("struct PACKED s { LIST_OF(s) link; } PACKED;", "PACKED: struct s{link: ?}"),
        (
            "int (CALLBACK *f)(void); void PREFIXED(g)(int a) {}",
            "f: *fn() Integer; g: fn(a: Integer) Void {}",
        ),
        (
            "typedef METHOD(void, a, (int));\ntypedef METHOD(void, b, (int)); int x;",
            "METHOD: fn() Typedef ?; METHOD: fn() Typedef ?; x: Integer",
        ),
        ("$DESCRIPTOR(a, b);\nint x;", "x: Integer"),
    ]);
}

#[test]
fn unit_marks() {
    check(&[
        ("$kg*m^-3 double rho;", "rho: Floating<kg*m^-3>"),
        ("$m/(s*s) real f($s real t);", "f: fn(t: real<s>) real<m/(s*s)>"),
        ("UNIT(\"m/s\") double v;", "v: Floating<m/s>"),
        ("#define UNIT(u)\ndouble v UNIT(\"m\"), w UNIT(s);", "v: <m> Floating, w: <s> Floating"),
        ("#define METRES UNIT(\"m\")\nMETRES float x;", "x: Floating<m>"),
        ("#define UNIT(u) static\nUNIT(\"m\") float x;", "x: Static Floating"),
    ]);
    check_bodies(
        "",
        &[
            ("a = ($deg)180 * ($f)25.4;", "(a = ((180 as ?<deg>) Multiply (25.4 as ?<f>)))"),
            ("$s real t = ($s double)a;", "t: real<s> = (a as Floating<s>)"),
            ("UNIT(a);", "UNIT(a)"),
        ],
    );
}

#[test]
fn spans_cover_what_was_written() {
    let unit = parse_text("BEGIN_DECLS\n\nstatic int *a[2] = {0}, b; API void f(long  n) { }");
    let Some(Item::Declaration(declaration)) = unit.items().next() else {
        panic!("no declaration")
    };
    assert_eq!(source(&unit, declaration.span), "static int *a[2] = {0}, b;");
    assert_eq!(source(&unit, declaration.declarators[0].declarator.span), "*a[2]");
    let function = functions(&unit).next().unwrap();
    assert_eq!(source(&unit, function.span), "API void f(long  n) { }");
    assert_eq!(source(&unit, function.body_span), "{ }");
    assert_eq!(source(&unit, function.parameters()[0].span), "long  n");
}

#[test]
fn a_macro_that_ends_a_header_is_no_part_of_the_next_function() {
    let unit = parse_files(
        &[("a.c", "#include \"a.h\"\nvoid f() {}"), ("a.h", "END_DECLS")],
        &Default::default(),
    );
    assert_eq!(source(&unit, functions(&unit).next().unwrap().span), "void f() {}");
}

#[test]
fn long_lists_of_numbers_are_not_kept() {
    let numbers = "1, -2.5, ".repeat(40);
    check(&[(&format!("float t[] = {{ {numbers} }};"), "t: []Floating = table")]);
    let with_name = crate::render::unit(&parse_text(&format!("float t[] = {{ {numbers} x }};")));
    assert!(with_name.ends_with("(Negate 2.5), x}"), "{with_name}");
}
