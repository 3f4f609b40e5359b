//! Changes to the user's files. Each is tried in memory, and kept only if a check bears it out.

mod annotations;
mod diff;
mod draft;
mod fixes;
mod save;

pub use annotations::Annotations;
pub use draft::Draft;
pub use fixes::Fixes;
