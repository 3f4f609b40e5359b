//! Reading and printing units through the public interface.

use std::sync::LazyLock;

use proptest::prelude::*;
use unitlint_units::{Exponent, Generator, Unit, UnitErrorKind, UnitTable};

static TABLE: LazyLock<UnitTable> = LazyLock::new(UnitTable::builtin);

fn unit(text: &str) -> Unit {
    TABLE.parse(text).unwrap_or_else(|error| panic!("`{text}`: {error}"))
}

#[test]
fn spellings_have_their_reference_factor_and_base() {
    for row in include_str!("cases/units.tsv").lines().skip(1) {
        let [spelling, factor, base] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("bad row `{row}`");
        };
        let bases = base.split(' ').filter(|part| *part != "1").map(|part| {
            let (name, power) = part.split_once('^').unwrap_or((part, "1"));
            (Generator::Base(name.into()), power.trim_matches(['(', ')']).parse().unwrap())
        });
        let found = unit(spelling);
        assert_eq!(Some(found.dimension()), Unit::from_factors(bases), "{spelling}");
        let ratio = found.scale() / factor.parse::<f64>().unwrap();
        assert!((ratio - 1.0).abs() < 1e-6, "{spelling}: off by {ratio}");
        assert_eq!(unit(&TABLE.display(&found)), found, "{spelling}");
    }
}

#[test]
fn different_spellings_are_exactly_equal() {
    for pair in [
        "unity = 1",
        "meter^2*kilogram^-1 = m2/kg",
        "Millimeters = mm",
        "KILOMETRES PER HOUR = kph",
        "5.0292 m = 16.5 ft",
        "0.01V = 10 mV",
        "1e-7 deg = deg/10^7",
        "W/m K = W/(m*K)",
        "1/4 s = 250 ms",
        "L/100 km = 0.01 L/km",
        "degrees Celsius = °C",
        "deg F = degF",
        "nautical miles = 1852 m",
        "arc-seconds = 1000 mas",
        "milli-seconds = msecs",
        "12 months = year",
        "per cent = %",
        "per second = Hz",
        "mhz = MHz",
        "mHz = 0.001/s",
        "Mbytes = 8e6 bits",
        "KiB = 1024 B",
        "kbps = 1000 baud",
        "$ million = MUSD",
        "V/sqrt(Hz) = V/Hz^1/2",
        "jiffies = tick",
        "centuries = 36525 days",
        "2^-1 semicircles = 90°",
        "m2s-1 = m^2/s",
        "sq. ft. = ft2",
        "mgee = 0.001 gn",
        "s^( -1 / 2 ) = Hz^0.5",
        "m/2/5 = dm",
    ] {
        let (left, right) = pair.split_once(" = ").unwrap();
        assert_eq!(unit(left), unit(right), "{pair}");
    }
}

#[test]
fn customary_spellings_print_as_written() {
    let printed = |text: &str| TABLE.display(&unit(text));
    let wrong: Vec<_> = [
        "1",
        "N",
        "ms",
        "km/h",
        "m/s^2",
        "deg",
        "deg/s",
        "°C",
        "K",
        "°R",
        "0.1 deg",
        "1e-7 deg",
        "'a^2",
        "'a/s",
        "byte",
        "KiB",
        "KB",
        "ms^2",
        "kg/m^3",
        "0.1 °C",
        "0.01 V",
        "5.0292 m",
        "1/min",
        "byte/us^2",
        "tick/s",
        "m^2/kg",
        "USD/kWh",
        "deg^2",
        "mV/K",
        "1e-5",
        "1000",
        "0.1 s",
        "1/1024 s",
        "m^(1/2)",
        "pixel/m",
        "0.1 m/s",
        "ms/tick",
        "1/deg",
        "deg/ms",
        "m*s",
        "delta_degF",
        "J/kg^2",
        "arcsec/year",
        "0.1 Pa",
        "us/byte",
        "1/m",
        "0.5 deg",
        "60",
        "K/s",
    ]
    .into_iter()
    .map(|text| (text, printed(text)))
    .filter(|(text, printed)| text != printed)
    .collect();
    assert_eq!(wrong, []);
    assert_eq!(printed("MB maybe_binary^2"), "MB");
    assert!(TABLE.is_named(&unit("km/h")) && TABLE.is_named(&unit("EUR")));
    assert!(!TABLE.is_named(&unit("7 ms")));
}

#[test]
fn only_a_lone_temperature_has_a_zero() {
    for (text, zero) in [
        ("K", Some(0.0)),
        ("mK", Some(0.0)),
        ("°R", Some(0.0)),
        ("degC", Some(273.15)),
        ("0.1 degC", Some(273.15)),
        ("degC/10", Some(273.15)),
        ("degF", Some(45967.0 / 180.0)),
        ("delta_degC", None),
        ("degC/s", None),
        ("degC^2", None),
        ("m", None),
    ] {
        assert_eq!(unit(text).zero(), zero, "{text}");
    }
}

#[test]
fn errors_name_their_place_and_kind() {
    use UnitErrorKind::*;
    let nested = "(".repeat(10_000);
    for (text, kind, place) in [
        ("kg/metrs^2", Unknown, "metrs"),
        ("dBm", Logarithmic, "dBm"),
        ("m/", Syntax, ""),
        ("", Syntax, ""),
        ("(m", Syntax, ""),
        ("m)", Syntax, ")"),
        ("0 m", Syntax, "0"),
        ("m^(1/0)", Syntax, "0"),
        ("m^x", Syntax, "x"),
        ("m^1e99", TooLarge, "m^1e99"),
        (&nested, TooLarge, &nested[..33]),
    ] {
        let error = TABLE.parse(text).unwrap_err();
        assert_eq!((error.kind, &text[error.range]), (kind, place), "{text}");
    }
}

#[test]
fn a_misspelling_gets_a_suggestion() {
    let suggestion = |text| TABLE.parse(text).unwrap_err().suggestion;
    assert_eq!(suggestion("secnod").as_deref(), Some("second"));
    assert_eq!(suggestion("metrs").as_deref(), Some("metre"));
    assert_eq!(suggestion("kilometr").as_deref(), Some("kilometre"));
    assert_eq!(suggestion("mv").as_deref(), Some("mV"));
    assert_eq!(suggestion("wombat"), None);
}

#[test]
fn definitions_extend_and_override_the_table() {
    let mut table = UnitTable::builtin();
    table.define_base("widget").unwrap();
    table.define("rod", "5.0292 m").unwrap();
    table.define("ton", "1000 kg").unwrap();
    table.define_prefix("myria", "1e4").unwrap();
    for (text, printed) in [
        ("16.5 ft", "rod"),
        ("widgets/h", "widget/h"),
        ("tons", "tonne"),
        ("myriametre", "10000 m"),
    ] {
        assert_eq!(table.display(&table.parse(text).unwrap()), printed);
    }
    for result in
        [table.define_base("2x"), table.define("x", "'a"), table.define_prefix("big", "m")]
    {
        assert_eq!(result.unwrap_err().kind, UnitErrorKind::BadDefinition);
    }
}

#[test]
fn exponent_overflow_is_reported() {
    let huge = Unit::base("m").pow(i64::MAX.into()).unwrap();
    assert_eq!(huge.mul(&huge), None);
    assert_eq!(huge.pow(2.into()), None);
    assert_eq!(Unit::base("m").pow(i64::MIN.into()), None);
}

fn products() -> impl Strategy<Value = Unit> {
    let names = [
        "m", "ms", "deg", "ft", "kWh", "'a", "byte", "degF", "0.1", "3", "pi", "EUR", "mA", "lb",
        "degC",
    ];
    let term = (prop::sample::select(names.to_vec()), -3..4_i64, 1..3_i64);
    prop::collection::vec(term, 0..4).prop_map(|terms| {
        terms.into_iter().fold(Unit::one(), |product, (name, above, below)| {
            product.mul(&unit(name).pow(Exponent::new(above, below)).unwrap()).unwrap()
        })
    })
}

proptest! {
    #[test]
    fn printed_units_parse_back(product in products()) {
        let text = TABLE.display(&product);
        let parsed = unit(&text);
        prop_assert_eq!(parsed.factors(), product.factors(), "{}", text);
        prop_assert_eq!(parsed.zero().unwrap_or(0.0), product.zero().unwrap_or(0.0), "{}", text);
    }

    #[test]
    fn an_error_lies_inside_its_text(text in "([-ms°µ²⁻'^*/(). 0-9e]|per|sq){0,12}") {
        if let Err(error) = TABLE.parse(&text) {
            prop_assert!(text.get(error.range).is_some());
        }
    }
}
