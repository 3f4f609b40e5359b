//! Totals and averages that stop short of the run of lines that they stand beside.

use super::double::sum_in_line;
use super::totals::{Miscount, Total};
use super::{Inspector, Suspicion};
use crate::address::{Area, Axis};
use crate::book::{CellId, beside};
use crate::formula::{Expr, Formula, Operator, Reference};
use crate::reasons::Reasons;
use crate::words::{self, Classes};

/// The functions that sum up a whole run of lines, as a total does.
const SUMMARIES: [&str; 8] =
    ["AVERAGE", "MEDIAN", "MIN", "MAX", "STDEV", "STDEV.S", "STDEVP", "STDEV.P"];

impl Inspector<'_> {
    /// The direction and the range of an average, or the like, of cells in its own line.
    pub(super) fn summary_in_line(&self, id: CellId) -> Option<(Axis, Vec<Area>)> {
        let (cell, formula) = (&self.book[id], self.book.formula(id)?);
        let Expr::Call(name, arguments) = formula.root.unrounded() else { return None };
        let [Expr::Reference(index)] = arguments[..] else { return None };
        let area = self.book.target(id, &formula.references[index])?;
        let axis = Axis::BOTH.into_iter().find(|&it| area.is_in_line(cell.spot, it))?;
        (SUMMARIES.contains(&&**name) && area.sheet == cell.sheet).then(|| (axis, vec![area]))
    }

    /// Whether a number touches either end of a range, or lies between its parts.
    pub(super) fn has_loose_ends(&self, id: CellId, axis: Axis, areas: &[Area]) -> bool {
        let ends = areas.iter().flat_map(|area| {
            [(area.first, -1), (area.last, 1), (area.last, 2)].map(|(end, by)| end.step(axis, by))
        });
        let before = self.book[id].spot.step(axis, -1);
        let outside = ends
            .chain([before])
            .flatten()
            .filter(|&it| areas.iter().all(|area| !area.contains(it)));
        let mut cells = outside.filter_map(|it| self.book.at(self.book[id].sheet, it));
        let sample = self.book.cells_in(areas[0]).find(|&it| self.layout.is_data(it));
        cells.any(|it| {
            it != id
                && self.counts(it)
                && sample.is_some_and(|own| !self.measures.are_unlike(it, own))
        })
    }

    pub(super) fn short_run(&self, total: &Total) -> Option<Suspicion> {
        let Total { id, axis, ref line, .. } = *total;
        let (first, last) = (*total.parts.first()?, *total.parts.last()?);
        let place = |cell: CellId| line.binary_search(&cell).ok();
        let (start, end, own) = (place(first)?, place(last)?, place(id)?);
        let position = |it: CellId| self.book[it].spot.along(axis);
        // `=B3+B9` in B20 is a line of its own. A subtotal adds a range, or cells within three of
        // itself.
        let is_beside = |it: CellId, areas: &[Area]| {
            areas
                .iter()
                .any(|area| !area.is_cell() || area.first.along(axis).abs_diff(position(it)) <= 3)
        };
        let is_subtotal = |it: CellId| {
            self.layout.says(self.layout.heads[it].along(axis), Classes::TOTAL)
                || sum_in_line(self.book, it)
                    .is_some_and(|(own, areas)| own == axis && is_beside(it, &areas))
        };
        let is_line = |it: CellId| !self.reads_own_line(it, axis) && !is_subtotal(it);
        let run = |from: CellId, cells: &mut dyn Iterator<Item = &CellId>| {
            let touching = cells.scan(from, |previous, &it| {
                let touches = position(it).abs_diff(position(std::mem::replace(previous, it))) == 1;
                (touches
                    && is_line(it)
                    && self.group(it, axis) == self.group(from, axis)
                    && self.look(it, axis) == self.look(from, axis))
                .then_some(it)
            });
            touching.collect::<Vec<_>>()
        };
        let (between, beyond) = match () {
            () if own > end => (&line[end + 1..own], run(first, &mut line[..start].iter().rev())),
            () if own < start => (&line[own + 1..start], run(last, &mut line[end + 1..].iter())),
            () => return None,
        };
        // An `AVERAGE` of the same lines may stand between them and their total, and is not left
        // out.
        let between: Vec<_> =
            between.iter().copied().filter(|&it| !self.reads_any(it, &total.areas)).collect();
        let label = self.layout.heads[id].along(axis).map(|it| self.layout.label(it));
        let is_bare = label.is_some_and(|it| {
            it.classes.has(Classes::TOTAL) && words::subject(&it.caption).is_empty()
        });
        let inner = line[start..end].iter().copied().filter(|&it| !total.has(it));
        let inner: Vec<_> = inner.collect();
        let (reason, members) = match () {
            () if between.iter().any(|&it| is_subtotal(it))
                || !inner.iter().all(|&it| is_line(it)) =>
            {
                return None;
            }
            () if !inner.is_empty() && (!is_bare || !total.parts.iter().all(|&it| is_line(it))) => {
                return None;
            }
            () if !between.is_empty() => ("ends-early", between),
            () if !inner.is_empty() => ("skips-a-line", inner),
            () => ("starts-late", beyond),
        };
        if members.len() >= total.parts.len() + usize::from(reason == "ends-early") {
            return None;
        }
        let mut suspicion = self.left_out(total, reason, members)?;
        suspicion.reasons.note("headed-just-total", is_bare);
        Some(suspicion)
    }

    /// The indent and the weight of a line's header.
    fn look(&self, id: CellId, axis: Axis) -> Option<(u8, bool)> {
        let label = self.layout.heads[id].along(axis)?;
        Some((self.layout.label(label).depth, self.book.style(label).is_bold))
    }

    /// Whether the header of every part has a word, such as "deliveries", that those of `others` lack.
    fn do_parts_share_a_word(&self, total: &Total, others: &[CellId]) -> bool {
        let words = |it: CellId| {
            let label = self.layout.heads[it].along(total.axis);
            label.into_iter().flat_map(|it| words::words(&self.layout.label(it).caption))
        };
        let has = |cell: &CellId, word: &str| words(*cell).any(|it| it == word);
        let [first, _, ..] = total.parts[..] else { return false };
        words(first).filter(|it| it.len() > 2 && it.starts_with(char::is_alphabetic)).any(|word| {
            total.parts.iter().all(|it| has(it, word)) && !others.iter().any(|it| has(it, word))
        })
    }

    pub(super) fn reads_any(&self, id: CellId, areas: &[Area]) -> bool {
        let references = self.book.formula(id).into_iter().flat_map(|it| &it.references);
        references
            .filter_map(|it| self.book.target(id, it))
            .any(|own| areas.iter().any(|it| it.overlaps(&own)))
    }

    /// The members that neither the total nor a subtotal beside it adds.
    pub(super) fn left_out(
        &self,
        total: &Total,
        reason: &'static str,
        mut members: Vec<CellId>,
    ) -> Option<Suspicion> {
        let (book, sample) = (self.book, *total.parts.first()?);
        members.retain(|&it| {
            !total.has(it) && self.counts(it) && !self.measures.are_unlike(it, sample)
        });
        members.first()?;
        let elsewhere = self.added_by_others(total)?;
        let has_own_total = |it: CellId| {
            elsewhere.iter().any(|area| {
                area.contains(book[it].spot) && !total.areas.iter().any(|it| it.overlaps(area))
            })
        };
        members.retain(|&it| !has_own_total(it));
        members.first()?;
        let mut suspicion = self.miscounted(total.id, reason, (Miscount::LeftOut, &members), "");
        self.weigh_omission(total, &members, &mut suspicion.reasons);
        Some(suspicion.corrected(self.extended(total, &members)))
    }

    fn weigh_omission(&self, total: &Total, members: &[CellId], reasons: &mut Reasons) {
        let (book, layout, Total { id, axis, .. }) = (self.book, self.layout, total);
        let label = |it: CellId| layout.heads[it].along(*axis);
        let says = |it: CellId, class| layout.says(label(it), class);
        let is_summary = book.formula(*id).is_some_and(|it| it.sum.is_none());
        let is_headed = says(*id, Classes::TOTAL) || is_summary && says(*id, Classes::AVERAGE);
        reasons.note("headed-total", is_headed);
        reasons.note("summary-of-some", is_summary && !is_headed);
        reasons.note("total-across", *axis == Axis::Across);
        reasons.note("few-parts", total.parts.len() == 2);
        reasons.note("sum-of-one-cell", total.areas.iter().map(Area::size).sum::<u64>() == 1);
        reasons.note("many-left-out", members.len() > 3);
        let sample = *total.parts.iter().min_by_key(|it| it.0.abs_diff(members[0].0)).unwrap_or(id);
        let look = |it: CellId| self.look(it, *axis);
        let is_series = |it: CellId| layout.is_period(label(it));
        let any = |test: &dyn Fn(CellId) -> bool| members.iter().any(|&it| test(it));
        let is_odd = |test: &dyn Fn(CellId) -> bool| {
            any(&|it| total.parts.iter().all(|&part| test(part) != test(it)))
        };
        // "Average 2015-2017" and "Top 3" are meant to leave lines out.
        let counts = |it: CellId| {
            let numbers =
                words::words(&layout.label(it).caption).filter_map(|it| it.parse::<usize>().ok());
            match Vec::from_iter(numbers)[..] {
                [count] => [total.parts.len(), total.areas[0].size() as usize].contains(&count),
                [first, last] => first < last,
                _ => false,
            }
        };
        reasons.note("header-gives-the-span", label(*id).is_some_and(counts));
        reasons.note("header-excludes", says(*id, Classes::EXCLUDING));
        reasons.note("parts-share-a-word", self.do_parts_share_a_word(total, members));
        let touches = |a: CellId, b: CellId| {
            book[a].spot.along(*axis).abs_diff(book[b].spot.along(*axis)) == 1
        };
        reasons.note(
            "one-line-between",
            matches!(*members, [only] if touches(only, *id) && touches(only, sample)),
        );
        let is_like_sample = |it: CellId| {
            (book[it].style, book[it].formula) == (book[sample].style, book[sample].formula)
        };
        reasons.note("left-out-like-the-parts", members.iter().all(|&it| is_like_sample(it)));
        reasons.note("left-out-aside", is_odd(&|it| says(it, Classes::ASIDE)));
        reasons
            .note("left-out-other-kind", is_odd(&is_series) || is_odd(&|it| label(it).is_some()));
        reasons.note(
            "left-out-set-apart",
            any(&|it| {
                look(it) != look(sample)
                    || book.style(it).stands_out_from(book.style(sample)) && book.style(it).is_bold
            }),
        );
        reasons.note(
            "left-out-other-format",
            any(&|it| book.style(it).format != book.style(sample).format),
        );
        reasons.note(
            "left-out-other-origin",
            is_odd(&|it| book.typed(it).is_some()) || is_odd(&|it| self.reads_own_line(it, *axis)),
        );
        let areas: Vec<_> = members.iter().map(|&it| book.area(it)).collect();
        let near = (-8..=8).filter(|&by| by != 0).filter_map(|by| beside(book, *id, *axis, by));
        let mut near = near.chain(total.parts.iter().copied().take(64));
        reasons.note("left-out-used-nearby", near.any(|it| self.reads_any(it, &areas)));
        reasons.note("leaves-a-number-unread", !any(&|it| self.is_read(it)));
        reasons.note("left-out-is-breakdown", self.is_breakdown(&total.parts, members));
        let sum: f64 = total.parts.iter().filter_map(|&it| self.output.values.shown(it)).sum();
        let is_whole = [1.0, 100.0].iter().any(|it| (sum / it - 1.0).abs() < 1e-4);
        reasons.note("parts-make-a-whole", is_whole);
    }

    /// Whether the numbers show that the cells left out are a typed total, or the parts of a line.
    fn is_breakdown(&self, parts: &[CellId], left_out: &[CellId]) -> bool {
        let value = |it: &CellId| self.output.values.shown(*it).unwrap_or(f64::NAN);
        let (missing, whole) =
            (left_out.iter().map(value).sum::<f64>(), parts.iter().map(value).sum::<f64>());
        let is_missing = |other: f64| (other - missing).abs() <= 1e-3 * missing.abs();
        let last_parts = parts.iter().rev().scan(0.0, |sum, it| {
            *sum += value(it);
            Some(*sum)
        });
        let is_subtotal =
            last_parts.skip(1).any(|it| it != value(&parts[parts.len() - 1]) && is_missing(it));
        // "Net income, as modelled" stands over "Net income, as reported".
        let repeats = parts.iter().map(value).filter(|&it| is_missing(it)).count() == 1;
        missing != 0.0 && (is_missing(whole) || is_subtotal || repeats)
    }

    /// The total's formula with the cells that it left out.
    pub(super) fn extended(&self, total: &Total, members: &[CellId]) -> Option<Formula> {
        let (book, cell) = (self.book, &self.book[total.id]);
        let Formula { mut root, mut references, .. } = book.formula(total.id)?.clone();
        if let [area] = total.areas[..] {
            let spots = members.iter().map(|&it| book[it].spot).chain([area.first, area.last]);
            let wider = Area::between(area.sheet, spots.clone().min()?, spots.max()?);
            let is_added = |it: &&CellId| wider.contains(book[**it].spot) && self.counts(**it);
            let mut added = total.line.iter().filter(is_added);
            if added.all(|it| total.has(*it) || members.contains(it)) {
                references[0] = references[0].moved_to(wider, cell.spot);
                return Some(Formula::new(root, references, cell.sheet));
            }
        }
        book.formula(total.id)?.sum.as_ref()?;
        for &member in members {
            let added = Expr::Reference(references.len());
            references.push(Reference::to(book.area(member), cell.spot));
            root = Expr::Binary(Operator::Add, Box::new([root, added]));
        }
        Some(Formula::new(root, references, cell.sheet))
    }
}
