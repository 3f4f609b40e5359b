//! All of a running program but its calls and its globals: what printing, reading data and most
//! primitives need.

use unitlint_facts::Files;
use unitlint_units::UnitTable;

use crate::fault::{Fault, Outcome};
use crate::host::{Event, Host};
use crate::precision::Settings;
use crate::program::Program;
use crate::shape::Shapes;

pub struct State<'a> {
    pub program: &'a Program,
    pub table: &'a UnitTable,
    pub files: &'a dyn Files,
    pub host: &'a mut dyn Host,
    pub shapes: Shapes,
    pub settings: Settings,
}

impl<'a> State<'a> {
    pub fn new(
        program: &'a Program,
        table: &'a UnitTable,
        files: &'a dyn Files,
        host: &'a mut dyn Host,
    ) -> Self {
        let (shapes, settings) = (Shapes::new(program), Settings::default());
        State { program, table, files, host, shapes, settings }
    }

    pub fn emit(&mut self, event: Event) -> Outcome<()> {
        if self.host.emit(event) { Ok(()) } else { Err(Fault::unheard()) }
    }
}
