//! Makes one diagnostic of the findings that have one cause, and puts it at the place to change.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;

use unitlint_facts::{Basis, Code, Diagnostic, Id, Location, Related, Severity};
use unitlint_units::Unit;

use super::Report;
use super::chain::Witness;
use super::findings::Finding;
use super::spelling::as_written;
use super::swaps::SwapKey;
use super::wording::{quote, source, subject};

/// Whoever writes a use sees the name, so two wrong uses are likelier than a wrong name.
const USES_AGAINST_A_NAME: usize = 3;
/// A finding is compared with this many others of its function, which keeps a long one linear.
const NEIGHBOURS: usize = 256;

impl Report<'_> {
    pub(super) fn one_per_cause(&self, mut findings: Vec<Finding<'_>>) -> Vec<Diagnostic> {
        findings.sort_by(|a, b| self.precedence(a, b));
        let mut places: BTreeMap<Id, Vec<Location>> = BTreeMap::new();
        findings.retain(|finding| {
            let (own, taken) =
                (&finding.diagnostic.location, places.entry(finding.suspicion.body).or_default());
            // A guess about a part of an expression repeats what is known of the whole.
            let repeats = |other: &Location| {
                own == other || !finding.suspicion.is_certain && overlap(own, other)
            };
            let is_new = !taken.iter().rev().take(NEIGHBOURS).any(repeats);
            taken.extend(is_new.then(|| own.clone()));
            is_new
        });
        let findings = merge_by(findings, swapped_call, merge_swap);
        let findings = self.merge_outvoted(findings);
        let findings = merge_by(findings, same_hints, merge_uses);
        let findings = merge_by(findings, same_carrier, merge_uses);
        let findings = merge_by(findings, shared_steps, merge_uses);
        findings.into_iter().map(|finding| finding.diagnostic).collect()
    }

    /// The surest finding speaks for its cause. The names of files decide nothing.
    fn precedence(&self, a: &Finding<'_>, b: &Finding<'_>) -> Ordering {
        let key = |it: &Finding<'_>| {
            let diagnostic = &it.diagnostic;
            // To the nearest tenth, so that of like uses the first speaks.
            let sureness = diagnostic.confidence.map(|it| (it * 10.0) as u8);
            let order = self.program.entries[&it.suspicion.body].body.order;
            let is_offset = diagnostic.code == Code::OFFSET_MISMATCH;
            let start = diagnostic.location.range.start;
            (Reverse(diagnostic.severity), Reverse(sureness), start, order, is_offset)
        };
        let last_resort = |it: &Finding<'_>| (it.diagnostic.location.clone(), it.suspicion.id);
        key(a).cmp(&key(b)).then_with(|| last_resort(a).cmp(&last_resort(b)))
    }

    /// A hint that its uses outvote is the one mistake. The hint with the most uses goes first.
    fn merge_outvoted<'a>(&self, findings: Vec<Finding<'a>>) -> Vec<Finding<'a>> {
        let mut uses: BTreeMap<(Id, Id), (&Witness, Vec<usize>)> = BTreeMap::new();
        for (index, finding) in findings.iter().enumerate() {
            for &hint in &finding.outvoted {
                if let Some(witness) =
                    finding.chain.witnesses.iter().find(|it| it.hint == Some(hint))
                {
                    uses.entry((hint, finding.suspicion.gap))
                        .or_insert((witness, Vec::new()))
                        .1
                        .push(index);
                }
            }
        }
        let mut uses: Vec<_> = uses.into_values().map(|(hint, all)| (hint.clone(), all)).collect();
        // A comment is left behind by a change more readily than a name is.
        uses.sort_by_cached_key(|(hint, all)| {
            (Reverse(all.len()), hint.basis != Basis::Comment, all[0], hint.subject.clone())
        });
        let mut findings: Vec<Option<Finding>> = findings.into_iter().map(Some).collect();
        for (hint, mut all) in uses {
            all.retain(|&index| findings[index].is_some());
            if all.len() >= if hint.basis == Basis::Name { USES_AGAINST_A_NAME } else { 2 } {
                let group = all.iter().filter_map(|&index| findings[index].take()).collect();
                findings[all[0]] = self.blame_hint(&hint, group);
            }
        }
        findings.into_iter().flatten().collect()
    }

    fn blame_hint<'a>(&self, hint: &Witness, uses: Vec<Finding<'a>>) -> Option<Finding<'a>> {
        let message = format!(
            "{} is in {} {}, but {} uses disagree",
            subject(hint),
            as_written(hint, self.units),
            source(hint.basis),
            uses.len()
        );
        let location = hint.location.clone();
        let mut related: Vec<Related> = uses.iter().map(as_related).collect();
        related.sort_by(|a, b| a.location.cmp(&b.location));
        let first = uses.into_iter().next()?;
        let diagnostic = Diagnostic {
            related,
            help: Some("correct it, or declare the true unit with `/* unit: … */`".to_owned()),
            confidence: first.diagnostic.confidence,
            reasons: first.diagnostic.reasons,
            ..Diagnostic::new(Code::MISLEADING_HINT, Severity::Warning, location, message)
        };
        Some(Finding { diagnostic, units: None, ..first })
    }
}

fn overlap(a: &Location, b: &Location) -> bool {
    a.source.cell.is_none() && a.overlaps(b)
}

/// Folds each finding into the first one that has one of its keys.
fn merge_by<'a, K: Ord, Keys: IntoIterator<Item = K>>(
    findings: Vec<Finding<'a>>,
    keys: impl Fn(&Finding) -> Keys,
    merge: impl Fn(&mut Finding, Finding),
) -> Vec<Finding<'a>> {
    let mut firsts: BTreeMap<K, usize> = BTreeMap::new();
    let mut merged: Vec<Finding> = Vec::new();
    for finding in findings {
        let keys: Vec<K> = keys(&finding).into_iter().collect();
        match keys.iter().filter_map(|key| firsts.get(key)).min() {
            Some(&first) => merge(&mut merged[first], finding),
            None => {
                firsts.extend(keys.into_iter().map(|key| (key, merged.len())));
                merged.push(finding);
            }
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

fn swapped_call(finding: &Finding) -> Option<SwapKey> {
    finding.suspicion.argument.as_ref().map(|it| it.key.clone())
}

fn merge_swap(first: &mut Finding, second: Finding) {
    if first.suspicion.argument == second.suspicion.argument {
        return merge_uses(first, second);
    }
    let (kept, other) = (&mut first.diagnostic, second.diagnostic);
    kept.message = format!(
        "{} and {} look swapped: {}",
        quote(&kept.location),
        quote(&other.location),
        kept.message
    );
    kept.code = Code::SWAPPED_ARGUMENTS;
    kept.conversions.clear();
    (kept.factor, kept.help) = (None, Some("exchange the two arguments".to_owned()));
    kept.related.push(Related { location: other.location, message: other.message });
    let more: Vec<Related> =
        other.related.into_iter().filter(|it| !kept.related.contains(it)).collect();
    kept.related.extend(more);
}

/// Uses that set the same hints against the same unit, as `sin(a_deg)` and `cos(a_deg)` do.
fn same_hints(finding: &Finding) -> Option<Id> {
    let is_use = finding.diagnostic.code != Code::MISLEADING_HINT;
    (is_use && !finding.suspicion.hints.is_empty()).then_some(finding.suspicion.cause)
}

/// Uses that meet in the same globals and fields, in the same two units. Where units are
/// declared, each wrong use is an error of its own.
fn same_carrier(finding: &Finding) -> Option<(Vec<Id>, [Unit; 2])> {
    let carriers = finding.suspicion.carriers();
    let is_mergeable = !finding.suspicion.is_certain && !carriers.is_empty();
    unit_pair(finding).filter(|_| is_mergeable).map(|units| (carriers.to_vec(), units))
}

/// One wrong value that a function goes on to use twice.
fn shared_steps(finding: &Finding) -> Vec<(Id, u32, Id)> {
    let suspicion = finding.suspicion;
    let is_mergeable = !suspicion.is_certain && finding.units.is_some();
    let steps =
        suspicion.trail.constraints.iter().filter(|it| is_mergeable && it.0 == suspicion.body);
    steps.map(|&(body, step)| (body, step, suspicion.gap)).collect()
}

fn merge_uses(first: &mut Finding, second: Finding) {
    let mut related = as_related(&second);
    related.message.insert_str(0, "likewise, ");
    first.diagnostic.related.push(related);
    if !first.diagnostic.conversions.is_empty() {
        first.diagnostic.conversions.extend(second.diagnostic.conversions);
    }
    let its_own = second.diagnostic.related.into_iter();
    first.diagnostic.related.extend(its_own.filter(|it| it.message.starts_with("likewise, ")));
}

fn as_related(finding: &Finding) -> Related {
    Related {
        location: finding.diagnostic.location.clone(),
        message: finding.diagnostic.message.clone(),
    }
}
