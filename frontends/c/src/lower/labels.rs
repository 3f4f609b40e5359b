//! Text beside a value that gives its unit: a label, a statement's comment, or the name of a macro's
//! parameter.

use std::ops::Range;

use unitlint_c_syntax::{MacroId, Span};
use unitlint_facts::{Basis, Id, Role, SiteKind, Term};
use unitlint_hints::{FunctionHint, NameKind};
use unitlint_units::Unit;

use super::value::{Measure, Value};
use super::{Lowerer, is_scalar, site};
use crate::evidence::Claim;
use crate::ir::{BinaryOp, Expr, ExprKind, last_name};
use crate::reasons;

/// What a comment says of the value that a statement stores.
pub(super) struct Remark {
    value: Span,
    /// The unit that it is converted from.
    from: Option<Claim>,
    to: Claim,
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// Guesses that a value has the unit of its label, and returns that value.
    pub(super) fn label(&mut self, value: Value<'a>, span: Span, label: &Claim) -> Value<'a> {
        let (held, temperature) = (value.held, value.temperature);
        // No whole number holds a fraction, so `done / step` must be a percentage already.
        let is_whole_percent = label.word == "%" && value.whole.is_some();
        self.guess_share(&value, label.unit.as_ref(), span);
        let term = self.term(value);
        if let Some(term) = &term {
            self.because(is_whole_percent.then_some(reasons::WHOLE_PERCENT), |it| {
                it.guess_term(term, label, site(SiteKind::Label, span, label.span))
            });
        }
        Value { temperature, ..Value::of_term(term, held) }
    }

    /// As [`Lowerer::label`], for a value that comes from where the label points, as a setting
    /// does. Unless it states a unit of its own, a conflict is then the fault of a later use.
    pub(super) fn label_source(
        &mut self,
        value: Value<'a>,
        span: Span,
        label: &Claim,
    ) -> Value<'a> {
        let atom = value.term().and_then(Term::as_atom);
        let Some(atom) = atom.filter(|atom| !self.stated.contains_key(atom)) else {
            return self.label(value, span, label);
        };
        let text = self.translation.text(label.span);
        self.guess(atom, label, text, Id::of(&(self.id, text, &label.word)));
        value
    }

    /// Reads the comment of a statement such as `usleep(500); /* 0.5 ms */`, or
    /// `show(rate / 1000); // to kHz`.
    pub(super) fn read_remark_on_call(&mut self, statement: Span, arguments: &[&Expr]) {
        let comments = self.translation.comments(statement.file);
        if !self.symbols.reader.has_comments_near || comments.after(statement.end, b";").is_none() {
            return;
        }
        let sole = |is_meant: &dyn Fn(&Expr) -> bool| {
            let mut meant = arguments.iter().filter(|it| is_meant(it));
            meant.next().filter(|_| meant.next().is_none())
        };
        let is_amount = |it: &Expr| it.constant.is_some_and(|it| it.is_literal && it.value > 1.0);
        if let Some(argument) = sole(&|it| self.converts(it)).or_else(|| sole(&is_amount)) {
            self.read_remark(statement, argument, None);
        }
    }

    /// Reads the comment of a statement that stores `value`, or applies it with `op`.
    pub(super) fn read_remark(&mut self, statement: Span, value: &Expr, op: Option<BinaryOp>) {
        self.remark = None;
        if !self.symbols.reader.has_comments_near || value.span.file != statement.file {
            return;
        }
        let (comments, vocabulary) =
            (self.translation.comments(statement.file), self.translation.vocabulary);
        let claim = |hint, at: &Range<u32>, why| {
            Claim::of_use(
                hint,
                Basis::Comment,
                Span { start: at.start, end: at.end, ..statement },
                why,
            )
        };
        let beside = comments.after(statement.end, b";,");
        let above = comments.above(statement.start, 0);
        let is_on_variable = above.clone().is_some_and(|at| {
            self.read_remark_on_variable(
                Span { start: at.start, end: at.end, ..statement },
                statement,
            )
        });
        let above = above.filter(|_| !is_on_variable);
        if let Some(constant) = value.constant.filter(|it| it.is_literal && op.is_none()) {
            let amount = |at| self.symbols.reader.amount(statement.file, at, constant.value);
            // `pace = 5; // in arcseconds per second`
            let setting = |at: Range<u32>| {
                let text = Some(comments.text(at.clone()))
                    .filter(|it| !it.contains(|it: char| it.is_ascii_digit()))?;
                let hint =
                    vocabulary.comment(text).filter(|it| !it.doubtful && constant.value >= 1.0)?;
                Some(claim(hint, &at, reasons::SETTING_COMMENT))
            };
            let to = beside.clone().and_then(amount).or_else(|| beside.and_then(setting));
            self.remark = to.map(|to| Remark { value: value.span, from: None, to });
            return;
        }
        let conversion = beside.clone().into_iter().chain(above.clone()).find_map(|at| {
            let (from, to) = vocabulary.converted(comments.text(at.clone()))?;
            let from = from.map(|from| claim(from, &at, reasons::CONVERSION_COMMENT));
            Some((from, claim(to, &at, reasons::CONVERSION_COMMENT)))
        });
        let trailing = || {
            let at = beside.filter(|_| op.is_none())?;
            let hint = vocabulary.comment(comments.text(at.clone())).filter(|it| !it.doubtful)?;
            let claim = claim(hint, &at, reasons::STATEMENT_COMMENT);
            Some((None, claim.tagged_if(self.converts(value), reasons::COMMENT_ON_CONVERSION)))
        };
        let heading = || {
            let is_passed_through =
                matches!(value.kind, ExprKind::Call(_) | ExprKind::Macro { .. })
                    && self.converts(value);
            let at = above.clone().filter(|_| op.is_none() && !is_passed_through)?;
            let hint = vocabulary.description(comments.text(at.clone()))?;
            let claim = claim(hint, &at, reasons::COMMENT_OVER_STATEMENT);
            let is_alone = comments.ends_paragraph(statement.end);
            Some((None, claim.tagged_if(!is_alone, reasons::SHARED_COMMENT)))
        };
        let remark = conversion.or_else(trailing).or_else(heading);
        self.remark = remark.map(|(from, to)| Remark { value: value.span, from, to });
    }

    /// Reads "v is given in km/s" over a statement. Returns whether the comment is such a one.
    fn read_remark_on_variable(&mut self, comment: Span, statement: Span) -> bool {
        const NEAREST: usize = 64;
        let text = self.translation.text(comment);
        let Some((name, hint)) = self.translation.vocabulary.remark_on_variable(text) else {
            return false;
        };
        let mut nearest = self.variables.all.iter().enumerate().rev().take(NEAREST);
        let found = nearest.find(|(_, it)| self.translation.text(it.span) == name);
        // The comment on a variable that the statement sets is about its new value.
        let is_set = self
            .translation
            .text(statement)
            .strip_prefix(name)
            .is_some_and(|rest| rest.trim_start().starts_with('='));
        let Some((variable, held)) = found.map(|(index, it)| (index, it.held)).filter(|_| !is_set)
        else {
            return false;
        };
        if let Some(atom) = is_scalar(held).then(|| self.read_variable(variable)).flatten() {
            let claim = Claim::of_use(hint, Basis::Comment, comment, reasons::PROSE);
            self.guess(atom, &claim, name, Id::of(&(self.id, text)));
        }
        true
    }

    /// Whether a value is scaled or converted, so that a comment on it may give the unit before.
    pub(super) fn converts(&self, value: &Expr) -> bool {
        match value.kind {
            ExprKind::Paren(inner) | ExprKind::Cast(_, inner) => self.converts(inner),
            ExprKind::Binary(BinaryOp::Multiply | BinaryOp::Divide, left, right) => {
                left.constant.is_some() != right.constant.is_some()
            }
            ExprKind::Call(call) => {
                last_name(call.callee).is_some_and(|name| self.called_conversion(name).is_some())
            }
            ExprKind::Macro { definition, .. } => {
                let name = self.translation.unit.macro_definition(definition).name;
                value.constant.is_none() && self.called_conversion(name.name).is_some()
            }
            _ => false,
        }
    }

    /// As [`Lowerer::apply_remark`]. An argument on a line of its own may have its own comment.
    pub(super) fn apply_argument_remark(&mut self, value: Value<'a>, argument: &Expr) -> Value<'a> {
        let (value, span) = (self.apply_remark(value, argument.span), argument.span);
        let comments = self.translation.comments(span.file);
        let is_commented = self.symbols.reader.has_comments_near
            && comments.after(span.end, b",").is_some()
            && comments.indent(span.start).is_some();
        if !is_commented {
            return value;
        }
        let outer = self.remark.take();
        self.read_remark(span, argument, None);
        let value = self.apply_remark(value, span);
        self.remark = outer;
        value
    }

    /// Makes a claim of the value that is stored next, as its comment would.
    pub(super) fn remark_on(&mut self, value: Span, to: Claim) {
        self.remark = Some(Remark { value, from: None, to });
    }

    /// Holds the statement's comment against the value at `span`, if that is the one that it stores.
    pub(super) fn apply_remark(&mut self, value: Value<'a>, span: Span) -> Value<'a> {
        self.apply_remark_to(value, span, span)
    }

    /// In `x /= 1000` the comment is read for the `operand`, and describes the whole `span`.
    pub(super) fn apply_remark_to(
        &mut self,
        mut value: Value<'a>,
        operand: Span,
        span: Span,
    ) -> Value<'a> {
        let remark = self.remark.take_if(|remark| remark.value == operand);
        let Some(Remark { from, to, .. }) = remark else { return value };
        // "convert to mm" may head several statements, of which this one converts nothing.
        let is_idle = to.tags.contains(&reasons::CONVERSION_COMMENT) && value.factors.is_empty();
        let is_of_number = [reasons::AMOUNT_COMMENT, reasons::SETTING_COMMENT]
            .iter()
            .any(|it| to.tags.contains(it));
        // In `rate_khz * 1000; // given in kHz` the comment is about what is converted.
        let operand = value.term().and_then(Term::as_atom).and_then(|atom| self.stated.get(&atom));
        let is_meant = |(unit, _): &(Unit, _)| Some(unit) == to.unit.as_ref();
        let is_of_operand = !value.factors.is_empty()
            && match to.tags.first() {
                Some(&reasons::STATEMENT_COMMENT) => operand.is_some_and(is_meant),
                // Over `read(buffer) / 1000` it mostly tells what is read.
                Some(&reasons::COMMENT_OVER_STATEMENT) => operand.is_none_or(is_meant),
                _ => false,
            };
        if is_idle || is_of_operand || value.is_number() && !is_of_number {
            return value;
        } else if value.is_number() {
            value = Value::unknown(value.held);
        }
        if value.term().is_none() {
            value.measure = Measure::Term(self.builder.local().into());
        }
        let is_converted =
            value.term().and_then(Term::as_atom).is_some() && !value.factors.is_empty();
        if let (Some(from), Some(term), true) = (from, value.term(), is_converted) {
            let site = site(SiteKind::Convert, value.operand.unwrap_or(span), from.span);
            self.guess_term(&term.clone(), &from, site);
        }
        self.label(value, span, &to)
    }

    /// `#define WAIT(secs)` and `#define DELAY_US(n)` say what they are given.
    pub(super) fn macro_parameter(
        &mut self,
        of: MacroId,
        index: u32,
        value: &Value<'a>,
        span: Span,
    ) {
        let definition = self.translation.unit.macro_definition(of);
        let (Some(_), Some(parameters)) = (value.term(), definition.parameters) else { return };
        let names = &self.symbols.reader.names;
        let by_name = || match self.translation.vocabulary.function(definition.name.name.as_str()) {
            Some(FunctionHint::Argument(hint)) if parameters.len() == 1 => Some(hint),
            _ => None,
        };
        let own =
            parameters.get(index as usize).and_then(|it| names.hint(*it, NameKind::Parameter));
        let Some(hint) = own.or_else(by_name) else { return };
        let name = definition.name.span;
        let claim = Claim::of_hint(hint, Basis::Name, name).guessed(reasons::OF_MACRO_PARAMETER);
        if let Some(term) = self.checked_term(value.clone()) {
            self.guess_term(&term, &claim, site(SiteKind::Argument, span, name));
        }
    }

    fn guess_term(&mut self, term: &Term, claim: &Claim, site: unitlint_facts::Site) {
        let text = self.translation.text(claim.span);
        let subject = match site.kind {
            SiteKind::Argument => format!("the parameter of `{text}`"),
            _ => format!("the value labelled `{}`", claim.word),
        };
        let hint = Id::of(&(self.id, text, &claim.word));
        if let Some(stated) = self.hinted(claim, subject, hint) {
            // The label in `if (t > max) { log("%d ms", t); return; }` also describes `t` after the
            // `if`.
            let outer = self.builder.branch;
            if claim.tags.contains(&reasons::LABEL) && self.is_in_lone_arm {
                self.builder.branch = self.choices.parent(outer);
            }
            self.builder.guess(term, &stated.into(), Role::Check, site);
            self.builder.branch = outer;
        }
    }
}
