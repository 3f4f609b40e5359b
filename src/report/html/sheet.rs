//! The part of each sheet that a finding concerns, as a grid.

use std::collections::{BTreeMap, BTreeSet};

use unitlint_facts::{Amendment, Block, Cell, Diagnostic, Shown, Tile, View, column_name, figure};

use super::markup::{self, Text};

/// This many columns fit on a page without scrolling.
const MOST_COLUMNS: usize = 8;
const MOST_ROWS: usize = 16;
const ROW: usize = 1;
const COLUMN: usize = 2;

const LEGEND: &str = "<span class=\"fault\">finding</span> \
    <span class=\"operand\">operand</span> <span class=\"header\">header</span>";
const OMITTED: &str = " <span class=\"omitted\">left out</span>";

pub fn illustrate(finding: &Diagnostic, cell: &Cell) -> String {
    let mut html = String::new();
    if let Some(formula) = &cell.formula {
        let label = markup::prose(finding.label.as_deref().unwrap_or_default());
        let (name, formula) = (Text(&cell.name), Text(formula));
        html += &format!("<p class=\"formula\"><b>{name}</b> <code>{formula}</code> {label}</p>\n");
    }
    html.extend(cell.amendment.as_deref().map(amendment));
    if let Some(view) = &cell.view {
        for tiles in view.tiles.chunk_by(|a, b| a.sheet == b.sheet) {
            html += &Grid { finding, cell, view, sheet: tiles[0].sheet }.table(tiles);
        }
        let omitted = if html.contains("<td class=\"omitted") { OMITTED } else { "" };
        html += &format!("<p class=\"legend\">{LEGEND}{omitted}</p>\n");
    }
    html
}

fn amendment(amendment: &Amendment) -> String {
    let formula = amendment.formula.as_ref().map(|it| format!("<code>{}</code>", Text(it)));
    let numbers = [amendment.now, amendment.after, amendment.difference()].map(|it| it.map(figure));
    let names = ["Correction", "Value now", "Value after", "Difference"];
    let entries = names.iter().zip([formula].into_iter().chain(numbers));
    let entry = |(name, value): (_, Option<String>)| {
        Some(format!("<div><dt>{name}</dt><dd>{}</dd></div>", value?))
    };
    format!("<dl class=\"amendment\">{}</dl>\n", String::from_iter(entries.filter_map(entry)))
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
        let filled: BTreeMap<_, _> = tiles()
            .flat_map(|tile| &tile.cells)
            .map(|it| ([self.sheet, it.row, it.column], it))
            .collect();
        let rows = self.lines(ROW, tiles().flat_map(|it| it.rows.clone()).collect(), &filled);
        let columns =
            self.lines(COLUMN, tiles().flat_map(|it| it.columns.clone()).collect(), &filled);
        let letter = |column: &Option<u32>| match column {
            Some(column) => format!("<th scope=\"col\">{}</th>", column_name(*column)),
            None => "<th scope=\"col\" title=\"columns not shown\">…</th>".into(),
        };
        let mut html =
            format!("<tr><th></th>{}</tr>\n", String::from_iter(columns.iter().map(letter)));
        for row in rows {
            let number = row.map_or("⋮".into(), |row| (row + 1).to_string());
            let cell =
                |&column| match row.zip(column).map(|(row, column)| [self.sheet, row, column]) {
                    Some(place) => self.cell(place, filled.get(&place).copied()),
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

    /// The rows or columns to draw: those that matter most, and then those nearest to them.
    /// `None` stands for those left out.
    fn lines(
        &self,
        axis: usize,
        known: BTreeSet<u32>,
        filled: &BTreeMap<[u32; 3], &Shown>,
    ) -> Vec<Option<u32>> {
        let (view, own) = (self.view, self.cell.order);
        let omitted = filled.keys().copied().filter(|&it| self.is_omitted(it));
        let omitted = omitted.clone().next().into_iter().chain(omitted.clone().next_back());
        let corners = view.operands.iter().flat_map(|it| [it.first, it.last]);
        let beside = [own.map(|it| it.saturating_sub(1)), own.map(|it| it + 1)]
            .map(|it| [own[0], it[1], it[2]]);
        let headers = view
            .headers
            .iter()
            .copied()
            .filter(|it| it[3 - axis] == own[3 - axis] || own[0] != self.sheet);
        let places =
            [own].into_iter().chain(headers.take(2)).chain(omitted).chain(corners).chain(beside);
        let places = places.chain(view.headers.iter().copied()).filter(|it| it[0] == self.sheet);
        let anchors: Vec<_> = places.map(|it| it[axis]).collect();
        let last = filled.keys().map(|it| it[axis]).max().unwrap_or(0);
        let mut lines: Vec<_> = known.into_iter().filter(|&line| line <= last).collect();
        lines.sort_by_key(|&line| {
            anchors.iter().zip(0..).map(|(it, rank)| (it.abs_diff(line), rank)).min()
        });
        lines.truncate(if axis == ROW { MOST_ROWS } else { MOST_COLUMNS });
        lines.sort_unstable();
        let (mut drawn, mut next) = (Vec::new(), 0);
        for line in lines {
            drawn.extend((line != next).then_some(None));
            drawn.push(Some(line));
            next = line + 1;
        }
        drawn.extend((next <= last).then_some(None));
        drawn
    }

    /// Whether the correction reads a cell that the formula does not.
    fn is_omitted(&self, place: [u32; 3]) -> bool {
        let holds = |blocks: &[Block]| blocks.iter().any(|block| block.contains(place));
        self.cell.formula.is_some() && holds(&self.view.meant) && !holds(&self.view.operands)
    }

    fn cell(&self, place: [u32; 3], shown: Option<&Shown>) -> String {
        let is_here = |cell: &Cell| cell.order == place;
        let steps = (1..).zip(&self.finding.related);
        let steps = steps.filter(|(_, it)| it.location.source.cell.as_deref().is_some_and(is_here));
        let steps: String = steps.map(|(number, _)| markup::step(number)).collect();
        let role = if is_here(self.cell) {
            Some("fault")
        } else if self.is_omitted(place) {
            Some("omitted")
        } else if self.view.operands.iter().any(|block| block.contains(place)) {
            Some("operand")
        } else {
            self.view.headers.contains(&place).then_some("header")
        };
        let kind = shown.filter(|it| it.is_data).map(|_| "data");
        let classes = Vec::from_iter(role.into_iter().chain(kind)).join(" ");
        let class = if classes.is_empty() { classes } else { format!(" class=\"{classes}\"") };
        let text = Text(shown.map_or("", |it| &it.text));
        match shown.and_then(|it| it.result.as_deref()) {
            Some(result) => format!("<td{class}>{steps}{}<code>{text}</code></td>", Text(result)),
            None => format!("<td{class}>{steps}{text}</td>"),
        }
    }
}
