//! Times a check of 1,000 and of 10,000 definitions that each use the one before.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use unitlint::{Options, Session};

const SIZES: [usize; 2] = [1_000, 10_000];
const RUNS: usize = 21;
const LARGEST_RATIO: f64 = 12.0;

fn lambda_terms(size: usize) -> String {
    let link = |n| format!("let f{n} = \\x. \\y. f{} (x * y) y / y in\n", n - 1);
    let links: String = (1..size).map(link).collect();
    format!("m :: m; t :: s;\nlet f0 = \\x. \\y. x in\n{links}f{} m t + m", size - 1)
}

fn matrices(size: usize) -> String {
    let link = |n| format!("define f{n}(x, y) = f{}(x '*' y, y) + x;\n", n - 1);
    format!("define f0(x, y) = x;\n{}", (1..size).map(link).collect::<String>())
}

/// A whole check in a new session, from reading the file to the report.
fn time(name: &str, text: &str) -> Result<Duration> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join(name), text)?;
    let start = Instant::now();
    let mut session = Session::new(folder.path(), Options::default())?;
    let report = session.check()?;
    let elapsed = start.elapsed();
    ensure!(report.files == 1 && report.diagnostics.is_empty(), "{name} does not check");
    Ok(elapsed)
}

fn main() -> Result<()> {
    let languages = [("a.hm", SIZES.map(lambda_terms)), ("a.pacioli", SIZES.map(matrices))];
    let mut worst = 0f64;
    for (name, texts) in languages {
        // The sizes take turns and the best run counts, which leaves out other load on the machine.
        let mut best = [Duration::MAX; 2];
        for _ in 0..RUNS {
            for (best, text) in best.iter_mut().zip(&texts) {
                *best = time(name, text)?.min(*best);
            }
        }
        let ([small, large], [few, many]) = (best, SIZES);
        let ratio = large.div_duration_f64(small);
        println!("{name}: {few} in {small:.1?}, {many} in {large:.1?}, ratio {ratio:.1}");
        worst = worst.max(ratio);
    }
    ensure!(worst <= LARGEST_RATIO, "a ratio is over {LARGEST_RATIO}");
    Ok(())
}
