//! Lists the names that a run of items declares.

use std::sync::Arc;

use crate::Name;
use crate::ast::{BaseType, Enum, Item, Record, Specifiers, Storage};

/// Where a run of items declares a name.
pub(crate) enum Entry {
    Item { item: u32, declarator: u32, is_typedef: bool },
    Tag(Arc<Record>),
    Enum(Arc<Enum>),
    Enumerator(Arc<Enum>, u32),
}

/// Everything that `items` declare, in order.
pub(crate) fn entries(items: &[Item]) -> Box<[(Name, Entry)]> {
    let mut entries = Vec::with_capacity(items.len());
    for (item, written) in (0..).zip(items) {
        match written {
            Item::Function(function) => {
                let is_typedef = function.specifiers.storage == Storage::Typedef;
                let entry = Entry::Item { item, declarator: 0, is_typedef };
                entries.extend(function.declarator.name.map(|it| (it.name, entry)));
            }
            Item::Using(using) => {
                let entry = Entry::Item { item, declarator: 0, is_typedef: false };
                entries.push((using.path.last().name, entry));
            }
            Item::Declaration(declaration) => {
                add_types(&declaration.specifiers, &mut entries);
                let is_typedef = declaration.specifiers.storage == Storage::Typedef;
                for (declarator, declared) in (0..).zip(&declaration.declarators) {
                    let entry = Entry::Item { item, declarator, is_typedef };
                    entries.extend(declared.declarator.name.map(|it| (it.name, entry)));
                }
            }
        }
    }
    entries.into()
}

fn add_types(specifiers: &Specifiers, entries: &mut Vec<(Name, Entry)>) {
    match &specifiers.base {
        BaseType::Record(record) => {
            let Some(members) = &record.members else { return };
            entries.extend(record.tag.map(|tag| (tag.name, Entry::Tag(Arc::clone(record)))));
            members.iter().for_each(|member| add_types(&member.specifiers, entries));
        }
        BaseType::Enum(definition) => {
            let tag = definition.tag.filter(|_| definition.enumerators.is_some());
            entries.extend(tag.map(|tag| (tag.name, Entry::Enum(Arc::clone(definition)))));
            for (index, enumerator) in (0..).zip(definition.enumerators.iter().flatten()) {
                let entry = Entry::Enumerator(Arc::clone(definition), index);
                entries.push((enumerator.name.name, entry));
            }
        }
        _ => {}
    }
}
