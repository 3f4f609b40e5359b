//! Totals that do not follow from their lines: typed, plugged, or of the wrong kind.

use unitlint_facts::Id;

use super::departure::last_place;
use super::double::sum_in_line;
use super::{Inspector, Suspicion};
use crate::address::{Area, Axis};
use crate::book::{CellId, beside};
use crate::codes::{LABEL_MISMATCH, PLUGGED_TOTAL, UNFOOTED_TOTAL};
use crate::formula::{Expr, Formula, Operator, Reference};
use crate::layout::{Role, figure, title};
use crate::reasons::Reasons;
use crate::words::Classes;

/// A typed total is compared with this many lines beside it, at most.
const LONGEST_RUN: i32 = 200;
/// This many totals on each side show which lines a typed total stands for.
const WITNESSES: i32 = 6;
/// With more lines than this, some choice of signs gives any total.
const MOST_SIGNED: usize = 7;
/// Numbers that are added for what they mean: an end that counts too, a whole in percent, the
/// angles of a circle and the zeros of temperature.
const CUSTOMARY: [f64; 9] = [1.0, 100.0, 90.0, 180.0, 360.0, 273.0, 273.15, 459.67, 460.0];

impl Inspector<'_> {
    pub(super) fn unfooted(&self, id: CellId) -> Option<Suspicion> {
        let is_total =
            |&axis: &Axis| self.layout.says(self.layout.heads[id].along(axis), Classes::TOTAL);
        Axis::BOTH.into_iter().filter(is_total).find_map(|axis| {
            let runs = [-1, 1].map(|side| (side, self.run(id, axis, side).unwrap_or_default()));
            if runs.iter().flat_map(|it| &it.1).any(|it| it.foots) {
                return None;
            }
            runs.iter().find_map(|(side, own)| self.misfooted(id, axis, *side, own))
        })
    }

    /// `own` are the stretches on one `side` of a typed total, none of which adds up to it.
    fn misfooted(&self, id: CellId, axis: Axis, side: i32, own: &[Stretch]) -> Option<Suspicion> {
        let typed = self.book.typed(id).filter(|_| !own.is_empty())?;
        let is_net = self.layout.says(self.layout.heads[id].along(axis), Classes::ASIDE);
        let others = (-WITNESSES..=WITNESSES).filter(|&by| by != 0);
        let others = others.filter_map(|by| beside(self.book, id, axis.other(), by));
        let others: Vec<_> = others.filter_map(|it| self.run(it, axis, side)).collect();
        let votes = |steps| {
            others
                .iter()
                .filter(|run| run.iter().any(|it| it.steps == steps && it.foots && it.count >= 2))
                .count()
        };
        // Only the totals beside it can show that a net figure is a plain sum, that a total
        // stands over its lines, or that it takes in the subtotal before them.
        let is_plain = |it: &Stretch| !is_net && side < 0 && !it.has_subtotal;
        let likely = own.iter().filter(|it| is_plain(it) || votes(it.steps) >= 2);
        let run = likely.max_by_key(|it| votes(it.steps))?;
        let (footing, is_near) = (votes(run.steps), (typed / run.sum - 1.0).abs() < 0.2);
        if 2 * footing < others.len() || footing == 0 && !is_near {
            return None;
        }
        let (sheet, spot) = (self.book[id].sheet, self.book[id].spot);
        let area = Area::between(sheet, spot.step(axis, side * run.steps)?, spot.step(axis, side)?);
        let message = format!(
            "{} is typed as {}, but {area} adds up to {}",
            self.output.describe(id, id),
            figure(typed),
            figure(run.sum)
        );
        let mut suspicion = Suspicion::new(UNFOOTED_TOTAL, "typed-total", message);
        let reasons = &mut suspicion.reasons;
        reasons.note("others-foot", footing >= 2);
        reasons.note("all-others-foot", footing > 0 && footing == others.len());
        reasons.note("others-do-not-foot", others.len() - footing > footing / 3);
        reasons.note("near-miss", is_near);
        reasons.note("foots-with-deductions", self.foots_with_deductions(area, typed));
        reasons.note("could-be-average", (run.least..=run.most).contains(&typed));
        reasons.note("could-be-rounding", (typed / run.sum - 1.0).abs() < 0.002);
        let crossing = self.layout.heads[id].along(axis.other());
        reasons.note("line-of-ratios", self.layout.says(crossing, Classes::ASIDE));
        let root = Expr::Call("SUM".into(), vec![Expr::Reference(0)]);
        Some(suspicion.corrected(Some(Formula::new(root, vec![Reference::to(area, spot)], sheet))))
    }

    /// Whether a total follows from a few lines once some are taken off, as exports are from supply.
    fn foots_with_deductions(&self, area: Area, total: f64) -> bool {
        let numbers = self.book.cells_in(area).filter_map(|it| self.output.values.shown(it));
        let numbers: Vec<_> = numbers.filter(|&it| it != 0.0).collect();
        let sum = |signs: u32| {
            let signed = numbers
                .iter()
                .enumerate()
                .map(|(at, it)| if signs >> at & 1 == 1 { -it } else { *it });
            signed.sum::<f64>()
        };
        numbers.len() <= MOST_SIGNED
            && (1..1 << numbers.len()).any(|it| (sum(it) / total - 1.0).abs() < 1e-4)
    }

    /// Each stretch of two numbers or more that touches a total on one side, shortest first.
    fn run(&self, id: CellId, axis: Axis, side: i32) -> Option<Vec<Stretch>> {
        let (book, layout, values) = (self.book, self.layout, &self.output.values);
        let total = values.shown(id).filter(|&it| layout.is_data(id) && it != 0.0)?;
        let (mut stretches, mut count) = (Vec::new(), 0);
        let (mut sum, mut least, mut most, mut slack) =
            (0.0, f64::MAX, f64::MIN, last_place(total));
        for steps in 1..=LONGEST_RUN {
            self.spend(1)?;
            let Some(cell) = beside(book, id, axis, side * steps) else {
                if book[id].spot.step(axis, side * steps).is_none() || steps > 3 * (count + 1) {
                    break;
                }
                continue;
            };
            if layout.roles[cell] == Role::Placeholder {
                continue;
            }
            let is_total = layout.says(layout.heads[cell].along(axis), Classes::TOTAL);
            let Some(number) = values.shown(cell).filter(|_| layout.is_data(cell)) else { break };
            (sum, least, most) = (sum + number, least.min(number), most.max(number));
            if number != 0.0 {
                (slack, count) = (slack.min(last_place(number)), count + 1);
            }
            let foots = (sum - total).abs()
                <= slack.min(0.1 * total.abs()).max(1e-6 * total.abs()) * f64::from(count + 1)
                    / 2.0;
            if count >= 2 || foots {
                let has_subtotal = is_total;
                stretches.push(Stretch { steps, count, sum, least, most, foots, has_subtotal });
            }
            if is_total {
                break;
            }
        }
        Some(stretches).filter(|it| !it.is_empty())
    }

    /// A sum with a typed number on top.
    pub(super) fn plug(&self, id: CellId) -> Option<Suspicion> {
        let formula = self.book.formula(id)?;
        let Expr::Binary(operator, sides) = &formula.root else { return None };
        let plug = sides[1].constant().filter(|&it| operator.is_additive() && it != 0.0)?;
        let rest = Formula::new(sides[0].clone(), formula.references.clone(), self.book[id].sheet);
        let is_total = self.layout.headers(id).any(|it| self.layout.says(Some(it), Classes::TOTAL));
        let is_call = matches!(rest.root, Expr::Call(..));
        // Some authors wrap every formula in `SUM`, and `=SUM(B2)+5` is then no total.
        let is_of_one = matches!(&rest.references[..], [only] if self.book.target(id, only).is_some_and(|it| it.is_cell()));
        rest.sum.as_ref().filter(|_| is_total || is_call && !is_of_one)?;
        let message =
            format!("{} is adjusted by a typed {}", self.output.describe(id, id), figure(plug));
        let mut suspicion = Suspicion::new(PLUGGED_TOTAL, "number-on-sum", message);
        suspicion.reasons.note("headed-total", is_total);
        suspicion.reasons.note("filled-alike", !self.is_alone(id));
        suspicion.reasons.note("has-comment", self.book[id].has_comment);
        self.weigh_plug(id, plug, &rest, &mut suspicion.reasons);
        // `SUM(B2:B4)+50` and `SUM(B7:B9)+20` in one column are one finding.
        suspicion.cause = Some(Id::of(&(self.book[id].sheet, self.book[id].spot.column)));
        Some(suspicion.corrected(Some(rest)))
    }

    /// What shows that a number which is added to the `rest` of a formula has a meaning of its own.
    pub(super) fn weigh_plug(&self, id: CellId, plug: f64, rest: &Formula, reasons: &mut Reasons) {
        reasons.note("number-is-customary", CUSTOMARY.contains(&plug.abs()));
        let sum = self.output.values.result(rest, id);
        // A budget is taken off a total. What is added to one is a plug, however large.
        let pads_a_total = reasons.has("headed-total") && self.output.values.current(id) > sum;
        let is_large = sum.is_some_and(|it| 2.0 * plug.abs() >= it.abs());
        reasons.note("number-rivals-the-sum", is_large && !pads_a_total);
        let names_it = |header: CellId| {
            let caption = &self.layout.label(header).caption;
            let numbers = caption.split(|it: char| !it.is_ascii_digit() && it != '.');
            !self.layout.is_period(Some(header))
                && (caption.contains('+')
                    || numbers.filter_map(|it| it.parse().ok()).any(|it: f64| it == plug.abs()))
        };
        reasons.note("header-names-the-number", self.layout.headers(id).any(names_it));
    }

    /// A sum under a header that promises an average.
    pub(super) fn summed_average(&self, id: CellId) -> Option<Suspicion> {
        let (book, layout, formula) = (self.book, self.layout, self.book.formula(id)?);
        let Expr::Call(name, arguments) = &formula.root else { return None };
        let says_average = |label| layout.says(label, Classes::AVERAGE);
        if name != "SUM" || !layout.headers(id).any(|it| says_average(Some(it))) {
            return None;
        }
        let (axis, areas) = sum_in_line(book, id)?;
        let label = layout.heads[id].along(axis).filter(|&it| says_average(Some(it)))?;
        let mut parts = book.cells_in(areas[0]).take(8);
        // "Average staff" may well be the sum of "Average clerks" and "Average drivers".
        if layout.says(Some(label), Classes::TOTAL)
            || parts.any(|it| says_average(layout.heads[it].along(axis)))
        {
            return None;
        }
        let message = format!("{} is headed {}, but is a sum", book[id].spot, title(book, label));
        let mut suspicion = Suspicion::new(LABEL_MISMATCH, "sum-headed-average", message);
        let words = crate::words::words(&layout.label(label).caption);
        suspicion.reasons.note("header-says-more", words.count() > 1);
        let is_product = |it: CellId| {
            book.formula(it)
                .is_some_and(|it| matches!(it.root, Expr::Binary(Operator::Multiply, _)))
        };
        suspicion
            .reasons
            .note("parts-are-weighted", book.cells_in(areas[0]).take(8).all(is_product));
        let root = Expr::Call("AVERAGE".into(), arguments.clone());
        Some(suspicion.corrected(Some(Formula::new(
            root,
            formula.references.clone(),
            book[id].sheet,
        ))))
    }
}

/// Some lines beside a total.
struct Stretch {
    /// How far from the total it reaches.
    steps: i32,
    /// How many of its numbers are not 0.
    count: i32,
    sum: f64,
    least: f64,
    most: f64,
    /// It adds up to the total, but for rounding.
    foots: bool,
    /// Its furthest line is a total too.
    has_subtotal: bool,
}
