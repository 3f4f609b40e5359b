//! How many digits of a number are written and compared.

const USUAL_DECIMALS: usize = 2;

pub struct Settings {
    /// `None` until the program sets it.
    pub decimals: Option<usize>,
    /// The decimals at which `~=` compares, and below which an entry counts as zero.
    pub precision: f64,
    pub shows_zeros: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Settings { decimals: None, precision: 14.0, shows_zeros: true }
    }
}

impl Settings {
    /// Those of the strings that a program makes.
    pub fn decimals(&self) -> usize {
        self.decimals.unwrap_or(USUAL_DECIMALS)
    }
}

/// To twelve digits, which hides the rounding of the arithmetic.
pub fn rounded(number: f64) -> String {
    let number = format!("{number:.11e}").parse().unwrap_or(number) + 0.0;
    let is_plain = number == 0.0 || (1e-6..1e12).contains(&number.abs());
    if is_plain { format!("{number}") } else { format!("{number:e}") }
}
