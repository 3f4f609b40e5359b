//! The units of the values inside one body.

use unitlint_facts::{AtomId, FileFacts, Id, LocatedBody};
use unitlint_units::Exponent;

use super::spelling::probable_unit;
use super::values::Values;
use super::{Answer, Inference, shared};
use crate::equation::{Equation, Quantity, SharedRow, Unknown};
use crate::linear::Column;
use crate::local::{Layout, Origin, stated_unit};
use crate::report::chain::Chain;
use crate::report::trail::Trail;

pub(super) struct Locals<'a> {
    inference: &'a Inference<'a>,
    file: &'a FileFacts,
    located: &'a LocatedBody,
    /// What the whole program says of the shared symbols that the body mentions.
    context: Vec<(Id, SharedRow)>,
    layout: Layout<'a>,
    values: Values,
}

impl<'a> Locals<'a> {
    pub fn solve(
        inference: &'a Inference<'a>,
        file: &'a FileFacts,
        located: &'a LocatedBody,
    ) -> Self {
        let program = inference.report.program;
        let known = |symbol| {
            let unit = inference.shared.unit(symbol)?.pow((-1).into())?;
            let unknowns = std::iter::once((Unknown::Shared(symbol), Exponent::ONE)).collect();
            let quantity = Quantity { unit, ..Quantity::default() };
            Some((symbol, SharedRow::new(None, Equation { unknowns, quantity })))
        };
        let symbols = shared::in_body(&located.body, program);
        let context: Vec<_> = symbols.into_iter().filter_map(known).collect();
        let rows: Vec<_> = context.iter().map(|known| &known.1).collect();
        let layout = Layout::new(&located.body, program, &rows);
        let values = Values::new(layout.solve().echelon);
        Locals { inference, file, located, context, layout, values }
    }

    pub fn answer(&self, atom: AtomId) -> Answer {
        let Locals { inference, file, located, .. } = *self;
        let report = &inference.report;
        if let Some((unit, _)) = stated_unit(&located.body, atom, report.program) {
            let witnesses = || report.witness(file, located, atom).into_iter().collect();
            let chain = || Chain { witnesses: witnesses(), ..Chain::default() };
            return Answer { stated: true, ..inference.answer(unit, chain) };
        }
        let inferred = self.layout.column(atom).and_then(|column| {
            let quantity = self.values.quantity(&self.layout.system, column)?;
            Some(
                inference.inferred(&probable_unit(&quantity, report.units)?, || self.trail(column)),
            )
        });
        inferred.unwrap_or_default()
    }

    fn trail(&self, column: Column) -> Trail {
        let origins = self.layout.origins(&self.values.support(column));
        let mut supports = vec![Vec::new(); self.context.len()];
        for origin in &origins {
            if let Origin::Context(at) = *origin {
                supports[at as usize] = self.inference.shared.support(self.context[at as usize].0);
            }
        }
        let context = self.context.iter().zip(&supports).map(|(known, rows)| (&known.1, &**rows));
        self.inference.report.program.trail(
            self.located.body.id,
            &origins,
            &context.collect::<Vec<_>>(),
        )
    }
}
