//! C's arithmetic types, as far as they are the same on every platform.

use unitlint_c_syntax::ast::Number;

use crate::types::{Base, Class, Form, Type, Width};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arithmetic {
    Integer(Integer),
    Float,
    /// Also `long double`, for which a factor of type `double` is precise enough.
    Double,
    /// Presumably a number, of a type whose definition was not seen.
    Unknown,
    /// A pointer, an array, a record or a truth value.
    NoNumber,
}

/// Ordered as C's usual conversions rank them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Integer {
    pub width: Width,
    pub is_unsigned: bool,
}

impl Integer {
    pub const INT: Integer = Integer { width: Width::Bits32, is_unsigned: false };
    pub const UNSIGNED: Integer = Integer { width: Width::Bits32, is_unsigned: true };
    pub const LONG_LONG: Integer = Integer { width: Width::Bits64, is_unsigned: false };

    /// The fewest and the most bits that it has on any platform.
    pub fn bits(self) -> (u32, u32) {
        match self.width {
            Width::Bits8 => (8, 8),
            Width::Bits16 => (16, 16),
            Width::Bits32 => (32, 32),
            Width::Long | Width::Unknown => (32, 64),
            Width::Bits64 => (64, 64),
        }
    }

    /// The largest value that it holds on every platform.
    pub fn capacity(self) -> u128 {
        (1 << (self.bits().0 - u32::from(!self.is_unsigned))) - 1
    }

    /// The largest magnitude that it holds on any platform.
    pub fn magnitude(self) -> u128 {
        let bits = self.bits().1;
        if self.is_unsigned { (1 << bits) - 1 } else { 1 << (bits - 1) }
    }

    /// Whether it is at least as large as `other` on every platform.
    pub fn holds(self, other: Integer) -> bool {
        self == other || self.capacity() + u128::from(!other.is_unsigned) >= other.magnitude()
    }

    /// As in "a 16-bit integer".
    pub fn describe(self) -> String {
        match self.bits() {
            (8, _) => "byte".into(),
            (least, most) if least == most => format!("{least}-bit integer"),
            _ => "`long`, which has 32 or 64 bits,".into(),
        }
    }

    pub fn promoted(self) -> Integer {
        if self.width < Width::Bits32 { Integer::INT } else { self }
    }

    /// What gives a literal this type.
    pub fn suffix(self) -> &'static str {
        match (self.promoted().width, self.promoted().is_unsigned) {
            (Width::Bits64, true) => "ULL",
            (Width::Bits64, false) => "LL",
            (Width::Long, true) => "UL",
            (Width::Long, false) => "L",
            (_, true) => "U",
            (_, false) => "",
        }
    }
}

impl Arithmetic {
    pub const INT: Arithmetic = Arithmetic::Integer(Integer::INT);

    pub fn of(held: Type<'_>) -> Arithmetic {
        match (held.base, held.form, held.width()) {
            _ if held.is_pointer() || held.class != Class::Plain => Arithmetic::NoNumber,
            (Base::Void | Base::Flag | Base::Record(..), ..) => Arithmetic::NoNumber,
            (Base::Floating, Form::Float, _) => Arithmetic::Float,
            (Base::Floating, ..) => Arithmetic::Double,
            (_, Form::Signed | Form::Unsigned, Some(width)) => {
                let is_unsigned = matches!(held.form, Form::Unsigned);
                Arithmetic::Integer(Integer { width, is_unsigned })
            }
            _ => Arithmetic::Unknown,
        }
    }

    pub fn of_literal(number: &Number) -> Arithmetic {
        if !number.is_integer {
            return if number.is_float { Arithmetic::Float } else { Arithmetic::Double };
        }
        let width = Width::of_int(number.longs as i8);
        let written = Integer { width, is_unsigned: number.is_unsigned };
        let fits = number.value <= written.capacity() as f64;
        Arithmetic::Integer(if fits {
            written
        } else {
            Integer { width: Width::Bits64, ..written }
        })
    }

    pub fn is_floating(self) -> bool {
        matches!(self, Arithmetic::Float | Arithmetic::Double)
    }

    /// As [`Arithmetic::common`], where a value of unknown type is taken to suit its neighbour.
    pub fn common_with_neighbour(self, neighbour: Arithmetic) -> Arithmetic {
        if self == Arithmetic::Unknown { neighbour } else { self }.common(neighbour)
    }

    /// The type in which an operator works on two operands.
    pub fn common(self, other: Arithmetic) -> Arithmetic {
        use Arithmetic::{Double, Float, NoNumber, Unknown};
        match (self, other) {
            (NoNumber, _) | (_, NoNumber) => NoNumber,
            (Double, _) | (_, Double) => Double,
            (Float, _) | (_, Float) => Float,
            (Unknown, _) | (_, Unknown) => Unknown,
            (Arithmetic::Integer(a), Arithmetic::Integer(b)) => {
                Arithmetic::Integer(a.promoted().max(b.promoted()))
            }
        }
    }
}
