//! The unit that a declaration states by its comment, its name or its type. Nothing is inferred.

use std::collections::HashMap;
use std::sync::Arc;

use unitlint_c_syntax::ast::{
    BaseType, BinaryOp, Declaration, Declarator, Derivation, Expr, ExprKind, Initializer, Item,
    Parameter, Specifiers, Storage, UnaryOp,
};
use unitlint_c_syntax::{Name, Span, TranslationUnit};
use unitlint_hints::{DocHints, FunctionHint, Hint, NameKind, Settings, Slot, Vocabulary};
use unitlint_units::{Unit, UnitTable};

pub struct Words {
    pub table: Arc<UnitTable>,
    pub vocabulary: Vocabulary,
}

impl Words {
    pub fn builtin() -> anyhow::Result<Words> {
        let table = Arc::new(UnitTable::builtin());
        Ok(Words { vocabulary: Vocabulary::new(table.clone(), &Settings::default())?, table })
    }
}

#[derive(Clone, Copy)]
pub struct Declared<'a> {
    pub specifiers: &'a Specifiers,
    pub declarator: &'a Declarator,
    pub initializer: Option<&'a Initializer>,
    /// Of the whole declaration.
    pub span: Span,
}

impl<'a> Declared<'a> {
    pub fn all(declaration: &'a Declaration) -> impl Iterator<Item = Declared<'a>> {
        declaration.declarators.iter().map(|it| Declared {
            specifiers: &declaration.specifiers,
            declarator: &it.declarator,
            initializer: it.initializer.as_deref(),
            span: declaration.span,
        })
    }

    pub fn name(&self) -> Option<Name> {
        Some(self.declarator.name?.name)
    }

    pub fn parameters(&self) -> &'a [Parameter] {
        match self.declarator.derivations.first() {
            Some(Derivation::Function(signature)) => &signature.parameters,
            _ => &[],
        }
    }
}

/// The declarations that are visible at one place in a translation unit.
pub struct Scope<'a> {
    pub words: &'a Words,
    pub source: &'a TranslationUnit,
    globals: HashMap<Name, Vec<Declared<'a>>>,
    /// Records are not told apart, so a field states a unit only if all of its name agree.
    fields: HashMap<Name, Vec<Declared<'a>>>,
    /// Innermost last.
    pub locals: Vec<(Name, Option<Unit>)>,
}

impl<'a> Scope<'a> {
    pub fn new(words: &'a Words, source: &'a TranslationUnit) -> Scope<'a> {
        let (globals, fields) = Default::default();
        let mut scope = Scope { words, source, globals, fields, locals: Vec::new() };
        for item in source.items() {
            match item {
                Item::Declaration(declaration) => {
                    scope.add_fields(declaration);
                    if declaration.specifiers.storage != Storage::Typedef {
                        Declared::all(declaration).for_each(|it| add(&mut scope.globals, it));
                    }
                }
                Item::Function(it) => {
                    let (specifiers, declarator) = (&it.specifiers, &it.declarator);
                    let declared =
                        Declared { specifiers, declarator, initializer: None, span: it.span };
                    add(&mut scope.globals, declared);
                }
            }
        }
        scope
    }

    fn add_fields(&mut self, declaration: &'a Declaration) {
        if let BaseType::Record(record) = &declaration.specifiers.base {
            for member in record.members.iter().flatten() {
                self.add_fields(member);
                Declared::all(member).for_each(|it| add(&mut self.fields, it));
            }
        }
    }

    /// The unit of a variable, field, element or call, or of a sum of those.
    pub fn unit(&self, expr: &Expr) -> Option<Unit> {
        match &expr.kind {
            ExprKind::Name(name) => self.variable(*name),
            ExprKind::Member { member, .. } => self.field(member.name),
            ExprKind::Call { callee, .. } => self.slot(callee_name(callee)?, 0),
            ExprKind::Binary(BinaryOp::Add | BinaryOp::Subtract, left, right) => {
                self.unit(left).filter(|unit| self.unit(right).as_ref() == Some(unit))
            }
            ExprKind::Macro { definition, expansion } => {
                let definition = self.source.macro_definition(*definition);
                let constant = || self.named(definition.name.name, NameKind::Constant);
                definition.parameters.is_none().then(constant).flatten().or(self.unit(expansion))
            }
            ExprKind::Paren(inner)
            | ExprKind::Cast(_, inner)
            | ExprKind::Index { base: inner, .. }
            | ExprKind::MacroArgument { expr: inner, .. }
            | ExprKind::Unary(UnaryOp::Negate | UnaryOp::Dereference, inner) => self.unit(inner),
            _ => None,
        }
    }

    /// The unit of a function's result (slot 0), or of a parameter counted from 1.
    pub fn slot(&self, function: Name, slot: usize) -> Option<Unit> {
        let declarations = self.globals.get(&function).map_or(&[][..], Vec::as_slice);
        let library = self.words.vocabulary.signature(function.as_str());
        if let Some(signature) = library.filter(|it| !it.generic || declarations.is_empty()) {
            let stated = match slot.checked_sub(1) {
                Some(index) => signature.parameters.get(index)?,
                None => &signature.result,
            };
            return fixed(stated.as_ref()?);
        }
        let declared = declarations.iter().find_map(|it| self.declared_slot(*it, slot));
        declared.or_else(|| match (self.words.vocabulary.function(function.as_str())?, slot) {
            (FunctionHint::Result(hint), 0) => certain(hint),
            _ => None,
        })
    }

    pub fn declared(&self, declared: Declared, kind: NameKind) -> Option<Unit> {
        let commented = || {
            let comment = self.comment_after(declared.declarator.span)?;
            match self.words.vocabulary.annotation(comment) {
                Some((text, _)) => self.words.table.try_parse(text),
                None => certain(self.words.vocabulary.comment(comment)?),
            }
        };
        let typed = || match &declared.specifiers.base {
            BaseType::Named(it) => self.named(it.name, NameKind::Typedef),
            _ => None,
        };
        commented().or_else(|| self.named(declared.name()?, kind)).or_else(typed)
    }

    /// What a global constant is initialised to.
    pub fn initial_value(&self, name: Name) -> Option<&'a Expr> {
        let mut constants = self.globals.get(&name)?.iter().filter(|it| it.specifiers.is_const);
        constants.find_map(|it| match it.initializer? {
            Initializer::Expr(expr) => Some(expr),
            _ => None,
        })
    }

    fn declared_slot(&self, function: Declared, slot: usize) -> Option<Unit> {
        let Some(index) = slot.checked_sub(1) else {
            return certain(self.documentation(function).result?.0);
        };
        let Parameter { specifiers, declarator, span } = function.parameters().get(index)?;
        let parameter = Declared { specifiers, declarator, initializer: None, span: *span };
        self.declared(parameter, NameKind::Parameter).or_else(|| {
            let name = parameter.name()?.as_str();
            let mut documented = self.documentation(function).parameters.into_iter();
            certain(documented.find(|it| it.0 == name)?.1)
        })
    }

    fn variable(&self, name: Name) -> Option<Unit> {
        if let Some((_, unit)) = self.locals.iter().rfind(|local| local.0 == name) {
            return unit.clone();
        }
        let mut declarations = self.globals.get(&name).into_iter().flatten();
        declarations.find_map(|it| self.declared(*it, NameKind::Variable))
    }

    fn field(&self, name: Name) -> Option<Unit> {
        if let Some(library) = self.words.vocabulary.field("", name.as_str()) {
            return fixed(&library.slot);
        }
        let Some(fields) = self.fields.get(&name) else { return self.named(name, NameKind::Field) };
        let mut units = fields.iter().map(|it| self.declared(*it, NameKind::Field));
        units.next()?.filter(|first| units.all(|unit| unit.as_ref() == Some(first)))
    }

    fn named(&self, name: Name, kind: NameKind) -> Option<Unit> {
        certain(self.words.vocabulary.name(name.as_str(), kind)?)
    }

    /// The comment that follows a declarator and its initialiser, with no other name between.
    fn comment_after(&self, declarator: Span) -> Option<&'a str> {
        let file = &self.source.files()[declarator.file as usize];
        let next = file.comments().partition_point(|it| it.start < declarator.end);
        let comment = file.comments().get(next)?;
        let between = file.text().get(declarator.end as usize..comment.start as usize)?;
        let is_beside = !between.contains('\n')
            && !between.trim_end_matches([' ', '\t', ',', ';']).contains([',', ';', ')']);
        is_beside.then(|| &file.text()[comment.start as usize..comment.end as usize])
    }

    /// Reads the comment just above a function, or just after its parameters.
    fn documentation(&self, function: Declared) -> DocHints {
        let file = &self.source.files()[function.span.file as usize];
        let text = |start: u32, end: u32| file.text().get(start as usize..end as usize);
        let is_blank = |start, end| text(start, end).is_some_and(|it| it.trim().is_empty());
        let (start, end) = (function.span.start, function.declarator.span.end);
        let nearest = file.comments().partition_point(|it| it.start < start).saturating_sub(1);
        let mut near = file.comments()[nearest..].iter().take(2);
        let comment = near.rfind(|it| is_blank(it.end, start) || is_blank(end, it.start));
        let names = function.parameters().iter().filter_map(|it| it.declarator.name);
        let names: Vec<_> = names.map(|it| it.name.as_str()).collect();
        let comment = comment.and_then(|it| text(it.start, it.end)).unwrap_or_default();
        self.words.vocabulary.doc(comment, &names)
    }
}

pub fn callee_name(callee: &Expr) -> Option<Name> {
    match callee.kind {
        ExprKind::Name(name) => Some(name),
        _ => None,
    }
}

fn add<'a>(map: &mut HashMap<Name, Vec<Declared<'a>>>, declared: Declared<'a>) {
    if let Some(name) = declared.name() {
        map.entry(name).or_default().push(declared);
    }
}

fn certain(hint: Hint) -> Option<Unit> {
    (!hint.doubtful).then_some(hint.unit)
}

fn fixed(slot: &Slot) -> Option<Unit> {
    match slot {
        Slot::Unit(unit) if !unit.has_variables() => Some(unit.clone()),
        _ => None,
    }
}
