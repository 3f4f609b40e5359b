//! What `unitlint.toml` says about cells.

use serde::Deserialize;
use unitlint_units::{Unit, UnitTable};

use crate::address::Area;
use crate::book::{Book, CellId};

/// One `[[cells]]` table, as it is written.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CellSettings {
    /// The end of a workbook's path. Without it, every workbook is meant.
    file: Option<String>,
    range: String,
    unit: Option<String>,
    headers: Option<Vec<String>>,
    #[serde(default)]
    ignore: bool,
}

/// A checked [`CellSettings`].
#[derive(Clone, Debug)]
pub struct Correction {
    file: Option<String>,
    /// Without it, every sheet is meant.
    sheet: Option<String>,
    pub(crate) area: Area,
    /// `Some(None)` is `any`.
    pub(crate) unit: Option<Option<Unit>>,
    pub(crate) headers: Option<Vec<Area>>,
    pub(crate) ignore: bool,
}

impl CellSettings {
    /// The error says which value is wrong.
    pub fn check(&self, units: &UnitTable) -> Result<Correction, String> {
        let area = |text: &str| {
            Area::parse(0, text)
                .ok_or_else(|| format!("`{text}` is no range such as `B2:B9` or `B:B`"))
        };
        let (sheet, range) = match self.range.rsplit_once('!') {
            Some((sheet, range)) => (Some(sheet.trim_matches('\'').to_owned()), range),
            None => (None, &*self.range),
        };
        let unit = self.unit.as_ref().map(|text| match &**text {
            "any" => Ok(None),
            _ => units.parse(text).map(Some).map_err(|error| error.to_string()),
        });
        let headers = self.headers.as_ref().map(|all| all.iter().map(|it| area(it)).collect());
        Ok(Correction {
            file: self.file.clone(),
            sheet,
            area: area(range)?,
            unit: unit.transpose()?,
            headers: headers.transpose()?,
            ignore: self.ignore,
        })
    }
}

impl Correction {
    /// A copy for each sheet of the workbook that it speaks of.
    pub(crate) fn applied(&self, path: &str, book: &Book) -> Vec<Correction> {
        let is_file = |file: &String| format!("/{path}").ends_with(&format!("/{file}"));
        let is_meant = |name: &str| {
            self.file.as_ref().is_none_or(is_file)
                && self.sheet.as_ref().is_none_or(|it| it.trim().eq_ignore_ascii_case(name.trim()))
        };
        let sheets = (0..).zip(&book.sheets).filter(|(_, sheet)| is_meant(&sheet.name));
        sheets
            .map(|(sheet, _)| Correction { area: Area { sheet, ..self.area }, ..self.clone() })
            .collect()
    }
}

pub fn is_ignored(corrections: &[Correction], book: &Book, id: CellId) -> bool {
    corrections.iter().any(|it| it.ignore && it.area.overlaps(&book.area(id)))
}
