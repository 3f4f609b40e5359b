//! Unifies the structure of types, and hands their unit equations to the engine.

use std::rc::Rc;

use unitlint_solver::{Checkpoint, Conflict, Product};
use unitlint_units::Unit;

use super::{FUNCTION, Matrix, Sort, Type, Types};

/// Where two types differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Structure,
    /// A type would have to contain itself.
    Cycle,
    RowIndex,
    ColumnIndex,
    /// Two keys.
    Index,
    RowUnits(Conflict),
    ColumnUnits(Conflict),
    Scalar(Conflict),
    ZeroPoint,
}

pub struct Mismatch {
    pub part: Part,
    /// The innermost types that differ: of the value that is passed, and of its receiver.
    pub found: Type,
    pub expected: Type,
    /// The found scalar unit over the expected one, if those differ.
    pub ratio: Option<Unit>,
    /// For a coercion inside a function type, whether each step out of it leaves a parameter.
    pub path: Vec<bool>,
}

#[derive(Clone, Copy)]
pub struct Snapshot(usize, Checkpoint);

type Outcome = Result<(), Box<Mismatch>>;

fn mismatch(part: Part, found: &Type, expected: &Type) -> Box<Mismatch> {
    let (found, expected) = (found.clone(), expected.clone());
    Box::new(Mismatch { part, found, expected, ratio: None, path: Vec::new() })
}

impl Types {
    /// Makes two types equal but for the coercions returned, or changes nothing.
    pub fn unify(&mut self, found: &Type, expected: &Type) -> Result<Vec<Mismatch>, Box<Mismatch>> {
        let (snapshot, mut coercions) = (self.snapshot(), Vec::new());
        self.start_walk();
        self.equations.clear();
        self.match_types(found, expected, 0, &mut coercions)
            .inspect_err(|_| self.undo(snapshot))?;
        Ok(coercions)
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.trail.len(), self.units.checkpoint())
    }

    pub fn undo(&mut self, snapshot: Snapshot) {
        for id in self.trail.drain(snapshot.0..) {
            self.variables[id as usize].value = None;
        }
        self.units.undo(snapshot.1);
    }

    /// Keeps any `let` deeper than `level` from quantifying a part of `ty`.
    pub fn confine(&mut self, ty: &Type, level: u32) {
        self.start_walk();
        _ = self.adopt(ty, None, level, 0);
    }

    fn match_types(
        &mut self,
        found: &Type,
        expected: &Type,
        depth: usize,
        coercions: &mut Vec<Mismatch>,
    ) -> Outcome {
        if !self.step(depth) {
            return Ok(());
        }
        let (found, expected) = (self.head(found).clone(), self.head(expected).clone());
        let part = match (&found, &expected) {
            (Type::Variable(a), Type::Variable(b)) if a == b => return Ok(()),
            (Type::Variable(_), _) | (_, Type::Variable(_)) => {
                match self.bind_either(&found, &expected, depth) {
                    Ok(()) => return Ok(()),
                    Err(part) => part,
                }
            }
            (Type::Index(a), Type::Index(b)) if a == b => return Ok(()),
            (Type::Index(_), Type::Index(_)) => Part::Index,
            (Type::Matrix(a), Type::Matrix(b)) => return self.match_matrices(a, b, coercions),
            (Type::Applied(a, own), Type::Applied(b, other))
                if a == b && own.len() == other.len() =>
            {
                for (position, (own, other)) in own.iter().zip(other.iter()).enumerate() {
                    // A parameter's value flows the other way, and so does its coercion.
                    let is_parameter = a == FUNCTION && position == 0;
                    let (from, to) = if is_parameter { (other, own) } else { (own, other) };
                    let earlier = coercions.len();
                    self.match_types(from, to, depth + 1, coercions)?;
                    coercions[earlier..].iter_mut().for_each(|it| it.path.push(is_parameter));
                }
                return Ok(());
            }
            _ => Part::Structure,
        };
        for (is_found, folded) in [(true, &found), (false, &expected)] {
            if let Some([arguments, parameters, meaning]) = self.unfold(folded) {
                self.match_types(&arguments, &parameters, depth + 1, coercions)?;
                let (from, to) = if is_found { (&meaning, &expected) } else { (&found, &meaning) };
                return self.match_types(from, to, depth + 1, coercions);
            }
        }
        Err(mismatch(part, &found, &expected))
    }

    /// Griffioen's Algorithm 2.
    fn match_matrices(
        &mut self,
        found: &Rc<Matrix>,
        expected: &Rc<Matrix>,
        coercions: &mut Vec<Mismatch>,
    ) -> Outcome {
        let differ =
            |part| mismatch(part, &Type::Matrix(found.clone()), &Type::Matrix(expected.clone()));
        let (rows, columns) = ((&found.rows, &expected.rows), (&found.columns, &expected.columns));
        for ((own, other), part) in [(rows, Part::RowIndex), (columns, Part::ColumnIndex)] {
            self.match_types(&own.index, &other.index, 0, coercions).map_err(|_| differ(part))?;
        }
        let parts: [fn(Conflict) -> Part; 2] = [Part::RowUnits, Part::ColumnUnits];
        for ((own, other), part) in [rows, columns].into_iter().zip(parts) {
            if !self.is_absent(own) {
                self.equate(&own.units, &other.units).map_err(|conflict| differ(part(conflict)))?;
            }
        }
        let zero = |matrix: &Matrix| matrix.reading.as_ref().and_then(Unit::zero);
        if zero(found).zip(zero(expected)).is_some_and(|(own, other)| own != other) {
            coercions.push(*differ(Part::ZeroPoint));
            return Ok(());
        }
        let Err(conflict) = self.equate(&found.scalar, &expected.scalar) else { return Ok(()) };
        let mut mismatch = differ(Part::Scalar(conflict));
        mismatch.ratio =
            self.units.unit(&found.scalar.clone().times(&expected.scalar, (-1).into()));
        if !matches!(conflict, Conflict::Scale(_)) && !self.coerces_anything {
            return Err(mismatch);
        }
        coercions.push(*mismatch);
        Ok(())
    }

    fn equate(&mut self, found: &Product, expected: &Product) -> Result<(), Conflict> {
        let outcome = self.units.equate(found, expected);
        self.is_exhausted |= outcome == Err(Conflict::Overflow);
        outcome.map(|()| self.equations.push([found.clone(), expected.clone()]))
    }

    /// Binds the later of two variables where there is a choice, which keeps chains short.
    fn bind_either(&mut self, a: &Type, b: &Type, depth: usize) -> Result<(), Part> {
        let choices = [(a, b), (b, a)].into_iter().filter_map(|(own, value)| {
            let Type::Variable(id) = *own else { return None };
            let variable = &self.variables[id as usize];
            let fits = variable.sort == Sort::Any || self.is_index(value);
            (fits && !variable.is_rigid).then_some((id, variable.level, value))
        });
        let (id, level, value) = choices.max_by_key(|choice| choice.0).ok_or(Part::Structure)?;
        self.adopt(value, Some(id), level, depth)?;
        self.variables[id as usize].value = Some(value.clone());
        self.trail.push(id);
        Ok(())
    }

    /// Brings all of `ty` out to `level`, and checks that `owner` is no part of it.
    fn adopt(
        &mut self,
        ty: &Type,
        owner: Option<u32>,
        level: u32,
        depth: usize,
    ) -> Result<(), Part> {
        if !self.step(depth) {
            return Err(Part::Cycle);
        }
        match self.head(ty).clone() {
            Type::Variable(id) if Some(id) == owner => return Err(Part::Cycle),
            Type::Variable(id) => {
                let variable = &mut self.variables[id as usize];
                variable.level = variable.level.min(level);
            }
            Type::Applied(_, arguments) => {
                arguments.iter().try_for_each(|it| self.adopt(it, owner, level, depth + 1))?;
            }
            Type::Matrix(matrix) => {
                self.adopt(&matrix.rows.index, owner, level, depth)?;
                self.adopt(&matrix.columns.index, owner, level, depth)?;
                for unit in [&matrix.scalar, &matrix.rows.units, &matrix.columns.units] {
                    let outcome = self.units.confine(unit, level);
                    self.is_exhausted |= outcome == Err(Conflict::Overflow);
                    outcome.map_err(Part::Scalar)?;
                }
            }
            Type::Index(_) => {}
        }
        Ok(())
    }
}
