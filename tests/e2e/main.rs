//! End-to-end tests. They share one binary, because linking is the slow part.

mod cases;
mod cli;
mod cluster;
mod configuration;
mod files;
mod functional;
mod incremental;
mod inputs;
mod manual;
mod project;
mod sheets;
mod watch;
