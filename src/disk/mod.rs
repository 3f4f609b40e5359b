//! Everything that reads the user's files: naming, finding, decoding and caching them.

mod decode;
mod languages;
mod memory;
mod names;
mod question;
mod reader;
mod snapshot;
mod store;
mod tree;
mod walk;

pub use memory::affordable_threads;
pub use names::WorkingFolder;
pub use question::{Question, overlap};
pub use reader::Reader;
pub use snapshot::Snapshot;
pub use store::Store;
pub use tree::{Difference, Effect, Tree};
pub use walk::{Excludes, Selection};

/// An I/O error as a clause, without the number that the system gives it.
pub fn cause(error: &std::io::Error) -> String {
    let text = error.to_string();
    let mut letters = text.split(" (os error").next().unwrap_or_default().chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}
