//! Times a whole check against calamine's reading of the values and formulas.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use calamine::{Reader, Xlsx, open_workbook};
use rust_xlsxwriter::{Format, Workbook};
use unitlint_bench::tool::Tool;

use crate::corpus;

const RUNS: usize = 5;

/// The computed columns of a table of orders. `#` is the row, and `@` the one above.
const SHAPES: [(&str, &[(&str, &str)]); 3] = [
    (
        "table",
        &[
            ("Gross (kg)", "=B#+C#*0.45359237"),
            ("Gross (t)", "=E#/1000"),
            ("Cost ($)", "=ROUND(F#*D#,2)"),
            ("Fee ($)", "=IF(G#>500,G#*0.02,10)"),
            ("Total ($)", "=SUM(G#:H#)"),
        ],
    ),
    ("running totals", &[("So far (kg)", "=SUM($B$2:B#)"), ("Balance (kg)", "=N(F@)+B#")]),
    ("whole columns", &[("Share", "=B#/SUM(B:B)"), ("Alike (kg)", "=SUMIF(A:A,A#,B:B)")]),
];

pub fn run(tool: &Tool, formulas: u32) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("orders.xlsx");
    println!(
        "{:16} {:>9} {:>9} {:>9} {:>6}",
        "workbook", "formulas", "calamine", "unitlint", "ratio"
    );
    for (name, columns) in SHAPES {
        let rows = formulas / columns.len() as u32;
        generate(&path, rows, columns)?;
        let (mut reading, mut checking) = (Duration::MAX, Duration::MAX);
        for _ in 0..RUNS {
            reading = reading.min(timed(|| read(&path))?);
            checking = checking.min(timed(|| check(tool, &path, rows * columns.len() as u32))?);
        }
        let ratio = checking.as_secs_f64() / reading.as_secs_f64();
        println!("{name:16} {formulas:9} {reading:9.0?} {checking:9.0?} {ratio:6.2}");
    }
    Ok(())
}

fn timed(job: impl FnOnce() -> Result<()>) -> Result<Duration> {
    let start = Instant::now();
    job().map(|()| start.elapsed())
}

fn generate(path: &Path, rows: u32, columns: &[(&str, &str)]) -> Result<()> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    let headers = ["Order", "Goods (kg)", "Pallet (lb)", "Price ($/t)"].into_iter();
    sheet.write_row(0, 0, headers.chain(columns.iter().map(|it| it.0)))?;
    let (money, mut random) =
        (Format::new().set_num_format("$#,##0.00"), fastrand::Rng::with_seed(1));
    for row in 1..=rows {
        sheet.write(row, 0, format!("Order {row}"))?;
        sheet.write_row(row, 1, [random.u32(100..900), random.u32(30..60)])?;
        sheet.write_with_format(row, 3, random.u32(300..500), &money)?;
        for (column, (_, formula)) in (4..).zip(columns) {
            let formula =
                formula.replace('#', &(row + 1).to_string()).replace('@', &row.to_string());
            sheet.write_formula(row, column, &*formula)?;
        }
    }
    Ok(workbook.save(path)?)
}

fn read(path: &Path) -> Result<()> {
    let mut workbook: Xlsx<_> = open_workbook(path)?;
    for name in workbook.sheet_names() {
        std::hint::black_box((
            workbook.worksheet_range(&name)?,
            workbook.worksheet_formula(&name)?,
        ));
    }
    Ok(())
}

fn check(tool: &Tool, path: &Path, formulas: u32) -> Result<()> {
    let report = corpus::check(tool, Path::new("."), &[path])?;
    let is_clean = report.diagnostics.is_empty() && report.summary.formulas == formulas as usize;
    ensure!(is_clean, "the check found something, or missed some formulas");
    Ok(())
}
