//! Parses a formula, and resolves its sheets, names and tables.

use formualizer_parse::parser::{
    ReferenceType, SpecialItem, TableReference, TableRowSpecifier, TableSpecifier,
};
use formualizer_parse::{ASTNode, ASTNodeType, BinaryOperator, LiteralValue, UnaryOperator};
use rustc_hash::FxHashMap;

use super::{Coordinate, Expr, Formula, Number, Operator, Reference};
use crate::address::{Area, LAST_COLUMN, LAST_ROW, Spot};

/// Names may be defined by other names, or by themselves.
const MAX_NAME_DEPTH: u32 = 4;
const MAX_NAMES_EXPANDED: u32 = 256;

pub struct DefinedName {
    pub name: String,
    /// The sheet that it is local to.
    pub sheet: Option<u32>,
    pub formula: String,
}

pub struct Table {
    pub name: String,
    /// Without the header row and the totals row.
    pub data: Area,
    pub columns: Vec<String>,
}

/// What the names in a workbook's formulas mean. Keys are in lower case.
pub struct Scope {
    sheets: FxHashMap<String, u32>,
    names: FxHashMap<(String, Option<u32>), DefinedName>,
    tables: Vec<Table>,
}

impl Scope {
    pub fn new(sheets: &[String], names: Vec<DefinedName>, tables: Vec<Table>) -> Scope {
        let sheets = sheets.iter().map(|name| name.to_lowercase()).zip(0..).collect();
        let mut keyed = FxHashMap::default();
        for name in names {
            let key = (name.name.to_lowercase(), name.sheet);
            // Some formats do not say which sheet a name belongs to, so a repeated one is unknown.
            let clash = |known: &mut DefinedName| known.formula.clear();
            keyed.entry(key).and_modify(clash).or_insert(name);
        }
        Scope { sheets, names: keyed, tables }
    }

    /// `text` has no `=` in front.
    pub fn parse(&self, text: &str, sheet: u32, at: Spot) -> Formula {
        let mut parser =
            Parser { scope: self, sheet, at, references: Vec::new(), depth: 0, expanded: 0 };
        match parser.text(text) {
            Ok(root) => Formula::new(root, parser.references, sheet),
            // A deleted sheet leaves `#REF!A1`, which is an error value like any other.
            Err(_) if text.contains("#REF") => {
                Formula::new(Expr::Opaque(text.into()), Vec::new(), sheet)
            }
            Err(cause) => Formula::unparsed(text, cause),
        }
    }

    /// The names that stand for one fixed place, sorted.
    pub fn places(&self) -> Vec<(String, Area)> {
        let place = |name: &DefinedName| {
            let formula = self.parse(&name.formula, name.sheet.unwrap_or(0), Spot::default());
            let area = formula.sole_reference()?.areas(Spot::default()).next()?;
            Some((name.name.clone(), area))
                .filter(|_| name.formula.contains('$') && !self.sheets.is_empty())
        };
        let mut places: Vec<_> = self.names.values().filter_map(place).collect();
        places.sort_by_key(|(name, area)| (name.clone(), area.sheet, area.first));
        places
    }

    fn is_lambda(&self, name: &str) -> bool {
        let defined = self.names.get(&(name.to_lowercase(), None));
        defined.is_some_and(|it| it.formula.trim_start_matches("_xlfn.").starts_with("LAMBDA("))
    }

    fn sheet(&self, name: &str) -> Option<u32> {
        self.sheets.get(&name.to_lowercase()).copied()
    }
}

struct Parser<'a> {
    scope: &'a Scope,
    sheet: u32,
    at: Spot,
    references: Vec<Reference>,
    depth: u32,
    expanded: u32,
}

/// A row or a column from 1, if it is given, and whether it is fixed.
type Written = (Option<u32>, bool);

impl Parser<'_> {
    fn text(&mut self, text: &str) -> Result<Expr, String> {
        let tree = formualizer_parse::parse(format!("={text}")).map_err(|error| error.message)?;
        Ok(self.node(&tree))
    }

    fn node(&mut self, node: &ASTNode) -> Expr {
        match &node.node_type {
            ASTNodeType::Literal(LiteralValue::Number(value)) => Expr::Number(Number::new(*value)),
            ASTNodeType::Literal(LiteralValue::Int(value)) => {
                Expr::Number(Number::new(*value as f64))
            }
            ASTNodeType::Literal(LiteralValue::Text(text)) => Expr::Text(text.into()),
            ASTNodeType::Literal(LiteralValue::Boolean(value)) => truth(*value),
            ASTNodeType::Reference { original, reference } => {
                self.reference(original, reference).unwrap_or_else(|| Expr::Opaque(original.into()))
            }
            ASTNodeType::UnaryOp { op, expr } => match op {
                UnaryOperator::Minus => Expr::Negate(Box::new(self.node(expr))),
                UnaryOperator::Percent => Expr::Percent(Box::new(self.node(expr))),
                UnaryOperator::Spill => Expr::Call("ANCHORARRAY".into(), vec![self.node(expr)]),
                _ => self.node(expr),
            },
            ASTNodeType::BinaryOp { op, left, right } => {
                Expr::Binary(operator(op), Box::new([self.node(left), self.node(right)]))
            }
            ASTNodeType::Call { callee, args } => {
                let parts = std::iter::once(&**callee).chain(args);
                Expr::Invoke("".into(), parts.map(|it| self.node(it)).collect())
            }
            ASTNodeType::Function { name, args } if self.scope.is_lambda(name) => {
                let lambda = self.name(name).unwrap_or_else(|| Expr::Opaque(name.into()));
                let arguments = args.iter().map(|it| self.node(it));
                Expr::Invoke(name.into(), std::iter::once(lambda).chain(arguments).collect())
            }
            ASTNodeType::Function { name, args } => {
                let name = name.to_uppercase();
                let prefixes = ["_XLFN.", "_XLWS.", "COM.MICROSOFT."];
                match prefixes.iter().fold(&*name, |name, prefix| name.trim_start_matches(prefix)) {
                    name @ ("TRUE" | "FALSE") => truth(name == "TRUE"),
                    name => Expr::Call(name.into(), args.iter().map(|it| self.node(it)).collect()),
                }
            }
            ASTNodeType::Omitted => Expr::Opaque("".into()),
            _ => Expr::Opaque(formualizer_parse::pretty_print(node).into()),
        }
    }

    fn reference(&mut self, original: &str, reference: &ReferenceType) -> Option<Expr> {
        let own = |sheet: &Option<String>| {
            sheet.as_ref().map_or(Some(self.sheet), |name| self.scope.sheet(name)).map(|it| [it; 2])
        };
        let span = |first: &str, last: &str| {
            let (first, last) = (self.scope.sheet(first)?, self.scope.sheet(last)?);
            Some([first.min(last), first.max(last)])
        };
        let sheets = match reference {
            ReferenceType::Cell { sheet, .. } | ReferenceType::Range { sheet, .. } => own(sheet)?,
            ReferenceType::Cell3D { sheet_first, sheet_last, .. }
            | ReferenceType::Range3D { sheet_first, sheet_last, .. } => {
                span(sheet_first, sheet_last)?
            }
            ReferenceType::Table(table) => return self.table(original, table),
            ReferenceType::NamedRange(name) => return self.name(name),
            ReferenceType::External(_) => return None,
        };
        let [rows, columns] = corners(reference)?;
        let rows = coordinates(rows, self.at.row, LAST_ROW);
        let columns = coordinates(columns, self.at.column, LAST_COLUMN);
        Some(self.push(Reference { sheets, rows, columns, name: None }))
    }

    fn push(&mut self, reference: Reference) -> Expr {
        self.references.push(reference);
        Expr::Reference(self.references.len() - 1)
    }

    fn name(&mut self, written: &str) -> Option<Expr> {
        let (sheet, name) = match written.rsplit_once('!') {
            Some((sheet, name)) => (self.scope.sheet(sheet.trim_matches('\''))?, name),
            None => (self.sheet, written),
        };
        let find = |sheet| self.scope.names.get(&(name.to_lowercase(), sheet));
        let Some(defined) = find(Some(sheet)).or_else(|| find(None)) else {
            return self.table(written, &TableReference { name: name.into(), specifier: None });
        };
        if self.depth == MAX_NAME_DEPTH || self.expanded == MAX_NAMES_EXPANDED {
            return None;
        }
        // The relative references of a name are written as from A1.
        let at = std::mem::take(&mut self.at);
        (self.depth, self.expanded) = (self.depth + 1, self.expanded + 1);
        let meaning = self.text(&defined.formula).ok();
        (self.depth, self.at) = (self.depth - 1, at);
        match meaning? {
            Expr::Reference(index) => {
                self.references[index].name = Some(written.into());
                Some(Expr::Reference(index))
            }
            // A named number is a quantity whose unit is not known.
            other => other.constant().is_none().then_some(other),
        }
    }

    fn table(&mut self, original: &str, reference: &TableReference) -> Option<Expr> {
        let is_meant = |table: &&Table| match &*reference.name {
            "" => table.data.sheet == self.sheet && table.data.contains(self.at),
            name => table.name.eq_ignore_ascii_case(name),
        };
        let table = self.scope.tables.iter().find(is_meant)?;
        let Area { sheet, first, last } = table.data;
        let mut found = Reference {
            sheets: [sheet; 2],
            rows: [first.row, last.row].map(Coordinate::Fixed),
            columns: [first.column, last.column].map(Coordinate::Fixed),
            name: Some(original.into()),
        };
        reference.specifier.iter().try_for_each(|it| narrow(&mut found, table, it))?;
        Some(self.push(found))
    }
}

fn truth(value: bool) -> Expr {
    Expr::Opaque(if value { "TRUE" } else { "FALSE" }.into())
}

fn corners(reference: &ReferenceType) -> Option<[[Written; 2]; 2]> {
    use ReferenceType::{Cell, Cell3D, Range, Range3D};
    match *reference {
        Cell { row, col, row_abs, col_abs, .. } | Cell3D { row, col, row_abs, col_abs, .. } => {
            Some([[(Some(row), row_abs); 2], [(Some(col), col_abs); 2]])
        }
        Range {
            start_row,
            start_col,
            end_row,
            end_col,
            start_row_abs,
            start_col_abs,
            end_row_abs,
            end_col_abs,
            ..
        }
        | Range3D {
            start_row,
            start_col,
            end_row,
            end_col,
            start_row_abs,
            start_col_abs,
            end_row_abs,
            end_col_abs,
            ..
        } => Some([
            [(start_row, start_row_abs), (end_row, end_row_abs)],
            [(start_col, start_col_abs), (end_col, end_col_abs)],
        ]),
        _ => None,
    }
}

fn coordinates([start, end]: [Written; 2], own: u32, last: u32) -> [Coordinate; 2] {
    let read = |(written, is_fixed): Written, open: u32| match written {
        None => Coordinate::Fixed(open),
        Some(number) if is_fixed => Coordinate::Fixed(number.saturating_sub(1).min(last)),
        Some(number) => {
            Coordinate::Relative(number.saturating_sub(1).min(last) as i32 - own as i32)
        }
    };
    [read(start, 0), read(end, last)]
}

fn narrow(reference: &mut Reference, table: &Table, specifier: &TableSpecifier) -> Option<()> {
    use {SpecialItem as Item, TableRowSpecifier as Rows, TableSpecifier as Part};
    let column = |name: &str| {
        let at = table.columns.iter().position(|it| it.trim().eq_ignore_ascii_case(name.trim()))?;
        Some(Coordinate::Fixed(table.data.first.column + at as u32))
    };
    match specifier {
        Part::Column(name) => reference.columns = [column(name)?; 2],
        Part::ColumnRange(first, last) => reference.columns = [column(first)?, column(last)?],
        Part::Row(Rows::Current) | Part::SpecialItem(Item::ThisRow) => {
            reference.rows = [Coordinate::Relative(0); 2];
        }
        Part::Headers | Part::Row(Rows::Headers) | Part::SpecialItem(Item::Headers) => {
            reference.rows = [Coordinate::Fixed(table.data.first.row.checked_sub(1)?); 2];
        }
        Part::Totals | Part::Row(Rows::Totals) | Part::SpecialItem(Item::Totals) => {
            reference.rows = [Coordinate::Fixed(table.data.last.row + 1); 2];
        }
        Part::Combination(parts) => parts.iter().try_for_each(|it| narrow(reference, table, it))?,
        _ => {}
    }
    Some(())
}

fn operator(operator: &BinaryOperator) -> Operator {
    match operator {
        BinaryOperator::Add => Operator::Add,
        BinaryOperator::Subtract => Operator::Subtract,
        BinaryOperator::Multiply => Operator::Multiply,
        BinaryOperator::Divide => Operator::Divide,
        BinaryOperator::Power => Operator::Power,
        BinaryOperator::Concat => Operator::Join,
        BinaryOperator::Equal => Operator::Compare("="),
        BinaryOperator::NotEqual => Operator::Compare("<>"),
        BinaryOperator::Less => Operator::Compare("<"),
        BinaryOperator::Greater => Operator::Compare(">"),
        BinaryOperator::LessEqual => Operator::Compare("<="),
        BinaryOperator::GreaterEqual => Operator::Compare(">="),
        BinaryOperator::Range => Operator::Combine(":"),
        BinaryOperator::Union => Operator::Combine(","),
        _ => Operator::Combine(" "),
    }
}
