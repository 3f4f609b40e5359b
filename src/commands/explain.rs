//! `explain`: prints a section of the manual's page on codes.

use anyhow::{Result, bail};

use crate::codes::{names, sections};
use crate::config::did_you_mean;
use crate::report::table;
use crate::report::text::BOLD;
use crate::{Status, cli, output};

pub fn run(arguments: cli::Explain) -> Result<Status> {
    let text = match arguments.code {
        None => list(),
        Some(code) => match sections().find(|(name, _)| code.eq_ignore_ascii_case(name)) {
            Some((name, body)) => format!("{BOLD}{name}{BOLD:#}\n\n{}", plain(body)),
            None => {
                let hint = did_you_mean(&code, names());
                bail!(
                    "unknown code `{code}`{}",
                    hint.unwrap_or("; `unitlint explain` lists all".into())
                )
            }
        },
    };
    output::print(&text)?;
    Ok(Status::Clean)
}

fn list() -> String {
    let row = |(name, body): (&str, &str)| {
        vec![name.to_owned(), body.lines().next().unwrap_or_default().to_owned()]
    };
    table::align(&sections().map(row).collect::<Vec<_>>(), |_| false)
}

/// Markdown with its fenced blocks indented instead.
fn plain(markdown: &str) -> String {
    let mut text = String::new();
    let mut in_block = false;
    for line in markdown.lines() {
        if line.starts_with("```") {
            in_block = !in_block;
        } else {
            text.extend([if in_block && !line.is_empty() { "    " } else { "" }, line, "\n"]);
        }
    }
    text
}
