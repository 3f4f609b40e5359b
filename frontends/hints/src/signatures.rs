//! Units of functions, variables, fields and typedefs whose declarations cannot be edited.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use unitlint_units::{Unit, UnitErrorKind, UnitTable};

use crate::settings::{Entries, NONE, split_all};
use crate::{Settings, SettingsError, Source};

/// What a signature says about one value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slot {
    /// The value is in this unit.
    Unit(Unit),
    /// The value is not checked.
    Any,
    /// The value should be in this unit, but only a declared unit may contradict it, never a hint.
    /// Signature files write it `tacit`.
    UnlessHinted(Unit),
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
    /// The result is written `rad`, which to the algebra is a plain number.
    pub gives_radians: bool,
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
    pub functions: FxHashMap<SmolStr, Signature>,
    /// The last names of the functions that are keyed `owner::name`.
    pub method_names: FxHashSet<SmolStr>,
    pub variables: FxHashMap<SmolStr, Declared>,
    /// Keyed `struct.field`.
    pub fields: FxHashMap<SmolStr, Declared>,
    pub field_names: FxHashSet<SmolStr>,
    pub records: FxHashMap<SmolStr, String>,
    /// Keyed `class.field`.
    pub members: FxHashMap<SmolStr, String>,
    pub typedefs: FxHashMap<SmolStr, Declared>,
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
        gives_radians: result.trim() == "rad",
        generic: false,
        source,
    })
}

fn parse_slot(table: &UnitTable, text: &str) -> Result<Option<Slot>, String> {
    let slot = match text.trim() {
        "_" => return Ok(None),
        "any" => Ok(Slot::Any),
        text => match text.split_once(' ') {
            Some(("tacit", unit)) => table.parse(unit).map(Slot::UnlessHinted),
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
