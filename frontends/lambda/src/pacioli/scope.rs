//! What each name means in each module.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use unitlint_facts::Code;

use super::ast::{Item, Keys};
use super::loader::{Loaded, ModuleId};
use super::vector_name;
use crate::output::Output;
use crate::syntax::Name;

/// One name may stand for one thing of each kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Value,
    Declaration,
    Synonym,
    Index,
    Unit,
    /// Named with its index set: `I!u`.
    UnitVector,
}

/// An item of a module.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ItemId {
    pub module: ModuleId,
    pub item: usize,
}

#[derive(Default)]
struct Table {
    items: FxHashMap<(Kind, SmolStr), usize>,
    exports: FxHashSet<SmolStr>,
    broken: FxHashSet<SmolStr>,
    /// The module itself, then the others whose names it sees, nearest first.
    visible: OnceCell<Vec<ModuleId>>,
}

pub struct Scopes<'a> {
    pub loaded: &'a Loaded,
    tables: Vec<Table>,
    /// The files of the libraries that every module imports.
    core: Vec<ModuleId>,
    keys: FxHashMap<ItemId, FxHashSet<&'a str>>,
    /// The names of units, index sets and types, which a printed variable must not take.
    pub type_names: FxHashSet<SmolStr>,
}

fn defined_by(item: &Item) -> Option<(Kind, Name)> {
    Some(match item {
        Item::Value(name, _) => (Kind::Value, name.clone()),
        Item::Declaration(name, _) => (Kind::Declaration, name.clone()),
        Item::Synonym(name, ..) => (Kind::Synonym, name.clone()),
        Item::Index(name, _) => (Kind::Index, name.clone()),
        Item::Unit(name, ..) => (Kind::Unit, name.clone()),
        Item::UnitVector(index, name, _) => (Kind::UnitVector, vector_name(index, name)),
        Item::Expression(..) | Item::Broken(_) => return None,
    })
}

impl<'a> Scopes<'a> {
    pub fn new(loaded: &'a Loaded, output: &mut Output) -> Self {
        let (tables, core, keys, type_names) = Default::default();
        let mut scopes = Scopes { loaded, tables, core, keys, type_names };
        scopes.core = scopes.with_includes(loaded.implicit.iter().copied());
        for module in 0..loaded.modules.len() {
            let exports = loaded.modules[module].file.exports.iter().map(|name| name.text.clone());
            scopes.tables.push(Table { exports: exports.collect(), ..Table::default() });
            for item in 0..loaded.modules[module].file.items.len() {
                scopes.enter(ItemId { module, item }, output);
            }
        }
        scopes
    }

    fn enter(&mut self, place: ItemId, output: &mut Output) {
        let item = self.item(place);
        match item {
            Item::Broken(name) => _ = self.tables[place.module].broken.insert(name.text.clone()),
            Item::Index(_, Keys::Listed(keys)) => {
                self.keys.insert(place, keys.iter().map(|key| key.text.as_str()).collect());
            }
            _ => {}
        }
        let Some((kind, name)) = defined_by(item) else { return };
        if !matches!(kind, Kind::Value | Kind::Declaration) {
            self.type_names.insert(name.text.clone());
        }
        let items = &mut self.tables[place.module].items;
        let first = *items.entry((kind, name.text.clone())).or_insert(place.item);
        if first != place.item
            && let Some((_, first)) = defined_by(self.item(ItemId { item: first, ..place }))
        {
            output.duplicate(&name, first.span);
        }
    }

    pub fn item(&self, place: ItemId) -> &'a Item {
        &self.loaded.modules[place.module].file.items[place.item]
    }

    /// The keys of an index set, if its definition lists them.
    pub fn keys(&self, index: ItemId) -> Option<&FxHashSet<&'a str>> {
        self.keys.get(&index)
    }

    /// What a module itself defines.
    pub fn own(&self, module: ModuleId, kind: Kind, name: &str) -> Option<ItemId> {
        let item = *self.tables[module].items.get(&(kind, name.into()))?;
        Some(ItemId { module, item })
    }

    /// The declaration of a module's own value if it has one, or else its definition.
    pub fn own_value(&self, module: ModuleId, name: &str) -> Option<ItemId> {
        self.own(module, Kind::Declaration, name).or_else(|| self.own(module, Kind::Value, name))
    }

    pub fn find(&self, from: ModuleId, kind: Kind, name: &str) -> Option<ItemId> {
        let needs_export = matches!(kind, Kind::Value | Kind::Synonym);
        for &module in self.visible(from) {
            let found = match kind {
                Kind::Value => self.own_value(module, name),
                _ => self.own(module, kind, name),
            };
            let is_open = || module == from || self.loaded.modules[from].includes.contains(&module);
            if found.is_some() && (!needs_export || self.exports(module, name) || is_open()) {
                return found;
            }
            if self.tables[module].broken.contains(name) {
                break;
            }
        }
        None
    }

    fn exports(&self, module: ModuleId, name: &str) -> bool {
        self.is_prelude(module) || self.tables[module].exports.contains(name)
    }

    /// What a name in a type stands for. A library's type may hold one that `from` cannot name.
    pub fn find_anywhere(&self, from: ModuleId, kind: Kind, name: &str) -> Option<ItemId> {
        let anywhere = || (0..self.tables.len()).find_map(|module| self.own(module, kind, name));
        self.find(from, kind, name).or_else(anywhere)
    }

    pub fn is_prelude(&self, module: ModuleId) -> bool {
        self.loaded.modules[module].is_prelude
    }

    /// The library function that an operator stands for, whatever its name means to the user.
    pub fn operator(&self, name: &str) -> Option<ItemId> {
        let mut modules = self.core.iter().chain(&self.loaded.fallback);
        modules.find_map(|&module| self.own_value(module, name))
    }

    pub fn is_core(&self, module: ModuleId) -> bool {
        self.core.contains(&module)
    }

    pub fn visible(&self, module: ModuleId) -> &[ModuleId] {
        self.tables[module].visible.get_or_init(|| {
            let Loaded { modules, implicit, fallback } = self.loaded;
            let libraries = if modules[module].is_prelude { fallback } else { implicit };
            let imports = modules[module].imports.iter().chain(libraries).copied();
            self.with_includes([module].into_iter().chain(imports))
        })
    }

    /// Each of `starts`, followed by all that it includes.
    pub fn with_includes(
        &self,
        starts: impl DoubleEndedIterator<Item = ModuleId>,
    ) -> Vec<ModuleId> {
        let (mut all, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<_> = starts.rev().collect();
        while let Some(module) = pending.pop() {
            if seen.insert(module) {
                all.push(module);
                pending.extend(self.loaded.modules[module].includes.iter().rev());
            }
        }
        all
    }

    /// Reports a name that [`Self::find`] misses, unless an earlier error accounts for it.
    pub fn report_unknown<'n>(
        &'n self,
        from: ModuleId,
        kind: Kind,
        name: &Name,
        locals: impl Iterator<Item = &'n str>,
        output: &mut Output,
    ) {
        let (visible, text) = (self.visible(from), &name.text);
        let is_excused = |&module: &ModuleId| {
            self.loaded.modules[module].is_incomplete || self.tables[module].broken.contains(text)
        };
        if visible.iter().any(is_excused) {
            return;
        }
        let (code, noun) = match kind {
            Kind::Unit => (Code::UNKNOWN_UNIT, "unit or type"),
            Kind::UnitVector => (Code::UNKNOWN_UNIT, "unit vector"),
            Kind::Index => (crate::codes::UNKNOWN_NAME, "index set"),
            Kind::Synonym => (crate::codes::UNKNOWN_NAME, "type"),
            Kind::Value | Kind::Declaration => (crate::codes::UNKNOWN_NAME, "name"),
        };
        let is_hidden = |&&module: &&ModuleId| match kind {
            Kind::Value => self.own_value(module, text).is_some(),
            _ => [kind, Kind::Synonym].iter().any(|&kind| self.own(module, kind, text).is_some()),
        };
        let message = match visible[1..].iter().find(is_hidden) {
            Some(&module) => {
                format!("`{}` does not export `{text}`", output.facts.sources[module].path)
            }
            None => format!("unknown {noun} `{text}`"),
        };
        let names = visible.iter().flat_map(|&module| self.tables[module].items.keys());
        let is_alike =
            |other: Kind| other == kind || (kind, other) == (Kind::Value, Kind::Declaration);
        let names = names.filter(|key| is_alike(key.0)).map(|key| key.1.as_str());
        output.unknown(code, name, message, names.chain(locals));
    }
}
