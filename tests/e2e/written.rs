//! Makes workbooks from the text that `tests/cases/README.md` describes. The benchmark that fits
//! the judge's weights uses this file too.

use rust_xlsxwriter::{Format, Workbook, Worksheet};

pub const FILES: [&str; 3] = ["measures.txt", "labels.txt", "audit.txt"];

/// The title, the workbook and the expected findings of each case in a file.
pub fn cases(text: &str) -> impl Iterator<Item = (&str, Vec<u8>, &str)> {
    let from_first = text.find("== ").map_or("", |at| &text[at + 3..]);
    from_first.split("\n== ").map(|case| {
        let (heading, grid) = case.split_once('\n').unwrap();
        let (title, expected) = heading.rsplit_once(':').unwrap();
        (title, workbook(grid), expected)
    })
}

pub fn workbook(text: &str) -> Vec<u8> {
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
        let (marks, text) =
            text.split_at(text.len() - text.trim_start_matches(['*', '!', '>']).len());
        let format =
            marks.chars().fold(Format::new().set_num_format(format), |it, mark| match mark {
                '*' => it.set_bold(),
                '!' => it.set_font_color("#0000FF"),
                _ => it.set_indent(1),
            });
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
            _ => sheet.write_with_format(row, column, text.trim_start_matches('\''), &format),
        };
        written.unwrap();
    }
}
