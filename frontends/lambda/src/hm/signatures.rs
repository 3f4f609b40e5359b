//! Reads `name :: TYPE;`, where a type is a unit expression or a function between types.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_facts::{Code, Span};
use unitlint_solver::Product;
use unitlint_units::{Generator, Unit, UnitErrorKind, UnitTable};

use super::lexicon::{ARROWS, NAMES};
use super::spelling::{Written, spelled};
use crate::output::Output;
use crate::syntax::{Cursor, Fault, Name, Parsed, TokenKind};
use crate::types::{Axis, Matrix, Type, Types};

/// A type as written.
pub enum Stated {
    Unit(Written),
    Function(Box<Stated>, Box<Stated>),
}

/// Makes types of what is written.
pub struct Builder<'a> {
    types: &'a mut Types,
    is_rigid: bool,
    /// If given, each name in a unit is a base of its own.
    spelling: Option<&'a UnitTable>,
    variables: FxHashMap<SmolStr, Product>,
}

impl<'a> Builder<'a> {
    pub fn new(types: &'a mut Types, is_rigid: bool, spelling: Option<&'a UnitTable>) -> Self {
        Builder { types, is_rigid, spelling, variables: FxHashMap::default() }
    }

    pub fn ty(&mut self, stated: &Stated) -> Type {
        match stated {
            Stated::Unit(written) => self.quantity(written),
            Stated::Function(parameter, result) => {
                Type::function(self.ty(parameter), self.ty(result))
            }
        }
    }

    pub fn quantity(&mut self, written: &Written) -> Type {
        let reading =
            written.unit.zero().filter(|_| self.spelling.is_none()).map(|_| written.unit.clone());
        Matrix { reading, ..Matrix::new(self.product(written), Axis::none(), Axis::none()) }.into()
    }

    pub fn variable(&mut self) -> Product {
        self.types.unit_variable(self.is_rigid)
    }

    pub fn product(&mut self, written: &Written) -> Product {
        let unit =
            self.spelling.map_or_else(|| written.unit.clone(), |table| spelled(written, table));
        unit.factors().iter().fold(Product::default(), |product, (generator, power)| {
            let factor = match generator {
                Generator::Variable(name) => {
                    let variable = self.variables.entry(name.clone());
                    variable.or_insert_with(|| self.types.unit_variable(self.is_rigid)).clone()
                }
                constant => self.types.units.constant(&Unit::of(constant.clone())),
            };
            product.times(&factor, *power)
        })
    }
}

/// A name with its type; `None` if that could not be read.
pub type Signature = (Name, Option<std::rc::Rc<Stated>>);

/// The signatures up to the first thing that is none.
pub fn read(cursor: &mut Cursor<'_>, table: &UnitTable, output: &mut Output) -> Vec<Signature> {
    let mut signatures = Vec::new();
    while NAMES.contains(&cursor.peek().kind) && ["::", ","].contains(&cursor.ahead(1).text) {
        let mut names = Vec::new();
        let stated = signature(cursor, table, &mut names).map_err(|fault| {
            output.fault(*fault);
            cursor.recover(|cursor| cursor.is_at(";") || cursor.ahead(1).text == "::");
            cursor.eat(";");
        });
        let stated = stated.ok().map(std::rc::Rc::new);
        signatures.extend(names.into_iter().map(|name| (name, stated.clone())));
    }
    signatures
}

fn signature(cursor: &mut Cursor<'_>, table: &UnitTable, names: &mut Vec<Name>) -> Parsed<Stated> {
    names.push(cursor.word(NAMES, "a name")?);
    while cursor.eat(",") {
        names.push(cursor.word(NAMES, "a name")?);
    }
    cursor.expect("::")?;
    let stated = function(cursor, table)?;
    if !cursor.eat(";") && !cursor.is_done() {
        return Err(cursor.expected("`;`"));
    }
    Ok(stated)
}

fn function(cursor: &mut Cursor<'_>, table: &UnitTable) -> Parsed<Stated> {
    cursor.enter()?;
    let mut stated = if encloses_function(cursor) {
        cursor.advance();
        let inner = function(cursor, table)?;
        cursor.expect(")")?;
        inner
    } else {
        Stated::Unit(unit(cursor, table, &[";"])?)
    };
    if ARROWS.iter().any(|arrow| cursor.eat(arrow)) {
        stated = Stated::Function(Box::new(stated), Box::new(function(cursor, table)?));
    }
    cursor.leave(stated)
}

fn encloses_function(cursor: &Cursor<'_>) -> bool {
    let mut depth = 0;
    for token in (0..).map(|distance| cursor.ahead(distance)) {
        depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        if depth <= 0 || token.text == ";" || token.kind == TokenKind::End {
            break;
        }
        if ARROWS.contains(&token.text) {
            return true;
        }
    }
    false
}

/// Hands the text up to the next arrow, or one of `ends`, to the unit parser.
pub fn unit(cursor: &mut Cursor<'_>, table: &UnitTable, ends: &[&str]) -> Parsed<Written> {
    let start = cursor.peek().span;
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        let token = cursor.peek();
        depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        let is_end = depth < 0 || ends.contains(&token.text) || ARROWS.contains(&token.text);
        let is_text = !matches!(token.kind, TokenKind::End | TokenKind::Unclosed);
        if is_end || !is_text || cursor.ahead(1).text == "::" {
            break;
        }
        // Spaces stand for comments too, which keeps the offsets of an error right.
        let gap = (token.span.start - start.start) as usize - text.len();
        text.extend([&" ".repeat(gap), cursor.advance().text]);
    }
    if text.is_empty() {
        return Err(cursor.expected("a unit"));
    }
    let written =
        |unit| Written { unit, text: text.split_whitespace().collect::<Vec<_>>().join(" ") };
    table.parse(&text).map(written).map_err(|error| {
        let [from, to] = [error.range.start, error.range.end].map(|at| start.start + at as u32);
        let code = match error.kind {
            UnitErrorKind::Syntax => Code::SYNTAX_ERROR,
            _ => Code::UNKNOWN_UNIT,
        };
        Box::new(Fault {
            code,
            span: Span { start: from, end: to, ..start },
            message: error.to_string(),
        })
    })
}
