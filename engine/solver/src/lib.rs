//! Sparse elimination, summaries and explanations for unit constraints.
