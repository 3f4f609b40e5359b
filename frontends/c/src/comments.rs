//! Finds the comments that belong to a declaration.

use std::ops::Range;

use unitlint_c_syntax::ast::Initializer;
use unitlint_c_syntax::{File, Span};

use crate::declared::Declared;

/// A comment that starts this far right of a declaration continues the previous line's comment.
const CONTINUATION_INDENT: usize = 8;
/// A line's text is searched this far back, so that a file on one line costs no quadratic time.
const LONGEST_LINE: usize = 400;

pub(crate) struct Comments<'a> {
    pub file: &'a File,
}

impl Comments<'_> {
    /// The comment that follows `offset` on its line, with nothing between but `punctuation`.
    pub fn after(&self, offset: u32, punctuation: &[u8]) -> Option<Range<u32>> {
        let rest = self.file.text().get(offset as usize..)?;
        let is_punctuation = |it: char| it.is_ascii() && punctuation.contains(&(it as u8));
        let gap = rest.find(|it| !matches!(it, ' ' | '\t' | '\u{a0}') && !is_punctuation(it))?;
        if !rest[gap..].starts_with(['/', '#']) {
            return None;
        }
        let comments = self.file.comments();
        let found =
            comments.binary_search_by_key(&(offset + gap as u32), |comment| comment.start).ok()?;
        Some(comments[found].clone())
    }

    /// The comments alone on the lines above `offset`, after at most `blank_lines` empty ones.
    pub fn above(&self, offset: u32, blank_lines: usize) -> Option<Range<u32>> {
        let comments = self.file.comments();
        let mut first = comments.partition_point(|comment| comment.end <= offset).checked_sub(1)?;
        let last = comments[first].clone();
        if (offset - last.end) as usize > LONGEST_LINE {
            return None;
        }
        let gap = self.text(last.end..offset);
        let own_line = gap.rsplit(['\n', '\r']).next()?;
        let between = &gap[..gap.len() - own_line.len()];
        let indent = self.indent(last.start)?;
        let is_beside = between.trim().is_empty()
            && line_breaks(between) <= blank_lines + 1
            && !own_line.contains([';', '{', '}', '(', ','])
            && indent < own_line.len() + CONTINUATION_INDENT;
        if !is_beside
            || self.text(last.clone()).get(2..4).is_some_and(|it| matches!(it, "*<" | "/<" | "!<"))
        {
            return None;
        }
        while let Some(previous) = first.checked_sub(1).map(|index| &comments[index])
            && let gap = self.text(previous.end..comments[first].start)
            && gap.trim_start().is_empty()
            && line_breaks(gap) == 1
            && self.indent(previous.start) == Some(indent)
        {
            first -= 1;
        }
        Some(comments[first].start..last.end)
    }

    /// The comment after one name of a declaration, or after the whole of it on the same line.
    pub fn trailing(&self, declared: Declared<'_>) -> Option<Range<u32>> {
        let end = match declared.initializer {
            Some(Initializer::Expr(expr)) => expr.span.end,
            Some(Initializer::List(_, span) | Initializer::NumberTable(span)) => span.end,
            None => declared.declarator.span.end,
        };
        let shares_line = || {
            declared.span.end.saturating_sub(end) < LONGEST_LINE as u32
                && line_breaks(self.text(end..declared.span.end)) == 0
        };
        match declared.body {
            Some(body) => self.after(end, b"{").or_else(|| self.after(body, b"{")),
            None => self
                .after(end, b",;")
                .or_else(|| self.after(declared.declarator.span.end, b""))
                .or_else(|| self.after(declared.span.end, b";").filter(|_| shares_line())),
        }
    }

    /// What follows `@name:` in the comment over a struct, up to the next entry or paragraph.
    pub fn of_member(&self, record: u32, name: &str) -> Option<Range<u32>> {
        let comment = self.above(record, 1)?;
        let text = self.text(comment.clone());
        let start = text.match_indices('@').find_map(|(at, _)| {
            let rest = text[at + 1..].strip_prefix(name)?.trim_start_matches([' ', '\t']);
            Some(text.len() - rest.strip_prefix(':')?.len())
        })?;
        let goes_on = |&(index, line): &(usize, &str)| {
            let line = line.trim_start_matches([' ', '\t', '*', '/']);
            index == 0 || !line.starts_with('@') && !line.trim().is_empty()
        };
        let lines = text[start..].split_inclusive('\n').enumerate().take_while(goes_on);
        let length: usize = lines.map(|(_, line)| line.len()).sum();
        Some(comment.start + start as u32..comment.start + (start + length) as u32)
    }

    /// The help text that Linux's `MODULE_PARM_DESC` gives a variable that ends at `offset`.
    pub fn of_module_parameter(&self, offset: u32, name: &str) -> Option<Range<u32>> {
        let after = self.file.text().get(offset as usize..)?;
        let near = &after[..after.floor_char_boundary(LONGEST_LINE)];
        near.match_indices("MODULE_PARM_DESC(").find_map(|(at, opening)| {
            let rest = near[at + opening.len()..].strip_prefix(name)?.strip_prefix(',')?;
            let text = rest.trim_start().strip_prefix('"')?;
            let start = offset + (near.len() - text.len()) as u32;
            Some(start..start + text.find('"')? as u32)
        })
    }

    /// A comment after the closing bracket describes the last parameter only if that is alone on its line.
    pub fn of_parameter(&self, parameter: Span) -> Option<Range<u32>> {
        let is_alone = self.indent(parameter.start).is_some();
        self.after(parameter.end, if is_alone { b",);{" } else { b"," })
    }

    /// The comment that stands just before `offset` on its line.
    pub fn before(&self, offset: u32) -> Option<Range<u32>> {
        let comments = self.file.comments();
        let last =
            &comments[comments.partition_point(|comment| comment.end <= offset).checked_sub(1)?];
        self.text(last.end..offset).bytes().all(|byte| byte == b' ').then(|| last.clone())
    }

    /// The lines of comment between a function's parameters and its body, where some projects
    /// document it.
    pub fn between(&self, range: Range<u32>) -> Option<Range<u32>> {
        let comments = self.file.comments();
        let later = &comments[comments.partition_point(|comment| comment.start < range.start)..];
        let last = later.iter().take_while(|comment| comment.end <= range.end).last()?;
        let all = later[0].start..last.end;
        (line_breaks(self.text(range.start..last.end)) > 0).then_some(all)
    }

    /// Whether a comment lies within `span`, or a directive that might include one.
    pub fn any_near(&self, span: Span) -> bool {
        let comments = self.file.comments();
        let first = comments.get(comments.partition_point(|comment| comment.start < span.start));
        first.is_some_and(|comment| comment.start < span.end)
            || self.text(span.start..span.end).contains('#')
    }

    /// Whether only one line break, and no comment, lies between two offsets.
    pub fn are_adjacent(&self, end: u32, start: u32) -> bool {
        let gap = self.text(end..start);
        gap.trim_start_matches(';').trim_start().is_empty() && line_breaks(gap) <= 1
    }

    /// Whether the line after that of `offset` is empty, closes a block or starts a comment.
    pub fn ends_paragraph(&self, offset: u32) -> bool {
        let rest = self.file.text().get(offset as usize..).unwrap_or_default();
        let next = rest.lines().nth(1).unwrap_or_default().trim_start();
        next.is_empty() || next.starts_with(['}', '/'])
    }

    pub fn text(&self, range: Range<u32>) -> &str {
        self.file.text().get(range.start as usize..range.end as usize).unwrap_or_default()
    }

    /// How far `offset` is indented, if nothing precedes it on its line.
    pub fn indent(&self, offset: u32) -> Option<usize> {
        let before = self.file.text().as_bytes().get(..offset as usize)?;
        let blank = before.iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t'));
        let (count, width) = blank.fold((0, 0), |(count, width), &byte| {
            (count + 1, width + if byte == b'\t' { 4 } else { 1 })
        });
        matches!(before[..before.len() - count].last(), None | Some(b'\n' | b'\r')).then_some(width)
    }
}

fn line_breaks(text: &str) -> usize {
    match text.matches('\n').count() {
        0 => text.matches('\r').count(),
        count => count,
    }
}
