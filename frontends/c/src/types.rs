//! As much of C's types as tells numbers, pointers and records apart.

use unitlint_c_syntax::Name;
use unitlint_c_syntax::ast::{
    BaseType, Declaration, Declarator, Derivation, Record, Signature, Specifiers,
};
use unitlint_facts::NumberType;

use crate::globals::{Declared, Globals, LocalTypes};

/// Typedefs may name others this deep; a cycle ends here too.
pub(crate) const MAX_TYPEDEF_DEPTH: u32 = 16;

#[derive(Clone, Copy, Default)]
pub(crate) enum Base<'a> {
    /// From a missing header. It may well be a number.
    #[default]
    Unknown,
    Void,
    /// A boolean or an enumeration.
    Flag,
    Byte,
    Integer(Width),
    Floating,
    /// With the tag or typedef that names it.
    Record(Option<&'a Record>, Option<Name>),
}

/// The size of an integer. `Long` has 32 or 64 bits, by platform.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    Unknown,
    Bits8,
    Bits16,
    Bits32,
    Long,
    Bits64,
}

impl Width {
    /// Of an `int` with this many of `long`.
    pub fn of_int(longs: i8) -> Width {
        match longs {
            ..0 => Width::Bits16,
            0 => Width::Bits32,
            1 => Width::Long,
            _ => Width::Bits64,
        }
    }
}

/// What else arithmetic depends on, where a declaration shows it.
#[derive(Clone, Copy, Default)]
pub(crate) enum Form {
    #[default]
    Unknown,
    Signed,
    Unsigned,
    Float,
    Double,
}

impl Form {
    fn of(specifiers: &Specifiers) -> Form {
        match specifiers.base {
            BaseType::Floating if specifiers.longs < 0 => Form::Float,
            BaseType::Floating => Form::Double,
            BaseType::Char | BaseType::Integer if specifiers.is_unsigned => Form::Unsigned,
            BaseType::Char | BaseType::Integer => Form::Signed,
            BaseType::Named(it) => Form::conventional(it.name.as_str()),
            _ => Form::Unknown,
        }
    }

    fn conventional(name: &str) -> Form {
        let core = name.trim_start_matches('_').trim_end_matches("_t");
        match (conventional_base(name), core) {
            (Base::Floating, "float" | "float32" | "f32") => Form::Float,
            (Base::Floating, _) => Form::Double,
            (Base::Byte | Base::Integer(_), "size" | "BYTE") => Form::Unsigned,
            (Base::Byte | Base::Integer(_), _) if core.starts_with('u') => Form::Unsigned,
            (Base::Byte | Base::Integer(_), _) => Form::Signed,
            _ => Form::Unknown,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Type<'a> {
    /// For a function, or a pointer to one, the base of its result.
    pub base: Base<'a>,
    /// Levels of pointers and arrays.
    pub depth: u8,
    /// The parameters, and the depth of the result, if it can be called.
    pub call: Option<(&'a Signature, u8)>,
    pub form: Form,
}

impl<'a> Type<'a> {
    pub const INTEGER: Type<'static> =
        Type { base: Base::Integer(Width::Unknown), depth: 0, call: None, form: Form::Unknown };

    /// Whether it is a number, or points at numbers. Bytes behind a pointer are text or raw data.
    pub fn has_unit(self) -> bool {
        self.call.is_none()
            && match self.base {
                Base::Unknown | Base::Integer(_) | Base::Floating => true,
                Base::Byte => self.depth == 0,
                Base::Void | Base::Flag | Base::Record(..) => false,
            }
    }

    pub fn is_record(self) -> bool {
        self.call.is_none() && matches!(self.base, Base::Record(..))
    }

    pub fn is_pointer(self) -> bool {
        self.depth > 0 || self.call.is_some()
    }

    pub fn is_known(self) -> bool {
        !matches!(self.base, Base::Unknown)
    }

    pub fn is_floating(self) -> bool {
        matches!(self.base, Base::Floating)
    }

    /// `None` unless it is surely an integer.
    pub fn width(self) -> Option<Width> {
        match self.base {
            _ if self.is_pointer() => None,
            Base::Byte => Some(Width::Bits8),
            Base::Integer(width) if width != Width::Unknown => Some(width),
            _ => None,
        }
    }

    pub fn has_same_shape(self, other: Type<'_>) -> bool {
        self.depth == other.depth
            && std::mem::discriminant(&self.base) == std::mem::discriminant(&other.base)
    }

    pub fn element(self) -> Type<'a> {
        Type { depth: self.depth.saturating_sub(1), ..self }
    }

    pub fn pointer(self) -> Type<'a> {
        Type { depth: self.depth.saturating_add(1), ..self }
    }

    /// The type of a call's result, or the type itself if it cannot be called.
    pub fn result(self) -> Type<'a> {
        self.call.map_or(self, |(_, depth)| Type { depth, call: None, ..self })
    }

    pub fn number_type(self) -> NumberType {
        match self.base {
            _ if !self.has_unit() => NumberType::Other,
            Base::Floating => NumberType::Floating,
            Base::Unknown => NumberType::Unknown,
            _ => NumberType::Integer,
        }
    }
}

/// A field, and the record that declares it.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub declared: Declared<'a>,
    pub record: &'a Record,
}

/// Resolves type names: first those of the function at hand, then those at file scope.
#[derive(Clone, Copy)]
pub(crate) struct Types<'s, 'a> {
    pub local: Option<&'s LocalTypes<'a>>,
    pub global: &'a Globals<'a>,
}

impl<'a> Types<'_, 'a> {
    pub fn of(self, declared: Declared<'a>) -> Type<'a> {
        self.named(declared.specifiers, declared.declarator)
    }

    pub fn named(self, specifiers: &'a Specifiers, declarator: &'a Declarator) -> Type<'a> {
        self.resolve(specifiers, declarator, MAX_TYPEDEF_DEPTH)
    }

    pub fn typedef(self, name: Name) -> Option<Declared<'a>> {
        self.local
            .and_then(|local| local.typedefs.get(&name))
            .copied()
            .or_else(|| self.global.typedef(name))
    }

    /// Finds a field, also inside anonymous members.
    pub fn field(self, record: &'a Record, name: Name) -> Option<Field<'a>> {
        record.members.iter().flatten().find_map(|member| match anonymous_record(member) {
            Some(inner) => self.field(inner, name),
            None => {
                let declared =
                    Declared::all_in(member).find(|declared| declared.name() == Some(name))?;
                Some(Field { declared, record })
            }
        })
    }

    fn resolve(
        self,
        specifiers: &'a Specifiers,
        declarator: &'a Declarator,
        depth: u32,
    ) -> Type<'a> {
        let mut resolved = self.base(specifiers, depth);
        for derivation in declarator.derivations.iter().rev() {
            resolved = match derivation {
                Derivation::Pointer { .. } | Derivation::Array(_) => resolved.pointer(),
                Derivation::Function(signature) => {
                    let base = if resolved.call.is_some() { Base::Void } else { resolved.base };
                    Type { base, depth: 0, call: Some((signature, resolved.depth)), ..resolved }
                }
            };
        }
        resolved
    }

    fn base(self, specifiers: &'a Specifiers, depth: u32) -> Type<'a> {
        let base = match &specifiers.base {
            BaseType::Unspecified | BaseType::Typeof(_) => Base::Unknown,
            BaseType::Void => Base::Void,
            BaseType::Bool | BaseType::Enum(_) => Base::Flag,
            BaseType::Char => Base::Byte,
            BaseType::Integer => Base::Integer(Width::of_int(specifiers.longs)),
            BaseType::Floating => Base::Floating,
            BaseType::Record(record) => {
                let tag = record.tag.map(|tag| tag.name);
                let by_tag = || {
                    let local = self.local.and_then(|local| local.tags.get(&tag?));
                    local.copied().or_else(|| self.global.tag(tag?))
                };
                Base::Record(if record.members.is_some() { Some(record) } else { by_tag() }, tag)
            }
            BaseType::Named(identifier) => {
                match self.typedef(identifier.name).filter(|_| depth > 0) {
                    Some(declared) => {
                        let mut named =
                            self.resolve(declared.specifiers, declared.declarator, depth - 1);
                        if let Base::Record(_, name @ None) = &mut named.base {
                            *name = Some(identifier.name);
                        }
                        match (named.base, identifier.name.as_str()) {
                            (_, name) if is_boolean(name) => named.base = Base::Flag,
                            // Each platform has its own way to spell `uint32_t`.
                            (Base::Integer(_), name) => {
                                if let sized @ Base::Integer(_) = conventional_base(name) {
                                    named.base = sized;
                                }
                            }
                            _ => {}
                        }
                        return named;
                    }
                    None => conventional_base(identifier.name.as_str()),
                }
            }
        };
        Type { base, form: Form::of(specifiers), ..Type::default() }
    }
}

pub(crate) fn anonymous_record(member: &Declaration) -> Option<&Record> {
    match &member.specifiers.base {
        BaseType::Record(record) if member.declarators.is_empty() && record.members.is_some() => {
            Some(record)
        }
        _ => None,
    }
}

/// The fields that a record declares itself.
pub(crate) fn own_fields(record: &Record) -> impl Iterator<Item = Declared<'_>> + Clone {
    record.members.iter().flatten().flat_map(Declared::all_in)
}

fn is_boolean(name: &str) -> bool {
    matches!(name, "bool" | "BOOL" | "Bool" | "boolean" | "BOOLEAN" | "gboolean" | "bool_t")
}

/// What the name of a type from a missing header gives away.
fn conventional_base(name: &str) -> Base<'static> {
    let core = name.trim_start_matches('_').trim_end_matches("_t");
    let sized = core.trim_end_matches(|c: char| c.is_ascii_digit());
    match (sized, &core[sized.len()..]) {
        ("int" | "uint" | "u_int" | "u" | "s" | "i", "8")
        | ("u_char" | "BYTE" | "wchar" | "gchar", "") => Base::Byte,
        ("int" | "uint" | "u_int" | "u" | "s" | "i", bits @ ("16" | "32" | "64" | "128")) => {
            Base::Integer(match bits {
                "16" => Width::Bits16,
                "32" => Width::Bits32,
                _ => Width::Bits64,
            })
        }
        ("size" | "ssize" | "off" | "time" | "ptrdiff", "") => Base::Integer(Width::Long),
        ("intmax" | "uintmax", "") => Base::Integer(Width::Bits64),
        ("float" | "double", _) | ("f", "32" | "64") => Base::Floating,
        // These hold addresses and handles, which carry no unit.
        ("intptr" | "uintptr" | "FILE" | "va_list" | "gpointer" | "HANDLE", "") => Base::Void,
        _ if is_boolean(name) => Base::Flag,
        _ => Base::Unknown,
    }
}
