//! What an engine is started with, and what can go wrong.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use unitlint_facts::{Id, Source};
use unitlint_rules::RuleError;
use unitlint_solver::Level;
use unitlint_units::UnitTable;

#[derive(Clone)]
pub struct Options {
    /// Dataflow workers in this process; the calling thread is the first.
    pub workers: usize,
    pub level: Level,
    pub units: Arc<UnitTable>,
    /// Rule files that extend the built-in rules.
    pub rules: Vec<Arc<Source>>,
    /// The relations that [`Engine::query`](crate::Engine::query) may be asked for.
    pub queries: Vec<String>,
    /// Without it, no port is opened.
    pub cluster: Option<Cluster>,
}

/// The processes that share one check. Each calls [`Engine::update`](crate::Engine::update) once,
/// with its share of the files, and only process 0 has a report.
#[derive(Clone, Debug)]
pub struct Cluster {
    /// The `host:port` of each process.
    pub hosts: Vec<String>,
    /// This process, as an index into `hosts`.
    pub process: usize,
    /// How long a peer may take to appear, or stay silent.
    pub patience: Duration,
    /// A hash of each setting and file that the processes must agree on, by its name in messages.
    pub manifest: Vec<(String, Id)>,
}

impl Cluster {
    pub fn new(hosts: Vec<String>, process: usize) -> Cluster {
        Cluster { hosts, process, patience: Duration::from_secs(30), manifest: Vec::new() }
    }
}

#[derive(Debug)]
pub enum Error {
    Rules(Vec<RuleError>),
    /// A query names no relation; with the whole message.
    UnknownRelation(String),
    /// A worker could not be started, reached or kept; with the whole message.
    Workers(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Rules(errors) => {
                let lines: Vec<_> = errors.iter().map(RuleError::to_string).collect();
                f.write_str(&lines.join("\n"))
            }
            Error::UnknownRelation(message) | Error::Workers(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}
