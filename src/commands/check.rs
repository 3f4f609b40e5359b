//! `check`.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, anyhow, ensure};
use unitlint_dataflow::Cluster;
use unitlint_facts::Severity;

use crate::baseline::Baseline;
use crate::cli::{Check, ReportFormat};
use crate::edits::{Draft, Fixes};
use crate::progress::Progress;
use crate::report::text::Layout;
use crate::report::{Report, github, html, json, sarif, xlsx};
use crate::session::Session;
use crate::{Status, config, output, watch};

pub fn run(arguments: &Check) -> Result<Status> {
    let baseline = match (&arguments.baseline, &arguments.write_baseline) {
        (None, None) => config::baseline(&arguments.options)?,
        (named, _) => named.clone(),
    };
    let baseline = baseline.map(|path| Baseline::read(Path::new("."), &path)).transpose()?;
    let mut session = super::session(arguments.options.clone())?;
    if arguments.watch {
        return watch::run(&mut session, arguments, baseline).map(|()| Status::Clean);
    }
    if let (Some(hosts), Some(process)) = (&arguments.hosts, arguments.process) {
        session.cluster = Some(cluster(hosts, process)?);
    }
    let status = if arguments.diff {
        let shown =
            fix(&mut session, arguments, baseline.as_ref())?.print_diff("Would fix", "finding")?;
        shown.max(super::list_failures(&session.check()?))
    } else if arguments.fix {
        let saved = fix(&mut session, arguments, baseline.as_ref())?.save("Fixed", "finding");
        saved.max(check(&mut session, arguments, baseline)?)
    } else {
        check(&mut session, arguments, baseline)?
    };
    Ok(if status == Status::Findings && arguments.exit_zero { Status::Clean } else { status })
}

fn fix(session: &mut Session, arguments: &Check, baseline: Option<&Baseline>) -> Result<Draft> {
    let _progress = Progress::start(session);
    let severity = if arguments.fix_warnings { Severity::Warning } else { Severity::Error };
    Draft::make(session, Fixes { severity, baseline })
}

fn check(
    session: &mut Session,
    arguments: &Check,
    mut baseline: Option<Baseline>,
) -> Result<Status> {
    let progress = Progress::start(session);
    let mut report = session.check()?;
    drop(progress);
    let start = Instant::now();
    let mut status = Status::Clean;
    if arguments.process.is_none_or(|process| process == 0) {
        if report.files == 0 && report.diagnostics.is_empty() {
            output::warning("found no files to check");
        }
        if let Some(path) = &arguments.write_baseline {
            baseline = Some(Baseline::write(path, &report)?);
        }
        if let Some(baseline) = baseline {
            baseline.subtract(&mut report);
        }
        if arguments.shows_fixes() {
            session.add_fixes(&mut report.diagnostics);
        }
        arguments.write(&report)?;
        status = report.status();
    }
    if arguments.timings {
        report.timings.reporting += start.elapsed();
        report.timings.total += start.elapsed();
        output::aside(&report.timings.to_string());
    }
    Ok(status)
}

impl Check {
    pub fn layout(&self) -> Layout {
        Layout { concise: self.format == ReportFormat::Concise, list_notes: self.verbose }
    }

    pub fn shows_fixes(&self) -> bool {
        matches!(self.format, ReportFormat::Json | ReportFormat::Sarif)
    }

    /// Writes a whole report. In a watch, JSON takes one line, so that a reader can tell where it ends.
    pub fn write(&self, report: &Report) -> Result<output::Pipe> {
        let (layout, file) = (self.layout(), self.output.as_deref());
        file.map_or(Ok(()), xlsx::check_replaceable)?;
        let text = match self.format {
            ReportFormat::Full | ReportFormat::Concise => layout.report(report),
            ReportFormat::Json if self.watch => report.to_json(),
            ReportFormat::Json => json::indented(&json::Report::from(report)),
            ReportFormat::Sarif if self.watch => json::line(&sarif::log(report, layout)),
            ReportFormat::Sarif => json::indented(&sarif::log(report, layout)),
            ReportFormat::Github => github::render(report, layout),
            ReportFormat::Html => html::render(report),
            ReportFormat::Xlsx => return output::write_bytes(file, &xlsx::render(report, file)?),
        };
        output::write(file, &text)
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
