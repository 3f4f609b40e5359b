//! Workbooks.

use std::fs;

use serde_json::{Value, json};
use unitlint::{Options, Session};

use crate::project::{Project, diagnostics, findings, repository};
use crate::written::{self, workbook};

const HARVEST: &str = " | Fruit\nMonth | Apple | Orange | Total\nMay | 8 | 11 | =B3+C3\n\
                       June | 10 | 9 | =B4+C4\n=D2 | =B3+B4 | =C3+C4 | =B5+C5";
const FREIGHT: &str = "Load | Goods (kg) | Pallet (lb) | Gross (kg)\n\
                       One | 640 | 48 | =B2+C2\nTwo | 815 | 55 | =B3+C3\nThree | 372 | 40 | =B4+C4";

pub fn project(text: &str) -> Project {
    let project = Project::new(&[]);
    project.write("book.xlsx", workbook(text));
    project
}

/// "S!B7"
fn cell(diagnostic: &Value) -> String {
    let part = |key| diagnostic["location"][key].as_str().unwrap_or("?");
    format!("{}!{}", part("sheet"), part("cell"))
}

fn cells(project: &Project, flags: &str) -> Vec<String> {
    findings(&project.run(&format!("check --format json {flags}")).json()).map(cell).collect()
}

fn case_file(name: &str) -> Vec<u8> {
    fs::read(repository().join("tests/cases/sheets").join(name)).unwrap()
}

/// Checks each case's workbook under a neutral name, and compares what `show` makes of its findings.
fn assert_cases(cases: Vec<(&str, Vec<u8>, &str)>, show: fn(&Value) -> String) {
    let project = Project::new(&[]);
    for (number, (_, bytes, _)) in cases.iter().enumerate() {
        project.write(&format!("{number}.xlsx"), bytes);
    }
    let report = project.run("check --format json").json();
    assert_eq!(report["summary"]["files"], cases.len());
    assert_eq!(report["summary"]["formulas_skipped"], 0);
    let surprises = cases.iter().enumerate().filter_map(|(number, (title, _, expected))| {
        let own = findings(&report).filter(|it| it["location"]["file"] == format!("{number}.xlsx"));
        let found = own.map(show).collect::<Vec<_>>().join(", ");
        (found != expected.trim())
            .then(|| format!("{title}: expected [{expected}], found [{found}]"))
    });
    assert_eq!(surprises.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn each_workbook_has_the_finding_that_is_listed() {
    let list = String::from_utf8(case_file("expected.tsv")).unwrap();
    let rows = list.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    assert_cases(rows.map(|row| (row[0], case_file(row[0]), row[1])).collect(), cell);
}

#[test]
fn each_written_case_has_its_findings() {
    let texts = written::FILES.map(|it| String::from_utf8(case_file(it)).unwrap());
    let cases = texts.iter().flat_map(|it| written::cases(it));
    assert_cases(cases.collect(), |it| format!("{} {}", cell(it), it["code"].as_str().unwrap()));
}

#[test]
fn other_formats_give_the_same_findings() {
    for name in ["formats.xlsx", "formats.xls", "formats.ods"] {
        let project = Project::new(&[]);
        project.write(name, case_file(name));
        assert_eq!(cells(&project, ""), ["Trip!B5", "Budget!D9", "Year!B3"], "{name}");
    }
}

#[test]
fn a_finding_shows_its_formula_its_grid_and_its_other_cells() {
    insta::assert_snapshot!(project(FREIGHT).run("check").stdout);
}

/// The line of the full report that says what a correction would change.
fn effect(text: &str) -> String {
    let report = project(text).run("check").stdout;
    let line = report.lines().find(|it| it.contains(" would ") && it.contains("note: "));
    line.and_then(|it| it.split_once("note: ")).map_or(report.clone(), |it| it.1.to_owned())
}

#[test]
fn a_correction_shows_what_it_changes() {
    let total = "Item | Cost\nRent | 900\nFood | =150*2\nFuel | 120\nGas | 60\nTotal | ";
    for (text, expected) in [
        (
            format!("{total}=SUM(B2:B4)"),
            "=SUM(B2:B5) would give 1380, not 1320: a difference of 60",
        ),
        (
            format!("{total}=SUM(B2:B5)-35.5"),
            "=SUM(B2:B5) would give 1380, not 1344.5: a difference of 35.5",
        ),
        (
            format!("{total}=SUM(B2:B5)").replace("120", "'1,200"),
            "the formula would give 2460, not 1260: a difference of 1200",
        ),
        (
            FREIGHT.replace("=B2+C2", "=ROUND(IF(B2>0,B2+C2,0),1)"),
            "=ROUND(IF(B2>0,B2+C2*0.45359237,0),1) would give 661.8, not 688: a difference of -26.2",
        ),
        (FREIGHT.replace("=B2+C2", "=BESSELJ(B2+C2,1)"), "=BESSELJ(B2+C2*0.45359237,1) would fit"),
    ] {
        assert_eq!(effect(&text), expected);
    }
}

#[test]
fn every_reason_has_a_weight_and_every_weight_a_use() {
    let table = fs::read_to_string(repository().join("rules/weights/sheets.tsv")).unwrap();
    let weighed: Vec<_> = table.lines().skip(1).filter_map(|it| it.split('\t').next()).collect();
    let files = ignore::Walk::new(repository().join("frontends/sheet/src")).flatten();
    let code: String = files.filter_map(|it| fs::read_to_string(it.path()).ok()).collect();
    let of_the_judge = ["prior", "excused", "gap-offset", "gap-no-scale"];
    for reason in weighed.iter().filter(|it| !of_the_judge.contains(it)) {
        assert!(code.contains(&format!("\"{reason}\"")), "nothing gives `{reason}`");
    }
    for call in [".note(", "reasons.add(", "Reasons::of("] {
        let given = code.split(call).skip(1).filter_map(|it| it.trim_start().strip_prefix('"'));
        for reason in given.filter_map(|it| it.split('"').next()) {
            assert!(weighed.contains(&reason), "`{reason}` has no weight");
        }
    }
}

#[test]
fn a_doubtful_finding_is_a_note_with_its_reasons() {
    let rows = (2..9).map(|row| format!("Part {row} | {row} | 3 | =B{row}*C{row}\n"));
    let text = format!("Part | Count | Price | Cost\n{}", rows.collect::<String>());
    let judged = |cell: &str| {
        let report = project(&text.replace("=B5*C5", cell))
            .run("check --format json --min-confidence 0")
            .json();
        let finding = &diagnostics(&report)[0];
        (finding["confidence"].as_f64().unwrap() >= 0.5, finding["reasons"].to_string())
    };
    assert!(judged("19").0);
    for (cell, reason) in [("15", "same-value"), ("!19 {0.0}", "styled-apart")] {
        let (is_reported, reasons) = judged(cell);
        assert!(!is_reported && reasons.contains(reason), "{reasons}");
    }
}

#[test]
fn one_step_aside_all_down_a_column_is_one_finding() {
    let data = "Fuel | CO2 | CH4 | N2O | NOx | All\nCoal | 95 | 1 | 2 | 3 | 5\nOil | 74 | 3 | 4 | 5 | 9\n\
                Gas | 56 | 2 | 6 | 7 | 13";
    let picks = [("Gas", 4), ("Oil", 3), ("Coal", 2)];
    let picks = picks.map(|(fuel, row)| format!("{fuel} | =D!B{row} | =D!C{row} | =D!F{row}\n"));
    let text = format!("# D\n{data}\n# S\nFuel | CO2 | CH4 | N2O\n{}", picks.concat());
    assert_eq!(cells(&project(&text), "--min-confidence 0").len(), 1);
}

#[test]
fn a_cell_is_located_by_sheet_and_name() {
    let report = project(FREIGHT).run("check --format json").json();
    let [finding] = diagnostics(&report) else { panic!("{report}") };
    assert_eq!(finding["location"], json!({"file": "book.xlsx", "sheet": "S", "cell": "D2"}));
    assert!((finding["factor"].as_f64().unwrap() - 0.45359237).abs() < 1e-9);
    let related: Vec<_> = finding["related"].as_array().unwrap().iter().map(cell).collect();
    assert_eq!(related, ["S!C1", "S!B1", "S!D3", "S!D4"]);
    assert_eq!(report["summary"]["formulas"], 3);
}

fn inferred(project: &Project, name: &str) -> Value {
    let listing = project.run("infer --format json").json();
    listing["declarations"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["name"] == name)
        .unwrap()
        .clone()
}

#[test]
fn infer_gives_the_papers_units_and_each_cells_headers() {
    let harvest = project(HARVEST);
    let units = ["C2", "C3", "D3", "B5", "D5"].map(|name| inferred(&harvest, name)["unit"].clone());
    assert_eq!(
        units,
        [
            "Fruit",
            "Month[May]&Fruit[Orange]",
            "Month[May]&Fruit",
            "Month&Fruit[Apple]",
            "Month&Fruit"
        ]
    );
    assert_eq!(inferred(&harvest, "C3")["headers"], "May (A3), Orange (C2)");
    assert_eq!(inferred(&project(FREIGHT), "C2")["unit"], "lb");
}

#[test]
fn a_title_gives_its_unit_as_far_down_as_its_table_goes() {
    let sheet = "Gas production (PJ)\nField | 2021 | 2022 | 2023\nKupe | 21 | 22 | 19\n~\n~\n~\n\
                 Maui | 31 | 28 | 26\n~\nWell | Depth | Crew\nK1 | 3100 | 12";
    let project = project(sheet);
    assert_eq!(inferred(&project, "C7")["unit"], inferred(&project, "C3")["unit"]);
    let is_stated = |name| inferred(&project, name)["stated"] == true;
    assert_eq!(["C3", "C7", "B10"].map(is_stated), [true, true, false]);
}

/// The stated units of some cells, with `-` for none.
fn stated<const N: usize>(sheet: &str, names: [&str; N]) -> [String; N] {
    let project = project(sheet);
    names.map(|name| {
        let cell = inferred(&project, name);
        cell["unit"].as_str().filter(|_| cell["stated"] == true).unwrap_or("-").to_owned()
    })
}

#[test]
fn the_pi_that_an_angle_lacks_is_no_factor_of_shape() {
    let has_shape = |sheet| {
        let report = project(sheet).run("check --min-confidence 0 --format json").json();
        let reasons = diagnostics(&report)[0]["reasons"].as_array().unwrap().clone();
        reasons.contains(&"conversion-with-a-shape".into())
    };
    assert!(has_shape("Diameter (mm) | 10\nSection (cm2) | =0.00785*B1^2"));
    assert!(!has_shape("Slope (deg) | 30\nSlope (rad) | =B1/180"));
}

#[test]
fn a_plain_clash_is_reported_whatever_the_size_of_its_sheet() {
    let heads = "Crate | Goods (kg) | Pallet (lb) | Wrap (kg) | Ties (kg) | Road (km) | Sea (mi) \
                 | Fee ($) | Duty (EUR) | Gross | Way | Cost | Odd";
    for last in [3, 30, 3000] {
        let rows = (2..=last).map(|row| {
            format!(
                "Crate {row} | 50 | 30 | 2 | 1 | 80 | 400 | 12 | 9 \
                 | =B{row}+D{row}+E{row}+C{row} | =SUM(F{row}:G{row}) | =H{row}-I{row} \
                 | =B{row}+F{row}\n"
            )
        });
        let project = project(&format!("{heads}\n{}", rows.collect::<String>()));
        assert_eq!(cells(&project, ""), ["S!J2", "S!K2", "S!L2", "S!M2"], "{last} rows");
    }
}

#[test]
fn a_rate_for_a_period_has_a_unit_if_it_is_a_fraction() {
    let rates = "Case | Rate (per year) | Wage rate (per day)\nLow | 0.05 | 0.5\nHigh | 52000 | 90";
    assert_eq!(stated(rates, ["B2", "B3", "C2"]), ["1/year", "-", "-"]);
    let flows = "Group | Units | Value\nAdults | Rate (per year) | 0.025";
    assert_eq!(stated(flows, ["C2"]), ["1/year"]);
}

#[test]
fn a_scale_is_a_title_though_its_row_counts_the_periods() {
    let accounts = "EUR million | 1 | 2\nSales | 410 | 455\nCosts | 300 | 320";
    assert_eq!(stated(accounts, ["C3"]), ["million EUR"]);
    assert_eq!(stated("Sales ($m) | 410\nDepots | 12", ["B1", "B2"]), ["million USD", "-"]);
}

#[test]
fn a_number_at_the_end_of_a_row_of_headers_leaves_them_headers() {
    let log = "Time (h) | Wind (m/s) | Rain (mm) | 0.375\n1 | 4.2 | 0.5\n2 | 3.8 | 0.7";
    assert_eq!(stated(log, ["A3", "B3", "C3"]), ["h", "m/s", "mm"]);
}

#[test]
fn a_column_keeps_its_unit_in_a_row_that_counts_pieces() {
    let bill = "Item | Unit | Count | Weight (kg)\nBolts | nos | 40 | 3\nPipe | m | 12 | 30";
    assert_eq!(stated(bill, ["C2", "D2"]), ["-", "kg"]);
}

#[test]
fn a_name_before_an_unknown_unit_is_no_unit() {
    let scan = "Step | SCF [Hartree] | Gas [SCF]\nFirst | 1.13 | 40\nSecond | 1.17 | 45";
    assert_eq!(stated(scan, ["B2", "C2"]), ["-", "ft^3"]);
}

#[test]
fn the_total_under_percentages_is_not_one_of_them() {
    let shares = "Shop | Share (%) | Margin (%)\nNorth | =12/B4*100 | 14\n\
                  South | =31/B4*100 | 22\nAll | 43 | 20";
    assert_eq!(stated(shares, ["B4", "C4"]), ["-", "%"]);
}

#[test]
fn a_unit_with_no_usual_name_is_listed_as_the_sheet_spells_it() {
    let loads = "Load | Use (kWh/day) | Peak (J/s)\nPump | 12 | 900\nFan | 3 | 200";
    assert_eq!(stated(loads, ["B2", "C2"]), ["kWh/day", "W"]);
}

#[test]
fn a_title_scales_the_amounts_that_have_a_currency_format() {
    let accounts = "Balance sheet - USD ($) $ in Millions | 2022 | 2023\n\
                    Cash | 54 {$#,##0} | 61\nNotes payable | 12 {$#,##0} | 9\n\
                    Earnings per share | 2.1 {$0.00} | 2.4";
    assert_eq!(stated(accounts, ["B2", "B3", "B4"]), ["million USD", "million USD", "USD each"]);
    let careless = "Operations (CNY millions)\nLine | 2022 | 2023\nSales | 54 {$#,##0} | 61";
    assert_eq!(stated(careless, ["B3"]), ["million CNY"]);
}

#[test]
fn a_bill_of_quantities_has_its_unit_up_to_the_price() {
    let bill = "Partida | Unidad | Cantidad | Precio | Parcial\nConcreto | m3 | 12 | 80 | 960";
    assert_eq!(stated(bill, ["C2", "D2", "E2"]), ["m^3", "-", "-"]);
}

#[test]
fn a_title_serves_columns_that_state_no_unit_unless_some_do() {
    let waste = "Waste (t/year)\n~\nLand | Made | Burnt | Buried\nMali | 410 | 95 | 31";
    assert_eq!(stated(waste, ["C4"]), ["tonne/year"]);
    let mixed = "Waste (t/year)\n~\nLand | Made | Area (ha) | Sites\nMali | 410 | 95 | 31";
    assert_eq!(stated(mixed, ["D4"]), ["-"]);
}

#[test]
fn a_scaled_title_under_a_share_price_holds_for_the_sheet() {
    let model = "Price | 31\n~\nIn USD thousands\n~\nLine | 2022 | 2023\nSales | 54 | 61\n~\n~\n~\n\
                 Cash | 12 | 9";
    assert_eq!(stated(model, ["B10"]), ["thousand USD"]);
}

#[test]
fn a_row_of_field_names_keeps_the_units_above_it() {
    let data = "Site | Height (cm) | Clay (%)\n~\nsite | crop | soil\nKent | 12 | 31";
    assert_eq!(stated(data, ["B4"]), ["cm"]);
}

#[test]
fn a_word_in_an_items_name_does_not_take_its_unit_away() {
    let rooms = "Room | Area (m2)\nHall | 40\nStaff room | 12\nRatio | =B3/B2";
    assert_eq!(stated(rooms, ["B3", "B4"]), ["m^2", "-"]);
    assert_eq!(stated("Line | Year 1\nOutput (MWh) | 40", ["B2"]), ["MWh"]);
}

#[test]
fn a_latin_c_is_a_second_in_a_russian_workbook() {
    assert_eq!(stated("Масса, кг | t, c\n3 | 1.5", ["B2"]), ["s"]);
}

#[test]
fn a_stiffness_is_no_placeholder() {
    assert_eq!(stated("Spring | 120 | N/m\nGrowth | 3 | n/m", ["B1", "B2"]), ["N/m", "-"]);
}

#[test]
fn a_deletion_lists_each_sheet_that_it_reaches() {
    let filled = "=#REF!*2\n".repeat(150);
    let project = project(&format!("# A\n{filled}# B\n=#REF!+1"));
    let report = project.run("check --format json").json();
    let [finding] = Vec::from_iter(findings(&report))[..] else { panic!("{report}") };
    assert_eq!(finding["related"].as_array().unwrap().last().map(cell), Some("B!A1".into()));
}

#[test]
fn a_small_number_among_percentages_is_one() {
    assert_eq!(stated("Crop | Loss (%)\nRye | 12\nOats | 0.8", ["B2", "B3"]), ["%", "%"]);
}

#[test]
fn one_letter_after_a_comma_is_a_unit_where_others_are() {
    assert_eq!(stated("Gap, mm | Probe, V\n3 | 1.5", ["B2"]), ["V"]);
    assert_eq!(stated("Gap | Probe, V\n3 | 1.5", ["B2"]), ["-"]);
}

#[test]
fn a_divisor_alone_is_no_unit() {
    assert_eq!(stated("Fuel | MBTU/gal\nDiesel | 138", ["B2"]), ["-"]);
}

#[test]
fn a_row_has_its_only_unit_across_an_empty_cell() {
    let project =
        project("Name | Amount | Place | Unit\nSteel | 41 | ~ | kilogram\nZinc | 3 | ~ | gram");
    assert_eq!(["B2", "B3"].map(|name| inferred(&project, name)["unit"].clone()), ["kg", "g"]);
}

#[test]
fn strict_applies_the_papers_rules_as_written() {
    assert_eq!(cells(&project(HARVEST), "--strict"), [""; 0]);
    let broken =
        project(&HARVEST.replace("=B3+C3", "=B3+C4")).run("check --strict --format json").json();
    let messages: Vec<_> = findings(&broken).map(|it| &it["message"]).collect();
    assert_eq!(messages, ["D3 adds May Apple (B3) to June Orange (C4)"]);
    // June's apples cannot be May's too, though no neighbour or header says what was meant.
    let copy = project(&HARVEST.replace("June | 10", "June | =B3"));
    assert_eq!((cells(&copy, ""), cells(&copy, "--strict")), (vec![], vec!["S!B4".to_owned()]));
}

#[test]
fn the_configuration_corrects_units_and_headers() {
    let configured = |text: &str, table: &str| {
        let project = project(text);
        project.write("unitlint.toml", format!("[[cells]]\n{table}"));
        project
    };
    for table in [
        "range = 'S!C:C'\nunit = 'kg'",
        "range = 'C2:C4'\nunit = 'any'",
        "range = 'D:D'\nignore = true",
    ] {
        assert_eq!(cells(&configured(FREIGHT, table), ""), [""; 0], "{table}");
    }
    assert_eq!(
        cells(&configured(FREIGHT, "file = 'other.xlsx'\nrange = 'C:C'\nunit = 'kg'"), ""),
        ["S!D2"]
    );
    let declared = configured(
        "1 | 2 | =A1+B1",
        "range = 'A1'\nunit = 'm'\n[[cells]]\nrange = 'B1'\nunit = 's'",
    );
    assert_eq!(diagnostics(&declared.run("check --format json").json())[0]["severity"], "error");
    let headed = configured(HARVEST, "range = 'B3:C4'\nheaders = ['A3:A4', 'B1']");
    assert_eq!(inferred(&headed, "C4")["headers"], "June (A4), Fruit (B1)");
    let run = configured(FREIGHT, "range = 'C2:'").run("check");
    assert!(
        run.status == 2 && run.stderr.contains("unitlint.toml:1:1: `C2:` is no range"),
        "{run}"
    );
}

#[test]
fn a_file_that_is_no_workbook_gets_its_cause() {
    let whole = workbook(FREIGHT);
    for (name, bytes, cause) in [
        ("a.xlsx", &b""[..], "the file is empty"),
        ("a.xls", b"<html><table>", "it is HTML or XML text"),
        ("a.xlsx", b"a,b\n1,2\n", "it is plain text"),
        ("a.xlsx", &whole[..whole.len() / 2], "damaged or incomplete"),
        ("a.xls", &case_file("formats.xls")[..3000], "damaged or incomplete"),
    ] {
        let project = project(FREIGHT);
        project.write(name, bytes);
        let run = project.run("check --format concise");
        assert!(
            run.status == 2 && run.stdout.contains(cause) && run.stdout.contains("S!D2"),
            "{run}"
        );
    }
}

/// An Excel 97 file with one sheet. Each record is its kind and its data.
fn xls(globals: &[(u16, Vec<u8>)], cells: &[(u16, Vec<u8>)]) -> Vec<u8> {
    let substream = |records: &[(u16, Vec<u8>)]| {
        let all = [&[(0x0809, vec![0, 6, 5, 0])], records, &[(0x000a, Vec::new())]].concat();
        let write = |(kind, data): (u16, Vec<u8>)| {
            [&kind.to_le_bytes()[..], &(data.len() as u16).to_le_bytes(), &data].concat()
        };
        all.into_iter().flat_map(write).collect::<Vec<u8>>()
    };
    let head = |start: u32| {
        let sheet = [&start.to_le_bytes()[..], &[0, 0, 1, 0, b'S']].concat();
        substream(&[globals, &[(0x0085, sheet)]].concat())
    };
    let mut file = cfb::CompoundFile::create(std::io::Cursor::new(Vec::new())).unwrap();
    let stream = [head(head(0).len() as u32), substream(cells)].concat();
    std::io::Write::write_all(&mut file.create_stream("Workbook").unwrap(), &stream).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn an_xls_file_is_read_however_far_apart_its_cells_are() {
    let formula = |row: u8, column: u8, tokens: &[u8]| {
        (0x0006, [&[row, row, column, 0][..], &[0; 16], &[tokens.len() as u8, 0], tokens].concat())
    };
    // The last two cells share `#REF!+1`.
    let (shared, tokens) = ([1, 255, 255, 254, 0], [0x1c, 0x17, 0x1e, 1, 0, 0x03]);
    let records = [
        formula(0, 0, &[0x1e, 7, 0]),
        formula(255, 254, &shared),
        (0x04bc, [&[0; 8][..], &[6, 0], &tokens].concat()),
        formula(255, 255, &shared),
    ];
    let project = Project::new(&[]);
    project.write("far.xls", xls(&[], &records));
    let report = project.run("check --format json").json();
    assert_eq!(report["summary"]["formulas"], 3);
    assert_eq!(findings(&report).map(cell).collect::<Vec<_>>(), ["S!IU65536"]);
    project.write("far.xls", xls(&[(0x002f, vec![1, 0])], &records));
    assert!(project.run("check").stdout.contains("the workbook is encrypted"));
}

#[test]
fn a_misnamed_workbook_is_read_and_a_lock_file_is_not() {
    let project = Project::new(&[("~$a.xlsx", "owner")]);
    project.write("a.XLS", workbook(FREIGHT));
    assert_eq!(cells(&project, ""), ["S!D2"]);
}

#[test]
fn a_formula_that_cannot_be_parsed_is_counted() {
    let nested = format!("={}1{}", "(".repeat(3000), ")".repeat(3000));
    let report =
        project(&format!("{FREIGHT}\n~\n=1+ | {nested}")).run("check --format json").json();
    assert_eq!(
        (&report["summary"]["formulas"], &report["summary"]["formulas_skipped"]),
        (&json!(3), &json!(2))
    );
    assert_eq!(diagnostics(&report).iter().filter(|it| it["code"] == "unparsed").count(), 2);
}

#[test]
fn the_rules_walk_header_trees() {
    let rows = project(HARVEST).run("query called --format json").json();
    let of_b3 = rows["rows"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|row| row[0] == "May Apple (B3) (book.xlsx)");
    assert_eq!(of_b3.map(|row| &row[1]).collect::<Vec<_>>(), ["apple", "fruit", "may", "month"]);
}

#[test]
fn a_save_derives_only_what_it_affects() {
    let sheet = |number: u32, last: u32, factor: &str| {
        let rows =
            (2..=20).map(|row| format!("Load {row} | {} | =B{row}*{factor}\n", row + number));
        let total = format!("Total | =SUM(B2:B{last}) | =SUM(C2:C20)\n");
        format!(
            "# Site{number}\nLoad | Weight (lb) | Weight (kg)\n{}{total}",
            rows.collect::<String>()
        )
    };
    // Sheets with the very same formula would share one body.
    let rest: String = (1..8).map(|it| sheet(it, 19 - it, &format!("0.4535{it}"))).collect();
    let project = project(&(sheet(0, 20, "0.4536") + &rest));
    let mut session = Session::new(project.root(), Options::default()).unwrap();
    let first = session.check().unwrap();
    let mut save = |text: String| {
        project.write("book.xlsx", workbook(&(text + &rest)));
        let report = session.recheck(&["book.xlsx"]).unwrap();
        let fresh = Session::new(project.root(), Options::default()).unwrap().check().unwrap();
        assert_eq!(report.diagnostics, fresh.diagnostics);
        let work = report.timings.engine;
        (report.diagnostics.len() - first.diagnostics.len(), work.input_rows, work.bodies_solved)
    };
    assert_eq!(first.timings.engine.bodies_solved, 8);
    assert_eq!(save(sheet(0, 20, "0.4536").replace("| 7 |", "| 70 |")), (0, 0, 0));
    assert_eq!(save(sheet(0, 20, "2.2046")), (1, 2, 1));
    let (found, rows, _) = save(sheet(0, 19, "0.4536"));
    assert!(found == 1 && rows * 4 < first.timings.engine.input_rows, "{found} {rows}");
}

#[test]
fn running_totals_and_whole_columns_add_no_rows() {
    let input_rows = |rows: u32| {
        let lines = (2..=rows)
            .map(|row| format!("Day {row} | 5 | =SUM($B$2:B{row})/1000 | =B{row}/SUM(B:B)\n"));
        let project = project(&format!(
            "Day | Rain (mm) | So far (m) | Share\n{}",
            lines.collect::<String>()
        ));
        let report = Session::new(project.root(), Options::default()).unwrap().check().unwrap();
        assert_eq!(
            (report.counts.formulas, report.diagnostics.len()),
            (2 * (rows as usize - 1), 0)
        );
        report.timings.engine.input_rows
    };
    assert_eq!(input_rows(20), input_rows(5000));
}
