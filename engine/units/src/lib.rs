//! Unit algebra, the unit table and the unit parser of unitlint.
