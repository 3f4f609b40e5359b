//! Huge and hostile input gets an answer or `limit-exceeded`.

use proptest::prelude::*;

use crate::{Checked, hm, pacioli};

/// Runs on a stack of the size that the command gives its front ends.
fn on_large_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(64 << 20).spawn(work).unwrap().join().unwrap();
}

fn nested(open: &str, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(20_000), close.repeat(20_000))
}

fn chain(length: usize, link: impl Fn(usize, usize) -> String) -> String {
    (1..=length).map(|number| link(number, number - 1)).collect()
}

#[track_caller]
fn assert_limited(checked: Checked) {
    let codes: Vec<_> = checked.diagnostics.iter().map(|it| it.code.as_str()).collect();
    assert!(!codes.is_empty() && codes.iter().all(|code| *code == "limit-exceeded"), "{codes:?}");
}

#[test]
fn deep_nesting_exceeds_a_limit() {
    on_large_stack(|| {
        for (open, close) in
            [("(", ")"), (r"\x.", ""), ("", "+1"), ("let x=", " in x"), ("id (", ")")]
        {
            assert_limited(hm(&nested(open, "1", close)));
        }
        assert_limited(hm(&format!("f :: {};", nested("m->", "m", ""))));
        for (open, close) in [
            ("(", ")"),
            ("[", "]"),
            ("-", ""),
            ("", "+1"),
            ("", "^T"),
            ("abs(", ")"),
            ("(x)->", ""),
            ("let x=", " in x end"),
            ("if true then ", " else 1 end"),
            ("begin return ", "; end"),
            ("sum[x|x<-[", "]]"),
        ] {
            assert_limited(pacioli(&format!("{};", nested(open, "1", close))));
        }
        assert_limited(pacioli(&format!("begin {} end;", nested("while true do ", "", "end "))));
        assert_limited(pacioli(&format!("declare f :: {};", nested("List(", "1", ")"))));
        assert_limited(pacioli(&format!("define f{} = 1;", nested("(", "x", ")"))));
    });
}

#[test]
fn types_and_exponents_that_explode_exceed_a_limit() {
    on_large_stack(|| {
        let twice = chain(40, |n, p| format!("let f{n} x = f{p} (f{p} x) in "));
        assert_limited(hm(&format!("let f0 x k = k x x in {twice} f40")));
        assert_limited(hm(&format!("let f0 x = x * x in {twice} f40")));
        let twice = chain(40, |n, p| format!("define f{n}(x) = f{p}(f{p}(x));"));
        assert_limited(pacioli(&format!("define f0(x) = [x]; {twice}")));
        let pairs = chain(40, |n, p| format!("deftype A{n} = Tuple(A{p}, A{p});"));
        let pairs = format!("deftype A0 = 1; {pairs}");
        let unfolds = "declare x :: A40; declare y :: B40; x = y;";
        assert_limited(pacioli(&format!("{pairs} {} {unfolds}", pairs.replace('A', "B"))));
        let squares = chain(9, |n, p| format!("define k{n} = k{p} ⊗ k{p};"));
        assert_limited(pacioli(&format!("defindex I; define k0 = |I!|; {squares}")));
        let aliases = chain(500, |n, p| format!("defalias a{p} = a{n};"));
        assert_limited(pacioli(&format!("{aliases} defalias a500 = gram;")));
    });
}

#[test]
fn long_chains_of_definitions_are_no_nesting() {
    let lets = chain(10_000, |n, p| format!("let f{n} x = f{p} x * m in "));
    let text = format!("m :: m; let f0 x = x in {lets} f10000 1 {}", "ni ".repeat(10_001));
    assert_eq!(hm(&text).type_of("it"), "m^10000");
    let forward = chain(10_000, |n, p| format!("define f{p}(x) = f{n}(x) * |gram|;"));
    let checked = pacioli(&format!("{forward} define f10000(x) = x;"));
    assert_eq!(checked.type_of("f0"), "for_unit a: (a) -> a*gram^10000");
}

const SAMPLE: &str = "defindex I = { a , b } ; defunit I ! u = { a : gram } ; defconv c :: I ! u per I ! u ; \
    deftype for_unit a : T ( a ) = List ( a ) ; declare f :: for_index P : ( P ! ) -> T ( 1 ) ; \
    define f ( x ) = begin y := [ 1 | k <- [ I @ a % I @ b ] ] ; return y ; end ; \
    let z = c ^ T ⊗ c in if true then z ↓ 1 else \"é\" end end ; m :: 'a ^ 2 -> m / s ; \\ x . let y = x in y ni";

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn mangled_programs_are_answered_with_places_inside_them(
        edits in prop::collection::vec(any::<(prop::sample::Index, prop::sample::Index)>(), 1..6),
    ) {
        let mut words: Vec<_> = SAMPLE.split(' ').collect();
        for (from, to) in edits {
            let (from, to) = (from.index(words.len()), to.index(words.len()));
            words[to] = if from % 3 == 0 { "" } else { words[from] };
        }
        let (program, term) = (words.join(" "), words[words.len() - 21..].join(" "));
        for checked in [pacioli(&program), hm(&program), hm(&term)] {
            for diagnostic in checked.diagnostics {
                let location = diagnostic.location;
                prop_assert!(location.source.text.get(location.range.start as usize..location.range.end as usize).is_some());
            }
        }
    }
}
