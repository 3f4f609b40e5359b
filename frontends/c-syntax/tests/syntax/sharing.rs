//! A header's work is shared between translation units, and none can tell.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use unitlint_c_syntax::{File, HeaderEdit, Options, TranslationUnit, parse};

use crate::{all_errors, render, source};

struct Headers(Vec<Arc<File>>);

impl Headers {
    /// They are included by their numbers. Only those whose `extension` is `h` are shared.
    fn new(texts: &[impl AsRef<str>], extension: &str) -> Headers {
        let lex = |(number, text): (usize, &str)| {
            Arc::new(File::new(format!("{number}.{extension}").into(), text.into()))
        };
        Headers(texts.iter().map(AsRef::as_ref).enumerate().map(lex).collect())
    }

    fn parse(&self, main: &str, defines: &[&str]) -> TranslationUnit {
        let defines = defines.iter().map(ToString::to_string).collect();
        self.parse_with(main, &Options { defines, ..Options::default() }).0
    }

    /// With the path of the includer, for each time that a header was sought.
    fn parse_with(&self, main: &str, options: &Options) -> (TranslationUnit, Vec<Arc<str>>) {
        let askers = RefCell::new(Vec::new());
        let resolve = |name: &str, _, includer: &File| {
            askers.borrow_mut().push(includer.path().clone());
            self.0.get(name.parse::<usize>().ok()?).cloned()
        };
        let main = Arc::new(File::new("main.c".into(), main.into()));
        (parse(main, &resolve, options), askers.take())
    }
}

#[test]
fn units_share_a_header_if_they_agree_on_what_it_reads() {
    let headers = Headers::new(&["#pragma once\n#define N 2\nREAL (x)[N];"], "h");
    let read = |before: &str, defines| headers.parse(&format!("{before}\n#include <0>"), defines);
    let shares = |a: TranslationUnit, b: TranslationUnit| {
        std::ptr::eq(a.items().last().unwrap(), b.items().last().unwrap())
    };
    assert!(shares(read("", &[]), read("#define OTHER 1\ntypedef int other;", &["MORE"])));
    assert!(shares(read("", &["REAL=float"]), read("", &["MORE", "REAL=float"])));
    assert!(!shares(read("", &["REAL=float"]), read("", &["REAL=int"])));
    assert!(!shares(read("", &[]), read("#define x y", &[])));
    assert!(!shares(read("", &[]), read("typedef int REAL;", &[])));
}

#[test]
fn a_header_inside_brackets_is_part_of_what_they_hold() {
    let headers = Headers::new(&["int a;\n#ifdef X\nint b;\n#endif"], "h");
    let tree = |main| render::unit(&headers.parse(main, &[]));
    assert_eq!(tree("#include <0>"), "a: Integer; b: Integer");
    assert_eq!(
        tree("struct s { int c;\n#include <0>\n};"),
        "struct s{c: Integer; a: Integer; b: Integer}"
    );
    assert_eq!(
        tree("float\n#ifdef X\n*\n#endif\nc;\n#include <0>"),
        "c: Floating; a: Integer; b: Integer"
    );
}

#[test]
fn an_edit_above_a_comment_leaves_what_the_comment_describes_alone() {
    let involves_old = |added: &str| {
        let text = "/* in ms */\nint old;\n";
        let [old, new] = ["", added].map(|it| File::new("a.h".into(), [it, text].concat().into()));
        HeaderEdit::between(&old, &new).unwrap().involves("f(old);")
    };
    assert!(!involves_old("int added;\n"));
    assert!(involves_old("/* or in s */\n"));
}

#[rustfmt::skip]
const LINES: &[&str] = &[
    "#include <0>", "#include <1>", "#include <2>", "#include <3>",
    "#define A 1", "#define A 0", "#undef A", "#define B A", "#define T float", "#undef T",
    "#define F(x) int x[B];", "#ifndef B\n#define B 2\n#endif", "#if B\n#error no\n#endif",
    "typedef int T;", "T (a);", "int b = (T) - A;", "F(c);", "enum { E = B };",
    "struct s {\n#if A\nT m;\n#endif\n};", "int f(T t) { return t; }",
    "int g(void) {\n#ifdef A\nreturn B;\n#endif\n}",
];

fn text() -> impl Strategy<Value = String> {
    let line = select(LINES).prop_map(str::to_owned);
    let group = line.prop_recursive(3, 8, 3, |inner| {
        let lines = || prop::collection::vec(inner.clone(), 0..3).prop_map(|it| it.join("\n"));
        (select(&["if A", "ifdef X", "ifndef B", "if B > 1"][..]), lines(), lines()).prop_map(
            |(test, then, otherwise)| format!("#{test}\n{then}\n#else\n{otherwise}\n#endif"),
        )
    });
    prop::collection::vec(group, 0..6).prop_map(|lines| lines.join("\n"))
}

fn described(unit: &TranslationUnit) -> (String, Vec<String>) {
    let errors = all_errors(unit).into_iter();
    let errors = errors.map(|error| format!("{} at {}", error.message, source(unit, error.span)));
    (render::unit(unit), errors.collect())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 64,
        ..ProptestConfig::default()
    })]

    #[test]
    fn shared_headers_read_as_their_text_does(
        bodies in prop::array::uniform4(text()),
        mains in prop::collection::vec(text(), 6),
    ) {
        let [a, b, c, d] = bodies;
        let texts = [
            format!("#ifndef G0\n#define G0\n{a}\n#endif"),
            format!("#ifndef G1\n#define G1\n{b}\n#endif"),
            format!("#pragma once\n{c}"),
            d.replace("#include <3>", ""),
        ];
        let (shared, textual) = (Headers::new(&texts, "h"), Headers::new(&texts, "inc"));
        for main in mains {
            let main = main + "\n#include <1>\nint last = A + B;";
            prop_assert_eq!(described(&shared.parse(&main, &[])), described(&textual.parse(&main, &[])));
        }
    }

    #[test]
    fn units_that_start_alike_are_spared_their_first_includes_and_read_the_same(
        bodies in prop::array::uniform4(text()),
        mains in prop::collection::vec(text(), 6),
        configured: bool,
    ) {
        // Header 4 leads to enough others for its state to be kept.
        let wide = (5..70).chain([0]).map(|it| format!("#include <{it}>\n")).collect();
        let guarded = bodies.map(|body| format!("#pragma once\n{body}"));
        let small = (5..70).map(|it| format!("#define M{it} {it}\nint v{it};"));
        let headers = Headers::new(&Vec::from_iter(guarded.into_iter().chain([wide]).chain(small)), "h");
        let (mut asked_sharing, mut asked_alone) = (0, 0);
        let preludes = Some(Arc::default());
        for (main, defines) in mains.iter().flat_map(|it| [(it, vec![]), (it, vec!["A=0".into()])]) {
            let main = format!("#include <4>\n#include \"missing\"\n{main}\nint last = A + M9;");
            let alone = Options { defines, configured, ..Options::default() };
            let sharing = Options { preludes: preludes.clone(), ..alone.clone() };
            let [shared, own] = [sharing, alone].map(|it| headers.parse_with(&main, &it));
            prop_assert_eq!(described(&shared.0), described(&own.0));
            prop_assert_eq!(shared.0.unresolved_includes(), own.0.unresolved_includes());
            prop_assert_eq!(BTreeSet::from_iter(&shared.1), BTreeSet::from_iter(&own.1));
            (asked_sharing, asked_alone) = (asked_sharing + shared.1.len(), asked_alone + own.1.len());
        }
        prop_assert!(asked_sharing < asked_alone);
    }
}
