//! Reads what a declaration says of its unit: marks, comments, types and names.

mod claim;
mod disputes;
mod functions;
mod names;
mod prose;
mod silent_names;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_c_syntax::ast::{Identifier, Specifiers, UnitMark};
use unitlint_c_syntax::{Name, Span};
use unitlint_facts::{Basis, Code, Diagnostic, Severity};
use unitlint_hints::NameKind;
use unitlint_units::UnitErrorKind;

pub(crate) use self::claim::{Claim, Claims, are_guesses, strongest};
pub(crate) use self::functions::{library_claims, sole_quantity};
pub(crate) use self::names::Allusion;
use self::names::Names;
pub(crate) use self::silent_names::SilentNames;
use crate::declared::Declared;
use crate::reasons;
use crate::resolve::Types;
use crate::translation::Translation;
use crate::types::{Class, Type};

/// Where a declaration stands, which decides the comments that may describe it.
#[derive(Clone)]
pub(crate) struct Setting {
    pub kind: NameKind,
    /// Over a local variable, a comment speaks of the statement, not of the name.
    pub is_local: bool,
    /// A neighbour's name states a unit, so a suffix such as `_m` is likely one too.
    pub among_units: bool,
    /// A comment that belongs to it, if that is not found in the usual places.
    pub comment: Option<Range<u32>>,
}

impl Setting {
    pub fn of(kind: NameKind) -> Setting {
        Setting { kind, is_local: false, among_units: false, comment: None }
    }
}

pub(crate) struct EvidenceReader<'u> {
    pub translation: &'u Translation<'u>,
    pub names: Names<'u>,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the function at hand has any comment, without which its locals need no search.
    pub has_comments_near: bool,
    /// Where the main file's annotation comments that were read end.
    pub annotations: FxHashSet<u32>,
    typedefs: FxHashMap<(Name, Option<Span>), Option<Claim>>,
}

impl<'u> EvidenceReader<'u> {
    pub fn new(translation: &'u Translation<'u>) -> Self {
        EvidenceReader {
            translation,
            names: Names::new(translation.vocabulary, translation.silent_names),
            diagnostics: Vec::new(),
            has_comments_near: true,
            annotations: FxHashSet::default(),
            typedefs: FxHashMap::default(),
        }
    }

    /// The claims about a variable, field or parameter, or about what a function returns.
    pub fn value<'a>(
        &mut self,
        types: Types<'_, 'a>,
        declared: Declared<'a>,
        setting: &Setting,
    ) -> Claims {
        let file = declared.span.file;
        let comments = self.translation.comments(file);
        let (beside, above) = match setting.kind {
            NameKind::Parameter => (setting.comment.clone(), None),
            _ if setting.is_local && !self.has_comments_near => (None, None),
            NameKind::Function => (setting.comment.clone(), comments.above(declared.span.start, 0)),
            _ => (comments.trailing(declared), comments.above(declared.span.start, 0)),
        };
        let mark = declared.declarator.mark.as_deref().or(declared.specifiers.mark.as_deref());
        let mut claims: Claims = mark.and_then(|mark| self.mark(mark)).into_iter().collect();
        if claims.is_empty() {
            claims.extend(
                [&beside, &above]
                    .into_iter()
                    .flatten()
                    .find_map(|it| self.annotation(file, it.clone())),
            );
        }
        let held = types.of(declared).result();
        if claims.is_empty() && may_be_hinted(held) {
            let above = above.or_else(|| setting.comment.clone()).filter(|_| !setting.is_local);
            let is_global = setting.kind == NameKind::Variable && !setting.is_local && file == 0;
            let help = || comments.of_module_parameter(declared.span.end, declared.spelling());
            let comment = beside.or_else(|| is_global.then(help)?);
            let comment = comment.or(above.filter(|_| setting.kind != NameKind::Function));
            claims.extend(self.hints(declared, held, setting, comment));
        }
        let typed = self.type_claim(types, declared.specifiers);
        // `time_t elapsed_ms` is common, and means what its name says.
        claims.extend(typed.filter(|typed| {
            are_guesses(&claims) && held.class != Class::Opaque || typed.basis == Basis::Typedef
        }));
        claims
    }

    /// The claims about a macro or an enumerator.
    pub fn constant(&mut self, name: Identifier, whole: Span, value: Option<f64>) -> Option<Claim> {
        let comments = self.translation.comments(whole.file);
        let (beside, above) = (comments.after(whole.end, b","), comments.above(whole.start, 0));
        let annotated = [&beside, &above]
            .into_iter()
            .flatten()
            .find_map(|it| self.annotation(whole.file, it.clone()));
        annotated
            .or_else(|| self.library_variable(name.name, name.span, true))
            .or_else(|| self.constant_hint(name.name.as_str(), name.span, beside.or(above), value))
    }

    /// What the configuration or a library says of a global. A common name yields to `is_declared`.
    pub fn library_variable(&self, name: Name, span: Span, is_declared: bool) -> Option<Claim> {
        let known = self.translation.vocabulary.variable(name.as_str())?;
        (!known.generic || !is_declared).then(|| Claim::of_library(&known.slot, known.source, span))
    }

    pub fn mark(&mut self, mark: &UnitMark) -> Option<Claim> {
        // `$(NAME)` and `${NAME}` are the holes in a template.
        let text = mark.text.as_str();
        // `$12,` names a register, in the arguments of a macro that writes assembly.
        let is_other = text.starts_with(['(', '{']) || text.ends_with([',', ';']);
        self.declared_unit(text, mark.span, !is_other)
    }

    /// The claim that a declaration's type makes. It is a hint unless the user declared it.
    pub fn type_claim<'a>(
        &mut self,
        types: Types<'_, 'a>,
        specifiers: &'a Specifiers,
    ) -> Option<Claim> {
        let (identifier, typedef) = types.typedef_named(specifiers)?;
        let key = (identifier.name, typedef.map(|typedef| typedef.span));
        let known = match self.typedefs.get(&key) {
            Some(known) => known.clone(),
            None => {
                let known = self.typedef_claim(types.deeper(1)?, identifier.name, typedef);
                self.typedefs.entry(key).or_insert(known).clone()
            }
        };
        known.map(|claim| Claim {
            span: if typedef.is_some() { claim.span } else { identifier.span },
            ..claim
        })
    }

    fn typedef_claim<'a>(
        &mut self,
        types: Types<'_, 'a>,
        name: Name,
        typedef: Option<Declared<'a>>,
    ) -> Option<Claim> {
        let vocabulary = self.translation.vocabulary;
        let span = typedef.map(|typedef| typedef.name_span()).unwrap_or_default();
        let mut claims = match typedef {
            Some(typedef) => self.value(types, typedef, &Setting::of(NameKind::Typedef)),
            None => {
                let hint =
                    vocabulary.name(name.as_str(), NameKind::Typedef).filter(|hint| !hint.doubtful);
                hint.map(|hint| Claim::of_hint(hint, Basis::Name, span)).into_iter().collect()
            }
        };
        claims.extend(
            vocabulary
                .typedef(name.as_str())
                .map(|known| Claim::of_library(&known.slot, known.source, span)),
        );
        let claim = strongest(&claims)?;
        let is_declared =
            matches!(claim.basis, Basis::Annotation | Basis::Configuration | Basis::Typedef);
        let basis = if is_declared { Basis::Typedef } else { Basis::TypedefHint };
        Some(Claim { basis, ..claim.clone() }.tagged(reasons::OF_TYPE))
    }

    fn annotation(&mut self, file: u32, comment: Range<u32>) -> Option<Claim> {
        let comments = self.translation.comments(file);
        let (text, range) =
            self.translation.vocabulary.annotation(comments.text(comment.clone()))?;
        let span = Span {
            file,
            start: comment.start + range.start as u32,
            end: comment.start + range.end as u32,
        };
        if file == 0 {
            self.annotations.insert(span.end);
        }
        // `0.1&deg;C` was written for a documentation tool.
        let is_prose = text.contains([' ', '&']) || self.translation.vocabulary.is_counted(text);
        let is_as_documented =
            comments.text(comment)[..range.start].ends_with(" unit: ") && !is_prose;
        self.declared_unit(text, span, is_as_documented)
    }

    /// A unit that cannot be read is reported, and then checks nothing.
    /// `Unit : word` may be prose that was never meant for unitlint, so it is only noted.
    fn declared_unit(&mut self, text: &str, span: Span, is_meant: bool) -> Option<Claim> {
        let unit = match self.translation.units.parse(text) {
            _ if text.trim().eq_ignore_ascii_case("any") => None,
            Ok(unit) => Some(unit),
            Err(error) if error.kind == UnitErrorKind::Logarithmic => None,
            Err(error) => {
                let location = self.translation.locate(span);
                // Some unit is one letter away from any short word.
                let is_typo = error.suggestion.is_some()
                    && text.len() > 4
                    && error.range.len() > 3
                    && !self.translation.vocabulary.is_counted(text);
                self.diagnostics.push(Diagnostic::new(
                    Code::of_unit_error(&error),
                    if is_meant || is_typo { Severity::Error } else { Severity::Note },
                    location,
                    error.to_string(),
                ));
                None
            }
        };
        Some(Claim { word: text.trim().into(), ..Claim::new(unit, Basis::Annotation, span) })
    }
}

/// A record may be hinted too: its components, such as `x` and `y`, then have the unit.
fn may_be_hinted(held: Type<'_>) -> bool {
    held.has_unit() || held.is_record() && held.class != Class::Opaque
}
