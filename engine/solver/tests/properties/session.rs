//! Drives the solver as the dataflow does, with one file for each function of a model program.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, LazyLock};

use unitlint_facts::{
    Atom, Basis, BodyBuilder, Diagnostic, FileFacts, Id, Reference, Role, Site, SiteKind, Source,
    Span, Term,
};
use unitlint_solver::{Component, Components, Index, Level, Program, Report, SharedConflict};
use unitlint_units::{Unit, UnitTable};

use crate::model::{Function, Operand, Statement, UNITS};

static TABLE: LazyLock<UnitTable> = LazyLock::new(UnitTable::builtin);

#[derive(Default)]
pub struct Session {
    program: Program,
    components: Components,
    conflicts: BTreeMap<Arc<Component>, Vec<SharedConflict>>,
    files: BTreeMap<Arc<str>, FileFacts>,
    index: Index,
}

impl Session {
    pub fn of(program: &BTreeMap<usize, Function>) -> Session {
        let mut session = Session::default();
        for (number, function) in program {
            session.set(*number, Some(function));
        }
        session
    }

    pub fn set(&mut self, number: usize, function: Option<&Function>) {
        let path: Arc<str> = number.to_string().into();
        if let Some(old) = self.files.remove(&path) {
            self.index.remove(&path, &old);
        }
        let Some(function) = function else { return self.program.remove_body(symbol(number)) };
        let facts = lower(number, function);
        self.program.set_body(facts.bodies[0].body.clone());
        self.index.add(&path, &facts);
        self.files.insert(path, facts);
    }

    pub fn diagnostics(&mut self) -> Vec<Diagnostic> {
        for (row, change) in self.program.solve().rows {
            self.components.update_row(row, change);
        }
        for (component, change) in self.components.changed() {
            if change > 0 {
                self.conflicts.insert(component.clone(), component.solve(Level::Unit));
            } else {
                self.conflicts.remove(&component).expect("only a live component goes");
            }
        }
        let report = Report {
            program: &self.program,
            files: &self.files,
            index: &self.index,
            units: &TABLE,
        };
        report.diagnostics(self.conflicts.values().flatten())
    }

    pub fn globals(&self) -> BTreeMap<usize, Unit> {
        let known = self.conflicts.keys().flat_map(|component| component.determined(Level::Unit));
        known.map(|(symbol, unit)| (symbol.0 as usize, unit)).collect()
    }
}

fn symbol(function: usize) -> Id {
    Id::of(&function)
}

fn lower(number: usize, function: &Function) -> FileFacts {
    let mut builder = BodyBuilder::default();
    let mut atoms = HashMap::new();
    let mut term = |builder: &mut BodyBuilder, operand| {
        Term::from(*atoms.entry(operand).or_insert_with(|| match operand {
            Operand::Local(_) => builder.local(),
            Operand::Slot(slot) => builder.atom(Atom::Slot(slot as u32)),
            Operand::Global(global) => {
                builder.atom(Atom::Shared(Reference::whole(Id(global as u64))))
            }
            Operand::Known(unit) => {
                builder.atom(Atom::Known(TABLE.parse(UNITS[unit].0).unwrap(), Basis::Annotation))
            }
        }))
    };
    for (line, statement) in (0..).zip(&function.statements) {
        let span = Span { source: 0, start: line, end: line + 1 };
        let site = Site { kind: SiteKind::Assign, found: span, expected: span };
        match statement {
            Statement::Equate(product, other) => {
                let product = product.iter().fold(Term::default(), |so_far, &(operand, power)| {
                    so_far.times(&term(&mut builder, operand), power.into()).unwrap()
                });
                let other = term(&mut builder, *other);
                builder.equate(&product, &other, Role::Check, site);
            }
            Statement::Call(callee, arguments) => {
                let call = builder.call(symbol(*callee));
                for (slot, argument) in (0..).zip(arguments) {
                    let (found, expected) = (
                        term(&mut builder, *argument),
                        builder.atom(Atom::Argument { call, slot }),
                    );
                    builder.equate(&found, &expected.into(), Role::Check, site);
                }
            }
        }
    }
    FileFacts {
        sources: vec![Source::new(number.to_string(), "\n".repeat(function.statements.len()))],
        bodies: vec![builder.finish(symbol(number), Some(symbol(number)), Span::default())],
        ..FileFacts::default()
    }
}
