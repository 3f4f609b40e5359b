//! Decides which branches of an `#if` group reach the parser.
//!
//! Branches made of whole statements or declarations all stay, between markers. Branches made of
//! whole enumerators or table rows are joined. Of any others, one is chosen.

use std::ops::Range;

use super::Preprocessor;
use crate::token::{Kind, Token, heading_name};
use crate::{SkipCause, SkippedFunction, Span};

/// How far back to look for the brace that opens a list.
const LIST_REACH: usize = 8192;

impl Preprocessor<'_> {
    /// `branches` are the last ranges of the output, each after a marker.
    pub(super) fn arrange_branches(
        &mut self,
        branches: &[Range<usize>],
        preferred: usize,
        span: Span,
    ) {
        let tokens = &self.output.code.tokens;
        let group_start = branches[0].start - 1;
        let before = code_before(&tokens[..group_start]);
        let filled = || {
            branches.iter().map(|range| &tokens[range.clone()]).filter(|branch| !branch.is_empty())
        };
        if filled().next().is_none() {
            return self.output.code.tokens.truncate(group_start);
        }
        let are_balanced = filled().all(is_balanced);
        let next = self.cursor.rest().first().map_or(Kind::End, |token| token.kind);
        if are_balanced
            && next != Kind::Else
            && filled().all(|branch| is_whole(before, branch, next))
        {
            return self
                .output
                .code
                .tokens
                .push(Token::marker(Kind::BranchesEnd, 0).moved_to(span));
        }
        if are_balanced && filled().all(|branch| is_list_part(before, branch)) {
            return self.keep_only(group_start, branches);
        }
        let mut chosen = &branches[preferred];
        if are_balanced && chosen.is_empty() {
            let fuller =
                branches.iter().find(|&range| extends_statements(before, &tokens[range.clone()]));
            chosen = fuller.unwrap_or(chosen);
        }
        if self.includers.is_empty() {
            for range in branches.iter().filter(|&range| range != chosen) {
                self.output.skipped.extend(functions_in(&tokens[range.clone()]));
            }
        }
        self.keep_only(group_start, std::slice::from_ref(chosen));
    }

    /// Drops the output from `start` on, but for the ranges in `kept`.
    fn keep_only(&mut self, start: usize, kept: &[Range<usize>]) {
        let output = &mut self.output.code;
        let regions = output
            .regions
            .split_off(output.regions.partition_point(|region| region.end as usize <= start));
        let mut regions = regions.into_iter().peekable();
        let mut length = start;
        for range in kept {
            let shift = (range.start - length) as u32;
            output.tokens.copy_within(range.clone(), length);
            length += range.len();
            while let Some(mut region) = regions.next_if(|region| region.end as usize <= range.end)
            {
                if region.start as usize >= range.start {
                    region.start -= shift;
                    region.end -= shift;
                    output.regions.push(region);
                }
            }
        }
        output.tokens.truncate(length);
    }
}

/// What precedes a group, looking past the earlier branches of any group that it starts a branch of.
pub(super) fn code_before(mut tokens: &[Token]) -> &[Token] {
    while let Some(Token { kind: Kind::BranchesStart | Kind::BranchNext, value, .. }) =
        tokens.last()
    {
        tokens = &tokens[..*value as usize];
    }
    tokens
}

fn last_kind(tokens: &[Token]) -> Kind {
    tokens.last().map_or(Kind::Semicolon, |token| token.kind)
}

pub(super) fn is_balanced(branch: &[Token]) -> bool {
    let mut depth = 0;
    let never_negative = branch.iter().all(|token| {
        depth += token.kind.depth_change();
        depth >= 0
    });
    never_negative && depth == 0
}

fn ends_statement(kind: Kind) -> bool {
    use Kind::{Body, BranchesEnd, Colon, LeftBrace, RightBrace, Section, Semicolon};
    matches!(kind, Semicolon | LeftBrace | RightBrace | Body | Colon | BranchesEnd | Section)
}

/// Whether another item may follow `tokens`, given that they leave no bracket open.
pub(super) fn ends_item(tokens: &[Token]) -> bool {
    ends_statement(last_kind(tokens)) && last_kind(tokens) != Kind::Colon
}

/// Whether code that starts where an item may also ends where one may.
pub(super) fn is_run_of_items(tokens: &[Token]) -> bool {
    is_balanced(tokens) && (ends_item(tokens) || before_bare_macro(tokens).is_some())
}

fn holds_statements(branch: &[Token]) -> bool {
    branch.iter().any(|token| {
        matches!(token.kind, Kind::Semicolon | Kind::Body | Kind::Section)
            || token.kind.is_statement_keyword()
    })
}

/// Whether the branch is a run of whole statements or declarations.
fn is_whole(before: &[Token], branch: &[Token], next: Kind) -> bool {
    let first = branch[0].kind;
    let starts_with_word = first.is_word() || matches!(first, Kind::BranchesStart | Kind::Section);
    let starts_well = match last_kind(before) {
        Kind::Else | Kind::Do => true,
        // The end of a condition, or of an unknown macro that needs no semicolon.
        Kind::RightParen => starts_with_word && !matches!(first, Kind::Attribute | Kind::Asm),
        Kind::Identifier => {
            starts_with_word && !matches!(first, Kind::Identifier | Kind::Attribute)
        }
        kind => ends_statement(kind),
    };
    let ends_well = match last_kind(branch) {
        Kind::Semicolon | Kind::Body | Kind::BranchesEnd | Kind::Section => true,
        Kind::Colon => ends_statement(last_kind(before)),
        // Not a row of an initialiser, nor a struct's body.
        Kind::RightBrace => {
            holds_statements(branch) || (first != Kind::LeftBrace && next != Kind::Semicolon)
        }
        Kind::RightParen | Kind::Identifier => {
            !next.opens_block() && before_bare_macro(branch).is_some_and(holds_statements)
        }
        _ => false,
    };
    starts_well && ends_well && first != Kind::Else
}

/// If `tokens` end in just `NAME` or `NAME(...)` after a statement's end, those before it.
fn before_bare_macro(tokens: &[Token]) -> Option<&[Token]> {
    let is_word = last_kind(tokens) == Kind::Identifier;
    let name = if is_word { tokens.len() - 1 } else { heading_name(tokens)? };
    Some(&tokens[..name]).filter(|before| ends_statement(last_kind(before)))
}

/// Whether the branch adds list items that do not displace the members which others initialise.
fn is_list_part(before: &[Token], branch: &[Token]) -> bool {
    if !matches!(last_kind(before), Kind::Comma | Kind::LeftBrace)
        || last_kind(branch) != Kind::Comma
    {
        return false;
    }
    match branch[0].kind {
        Kind::Dot | Kind::LeftBracket => true,
        Kind::LeftBrace => last_kind(&before[..before.len() - 1]) == Kind::RightBrace,
        _ => is_in_enum(before),
    }
}

fn is_in_enum(before: &[Token]) -> bool {
    let mut depth = 0;
    let mut backwards = before.iter().rev().take(LIST_REACH);
    let opener = backwards.find(|token| {
        depth += token.kind.depth_change();
        depth > 0
    });
    opener.is_some_and(|token| token.kind == Kind::LeftBrace)
        && backwards.take(2).any(|token| token.kind == Kind::Enum)
}

/// Whether the code around reads as well with this branch as without, as with `if (a) b; else`.
fn extends_statements(before: &[Token], branch: &[Token]) -> bool {
    (ends_statement(last_kind(before)) || last_kind(before) == Kind::Else)
        && holds_statements(branch)
}

/// The function definitions that start and end in a branch.
fn functions_in(branch: &[Token]) -> Vec<SkippedFunction> {
    let mut functions = Vec::new();
    let (mut depth, mut heading) = (0, None);
    for (index, token) in branch.iter().enumerate() {
        if depth == 0 && token.kind.opens_block() && last_kind(&branch[..index]) == Kind::RightParen
        {
            heading = heading_name(&branch[..index]).filter(|&name| {
                let before = last_kind(&branch[..name]);
                !ends_statement(before) && !before.is_statement_keyword()
            });
        }
        depth = (depth + token.kind.depth_change()).max(0);
        if depth == 0
            && let Some(name) =
                heading.take().map(|name| branch[name]).filter(|name| name.file == 0)
        {
            let span = name.span().cover(token.span());
            functions.push(SkippedFunction {
                name: Some(name.name()),
                span,
                cause: SkipCause::UnchosenBranch,
            });
        }
    }
    functions
}
