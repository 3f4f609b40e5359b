//! The types that declarations name.

use unitlint_c_syntax::ast::{
    BaseType, Declarator, Derivation, Path, Record, Specifiers, TemplateArgument,
};
use unitlint_c_syntax::{Name, Scope};

use super::lookup::{Mention, NamedType, Types};
use crate::declared::Declared;
use crate::types::{Base, Class, Form, Type, Width, is_tuple, own_fields};

impl<'a> Types<'_, 'a> {
    pub fn of(self, declared: Declared<'a>) -> Type<'a> {
        self.named(declared.specifiers, declared.declarator)
    }

    pub fn named(self, specifiers: &'a Specifiers, declarator: &'a Declarator) -> Type<'a> {
        derived(self.base(specifiers), declarator)
    }

    pub(super) fn of_path(self, path: &'a Path, from: Scope) -> Type<'a> {
        self.mentioned(Mention::of(path, from), path.arguments())
    }

    pub(super) fn mentioned(
        self,
        mention: Mention<'a>,
        arguments: &'a [TemplateArgument],
    ) -> Type<'a> {
        self.declared_type(mention, arguments).unwrap_or_else(|| match self.unit.is_cpp() {
            true => self.library_type(mention, arguments),
            false => conventional_type(mention.name.as_str()),
        })
    }

    /// `None` if no header that was found declares it.
    pub(super) fn declared_type(
        self,
        mention: Mention<'a>,
        arguments: &'a [TemplateArgument],
    ) -> Option<Type<'a>> {
        let (deeper, name) = (self.deeper(1)?, mention.name);
        let typedef = match self.find_type(mention)? {
            NamedType::Typedef(typedef) => typedef,
            NamedType::Record(record) => return Some(deeper.instance(record, arguments)),
            NamedType::Enum => return Some(Type::of(Base::Flag)),
        };
        let mut named = deeper.of(typedef);
        if let Base::Record(_, tag @ None) = &mut named.base {
            *tag = Some(name);
        }
        match (named.base, name.as_str()) {
            (_, name) if is_boolean(name) => named.base = Base::Flag,
            // Each platform has its own way to spell `uint32_t`.
            (Base::Integer(_), name) => {
                if let sized @ Base::Integer(_) = conventional_base(name) {
                    named.base = sized;
                }
            }
            _ => {}
        }
        Some(named)
    }

    pub(super) fn argument(
        self,
        arguments: &'a [TemplateArgument],
        index: usize,
    ) -> Option<Type<'a>> {
        let TemplateArgument::Type(argument) = arguments.get(index)? else { return None };
        Some(self.deeper(1)?.named(&argument.specifiers, &argument.declarator))
    }

    /// The type of a class's objects.
    pub(super) fn instance(
        self,
        record: &'a Record,
        arguments: &'a [TemplateArgument],
    ) -> Type<'a> {
        let tag = record.tag.map(|tag| tag.name);
        let first = self.argument(arguments, 0);
        if let Some(target) = first.filter(|it| it.is_record() && self.is_smart_pointer(record)) {
            return target.pointer();
        }
        let is_plain = !record.has_methods && record.bases.is_empty();
        let has_components = || own_fields(record).nth(1).is_some() && is_tuple(record);
        let class = match first {
            _ if !is_plain
                && (tag.is_some_and(|it| is_vector_name(it.as_str())) || has_components()) =>
            {
                Class::Vector
            }
            Some(first) if first.is_known() && first.has_unit() && first.depth == 0 => {
                Class::Holder
            }
            _ if is_plain => Class::Plain,
            _ => Class::Opaque,
        };
        Type { class, ..Type::of(Base::Record(Some(record), tag)) }
    }

    fn is_smart_pointer(self, record: &'a Record) -> bool {
        !self.declared_in(record.scope, Name::new("operator->")).is_empty()
    }

    pub(super) fn base(self, specifiers: &'a Specifiers) -> Type<'a> {
        let base = match &specifiers.base {
            BaseType::Unspecified | BaseType::Typeof(_) | BaseType::Auto | BaseType::Parameter => {
                Base::Unknown
            }
            BaseType::Void => Base::Void,
            BaseType::Bool | BaseType::Enum(_) => Base::Flag,
            BaseType::Char => Base::Byte,
            BaseType::Integer => Base::Integer(Width::of_int(specifiers.longs)),
            BaseType::Floating => Base::Floating,
            BaseType::Record(record) => {
                let tag = record.tag.map(|tag| tag.name);
                let by_tag = || self.find_tag(tag?, specifiers.scope);
                match if record.members.is_some() { Some(&**record) } else { by_tag() } {
                    Some(record) => return self.instance(record, &[]),
                    None => Base::Record(None, tag),
                }
            }
            BaseType::Named(it) => {
                return self.mentioned(Mention::plain(it.name, specifiers.scope), &[]);
            }
            BaseType::Path(path) => return self.of_path(path, specifiers.scope),
        };
        let form = match base {
            Base::Floating if specifiers.longs < 0 => Form::Float,
            Base::Floating => Form::Double,
            Base::Byte | Base::Integer(_) if specifiers.is_unsigned => Form::Unsigned,
            Base::Byte | Base::Integer(_) => Form::Signed,
            _ => Form::Unknown,
        };
        Type { form, ..Type::of(base) }
    }
}

/// Applies a declarator's pointers, arrays and parameters to its base type.
fn derived<'a>(base: Type<'a>, declarator: &'a Declarator) -> Type<'a> {
    declarator.derivations.iter().rev().fold(base, |inner, derivation| match derivation {
        Derivation::Pointer { .. } | Derivation::Array(_) => inner.pointer(),
        Derivation::Function(signature) => {
            let base = if inner.call.is_some() { Base::Void } else { inner.base };
            Type { base, depth: 0, call: Some((signature, inner.depth)), ..inner }
        }
    })
}

fn is_boolean(name: &str) -> bool {
    matches!(name, "bool" | "BOOL" | "Bool" | "boolean" | "BOOLEAN" | "gboolean" | "bool_t")
}

/// What the name of a type from a missing header gives away.
pub(super) fn conventional_type(name: &str) -> Type<'static> {
    let (base, core) = (conventional_base(name), core_of(name));
    let form = match (base, core) {
        (Base::Floating, "float" | "float32" | "f32") => Form::Float,
        (Base::Floating, _) => Form::Double,
        (Base::Byte | Base::Integer(_), "size" | "BYTE") => Form::Unsigned,
        (Base::Byte | Base::Integer(_), _) if core.starts_with('u') => Form::Unsigned,
        (Base::Byte | Base::Integer(_), _) => Form::Signed,
        _ => Form::Unknown,
    };
    Type { form, ..Type::of(base) }
}

/// `uint8` for `__uint8_t`.
fn core_of(name: &str) -> &str {
    let name = name.trim_start_matches('_');
    name.strip_suffix("_t").unwrap_or(name)
}

fn conventional_base(name: &str) -> Base<'static> {
    let core = core_of(name);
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

/// `Vector3f`, `btVector3`, `Vec2` or `Point`. A longer vector is often a state of mixed units.
pub(super) fn is_vector_name(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    let sized =
        lower.strip_suffix("_t").unwrap_or(&lower).trim_end_matches(['f', 'd', 'i', 'l', 'u']);
    let stem = sized.strip_suffix("32").or_else(|| sized.strip_suffix(['2', '3']));
    stem.is_some_and(|stem| ["vector", "vec", "point"].iter().any(|word| stem.ends_with(word)))
        || matches!(name, "Point" | "QPoint" | "QPointF")
}
