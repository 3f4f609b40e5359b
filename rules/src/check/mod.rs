//! Turns parsed files into a program, or into errors.

mod clause;

use std::sync::Arc;

use unitlint_facts::{Code, Id, Location, Source};

use crate::plan::{MAX_PAIRS, Row, WIDTH};
use crate::program::unknown;
use crate::relation::Origin;
use crate::syntax::{self, Declaration, Form, Name};
use crate::{Column, Program, Relation, RelationId, RuleError, Type, order, strata};

/// Stratification is quadratic in the number of relations.
const MAX_RELATIONS: usize = 1000;

type Checked<T> = Result<T, RuleError>;

/// Gives the value of a string in a `unit` column, or says why it is no unit.
pub type UnitReader<'a> = &'a mut dyn FnMut(&str) -> Result<Id, String>;

impl Program {
    /// Parses and checks the `built_in` rules with those of a user. Errors are sorted by place.
    pub fn new(
        built_in: &[Arc<Source>],
        users: &[Arc<Source>],
        read_unit: UnitReader,
    ) -> Result<Program, Vec<RuleError>> {
        Checker::new(read_unit).check(built_in, users).map_err(|mut errors| {
            errors.sort_by(|a, b| a.location.cmp(&b.location));
            errors
        })
    }
}

struct Checker<'a> {
    program: Program,
    read_unit: UnitReader<'a>,
    errors: Vec<RuleError>,
    /// The item at hand is built in, so no user's relation is visible to it.
    reads_built_in: bool,
}

impl<'a> Checker<'a> {
    fn new(read_unit: UnitReader<'a>) -> Self {
        Checker {
            program: Program::default(),
            read_unit,
            errors: Vec::new(),
            reads_built_in: false,
        }
    }

    /// Each phase reports all its errors, and none that would follow from an earlier one.
    fn check(
        mut self,
        built_in: &[Arc<Source>],
        users: &[Arc<Source>],
    ) -> Result<Program, Vec<RuleError>> {
        let mut files = Vec::new();
        self.phase(built_in.iter().chain(users), |_, source| {
            files.push((syntax::parse(source)?, files.len() < built_in.len()));
            Ok(())
        })?;
        let declarations = files.iter().flat_map(|(file, built_in)| {
            file.declarations.iter().map(move |declaration| (declaration, *built_in))
        });
        if let Some((extra, _)) = declarations.clone().nth(MAX_RELATIONS) {
            let message = format!("rules may declare at most {MAX_RELATIONS} relations");
            return Err(vec![RuleError::new(&extra.name.location, message)]);
        }
        self.phase(declarations.clone(), |this, (item, built_in)| this.declare(item, built_in))?;
        self.phase(declarations, |this, (item, built_in)| this.connect(item, built_in))?;
        let clauses = files.iter().flat_map(|(file, built_in)| {
            file.clauses.iter().map(move |clause| (clause, *built_in))
        });
        self.phase(clauses, |this, (clause, built_in)| this.add_clause(clause, built_in))?;
        self.program.strata = strata::stratify(&self.program)?;
        Ok(self.program)
    }

    fn phase<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        mut check: impl FnMut(&mut Self, T) -> Checked<()>,
    ) -> Result<(), Vec<RuleError>> {
        for item in items {
            let error = check(self, item).err();
            self.errors.extend(error);
        }
        if self.errors.is_empty() { Ok(()) } else { Err(std::mem::take(&mut self.errors)) }
    }

    fn declare(&mut self, declaration: &Declaration, built_in: bool) -> Checked<()> {
        let Name { text: name, location } = &declaration.name;
        // A user's relation may hide a built-in one, so that adding to ours breaks nobody's file.
        let may_hide = |earlier: &Relation| {
            earlier.built_in && !built_in && earlier.origin != Origin::Rules { open: true }
        };
        if let Ok(earlier) = self.program.find(name)
            && !may_hide(self.program.relation(earlier))
        {
            let earlier = &self.program.relation(earlier).location;
            let (path, line) = (&earlier.source.path, earlier.start().line);
            let message = format!("`{name}` is already declared, at {path}:{line}");
            return Err(RuleError::new(location, message));
        }
        if let Some((extra, _)) = declaration.columns.get(WIDTH) {
            let message = format!("a relation has at most {WIDTH} columns");
            return Err(RuleError::new(&extra.location, message));
        }
        let origin = match declaration.form {
            Form::Input { .. } if built_in => Origin::Input,
            Form::Input { .. } => {
                let message = "only the built-in rules declare inputs; use `relation`";
                return Err(RuleError::new(location, message));
            }
            Form::Derived { open } => Origin::Rules { open },
            Form::Closure { .. } => Origin::Closure,
        };
        let columns = declaration.columns.iter().map(column).collect::<Checked<_>>()?;
        self.program.by_name.insert(name.clone(), RelationId(self.program.relations.len()));
        let (name, location, reads) = (name.clone(), location.clone(), Vec::new());
        self.program.relations.push(Relation { name, columns, origin, built_in, location, reads });
        Ok(())
    }

    /// Resolves the relations that a declaration names.
    fn connect(&mut self, declaration: &Declaration, built_in: bool) -> Checked<()> {
        self.reads_built_in = built_in;
        let id = self.resolve(&declaration.name)?;
        self.program.relations[id.0].reads = match &declaration.form {
            Form::Derived { .. } => Vec::new(),
            Form::Input { from } => {
                from.iter().map(|name| self.resolve(name)).collect::<Checked<_>>()?
            }
            Form::Closure { of } => {
                let pairs = self.resolve(of)?;
                let (own, theirs) = (self.types(id), self.types(pairs));
                if own != theirs || !matches!(own[..], [a, b] if a == b) {
                    let message = "a closure and its relation each need two columns of one type";
                    return Err(RuleError::new(&of.location, message));
                }
                vec![pairs]
            }
        };
        Ok(())
    }

    fn add_clause(&mut self, clause: &syntax::Clause, built_in: bool) -> Checked<()> {
        self.reads_built_in = built_in;
        let mut clause = self.clause(clause, built_in)?;
        clause.alarm =
            (!built_in && clause.atoms.len() > 1).then(|| self.alarm(&clause.head.location));
        let steps = order::choose(&clause)?;
        let reads = &mut self.program.relations[clause.head.relation.0].reads;
        for atom in &clause.atoms {
            if !reads.contains(&atom.relation) {
                reads.push(atom.relation);
            }
        }
        self.program.clauses.push((clause, steps));
        Ok(())
    }

    fn alarm(&mut self, rule: &Location) -> Row {
        // The processes of a cluster must agree on this text, wherever each keeps the file.
        let file = rule.source.path.rsplit('/').next().unwrap_or_default();
        let message = format!(
            "the rule on line {} of {file} joins more than the limit of {MAX_PAIRS} pairs of rows, \
             so it was stopped and no rule reports anything",
            rule.start().line
        );
        let [code, message] = [Code::LIMIT_EXCEEDED.as_str().to_owned(), message].map(|text| {
            let id = Id::of_text(&text);
            self.program.texts.insert(id, text);
            id.0
        });
        [0, 0, code, message]
    }

    fn resolve(&self, name: &Name) -> Checked<RelationId> {
        let ours = self.program.find_built_in(&name.text).filter(|_| self.reads_built_in);
        let found = ours.map_or_else(|| self.program.find(&name.text), Ok);
        found.map_err(|message| RuleError::new(&name.location, message))
    }

    fn types(&self, id: RelationId) -> Vec<Type> {
        self.program.relation(id).columns.iter().map(|column| column.type_).collect()
    }
}

fn column((name, type_): &(Name, Name)) -> Checked<Column> {
    match Type::ALL.into_iter().find(|known| known.name() == type_.text) {
        Some(type_) => Ok(Column { name: name.text.clone(), type_ }),
        None => {
            let message = unknown("type", &type_.text, Type::ALL.into_iter().map(Type::name));
            Err(RuleError::new(&type_.location, message))
        }
    }
}
