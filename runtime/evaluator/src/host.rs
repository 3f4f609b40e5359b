//! What a running program puts out, and who takes it.

use std::rc::Rc;

use smol_str::SmolStr;

/// One number of a matrix. A scalar has no keys.
pub struct Entry {
    pub row: Rc<[SmolStr]>,
    pub column: Rc<[SmolStr]>,
    pub value: f64,
    /// `1` for a plain number.
    pub unit: Rc<str>,
}

/// What a program puts out.
pub enum Event {
    /// A line from `print`.
    Line(String),
    /// The value of a top-level expression, as text. It is empty for `Void`.
    Text(String),
    /// The same for a number or a matrix, if the host wants entries.
    Entries(Vec<Entry>),
}

/// All that a running program can change.
pub trait Host {
    fn wants_entries(&self) -> bool;

    /// Says whether anybody still listens. If not, the program ends.
    fn emit(&mut self, event: Event) -> bool;

    /// The error is the cause.
    fn write_file(&mut self, path: &str, text: &str) -> Result<(), String>;
}
