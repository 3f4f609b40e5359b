//! Programs that repeat one thing very often. Each ends in one planted error.

use super::Program;
use super::writer::{Dimension, Writer};

const PROBE_LINES: usize = 3;
const HEADERS: usize = 300;
const DECLARATIONS_IN_HEADER: usize = 20;

/// One expression, with a term on each line.
pub fn long_sum(out: &mut Writer, lines: usize) {
    out.line("double sum(double a, double b) {\n    return a");
    while out.lines + 1 + PROBE_LINES < lines {
        out.line(format!("        + b * {}", out.lines));
    }
    out.line("; }");
    probe(out);
}

/// One array of structs, with a row on each line.
pub fn table(out: &mut Writer, lines: usize) {
    out.line("struct row { int id; double gain; const char *name; } rows[] = {");
    while out.lines + 1 + PROBE_LINES < lines {
        out.line(format!("    {{ {0}, {0}.5, \"row\" }},", out.lines));
    }
    out.line("};");
    probe(out);
}

/// Files that each include the same headers, in another order.
pub fn shared_headers(lines: usize) -> Program {
    let mut program = Program::default();
    for number in 0..HEADERS {
        let mut header = Writer::new(format!("part{number}.h"));
        header.line(format!("#ifndef PART{number}_H\n#define PART{number}_H"));
        for name in (0..DECLARATIONS_IN_HEADER).map(|index| format!("{number}_{index}")) {
            header.line(format!("#define SIZE{name} 8\nint f{name}(int a, double b[SIZE{name}]);"));
        }
        header.line("#endif");
        header.add_to(&mut program);
    }
    for number in 0..lines.div_ceil(HEADERS) {
        let mut source = Writer::new(format!("user{number}.c"));
        for header in (0..HEADERS).map(|index| (number + index) % HEADERS) {
            source.line(format!("#include \"part{header}.h\""));
        }
        if number == 0 {
            probe(&mut source);
        }
        source.add_to(&mut program);
    }
    program
}

fn probe(out: &mut Writer) {
    out.line(format!("double span; {}\ndouble period; {}", Dimension::LENGTH, Dimension::TIME));
    out.plant("int probe(void) { return span > period; }");
}
