//! The report as a workbook, for an auditor to work through and sign off.

use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, ensure};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use rust_xlsxwriter::{
    Color, DataValidation, DocProperties, ExcelDateTime, Format, FormatAlign, Url, Workbook,
    Worksheet, XlsxError,
};
use unitlint_facts::{Amendment, Code, Diagnostic, Severity};

use super::Report;
use super::terminal::printable;
use super::text::plain_summary;

/// A spreadsheet program replaces both when it saves a file.
const AUTHOR: &str = "unitlint";
const YEAR: u16 = 2000;
const WORKBOOKS: [&str; 5] = ["xlsx", "xlsm", "xlsb", "xls", "ods"];

/// Excel's limits.
const MOST_ROWS: usize = 1_048_574;
const MOST_LINKS: u32 = 65_000;
const LONGEST_TEXT: usize = 16_000;

const NOT_IN_LINKS: &AsciiSet = &CONTROLS.add(b' ').add(b'%').add(b'#').add(b':').add(b'\\');
const VERDICTS: [&str; 3] = ["Corrected", "Intended", "Open"];

/// The headings of the columns, each with its width.
const PLACE: [(&str, u8); 5] =
    [("File", 24), ("Sheet", 16), ("Cell", 9), ("Code", 22), ("Message", 60)];
const DETAILS: [(&str, u8); 7] = [
    ("Value now", 14),
    ("Value after", 14),
    ("Difference", 14),
    ("Formula", 30),
    ("Correction", 30),
    ("Confidence", 13),
    ("Also in", 24),
];
const SIGN_OFF: [(&str, u8); 3] = [("Sign-off", 12), ("By", 12), ("Comment", 40)];
const SUMMARY_WIDTH: u8 = 120;

/// A workbook is replaced only if it is a report that nobody has saved since.
pub fn check_replaceable(path: &Path) -> Result<()> {
    let is_workbook =
        |it: &std::ffi::OsStr| WORKBOOKS.iter().any(|own| it.eq_ignore_ascii_case(own));
    let real = path.canonicalize().ok().filter(|it| it.extension().is_some_and(is_workbook));
    let is_empty = |it: &Path| it.metadata().is_ok_and(|it| it.len() == 0);
    ensure!(
        real.is_none_or(|it| is_empty(&it) || is_untouched(&it) == Some(true)),
        "will not write over the workbook `{}`; give --output another name",
        path.display()
    );
    Ok(())
}

fn is_untouched(path: &Path) -> Option<bool> {
    let mut archive = zip::ZipArchive::new(File::open(path).ok()?).ok()?;
    let mut xml = String::new();
    archive.by_name("docProps/core.xml").ok()?.take(1 << 16).read_to_string(&mut xml).ok()?;
    let saved = xml.split_once("<dcterms:modified")?.1.split_once('>')?.1;
    Some(xml.contains(&format!("lastModifiedBy>{AUTHOR}<")) && saved.starts_with(&YEAR.to_string()))
}

/// Links lead from the folder of `file`, or else from the working folder.
pub fn render(report: &Report, file: Option<&Path>) -> Result<Vec<u8>> {
    let (notes, mut findings): (Vec<_>, Vec<_>) = report
        .diagnostics
        .iter()
        .partition(|it| it.severity == Severity::Note || it.code == Code::UNREADABLE_FILE);
    let (mut doubts, gaps): (Vec<_>, Vec<_>) = notes.into_iter().partition(|it| it.is_doubtful());
    let size =
        |it: &Diagnostic| amendment(it).and_then(Amendment::difference).map_or(-1.0, f64::abs);
    findings.sort_by(|a, b| size(b).total_cmp(&size(a)));
    doubts.sort_by(|a, b| b.confidence.unwrap_or(0.0).total_cmp(&a.confidence.unwrap_or(0.0)));

    let mut workbook = Workbook::new();
    let date = ExcelDateTime::from_ymd(YEAR, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_author(AUTHOR).set_creation_datetime(&date));
    let folder = file.and_then(|it| std::path::absolute(it).ok()?.parent()?.canonicalize().ok());
    for (name, diagnostics, has_details) in
        [("Findings", findings, true), ("Not understood", gaps, false), ("Doubtful", doubts, true)]
    {
        let sheet = workbook.add_worksheet().set_name(name)?;
        Table { sheet, folder: folder.as_deref(), has_details }.fill(&diagnostics)?;
    }
    let sheet = workbook.add_worksheet().set_name("Summary")?.set_column_width(0, SUMMARY_WIDTH)?;
    let mut table = Table { sheet, folder: None, has_details: false };
    for (row, sentence) in (0..).zip([plain_summary(report)].into_iter().chain(report.remarks())) {
        table.text(row, 0, &sentence)?;
    }
    Ok(workbook.save_to_buffer()?)
}

fn amendment(diagnostic: &Diagnostic) -> Option<&Amendment> {
    diagnostic.location.source.cell.as_ref()?.amendment.as_deref()
}

struct Table<'a> {
    sheet: &'a mut Worksheet,
    folder: Option<&'a Path>,
    has_details: bool,
}

impl Table<'_> {
    fn fill(&mut self, diagnostics: &[&Diagnostic]) -> Result<(), XlsxError> {
        let heading = Format::new().set_bold().set_background_color(Color::RGB(0xdc_ebff));
        let more = DETAILS.iter().chain(&SIGN_OFF).filter(|_| self.has_details);
        let columns: Vec<_> = PLACE.iter().chain(more).collect();
        for (column, &&(name, width)) in (0..).zip(&columns) {
            self.sheet.write_string_with_format(0, column, name, &heading)?;
            self.sheet.set_column_width(column, width)?;
        }
        let shown = &diagnostics[..diagnostics.len().min(MOST_ROWS)];
        (1..).zip(shown).try_for_each(|(row, diagnostic)| self.row(row, diagnostic))?;
        let last = shown.len() as u32;
        if diagnostics.len() > shown.len() {
            self.text(
                last + 1,
                0,
                &format!("{} more do not fit", diagnostics.len() - shown.len()),
            )?;
        }
        if self.has_details && last > 0 {
            let column = (PLACE.len() + DETAILS.len()) as u16;
            let verdicts = DataValidation::new().allow_list_strings(&VERDICTS)?;
            self.sheet.add_data_validation(1, column, last, column, &verdicts)?;
        }
        self.sheet.set_freeze_panes(1, 3)?.autofilter(0, 0, last, columns.len() as u16 - 1)?;
        self.sheet.set_landscape().set_print_fit_to_pages(1, 0);
        Ok(())
    }

    fn row(&mut self, row: u32, diagnostic: &Diagnostic) -> Result<(), XlsxError> {
        let source = &diagnostic.location.source;
        let cell = source.cell.as_deref();
        let line = format!("line {}", diagnostic.location.start().line);
        let place = cell.map_or(if source.text.is_empty() { "" } else { &line }, |it| &it.name);
        let sheet = cell.map_or("", |it| &it.sheet);
        let texts = [&source.path, sheet, place, diagnostic.code.as_str(), &diagnostic.message];
        (0..).zip(texts).try_for_each(|(column, text)| self.text(row, column, text))?;
        if cell.is_some() && row <= MOST_LINKS {
            let link = format!(
                "file:///{}#'{}'!{place}",
                self.link(&source.path),
                sheet.replace('\'', "''")
            );
            let format = Format::new().set_hyperlink().set_align(FormatAlign::Top);
            // A link that is too long for Excel leaves the cell's name.
            _ = self.sheet.write_url_with_format(row, 2, Url::new(link).set_text(place), &format);
        }
        if self.has_details { self.details(row, diagnostic) } else { Ok(()) }
    }

    fn details(&mut self, row: u32, diagnostic: &Diagnostic) -> Result<(), XlsxError> {
        let change = amendment(diagnostic);
        let numbers = change.map_or([None; 3], |it| [it.now, it.after, it.difference()]);
        for (column, number) in (5..).zip(numbers) {
            let is_large = number.is_some_and(|it| (100.0..1e15).contains(&it.abs()));
            self.number(row, column, number, if is_large { "#,##0.00" } else { "General" })?;
        }
        let formula = diagnostic.location.source.cell.as_ref().and_then(|it| it.formula.as_ref());
        let correction = change.and_then(|it| it.formula.as_ref()).or(diagnostic.help.as_ref());
        self.text(row, 8, formula.map_or("", |it| it))?;
        self.text(row, 9, correction.map_or("", |it| it))?;
        self.number(row, 10, diagnostic.confidence, "0%")?;
        let repeats =
            diagnostic.related.iter().filter_map(|it| it.message.strip_prefix("likewise in "));
        self.text(row, 11, &repeats.collect::<Vec<_>>().join(", "))
    }

    /// The quote prefix keeps a quoted formula from becoming one, even when its cell is edited.
    fn text(&mut self, row: u32, column: u16, text: &str) -> Result<(), XlsxError> {
        let text = printable(text);
        let format = Format::new().set_quote_prefix().set_text_wrap().set_align(FormatAlign::Top);
        let text = &text[..text.floor_char_boundary(LONGEST_TEXT)];
        self.sheet.write_string_with_format(row, column, text, &format).map(drop)
    }

    fn number(
        &mut self,
        row: u32,
        column: u16,
        number: Option<f64>,
        format: &str,
    ) -> Result<(), XlsxError> {
        let Some(number) = number else { return Ok(()) };
        let format = Format::new().set_num_format(format).set_align(FormatAlign::Top);
        self.sheet.write_number_with_format(row, column, number, &format).map(drop)
    }

    /// A relative link still works when the report is sent on with the workbooks.
    fn link(&self, path: &str) -> String {
        let real = Path::new(path).canonicalize().ok().zip(self.folder);
        let relative = real.map_or_else(|| path.into(), |(to, from)| relative(from, &to));
        let encode = |part: Component| {
            utf8_percent_encode(&part.as_os_str().to_string_lossy(), NOT_IN_LINKS).to_string()
        };
        relative.components().map(encode).collect::<Vec<_>>().join("/")
    }
}

fn relative(from: &Path, to: &Path) -> PathBuf {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(to.components().skip(shared)).collect()
}
