//! The search for conversions, and their mutations.

use std::collections::BTreeSet;

use unitlint_bench::plant::{Mutation, search};

/// A statement as each mutation leaves it, or `-`, for each conversion in it.
fn mutants(statement: &str) -> Vec<String> {
    let known = ["MS_TO_TICKS", "TICKS_TO_MS", "US_TO_TICKS", "MSEC_PER_SEC", "USEC_PER_SEC"];
    let known = BTreeSet::from(known.map(String::from));
    let (head, tail) = ("void f(void)\n{\n", ";\n}\n");
    let source = format!("{head}{statement}{tail}");
    let mut all = Vec::new();
    for conversion in search(source.as_bytes()) {
        let names = conversion.choose_names(&known, &mut fastrand::Rng::with_seed(1));
        all.extend(Mutation::ALL.map(|mutation| {
            let Some(replacement) = conversion.mutated(mutation, &names) else { return "-".into() };
            let mut source = source.clone();
            source.replace_range(conversion.bytes.clone(), &replacement);
            source[head.len()..source.len() - tail.len()].trim().to_owned()
        }));
    }
    all
}

#[test]
fn each_shape_is_dropped_inverted_and_made_wrong() {
    assert_eq!(mutants("a = b / 8u"), ["a = b", "a = b * 8u", "a = b / 16u"]);
    assert_eq!(mutants("a *= 25.4f"), ["a", "a /= 25.4f", "a *= 2.54f"]);
    assert_eq!(mutants("a = 8 * b->c[1]"), ["a = b->c[1]", "a = b->c[1] / 8", "a = 16 * b->c[1]"]);
    assert_eq!(mutants("a = b - 273.15"), ["a = b", "a = b + 273.15", "a = b - 237.15"]);
    assert_eq!(
        mutants("a = b * M_PI / 180."),
        ["a = b", "a = b / M_PI * 180.", "a = b * M_PI / 360.0"]
    );
    assert_eq!(
        mutants("a = f(b) / (1024 * 1024)"),
        ["a = f(b)", "a = f(b) * (1024 * 1024)", "a = f(b) / (1048576 * 1024)"]
    );
}

#[test]
fn a_name_is_replaced_only_by_one_that_the_project_has() {
    assert_eq!(
        mutants("a = MS_TO_TICKS(b)"),
        ["a = (b)", "a = TICKS_TO_MS(b)", "a = US_TO_TICKS(b)"]
    );
    assert_eq!(
        mutants("a = b * MSEC_PER_SEC"),
        ["a = b", "a = b / MSEC_PER_SEC", "a = b * USEC_PER_SEC"]
    );
    assert_eq!(mutants("a = b * DEG2RAD"), ["a = b", "a = b / DEG2RAD", "-"]);
    assert_eq!(mutants("a = degreesToRadians(b)"), ["a = (b)", "-", "-"]);
}

#[test]
fn only_live_code_that_converts_a_value_is_a_site() {
    for statement in [
        "a = b /* * 1000 */ // b * 1000\n",
        "puts(\"b \\\" * 1000\")",
        "#define MS(b) \\\n ((b) * 1000)\n",
        "#if 0\n#if X\n#else\n#endif\na = b * 1000;\n#endif\n",
        "a = 5 * 1000",
        "a = MS_TO_TICKS(5)",
        "a = b * 1001 * M_PI",
        "a = b * bytes_per_sec",
    ] {
        assert_eq!(mutants(statement), [""; 0], "{statement}");
    }
    assert_eq!(mutants("#if 0\n#else\na = b * 1000;\n#endif\n").len(), 3);
    assert!(search(b"int a[] = { B * 1000 };\nint ms_to_ticks(int ms);").is_empty());
}

#[test]
fn a_site_knows_its_place_and_statement_in_any_encoding() {
    let source =
        b"/* \xb5s */\r\nint f()\r\n{\r\n  g();\r\n  a = b +\r\n    c * 1000 +\r\n d;\r\n}\r\n";
    let [site] = &search(source)[..] else { panic!("there is one site") };
    assert_eq!((site.line, site.column, site.statement.clone()), (6, 7, 5..=7));
}

#[test]
fn unfinished_text_is_searched_to_its_end() {
    let source =
        b"int f() { a = 8 * (b.c) + MS_TO_TICKS(d[1]) * (60 * 60); /* e */ \"f\\\"\" '\\''; }";
    assert_eq!(search(source).len(), 3);
    for end in 0..source.len() {
        assert!(search(&[&source[..end], b"\n}"].concat()).len() <= 3);
        assert!(search(&source[..end]).is_empty());
    }
}
