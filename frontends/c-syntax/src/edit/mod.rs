//! Tells which files an edit to a header can mean anything to, from the header's two texts alone.
//!
//! The edit touches the names that the changed declarations and macros declare, and those of others
//! in the header that use a touched name. A translation unit whose files mention none of them reads
//! as it did before. In any doubt, there is no answer.

mod pieces;
mod version;

use std::ops::Range;
use std::sync::Arc;

use memchr::memmem;
use rustc_hash::FxHashSet;

use self::pieces::{Piece, Role, pieces};
use self::version::Version;
use crate::ast::{BaseType, Item};
use crate::{File, Name, Options, TranslationUnit, parse};

/// Searching a project for more names than this takes as long as lowering it.
const MOST_NAMES: usize = 100;

pub struct HeaderEdit {
    /// The bytes of the old text that changed.
    pub replaced: Range<u32>,
    /// How many stand in their place.
    pub length: u32,
    touched: FxHashSet<Name>,
    /// The touched declarations were read as if none of these were a macro.
    plain_words: FxHashSet<&'static str>,
}

impl HeaderEdit {
    /// `old` must be the file that translation units have read.
    pub fn between(old: &File, new: &File) -> Option<HeaderEdit> {
        (old.is_header() && !old.was_read_inside_an_item()).then_some(())?;
        // C++ has declarations, such as `using namespace`, that matter to files which name none.
        (!old.is_surely_cpp() && !new.is_surely_cpp()).then_some(())?;
        let (old_pieces, new_pieces) = (pieces(old)?, pieces(new)?);
        let [old, new] = Version::compare([(old, &old_pieces), (new, &new_pieces)]);
        let mut edit = HeaderEdit {
            replaced: old.window.start as u32..old.window.end as u32,
            length: new.window.len() as u32,
            touched: FxHashSet::default(),
            plain_words: FxHashSet::default(),
        };
        let guessed = [edit.touch_changed(&old)?, edit.touch_changed(&new)?];
        for &name in guessed[0].symmetric_difference(&guessed[1]) {
            if !edit.is_known_as_type(&new, name) {
                edit.touched.insert(name);
            }
        }
        for index in new.neighbours(&old) {
            edit.touch(&new, &new.pieces[index])?;
        }
        edit.touch_users(&new)?;
        let is_macro_here =
            [old.file, new.file].iter().any(|it| edit.defines_a_plain_word(it.text()));
        (!is_macro_here && !edit.touched.iter().any(|name| name.was_ever_assembled()))
            .then_some(edit)
    }

    /// Whether the edit may mean something to a translation unit that holds this other text.
    pub fn involves(&self, text: &str) -> bool {
        self.touched.iter().any(|&name| mentions(text, name)) || self.defines_a_plain_word(text)
    }

    /// Touches what the changed pieces declare, and gives the names that they show to be types.
    fn touch_changed(&mut self, version: &Version) -> Option<FxHashSet<Name>> {
        let (mut open_groups, mut guessed) = (0_usize, FxHashSet::default());
        for piece in &version.pieces[version.changed.clone()] {
            match piece.role {
                Role::If(_) => open_groups += 1,
                Role::Else => (open_groups > 0).then_some(())?,
                Role::EndIf => open_groups = open_groups.checked_sub(1)?,
                Role::Other => return None,
                Role::Macro(_) | Role::Item => guessed.extend(self.touch(version, piece)?),
            }
        }
        (open_groups == 0).then_some(guessed)
    }

    /// Touches what a piece declares, and gives the undeclared names that it uses as types.
    fn touch(&mut self, version: &Version, piece: &Piece) -> Option<Vec<Name>> {
        (self.touched.len() <= MOST_NAMES).then_some(())?;
        match piece.role {
            Role::Macro(name) => _ = self.touched.insert(name),
            Role::Other => return None,
            Role::If(_) | Role::Else | Role::EndIf => {}
            Role::Item if piece.tokens.len() == 1 => {}
            Role::Item => {
                let alone = self.parse_alone(version, piece)?;
                let base = match alone.items().next()? {
                    Item::Declaration(declaration) => &declaration.specifiers.base,
                    Item::Function(function) => &function.specifiers.base,
                    Item::Using(_) => return None,
                };
                let base = match base {
                    BaseType::Named(name) => Some(*name),
                    BaseType::Record(record) if record.members.is_none() => record.tag,
                    BaseType::Enum(named) if named.enumerators.is_none() => named.tag,
                    _ => None,
                };
                let mut guessed = Vec::new();
                for (name, depth) in version.words(piece) {
                    // Among other declarations, any word but the type may be taken for the name.
                    let may_be_name = depth == 0 && base.is_none_or(|base| base.name != name);
                    if may_be_name || alone.declarations(name).next().is_some() {
                        self.touched.insert(name);
                    } else if alone.has_guessed_type(name) {
                        guessed.push(name);
                    }
                }
                return Some(guessed);
            }
        }
        Some(Vec::new())
    }

    fn parse_alone(&mut self, version: &Version, piece: &Piece) -> Option<TranslationUnit> {
        self.plain_words.extend(version.words(piece).map(|(name, _)| name.as_str()));
        let file = File::new("piece.c".into(), version.text(piece).into());
        let alone = parse(Arc::new(file), &|_, _, _| None, &Options::default());
        (alone.errors().is_empty() && alone.items().count() == 1).then_some(alone)
    }

    /// Whether a declaration that is always read before the changed ones uses `name` as a type.
    fn is_known_as_type(&mut self, version: &Version, name: Name) -> bool {
        let mut earlier = version.pieces[..version.changed.start].iter();
        let first = earlier.find(|piece| {
            piece.role == Role::Item
                && piece.branch_end >= version.window.end
                && version.words(piece).any(|(word, _)| word == name)
        });
        let alone = first.and_then(|piece| self.parse_alone(version, piece));
        alone.is_some_and(|alone| alone.has_guessed_type(name))
    }

    fn touch_users(&mut self, version: &Version) -> Option<()> {
        let mut searched = FxHashSet::default();
        while let Some(&name) = self.touched.iter().find(|name| !searched.contains(*name)) {
            searched.insert(name);
            for (index, piece) in version.pieces.iter().enumerate() {
                if !version.changed.contains(&index) && mentions(version.text(piece), name) {
                    matches!(piece.role, Role::Macro(_) | Role::Item).then_some(())?;
                    self.touch(version, piece)?;
                }
            }
            (self.touched.len() <= MOST_NAMES).then_some(())?;
        }
        Some(())
    }

    fn defines_a_plain_word(&self, text: &str) -> bool {
        let defines_one = |at: usize| {
            let rest = text[at + "define".len()..].trim_start_matches([' ', '\t', '\u{a0}']);
            let is_obscured = rest.starts_with(['/', '\\']) && text[..at].trim_end().ends_with('#');
            is_obscured
                || rest
                    .split(|it: char| it.is_ascii() && it != '$' && !is_in_word(it))
                    .next()
                    .is_some_and(|word| self.plain_words.contains(word))
        };
        !self.plain_words.is_empty()
            && memmem::find_iter(text.as_bytes(), "define").any(defines_one)
    }
}

fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// It may say yes of a longer word with other letters in it, and of a comment.
fn mentions(text: &str, name: Name) -> bool {
    let name = name.as_str();
    memmem::find_iter(text.as_bytes(), name).any(|at| {
        !text[..at].ends_with(is_in_word) && !text[at + name.len()..].starts_with(is_in_word)
    })
}
