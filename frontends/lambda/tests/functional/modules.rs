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
