//! Programs of several Pacioli files.

use crate::{check_all, pacioli};

#[test]
fn the_prelude_has_no_fault() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/prelude")).unwrap() {
        let checked = pacioli(&std::fs::read_to_string(entry.unwrap().path()).unwrap());
        assert_eq!(checked.faults(), [""; 0]);
    }
    let uses = "import si; import geometry; define it = cross(vector3d(1, 2, 3), |newton*Geom3!|);";
    assert_eq!(pacioli(uses).type_of("it"), "newton*Geom3!");
}

#[test]
fn only_exported_names_are_seen() {
    let check = |text| {
        check_all(&[
            ("src/a.pacioli", text),
            ("part.pacioli", "import tools/rate; export top; define top = per_second(|gram|);"),
            ("vendor/tools/rate/rate.pacioli", "include inner; define hidden = 1;"),
            (
                "vendor/tools/rate/inner.pacioli",
                "include rate; export per_second; define per_second(x) = x / |second|;",
            ),
        ])
    };
    assert_eq!(check("include \"../part\"; define it = top;").type_of("it"), "gram/second");
    assert_eq!(check("include \"../part\"; per_second;").faults(), ["unknown-name: per_second"]);
    let message = check("import tools/rate; per_second(hidden);").message();
    assert_eq!(message, "`vendor/tools/rate/rate.pacioli` does not export `hidden`");
}

#[test]
fn a_fault_in_an_included_file_is_reported_there() {
    let checked = check_all(&[("a.pacioli", "include b;"), ("b.pacioli", "1 + |gram|;")]);
    assert_eq!(checked.faults(), ["dimension-mismatch: |gram|"]);
    assert_eq!(&*checked.diagnostics[0].location.source.path, "b.pacioli");
}

#[test]
fn a_missing_module_is_one_error() {
    assert_eq!(pacioli("import plots; plot(|pixel|);").faults(), ["missing-module: plots"]);
}

#[test]
fn a_base_library_on_the_path_replaces_ours() {
    let check = |text| {
        check_all(&[
            ("a.pacioli", text),
            ("vendor/lib/base/base.pacioli", "include more; defunit cubit \"c\";"),
            (
                "vendor/lib/base/more.pacioli",
                "export sum, big; declare_primitive sum(x, y) :: (cubit, cubit) -> cubit;
                 declare_primitive big :: BigNum;
                 defindex One = {_}; declare _ :: One; define _ = One@_;",
            ),
        ])
    };
    assert_eq!(check("define it(x) = x + x;").type_of("it"), "(cubit) -> cubit");
    assert_eq!(check("declare it :: One; define it = _;").type_of("it"), "One");
    assert_eq!(check("define it = big;").type_of("it"), "BigNum");
    assert_eq!(check("head(|metre|);").faults(), ["unknown-name: head", "unknown-unit: metre"]);
}

#[test]
fn a_definition_hides_a_library_function_but_not_its_operator() {
    assert_eq!(pacioli("define sum = |gram|; define it = sum + sum;").type_of("it"), "gram");
}

#[test]
fn only_a_direct_include_shows_private_names() {
    let check = |text| {
        check_all(&[
            ("a.pacioli", text),
            ("b.pacioli", "include c; define near = far;"),
            ("c.pacioli", "define far = |gram|;"),
        ])
    };
    assert_eq!(check("include b; define it = near;").type_of("it"), "gram");
    assert_eq!(check("include b; far;").faults(), ["unknown-name: far"]);
}

#[test]
fn a_named_type_unfolds_only_in_its_own_file() {
    let own = "defrecord for_unit a: Crate(a) as crate where width: a, depth: a;
        deftype for_unit a: Side(a) = a; deftype Probe = Probe;
        declare square :: for_unit a: (Side(a)) -> Crate(a); define square(side) = tuple(side, side + side);
        declare unit_side :: Side(metre); define unit_side = |metre|;
        define small = make_crate(|metre|, |metre|);";
    let check = |text| check_all(&[("a.pacioli", text), ("b.pacioli", own)]);
    assert_eq!(
        check("include b; define it = [square(unit_side), small];").type_of("it"),
        "List(Crate(metre))"
    );
    assert_eq!(
        check("include b; crate_width(tuple(1, 1));").faults(),
        ["type-mismatch: tuple(1, 1)"]
    );
    assert_eq!(check("include b; square(|metre|);").faults(), ["type-mismatch: |metre|"]);
    let namesake = "include b; deftype for_unit a: Side(a) = a; declare it :: Side(metre); define it = unit_side;";
    assert_eq!(check(namesake).faults(), ["signature-mismatch: it"]);
}

#[test]
fn a_recursive_definition_with_no_signature_is_listed_with_no_type() {
    let checked = pacioli(
        "define sc(f, x, l) = if l = [] then [x] else cons(x, sc(f, f(x, head(l)), tail(l))) end;",
    );
    assert_eq!(
        (checked.faults(), &checked.entries[0].unit),
        (vec!["circular-definition: sc".into()], &None)
    );
}
