//! Finds what a name in the source stands for.
//!
//! Facts hold no list of uses, so a name is resolved from what the function around it declares and
//! mentions. Where that leaves several meanings, each is described.

use unitlint_facts::{
    Atom, AtomId, Declaration, FileFacts, Id, Kind, LocatedBody, Location, NumberType, Span,
};

use super::locals::Locals;
use super::{Inference, Inferred, declarations};
use crate::local::Surroundings;
use crate::report::Report;

const MAX_MEANINGS: usize = 4;

/// One occurrence of a name.
struct Lookup<'a> {
    report: Report<'a>,
    file: &'a FileFacts,
    name: &'a str,
    span: Span,
    /// The slots of the last thing that is declared before it: the function, if it is in one.
    slots: &'a [Declaration],
    body: Option<&'a LocatedBody>,
}

impl Report<'_> {
    /// What the name at `word` stands for, with the origins of its unit. `is_field` says that it is
    /// selected from a record.
    pub fn look_up(&self, word: &Location, is_field: bool) -> Vec<Inferred> {
        let Some(file) = self.files.get(&word.source.path) else { return Vec::new() };
        let span = Span { source: 0, start: word.range.start, end: word.range.end };
        let before = declarations(file).filter(|slots| precedes(slots[0].span, span));
        let slots = before.max_by_key(|slots| slots[0].span.start).unwrap_or_default();
        let is_named =
            |it: &&LocatedBody| slots.first().is_some_and(|own| own.span == it.sites.name);
        let body = file.bodies.iter().find(is_named);
        let lookup = Lookup { report: *self, file, name: word.text(), span, slots, body };
        let found = match is_field {
            true => lookup.declared_elsewhere(true),
            false => (lookup.entry())
                .or_else(|| lookup.local())
                .or_else(|| lookup.declared_here())
                .or_else(|| lookup.declared_elsewhere(false))
                .or_else(|| lookup.imported())
                .or_else(|| lookup.stated_in_body()),
        };
        found.unwrap_or_default()
    }
}

impl<'a> Lookup<'a> {
    fn inference(&self, symbols: &[Id], body: Option<&LocatedBody>) -> Inference<'a> {
        let inference = Inference::about(&self.report, symbols.iter().copied(), body.as_slice());
        Inference { explains: Some(&self.file.sources[0].path), ..inference }
    }

    fn has_name(&self, span: Span) -> bool {
        span.source == 0 && self.file.sources[0].slice(span.start..span.end) == self.name
    }

    /// Each side of a constraint that is one atom, with its place.
    fn lone_atoms(&self) -> impl Iterator<Item = (Span, AtomId)> + use<'a> {
        let sides = self.body.into_iter().flat_map(|LocatedBody { body, sites }| {
            body.constraints.iter().zip(&sites.constraints).flat_map(|(constraint, site)| {
                [(site.found, body.found(constraint)), (site.expected, body.expected(constraint))]
            })
        });
        sides.filter_map(|side| match side {
            (span, &[(atom, power)]) if power == 1.into() => Some((span, atom)),
            _ => None,
        })
    }

    /// What a front end lists itself.
    fn entry(&self) -> Option<Vec<Inferred>> {
        let named = self.file.entries.iter().filter(|it| it.name == self.name);
        let span =
            named.max_by_key(|it| precedes(it.span, self.span).then_some(it.span.start))?.span;
        Some(self.report.infer_range(&self.file.sources[0].path, span.start..span.start + 1))
    }

    /// A local variable or a parameter. Each assignment may give it another unit.
    fn local(&self) -> Option<Vec<Inferred>> {
        let located = self.body?;
        let (kind, declared, first) = self.local_declaration(located)?;
        let later = located.sites.variables.iter().map(|it| it.0);
        let later = later.filter(|it| it.start > declared.start && self.has_name(*it));
        let scope = declared.start..later.map(|it| it.start).min().unwrap_or(u32::MAX);
        let uses =
            self.lone_atoms().filter(|it| scope.contains(&it.0.start) && self.has_name(it.0));
        let mut values: Vec<_> = std::iter::once((declared, first)).chain(uses).collect();
        if let Some(&exact) = values.iter().find(|value| value.0 == self.span) {
            values = vec![exact];
        }
        values.retain(|value| precedes(value.0, self.span));
        let inference = self.inference(&[], self.body);
        let locals = Locals::solve(&inference, self.file, located);
        let mut answers: Vec<_> = Vec::new();
        for answer in values.iter().map(|value| locals.answer(value.1)) {
            if answers.iter().all(|it: &super::Answer| it.unit != answer.unit) {
                answers.push(answer);
            }
        }
        let entry = |answer| inference.entry(self.file.locate(declared), kind, self.name, answer);
        Some(answers.into_iter().take(MAX_MEANINGS).map(entry).collect())
    }

    /// The kind, place and first value of the nearest local or parameter of this name.
    fn local_declaration(&self, located: &LocatedBody) -> Option<(Kind, Span, AtomId)> {
        let variables = located.sites.variables.iter();
        let variables = variables.filter(|it| precedes(it.0, self.span) && self.has_name(it.0));
        if let Some(&(span, atom)) = variables.max_by_key(|it| it.0.start) {
            return Some((Kind::Local, span, atom));
        }
        let parameter = self.slots.iter().skip(1).find(|it| it.name == self.name)?;
        let atom = located.body.atoms.iter().position(|it| *it == Atom::Slot(parameter.slot))?;
        Some((Kind::Parameter, parameter.span, AtomId(atom as u32)))
    }

    /// The declaration itself, or a parameter that no constraint mentions.
    fn declared_here(&self) -> Option<Vec<Inferred>> {
        let is_meant =
            |it: &Declaration| it.span == self.span || it.slot > 0 && it.name == self.name;
        let at = self.slots.iter().position(is_meant)?;
        let inference = self.inference(&[self.slots[0].symbol], None);
        Some(inference.declared(self.file, self.slots, at).into_iter().collect())
    }

    /// The globals or fields of this name that the use is most likely to mean.
    fn declared_elsewhere(&self, is_field: bool) -> Option<Vec<Inferred>> {
        let is_meant = |slots: &&[Declaration]| {
            let owner = slots[0].name.strip_suffix(self.name);
            owner.is_some_and(|it| if is_field { it.ends_with('.') } else { it.is_empty() })
        };
        let mut all = Vec::new();
        for file in self.report.files.values() {
            for slots in declarations(file).filter(is_meant) {
                all.extend(self.distance(file, &slots[0]).map(|distance| (distance, file, slots)));
            }
        }
        let nearest = all.iter().map(|it| it.0).min()?;
        all.retain(|it| it.0 == nearest);
        // A definition names its parameters as its body does, so it is better than a prototype.
        let target = |slots: &[Declaration]| self.report.program.target(slots[0].symbol);
        all.sort_by_key(|it| (target(it.2), target(it.2) != it.2[0].symbol));
        all.dedup_by_key(|it| target(it.2));
        all.truncate(MAX_MEANINGS);
        let inference =
            self.inference(&all.iter().map(|it| it.2[0].symbol).collect::<Vec<_>>(), None);
        Some(all.iter().filter_map(|it| inference.declared(it.1, it.2, 0)).collect())
    }

    /// Lower is likelier. `None` for a declaration that this file cannot see.
    fn distance(&self, home: &FileFacts, declaration: &Declaration) -> Option<u8> {
        let program = self.report.program;
        let is_it = |symbol: Id| program.target(symbol) == program.target(declaration.symbol);
        let body = self.body.map(|located| &*located.body);
        let is_read_here = |(span, atom): (Span, AtomId)| {
            (span.source, span.end) == (0, self.span.end)
                && matches!(body.map(|it| it.atom(atom)), Some(Atom::Shared(it)) if is_it(it.declared))
        };
        let mut mentioned = body.into_iter().flat_map(|body| {
            body.references().map(|reference| reference.declared).chain(body.calls.iter().copied())
        });
        let path = &home.sources.first()?.path;
        if self.lone_atoms().any(is_read_here) {
            Some(0)
        } else if mentioned.any(is_it) {
            Some(1)
        } else if self.file.sources.iter().any(|source| source.path == *path)
            || self.file.includes.contains(path)
        {
            Some(2)
        } else {
            self.file.imports.iter().any(|import| is_it(import.symbol)).then_some(3)
        }
    }

    /// A function or variable that no checked file declares, such as a library's.
    fn imported(&self) -> Option<Vec<Inferred>> {
        let symbol = self.file.imports.iter().find(|import| import.name == self.name)?.symbol;
        let evidence = self.file.evidence.iter().filter(|evidence| evidence.symbol == symbol);
        let last = evidence.map(|evidence| evidence.slot).max()?;
        let is_called = self.file.bodies.iter().any(|it| it.body.calls.contains(&symbol));
        let kind = if is_called || last > 0 { Kind::Function } else { Kind::Variable };
        let declaration = |slot| {
            let stated = self.report.program.stated(symbol, slot);
            let number = stated.map_or(NumberType::Other, |_| NumberType::Unknown);
            Declaration { symbol, slot, kind, name: self.name.into(), number, span: self.span }
        };
        let slots: Vec<_> = (0..=last).map(declaration).collect();
        Some(vec![self.inference(&[], None).declared(self.file, &slots, 0)?])
    }

    /// A constant whose unit the body states for itself.
    fn stated_in_body(&self) -> Option<Vec<Inferred>> {
        let located = self.body?;
        let (atom, statement) =
            located.sites.statements.iter().find(|it| it.1.subject == self.name)?;
        let inference = self.inference(&[], None);
        let answer = Locals::solve(&inference, self.file, located).answer(*atom);
        let location = self.file.locate(statement.span);
        Some(vec![inference.entry(location, Kind::Constant, self.name, answer)])
    }
}

/// Whether `first` is in the file itself, and starts no later than `second`.
fn precedes(first: Span, second: Span) -> bool {
    first.source == 0 && first.start <= second.start
}
