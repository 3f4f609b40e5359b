//! Names that are legal and distinct in the generated code.

use std::collections::{HashMap, HashSet};

use crate::Description;

/// Hands out names. One that is reserved or taken gains underscores.
pub struct Namespace(HashSet<String>);

impl Namespace {
    /// `reserved` has white space between its words.
    pub fn new(reserved: &str) -> Namespace {
        Namespace(reserved.split_whitespace().map(String::from).collect())
    }

    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}

/// For the path of each field, the same path in a language's own names.
pub struct Members<'a>(HashMap<&'a str, String>);

impl<'a> Members<'a> {
    pub fn new(description: &'a Description, reserved: &str) -> Members<'a> {
        let keywords = Namespace::new(reserved).0;
        let mut paths: HashMap<&str, String> = HashMap::new();
        for object in description.fields().into_iter().filter(|it| !it.members().is_empty()) {
            let prefix = paths.get(&*object.path).map_or(String::new(), |path| format!("{path}."));
            // Legal names go first, so that only the keywords among them change.
            let mut members: Vec<_> = object.members().iter().collect();
            members.sort_by_key(|member| keywords.contains(&member.name));
            let mut names = Namespace(keywords.clone());
            for member in members {
                paths.insert(&member.path, prefix.clone() + &names.claim(&member.name));
            }
        }
        Members(paths)
    }

    pub fn path(&self, path: &str) -> &str {
        &self.0[path]
    }

    pub fn name(&self, path: &str) -> &str {
        self.path(path).rsplit('.').next().unwrap_or_default()
    }
}
