//! The flags of `solve` and `frontier`. The library checks their ranges.

use crate::read::hints::Hints;
use crate::read::mandate::Limits;
use crate::report::Format;
use clap::{Args, ValueEnum};
use std::path::PathBuf;
use tabufolio::Goal;

#[derive(Args)]
#[command(next_help_heading = "Goal (the default is the least risk)")]
pub struct Solve {
    /// Minimise LAMBDA * variance - (1 - LAMBDA) * return, from 0 to 1
    #[arg(long, group = "goal")]
    lambda: Option<f64>,
    /// The least risk with at least this return
    #[arg(long, group = "goal", value_name = "RETURN", allow_hyphen_values = true)]
    target_return: Option<f64>,
    /// The greatest return with at most this volatility
    #[arg(long, group = "goal", value_name = "VOLATILITY")]
    target_risk: Option<f64>,
    /// The greatest Sharpe ratio
    #[arg(long, group = "goal")]
    max_sharpe: bool,
    /// The risk-free rate for --max-sharpe, in the units of the returns [default: 0]
    #[arg(long, value_name = "RATE", requires = "max_sharpe", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["lambda", "target_return", "target_risk"])]
    risk_free: Option<f64>,
    #[command(flatten)]
    pub common: Common,
}

impl Solve {
    pub fn goal(&self) -> (Goal, f64) {
        match (self.target_return, self.target_risk) {
            (Some(target), _) => (Goal::TargetReturn, target),
            (_, Some(target)) => (Goal::TargetRisk, target),
            _ if self.max_sharpe => (Goal::MaxSharpe, self.risk_free.unwrap_or(0.0)),
            _ => (Goal::RiskAversion, self.lambda.unwrap_or(1.0)),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Sweep {
    Lambda,
    Return,
}

#[derive(Args)]
#[command(next_help_heading = "Frontier")]
pub struct Frontier {
    /// What to step through. Target returns also find portfolios that no lambda reaches
    #[arg(long, default_value = "lambda")]
    pub sweep: Sweep,
    /// The number of even steps, both ends included
    #[arg(long, value_name = "N", default_value_t = 51)]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=100_000))]
    pub points: u32,
    /// These lambdas or target returns, in place of even steps
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', conflicts_with = "points")]
    #[arg(allow_hyphen_values = true)]
    pub levels: Vec<f64>,
    /// Also draw the frontier, over the unconstrained one
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Input and output")]
pub struct Common {
    /// Prices, returns or a covariance (CSV, TSV, xlsx), or an OR-Library file; - is standard input
    #[arg(required_unless_present = "demo", help_heading = "Arguments")]
    pub file: Option<PathBuf>,
    /// Use a built-in synthetic market in place of FILE
    #[arg(long, conflicts_with_all = ["file", "means", "repair", "Hints"])]
    pub demo: bool,
    /// A table of expected returns. FILE is then a covariance, unless --kind says otherwise
    #[arg(long, value_name = "FILE")]
    pub means: Option<PathBuf>,
    /// [default: table, or what the extension of --output says]
    #[arg(long)]
    pub format: Option<Format>,
    /// Write the result to this file, whole or not at all
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub constraints: Constraints,
    #[command(flatten)]
    pub options: Options,
    #[command(flatten)]
    pub hints: Hints,
}

#[derive(Args)]
#[command(next_help_heading = "Constraints")]
pub struct Constraints {
    /// Hold exactly K assets
    #[arg(short = 'k', long, value_name = "K", conflicts_with_all = ["min_held", "max_held"])]
    held: Option<usize>,
    /// Hold at least K assets
    #[arg(long, value_name = "K")]
    min_held: Option<usize>,
    /// Hold at most K assets
    #[arg(long, value_name = "K")]
    max_held: Option<usize>,
    /// The least weight of an asset that is held, such as 0.01
    #[arg(long, value_name = "WEIGHT")]
    min_weight: Option<f64>,
    /// The greatest weight of an asset
    #[arg(long, value_name = "WEIGHT")]
    max_weight: Option<f64>,
    /// A TOML file of constraints. The flags above replace its top-level keys
    #[arg(long, value_name = "FILE")]
    pub mandate: Option<PathBuf>,
}

impl Constraints {
    pub fn limits(&self) -> Limits {
        let Self { held, min_held, max_held, min_weight, max_weight, .. } = *self;
        Limits { min_held: held.or(min_held), max_held: held.or(max_held), min_weight, max_weight }
    }
}

/// The library's options. They pass through as text, so it alone knows their types and choices.
#[derive(Args)]
#[command(next_help_heading = "Estimation")]
pub struct Options {
    /// sample, ledoit-wolf or exponential [default: sample]
    #[arg(long, value_name = "NAME")]
    estimator: Option<String>,
    /// The periods over which the exponential estimator's weight halves [default: 60]
    #[arg(long, value_name = "PERIODS")]
    half_life: Option<String>,
    /// Makes means and covariance annual: 252 for daily data, 52 weekly, 12 monthly [default: 1]
    #[arg(long, value_name = "N")]
    periods_per_year: Option<String>,
    /// refuse missing values, drop their periods, or estimate pairwise [default: refuse]
    #[arg(long, value_name = "POLICY")]
    missing: Option<String>,
    /// Repair a covariance that is not positive semidefinite, and report the change
    #[arg(long)]
    pub repair: bool,

    /// hybrid, token-ring or exact [default: hybrid]
    #[arg(long, value_name = "NAME", help_heading = "Search")]
    method: Option<String>,
    /// The same seed gives the same result [default: 0]
    #[arg(long, value_name = "N", help_heading = "Search")]
    seed: Option<String>,
    /// 0 means one for each core [default: 1]
    #[arg(long, value_name = "N", help_heading = "Search")]
    threads: Option<String>,
    /// Stop after this long, with the best so far. Ctrl-C does the same
    #[arg(long, value_name = "SECONDS", help_heading = "Search")]
    time_limit: Option<String>,
    /// Multiplies the length of the search [default: 1]
    #[arg(long, value_name = "FACTOR", help_heading = "Search")]
    effort: Option<String>,
    /// The relative gap within which a portfolio is called optimal [default: 1e-6]
    #[arg(long, help_heading = "Search")]
    gap: Option<String>,
    /// Any other option of the library; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = pair, help_heading = "Search")]
    option: Vec<(String, String)>,
}

/// The options that act only on prices or returns.
pub const ESTIMATION: [&str; 4] = ["estimator", "half_life", "periods_per_year", "missing"];

impl Options {
    /// Each option that was given. A flag of its own comes after `--option`, and so wins.
    pub fn given(&self) -> impl Iterator<Item = (&str, &str)> {
        let own = [
            ("estimator", &self.estimator),
            ("half_life", &self.half_life),
            ("periods_per_year", &self.periods_per_year),
            ("missing", &self.missing),
            ("method", &self.method),
            ("seed", &self.seed),
            ("threads", &self.threads),
            ("time_limit", &self.time_limit),
            ("effort", &self.effort),
            ("gap", &self.gap),
        ];
        let others = self.option.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        others.chain(own.into_iter().filter_map(|(name, value)| Some((name, value.as_deref()?))))
    }

    pub fn get(&self, wanted: &str) -> Option<&str> {
        self.given().filter(|&(name, _)| name == wanted).last().map(|(_, value)| value)
    }
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in node_limit=1000")?;
    Ok((name.trim().replace('-', "_"), value.trim().to_owned()))
}
