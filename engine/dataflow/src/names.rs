//! Prints the values of rows. Names are looked up on demand, so no dictionary of them grows.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use unitlint_facts::{Basis, FileFacts, Id};
use unitlint_rules::Program;

use crate::inputs::folder;

pub(crate) type Files = BTreeMap<Arc<str>, FileFacts>;

/// The names that were found for some ids.
pub(crate) struct Names(FxHashMap<u64, Option<String>>);

impl Names {
    pub fn of_texts(wanted: impl Iterator<Item = u64>, files: &Files, rules: &Program) -> Names {
        let constant = |id| (id, rules.text(Id(id)).map(str::to_owned));
        let mut names = Names(wanted.map(constant).collect());
        if names.0.values().all(Option::is_some) {
            return names;
        }
        let mut offer = |text: &str| names.offer(Id::of_text(text), || text.to_owned());
        unitlint_rules::weights().flat_map(|it| [it.table, it.reason]).for_each(&mut offer);
        Basis::ALL.iter().for_each(|basis| offer(basis.name()));
        for (path, facts) in files {
            offer(path);
            offer(folder(path));
            facts.names.iter().for_each(|name| offer(&name.text));
            facts.exports.iter().chain(&facts.imports).for_each(|linkage| offer(&linkage.name));
            for declaration in &facts.declarations {
                offer(&declaration.name);
                offer(declaration.kind.name());
                offer(declaration.number.name());
            }
        }
        names
    }

    /// A symbol is printed with its home, because names repeat. The best kind of name goes first.
    pub fn of_symbols(wanted: impl Iterator<Item = u64>, files: &Files) -> Names {
        let mut names = Names(wanted.map(|id| (id, None)).collect());
        if names.0.is_empty() {
            return names;
        }
        for (path, facts) in files {
            for name in &facts.names {
                names.offer(name.id, || format!("{} ({path})", name.text));
            }
            for import in &facts.imports {
                names
                    .offer(import.symbol, || format!("{} (used in {})", import.name, folder(path)));
                names.offer(Id::of_text(&import.name), || format!("{} (external)", import.name));
            }
            let exported = facts.exports.iter().map(|export| (export.symbol, &export.name));
            let whole = facts.declarations.iter().filter(|declaration| declaration.slot == 0);
            for (symbol, name) in exported.chain(whole.map(|it| (it.symbol, &it.name))) {
                names.offer(symbol, || format!("{name} ({path})"));
            }
        }
        for facts in files.values() {
            for evidence in facts.evidence.iter().filter(|evidence| evidence.slot == 0) {
                names.offer(evidence.symbol, || evidence.statement.subject.to_string());
            }
        }
        names.offer_records(files);
        names
    }

    /// A record has no declaration, but its name starts those of its fields.
    fn offer_records(&mut self, files: &Files) {
        let members = files.values().flat_map(|facts| &facts.members);
        let records: FxHashMap<Id, Id> = members.copied().collect();
        for (path, facts) in files {
            for field in &facts.declarations {
                if let Some(&record) = records.get(&field.symbol)
                    && let Some((name, _)) = field.name.rsplit_once('.')
                {
                    self.offer(record, || format!("{name} ({path})"));
                }
            }
        }
    }

    fn offer(&mut self, id: Id, name: impl FnOnce() -> String) {
        if let Some(found) = self.0.get_mut(&id.0) {
            found.get_or_insert_with(name);
        }
    }

    /// The id itself, if it has no name.
    pub fn get(&self, id: u64) -> String {
        self.0.get(&id).cloned().flatten().unwrap_or_else(|| format!("#{id:016x}"))
    }
}
