//! Writes conversions and unit comments in C, from the syntax tree and its types.

mod annotation;
mod arithmetic;
mod conversion;
mod factor;
mod loss;
mod observed;
mod operation;
mod setting;

use std::ops::Range;
use std::sync::Arc;

use unitlint_c_syntax::{Span, TranslationUnit};
use unitlint_facts::{Edit, Fix, Location, Request, Source};
use unitlint_hints::Vocabulary;

pub(crate) use self::observed::Observed;

/// Why no edit is offered. It follows "no fix: ".
type Reason = String;

/// The main file of a translation unit, with what the lowering met in it.
pub(crate) struct Editor<'a> {
    source: Arc<Source>,
    observed: Observed,
    vocabulary: &'a Vocabulary,
    /// The `#define`s, in order.
    directives: Vec<Span>,
    is_cpp: bool,
}

impl<'a> Editor<'a> {
    pub fn new(
        unit: &TranslationUnit,
        source: Arc<Source>,
        observed: Observed,
        vocabulary: &'a Vocabulary,
    ) -> Self {
        let directives = unit.main_macros().map(|id| unit.macro_definition(id).span).collect();
        Editor { source, observed, vocabulary, directives, is_cpp: unit.is_cpp() }
    }

    pub fn render(&self, requests: &[Request]) -> Vec<Result<Fix, Reason>> {
        let render = |request: &Request| match *request {
            Request::Convert(conversion) => self.convert(conversion),
            Request::Annotate { name, unit } => self.annotate(name, unit),
        };
        let mut all: Vec<_> = requests.iter().map(render).collect();
        self.join_elements(requests, &mut all);
        all
    }

    /// `None` for a place in another file.
    fn span(&self, location: &Location) -> Option<Span> {
        let Range { start, end } = location.range;
        (location.source.path == self.source.path).then_some(Span { file: 0, start, end })
    }

    fn text(&self, span: Span) -> &str {
        if span.file == 0 { self.source.slice(span.start..span.end) } else { "" }
    }

    fn edit(&self, range: Range<u32>, text: impl Into<String>) -> Edit {
        Edit { location: Location { source: self.source.clone(), range }, text: text.into() }
    }

    fn is_in_directive(&self, span: Span) -> bool {
        let next = self.directives.partition_point(|it| it.end <= span.start);
        self.directives.get(next).is_some_and(|it| it.start <= span.start)
    }
}
