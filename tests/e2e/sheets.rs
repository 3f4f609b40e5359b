//! Workbooks. `tests/cases/README.md` describes the text from which most are made.

use std::fs;

use rust_xlsxwriter::{Format, Workbook, Worksheet};
use serde_json::{Value, json};
use unitlint::{Options, Session};

use crate::project::{Project, diagnostics, findings, repository};

const HARVEST: &str = " | Fruit\nMonth | Apple | Orange | Total\nMay | 8 | 11 | =B3+C3\n\
                       June | 10 | 9 | =B4+C4\n=D2 | =B3+B4 | =C3+C4 | =B5+C5";
const FREIGHT: &str = "Load | Goods (kg) | Pallet (lb) | Gross (kg)\n\
                       One | 640 | 48 | =B2+C2\nTwo | 815 | 55 | =B3+C3\nThree | 372 | 40 | =B4+C4";

fn workbook(text: &str) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let (names, lines): (Vec<_>, Vec<_>) = text.lines().partition(|line| line.starts_with('@'));
    for lines in lines.chunk_by(|_, next| !next.starts_with("# ")) {
        let name = lines[0].strip_prefix("# ");
        let sheet = workbook.add_worksheet().set_name(name.unwrap_or("S")).unwrap();
        for (row, line) in (0..).zip(&lines[usize::from(name.is_some())..]) {
            write_row(sheet, row, line);
        }
    }
    for (name, place) in names.iter().filter_map(|line| line[1..].split_once(" = ")) {
        workbook.define_name(name, &format!("={place}")).unwrap();
    }
    workbook.save_to_buffer().unwrap()
}

fn write_row(sheet: &mut Worksheet, row: u32, line: &str) {
    let cells: Vec<_> = line.split('|').map(str::trim).collect();
    for (column, &cell) in (0..).zip(&cells) {
        let formatted = cell.strip_suffix('}').and_then(|it| it.split_once(" {"));
        let (text, format) = formatted.unwrap_or((cell, "General"));
        let format = Format::new().set_num_format(format);
        let written = match (text, text.parse::<f64>()) {
            ("" | "~", _) => continue,
            ("<", _) => sheet.merge_range(
                row,
                column - 1,
                row,
                column,
                cells[usize::from(column) - 1],
                &format,
            ),
            (_, Ok(number)) => sheet.write_with_format(row, column, number, &format),
            _ if text.starts_with('=') => {
                sheet.write_formula_with_format(row, column, text, &format)
            }
            _ => sheet.write(row, column, text),
        };
        written.unwrap();
    }
}

fn project(text: &str) -> Project {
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
    let text = ["measures.txt", "labels.txt"].map(|it| String::from_utf8(case_file(it)).unwrap());
    let text = format!("\n{}", text.join("\n"));
    let cases = text.split("\n== ").skip(1).map(|case| {
        let (heading, grid) = case.split_once('\n').unwrap();
        let (title, expected) = heading.rsplit_once(':').unwrap();
        (title, workbook(grid), expected)
    });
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
    let rest: String = (1..8).map(|number| sheet(number, 19 - number, "0.4536")).collect();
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
