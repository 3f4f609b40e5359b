//! Times a program that takes the closure of a 1,000-part bill of materials, against nalgebra on
//! the same numbers with no units.

use std::fmt::Write;
use std::hint::black_box;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use nalgebra::{DMatrix, DVector};
use unitlint_evaluator::{Event, Host, STACK_BYTES};
use unitlint_facts::{Files, ReadError, Source};
use unitlint_lambda::{LambdaFrontend, Options};
use unitlint_units::UnitTable;

const PARTS: usize = 1_000;
const COMPONENTS: usize = 4;
const RUNS: usize = 7;
const LARGEST_RATIO: f64 = 1.2;
const UNITS: [&str; 5] = ["1", "gram", "kilo:gram", "metre", "metre^3"];

/// Each component, the part that it goes into, and the amount. Parts come in no useful order.
fn bill() -> Vec<(usize, usize, f64)> {
    let (mut random, mut parts) = (fastrand::Rng::with_seed(1), Vec::from_iter(0..PARTS));
    random.shuffle(&mut parts);
    let mut entries = Vec::new();
    for level in 1..PARTS {
        for &component in random.choose_multiple(&parts[..level], COMPONENTS) {
            entries.push((component, parts[level], f64::from(random.u8(1..20)) / 8.0));
        }
    }
    entries
}

fn program(bill: &[(usize, usize, f64)]) -> Result<String> {
    let list = |items: &mut dyn Iterator<Item = String>| Vec::from_iter(items).join(", ");
    let mut text =
        format!("defindex Part = {{{}}};\n", list(&mut (0..PARTS).map(|n| format!("p{n}"))));
    let units = list(&mut (0..PARTS).map(|n| format!("p{n}: {}", UNITS[n % UNITS.len()])));
    let entries = list(
        &mut bill.iter().map(|(row, column, amount)| format!("p{row}, p{column} -> {amount}")),
    );
    writeln!(text, "defunit Part!unit = {{{units}}};")?;
    writeln!(text, "defmatrix bill :: Part!unit per Part!unit = {{{entries}}};")?;
    writeln!(text, "closure(bill) '*' |Part!unit|;")?;
    Ok(text)
}

fn on_plain_numbers(bill: &[(usize, usize, f64)]) -> Option<Vec<f64>> {
    let (mut matrix, one) = (DMatrix::zeros(PARTS, PARTS), DMatrix::identity(PARTS, PARTS));
    bill.iter().for_each(|&(row, column, amount)| matrix[(row, column)] = amount);
    let closure = (&one - matrix).lu().try_inverse()? - one;
    Some((closure * DVector::repeat(PARTS, 1.0)).data.into())
}

struct NoFiles;

impl Files for NoFiles {
    fn source(&self, _: &str) -> Result<Arc<Source>, ReadError> {
        Err(ReadError::Missing)
    }

    fn named(&self, _: &str) -> Arc<[Arc<str>]> {
        Arc::default()
    }
}

#[derive(Default)]
struct Numbers(Vec<f64>);

impl Host for Numbers {
    fn wants_entries(&self) -> bool {
        true
    }

    fn emit(&mut self, event: Event) -> bool {
        if let Event::Entries(entries) = event {
            self.0.extend(entries.iter().map(|entry| entry.value));
        }
        true
    }

    fn write_file(&mut self, _: &str, _: &str) -> Result<(), String> {
        Err("the benchmark writes no file".into())
    }
}

/// From the text of the program to each entry with its unit: parsing and checking count too.
fn with_units(program: &str) -> Vec<f64> {
    let units = UnitTable::builtin().into();
    let frontend =
        LambdaFrontend::new(Options { units, include_paths: Vec::new(), environments: Vec::new() });
    let mut numbers = Numbers::default();
    frontend.run(Source::new("bill.pacioli", program), &NoFiles, &mut numbers);
    numbers.0
}

/// How long this thread has been on a processor, where the system says.
fn processor_time() -> Option<Duration> {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    Some(Duration::from_nanos(statistics.split(' ').next()?.parse().ok()?))
}

fn timed<T>(best: &mut Duration, work: impl FnOnce() -> T) -> T {
    let (start, before, result) = (Instant::now(), processor_time(), work());
    let spent = processor_time().zip(before).map(|(after, before)| after - before);
    *best = spent.filter(|it| !it.is_zero()).unwrap_or_else(|| start.elapsed()).min(*best);
    result
}

/// Whether `needed` is what it takes to make itself, and one more of each part.
fn is_closure(bill: &[(usize, usize, f64)], needed: &[f64]) -> bool {
    if needed.len() != PARTS {
        return false;
    }
    let mut taken = [0.0; PARTS];
    bill.iter().for_each(|&(row, column, amount)| taken[row] += amount * (needed[column] + 1.0));
    taken.iter().zip(needed).all(|(taken, needed)| (taken - needed).abs() <= 1e-12 * needed)
}

fn compare() -> Result<()> {
    let bill = bill();
    let (program, mut ours, mut plain) = (program(&bill)?, Duration::MAX, Duration::MAX);
    // The two take turns and the best run counts, which leaves out other load on the machine.
    for _ in 0..RUNS {
        let found = timed(&mut ours, || with_units(&program));
        ensure!(is_closure(&bill, &found), "the program's result is wrong");
        ensure!(timed(&mut plain, || black_box(on_plain_numbers(&bill))).is_some(), "no inverse");
    }
    let ratio = ours.div_duration_f64(plain);
    println!(
        "{PARTS} parts: {ours:.0?} with units, {plain:.0?} on plain numbers, ratio {ratio:.2}"
    );
    ensure!(ratio <= LARGEST_RATIO, "the ratio is over {LARGEST_RATIO}");
    Ok(())
}

fn main() -> Result<()> {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(compare)?;
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
