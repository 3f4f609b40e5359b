//! Writes functions like those of a simulation. Each value has a hidden dimension that keeps them
//! correct, and only a few are annotated.

use std::collections::HashMap;

use fastrand::Rng;

use super::writer::{Dimension, Writer};

/// The fields of `struct body`. The first three are also the dimensions of the parameters.
const QUANTITIES: [(&str, Dimension); 10] = [
    ("position", Dimension::LENGTH),
    ("age", Dimension::TIME),
    ("mass", Dimension::MASS),
    ("velocity", Dimension([1, -1, 0])),
    ("acceleration", Dimension([1, -2, 0])),
    ("area", Dimension([2, 0, 0])),
    ("momentum", Dimension([1, -1, 1])),
    ("force", Dimension([1, -2, 1])),
    ("energy", Dimension([2, -2, 1])),
    ("drag", Dimension([0, -1, 1])),
];
/// The fields after these have no annotation.
const ANNOTATED_FIELDS: usize = 6;
const PARAMETERS: [&str; 3] = ["span", "period", "load"];
const VERBS: [&str; 6] = ["update", "estimate", "blend", "advance", "settle", "predict"];
/// One function in this many is annotated, and one global in this many.
const ANNOTATED_SHARE: usize = 20;
/// Statements use only this many of the latest locals.
const LIVE_LOCALS: usize = 12;
const LONGEST_STATEMENT: usize = 6;
/// The lines of the shortest function that has room for a planted error.
pub const SHORTEST: usize = 12;

const HELPERS: &str = "
double fabs(double);
double sqrt(double);

static inline double square(double x) { return x * x; }
static inline double clamp(double x, double low, double high)
{
    return x < low ? low : x > high ? high : x;
}
";

/// A variable or a function, with the dimension of its value.
pub type Value = (String, Dimension);

pub struct Functions {
    pub rng: Rng,
    /// The functions that the next one may call.
    pub callable: Vec<Value>,
    globals: HashMap<Dimension, Vec<String>>,
    /// The parameters, then the latest locals.
    live: Vec<Value>,
    written: usize,
    locals: usize,
}

impl Functions {
    pub fn new(rng: Rng) -> Functions {
        let (callable, globals, live) = Default::default();
        Functions { rng, callable, globals, live, written: 0, locals: 0 }
    }

    /// The record and the helpers that every function uses.
    pub fn prelude(out: &mut Writer) {
        out.line("struct body {\n    double clearance; /* unit: mm */");
        for (index, (name, dimension)) in QUANTITIES.iter().enumerate() {
            let unit = if index < ANNOTATED_FIELDS { format!(" {dimension}") } else { "".into() };
            out.line(format!("    double {name};{unit}"));
        }
        out.line(format!("}};\n{HELPERS}"));
    }

    /// Declares globals, one on each line, that later functions read and write.
    pub fn globals(&mut self, out: &mut Writer, count: usize) {
        for index in 0..count {
            let (name, dimension) = (format!("state{index}"), self.pick(&QUANTITIES).1);
            let is_annotated = index.is_multiple_of(ANNOTATED_SHARE);
            let unit = if is_annotated { format!(" {dimension}") } else { "".into() };
            out.line(format!("double {name};{unit}"));
            self.globals.entry(dimension).or_default().push(name);
        }
    }

    pub fn prototype(name: &str) -> String {
        format!("double {name}(struct body *body, double span, double period, double load)")
    }

    /// Writes a function of exactly `lines` lines, with this many errors spread over it.
    pub fn function(&mut self, out: &mut Writer, lines: usize, errors: usize) -> Value {
        let (start, name) = (out.lines, format!("{}{}", self.pick(&VERBS), self.written));
        let parameters = PARAMETERS.iter().zip(QUANTITIES);
        self.live = parameters.map(|(name, it)| (name.to_string(), it.1)).collect();
        if errors > 0 || self.written.is_multiple_of(ANNOTATED_SHARE) {
            out.line(format!("double {name}(struct body *body,"));
            for ((parameter, dimension), end) in self.live.iter().zip([",", ",", ""]) {
                out.line(format!("    double {parameter}{end} {dimension}"));
            }
            out.line(") {");
        } else {
            out.line(Self::prototype(&name) + "\n{");
        }
        (self.written, self.locals) = (self.written + 1, 0);
        for part in 0..errors {
            self.statements(out, start + (lines - 5) * (part + 1) / (errors + 1));
            self.error(out);
        }
        self.statements(out, start + lines - 3);
        let (result, dimension) = self.value();
        out.line(format!("    return {result};\n}}\n"));
        self.callable.push((name.clone(), dimension));
        (name, dimension)
    }

    fn statements(&mut self, out: &mut Writer, last_line: usize) {
        while out.lines < last_line {
            let kinds = if last_line - out.lines < LONGEST_STATEMENT { 10 } else { 14 };
            let (value, dimension) = self.value();
            let (other, place) = (self.like(dimension), self.place(dimension));
            // Real code does not subtract a value from itself.
            let other =
                if other == value || other == place { format!("{other} / 2") } else { other };
            let text = match self.rng.usize(..kinds) {
                0..=2 => self.product(),
                3 => self.call(),
                4 => self.local(&format!("0.5 * ({value} + {place})"), dimension),
                5 => self.local(&format!("clamp({value}, -{other}, {place})"), dimension),
                6 => self.local(&format!("sqrt(square({value}) + {other} * {other})"), dimension),
                7 => self.local(&format!("{value} > {place} ? {value} : {other}"), dimension),
                8 => format!("{place} += {value};"),
                9 => format!("{place} = {value} - {other};"),
                10 => format!("if (fabs({value}) > {place})\n        {value} = {other};"),
                11 => format!(
                    "if ({value} < 0) {{\n        {value} = -{value};\n    }} else {{\n        \
                     {place} -= {other};\n    }}"
                ),
                12 => format!(
                    "for (int i = 0; i < 4; i++) {{\n        {value} += ({place} - {other}) / 2;\n    }}"
                ),
                _ => format!(
                    "/* Damp it until it fits. */\n    while ({value} > {place})\n        {value} /= 2;"
                ),
            };
            out.line(format!("    {text}"));
        }
    }

    /// Compares the result of a call with a field of another scale or dimension.
    fn error(&mut self, out: &mut Writer) {
        let (call, dimension) = self.callee().map_or_else(
            || ("span / period".into(), Dimension([1, -1, 0])),
            |(name, dimension)| (format!("{name}(body, span, period, load)"), dimension),
        );
        let field = if dimension == Dimension::LENGTH { "clearance" } else { "position" };
        out.plant(format!("    if ({call} > body->{field})"));
        out.line("        return 0;");
    }

    fn product(&mut self) -> String {
        loop {
            let ((a, of_a), (b, of_b)) = (self.value(), self.value());
            let (operator, power) = self.pick(&[('*', 1), ('/', -1)]);
            let dimension = of_a.times(of_b, power);
            if QUANTITIES.iter().any(|quantity| quantity.1 == dimension) {
                return self.local(&format!("{a} {operator} {b}"), dimension);
            }
        }
    }

    fn call(&mut self) -> String {
        let Some((name, dimension)) = self.callee() else { return self.product() };
        let arguments = [0, 1, 2].map(|index| self.like(QUANTITIES[index].1));
        self.local(&format!("{name}(body, {})", arguments.join(", ")), dimension)
    }

    fn callee(&mut self) -> Option<Value> {
        self.rng.choice(&self.callable).cloned()
    }

    fn local(&mut self, value: &str, dimension: Dimension) -> String {
        let name = format!("part{}", self.locals);
        self.locals += 1;
        if self.live.len() == PARAMETERS.len() + LIVE_LOCALS {
            self.live.remove(PARAMETERS.len());
        }
        self.live.push((name.clone(), dimension));
        format!("double {name} = {value};")
    }

    fn value(&mut self) -> Value {
        self.live[self.rng.usize(..self.live.len())].clone()
    }

    /// A parameter or local with this dimension, of which there must be one.
    fn like(&mut self, dimension: Dimension) -> String {
        let alike: Vec<_> = self.live.iter().filter(|it| it.1 == dimension).collect();
        alike[self.rng.usize(..alike.len())].0.clone()
    }

    /// A global, a field or a local with this dimension.
    fn place(&mut self, dimension: Dimension) -> String {
        if let Some(global) = self.globals.get(&dimension).and_then(|it| self.rng.choice(it)) {
            return global.clone();
        }
        match QUANTITIES.iter().find(|it| it.1 == dimension) {
            Some((field, _)) if self.rng.usize(..4) == 0 => format!("body->{field}"),
            _ => self.like(dimension),
        }
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }
}
