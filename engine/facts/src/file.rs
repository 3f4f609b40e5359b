use std::ops::{AddAssign, SubAssign};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use unitlint_units::Unit;

use crate::{
    Basis, Diagnostic, Id, LocatedBody, Location, Name, Question, Remark, Rows, Source, Span,
    Statement, Suppression,
};

/// Everything that a front end learnt from one file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct FileFacts {
    /// The file itself, then the files that its spans point into.
    #[serde(with = "crate::source_table::list")]
    pub sources: Vec<Arc<Source>>,
    /// The paths of the files that it includes. An editor prefers what they declare.
    pub includes: Vec<Arc<str>>,
    pub bodies: Vec<LocatedBody>,
    /// What this file declares.
    pub declarations: Vec<Declaration>,
    /// For what this file declares or uses.
    pub evidence: Vec<Evidence>,
    /// Symbols that this file defines for others.
    pub exports: Vec<Linkage>,
    /// Symbols that this file uses and does not define.
    pub imports: Vec<Linkage>,
    /// A record type, and a global or field that holds one.
    pub instances: Vec<(Id, Id)>,
    /// A field that this file uses, and its record type.
    pub members: Vec<(Id, Id)>,
    /// For rules that only this front end feeds.
    pub relations: Vec<Rows>,
    pub names: Vec<Name>,
    pub questions: Vec<Question>,
    /// Sorted by location.
    pub remarks: Vec<Remark>,
    /// For whatever the solver finds at the location of a remark. Sorted by location.
    pub fixes: Vec<(crate::Location, crate::Fix)>,
    /// What `infer` lists, beside the declarations.
    pub entries: Vec<Entry>,
    pub diagnostics: Vec<Diagnostic>,
    pub suppressions: Vec<Suppression>,
    pub counts: Counts,
    /// For a front end whose bodies hold only some of what it checks. Otherwise the solver counts.
    pub coverage: Option<Coverage>,
    /// It lies outside the checked paths, and is read only for what it says of the files in them.
    pub is_context: bool,
    /// The table of weights that its findings are judged by, such as `c`. With none, every
    /// conflict that no reading of a literal excuses is reported.
    pub weights: Option<SmolStr>,
}

impl FileFacts {
    pub fn locate(&self, span: Span) -> Location {
        Location { source: self.sources[span.source as usize].clone(), range: span.start..span.end }
    }

    /// Every span that indexes [`FileFacts::sources`].
    pub fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        // Every field is named, so that a new one cannot be forgotten.
        let FileFacts {
            bodies,
            declarations,
            evidence,
            entries,
            sources: _,
            includes: _,
            exports: _,
            imports: _,
            instances: _,
            members: _,
            relations: _,
            names: _,
            questions: _,
            remarks: _,
            fixes: _,
            diagnostics: _,
            suppressions: _,
            counts: _,
            coverage: _,
            is_context: _,
            weights: _,
        } = self;
        (bodies.iter_mut().flat_map(|body| body.sites.spans_mut()))
            .chain(declarations.iter_mut().map(|declaration| &mut declaration.span))
            .chain(evidence.iter_mut().map(|evidence| &mut evidence.statement.span))
            .chain(entries.iter_mut().map(|entry| &mut entry.span))
    }
}

/// How much of the input was analysed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    pub functions: usize,
    pub functions_skipped: usize,
    pub formulas: usize,
    pub formulas_skipped: usize,
}

/// How much of what was analysed could have shown a mistake.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Coverage {
    /// Sums, comparisons, stores, arguments, results and formulas.
    pub sites: usize,
    /// Those with a known unit on both sides.
    pub checked: usize,
}

impl AddAssign for Coverage {
    fn add_assign(&mut self, more: Coverage) {
        self.sites += more.sites;
        self.checked += more.checked;
    }
}

impl SubAssign for Coverage {
    fn sub_assign(&mut self, less: Coverage) {
        self.sites -= less.sites;
        self.checked -= less.checked;
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Declaration {
    pub symbol: Id,
    /// 0, or the number of a function's parameter.
    pub slot: u32,
    pub kind: Kind,
    /// A field is named `record.field`.
    pub name: SmolStr,
    pub number: NumberType,
    pub span: Span,
}

/// A line of `infer` that a front end words itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub span: Span,
    pub kind: Kind,
    pub name: String,
    /// If a body has a variable at the same span, the unit that the solver finds replaces this.
    pub unit: Option<String>,
    /// Whether the source gives the unit outright.
    pub stated: bool,
    /// More to show, each under a key such as `headers`.
    pub details: Vec<(SmolStr, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Kind {
    Variable,
    Field,
    Function,
    Parameter,
    Constant,
    Local,
    Cell,
    Definition,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Variable => "variable",
            Kind::Field => "field",
            Kind::Function => "function",
            Kind::Parameter => "parameter",
            Kind::Constant => "constant",
            Kind::Local => "local",
            Kind::Cell => "cell",
            Kind::Definition => "definition",
        }
    }
}

/// What a declaration holds, points at or returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum NumberType {
    Integer,
    Floating,
    /// A type whose definition was not seen.
    Unknown,
    /// No number.
    Other,
}

impl NumberType {
    pub fn name(self) -> &'static str {
        match self {
            NumberType::Integer => "integer",
            NumberType::Floating => "floating",
            NumberType::Unknown => "unknown",
            NumberType::Other => "other",
        }
    }
}

/// A reason to believe that a slot of a symbol has a unit. The rules choose among several.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Evidence {
    pub symbol: Id,
    pub slot: u32,
    pub basis: Basis,
    /// `None` is `any`: nothing is checked.
    pub unit: Option<Unit>,
    pub statement: Statement,
}

/// A symbol that is known across files by its name.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Linkage {
    pub symbol: Id,
    pub name: SmolStr,
}
