//! What the built-in rules derive, and that each clause is needed for it.

use std::collections::BTreeSet;

use unitlint_facts::{Basis, Id};
use unitlint_rules::{Row, built_in};

use super::Harness;

const RESULTS: &[&str] = &[
    "link",
    "stated",
    "disputed",
    "contradicted_by",
    "per_use",
    "same",
    "assumed",
    "known",
    "raised",
];

/// A user's rule, which gives `assumed` something to find.
const USERS: &str = "equal(a, b) :- calls(a, b).";

/// One row a line. Those after `=>` are all that the relations which they name must hold.
const CASES: &[&str] = &[
    // The only definition wins from any folder.
    "exports f name lib; imports use name app; exports g unused app => link use f",
    // Among several, the one in the importer's folder; with none or two there, no link.
    "exports f1 name a; exports f2 name b; exports f3 name b
     imports in_a name a; imports in_b name b; imports in_c name c => link in_a f1",
    // A symbol that two files export is still one definition.
    "exports f name a; exports f name b; imports use name c => link use f",
    // Imports of an undefined name share its library signature.
    "imports in_a sleep a; imports in_b sleep b; evidence in_a 1 library s
     => link in_a sleep; link in_b sleep
     stated sleep 1 s library; stated in_a 1 s library; stated in_b 1 s library",
    // The project's own `sleep` is not the library's, and other evidence on an import reaches it.
    "exports f sleep a; imports use sleep b; evidence use 1 library s; evidence use 1 name ms
     => stated f 1 ms name; stated use 1 ms name",
    // An import that is not linked keeps its evidence.
    "exports f1 sleep a; exports f2 sleep b; imports use sleep c; evidence use 1 library s
     => stated use 1 s library",
    // Agreement is no dispute, nor is weaker evidence.
    "evidence x 0 comment m; evidence x 0 comment m; evidence x 0 name s; evidence x 0 name kg
     => stated x 0 m comment",
    // Only a dispute between declarations is a contradiction.
    "exports f name a; imports use name b; evidence f 1 typedef s; evidence use 1 typedef ms
     evidence f 1 name s; evidence f 2 typedef-hint s; evidence f 2 typedef-hint m
     evidence f 0 name m
     => disputed f 1 typedef; disputed f 2 typedef-hint; stated f 0 m name; stated use 0 m name
     contradicted_by f 1 typedef f; contradicted_by f 1 typedef use",
    "instance vec a; instance vec b; instance state c; instance state c
     member x vec; member time state => per_use x",
    "equates 3 2; equates 5 4; equates 7 6; calls 4 3; calls 3 2
     => same 2 2; same 3 2; same 4 2; same 5 2; same 6 6; same 7 6; assumed 4 3",
    "evidence x 0 name m; inferred y 1 s => known x 0; known y 1",
    // A copy comes under its source's headers, and those above them.
    "copies copy a; header a may; header may year; caption year t; header b june; caption june u
     should_be_called q1 copy t; should_be_called q2 copy u; should_match q3 a b; evident q4 a
     => raised q2 copy; raised q3 a; raised q4 a",
    // A total takes in cells through subtotals and copies.
    "adds total sub; copies sub a; should_cover q1 total a; should_cover q2 total b
     adds other c; should_skip q3 other c; should_skip q4 other a => raised q2 b; raised q3 c",
    "term q 1 sub; term q 2 a; adds sub a; adds sub b => raised q a",
];

/// Each basis alone, and against the next.
fn ranking_case() -> String {
    let (mut given, mut expected) = (String::new(), String::new());
    for (slot, basis) in Basis::ALL.iter().map(|basis| basis.name()).enumerate() {
        given += &format!("evidence x {slot} {basis} m\n");
        expected += &format!("stated x {slot} m {basis}\n");
        if let Some(weaker) = Basis::ALL.get(slot + 1) {
            given += &format!("evidence x {slot} {} s\n", weaker.name());
        }
    }
    format!("{given} => {expected}")
}

fn rows(text: &str) -> Vec<(&str, Row)> {
    let value = |word: &str| word.parse().unwrap_or(Id::of_text(word).0);
    let lines = text.split([';', '\n']).filter_map(|line| {
        let mut words = line.split_whitespace();
        Some((words.next()?, std::array::from_fn(|_| words.next().map_or(0, value))))
    });
    lines.collect()
}

/// Retracts each case before the next.
fn first_failure(rules: &str) -> Option<String> {
    let mut harness = Harness::new(rules, USERS, RESULTS, 1).unwrap();
    CASES.iter().map(ToString::to_string).chain([ranking_case()]).find(|case| {
        let (given, expected) = case.split_once("=>").unwrap();
        let (given, expected) = (rows(given), rows(expected));
        given.iter().for_each(|&(relation, row)| harness.change(relation, row, 1));
        harness.settle();
        let fails = expected.iter().any(|(relation, _)| {
            let wanted = expected.iter().filter(|(other, _)| other == relation);
            harness.rows(relation) != wanted.map(|(_, row)| *row).collect::<BTreeSet<_>>()
        });
        given.iter().for_each(|&(relation, row)| harness.change(relation, row, -1));
        fails
    })
}

/// The declarations and clauses of the built-in rules, without comments.
fn items() -> Vec<String> {
    let sources = built_in();
    let lines = sources.iter().flat_map(|source| source.text.lines());
    let code: String = lines.filter(|line| !line.starts_with("//")).collect();
    code.split_inclusive(['.', ';']).map(str::to_owned).collect()
}

#[test]
fn the_rules_derive_what_the_cases_expect() {
    assert_eq!(first_failure(&items().concat()), None);
}

#[test]
fn without_any_one_clause_a_case_fails() {
    let items = items();
    let clauses: Vec<_> = (0..items.len()).filter(|&index| items[index].ends_with('.')).collect();
    assert!(clauses.len() > 30);
    for index in clauses {
        let rest = items[..index].concat() + &items[index + 1..].concat();
        assert!(first_failure(&rest).is_some(), "nothing needs {}", items[index]);
    }
}

#[test]
fn the_rules_and_the_facts_agree_on_which_bases_are_hints() {
    let mut harness = Harness::new(&items().concat(), "", &["contradicted"], 1).unwrap();
    let text = |basis: &Basis| Id::of_text(basis.name()).0;
    for (basis, unit) in Basis::ALL.iter().flat_map(|basis| [(basis, 1), (basis, 2)]) {
        harness.change("evidence", [text(basis), 0, text(basis), unit], 1);
    }
    harness.settle();
    let declared = Basis::ALL.iter().filter(|basis| !basis.is_hint());
    let expected: BTreeSet<_> = declared.map(|basis| [text(basis), 0, text(basis), 0]).collect();
    assert_eq!(harness.rows("contradicted"), expected);
}
