//! As much of the types of C and C++ as tells numbers, pointers and records apart.

use unitlint_c_syntax::Name;
use unitlint_c_syntax::ast::{BaseType, Declaration, Record, Signature};
use unitlint_facts::NumberType;

use crate::declared::Declared;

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

/// What a C++ class does with the numbers in it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Class {
    /// It is a type that C could have.
    #[default]
    Plain,
    /// Its components have one unit, and its operators work as those of numbers do.
    Vector,
    /// A container of numbers, or a template's instance for a number. Each object has a unit.
    Holder,
    /// It may convert by itself, as `std::chrono::seconds` does, so it has no unit.
    Opaque,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Type<'a> {
    /// For a function, or a pointer to one, the base of its result.
    pub base: Base<'a>,
    pub class: Class,
    /// Levels of pointers, arrays and containers.
    pub depth: u8,
    /// The parameters, and the depth of the result, if it can be called.
    pub call: Option<(&'a Signature, u8)>,
    pub form: Form,
}

impl<'a> Type<'a> {
    pub const INTEGER: Type<'static> = Type::of(Base::Integer(Width::Unknown));
    pub const TEXT: Type<'static> = Type { depth: 1, ..Type::of(Base::Byte) };

    pub const fn of(base: Base<'a>) -> Type<'a> {
        Type { base, class: Class::Plain, depth: 0, call: None, form: Form::Unknown }
    }

    pub fn is_vector(self) -> bool {
        self.class == Class::Vector && !self.is_pointer()
    }

    pub fn is_opaque(self) -> bool {
        self.class == Class::Opaque && !self.is_pointer()
    }

    /// Its definition, if it is a record or points at some.
    pub fn record(self) -> Option<&'a Record> {
        match self.base {
            Base::Record(record, _) if self.call.is_none() => record,
            _ => None,
        }
    }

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
        let class = if self.is_record() || self.depth > 1 { self.class } else { Class::Plain };
        Type { depth: self.depth.saturating_sub(1), class, ..self }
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

/// Whether a record is a vector, a range or the like, by the short names of its fields.
pub(crate) fn is_tuple(record: &Record) -> bool {
    own_fields(record).all(|field| is_component_name(field.spelling()))
}

pub(crate) fn is_component_name(name: &str) -> bool {
    const LONGEST: usize = 3;
    name.len() <= LONGEST
}
