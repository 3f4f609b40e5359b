//! The HTML report.

use rust_xlsxwriter::Workbook;

use crate::project::{HEADER, LONE_MISTAKE, MISTAKE, Project};

const MARKUP: &str = "<img src=x>&lt;";
const ESCAPED: &str = "&lt;img src=x&gt;&amp;lt;";

fn page(project: &Project) -> String {
    let run = project.run("check --format html");
    assert_eq!(run.status, 1, "{run}");
    run.stdout
}

/// The texts of the elements that open with `tag`, without the badges in them.
fn texts<'a>(page: &'a str, tag: &str) -> Vec<&'a str> {
    let name = tag[1..].split([' ', '>']).next().unwrap();
    let text = |rest: &'a str| rest.split(&format!("</{name}>")).next()?.rsplit('>').next();
    page.split(tag).skip(1).filter_map(text).collect()
}

/// Rows of kilograms and pounds, of which the last adds the two.
fn freight(rows: u32, last_load: &str) -> Project {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("<b>Loads").unwrap();
    sheet.write_row(0, 0, ["Load", "Goods (kg)", "Pallet (lb)", "Gross"]).unwrap();
    for row in 1..=rows {
        sheet.write(row, 0, if row == rows { last_load } else { "Crate" }).unwrap();
        sheet.write_row(row, 1, [600 + row, 40]).unwrap();
    }
    sheet.write_formula(rows, 3, &*format!("=B{0}+C{0}", rows + 1)).unwrap();
    let project = Project::new(&[]);
    project.write("book.xlsx", workbook.save_to_buffer().unwrap());
    project
}

#[test]
fn the_fault_and_its_evidence_are_marked_across_files() {
    let page = page(&Project::new(&[("a.c", MISTAKE), ("units.h", HEADER)]));
    assert_eq!(texts(&page, "<caption>"), ["a.c", "units.h"]);
    assert_eq!(texts(&page, "<mark class=\"fault\">"), ["wait"]);
    assert_eq!(texts(&page, "<mark class=\"flow\">").len(), 2, "{page}");
    assert_eq!(
        texts(&page, "<title>"),
        [
            "unitlint: Found 1 error in 2 files (1 function). Units were known at 1 of 1 site (100%)."
        ]
    );
    for outside in ["<script", "<link", "src=", "url(", "@import", "http:", "https:"] {
        assert!(!page.contains(outside), "{outside}");
    }
}

#[test]
fn a_grid_marks_the_cell_its_operands_and_their_headers() {
    let page = page(&freight(3, "Last"));
    assert!(page.contains("<td class=\"fault data\">643<code>=B4+C4</code></td>"), "{page}");
    assert_eq!(texts(&page, "<dd>")[1..], ["643", "621.144", "-21.8563"]);
    assert_eq!(texts(&page, "<td class=\"operand data\">"), ["603", "40"]);
    let headers = ["Goods (kg)", "Pallet (lb)", "Gross", "Last"];
    assert_eq!(texts(&page, "<td class=\"header\">"), headers);
    assert_eq!(texts(&page, "<th scope=\"row\">"), ["1", "2", "3", "4"]);
}

#[test]
fn a_long_sheet_shows_its_headers_and_the_rows_near_the_finding() {
    let page = page(&freight(2002, "Last"));
    let rows = ["1", "2", "3", "4", "5", "6", "7", "8", "⋮", "2001", "2002", "2003"];
    assert_eq!(texts(&page, "<th scope=\"row\">"), rows);
}

#[test]
fn a_wide_sheet_shows_the_faulty_cell_and_what_it_leaves_out() {
    let headers = String::from_iter((1..=40).map(|week| format!("Week {week} | ")));
    let text = format!("Site | {headers}Total\nYard | {}=SUM(B2:AN2)", "5 | ".repeat(39) + "9 | ");
    let project = crate::sheets::project(&text);
    // A lone total along a row is a doubtful finding.
    project.write("unitlint.toml", "min-confidence = 0.2");
    let page = page(&project);
    let columns = page.matches("<th scope=\"col\">").count();
    assert!(columns <= 8 && page.contains(">AP</th>") && page.contains(">A</th>"), "{page}");
    assert_eq!(texts(&page, "<td class=\"omitted data\">"), ["9"]);
}

#[test]
fn long_files_and_lines_are_cut_to_what_is_marked() {
    let filler = format!("{}/*{}*/", "\n".repeat(5000), "é".repeat(50_000));
    let text = LONE_MISTAKE.replace("static void", &format!("{filler} static void"));
    let page = page(&Project::new(&[("a.c", &text)]));
    assert_eq!(texts(&page, "<th>"), ["1", "2", "3", "4", "⋮", "5001", "5002", "5003"]);
    assert_eq!(texts(&page, "<mark class=\"fault\">"), ["wait"]);
    assert!(page.len() < 10_000, "{}", page.len());
}

#[cfg(unix)]
#[test]
fn markup_in_a_cell_comment_path_or_message_stays_text() {
    let project = freight(3, MARKUP);
    project.write(&format!("{MARKUP}.c"), format!("// {MARKUP}\u{202e}\n{LONE_MISTAKE}"));
    project
        .write("my.dl", format!("report(s, 0, \"mine\", \"{MARKUP}\") :- name(s, 0, \"span\")."));
    project.write("unitlint.toml", "rules = ['my.dl']");
    let page = page(&project);
    assert!(!page.contains("<img") && !page.contains("<b>Loads") && !page.contains('\u{202e}'));
    assert!(texts(&page, "<td class=\"header\">").contains(&ESCAPED));
    assert!(texts(&page, "<pre>").contains(&&*format!("// {ESCAPED}\\u{{202e}}")));
    assert!(texts(&page, "<h2>").contains(&&*format!("{ESCAPED}.c")));
    assert!(texts(&page, "<h3>").contains(&ESCAPED));
    assert!(texts(&page, "<caption>").contains(&"&lt;b&gt;Loads"));
}

#[test]
fn findings_past_the_first_thousand_are_only_listed() {
    let function = |at| format!("int f{at}(int t_ms, int d_us) {{ return t_ms > d_us; }}\n");
    let page = page(&Project::new(&[("a.c", &(0..1002).map(function).collect::<String>())]));
    assert_eq!(page.matches("<article").count(), 1000);
    assert_eq!(texts(&page, "<summary>"), ["2 more findings"]);
}
