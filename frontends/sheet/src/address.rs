//! Positions in a sheet, and their names.

use std::fmt;

pub use unitlint_facts::column_name;

pub const LAST_ROW: u32 = (1 << 20) - 1;
pub const LAST_COLUMN: u32 = (1 << 14) - 1;

/// A row and a column, both from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Spot {
    pub row: u32,
    pub column: u32,
}

/// A direction of travel: down a column, or across a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    Down,
    Across,
}

impl Axis {
    pub const BOTH: [Axis; 2] = [Axis::Down, Axis::Across];

    pub fn other(self) -> Axis {
        if self == Axis::Down { Axis::Across } else { Axis::Down }
    }
}

impl Spot {
    pub fn new(row: u32, column: u32) -> Spot {
        Spot { row, column }
    }

    /// The coordinate that changes along `axis`.
    pub fn along(self, axis: Axis) -> u32 {
        if axis == Axis::Down { self.row } else { self.column }
    }

    pub fn with(self, axis: Axis, value: u32) -> Spot {
        if axis == Axis::Down {
            Spot { row: value, ..self }
        } else {
            Spot { column: value, ..self }
        }
    }

    pub fn step(self, axis: Axis, by: i32) -> Option<Spot> {
        Some(self.with(axis, self.along(axis).checked_add_signed(by)?))
    }

    /// Reads `B7` or `$B$7`.
    pub fn parse(text: &str) -> Option<Spot> {
        let (letters, digits) = text.split_at(text.find(|it: char| it.is_ascii_digit())?);
        let row = digits.parse::<u32>().ok()?.checked_sub(1).filter(|&row| row <= LAST_ROW)?;
        Some(Spot { row, column: column_number(letters.trim_matches('$').as_bytes())? })
    }
}

impl fmt::Display for Spot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", column_name(self.column), self.row + 1)
    }
}

pub fn column_number(letters: &[u8]) -> Option<u32> {
    if !(1..=3).contains(&letters.len()) || !letters.iter().all(u8::is_ascii_alphabetic) {
        return None;
    }
    let digits = letters.iter().map(|letter| u32::from(letter.to_ascii_uppercase() - b'A') + 1);
    Some(digits.fold(0, |number, digit| number * 26 + digit) - 1).filter(|&it| it <= LAST_COLUMN)
}

/// A rectangle of cells, corners included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Area {
    pub sheet: u32,
    pub first: Spot,
    pub last: Spot,
}

impl Area {
    pub fn between(sheet: u32, a: Spot, b: Spot) -> Area {
        let first = Spot::new(a.row.min(b.row), a.column.min(b.column));
        Area { sheet, first, last: Spot::new(a.row.max(b.row), a.column.max(b.column)) }
    }

    /// Reads `B7`, `B2:C9`, `B:C` or `2:9`.
    pub fn parse(sheet: u32, text: &str) -> Option<Area> {
        let (from, to) = text.split_once(':').unwrap_or((text, text));
        let corners = |from: &str, to: &str| Some((Spot::parse(from)?, Spot::parse(to)?));
        let (first, last) = corners(from, to).or_else(|| {
            let columns = corners(&format!("{from}1"), &format!("{to}{}", LAST_ROW + 1));
            columns
                .or_else(|| corners(&format!("A{from}"), &format!("XFD{to}")))
                .filter(|_| text.contains(':'))
        })?;
        Some(Area::between(sheet, first, last))
    }

    pub fn contains(&self, spot: Spot) -> bool {
        (self.first.row..=self.last.row).contains(&spot.row)
            && (self.first.column..=self.last.column).contains(&spot.column)
    }

    pub fn overlaps(&self, other: &Area) -> bool {
        let meets = |axis| {
            self.first.along(axis) <= other.last.along(axis)
                && other.first.along(axis) <= self.last.along(axis)
        };
        self.sheet == other.sheet && Axis::BOTH.into_iter().all(meets)
    }

    pub fn is_cell(&self) -> bool {
        self.first == self.last
    }

    pub fn size(&self) -> u64 {
        u64::from(self.length(Axis::Down)) * u64::from(self.length(Axis::Across))
    }

    pub fn length(&self, axis: Axis) -> u32 {
        self.last.along(axis) - self.first.along(axis) + 1
    }

    /// Whether it lies in the line that runs through `spot` along `axis`.
    pub fn is_in_line(&self, spot: Spot, axis: Axis) -> bool {
        let line = spot.along(axis.other());
        self.first.along(axis.other()) == line && self.last.along(axis.other()) == line
    }
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_cell() { self.first.fmt(f) } else { write!(f, "{}:{}", self.first, self.last) }
    }
}

/// A sheet's name as a formula writes it.
pub fn quoted(name: &str) -> String {
    let is_plain = name.chars().all(|it| it.is_alphanumeric() || "_.:".contains(it));
    match is_plain && !name.starts_with(|it: char| it.is_ascii_digit()) {
        true => name.to_owned(),
        false => format!("'{}'", name.replace('\'', "''")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_read_back() {
        for name in ["A1", "Z9", "AA10", "XFD1048576", "B2:C9"] {
            assert_eq!(Area::parse(0, name).unwrap().to_string(), name);
        }
        assert_eq!(Area::parse(0, "B:B").unwrap().to_string(), "B1:B1048576");
        assert_eq!(Area::parse(0, "2:3").unwrap().to_string(), "A2:XFD3");
        assert_eq!(["XFE1", "A0", "B", ""].map(|it| Area::parse(0, it)), [None; 4]);
    }
}
