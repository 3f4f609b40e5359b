//! What a cast or a rounding takes from a value, which a conversion after it cannot bring back.

use std::ops::BitOr;

use super::arithmetic::Arithmetic;

/// Each may also end in `f` or `l`.
const ROUNDING: [&str; 10] = [
    "floor",
    "ceil",
    "trunc",
    "round",
    "lround",
    "llround",
    "rint",
    "lrint",
    "llrint",
    "nearbyint",
];

/// Each returns one of its arguments, but for the sign.
const SELECTING: [&str; 7] = ["abs", "labs", "llabs", "min", "max", "clamp", "constrain"];

#[derive(Clone, Copy, Default)]
pub(super) struct Loss {
    fraction: bool,
    high_bits: bool,
}

impl Loss {
    pub fn of_cast(from: Arithmetic, to: Arithmetic) -> Loss {
        match (from, to) {
            (Arithmetic::Integer(from), Arithmetic::Integer(to)) => {
                Loss { fraction: false, high_bits: to.width < from.width }
            }
            (_, Arithmetic::Integer(_) | Arithmetic::Unknown) if from.is_floating() => {
                Loss { fraction: true, high_bits: true }
            }
            _ => Loss::default(),
        }
    }

    pub fn of_call(function: &str, arguments: impl Iterator<Item = Loss>) -> Loss {
        if SELECTING.iter().any(|it| it.eq_ignore_ascii_case(function)) {
            return arguments.fold(Loss::default(), Loss::bitor);
        }
        let names = [Some(function), function.strip_suffix(['f', 'l'])];
        Loss { fraction: names.iter().flatten().any(|it| ROUNDING.contains(it)), high_bits: false }
    }

    /// `(int)0.5 * 1000` is 0, and `(uint16_t)70000 / 1000` is 4.
    pub fn spoils(self, factor: f64) -> bool {
        if factor > 1.0 { self.fraction } else { self.high_bits }
    }
}

impl BitOr for Loss {
    type Output = Loss;

    fn bitor(self, other: Loss) -> Loss {
        Loss {
            fraction: self.fraction | other.fraction,
            high_bits: self.high_bits | other.high_bits,
        }
    }
}
