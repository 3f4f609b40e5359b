//! What the engine does with the bodies.

use unitlint_facts::Severity;
use unitlint_solver::Level;

use crate::{check_all, check_with, engine, hm, lower, pacioli};

const SIGNATURES: &str = "m :: m; cm :: cm; t :: s; len :: m -> 1; dur :: s -> 1;";

#[test]
fn the_engine_reports_conflicts_of_units() {
    let mut lenient = engine(Level::Dimension);
    for (path, text, code) in [
        ("a.hm", "let sq x = x * x in len (sq m)", "dimension-mismatch"),
        ("a.hm", r"\x. let y = x * m in y + x * t", "dimension-mismatch"),
        ("a.hm", r"(\f. f t) len", "dimension-mismatch"),
        ("a.hm", "let half x = x / 2 in len (half cm)", "scale-mismatch"),
        ("a.hm", "c :: degC; f :: K -> 1; f c", "offset-mismatch"),
        ("a.pacioli", "define sq(x) = x * x; sq(|gram|) + |gram|;", "dimension-mismatch"),
        ("a.pacioli", "define w = |kilo:gram|; w + |gram|;", "scale-mismatch"),
        ("a.pacioli", "defindex I; defunit I!u = {}; |I!u| + |I!|;", "dimension-mismatch"),
    ] {
        let text = if path == "a.hm" { format!("{SIGNATURES} {text}") } else { text.into() };
        assert_eq!(lower(&[(path, &text)]).diagnostics, [], "{text}");
        let checked = check_all(&[(path, &text)]);
        let [only] = &checked.diagnostics[..] else { panic!("{text}: {:?}", checked.faults()) };
        let fixes = usize::from(path == "a.hm" && code != "dimension-mismatch");
        assert_eq!((only.code.as_str(), only.fixes.len()), (code, fixes), "{text}");

        let left = check_with(&[(path, &text)], &mut lenient).diagnostics.len();
        assert_eq!(left, usize::from(code == "dimension-mismatch"), "{text}");
    }
}

#[test]
fn a_chain_leads_through_a_definition_to_the_signatures() {
    let checked = hm(&format!("{SIGNATURES} let per x = x / t in len (per m)"));
    let related: Vec<_> = checked.diagnostics[0].related.iter().map(|it| &*it.message).collect();
    let expected = [
        "`m` is in m, as declared",
        "`t` is in s, as declared",
        "parameter 1 of `len` is in m, as declared",
    ];
    assert_eq!(related[..3], expected);
}

#[test]
fn the_use_that_the_others_outvote_is_blamed() {
    let checked = hm(&format!(r"{SIGNATURES} \x. len (2 * x) * dur x * dur x"));
    assert_eq!(checked.message().lines().next(), Some("`(2 * x)` is in s, but `len` takes m"));
}

#[test]
fn conflicts_that_share_a_cause_keep_their_own_factors() {
    let checked = hm(&format!(r"{SIGNATURES} \x. len (2 * x) * (cm + x) * (cm * cm / m + x)"));
    let factors: Vec<_> = checked.diagnostics.iter().map(|it| it.factor.unwrap().round()).collect();
    assert_eq!(factors, [100.0, 10_000.0]);
    let uses: String = (1..=100).map(|power| format!(" * len (x * t^{power})")).collect();
    let checked = hm(&format!(r"{SIGNATURES} \x. len (2 * x) {uses}"));
    assert_eq!(checked.diagnostics.len(), 100);
}

#[test]
fn each_wrong_argument_of_a_call_is_a_finding() {
    let checked = hm(&format!("{SIGNATURES} area :: m -> m -> 1; area cm cm"));
    assert_eq!(checked.faults(), ["scale-mismatch: cm"; 2]);
    assert!(checked.diagnostics.iter().all(|it| it.severity == Severity::Warning));
}

#[test]
fn what_a_faulty_call_says_of_an_argument_spawns_no_finding() {
    let checked = hm(&format!(r"{SIGNATURES} f :: m -> s -> 1; \x. f x m * dur x"));
    assert_eq!(checked.faults(), ["dimension-mismatch: m"]);
}

#[test]
fn what_would_pass_in_c_is_still_reported() {
    assert_eq!(hm("b :: bit; b + 1").faults(), ["dimension-mismatch: 1"]);
    assert_eq!(hm("a :: rev; b :: rad; a + b").faults(), ["scale-mismatch: b"]);
    let ticks = pacioli(r#"defunit tick "t"; |tick| + 1;"#);
    assert_eq!(ticks.faults(), ["dimension-mismatch: 1"]);
}

#[test]
fn an_edit_solves_only_the_bodies_that_it_reaches() {
    let terms = "m :: m; t :: s;\nlet a x = x * m in let b x = a x / t in let c x = x * t in b m";
    let program = "define a(x) = x * |gram|; define b(x) = a(x); define c(x) = x; b(1) + |gram|;";
    for (path, text, edits) in [
        (
            "a.hm",
            terms,
            [
                ("let a", "-- moved\n  let a", 0),
                ("let a", "let new y = y * y in let a", 1),
                ("x * t", "x / t", 1),
                ("x * m", "x * m + m * x", 1),
                ("x * m", "x / m", 3),
            ],
        ),
        (
            "a.pacioli",
            program,
            [
                ("define a", "# moved\n  define a", 0),
                ("define a", "define new(y) = y * y; define a", 1),
                ("= x;", "= x * x;", 1),
                ("x * |gram|", "x * |gram| + |gram| * x", 1),
                ("x * |gram|", "x / |gram|", 3),
            ],
        ),
    ] {
        let mut engine = engine(Level::Unit);
        let mut update =
            |text: &str| engine.update(vec![(path.into(), Some(lower(&[(path, text)])))]).unwrap();
        assert_eq!(update(text).bodies_solved, 4);
        for (old, new, solved) in edits {
            assert_eq!(update(&text.replacen(old, new, 1)).bodies_solved, solved, "{new}");
            update(text);
        }
    }
}
