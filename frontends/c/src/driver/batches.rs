//! Lowers a large file in parallel batches, and after an edit only the batch that it touched.

use std::num::NonZero;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use unitlint_c_syntax::ast::Function;
use unitlint_facts::{Id, Source};

use super::part::Part;
use super::{bodies, declarations};
use crate::symbols::Symbols;
use crate::translation::Translation;

/// Each batch looks its symbols up again, so they are not small.
const BATCH_SIZE: usize = 512;

type Batch<'b> = &'b [(Id, &'b Function)];

/// A function's batch, its file and the offset at which it ends.
type Ending = (usize, u32, u32);

/// The large files that were lowered before. Their parts are kept only from the second time on,
/// so that a one-off check pays nothing.
#[derive(Default)]
pub(crate) struct EditedFiles(Mutex<FxHashMap<Arc<str>, Option<Lowered>>>);

struct Lowered {
    main: Arc<Source>,
    headers: Vec<NonZero<u32>>,
    endings: Vec<Ending>,
    parts: Vec<Part>,
}

impl EditedFiles {
    pub fn forget(&self, path: &str) {
        self.take(path);
    }

    fn take(&self, path: &str) -> Option<Option<Lowered>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).remove(path)
    }

    fn put(&self, path: Arc<str>, lowered: Option<Lowered>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(path, lowered);
    }
}

/// The top level's part, then one for each batch.
pub(super) fn lower<'u>(
    translation: &'u Translation<'u>,
    functions: Batch<'_>,
    edited: &EditedFiles,
) -> Vec<Part> {
    let batches: Vec<Batch<'_>> = functions.chunks(BATCH_SIZE).collect();
    let lower_part = |index: usize| match index.checked_sub(1) {
        None => Part::of(declarations::lower(translation)),
        Some(batch) => {
            let mut symbols = Symbols::new(translation);
            bodies::lower(&mut symbols, batches[batch]);
            Part::of(symbols)
        }
    };
    let main = &translation.main;
    let before = edited.take(&main.path);
    if batches.len() < 2 {
        let mut top_level = declarations::lower(translation);
        let mut symbols = top_level.hand_on();
        bodies::lower(&mut symbols, functions);
        return vec![Part::of(top_level), Part::of(symbols)];
    }
    let earlier = before.as_ref().and_then(Option::as_ref);
    let edit =
        earlier.and_then(|earlier| Some((earlier, Edit::find(earlier, translation, &batches)?)));
    let part = |index: usize| match &edit {
        Some((earlier, edit)) if index != edit.batch + 1 => {
            earlier.parts[index].moved_to(main, |offset| edit.moved(offset))
        }
        _ => lower_part(index),
    };
    let parts: Vec<Part> =
        (0..batches.len() + 1).into_par_iter().with_max_len(1).map(part).collect();
    let kept = before.is_some().then(|| Lowered {
        main: main.clone(),
        headers: headers(translation).collect(),
        endings: endings(&batches).collect(),
        parts: parts.par_iter().map(|part| part.moved_to(main, |offset| offset)).collect(),
    });
    edited.put(main.path.clone(), kept);
    parts
}

fn headers(translation: &Translation<'_>) -> impl Iterator<Item = NonZero<u32>> {
    translation.unit.files()[1..].iter().map(|file| file.number())
}

fn endings(batches: &[Batch<'_>]) -> impl Iterator<Item = Ending> {
    let numbered = batches.iter().enumerate();
    numbered.flat_map(|(index, batch)| {
        batch.iter().map(move |(_, it)| (index, it.span.file, it.span.end))
    })
}

/// A change that lies within one function's body, and so cannot alter what any other one means.
struct Edit {
    batch: usize,
    /// Where the unchanged rest of the file started, and where it starts now.
    rest: (u32, u32),
}

impl Edit {
    fn find(
        earlier: &Lowered,
        translation: &Translation<'_>,
        batches: &[Batch<'_>],
    ) -> Option<Edit> {
        let same_headers = earlier.headers.iter().copied().eq(headers(translation));
        let [old, new] = [earlier.main.text.as_bytes(), translation.main.text.as_bytes()];
        let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let rest = old[start..]
            .iter()
            .rev()
            .zip(new[start..].iter().rev())
            .take_while(|(a, b)| a == b)
            .count();
        let holds_change = |(_, function): &(Id, &Function)| {
            let body = function.body_span;
            // A comment on the line of the opening brace describes the function to its callers.
            let first_line =
                new[body.range()].iter().position(|&byte| byte == b'\n').unwrap_or(new.len());
            body.start as usize + first_line < start && new.len() - rest < body.end as usize
        };
        let is_own = |(_, function): &&(Id, &Function)| function.body_span.file == 0;
        let (batch, (_, function)) = batches.iter().enumerate().find_map(|(index, batch)| {
            Some((index, batch.iter().filter(is_own).find(|it| holds_change(it))?))
        })?;
        let (body, tail) =
            (function.body_span.range(), new.len() - function.body_span.end as usize);
        let has_directive = new[body.clone()].contains(&b'#')
            || old.get(body.start..old.len().checked_sub(tail)?)?.contains(&b'#');
        let edit = Edit { batch, rest: ((old.len() - rest) as u32, (new.len() - rest) as u32) };
        let moved = |&(batch, file, end): &Ending| {
            (batch, file, if file == 0 { edit.moved(end) } else { end })
        };
        let same_functions = earlier.endings.iter().map(moved).eq(endings(batches));
        (same_headers && same_functions && !has_directive).then_some(edit)
    }

    fn moved(&self, offset: u32) -> u32 {
        offset.checked_sub(self.rest.0).map_or(offset, |past| self.rest.1 + past)
    }
}
