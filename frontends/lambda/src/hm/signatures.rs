//! Reads `name :: TYPE;`, where a type is a unit expression or a function between types.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_facts::{Code, Span};
use unitlint_solver::Product;
use unitlint_units::{Generator, Unit, UnitErrorKind, UnitTable};

use super::parser::NAMES;
use crate::output::Output;
use crate::syntax::{Cursor, Fault, Name, Parsed, TokenKind};
use crate::types::{Axis, Matrix, Type, Types};

const ARROWS: [&str; 2] = ["->", "→"];

/// A type as written.
pub enum Stated {
    Unit(Unit),
    Function(Box<Stated>, Box<Stated>),
}

impl Stated {
    pub fn to_type(&self, types: &mut Types, is_rigid: bool) -> Type {
        self.convert(types, is_rigid, &mut FxHashMap::default())
    }

    fn convert(
        &self,
        types: &mut Types,
        is_rigid: bool,
        variables: &mut FxHashMap<SmolStr, Product>,
    ) -> Type {
        let unit = match self {
            Stated::Unit(unit) => unit,
            Stated::Function(parameter, result) => {
                let parameter = parameter.convert(types, is_rigid, variables);
                return Type::function(parameter, result.convert(types, is_rigid, variables));
            }
        };
        let scalar =
            unit.factors().iter().fold(Product::default(), |product, (generator, power)| {
                let factor = match generator {
                    Generator::Variable(name) => {
                        let variable = variables.entry(name.clone());
                        variable.or_insert_with(|| types.unit_variable(is_rigid)).clone()
                    }
                    constant => types.units.constant(&Unit::of(constant.clone())),
                };
                product.times(&factor, *power)
            });
        let reading = unit.zero().map(|_| unit.clone());
        Matrix { reading, ..Matrix::new(scalar, Axis::none(), Axis::none()) }.into()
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
        Stated::Unit(unit(cursor, table)?)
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

/// Hands the text up to the next arrow, or the end of the type, to the unit parser.
fn unit(cursor: &mut Cursor<'_>, table: &UnitTable) -> Parsed<Unit> {
    let start = cursor.peek().span;
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        let token = cursor.peek();
        depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        let is_end = depth < 0 || token.text == ";" || ARROWS.contains(&token.text);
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
    table.parse(&text).map_err(|error| {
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
