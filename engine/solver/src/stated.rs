use unitlint_facts::Basis;
use unitlint_units::Unit;

/// The unit that the strongest evidence gives a slot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stated {
    /// `None` is `any`.
    pub unit: Option<Unit>,
    pub basis: Basis,
}
