use crate::check_bodies;

#[test]
fn operators() {
    check_bodies(
        "",
        &[
            (
                "a = b += 1 + 2 * -n << 1;",
                "(a = (b Add= ((1 Add (2 Multiply (Negate n))) ShiftLeft 1)))",
            ),
            ("a ? b : n ?: 1, a;", "((a ? b : (n ?  : 1)), a)"),
            ("*a->b.c[1](2)++;", "(Dereference (PostIncrement a->b.c[1](2)))"),
            (
                "sizeof(int) + sizeof a + sizeof(T) * 2;",
                "(((sizeof type Integer) Add (sizeof a)) Add ((sizeof T) Multiply 2))",
            ),
            ("a = (struct p){ .x = 1 }.x;", "(a = struct p{.x 1}.x)"),
            ("a = ({ int t = b; t; });", "(a = ({t: Integer = b; t}))"),
            ("_Generic(a, int: 1, default: 2);", "generic(1, 2)"),
        ],
    );
}

#[test]
fn unknown_names_are_told_from_their_context() {
    check_bodies(
        "",
        &[
            ("(n)*(n); (m)*(m); (m)-1;", "(n Multiply n); (m Multiply m); (m Subtract 1)"),
            (
                "(real)a; (real)(a); (size_t)-1; (T *)a;",
                "(a as real); (a as real); ((Negate 1) as size_t); (a as *T)",
            ),
            ("(a)(b); a * b;", "a(b); (a Multiply b)"),
            (
                "T *p; real x; (real)-x; T (*g)(int);",
                "p: *T; x: real; ((Negate x) as real); g: *fn(Integer) T",
            ),
            (
                "typedef int T; { int T; (T)-1; } (T)-1;",
                "T: Typedef Integer; {T: Integer; (T Subtract 1)}; ((Negate 1) as T)",
            ),
        ],
    );
}

#[test]
fn control_flow() {
    check_bodies(
        "",
        &[
            ("if (a) b; else if (b) n; else return;", "if a b elif b n else return"),
            (
                "for (int i = 0; i < n;) do break; while (a);",
                "for i: Integer = 0 (i Less n) do a Break",
            ),
            ("switch (a) { case 1 ... 2: default: b; }", "switch a {case 1 2; Default; b}"),
            ("while (a) again: goto *&&again; end:", "while a {again:; goto *Opaque}; end:"),
            ("asm volatile (\"nop\" : : \"r\"(a)); __asm { nop } b;", "Empty; Empty; b"),
        ],
    );
}

#[test]
fn unknown_macros() {
    check_bodies(
        "",
        &[
            ("list_for_each(a, b) { n; }", "loop list_for_each(a, b) {n}"),
            ("for_each(a)\n*a = 0;", "loop for_each(a) ((Dereference a) = 0)"),
            ("TRACE(a)\nb = 1;\nLOCK\nn = 2;", "TRACE(a); (b = 1); LOCK; (n = 2)"),
            (
                "va_arg(a, unsigned long); timercmp(a, b, <);",
                "va_arg(a, type Integer); timercmp(a, b, Opaque)",
            ),
            ("g(\"a\" PRIu64 \"b\", PREFIX \"c\");", "g(String, String)"),
            ("if unlikely(a) b;", "if unlikely(a) b"),
            ("g(CONTEXT a, b);", "g(Opaque, b)"),
            ("STACK_OF(x) *s = 0;", "s: *? = 0"),
        ],
    );
}
