//! Recognises the formulas that only add and subtract cells.

use super::{Coordinate, Expr, Operator, Reference};

/// Larger ranges are never written out cell by cell.
const MOST_TERMS: i32 = 16;

/// Whether a cell is added, its sheets, and its offset in rows and columns.
type Term = (bool, [u32; 2], i32, i32);

/// Both lists hold indices of references.
#[derive(Clone, Default)]
pub struct Sum {
    pub added: Vec<usize>,
    pub subtracted: Vec<usize>,
    /// `SUBTOTAL` leaves out the other `SUBTOTAL`s in its range.
    pub is_subtotal: bool,
}

impl Sum {
    /// A bare reference is no sum.
    pub(super) fn of(root: &Expr) -> Option<Sum> {
        let mut sum = Sum::default();
        let root = root.unrounded();
        sum.collect(root, true)?;
        (!matches!(root, Expr::Reference(_)) && !sum.added.is_empty()).then_some(sum)
    }

    /// In order. Only for short sums with no `$`.
    pub(super) fn terms(&self, references: &[Reference]) -> Option<Vec<Term>> {
        let span = |ends: [Coordinate; 2]| match ends {
            [Coordinate::Relative(first), Coordinate::Relative(last)]
                if (0..MOST_TERMS).contains(&(last - first)) =>
            {
                Some(first..=last)
            }
            _ => None,
        };
        let mut terms = Vec::new();
        for (is_added, indices) in [(true, &self.added), (false, &self.subtracted)] {
            for Reference { sheets, rows, columns, .. } in indices.iter().map(|&it| &references[it])
            {
                for row in span(*rows)? {
                    terms.extend(span(*columns)?.map(|column| (is_added, *sheets, row, column)));
                }
            }
        }
        terms.sort_unstable();
        Some(terms)
    }

    fn collect(&mut self, expr: &Expr, is_added: bool) -> Option<()> {
        match expr {
            Expr::Reference(index) if is_added => self.added.push(*index),
            Expr::Reference(index) => self.subtracted.push(*index),
            Expr::Negate(inner) => self.collect(inner, !is_added)?,
            Expr::Binary(
                operator @ (Operator::Add | Operator::Subtract | Operator::Combine(",")),
                sides,
            ) => {
                self.collect(&sides[0], is_added)?;
                self.collect(&sides[1], is_added == (*operator != Operator::Subtract))?;
            }
            Expr::Call(name, arguments) if name == "SUM" => {
                arguments.iter().try_for_each(|it| self.collect(it, is_added))?;
            }
            Expr::Call(name, arguments) if name == "SUBTOTAL" => {
                arguments.first()?.constant().filter(|&code| code == 9.0 || code == 109.0)?;
                self.is_subtotal = true;
                arguments[1..].iter().try_for_each(|it| self.collect(it, is_added))?;
            }
            _ => return None,
        }
        Some(())
    }
}
