//! What inference needs to know of Pacioli.

use unitlint_evaluator::program::Summary;
use unitlint_facts::Span;
use unitlint_solver::Product;
use unitlint_units::Unit;

use super::ast::{Item, Leaf};
use super::scope::{ItemId, Kind};
use super::{ONE, Program};
use crate::codes::UNKNOWN_NAME;
use crate::context::Context;
use crate::infer::{Defined, Language};
use crate::output::Output;
use crate::syntax::{Name, Operation};
use crate::types::{BOOLE, Matrix, Notation, STRING, Type};

impl Language for Program<'_> {
    type Leaf = Leaf;

    fn leaf(&mut self, leaf: &Leaf, span: Span, cx: &mut Context) -> Type {
        let ty = match leaf {
            Leaf::Operator(name) => self.operator(name, span, cx),
            Leaf::Connective(_) => self.operator("equiv", span, cx),
            Leaf::Number(_) => Some(Type::number(Product::default())),
            Leaf::Text(_) => Some(Type::applied(STRING, [])),
            Leaf::Boole(_) => Some(Type::applied(BOOLE, [])),
            Leaf::Hole => None,
            Leaf::Known(scheme) => Some(cx.types.instantiate(scheme)),
            Leaf::SoleKey => Some(Type::no_index()),
            Leaf::Key(index, key) if index.text == ONE && key.text == "_" => Some(Type::no_index()),
            Leaf::Key(index, key) => self.find(Kind::Index, index, cx).map(|place| {
                self.check_key(place, key, cx);
                Type::Index([index.text.clone()].into())
            }),
            Leaf::Unit(ty) => self.closed_matrix(ty, cx).map(Type::from),
        };
        ty.unwrap_or_else(|| cx.types.fresh())
    }

    fn global(&mut self, name: &Name, cx: &mut Context) -> Option<Defined> {
        let place = self.scopes.find(self.module, Kind::Value, &name.text)?;
        let (Item::Value(origin, _) | Item::Declaration(origin, _)) = self.scopes.item(place)
        else {
            return None;
        };
        let origin = (!self.scopes.is_prelude(place.module)).then_some(origin.span);
        let scheme = self.scheme_for_use(place, name.span, cx);
        Some(Defined { scheme, origin, callee: self.known.callees.get(&place).copied() })
    }

    fn is_global(&self, name: &str) -> bool {
        self.scopes.find(self.module, Kind::Value, name).is_some()
    }

    fn report_unknown<'a>(
        &'a self,
        name: &Name,
        locals: impl Iterator<Item = &'a str>,
        to: &mut Output,
    ) {
        self.scopes.report_unknown(self.module, Kind::Value, name, locals, to);
    }

    fn notation(&self) -> Notation<'_> {
        Notation::Matrix(&self.scopes.type_names)
    }

    fn operation(&self, name: &str, arguments: usize) -> Option<Operation> {
        let operation = match (name, arguments) {
            ("kronecker", 2) => Operation::Kronecker,
            ("project", 2..) => Operation::Project(Summary::Sum),
            ("project_average", 2..) => Operation::Project(Summary::Average),
            ("project_count", 2..) => Operation::Project(Summary::Count),
            _ => return None,
        };
        (!self.is_global(name)).then_some(operation)
    }

    fn watches(&self, name: &str) -> bool {
        let is_built_in = |place: ItemId| match name {
            "conv" => self.scopes.is_prelude(place.module),
            _ => self.scopes.is_core(place.module),
        };
        matches!(name, "conv" | "make_matrix")
            && self.scopes.find(self.module, Kind::Value, name).is_some_and(is_built_in)
    }

    fn makes(&mut self, name: &str, matrix: &Matrix, span: Span, cx: &mut Context) {
        if name == "make_matrix" {
            let ty = matrix.clone().into();
            if !cx.has_engine && cx.types.is_ground(&ty) {
                self.known.made_matrices.insert(span, cx.types.generalize(&ty));
            }
        } else if let Some(sets) = cx.types.index_sets(&matrix.rows.index) {
            self.check_diagonal(matrix, &sets, span, cx);
        }
    }

    fn conversion(&mut self, ratio: &Unit, cx: &mut Context) -> Option<f64> {
        let size = self.size_of(ratio, cx)?;
        size.is_dimensionless().then(|| size.scale())
    }
}

impl Program<'_> {
    fn operator(&mut self, name: &'static str, span: Span, cx: &mut Context) -> Option<Type> {
        let place =
            (*self.known.operators.entry(name).or_insert_with(|| self.scopes.operator(name)))?;
        let scheme = self.scheme_for_use(place, span, cx);
        Some(cx.types.instantiate(&scheme))
    }

    pub(super) fn find(&self, kind: Kind, name: &Name, cx: &mut Context) -> Option<ItemId> {
        let found = self.scopes.find(self.module, kind, &name.text);
        if found.is_none() {
            self.scopes.report_unknown(self.module, kind, name, std::iter::empty(), &mut cx.output);
        }
        found
    }

    pub(super) fn check_key(&self, index: ItemId, key: &Name, cx: &mut Context) {
        if let (Item::Index(set, _), Some(keys)) =
            (self.scopes.item(index), self.scopes.keys(index))
            && !keys.contains(key.text.as_str())
        {
            let message = format!("`{}` is not a key of `{}`", key.text, set.text);
            cx.output.unknown(UNKNOWN_NAME, key, message, keys.iter().copied());
        }
    }
}
