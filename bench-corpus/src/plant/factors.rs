//! The numbers and names that convert units, and the wrong ones that may take their place.

/// Each familiar factor, with those that it is mistaken for.
const FACTORS: &[(f64, &[&str])] = &[
    (1e3, &["100", "1000000"]),
    (1e6, &["1000", "100000"]),
    (1e9, &["1000000", "100000000"]),
    (1e12, &["1e9"]),
    (1e-3, &["0.01", "1e-6"]),
    (1e-6, &["1e-3", "1e-5"]),
    (1e-9, &["1e-6", "1e-8"]),
    (100.0, &["10", "1000"]),
    (0.01, &["0.1", "0.001"]),
    (8.0, &["16"]),
    (1024.0, &["1048576"]),
    (1048576.0, &["1024"]),
    (24.0, &["60"]),
    (60.0, &["100", "3600"]),
    (1440.0, &["86400"]),
    (3600.0, &["60", "360"]),
    (60000.0, &["1000"]),
    (86400.0, &["3600", "1440"]),
    (180.0, &["360"]),
    (57.29578, &["180.0"]),
    (0.0174533, &["0.174533"]),
    (3.6, &["1.852"]),
    (1.852, &["1.609"]),
    (1852.0, &["1609.0"]),
    (0.514444, &["0.44704"]),
    (25.4, &["2.54"]),
    (2.54, &["25.4"]),
    (0.3048, &["0.0254"]),
    (3.28084, &["39.37"]),
];

/// From Celsius to kelvin, with its digits swapped.
const OFFSET: (f64, &[&str]) = (273.15, &["237.15"]);

/// The units of each quantity from small to large, each with its spellings in the singular.
const QUANTITIES: &[&[&str]] = &[
    &[
        "ps psec",
        "ns nsec nano nanosec nanosecond",
        "us usec micro microsec microsecond",
        "ms msec milli millisec millisecond",
        "s sec second",
        "min minute",
        "h hr hour",
        "day",
        "week",
        "yr year",
        "tick jiffy jiffie clock cycle cyc",
    ],
    &["hz", "khz", "mhz", "ghz"],
    &[
        "mas dmas",
        "as das arcsec",
        "arcmin",
        "centidegree cdeg",
        "decidegree",
        "d dd deg degree",
        "r rad radian",
    ],
    &["mm", "cm", "inch inche", "ft foot feet", "m meter metre", "km", "mi mile"],
    &["kph kmh", "mph", "kt knot", "mps"],
    &["bit", "byte", "kb kib", "mb mib", "gb gib"],
    &["uv", "mv millivolt", "v volt"],
    &["ua", "ma", "amp"],
    &["pa", "hpa mbar", "kpa", "psi", "bar"],
    &["c celsius", "f fahrenheit", "k kelvin"],
];

/// The value of a decimal literal.
pub fn number(text: &str) -> Option<f64> {
    let digits = text.trim_end_matches(['u', 'U', 'l', 'L', 'f', 'F']);
    digits.starts_with(|first: char| first.is_ascii_digit() || first == '.').then_some(())?;
    digits.parse().ok()
}

pub fn is_factor(text: &str) -> bool {
    match number(text) {
        Some(value) => FACTORS.iter().any(|factor| is_close(value, factor.0)),
        None => ConversionName::read(text).is_some(),
    }
}

pub fn is_offset(text: &str) -> bool {
    let is_named = || text == text.to_uppercase() && text.contains("KELVIN");
    number(text).map_or_else(is_named, |value| is_close(value, OFFSET.0))
}

pub fn is_pi(text: &str) -> bool {
    let is_named = || ["PI", "PIf", "pi"].contains(&text.rsplit('_').next().unwrap_or(text));
    number(text).map_or_else(is_named, |value| is_close(value, std::f64::consts::PI))
}

/// A factor with a fraction may be rounded: 57.3, 273.
fn is_close(value: f64, factor: f64) -> bool {
    if factor.fract() == 0.0 { value == factor } else { (value / factor - 1.0).abs() < 6e-4 }
}

/// It stays an integer or a floating number, so that only the factor is at fault.
pub fn wrong_number(text: &str, random: &mut fastrand::Rng) -> Option<String> {
    let value = number(text)?;
    let (_, wrong) = FACTORS.iter().chain([&OFFSET]).find(|factor| is_close(value, factor.0))?;
    let wrong: f64 = random.choice(*wrong)?.parse().ok()?;
    let suffix = &text[text.trim_end_matches(char::is_alphabetic).len()..];
    let is_floating = text.contains(['.', 'e', 'E']);
    Some(if is_floating { format!("{wrong:?}{suffix}") } else { format!("{wrong:.0}{suffix}") })
}

/// A name such as `USEC_PER_MSEC`, `deg2rad` or `pdMS_TO_TICKS`, or a unit in capitals: `MHZ`.
pub struct ConversionName {
    /// Its other words, in lower case.
    frame: Vec<String>,
    is_capitals: bool,
    quantity: usize,
    /// One or two indices into the quantity's units.
    units: Vec<usize>,
}

impl ConversionName {
    pub fn read(name: &str) -> Option<ConversionName> {
        let mut frame = words(name);
        let is_capitals = name == name.to_uppercase();
        let is_link = |word: &String| ["to", "2", "per", "in"].contains(&word.as_str());
        let positions = match frame.iter().skip(1).position(is_link) {
            Some(before) => vec![before, before + 2],
            None if is_capitals && frame.len() == 1 && name.len() > 1 => vec![0],
            None => return None,
        };
        let (quantity, units) = QUANTITIES.iter().enumerate().find_map(|(quantity, units)| {
            let unit = |&at: &usize| unit(units, frame.get(at)?);
            Some((quantity, positions.iter().map(unit).collect::<Option<Vec<_>>>()?))
        })?;
        positions.iter().for_each(|&at| frame[at].clear());
        Some(ConversionName { frame, is_capitals, quantity, units })
    }

    /// Whether it names two units, as a function that converts does.
    pub fn has_direction(&self) -> bool {
        self.units.len() == 2
    }

    pub fn inverts(&self, other: &ConversionName) -> bool {
        self.is_like(other) && self.units.iter().eq(other.units.iter().rev())
    }

    /// How far apart two names are that differ in just one unit.
    pub fn steps_to(&self, other: &ConversionName) -> Option<usize> {
        let steps = self.units.iter().zip(&other.units).map(|(a, b)| a.abs_diff(*b));
        match steps.filter(|&steps| steps > 0).collect::<Vec<_>>()[..] {
            [steps] if self.is_like(other) => Some(steps),
            _ => None,
        }
    }

    fn is_like(&self, other: &ConversionName) -> bool {
        (&self.frame, self.is_capitals, self.quantity)
            == (&other.frame, other.is_capitals, other.quantity)
    }
}

fn unit(units: &[&str], word: &str) -> Option<usize> {
    let find = |word: &str| units.iter().position(|it| it.split(' ').any(|it| it == word));
    find(word).or_else(|| find(word.strip_suffix('s').filter(|it| it.len() > 2)?))
}

/// Splits at underscores, around digits, and where a capital follows a small letter.
fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = '_';
    for letter in name.chars() {
        let is_start = previous == '_'
            || previous.is_ascii_digit() != letter.is_ascii_digit()
            || (previous.is_lowercase() && letter.is_uppercase());
        match words.last_mut() {
            _ if letter == '_' => {}
            Some(word) if !is_start => word.push(letter.to_ascii_lowercase()),
            _ => words.push(letter.to_ascii_lowercase().into()),
        }
        previous = letter;
    }
    words
}
