//! Nests the lines of a description by their indentation.

use std::ops::Range;

use unitlint_facts::Code;

use crate::problems::Problems;

const DEEPEST: usize = 32;
/// Matlab allows 63 characters, and a name may gain underscores.
const LONGEST_NAME: usize = 56;
const TAB_STOP: usize = 8;
/// A word processor turns a hyphen into one of the others.
const BULLETS: [char; 4] = ['-', '–', '—', '•'];

pub struct Line {
    pub is_item: bool,
    /// The name, or the bullet of an item.
    pub head: Range<usize>,
    /// What follows the colon or the bullet.
    pub text: Range<usize>,
    pub children: Vec<Line>,
    /// Whether a line under this one could not be read, so a missing member is not reported.
    pub is_damaged: bool,
    indent: usize,
}

/// The lines that are under no other.
pub fn read(problems: &mut Problems) -> Vec<Line> {
    let text = problems.source.text.clone();
    let (mut top, mut open): (Vec<Line>, Vec<Line>) = Default::default();
    let mut start = 0;
    for raw in text.split_inclusive(['\n', '\r']) {
        let (blank, content) = raw.split_at(raw.len() - raw.trim_start().len());
        let at = start + blank.len()..start + blank.len() + content.trim_end().len();
        start += raw.len();
        if content.is_empty() || content.starts_with('#') {
            continue;
        }
        let indent = blank.chars().fold(0, |width, blank| match blank {
            '\t' => (width / TAB_STOP + 1) * TAB_STOP,
            _ => width + 1,
        });
        close(&mut top, &mut open, indent);
        if open.len() == DEEPEST {
            let message = format!("this line is nested more than {DEEPEST} deep");
            problems.error(Code::LIMIT_EXCEEDED, at, message);
            open[DEEPEST - 1].is_damaged = true;
            break;
        }
        match (line(problems, at, indent), open.last_mut()) {
            (Some(line), parent) => {
                check_indent(problems, &line, parent.map_or(&top, |it| &it.children));
                open.push(line);
            }
            (None, Some(parent)) => parent.is_damaged = true,
            (None, None) => {}
        }
    }
    close(&mut top, &mut open, 0);
    top
}

/// Hands each open line that is indented this far or further to its parent.
fn close(top: &mut Vec<Line>, open: &mut Vec<Line>, indent: usize) {
    while let Some(line) = open.pop_if(|line| line.indent >= indent) {
        open.last_mut().map_or(&mut *top, |parent| &mut parent.children).push(line);
    }
}

fn check_indent(problems: &mut Problems, line: &Line, siblings: &[Line]) {
    if let Some(first) = siblings.first().filter(|first| first.indent != line.indent) {
        let message = "this line is not indented like the others at its level";
        let mut problem = problems.error(Code::SYNTAX_ERROR, line.head.clone(), message);
        problem.related(first.head.clone(), "the first of them");
    }
}

fn line(problems: &mut Problems, at: Range<usize>, indent: usize) -> Option<Line> {
    let content = &problems.source.text[at.clone()];
    let is_item = content.starts_with(BULLETS);
    let (head, mark) = match content.split_once(':') {
        _ if is_item => (content.ceil_char_boundary(1), content.ceil_char_boundary(1)),
        Some((name, _)) if !name.trim().is_empty() => (name.trim_end().len(), name.len() + 1),
        _ => {
            let message = "expected `name : text`, or `- text` for an element of an array";
            let mut problem = problems.error(Code::SYNTAX_ERROR, at, message);
            problem.help("keep each field on one line, and start a comment with `#`");
            return None;
        }
    };
    let (head, text) = (at.start..at.start + head, at.start + mark..at.end);
    if !is_item {
        check_name(problems, head.clone());
    }
    Some(Line { is_item, head, text, children: Vec::new(), is_damaged: false, indent })
}

fn check_name(problems: &mut Problems, at: Range<usize>) {
    let name = &problems.source.text[at.clone()];
    let is_name = name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if name.len() > LONGEST_NAME {
        let message = format!("a name has at most {LONGEST_NAME} characters");
        problems.error(Code::SYNTAX_ERROR, at, message);
    } else if !is_name {
        let message = format!("`{name}` is not a name");
        let mut problem = problems.error(Code::SYNTAX_ERROR, at, message);
        problem.help("start with a to z, and go on with ASCII letters, digits and `_`");
    }
}
