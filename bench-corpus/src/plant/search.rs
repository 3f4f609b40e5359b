//! The shapes that a conversion has in C.

use std::ops::Range;

use super::Conversion;
use super::factors::{ConversionName, is_factor, is_offset, is_pi, number};
use super::tokens::{Token, tokens};

/// The conversions in the functions of a file.
pub fn search(source: &[u8]) -> Vec<Conversion> {
    let tokens = tokens(source);
    let mut found = Vec::new();
    for (function, range) in functions(&tokens).into_iter().enumerate() {
        let body = Body { source, tokens: &tokens[range] };
        let mut at = 1;
        while at < body.tokens.len() {
            let shapes = [Body::scaling, Body::leading_factor, Body::offset, Body::call];
            let shape = shapes.iter().find_map(|shape| shape(&body, at));
            at = shape.as_ref().map_or(at + 1, |shape| shape.tokens.end);
            found.extend(shape.and_then(|shape| body.conversion(shape, function)));
        }
    }
    found
}

/// The tokens of each body. A brace in the first column ends one, however `#if` unbalanced it.
fn functions(tokens: &[Token]) -> Vec<Range<usize>> {
    let (mut bodies, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, token) in tokens.iter().enumerate().skip(1) {
        match token.text {
            "{" if depth > 0 => depth += 1,
            "{" if tokens[at - 1].text == ")" => (start, depth) = (at, 1),
            "}" if depth == 1 || (depth > 0 && token.column == 1) => {
                bodies.push(start..at + 1);
                depth = 0;
            }
            "}" if depth > 0 => depth -= 1,
            _ => {}
        }
    }
    bodies
}

struct Body<'a> {
    source: &'a [u8],
    tokens: &'a [Token<'a>],
}

struct Shape {
    tokens: Range<usize>,
    /// The token that a wrong factor replaces.
    factor: usize,
    dropped: String,
    inverted: Option<String>,
}

impl Body<'_> {
    /// `x * 1000`, `x /= 60`, `x * M_PI / 180`, `x / (1000 * 1000)`
    fn scaling(&self, at: usize) -> Option<Shape> {
        let is_assignment = matches!(self.text(at), "*=" | "/=");
        if !(is_assignment || self.is_scaling(at)) || !self.ends_operand(at - 1) {
            return None;
        }
        let end = self.product_end(at + 1)?;
        let factor = self.main_factor(at..end)?;
        // In `x *= 1000 * gain`, the factor cannot be changed alone.
        if is_assignment && self.text(end) != ";" {
            return None;
        }
        let inverted = if is_assignment {
            format!("{} {}", opposite(self.text(at)), self.slice(at + 1..end))
        } else {
            self.inverted(at + 1..end, self.text(at))
        };
        Some(Shape { tokens: at..end, factor, dropped: String::new(), inverted: Some(inverted) })
    }

    /// `1000 * x`, `180 / M_PI * x`
    fn leading_factor(&self, at: usize) -> Option<Shape> {
        let previous = self.text(at - 1);
        let is_call = self.tokens[at - 1].is_word() && previous != "return";
        if is_call || matches!(previous, "*" | "/" | "%" | "." | "->") {
            return None;
        }
        let sign = self.product_end(at).filter(|&sign| self.text(sign) == "*")?;
        let (factor, end) = (self.main_factor(at..sign)?, self.operand_end(sign + 1)?);
        let dropped = self.slice(sign + 1..end);
        let inverted = Some(format!("{dropped} {}", self.inverted(at..sign, "*")));
        Some(Shape { tokens: at..end, factor, dropped, inverted })
    }

    /// `x + 273.15`
    fn offset(&self, at: usize) -> Option<Shape> {
        let (sign, offset) = (self.text(at), self.text(at + 1));
        let is_offset = matches!(sign, "+" | "-" | "+=" | "-=")
            && self.ends_operand(at - 1)
            && is_offset(offset)
            && !matches!(self.text(at + 2), "*" | "/" | "(");
        is_offset.then(|| Shape {
            tokens: at..at + 2,
            factor: at + 1,
            dropped: String::new(),
            inverted: Some(format!("{} {offset}", opposite(sign))),
        })
    }

    /// `msecs_to_jiffies(x)`
    fn call(&self, at: usize) -> Option<Shape> {
        let end = self.group_end(at + 1).filter(|_| self.text(at + 1) == "(")?;
        ConversionName::read(self.text(at)).filter(ConversionName::has_direction)?;
        let argument = &self.tokens[at + 2..end - 1];
        let is_quantity = argument.iter().any(Token::is_word)
            && argument.iter().all(|token| token.text != ",")
            && !matches!(self.text(at - 1), "." | "->");
        let dropped = String::new();
        is_quantity.then_some(Shape { tokens: at..at + 1, factor: at, dropped, inverted: None })
    }

    fn conversion(&self, shape: Shape, function: usize) -> Option<Conversion> {
        let Shape { tokens, factor, dropped, inverted } = shape;
        let (first, last) = (&self.tokens[tokens.start], &self.tokens[tokens.end - 1]);
        let bytes = first.bytes.start..last.bytes.end;
        let text = str::from_utf8(&self.source[bytes.clone()]).ok()?;
        let factor = &self.tokens[factor].bytes;
        let is_boundary = |token: &Token| matches!(token.text, ";" | "{" | "}");
        let start = self.tokens[..tokens.start].iter().rposition(is_boundary)? + 1;
        let end = self.tokens[tokens.end..].iter().find(|token| is_boundary(token))?;
        (first.line == last.line).then(|| Conversion {
            factor: factor.start - bytes.start..factor.end - bytes.start,
            bytes,
            line: first.line,
            column: first.column,
            statement: self.tokens[start].line..=end.line,
            function,
            text: text.into(),
            dropped,
            inverted,
        })
    }

    /// The end of a product of familiar constants, which may have parentheses.
    fn product_end(&self, at: usize) -> Option<usize> {
        let mut end = self.constant_end(at)?;
        while self.is_scaling(end)
            && let Some(further) = self.constant_end(end + 1)
        {
            end = further;
        }
        Some(end)
    }

    fn constant_end(&self, at: usize) -> Option<usize> {
        if self.text(at) == "(" {
            return self
                .product_end(at + 1)
                .filter(|&end| self.text(end) == ")")
                .map(|end| end + 1);
        }
        let is_whole = !matches!(self.text(at + 1), "(" | "[" | "." | "->");
        (is_whole && (is_factor(self.text(at)) || is_pi(self.text(at)))).then_some(at + 1)
    }

    /// π alone converts nothing, and neither does 180 without it.
    fn main_factor(&self, mut product: Range<usize>) -> Option<usize> {
        let has_pi = product.clone().any(|at| is_pi(self.text(at)));
        product.find(|&at| {
            is_factor(self.text(at)) && (has_pi || number(self.text(at)) != Some(180.0))
        })
    }

    /// A product that follows `sign`, with each of its steps undone: `/ M_PI * 180`.
    fn inverted(&self, product: Range<usize>, sign: &str) -> String {
        let end = self.constant_end(product.start).unwrap_or(product.end);
        let first = format!("{} {}", opposite(sign), self.slice(product.start..end));
        if end == product.end {
            return first;
        }
        format!("{first} {}", self.inverted(end + 1..product.end, self.text(end)))
    }

    /// A bare number does not count: `5 * 1000` is one value, and converts nothing.
    fn ends_operand(&self, at: usize) -> bool {
        (self.tokens[at].is_word() && self.text(at) != "return")
            || matches!(self.text(at), ")" | "]")
    }

    /// The end of a name or a group, with any cast before it and any call, index or member after.
    fn operand_end(&self, at: usize) -> Option<usize> {
        let is_word = |at: usize| self.tokens.get(at).is_some_and(Token::is_word);
        let mut end = if is_word(at) { at + 1 } else { self.group_end(at)? };
        loop {
            end = match self.text(end) {
                "(" | "[" => self.group_end(end)?,
                "." | "->" => end + 2,
                _ if is_word(end) => end + 1,
                _ => return Some(end).filter(|&end| end < self.tokens.len()),
            };
        }
    }

    fn group_end(&self, at: usize) -> Option<usize> {
        let mut depth = 0;
        for (at, token) in self.tokens.iter().enumerate().skip(at) {
            match token.text {
                "(" | "[" => depth += 1,
                ")" | "]" if depth == 1 => return Some(at + 1),
                _ if depth == 0 => return None,
                ")" | "]" => depth -= 1,
                _ => {}
            }
        }
        None
    }

    fn is_scaling(&self, at: usize) -> bool {
        matches!(self.text(at), "*" | "/")
    }

    fn text(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| token.text)
    }

    fn slice(&self, tokens: Range<usize>) -> String {
        let bytes = self.tokens[tokens.start].bytes.start..self.tokens[tokens.end - 1].bytes.end;
        String::from_utf8_lossy(&self.source[bytes]).into_owned()
    }
}

fn opposite(sign: &str) -> String {
    let swap = |it| match it {
        '*' => '/',
        '/' => '*',
        '+' => '-',
        '-' => '+',
        other => other,
    };
    sign.chars().map(swap).collect()
}
