//! Fits the solver's fixes to the C around them: adds brackets, and drops what would not compile.

use std::ops::Range;

use unitlint_facts::{Diagnostic, Edit, Fix, Location};

use super::names::{Macros, Names};
use super::tokens::{self, Token};

const ASSIGNMENTS: &str = "= += -= *= /= %= <<= >>= &= |= ^=";
const ON_INTEGERS: &str = "% << >> & | ^ ~ %= <<= >>= &= |= ^= case";
const COMPARISONS: &str = "< > <= >= == != && ||";

/// The value that a finding points at, among the tokens of its function.
struct Value<'a> {
    tokens: Vec<Token<'a>>,
    range: Range<usize>,
    names: Names<'a>,
}

/// The fix as it must be written in its place, if it can be.
pub fn fit(mut fix: Fix, diagnostic: &Diagnostic, macros: &Macros) -> Option<Fix> {
    let found = &diagnostic.location;
    let value = Value::of(diagnostic, macros)?;
    let last = fix.edits.last()?;
    let is_fraction = last.text.contains(['.', 'e']);
    if !value.is_number() || (is_fraction && value.must_be_whole()) {
        return None;
    }
    let is_sum = last.text.contains(" + ") || last.text.contains(" - ");
    let is_bare = last.location.range.is_empty() && !last.text.ends_with(')');
    if is_bare && value.needs_brackets(is_sum) {
        fix.edits.last_mut()?.text.push(')');
        let start = found.range.start;
        match &mut fix.edits[..] {
            [opening, _] => opening.text.push('('),
            _ => {
                let location = Location { range: start..start, ..found.clone() };
                fix.edits.insert(0, Edit { location, text: "(".into() });
            }
        }
    }
    Some(fix)
}

impl<'a> Value<'a> {
    /// `None` in a macro's definition, where an edit would change every use.
    fn of(diagnostic: &'a Diagnostic, macros: &'a Macros) -> Option<Value<'a>> {
        let found = &diagnostic.location;
        let text = &*found.source.text;
        let bytes = found.range.start as usize..found.range.end as usize;
        text.get(bytes.clone()).filter(|_| !tokens::is_in_directive(text, bytes.start))?;
        let around = tokens::surroundings(text, bytes.clone());
        let tokens: Vec<_> = tokens::split(text, around.clone()).collect();
        let start = tokens.iter().position(|it| it.start == bytes.start)?;
        let end = tokens.iter().position(|it| it.end() == bytes.end)? + 1;
        let mut files = vec![text];
        for related in &diagnostic.related {
            let cited = &*related.location.source.text;
            if !files.iter().any(|known| std::ptr::eq(*known, cited)) {
                files.push(cited);
            }
        }
        let names = Names { files, scope: around.start..bytes.start, macros };
        (0 < start && start < end && end < tokens.len()).then_some(Value {
            tokens,
            range: start..end,
            names,
        })
    }

    fn neighbours(&self) -> (Token<'a>, Token<'a>) {
        (self.tokens[self.range.start - 1], self.tokens[self.range.end])
    }

    /// Whether it is a number that is only read.
    fn is_number(&self) -> bool {
        let (before, after) = self.neighbours();
        let is_place = before.is_any("++ -- . ->")
            || after.is_any(ASSIGNMENTS)
            || after.is_any("++ -- . -> [ (");
        let own = &self.tokens[self.range.clone()];
        let is_balanced = own.iter().map(|it| it.nesting()).sum::<i32>() == 0;
        is_balanced && !is_place && self.is_arithmetic(own)
    }

    fn is_arithmetic(&self, mut own: &[Token]) -> bool {
        let mut level: Vec<_> = tokens::level(own.iter().copied(), 1).collect();
        while level.len() == 2 && level[0].text == "(" {
            own = &own[1..own.len() - 1];
            level = tokens::level(own.iter().copied(), 1).collect();
        }
        let casts_to_pointer = own.windows(2).any(|it| it[0].text == "*" && it[1].text == ")");
        let arms = level.iter().position(|it| it.text == "?").map_or(0, |at| at + 1);
        own.first().is_some_and(|it| it.text != "&" && (!casts_to_pointer || it.text == "*"))
            && !level.iter().any(|it| it.text == "{")
            && !self.names.has_other_than_numbers(&level[arms..])
    }

    fn needs_brackets(&self, is_sum: bool) -> bool {
        let (before, after) = self.neighbours();
        let (left, _) = self.beside(&self.range);
        let callee = left.last().and_then(|opener| self.before(*opener, 1));
        before.is_any("/ % ~ ! ) sizeof")
            || (is_sum && (before.is_any("* -") || after.is_any("* / %")))
            || callee.is_some_and(|it| self.names.macro_body(it.text).is_some())
    }

    /// Whether a floating value here would reach something that takes only integers.
    fn must_be_whole(&self) -> bool {
        let mut range = self.range.clone();
        loop {
            let (left, right) = self.beside(&range);
            let ends = |it: &&Token| {
                it.is_any(", ; { } return") || it.is_any(COMPARISONS) || it.text == "="
            };
            let run_of = |side: &[Token<'a>]| {
                let inner = &side[..side.len().saturating_sub(1)];
                let length = inner.iter().take_while(|it| !ends(it)).count();
                (side[..length].to_vec(), side.get(length).copied())
            };
            let ((mut run, start), (after, end)) = (run_of(&left), run_of(&right));
            run.reverse();
            run.extend(after);
            let is_offset = run.iter().any(|it| it.is_any("+ - += -="))
                && self.names.has_other_than_numbers(&run);
            if is_offset || run.iter().any(|it| it.is_any(ON_INTEGERS)) {
                return true;
            }
            let (Some(&opener), Some(closer)) = (left.last(), right.last()) else { return false };
            let is_tested = [start, end].iter().flatten().any(|it| it.is_any(COMPARISONS))
                && !run.iter().any(|it| it.text == ":");
            let head = self.before(opener, 1).filter(|it| it.is_name() && it.text != "return");
            match (opener.text, head) {
                _ if is_tested => return false,
                ("[", _) => return true,
                ("(", Some(callee)) => return self.takes_integers(callee, &left),
                ("(", None) => range = self.index(opener)..self.index(*closer) + 1,
                _ => {
                    return (1..=2)
                        .any(|n| self.before(opener, n).is_some_and(|it| it.text == "enum"));
                }
            }
        }
    }

    /// A string among the earlier arguments may be a format, which fixes the value's type.
    fn takes_integers(&self, callee: Token, earlier: &[Token]) -> bool {
        let uses_bits = |body: &str| body.contains(['%', '<', '>', '&', '|', '^', '~', '[', '\\']);
        callee.text == "switch"
            || earlier.iter().any(|it| it.text.starts_with('"'))
            || self.names.macro_body(callee.text).is_some_and(uses_bits)
    }

    /// The tokens on each side at the same depth, nearest first, ending with the enclosing brackets.
    fn beside(&self, range: &Range<usize>) -> (Vec<Token<'a>>, Vec<Token<'a>>) {
        let left = tokens::level(self.tokens[..range.start].iter().rev().copied(), -1);
        let right = tokens::level(self.tokens[range.end..].iter().copied(), 1);
        (left.collect(), right.collect())
    }

    fn index(&self, token: Token) -> usize {
        self.tokens.partition_point(|it| it.start < token.start)
    }

    fn before(&self, token: Token, distance: usize) -> Option<Token<'a>> {
        Some(self.tokens[self.index(token).checked_sub(distance)?])
    }
}
