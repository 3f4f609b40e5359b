//! Shows units: on hover, and as inlay hints.

use gen_lsp_types::{self as lsp, Hover, InlayHint, MarkupContent, MarkupKind};
use unitlint_dataflow::Engine;
use unitlint_facts::{Kind, Location};
use unitlint_solver::Inferred;

use super::documents::Document;
use super::positions::Encoding;

const MAX_ORIGINS: usize = 8;

pub fn hover(
    engine: &Engine,
    document: &Document,
    position: lsp::Position,
    encoding: Encoding,
    markup: MarkupKind,
) -> Option<Hover> {
    let word = word_at(document, encoding.offset(&document.source, position))?;
    let meanings = crate::session::look_up(engine, &word);
    let is_markdown = markup == MarkupKind::Markdown;
    let texts: Vec<_> = meanings.iter().filter_map(|it| describe(it, is_markdown)).collect();
    let content = MarkupContent { kind: markup, value: texts.join("\n\nor\n\n") };
    let range = Some(encoding.range(&word));
    (!texts.is_empty()).then_some(Hover { contents: lsp::Contents::MarkupContent(content), range })
}

/// One hint after each declared name whose unit is inferred, and is more than a plain number.
pub fn hints(
    engine: &Engine,
    document: &Document,
    range: lsp::Range,
    encoding: Encoding,
) -> Vec<InlayHint> {
    let hint = |inferred: Inferred| {
        let is_news = !inferred.stated && inferred.kind != Kind::Function;
        let unit = inferred.unit.filter(|unit| is_news && unit != "1")?;
        Some(InlayHint {
            position: encoding.range(&inferred.location).end,
            label: lsp::Label::String(format!(": {unit}")),
            kind: Some(lsp::InlayHintKind::Type),
            text_edits: None,
            tooltip: None,
            padding_left: None,
            padding_right: None,
            data: None,
        })
    };
    let source = &document.source;
    let inferred = engine.infer_range(&source.path, encoding.offsets(source, range));
    inferred.into_iter().filter_map(hint).collect()
}

/// The name that holds `offset`, or ends there.
fn word_at(document: &Document, offset: u32) -> Option<Location> {
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (before, after) = document.source.text.split_at_checked(offset as usize)?;
    let start = before.trim_end_matches(is_letter).len();
    let end = document.source.text.len() - after.trim_start_matches(is_letter).len();
    let range = start as u32..end as u32;
    (start < end).then(|| Location { source: document.source.clone(), range })
}

fn describe(inferred: &Inferred, is_markdown: bool) -> Option<String> {
    let heading =
        format!("{} {}: {}", inferred.kind.name(), inferred.name, inferred.unit.as_ref()?);
    let mut text = if is_markdown { format!("```text\n{heading}\n```") } else { heading };
    for origin in inferred.origins.iter().take(MAX_ORIGINS) {
        let (path, line) = (&origin.location.source.path, origin.location.start().line);
        let item = format!("{} (`{path}:{line}`)", origin.message);
        text += "\n- ";
        text += &if is_markdown { escape(&item) } else { item };
    }
    if inferred.origins.len() > MAX_ORIGINS {
        text += &format!("\n- and {} more", inferred.origins.len() - MAX_ORIGINS);
    }
    Some(text)
}

/// Keeps the stars of `kg*m*s` from being read as emphasis. Code spans need no help.
fn escape(text: &str) -> String {
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => part.replace('*', "\\*"),
        _ => part.to_owned(),
    };
    text.split('`').enumerate().map(part).collect::<Vec<_>>().join("`")
}
