//! The units that a function's comment states for its parameters and result.

use std::ops::Range;

use smol_str::SmolStr;

use crate::prose::{Kind, Token, extent, is_at};
use crate::reading::CommentReader;
use crate::silence::{Question, Text};
use crate::{Form, Hint, Vocabulary};

/// How many tokens of label and type may precede a name in a table.
const LONGEST_LEAD: usize = 8;

/// The units in a function's comment, each with its bytes in the comment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DocHints {
    /// The parameters that have one, by name.
    pub parameters: Vec<(SmolStr, Hint, Range<usize>)>,
    /// The result's.
    pub result: Option<(Hint, Range<usize>)>,
}

/// The start of the description of some parameters, or of the result if `names` is empty.
struct Heading<'a> {
    names: Vec<&'a str>,
    /// How many tokens of its line it takes.
    length: usize,
    /// In a table, only lines that are indented beyond this column go on with the description.
    margin: Option<usize>,
}

impl Vocabulary {
    /// Reads a function's comment in Doxygen, Javadoc, kernel-doc or tabular style.
    pub fn doc(&self, comment: &str, parameters: &[&str]) -> DocHints {
        let read =
            || Some(self.read_doc(comment, parameters)).filter(|it| *it != DocHints::default());
        self.silence.ask(Question::Doc, Text::with(comment, parameters), read).unwrap_or_default()
    }

    fn read_doc(&self, comment: &str, parameters: &[&str]) -> DocHints {
        let mut hints = DocHints::default();
        let tokens = self.comment_tokens(comment, usize::MAX).unwrap_or_default();
        let lines = logical_lines(&tokens);
        let mut index = 0;
        while let Some(line) = lines.get(index) {
            index += 1;
            let Some(heading) = heading(comment, &tokens[line.clone()], parameters) else {
                continue;
            };
            let mut end = line.end;
            while let Some(next) = lines.get(index)
                && continues(comment, &tokens[end - 1], &tokens[next.clone()], &heading, parameters)
            {
                (end, index) = (next.end, index + 1);
            }
            let Some((hint, range)) =
                self.stated(comment, &tokens[line.start + heading.length..end])
            else {
                continue;
            };
            if heading.names.is_empty() {
                hints.result = Some((hint, range));
                continue;
            }
            for name in heading.names {
                if hints.parameters.iter().all(|(known, ..)| known != name) {
                    hints.parameters.push((name.into(), hint.clone(), range.clone()));
                }
            }
        }
        for (name, hint, range) in self.counted_parameters(comment, &tokens, parameters) {
            if hints.parameters.iter().all(|(known, ..)| *known != name) {
                hints.parameters.push((name, hint, range));
            }
        }
        hints
    }

    /// The parameters that stand for a number before a unit, as in "sleeps for `pause` seconds".
    fn counted_parameters(
        &self,
        comment: &str,
        tokens: &[Token],
        parameters: &[&str],
    ) -> Vec<(SmolStr, Hint, Range<usize>)> {
        let reader = CommentReader { vocabulary: self, tokens };
        let counted = |at: usize| {
            let name = Some(tokens[at].text).filter(|it| parameters.contains(it))?;
            let mut before = tokens[..at].iter().rev().filter(|it| it.kind == Kind::Word);
            let leader = before.find(|it| !it.is_any(&["a", "p", "c"]))?;
            leader
                .is_any(&["for", "after", "every", "by", "within", "least", "most", "to"])
                .then_some(())?;
            let start = at + 1 + usize::from(is_at(tokens, at + 1, &["`", "'", "\"", ">", "*"]));
            let reading = reader.unit(start).filter(|it| !it.is_weak && !it.is_broken)?;
            let range = extent(&tokens[start..reading.end]);
            let hint = Hint::new(reading.unit, &comment[range.clone()], Form::Trailing);
            Some((name.into(), hint, range))
        };
        (0..tokens.len()).filter_map(counted).collect()
    }
}

fn is_tag(line: &[Token]) -> bool {
    is_at(line, 0, &["@", "\\"])
        && line.get(1).is_some_and(|name| name.is_glued() && name.kind == Kind::Word)
}

/// The tokens of each line. A tag that follows other text starts a line of its own.
fn logical_lines(tokens: &[Token]) -> Vec<Range<usize>> {
    let starts_line = |&at: &usize| {
        let is_entry =
            is_tag(&tokens[at..]) && is_at(tokens, at + 1, &["param", "return", "returns"]);
        at == 0 || tokens[at].line > tokens[at - 1].line || is_entry
    };
    let starts: Vec<_> = (0..tokens.len()).filter(starts_line).chain([tokens.len()]).collect();
    starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

fn continues(
    comment: &str,
    last: &Token,
    line: &[Token],
    current: &Heading,
    parameters: &[&str],
) -> bool {
    if line[0].line != last.line + 1
        || is_tag(line)
        || line.iter().take(2).any(|token| token.is_any(&["return", "returns"]))
        || line.iter().all(|token| token.kind == Kind::Mark)
    {
        return false;
    }
    current.margin.is_none_or(|margin| line[0].column > margin)
        && heading(comment, line, parameters).is_none()
}

fn heading<'a>(comment: &str, line: &[Token], parameters: &[&'a str]) -> Option<Heading<'a>> {
    if is_tag(line) {
        return tagged(comment, line, parameters);
    }
    tabular(comment, line, parameters).or_else(|| untagged_result(line))
}

/// `@param[in] x`, `\return` or `@x:`.
fn tagged<'a>(comment: &str, line: &[Token], parameters: &[&'a str]) -> Option<Heading<'a>> {
    if line[1].is_any(&["return", "returns", "result"]) && !parameters.contains(&line[1].text) {
        return Some(Heading { names: Vec::new(), length: 2, margin: None });
    }
    let mut at = if line[1].is_any(&["param", "arg"]) && !is_at(line, 2, &[":"]) { 2 } else { 1 };
    let is_kernel_doc = at == 1;
    if is_at(line, at, &["["]) {
        at += line[at..].iter().position(|token| token.text == "]")? + 1;
    }
    let (names, end) = name_list(comment, line, at, parameters)?;
    let has_separator = is_at(line, end, &[":", "-"]);
    (has_separator || !is_kernel_doc).then_some(Heading {
        names,
        length: end + usize::from(has_separator),
        margin: None,
    })
}

/// `x: …`, `x,y  double  …` or `args : double *x  I  …`.
fn tabular<'a>(comment: &str, line: &[Token], parameters: &[&'a str]) -> Option<Heading<'a>> {
    let label = if is_at(line, 1, &[":"])
        && line[0].is_any(&[
            "args",
            "arguments",
            "input",
            "inputs",
            "output",
            "outputs",
            "parameters",
            "params",
        ]) {
        2
    } else {
        0
    };
    let is_type = |token: &Token| token.kind != Kind::Mark || token.is_any(&["*", "-"]);
    let lead =
        line.iter().skip(label).take(LONGEST_LEAD).take_while(|token| is_type(token)).count();
    (label..label + lead).find_map(|at| {
        let words_before = line[label..at]
            .iter()
            .filter(|token| token.kind == Kind::Word && !token.is_glued())
            .count();
        let (names, end) = name_list(comment, line, at, parameters)?;
        let next = line.get(end)?;
        let has_separator =
            next.is_any(&[":", "-", "="]) && words_before == 0 && !line.get(end + 1)?.is_glued();
        let is_direction = matches!(next.text, "I" | "O" | "IO");
        let is_column = next.gap > 1 || is_direction || next.is_any(&["double", "float", "int"]);
        let is_aligned = line[label..=at].iter().skip(1).all(|token| token.gap < 8);
        if !(has_separator || (is_column && words_before <= 2 && is_aligned)) {
            return None;
        }
        // A column that holds a type or a direction is no part of the description.
        let column_end = (end + 1..line.len()).find(|&index| !line[index].is_glued());
        let skipped = column_end.filter(|&index| {
            has_separator || is_direction || (line[index].gap > 1 && next.kind == Kind::Word)
        });
        Some(Heading { names, length: skipped.unwrap_or(end), margin: Some(line[at].column) })
    })
}

/// `Returns …`, `return : …` or `Returned (function value):`.
fn untagged_result<'a>(line: &[Token]) -> Option<Heading<'a>> {
    let colon = line.iter().take(6).position(|token| token.text == ":");
    let length = match line[0].lower.as_str() {
        "returned" if is_at(line, 2, &["function"]) => colon? + 1,
        "return" | "returns" if is_at(line, 1, &[":"]) => 2,
        "return" | "returns" if is_at(line, 1, &["value"]) && colon == Some(2) => 3,
        "return" | "returns" => 1,
        _ => return None,
    };
    Some(Heading { names: Vec::new(), length, margin: (length > 1).then_some(line[0].column) })
}

/// Parameter names with commas between, and the index after them.
fn name_list<'a>(
    comment: &str,
    line: &[Token],
    mut at: usize,
    parameters: &[&'a str],
) -> Option<(Vec<&'a str>, usize)> {
    let mut names = Vec::new();
    loop {
        at += usize::from(is_at(line, at, &["*"]));
        let first = line.get(at)?;
        if at > 0 && first.is_glued() && line[at - 1].kind != Kind::Mark {
            return None;
        }
        let rest = &comment[first.start..];
        let name =
            &rest[..rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len())];
        names.push(*parameters.iter().find(|parameter| **parameter == name)?);
        at += line[at..].iter().take_while(|token| token.start < first.start + name.len()).count();
        if !is_at(line, at, &[","]) {
            return Some((names, at));
        }
        at += 1;
    }
}
