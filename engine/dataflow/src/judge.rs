//! Tells the rules in `judge.dl` of each suspicion, and reads their verdicts.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_facts::{Code, Diagnostic, Id, Location, Reason, Severity};
use unitlint_rules::{DEFAULT_TABLE, Row, Weight, confidence, weights};
use unitlint_solver::{Suspicion, Verdict};

/// The least confidence of a warning, unless the user sets another.
pub const MIN_CONFIDENCE: f64 = 0.5;
/// A doubtful finding is listed as a note from this confidence on. `why` shows the rest.
const LEAST_NOTED: f64 = 0.05;

/// The relations that [`Docket::rows`] fills.
pub(crate) const INPUTS: [&str; 5] = ["suspicion", "tagged", "rests_on", "passes", "weight"];
/// The relations that [`Verdicts::new`] takes.
pub(crate) const OUTPUTS: [&str; 4] = ["belief", "doubt", "reason", "outvoted"];

/// One conflict by itself, with the weights that make up its confidence.
pub struct Weighed {
    pub diagnostic: Diagnostic,
    /// Heaviest first. A conflict that is certain has none.
    pub weights: Vec<Weight>,
}

impl Weighed {
    pub(crate) fn new(diagnostic: Diagnostic, table: Option<&str>) -> Weighed {
        let applies = |weight: &Weight| {
            diagnostic.severity != Severity::Error
                && weight.table == table.unwrap_or(DEFAULT_TABLE)
                && (weight.reason == "prior"
                    || diagnostic.reasons.iter().any(|it| it.as_str() == weight.reason))
        };
        let mut weights: Vec<Weight> = weights().filter(applies).collect();
        weights.sort_by_key(|weight| -weight.points);
        Weighed { diagnostic, weights }
    }
}

/// Everything that awaits a verdict.
#[derive(Default)]
pub(crate) struct Docket {
    pub suspicions: Vec<Suspicion>,
    /// What front ends found themselves and gave reasons for, each with its table.
    pub prepared: Vec<(Id, Option<SmolStr>, Diagnostic)>,
}

impl Docket {
    pub fn prepare(&mut self, table: Option<SmolStr>, diagnostic: Diagnostic) {
        let Diagnostic { location, message, reasons, .. } = &diagnostic;
        let cell = location.source.cell.as_ref().map(|cell| cell.order);
        let id = Id::of(&(&location.source.path, cell, &location.range, message, reasons));
        self.prepared.push((id, table, diagnostic));
    }

    pub fn rows(&self, relation: &str) -> Vec<Row> {
        let text = |text: &str| Id::of_text(text).0;
        let solved = || self.suspicions.iter().filter(|it| !it.is_certain);
        let all = || {
            let prepared =
                self.prepared.iter().map(|(id, table, it)| ([*id; 3], table, &it.reasons));
            solved().map(|it| ([it.id, it.gap, it.cause], &it.weights, &it.reasons)).chain(prepared)
        };
        match relation {
            "suspicion" => all()
                .map(|([id, gap, cause], table, _)| {
                    [id.0, text(table.as_deref().unwrap_or(DEFAULT_TABLE)), gap.0, cause.0]
                })
                .collect(),
            "tagged" => all()
                .flat_map(|([id, ..], _, all)| all.iter().map(move |it| [id.0, text(&it.0), 0, 0]))
                .collect(),
            "rests_on" => solved()
                .flat_map(|it| it.hints.iter().map(|(hint, word)| [it.id.0, hint.0, word.0, 0]))
                .collect(),
            "passes" => solved()
                .flat_map(|it| it.carriers().iter().map(|symbol| [it.id.0, symbol.0, 0, 0]))
                .collect(),
            _ => weights().map(|weight| weight.row()).collect(),
        }
    }
}

/// What the rules derived, by finding.
pub(crate) struct Verdicts {
    points: FxHashMap<u64, i64>,
    reasons: FxHashMap<u64, Vec<u64>>,
    outvoted: FxHashMap<u64, Vec<u64>>,
    /// The reasons that have a weight.
    names: BTreeMap<u64, Reason>,
}

impl Verdicts {
    pub fn new([belief, doubt, reasons, outvoted]: [Vec<Row>; 4]) -> Verdicts {
        let mut points: FxHashMap<u64, i64> = FxHashMap::default();
        for (rows, sign) in [(belief, 1), (doubt, -1)] {
            for [finding, total, ..] in rows {
                *points.entry(finding).or_default() += sign * total as i64;
            }
        }
        let [reasons, outvoted] = [reasons, outvoted].map(|rows| {
            let mut groups: FxHashMap<u64, Vec<u64>> = FxHashMap::default();
            rows.into_iter().for_each(|row| groups.entry(row[0]).or_default().push(row[1]));
            groups
        });
        let names = weights().map(|it| (Id::of_text(it.reason).0, Reason::new(it.reason)));
        Verdicts { points, reasons, outvoted, names: names.collect() }
    }

    pub fn confidence(&self, finding: Id) -> f64 {
        // Rounded, so that the number that is printed is the one that is compared.
        self.points
            .get(&finding.0)
            .map_or(1.0, |&it| (confidence(it) * 100.0).round().min(99.0) / 100.0)
    }

    /// `own` are the reasons that the finding came with.
    pub fn of(&self, finding: Id, own: &[Reason]) -> Verdict {
        let derived = self.reasons.get(&finding.0).into_iter().flatten();
        let mut reasons: Vec<Reason> =
            derived.filter_map(|it| self.names.get(it)).chain(own).cloned().collect();
        reasons.sort_unstable();
        reasons.dedup();
        let outvoted = self.outvoted.get(&finding.0).into_iter().flatten();
        let mut outvoted: Vec<Id> = outvoted.map(|&hint| Id(hint)).collect();
        outvoted.sort_unstable();
        Verdict { confidence: self.confidence(finding), reasons, outvoted }
    }

    /// A front end's own finding, with its confidence.
    pub fn apply(&self, finding: Id, diagnostic: &Diagnostic) -> Diagnostic {
        let mut diagnostic = diagnostic.clone();
        if diagnostic.severity == Severity::Warning {
            let verdict = self.of(finding, &diagnostic.reasons);
            (diagnostic.confidence, diagnostic.reasons) =
                (Some(verdict.confidence), verdict.reasons);
        }
        diagnostic
    }
}

/// A hint that a front end disputes is also at odds with its uses. The surer finding speaks.
pub(crate) fn add_prepared(all: &mut Vec<Diagnostic>, prepared: impl Iterator<Item = Diagnostic>) {
    let (disputes, others): (Vec<_>, Vec<_>) =
        prepared.partition(|it| it.code == Code::MISLEADING_HINT);
    let mut hints = Vec::from_iter(disputes.iter().map(|it| it.location.clone()));
    hints.sort();
    let hint = |location: &Location| hints.binary_search(location).ok();
    // For each hint, the places of the findings that cite it.
    let mut citers = vec![Vec::new(); hints.len()];
    let note = |citers: &mut [Vec<usize>], place, finding: &Diagnostic| {
        let cited = finding.related.iter().map(|it| &it.location).chain([&finding.location]);
        cited.filter_map(hint).for_each(|hint| citers[hint].push(place));
    };
    all.iter().enumerate().for_each(|(place, finding)| note(&mut citers, place, finding));
    let mut kept: Vec<_> = all.drain(..).map(Some).collect();
    for own in disputes {
        let places = hint(&own.location).map_or(&[][..], |hint| &citers[hint]);
        let mut rivals = places.iter().filter_map(|&place| kept[place].as_ref());
        if !rivals.any(|other| other.confidence >= own.confidence) {
            places.iter().for_each(|&place| kept[place] = None);
            note(&mut citers, kept.len(), &own);
            kept.push(Some(own));
        }
    }
    all.extend(kept.into_iter().flatten());
    all.extend(others);
}

/// Whether a finding of this confidence is listed at all.
pub(crate) fn is_listed(confidence: f64, least: f64) -> bool {
    confidence >= least.min(LEAST_NOTED)
}

pub(crate) fn demote_if_doubtful(diagnostic: &mut Diagnostic, least: f64) {
    if diagnostic.confidence.is_some_and(|confidence| confidence < least) {
        diagnostic.severity = Severity::Note;
        diagnostic.fixes.clear();
        diagnostic.conversions.clear();
        if diagnostic.reasons.iter().any(|reason| reason.as_str() == "scratch-storage") {
            diagnostic.code = Code::MIXED_UNITS;
        }
    }
}
