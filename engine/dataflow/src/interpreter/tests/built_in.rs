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
    "reason",
    "outvoted",
    "belief",
    "doubt",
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
    // Equal weights both count, and another table's do not.
    "suspicion f c g k; tagged f one; tagged f two; tagged f three
     weight c prior 5 0; weight c one 20 0; weight c two 20 0; weight c three 0 7; weight d one 9 9
     => belief f 45; doubt f 7",
    // Two causes with one gap outvote a hint that nothing bears out.
    "suspicion f1 c g k1; suspicion f2 c g k2; rests_on f1 h w; rests_on f2 h w
     => outvoted f1 h; outvoted f2 h
     reason f1 prior; reason f2 prior; reason f1 hint-outvoted; reason f2 hint-outvoted",
    // Far-fetched conflicts have no vote, whether by their reasons or by the prior.
    "suspicion f1 c g k1; suspicion f2 c g k2; suspicion f3 d g k3; tagged f2 odd
     rests_on f1 h w; rests_on f2 h w; rests_on f3 h w; weight c odd 0 151; weight d prior 0 151
     => reason f1 prior; reason f2 prior; reason f3 prior; reason f2 odd",
    // Three outvote two that agree, even beside a use that wants another unit.
    "suspicion f1 c g k1; suspicion f2 c g k2; suspicion f3 c g k3; suspicion f4 c other k4
     rests_on f1 h w; rests_on f2 h w; rests_on f3 h w; rests_on f4 h w; agrees h a; agrees h b
     => outvoted f1 h; outvoted f2 h; outvoted f3 h",
    "suspicion f c g k; rests_on f h w; agrees h a; agrees h b; agrees h c; rescaled h; converted h
     suspicion e c g k; rests_on e h w; rests_on e lone w
     => reason f prior; reason f hint-attested; reason f hints-confirmed; reason f rescaled-somewhere
     reason f converted-somewhere; reason e converted-somewhere
     reason e prior; reason e hint-attested; reason e rescaled-somewhere",
    // A word is doubted where three of its hints have a wrong dimension, and fewer are borne out.
    "tagged d dimension-differs; rests_on d h1 rad; rests_on d h2 rad; rests_on d h3 rad
     tagged e dimension-differs; rests_on e h4 g; rests_on e h5 g; rests_on e h6 g; bears_out h7 g
     tagged f dimension-differs; rests_on f i1 ms; rests_on f i2 ms; rests_on f i3 ms
     bears_out i4 ms; bears_out i5 ms; bears_out i6 ms
     => reason d dimension-differs; reason e dimension-differs; reason f dimension-differs
     reason d word-doubted; reason e word-doubted",
    // A doubtful word gains from a gap of a thousand, unless it is a whole name.
    "tagged c factor-thousand; tagged d factor-thousand; tagged e factor-thousand
     tagged f factor-thousand; tagged c name-doubtful; tagged d comment-doubtful
     tagged e label-doubtful; tagged f name-doubtful; tagged f name-whole
     => reason c factor-thousand; reason d factor-thousand; reason e factor-thousand
     reason f factor-thousand; reason c name-doubtful; reason d comment-doubtful
     reason e label-doubtful; reason f name-doubtful; reason f name-whole
     reason c doubtful-but-alike; reason d doubtful-but-alike; reason e doubtful-but-alike",
    // Ten causes that confuse one hint with ticks excuse every such conflict.
    "suspicion f c g k; tagged f gap-tick-time; suspicion e c g k; rests_on e h w
     suspicion e c g 1; suspicion e c g 2; suspicion e c g 3; suspicion e c g 4; suspicion e c g 5
     suspicion e c g 6; suspicion e c g 7; suspicion e c g 8; suspicion e c g 9
     => reason f prior; reason f gap-tick-time; reason f ticks-are-time
     reason e prior; reason e ticks-are-time; reason e hint-outvoted",
    // Dimensions are counted over a whole class, and over a symbol that is in none.
    "equates 2 1; fills 1 s a; fills 2 m b; fills 2 kg c; passes f 2
     fills x s a; fills x s b; fills x s c; passes e x; passes d y; passes c y; passes b y
     => reason f scratch-storage; reason e storage-attested
     reason d storage-contested; reason c storage-contested; reason b storage-contested",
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
