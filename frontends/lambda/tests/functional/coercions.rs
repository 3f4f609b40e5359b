//! The coercions of `.hm` terms: named, applied and written out.

use crate::{hm, run_all};

const UNITS: &str = "m :: m; cm :: cm; ft :: ft; g :: g; h :: h; l :: litre; c :: degC;";

fn value(text: &str) -> String {
    run_all(&[("a.hm", text)]).remove(0)
}

/// The text with the fix of its first warning made.
fn fixed(text: &str) -> String {
    let mut fixed = text.to_owned();
    for edit in hm(text).diagnostics[0].fixes[0].edits.iter().rev() {
        fixed.insert_str(edit.location.range.start as usize, &edit.text);
    }
    fixed
}

#[test]
fn each_is_named_applied_and_can_be_written_out() {
    for (term, named, expected) in [
        ("3 * m + 20 * cm", "cm to m", "3.2 m"),
        (
            "ft * ft + m * cm",
            "cm to ft (×0.0328083989501), and m to ft (×3.28083989501)",
            "1.10763910417 ft^2",
        ),
        (
            "f :: kg*ft*g -> s; f ((m * g) * (m / (m / g)))",
            "g to kg (×0.001), and m to ft (×3.28083989501)",
            "f (0.00328083989501 kg*ft*g) :: s",
        ),
        (
            "v :: km/s; let v = 3600 * m / h in v",
            "1/h to 1/s (×0.000277777777778), and m to km (×0.001)",
            "0.001 km/s",
        ),
        ("m^3 + l", "litre to m^3", "1.001 m^3"),
        ("1 + m / cm", "m/cm to 1", "101"),
        ("f :: degF -> degF; let f = id in f c", "degC to degF", "33.8 degF"),
        ("a :: degC*s; b :: degF*s; b + a", "", "2.8 degF*s"),
        ("on :: (cm -> cm) -> cm; let on = \\f. f cm in on (\\x. x + m)", "", "101 cm"),
    ] {
        let text = format!("{UNITS} {term}");
        let message = &hm(&text).diagnostics[0].message;
        assert!(message.contains(&format!("; this coerces {named}")), "{message}");
        let written = fixed(&text);
        assert_eq!(hm(&written).faults(), [""; 0], "{written}");
        assert_eq!([value(&text), value(&written)], [expected; 2], "{written}");
    }
}

#[test]
fn a_written_conversion_keeps_the_dimension() {
    assert_eq!(hm("m :: m; m [m -> s]").faults(), ["dimension-mismatch: m -> s"]);
    assert_eq!(hm("v :: m/s; v [m -> km, 1/s -> 1/h]").type_of("it"), "km/h");
}

#[test]
fn terms_have_their_values() {
    for (term, expected) in [
        ("let twice f x = f (f x) in twice (\\x. x + x) (-2 * m)", "-8 m"),
        ("- - m - invert (invert m) * 3", "-2 m"),
        ("sqrt (4 * m * cm)^2", "4 cm*m"),
        ("\\x. x * m", "<function> :: 'a -> 'a*m"),
        ("f :: m -> ft; m + f cm", "(1 + (f (0.01 m) * 0.3048)) :: m"),
        ("let rec f x = f x in f m + m", "limit-exceeded at"),
        ("let t f x = f (f x) in t t t t t (add 1) 0", "limit-exceeded at"),
        ("let rec x = x + m in x", "runtime-error at `x`"),
        ("m + g", "dimension-mismatch at `g`"),
    ] {
        let printed = value(&format!("{UNITS} {term}"));
        assert!(printed.starts_with(expected), "{term}: {printed}");
    }
}
