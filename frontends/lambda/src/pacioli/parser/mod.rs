//! Parses a Pacioli file. A faulty item is reported, and the next one is read.

mod data;
mod expressions;
mod operands;
mod statements;
mod synonyms;
mod types;

use unitlint_facts::{Source, Span};

use super::ast::{Definition, File, Item, Leaf, UnitKind};
use crate::codes::NOT_SUPPORTED;
use crate::output::Output;
use crate::syntax::{Cursor, Fault, Lexicon, Name, Parsed, Term, TermId, TokenKind};

#[rustfmt::skip]
const LEXICON: Lexicon = Lexicon {
    comments: &[("#", "\n"), ("/*", "*/")],
    symbols: &[
        "'.*'", "'*.'", "'./'", "'/.'", "'*'", "'/'", "'\\'", "'^'", "<=>", "==>", "<==", "???",
        "::", ":=", "->", "<-", "<=", ">=", "!=", "~=", "++", ".*",
    ],
    keywords: &[
        "import", "include", "export", "define", "declare", "declare_primitive", "defindex",
        "defunit", "defalias", "defmatrix", "defconv", "deftype", "defrecord", "doc", "defclass",
        "definstance", "defdata", "for_type", "for_index", "for_unit", "for_op", "public", "select",
        "from", "where", "as", "per", "and", "or", "true", "false", "if", "then", "else", "end",
        "let", "in", "begin", "while", "for", "do", "return", "_lambda",
    ],
};

struct Parser<'a> {
    cursor: Cursor<'a>,
    file: File,
    /// The name that the current item defines.
    defining: Option<Name>,
    /// What the statements of the innermost block assign.
    assigned: Vec<Name>,
}

pub fn parse(source: &Source, number: u32, output: &mut Output) -> File {
    let cursor = Cursor::new(&LEXICON, &source.text, number);
    if number == 0 {
        output.read_suppressions(&cursor.comments);
    }
    let mut parser = Parser { cursor, file: File::default(), defining: None, assigned: Vec::new() };
    while !parser.cursor.is_done() {
        let (start, items) = (parser.cursor.peek().span, parser.file.items.len());
        parser.defining = None;
        if let Err(fault) = parser.item().and_then(|()| parser.cursor.expect(";")) {
            output.fault(*fault);
            parser.file.items.truncate(items);
            parser.file.items.extend(parser.defining.take().map(Item::Broken));
            parser.cursor.recover(|cursor| cursor.peek().span != start && starts_item(cursor));
        }
    }
    parser.file
}

fn starts_item(cursor: &Cursor<'_>) -> bool {
    let token = cursor.peek();
    let starts = ["def", "declare", "doc", "import", "include", "export"];
    token.kind == TokenKind::Symbol && starts.iter().any(|start| token.text.starts_with(start))
}

fn unsupported(span: Span, what: &str) -> Box<Fault> {
    Box::new(Fault { code: NOT_SUPPORTED, span, message: format!("{what} are not supported") })
}

impl Parser<'_> {
    fn item(&mut self) -> Parsed<()> {
        if !starts_item(&self.cursor) {
            let term = self.expression()?;
            self.file.items.push(Item::Expression(term, false));
            return Ok(());
        }
        let keyword = self.cursor.advance();
        let item = match keyword.text {
            "import" | "include" => return self.module_path(keyword.text == "import"),
            "export" => return self.exports(),
            "doc" => return self.documentation(),
            "declare" => return self.declaration(),
            "defrecord" => return self.record(),
            "define" => self.define()?,
            "declare_primitive" => self.primitive()?,
            "defindex" => self.index_set()?,
            "defunit" => self.unit()?,
            "defalias" => {
                let name = self.defined_name("=")?;
                Item::Unit(name, Default::default(), UnitKind::Alias(self.monomial()?))
            }
            "defmatrix" => self.matrix()?,
            "defconv" => {
                let name = self.defined_name("::")?;
                Item::Value(name, Definition::Conversion(self.matrix_type()?))
            }
            "deftype" => self.synonym()?,
            "defdata" => return Err(unsupported(keyword.span, "data definitions and queries")),
            _ => return Err(unsupported(keyword.span, "type classes")),
        };
        self.file.items.push(item);
        Ok(())
    }

    fn name(&mut self) -> Parsed<Name> {
        if self.cursor.peek().text.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(self.cursor.expected("a name"));
        }
        self.cursor.word(&[TokenKind::Name], "a name")
    }

    fn new_name(&mut self) -> Parsed<Name> {
        let name = self.name()?;
        Ok(self.defining.insert(name).clone())
    }

    fn defined_name(&mut self, separator: &str) -> Parsed<Name> {
        let name = self.new_name()?;
        self.cursor.expect(separator)?;
        Ok(name)
    }

    fn key(&mut self) -> Parsed<Name> {
        self.cursor.word(&[TokenKind::Name, TokenKind::Text, TokenKind::Number], "a key")
    }

    /// One or more, with `separator` between them.
    fn separated<T>(&mut self, separator: &str, one: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut all = vec![one(self)?];
        while self.cursor.eat(separator) {
            all.push(one(self)?);
        }
        Ok(all)
    }

    /// Any number, with commas between them, in a pair of brackets.
    fn enclosed<T>(&mut self, pair: [&str; 2], one: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.cursor.expect(pair[0])?;
        let all = if self.cursor.is_at(pair[1]) { Vec::new() } else { self.separated(",", one)? };
        match self.cursor.eat(pair[1]) {
            true => Ok(all),
            false => Err(self.cursor.expected(&format!("`,` or `{}`", pair[1]))),
        }
    }

    fn add(&mut self, term: Term<Leaf>, start: Span) -> TermId {
        self.file.terms.add(term, self.cursor.since(start))
    }

    fn module_path(&mut self, is_import: bool) -> Parsed<()> {
        let start = self.cursor.peek().span;
        let parts = self.separated("/", Self::key)?;
        let parts: Vec<_> = parts.iter().map(|part| part.text.as_str()).collect();
        let path = Name { text: parts.join("/").into(), span: self.cursor.since(start) };
        if is_import { &mut self.file.imports } else { &mut self.file.includes }.push(path);
        Ok(())
    }

    /// A name, after an optional word for its kind.
    fn qualified_name(&mut self) -> Parsed<Name> {
        if self.cursor.ahead(1).kind == TokenKind::Name
            && self.cursor.peek().kind == TokenKind::Name
        {
            self.cursor.advance();
        }
        let name = self.name()?;
        if self.cursor.eat("!") { self.name() } else { Ok(name) }
    }

    fn exports(&mut self) -> Parsed<()> {
        let names = self.separated(",", Self::qualified_name)?;
        self.file.exports.extend(names);
        Ok(())
    }

    fn documentation(&mut self) -> Parsed<()> {
        self.qualified_name()?;
        self.cursor.word(&[TokenKind::Text], "a string").map(drop)
    }

    fn declaration(&mut self) -> Parsed<()> {
        // Earlier versions of Pacioli export a name in its declaration.
        let is_exported = self.cursor.eat("export") || self.cursor.eat("public");
        let names = self.separated(",", Self::new_name)?;
        self.cursor.expect("::")?;
        let scheme = self.scheme()?;
        self.file.exports.extend(names.iter().filter(|_| is_exported).cloned());
        self.file
            .items
            .extend(names.into_iter().map(|name| Item::Declaration(name, scheme.clone())));
        Ok(())
    }

    fn primitive(&mut self) -> Parsed<Item> {
        let name = self.new_name()?;
        if self.cursor.is_at("(") {
            self.pattern()?;
        }
        self.cursor.expect("::")?;
        Ok(Item::Value(name, Definition::Primitive(self.scheme()?)))
    }

    fn define(&mut self) -> Parsed<Item> {
        let name = self.new_name()?;
        let value = self.bound_value(name.span)?;
        Ok(Item::Value(name, Definition::Term(value)))
    }

    fn number(&mut self) -> Parsed<f64> {
        let Name { text, span } = self.cursor.word(&[TokenKind::Number], "a number")?;
        match text.parse() {
            Ok(value) if text.contains('.') || !text.contains(['e', 'E']) => Ok(value),
            _ => Err(Fault::syntax(
                span,
                "an exponent needs a decimal point before it, as in `1.0e3`",
            )),
        }
    }
}
