//! What unitlint's front ends emit.
