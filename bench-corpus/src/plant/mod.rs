//! Finds unit conversions in C by a plain search, and breaks them.
//!
//! It shares no parser, vocabulary or table with unitlint, so that it also finds the conversions
//! that unitlint does not understand.

mod factors;
mod search;
mod tokens;

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

use self::factors::ConversionName;
pub use self::search::search;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mutation {
    Dropped,
    Inverted,
    /// Another familiar factor takes its place.
    Wrong,
}

/// A conversion in a function. It lies on one line.
pub struct Conversion {
    pub bytes: Range<usize>,
    pub line: usize,
    /// In bytes, from 1.
    pub column: usize,
    /// The lines of the statement that holds it.
    pub statement: RangeInclusive<usize>,
    /// Numbers the functions of its file.
    pub function: usize,
    text: String,
    /// The number or name in `text` that a wrong one replaces.
    factor: Range<usize>,
    dropped: String,
    /// `None` for a call, which only a function of the opposite name inverts.
    inverted: Option<String>,
}

/// What mutations write in place of a conversion's number or name.
#[derive(Default)]
pub struct Names {
    /// The function that converts the other way.
    pub inverse: Option<String>,
    /// The wrong number, constant or function.
    pub substitute: Option<String>,
}

impl Mutation {
    pub const ALL: [Mutation; 3] = [Mutation::Dropped, Mutation::Inverted, Mutation::Wrong];

    pub fn name(self) -> &'static str {
        match self {
            Mutation::Dropped => "dropped",
            Mutation::Inverted => "inverted",
            Mutation::Wrong => "wrong",
        }
    }
}

impl Conversion {
    /// The constant or function that converts, unless a number does.
    pub fn name(&self) -> Option<&str> {
        Some(&self.text[self.factor.clone()]).filter(|it| factors::number(it).is_none())
    }

    /// Takes names only from those that the project uses, so that the result still compiles.
    pub fn choose_names(&self, known: &BTreeSet<String>, random: &mut fastrand::Rng) -> Names {
        let Some(name) = self.name() else {
            let substitute = factors::wrong_number(&self.text[self.factor.clone()], random);
            return Names { inverse: None, substitute };
        };
        let Some(own) = ConversionName::read(name) else { return Names::default() };
        let mut others: Vec<_> =
            known.iter().filter_map(|it| Some((it, ConversionName::read(it)?))).collect();
        // A longer spelling, such as `__usecs_to_jiffies`, is often private.
        others.sort_by_key(|(name, _)| name.len());
        let others = others.iter().map(|(name, read)| (*name, read));
        let inverse = others.clone().find(|(_, it)| self.inverted.is_none() && own.inverts(it));
        let neighbour =
            others.filter_map(|(name, it)| Some((own.steps_to(it)?, name))).min_by_key(|it| it.0);
        Names {
            inverse: inverse.map(|(name, _)| name.clone()),
            substitute: neighbour.map(|(_, name)| name.clone()),
        }
    }

    /// What replaces its bytes, if the mutation applies.
    pub fn mutated(&self, mutation: Mutation, names: &Names) -> Option<String> {
        let with = |factor: &Option<String>| {
            let mut text = self.text.clone();
            text.replace_range(self.factor.clone(), factor.as_ref()?);
            Some(text)
        };
        match mutation {
            Mutation::Dropped => Some(self.dropped.clone()),
            Mutation::Inverted => self.inverted.clone().or_else(|| with(&names.inverse)),
            Mutation::Wrong => with(&names.substitute),
        }
    }
}
