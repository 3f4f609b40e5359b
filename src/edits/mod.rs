//! Changes to the user's files. Each is tried in memory, and kept only if a check bears it out.

mod annotations;
mod c;
mod diff;
mod draft;
mod fixes;
mod save;

pub use annotations::Annotations;
pub use c::{fit_fixes, is_c};
pub use draft::Draft;
pub use fixes::Fixes;
pub use save::replace;

/// The front end of these files writes their fixes itself.
fn is_lambda_term(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, it)| it.eq_ignore_ascii_case("hm"))
}
