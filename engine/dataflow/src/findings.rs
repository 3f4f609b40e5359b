//! Turns the rows that rules raise into diagnostics.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use unitlint_facts::{Code, Diagnostic, Evidence, Id, Location, Related, Severity};
use unitlint_rules::{Program, Row};
use unitlint_units::UnitTable;

use crate::inputs::ANY;
use crate::names::{Files, Names};

/// One error for each slot in the rows of `contradicted_by`.
pub(crate) fn contradictions(rows: &[Row], files: &Files, units: &UnitTable) -> Vec<Diagnostic> {
    if rows.is_empty() {
        return Vec::new();
    }
    let disputes: FxHashMap<_, _> = rows
        .iter()
        .map(|&[symbol, slot, basis, source]| ((source, slot), (symbol, basis)))
        .collect();
    let mut statements: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for facts in files.values() {
        for evidence in &facts.evidence {
            if let Some(&(symbol, basis)) = disputes.get(&(evidence.symbol.0, evidence.slot.into()))
                && basis == Id::of_text(evidence.basis.name()).0
            {
                let place = facts.locate(evidence.statement.span);
                statements.entry((symbol, evidence.slot)).or_default().push((place, evidence));
            }
        }
    }
    statements.into_values().filter_map(|statements| contradiction(statements, units)).collect()
}

/// Stands at the first statement that differs from the first of all.
fn contradiction(mut all: Vec<(Location, &Evidence)>, units: &UnitTable) -> Option<Diagnostic> {
    all.sort_by(|a, b| (&a.1.unit, &a.0).cmp(&(&b.1.unit, &b.0)));
    all.dedup_by(|a, b| a.1.unit == b.1.unit);
    all.sort_by(|a, b| a.0.cmp(&b.0));
    let unit = |it: &Evidence| it.unit.as_ref().map_or(ANY.to_owned(), |unit| units.display(unit));
    let (location, blamed) = (all.len() > 1).then(|| all.remove(1))?;
    let (subject, found, first) = (&blamed.statement.subject, unit(blamed), unit(all[0].1));
    let message = format!("`{subject}` is declared in {found} here, but in {first} elsewhere");
    let related = all.into_iter().map(|(location, evidence)| Related {
        location,
        message: format!("declared in {}", unit(evidence)),
    });
    Some(Diagnostic {
        label: Some(format!("declared in {found}")),
        related: related.collect(),
        help: Some("make the declarations agree; until then, neither unit is checked".to_owned()),
        ..Diagnostic::new(Code::CONFLICTING_DECLARATIONS, Severity::Error, location, message)
    })
}

/// One warning for each row of `report`. One whose symbol is declared nowhere goes to `fallback`.
pub(crate) fn reports(
    rows: &[Row],
    files: &Files,
    rules: &Program,
    fallback: &Location,
) -> Vec<Diagnostic> {
    if rows.is_empty() {
        return Vec::new();
    }
    let slots = rows.iter().flat_map(|&[symbol, slot, ..]| [(symbol, slot), (symbol, 0)]);
    let mut declared: FxHashMap<_, Option<(Location, String)>> =
        slots.map(|slot| (slot, None)).collect();
    for facts in files.values() {
        for declaration in &facts.declarations {
            if let Some(found) = declared.get_mut(&(declaration.symbol.0, declaration.slot.into()))
            {
                found.get_or_insert((facts.locate(declaration.span), declaration.name.to_string()));
            }
        }
    }
    let place =
        |symbol, slot| declared[&(symbol, slot)].as_ref().or(declared[&(symbol, 0)].as_ref());
    let texts = Names::of_texts(rows.iter().flat_map(|row| [row[2], row[3]]), files, rules);
    let homeless = rows.iter().filter(|row| place(row[0], row[1]).is_none());
    let symbols = Names::of_symbols(homeless.map(|row| row[0]), files);
    let warning = |&[symbol, slot, code, message]: &Row| {
        let (location, name) =
            place(symbol, slot).cloned().unwrap_or_else(|| (fallback.clone(), symbols.get(symbol)));
        let message = texts.get(message).replace("{name}", &name);
        Diagnostic::new(Code(texts.get(code).into()), Severity::Warning, location, message)
    };
    rows.iter().map(warning).collect()
}
