//! Finds what a library or the settings say of a name.

use crate::{Declared, Signature, Vocabulary};

impl Vocabulary {
    /// The signature of a function or a function-like macro.
    pub fn signature(&self, name: &str) -> Option<&Signature> {
        self.signatures.functions.get(name)
    }

    /// The signature of a method, or of a function in a namespace. `owner::name/2` is for two
    /// arguments, and `owner::name` for any number. The owner may be given without its namespace.
    pub fn method(&self, owner: &str, name: &str, arity: usize) -> Option<&Signature> {
        self.signatures.method_names.get(name)?;
        let functions = &self.signatures.functions;
        [owner, owner.rsplit(':').next()?].into_iter().find_map(|owner| {
            let key = format!("{owner}::{name}");
            functions.get(format!("{key}/{arity}").as_str()).or_else(|| functions.get(key.as_str()))
        })
    }

    /// The signature of a constructor, which is keyed `ros::Rate::Rate`.
    pub fn constructor(&self, class: &str, arity: usize) -> Option<&Signature> {
        self.method(class, class.rsplit(':').next()?, arity)
    }

    /// The class of a field or of a method's result, in a class whose header is not read. `[]`
    /// follows that of an array.
    pub fn member_type(&self, owner: &str, field: &str) -> Option<&str> {
        self.signatures.members.get([owner, ".", field].concat().as_str()).map(String::as_str)
    }

    /// The type of a field that has a unit in whatever struct it is, as `tv_usec` has.
    pub fn number_type(&self, field: &str) -> Option<&str> {
        self.signatures.field_names.get(field)?;
        self.member_type("*", field)
    }

    /// The unit of a global variable or a constant.
    pub fn variable(&self, name: &str) -> Option<&Declared> {
        self.signatures.variables.get(name)
    }

    /// The unit of a field. `owner` is a struct's tag or typedef, or empty if it is unknown.
    pub fn field(&self, owner: &str, field: &str) -> Option<&Declared> {
        self.signatures.field_names.get(field)?;
        let of = |owner: &str| self.signatures.fields.get([owner, ".", field].concat().as_str());
        of(owner.strip_prefix("std::").unwrap_or(owner)).or_else(|| of("*"))
    }

    /// The fields of a struct, in order.
    pub fn record(&self, tag: &str) -> Option<impl Iterator<Item = &str>> {
        Some(self.signatures.records.get(tag)?.split_whitespace())
    }

    /// The unit of a typedef.
    pub fn typedef(&self, name: &str) -> Option<&Declared> {
        self.signatures.typedefs.get(name)
    }
}
