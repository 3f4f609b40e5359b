//! What Pacioli programs print.

use crate::{run, run_all};

const PARTS: &str = "import si; defindex Part = {rod, paint}; defindex Shop = {north, south, west};
    defunit Part!unit = {rod: metre, paint: kilo:gram};
    defunit Part!small = {rod: centi:metre, paint: 100*gram};
    defmatrix stock :: Part!unit = {rod -> 2, paint -> 0.5};
    defmatrix sold :: Shop! % Part!unit = {north, rod -> 3, west, rod -> 9, west, paint -> 1};\n";

#[track_caller]
fn assert_values(prologue: &str, cases: &[(&str, &str)]) {
    let program: String = cases.iter().map(|(text, _)| format!("{text};\n")).collect();
    let printed = run(&format!("{prologue}{program}"));
    for ((text, expected), found) in cases.iter().zip(&printed) {
        assert_eq!(found, expected, "{text}");
    }
    assert_eq!(printed.len(), cases.len(), "{printed:?}");
}

#[test]
fn expressions_have_their_values() {
    assert_values(
        "import si; declare fact :: (1) -> 1; define fact(n) = if n = 0 then 1 else n * fact(n - 1) end;
         defrecord for_unit a: Crate(a) as crate where width: a, depth: a;",
        &[
            ("2 * |gram| * |metre| / |second|^2", "2 g*m/s^2"),
            ("sqrt(9 * |metre^2|) / (2 * |metre|)", "1.5"),
            ("2 * |metre| \\ (6 * |second|)", "3 s/m"),
            ("(4 * |micro:second|)^-1", "0.25 1/µs"),
            ("0.1 + 0.2 - 1 / 0", "0.3"),
            ("fact(10)", "3628800"),
            ("let add(x) = (y) -> x + y, (a, _) = tuple(1, 2) in add(a)(2) end", "3"),
            ("[tuple(x, y) | x <- naturals(4), mod(x, 2) = 1, y := x^2]", "[(1, 1), (3, 9)]"),
            ("sum[x * |metre| | x <- [1, 2]] + max[|metre|]", "4 m"),
            ("[false and ???, true or ???, false ==> ???, ??? <== false, true <=> false]", "[false, true, true, true, false]"),
            ("let l = [1] in tuple(l ++ [2], l ++ [3], cons(4, l), cons(5, l), l) end", "([1, 2], [1, 3], [4, 1], [5, 1], [1])"),
            ("crate_depth(with_crate_depth(3 * |metre|, make_crate(|metre|, |metre|)))", "3 m"),
            ("sort_list([3, 1, 2], (x, y) -> (x - y) / 10)", "[1, 2, 3]"),
            ("as_tuples(from_tuples([tuple(\"a\", 1), tuple(\"b\", 2), tuple(\"a\", 3)]))", "[(a, 3), (b, 2)]"),
            ("format(\"%5d|%.1f|%s|%%\\t\\\"\", 12, 0.26 * |inch|, 1)", "   12|0.3 \"|1.00|%\t\""),
            ("substring(\"äbc\", -1, 2)", "cäb"),
            ("result_error(catch(() -> head([]) + 1))", "an empty list has no head"),
            ("tuple(combis([1, 2, 3]), scanl(minus, 9, [1, 2]), remove_nth(1, [1, 2, 3]))", "([(2, 3), (1, 2), (1, 3)], [9, 8, 6], [1, 3])"),
        ],
    );
}

#[test]
fn a_block_assigns_only_its_own_variables() {
    assert_values(
        "define n = 7;",
        &[
            ("begin s := 0; for x <- [1, 2, 3] do s := s + x; end return s; end", "6"),
            ("begin i := 0; while true do i := i + 1; if i = 3 then return i; end end end", "3"),
            (
                "begin a := 1; b := begin a := a + 1; return a; end; return tuple(a, b); end",
                "(1, 2)",
            ),
            ("begin a := 1; f := () -> a; a := 2; return f(); end", "2"),
            ("begin n := n + 1; return n; end + n", "15"),
            (
                "begin if false then return 1; else if true then x := 2; else x := 3; end return x; end",
                "2",
            ),
            ("[f() | f <- [() -> x | x <- [1, 2]]]", "[1, 2]"),
        ],
    );
}

#[test]
fn each_entry_has_its_own_unit() {
    assert_values(
        &format!(
            "{PARTS} defconv shrink :: Part!small per Part!unit; defconv inches :: inch per foot;"
        ),
        &[
            ("stock", "Part|Value; rod|2 m; paint|0.5 kg"),
            ("stock^T * stock^T", "Part|Value; rod|4 m^2; paint|0.25 kg^2"),
            (
                "stock per stock",
                "Part, Part|Value; rod, rod|1; rod, paint|4 m/kg; paint, rod|0.25 kg/m; paint, paint|1",
            ),
            ("shrink '*' stock", "Part|Value; rod|200 cm; paint|5 100*g"),
            ("conv(stock, |Part!small|) = shrink", "true"),
            ("inches = 12 * |inch per foot|", "true"),
            ("project(sold, Shop)", "Part|Value; rod|12 m; paint|1 kg"),
            ("project_average(sold, 1) * |1/Part!unit|", "Part|Value; rod|4; paint|0.333333333333"),
            ("project_count(sold, Part)", "Shop|Value; north|1; south|-; west|2"),
            ("project(magnitude(sold), Part, Shop)", "13"),
            (
                "project(|Shop!| ⊗ stock ⊗ |Shop!|, Shop, Shop)",
                "Part|Value; rod|18 m; paint|4.5 kg",
            ),
            ("get_num(sold, Shop@west % Part@rod, _)", "9"),
            ("diagonal(stock) '*' |Part!unit| = diagonal2(stock) '*' |Part!|", "true"),
            (
                "make_matrix([tuple(i, _, |metre|) | i <- row_domain(stock), false])",
                "Part|Value; rod|- m; paint|- m",
            ),
        ],
    );
}

#[test]
fn systems_are_solved_even_if_singular() {
    assert_values(
        "import si; import geometry; define flat = |ohm| '.*' matrix2d(1, 2, 2, 4); define turn = matrix2d(0, -1, 1, 0);",
        &[
            ("flat '\\' vector2d(5 * |volt|, 10 * |volt|)", "Geom2|Value; x|1 V/Ω; y|2 V/Ω"),
            ("turn'^'-1 = turn'^'3", "true"),
            ("[tuple(re, im) | (re, im, _) <- eigenvalue_list(turn)]", "[(0, 1), (0, -1)]"),
            ("let (d, v) = eigenvalue_decomposition(turn) in turn '*' v ~= v '*' d end", "true"),
            ("head([s | (s, _, _) <- singular_value_list(flat)])", "5 Ω"),
            ("let (p, l, u) = plu_decomposition(flat) in p '*' flat = l '*' u end", "true"),
            ("det3d(euler_rotation(|radian|, 2 * |radian|, 3 * |radian|))", "1"),
        ],
    );
}

#[test]
fn a_fault_has_its_place_in_the_users_file() {
    for (text, expected) in [
        (
            "1; nth(2, [1, 2]); 3;",
            "runtime-error at `nth(2, [1, 2])`: there is no position 2 in a list of size 2",
        ),
        ("1 + sum[x | x <- []];", "runtime-error at `sum[x | x <- []]`: Cannot fold an empty list"),
        (
            "declare f :: (1) -> 1; define f(x) = 1 + f(x); try_catch(() -> f(1), (e) -> 0);",
            "limit-exceeded at `f(x)`",
        ),
        (
            "declare x :: 1; define x = x + 1; x;",
            "runtime-error at `x`: this value is needed to work out itself",
        ),
        (
            "defindex I = [format(\"%d\", n) | n <- naturals(6000)]; |I! per I!|;",
            "limit-exceeded at `|I! per I!|`: a matrix of 6000 by 6000",
        ),
        ("defindex I = [\"a\"]; I@b;", "runtime-error at `I@b`: `b` is not a key of `I`"),
        ("naturals(1.0e18);", "limit-exceeded at `naturals(1.0e18)`"),
        ("pad(\"\", \"\", 1.0e30, \"x\");", "limit-exceeded at `pad"),
        (
            "array_get(make_array(1), 0);",
            "runtime-error at `array_get(make_array(1), 0)`: position 0",
        ),
        (
            "define a = make_array(1); array_put(a, 0, \"x\"); array_get(a, 0) + 1;",
            "runtime-error at `array_get(a, 0) + 1`",
        ),
        ("define a = make_array(1); array_put(a, 0, a); a;", "limit-exceeded at `a`"),
        (
            "begin if false then x := 1; end return x; end;",
            "runtime-error at `x`: `x` is read before it is assigned",
        ),
        (
            "format(\"%s %s\", 1);",
            "runtime-error at `format(\"%s %s\", 1)`: `%s` in this format has no argument",
        ),
        (
            "declare_primitive plot(x) :: (1) -> Void; plot(1);",
            "runtime-error at `plot`: `plot` is a primitive that unitlint does not have",
        ),
        (
            "define to(x, y) = conv(x, y); to(|gram|, |metre|);",
            "runtime-error at `conv(x, y)`: there is no conversion",
        ),
    ] {
        let printed = run(text);
        assert!(printed.last().unwrap().starts_with(expected), "{text}: {printed:?}");
    }
}

#[test]
fn long_lists_and_chains_of_closures_cost_no_stack() {
    let chain = "begin f := () -> 0; for _ <- naturals(300000) do f := let g = f in () -> g() end; end return 1; end;";
    let length = "declare size :: (List(1)) -> 1; define size(l) = if l = [] then 0 else 1 + size(tail(l)) end;";
    assert_eq!(run(&format!("{chain} {length} size(naturals(20000));")), ["1", "20000"]);
}

#[test]
fn nothing_runs_if_the_program_or_what_it_uses_is_ill_typed() {
    let printed = run("print(\"early\");\n1 + |gram|; # unitlint: ignore");
    assert!(
        matches!(&printed[..], [only] if only.starts_with("dimension-mismatch")),
        "{printed:?}"
    );
    let library = (
        "lib/rate/rate.pacioli",
        "export good, bad; declare good, bad :: 1; define good = 2; define bad = |gram|;",
    );
    assert_eq!(run_all(&[("a.pacioli", "import rate; good;"), library]), ["2"]);
    assert!(
        run_all(&[("a.pacioli", "import rate; good; bad;"), library])[0]
            .starts_with("signature-mismatch")
    );
}

#[test]
fn index_sets_of_one_name_in_two_files_stay_apart() {
    let other = ("b.pacioli", "defindex I = {x, y, z}; define ones = |I!|; \"not printed\";");
    let printed =
        run_all(&[("a.pacioli", "include b; defindex I = {x}; total(ones); ones + |I!|;"), other]);
    assert!(printed[0] == "3" && printed[1].ends_with("have different keys"), "{printed:?}");
}

#[test]
fn every_declared_name_of_the_prelude_has_code() {
    let mut program = String::from("import si; import geometry;");
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/prelude")).unwrap() {
        let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let lists =
            text.lines().filter_map(|line| line.strip_prefix("declare ")?.split("::").next());
        program
            .extend(lists.flat_map(|list| list.split(',')).map(|name| format!("type_of({name});")));
    }
    let printed = run(&program);
    let is_kind = |it: &String| ["generic", "matrix", "string"].contains(&it.as_str());
    assert!(
        printed.len() > 200 && printed.iter().all(is_kind),
        "{} {:?}",
        printed.len(),
        printed.last()
    );
}
