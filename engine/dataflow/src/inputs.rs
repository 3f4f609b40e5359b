//! The input relations, as read from a file's facts.

use rustc_hash::FxHashMap;
use unitlint_facts::{Declaration, FileFacts, Id, Linkage};
use unitlint_rules::Row;
use unitlint_units::Unit;

/// The units that rows mention. `None` is `any`. It only grows, as distinct units are few.
#[derive(Default)]
pub(crate) struct UnitIds(FxHashMap<Id, Option<Unit>>);

pub(crate) const ANY: &str = "any";

impl UnitIds {
    pub fn id_of(unit: Option<&Unit>) -> Id {
        unit.map_or_else(|| Id::of_text(ANY), Id::of)
    }

    pub fn intern(&mut self, unit: Option<&Unit>) -> Id {
        let id = UnitIds::id_of(unit);
        self.0.entry(id).or_insert_with(|| unit.cloned());
        id
    }

    pub fn get(&self, id: Id) -> Option<&Unit> {
        self.0[&id].as_ref()
    }
}

/// Gives the rows that a file adds to one relation.
pub(crate) type Reader = fn(File, &mut UnitIds) -> Vec<Row>;

#[derive(Clone, Copy)]
pub(crate) struct File<'a> {
    pub relation: &'a str,
    pub path: &'a str,
    pub facts: &'a FileFacts,
}

/// A relation that is not known here is one that a front end fills itself.
pub(crate) fn reader(relation: &str) -> Reader {
    match relation {
        "evidence" => |file, units| {
            let rows = file.facts.evidence.iter().map(|evidence| {
                let unit = units.intern(evidence.unit.as_ref());
                [evidence.symbol.0, evidence.slot.into(), text(evidence.basis.name()), unit.0]
            });
            rows.collect()
        },
        "exports" => |file, _| linkages(&file.facts.exports, file.path),
        "imports" => |file, _| linkages(&file.facts.imports, file.path),
        "instance" => |file, _| pairs(&file.facts.instances),
        "member" => |file, _| pairs(&file.facts.members),
        "declaration" => {
            |file, _| declarations(file, |it| [text(it.kind.name()), text(it.number.name())])
        }
        "name" => |file, _| declarations(file, |it| [text(&it.name), 0]),
        "declared_in" => |file, _| {
            let path = text(file.path);
            let whole = file.facts.declarations.iter().filter(|declared| declared.slot == 0);
            whole.map(|declared| [declared.symbol.0, path, 0, 0]).collect()
        },
        "calls" => |file, _| {
            let bodies = file.facts.bodies.iter().map(|located| &located.body);
            let callers = bodies.filter_map(|body| Some((body.symbol?, &body.calls)));
            callers.flat_map(|(from, to)| to.iter().map(move |to| [from.0, to.0, 0, 0])).collect()
        },
        _ => |file, _| {
            let own = file.facts.relations.iter().filter(|it| it.relation == file.relation);
            own.flat_map(|it| &it.rows).copied().collect()
        },
    }
}

pub(crate) fn folder(path: &str) -> &str {
    path.rsplit_once('/').map_or(".", |(folder, _)| folder)
}

fn text(text: &str) -> u64 {
    Id::of_text(text).0
}

fn linkages(linkages: &[Linkage], path: &str) -> Vec<Row> {
    let folder = text(folder(path));
    linkages.iter().map(|linkage| [linkage.symbol.0, text(&linkage.name), folder, 0]).collect()
}

fn pairs(pairs: &[(Id, Id)]) -> Vec<Row> {
    pairs.iter().map(|(a, b)| [a.0, b.0, 0, 0]).collect()
}

fn declarations(file: File, rest: fn(&Declaration) -> [u64; 2]) -> Vec<Row> {
    let rows = file.facts.declarations.iter().map(|declaration| {
        let [third, fourth] = rest(declaration);
        [declaration.symbol.0, declaration.slot.into(), third, fourth]
    });
    rows.collect()
}
