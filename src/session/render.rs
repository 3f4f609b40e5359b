//! Has the front ends write edits. That reads a file again, so it is done only on demand.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;
use unitlint_facts::{Diagnostic, Files, Fix, Frontend, Request};

use super::Session;
use crate::disk::Reader;

/// A fix, or why there is none. `None` where the front end writes no edits.
pub type Rendered = Option<Result<Fix, String>>;

impl Session {
    /// One answer for each request, from the files as the last step saw them.
    pub(crate) fn render(&self, requests: &[Request]) -> Vec<Rendered> {
        let mut by_file: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (at, request) in requests.iter().enumerate() {
            by_file.entry(&request.location().source.path).or_default().push(at);
        }
        let (frontends, store, tree) = (self.frontends.as_deref(), &self.store, &self.tree);
        let in_file = |places: &Vec<usize>| {
            let own = Vec::from_iter(places.iter().map(|&at| requests[at]));
            let frontend = frontends.and_then(|it| it.for_file(&own[0].location().source.path));
            let answers = frontend.map(|it| render_in_file(it, &own, &Reader::new(store, tree)));
            Vec::from_iter(places.iter().copied().zip(answers.unwrap_or_default()))
        };
        // The scope moves even a lone file to a thread with a large stack.
        let answers: Vec<_> =
            rayon::scope(|_| by_file.par_iter().flat_map_iter(|it| in_file(it.1)).collect());
        let mut all = vec![None; requests.len()];
        for (at, answer) in answers {
            all[at] = Some(answer);
        }
        all
    }

    /// Gives each finding the fix for its own place, or the reason that it has none.
    pub(crate) fn add_fixes(&self, diagnostics: &mut [Diagnostic]) {
        let mut answers = self.render(&conversions(diagnostics)).into_iter();
        for diagnostic in diagnostics {
            let own = Vec::from_iter(answers.by_ref().take(diagnostic.conversions.len()));
            match own.into_iter().next().flatten() {
                Some(Ok(fix)) => diagnostic.fixes.push(fix),
                Some(Err(reason)) => diagnostic.no_fix = Some(reason),
                None => {}
            }
        }
    }
}

fn render_in_file(
    frontend: &dyn Frontend,
    requests: &[Request],
    files: &dyn Files,
) -> Vec<Result<Fix, String>> {
    let source = &requests[0].location().source;
    let none = |reason: &str| vec![Err(reason.to_owned()); requests.len()];
    // A report from the cache was made without reading the file.
    if source.cell.is_none() && !files.source(&source.path).is_ok_and(|it| it.text == source.text) {
        return none("the file has changed since it was checked");
    }
    catch_unwind(AssertUnwindSafe(|| frontend.render(&source.path, requests, files)))
        .unwrap_or_else(|_| none("unitlint failed on this file, which is a bug of ours"))
}

/// What all the findings ask for, in order.
pub fn conversions(diagnostics: &[Diagnostic]) -> Vec<Request<'_>> {
    diagnostics.iter().flat_map(|it| &it.conversions).map(Request::Convert).collect()
}
