//! Writes a formula as it reads in a given cell.

use crate::address::{LAST_ROW, Spot, column_name, quoted};
use crate::book::{Book, CellId};
use crate::formula::{Coordinate, Expr, Formula, Reference, spelling};

/// Binds tighter than any operator but those between references.
const UNARY: u8 = 6;

pub struct Printer<'a> {
    pub book: &'a Book,
    pub formula: &'a Formula,
    pub cell: CellId,
}

impl Printer<'_> {
    pub fn whole(&self) -> String {
        format!("={}", self.part(&self.formula.root))
    }

    pub fn part(&self, expr: &Expr) -> String {
        self.within(expr, 0)
    }

    fn within(&self, expr: &Expr, least: u8) -> String {
        match expr {
            Expr::Number(number) if (1e-9..1e15).contains(&number.get()) || number.get() == 0.0 => {
                number.get().to_string()
            }
            Expr::Number(number) => format!("{:E}", number.get()),
            Expr::Text(text) => format!("\"{}\"", text.replace('"', "\"\"")),
            Expr::Opaque(text) => text.trim_start_matches("_xlpm.").to_owned(),
            Expr::Reference(index) => self.reference(&self.formula.references[*index]),
            Expr::Negate(inner) => format!("-{}", self.within(inner, UNARY)),
            Expr::Percent(inner) => format!("{}%", self.within(inner, UNARY)),
            Expr::Call(name, arguments) => self.call(name, arguments),
            Expr::Invoke(name, parts) if name.is_empty() => {
                self.call(&self.part(&parts[0]), &parts[1..])
            }
            Expr::Invoke(name, parts) => self.call(name, &parts[1..]),
            Expr::Binary(operator, sides) => {
                let (sign, rank) = spelling(*operator);
                let text = [&self.within(&sides[0], rank), sign, &self.within(&sides[1], rank + 1)]
                    .concat();
                if rank < least { format!("({text})") } else { text }
            }
        }
    }

    fn call(&self, name: &str, arguments: &[Expr]) -> String {
        let arguments: Vec<_> = arguments.iter().map(|it| self.part(it)).collect();
        format!("{name}({})", arguments.join(","))
    }

    fn reference(&self, reference: &Reference) -> String {
        if let Some(name) = &reference.name {
            return name.to_string();
        }
        let own = &self.book[self.cell];
        let [first, last] = reference.sheets.map(|it| &*self.book.sheets[it as usize].name);
        let sheets = match reference.sheets {
            [a, b] if a != b => format!("{}!", quoted(&format!("{first}:{last}"))),
            [a, _] if a != own.sheet => format!("{}!", quoted(first)),
            _ => String::new(),
        };
        let is_column = reference.rows == [0, LAST_ROW].map(Coordinate::Fixed);
        let [from, to] = [0, 1].map(|at| corner(reference, at, own.spot, is_column));
        if from == to && !is_column { sheets + &from } else { format!("{sheets}{from}:{to}") }
    }
}

fn corner(reference: &Reference, at: usize, own: Spot, is_column: bool) -> String {
    let resolve = |coordinate, own: u32| match coordinate {
        Coordinate::Fixed(at) => ("$", at),
        Coordinate::Relative(by) => ("", own.saturating_add_signed(by)),
    };
    let (column, row) =
        (resolve(reference.columns[at], own.column), resolve(reference.rows[at], own.row));
    let letters = format!("{}{}", column.0, column_name(column.1));
    if is_column { letters } else { format!("{letters}{}{}", row.0, row.1 + 1) }
}
