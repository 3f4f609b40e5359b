//! The facts of one process, on their way to process 0.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unitlint_facts::{FileFacts, Source};

/// Holds each text once. serde would write an `Arc` out wherever it is shared.
#[derive(Serialize, Deserialize)]
pub(crate) struct PackedFacts {
    /// With a blank in place of each source.
    files: Vec<(Arc<str>, FileFacts)>,
    sources: Vec<Arc<Source>>,
    /// For each blank in turn, an index into `sources`.
    blanks: Vec<usize>,
}

impl PackedFacts {
    pub fn pack(mut files: Vec<(Arc<str>, FileFacts)>) -> PackedFacts {
        let blank = Source::new("", "");
        let (mut sources, mut blanks, mut indices) = (Vec::new(), Vec::new(), FxHashMap::default());
        for place in sources_in(&mut files) {
            let source = std::mem::replace(place, blank.clone());
            // A location whose text was not at hand has the path, and no text.
            let index =
                indices.entry((source.path.clone(), source.text.len())).or_insert_with(|| {
                    sources.push(source);
                    sources.len() - 1
                });
            blanks.push(*index);
        }
        PackedFacts { files, sources, blanks }
    }

    pub fn unpack(mut self) -> Vec<(Arc<str>, FileFacts)> {
        for (place, index) in sources_in(&mut self.files).zip(self.blanks) {
            *place = self.sources[index].clone();
        }
        self.files
    }
}

fn sources_in(files: &mut [(Arc<str>, FileFacts)]) -> impl Iterator<Item = &mut Arc<Source>> {
    files.iter_mut().flat_map(|(_, facts)| {
        let locations = facts.diagnostics.iter_mut().flat_map(|diagnostic| {
            let related = diagnostic.related.iter_mut().map(|related| &mut related.location);
            let edits = diagnostic.fixes.iter_mut().flat_map(|fix| &mut fix.edits);
            related.chain(edits.map(|edit| &mut edit.location)).chain([&mut diagnostic.location])
        });
        facts.sources.iter_mut().chain(locations.map(|location| &mut location.source))
    })
}

#[cfg(test)]
mod tests {
    use unitlint_facts::{Code, Diagnostic, Location, Severity};

    use super::*;

    #[test]
    fn a_header_travels_once() {
        let header = Source::new("a.h", "int x;");
        let includer = |path: &str| {
            let location = Location { source: header.clone(), range: 4..5 };
            let diagnostics = vec![Diagnostic::new(Code::UNPARSED, Severity::Note, location, "")];
            let sources = vec![Source::new(path, "#include"), header.clone()];
            (path.into(), FileFacts { sources, diagnostics, ..FileFacts::default() })
        };
        let mut packed = PackedFacts::pack(vec![includer("a.c"), includer("b.c")]);
        assert_eq!(packed.sources.len(), 3);
        assert!(sources_in(&mut packed.files).all(|source| source.text.is_empty()));
        let (_, last) = packed.unpack().remove(1);
        assert_eq!((&*last.sources[0].path, last.diagnostics[0].location.text()), ("b.c", "x"));
    }
}
