//! A front end as a user of 9a00c18 wrote it, from `docs/frontends.md`. If a change to unitlint
//! needs a change to this file, it breaks such front ends too.
//!
//! ```text
//! global NAME UNIT    defines a variable for all files
//! extern NAME         uses one
//! def NAME            starts a function of `x`, which stores in `result`
//! NAME = POSTFIX      `a b + 60 * @f`, where `@f` calls; also `/`, `sqrt` and `<`
//! if, else, end       arms that never run together
//! retire NAME         has the rules report a name
//! ```

use std::collections::HashMap;

use unitlint_facts::{
    Atom, Basis, BodyBuilder, BranchId, Code, Counts, Declaration, Diagnostic, Entry, Evidence,
    FileFacts, Files, Frontend, Id, Kind, Linkage, Literal, LiteralKind, Name, NumberType, Power,
    Question, ReadError, Reference, Remark, Role, Rows, Severity, Site, SiteKind, Span, Statement,
    Term,
};
use unitlint_units::UnitTable;

pub struct Toy {
    pub units: UnitTable,
    /// An input of the rules, each of whose rows raises a question with a witness.
    pub relation: &'static str,
}

impl Frontend for Toy {
    fn extensions(&self) -> &'static [&'static str] {
        &["toy"]
    }

    fn lower(&self, path: &str, files: &dyn Files) -> Result<FileFacts, ReadError> {
        let source = files.source(path)?;
        let facts = FileFacts { sources: vec![source.clone()], ..FileFacts::default() };
        let mut file = File { path, text: &source.text, facts };
        let lines: Vec<Vec<_>> =
            source.text.lines().map(|line| line.split_whitespace().collect()).collect();
        for part in lines.chunk_by(|_, next| next.first() != Some(&"def")) {
            match part[0][..] {
                ["def", name] => file.function(name, &part[1..]),
                _ => part.iter().for_each(|words| file.declaration(words, self)),
            }
        }
        Ok(file.facts)
    }
}

struct File<'a> {
    path: &'a str,
    text: &'a str,
    facts: FileFacts,
}

#[derive(Default)]
struct Function<'a> {
    builder: BodyBuilder,
    names: HashMap<&'a str, Term>,
    /// Each open `if`, with the branch that it stands in.
    forks: Vec<(u32, BranchId)>,
}

impl<'a> File<'a> {
    fn span(&self, word: &str) -> Span {
        let start = (word.as_ptr().addr() - self.text.as_ptr().addr()) as u32;
        Span { source: 0, start, end: start + word.len() as u32 }
    }

    fn symbol(&self, name: &str) -> Id {
        Id::of_text(self.path).child(name)
    }

    fn diagnostic(&self, code: Code, severity: Severity, word: &str, text: &str) -> Diagnostic {
        Diagnostic::new(code, severity, self.facts.locate(self.span(word)), text)
    }

    fn declare(&mut self, name: &str, kind: Kind) {
        let (symbol, span, number) = (self.symbol(name), self.span(name), NumberType::Floating);
        let declaration = Declaration { symbol, slot: 0, kind, name: name.into(), number, span };
        self.facts.declarations.push(declaration);
        self.facts.exports.push(Linkage { symbol, name: name.into() });
    }

    fn declaration(&mut self, words: &[&str], toy: &Toy) {
        match *words {
            ["global", name, unit] => {
                self.declare(name, Kind::Variable);
                self.facts.evidence.push(Evidence {
                    symbol: self.symbol(name),
                    slot: 0,
                    basis: Basis::Annotation,
                    unit: toy.units.parse(unit).ok(),
                    statement: Statement { subject: name.into(), span: self.span(unit) },
                });
            }
            ["extern", name] => {
                self.facts.imports.push(Linkage { symbol: self.symbol(name), name: name.into() });
            }
            ["retire", name] => self.retire(name, toy.relation),
            _ => {}
        }
    }

    fn retire(&mut self, name: &str, relation: &str) {
        let (id, code) = (self.symbol(name), Code("retired".into()));
        let diagnostic = self.diagnostic(code, Severity::Warning, name, "{name} is retired");
        self.facts.names.push(Name { id, text: name.into(), location: None });
        self.facts
            .relations
            .push(Rows { relation: relation.into(), rows: vec![[id.0, id.0, 0, 0]] });
        self.facts.questions.push(Question { id, diagnostic, witness: None });
        self.facts.entries.push(Entry {
            span: self.span(name),
            kind: Kind::Definition,
            name: format!("retired {name}"),
            unit: Some("1".into()),
            stated: true,
            details: Vec::new(),
        });
    }

    fn function(&mut self, name: &str, lines: &[Vec<&'a str>]) {
        let (symbol, mut function) = (self.symbol(name), Function::default());
        self.declare(name, Kind::Function);
        let broken = lines.iter().find(|words| self.statement(&mut function, words).is_none());
        let Counts { functions, functions_skipped, .. } = &mut self.facts.counts;
        *(if broken.is_some() { functions_skipped } else { functions }) += 1;
        if let Some(words) = broken {
            let error = self.diagnostic(Code::SYNTAX_ERROR, Severity::Error, words[0], "bad line");
            self.facts.diagnostics.push(error);
        } else {
            self.facts.bodies.push(function.builder.finish(symbol, Some(symbol), self.span(name)));
        }
    }

    fn statement(&mut self, function: &mut Function<'a>, words: &[&'a str]) -> Option<()> {
        match *words {
            [] => {}
            [keyword @ ("if" | "else")] => {
                let builder = &mut function.builder;
                if keyword == "if" {
                    function.forks.push((builder.fork(), builder.branch));
                }
                let &(fork, parent) = function.forks.last()?;
                builder.branch = builder.arm(parent, fork);
            }
            ["end"] => function.builder.branch = function.forks.pop()?.1,
            [target, "=", ref postfix @ ..] => {
                let mut stack = Vec::new();
                for word in postfix {
                    let term = self.evaluate(function, word, &mut stack)?;
                    stack.push((term, self.span(word)));
                }
                let ((term, found), expected) = (stack.pop()?, self.span(target));
                let (place, kind) = (self.variable(function, target), SiteKind::Assign);
                function.builder.equate(&term, &place, Role::Check, Site { kind, found, expected });
            }
            _ => return None,
        }
        Some(())
    }

    fn evaluate(
        &mut self,
        function: &mut Function<'a>,
        word: &'a str,
        stack: &mut Vec<(Term, Span)>,
    ) -> Option<Term> {
        let builder = &mut function.builder;
        if let Ok(value) = word.parse() {
            return Some(builder.literal(Literal::exact(value, LiteralKind::Conversion)).into());
        }
        if let Some(callee) = word.strip_prefix('@') {
            let ((argument, found), call) = (stack.pop()?, builder.call(self.symbol(callee)));
            let [result, parameter] =
                [0, 1].map(|slot| builder.atom(Atom::Argument { call, slot }));
            let site = Site { kind: SiteKind::Argument, found, expected: self.span(callee) };
            builder.equate(&argument, &parameter.into(), Role::Check, site);
            return Some(result.into());
        }
        match word {
            "sqrt" => Term::default().times(&stack.pop()?.0, Power::new(1, 2)),
            "*" | "/" => {
                let (right, left) = (stack.pop()?.0, stack.pop()?.0);
                left.times(&right, if word == "*" { Power::ONE } else { -Power::ONE })
            }
            "+" | "<" => {
                let ((right, found), (left, expected)) = (stack.pop()?, stack.pop()?);
                let kind = if word == "+" { SiteKind::Add } else { SiteKind::Compare };
                let sum = builder.unite(&right, &left, Site { kind, found, expected });
                if word == "+" {
                    return Some(sum);
                }
                self.facts.remarks.push(Remark {
                    location: self.facts.locate(found),
                    message: "these cannot be compared".into(),
                    related: Vec::new(),
                    keeps_help: false,
                });
                Some(Term::default())
            }
            _ => Some(self.variable(function, word)),
        }
    }

    fn variable(&self, function: &mut Function<'a>, name: &'a str) -> Term {
        let mut globals = self.facts.exports.iter().chain(&self.facts.imports);
        let atom = match (name, globals.find(|it| it.name == name)) {
            ("result", _) => Atom::Slot(0),
            ("x", _) => Atom::Slot(1),
            (_, Some(global)) => Atom::Shared(Reference::whole(global.symbol)),
            _ => Atom::Local,
        };
        function.names.entry(name).or_insert_with(|| function.builder.atom(atom).into()).clone()
    }
}
