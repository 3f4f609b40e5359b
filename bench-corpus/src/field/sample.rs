//! Draws the sites for mutations, which are then read and labelled.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use clap::Args;

use super::tables::{Project, Site};
use super::{Corpus, trees, tsv};
use crate::plant::{self, Mutation};

#[derive(Args)]
#[group(id = "sampling")]
pub struct Options {
    #[command(flatten)]
    pub corpus: Corpus,
    /// The most sites to draw from one project. A larger number adds to the same sample
    #[arg(long, value_name = "N", default_value_t = 20)]
    pub each: usize,
}

/// Prints a row for each site, with `?` for each mutation that applies.
pub fn run(options: &Options, seed: u64, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "{}", Site::HEADS)?;
    for tables in options.corpus.read()? {
        for project in
            tables.projects.iter().filter(|it| it.language == "c" && !it.paths.is_empty())
        {
            let tree = trees::pinned(&options.corpus.dir, project)?;
            draw(project, &tree, options.each, seed, out)?;
        }
    }
    Ok(())
}

fn draw(
    project: &Project,
    tree: &Path,
    count: usize,
    seed: u64,
    out: &mut dyn Write,
) -> Result<()> {
    let mut paths = trees::sources(tree)?;
    paths.retain(|path| project.checks(path) && trees::has_extension(path, &["c", "h"]));
    let mut all = Vec::new();
    for path in &paths {
        all.extend(plant::search(&trees::read(&tree.join(path))?).into_iter().map(|it| (path, it)));
    }
    let known: BTreeSet<String> =
        all.iter().filter_map(|(_, it)| it.name()).map(Into::into).collect();
    let mut random = fastrand::Rng::with_seed(seed);
    random.shuffle(&mut all);
    let mut functions = BTreeSet::new();
    all.retain(|(path, conversion)| functions.insert((*path, conversion.function)));
    for (path, conversion) in all.iter().take(count) {
        let names = conversion.choose_names(&known, &mut random);
        let applies = |it| if conversion.mutated(it, &names).is_some() { "?" } else { tsv::NONE };
        let mutations = Mutation::ALL.map(applies).join("\t");
        let names = [&names.inverse, &names.substitute];
        let names = names.map(|it| it.as_deref().unwrap_or(tsv::NONE)).join("\t");
        let (line, column, length) = (conversion.line, conversion.column, conversion.bytes.len());
        writeln!(
            out,
            "{}\t{path}\t{line}\t{column}\t{length}\t{mutations}\t{names}",
            project.name
        )?;
    }
    Ok(())
}
