//! Arranges functions in files.

use fastrand::Rng;

use super::functions::{Functions, SHORTEST, Value};
use super::writer::{Dimension, Writer};
use super::{ERRORS, Program};

const LONGEST: usize = 50;
const MODULE_LINES: usize = 500;
const MODULES_IN_FOLDER: usize = 25;
/// How many other modules one module calls.
const IMPORTS: usize = 3;

/// One file of functions over this many globals.
pub fn functions(out: &mut Writer, lines: usize, globals: usize, rng: Rng) {
    let mut functions = Functions::new(rng);
    Functions::prelude(out);
    functions.globals(out, globals);
    fill(out, &mut functions, lines, ERRORS);
}

pub fn giant_function(out: &mut Writer, lines: usize, globals: usize, rng: Rng) {
    let mut functions = Functions::new(rng);
    Functions::prelude(out);
    functions.globals(out, globals);
    functions.function(out, lines - out.lines, ERRORS);
}

/// Each function calls the one before it, and only the last call gives them a unit.
pub fn call_chain(out: &mut Writer, lines: usize) {
    let links = (lines - 6) / 4;
    out.line("double link0(double x) { return x; }");
    for link in 1..=links {
        let previous = link - 1;
        out.line(format!("double link{link}(double x)\n{{\n    return link{previous}(x / 2);\n}}"));
    }
    out.line(format!("double span; {}\ndouble period; {}", Dimension::LENGTH, Dimension::TIME));
    out.line("int probe(void) {");
    out.plant(format!("    return link{links}(span) > period;"));
    out.line("}");
}

/// Modules with a header each, over one header that all of them include.
pub fn repository(lines: usize, rng: Rng) -> Program {
    let (mut program, mut functions) = (Program::default(), Functions::new(rng));
    let mut common = Writer::new("common.h");
    common.line("#ifndef COMMON_H\n#define COMMON_H\n");
    Functions::prelude(&mut common);
    common.line("#endif");
    let count = (lines / MODULE_LINES).max(1);
    let mut written = common.lines;
    common.add_to(&mut program);
    let mut exports: Vec<Vec<Value>> = Vec::new();
    for module in 0..count {
        let path = |module: usize| format!("part{}/module{module}", module / MODULES_IN_FOLDER);
        let mut source = Writer::new(path(module) + ".c");
        source.line(format!("#include \"module{module}.h\""));
        functions.callable.clear();
        for _ in 0..IMPORTS.min(module) {
            let import = functions.rng.usize(..module);
            source.line(format!("#include \"../{}.h\"", path(import)));
            functions.callable.extend_from_slice(&exports[import]);
        }
        // The next module makes up for the lines of this one's header.
        let size = lines * (module + 1) / count - written;
        let errors = ERRORS * (module + 1) / count - ERRORS * module / count;
        exports.push(fill(&mut source, &mut functions, size, errors));
        let mut header = Writer::new(path(module) + ".h");
        header.line(format!("#ifndef MODULE{module}_H\n#define MODULE{module}_H"));
        header.line("#include \"../common.h\"");
        exports[module].iter().for_each(|(name, _)| header.line(Functions::prototype(name) + ";"));
        header.line("#endif");
        written += source.lines + header.lines;
        source.add_to(&mut program);
        header.add_to(&mut program);
    }
    program
}

/// Writes functions until the file has `lines` lines, with the errors evenly spread.
fn fill(out: &mut Writer, functions: &mut Functions, lines: usize, errors: usize) -> Vec<Value> {
    let (mut written, start, mut planted) = (Vec::new(), out.lines, 0);
    while out.lines < lines {
        let left = lines - out.lines;
        let size = functions.rng.usize(SHORTEST..=LONGEST);
        let size = if left < size + SHORTEST { left } else { size };
        let is_due = errors * (out.lines + size - start) / (lines - start) > planted;
        planted += usize::from(is_due);
        written.push(functions.function(out, size, is_due.into()));
    }
    written
}
