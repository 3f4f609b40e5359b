//! Names the steps of each coercion, such as m to ft and cm to ft, and offers to write them out.
//!
//! Inference reduces units, which loses their names. So a term with a coercion is inferred once more
//! with [`spelled`](super::spelling::spelled) units, and the mismatch at the same place is taken apart.

use rustc_hash::FxHashMap;
use unitlint_evaluator::rounded;
use unitlint_facts::{Edit, FileFacts, Fix, Location, Remark, Span};
use unitlint_units::{Exponent, Generator, Unit, UnitTable};

use super::conversions::shifts_zero;
use super::spelling::size;
use crate::infer::Coercion;
use crate::types::Speller;

struct Step {
    from: String,
    to: String,
    /// `None` between temperature scales.
    factor: Option<f64>,
}

/// Rewords the warning of each of `coercions`, and gives it a fix.
pub fn explain(
    coercions: &[Coercion],
    (spelled, spelled_facts): (&[Coercion], &FileFacts),
    table: &UnitTable,
    facts: &mut FileFacts,
) {
    let remarks = spelled_facts.remarks.iter().map(|it| (&it.location, &it.message, &it.related));
    let own = spelled_facts.diagnostics.iter().map(|it| (&it.location, &it.message, &it.related));
    let chains: FxHashMap<_, _> = remarks
        .chain(own)
        .map(|(at, message, related)| ((at.range.clone(), message), related))
        .collect();
    let spelled: FxHashMap<_, _> =
        spelled.iter().map(|it| ((it.span, &it.into_parameter), it)).collect();
    let (mut rewordings, variable) = (FxHashMap::default(), fresh_name(&facts.sources[0].text));
    for at_term in coercions.chunk_by(|a, b| a.span == b.span) {
        let named = at_term.iter().map(|coercion| {
            let twin = spelled.get(&(coercion.span, &coercion.into_parameter));
            let named =
                twin.and_then(|twin| Some((&twin.message, named_steps(coercion, twin, table)?)));
            named.unwrap_or_else(|| (&coercion.message, vec![whole_step(coercion, table)]))
        });
        let (messages, steps): (Vec<_>, Vec<_>) = named.unzip();
        let fix = at_term[0].is_written.then(|| fix(at_term, &steps, &variable, facts));
        for ((coercion, message), steps) in at_term.iter().zip(messages).zip(&steps) {
            let reworded = format!("{message}; this coerces {}", listed(steps));
            let range = coercion.span.start..coercion.span.end;
            // The table's own spelling of `m*cm` is `N/hPa`, and it must show nowhere.
            let is_respelt = *message != coercion.message;
            let chain = chains.get(&(range.clone(), message)).filter(|_| is_respelt).copied();
            rewordings.insert((range, coercion.message.clone()), (reworded, chain, fix.clone()));
        }
    }
    let rewording =
        |at: &Location, message: &str| rewordings.get(&(at.range.clone(), message.to_owned()));
    for Remark { location, message, related, keeps_help } in &mut facts.remarks {
        let Some((reworded, chain, fix)) = rewording(location, message) else { continue };
        message.clone_from(reworded);
        if let Some(chain) = chain {
            (*related, *keeps_help) = (chain.to_vec(), false);
        }
        facts.fixes.extend(fix.clone().map(|fix| (location.clone(), fix)));
    }
    for own in &mut facts.diagnostics {
        let Some((reworded, chain, fix)) = rewording(&own.location, &own.message) else { continue };
        own.message.clone_from(reworded);
        if let Some(chain) = chain {
            own.related = chain.to_vec();
        }
        own.fixes.extend(fix.clone());
    }
}

fn listed(steps: &[Step]) -> String {
    let factor = |step: &Step| {
        step.factor.filter(|_| steps.len() > 1).map(|it| format!(" (×{})", rounded(it)))
    };
    let steps = steps
        .iter()
        .map(|it| format!("{} to {}{}", it.from, it.to, factor(it).unwrap_or_default()));
    steps.collect::<Vec<_>>().join(", and ")
}

fn constants(unit: &Unit) -> Unit {
    let kept = unit.factors().iter().filter(|it| !matches!(it.0, Generator::Variable(_)));
    Unit::from_factors(kept.cloned()).unwrap_or_default()
}

/// For want of the source's own names.
fn whole_step(Coercion { from, to, .. }: &Coercion, table: &UnitTable) -> Step {
    if shifts_zero(from, to) {
        return Step { from: table.display(from), to: table.display(to), factor: None };
    }
    let (factor, speller) = (from.div(to).map(|ratio| ratio.scale()), Speller::new(Some(table)));
    Step { from: speller.spell(constants(from)), to: speller.spell(constants(to)), factor }
}

/// `None` unless the names of `twin` account for just what `coercion` does.
fn named_steps(coercion: &Coercion, twin: &Coercion, table: &UnitTable) -> Option<Vec<Step>> {
    let (ratio, speller) = (twin.from.div(&twin.to)?, Speller::new(None));
    let is_named = ratio.factors().iter().all(|it| matches!(it.0, Generator::Base(_)));
    (is_named && size(&ratio, table)?.factors() == coercion.from.div(&coercion.to)?.factors())
        .then_some(())?;
    if shifts_zero(&coercion.from, &coercion.to) {
        let is_same =
            size(&twin.from, table)? == coercion.from && size(&twin.to, table)? == coercion.to;
        let [from, to] = [&twin.from, &twin.to].map(|it| speller.spell(it.clone()));
        return is_same.then(|| vec![Step { from, to, factor: None }]);
    }
    let mut steps = Vec::new();
    for [from, to] in pairs(&twin.from, &ratio, table)? {
        let sizes = [size(&from, table)?, size(&to, table)?];
        // Written with the names of two temperature scales, the step would shift the zero too.
        let names = match shifts_zero(&sizes[0], &sizes[1]) {
            true => sizes.each_ref().map(|it| table.display(&it.without_zero())),
            false => [from, to].map(|it| speller.spell(it)),
        };
        let ([from, to], ratio) = (names, sizes[0].div(&sizes[1])?);
        steps.extend((!ratio.is_one()).then(|| Step { from, to, factor: Some(ratio.scale()) }));
    }
    Some(steps)
}

/// Pairs each name that `found` has too much of with one of its dimension that it lacks. Whatever
/// is left makes one more pair, as litre and m^3 do.
fn pairs(found: &Unit, ratio: &Unit, table: &UnitTable) -> Option<Vec<[Unit; 2]>> {
    let sign = |power: &Exponent| power.numer().signum();
    let (mut surplus, mut lacking, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
    for (name, power) in ratio.factors() {
        let is_found =
            found.factors().iter().any(|own| own.0 == *name && sign(&own.1) == sign(power));
        let dimension = size(&Unit::of(name.clone()), table)?.dimension();
        match is_found {
            true => surplus.push((name.clone(), *power, dimension)),
            false => lacking.push((name.clone(), -power, dimension)),
        }
    }
    for from in &mut surplus {
        for to in lacking.iter_mut().filter(|to| to.2 == from.2) {
            if sign(&from.1) * sign(&to.1) == 1 {
                let power = if sign(&from.1) > 0 { from.1.min(to.1) } else { from.1.max(to.1) };
                pairs.push([
                    Unit::of(from.0.clone()).pow(power)?,
                    Unit::of(to.0.clone()).pow(power)?,
                ]);
                (from.1, to.1) = (from.1 - power, to.1 - power);
            }
        }
    }
    let [from, to] =
        [surplus, lacking].map(|rest| Unit::from_factors(rest.into_iter().map(|it| (it.0, it.1))));
    pairs.push([from?, to?]);
    Some(pairs)
}

/// A start for names that is nowhere in the file.
fn fresh_name(text: &str) -> String {
    let longest = text.split(|c| c != '_').map(str::len).max().unwrap_or(0);
    format!("x{}", "_".repeat(longest + 1))
}

fn fix(coercions: &[Coercion], steps: &[Vec<Step>], variable: &str, facts: &FileFacts) -> Fix {
    let (span, mut lambdas) = (coercions[0].span, 0);
    let mut around =
        if is_atom(facts.locate(span).text()) { ["", ""] } else { ["(", ")"] }.map(String::from);
    for (coercion, steps) in coercions.iter().zip(steps) {
        let steps: Vec<_> =
            steps.iter().map(|step| format!("{} -> {}", step.from, step.to)).collect();
        around = wrap(
            around,
            &coercion.into_parameter,
            &format!(" [{}]", steps.join(", ")),
            &mut || {
                lambdas += 1;
                format!("{variable}{lambdas}")
            },
        );
    }
    let at = |offset| -> Location { facts.locate(Span { start: offset, end: offset, ..span }) };
    let edits = [span.start, span.end].into_iter().zip(around).filter(|(_, text)| !text.is_empty());
    let edits = edits.map(|(offset, text)| Edit { location: at(offset), text });
    Fix { message: "write the coercion out".into(), edits: edits.collect() }
}

/// Adds to the texts before and after an atom, which stays one. A function goes into a lambda that
/// converts its parameter or its result.
fn wrap(
    [before, after]: [String; 2],
    into_parameter: &[bool],
    conversion: &str,
    new_name: &mut dyn FnMut() -> String,
) -> [String; 2] {
    let Some((&is_parameter, rest)) = into_parameter.split_first() else {
        return [before, after + conversion];
    };
    let name = new_name();
    let [before, after] = match is_parameter {
        true => [
            before,
            format!(
                "{after} {}",
                wrap([name.clone(), String::new()], rest, conversion, new_name).concat()
            ),
        ],
        false => {
            wrap([format!("({before}"), format!("{after} {name})")], rest, conversion, new_name)
        }
    };
    [format!("(\\{name}. {before}"), after + ")"]
}

/// Whether a term is one word, or in one pair of parentheses.
fn is_atom(text: &str) -> bool {
    let mut depth = 0;
    let mut closings = text.char_indices().filter(|(_, c)| {
        depth += i32::from(*c == '(') - i32::from(*c == ')');
        depth == 0
    });
    text.chars().all(|c| c.is_alphanumeric() && c != 'λ' || c == '_')
        || text.starts_with('(') && closings.next().is_some_and(|(at, _)| at + 1 == text.len())
}
