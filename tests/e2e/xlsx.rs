//! The report as a workbook.

use std::fs;
use std::io::Read;

use calamine::{Data, Reader, Xlsx, open_workbook};

use crate::project::Project;
use crate::sheets::project;

const BOOK: &str = "# Small\nItem | Cost\n'=1+1 | 900\nFood | 300\nFuel | 120\nGas | 6\nTotal | =SUM(B2:B4)\n\
    # It's large\nItem | Cost\nRent | 900\nFood | 300\nFuel | 120\nGas | 600\nTotal | =SUM(B2:B5)+5000\n\
    # Odd\nItem | Value | Unit\nDose | 5 | kg\nRest | 7 | grobs\n=1+";

fn report(project: &Project, path: &str) -> Xlsx<std::io::BufReader<fs::File>> {
    let run = project.run(&format!("check --format xlsx --output {path} book.xlsx"));
    assert_eq!(run.status, 1, "{run}");
    open_workbook(project.root().join(path)).unwrap()
}

fn column(report: &mut Xlsx<impl Read + std::io::Seek>, sheet: &str, heading: &str) -> Vec<String> {
    let cells = report.worksheet_range(sheet).unwrap();
    let at = cells.rows().next().unwrap().iter().position(|it| *it == Data::String(heading.into()));
    cells.rows().skip(1).map(|row| row[at.unwrap()].to_string()).collect()
}

#[test]
fn findings_come_largest_first_with_room_to_sign_off() {
    let mut report = report(&project(BOOK), "report.xlsx");
    assert_eq!(column(&mut report, "Findings", "Sheet"), ["It's large", "Small"]);
    assert_eq!(column(&mut report, "Findings", "Difference"), ["-5000", "6"]);
    assert_eq!(column(&mut report, "Findings", "Sign-off"), ["", ""]);
    assert_eq!(column(&mut report, "Not understood", "Cell"), ["C3", "A4"]);
}

#[test]
fn quoted_formulas_stay_text() {
    let mut report = report(&project(BOOK), "report.xlsx");
    assert_eq!(column(&mut report, "Findings", "Correction"), ["=SUM(B2:B5)"; 2]);
    for sheet in report.sheet_names() {
        assert!(report.worksheet_formula(&sheet).unwrap().is_empty(), "{sheet}");
    }
}

#[test]
fn links_lead_from_the_reports_folder_to_the_cells() {
    let project = project(BOOK);
    project.write("out/keep", "");
    report(&project, "out/report.xlsx");
    let file = fs::File::open(project.root().join("out/report.xlsx")).unwrap();
    let mut archive = zip::ZipArchive::new(file).unwrap();
    let mut part = |name| std::io::read_to_string(archive.by_name(name).unwrap()).unwrap();
    assert!(part("xl/worksheets/_rels/sheet1.xml.rels").contains("Target=\"../book.xlsx\""));
    assert!(part("xl/worksheets/sheet1.xml").contains("location=\"'It''s large'!B6\""));
}

#[test]
fn only_an_untouched_report_is_written_over() {
    let project = project(BOOK);
    report(&project, "report.xlsx");
    report(&project, "report.xlsx");
    let before = fs::read(project.root().join("book.xlsx")).unwrap();
    for format in ["xlsx", "html"] {
        let run = project.run(&format!("check --format {format} --output book.xlsx"));
        assert!(run.status == 2 && run.stderr.contains("will not write over"), "{run}");
    }
    assert_eq!(fs::read(project.root().join("book.xlsx")).unwrap(), before);
}

#[test]
fn a_sheet_says_what_the_verdict_rests_on() {
    let project = project(BOOK);
    let summary = report(&project, "report.xlsx").worksheet_range("Summary").unwrap();
    let sentences = Vec::from_iter(summary.rows().map(|row| row[0].to_string()));
    assert_eq!(sentences.len(), 2, "{sentences:?}");
    assert!(sentences[0].starts_with("Found 2 warnings in 1 file"), "{sentences:?}");
    assert!(sentences[1].starts_with("Skipped ") && sentences[1].ends_with("`book.xlsx`."));
}
