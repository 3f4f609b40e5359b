//! Puts a unit comment where it describes one declared name, and no other.

use unitlint_facts::{Fix, Location};

use super::{Editor, Reason};

/// Spellings that every encoding can hold.
const IN_ASCII: [(&str, &str); 5] =
    [("µ", "u"), ("Ω", "ohm"), ("°C", "degC"), ("°F", "degF"), ("°", "deg")];

impl Editor<'_> {
    pub(super) fn annotate(&self, name: &Location, unit: &str) -> Result<Fix, Reason> {
        let declarator = self.span(name).and_then(|it| self.observed.declarators.get(&it));
        let declarator = (declarator.filter(|it| it.name == name.text()))
            .ok_or("its declaration is not written out here")?;
        // One element may have shown its unit: `pos[0]` is a latitude, and `pos[2]` a height.
        if declarator.has_elements {
            return Err("its elements may differ in unit".into());
        }
        // An `i` that walks through bytes in one loop walks through anything in the next.
        if self.vocabulary.is_handle(declarator.name) {
            return Err("it is named as an index, a count or the like".into());
        }
        let unit = IN_ASCII.iter().fold(unit.to_owned(), |it, (from, to)| it.replace(from, to));
        if !unit.is_ascii() {
            return Err("its unit has no spelling in ASCII".into());
        }
        let after_semicolon = self.end_of_line(declarator.end).filter(|_| !declarator.has_siblings);
        let at = after_semicolon.unwrap_or(declarator.end);
        let edits = vec![self.edit(at..at, format!(" /* unit: {unit} */"))];
        Ok(Fix { message: format!("declare it in {unit}"), edits })
    }

    /// The end of a `;` at `offset`, if at most a comment follows on its line.
    fn end_of_line(&self, offset: u32) -> Option<u32> {
        let end = self.source.line_range(offset).end;
        let after = self.source.slice(offset..end).trim_start().strip_prefix(';')?;
        let rest = after.trim_start();
        let is_last = rest.is_empty() || rest.starts_with("//") || rest.starts_with("/*");
        is_last.then_some(end - after.len() as u32)
    }
}
