//! Turns written types into types. `None` stands for one at fault, which has been reported.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use unitlint_facts::Span;
use unitlint_solver::Product;
use unitlint_units::{Exponent, Unit};

use super::ast::{
    Factor, Item, MatrixType, Monomial, Quantifiers, Scheme, SynonymKind, TypeSyntax,
};
use super::scope::{ItemId, Kind};
use super::{ONE, Program, vector_name};
use crate::codes::MALFORMED_TYPE;
use crate::context::Context;
use crate::syntax::Name;
use crate::types::{
    Axis, BOOLE, FUNCTION, LIST, Matrix, STRING, Sort, TUPLE, Type, VOID, VectorBase,
};

/// The built-in types, with how many arguments each takes. A tuple takes any number.
const CONSTRUCTORS: [(&str, usize); 10] = [
    (BOOLE, 0),
    (STRING, 0),
    (VOID, 0),
    ("File", 0),
    ("Identifier", 0),
    (LIST, 1),
    ("Maybe", 1),
    ("Array", 1),
    ("Set", 1),
    ("Map", 2),
];

struct Elaborator<'p, 'a> {
    program: &'p mut Program<'a>,
    cx: &'p mut Context,
    is_rigid: bool,
    /// Type and index variables.
    variables: FxHashMap<SmolStr, Type>,
    quantified_units: FxHashSet<SmolStr>,
    /// The unit variables met so far.
    units: FxHashMap<SmolStr, Product>,
}

impl<'a> Program<'a> {
    fn elaborator<'p>(
        &'p mut self,
        quantifiers: &Quantifiers,
        is_rigid: bool,
        cx: &'p mut Context,
    ) -> Elaborator<'p, 'a> {
        let mut variables = FxHashMap::default();
        for (names, sort) in [(&quantifiers.types, Sort::Any), (&quantifiers.indices, Sort::Index)]
        {
            let named = |name: &Name| (name.text.clone(), cx.types.variable(sort, is_rigid));
            variables.extend(names.iter().map(named));
        }
        let quantified_units = quantifiers.units.iter().map(|name| name.text.clone()).collect();
        let units = FxHashMap::default();
        Elaborator { program: self, cx, is_rigid, variables, quantified_units, units }
    }

    /// The type of a signature, in which each variable stands only for itself.
    pub(super) fn rigid_type(&mut self, stated: &Scheme, cx: &mut Context) -> Option<Type> {
        self.elaborator(&stated.quantifiers, true, cx).ty(&stated.ty)
    }

    pub(super) fn scheme(&mut self, stated: &Scheme, cx: &mut Context) -> Option<Type> {
        // Flexible variables would give way to a synonym's parameters, and hide a mismatch.
        self.rigid_type(stated, cx)?;
        Some(cx.scheme(|cx| {
            let ty = self.elaborator(&stated.quantifiers, false, cx).ty(&stated.ty);
            ty.unwrap_or_else(|| cx.types.fresh())
        }))
    }

    /// A matrix type with no variable.
    pub(super) fn closed_matrix(&mut self, ty: &MatrixType, cx: &mut Context) -> Option<Matrix> {
        self.elaborator(&Quantifiers::default(), true, cx).matrix(ty)
    }

    /// A function from a synonym's parameters to what it stands for.
    pub(super) fn synonym(&mut self, place: ItemId, name: &Name, cx: &mut Context) -> Option<Type> {
        if let Some(known) = self.known.schemes.get(&place) {
            return known.clone();
        }
        let Item::Synonym(_, stated, _) = self.scopes.item(place) else { return None };
        let scheme = self.expand(place, name, cx, |program, cx| program.scheme(stated, cx));
        self.known.schemes.insert(place, scheme.clone());
        scheme
    }
}

impl Elaborator<'_, '_> {
    fn malformed<T>(&mut self, span: Span, message: impl Into<String>) -> Option<T> {
        self.cx.output.error(MALFORMED_TYPE, span, message);
        None
    }

    fn find(&self, kind: Kind, name: &Name) -> Option<ItemId> {
        self.program.scopes.find(self.program.module, kind, &name.text)
    }

    fn ty(&mut self, syntax: &TypeSyntax) -> Option<Type> {
        match syntax {
            TypeSyntax::BuiltIn(name, parts) => Some(Type::applied(name, self.all(parts)?)),
            TypeSyntax::Applied(name, arguments) => {
                let arguments = self.all(arguments)?;
                self.applied(name, arguments)
            }
            TypeSyntax::Matrix(matrix) => match matrix.bare_names().as_deref() {
                Some([name]) if self.variables.contains_key(&name.text) => {
                    Some(self.variables[&name.text].clone())
                }
                Some([name]) if self.is_constructor(name) => self.applied(name, Vec::new()),
                Some(names) if !self.is_unit(names[0]) && self.is_index(names[0]) => {
                    let indices =
                        names.iter().map(|name| self.index(name)).collect::<Option<Vec<_>>>();
                    self.joined(&indices?, matrix.span)
                }
                _ => self.matrix(matrix).map(Type::from),
            },
        }
    }

    /// Goes on after a fault, to report every one.
    fn all(&mut self, types: &[TypeSyntax]) -> Option<Vec<Type>> {
        types.iter().map(|ty| self.ty(ty)).collect::<Vec<_>>().into_iter().collect()
    }

    fn is_unit(&self, name: &Name) -> bool {
        self.quantified_units.contains(&name.text) || self.find(Kind::Unit, name).is_some()
    }

    fn is_index(&self, name: &Name) -> bool {
        self.variables.contains_key(&name.text)
            || self.find(Kind::Index, name).is_some()
            || name.text == ONE
    }

    fn is_constructor(&self, name: &Name) -> bool {
        let is_built_in = CONSTRUCTORS.iter().any(|(known, _)| *known == name.text);
        let is_opaque = self.is_opaque(name) && !self.is_index(name);
        !self.is_unit(name)
            && (is_built_in || is_opaque || self.find(Kind::Synonym, name).is_some())
    }

    /// A replacement for the base library may speak of types that only its runtime knows.
    fn is_opaque(&self, name: &Name) -> bool {
        name.text.starts_with(char::is_uppercase)
            && self.program.scopes.is_core(self.program.module)
    }

    fn applied(&mut self, name: &Name, arguments: Vec<Type>) -> Option<Type> {
        if let Some(place) = self.find(Kind::Synonym, name) {
            return self.named_type(place, name, arguments);
        }
        match CONSTRUCTORS.iter().find(|(known, _)| *known == name.text) {
            Some((_, wanted)) if *wanted != arguments.len() => {
                let (text, given) = (&name.text, arguments.len());
                self.malformed(
                    name.span,
                    format!("`{text}` takes {wanted} types, but is given {given}"),
                )
            }
            None if arguments.is_empty() && self.is_index(name) => self.index(name),
            None if name.text != TUPLE && !self.is_opaque(name) => {
                self.program.find(Kind::Synonym, name, self.cx);
                None
            }
            _ => Some(Type::applied(&name.text, arguments)),
        }
    }

    fn named_type(&mut self, place: ItemId, name: &Name, arguments: Vec<Type>) -> Option<Type> {
        let scheme = self.program.synonym(place, name, self.cx)?;
        let ty = self.cx.types.instantiate(&scheme);
        let parts = self.cx.types.arguments(&ty, FUNCTION)?;
        if self.cx.types.unify(&Type::applied(TUPLE, arguments.clone()), &parts[0]).is_err() {
            let message = format!("these arguments do not fit the parameters of `{}`", name.text);
            return self.malformed(name.span, message);
        }
        let meaning = match self.program.scopes.item(place) {
            Item::Synonym(.., SynonymKind::Abstract) => None,
            // Our prelude only abbreviates with `deftype`. It hides with `defrecord`.
            Item::Synonym(.., SynonymKind::Plain)
                if self.program.scopes.is_prelude(place.module) =>
            {
                return Some(parts[1].clone());
            }
            _ => Some(scheme),
        };
        Some(Type::applied(&self.cx.types.synonym(&name.text, place.module, meaning), arguments))
    }

    fn index(&mut self, name: &Name) -> Option<Type> {
        match self.variables.get(&name.text) {
            Some(variable) if self.cx.types.is_index(variable) => Some(variable.clone()),
            Some(_) => {
                self.malformed(name.span, format!("`{}` is a type, not an index set", name.text))
            }
            None if name.text == ONE => Some(Type::no_index()),
            None => {
                self.program.find(Kind::Index, name, self.cx)?;
                Some(Type::Index([name.text.clone()].into()))
            }
        }
    }

    /// The Kronecker product of indices.
    fn joined(&mut self, indices: &[Type], span: Span) -> Option<Type> {
        if let [index] = indices {
            return Some(index.clone());
        }
        match indices.iter().map(|it| self.cx.types.index_sets(it)).collect::<Option<Vec<_>>>() {
            Some(sets) => Some(Type::Index(Rc::from(sets.concat()))),
            None => self.malformed(span, "a Kronecker product cannot hold an index variable"),
        }
    }

    fn matrix(&mut self, ty: &MatrixType) -> Option<Matrix> {
        let (rows, columns) = (self.axis(&ty.rows, ty.span), self.axis(&ty.columns, ty.span));
        let ((above, rows), (below, columns)) = rows.zip(columns)?;
        Some(Matrix::new(above.times(&below, -Exponent::ONE), rows, columns))
    }

    /// One side of `per`, with its scalars moved to the front.
    fn axis(&mut self, operands: &[Monomial], span: Span) -> Option<(Product, Axis)> {
        let (mut scalar, mut units, mut indices) =
            (Product::default(), Product::default(), Vec::new());
        let has_vector =
            |operand: &&Monomial| operand.iter().any(|it| matches!(it.0, Factor::Vector(..)));
        let is_compound = operands.iter().filter(has_vector).count() > 1;
        for operand in operands {
            let mut own: Option<&Name> = None;
            for (factor, power) in operand {
                let Factor::Vector(index, name) = factor else {
                    scalar = scalar.times(&self.scalar(factor)?, (*power).into());
                    continue;
                };
                let first = *own.get_or_insert(index);
                if first.text != index.text {
                    let (a, b) = (&first.text, &index.text);
                    let message =
                        format!("`{a}` and `{b}` differ, so only `%` or `per` can join them");
                    return self.malformed(index.span, message);
                }
                if let Some(name) = name {
                    let position = is_compound.then_some(indices.len());
                    units = units.times(&self.vector(index, name, position)?, (*power).into());
                }
            }
            if let Some(name) = own {
                indices.push(self.index(name)?);
                indices.pop_if(|index| {
                    self.cx.types.index_sets(index).is_some_and(|it| it.is_empty())
                });
            }
        }
        Some((scalar, Axis { index: self.joined(&indices, span)?, units }))
    }

    fn scalar(&mut self, factor: &Factor) -> Option<Product> {
        match factor {
            Factor::Name(None, name) if self.quantified_units.contains(&name.text) => {
                Some(self.unit_variable(name))
            }
            Factor::Name(None, name) if !self.is_unit(name) && self.is_index(name) => {
                self.malformed(name.span, format!("`{}` is not a unit", name.text))
            }
            _ => {
                let meaning = self.program.factor(factor, false, self.cx)?;
                Some(self.cx.types.units.constant(&meaning.named))
            }
        }
    }

    /// `index!name`, at a `position` if it is in a Kronecker product.
    fn vector(&mut self, index: &Name, name: &Name, position: Option<usize>) -> Option<Product> {
        self.index(index)?;
        let whole = vector_name(index, name);
        let is_defined = !self.variables.contains_key(&index.text)
            && self.find(Kind::UnitVector, &whole).is_some();
        // The paper quantifies `b` for `D!b`, where Pacioli quantifies `D!b`.
        let is_variable = self.quantified_units.contains(&whole.text)
            || self.quantified_units.contains(&name.text) && !is_defined;
        match (is_variable, position) {
            (true, None) => Some(self.unit_variable(&whole)),
            (true, _) => {
                self.malformed(whole.span, "a Kronecker product cannot hold a unit variable")
            }
            (false, _) => {
                self.program.find(Kind::UnitVector, &whole, self.cx)?;
                let base = VectorBase { position: position.unwrap_or(0), name: &whole.text };
                Some(self.cx.types.units.constant(&Unit::of(base.generator())))
            }
        }
    }

    fn unit_variable(&mut self, name: &Name) -> Product {
        let variable = self.units.entry(name.text.clone());
        variable.or_insert_with(|| self.cx.types.unit_variable(self.is_rigid)).clone()
    }
}
