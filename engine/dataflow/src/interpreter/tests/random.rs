//! Random programs under random edits agree with an evaluator that tries every assignment.

use std::collections::{BTreeMap, BTreeSet};

use unitlint_facts::Id;
use unitlint_rules::Row;

use super::Harness;

/// Values are below this, and so is every count of distinct values but the largest.
const DOMAIN: u64 = 4;
const VARIABLES: usize = 4;
const INPUTS: usize = 3;
/// Relations with the same level may be mutually recursive. Level 0 is the inputs.
const LEVELS: [usize; 9] = [0, 0, 0, 1, 1, 2, 3, 3, 4];
const CLOSURE: usize = 5;
const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

struct Random(Id);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.nth(0);
        (self.0.0 % limit as u64) as usize
    }

    fn value(&mut self) -> u64 {
        self.below(DOMAIN as usize) as u64
    }

    /// A constant, or one of the given variables.
    fn term(&mut self, variables: &[usize]) -> Term {
        match variables.is_empty() || self.below(8) == 0 {
            true => Term::Constant(self.value()),
            false => Term::Variable(variables[self.below(variables.len())]),
        }
    }
}

#[derive(Clone, Copy)]
enum Term {
    Variable(usize),
    Constant(u64),
    Wildcard,
}

struct Atom {
    relation: usize,
    terms: Vec<Term>,
    negated: bool,
}

struct Clause {
    head: Atom,
    /// Applies to the head's first column.
    aggregate: Option<&'static str>,
    body: Vec<Atom>,
    tests: Vec<(Term, &'static str, Term)>,
}

struct Rules {
    arities: Vec<usize>,
    clauses: Vec<Clause>,
}

type Database = Vec<BTreeSet<Row>>;

impl Rules {
    fn generate(random: &mut Random) -> Rules {
        let mut arities: Vec<_> = LEVELS.iter().map(|_| 1 + random.below(4)).collect();
        (arities[0], arities[CLOSURE - 1], arities[CLOSURE]) = (2, 2, 2);
        let mut rules = Rules { arities, clauses: Vec::new() };
        for relation in (INPUTS..LEVELS.len()).filter(|&relation| relation != CLOSURE) {
            for _ in 0..1 + random.below(3) {
                rules.clauses.push(rules.clause(relation, random));
            }
        }
        rules
    }

    fn clause(&self, relation: usize, random: &mut Random) -> Clause {
        let lower = LEVELS.partition_point(|&level| level < LEVELS[relation]);
        let same = LEVELS.partition_point(|&level| level <= LEVELS[relation]);
        let mut body = Vec::new();
        for _ in 0..[0, 1, 1, 2, 2, 2, 3, 3][random.below(8)] {
            body.push(self.atom(random.below(same), false, &[0, 1, 2, 3], random));
        }
        let terms = body.iter().flat_map(|atom| &atom.terms);
        let bound: Vec<_> = terms
            .filter_map(|term| if let Term::Variable(v) = term { Some(*v) } else { None })
            .collect();
        let recursive = body.iter().any(|atom| atom.relation >= lower);
        for _ in 0..random.below(5) / 3 {
            let negated = self.atom(random.below(lower), true, &bound, random);
            body.insert(random.below(body.len() + 1), negated);
        }
        let tests = (0..random.below(5) / 3)
            .map(|_| (random.term(&bound), COMPARISONS[random.below(6)], random.term(&bound)))
            .collect();
        let terms: Vec<_> = (0..self.arities[relation]).map(|_| random.term(&bound)).collect();
        let may_fold = !recursive && matches!(terms[0], Term::Variable(_));
        let aggregate = ["count", "min", "max"].get(random.below(6)).copied().filter(|_| may_fold);
        Clause { head: Atom { relation, terms, negated: false }, aggregate, body, tests }
    }

    fn atom(&self, relation: usize, negated: bool, from: &[usize], random: &mut Random) -> Atom {
        let term = |_| if random.below(4) == 0 { Term::Wildcard } else { random.term(from) };
        Atom { relation, terms: (0..self.arities[relation]).map(term).collect(), negated }
    }

    /// The declarations of the inputs, and everything else.
    fn text(&self) -> (String, String) {
        let declare = |relation: usize| {
            let columns = (0..self.arities[relation]).map(|column| format!("c{column}: number"));
            let head = format!("r{relation}({})", columns.collect::<Vec<_>>().join(", "));
            match relation {
                CLOSURE => format!("closure {head} of r{};\n", CLOSURE - 1),
                ..INPUTS => format!("input {head};\n"),
                _ => format!("relation {head};\n"),
            }
        };
        let rest = (INPUTS..LEVELS.len()).map(declare).chain(self.clauses.iter().map(Clause::text));
        ((0..INPUTS).map(declare).collect(), rest.collect())
    }

    fn evaluate(&self, inputs: &[(usize, Row)]) -> Database {
        let mut database = vec![BTreeSet::new(); LEVELS.len()];
        for &(relation, row) in inputs {
            database[relation].insert(row);
        }
        for level in 1..=LEVELS[LEVELS.len() - 1] {
            let mut before = Database::new();
            while before != database {
                before = database.clone();
                for clause in self.clauses.iter().filter(|it| LEVELS[it.head.relation] == level) {
                    database[clause.head.relation].extend(clause.derive(&before));
                }
            }
            if level == LEVELS[CLOSURE] {
                database[CLOSURE] = classes(&database[CLOSURE - 1]);
            }
        }
        database
    }
}

fn classes(pairs: &BTreeSet<Row>) -> BTreeSet<Row> {
    let mut class: BTreeMap<_, _> = pairs.iter().flat_map(|&[a, b, ..]| [(a, a), (b, b)]).collect();
    for [a, b, ..] in pairs.iter().cycle().take(pairs.len() * pairs.len()) {
        let least = class[a].min(class[b]);
        class.extend([(*a, least), (*b, least)]);
    }
    class.into_iter().map(|(member, class)| [member, class, 0, 0]).collect()
}

impl Term {
    fn text(&self) -> String {
        match self {
            Term::Variable(variable) => format!("v{variable}"),
            Term::Constant(value) => value.to_string(),
            Term::Wildcard => "_".to_owned(),
        }
    }

    fn value(self, assignment: &[u64; VARIABLES]) -> Option<u64> {
        match self {
            Term::Variable(variable) => Some(assignment[variable]),
            Term::Constant(value) => Some(value),
            Term::Wildcard => None,
        }
    }
}

impl Clause {
    fn text(&self) -> String {
        let atom = |atom: &Atom, aggregate: Option<&str>| {
            let mut terms: Vec<_> = atom.terms.iter().map(Term::text).collect();
            if let Some(aggregate) = aggregate {
                terms[0] = format!("{aggregate}({})", terms[0]);
            }
            format!(
                "{}r{}({})",
                if atom.negated { "!" } else { "" },
                atom.relation,
                terms.join(", ")
            )
        };
        let tests =
            self.tests.iter().map(|(a, test, b)| format!("{} {test} {}", a.text(), b.text()));
        let body: Vec<_> = self.body.iter().map(|it| atom(it, None)).chain(tests).collect();
        let turnstile = if body.is_empty() { "" } else { " :- " };
        format!("{}{turnstile}{}.\n", atom(&self.head, self.aggregate), body.join(", "))
    }

    fn holds(&self, assignment: &[u64; VARIABLES], database: &Database) -> bool {
        let passes = |&(a, test, b): &(Term, &str, Term)| {
            let (a, b) = (a.value(assignment), b.value(assignment));
            let results = [a == b, a != b, a < b, a <= b, a > b, a >= b];
            COMPARISONS.into_iter().zip(results).any(|pair| pair == (test, true))
        };
        let is_met = |atom: &Atom| {
            let fits = |(term, &held): (&Term, _)| term.value(assignment).is_none_or(|v| v == held);
            let mut rows = database[atom.relation].iter();
            rows.any(|row| atom.terms.iter().zip(row).all(fits)) != atom.negated
        };
        self.tests.iter().all(passes) && self.body.iter().all(is_met)
    }

    fn derive(&self, database: &Database) -> Vec<Row> {
        // Counts of counts can pass the domain.
        let values = 1 + database.iter().flatten().flatten().fold(DOMAIN, |a, &b| a.max(b));
        let digits =
            |number: u64| std::array::from_fn(|at| number / values.pow(at as u32) % values);
        let assignments = (0..values.pow(VARIABLES as u32)).map(digits);
        let mut groups: BTreeMap<[u64; 3], BTreeSet<u64>> = BTreeMap::new();
        for assignment in assignments.filter(|assignment| self.holds(assignment, database)) {
            let column = |at: usize| self.head.terms.get(at).and_then(|t| t.value(&assignment));
            let [first, rest @ ..]: Row = std::array::from_fn(|at| column(at).unwrap_or(0));
            groups.entry(rest).or_default().insert(first);
        }
        let rows = groups.into_iter().flat_map(|([b, c, d], firsts)| {
            let firsts: Vec<u64> = match self.aggregate {
                Some("count") => vec![firsts.len() as u64],
                Some("min") => firsts.first().copied().into_iter().collect(),
                Some(_) => firsts.last().copied().into_iter().collect(),
                None => firsts.into_iter().collect(),
            };
            firsts.into_iter().map(move |a| [a, b, c, d])
        });
        rows.collect()
    }
}

#[test]
fn random_programs_agree_with_a_naive_evaluator() {
    let names: Vec<_> = (0..LEVELS.len()).map(|relation| format!("r{relation}")).collect();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let mut derived = 0;
    for seed in 0..60 {
        let random = &mut Random(Id(seed));
        let rules = Rules::generate(random);
        let (inputs, rest) = rules.text();
        // Built-in clauses and users' are planned differently.
        let (built_in, users) = if seed % 2 == 0 { (inputs, &*rest) } else { (inputs + &rest, "") };
        let mut harness = Harness::new(&built_in, users, &names, 1 + seed as usize % 3).unwrap();
        let mut present: Vec<(usize, Row)> = Vec::new();
        for round in 0..8 {
            for _ in 0..if round == 0 { 14 } else { 1 + random.below(6) } {
                let ((relation, row), diff) = if random.below(32) < present.len() {
                    (present.swap_remove(random.below(present.len())), -1)
                } else {
                    let relation = random.below(INPUTS);
                    let column = |at| if at < rules.arities[relation] { random.value() } else { 0 };
                    present.push((relation, std::array::from_fn(column)));
                    (present[present.len() - 1], 1)
                };
                harness.change(names[relation], row, diff);
            }
            harness.settle();
            let found: Database = names.iter().map(|name| harness.rows(name)).collect();
            assert_eq!(found, rules.evaluate(&present), "seed {seed}, round {round}:\n{rest}");
            derived += found[INPUTS..].iter().map(BTreeSet::len).sum::<usize>();
        }
    }
    assert!(derived > 2000, "the programs derive too little to test anything: {derived}");
}

#[test]
fn a_cycle_does_not_keep_itself_alive() {
    let rules = "relation path(a: number, b: number);
        path(a, b) :- edge(a, b).
        path(a, c) :- path(a, b), edge(b, c).";
    let mut harness =
        Harness::new("input edge(a: number, b: number);", rules, &["path"], 2).unwrap();
    (0..20).for_each(|node| harness.change("edge", [node, (node + 1) % 20, 0, 0], 1));
    harness.settle();
    assert_eq!(harness.rows("path").len(), 400);
    harness.change("edge", [19, 0, 0, 0], -1);
    harness.settle();
    assert_eq!(harness.rows("path").len(), 190);
}
