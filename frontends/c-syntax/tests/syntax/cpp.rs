//! What C++ adds to the grammar.

use unitlint_c_syntax::{ErrorKind, TranslationUnit};

use crate::robustness::{nest, on_documented_stack};
use crate::{all_errors, check_in, parse_files, render};

fn parse(text: &str) -> TranslationUnit {
    parse_files(&[("main.cpp", text)], &Default::default())
}

fn check(cases: &[(&str, &str)]) {
    check_in("main.cpp", cases);
}

/// As `check`, for the statements of a function.
fn check_bodies(cases: &[(&str, &str)]) {
    let wrap = |&(body, tree): &(&str, &str)| {
        (format!("void f() {{\n{body}\n}}"), format!("f: fn() Void {{{tree}}}"))
    };
    let cases: Vec<_> = cases.iter().map(wrap).collect();
    check(&cases.iter().map(|(text, tree)| (&**text, &**tree)).collect::<Vec<_>>());
}

#[test]
fn namespaces_and_using() {
    check(&[
        ("namespace a { namespace b::c { int x; } int y; }", "a::b::c::x: Integer; a::y: Integer"),
        ("namespace { int x; } inline namespace v1 { int y; }", "x: Integer; y: Integer"),
        ("using namespace a::b; using a::x;", "using a::b; using a::x"),
        ("using Span = a::Length; namespace n = a::b;", "Span: Typedef a::Length; n: Typedef a::b"),
        ("extern \"C\" { int f(); }", "f: fn() Integer"),
        ("int a::b::x = 1;", "a::b::x: Integer = 1"),
    ]);
}

#[test]
fn classes_and_their_members() {
    check(&[
        (
            "class A { public: int x = 1; static int n; private: int y{2}; };",
            "struct A{A::x: Integer = 1; A::y: Integer = {2}}; A::n: Static Integer",
        ),
        ("struct A { int f() const { return x; } };", "struct A{}; A::f: fn() Integer {return x}"),
        (
            "struct A { A(int v) : x(v), y{v} {} ~A(); };",
            "struct A{}; A::A: fn(v: Integer) Void {init x{v}; init y{v}}; A::~A: fn() Void",
        ),
        (
            "A::A(int v) try : B(v) {} catch (...) {}",
            "A::A: fn(v: Integer) Void {init B{v}; [{} | ]}",
        ),
        ("struct A final : public B, virtual c::D<int> {};", "struct A:B:c::D<Integer>{}"),
        (
            "struct A { virtual int f() = 0; int g() override; A() = default; };",
            "struct A{}; A::f: fn() Integer; A::g: fn() Integer; A::A: fn() Void",
        ),
        (
            "struct A { A operator+(A b); explicit operator bool() const; };",
            "struct A{}; A::operator+: fn(b: A) A; A::operator bool: fn() ?",
        ),
        (
            "struct A { friend int f(A a) { return 1; } friend class B; };",
            "struct A{}; A::f: fn(a: A) Integer {return 1}",
        ),
        (
            "class API A { int x; }; class DEPRECATED(\"old\") B : A {};",
            "struct A{A::x: Integer}; struct B:A{}",
        ),
        (
            "class A { Q_OBJECT\npublic slots: void f();\nsignals: void g(); };",
            "struct A{}; A::f: fn() Void; A::g: fn() Void",
        ),
        (
            "PACKED(typedef struct { int x; }) A; PACKED(struct B { int y; });",
            "A: Typedef struct{x: Integer}; struct B{B::y: Integer}",
        ),
    ]);
}

#[test]
fn declarations() {
    check(&[
        ("int &a = b; const A &&c = d;", "a: &Integer = b; c: &const A = d"),
        ("auto f() -> double; auto x = 1;", "f: fn() Floating; x: Auto = 1"),
        (
            "void f(int a); void f(double a, int b = 2) noexcept;",
            "f: fn(a: Integer) Void; f: fn(a: Floating, b: Integer) Void",
        ),
        (
            "constexpr double k = 2; consteval int f() { return 1; }",
            "k: const Floating = 2; f: fn() Integer {return 1}",
        ),
        ("enum class Mode : char { Off, On = 2 };", "enum Mode{Off On=2}"),
        (
            "std::unique_ptr<A> p; std::map<int, std::vector<double>> m;",
            "p: std::unique_ptr<A>; m: std::map<Integer, std::vector<Floating>>",
        ),
        ("Timer slow(5); Timer make(Period);", "slow: Timer = {5}; make: fn(Period) Timer"),
        (
            "int (A::*member)(int); [[nodiscard]] int f();",
            "member: *fn(Integer) Integer; f: fn() Integer",
        ),
    ]);
}

#[test]
fn templates() {
    check(&[
        (
            "template <class T, int N = 3> T f(T x) { return x; }",
            "f: fn(x: Parameter) Parameter {return x}",
        ),
        ("template <class T> struct Box { T held; };", "struct Box{Box::held: Parameter}"),
        ("template <> int f<int>(int x); template class Box<int>;", "f: fn(x: Integer) Integer"),
        (
            "template <class... T> void f(T &&...all) { g(all...); }",
            "f: fn(all: &Parameter) Void {g(all)}",
        ),
        ("template <class T> concept Big = sizeof(T) > 4; int x;", "x: Integer"),
        ("template <class T> requires Big<T> T f(T x);", "f: fn(x: Parameter) Parameter"),
        ("Eigen::Matrix<double, 3, 1> v;", "v: Eigen::Matrix<Floating, 3, 1>"),
    ]);
}

#[test]
fn expressions() {
    check_bodies(&[
        (
            "a = static_cast<double>(b) + int(c) + A{d};",
            "(a = (((b as Floating) Add Integer{c}) Add A{d}))",
        ),
        ("a = *(__IO uint16_t *)b;", "(a = (Dereference (b as *uint16_t)))"),
        (
            "a = g<int>(b) + (c < d) + (e > h);",
            "(a = ((g<Integer>(b) Add (c Less d)) Add (e Greater h)))",
        ),
        ("p = new A(b); delete[] p;", "(p = (AddressOf A{b})); (Discard p)"),
        ("this->a = b::c.template d<int>();", "(This->a = b::c.d())"),
        ("a = 250ms + 3.0_deg + 1'000;", "(a = ((literal ms Add literal _deg) Add 1000))"),
        ("out << a << \" ms\";", "((out ShiftLeft a) ShiftLeft String)"),
        ("a = not b and c or d;", "(a = (((Not b) And c) Or d))"),
        ("int s; a = \"x\"s + b;", "s: Integer; (a = (String Add b))"),
        ("a = b <=> c;", "(a = (b LessEqual c))"),
        ("a = R\"x(\")x\";", "(a = String)"),
        ("g([&](int x) -> int { return x + a; });", "g(fn(x: Integer) Integer {return (x Add a)})"),
        (
            "auto h = [=]<class T>(T x) mutable { return x; };",
            "h: Auto = fn(x: Parameter) ? {return x}",
        ),
        ("A a{.x = 1, .y{2}};", "a: A = {.x 1, .y {2}}"),
        ("throw A(b);", "(Throw A(b))"),
    ]);
}

#[test]
fn statements() {
    check_bodies(&[
        ("for (const auto &x : all) g(x);", "for x: &const Auto in all g(x)"),
        ("auto [a, b] = g();", "a: ?, b: ?, ? = g()"),
        ("if (auto x = g(); x > 0) h(x);", "if ((x: Auto = g()); (x Greater 0)) h(x)"),
        ("if constexpr (N > 1) a; else b;", "if (N Greater 1) a else b"),
        ("try { a; } catch (const E &e) { b; }", "{{a}; [{b} | ]}"),
        ("using namespace a; using T = int; T x;", "using a; T: Typedef Integer; x: T"),
        ("A b(c); A *d = e; a && b();", "b: A = {c}; d: *A = e; (a And b())"),
        ("int A; { A b(c); }", "A: Integer; {b: A = {c}}"),
        ("co_await a; co_return b;", "(Discard a); b"),
        ("struct L { int g() { return a; } };", "[struct L{}; g: fn() Integer {return a}]"),
    ]);
}

#[test]
fn a_header_is_cpp_if_it_holds_what_c_cannot() {
    let is_cpp = |text| parse_files(&[("a.h", text)], &Default::default()).is_cpp();
    for text in [
        "class A { };",
        "int a = b::c;",
        "#include <vector>",
        "int f(double &x);",
        "int f() { g = []() { return 1; }; }",
        "int f() { a = int(b); }",
        "int f() { return static_cast<int>(b); }",
    ] {
        assert!(is_cpp(text), "{text}");
    }
    for text in ["int class, new, all[] = { 1 };", "int f(int (*g)(), int a[]) { return a & b; }"] {
        assert!(!is_cpp(text), "{text}");
    }
}

#[test]
fn an_error_costs_its_member_or_statement_only() {
    for (text, tree) in [
        ("struct A { int 1; int b; };", "struct A{A::b: Integer}"),
        ("namespace n { int a = ); int b; }", "n::b: Integer"),
        ("void f() { a = <; b; }", "f: fn() Void {error `a = <;`; b}"),
        ("void lost(int a,, int b) { a; } void kept() {}", "kept: fn() Void {}"),
    ] {
        let unit = parse(text);
        assert_eq!((&*render::unit(&unit), all_errors(&unit).len()), (tree, 1));
    }
    assert_eq!(parse("void lost(int a,, int b) { a; }").skipped_functions().len(), 1);
}

/// The kinds of the errors, and whether a declaration after `text` survives.
fn outcome(text: String) -> (Vec<ErrorKind>, bool) {
    on_documented_stack(move || {
        let unit = parse(&(text + "\nint last;"));
        let last = format!("{:?}", unit.items().last());
        (all_errors(&unit).iter().map(|error| error.kind).collect(), last.contains("\"last\""))
    })
}

#[test]
fn deep_nesting_passes_a_limit_and_spares_the_rest() {
    let in_function = |body: String| format!("void f() {{ {body}; }}");
    for text in [
        nest("class A {", "int a;", "};"),
        in_function(nest("g([] {", "a;", "});")),
        in_function(nest("try {", "a;", "} catch (...) {}")),
        in_function(nest("for (auto a : b)", "", "")),
        in_function(nest("A{", "a", "}")),
        in_function(nest("new A(", "a", ")")),
        in_function(nest("static_cast<int>(", "a", ")")),
        in_function(nest("throw ", "a", "")),
        in_function(nest("struct A { void f() {", "a;", "} };")),
        format!("{};", nest("auto f() -> auto (*)(", "int", ")")),
    ] {
        let start = format!("{text:.40}");
        let (kinds, survives) = outcome(text);
        assert!(!kinds.is_empty() && survives, "{start}: {:?}", kinds.first());
    }
}

#[test]
fn deep_namespaces_and_templates_spare_the_rest() {
    assert_eq!(outcome(nest("namespace a {", "int a;", "}")), (Vec::new(), true));
    assert_eq!(outcome(format!("{} a;", nest("a::", "A", ""))), (Vec::new(), true));
    assert!(outcome(format!("{} a;", nest("A<", "int", ">"))).1);
}

#[test]
fn a_truncated_file_keeps_what_came_before_the_cut() {
    let whole = "namespace n {\n\
                 template <class T, int N = 3> class API A final : public B<T> {\n\
                 public:\n  explicit A(T v) : B<T>(v), x{v} {}\n\
                 auto operator()(int i) const -> T & { return all[i]; }\n\
                 enum class E : char { One };\n  std::map<int, std::vector<T>> all;\n};\n\
                 void f() { for (auto &[a, b] : g<int>(R\"(x)\")) h([&](auto y) { throw y * 2ms; }); }\n}";
    for end in 0..whole.len() {
        let unit = parse(&format!("int first;\n{}", &whole[..end]));
        assert!(render::unit(&unit).starts_with("first: Integer"), "{}", &whole[..end]);
        all_errors(&unit).iter().for_each(|error| _ = crate::source(&unit, error.span));
    }
}
