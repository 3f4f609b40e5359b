//! `check`.

use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use unitlint_dataflow::Cluster;

use super::Progress;
use crate::cli::{Check, ReportFormat};
use crate::report::json;
use crate::report::text::Layout;
use crate::{Status, config, output, watch};

pub fn run(arguments: &Check) -> Result<Status> {
    let mut session = super::session(arguments.options.clone())?;
    if arguments.watch {
        return watch::run(&mut session, arguments).map(|()| Status::Clean);
    }
    if let (Some(hosts), Some(process)) = (&arguments.hosts, arguments.process) {
        session.cluster = Some(cluster(hosts, process)?);
    }
    let progress = Progress::start(&session);
    let report = session.check()?;
    drop(progress);
    let mut status = Status::Clean;
    if arguments.process.is_none_or(|process| process == 0) {
        if report.files == 0 && report.diagnostics.is_empty() {
            output::warning("found no files to check");
        }
        let text = match arguments.format {
            ReportFormat::Json => json::indented(&json::Report::from(&report)),
            ReportFormat::Full | ReportFormat::Concise => arguments.layout().report(&report),
        };
        output::write(arguments.output.as_deref(), &text)?;
        status = report.status();
    }
    if arguments.timings {
        output::aside(&report.timings.to_string());
    }
    Ok(if status == Status::Findings && arguments.exit_zero { Status::Clean } else { status })
}

impl Check {
    pub fn layout(&self) -> Layout {
        Layout { concise: self.format == ReportFormat::Concise, list_notes: self.verbose }
    }
}

/// Reads a file with one `HOST:PORT` a line. `#` starts a comment.
fn cluster(file: &Path, process: usize) -> Result<Cluster> {
    let source = config::read_once(file)?;
    let mut hosts: Vec<String> = Vec::new();
    for (line, number) in source.text.lines().zip(1..) {
        let host = line.split('#').next().unwrap_or_default().trim();
        let fault = |what| anyhow!("{}:{number}:1: `{host}` {what}", source.path);
        let port = host.rsplit_once(':').filter(|(name, _)| !name.is_empty()).map(|(_, port)| port);
        if !host.is_empty() {
            ensure!(port.is_some_and(|it| it.parse::<u16>().is_ok()), fault("is not HOST:PORT"));
            ensure!(!hosts.iter().any(|known| known == host), fault("is listed twice"));
            hosts.push(host.into());
        }
    }
    ensure!(
        process < hosts.len(),
        "there is no process {process}: `{}` lists {}, numbered from 0",
        source.path,
        crate::report::terminal::count(hosts.len(), "host"),
    );
    Ok(Cluster::new(hosts, process))
}
