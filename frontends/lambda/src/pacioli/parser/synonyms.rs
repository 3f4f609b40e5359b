//! `deftype` and `defrecord`.

use std::rc::Rc;

use super::Parser;
use super::types::function;
use crate::pacioli::ast::{Accessor, Definition, Item, Scheme, SynonymKind, TypeSyntax};
use crate::syntax::{Name, Parsed};
use crate::types::TUPLE;

impl Parser<'_> {
    /// `T(parameters)`, where the parentheses may be missing.
    fn synonym_head(&mut self) -> Parsed<(Name, Vec<TypeSyntax>)> {
        let name = self.new_name()?;
        let has_parameters = self.cursor.is_at("(");
        Ok((name, if has_parameters { self.enclosed(["(", ")"], Self::ty)? } else { Vec::new() }))
    }

    pub(super) fn synonym(&mut self) -> Parsed<Item> {
        let quantifiers = self.quantifiers()?;
        let (name, parameters) = self.synonym_head()?;
        self.cursor.expect("=")?;
        let (meaning, kind) = match self.ty()? {
            ty if constructor(&ty).is_some_and(|own| own.text == name.text) => {
                (TypeSyntax::BuiltIn(TUPLE, Rc::default()), SynonymKind::Abstract)
            }
            ty => (ty, SynonymKind::Plain),
        };
        Ok(Item::Synonym(
            name,
            Rc::new(Scheme { quantifiers, ty: function(parameters, meaning) }),
            kind,
        ))
    }

    /// A record is a synonym for a tuple, with a constructor, getters and setters.
    pub(super) fn record(&mut self) -> Parsed<()> {
        let quantifiers = self.quantifiers()?;
        let (name, parameters) = self.synonym_head()?;
        self.cursor.expect("as")?;
        let stem = self.name()?;
        self.cursor.expect("where")?;
        let fields = self.separated(",", |parser| {
            let field = parser.name()?;
            parser.cursor.expect(":")?;
            Ok((field, parser.ty()?))
        })?;
        let scheme = |parameters, result| {
            Rc::new(Scheme { quantifiers: quantifiers.clone(), ty: function(parameters, result) })
        };
        let parts: Vec<_> = fields.iter().map(|(_, ty)| ty.clone()).collect();
        let (whole, size) = (TypeSyntax::Applied(name.clone(), parameters.clone()), parts.len());
        let tuple = scheme(parameters, TypeSyntax::BuiltIn(TUPLE, parts.clone().into()));
        self.file.items.push(Item::Synonym(name, tuple, SynonymKind::Record));
        let mut define = |text: String, span, scheme, accessor| {
            let name = Name { text: text.into(), span };
            self.file.items.push(Item::Value(name, Definition::Record(scheme, accessor, size)));
        };
        define(
            format!("make_{}", stem.text),
            stem.span,
            scheme(parts, whole.clone()),
            Accessor::Make,
        );
        for (position, (field, ty)) in fields.into_iter().enumerate() {
            let getter = format!("{}_{}", stem.text, field.text);
            let setter = scheme(vec![ty.clone(), whole.clone()], whole.clone());
            define(format!("with_{getter}"), field.span, setter, Accessor::With(position));
            define(getter, field.span, scheme(vec![whole.clone()], ty), Accessor::Get(position));
        }
        Ok(())
    }
}

/// The `T` of `T(…)` or of a lone `T`.
fn constructor(ty: &TypeSyntax) -> Option<&Name> {
    match ty {
        TypeSyntax::Applied(name, _) => Some(name),
        TypeSyntax::Matrix(matrix) => matrix.bare_names().filter(|names| names.len() == 1)?.pop(),
        TypeSyntax::BuiltIn(..) => None,
    }
}
