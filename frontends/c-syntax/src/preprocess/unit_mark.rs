//! Reads `UNIT("m/s")` as a unit mark.

use super::Preprocessor;
use super::arguments::{Arguments, Input, invocation_span, is_blank};
use crate::token::{Kind, Token};
use crate::{Error, MacroId};

impl Preprocessor<'_> {
    pub(super) fn is_empty_unit_macro(&self, id: MacroId) -> bool {
        let definition = self.definition(id);
        definition.body.is_empty() && definition.parameters.is_some()
    }

    /// Turns `UNIT("m/s")` into a mark. The quotes are optional once `UNIT` is defined as empty.
    pub(super) fn unit_mark(
        &mut self,
        word: Token,
        is_defined: bool,
        input: Input,
    ) -> Result<bool, Error> {
        let is_string = |token: &Token| token.kind == Kind::String || token.kind.is_region_marker();
        let fits = |found: &Arguments| {
            is_defined || (!is_blank(found.get(0)) && found.get(0).iter().all(is_string))
        };
        let Some(arguments) = self.arguments(word, input, 1, fits)? else { return Ok(false) };
        let mut expanded = Vec::new();
        let is_quoted = |tokens: &[Token]| !is_blank(tokens) && tokens.iter().all(is_string);
        self.expand_argument(arguments.get(0), word.span(), &mut expanded)?;
        let text = if is_quoted(&expanded) {
            expanded.iter().map(|token| self.output.text(token).trim_matches('"')).collect()
        } else {
            self.spell(arguments.get(0))
        };
        let mark = Token { kind: Kind::Mark, ..word }.with_text(&text);
        self.expander.pending.push(mark.moved_to(invocation_span(word, &arguments)));
        Ok(true)
    }
}
