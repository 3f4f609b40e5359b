use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use unitlint_facts::{FileFacts, Id};

type Places = SmallVec<[(Arc<str>, u32); 1]>;

/// Finds bodies and evidence among the files' facts, so that a report need not scan them all.
#[derive(Default)]
pub struct Index {
    bodies: FxHashMap<Id, Places>,
    evidence: FxHashMap<Id, Places>,
}

impl Index {
    pub fn add(&mut self, path: &Arc<str>, facts: &FileFacts) {
        for (place, located) in (0..).zip(&facts.bodies) {
            self.bodies.entry(located.body.id).or_default().push((path.clone(), place));
        }
        for (place, evidence) in (0..).zip(&facts.evidence) {
            self.evidence.entry(evidence.symbol).or_default().push((path.clone(), place));
        }
    }

    /// Call it before adding the file's new facts.
    pub fn remove(&mut self, path: &str, facts: &FileFacts) {
        for located in &facts.bodies {
            forget(&mut self.bodies, located.body.id, path);
        }
        for evidence in &facts.evidence {
            forget(&mut self.evidence, evidence.symbol, path);
        }
    }

    pub(super) fn body(&self, id: Id) -> Option<(&str, usize)> {
        places(&self.bodies, id).min()
    }

    pub(super) fn evidence(&self, symbol: Id) -> impl Iterator<Item = (&str, usize)> {
        places(&self.evidence, symbol)
    }
}

fn places(map: &FxHashMap<Id, Places>, id: Id) -> impl Iterator<Item = (&str, usize)> {
    map.get(&id).into_iter().flatten().map(|(path, place)| (&**path, *place as usize))
}

fn forget(map: &mut FxHashMap<Id, Places>, id: Id, path: &str) {
    if let Some(places) = map.get_mut(&id) {
        places.retain(|place| *place.0 != *path);
        if places.is_empty() {
            map.remove(&id);
        }
    }
}
