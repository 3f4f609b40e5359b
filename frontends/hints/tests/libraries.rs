//! The built-in signatures, whose mistakes a run would pass over in silence.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::sync::Arc;

use unitlint_hints::{Settings, Vocabulary};
use unitlint_units::UnitTable;

/// Each file's name and contents.
fn libraries() -> Vec<(String, Settings)> {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/data/libraries")).unwrap();
    let read = |entry: fs::DirEntry| {
        let settings = toml::from_str(&fs::read_to_string(entry.path()).unwrap()).unwrap();
        (entry.file_name().into_string().unwrap(), settings)
    };
    folder.map(|entry| read(entry.unwrap())).collect()
}

fn names(library: &Settings) -> impl Iterator<Item = &str> {
    let sections = [&library.functions, &library.variables, &library.fields, &library.typedefs];
    sections.into_iter().flat_map(BTreeMap::keys).flat_map(|key| key.split_whitespace())
}

#[test]
fn every_entry_parses_and_is_loaded() {
    let table = Arc::new(UnitTable::builtin());
    let builtin = Vocabulary::new(table.clone(), &Settings::default()).unwrap();
    let is_loaded = |name: &str| match name.split_once('.') {
        Some((owner, field)) => builtin.field(owner, field).is_some(),
        None => {
            builtin.signature(name).is_some()
                || builtin.variable(name).or(builtin.typedef(name)).is_some()
        }
    };
    for (file, library) in libraries() {
        // As a project's settings, a bad entry is an error that names its cause.
        assert_eq!(Vocabulary::new(table.clone(), &library).err(), None, "{file}");
        assert_eq!(names(&library).find(|name| !is_loaded(name)), None, "{file}");
    }
}

#[test]
fn no_name_is_given_twice() {
    let libraries = libraries();
    let mut homes = BTreeMap::new();
    for (file, library) in &libraries {
        for name in names(library) {
            assert_eq!(homes.insert(name, file), None, "`{name}` is in {file} too");
        }
    }
}

#[test]
fn a_generic_name_has_its_entry_in_the_same_file() {
    for (file, library) in libraries() {
        let given: BTreeSet<_> = names(&library).collect();
        let mut generic = library.generic.iter().flat_map(|line| line.split_whitespace());
        assert_eq!(generic.find(|name| !given.contains(name)), None, "{file}");
    }
}
