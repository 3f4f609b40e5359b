//! Where a declaration's unit comment goes.

use unitlint_facts::Location;

use super::tokens::{self, Token};

/// The offset at which a comment describes the name that is declared at `name`, and no other.
pub fn place(name: &Location) -> Option<usize> {
    let (text, start) = (&*name.source.text, name.range.start as usize);
    let line = tokens::line(text, start);
    let before: Vec<_> = tokens::split(text, line.start..start).collect();
    if tokens::is_in_directive(text, start) {
        let last = tokens::split(text, start..line.end).last()?;
        let is_constant = before.last()?.text == "define"
            && !text[name.range.end as usize..].starts_with('(')
            && last.text != "\\";
        return is_constant.then(|| last.end());
    }
    let rest = tokens::split(text, start..tokens::surroundings(text, start..start).end);
    let (last, end) = end_of_declarator(rest)?;
    let outer = tokens::level(before.iter().rev().copied(), -1);
    let is_alone = !outer.take_while(|it| !it.is_any("; {")).any(|it| it.text == ",");
    let ends_line =
        || tokens::split(text, end.end()..tokens::line(text, end.start).end).count() == 0;
    Some(if end.is_any("; ,") && is_alone && ends_line() { end.end() } else { last.end() })
}

/// The last token of a declarator with its initialiser, and the token after it.
fn end_of_declarator<'a>(rest: impl Iterator<Item = Token<'a>>) -> Option<(Token<'a>, Token<'a>)> {
    let mut level = tokens::level(rest, 1);
    let (mut last, mut is_initialised) = (level.next()?, false);
    for token in level {
        let closes = token.nesting() < 0 && last.nesting() <= 0;
        if closes || token.is_any("; ,") || (token.text == "{" && !is_initialised) {
            return Some((last, token));
        }
        is_initialised |= token.text == "=";
        last = token;
    }
    None
}
