//! Finds what a name means where it is used, through namespaces, classes and `using`.
//!
//! Most names come from headers and are never used, so each is looked up only when it is needed.

use smallvec::SmallVec;
use unitlint_c_syntax::ast::{
    BaseType, Enumerator, Identifier, Path, Record, Segment, Specifiers, Using,
};
use unitlint_c_syntax::{Declares, Name, Scope, TranslationUnit};

use crate::declared::{Declared, LocalTypes};
use crate::types::{Field, anonymous_record};

/// Typedefs and bases may name others this deep; a cycle ends here too.
const MAX_TYPEDEF_DEPTH: u32 = 16;
/// How many bases of one class are searched.
const MOST_BASES: usize = 32;

/// Resolves names: first those of the function at hand, then those of the translation unit.
#[derive(Clone, Copy)]
pub(crate) struct Types<'s, 'a> {
    pub local: Option<&'s LocalTypes<'a>>,
    pub unit: &'a TranslationUnit,
    /// How many more typedefs and bases may be followed.
    pub depth: u32,
}

/// A name where it is used.
#[derive(Clone, Copy)]
pub(super) struct Mention<'a> {
    pub name: Name,
    pub qualifiers: &'a [Segment],
    pub from: Scope,
}

impl<'a> Mention<'a> {
    pub fn plain(name: Name, from: Scope) -> Self {
        Mention { name, qualifiers: &[], from }
    }

    pub fn of(path: &'a Path, from: Scope) -> Self {
        let from = if path.is_global { Scope::default() } else { from };
        Mention { name: path.last().name, qualifiers: path.qualifiers(), from }
    }

    /// The last qualifier, with its template's arguments.
    pub fn qualifier(self) -> Option<(Mention<'a>, &'a Segment)> {
        let (last, qualifiers) = self.qualifiers.split_last()?;
        Some((Mention { name: last.name.name, qualifiers, from: self.from }, last))
    }

    pub fn is_in_standard_library(self) -> bool {
        self.qualifiers.first().is_some_and(|it| matches!(it.name.name.as_str(), "std" | "boost"))
    }
}

pub(super) enum NamedType<'a> {
    Typedef(Declared<'a>),
    Record(&'a Record),
    Enum,
}

pub(super) enum NamedValue<'a> {
    /// The scope that declares a variable, or some functions.
    Ordinary(Scope),
    Enumerator(&'a Enumerator),
}

pub(super) type Lineage<'a> = SmallVec<[&'a Record; 4]>;

impl<'s, 'a> Types<'s, 'a> {
    pub fn new(unit: &'a TranslationUnit, local: Option<&'s LocalTypes<'a>>) -> Self {
        Types { local, unit, depth: MAX_TYPEDEF_DEPTH }
    }

    pub fn deeper(self, cost: u32) -> Option<Self> {
        Some(Types { depth: self.depth.checked_sub(cost)?, ..self })
    }

    /// The name of a declaration's type, with its typedef if that is seen. `None` for a class.
    pub fn typedef_named(
        self,
        specifiers: &'a Specifiers,
    ) -> Option<(Identifier, Option<Declared<'a>>)> {
        let (name, mention) = match &specifiers.base {
            BaseType::Named(name) => (*name, Mention::plain(name.name, specifiers.scope)),
            BaseType::Path(path) => (path.last(), Mention::of(path, specifiers.scope)),
            _ => return None,
        };
        match self.find_type(mention) {
            Some(NamedType::Typedef(typedef)) => Some((name, Some(typedef))),
            Some(_) => None,
            None => Some((name, None)),
        }
    }

    /// Of several typedefs in the branches of an `#if`, the first counts.
    pub(super) fn find_type(self, mention: Mention<'a>) -> Option<NamedType<'a>> {
        let local = self.local.filter(|_| mention.qualifiers.is_empty());
        if let Some(typedef) = local.and_then(|local| local.typedefs.get(&mention.name)) {
            return Some(NamedType::Typedef(*typedef));
        } else if !self.unit.is_cpp() {
            let declared = self.unit.type_declarations(mention.name).filter_map(Declared::of);
            return declared.filter(Declared::is_typedef).last().map(NamedType::Typedef);
        } else if let Some(record) = local.and_then(|local| local.tags.get(&mention.name)) {
            return Some(NamedType::Record(record));
        }
        let named =
            self.unit.type_declarations(mention.name).filter_map(|declares| match declares {
                Declares::Tag(record) => Some((record.scope.parent()?, NamedType::Record(record))),
                Declares::Enum(definition) => Some((definition.scope, NamedType::Enum)),
                _ => (Declared::of(declares).filter(Declared::is_typedef))
                    .map(|typedef| (typedef.specifiers.scope, NamedType::Typedef(typedef))),
            });
        let named: SmallVec<[(Scope, NamedType<'a>); 2]> = named.collect();
        let scopes: SmallVec<[Scope; 4]> = named.iter().map(|it| it.0).collect();
        // A macro that we have not seen may have opened the namespace of the only such type.
        let only = || match scopes[..] {
            [only] if mention.qualifiers.is_empty() && self.class_at(only).is_none() => Some(only),
            _ => None,
        };
        let scope = self.visible(mention, &scopes).or_else(only)?;
        let candidates = named.into_iter().rev().filter(|it| it.0 == scope).map(|it| it.1);
        // `typedef struct pose pose;` must not hide the struct.
        candidates.min_by_key(|named| matches!(named, NamedType::Typedef(_)))
    }

    /// The definition of `struct tag`.
    pub(super) fn find_tag(self, tag: Name, from: Scope) -> Option<&'a Record> {
        let local = self.local.and_then(|local| local.tags.get(&tag)).copied();
        let is_near =
            |record: &&Record| from.outwards().any(|it| Some(it) == record.scope.parent());
        local.or_else(|| self.tags(tag).find(is_near)).or_else(|| self.tags(tag).next())
    }

    pub(super) fn find_value(self, mention: Mention<'a>) -> Option<NamedValue<'a>> {
        let mut scopes = SmallVec::<[Scope; 4]>::new();
        let mut enumerators = SmallVec::<[&Enumerator; 1]>::new();
        for declares in self.unit.declarations(mention.name) {
            match (declares, Declared::of(declares)) {
                (Declares::Enumerator(enumerator), _) => enumerators.push(enumerator),
                (_, Some(it)) if !it.is_typedef() && !it.is_constructor() => {
                    scopes.push(self.scope_of(it))
                }
                _ => {}
            }
        }
        let ordinary = scopes.len();
        scopes.extend(enumerators.iter().map(|it| it.scope));
        let scope = self.visible(mention, &scopes);
        if scope.is_some_and(|scope| scopes[..ordinary].contains(&scope)) {
            return scope.map(NamedValue::Ordinary);
        }
        let local = self.local.and_then(|local| local.enumerators.get(&mention.name)).copied();
        local
            .or_else(|| enumerators.into_iter().find(|it| Some(it.scope) == scope))
            .map(NamedValue::Enumerator)
    }

    /// The declarations of a variable or of some functions in one scope, in order.
    pub(super) fn declared_in(self, scope: Scope, name: Name) -> SmallVec<[Declared<'a>; 2]> {
        let declared = self.unit.declarations(name).filter_map(Declared::of);
        let is_here = |it: &Declared<'a>| {
            it.specifiers.scope.name() == scope.name()
                && !it.is_typedef()
                && self.scope_of(*it) == scope
        };
        let mut all: SmallVec<_> = declared.filter(is_here).collect();
        all.reverse();
        all
    }

    /// Where a name is declared. `void Gate::open()` may define `sonar::Gate::open`.
    pub fn scope_of(self, declared: Declared<'a>) -> Scope {
        let written = declared.specifiers.scope;
        let class = declared.specifiers.is_qualified.then(|| self.class_at(written));
        class.flatten().map_or(written, |class| class.scope)
    }

    /// The class whose members are in a scope, which may be written without a namespace in use.
    pub fn class_at(self, scope: Scope) -> Option<&'a Record> {
        let name = scope.name()?;
        let is_opened = |record: &&Record| {
            let mut outer = record.scope.outwards().skip(1);
            outer.any(|it| self.is_opened(it, name, scope))
        };
        self.tags(name)
            .find(|record| record.scope == scope)
            .or_else(|| self.tags(name).find(is_opened))
    }

    /// A class, then its bases, the nearest first.
    pub(super) fn lineage(self, record: &'a Record) -> Lineage<'a> {
        let (mut lineage, mut next) = (Lineage::from_elem(record, 1), 0);
        // Finding a base may search other lineages, so this is costly.
        let Some(types) = self.deeper(MAX_TYPEDEF_DEPTH / 4) else { return lineage };
        while let Some(&derived) = lineage.get(next).filter(|_| lineage.len() < MOST_BASES) {
            next += 1;
            for base in &derived.bases {
                let base = types.of_path(base, derived.scope.parent().unwrap_or_default()).record();
                lineage
                    .extend(base.filter(|base| !lineage.iter().any(|it| std::ptr::eq(*it, *base))));
            }
        }
        lineage
    }

    /// Finds a field, also inside anonymous members and bases.
    pub(super) fn field(self, record: &'a Record, name: Name) -> Option<Field<'a>> {
        own_field(record, name).or_else(|| {
            let lineage = (!record.bases.is_empty()).then(|| self.lineage(record))?;
            lineage[1..].iter().find_map(|base| own_field(base, name))
        })
    }

    /// The `using a::name;` that brings in a name which nothing declares.
    pub(super) fn import_of(self, mention: Mention<'a>) -> Option<&'a Using> {
        self.usings(mention.name, mention.from).find(|using| !using.is_namespace)
    }

    pub(super) fn uses_namespace(self, name: Name, from: Scope) -> bool {
        self.usings(name, from).any(|using| using.is_namespace)
    }

    fn tags(self, name: Name) -> impl Iterator<Item = &'a Record> + use<'a> {
        self.unit.type_declarations(name).filter_map(|declares| match declares {
            Declares::Tag(record) => Some(record),
            _ => None,
        })
    }

    /// Those in force whose path ends in `name`.
    fn usings(self, name: Name, from: Scope) -> impl Iterator<Item = &'a Using> {
        let local = self.local.into_iter().flat_map(|local| &local.usings).copied();
        let outer = self.unit.declarations(name).filter_map(|declares| match declares {
            Declares::Using(using) => Some(using),
            _ => None,
        });
        local
            .filter(move |using| using.path.last().name == name)
            .chain(outer.filter(move |using| from.outwards().any(|it| it == using.scope)))
    }

    /// Whether a `using` shows the `name` that `scope` declares.
    fn is_opened(self, scope: Scope, name: Name, from: Scope) -> bool {
        let is_of_scope =
            |using: &Using| using.path.qualifiers().last().map(|it| it.name.name) == scope.name();
        scope.name().is_some_and(|namespace| self.uses_namespace(namespace, from))
            || self.usings(name, from).any(|using| !using.is_namespace && is_of_scope(using))
    }

    /// Which of the scopes that declare a name is meant.
    fn visible(self, mention: Mention<'a>, scopes: &[Scope]) -> Option<Scope> {
        let declaring =
            |class| self.lineage(class).iter().map(|it| it.scope).find(|it| scopes.contains(it));
        if scopes.is_empty() {
            return None;
        } else if let Some((qualifier, last)) = mention.qualifier() {
            let inherited =
                || declaring(self.deeper(1)?.mentioned(qualifier, &last.arguments).record()?);
            return self.qualified(mention, scopes).or_else(inherited);
        }
        let are_all_around =
            scopes.iter().all(|scope| mention.from.outwards().any(|it| it == *scope));
        let nearest = mention.from.outwards().find_map(|outer| match scopes.contains(&outer) {
            true => Some(outer),
            false if are_all_around => None,
            false => declaring(self.class_at(outer)?),
        });
        nearest.or_else(|| {
            scopes.iter().copied().find(|it| self.is_opened(*it, mention.name, mention.from))
        })
    }

    /// The scope that ends as the qualifiers say. Of several, the nearest.
    fn qualified(self, mention: Mention<'a>, scopes: &[Scope]) -> Option<Scope> {
        let is_alias = |written: Name, of: Name| {
            let mut aliases = self.unit.type_declarations(written).filter_map(Declared::of);
            aliases.any(|alias| match &alias.specifiers.base {
                BaseType::Path(path) => alias.is_typedef() && path.last().name == of,
                _ => false,
            })
        };
        let distance = |scope: &Scope| {
            let rest = mention.qualifiers.iter().rev().try_fold(*scope, |scope, qualifier| {
                let (written, name) = (qualifier.name.name, scope.name()?);
                (written == name || is_alias(written, name)).then(|| scope.parent())?
            })?;
            Some((mention.from.outwards().position(|it| it == rest).unwrap_or(usize::MAX), *scope))
        };
        scopes.iter().filter_map(distance).min_by_key(|it| it.0).map(|it| it.1)
    }
}

pub(super) fn own_field(record: &Record, name: Name) -> Option<Field<'_>> {
    record.members.iter().flatten().find_map(|member| match anonymous_record(member) {
        // A class that is defined inside another is no member of it.
        Some(inner) if inner.scope != record.scope => None,
        Some(inner) => own_field(inner, name),
        None => {
            let is_named = |it: &&unitlint_c_syntax::ast::InitDeclarator| {
                it.declarator.name.is_some_and(|it| it.name == name)
            };
            let declarator = member.declarators.iter().find(is_named)?;
            Some(Field { declared: Declared::declarator(member, declarator), record })
        }
    })
}
