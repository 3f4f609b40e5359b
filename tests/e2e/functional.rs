//! End-to-end tests of the functional front end.
