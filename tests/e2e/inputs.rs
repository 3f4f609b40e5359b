//! End-to-end tests of the inputs front end.
