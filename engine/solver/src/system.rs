//! A batch of unit equations, laid out as sparse rows.

use rustc_hash::FxHashMap;
use unitlint_facts::{Id, Literal, LiteralKind};
use unitlint_units::{Exponent, Generator, Unit};

use crate::equation::{Equation, Quantity, Unknown};
use crate::linear::{Column, Echelon, Field, Flags, Modular, Node, Row, Tier};
use crate::readings::{Level, Misfit, Mismatch, always_converts, misfit};

/// A unit that depends on more unknowns than this is simply unknown.
pub(crate) const LONGEST_VALUE: usize = 8;

/// How readily a row takes the blame, least readily first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    /// Evidence, or the consequence of other rows.
    Fixed,
    Defining,
    Storing,
    Checking,
    Assumed,
}

pub(crate) struct Input<O> {
    end: u32,
    flags: Flags,
    pub standing: Standing,
    /// The row whose removal removes this one too; usually itself.
    pub leader: u32,
    pub origin: O,
}

impl<O> Input<O> {
    pub fn is_guess(&self) -> bool {
        self.flags.contains(Flags::GUESSED)
    }
}

/// Exact input rows. `O` says where each came from.
pub(crate) struct System<O> {
    pub level: Level,
    /// Whether solving it should also yield its rows over slots and shared symbols.
    pub projects: bool,
    pub inputs: Vec<Input<O>>,
    pub tiers: Vec<Tier>,
    entries: Vec<(Column, Exponent)>,
    literals: Vec<Literal>,
    generators: Vec<Generator>,
    unknowns: Vec<Option<Unknown>>,
    shared: FxHashMap<Id, Column>,
    pending_flags: Flags,
}

impl<O> System<O> {
    pub fn new(level: Level) -> Self {
        System {
            level,
            projects: false,
            inputs: Vec::new(),
            tiers: Vec::new(),
            entries: Vec::new(),
            literals: Vec::new(),
            generators: Vec::new(),
            unknowns: Vec::new(),
            shared: FxHashMap::default(),
            pending_flags: Flags::NONE,
        }
    }

    pub fn reserve(&mut self, variables: usize, rows: usize) {
        self.tiers.reserve(variables);
        self.unknowns.reserve(variables);
        self.inputs.reserve(rows);
        self.entries.reserve(3 * rows);
    }

    /// A new variable, which is local unless it stands for an `unknown`.
    pub fn variable(&mut self, unknown: Option<Unknown>) -> Column {
        self.tiers.push(match unknown {
            None => Tier::Local,
            Some(Unknown::Slot(_)) => Tier::Interface,
            Some(Unknown::Shared(_)) => Tier::Shared,
        });
        self.unknowns.push(unknown);
        Column::variable(self.tiers.len() - 1)
    }

    /// The one variable of a shared symbol.
    pub fn shared(&mut self, symbol: Id) -> Column {
        if let Some(column) = self.shared.get(&symbol) {
            return *column;
        }
        let column = self.variable(Some(Unknown::Shared(symbol)));
        self.shared.insert(symbol, column);
        column
    }

    pub fn unknown(&self, variable: Column) -> Option<Unknown> {
        self.unknowns[variable.index()]
    }

    /// Each variable that is not local, by its index.
    pub fn unknowns(&self) -> impl Iterator<Item = (usize, Unknown)> {
        self.unknowns.iter().enumerate().filter_map(|(index, it)| Some((index, (*it)?)))
    }

    pub fn literal(&mut self, literal: &Literal) -> Column {
        self.literals.push(literal.clone());
        Column::literal(self.literals.len() - 1)
    }

    pub fn generator(&mut self, generator: &Generator) -> Column {
        let known = self.generators.iter().position(|other| other == generator);
        Column::generator(known.unwrap_or_else(|| {
            self.generators.push(generator.clone());
            self.generators.len() - 1
        }))
    }

    /// Makes the last row pivot late.
    pub fn defer_last_row(&mut self) {
        if let Some(input) = self.inputs.last_mut() {
            input.flags = input.flags | Flags::LATE;
        }
    }

    pub fn has_constants(&self) -> bool {
        !self.generators.is_empty() || !self.literals.is_empty()
    }

    /// Multiplies the row in the making by a power of `column`.
    pub fn push(&mut self, column: Column, power: Exponent) {
        if column.is_literal() {
            let kind = &self.literals[column.index()].kind;
            let is_gain = !matches!(
                kind,
                LiteralKind::Plain
                    | LiteralKind::Customary
                    | LiteralKind::Conversion
                    | LiteralKind::Marked
            );
            self.pending_flags = self.pending_flags | Flags::POSSIBLE_GAIN.when(is_gain);
        }
        self.entries.push((column, power));
    }

    /// Multiplies the row in the making by `literals`, each with a reading of its own.
    pub fn push_literals(&mut self, literals: &[(Literal, Exponent)]) {
        for (literal, power) in literals {
            let column = self.literal(literal);
            self.push(column, *power);
        }
    }

    /// Ends the row in the making, and returns its index.
    pub fn finish_row(&mut self, flags: Flags, standing: Standing, origin: O) -> u32 {
        let leader = self.inputs.len() as u32;
        let flags = flags | std::mem::take(&mut self.pending_flags);
        // Each pass reads the row again, and need not sort it.
        let start = self.inputs.last().map_or(0, |before| before.end);
        self.entries[start as usize..].sort_unstable_by_key(|entry| entry.0);
        self.inputs.push(Input { end: self.entries.len() as u32, flags, standing, leader, origin });
        leader
    }

    /// Whether another row goes when this one does.
    pub fn has_follower(&self, row: u32) -> bool {
        self.inputs.get(row as usize + 1).is_some_and(|next| next.leader == row)
    }

    /// Adds an equation whose unknowns `column` turns into variables.
    pub fn add_equation(
        &mut self,
        equation: &Equation,
        mut column: impl FnMut(&mut Self, Unknown) -> Column,
        standing: Standing,
        origin: O,
    ) {
        for &(unknown, power) in &equation.unknowns {
            let column = column(self, unknown);
            self.push(column, power);
        }
        for (generator, power) in equation.quantity.unit.factors() {
            let column = self.generator(generator);
            self.push(column, *power);
        }
        self.push_literals(&equation.quantity.literals);
        self.finish_row(equation.quantity.flags, standing, origin);
    }

    /// Adds an equation over shared symbols.
    pub fn add_shared(&mut self, equation: &Equation, standing: Standing, origin: O) {
        let column = |system: &mut Self, unknown| match unknown {
            Unknown::Shared(symbol) => system.shared(symbol),
            Unknown::Slot(_) => system.variable(None),
        };
        self.add_equation(equation, column, standing, origin);
    }

    pub fn row<F: Field>(&self, index: u32) -> Row<F> {
        let start = index.checked_sub(1).map_or(0, |before| self.inputs[before as usize].end);
        let input = &self.inputs[index as usize];
        let entries = &self.entries[start as usize..input.end as usize];
        Row::new(
            entries.iter().map(|&(column, power)| (column, F::of(power))),
            input.flags,
            Node(index),
        )
    }

    pub fn echelon<F: Field>(&self, rows: impl Iterator<Item = u32>) -> Echelon<F> {
        let mut open = Vec::with_capacity(self.inputs.len());
        open.extend(rows.map(|index| self.row(index)));
        Echelon::new(&self.tiers, open, self.inputs.len())
    }

    /// The part of a row that is no variable; `None` if an exponent is too large to read back.
    pub fn quantity(&self, row: &Row<Modular>) -> Option<Quantity> {
        let factors = row.generators().iter().map(|(column, power)| {
            Some((self.generators[column.index()].clone(), power.to_exponent()?))
        });
        let literals = row.literals().iter().map(|(column, power)| {
            Some((self.literals[column.index()].clone(), power.to_exponent()?))
        });
        Some(Quantity {
            unit: Unit::from_factors(factors.collect::<Option<Vec<_>>>()?)?,
            literals: literals.collect::<Option<_>>()?,
            flags: row.flags,
        })
    }

    /// A row over slots and shared symbols, in canonical form.
    pub fn equation(&self, row: &Row<Modular>) -> Option<Equation> {
        // Ids hash file names, so they must not decide the order.
        let place = |column: Column| match self.unknown(column) {
            Some(Unknown::Slot(slot)) => (false, slot as usize),
            _ => (true, column.index()),
        };
        let first = row.variables().iter().min_by_key(|entry| place(entry.0))?;
        let mut row = row.clone();
        row.scale(&first.1.negated_inverse().negated());
        let quantity = self.quantity(&row)?;
        let count = row.variables().len();
        let variables = &mut row.entries[..count];
        variables.sort_unstable_by_key(|entry| place(entry.0));
        let unknowns = variables.iter();
        let unknowns =
            unknowns.map(|(column, power)| Some((self.unknown(*column)?, power.to_exponent()?)));
        Some(Equation { unknowns: unknowns.collect::<Option<_>>()?, quantity })
    }

    /// What is wrong with a row that has no variable left.
    pub fn misfit(&self, cycle: &Row<Modular>) -> Option<Misfit> {
        // Most cycles leave only literals that may be plain numbers.
        let may_vanish = |(column, _): &(Column, Modular)| {
            column.is_literal() && !always_converts(&self.literals[column.index()].kind)
        };
        if cycle.entries.iter().all(may_vanish) {
            return None;
        }
        if let Some(leftover) = self.quantity(cycle) {
            return misfit(&leftover, self.level);
        }
        // Its exponents are too large to read back, so it is a conflict only with no literal in it.
        let is_base = |entry: &(Column, _)| self.generators[entry.0.index()].value().is_none();
        let mismatch = match cycle.generators().iter().any(is_base) {
            true => Mismatch::Dimension,
            false => Some(Mismatch::Scale).filter(|_| self.level == Level::Unit)?,
        };
        let is_certain = cycle.literals().is_empty() && !cycle.flags.contains(Flags::UNKNOWN_SCALE);
        is_certain.then(|| Misfit { mismatch, excuses: Default::default() })
    }
}
