//! Initialisers and their designators.

use super::{Parsed, Parser};
use crate::ast::{Designator, Initializer, InitializerItem};
use crate::limits;
use crate::token::{Kind, flag};

/// The longest list of plain numbers that is kept item by item.
const LONGEST_NUMBER_LIST: usize = 64;

impl Parser<'_> {
    pub(super) fn initializer(&mut self) -> Parsed<Initializer> {
        if self.at(Kind::LeftBrace) {
            self.nested(Self::initializer_list)
        } else {
            self.assignment().map(Initializer::Expr)
        }
    }

    fn initializer_list(&mut self) -> Parsed<Initializer> {
        let start = self.position;
        if let Some(after) = self.after_number_table() {
            self.position = after;
            return Ok(Initializer::NumberTable(self.span_from(start)));
        }
        self.position += 1;
        let mut items = Vec::new();
        while !self.eat(Kind::RightBrace) {
            let item_start = self.position;
            self.initializer_items += 1;
            if self.initializer_items > limits::INITIALIZER_ITEMS
                && items.len() > LONGEST_NUMBER_LIST
            {
                self.skip_rest_of_list();
                break;
            }
            if self.is_macro_before_item() {
                self.position = self.after_word_and_arguments(item_start);
                continue;
            }
            items.push(InitializerItem {
                designators: self.designators()?,
                value: self.initializer()?,
            });
            if !self.eat(Kind::Comma) && !self.at(Kind::RightBrace) {
                return Err(self.expected("`,` or `}`"));
            }
        }
        Ok(Initializer::List(items, self.span_from(start)))
    }

    fn skip_rest_of_list(&mut self) {
        let error =
            self.limit_passed("the number of items in initialisers", limits::INITIALIZER_ITEMS);
        self.errors.push(*error);
        let mut depth = 1;
        while depth > 0 && !self.at(Kind::End) {
            depth += self.kind().depth_change();
            self.position += 1;
        }
    }

    /// An unknown macro that brings its own comma.
    fn is_macro_before_item(&self) -> bool {
        let may_be_macro = || match self.is_cpp {
            true => self.is_unknown_macro(self.position) && self.peek(1) != Kind::LeftBrace,
            false => self.is_undeclared(self.position),
        };
        self.peek(1) != Kind::Comma && may_be_macro() && {
            let after = self.after_word_and_arguments(self.position);
            match self.kind_at(after) {
                Kind::Identifier | Kind::LeftBrace | Kind::Number => true,
                Kind::Dot | Kind::LeftBracket => self.starts_line(after),
                _ => false,
            }
        }
    }

    fn after_number_table(&self) -> Option<usize> {
        if self.peek(1) == Kind::Table {
            return Some(self.position + 3);
        }
        let (mut count, mut previous) = (0, Kind::Comma);
        for (index, token) in self.tokens.iter().enumerate().skip(self.position + 1) {
            match (previous, token.kind) {
                (Kind::Comma | Kind::Number, Kind::RightBrace) => {
                    return (count > LONGEST_NUMBER_LIST).then_some(index + 1);
                }
                (Kind::Comma | Kind::Minus | Kind::Plus, Kind::Number)
                    if !token.has(flag::ENDS_REGION) =>
                {
                    count += 1
                }
                (Kind::Comma, Kind::Minus | Kind::Plus) | (Kind::Number, Kind::Comma) => {}
                _ => break,
            }
            previous = token.kind;
        }
        None
    }

    fn designators(&mut self) -> Parsed<Vec<Designator>> {
        let mut designators = Vec::new();
        if self.at(Kind::Identifier) && self.peek(1) == Kind::Colon {
            designators.push(Designator::Member(self.identifier()?));
            self.position += 1;
            return Ok(designators);
        }
        loop {
            if self.eat(Kind::Dot) {
                designators.push(Designator::Member(self.identifier()?));
            } else if self.at(Kind::LeftBracket) && !self.starts_lambda() {
                self.position += 1;
                let first = self.assignment()?;
                let is_range = self.eat(Kind::Ellipsis);
                designators.push(if is_range {
                    Designator::Range(first, self.assignment()?)
                } else {
                    Designator::Index(first)
                });
                self.expect(Kind::RightBracket)?;
            } else {
                break;
            }
        }
        if !designators.is_empty() {
            self.eat(Kind::Assign);
        }
        Ok(designators)
    }
}
