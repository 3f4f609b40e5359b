//! The part of each sheet that a finding concerns, as a grid.

use std::collections::{BTreeMap, BTreeSet};

use unitlint_facts::{Cell, Diagnostic, Shown, Tile, View, column_name};

use super::markup::{self, Text};

const LEGEND: &str = "<p class=\"legend\"><span class=\"fault\">finding</span> \
    <span class=\"operand\">operand</span> <span class=\"header\">header</span></p>\n";

pub fn illustrate(finding: &Diagnostic, cell: &Cell) -> String {
    let mut html = String::new();
    if let Some(formula) = &cell.formula {
        let label = markup::prose(finding.label.as_deref().unwrap_or_default());
        let (name, formula) = (Text(&cell.name), Text(formula));
        html += &format!("<p class=\"formula\"><b>{name}</b> <code>{formula}</code> {label}</p>\n");
    }
    if let Some(view) = &cell.view {
        for tiles in view.tiles.chunk_by(|a, b| a.sheet == b.sheet) {
            html += &Grid { finding, cell, view, sheet: tiles[0].sheet }.table(tiles);
        }
        html += LEGEND;
    }
    html
}

struct Grid<'a> {
    finding: &'a Diagnostic,
    cell: &'a Cell,
    view: &'a View,
    sheet: u32,
}

impl Grid<'_> {
    fn table(&self, tiles: &[impl AsRef<Tile>]) -> String {
        let tiles = || tiles.iter().map(AsRef::as_ref);
        let filled: BTreeMap<_, _> =
            tiles().flat_map(|tile| &tile.cells).map(|it| ((it.row, it.column), it)).collect();
        let rows = lines(tiles().flat_map(|it| it.rows.clone()), filled.keys().map(|it| it.0));
        let columns =
            lines(tiles().flat_map(|it| it.columns.clone()), filled.keys().map(|it| it.1));
        let letter = |column: &Option<u32>| {
            format!("<th scope=\"col\">{}</th>", column.map_or("…".into(), column_name))
        };
        let mut html =
            format!("<tr><th></th>{}</tr>\n", String::from_iter(columns.iter().map(letter)));
        for row in rows {
            let number = row.map_or("⋮".into(), |row| (row + 1).to_string());
            let cell = |&column| match row.zip(column) {
                Some(spot) => self.cell([self.sheet, spot.0, spot.1], filled.get(&spot).copied()),
                None => "<td class=\"gap\"></td>".into(),
            };
            let cells: String = columns.iter().map(cell).collect();
            html += &format!("<tr><th scope=\"row\">{number}</th>{cells}</tr>\n");
        }
        let name = Text(tiles().next().map_or("", |tile| &tile.sheet_name));
        format!(
            "<figure><table class=\"grid\"><caption>{name}</caption>\n{html}</table></figure>\n"
        )
    }

    fn cell(&self, place: [u32; 3], shown: Option<&Shown>) -> String {
        let is_here = |cell: &Cell| cell.order == place;
        let steps = (1..).zip(&self.finding.related);
        let steps = steps.filter(|(_, it)| it.location.source.cell.as_deref().is_some_and(is_here));
        let steps: String = steps.map(|(number, _)| markup::step(number)).collect();
        let role = if is_here(self.cell) {
            Some("fault")
        } else if self.view.operands.iter().any(|block| block.contains(place)) {
            Some("operand")
        } else {
            self.view.headers.contains(&place).then_some("header")
        };
        let kind = shown.filter(|it| it.is_data).map(|_| "data");
        let classes = Vec::from_iter(role.into_iter().chain(kind)).join(" ");
        let class = if classes.is_empty() { classes } else { format!(" class=\"{classes}\"") };
        format!("<td{class}>{steps}{}</td>", Text(shown.map_or("", |it| &it.text)))
    }
}

/// The rows or columns to draw, up to the last that is filled. `None` stands for those left out.
fn lines(known: impl Iterator<Item = u32>, filled: impl Iterator<Item = u32>) -> Vec<Option<u32>> {
    let last = filled.max().unwrap_or(0);
    let (mut lines, mut next) = (Vec::new(), 0);
    for line in BTreeSet::from_iter(known.filter(|&line| line <= last)) {
        lines.extend((line != next).then_some(None));
        lines.push(Some(line));
        next = line + 1;
    }
    lines
}
