//! What C++ adds to the grammar.

use unitlint_c_syntax::{ErrorKind, TranslationUnit};

use crate::robustness::on_documented_stack;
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
        ("namespace a { namespace b::c { int x; } int y; }", "@@"),
        ("namespace { int x; } inline namespace v1 { int y; }", "@@"),
        ("using namespace a::b; using a::x;", "@@"),
        ("using Span = a::Length; namespace n = a::b;", "@@"),
        ("extern \"C\" { int f(); }", "@@"),
        ("int a::b::x = 1;", "@@"),
    ]);
}

#[test]
fn classes_and_their_members() {
    check(&[
        ("class A { public: int x = 1; static int n; private: int y{2}; };", "@@"),
        ("struct A { int f() const { return x; } };", "@@"),
        ("struct A { A(int v) : x(v), y{v} {} ~A(); };", "@@"),
        ("A::A(int v) try : B(v) {} catch (...) {}", "@@"),
        ("struct A final : public B, virtual c::D<int> {};", "@@"),
        ("struct A { virtual int f() = 0; int g() override; A() = default; };", "@@"),
        ("struct A { A operator+(A b); explicit operator bool() const; };", "@@"),
        ("struct A { friend int f(A a) { return 1; } friend class B; };", "@@"),
        ("class API A { int x; }; class DEPRECATED(\"old\") B : A {};", "@@"),
        ("class A { Q_OBJECT\npublic slots: void f();\nsignals: void g(); };", "@@"),
        ("PACKED(typedef struct { int x; }) A; PACKED(struct B { int y; });", "@@"),
    ]);
}

#[test]
fn declarations() {
    check(&[
        ("int &a = b; const A &&c = d;", "@@"),
        ("auto f() -> double; auto x = 1;", "@@"),
        ("void f(int a); void f(double a, int b = 2) noexcept;", "@@"),
        ("constexpr double k = 2; consteval int f() { return 1; }", "@@"),
        ("enum class Mode : char { Off, On = 2 };", "@@"),
        ("std::unique_ptr<A> p; std::map<int, std::vector<double>> m;", "@@"),
        ("Timer slow(5); Timer make(Period);", "@@"),
        ("int (A::*member)(int); [[nodiscard]] int f();", "@@"),
    ]);
}

#[test]
fn templates() {
    check(&[
        ("template <class T, int N = 3> T f(T x) { return x; }", "@@"),
        ("template <class T> struct Box { T held; };", "@@"),
        ("template <> int f<int>(int x); template class Box<int>;", "@@"),
        ("template <class... T> void f(T &&...all) { g(all...); }", "@@"),
        ("template <class T> concept Big = sizeof(T) > 4; int x;", "@@"),
        ("template <class T> requires Big<T> T f(T x);", "@@"),
        ("Eigen::Matrix<double, 3, 1> v;", "@@"),
    ]);
}

#[test]
fn expressions() {
    check_bodies(&[
        ("a = static_cast<double>(b) + int(c) + A{d};", "@@"),
        ("a = *(__IO uint16_t *)b;", "@@"),
        ("a = g<int>(b) + (c < d) + (e > h);", "@@"),
        ("p = new A(b); delete[] p;", "@@"),
        ("this->a = b::c.template d<int>();", "@@"),
        ("a = 250ms + 3.0_deg + 1'000;", "@@"),
        ("out << a << \" ms\";", "@@"),
        ("a = not b and c or d;", "@@"),
        ("a = b <=> c;", "@@"),
        ("a = R\"x(\")x\";", "@@"),
        ("g([&](int x) -> int { return x + a; });", "@@"),
        ("auto h = [=]<class T>(T x) mutable { return x; };", "@@"),
        ("A a{.x = 1, .y{2}};", "@@"),
        ("throw A(b);", "@@"),
    ]);
}

#[test]
fn statements() {
    check_bodies(&[
        ("for (const auto &x : all) g(x);", "@@"),
        ("auto [a, b] = g();", "@@"),
        ("if (auto x = g(); x > 0) h(x);", "@@"),
        ("if constexpr (N > 1) a; else b;", "@@"),
        ("try { a; } catch (const E &e) { b; }", "@@"),
        ("using namespace a; using T = int; T x;", "@@"),
        ("A b(c); A *d = e; a && b();", "@@"),
        ("co_await a; co_return b;", "@@"),
        ("struct L { int g() { return a; } };", "@@"),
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

fn nest(open: &str, middle: &str, close: &str) -> String {
    [&open.repeat(3_000), middle, &close.repeat(3_000)].concat()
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
