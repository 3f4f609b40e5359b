//! What an edit must know about the text of C.

pub mod comment;
mod conversion;
mod names;
mod tokens;

use unitlint_facts::Diagnostic;

pub fn is_c(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, it)| matches!(it, "c" | "h" | "C" | "H"))
}

/// Leaves only the fixes that are valid where they stand. The solver writes infix arithmetic, with no
/// view of the language or of the code around a value.
pub fn fit_fixes(diagnostics: &mut [Diagnostic]) {
    let macros = names::Macros::default();
    for diagnostic in diagnostics {
        if super::is_lambda_term(&diagnostic.location.source.path) {
            continue;
        }
        let fixes = std::mem::take(&mut diagnostic.fixes);
        if is_c(&diagnostic.location.source.path) {
            let fit = |fix| conversion::fit(fix, diagnostic, &macros);
            diagnostic.fixes = fixes.into_iter().filter_map(fit).collect();
        }
    }
}
