//! A conversion factor, as a ratio of whole numbers or as a floating literal.

/// The error that working a factor out in floating point leaves in it.
const NOISE: f64 = 1e-14;
/// Two terms with a smaller product than this do not match a factor by chance.
const UNLIKELY_PRODUCT: u64 = 10_000_000_000;

/// The factor in its lowest terms. `None` for one such as π/180.
pub(super) fn ratio(factor: f64) -> Option<(u64, u64)> {
    if factor < 1.0 {
        return ratio(1.0 / factor).map(|(above, below)| (below, above));
    }
    let factor = rounded(factor);
    if factor.fract() == 0.0 {
        return (factor < i64::MAX as f64).then_some((factor as u64, 1));
    }
    // The convergents of its continued fraction.
    let (mut rest, mut earlier, mut latest) = (factor, (0u64, 1u64), (1u64, 0u64));
    loop {
        let next = |latest: u64, earlier| latest.checked_mul(rest as u64)?.checked_add(earlier);
        let (above, below) = (next(latest.0, earlier.0)?, next(latest.1, earlier.1)?);
        if above > i32::MAX as u64 {
            return None;
        } else if (above as f64 / below as f64 / factor - 1.0).abs() < NOISE {
            let is_meant =
                above * below < UNLIKELY_PRODUCT || is_decimal(above) || is_decimal(below);
            return is_meant.then_some((above, below));
        }
        (rest, earlier, latest) = (1.0 / rest.fract(), latest, (above, below));
    }
}

/// Whether dividing by it gives a decimal that ends.
fn is_decimal(divisor: u64) -> bool {
    10u64.pow(18).is_multiple_of(divisor)
}

/// `*` with the factor or `/` with its inverse, whichever is shorter to write.
pub(super) fn shorter_form(factor: f64) -> (char, f64) {
    let (direct, inverse) = (rounded(factor), rounded(1.0 / factor));
    let length = |value: f64| format!("{value:e}").find('e');
    if factor < 1.0 && (inverse.fract() == 0.0 || length(inverse) < length(direct)) {
        ('/', inverse)
    } else {
        ('*', direct)
    }
}

/// `None` if the type cannot hold it.
pub(super) fn floating_literal(value: f64, is_float: bool) -> Option<String> {
    match is_float {
        true => Some(value as f32).filter(|it| it.is_normal()).map(|it| format!("{it:?}f")),
        false => Some(rounded(value)).filter(|it| it.is_normal()).map(|it| format!("{it:?}")),
    }
}

/// Without the noise of binary fractions.
pub(super) fn rounded(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_true_ratio_is_found() {
        assert_eq!(ratio(1e-9), Some((1, 1_000_000_000)));
        assert_eq!(ratio(1000.0 / 3600.0), Some((5, 18)));
        assert_eq!(ratio(304.8), Some((1524, 5)));
        assert_eq!(ratio(453.592_37), Some((45_359_237, 100_000)));
        assert_eq!(ratio(1f64.to_radians()), None);
        assert_eq!(ratio(std::f64::consts::TAU / 60.0), None);
        assert_eq!(ratio(1e30), None);
    }
}
