//! Types and units.
//!
//! ```text
//! scheme = {("for_type" | "for_index" | "for_unit") names ":"} type
//! type   = "(" [type {"," type}] ")" "->" type | name "->" type | Name "(" types ")" | matrix
//! matrix = monomial {"%" monomial} ["per" monomial {"%" monomial}]
//! ```

use std::rc::Rc;

use super::{Parser, unsupported};
use crate::pacioli::ast::{Factor, MatrixType, Monomial, Quantifiers, Scheme, TypeSyntax};
use crate::pacioli::vector_name;
use crate::syntax::{Name, Parsed, TokenKind};
use crate::types::{FUNCTION, TUPLE};

pub fn function(parameters: Vec<TypeSyntax>, result: TypeSyntax) -> TypeSyntax {
    TypeSyntax::BuiltIn(FUNCTION, [TypeSyntax::BuiltIn(TUPLE, parameters.into()), result].into())
}

impl Parser<'_> {
    pub(super) fn scheme(&mut self) -> Parsed<Rc<Scheme>> {
        let scheme = Scheme { quantifiers: self.quantifiers()?, ty: self.ty()? };
        match self.cursor.is_at("where") {
            true => Err(unsupported(self.cursor.peek().span, "type classes")),
            false => Ok(Rc::new(scheme)),
        }
    }

    pub(super) fn quantifiers(&mut self) -> Parsed<Rc<Quantifiers>> {
        let mut quantifiers = Quantifiers::default();
        loop {
            let names = match self.cursor.peek().text {
                "for_type" => &mut quantifiers.types,
                "for_index" => &mut quantifiers.indices,
                "for_unit" => &mut quantifiers.units,
                "for_op" => return Err(unsupported(self.cursor.peek().span, "type classes")),
                _ => return Ok(Rc::new(quantifiers)),
            };
            self.cursor.advance();
            names.extend(self.separated(",", Self::quantified_name)?);
            if self.cursor.is_at("where") {
                return Err(unsupported(self.cursor.peek().span, "type classes"));
            }
            self.cursor.expect(":")?;
        }
    }

    fn quantified_name(&mut self) -> Parsed<Name> {
        let name = self.name()?;
        Ok(if self.cursor.eat("!") { vector_name(&name, &self.name()?) } else { name })
    }

    pub(super) fn ty(&mut self) -> Parsed<TypeSyntax> {
        self.cursor.enter()?;
        let ty = if self.cursor.is_at("(") {
            let parameters = self.enclosed(["(", ")"], Self::ty)?;
            if !self.eat_arrow() {
                return Err(self.cursor.expected("`->`"));
            }
            function(parameters, self.ty()?)
        } else if self.cursor.ahead(1).text == "(" {
            TypeSyntax::Applied(self.name()?, self.enclosed(["(", ")"], Self::ty)?)
        } else {
            let ty = TypeSyntax::Matrix(self.matrix_type()?);
            if self.eat_arrow() {
                TypeSyntax::BuiltIn(FUNCTION, [ty, self.ty()?].into())
            } else {
                ty
            }
        };
        self.cursor.leave(ty)
    }

    pub(super) fn eat_arrow(&mut self) -> bool {
        self.cursor.eat("->") || self.cursor.eat("→")
    }

    pub(super) fn matrix_type(&mut self) -> Parsed<MatrixType> {
        let (start, rows) = (self.cursor.peek().span, self.kronecker_product()?);
        let columns = if self.cursor.eat("per") { self.kronecker_product()? } else { Vec::new() };
        Ok(MatrixType { rows, columns, span: self.cursor.since(start) })
    }

    fn kronecker_product(&mut self) -> Parsed<Vec<Monomial>> {
        let mut operands = vec![self.monomial()?];
        while self.cursor.eat("%") || self.cursor.eat("⊗") {
            operands.push(self.monomial()?);
        }
        Ok(operands)
    }

    pub(super) fn monomial(&mut self) -> Parsed<Monomial> {
        let (mut factors, mut sign) = (Vec::new(), 1);
        loop {
            let factor = self.factor()?;
            let power =
                if self.cursor.eat("^") { self.cursor.integer("a whole exponent")? } else { 1 };
            factors.push((factor, sign * power));
            sign = match self.cursor.peek().text {
                "*" => 1,
                "/" => -1,
                _ => return Ok(factors),
            };
            self.cursor.advance();
        }
    }

    fn factor(&mut self) -> Parsed<Factor> {
        let token = self.cursor.peek();
        match token.kind {
            TokenKind::Number => return Ok(Factor::Number(self.number()?, token.span)),
            TokenKind::Name => {}
            _ => return Err(self.cursor.expected("a unit or a type")),
        }
        let name = self.name()?;
        if self.cursor.eat("!") {
            let is_named = self.cursor.peek().kind == TokenKind::Name;
            return Ok(Factor::Vector(name, is_named.then(|| self.name()).transpose()?));
        }
        Ok(match self.cursor.eat(":") {
            true => Factor::Name(Some(name), self.name()?),
            false => Factor::Name(None, name),
        })
    }
}
