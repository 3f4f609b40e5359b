//! Prints what `why` found, as text or as JSON.

use serde_json::json;
use unitlint_dataflow::Weighed;
use unitlint_facts::Related;
use unitlint_solver::Inferred;

use super::{Account, Outcome};
use crate::report::json::{Location, SCHEMA, indented, related};
use crate::report::terminal::{place, printable};
use crate::report::text::{BOLD, concise};

impl Account<'_> {
    pub fn text(&self) -> String {
        let mut lines = vec![format!("{BOLD}Values{BOLD:#}")];
        lines.extend(self.values.iter().flat_map(value_lines));
        if self.values.is_empty() {
            lines.push("  Nothing here is a number that unitlint follows.".to_owned());
        }
        lines.push(format!("\n{BOLD}Conflicts{BOLD:#}"));
        lines.extend(self.conflicts.iter().flat_map(|(it, outcome)| conflict_lines(it, outcome)));
        if self.conflicts.is_empty() {
            lines.push("  None: no two known units disagree here.".to_owned());
        }
        if !self.others.is_empty() {
            lines.push(format!("\n{BOLD}Also in the report{BOLD:#}"));
            lines.extend(self.others.iter().map(|it| format!("  {}", concise(it))));
        }
        lines.join("\n") + "\n"
    }

    pub fn json(&self) -> String {
        let value = |it: &Inferred| {
            json!({
                "name": it.name, "kind": it.kind.name(), "unit": it.unit, "stated": it.stated,
                "location": Location::from(&it.location), "origins": related(&it.origins),
            })
        };
        let conflict = |(it, outcome): &(Weighed, Outcome)| {
            let reasons = it.weights.iter().map(|weight| {
                json!({"reason": weight.reason, "points": weight.points, "meaning": weight.meaning})
            });
            let diagnostic = &it.diagnostic;
            let mut entry = json!({
                "code": diagnostic.code.as_str(), "message": diagnostic.message,
                "location": Location::from(&diagnostic.location),
                "confidence": diagnostic.confidence.unwrap_or(1.0), "outcome": outcome.name(),
                "reasons": reasons.collect::<Vec<_>>(), "related": related(&diagnostic.related),
            });
            if let Outcome::Merged(finding) = outcome {
                entry["reported_at"] = json!(Location::from(&finding.location));
            }
            entry
        };
        let other = |it: &&unitlint_facts::Diagnostic| {
            json!({
                "code": it.code.as_str(), "severity": it.severity.name(), "message": it.message,
                "location": Location::from(&it.location),
            })
        };
        indented(&json!({
            "schema": SCHEMA,
            "values": self.values.iter().map(value).collect::<Vec<_>>(),
            "conflicts": self.conflicts.iter().map(conflict).collect::<Vec<_>>(),
            "others": self.others.iter().map(other).collect::<Vec<_>>(),
        }))
    }
}

impl Outcome<'_> {
    fn name(&self) -> &'static str {
        match self {
            Outcome::Reported => "reported",
            Outcome::Merged(_) => "merged",
            Outcome::Doubtful(_) => "doubtful",
            Outcome::Silenced => "silenced",
        }
    }
}

fn step(related: &Related) -> String {
    format!("    {}: {}", place(&related.location), printable(&related.message))
}

fn value_lines(value: &Inferred) -> Vec<String> {
    let unit = printable(value.unit.as_deref().unwrap_or("no known unit"));
    let heading = format!("  {} {}: {unit}", value.kind.name(), printable(&value.name));
    let details = value.details.iter().map(|(key, text)| format!("    {key}: {}", printable(text)));
    std::iter::once(heading).chain(details).chain(value.origins.iter().map(step)).collect()
}

fn conflict_lines(Weighed { diagnostic, weights }: &Weighed, outcome: &Outcome) -> Vec<String> {
    let confidence = diagnostic.confidence.unwrap_or(1.0);
    let verdict = match outcome {
        Outcome::Reported if weights.is_empty() => "Reported: it is certain.".to_owned(),
        Outcome::Reported => format!("Reported, with confidence {confidence}."),
        Outcome::Merged(finding) => {
            format!("Reported at {}, which has the same cause.", place(&finding.location))
        }
        Outcome::Doubtful(least) => {
            format!("Not reported: its confidence is {confidence}, and a warning needs {least}.")
        }
        Outcome::Silenced => "Not reported: a comment or the configuration hides it.".to_owned(),
    };
    let heading = format!("  {}: {}", place(&diagnostic.location), printable(&diagnostic.message));
    let mut lines = vec![heading];
    lines.extend(diagnostic.related.iter().map(step));
    lines.push(format!("    {verdict}"));
    lines.extend(
        weights.iter().map(|it| format!("    {:+6}  {} ({})", it.points, it.meaning, it.reason)),
    );
    lines
}
