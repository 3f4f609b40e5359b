//! The compiled-in data files.

pub(crate) const PREFIXES: &str = include_str!("../data/prefixes.txt");
pub(crate) const UNITS: &str = include_str!("../data/units.txt");
pub(crate) const DISPLAY: &str = include_str!("../data/display.txt");

/// The lines of a data file that are neither blank nor comments.
pub(crate) fn data_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}
