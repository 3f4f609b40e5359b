//! Reads the units that names, comments and library signatures state.
