//! Combines the command line, `unitlint.toml` and the files that they name.

mod command_line;
mod compile_commands;
mod fault;
mod file;
mod moved;
mod options;
mod shared;
mod tracked;
mod units;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow};
pub use file::did_you_mean;
pub use options::{Level, Options};
use unitlint_c::Flags;
use unitlint_facts::{Diagnostic, Files, Id, ReadError, Severity, Source};
use unitlint_hints::Vocabulary;
use unitlint_units::UnitTable;

use self::compile_commands::Database;
use self::fault::Fault;
use self::file::{File, Setting};
use crate::disk::{Excludes, Reader, Store, Tree, WorkingFolder};
use crate::output;

const FILE_NAME: &str = "unitlint.toml";
const ABOUT_SCALE: [&str; 4] =
    ["scale-mismatch", "offset-mismatch", "wrong-conversion", "inconsistent-conversion"];
const USUAL_DATABASES: [&str; 2] = ["compile_commands.json", "build/compile_commands.json"];

pub struct Config {
    /// The real paths of the files and folders to check.
    pub roots: Vec<PathBuf>,
    /// The folder of `unitlint.toml`, or else the working folder.
    pub project: PathBuf,
    /// The folder of `unitlint.toml`, or else of the git checkout, if the roots are only a part of it.
    pub surroundings: Option<PathBuf>,
    pub excludes: Excludes,
    pub database: Option<Database>,
    pub baseline: Option<PathBuf>,
    pub level: Level,
    pub min_confidence: f64,
    pub units: Arc<UnitTable>,
    pub vocabulary: Arc<Vocabulary>,
    pub rules: Vec<Arc<Source>>,
    /// Whether the command will ask for inferred units, or for a relation.
    pub infers: bool,
    pub queries: bool,
    corrections: Vec<unitlint_sheet::Correction>,
    strict: bool,
    environments: Vec<String>,
    flags: Flags,
    /// The text of `unitlint.toml`.
    text: Arc<str>,
    severities: HashMap<String, Setting>,
}

impl Config {
    /// Reads only through `files`, so that a watch knows when to load it again.
    pub fn load(options: &Options, working: &WorkingFolder, files: &dyn Files) -> Result<Config> {
        let loader = Loader::new(options, working, files)?;
        let units = Arc::new(loader.units()?);
        let rules = loader.rules()?;
        loader.locate(loader.file.check_codes(&rules))?;
        let severities = loader.file.severity.iter();
        Ok(Config {
            excludes: loader.excludes()?,
            level: options.level.unwrap_or(loader.file.level),
            min_confidence: (options.min_confidence.or(loader.file.min_confidence))
                .map_or(unitlint_dataflow::MIN_CONFIDENCE, Into::into),
            vocabulary: Arc::new(loader.vocabulary(&units)?),
            infers: false,
            queries: false,
            corrections: loader.corrections(&units)?,
            strict: options.strict || loader.file.strict,
            environments: loader.environments()?,
            flags: loader.flags()?,
            database: loader.database()?,
            baseline: loader.baseline(),
            surroundings: loader.top().filter(|top| !loader.roots.contains(top)),
            text: loader.source.text.clone(),
            severities: severities.map(|(code, it)| (code.get_ref().clone(), *it)).collect(),
            project: if loader.is_configured { loader.folder } else { working.path().into() },
            roots: loader.roots,
            units,
            rules,
        })
    }

    /// A hash of the settings that depend on where links lead, and not only on what was read.
    pub fn resolved_paths(&self) -> Id {
        Id::of(&(&self.roots, &self.surroundings, &self.flags.include_paths, self.database_hash()))
    }

    fn database_hash(&self) -> u64 {
        let per_file = self.database.iter().flat_map(|it| &it.per_file);
        per_file.fold(0, |sum, entry| sum.wrapping_add(Id::of(&entry).0))
    }

    /// `None` if the diagnostic's code is turned off, or is finer than the level.
    pub fn severity(&self, diagnostic: &Diagnostic) -> Option<Severity> {
        if self.level == Level::Dimension && ABOUT_SCALE.contains(&diagnostic.code.as_str()) {
            return None;
        }
        let setting = self.severities.get(diagnostic.code.as_str());
        let severity = setting.map_or(Some(diagnostic.severity), |setting| setting.severity())?;
        Some(if diagnostic.is_doubtful() { Severity::Note } else { severity })
    }

    pub fn lambda_options(&self) -> unitlint_lambda::Options {
        unitlint_lambda::Options {
            units: self.units.clone(),
            include_paths: self.flags.include_paths.clone(),
            environments: self.environments.clone(),
        }
    }

    pub fn sheet_options(&self) -> unitlint_sheet::Options {
        unitlint_sheet::Options {
            units: self.units.clone(),
            vocabulary: self.vocabulary.clone(),
            corrections: self.corrections.clone(),
            strict: self.strict,
            lists_cells: self.infers,
            relates_cells: self.queries || !self.rules.is_empty(),
        }
    }

    pub fn c_options(&self) -> unitlint_c::Options {
        unitlint_c::Options {
            units: self.units.clone(),
            vocabulary: self.vocabulary.clone(),
            strict: self.strict,
            flags: self.flags.clone(),
            per_file: self.database.as_ref().map(|it| it.per_file.clone()).unwrap_or_default(),
        }
    }
}

/// The units that apply in the current folder.
pub fn unit_table(config: Option<PathBuf>) -> Result<UnitTable> {
    let options = Options { config, ..Options::default() };
    with_files(|working, files| Loader::new(&options, working, files)?.units())
}

/// The baseline that the configuration names.
pub fn baseline(options: &Options) -> Result<Option<PathBuf>> {
    with_files(|working, files| Ok(Loader::new(options, working, files)?.baseline()))
}

/// The nearest `unitlint.toml` at or above a folder.
pub fn nearest(folder: &Path) -> Option<PathBuf> {
    folder.ancestors().map(|it| it.join(FILE_NAME)).find(|it| it.is_file())
}

/// Reads a file that the command line names, outside any session.
pub fn read_once(path: &Path) -> Result<Arc<Source>> {
    with_files(|working, files| require(&working.absolute(path), working, files))
}

pub fn with_files<T>(job: impl FnOnce(&WorkingFolder, &dyn Files) -> Result<T>) -> Result<T> {
    let working = WorkingFolder::new(Path::new("."))?;
    job(&working, &Reader::new(&Store::new(working.clone()), &Tree::new(working.clone())))
}

pub fn require(path: &Path, working: &WorkingFolder, files: &dyn Files) -> Result<Arc<Source>> {
    let name = working.name(path);
    files.source(&name).map_err(|error| match path.is_dir() {
        true => anyhow!("cannot read `{name}`: it is a folder"),
        false => anyhow!("cannot read `{name}`: {error}"),
    })
}

/// The first of these files that exists, with the path at which it was found.
fn first_present(
    mut paths: impl Iterator<Item = PathBuf>,
    working: &WorkingFolder,
    files: &dyn Files,
) -> Result<Option<(PathBuf, Arc<Source>)>> {
    let exists =
        |path: &PathBuf| files.source(&working.name(path)).err() != Some(ReadError::Missing);
    paths.find(exists).map(|path| require(&path, working, files).map(|it| (path, it))).transpose()
}

/// The deepest folder that holds all the roots.
fn common_folder(roots: &[PathBuf]) -> &Path {
    let holds_all = |it: &&Path| roots.iter().all(|root| root.starts_with(it)) && it.is_dir();
    roots[0].ancestors().find(holds_all).unwrap_or(&roots[0])
}

struct Loader<'a> {
    options: &'a Options,
    working: &'a WorkingFolder,
    files: &'a dyn Files,
    roots: Vec<PathBuf>,
    /// The text of `unitlint.toml`; empty if there is none.
    source: Arc<Source>,
    file: File,
    /// Where that file is, or else the folder that is checked.
    folder: PathBuf,
    is_configured: bool,
}

impl<'a> Loader<'a> {
    fn new(options: &'a Options, working: &'a WorkingFolder, files: &'a dyn Files) -> Result<Self> {
        let mut roots: Vec<_> = options.paths.iter().map(|path| working.real(path)).collect();
        if roots.is_empty() {
            roots.push(working.path().into());
        }
        roots.sort();
        roots.dedup();
        let checked = common_folder(&roots);
        let found = match options.config.as_ref().map(|path| working.entry(path)) {
            Some(path) => Some((path.clone(), require(&path, working, files)?)),
            None => {
                let folders = checked.ancestors().chain(working.path().ancestors());
                first_present(folders.map(|folder| folder.join(FILE_NAME)), working, files)?
            }
        };
        let is_configured = found.is_some();
        let (mut folder, source) =
            found.unwrap_or_else(|| (checked.join(FILE_NAME), Source::new(FILE_NAME, "")));
        folder.pop();
        let file = File::parse(&source.text).map_err(|fault| fault.located(&source))?;
        Ok(Loader { options, working, files, roots, source, file, folder, is_configured })
    }

    /// The folder of the whole project, if anything marks it.
    fn top(&self) -> Option<PathBuf> {
        let checked = common_folder(&self.roots);
        let configured = self.is_configured && checked.starts_with(&self.folder);
        let checkout = || checked.ancestors().find(|it| it.join(".git").exists()).map(Into::into);
        configured.then(|| self.folder.clone()).or_else(checkout)
    }

    fn locate<T>(&self, result: Result<T, Fault>) -> Result<T> {
        result.map_err(|fault| fault.located(&self.source))
    }

    fn units(&self) -> Result<UnitTable> {
        self.locate(units::table(&self.file.units, &self.file.prefixes))
    }

    fn vocabulary(&self, units: &Arc<UnitTable>) -> Result<Vocabulary> {
        self.locate(Vocabulary::new(units.clone(), &self.file.hints).map_err(|error| {
            Fault::new(file::offset_of(&self.source.text, &format!("hints.{}", error.key)), error)
        }))
    }

    fn corrections(&self, units: &UnitTable) -> Result<Vec<unitlint_sheet::Correction>> {
        let check = |cells: &toml::Spanned<unitlint_sheet::CellSettings>| {
            self.locate(cells.get_ref().check(units).map_err(|error| Fault::at(cells, error)))
        };
        self.file.cells.iter().map(check).collect()
    }

    /// The names of the `--env` files, which must be readable.
    fn environments(&self) -> Result<Vec<String>> {
        let read = |path: &PathBuf| require(&self.working.absolute(path), self.working, self.files);
        self.options.environments.iter().map(|path| Ok(read(path)?.path.to_string())).collect()
    }

    fn excludes(&self) -> Result<Excludes> {
        let mut excludes = Excludes::default();
        for pattern in &self.file.exclude {
            let result = excludes.add(&self.folder, pattern.get_ref());
            self.locate(result.map_err(|error| Fault::at(pattern, error)))?;
        }
        for pattern in &self.options.exclude {
            excludes.add(self.working.path(), pattern).map_err(|it| anyhow!("--exclude: {it}"))?;
        }
        excludes.tracked =
            self.options.tracked.then(|| tracked::files(self.working)).transpose()?;
        Ok(excludes)
    }

    fn rules(&self) -> Result<Vec<Arc<Source>>> {
        let configured = self.file.rules.iter().map(|path| self.read_configured(path));
        let mut rules: Vec<Arc<Source>> = Vec::new();
        for source in configured.chain(self.options.rules.iter().map(|path| self.read(path))) {
            let source = source?;
            if rules.iter().all(|known| known.path != source.path) {
                rules.push(source);
            }
        }
        Ok(rules)
    }

    /// The command line's include paths are searched first, and its macros win.
    fn flags(&self) -> Result<Flags> {
        let configured = self.file.include_paths.iter().map(|path| self.folder.join(path));
        let paths = self.options.include_paths.iter().cloned().chain(configured);
        let mut defines = Vec::new();
        for text in &self.file.defines {
            let result = options::definition(text.get_ref());
            defines.push(self.locate(result.map_err(|error| Fault::at(text, error)))?);
        }
        for define in &self.options.defines {
            options::undefine(&mut defines, define);
            defines.push(define.clone());
        }
        let include_paths: Vec<_> =
            paths.map(|it| self.working.name(&self.working.real(it))).collect();
        for path in include_paths.iter().filter(|it| !self.working.absolute(it).is_dir()) {
            output::warning(&format!("the include path `{path}` is no folder"));
        }
        Ok(Flags { include_paths, defines, ..Flags::default() })
    }

    fn baseline(&self) -> Option<PathBuf> {
        self.file.baseline.as_ref().map(|path| self.folder.join(path))
    }

    fn database(&self) -> Result<Option<Database>> {
        let project = self.top().unwrap_or_else(|| common_folder(&self.roots).into());
        let read =
            |it: Arc<Source>| compile_commands::read(&it, &project, self.working, self.files);
        match (&self.options.compile_commands, &self.file.compile_commands) {
            (Some(path), _) => read(self.read(path)?).map(Some),
            (None, Some(path)) => read(self.read_configured(path)?).map(Some),
            // A build may leave a broken database behind, which nobody asked us to read.
            (None, None) => {
                let folders = [&self.folder, self.working.path(), &project].into_iter();
                let usual = folders.flat_map(|it| USUAL_DATABASES.map(|name| it.join(name)));
                let found = first_present(usual, self.working, self.files);
                let database = found.and_then(|it| it.map(|(_, source)| read(source)).transpose());
                let warn = |error: &_| output::warning(&format!("{error}; checking without it"));
                Ok(database.inspect_err(warn).ok().flatten())
            }
        }
    }

    fn read(&self, path: &Path) -> Result<Arc<Source>> {
        require(&self.working.entry(path), self.working, self.files)
    }

    fn read_configured(&self, path: &toml::Spanned<PathBuf>) -> Result<Arc<Source>> {
        let result = self.read(&self.folder.join(path.get_ref()));
        self.locate(result.map_err(|error| Fault::at(path, error)))
    }
}
