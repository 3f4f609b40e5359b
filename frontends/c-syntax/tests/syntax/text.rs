use unitlint_c_syntax::ast::{ExprKind, Number};
use unitlint_c_syntax::{File, TranslationUnit};

use crate::{check, parse_text};

#[test]
fn line_ends_splices_and_digraphs() {
    check(&[
        ("\u{feff}#define T \\\r\n int\r\nT x; // y\rT z;", "x: Integer; z: Integer"),
        ("dou\\\nble lon\\\r\nger; // still \\\n a comment", "longer: Floating"),
        ("%:define N 2\nint µs<:N:> = <% N %>;", "µs: [N]Integer = {N<2>}"),
        ("char *s = u8\"/* \\\" \" L\"\", c = '\\'';", "s: *Char = String, c: Char = Character"),
    ]);
}

#[test]
fn comments_and_lines() {
    let text = "/* a */\r\n#define X // b\r\"/* no */\"\n/*/ c */";
    let file = File::new("a.c".into(), text.into());
    let comments = file.comments().iter().map(|range| {
        (&text[range.start as usize..range.end as usize], file.line_index(range.start))
    });
    assert_eq!(comments.collect::<Vec<_>>(), [("/* a */", 0), ("// b", 1), ("/*/ c */", 3)]);
}

#[test]
fn numbers() {
    let cases = [
        ("0", 0.0, true, 10, 0),
        ("1'000UL", 1000.0, true, 10, 4),
        ("0.0250f", 0.025, false, 10, 3),
        ("1e-3", 0.001, false, 10, 1),
        (".5", 0.5, false, 10, 1),
        ("017", 15.0, true, 8, 2),
        ("0b101", 5.0, true, 2, 3),
        ("0xFEu", 254.0, true, 16, 2),
        ("0x1.8p+1", 3.0, false, 16, 2),
        ("18446744073709551615ULL", u64::MAX as f64, true, 10, 20),
    ];
    for (text, value, is_integer, radix, significant_digits) in cases {
        let unit = parse_text(&format!("#define N {text}"));
        let body = unit.main_macros().find_map(|id| unit.parse_macro_body(id));
        let Some(ExprKind::Number(number)) = body.map(|body| body.kind) else {
            panic!("{text} is no number")
        };
        assert_eq!(
            number,
            Number { value, is_integer, radix, significant_digits, ..number },
            "{text}"
        );
    }
}

const _: () = {
    const fn can_be_shared<T: Send + Sync>() {}
    can_be_shared::<File>();
    can_be_shared::<TranslationUnit>();
};
