//! Units in which each name that the source uses is a base of its own: `m*cm`, not `0.01 m^2`.

use unitlint_units::{Generator, Unit, UnitTable};

/// Starts the unit variable that stands for a name while a text is parsed.
const PLACEHOLDER: &str = "spelled_";

/// A unit as written.
#[derive(Clone)]
pub struct Written {
    pub unit: Unit,
    pub text: String,
}

/// A text that is no product of names is one name. If it has variables too, it keeps its own bases.
pub fn spelled(written: &Written, table: &UnitTable) -> Unit {
    let is_right =
        |unit: &Unit| size(unit, table).is_some_and(|it| it.factors() == written.unit.factors());
    by_names(&written.text, table).filter(is_right).unwrap_or_else(|| match &written.text {
        _ if written.unit.has_variables() => written.unit.without_zero(),
        text if text.contains([' ', '*', '/', '^']) => Unit::base(&format!("({text})")),
        text => Unit::base(text),
    })
}

/// The unit parser keeps variables apart, so each name is handed to it as one.
fn by_names(text: &str, table: &UnitTable) -> Option<Unit> {
    let is_part = |c: char| c.is_alphabetic() || "_°%$€£¥'".contains(c);
    let (mut marked, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(is_part) {
        let end = rest[start..].find(|c| !is_part(c)).map_or(rest.len(), |length| start + length);
        let word = &rest[start..end];
        let mark = if word.starts_with('\'') || word == "per" {
            String::new()
        } else {
            format!("'{PLACEHOLDER}")
        };
        marked.extend([&rest[..start], &mark, word]);
        rest = &rest[end..];
    }
    let parsed = table.try_parse(&(marked + rest))?;
    let factors = parsed.factors().iter().map(|(generator, power)| match generator {
        Generator::Variable(name) => Some((
            name.strip_prefix(PLACEHOLDER)
                .map_or(generator.clone(), |it| Generator::Base(it.into())),
            *power,
        )),
        _ => None,
    });
    Unit::from_factors(factors.collect::<Option<Vec<_>>>()?)
}

/// The unit that a spelled one stands for. Only a lone name keeps its zero point.
pub fn size(spelled: &Unit, table: &UnitTable) -> Option<Unit> {
    spelled.factors().iter().try_fold(Unit::one(), |product, (generator, power)| {
        let unit = match generator {
            Generator::Base(name) => table.try_parse(name)?,
            other => Unit::of(other.clone()),
        };
        product.mul(&unit.pow(*power)?)
    })
}
