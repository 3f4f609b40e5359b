//! The names that a translation unit declares at file scope.
//!
//! Most come from headers and are never used, so nothing but their place is recorded here.

use rustc_hash::FxHashMap;
use unitlint_c_syntax::ast::{
    BaseType, Declaration, Declarator, Derivation, Enumerator, Function, InitDeclarator,
    Initializer, Item, Parameter, Record, Specifiers, Storage,
};
use unitlint_c_syntax::{Name, Span};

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
        declaration.declarators.iter().map(|it: &'a InitDeclarator| Declared {
            specifiers: &declaration.specifiers,
            declarator: &it.declarator,
            initializer: it.initializer.as_deref(),
            span: declaration.span,
            body: None,
            has_siblings: declaration.declarators.len() > 1,
        })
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
    Many(Vec<Declared<'a>>),
}

impl<'a> Declarations<'a> {
    fn push(&mut self, declared: Declared<'a>) {
        match self {
            Declarations::One(first) => *self = Declarations::Many(vec![*first, declared]),
            Declarations::Many(all) => all.push(declared),
        }
    }
}

impl<'a> std::ops::Deref for Declarations<'a> {
    type Target = [Declared<'a>];

    fn deref(&self) -> &[Declared<'a>] {
        match self {
            Declarations::One(only) => std::slice::from_ref(only),
            Declarations::Many(all) => all,
        }
    }
}

#[derive(Default)]
pub(crate) struct Globals<'a> {
    /// Variables and functions, with all their declarations.
    pub ordinary: FxHashMap<Name, Declarations<'a>>,
    pub typedefs: FxHashMap<Name, Declared<'a>>,
    pub enumerators: FxHashMap<Name, &'a Enumerator>,
    pub tags: FxHashMap<Name, &'a Record>,
}

impl<'a> Globals<'a> {
    pub fn new(items: &'a [Item]) -> Self {
        let mut globals = Globals::default();
        globals.ordinary.reserve(items.len());
        for item in items {
            match item {
                Item::Function(function) => globals.add(Declared::function(function)),
                Item::Declaration(declaration) => globals.declare(declaration),
            }
        }
        globals
    }

    pub fn declare(&mut self, declaration: &'a Declaration) {
        self.add_types(&declaration.specifiers);
        Declared::all_in(declaration).for_each(|declared| self.add(declared));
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

    fn add(&mut self, declared: Declared<'a>) {
        let Some(name) = declared.name() else { return };
        if declared.specifiers.storage == Storage::Typedef {
            self.typedefs.entry(name).or_insert(declared);
        } else {
            self.ordinary
                .entry(name)
                .and_modify(|all| all.push(declared))
                .or_insert(Declarations::One(declared));
        }
    }
}
