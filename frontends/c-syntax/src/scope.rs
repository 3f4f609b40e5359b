//! Finds the declarations of a name at file scope.

use std::sync::Arc;

use crate::Name;
use crate::ast::{
    BaseType, Declaration, Enum, Enumerator, Function, InitDeclarator, Item, Record, Specifiers,
    Using,
};
use crate::name_map::NameMap;
use crate::parser::Items;

/// One declaration of a name at file scope.
#[derive(Debug, Clone, Copy)]
pub enum Declares<'a> {
    Function(&'a Function),
    /// A variable, a prototype or a typedef.
    Declarator(&'a Declaration, &'a InitDeclarator),
    /// The definition of a struct or union.
    Tag(&'a Record),
    /// The definition of an enum.
    Enum(&'a Enum),
    Enumerator(&'a Enumerator),
    /// By the last name of its path.
    Using(&'a Using),
}

/// Where a run of items declares a name.
pub(crate) enum Entry {
    Item { item: u32, declarator: u32 },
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
                let entry = Entry::Item { item, declarator: 0 };
                entries.extend(function.declarator.name.map(|it| (it.name, entry)));
            }
            Item::Using(using) => {
                entries.push((using.path.last().name, Entry::Item { item, declarator: 0 }));
            }
            Item::Declaration(declaration) => {
                add_types(&declaration.specifiers, &mut entries);
                for (declarator, declared) in (0..).zip(&declaration.declarators) {
                    let entry = Entry::Item { item, declarator };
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

/// The runs of a unit's items, with each name's entries chained together.
pub(crate) struct FileScope {
    pub runs: Vec<Arc<Items>>,
    /// The number of the first entry of each run. Entries are numbered from 1.
    firsts: Vec<u32>,
    latest: NameMap<u32>,
    /// By an entry's number, that of the one before it with the same name, or 0.
    earlier: Vec<u32>,
}

impl FileScope {
    pub fn new(runs: Vec<Arc<Items>>) -> FileScope {
        let mut earlier =
            Vec::with_capacity(runs.iter().map(|run| run.entries.len()).sum::<usize>() + 1);
        earlier.push(0);
        let (mut firsts, mut latest) = (Vec::with_capacity(runs.len()), NameMap::default());
        for run in &runs {
            let first = earlier.len() as u32;
            firsts.push(first);
            let numbered = run.entries.iter().zip(first..);
            earlier.extend(numbered.map(|((name, _), number)| latest.insert(*name, number)));
        }
        FileScope { runs, firsts, latest, earlier }
    }

    /// The latest comes first.
    pub fn declarations(&self, name: Name) -> impl Iterator<Item = Declares<'_>> {
        let numbers = std::iter::successors(Some(self.latest.get(name)), |&number| {
            Some(self.earlier[number as usize])
        });
        numbers.take_while(|&number| number != 0).filter_map(|number| self.entry(number))
    }

    fn entry(&self, number: u32) -> Option<Declares<'_>> {
        let index = self.firsts.partition_point(|&first| first <= number) - 1;
        let run = &self.runs[index];
        Some(match &run.entries[(number - self.firsts[index]) as usize].1 {
            &Entry::Item { item, declarator } => match &run.items[item as usize] {
                Item::Function(function) => Declares::Function(function),
                Item::Using(using) => Declares::Using(using),
                Item::Declaration(declaration) => {
                    Declares::Declarator(declaration, &declaration.declarators[declarator as usize])
                }
            },
            Entry::Tag(record) => Declares::Tag(record),
            Entry::Enum(definition) => Declares::Enum(definition),
            Entry::Enumerator(definition, index) => {
                Declares::Enumerator(&definition.enumerators.as_ref()?[*index as usize])
            }
        })
    }
}
