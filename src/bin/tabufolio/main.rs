//! The `tabufolio` command. It reads files and prints results; the library does the rest.

#![forbid(unsafe_code)]
#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic)]
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod demo;
mod failure;
mod flags;
mod load;
mod plot;
mod progress;
mod read;
mod report;
mod risk;
mod solve;
mod study;
mod write;

use clap::Parser;
use failure::Exit;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  tabufolio frontier --demo
  tabufolio solve prices.csv -k 10 --min-weight 0.01 --max-sharpe
  tabufolio frontier prices.csv -k 10 --min-weight 0.01 --risk cvar --sweep return --plot cvar.svg
  tabufolio solve downloads/*.csv --missing common --benchmark fund-holdings.csv -k 30
  tabufolio solve returns.xlsx --mandate fund.toml --lambda 0.9 --format csv
  tabufolio solve prices.csv --holdings shares.csv --cash 2500 --mandate fund.toml --explain

Exit codes: 0 success, 1 cannot write or internal fault, 2 bad input, 3 infeasible,
4 no portfolio found, 130 interrupted";

/// Mean-variance and CVaR portfolios with limits on the number and size of holdings
#[derive(Parser)]
#[command(name = "tabufolio", version, after_help = EXAMPLES)]
enum Command {
    /// Find the best portfolio for one goal
    #[command(allow_negative_numbers = true)]
    Solve(flags::Solve),
    /// Find the efficient portfolios, from the greatest return down to the least risk
    #[command(allow_negative_numbers = true)]
    Frontier(flags::Frontier),
    /// Run the published experiment again, and write its tables and figures
    Study(study::Args),
}

fn main() -> ExitCode {
    let ended = match Command::parse() {
        Command::Solve(flags) => solve::portfolio(&flags),
        Command::Frontier(flags) => solve::frontier(&flags),
        Command::Study(args) => study::run(&args).map(|()| Exit::Success),
    };
    let exit = ended.unwrap_or_else(|failure| {
        write::note(format_args!("error: {}", failure.message));
        failure.exit
    });
    ExitCode::from(exit as u8)
}
