//! Tells numbers from pointers, arrays and structs, which have units too but cannot be multiplied.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tokens::{self, Token, is_word};

const NUMBERS: &str = "char short int long float double signed unsigned bool _Bool";
const QUALIFIERS: &str = "const volatile restrict __restrict";
const STATEMENTS: &str = "return else case do goto sizeof define";

/// A name's declaration is among its first few mentions in a file.
const MENTIONS: usize = 8;
const TYPEDEF_DEPTH: usize = 8;

/// The declarations that can be seen from one place.
pub struct Names<'a> {
    /// The place's own file, and then those that its finding cites.
    pub files: Vec<&'a str>,
    /// What comes before the place in its function.
    pub scope: Range<usize>,
    pub macros: &'a Macros,
}

/// Where each function-like macro is first defined, by the address of its file's text. Many findings
/// may lie in one file, which is then searched once.
#[derive(Default)]
pub struct Macros(RefCell<FxHashMap<*const u8, FxHashMap<String, usize>>>);

impl Macros {
    fn find(&self, text: &str, name: &str) -> Option<usize> {
        let definition = |(at, word): (usize, &str)| {
            let rest = &text[at + word.len()..];
            let (name, after) = rest.split_at(rest.find(|it| !is_word(it))?);
            after.starts_with('(').then(|| (name.to_owned(), at))
        };
        let index = || text.rmatch_indices("define ").filter_map(definition).collect();
        self.0.borrow_mut().entry(text.as_ptr()).or_insert_with(index).get(name).copied()
    }
}

#[derive(Clone, Copy, Default)]
struct Shape {
    /// How many subscripts lead to an element.
    rank: usize,
    is_record: bool,
}

impl<'a> Names<'a> {
    /// Whether some tokens of one bracket level have an operand that is known not to be a number.
    pub fn has_other_than_numbers(&self, level: &[Token]) -> bool {
        (0..level.len()).filter(|&at| level[at].is_name()).any(|at| {
            let suffixes = level[at + 1..].iter().take_while(|it| it.nesting() != 0);
            let subscripts = suffixes.clone().filter(|it| it.text == "[").count();
            let is_owner = level.get(at + 1 + suffixes.count()).is_some_and(|it| it.is_any(". ->"));
            let is_sought = |shape: Shape| {
                shape.is_record || shape.rank > subscripts + dereferences(&level[..at])
            };
            !is_owner && self.shape(level[at].text, 0).is_some_and(is_sought)
        })
    }

    /// The first line of the body of a function-like macro.
    pub fn macro_body(&self, name: &str) -> Option<&'a str> {
        self.files.iter().find_map(|text| {
            let at = self.macros.find(text, name)?;
            Some(text[at..tokens::line(text, at).end].split_once(')')?.1)
        })
    }

    fn shape(&self, name: &str, depth: usize) -> Option<Shape> {
        let own = self.files[0];
        let near = own[self.scope.clone()].rmatch_indices(name);
        let near = near.map(|(at, _)| (own, self.scope.start + at));
        let is_whole = |&(text, at): &(&str, usize)| {
            !text[..at].ends_with(is_word) && !text[at + name.len()..].starts_with(is_word)
        };
        let far = self.files.iter().flat_map(|&text| {
            text.match_indices(name).map(move |(at, _)| (text, at)).filter(is_whole).take(MENTIONS)
        });
        let mut mentions = near.filter(is_whole).chain(far);
        let (own, type_name) = mentions.find_map(|(text, at)| declaration(text, at))?;
        let type_name = type_name.filter(|_| depth < TYPEDEF_DEPTH);
        let base = type_name.and_then(|it| self.shape(it, depth + 1)).unwrap_or_default();
        Some(Shape { rank: own.rank + base.rank, is_record: own.is_record || base.is_record })
    }
}

/// How many unary stars stand before the operand that these tokens lead up to.
fn dereferences(before: &[Token]) -> usize {
    let is_path = |it: &&Token| it.is_name() || it.is_any(". -> [ ] ++ --");
    let mut rest = before.iter().rev().skip_while(is_path);
    let stars = rest.clone().take_while(|it| it.text == "*").count();
    let is_product = rest.nth(stars).is_some_and(|it| it.text.ends_with(is_word) || it.text == "]");
    stars.saturating_sub(is_product.into())
}

/// What a line declares the name at `offset` to be, with the typedef that it uses.
fn declaration(text: &str, offset: usize) -> Option<(Shape, Option<&str>)> {
    let line = tokens::split(text, tokens::line(text, offset));
    let line: Vec<_> = line.filter(|it| !it.is_any(QUALIFIERS)).collect();
    let at = line.iter().position(|it| it.start == offset)?;
    let stars = line[..at].iter().rev().take_while(|it| it.text == "*").count();
    let mut specifiers = &line[..at - stars];
    if specifiers.last()?.text == "," {
        specifiers = first_specifiers(specifiers)?;
    }
    let (&base, before) = specifiers.split_last()?;
    let is_type = base.is_any(NUMBERS) || base.text.ends_with("_t");
    // `a * b` declares nothing in an expression, and only a function's head starts a line unindented.
    let is_head = text[..line[0].start].chars().next_back().is_none_or(|it| it == '\n')
        && !before.iter().any(|it| it.is_any("= { #"));
    let starts = before.last().is_none_or(|it| it.is_any("; { }") || it.is_name());
    let is_statement =
        base.is_any(STATEMENTS) || before.last().is_some_and(|it| it.text == "return");
    let declares = base.is_name() && !is_statement && (stars == 0 || is_type || is_head || starts);
    let ends_record = base.text == "}" && line.get(at + 1).is_some_and(|it| it.is_any("; ,"));
    let suffixes =
        tokens::level(line[at + 1..].iter().copied(), 1).take_while(|it| it.is_any("[ ]"));
    let shape = Shape {
        rank: stars + suffixes.count() / 2,
        is_record: ends_record || before.last().is_some_and(|it| it.is_any("struct union")),
    };
    let type_name = (base.is_name() && !base.is_any(NUMBERS)).then_some(base.text);
    (declares || ends_record).then_some((shape, type_name))
}

/// The `double` of `double *a, b,`.
fn first_specifiers<'a, 'b>(before: &'b [Token<'a>]) -> Option<&'b [Token<'a>]> {
    let outer = tokens::level(before.iter().rev().copied(), -1);
    let first = outer.take_while(|it| !it.is_any("; {")).last()?;
    let statement = &before[before.partition_point(|it| it.start < first.start)..];
    let head = statement.iter().take_while(|it| it.is_name() || it.text == "*").count();
    let is_list = first.is_name() && !first.is_any(STATEMENTS) && head > 1;
    let types = statement[..head.saturating_sub(1)].iter().take_while(|it| it.is_name()).count();
    is_list.then(|| &statement[..types])
}
