//! `.hm` terms.

use unitlint_facts::Severity;

use crate::{Checked, check_all, hm};

fn term(text: &str) -> Checked {
    hm(&format!("m :: m; cm :: cm; t :: s; g :: g; len :: m -> 1;\n{text}"))
}

#[test]
fn terms_have_their_most_general_types() {
    for (text, expected) in [
        (r"\x. x", "'a -> 'a"),
        (r"\x y. x * y / t", "'a -> 'b -> 'a*'b/s"),
        (r"\f. \x. f (f x)", "('a -> 'a) -> 'a -> 'a"),
        (r"\x. \y. x^2 + y^3", "'a^3 -> 'a^2 -> 'a^6"),
        (r"λx. sqrt x", "'a^2 -> 'a"),
        (r"id id m", "m"),
        ("div m m", "1"),
        ("cm^7", "m^7/2^14/5^14"),
        ("-m + 2.5e-3 * m - 0", "m"),
        ("(m * m)^(1/2) * t^-1", "m/s"),
        ("m -- a\n * /* b */ m {- c -} # d\n // e", "m^2"),
        ("let sq x = x * x in sq m / sq t", "m^2/s^2"),
        ("let a = m in let b = t in div ni a a ni", "1"),
        ("mult let a = m in a ni let b = m in b ni", "m^2"),
        ("let a = let b = m in b in a", "m"),
        ("let mult = t in m / mult * 2", "m/s"),
        (r"let rec go = \x. add x (go x) in go t", "s"),
        (r"let go = \x. add m (go x) in go", "'a -> m"),
        (r"let id = \x. id x in id m", "m"),
        ("let 20 = t in 20", "s"),
        // The `let` is polymorphic in the one unit that `x` leaves free.
        (r"\x. let over = \y. x / y in over m * over t * m * t", "'a -> 'a^2"),
    ] {
        assert_eq!(term(text).type_of("it"), expected, "{text}");
    }
}

#[test]
fn each_independent_fault_is_reported_at_its_subterm() {
    let checked = term("len t * len (m * g) * len (add m t) * nowhere * m t");
    let expected = [
        "dimension-mismatch: t",
        "dimension-mismatch: (m * g)",
        "dimension-mismatch: t",
        "unknown-name: nowhere",
        "type-mismatch: m",
    ];
    assert_eq!(checked.faults(), expected);
    assert_eq!(term(r"\x. x x").faults(), ["type-mismatch: x"]);
    assert_eq!(term("len len").message(), "`len` has type m -> 1, but `len` takes a number");
    assert_eq!(term("len t").message(), "`t` is in s, but `len` takes m");
}

#[test]
fn a_coercion_is_a_warning_with_its_factor() {
    for (text, factor) in [
        ("len cm", 0.01),
        ("cm + m", 100.0),
        ("f :: ft^2 -> 1; f (m * cm)", 0.01 / 0.3048 / 0.3048),
        ("f :: 1 -> 1; f (m / cm)", 100.0),
        ("f :: (km -> 1) -> 1; f len", 1000.0),
        ("c :: mA*h; f :: C -> 1; f c", 3.6),
        ("far :: km; let far = m in far", 0.001),
    ] {
        let checked = term(text);
        let [only] = &checked.diagnostics[..] else { panic!("{text}: {:?}", checked.faults()) };
        assert_eq!((only.code.as_str(), only.severity), ("scale-mismatch", Severity::Warning));
        assert!((only.factor.unwrap() / factor - 1.0).abs() < 1e-12, "{text}: {only:?}");
    }
    assert_eq!(term("c :: degC; f :: K -> 1; f c").faults(), ["offset-mismatch: c"]);
    assert!(term("f :: degC -> 1; f t").message().starts_with("`t` is in s, but `f` takes °C"));
}

#[test]
fn a_let_is_checked_against_the_signature_of_its_name() {
    assert_eq!(term(r"f :: 'a -> 'a^2; let f = \x. x * x in f t").type_of("it"), "s^2");
    assert_eq!(term(r"f :: 'a -> 'a; let f x = x + m in f t").diagnostics.len(), 1);
    assert_eq!(term(r"f :: 'a -> 'a; \y. let f x = x + y in f").diagnostics.len(), 1);
    assert_eq!(term("v :: m/s; let v = m * t in v").faults(), ["dimension-mismatch: m * t"]);
}

#[test]
fn a_faulty_signature_costs_only_itself() {
    let checked = term("a :: furlongz; b :: m\nc :: s; c :: s; len a * len c");
    let expected = [
        "unknown-unit: furlongz",
        "syntax-error: c",
        "duplicate-definition: c",
        "dimension-mismatch: c",
    ];
    assert_eq!(checked.faults(), expected);
    assert_eq!(term("(m").message(), "expected `)`, but found the end of the file");
}

#[test]
fn a_file_overrides_its_environment() {
    let environment = ("env.hm", "a, b :: m; -- lengths\n");
    assert_eq!(check_all(&[("a.hm", "b :: s; a / b"), environment]).type_of("it"), "m/s");
    assert_eq!(check_all(&[environment]).type_of("b"), "m");
    let with_term = check_all(&[("a.hm", "a b"), ("env.hm", "oops")]);
    assert_eq!(with_term.faults(), ["syntax-error: oops"]);
}
