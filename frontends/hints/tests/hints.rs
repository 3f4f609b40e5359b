//! What names, comments and settings are read as.

use std::sync::{Arc, LazyLock};

use proptest::prelude::*;
use unitlint_hints::{
    FunctionHint, Hint, NameKind, Settings, SettingsError, Slot, Source, Vocabulary,
};
use unitlint_units::UnitTable;

static TABLE: LazyLock<Arc<UnitTable>> = LazyLock::new(|| Arc::new(UnitTable::builtin()));
static BUILTIN: LazyLock<Vocabulary> = LazyLock::new(|| configured("").unwrap());

fn configured(settings: &str) -> Result<Vocabulary, SettingsError> {
    Vocabulary::new(TABLE.clone(), &toml::from_str::<Settings>(settings).unwrap())
}

fn shown(hint: Option<Hint>) -> String {
    hint.map_or("-".into(), |hint| TABLE.display(&hint.unit) + if hint.doubtful { "?" } else { "" })
}

/// An expected value with its units spelled as the table prints them.
fn normal(expected: &str) -> String {
    let (units, mark) = expected.strip_suffix('?').map_or((expected, ""), |units| (units, "?"));
    let printed = |text: &str| TABLE.parse(text).map_or(text.into(), |unit| TABLE.display(&unit));
    units.split(" -> ").map(printed).collect::<Vec<_>>().join(" -> ") + mark
}

fn check(cases: &str, read: impl Fn(&str) -> String) {
    let rows = cases.lines().skip(1).map(|row| row.split_once('\t').unwrap());
    let wrong: Vec<_> = rows
        .filter(|(text, expected)| read(text) != normal(expected))
        .map(|(text, expected)| format!("{text}: expected {expected}, read {}", read(text)))
        .collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

fn slot(text: &str) -> Option<Slot> {
    Some(Slot::Unit(TABLE.parse(text).unwrap()))
}

#[test]
fn some_names_make_even_an_integer_a_quantity() {
    for name in ["rest_time", "waketime", "nowCycles", "pin_delay", "altitude2"] {
        assert!(BUILTIN.is_measure(name), "{name}");
    }
    for name in ["delay_pin", "read_pos", "generate", "first", "timer_id"] {
        assert!(!BUILTIN.is_measure(name), "{name}");
    }
}

#[test]
fn names_state_units() {
    check(include_str!("cases/names.tsv"), |name| {
        let kind = match name {
            _ if name.ends_with("_t") => NameKind::Typedef,
            _ if name == name.to_uppercase() => NameKind::Constant,
            _ => NameKind::Variable,
        };
        shown(BUILTIN.name(name, kind))
    });
}

#[test]
fn names_state_conversions() {
    check(include_str!("cases/conversions.tsv"), |name| {
        let conversion = BUILTIN.conversion(name);
        conversion.map_or("-".into(), |c| {
            format!("{} -> {}", TABLE.display(&c.from), TABLE.display(&c.to))
        })
    });
}

#[test]
fn comments_state_units() {
    check(include_str!("cases/comments.tsv"), |comment| shown(BUILTIN.comment(comment)));
    check(include_str!("cases/held-as.tsv"), |comment| shown(BUILTIN.held_as(comment)));
}

#[test]
fn a_function_name_places_its_unit() {
    for (names, expected) in [
        (
            "uptimeMillis get_x_ms cache_age_ms get_delay_ms timespec_to_ms ms_since_boot",
            "result ms",
        ),
        (
            "delay_ms from_ms msleep set_read_timeout_ms waitMillis ms_to_counts MS2ST",
            "argument ms",
        ),
        ("pause_microseconds udelay", "argument us"),
        ("port_set_clock_hz", "argument Hz"),
        ("kernelNowTicks", "result tick"),
        ("millis", "either ms"),
        ("JOB_SPACING_HZ", "either Hz"),
        ("read_bytes put_bits ms_to_ticks ms_to_live sin_deg", "-"),
    ] {
        for name in names.split(' ') {
            let read = match BUILTIN.function(name) {
                Some(FunctionHint::Result(hint)) => format!("result {}", shown(Some(hint))),
                Some(FunctionHint::Argument(hint)) => format!("argument {}", shown(Some(hint))),
                Some(FunctionHint::Either(hint)) => format!("either {}", shown(Some(hint))),
                None => "-".into(),
            };
            assert_eq!(read, expected, "{name}");
        }
    }
}

#[test]
fn a_constant_may_be_one_of_a_unit() {
    for (name, value, expected) in [
        ("ONE_SECOND", None, "s"),
        ("USEC", Some(1000.0), "us"),
        ("KB", Some(1024.0), "KB"),
        ("FOO_MILLISECOND", None, "ms"),
        ("WIRE_MILLISECONDS", Some(1e6), "ms"),
        ("RETRY_SECONDS", Some(5.0), "-"),
        ("TIMEOUT_MSEC", Some(1000.0), "-"),
        ("MIN", None, "-"),
        ("FIRST_WEEK", Some(1.0), "-"),
        ("NS_PER_MSEC", Some(1e6), "-"),
    ] {
        assert_eq!(shown(BUILTIN.unit_constant(name, value)), expected, "{name}");
    }
}

#[test]
fn a_format_gives_each_argument_its_label() {
    check(include_str!("cases/formats.tsv"), |format| {
        let labels = BUILTIN.labels(format).into_iter();
        labels.map(|label| shown(label.map(|it| it.0))).collect::<Vec<_>>().join(" -> ")
    });
}

#[test]
fn a_comment_says_what_a_number_amounts_to() {
    let read = |comment, value| shown(BUILTIN.amount(comment, value));
    assert_eq!(read("/* 5 s */", 5000.0), "ms");
    assert_eq!(read("// wait 0.5 ms", 500.0), "us");
    assert_eq!(read("/* 5 s */", 1234.0), "-");
    assert_eq!(read("/* 5 ms per step */", 5.0), "-");
    assert_eq!(read("/* 5 ms, or 10 ms if cold */", 5.0), "-");
}

#[test]
fn only_distinctive_numbers_are_factors() {
    let ratio = |value: f64, tolerance| {
        BUILTIN.factor(value, tolerance).map(|c| c.from.scale() / c.to.scale())
    };
    for value in
        [25.4, 0.3048, 57.2958, 1.94384, 1.852, 1609.344, 0.45359, 206264.8, 0.0174533, 1.0 / 25.4]
    {
        assert!(
            ratio(value, 1e-5).is_some_and(|found| (found / value - 1.0).abs() < 1e-5),
            "{value}"
        );
    }
    assert!(ratio(57.3, 1e-3).is_some());
    for value in [
        1000.0,
        60.0,
        3.6,
        2.2,
        1.6,
        9.81,
        0.3,
        57.0,
        1.15,
        3600.0,
        0.0,
        -25.4,
        f64::NAN,
        f64::INFINITY,
    ] {
        assert_eq!(ratio(value, 0.02), None, "{value}");
    }
}

#[test]
fn annotations_are_told_from_prose() {
    for (comment, expected) in [
        ("/* unit: m/s */", Some("m/s")),
        ("//UNIT :kg m-3", Some("kg m-3")),
        ("/**< unit: 'a^2*/", Some("'a^2")),
        ("/* unit: m, above sea level */", Some("m")),
        ("/* unit: m (above the sea) */", Some("m")),
        ("/* Speed.\n * Unit: km/h\n */", Some("km/h")),
        ("/* gain; unit: dB */", Some("dB")),
        ("/* unit: any */", Some("any")),
        ("/* unit: metrs */", Some("metrs")),
        ("/* functional unit: does X */", None),
        ("/* the unit: m */", None),
        ("/* unit: index of the drive */", None),
        ("/* f.\n * unit: drive */", None),
        ("/* @unit: m */", None),
    ] {
        let found = BUILTIN.annotation(comment);
        assert_eq!(found.clone().map(|(text, _)| text), expected, "{comment}");
        assert_eq!(found.map(|(_, range)| &comment[range]), expected, "{comment}");
    }
}

#[test]
fn function_comments_are_read_in_every_style() {
    for comment in [
        "/**\n * Moves 3 km.\n * @param[in] t1 [day] Start.\n * @param n Count\n * @param pos Place,\n *   in meters.\n * \\return Gap in mm\n */",
        "/**\n * f() - moves\n * @t1: start in days\n * @n: count\n * @pos: place (m)\n *\n * Return: the gap in mm.\n */",
        "/* move\n* args   : double t1   I   start (day)\n*          int n      I   count\n*          double *pos O  place {x,y} (m)\n* return : gap (mm)\n* notes  : slow (s)\n*/",
        "/*\n**  Given:\n**     t1     double   start (days, Note 1)\n**  Returned:\n**     pos    double[3]  place (m)\n**\n**  Returned (function value):\n**            double   gap (mm)\n*/",
        "/// @param t1 in days @param pos in meters @return millimeters",
    ] {
        let doc = BUILTIN.doc(comment, &["t1", "n", "pos"]);
        let parameters = doc.parameters.into_iter().map(|(name, hint, range)| {
            assert_eq!(hint.spelling, comment[range]);
            format!("{name} {}", shown(Some(hint)))
        });
        assert_eq!(parameters.collect::<Vec<_>>(), ["t1 day", "pos m"], "{comment}");
        assert_eq!(shown(doc.result.map(|(hint, _)| hint)), "mm", "{comment}");
    }
    let shared = BUILTIN.doc("/*\n**  x,y  double  pole (arcsec)\n*/", &["x", "y"]);
    assert_eq!(shared.parameters.len(), 2);
}

#[test]
fn libraries_have_signatures() {
    let sqrt = BUILTIN.signature("sqrtf").unwrap();
    assert_eq!((&sqrt.parameters[..], &sqrt.result), (&[slot("'a^2")][..], &slot("'a")));
    assert!(matches!(
        BUILTIN.signature("log10").unwrap().parameters[..],
        [Some(Slot::UnlessHinted(_))]
    ));
    assert_eq!(BUILTIN.signature("memcpy").unwrap().parameters, [None, None, slot("byte")]);
    assert!(BUILTIN.signature("powl").unwrap().is_power);
    assert!(BUILTIN.signature("millis").unwrap().generic && !sqrt.generic);
    assert_eq!(BUILTIN.field("", "tv_nsec").map(|field| field.slot.clone()), slot("ns"));
    assert_eq!(BUILTIN.field("other", "tm_min"), None);
    assert_eq!(BUILTIN.variable("CLOCKS_PER_SEC").map(|v| v.slot.clone()), slot("tick/s"));
    assert_eq!(BUILTIN.typedef("TickType_t").map(|t| t.slot.clone()), slot("tick"));
}

#[test]
fn the_builtin_words_are_valid_as_a_projects_settings() {
    assert_eq!(configured(include_str!("../data/words.toml")).err(), None);
}

#[test]
fn settings_extend_and_switch_off() {
    let vocabulary = configured(
        r#"
        ignore = ["odd_ms"]
        suffixes = { fur = "furlong", cm = "none" }
        words.labels = ["-unit"]
        functions = { nap = "(ms, any) -> _", usleep = "none" }
        fields = { "imu.gyro" = "deg/s" }
        "#,
    )
    .unwrap();
    let name = |name| shown(vocabulary.name(name, NameKind::Field));
    assert_eq!(
        [name("run_fur"), name("gap_cm"), name("odd_ms"), name("unit_ms")],
        [&normal("furlong"), "-", "-", "ms"]
    );
    let nap = vocabulary.signature("nap").unwrap();
    assert_eq!(
        (&nap.parameters[..], nap.source),
        (&[slot("ms"), Some(Slot::Any)][..], Source::Configured)
    );
    assert_eq!(vocabulary.signature("usleep"), None);
    assert_eq!(vocabulary.field("imu", "gyro").map(|field| field.slot.clone()), slot("deg/s"));

    let silent = configured("names = false\ncomments = false\nlibraries = false").unwrap();
    assert_eq!((silent.name("wait_ms", NameKind::Field), silent.comment("// in ms")), (None, None));
    assert_eq!((silent.conversion("D2R"), silent.signature("sqrt")), (None, None));
    assert!(silent.annotation("// unit: m").is_some());
}

#[test]
fn a_slot_may_be_only_likely() {
    let vocabulary = configured("functions.nap = '(likely 10 ms) -> ms'").unwrap();
    let nap = vocabulary.signature("nap").unwrap();
    assert_eq!(nap.parameters, [Some(Slot::Likely(TABLE.parse("10 ms").unwrap()))]);
    assert_eq!(nap.result, slot("ms"));
}

#[test]
fn a_bad_setting_names_its_key() {
    for (settings, key) in [
        ("suffixes.x = 'metrs'", "suffixes.x"),
        ("functions.f = 'ms'", "functions.f"),
        ("fields.x = 'm'", "fields.x"),
        ("words.nouns = []", "words.nouns"),
        ("factors = ['m -> s']", "factors.m -> s"),
    ] {
        assert_eq!(configured(settings).err().map(|error| error.key).as_deref(), Some(key));
    }
}

proptest! {
    #[test]
    fn a_hint_quotes_its_name(name in "(_|ms|Ms|S|per|to|2|TO|in|x10|max|t|deg|µs|É|milli|sq|gap|sec|one){0,7}") {
        for kind in [NameKind::Variable, NameKind::Typedef, NameKind::Constant] {
            let hints = [BUILTIN.name(&name, kind), BUILTIN.unit_constant(&name, None)];
            prop_assert!(hints.into_iter().flatten().all(|hint| name.contains(hint.spelling.as_str())));
        }
        prop_assert!(BUILTIN.conversion(&name).is_none_or(|c| c.from != c.to));
    }

    #[test]
    fn a_hint_quotes_its_comment(comment in r"(/\*|\*/|//|[-*/^()\[\]{:,.@ \n]|ms|m|in |unit|param|x|return|1|0|e9|°|İ|of|to ){0,16}") {
        let doc = BUILTIN.doc(&comment, &["x"]);
        let documented = doc.parameters.into_iter().map(|(_, hint, _)| hint).chain(doc.result.map(|(hint, _)| hint));
        let mut hints = documented.chain(BUILTIN.comment(&comment)).chain(BUILTIN.held_as(&comment));
        prop_assert!(hints.all(|hint| comment.contains(hint.spelling.as_str())));
        prop_assert!(BUILTIN.annotation(&comment).is_none_or(|(text, range)| comment[range] == *text));
    }
}
