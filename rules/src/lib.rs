//! The Datalog rules of unitlint, with their parser and checker.
