//! Lowers C to unit constraints.
