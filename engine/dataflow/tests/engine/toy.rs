//! A front end for tests, with one statement on each line.
//!
//! ```text
//! var x [UNIT]           defines and exports a global
//! use x [UNIT]           imports a global, or a function
//! fn f [UNIT]            defines and exports a function, with the unit of its parameter `p`
//! a = b * c              in the last function; `return` is its result, `g()` a call's result
//! g(p) = a               passes an argument
//! ```

use std::sync::LazyLock;

use unitlint_facts::{
    Atom, Basis, BodyBuilder, Declaration, Evidence, FileFacts, Id, Kind, Linkage, NumberType,
    Power, Reference, Role, Site, SiteKind, Source, Span, Statement, Term,
};
use unitlint_units::UnitTable;

static UNITS: LazyLock<UnitTable> = LazyLock::new(UnitTable::builtin);

struct Lowering<'a> {
    path: &'a str,
    text: &'a str,
    facts: FileFacts,
    function: Option<(&'a str, BodyBuilder)>,
}

pub fn lower(path: &str, text: &str) -> FileFacts {
    let facts = FileFacts { sources: vec![Source::new(path, text)], ..FileFacts::default() };
    let mut lowering = Lowering { path, text, facts, function: None };
    for line in text.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [keyword @ ("var" | "use" | "fn"), name, ref unit @ ..] => {
                lowering.declare(keyword, name, unit.first().copied());
            }
            [target, "=", ref factors @ ..] => lowering.assign(target, factors),
            _ => {}
        }
    }
    lowering.finish_function();
    lowering.facts
}

impl<'a> Lowering<'a> {
    fn span(&self, word: &str) -> Span {
        let start = (word.as_ptr().addr() - self.text.as_ptr().addr()) as u32;
        Span { source: 0, start, end: start + word.len() as u32 }
    }

    fn symbol(&self, name: &str) -> Id {
        let folder = self.path.rsplit_once('/').map_or("", |(folder, _)| folder);
        let is_imported =
            self.text.lines().any(|it| it.split_whitespace().take(2).eq(["use", name]));
        Id::of_text(if is_imported { folder } else { self.path }).child(name)
    }

    fn declare(&mut self, keyword: &str, name: &'a str, unit: Option<&'a str>) {
        let (symbol, span, slot) = (self.symbol(name), self.span(name), u32::from(keyword == "fn"));
        if let Some(unit) = unit {
            let statement = Statement { subject: name.into(), span: self.span(unit) };
            let unit = (unit != "any").then(|| UNITS.parse(unit).unwrap());
            self.facts.evidence.push(Evidence {
                symbol,
                slot,
                basis: Basis::Annotation,
                unit,
                statement,
            });
        }
        let linkage = Linkage { symbol, name: name.into() };
        let declaration = |slot, kind, name: &str| Declaration {
            symbol,
            slot,
            kind,
            name: name.into(),
            number: NumberType::Floating,
            span,
        };
        match keyword {
            "use" => return self.facts.imports.push(linkage),
            "var" => self.facts.declarations.push(declaration(0, Kind::Variable, name)),
            _ => {
                self.finish_function();
                self.function = Some((name, BodyBuilder::default()));
                let both =
                    [declaration(0, Kind::Function, name), declaration(1, Kind::Parameter, "p")];
                self.facts.declarations.extend(both);
            }
        }
        self.facts.exports.push(linkage);
    }

    fn assign(&mut self, target: &str, factors: &[&str]) {
        let (name, mut body) = self.function.take().expect("a statement is in a function");
        let mut call = None;
        let mut term = |word: &str| {
            let atom = match (word, word.split_once('(')) {
                ("return", _) => Atom::Slot(0),
                ("p", _) => Atom::Slot(1),
                (_, Some((callee, rest))) => {
                    let call = *call.get_or_insert_with(|| body.call(self.symbol(callee)));
                    Atom::Argument { call, slot: u32::from(rest == "p)") }
                }
                _ => Atom::Shared(Reference::whole(self.symbol(word))),
            };
            Term::from(body.atom(atom))
        };
        let expected = term(target);
        let mut found = Term::default();
        for factor in factors.iter().step_by(2) {
            found = found.times(&term(factor), Power::ONE).unwrap();
        }
        let site = Site {
            kind: SiteKind::Assign,
            found: self.span(factors[0]),
            expected: self.span(target),
        };
        body.equate(&found, &expected, Role::Check, site);
        self.function = Some((name, body));
    }

    fn finish_function(&mut self) {
        if let Some((name, body)) = self.function.take() {
            let symbol = self.symbol(name);
            self.facts.bodies.push(body.finish(symbol, Some(symbol), self.span(name)));
        }
    }
}

/// A file of a random project, in which names clash and uses conflict.
pub fn random_file(seed: Id) -> String {
    let mut numbers = (0..).map(|index| seed.nth(index).0 as usize);
    let mut below = |limit: usize| numbers.next().unwrap() % limit;
    let mut text = String::new();
    for global in 0..8 {
        let keyword = if below(5) == 0 { "var" } else { "use" };
        let unit =
            if keyword == "var" || below(8) == 0 { ["m", "s", "km", "", ""][below(5)] } else { "" };
        text += &format!("{keyword} g{global} {unit}\n");
    }
    for function in 0..4 {
        if below(3) > 0 {
            text += &format!("use f{function}\n");
            continue;
        }
        text += &format!("fn f{function} {}\n", ["m", "", "", ""][below(4)]);
        for _ in 0..below(4) {
            let (a, b, callee) = (below(8), below(8), below(4));
            text += &match below(6) {
                0 => format!("g{a} = g{b} * g{}\n", below(8)),
                1 => format!("g{a} = p\n"),
                2 => format!("return = g{a}\n"),
                3 => format!("f{callee}(p) = g{a}\n"),
                4 => format!("g{a} = f{callee}()\n"),
                _ => format!("g{a} = g{b}\n"),
            };
        }
    }
    text
}
