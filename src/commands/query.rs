//! `query`: the rows of one relation.

use anyhow::{Context, Result};
use serde::Serialize;

use crate::Status;
use crate::cli::{self, Format};
use crate::report::{json, table};

#[derive(Serialize)]
struct Relation<'a> {
    schema: u32,
    relation: &'a str,
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
}

pub fn run(arguments: cli::Query) -> Result<Status> {
    let relation = arguments.relation.as_deref().unwrap_or("relations");
    let mut session = super::session(arguments.options)?;
    session.queries = Vec::from_iter(arguments.relation.clone());
    super::print_analysis(&mut session, |analysis| {
        let found = match arguments.relation {
            Some(_) => analysis.engine.query(relation),
            None => Some(analysis.engine.relations()),
        };
        let unitlint_dataflow::Table { columns, mut rows } =
            found.with_context(|| format!("unknown relation `{relation}`"))?;
        Ok(match arguments.format {
            Format::Json => {
                json::indented(&Relation { schema: json::SCHEMA, relation, columns, rows })
            }
            Format::Text => {
                rows.insert(0, columns);
                table::align(&rows, |_| false)
            }
        })
    })
}
