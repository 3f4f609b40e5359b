//! The units of Erwig and Burnett's "Adding Apples and Oranges", and their equations.
//!
//! A unit is kept as an *or* of terms, and a term as an *and* of choices among the children of one
//! header. That form builds in commutativity, associativity, idempotency and linearization.
//! Simplifying applies distributivity, factorization and generalization until none fits.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use unitlint_facts::Id;

use crate::fold::Summary;

/// A unit with more terms than this is taken to be ill-formed.
const MOST_TERMS: usize = 32;

/// A header, together with the headers above it. [`Forest::ONE`] stands above all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);

struct Header {
    text: String,
    parent: Node,
    root: Node,
    /// Its place among its parent's children.
    place: u32,
    children: Vec<Node>,
}

/// The header trees. Headers with the same text under the same parent are one.
pub struct Forest {
    headers: Vec<Header>,
    nodes: FxHashMap<(Node, Id), Node>,
}

/// `parent[a|b|…]`, with its members as sorted, separate ranges of places.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    root: Node,
    parent: Node,
    members: SmallVec<[(u32, u32); 1]>,
}

/// Sorted. With no choice, it is the unit 1.
type Term = SmallVec<[Choice; 2]>;

/// With no term, it is the unit of a blank, which `or` passes over.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LabelUnit {
    terms: Vec<Term>,
    /// The paper's ε: it rests on a cell that has no well-formed unit.
    is_error: bool,
}

impl Forest {
    pub const ONE: Node = Node(0);

    pub fn new() -> Forest {
        let one = Header {
            text: "1".into(),
            parent: Forest::ONE,
            root: Forest::ONE,
            place: 0,
            children: Vec::new(),
        };
        Forest { headers: vec![one], nodes: FxHashMap::default() }
    }

    fn header(&self, node: Node) -> &Header {
        &self.headers[node.0 as usize]
    }

    pub fn child(&mut self, parent: Node, key: Id, text: impl FnOnce() -> String) -> Node {
        let new = Node(self.headers.len() as u32);
        let node = *self.nodes.entry((parent, key)).or_insert(new);
        if node == new {
            let root = if parent == Forest::ONE { new } else { self.header(parent).root };
            let place = self.header(parent).children.len() as u32;
            self.headers[parent.0 as usize].children.push(new);
            self.headers.push(Header { text: text(), parent, root, place, children: Vec::new() });
        }
        node
    }

    fn choice(&self, node: Node) -> Choice {
        let Header { parent, root, place, .. } = *self.header(node);
        Choice { root, parent, members: smallvec![(place, place + 1)] }
    }

    /// The *and* of some dependent units.
    pub fn unit(&self, nodes: impl Iterator<Item = Node>) -> LabelUnit {
        let mut term: Term =
            nodes.filter(|&it| it != Forest::ONE).map(|it| self.choice(it)).collect();
        term.sort();
        term.dedup();
        LabelUnit { terms: vec![term], is_error: false }
    }

    pub fn and(&self, a: &LabelUnit, b: &LabelUnit) -> LabelUnit {
        if a.terms.is_empty() || b.terms.is_empty() {
            return self.or(a, b);
        }
        let both = |a: &Term, b: &Term| {
            let mut term: Term = a.iter().chain(b).cloned().collect();
            term.sort();
            // A lone child equals its parent, by generalization.
            term.dedup_by(|a, b| {
                a == b || a.root == b.root && self.widest(a.clone()) == self.widest(b.clone())
            });
            term
        };
        let terms = a.terms.iter().flat_map(|a| b.terms.iter().map(move |b| both(a, b)));
        self.simplify(terms.collect(), a.is_error || b.is_error)
    }

    pub fn or(&self, a: &LabelUnit, b: &LabelUnit) -> LabelUnit {
        self.simplify(a.terms.iter().chain(&b.terms).cloned().collect(), a.is_error || b.is_error)
    }

    fn simplify(&self, mut waiting: Vec<Term>, is_error: bool) -> LabelUnit {
        let mut terms: Vec<Term> = Vec::new();
        waiting.reverse();
        while let Some(term) = waiting.pop() {
            match terms
                .iter()
                .enumerate()
                .find_map(|(at, other)| Some((at, self.factor(other, &term)?)))
            {
                Some((at, merged)) => {
                    terms.remove(at);
                    waiting.push(merged);
                }
                None if terms.len() < MOST_TERMS => terms.push(term),
                None => {}
            }
        }
        LabelUnit { terms, is_error }
    }

    /// One term for two that differ in at most one choice, if those have the same parent.
    fn factor(&self, a: &Term, b: &Term) -> Option<Term> {
        let is_same = |at: &usize| {
            a[*at] == b[*at] || self.widest(a[*at].clone()) == self.widest(b[*at].clone())
        };
        let mut differing = (0..a.len()).filter(|_| a.len() == b.len()).filter(|at| !is_same(at));
        let Some(at) = differing.next() else { return (a.len() == b.len()).then(|| a.clone()) };
        let pairs = [
            (a[at].clone(), b[at].clone()),
            (self.widest(a[at].clone()), self.widest(b[at].clone())),
        ];
        let (mut choice, other) =
            pairs.into_iter().find(|(a, b)| a.parent == b.parent && a.parent != Forest::ONE)?;
        if differing.next().is_some() {
            return None;
        }
        choice.members.extend(other.members);
        choice.members.sort_unstable();
        choice.members.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        let mut merged = a.clone();
        merged[at] = self.widest(choice);
        Some(merged)
    }

    /// Generalization: a choice of all the children of a header is that header.
    fn widest(&self, mut choice: Choice) -> Choice {
        while choice.parent != Forest::ONE
            && choice.members[..] == [(0, self.header(choice.parent).children.len() as u32)]
        {
            choice = self.choice(choice.parent);
        }
        choice
    }

    /// The choices among rows are written first.
    pub fn display(&self, unit: &LabelUnit, is_row: impl Fn(Node) -> bool) -> String {
        let term = |term: &Term| {
            let mut choices: Vec<_> = term.iter().collect();
            choices.sort_by_key(|choice| !is_row(choice.root));
            let parts: Vec<_> = choices.into_iter().map(|it| self.display_choice(it)).collect();
            if parts.is_empty() { "1".to_owned() } else { parts.join("&") }
        };
        unit.terms.iter().map(term).collect::<Vec<_>>().join(" | ")
    }

    fn display_choice(&self, choice: &Choice) -> String {
        const MOST_SHOWN: usize = 6;
        let children = &self.header(choice.parent).children;
        let members =
            choice.members.iter().flat_map(|&(start, end)| &children[start as usize..end as usize]);
        let mut names: Vec<_> =
            members.take(MOST_SHOWN + 1).map(|&it| &*self.header(it).text).collect();
        if let Some(more) = names.get_mut(MOST_SHOWN) {
            *more = "…";
        }
        let above = std::iter::successors(Some(choice.parent), |&it| Some(self.header(it).parent));
        above
            .take_while(|&it| it != Forest::ONE)
            .fold(names.join("|"), |inner, it| format!("{}[{inner}]", self.header(it).text))
    }

    pub fn root(&self, node: Node) -> Node {
        self.header(node).root
    }
}

impl LabelUnit {
    pub fn one() -> LabelUnit {
        LabelUnit { terms: vec![Term::new()], is_error: false }
    }

    pub fn error() -> LabelUnit {
        LabelUnit { terms: Vec::new(), is_error: true }
    }

    pub fn is_error(&self) -> bool {
        self.is_error
    }

    pub fn is_one(&self) -> bool {
        !self.is_error && self.terms.iter().all(|term| term.is_empty())
    }

    /// One term, in which no two choices have a header in common.
    pub fn is_well_formed(&self) -> bool {
        match &self.terms[..] {
            [] => true,
            [term] => term.windows(2).all(|pair| pair[0].root != pair[1].root),
            _ => false,
        }
    }

    /// Whether it is ill-formed as an *or*, and not as an *and*.
    pub fn is_mixture(&self) -> bool {
        self.terms.len() > 1
    }
}

/// The *or* of the units in a range.
#[derive(Clone, Default)]
pub struct Union<'a>(pub Option<(&'a Forest, LabelUnit)>);

impl Summary for Union<'_> {
    fn absorb(&mut self, other: &Self) {
        match (&mut self.0, &other.0) {
            (Some((forest, own)), Some((_, other))) => *own = forest.or(own, other),
            (None, _) => self.clone_from(other),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads `Month/May&Fruit/Apple | …`, where every path is in the forest already.
    fn simplified(text: &str) -> (String, bool) {
        let mut forest = Forest::new();
        let mut node = |path: &str| {
            path.split('/')
                .fold(Forest::ONE, |parent, it| forest.child(parent, Id::of_text(it), || it.into()))
        };
        let known = [
            "Month/May",
            "Month/June",
            "Month/July",
            "Fruit/Apple/Green",
            "Fruit/Apple/Red",
            "Fruit/Orange",
        ];
        known.into_iter().for_each(|path| _ = node(path));
        let terms: Vec<Vec<Node>> =
            text.split(" | ").map(|term| term.split('&').map(&mut node).collect()).collect();
        let units = terms.into_iter().map(|term| forest.unit(term.into_iter()));
        let unit = units.fold(LabelUnit::default(), |all, unit| forest.or(&all, &unit));
        (forest.display(&unit, |_| false), unit.is_well_formed())
    }

    #[test]
    fn the_equations_give_well_formed_units() {
        for (text, unit) in [
            ("Fruit/Apple&Month/May | Month/May&Fruit/Orange", "Month[May]&Fruit"),
            ("Month/May | Month/July | Month/May", "Month[May|July]"),
            ("Fruit/Apple/Green | Fruit/Orange | Fruit/Apple/Red", "Fruit"),
            (
                "Month/May&Fruit/Apple | Month/June&Fruit/Orange | Month/June&Fruit/Apple | Month/May&Fruit/Orange",
                "Month[May|June]&Fruit",
            ),
        ] {
            assert_eq!(simplified(text), (unit.to_owned(), true));
        }
    }

    #[test]
    fn the_papers_errors_are_ill_formed() {
        for text in [
            "Month/May&Fruit/Apple | Month/June&Fruit/Orange",
            "Fruit/Apple/Green | Fruit/Orange",
            "Fruit/Apple&Fruit/Orange",
            "Fruit/Apple/Green&Fruit/Orange",
            "Fruit/Apple | Month/May",
        ] {
            assert!(!simplified(text).1, "{text}");
        }
    }
}
