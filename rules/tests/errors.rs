//! Each kind of bad rule gets its place and its cause.

use unitlint_facts::{Id, Source};
use unitlint_rules::{Node, Program, built_in};

fn compile(rules: &str) -> Result<Program, String> {
    let mut read_unit = |text: &str| match text {
        "m" => Ok(Id(1)),
        _ => Err(format!("unknown unit `{text}`")),
    };
    Program::new(&built_in(), &[Source::new("my.dl", rules)], &mut read_unit)
        .map_err(|errors| errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))
}

/// Each is a rule on line 2, after the declaration of `p`, and the start of its error.
const BAD: &[(&str, &str)] = &[
    ("p(s) :- export(s, _, _).", "9: unknown relation `export`; did you mean `exports`?"),
    ("p(s) :- exports(s).", "9: `exports(symbol, name, folder)` has arity 3, not 1"),
    ("p(n) :- exports(_, n, _).", "3: `n` is a text, but a symbol is needed here"),
    ("p(s) :- name(s, \"µ\", 3).", "17: \"µ\" is a text, but a number is needed here"),
    ("p(s) :- name(s, 0, \"µ\"), s < 3.", "26: `s` is a symbol, but a number is needed here"),
    ("p(s) :- unit(s, 0, \"mm/x\").", "20: unknown unit `mm/x`"),
    ("p(s) :- exports(t, _, _).", "3: `s` is unsafe"),
    ("p(s) :- p(s), !calls(s, t).", "25: `t` is unsafe"),
    ("p(s) :- p(s), n > 1.", "15: `n` is unsafe"),
    ("p(_) :- calls(_, _).", "3: `_` may stand only in an atom after `:-`"),
    ("p(s) :- calls(s, t), !p(t).", "23: `p` depends on itself through the negation of `p`"),
    ("equal(a, b) :- same(a, b).", "16: `equal` depends on itself through the closure `same`"),
    ("per_use(f) :- known(f, 0).", "15: `per_use` depends on itself through the solver's"),
    ("relation n(x: number); n(count(x)) :- n(x).", "39: `n` depends on itself through an agg"),
    ("closure c(a: text, b: text) of c;", "9: `c` depends on itself through the closure `c`"),
    ("closure c(a: symbol, b: symbol) of p;", "36: a closure and its relation each need two"),
    ("calls(s, s) :- p(s).", "1: `calls` is an input"),
    ("link(s, s) :- p(s).", "1: `link` is not open"),
    ("p(cont(s)) :- p(s).", "3: unknown function `cont`; did you mean `count`?"),
    ("relation n(x: number); n(sum(x)) :- name(s, x, _), p(s).", "24: `sum` adds up the rows"),
    ("p(count(s)) :- calls(s, _).", "3: `count(…)` is a number, but a symbol is needed here"),
    ("p(s) :- calls(s, symbol(s)).", "18: `symbol(…)` may stand only in the head"),
    ("relation p(a: text);", "10: `p` is already declared, at my.dl:1"),
    ("relation q(a: txt);", "15: unknown type `txt`; did you mean `text`?"),
    ("relation q(a: text, b: text, c: text, d: text, e: text);", "48: a relation has at most 4"),
    ("input q(a: text);", "7: only the built-in rules declare inputs"),
    ("table q(a: text);", "1: expected `relation`, `closure` or a rule"),
    ("p(s) :- p(s) p(s).", "14: expected `,` or `.`"),
    ("p(s) :- p(s)", "13: unexpected end of input, expected `,` or `.`"),
    ("p(s) :- p(s), s = s.", "17: expected `==`"),
    ("p(s) :- name(s, -1, _).", "17: expected a variable"),
    ("p(s) :- name(s, 99999999999999999999, _).", "17: number too large"),
    ("p(s :- p(s).", "2: unbalanced bracket"),
];

#[test]
fn errors_name_the_place_and_the_cause() {
    for (rule, expected) in BAD {
        let error = compile(&format!("relation p(s: symbol);\n{rule}\n")).err().expect(rule);
        assert!(error.starts_with(&format!("my.dl:2:{expected}")), "{rule}\n{error}");
    }
}

#[test]
fn every_bad_clause_is_reported() {
    let errors = compile("a(1).\nb(2).").err().unwrap();
    assert_eq!(errors, "my.dl:1:1: unknown relation `a`\nmy.dl:2:1: unknown relation `b`");
}

#[test]
fn oversized_rules_are_refused() {
    let deep = format!("p{}{}.", "(".repeat(100_000), ")".repeat(100_000));
    let long = format!("per_use(s) :- {}.", vec!["calls(s, s)"; 33].join(", "));
    let many: String = (0..1000).map(|index| format!("relation r{index}();")).collect();
    let wide = "relation q(a: text, b: text, c: text, d: text);
        q(a, c, e, g) :- q(a, b, c, d), q(e, f, g, h), q(i, j, k, l),
            b != f, f != j, j != b, d != h, h != l, l != d.";
    for (rules, cause) in [
        (&*deep, "nested too deeply"),
        (&long, "at most 32 literals"),
        (&many, "at most 1000 relations"),
        (wide, "more than 4 variables"),
    ] {
        assert!(compile(rules).err().unwrap().contains(cause), "{cause}");
    }
}

#[test]
fn comments_keywords_and_a_final_number_parse() {
    let rules = "//! File.\n/// Doc.\nrelation use(type: symbol); // Plain.
        use(fn) :- unit(fn, in, \"m\"), in >= 1.\n/// Last.";
    let program = compile(rules).unwrap();
    assert_eq!(program.relation(program.find("use").unwrap()).columns[0].name, "type");
}

#[test]
fn only_what_is_demanded_is_planned() {
    let program = compile("").unwrap();
    let plan = program.plan(&[program.find("link").unwrap()]);
    let inputs = plan.nodes.iter().filter_map(|node| match node {
        Node::Input(id) => Some(&*program.relation(*id).name),
        _ => None,
    });
    let mut inputs: Vec<_> = inputs.collect();
    inputs.sort_unstable();
    assert_eq!(inputs, ["exports", "imports"]);
}

#[test]
fn scrambled_rules_give_a_plan_or_an_error_with_a_place() {
    let sample = "relation p ( a : symbol , n : number ) ; \
        p ( a , 0 ) :- calls ( a , _ ) , ! known ( a , 1 ) . \
        p ( b , n ) :- p ( a , n ) , calls ( a , b ) , n < 3 , a != b . \
        report ( a , n , \"µ\" , \"m\" ) :- p ( a , n ) , unit ( a , n , \"m\" ) .";
    let words: Vec<_> = sample.split(' ').collect();
    let strays = ["count", "closure", "-1", "1e3", "99999999999999999999", "\"", "/*", "°", ""];
    let (mut random, mut planned) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..300 {
        let mut text = words.clone();
        for _ in 0..random.usize(..3) {
            let pool = if random.bool() { &words[..] } else { &strays };
            text[random.usize(..words.len())] = random.choice(pool).unwrap();
        }
        let text = text.join(" ");
        match compile(&text) {
            Ok(program) => {
                assert!(program.plan(&[program.find("report").unwrap()]).report.is_some());
                planned += 1;
            }
            Err(errors) => assert!(errors.contains(".dl:"), "{text}\n{errors}"),
        }
    }
    assert!((50..250).contains(&planned), "{planned}");
}
