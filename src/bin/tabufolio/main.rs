//! The `tabufolio` command. It reads files and prints results; the library does the rest.

#![forbid(unsafe_code)]
#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic)]
#![deny(clippy::print_stdout, clippy::print_stderr)]
#![allow(dead_code)]

mod failure;
mod plot;
mod read;
mod study;
mod write;

use clap::Parser;
use failure::Exit;
use std::process::ExitCode;

/// Mean-variance portfolios with limits on the number and size of holdings
#[derive(Parser)]
#[command(name = "tabufolio", version)]
enum Command {
    /// Run the published experiment again, and write its tables and figures
    Study(study::Args),
}

fn main() -> ExitCode {
    let ended = match Command::parse() {
        Command::Study(args) => study::run(&args).map(|()| Exit::Success),
    };
    let exit = ended.unwrap_or_else(|failure| {
        write::note(format_args!("error: {}", failure.message));
        failure.exit
    });
    ExitCode::from(exit as u8)
}
