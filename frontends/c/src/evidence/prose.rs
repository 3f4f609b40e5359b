//! Decides when a name or a prose comment counts as a hint.

use std::ops::Range;

use unitlint_c_syntax::Span;
use unitlint_c_syntax::ast::{Expr, ExprKind, Identifier, Initializer, Record};
use unitlint_facts::Basis;
use unitlint_hints::{Form, Hint, NameKind};
use unitlint_units::{Generator, Unit};

use super::{Claim, Claims, EvidenceReader, Setting, strongest};
use crate::declared::{Declared, without_member_prefix};
use crate::reasons;
use crate::resolve::Types;
use crate::types::{Type, Width, own_fields};

/// One comment may describe this many fields below it.
const LARGEST_GROUP: usize = 12;

impl EvidenceReader<'_> {
    pub(super) fn hints(
        &self,
        declared: Declared<'_>,
        held: Type<'_>,
        setting: &Setting,
        comment: Option<Range<u32>>,
    ) -> Claims {
        let (name, name_span) = (declared.spelling(), declared.name_span());
        let by_name =
            self.name_hint(declared, setting.kind).filter(|_| setting.kind != NameKind::Function);
        let is_supported = setting.among_units && held.is_floating();
        let is_promoted = is_supported && by_name.as_ref().is_some_and(|hint| hint.doubtful);
        // A local `int nsec`, or any `double nsec`, may be a number of seconds, or of sections.
        let is_count = |hint: &Hint| {
            let own = without_member_prefix(name);
            let counted = own.strip_prefix('n').filter(|_| own == hint.spelling);
            let is_narrow = held.width().is_some_and(|width| width <= Width::Bits32);
            (setting.is_local && is_narrow || held.is_floating())
                && counted
                    .is_some_and(|it| self.translation.vocabulary.name(it, setting.kind).is_some())
        };
        let by_name = by_name.map(|hint| Hint {
            doubtful: hint.doubtful && !is_promoted
                || is_count(&hint)
                || self.spells_out(declared.span.file, comment.clone(), &hint),
            ..hint
        });
        if by_name.is_none() && comment.is_none() {
            return Claims::new();
        }
        // In `DECLARE_AXIS(x); /* mm */` the names come from the macro, and the comment describes
        // none of them.
        let is_written = self.translation.text(name_span) == name || name.is_empty();
        let is_several = held.depth > 0 || declared.has_siblings;
        let by_comment = comment.filter(|_| is_written).and_then(|comment| {
            let is_above = comment.start < declared.span.start;
            let claim = self.prose(declared.span.file, comment, is_several || is_above)?;
            (!describes_value(declared, &claim)).then(|| {
                (claim.tagged_if(is_above, reasons::COMMENT_ABOVE))
                    .tagged_if(declared.has_siblings, reasons::SHARED_COMMENT)
            })
        });
        let by_name = by_name.map(|hint| Claim::of_hint(hint, Basis::Name, name_span));
        let mut claims: Claims = by_comment.into_iter().chain(by_name).collect();
        // In `char line[80]; /* bytes */` the unit is that of the size, not of the elements.
        let is_buffer = declared.is_array()
            || held.depth > 0 && claims.iter().all(|it| it.basis == Basis::Comment);
        claims.retain(|claim| !(is_buffer && claim.unit.as_ref().is_some_and(is_information)));
        // `int *size; /* m */` gives an array's length.
        let is_letter = |claim: &Claim| {
            self.translation.text(claim.span).chars().filter(|c| c.is_alphabetic()).count() == 1
        };
        claims.retain(|claim| {
            !(held.depth > 0
                && !held.is_floating()
                && claim.basis == Basis::Comment
                && is_letter(claim))
        });
        // Whole years are dates far more often than durations.
        claims.retain(|claim| {
            held.is_floating() || !claim.unit.as_ref().is_some_and(is_calendar_unit)
        });
        for claim in &mut claims {
            let is_parameter = setting.kind == NameKind::Parameter;
            claim.tags.extend(is_parameter.then_some(reasons::OF_PARAMETER));
            claim.unit = claim.unit.take().map(|unit| self.as_difference_if_named_so(unit, name));
        }
        claims
    }

    /// Whether a comment gives the word that a name's supposed unit is short for.
    fn spells_out(&self, file: u32, comment: Option<Range<u32>>, hint: &Hint) -> bool {
        let (comments, vocabulary) = (self.translation.comments(file), self.translation.vocabulary);
        comment.is_some_and(|it| vocabulary.is_short_for_a_word(hint, comments.text(it)))
    }

    pub fn constant_hint(
        &self,
        name: &str,
        span: Span,
        comment: Option<Range<u32>>,
        value: Option<f64>,
    ) -> Option<Claim> {
        let mut claims = self.constant_claims(name, span, comment.clone(), value);
        if claims.is_empty() {
            claims.extend(self.amount(span.file, comment?, value?));
        }
        let claim = strongest(&claims)?.clone().tagged(reasons::OF_CONSTANT);
        Some(Claim {
            unit: claim.unit.map(|unit| self.as_difference_if_named_so(unit, name)),
            ..claim
        })
    }

    /// Holds a macro's name against the comment beside it.
    pub fn check_constant_hints(&mut self, name: Identifier, whole: Span, value: Option<f64>) {
        let beside = self.translation.comments(whole.file).after(whole.end, b",");
        let (Some(comment), Some(value)) = (beside, value) else { return };
        let text = name.name.as_str();
        let mut claims = self.constant_claims(text, name.span, Some(comment.clone()), Some(value));
        // In `5000 /* 5 s */` the comment's unit is that of the 5.
        if let Some(amount) = self.amount(whole.file, comment, value) {
            claims.retain(|claim| claim.basis == Basis::Name);
            claims.push(amount);
        }
        claims.iter_mut().for_each(|claim| claim.tags.push(reasons::OF_CONSTANT));
        self.check_hints(text, &claims);
    }

    fn constant_claims(
        &self,
        name: &str,
        span: Span,
        comment: Option<Range<u32>>,
        value: Option<f64>,
    ) -> Claims {
        let vocabulary = self.translation.vocabulary;
        // The comment on an error code tells of the error, as "seconds ran out" does.
        let is_code = value.is_some_and(|it| it < 0.0 && it.fract() == 0.0);
        let tells_of_error = |comment: &Range<u32>| {
            let comments = self.translation.comments(span.file);
            let hint = || vocabulary.comment(comments.text(comment.clone()));
            is_code && hint().is_some_and(|hint| hint.form == Form::Leading)
        };
        let by_comment = comment.filter(|it| !tells_of_error(it)).and_then(|comment| {
            let is_above = comment.start < span.start;
            Some(
                self.prose(span.file, comment, is_above)?
                    .tagged_if(is_above, reasons::COMMENT_ABOVE),
            )
        });
        let by_name = || {
            let hint = vocabulary.name(name, NameKind::Constant)?;
            // A negative number is an error code, and `BASE_SECS 1000` is one second in ms.
            let is_other = value.is_some_and(|value| {
                value < 0.0 && hint.unit.zero().is_none()
                    || hint.unit.scale() >= 1.0
                        && hint.unit.dimension() == Unit::base("s")
                        && [1e3, 6e4, 1e6, 1e9].contains(&value)
            });
            let is_doubtful = is_other || vocabulary.unit_constant(name, value).is_some();
            let claim = Claim::of_hint(hint, Basis::Name, span);
            (value.is_none_or(|it| it >= 0.0) || !is_other)
                .then(|| claim.guessed_if(is_doubtful, reasons::DOUBTFUL_NAME))
        };
        by_comment.into_iter().chain(by_name()).collect()
    }

    /// What a comment such as "5 s" says of the unit of `value`.
    pub fn amount(&self, file: u32, comment: Range<u32>, value: f64) -> Option<Claim> {
        let span = Span { file, start: comment.start, end: comment.end };
        let hint = self.translation.vocabulary.amount(self.translation.text(span), value)?;
        Some(Claim::of_use(hint, Basis::Comment, span, reasons::AMOUNT_COMMENT))
    }

    fn as_difference_if_named_so(&self, unit: Unit, name: &str) -> Unit {
        let is_difference =
            unit.zero().is_some() && self.translation.vocabulary.is_difference(name);
        if is_difference { unit.without_zero() } else { unit }
    }

    /// Whether a name states its unit beyond doubt.
    pub fn names_a_unit(&self, declared: Declared<'_>, kind: NameKind) -> bool {
        self.name_hint(declared, kind).is_some_and(|hint| !hint.doubtful)
    }

    fn name_hint(&self, declared: Declared<'_>, kind: NameKind) -> Option<Hint> {
        self.names.hint(declared.name()?, kind)
    }

    pub fn field<'a>(
        &mut self,
        types: Types<'_, 'a>,
        record: &'a Record,
        field: Declared<'a>,
    ) -> Claims {
        let is_doubtful = |hint: Hint| hint.doubtful;
        let among_units = self.name_hint(field, NameKind::Field).is_some_and(is_doubtful)
            && own_fields(record).any(|other| self.names_a_unit(other, NameKind::Field));
        let comments = self.translation.comments(field.span.file);
        let entry = (record.span.file == field.span.file)
            .then(|| comments.of_member(record.span.start, field.spelling()));
        let comment = entry.flatten().or_else(|| self.group_comment(types, record, field));
        self.value(types, field, &Setting { among_units, comment, ..Setting::of(NameKind::Field) })
    }

    /// The comment over an unbroken run of like fields that `field` is in.
    fn group_comment<'a>(
        &self,
        types: Types<'_, 'a>,
        record: &'a Record,
        field: Declared<'a>,
    ) -> Option<Range<u32>> {
        let members = record.members.as_deref()?;
        let comments = self.translation.comments(field.span.file);
        let own = members.partition_point(|member| member.span.start < field.span.start);
        let adjacent = |&index: &usize| {
            comments.are_adjacent(members[index - 1].span.end, members[index].span.start)
        };
        let first = (1..=own.min(members.len() - 1))
            .rev()
            .take(LARGEST_GROUP)
            .take_while(adjacent)
            .last()?
            - 1;
        let comment = comments.above(members[first].span.start, 0)?;
        let (leader, text) =
            (Declared::all_in(&members[first]).next()?, comments.text(comment.clone()));
        let is_for_one =
            ["/**", "///", "/*!", "//!"].iter().any(|opening| text.starts_with(opening));
        let is_like = members[first..=own]
            .iter()
            .flat_map(Declared::all_in)
            .all(|it| types.of(it).has_same_shape(types.of(leader)));
        let is_group = speaks_of_several(text) || are_variants(leader.spelling(), field.spelling());
        (!is_for_one && is_like && is_group && !self.names_a_unit(field, NameKind::Field))
            .then_some(comment)
    }

    /// A comment on several things may list them, and then its unit belongs to just one.
    fn prose(&self, file: u32, comment: Range<u32>, on_several: bool) -> Option<Claim> {
        let comments = self.translation.comments(file);
        let text = comments.text(comment.clone());
        let hint = self.translation.vocabulary.comment(text)?;
        let is_list = on_several && is_list(text, &hint.spelling);
        let span = Span { file, start: comment.start, end: comment.end };
        let is_number = |word: &str| word.starts_with(|it: char| it.is_ascii_digit());
        let has_number =
            text.split_whitespace().any(|it| is_number(it) && !hint.spelling.contains(it));
        let claim = Claim::of_hint(hint, Basis::Comment, span)
            .tagged_if(has_number, reasons::COMMENT_WITH_NUMBER);
        Some(claim.guessed_if(is_list, reasons::LISTING_COMMENT))
    }
}

/// In `gap = 0.001; // a millimetre` the comment gives the amount, and not the unit.
fn describes_value(declared: Declared<'_>, claim: &Claim) -> bool {
    let Some(Initializer::Expr(Expr { kind: ExprKind::Number(number), .. })) = declared.initializer
    else {
        return false;
    };
    number.value < 1.0
        && claim.unit.as_ref().is_some_and(|unit| (unit.scale() / number.value - 1.0).abs() < 1e-6)
}

pub(super) fn is_information(unit: &Unit) -> bool {
    matches!(unit.dimension().factors(), [(Generator::Base(base), _)] if base == "bit")
}

pub(super) fn is_calendar_unit(unit: &Unit) -> bool {
    unit.scale() > 2e6 && unit.dimension() == Unit::base("s")
}

/// "bias (s)/drift" or "latitude, longitude, height (m)", but not "x, y, z (m)" or "height, m".
fn is_list(comment: &str, unit: &str) -> bool {
    let Some((before, after)) = comment.rsplit_once(unit) else { return false };
    let is_item = |item: &&str| item.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 2);
    let before = before.trim_start_matches(['/', '*']);
    let follows = after
        .trim_start_matches([')', ']', ' '])
        .strip_prefix(['/', ','])
        .is_some_and(|rest| is_item(&rest));
    follows
        || before.split([',', '/']).filter(is_item).count()
            > 1 + usize::from(before.trim_end().ends_with("in"))
}

/// "all in ms", "timeouts (ms)".
fn speaks_of_several(comment: &str) -> bool {
    let words =
        || comment.split(|c: char| !c.is_ascii_alphabetic()).filter(|word| !word.is_empty());
    let subject = comment.split([',', '(', '[', ':']).next().and_then(|it| it.split(" in ").next());
    let last = subject
        .and_then(|it| it.split(|c: char| !c.is_ascii_alphabetic()).rfind(|word| !word.is_empty()));
    let is_plural = last.is_some_and(|word| {
        word.len() > 3 && word.ends_with('s') && !word.ends_with("ss") && !word.ends_with("us")
    });
    is_plural && subject != Some(comment)
        || words().any(|word| {
            ["all", "both", "these", "following"].iter().any(|it| word.eq_ignore_ascii_case(it))
        })
}

/// `x` and `y`, `vel_n` and `vel_e`, `min_gap` and `max_gap`.
fn are_variants(a: &str, b: &str) -> bool {
    let prefix = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    let suffix = a.bytes().rev().zip(b.bytes().rev()).take_while(|(a, b)| a == b).count();
    let longest = a.len().max(b.len());
    longest <= 2 || longest.saturating_sub(prefix + suffix) <= 2
}
