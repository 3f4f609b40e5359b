//! What stands between `begin` and `end`.

use super::Parser;
use crate::pacioli::ast::Leaf;
use crate::syntax::{Parsed, Statement, Term, TermId};

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Parsed<Term<Leaf>> {
        let outer = std::mem::take(&mut self.assigned);
        let statements = self.statements();
        let assigned = std::mem::replace(&mut self.assigned, outer);
        Ok(Term::Block(statements?, assigned))
    }

    fn statements(&mut self) -> Parsed<Vec<Statement>> {
        self.cursor.enter()?;
        let mut statements = Vec::new();
        loop {
            match self.cursor.peek().text {
                "end" | "else" | "" => return self.cursor.leave(statements),
                "if" => statements.push(self.between("if", "end", Self::branches)?),
                "while" => {
                    let (condition, body) = self.between("while", "end", |it| it.guarded("do"))?;
                    statements.push(Statement::While(condition, body));
                }
                "for" => statements.push(self.between("for", "end", Self::iteration)?),
                _ => {
                    statements.push(self.simple_statement()?);
                    self.cursor.expect(";")?;
                }
            }
        }
    }

    fn simple_statement(&mut self) -> Parsed<Statement> {
        let start = self.cursor.peek().span;
        if self.cursor.eat("return") {
            let value = (!self.cursor.is_at(";")).then(|| self.expression()).transpose()?;
            return Ok(Statement::Return(value, start));
        }
        if !self.is_pattern_before(&[":="]) {
            return self.expression().map(Statement::Run);
        }
        let pattern = self.pattern()?;
        self.cursor.expect(":=")?;
        self.assigned.extend(pattern.names().into_iter().cloned());
        Ok(Statement::Assign(pattern, self.expression()?))
    }

    fn guarded(&mut self, keyword: &str) -> Parsed<(TermId, Vec<Statement>)> {
        let condition = self.expression()?;
        self.cursor.expect(keyword)?;
        Ok((condition, self.statements()?))
    }

    fn branches(&mut self) -> Parsed<Statement> {
        let mut arms = Vec::new();
        while arms.is_empty() || self.eat_else_if() {
            let (condition, body) = self.guarded("then")?;
            arms.push((Some(condition), body));
        }
        if self.cursor.eat("else") {
            arms.push((None, self.statements()?));
        }
        Ok(Statement::If(arms))
    }

    fn iteration(&mut self) -> Parsed<Statement> {
        let pattern = self.pattern()?;
        self.cursor.expect("<-")?;
        let list = self.expression()?;
        self.cursor.expect("do")?;
        Ok(Statement::For(pattern, list, self.statements()?))
    }
}
