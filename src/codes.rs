//! The built-in codes. The manual's pages on them are the only list.

const PAGES: [&str; 4] = [
    include_str!("../docs/codes.md"),
    include_str!("../docs/sheet-codes.md"),
    include_str!("../docs/functional-codes.md"),
    include_str!("../docs/input-codes.md"),
];

/// Each code, with its text.
pub fn sections() -> impl Iterator<Item = (&'static str, &'static str)> + Clone {
    let sections = PAGES.into_iter().flat_map(|page| page.split("\n## ").skip(1));
    sections.filter_map(|it| it.split_once('\n')).map(|(name, body)| (name.trim(), body.trim()))
}

pub fn names() -> impl Iterator<Item = &'static str> + Clone {
    sections().map(|(name, _)| name)
}
