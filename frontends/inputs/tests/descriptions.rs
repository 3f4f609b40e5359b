//! What is refused in a description, and where.

use std::sync::LazyLock;

use unitlint_facts::{Diagnostic, Id, Source};
use unitlint_inputs::{Description, Language};
use unitlint_units::UnitTable;

static UNITS: LazyLock<UnitTable> = LazyLock::new(UnitTable::builtin);

fn read(text: &str) -> (Option<Description>, Vec<Diagnostic>) {
    Description::read(&Source::new("a.mgen", text), &UNITS)
}

/// Each diagnostic as `line code text`.
fn faults(text: &str) -> String {
    let show = |it: &Diagnostic| {
        format!("{} {} {}", it.location.start().line, it.code.as_str(), it.location.text())
    };
    read(text).1.iter().map(show).collect::<Vec<_>>().join("; ")
}

#[track_caller]
fn assert_fields(cases: &[(&str, &str)]) {
    for (fields, expected) in cases {
        let text = format!("top :\n  n : @number\n  {}\n", fields.replace('\n', "\n  "));
        assert_eq!(faults(&text), *expected, "{fields}");
    }
}

fn reader(fields: &str, language: Language) -> String {
    read(&format!("top :\n{fields}")).0.unwrap().reader(language)
}

#[test]
fn the_file_is_one_object() {
    assert_eq!(faults(""), "1 syntax-error ");
    assert_eq!(faults("x : in @m"), "1 syntax-error x");
    assert_eq!(faults("a :\n x : @m\nb :\n y : @m"), "3 syntax-error b");
    assert_eq!(faults("# note\r\ra:\r\n\tx: @m\r\n\r\n\ty:\r\t\t– @s\n"), "");
}

#[test]
fn each_malformed_line_gives_one_error() {
    assert_fields(&[
        ("x in @m", "3 syntax-error x in @m"),
        ("Big : @m", "3 syntax-error Big"),
        ("a b : @m", "3 syntax-error a b"),
        ("o :\n    x : @m\n  y : @m", "5 syntax-error y"),
        ("o :\n  no colon", "4 syntax-error no colon"),
        ("o :\n  - @m\n  y : @m", "5 syntax-error y"),
        ("o :\n  - @m\n    - @m", "5 syntax-error -"),
        ("n : @m", "3 repeated-name n"),
        ("o :\n  n : @m", ""),
    ]);
}

#[test]
fn every_value_needs_one_known_unit() {
    assert_fields(&[
        ("x : ask ann@example.org, @ noon", "3 missing-unit x"),
        ("x : each of @n", "3 missing-unit @n"),
        ("x : @3 points", "3 missing-unit @3"),
        ("x :\n  - @m\n  - other", "5 missing-unit -"),
        ("x : @metrez", "3 unknown-unit metrez"),
        ("x : @W Kk^-1", "3 unknown-unit Kk"),
        ("x : @'a", "3 unknown-unit 'a"),
        ("x : @Ym^99", "3 unknown-unit Ym^99"),
        ("x : @1000 kg\ny : @1\nz : @dB", ""),
        ("x : temperature in @C", "3 ambiguous-unit C"),
        ("x : charge in @C", ""),
        ("x : @KB", "3 ambiguous-unit KB"),
        ("x : @m\n  y : @m", "3 misplaced-tag @m"),
        ("x : @m\n  - @m", "4 misplaced-tag @m"),
        ("x : @n of @m\n  - one", "3 misplaced-tag @m"),
        ("x : @n of @m measured at @K", "3 misplaced-tag @K"),
    ]);
}

#[test]
fn a_length_is_a_count_or_an_earlier_integer() {
    assert_fields(&[
        ("x : @n of @m, @s", ""),
        ("x : @top.n of @m", ""),
        ("m : @int\nx : @m of @m\ny : @m", ""),
        ("o :\n  k : @int\n  x : @o.k of @m\ny : @o.k of @m", ""),
        ("o :\n  k : @int\ny : @k of @m", "5 bad-length @k"),
        ("x : @k of @m\nk : @int", "3 bad-length @k"),
        ("x : @x of @m", "3 bad-length @x"),
        ("k : @2 of @int\nx : @k of @m", "4 bad-length @k"),
        ("o :\n  n : @s\n  x : @n of @m", "5 bad-length @n"),
        ("x : @0 of @m", "3 bad-length @0"),
        ("x : @-1 of @m", "3 bad-length @-1"),
        ("x : @2.5 of @m", "3 bad-length @2.5"),
        ("x : @99999999999999999999 of @m", "3 bad-length @99999999999999999999"),
        ("x : @n - 1 gaps in @m", "3 bad-length @n"),
        ("x : @n*n cells in @m", "3 bad-length @n"),
        ("x : @n-n cells in @m", "3 bad-length @n"),
        ("x : @1 of @m, @s", "3 bad-length @1"),
        ("k : no tag\nx : @k of @m", "3 missing-unit k"),
    ]);
}

#[test]
fn the_nearest_integer_is_the_length() {
    let python = reader(" n : @int\n o :\n  n : @int\n  x : @n @m\n y : @n @m", Language::Python);
    assert!(python.contains(r#"length("o.n", of="o.x")"#), "{python}");
    assert!(python.contains(r#"length("n", of="y")"#), "{python}");
}

#[test]
fn c_fields_are_annotated_with_the_unit_after_conversion() {
    let units = [("g", "kg"), ("degF", "K"), ("delta_degC", "delta_K"), ("deg", "rad")];
    for (written, held) in units.into_iter().chain([("rpm", "rad/s"), ("%", "1"), ("kW", "W")]) {
        let header = reader(&format!(" x : @{written}"), Language::C);
        assert!(header.contains(&format!("double x; /* unit: {held} */")), "{written}");
    }
}

#[test]
fn deep_nesting_is_an_error() {
    let text: String = (0..5000).map(|depth| format!("{}a :\n", " ".repeat(depth))).collect();
    assert_eq!(faults(&text), "33 limit-exceeded a :");
}

#[test]
fn scrambled_text_gives_a_reader_or_an_error() {
    let pieces: Vec<_> =
        "\n  x : |\n  n : @int|\n    - |\n    y : |@|@n |@m|@2 |, | |(|)|/|^|-|.|°|µ| per | in|\r|1"
            .split('|')
            .collect();
    let mut readers = 0;
    for seed in 0..3000 {
        let piece = |index| pieces[Id(seed).nth(index).0 as usize % pieces.len()];
        let text = format!("top :\n  a : @m{}", (0..seed % 12).map(piece).collect::<String>());
        match read(&text) {
            (Some(description), _) => {
                let languages = [Language::Python, Language::Matlab, Language::C];
                readers += languages.map(|language| description.reader(language)).len();
            }
            (None, diagnostics) => assert!(!diagnostics.is_empty(), "{text}"),
        }
    }
    assert!(readers > 300);
}
