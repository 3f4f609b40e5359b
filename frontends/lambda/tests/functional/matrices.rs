//! Single Pacioli files.

use crate::{Checked, pacioli};

const DATA: &str = r#"
    defindex Item = {nut, "bolt"};
    defindex Day = {sat, sun};
    defunit coin "c";
    defunit Item!unit = {nut: gram, bolt: 1};
    defunit Item!bulk = {nut: kilo:gram};
    defunit Day!open = {sat: second, sun: milli:second};
    defmatrix parts :: Item!unit per Item!unit = {nut, bolt -> -.5};
    defmatrix orders :: Item!unit = {};
    defmatrix price :: coin/Item!unit = {nut -> 1.0e3};
    define m = |metre|;
    define s = |second|;
"#;
const M: &str = "a*P!u per Q!v";

fn program(text: &str) -> Checked {
    pacioli(&format!("{DATA}{text}"))
}

/// Also checks that the printed scheme is accepted as a declaration.
#[track_caller]
fn assert_type(definition: &str, expected: &str) {
    let checked = program(&format!("define it{definition};"));
    let scheme = checked.type_of("it");
    assert_eq!(scheme.rsplit(": ").next().unwrap(), expected, "{definition}");
    let declared = program(&format!("declare it :: {scheme}; define it{definition};"));
    assert_eq!(declared.type_of("it"), scheme);
}

#[test]
fn the_operations_of_the_paper_have_their_most_general_types() {
    for (definition, expected) in [
        ("(x, y) = x + y", format!("({M}, {M}) -> {M}")),
        ("(x, y) = x .* y", format!("({M}, b*P!w per Q!x) -> a*b*P!u*P!w per Q!v*Q!x")),
        ("(x, y) = expt(x, y)", "(P! per Q!, 1) -> P! per Q!".into()),
        ("(x, y) = x '*' y", format!("({M}, b*Q!v per R!w) -> a*b*P!u per R!w")),
        ("(x, y) = x '.*' y", "(a, b*P!u per Q!v) -> a*b*P!u per Q!v".into()),
        ("(x) = x^T", format!("({M}) -> a/Q!v per 1/P!u")),
        ("(x) = x^R", format!("({M}) -> 1/a/P!u per 1/Q!v")),
        ("(x) = x^D", format!("({M}) -> Q!v/a per P!u")),
        ("(x, i, j) = getnum(x, i, j)", format!("({M}, P, Q) -> 1")),
        ("(x, i, j) = getunit(x, i, j)", "(a*P! per Q!, P, Q) -> a".into()),
        ("(x, i) = row(x, i)", "(a*P! per Q!u, P) -> a per Q!u".into()),
        ("(x, j) = column(x, j)", "(a*P!u per Q!, Q) -> a*P!u".into()),
        ("(x) = magnitude(x)", format!("({M}) -> P! per Q!")),
        ("(x) = unitfactor(x) '.*' rowunit(x) '*' columnunit(x)^D", format!("({M}) -> {M}")),
        ("(x, y) = conv(x, y)", "(a*P!u, b*P!v) -> b*P!v/a per P!u".into()),
        ("(x, y) = outer(x, y)", "(a*P!u, b*Q!v) -> a*b*P!u per 1/Q!v".into()),
        (" = price ⊗ |Day!open|", "coin/Item!unit % Day!open".into()),
        (
            " = kronecker(parts, |Day! per Day!open|)",
            "Item!unit % Day! per Item!unit % Day!open".into(),
        ),
        (" = |Day! % Item!unit % Day!open| ↓ 1", "Item!unit % Day!open".into()),
        (" = project(|coin*Day!|, Day)", "coin".into()),
        (" = ((x) -> x ⊗ orders)(|Day!|)", "Day! % Item!unit".into()),
    ] {
        assert_type(definition, &expected);
    }
}

#[test]
fn operators_group_and_type_as_in_pacioli() {
    for (definition, expected) in [
        (r" = m \ s", "second/metre"),
        (" = -m^2 / s^-1 * -2", "metre^2*second"),
        (" = m^0", "metre"),
        (" = (m '.*' parts)'^'-2", "Item!unit/metre^2 per Item!unit"),
        (" = orders'^'0", "Item!unit per Item!unit"),
        (" = orders per price", "Item!unit/coin per 1/Item!unit"),
        (r" = parts '\' orders '*.' m '/.' s", "metre*Item!unit/second"),
        (" = m './' orders '/' price", "metre*Item!unit/coin per 1/Item!unit"),
        (" = m < m or s ~= s and [m] ++ [] != [] <=> true", "Boole"),
        (" = Item@nut % Day@sun", "Item % Day"),
        (" = get(|coin*Item! % Day!|, Item@nut % Day@sun, _)", "coin"),
        (" = |kilo:gram per second|", "kilo:gram/second"),
        ("(x) = x * 2", "(a) -> a"),
        ("(x, y) = x * x + y * y * y + 0 * x^2 * norm(|Day!|)", "(a^3, a^2) -> a^6"),
    ] {
        assert_type(definition, expected);
    }
}

#[test]
fn every_kind_of_expression_has_a_type() {
    for (definition, expected) in [
        (
            " = let f(x) = x, (a, _) = tuple(m, s), g = (y) -> f(y) in tuple(g(a), g(\"\\\"\")) end",
            "Tuple(metre, String)",
        ),
        (
            "(a, b) = if a then m else if b then ??? else error(\"no\") end",
            "(Boole, Boole) -> metre",
        ),
        (" = if true then m else\nif true then m else m end end", "metre"),
        ("(l) = sum[|metre| * z | (x, y) <- l, y, z := x]", "(List(Tuple(a, Boole))) -> a*metre"),
        (
            " = tuple(count[true], concat[\"a\"], gcd[1], min[m], some[false])",
            "Tuple(1, String, 1, metre, Boole)",
        ),
        (" = _lambda all apply(printf, all) end", "t -> Void"),
        ("() = begin print(\"a\"); end", "() -> Void"),
        (
            "(n) = begin total := 0 * m; while n > 0 do n := n - 1; total := total + m; end return total; end",
            "(1) -> metre",
        ),
        (
            "(l) = begin for (a, b) <- l do if a then return c; else if b then c := s; else (c, _) := ???; end end end",
            "(List(Tuple(Boole, Boole))) -> second",
        ),
    ] {
        assert_type(definition, expected);
    }
}

#[test]
fn every_kind_of_item_is_understood() {
    let checked = program(
        r#"export later, type Pair;
        doc value later "defined
            below";
        define early = later(m);
        define later(x) = x / s;
        defalias speed = metre/second;
        deftype for_unit a, Item!u: Pair(a, Item!u) = Tuple(a, a*Item!u);
        defrecord for_unit a: Trip(a) as trip where length: a, stops: List(String);
        declare pair :: Pair(speed, Item!unit);
        define pair = tuple(early, early '.*' orders);
        declare longer :: for_unit a: (Trip(a)) -> Trip(a);
        define longer(t) = with_trip_length(2 * trip_length(t), t);
        define trip = longer(make_trip(m, []));
        defconv to_bulk :: Item!bulk per Item!unit;
        defconv share :: percent;
        define bulk = to_bulk '*' orders;
        declare even, odd :: (1) -> Boole();
        define even(n) = n = 0 or odd(n - 1);
        define odd(n) = n != 0 and even(n - 1);
        declare_primitive clock() :: () -> second;
        declare square :: for_index D, E: for_unit a, b, c: (a*D!b per E!c) -> a^2*D!b^2 per E!c^2;
        define square(x) = x .* x;
        defindex Open; defindex Listed = ["a"];
        Open@any; /* printed when run */ clock();"#,
    );
    assert_eq!(checked.type_of("pair"), "Pair(metre/second, Item!unit)");
    assert_eq!(checked.type_of("trip"), "Trip(metre)");
    assert_eq!(checked.type_of("bulk"), "Item!bulk");
}

#[test]
fn an_error_names_the_part_that_differs() {
    for (text, ending) in [
        ("m + s;", "the scalar units differ (second against metre)"),
        ("|Day!| + |Item!|;", "the row index sets differ (Item against Day)"),
        ("parts + orders;", "the column index sets differ (One against Item)"),
        ("orders + |Item!bulk|;", "the row units differ (Item!bulk against Item!unit)"),
        ("parts - |Item!unit per Item!|;", "the column units differ (Item! against Item!unit)"),
        ("parts '*' price;", "\nthe types fit if you transpose `parts`: `parts^T`"),
        ("parts^T '*' orders;", "\nthe types fit if you drop the transpose of `parts`"),
        ("sqrt(m);", "\nexponents are integers, and only a fractional one would fit"),
        ("m + |kilo:metre|;", "(kilo:metre against metre)\nto make them agree, multiply by 1000"),
        ("sin(1);", "compared by name; convert with `defconv`"),
        ("ordres;", "\ndid you mean `orders`?"),
        ("defconv c :: Item!unit per Item!;", "its sides differ by gram at `nut`"),
    ] {
        let message = program(text).message();
        assert!(message.ends_with(ending), "{text}\n{message}");
    }
    let advice = program("m + |kilo:metre|;").diagnostics[0].related.pop().unwrap();
    assert_eq!(advice.message, "convert with `defconv`, which multiplies by 1000");
}

#[test]
fn conv_needs_units_of_one_dimension_at_every_key() {
    let refused = program("conv(orders, |Item!|);").message();
    assert!(refused.ends_with("its sides differ by 1/gram at `nut`"), "{refused}");
    assert_eq!(program("((x) -> conv(x, m))(s);").faults(), ["dimension-mismatch: conv(x, m)"]);
    for text in ["conv(orders, |Item!bulk|);", "conv(m, |kilo:metre|);", "(x) -> conv(x, orders);"]
    {
        assert_eq!(program(text).faults(), [""; 0], "{text}");
    }
}

#[test]
fn each_fault_is_reported_once_at_its_place() {
    for (text, fault) in [
        ("define a = m + s; a + m; a + s;", "dimension-mismatch: s"),
        ("m * orders;", "index-mismatch: orders"),
        ("m + 0;", "dimension-mismatch: 0"),
        ("[m, s, m];", "dimension-mismatch: s"),
        ("if m then 1 else 2 end;", "type-mismatch: m"),
        ("abs(m, m);", "type-mismatch: abs(m, m)"),
        ("define f(g) = tuple(g(m), g(s));", "dimension-mismatch: s"),
        ("begin x := m; x := s; end;", "dimension-mismatch: s"),
        ("begin abs(m); end;", "type-mismatch: abs(m)"),
        ("begin return m; return; end;", "type-mismatch: return"),
        ("|Item!unit per Item!|'^'2;", "dimension-mismatch: |Item!unit per Item!|"),
        ("project(orders, 1);", "dimension-mismatch: project(orders, 1)"),
        ("project(orders, Day);", "index-mismatch: project(orders, Day)"),
        ("define k(x) = x ⊗ orders;", "not-supported: x ⊗ orders"),
        ("define f(x) = g(x); define g(y) = f(y);", "circular-definition: f"),
        ("defalias a = b; defalias b = a; |a|;", "circular-definition: a"),
        ("deftype T = List(T);", "circular-definition: T"),
        ("declare f :: for_type t: (t) -> t; define f(x) = -x;", "signature-mismatch: f"),
        (
            "declare f :: for_index P: (P!) -> 1; define f(x) = get(x, Day@sat, _);",
            "signature-mismatch: f",
        ),
        ("declare price :: coin*Item!unit;", "signature-mismatch: price"),
        ("declare f :: for_index P: P! % Day!;", "malformed-type: P! % Day!"),
        ("declare f :: Item! * Day!;", "malformed-type: Day"),
        ("defalias dozen = 12;", "malformed-type: 12"),
        ("declare f :: (a) -> 1; define f(x) = 1; f(m);", "unknown-unit: a"),
        ("|kilos:gram|;", "unknown-unit: kilos"),
        ("|Day!unit|;", "unknown-unit: Day!unit"),
        ("Day@mon;", "unknown-name: mon"),
        ("defmatrix d :: Day! = {mon -> 1};", "unknown-name: mon"),
        ("defmatrix d :: Day! = {sat, sun -> 1};", "index-mismatch: sat, sun -> 1"),
        ("defconv c :: metre per second;", "dimension-mismatch: metre per second"),
        ("define m = 1;", "duplicate-definition: m"),
        ("define a = 1 +; define b = a + m;", "syntax-error: ;"),
        ("1 < 2 < 3;", "syntax-error: <"),
        ("1e3;", "syntax-error: 1e3"),
        ("\"open", "syntax-error: \""),
        ("defclass for_type t: Eq t where eq :: (t) -> t;", "not-supported: defclass"),
        ("define q = select x from y;", "not-supported: select"),
    ] {
        assert_eq!(program(text).faults(), [fault], "{text}");
    }
}

#[test]
fn a_declaration_supplies_the_index_sets_of_a_kronecker_product() {
    let text = "declare k :: for_unit a: (a*Day!) -> a*Day! % Item!unit; define k(x) = x ⊗ orders;";
    assert!(program(text).faults().is_empty());
    assert_eq!(program(&text.replace("Item!unit", "Item!")).diagnostics.len(), 1);
}
