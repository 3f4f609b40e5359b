//! Splits a header, as it is written, into its declarations and directives.

use std::ops::Range;

use crate::lex::{Branch, Condition, Directive, Lexed, SelfDefining};
use crate::token::{Kind, heading_name};
use crate::{File, Name};

pub(super) struct Piece {
    pub role: Role,
    pub tokens: Range<usize>,
    pub bytes: Range<usize>,
    /// The byte at which the innermost `#if` branch around it ends.
    pub branch_end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A declaration or a function.
    Item,
    /// `#define` or `#undef`.
    Macro(Name),
    If(Option<SelfDefining>),
    Else,
    EndIf,
    /// Its effect is not confined to a few names: an include, say.
    Other,
}

/// `None` if a directive splits an item outside its brackets, or the last item is unfinished.
pub(super) fn pieces(file: &File) -> Option<Vec<Piece>> {
    let (lexed, mut pieces, mut branch_ends) = (&file.lexed, Vec::new(), Vec::new());
    let tokens = &lexed.tokens;
    let mut start = 0;
    while start < tokens.len() {
        let branch_end = branch_ends.last().copied().unwrap_or(usize::MAX);
        let (role, end) = match directive(lexed, start) {
            None => item(lexed, start)?,
            Some(Directive::If(branch)) if is_for_cplusplus(lexed, branch) => {
                (Role::Other, branch.group_end as usize + 1)
            }
            Some(directive) => {
                if matches!(directive, Directive::Else(_) | Directive::EndIf) {
                    branch_ends.pop();
                }
                if let Directive::If(branch) | Directive::Else(branch) = directive {
                    branch_ends.push(tokens[branch.next as usize].start as usize);
                }
                (role(lexed, directive), start + 1)
            }
        };
        let bytes = tokens[start].start as usize..tokens[end - 1].end as usize;
        pieces.push(Piece { role, tokens: start..end, bytes, branch_end });
        start = end;
    }
    lexed.errors.is_empty().then_some(pieces)
}

fn directive(lexed: &Lexed, at: usize) -> Option<&Directive> {
    let token = &lexed.tokens[at];
    (token.kind == Kind::Directive).then(|| &lexed.directives[token.value as usize])
}

fn role(lexed: &Lexed, directive: &Directive) -> Role {
    match directive {
        Directive::Define(index) => Role::Macro(lexed.definitions[*index as usize].name),
        Directive::Undefine(name) => Role::Macro(*name),
        Directive::If(branch) => Role::If(branch.self_defining),
        Directive::Else(_) => Role::Else,
        Directive::EndIf => Role::EndIf,
        Directive::Include(_) | Directive::PragmaOnce(_) | Directive::Error => Role::Other,
    }
}

/// The group that holds half of an `extern "C" { }`, and is never read.
fn is_for_cplusplus(lexed: &Lexed, branch: &Branch) -> bool {
    let is_it = |name: Name| name.as_str() == "__cplusplus";
    let holds_code = (lexed.tokens[..branch.next as usize].last()).is_some_and(|token| {
        matches!(token.kind, Kind::LeftBrace | Kind::RightBrace | Kind::Semicolon)
    });
    holds_code
        && branch.next == branch.group_end
        && match &branch.condition {
            &Condition::Defined { name, is_negated } => is_it(name) && !is_negated,
            Condition::Expression(tokens) => {
                let mut words = tokens.iter().filter(|token| token.kind.depth_change() == 0);
                words.all(|it| {
                    it.kind.is_word() && (is_it(it.name()) || it.name().as_str() == "defined")
                })
            }
            Condition::Always => false,
        }
}

/// The role and the end of the item that starts at `start`.
fn item(lexed: &Lexed, start: usize) -> Option<(Role, usize)> {
    let (mut depth, mut groups, mut is_function) = (0, 0, false);
    let (mut has_groups, mut is_plain, mut has_enum) = (false, true, false);
    for (at, token) in lexed.tokens.iter().enumerate().skip(start) {
        if let Some(directive) = directive(lexed, at) {
            (depth > 0).then_some(())?;
            match role(lexed, directive) {
                Role::If(_) => (groups, has_groups) = (groups + 1, true),
                Role::Else if groups > 0 => {}
                Role::EndIf if groups > 0 => groups -= 1,
                Role::Else | Role::EndIf => return None,
                _ => is_plain = false,
            }
        }
        has_enum |= token.kind == Kind::Enum;
        is_function |= depth == 0
            && token.kind == Kind::LeftBrace
            && heading_name(&lexed.tokens[start..at]).is_some();
        depth += token.kind.depth_change();
        (depth >= 0).then_some(())?;
        if depth == 0 && (token.kind == Kind::Semicolon || is_function) {
            // Which enumerators there are may depend on the branch that is chosen.
            let role = if is_plain && !(has_groups && has_enum) { Role::Item } else { Role::Other };
            return (groups == 0).then_some((role, at + 1));
        }
    }
    None
}
