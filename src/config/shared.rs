//! The settings on which the processes of a cluster must agree.

use unitlint_facts::Id;

use super::{Config, FILE_NAME, Options};

impl Config {
    /// A hash of each, under the name that a user knows it by.
    pub fn shared_settings(&self, options: &Options) -> impl Iterator<Item = (String, Id)> {
        let rules: Vec<_> = self.rules.iter().map(|it| &it.text).collect();
        let settings = [
            (FILE_NAME, Id::of_text(&self.text)),
            ("the compilation database", Id(self.database_hash())),
            ("--define", Id::of(&options.defines)),
            ("--env", Id::of(&self.environments)),
            ("--exclude", Id::of(&options.exclude)),
            ("--include-path", Id::of(&self.flags.include_paths)),
            ("--min-confidence", Id(self.min_confidence.to_bits())),
            ("--rules", Id::of(&rules)),
            ("--strict", Id::of(&self.strict)),
        ];
        settings.into_iter().map(|(name, hash)| (name.to_owned(), hash))
    }
}
