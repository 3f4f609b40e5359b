//! What unitlint's front ends emit, and the diagnostics that come back.
//!
//! A front end turns one file into [`FileFacts`]. Everything that the engine solves is free of
//! positions and keyed by stable [`Id`]s; positions travel beside it, for explanations.

mod atom_id;
mod basis;
mod body;
mod builder;
mod diagnostic;
mod file;
mod frontend;
mod id;
mod literal;
mod location;
mod question;
mod reason;
mod request;
mod source;
mod source_table;
mod suppression;
mod term;
mod view;

pub use atom_id::AtomId;
pub use basis::Basis;
pub use body::{Atom, Body, BranchId, Constraint, Reading, Reference, Role};
pub use builder::{BodyBuilder, LocatedBody, Site, SiteKind, Sites, Statement};
pub use diagnostic::{Code, Diagnostic, Edit, Fix, Related, Severity};
pub use file::{
    Counts, Coverage, Declaration, Entry, Evidence, FileFacts, Kind, Linkage, NumberType,
};
pub use frontend::{Files, Frontend, LocalEdit, ReadError};
pub use id::Id;
pub use literal::{Literal, LiteralKind};
pub use location::Location;
pub use question::{Name, Question, Remark, Rows};
pub use reason::{Reason, Tagged, Wording};
pub use request::{Conversion, ConversionStep, Request};
pub use source::{Cell, Position, Source, Span};
pub use source_table::with_sources_apart;
pub use suppression::Suppression;
pub use term::{Power, Term};
pub use view::{Amendment, Block, Shown, Tile, View, column_name, figure};
