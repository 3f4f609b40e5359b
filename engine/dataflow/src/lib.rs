//! Runs unitlint's rules and solver on differential-dataflow.
