//! Finds the declarations of a name at file scope.

use std::sync::Arc;

use crate::Name;
use crate::ast::{Declaration, Enum, Enumerator, Function, InitDeclarator, Item, Record, Using};
use crate::entry::Entry;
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

/// An entry's number, which tells whether it declares a type. A class has the name of all its
/// constructors, and a search for the type then passes them without a look at their trees.
#[derive(Clone, Copy, Default)]
struct Link(u32);

impl Link {
    fn new(number: u32, entry: &Entry) -> Link {
        let is_type =
            matches!(entry, Entry::Tag(_) | Entry::Enum(_) | Entry::Item { is_typedef: true, .. });
        Link(number << 1 | u32::from(is_type))
    }

    #[inline]
    fn number(self) -> u32 {
        self.0 >> 1
    }

    #[inline]
    fn is_type(self) -> bool {
        self.0 & 1 == 1
    }
}

/// The runs of a unit's items, with each name's entries chained together.
pub(crate) struct FileScope {
    pub runs: Vec<Arc<Items>>,
    /// The number of the first entry of each run. Entries are numbered from 1.
    firsts: Vec<u32>,
    latest: NameMap<Link>,
    /// By an entry's number, that of the one before it with the same name, or 0.
    earlier: Vec<Link>,
}

impl FileScope {
    pub fn new(runs: Vec<Arc<Items>>) -> FileScope {
        let mut earlier =
            Vec::with_capacity(runs.iter().map(|run| run.entries.len()).sum::<usize>() + 1);
        earlier.push(Link::default());
        let (mut firsts, mut latest) = (Vec::with_capacity(runs.len()), NameMap::default());
        for run in &runs {
            let first = earlier.len() as u32;
            firsts.push(first);
            let numbered = run.entries.iter().zip(first..);
            earlier.extend(
                numbered
                    .map(|((name, entry), number)| latest.insert(*name, Link::new(number, entry))),
            );
        }
        FileScope { runs, firsts, latest, earlier }
    }

    #[inline]
    pub fn declarations(&self, name: Name) -> impl Iterator<Item = Declares<'_>> {
        self.links(name).filter_map(|link| self.entry(link.number()))
    }

    #[inline]
    pub fn types(&self, name: Name) -> impl Iterator<Item = Declares<'_>> {
        self.links(name).filter(|link| link.is_type()).filter_map(|link| self.entry(link.number()))
    }

    /// The latest comes first.
    #[inline]
    fn links(&self, name: Name) -> impl Iterator<Item = Link> {
        let earlier = |link: &Link| Some(self.earlier[link.number() as usize]);
        std::iter::successors(Some(self.latest.get(name)), earlier)
            .take_while(|it| it.number() != 0)
    }

    #[inline]
    fn entry(&self, number: u32) -> Option<Declares<'_>> {
        let index = self.firsts.partition_point(|&first| first <= number) - 1;
        let run = &self.runs[index];
        Some(match &run.entries[(number - self.firsts[index]) as usize].1 {
            &Entry::Item { item, declarator, .. } => match &run.items[item as usize] {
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
