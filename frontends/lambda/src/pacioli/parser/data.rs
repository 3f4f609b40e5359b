//! Index sets, units and matrices, written out or taken from a file.

use super::Parser;
use crate::pacioli::ast::{DataFile, Definition, Entries, Item, Keys, MatrixEntry, UnitKind};
use crate::pacioli::vector_name;
use crate::syntax::{Parsed, TokenKind};

impl Parser<'_> {
    pub(super) fn index_set(&mut self) -> Parsed<Item> {
        let name = self.new_name()?;
        let keys = if self.cursor.eat("from") {
            Keys::File(self.data_file()?)
        } else if !self.cursor.eat("=") {
            Keys::Unknown
        } else if self.cursor.is_at("{") {
            Keys::Listed(self.enclosed(["{", "}"], Self::key)?)
        } else {
            let keys = self.expression()?;
            self.file.items.push(Item::Expression(keys, true));
            Keys::Computed
        };
        Ok(Item::Index(name, keys))
    }

    pub(super) fn unit(&mut self) -> Parsed<Item> {
        let name = self.new_name()?;
        if self.cursor.eat("!") {
            self.defining = None;
            let vector = self.name()?;
            self.defining = Some(vector_name(&name, &vector));
            let entries = self.entries(|parser| {
                let key = parser.key()?;
                parser.cursor.expect(":")?;
                Ok((key, parser.monomial()?))
            });
            return Ok(Item::UnitVector(name, vector, entries?));
        }
        let symbol = self.cursor.word(&[TokenKind::Text], "the unit's symbol, in quotes")?;
        let is_derived = self.cursor.eat("=");
        let kind = if is_derived { UnitKind::Derived(self.monomial()?) } else { UnitKind::Base };
        Ok(Item::Unit(name, symbol.text, kind))
    }

    pub(super) fn matrix(&mut self) -> Parsed<Item> {
        let name = self.defined_name("::")?;
        let ty = self.matrix_type()?;
        let entries = self.entries(|parser| {
            let (start, is_scalar) = (parser.cursor.peek().span, parser.cursor.is_at("->"));
            let keys = if is_scalar { Vec::new() } else { parser.separated(",", Self::key)? };
            parser.cursor.expect("->")?;
            let sign = if parser.cursor.eat("-") { -1.0 } else { 1.0 };
            Ok(MatrixEntry {
                keys,
                value: sign * parser.number()?,
                span: parser.cursor.since(start),
            })
        });
        Ok(Item::Value(name, Definition::Matrix(ty, entries?)))
    }

    fn entries<T>(&mut self, one: fn(&mut Self) -> Parsed<T>) -> Parsed<Entries<T>> {
        if self.cursor.eat("from") {
            return self.data_file().map(Entries::File);
        }
        self.cursor.expect("=")?;
        self.enclosed(["{", "}"], one).map(Entries::Listed)
    }

    fn data_file(&mut self) -> Parsed<DataFile> {
        let path = self.cursor.word(&[TokenKind::Text], "the name of a CSV file, in quotes")?;
        Ok(DataFile { path, column: self.cursor.eat("select").then(|| self.key()).transpose()? })
    }
}
