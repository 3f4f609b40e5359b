//! Units of functions, variables, fields and typedefs whose declarations cannot be edited.

use std::fmt::Display;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use unitlint_units::{Unit, UnitErrorKind, UnitTable};

use crate::settings::{Entries, NONE, split_all};
use crate::{Settings, SettingsError, Vocabulary};

/// Where a signature was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// In the built-in data.
    Library,
    /// In the project's settings.
    Configured,
}

impl Source {
    /// A project's bad entry is an error. A built-in one is dropped, because it can fail only
    /// when the project has redefined a unit in it.
    pub(crate) fn accept<T>(
        self,
        parsed: Result<T, impl Display>,
        section: &str,
        key: &str,
    ) -> Result<Option<T>, SettingsError> {
        match parsed {
            Err(error) if self == Self::Configured => Err(SettingsError::new(section, key, error)),
            parsed => Ok(parsed.ok()),
        }
    }
}

/// What a signature says about one value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slot {
    /// The value is in this unit.
    Unit(Unit),
    /// The value is not checked.
    Any,
    /// The value should be in this unit, but only a declared unit may contradict it, never a hint.
    Tacit(Unit),
    /// The value is usually in this unit, but not on every platform or in every project.
    Likely(Unit),
    /// The library asks for this unit, but nothing in it depends on that, so it counts as a hint.
    Conventional(Unit),
}

/// The units of a function or a function-like macro.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// One entry for each parameter; `None` says nothing.
    pub parameters: Vec<Option<Slot>>,
    /// The result; `None` says nothing.
    pub result: Option<Slot>,
    /// The function raises its first argument to the power of its second, as `pow` does.
    pub is_power: bool,
    /// The macro divides its first argument by its second in place, as `do_div` does.
    pub divides_in_place: bool,
    /// The method gives the next value to a format string, as Qt's `arg` does.
    pub fills_format: bool,
    /// The name is so common that a project's own declaration should win.
    pub generic: bool,
    /// Where it was written.
    pub source: Source,
}

/// The unit of a variable, a field or a typedef.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declared {
    /// The unit.
    pub slot: Slot,
    /// The name is so common that a project's own declaration should win.
    pub generic: bool,
    /// Where it was written.
    pub source: Source,
}

#[derive(Default)]
pub(crate) struct Signatures {
    functions: FxHashMap<SmolStr, Signature>,
    /// The last names of the functions that are keyed `owner::name`.
    method_names: FxHashSet<SmolStr>,
    variables: FxHashMap<SmolStr, Declared>,
    /// Keyed `struct.field`.
    fields: FxHashMap<SmolStr, Declared>,
    field_names: FxHashSet<SmolStr>,
    records: FxHashMap<SmolStr, String>,
    /// Keyed `class.field`.
    members: FxHashMap<SmolStr, String>,
    typedefs: FxHashMap<SmolStr, Declared>,
}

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

    /// The unit of a global variable or a constant.
    pub fn variable(&self, name: &str) -> Option<&Declared> {
        self.signatures.variables.get(name)
    }

    /// The unit of a field. `owner` is a struct's tag or typedef, or empty if it is unknown.
    pub fn field(&self, owner: &str, field: &str) -> Option<&Declared> {
        self.signatures.field_names.get(field)?;
        let of = |owner: &str| self.signatures.fields.get([owner, ".", field].concat().as_str());
        of(owner).or_else(|| of("*"))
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

impl Signatures {
    pub(crate) fn extend(
        &mut self,
        table: &UnitTable,
        settings: &Settings,
        source: Source,
    ) -> Result<(), SettingsError> {
        let generic: FxHashSet<_> = split_all(&settings.generic).collect();
        let signature = |name: &str, text: &str| {
            Ok(Signature {
                generic: generic.contains(name),
                ..parse_signature(table, text, source)?
            })
        };
        let declared = |name: &str, text: &str| {
            let slot = parse_slot(table, text)?.ok_or("expected a unit, `any` or `none`")?;
            Ok(Declared { slot, generic: generic.contains(name), source })
        };
        for key in settings.fields.keys().flat_map(|key| key.split_whitespace()) {
            let Some((_, field)) = key.split_once('.') else {
                return Err(SettingsError::new(
                    "fields",
                    key,
                    "expected a key such as \"struct.field\"",
                ));
            };
            self.field_names.insert(field.into());
        }
        let keys = settings.functions.keys().flat_map(|key| key.split_whitespace());
        let methods = keys.filter_map(|key| key.rsplit_once("::")?.1.split('/').next());
        self.method_names.extend(methods.map(SmolStr::new));
        merge(&mut self.members, "members", &settings.members, source, |_, it| Ok(it.into()))?;
        merge(&mut self.functions, "functions", &settings.functions, source, signature)?;
        merge(&mut self.variables, "variables", &settings.variables, source, declared)?;
        merge(&mut self.fields, "fields", &settings.fields, source, declared)?;
        merge(&mut self.records, "records", &settings.records, source, |_, it| Ok(it.into()))?;
        merge(&mut self.typedefs, "typedefs", &settings.typedefs, source, declared)
    }
}

fn merge<T>(
    known: &mut FxHashMap<SmolStr, T>,
    section: &str,
    entries: &Entries,
    source: Source,
    parse: impl Fn(&str, &str) -> Result<T, String>,
) -> Result<(), SettingsError> {
    for (key, text) in entries {
        for name in key.split_whitespace() {
            if text == NONE {
                known.remove(name);
            } else if let Some(value) = source.accept(parse(name, text.trim()), section, name)? {
                known.insert(name.into(), value);
            }
        }
    }
    Ok(())
}

fn parse_signature(table: &UnitTable, text: &str, source: Source) -> Result<Signature, String> {
    let is_power = text == "power";
    let divides_in_place = text == "divide-in-place";
    let fills_format = text == "fill-format";
    let text = if is_power || divides_in_place || fills_format { "(_, _)" } else { text };
    let (list, result) = text.split_once("->").unwrap_or((text, "_"));
    let list = list.trim().strip_prefix('(').and_then(|list| list.strip_suffix(')'));
    let list = list.ok_or("expected a signature such as \"(m, s) -> m/s\"")?.trim();
    let parameters = list.split_terminator(',').map(|slot| parse_slot(table, slot));
    let parameters = parameters.collect::<Result<_, _>>()?;
    Ok(Signature {
        parameters,
        result: parse_slot(table, result)?,
        is_power,
        divides_in_place,
        fills_format,
        generic: false,
        source,
    })
}

fn parse_slot(table: &UnitTable, text: &str) -> Result<Option<Slot>, String> {
    let slot = match text.trim() {
        "_" => return Ok(None),
        "any" => Ok(Slot::Any),
        text => match text.split_once(' ') {
            Some(("tacit", unit)) => table.parse(unit).map(Slot::Tacit),
            Some(("likely", unit)) => table.parse(unit).map(Slot::Likely),
            Some(("conventional", unit)) => table.parse(unit).map(Slot::Conventional),
            _ => table.parse(text).map(Slot::Unit),
        },
    };
    match slot {
        Err(error) if error.kind == UnitErrorKind::Logarithmic => Ok(Some(Slot::Any)),
        slot => slot.map(Some).map_err(|error| error.to_string()),
    }
}
