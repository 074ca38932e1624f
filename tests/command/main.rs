//! The `tabufolio` command, run as a user runs it.
#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod faults;
mod goals;
mod mandates;
mod moments;
mod output;
mod public_data;
mod saved_forms;
mod support;
mod workbooks;
