//! The front ends, and which one reads a file.

use std::path::Path;

use unitlint_c::CFrontend;
use unitlint_facts::Frontend;
use unitlint_inputs::InputsFrontend;
use unitlint_lambda::LambdaFrontend;
use unitlint_sheet::SheetFrontend;

use crate::config::Config;

pub struct Frontends(pub Vec<Box<dyn Frontend>>);

impl Frontends {
    /// A new front end is one more line in this list.
    pub fn new(config: &Config) -> Self {
        Frontends(vec![
            Box::new(CFrontend::new(config.c_options())),
            Box::new(SheetFrontend::new(config.sheet_options())),
            Box::new(LambdaFrontend::new(config.lambda_options())),
            Box::new(InputsFrontend::new(unitlint_inputs::Options { units: config.units.clone() })),
        ])
    }

    pub fn extensions(&self) -> Vec<&'static str> {
        self.0.iter().flat_map(|frontend| frontend.extensions()).copied().collect()
    }

    pub fn for_file(&self, name: &str) -> Option<&dyn Frontend> {
        let extension = Path::new(name).extension()?;
        let is_known = |known: &&str| extension.eq_ignore_ascii_case(known);
        self.0.iter().map(Box::as_ref).find(|frontend| frontend.extensions().iter().any(is_known))
    }
}
