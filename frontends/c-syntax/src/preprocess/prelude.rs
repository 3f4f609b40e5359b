//! Spares a translation unit its first includes, if another began with the same ones.
//!
//! Sharing a header's sections still costs each unit a walk through the header. Where one include
//! leads to hundreds, it is quicker to copy the state in which that walk ends.

use std::cell::OnceCell;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::section::OpenBrackets;
use super::table::SavedTable;
use super::{Context, Options, Preprocessed, Preprocessor};
use crate::lex::Directive;
use crate::token::Kind;
use crate::{File, Span, limits};

/// A state that spares fewer files than this is not worth its copy.
const FEWEST_FILES: usize = 48;
/// Past this many, the one that was used longest ago gives way.
const MOST_KEPT: usize = 64;

/// What translation units with one resolver share. It holds only while the resolver gives the same
/// answers. A unit that is spared a header's includes still asks the resolver for the first of them.
#[derive(Default)]
pub struct Preludes(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    /// The latest used comes last.
    preludes: Vec<Arc<Prelude>>,
    /// A prelude is kept only from the second time that it is read.
    seen: FxHashSet<Key>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    /// Whether it is C++ and whether the build is known, with its defines and forced headers.
    setting: (bool, bool, Arc<[Vec<String>; 2]>),
    /// The numbers of the files that the main one includes.
    included: Vec<u32>,
}

/// The state after some includes, without the main file.
pub(super) struct Prelude {
    key: Key,
    table: SavedTable,
    output: Preprocessed,
    context: Context,
    open_brackets: OpenBrackets,
    cost: i64,
    first_includes: Vec<FirstInclude>,
}

/// The first thing that a header asked of the resolver.
#[derive(Clone)]
pub(super) struct FirstInclude {
    pub includer: u16,
    pub spelling: Arc<str>,
    pub is_quoted: bool,
}

/// One of the includes with which the main file starts.
struct Step {
    file: Option<Arc<File>>,
    spelling: String,
    is_quoted: bool,
    span: Span,
}

impl Preludes {
    /// The longest one with which `key` starts, of those that do not include `main`.
    fn longest(&self, key: &Key, main: &File) -> Option<Arc<Prelude>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let fits = |it: &Prelude| {
            key.included.starts_with(&it.key.included) && it.key.setting == key.setting
        };
        let fitting = kept.preludes.iter().enumerate().filter(|(_, it)| fits(it));
        let (at, _) = fitting.max_by_key(|(_, it)| it.key.included.len())?;
        let prelude = kept.preludes.remove(at);
        kept.preludes.push(prelude.clone());
        drop(kept);
        let is_main = |file: &Arc<File>| Arc::ptr_eq(file.text(), main.text());
        (!prelude.output.files.iter().any(is_main)).then_some(prelude)
    }

    fn is_wanted(&self, key: &Key) -> bool {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        !kept.seen.insert(key.clone()) && kept.preludes.iter().all(|it| it.key != *key)
    }

    fn keep(&self, prelude: Prelude) {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let oldest = (kept.preludes.len() == MOST_KEPT).then(|| kept.preludes.remove(0));
        kept.preludes.push(Arc::new(prelude));
        drop((kept, oldest));
    }
}

impl<'a> Preprocessor<'a> {
    /// Reads the includes with which the main file starts. `reused` lends out the prelude's files.
    pub(super) fn read_prelude(&mut self, options: &Options, reused: &'a OnceCell<Arc<Prelude>>) {
        let Some(preludes) = &options.preludes else { return };
        let steps = self.first_steps();
        let flags = Arc::new([options.defines.clone(), options.includes.clone()]);
        let setting = (self.output.is_cpp, self.is_configured, flags);
        let found = steps.iter().filter_map(|step| step.file.as_ref());
        let mut key = Key { setting, included: found.map(|it| it.number().get()).collect() };
        let (budget, main) = (self.budget, self.cursor.file);
        let mut spared = 0;
        if let Some(prelude) = preludes.longest(&key, main) {
            spared = prelude.key.included.len();
            self.resume(reused.get_or_init(|| prelude));
        }
        key.included.clear();
        let mut files_before = self.files.len();
        for Step { file, spelling, is_quoted, span } in steps {
            key.included.extend(file.as_ref().map(|it| it.number().get()));
            self.is_unwinding = false;
            if file.is_some() && key.included.len() <= spared || !self.has_budget(span) {
                continue;
            }
            self.read_included(file, &spelling, is_quoted, span);
            let is_large = self.files.len() >= files_before + FEWEST_FILES;
            if is_large && self.owes_nothing_to_main() && preludes.is_wanted(&key) {
                preludes.keep(self.prelude(key.clone(), budget - self.budget));
                files_before = self.files.len();
            }
        }
    }

    /// Takes the includes at the cursor that need no macro to name their file.
    fn first_steps(&mut self) -> Vec<Step> {
        let mut steps = Vec::<Step>::new();
        while let Some(token) = self.cursor.rest().first().filter(|it| it.kind == Kind::Directive)
            && let Directive::Include(operand) = self.cursor.directive(token)
            && operand.first().is_some_and(|it| matches!(it.kind, Kind::String | Kind::Less))
            && let Some((spelling, is_quoted)) = self.header_name(operand)
        {
            let file = (self.resolver)(&spelling, is_quoted, self.cursor.file);
            // In a known build, a header that is missing changes what later ones mean.
            if file.is_none() && self.is_configured {
                break;
            }
            steps.push(Step { file, spelling: spelling.into(), is_quoted, span: token.span() });
            self.cursor.position += 1;
        }
        steps
    }

    fn owes_nothing_to_main(&self) -> bool {
        let own_errors = self.output.errors.iter().filter(|error| error.span.file == 0);
        !self.is_main_included
            && self.stubbed_functions.is_empty()
            && own_errors.count() == self.cursor.file.lexed.errors.len()
            && self.budget > limits::UNIT_EXPANSION as i64 / 2
    }

    fn prelude(&self, key: Key, cost: i64) -> Prelude {
        let mut output = self.output.clone();
        let main = output.files.remove(0);
        output.indices.remove(&main.number().get());
        output.errors.drain(..main.lexed.errors.len());
        Prelude {
            key,
            table: self.table.save(),
            output,
            context: self.context,
            open_brackets: self.open_brackets,
            cost,
            first_includes: self.first_includes.clone(),
        }
    }

    fn resume(&mut self, prelude: &'a Prelude) {
        let own = std::mem::replace(&mut self.output, prelude.output.clone());
        let main = self.cursor.file;
        self.output.files.insert(0, own.files[0].clone());
        self.output.indices.insert(main.number().get(), 0);
        self.output.errors.splice(..0, own.errors.into_iter().take(main.lexed.errors.len()));
        self.output.unresolved = own.unresolved;
        self.files.splice(1.., prelude.output.files.iter().map(Arc::as_ref));
        self.table.restore(&prelude.table);
        (self.context, self.open_brackets) = (prelude.context, prelude.open_brackets);
        self.budget -= prelude.cost;
        self.first_includes.clone_from(&prelude.first_includes);
        for FirstInclude { includer, spelling, is_quoted } in &prelude.first_includes {
            (self.resolver)(spelling, *is_quoted, self.files[usize::from(*includer)]);
        }
    }
}
