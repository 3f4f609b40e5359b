//! Equivalence classes under insertions and deletions.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use unitlint_facts::Id;

/// A union-find over a multiset of pairs. A deletion rebuilds only the class that it is in.
#[derive(Default)]
pub struct Closure {
    indices: FxHashMap<Id, u32>,
    members: Vec<Member>,
    /// The places in `members` that are unused.
    free: Vec<u32>,
    /// The count of each pair, with the lower index first.
    pairs: FxHashMap<(u32, u32), isize>,
}

struct Member {
    id: Id,
    parent: u32,
    /// The members of a class form a ring.
    next: u32,
    /// At a root: the size of the class, and its least id.
    size: u32,
    least: Id,
    /// The class that the caller last heard of.
    reported: Option<Id>,
    /// The second index of each pair that starts here.
    partners: SmallVec<[u32; 4]>,
    /// How many pairs mention this member.
    degree: u32,
}

/// A member, its old class and its new one. A class is named by its least member, and an id
/// that is in no pair has none.
type Change = (Id, Option<Id>, Option<Id>);

impl Closure {
    /// Adds to the counts of some pairs, and returns the members whose class is now another.
    pub fn update(&mut self, pairs: impl IntoIterator<Item = ((Id, Id), isize)>) -> Vec<Change> {
        let (mut added, mut damaged) = (Vec::new(), Vec::new());
        for ((a, b), diff) in pairs.into_iter().filter(|(_, diff)| *diff != 0) {
            let (a, b) = (self.index(a), self.index(b));
            self.count((a.min(b), a.max(b)), diff, &mut added, &mut damaged);
        }
        let mut changes = Vec::new();
        // The roots from before the unions. Each still has its own ring.
        let mut pieces = Vec::new();
        for root in self.roots(damaged) {
            self.dissolve(root, &mut pieces, &mut added, &mut changes);
        }
        added.retain(|pair| self.pairs.contains_key(pair));
        pieces.extend(added.iter().flat_map(|&(a, b)| [a, b]));
        let pieces = self.roots(pieces);
        for (a, b) in added {
            self.union(a, b);
        }
        for &piece in &pieces {
            self.report(piece, &mut changes);
        }
        for piece in pieces {
            self.splice(piece);
        }
        changes
    }

    fn at(&mut self, index: u32) -> &mut Member {
        &mut self.members[index as usize]
    }

    fn index(&mut self, id: Id) -> u32 {
        *self.indices.entry(id).or_insert_with(|| {
            let index = self.free.pop().unwrap_or(self.members.len() as u32);
            let member = Member {
                id,
                parent: index,
                next: index,
                size: 1,
                least: id,
                reported: None,
                partners: SmallVec::new(),
                degree: 0,
            };
            match self.members.get_mut(index as usize) {
                Some(unused) => *unused = member,
                None => self.members.push(member),
            }
            index
        })
    }

    fn count(
        &mut self,
        (a, b): (u32, u32),
        diff: isize,
        added: &mut Vec<(u32, u32)>,
        damaged: &mut Vec<u32>,
    ) {
        match self.pairs.entry((a, b)) {
            Entry::Vacant(entry) => {
                entry.insert(diff);
                self.at(a).partners.push(b);
                self.at(a).degree += 1;
                self.at(b).degree += 1;
                added.push((a, b));
            }
            Entry::Occupied(entry) if *entry.get() + diff == 0 => {
                entry.remove();
                self.at(a).degree -= 1;
                self.at(b).degree -= 1;
                damaged.extend([a, b]);
            }
            Entry::Occupied(mut entry) => *entry.get_mut() += diff,
        }
    }

    /// Makes each member of a class a class of its own, and queues the pairs that remain.
    fn dissolve(
        &mut self,
        root: u32,
        pieces: &mut Vec<u32>,
        added: &mut Vec<(u32, u32)>,
        changes: &mut Vec<Change>,
    ) {
        for index in self.ring(root).collect::<Vec<_>>() {
            let member = &mut self.members[index as usize];
            (member.parent, member.next, member.size, member.least) = (index, index, 1, member.id);
            member.partners.retain(|partner| self.pairs.contains_key(&(index, *partner)));
            member.partners.sort_unstable();
            member.partners.dedup();
            added.extend(member.partners.iter().map(|&partner| (index, partner)));
            if member.degree > 0 {
                pieces.push(index);
            } else {
                changes.extend(member.reported.map(|old| (member.id, Some(old), None)));
                self.indices.remove(&member.id);
                self.free.push(index);
            }
        }
    }

    /// All of a piece had one class, so it is walked only if that changed.
    fn report(&mut self, piece: u32, changes: &mut Vec<Change>) {
        let root = self.find(piece);
        let (old, new) = (self.at(piece).reported, Some(self.at(root).least));
        let mut index = piece;
        while self.at(index).reported != new {
            let member = self.at(index);
            member.reported = new;
            changes.push((member.id, old, new));
            index = member.next;
        }
    }

    fn splice(&mut self, piece: u32) {
        let root = self.find(piece);
        let next = self.at(piece).next;
        self.at(piece).next = std::mem::replace(&mut self.at(root).next, next);
    }

    fn ring(&self, start: u32) -> impl Iterator<Item = u32> {
        let next = move |&index: &u32| Some(self.members[index as usize].next);
        std::iter::successors(Some(start), move |index| next(index).filter(|&next| next != start))
    }

    fn roots(&mut self, mut indices: Vec<u32>) -> Vec<u32> {
        indices.iter_mut().for_each(|index| *index = self.find(*index));
        indices.sort_unstable();
        indices.dedup();
        indices
    }

    fn find(&mut self, mut index: u32) -> u32 {
        loop {
            let parent = self.at(index).parent;
            if parent == index {
                return index;
            }
            let grandparent = self.at(parent).parent;
            self.at(index).parent = grandparent;
            index = grandparent;
        }
    }

    fn union(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        if a != b {
            let (small, large) = if self.at(a).size < self.at(b).size { (a, b) } else { (b, a) };
            self.at(small).parent = large;
            let Member { size, least, .. } = *self.at(small);
            let root = self.at(large);
            (root.size, root.least) = (root.size + size, root.least.min(least));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn classes_by_relaxation(pairs: &[(Id, Id)]) -> BTreeMap<Id, Id> {
        let mut classes: BTreeMap<_, _> =
            pairs.iter().flat_map(|&(a, b)| [(a, a), (b, b)]).collect();
        while let Some((a, b)) = pairs.iter().find(|(a, b)| classes[a] != classes[b]) {
            let least = classes[a].min(classes[b]);
            classes.extend([(*a, least), (*b, least)]);
        }
        classes
    }

    #[test]
    fn random_edits_give_the_classes_of_a_fresh_run() {
        for seed in 0..50 {
            let mut numbers = (0..).map(|index| Id(seed).nth(index).0);
            let mut below = |limit: u64| numbers.next().unwrap() % limit;
            let mut closure = Closure::default();
            let (mut pairs, mut classes) = (Vec::new(), BTreeMap::new());
            for _ in 0..100 {
                let mut batch = Vec::new();
                for _ in 0..below(6) {
                    if below(24) < pairs.len() as u64 {
                        batch.push((pairs.swap_remove(below(pairs.len() as u64) as usize), -1));
                    } else {
                        pairs.push((Id(below(4 + seed)), Id(below(4 + seed))));
                        batch.push((pairs[pairs.len() - 1], 1));
                    }
                }
                if below(2) == 0 {
                    batch.reverse();
                }
                for (member, old, new) in closure.update(batch) {
                    assert_ne!(old, new);
                    assert_eq!(classes.remove(&member), old);
                    classes.extend(new.map(|class| (member, class)));
                }
                assert_eq!(classes, classes_by_relaxation(&pairs), "seed {seed}");
                assert_eq!(closure.indices.len(), classes.len());
            }
        }
    }
}
