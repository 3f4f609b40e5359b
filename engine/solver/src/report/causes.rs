//! Makes one diagnostic of the findings that have one cause.

use std::collections::BTreeMap;
use std::sync::Arc;

use smol_str::SmolStr;
use unitlint_facts::{Basis, Code, Diagnostic, Id, Location, Related, Severity};
use unitlint_units::Unit;

use super::Report;
use super::chain::Witness;
use super::distance::demote_if_far_fetched;
use super::findings::Finding;
use super::wording::{quote, source, spell, subject};

/// This many uses outvote a hint.
const MANY_USES: usize = 3;

/// A hint that may be wrong.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Suspect {
    /// A project that calls a fraction of a second `usec` does so in many functions.
    BareUnit(SmolStr),
    /// By path and offset.
    Declaration(Arc<str>, u32),
}

impl Suspect {
    fn of(witness: &Witness) -> Suspect {
        let is_bare =
            witness.subject.len() <= 5 && witness.subject.bytes().all(|it| it.is_ascii_lowercase());
        match witness.basis == Basis::Name && is_bare && witness.symbol.is_none() {
            true => Suspect::BareUnit(witness.subject.clone()),
            false => Suspect::Declaration(
                witness.location.source.path.clone(),
                witness.location.range.start,
            ),
        }
    }
}

impl Report<'_> {
    pub(super) fn one_per_cause(&self, mut findings: Vec<Finding>) -> Vec<Diagnostic> {
        findings.sort_by(|a, b| order(a).cmp(&order(b)));
        // A wrong scale or dimension makes the offset at the same place beside the point.
        findings.dedup_by(|next, kept| next.diagnostic.location == kept.diagnostic.location);
        findings.iter_mut().for_each(demote_if_far_fetched);
        let findings = merge_by(findings, swapped_call, merge_swap);
        let findings = merge_by(findings, carrier, merge_uses);
        let findings = self.merge_misleading_hints(findings);
        let findings = merge_by(findings, blamed_hint, |first, second| {
            first.diagnostic.related.extend(second.diagnostic.related)
        });
        findings.into_iter().map(|finding| finding.diagnostic).collect()
    }

    fn merge_misleading_hints(&self, findings: Vec<Finding>) -> Vec<Finding> {
        let mut suspects: BTreeMap<(Suspect, Gap), Vec<usize>> = BTreeMap::new();
        for (index, finding) in findings.iter().enumerate() {
            let Some(gap) = gap(finding) else { continue };
            for witness in doubtful_hints(finding) {
                let uses = suspects.entry((Suspect::of(witness), gap.clone())).or_default();
                uses.extend((uses.last() != Some(&index)).then_some(index));
            }
        }
        let mut suspects: Vec<_> = suspects.into_iter().collect();
        suspects.sort_by_key(|(_, uses)| std::cmp::Reverse(uses.len()));
        let mut findings: Vec<Option<Finding>> = findings.into_iter().map(Some).collect();
        for ((suspect, _), mut uses) in suspects {
            uses.retain(|&index| findings[index].is_some());
            let first = uses.first().and_then(|&index| findings[index].as_ref());
            let hint = first
                .and_then(|it| it.chain.witnesses.iter().find(|it| Suspect::of(it) == suspect))
                .cloned();
            if let Some(hint) = hint.filter(|hint| self.is_outvoted(hint, uses.len())) {
                let group: Vec<Finding> =
                    uses.iter().filter_map(|&index| findings[index].take()).collect();
                findings[uses[0]] = self.blame_hint(&hint, group);
            }
        }
        findings.into_iter().flatten().collect()
    }

    fn is_outvoted(&self, hint: &Witness, disagreeing: usize) -> bool {
        let users = hint.symbol.map_or(0, |symbol| self.program.users(symbol).count());
        // How many uses agree with a macro is not known, and it is likely most.
        let is_macro =
            hint.symbol.is_none() && !hint.subject.bytes().any(|it| it.is_ascii_lowercase());
        !is_macro && disagreeing >= MANY_USES && 2 * disagreeing >= users
    }

    fn blame_hint(&self, hint: &Witness, uses: Vec<Finding>) -> Option<Finding> {
        let message = format!(
            "{} is in {} {}, but {} uses disagree",
            subject(hint),
            spell(&hint.unit, self.units),
            source(hint.basis),
            uses.len()
        );
        let mut diagnostic = Diagnostic::new(
            Code::MISLEADING_HINT,
            Severity::Warning,
            hint.location.clone(),
            message,
        );
        diagnostic.related = uses.iter().map(as_related).collect();
        diagnostic.help =
            Some("correct it, or declare the true unit with `/* unit: … */`".to_owned());
        Some(Finding { diagnostic, ..uses.into_iter().next()? })
    }
}

fn order(finding: &Finding) -> (&Location, bool, &str) {
    let diagnostic = &finding.diagnostic;
    (&diagnostic.location, diagnostic.code == Code::OFFSET_MISMATCH, &diagnostic.message)
}

/// Folds each finding into the first one that has the same key.
fn merge_by<K: Ord>(
    findings: Vec<Finding>,
    key: impl Fn(&Finding) -> Option<K>,
    merge: impl Fn(&mut Finding, Finding),
) -> Vec<Finding> {
    let mut firsts: BTreeMap<K, usize> = BTreeMap::new();
    let mut merged: Vec<Finding> = Vec::new();
    for finding in findings {
        match key(&finding).map(|key| *firsts.entry(key).or_insert(merged.len())) {
            Some(first) if first < merged.len() => merge(&mut merged[first], finding),
            _ => merged.push(finding),
        }
    }
    merged
}

/// The two units in a fixed order.
fn unit_pair(finding: &Finding) -> Option<[Unit; 2]> {
    let mut units = finding.units.clone()?;
    units.sort();
    Some(units)
}

fn swapped_call(finding: &Finding) -> Option<((Id, u32), [Unit; 2])> {
    finding.call.zip(unit_pair(finding))
}

fn merge_swap(first: &mut Finding, second: Finding) {
    if first.units == second.units {
        return merge_uses(first, second);
    }
    let (kept, other) = (&mut first.diagnostic, second.diagnostic);
    kept.message = format!(
        "{} and {} look swapped: {}",
        quote(&kept.location),
        quote(&other.location),
        kept.message
    );
    (kept.code, kept.severity) = (Code::SWAPPED_ARGUMENTS, kept.severity.max(other.severity));
    kept.fixes.clear();
    (kept.factor, kept.help) = (None, Some("exchange the two arguments".to_owned()));
    kept.related.push(Related { location: other.location, message: other.message });
    let more: Vec<Related> =
        other.related.into_iter().filter(|it| !kept.related.contains(it)).collect();
    kept.related.extend(more);
}

/// Uses that read one global or field in the same wrong unit.
fn carrier(finding: &Finding) -> Option<(Id, [Unit; 2], Severity)> {
    let severity = finding.diagnostic.severity;
    // Where units are declared, each wrong use is an error of its own.
    (severity != Severity::Error).then_some((
        *finding.chain.carriers.iter().min()?,
        unit_pair(finding)?,
        severity,
    ))
}

/// A hint that is outvoted in two ways is still one mistake.
fn blamed_hint(finding: &Finding) -> Option<(Arc<str>, u32)> {
    let location = &finding.diagnostic.location;
    (finding.diagnostic.code == Code::MISLEADING_HINT)
        .then(|| (location.source.path.clone(), location.range.start))
}

fn merge_uses(first: &mut Finding, second: Finding) {
    let mut related = as_related(&second);
    related.message.insert_str(0, "likewise, ");
    first.diagnostic.related.push(related);
}

fn as_related(finding: &Finding) -> Related {
    Related {
        location: finding.diagnostic.location.clone(),
        message: finding.diagnostic.message.clone(),
    }
}

/// How far apart two units are, in either direction: their dimensions, and the logarithm of a factor.
type Gap = (Unit, i64);

fn gap(finding: &Finding) -> Option<Gap> {
    let [found, expected] = finding.units.as_ref()?;
    let dimension = found.div(expected)?.dimension().min(expected.div(found)?.dimension());
    Some((
        dimension,
        finding.diagnostic.factor.map_or(0, |factor| (factor.ln().abs() * 100.0).round() as i64),
    ))
}

/// The names and comments behind a warning.
fn doubtful_hints(finding: &Finding) -> impl Iterator<Item = &Witness> {
    let witnesses = &finding.chain.witnesses;
    // Degrees go into `sin`, `cos` and `tan` together, and then the name is not what is wrong.
    let is_trigonometry = witnesses.iter().any(|it| it.basis == Basis::Library && it.unit.is_one())
        && finding.diagnostic.code == Code::SCALE_MISMATCH;
    let may_mislead = finding.diagnostic.severity == Severity::Warning && !is_trigonometry;

    witnesses.iter().filter(move |it| {
        may_mislead && matches!(it.basis, Basis::Name | Basis::Comment) && !it.is_conversion()
    })
}
