//! Declarations, whatever they declare.

use rustc_hash::FxHashMap;
use unitlint_c_syntax::ast::{
    BaseType, Declaration, Declarator, Derivation, Enumerator, Function, InitDeclarator,
    Initializer, Lambda, Parameter, Record, Signature, Specifiers, Storage, Using,
};
use unitlint_c_syntax::{Declares, Name, Span};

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

    pub fn declarator(declaration: &'a Declaration, it: &'a InitDeclarator) -> Declared<'a> {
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
        let Parameter { specifiers, declarator, span, .. } = parameter;
        Declared {
            specifiers,
            declarator,
            initializer: None,
            span: *span,
            body: None,
            has_siblings: false,
        }
    }

    pub fn lambda(lambda: &'a Lambda, span: Span) -> Declared<'a> {
        let Lambda { specifiers, declarator, .. } = lambda;
        Declared {
            specifiers,
            declarator,
            initializer: None,
            span,
            body: None,
            has_siblings: false,
        }
    }

    /// `None` for a tag, an enumerator or a `using`.
    pub fn of(declares: Declares<'a>) -> Option<Declared<'a>> {
        match declares {
            Declares::Function(function) => Some(Declared::function(function)),
            Declares::Declarator(declaration, it) => Some(Declared::declarator(declaration, it)),
            _ => None,
        }
    }

    pub fn is_typedef(&self) -> bool {
        self.specifiers.storage == Storage::Typedef
    }

    pub fn is_constructor(&self) -> bool {
        self.name() == self.specifiers.scope.name()
            && matches!(self.specifiers.base, BaseType::Void)
    }

    pub fn signature(&self) -> Option<&'a Signature> {
        match self.declarator.derivations.first() {
            Some(Derivation::Function(signature)) => Some(signature),
            _ => None,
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
        self.signature().is_some()
    }

    pub fn is_array(&self) -> bool {
        matches!(self.declarator.derivations.first(), Some(Derivation::Array(_)))
    }

    pub fn is_constant_scalar(&self) -> bool {
        self.specifiers.is_const && self.declarator.derivations.is_empty()
    }

    pub fn is_definition(&self) -> bool {
        // A class's static member is defined outside it.
        let Specifiers { storage, is_internal, .. } = *self.specifiers;
        let is_elsewhere = storage == Storage::Extern || storage == Storage::Static && !is_internal;
        let reserves_storage = !self.is_function() && !is_elsewhere;
        self.body.is_some() || self.initializer.is_some() || reserves_storage
    }
}

/// The types and enumerators that one function declares.
#[derive(Default)]
pub(crate) struct LocalTypes<'a> {
    pub typedefs: FxHashMap<Name, Declared<'a>>,
    pub enumerators: FxHashMap<Name, &'a Enumerator>,
    pub tags: FxHashMap<Name, &'a Record>,
    pub usings: Vec<&'a Using>,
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

/// The `speed` of `m_speed`.
pub(crate) fn without_member_prefix(name: &str) -> &str {
    name.strip_prefix("m_").unwrap_or(name)
}
