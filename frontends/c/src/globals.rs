//! The names that a translation unit declares at file scope.
//!
//! Most come from headers and are never used, so each is looked up only when it is needed.

use rustc_hash::FxHashMap;
use unitlint_c_syntax::ast::{
    BaseType, Declaration, Declarator, Derivation, Enumerator, Function, InitDeclarator,
    Initializer, Parameter, Record, Specifiers, Storage,
};
use unitlint_c_syntax::{Declares, Name, Span, TranslationUnit};

/// One declared name, whatever declares it.
#[derive(Clone, Copy)]
pub(crate) struct Declared<'a> {
    pub specifiers: &'a Specifiers,
    pub declarator: &'a Declarator,
    pub initializer: Option<&'a Initializer>,
    /// The whole declaration.
    pub span: Span,
    /// Where a function's body opens.
    pub body: Option<u32>,
    /// Its declaration declares other names too.
    pub has_siblings: bool,
}

impl<'a> Declared<'a> {
    pub fn all_in(declaration: &'a Declaration) -> impl Iterator<Item = Declared<'a>> + Clone {
        declaration.declarators.iter().map(|it| Declared::declarator(declaration, it))
    }

    fn declarator(declaration: &'a Declaration, it: &'a InitDeclarator) -> Declared<'a> {
        Declared {
            specifiers: &declaration.specifiers,
            declarator: &it.declarator,
            initializer: it.initializer.as_deref(),
            span: declaration.span,
            body: None,
            has_siblings: declaration.declarators.len() > 1,
        }
    }

    pub fn function(function: &'a Function) -> Declared<'a> {
        let Function { specifiers, declarator, span, .. } = function;
        Declared {
            specifiers,
            declarator,
            initializer: None,
            span: *span,
            body: Some(function.body_span.start),
            has_siblings: false,
        }
    }

    pub fn parameter(parameter: &'a Parameter) -> Declared<'a> {
        let Parameter { specifiers, declarator, span } = parameter;
        Declared {
            specifiers,
            declarator,
            initializer: None,
            span: *span,
            body: None,
            has_siblings: false,
        }
    }

    pub fn name(&self) -> Option<Name> {
        self.declarator.name.map(|identifier| identifier.name)
    }

    /// The name's text; empty for an unnamed parameter.
    pub fn spelling(&self) -> &'static str {
        self.name().map_or("", Name::as_str)
    }

    pub fn name_span(&self) -> Span {
        self.declarator.name.map_or(self.span, |identifier| identifier.span)
    }

    pub fn is_function(&self) -> bool {
        matches!(self.declarator.derivations.first(), Some(Derivation::Function(_)))
    }

    pub fn is_array(&self) -> bool {
        matches!(self.declarator.derivations.first(), Some(Derivation::Array(_)))
    }

    pub fn is_constant_scalar(&self) -> bool {
        self.specifiers.is_const && self.declarator.derivations.is_empty()
    }

    pub fn is_definition(&self) -> bool {
        let reserves_storage = !self.is_function() && self.specifiers.storage != Storage::Extern;
        self.body.is_some() || self.initializer.is_some() || reserves_storage
    }
}

/// The declarations of one name. A `SmallVec` would do, but it is invariant in its lifetime.
pub(crate) enum Declarations<'a> {
    One(Declared<'a>),
    Several(Vec<Declared<'a>>),
}

impl<'a> std::ops::Deref for Declarations<'a> {
    type Target = [Declared<'a>];

    fn deref(&self) -> &[Declared<'a>] {
        match self {
            Declarations::One(only) => std::slice::from_ref(only),
            Declarations::Several(all) => all,
        }
    }
}

pub(crate) struct Globals<'a> {
    unit: &'a TranslationUnit,
}

impl<'a> Globals<'a> {
    pub fn new(unit: &'a TranslationUnit) -> Self {
        Globals { unit }
    }

    /// All the declarations of a variable or function, in order; none if it is undeclared.
    pub fn ordinary(&self, name: Name) -> Declarations<'a> {
        let mut latest_first =
            self.declared(name).filter(|declared| declared.specifiers.storage != Storage::Typedef);
        match (latest_first.next(), latest_first.next()) {
            (Some(only), None) => Declarations::One(only),
            (last, before) => {
                let mut all: Vec<_> = last.into_iter().chain(before).chain(latest_first).collect();
                all.reverse();
                Declarations::Several(all)
            }
        }
    }

    /// The first, if branches of an `#if` have several.
    pub fn typedef(&self, name: Name) -> Option<Declared<'a>> {
        self.declared(name).filter(|it| it.specifiers.storage == Storage::Typedef).last()
    }

    pub fn enumerator(&self, name: Name) -> Option<&'a Enumerator> {
        self.unit.declarations(name).find_map(|declares| match declares {
            Declares::Enumerator(enumerator) => Some(enumerator),
            _ => None,
        })
    }

    /// The definition of a struct or union.
    pub fn tag(&self, name: Name) -> Option<&'a Record> {
        self.unit.declarations(name).find_map(|declares| match declares {
            Declares::Tag(record) => Some(record),
            _ => None,
        })
    }

    fn declared(&self, name: Name) -> impl Iterator<Item = Declared<'a>> + use<'a> {
        self.unit.declarations(name).fuse().filter_map(|declares| match declares {
            Declares::Function(function) => Some(Declared::function(function)),
            Declares::Declarator(declaration, it) => Some(Declared::declarator(declaration, it)),
            Declares::Tag(_) | Declares::Enumerator(_) => None,
        })
    }
}

/// The types and enumerators that one function declares.
#[derive(Default)]
pub(crate) struct LocalTypes<'a> {
    pub typedefs: FxHashMap<Name, Declared<'a>>,
    pub enumerators: FxHashMap<Name, &'a Enumerator>,
    pub tags: FxHashMap<Name, &'a Record>,
}

impl<'a> LocalTypes<'a> {
    /// Records a typedef.
    pub fn declare(&mut self, declaration: &'a Declaration) {
        self.add_types(&declaration.specifiers);
        for declared in Declared::all_in(declaration) {
            if let Some(name) = declared.name() {
                self.typedefs.entry(name).or_insert(declared);
            }
        }
    }

    /// Records the tags and enumerators that a declaration's specifiers define.
    pub fn add_types(&mut self, specifiers: &'a Specifiers) {
        match &specifiers.base {
            BaseType::Record(record) => {
                if let (Some(tag), Some(_)) = (record.tag, &record.members) {
                    self.tags.insert(tag.name, record);
                }
                record
                    .members
                    .iter()
                    .flatten()
                    .for_each(|member| self.add_types(&member.specifiers));
            }
            BaseType::Enum(definition) => {
                self.enumerators
                    .extend(definition.enumerators.iter().flatten().map(|it| (it.name.name, it)));
            }
            _ => {}
        }
    }
}
