//! CSV files.

use crate::run_all;

const PARTS: &str = "import si; defunit euro \"€\"; defunit ounce \"oz\";
    defindex Part = {rod, paint}; defindex Year = {2024, 2025};
    defunit Part!unit = {rod: metre, paint: kilo:gram};";

fn load(definition: &str, csv: &str) -> String {
    let program = format!("{PARTS} defmatrix x :: {definition}; x;");
    run_all(&[("in/a.pacioli", &program), ("in/x.csv", csv)]).concat()
}

#[test]
fn a_vector_is_the_same_however_it_was_saved() {
    for csv in [
        "Part,amount\nrod,1500.5\npaint,0.25\n",
        "rod,1500.5\npaint,.25",
        "\u{feff}Stock, May\r\n\r\n,,\r\n PART , amount ,\r\n\"Paint\", 2.5E-1,\r\n\r\nrod,\"1,500.5\",\r\n,,\r\n",
        "Teil;Menge\rrod;1.500,5\rpaint;0,25",
        "sep=|\namount|Part\n1 500,5|rod\n0,25|paint",
        "```csv\nPart,amount\nrod,1500.5\npaint,0.25\n```\n",
        "\r\n~~~\r\nsep=;\r\nrod;1500,5\r\npaint;0,25\r\n~~~",
        "note,x,Part\n\"code:\n```\nno fence\",1500.5,rod\n,0.25,paint",
        "Part\tamount\tunit\nrod\t1.5005\tkm\npaint\t250\tgrams",
        "note,x,Part\n\"two\nlines, quoted\",150050 cm,rod\n,250g,paint",
        "rod (mm),paint [t]\n1500500,0.00025",
        "Part,x,x_unit,other\nrod,1500.5,,7\npaint,250,g,8",
    ] {
        assert_eq!(
            load("Part!unit from \"x.csv\"", csv),
            "Part|Value; rod|1500.5 m; paint|0.25 kg",
            "{csv}"
        );
    }
}

#[test]
fn a_fence_is_no_key_and_text_outside_it_is_an_error() {
    let keys = |csv| {
        let program = "defindex Part from \"x.csv\"; defmatrix x :: Part! = {}; x;";
        run_all(&[("a.pacioli", program), ("x.csv", csv)]).concat()
    };
    assert_eq!(keys("```csv\nPart\nrod\n```\n"), keys("Part\nrod\n"));
    for csv in ["Here it is:\n```\nPart\nrod\n```", "```\nPart\nrod\n```\npaint", "Part\nrod\n```"]
    {
        assert!(keys(csv).starts_with("syntax-error"), "{csv}: {}", keys(csv));
    }
}

#[test]
fn a_matrix_may_be_a_list_or_a_cross_table() {
    let expected =
        "Part, Year|Value; rod, 2024|1 m; rod, 2025|2 m; paint, 2024|- kg; paint, 2025|-4 kg";
    for csv in [
        "Year,Part,amount\n2024,rod,1\n2025,rod,2\n2025,paint,(4)",
        "rod,2024.0,1\nrod,2025,2\npaint,2025,-4",
        "Part,2024,2025\nrod,1,2\npaint,-,−4",
        ",2025,2024\nrod,2,1\npaint,-4",
    ] {
        assert_eq!(load("Part!unit per Year! from \"x.csv\"", csv), expected, "{csv}");
    }
}

#[test]
fn a_unit_is_the_programs_own_or_else_the_tables() {
    for (ty, cell, expected) in [
        ("metre", "10 ft", "3.048 m"),
        ("second", "2 min", "120 s"),
        ("metre/second", "36 km/h", "10 m/s"),
        ("metre^2", "5 cm²", "0.0005 m^2"),
        ("joule/gram/kelvin", "4 kJ/(kg*K)", "4 J/g/K"),
        ("euro/kilo:gram", "€2/g", "2000 €/kg"),
        ("euro", "3 kEUR", "3000 €"),
        ("ounce", "2 oz", "2 oz"),
        ("1", "12%", "0.12"),
    ] {
        assert_eq!(load(&format!("{ty} from \"x.csv\""), &format!("value\n{cell}")), expected);
    }
    assert!(load("ounce from \"x.csv\"", "value\n28 g").starts_with("dimension-mismatch"));
    assert!(load("kelvin from \"x.csv\"", "value\n20 °C").starts_with("offset-mismatch"));
}

#[test]
fn bad_data_is_an_error_at_its_cell() {
    for (csv, expected) in [
        (
            "Part,x\nrod,1\npaint,2 s",
            "dimension-mismatch at `2 s`: this is in s, but the entry is declared in kg",
        ),
        ("Part,x\nrod,1\npiant,2", "unknown-name at `piant`: `piant` is not a key of `Part`"),
        ("rdo,1\npaint,2", "unknown-name at `rdo`"),
        ("Part,x\n,1", "unknown-name at ``: this row has no key of `Part`"),
        ("Part,x\nrod,1 blip", "unknown-unit at `1 blip`"),
        ("Part,x\nrod,#N/A", "syntax-error at `#N/A`: `#N/A` is not a number"),
        ("Part,x\nrod,1\nrod,2", "duplicate-definition at `2`: line 2 gives this entry already"),
        ("Part,x\nrod,1,5", "syntax-error at `5`: this row has more cells than line 1"),
        ("Part;x\nrod;1.500", "syntax-error at `1.500`: `1.500` may be 1.5 or 1500"),
        (
            "Part;x\nrod;1.5\npaint;2,5",
            "syntax-error at `2,5`: `2,5` does not fit the decimal point of line 2",
        ),
        (
            "Part,x,note\nrod,1,\"open\npaint,2,",
            "syntax-error at `\"`: this quotation mark is not closed",
        ),
        ("Part,a,b\nrod,1,2", "syntax-error at `Part`: the numbers may be under any of `a`, `b`"),
        ("Part,length_cm\nrod,1", "scale-mismatch at `length_cm`"),
        ("Part,x\nrod,1e999", "limit-exceeded at `1e999`"),
        ("\n\n", "syntax-error at ``: this file has no data"),
    ] {
        let printed = load("Part!unit from \"x.csv\"", csv);
        assert!(printed.starts_with(expected), "{csv}: {printed}");
    }
    assert!(
        load("1 from \"y.csv\"", "")
            .starts_with("unreadable-file at `\"y.csv\"`: cannot read `in/y.csv`")
    );
}

#[test]
fn keys_and_units_come_from_a_file_too() {
    let program = "defindex Good from \"x.csv\"; defunit Good!unit from \"x.csv\";
        defmatrix x :: Good!unit from \"x.csv\" select \"in stock\"; x; conv(x, |gram*Good!|) '*' x;";
    let csv = "Good,unit,sold,In stock\ntea,lb,1,2\nsalt,kg,3,4";
    let expected = ["Good|Value; tea|2 lb; salt|4 kg", "Good|Value; tea|907.18474 g; salt|4000 g"];
    assert_eq!(run_all(&[("a.pacioli", program), ("x.csv", csv)]), expected);
}
