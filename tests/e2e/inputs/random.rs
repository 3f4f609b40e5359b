//! Seeded random descriptions, each with a data file and the values that it must give.

use fastrand::Rng;

use super::readers::Case;

/// A tag, its dimension, and the scale and offset that convert it, from the units' definitions.
type Element = (&'static str, char, f64, f64);

const INTEGER: Element = ("number", '1', 1.0, 0.0);
const ELEMENTS: [Element; 14] = [
    INTEGER,
    ("%", '1', 0.01, 0.0),
    ("m", 'L', 1.0, 0.0),
    ("cm", 'L', 0.01, 0.0),
    ("ft", 'L', 0.3048, 0.0),
    ("g", 'M', 0.001, 0.0),
    ("µs", 'T', 1e-6, 0.0),
    ("min", 'T', 60.0, 0.0),
    ("km/h", 'V', 1.0 / 3.6, 0.0),
    ("kJ kg^-1 K^-1", 'C', 1000.0, 0.0),
    ("mF", 'F', 0.001, 0.0),
    ("deg", 'A', std::f64::consts::PI / 180.0, 0.0),
    ("°C", 'K', 1.0, 273.15),
    ("degF", 'K', 5.0 / 9.0, 459.67 * 5.0 / 9.0),
];
const PROSE: [&str; 5] = ["", " in total", " mass of it", " as measured", " (see the log)"];
const SPACES: [&str; 5] = [" ", "\n", "\t", "\r\n", "  \n\n"];

struct Builder {
    rng: Rng,
    description: String,
    show: String,
    data: String,
    values: Vec<f64>,
    /// The path and the value of each integer so far.
    integers: Vec<(String, usize)>,
    fields: usize,
}

pub fn case(seed: u64) -> (Case, Vec<f64>) {
    let name = format!("random{seed}x");
    let (show, data, values, integers) = Default::default();
    let (rng, description) = (Rng::with_seed(seed), format!("{name} :\n"));
    let mut builder = Builder { rng, description, show, data, values, integers, fields: 0 };
    builder.object("", 1);
    let Builder { description, show, data, values, .. } = builder;
    (Case { name, description, show, files: vec![data.into()] }, values)
}

impl Builder {
    fn object(&mut self, prefix: &str, depth: usize) {
        for _ in 0..self.rng.usize(2..7) {
            self.fields += 1;
            let (name, margin) = (format!("field{}", self.fields), "  ".repeat(depth));
            let path = format!("{prefix}{name}");
            self.description += &format!("{margin}{name} :");
            match self.rng.usize(..if depth < 3 { 7 } else { 6 }) {
                0 => self.scalar(&path, INTEGER),
                1 => {
                    let element = self.pick(&ELEMENTS);
                    self.scalar(&path, element);
                }
                2 | 3 => self.listed(&path, &margin),
                4 | 5 => self.counted(&path),
                _ => {
                    self.description += "\n";
                    self.object(&format!("{path}."), depth + 1);
                }
            }
        }
    }

    fn scalar(&mut self, path: &str, element: Element) {
        self.tags(&[element]);
        self.number(path, element);
        if element == INTEGER {
            self.integers.push((path.into(), self.values[self.values.len() - 1] as usize));
        }
    }

    fn listed(&mut self, path: &str, margin: &str) {
        let (length, is_shared) = (self.rng.usize(1..4), self.rng.bool());
        let elements = self.elements(if is_shared { 1 } else { length });
        let (shared, own) = elements.split_at(usize::from(is_shared));
        self.tags(shared);
        for index in 0..length {
            self.description += &format!("{margin}  - one part");
            self.tags(own.get(index..=index).unwrap_or_default());
        }
        self.array(path, &elements, length, true);
    }

    fn counted(&mut self, path: &str) {
        let count = self.rng.usize(1..4);
        let elements = self.elements(count);
        let field = self.rng.choice(&self.integers).filter(|_| self.rng.usize(..4) > 0).cloned();
        let (is_fixed, fixed) = (field.is_none(), self.rng.usize(count..count + 3));
        let (tag, length) = field.unwrap_or((fixed.to_string(), fixed));
        self.description += &format!(" each of @{tag} parts");
        self.tags(&elements);
        self.array(path, &elements, length, is_fixed);
    }

    fn array(&mut self, path: &str, elements: &[Element], length: usize, is_fixed: bool) {
        let last = elements.len() - 1;
        let is_uniform = elements.iter().all(|element| element.1 == elements[0].1);
        let named = if is_fixed && length == elements.len() { length } else { last };
        for index in 0..length {
            let place = match index {
                _ if is_uniform => format!("{path}[{index}]"),
                _ if index < named => format!("{path}.item{index}"),
                _ => format!("{path}.rest[{}]", index - named),
            };
            self.number(&place, elements[index.min(last)]);
        }
    }

    /// Ends a line.
    fn tags(&mut self, elements: &[Element]) {
        let tags: Vec<_> =
            elements.iter().map(|it| format!(" in @{}{}", it.0, self.pick(&PROSE))).collect();
        self.description += &(tags.join(",") + "\n");
    }

    fn number(&mut self, place: &str, element: Element) {
        let number = match element {
            INTEGER => f64::from(self.rng.u8(..5)),
            _ => f64::from(self.rng.i32(-20_000..900_000)) / 1000.0,
        };
        let exponential = format!("{number:e}");
        let spellings = [&number.to_string(), &exponential, &exponential.replace('e', "D")];
        let word = self.pick(&spellings).clone() + self.pick(&SPACES);
        self.data += &word;
        self.values.push(number * element.2 + element.3);
        self.show += &format!("show(data.{place}); ");
    }

    fn elements(&mut self, count: usize) -> Vec<Element> {
        // Neighbours in the list often share a dimension.
        let start = self.rng.usize(..ELEMENTS.len() - 2);
        (0..count).map(|_| self.pick(&ELEMENTS[start..start + 3])).collect()
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }
}
