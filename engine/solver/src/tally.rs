/// The size of a system of equations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub variables: usize,
    pub rows: usize,
}
