//! What is new and what was fixed between two reports.

use rustc_hash::FxHashMap;
use unitlint_facts::Diagnostic;

use crate::report::Report;
use crate::report::text::{GREEN, Layout, concise};

/// The new diagnostics, the fixed ones in a line each, and the status.
pub fn describe(before: Option<&Report>, now: &Report, layout: Layout) -> String {
    let (new, fixed) = compare(before, now, layout);
    let gap = if before.is_some() { "\n" } else { "" };
    let fixed = fixed.into_iter().map(|it| format!("{GREEN}fixed{GREEN:#} {}\n", concise(it)));
    let known = before.map(Report::remarks).unwrap_or_default();
    let remarks = now.remarks().into_iter().filter(|it| !known.contains(it)).map(|it| it + "\n");
    let lines: String = fixed.chain(remarks).collect();
    format!("{gap}{}{lines}{}", layout.list(new), status(before, now, layout))
}

/// "1 new, 0 fixed. Found 2 errors in 3 files. Checked in 4 ms."
pub fn status(before: Option<&Report>, now: &Report, layout: Layout) -> String {
    let summary = layout.summary(now);
    let time = match now.timings.total.as_secs_f64() {
        ..0.01 => format!("{:.1} ms", now.timings.total.as_secs_f64() * 1e3),
        ..1.0 => format!("{} ms", now.timings.total.as_millis()),
        seconds => format!("{seconds:.1} s"),
    };
    if before.is_none() {
        return format!("{summary} Checked in {time}.\nWatching for changes. Ctrl-C stops.\n");
    }
    let (new, fixed) = compare(before, now, layout);
    format!("{} new, {} fixed. {summary} Checked in {time}.\n", new.len(), fixed.len())
}

type List<'a> = Vec<&'a Diagnostic>;

/// The new diagnostics, and the fixed ones.
fn compare<'a>(
    before: Option<&'a Report>,
    now: &'a Report,
    layout: Layout,
) -> (List<'a>, List<'a>) {
    let listed = |report: &'a Report| -> List {
        report.diagnostics.iter().filter(|diagnostic| layout.lists(diagnostic)).collect()
    };
    let (before, now) = (before.map(listed).unwrap_or_default(), listed(now));
    (unmatched(&now, &before), unmatched(&before, &now))
}

/// The diagnostics among `these` that have no counterpart among `those`.
fn unmatched<'a>(these: &[&'a Diagnostic], those: &[&'a Diagnostic]) -> List<'a> {
    let mut counterparts: FxHashMap<_, usize> = FxHashMap::default();
    for diagnostic in those {
        *counterparts.entry(identity(diagnostic)).or_default() += 1;
    }
    let mut unmatched = Vec::new();
    for diagnostic in these {
        match counterparts.get_mut(&identity(diagnostic)) {
            Some(left @ 1..) => *left -= 1,
            _ => unmatched.push(*diagnostic),
        }
    }
    unmatched
}

/// What makes a diagnostic the same one after lines have moved.
fn identity(diagnostic: &Diagnostic) -> [&str; 4] {
    let location = &diagnostic.location;
    [&location.source.path, diagnostic.code.as_str(), &diagnostic.message, location.text()]
}
