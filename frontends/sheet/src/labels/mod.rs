//! The unit system of "Adding Apples and Oranges", as written: for `infer` and `--strict`.

mod algebra;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_facts::{Diagnostic, Id, Severity};

use self::algebra::{Forest, LabelUnit, Node, Union};
use crate::address::Axis;
use crate::book::{Book, CellId, PerCell};
use crate::codes::LABEL_MISMATCH;
use crate::fold::Folds;
use crate::formula::{Expr, Operator};
use crate::layout::{Layout, Role, title};
use crate::output::Output;
use crate::reasons::Reasons;
use crate::words::Classes;

/// The functions that have the rule of `+`, beside its own.
const GATHERING: [&str; 10] =
    ["SUM", "COUNT", "COUNTA", "AVERAGE", "MIN", "MAX", "MEDIAN", "STDEV", "VAR", "SUBTOTAL"];
/// The functions whose result has the unit of their first argument.
const KEEPING: [&str; 7] = ["ROUND", "ROUNDUP", "ROUNDDOWN", "ABS", "INT", "TRUNC", "QUOTIENT"];

pub struct Labels {
    forest: Forest,
    /// The roots of the trees that head rows.
    row_roots: FxHashSet<Node>,
    units: PerCell<LabelUnit>,
    /// The cells whose own formula is at fault, each with the unit that would not simplify.
    faults: Vec<(CellId, LabelUnit)>,
}

impl Labels {
    pub fn infer(book: &Book, layout: &Layout, order: &[CellId]) -> Labels {
        let mut trees = Trees {
            book,
            layout,
            forest: Forest::new(),
            nodes: FxHashMap::default(),
            row_roots: FxHashSet::default(),
        };
        let mut headers = PerCell::new(book, [Forest::ONE; 2]);
        for id in book.ids().filter(|&id| layout.is_data(id)) {
            headers[id] = Axis::BOTH.map(|axis| {
                layout.heads[id].along(axis).map_or(Forest::ONE, |it| trees.node(it, axis))
            });
        }
        for id in book.ids().filter(|&id| !layout.is_data(id)) {
            headers[id][0] = layout
                .label(id)
                .parent
                .and_then(|it| trees.nodes.get(&it).copied())
                .unwrap_or(Forest::ONE);
        }
        let Trees { forest, row_roots, .. } = trees;
        let mut rules = Rules {
            book,
            layout,
            forest: &forest,
            units: PerCell::new(book, LabelUnit::one()),
            folds: Folds::default(),
            fault: None,
        };
        book.ids().for_each(|id| rules.units[id] = forest.unit(headers[id].into_iter()));
        let faults = order.iter().filter_map(|&id| Some((id, rules.cell(id)?))).collect();
        let units = rules.units;
        Labels { forest, row_roots, units, faults }
    }

    /// `None` if the cell has no well-formed unit.
    pub fn unit_of(&self, id: CellId) -> Option<String> {
        (!self.units[id].is_error()).then(|| self.display(&self.units[id]))
    }

    fn display(&self, unit: &LabelUnit) -> String {
        self.forest.display(unit, |root| self.row_roots.contains(&root))
    }

    /// One finding for each formula, however far it is filled.
    pub fn report(&self, output: &mut Output) {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (id, unit) in self.faults.iter().filter(|it| !output.is_ignored(it.0)) {
            groups.entry(output.book[*id].formula).or_default().push((*id, unit));
        }
        let finding = |mut faults: Vec<(CellId, &LabelUnit)>| {
            faults.sort_by_key(|it| it.0);
            let (id, unit) = faults[0];
            let message = crate::questions::mixture(output, id)
                .filter(|_| unit.is_mixture())
                .unwrap_or_else(|| {
                    format!(
                        "{} does not fit the headers of the cells that it reads",
                        output.describe(id, id)
                    )
                });
            let mut diagnostic = Diagnostic::new(
                LABEL_MISMATCH,
                Severity::Warning,
                output.finding_place(id, ""),
                message,
            );
            diagnostic.label =
                Some(format!("would be {}", crate::layout::clip(&self.display(unit), 160)));
            diagnostic.reasons = Reasons::of("strict").for_judge();
            diagnostic.related = output.repeats(&faults.iter().map(|it| it.0).collect::<Vec<_>>());
            (id, diagnostic)
        };
        let findings: Vec<_> = groups.into_values().map(finding).collect();
        crate::questions::assert(output, findings);
    }
}

struct Trees<'a> {
    book: &'a Book,
    layout: &'a Layout,
    forest: Forest,
    nodes: FxHashMap<CellId, Node>,
    row_roots: FxHashSet<Node>,
}

impl Trees<'_> {
    /// "Total" is no header. Headers with nothing above them get a common one, to be added under.
    fn node(&mut self, label: CellId, axis: Axis) -> Node {
        if let Some(&known) = self.nodes.get(&label) {
            return known;
        }
        let (book, layout) = (self.book, self.layout);
        if layout.says(Some(label), Classes::TOTAL) {
            return Forest::ONE;
        }
        let lineage: Vec<_> = layout.lineage(Some(label)).collect();
        let mut node = Forest::ONE;
        if lineage.len() == 1 {
            let name = match (layout.roles[label], axis) {
                _ if layout.says(Some(label), Classes::MONTH) => "Month",
                (Role::Period, _) => "Period",
                (_, Axis::Down) => "Row",
                (_, Axis::Across) => "Column",
            };
            node = self.forest.child(
                node,
                Id::of(&(name, book[label].sheet, book[label].spot.along(axis.other()))),
                || name.into(),
            );
        }
        for &header in lineage.iter().rev() {
            node = self.forest.child(node, layout.label(header).id, || title(book, header));
            self.nodes.insert(header, node);
        }
        self.row_roots.extend((axis == Axis::Down).then(|| self.forest.root(node)));
        node
    }
}

struct Rules<'a> {
    book: &'a Book,
    layout: &'a Layout,
    forest: &'a Forest,
    /// Until a formula's turn comes, the unit of its headers.
    units: PerCell<LabelUnit>,
    folds: Folds<Union<'a>>,
    /// The first ill-formed part of the formula at hand.
    fault: Option<LabelUnit>,
}

impl Rules<'_> {
    /// The rules REF and APP. Returns the unit at fault, if the fault is this cell's own.
    fn cell(&mut self, id: CellId) -> Option<LabelUnit> {
        let computed = self.expr(id, &self.book.formula(id)?.root);
        let unit = self.forest.and(&computed, &self.units[id]);
        self.units[id] = self.well_formed(unit);
        self.fault.take()
    }

    fn well_formed(&mut self, unit: LabelUnit) -> LabelUnit {
        if !unit.is_error() && unit.is_well_formed() {
            return unit;
        }
        if !unit.is_error() {
            self.fault.get_or_insert(unit);
        }
        LabelUnit::error()
    }

    fn expr(&mut self, id: CellId, expr: &Expr) -> LabelUnit {
        let unit = match expr {
            Expr::Reference(index) => return self.reference(id, *index),
            Expr::Negate(inner) | Expr::Percent(inner) => self.expr(id, inner),
            Expr::Binary(Operator::Add | Operator::Subtract, _) => self.sum(id, expr),
            Expr::Call(name, _) if GATHERING.contains(&&**name) => self.sum(id, expr),
            Expr::Binary(Operator::Multiply, sides) => self.product(id, &sides[..]),
            Expr::Call(name, arguments) if name == "PRODUCT" => self.product(id, arguments),
            Expr::Binary(Operator::Divide | Operator::Power, sides) => self.first(id, &sides[..]),
            Expr::Call(name, arguments) if KEEPING.contains(&&**name) => self.first(id, arguments),
            _ => {
                let parts = expr.children().iter().filter(|it| !matches!(it, Expr::Reference(_)));
                parts.for_each(|it| _ = self.expr(id, it));
                LabelUnit::one()
            }
        };
        self.well_formed(unit)
    }

    /// `a+b+c` is one addition, whose partial sums need not be well-formed.
    fn sum(&mut self, id: CellId, expr: &Expr) -> LabelUnit {
        let skipped = match expr {
            Expr::Binary(Operator::Add | Operator::Subtract, _) => 0,
            Expr::Call(name, _) if GATHERING.contains(&&**name) => usize::from(name == "SUBTOTAL"),
            _ => return self.expr(id, expr),
        };
        let parts = expr.children().iter().skip(skipped);
        parts.fold(LabelUnit::default(), |all, part| self.forest.or(&all, &self.sum(id, part)))
    }

    /// The unit of the only factor that has one, or else 1.
    fn product(&mut self, id: CellId, factors: &[Expr]) -> LabelUnit {
        let units: Vec<_> =
            factors.iter().map(|it| self.expr(id, it)).filter(|it| !it.is_one()).collect();
        match &units[..] {
            [only] => only.clone(),
            _ if units.iter().any(LabelUnit::is_error) => LabelUnit::error(),
            _ => LabelUnit::one(),
        }
    }

    fn first(&mut self, id: CellId, arguments: &[Expr]) -> LabelUnit {
        let units: Vec<_> = arguments.iter().map(|it| self.expr(id, it)).collect();
        units.into_iter().next().unwrap_or_else(LabelUnit::one)
    }

    /// Text in a range is passed over, as SUM does.
    fn reference(&mut self, id: CellId, index: usize) -> LabelUnit {
        let Rules { book, layout, forest, ref units, ref mut folds, .. } = *self;
        let of_cell = |cell: CellId| {
            Union(
                matches!(layout.roles[cell], Role::Data | Role::Period)
                    .then(|| (forest, units[cell].clone())),
            )
        };
        let areas =
            book.formula(id).into_iter().flat_map(|it| it.references[index].areas(book[id].spot));
        let parts = areas.filter_map(|area| match area.is_cell() {
            true => book.at(area.sheet, area.first).map(|cell| units[cell].clone()),
            false => folds.of(book, area, &of_cell).0.map(|it| it.1),
        });
        parts.fold(LabelUnit::default(), |all, part| forest.or(&all, &part))
    }
}
