//! Fixes random conversions between C's types, runs them, and compares with exact arithmetic.

use std::process::Command;

use fastrand::Rng;

use super::read;
use crate::project::Project;

const CASES: usize = 600;
const VALUES_PER_CASE: usize = 12;

#[derive(Clone, Copy)]
struct Type {
    name: &'static str,
    /// Of an integer, or of a floating type's significand.
    bits: u32,
    is_signed: bool,
    is_floating: bool,
}

const fn integer(name: &'static str, bits: u32, is_signed: bool) -> Type {
    Type { name, bits, is_signed, is_floating: false }
}

const TYPES: [Type; 14] = [
    integer("int8_t", 8, true),
    integer("unsigned char", 8, false),
    integer("short", 16, true),
    integer("uint16_t", 16, false),
    integer("int", 32, true),
    integer("int32_t", 32, true),
    integer("unsigned", 32, false),
    integer("uint32_t", 32, false),
    integer("long", std::ffi::c_long::BITS, true),
    integer("unsigned long", std::ffi::c_ulong::BITS, false),
    integer("long long", 64, true),
    integer("uint64_t", 64, false),
    Type { name: "float", bits: 24, is_signed: true, is_floating: true },
    Type { name: "double", bits: 53, is_signed: true, is_floating: true },
];

/// Units of one dimension, each with its size in the smallest.
const UNITS: [&[(&str, i128)]; 3] = [
    &[("ns", 1), ("us", 1000), ("ms", 1_000_000), ("s", 1_000_000_000), ("min", 60_000_000_000)],
    &[("mm", 5), ("cm", 50), ("inch", 127), ("ft", 1524), ("m", 5000)],
    &[("km/h", 5), ("m/s", 18)],
];

/// Each sets `y` to `x` converted, plus `z`. The last sets `is_more` instead.
const STATEMENTS: [&str; 7] = [
    "y = x;",
    "y = x; y += z;",
    "y = z; y += x;",
    "y = z + x;",
    "y = x + z;",
    "take(x);",
    "is_more = x > z;",
];

struct Case {
    from: Type,
    to: Type,
    units: [&'static str; 2],
    /// The factor is the first over the second.
    ratio: [i128; 2],
    statement: &'static str,
}

impl Type {
    fn holds(self, value: i128) -> bool {
        let limit = 1i128 << (self.bits - u32::from(self.is_signed && !self.is_floating));
        value < limit && value >= if self.is_signed { -limit } else { 0 }
    }

    /// As likely to have few bits as many, and often the largest of its length.
    fn sample(self, random: &mut Rng) -> i128 {
        let largest = (1i128 << random.u32(0..=self.bits)) - 1;
        let size = if random.bool() { largest } else { random.i128(0..=largest) };
        let value = if self.is_signed && random.u8(..4) == 0 { -size } else { size };
        if self.holds(value) { value } else { value / 2 }
    }
}

impl Case {
    fn new(random: &mut Rng) -> Case {
        let mut units = random.choice(UNITS).unwrap().to_vec();
        random.shuffle(&mut units);
        let [from, to] = [(); 2].map(|()| random.choice(TYPES).unwrap());
        let (ratio, statement) = ([units[0].1, units[1].1], random.choice(STATEMENTS).unwrap());
        Case { from, to, units: [units[0].0, units[1].0], ratio, statement }
    }

    fn is_comparison(&self) -> bool {
        self.statement.starts_with("is_more")
    }

    /// One line, whose names end in `number`.
    fn source(&self, number: usize) -> String {
        let ([from, to], [old, new]) = ([self.from.name, self.to.name], self.units);
        let body = self.statement.replace('x', "x#").replace('y', "y#").replace('z', "z#");
        let body = body.replace("take", "take#");
        let line = format!(
            "{from} x# /* unit: {old} */; {to} y# /* unit: {new} */; {to} z# /* unit: {new} */; \
             void take#({to} v /* unit: {new} */) {{ y# = v; }} void f#(void) {{ {body} }}\n"
        );
        line.replace('#', &number.to_string())
    }

    /// Values of `x` and `z` for which the right result can be held. `None` for any others.
    fn inputs(&self, random: &mut Rng) -> Option<[i128; 2]> {
        let (x, [above, below]) = (self.from.sample(random), self.ratio);
        let converted = x * above / below;
        if self.is_comparison() {
            let is_near = random.bool() && !self.from.is_floating && !self.to.is_floating;
            let z = if is_near { converted + random.i128(-1..=1) } else { self.to.sample(random) };
            // C itself takes a negative number for a large one beside an unsigned one.
            let are_alike = self.from.is_signed && self.to.is_signed || x >= 0 && z >= 0;
            let is_clear = is_near || (x * above - z * below).abs() * 1000 > (x * above).abs();
            let fits = [x * above, z * below].iter().all(|it| i64::try_from(*it).is_ok());
            return (self.to.holds(z) && are_alike && is_clear && fits).then_some([x, z]);
        }
        let z = if self.statement.contains('z') { random.i128(0..100) } else { 0 };
        // Rounding may carry a floating value over the edge.
        let margin = if self.from.is_floating { converted / 1000 + x.signum() } else { 0 };
        let ends = [converted + margin, converted + margin + z, x.signum()];
        (self.to.is_floating || ends.iter().all(|&it| self.to.holds(it))).then_some([x, z])
    }

    fn is_right(&self, [x, z]: [i128; 2], printed: &str) -> bool {
        let [above, below] = self.ratio;
        if self.is_comparison() {
            return (printed == "1") == (x * above > z * below);
        } else if !self.from.is_floating && !self.to.is_floating {
            return printed.parse() == Ok(x * above / below + z);
        }
        let converted = (x * above) as f64 / below as f64;
        let precision =
            if [self.from.name, self.to.name].contains(&"float") { 3e-7 } else { 1e-14 };
        let cut = if self.to.is_floating { 0.0 } else { 1.0 };
        let error = (printed.parse::<f64>().unwrap() - converted - z as f64).abs();
        error <= (converted.abs() + z as f64) * precision + cut
    }

    fn trial(&self, n: usize, [x, z]: [i128; 2]) -> String {
        let literal = |value: i128| format!("{value}{}", if value < 0 { "LL" } else { "ULL" });
        let print = match self.to {
            _ if self.is_comparison() => "\"%d\\n\", is_more".to_owned(),
            Type { is_floating: true, .. } => format!("\"%.17g\\n\", (double)y{n}"),
            Type { is_signed: true, .. } => format!("\"%lld\\n\", (long long)y{n}"),
            _ => format!("\"%llu\\n\", (unsigned long long)y{n}"),
        };
        format!("x{n} = {}; z{n} = {}; f{n}(); printf({print});\n", literal(x), literal(z))
    }
}

#[test]
fn every_fix_computes_the_exact_value() {
    let mut random = Rng::with_seed(1);
    let cases = Vec::from_iter((0..CASES).map(|_| Case::new(&mut random)));
    let lines = Vec::from_iter(cases.iter().enumerate().map(|(n, case)| case.source(n)));
    let source = format!("#include <stdint.h>\nint is_more;\n{}", lines.concat());
    let project = Project::new(&[("a.c", &source)]);
    let run = project.run("check --fix --format concise");
    let fixed = read(&project, "a.c");
    let fixed = Vec::from_iter(fixed.split_inclusive('\n').skip(2));

    let (mut main, mut trials) = (String::new(), Vec::new());
    for (n, case) in cases.iter().enumerate() {
        let place = format!("a.c:{}:", n + 3);
        if fixed[n] == lines[n] {
            let has_reason = run.stderr.lines().any(|it| it.starts_with(&place));
            assert!(has_reason, "no fix and no reason: {}", lines[n]);
            continue;
        }
        assert!(!run.stdout.contains(&place), "still reported: {}", fixed[n]);
        let is_whole = !case.from.is_floating && !case.to.is_floating;
        assert!(!is_whole || !fixed[n].contains('.'), "a floating factor: {}", fixed[n]);
        for inputs in (0..200).filter_map(|_| case.inputs(&mut random)).take(VALUES_PER_CASE) {
            main += &case.trial(n, inputs);
            trials.push((n, inputs));
        }
    }
    assert!(trials.len() > CASES * VALUES_PER_CASE / 2, "only {} trials", trials.len());

    let main = format!("#include <stdio.h>\n#include \"a.c\"\nint main(void) {{\n{main}}}\n");
    project.write("main.c", main);
    let mut compiler = Command::new("cc");
    let built =
        compiler.args(["main.c", "-o", "main"]).current_dir(project.root()).output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let printed = Command::new(project.path("main")).output().unwrap().stdout;
    let printed = String::from_utf8(printed).unwrap();
    assert_eq!(printed.lines().count(), trials.len());
    for ((n, inputs), printed) in trials.into_iter().zip(printed.lines()) {
        assert!(cases[n].is_right(inputs, printed), "{}{inputs:?} gave {printed}", fixed[n]);
    }
}
