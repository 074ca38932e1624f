//! The `tabufolio` command, run as a user runs it.
#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod asset_tables;
mod downloads;
mod explanations;
mod faults;
mod goals;
mod long_short;
mod mandates;
mod moments;
mod orders;
mod output;
mod public_data;
mod saved_forms;
mod scenarios;
mod support;
mod trading;
mod workbooks;
