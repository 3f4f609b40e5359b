//! End-to-end tests. They share one binary, because linking is the slow part.

mod baseline;
mod cache;
mod cases;
mod ci;
mod cli;
mod cluster;
mod configuration;
mod files;
mod fixes;
mod functional;
mod header_edits;
mod html;
mod incremental;
mod inputs;
mod judge;
mod limits;
mod manual;
mod project;
mod released;
mod server;
mod sheets;
mod watch;
mod written;
mod xlsx;
