//! The flags of `solve` and `frontier`. The library checks their ranges.

use crate::read::hints::Hints;
use crate::read::mandate::Limits;
use crate::report::Format;
use clap::{ArgGroup, Args, ValueEnum};
use std::path::{Path, PathBuf};
use tabufolio::Goal;

#[derive(Args)]
#[command(next_help_heading = "Goal (the default is the least risk)")]
pub struct Solve {
    /// Minimise LAMBDA * risk - (1 - LAMBDA) * return, from 0 to 1. See --risk
    #[arg(long, group = "goal")]
    lambda: Option<f64>,
    /// The least risk with at least this return
    #[arg(long, group = "goal", value_name = "RETURN", allow_hyphen_values = true)]
    target_return: Option<f64>,
    /// The greatest return with at most this volatility, or this CVaR or MAD in one period
    #[arg(long, group = "goal", value_name = "RISK", allow_hyphen_values = true)]
    target_risk: Option<f64>,
    /// The greatest Sharpe ratio, or the same ratio to a CVaR or MAD
    #[arg(long, group = "goal")]
    max_sharpe: bool,
    /// The risk-free rate for --max-sharpe, in the units of the returns [default: 0]
    #[arg(long, value_name = "RATE", requires = "max_sharpe", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["lambda", "target_return", "target_risk", "max_information_ratio"])]
    risk_free: Option<f64>,
    /// The greatest return above the benchmark for each unit of tracking error
    #[arg(long, group = "goal")]
    max_information_ratio: bool,
    /// The return above the benchmark's from which that ratio is measured [default: 0]
    #[arg(
        long,
        value_name = "RATE",
        requires = "max_information_ratio",
        allow_hyphen_values = true
    )]
    #[arg(conflicts_with_all = ["lambda", "target_return", "target_risk", "max_sharpe"])]
    hurdle: Option<f64>,
    /// Also show where the risk comes from, and each constraint's slack and shadow price
    #[arg(long, help_heading = "Input and output")]
    pub explain: bool,
    #[command(flatten)]
    pub common: Common,
}

impl Solve {
    pub fn goal(&self) -> (Goal, f64) {
        match (self.target_return, self.target_risk) {
            (Some(target), _) => (Goal::TargetReturn, target),
            (_, Some(target)) => (Goal::TargetRisk, target),
            _ if self.max_sharpe => (Goal::MaxSharpe, self.risk_free.unwrap_or(0.0)),
            _ if self.max_information_ratio => {
                (Goal::MaxInformationRatio, self.hurdle.unwrap_or(0.0))
            }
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
    /// Also draw the frontier, and the weights along it
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Input and output")]
pub struct Common {
    /// Prices, returns or a covariance (text or a workbook, packed or not), or an OR-Library file.
    /// Several files are joined by date; - is standard input
    #[arg(value_name = "FILE", required_unless_present = "demo", help_heading = "Arguments")]
    pub files: Vec<PathBuf>,
    /// Use a built-in synthetic market in place of FILE
    #[arg(long, conflicts_with_all = ["files", "means", "loadings", "repair", "Hints"])]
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
    pub tables: Tables,
    #[command(flatten)]
    pub account: Account,
    #[command(flatten)]
    pub options: Options,
    #[command(flatten)]
    pub hints: Hints,
}

impl Common {
    /// Every file that is read.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        let Tables { assets, benchmark, loadings, specific_variance, .. } = &self.tables;
        let (mandate, holdings) = (&self.constraints.mandate, &self.account.holdings);
        let single = [&self.means, mandate, holdings, benchmark, loadings, specific_variance];
        self.files.iter().chain(assets).chain(single.into_iter().flatten()).map(PathBuf::as_path)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Tables with a row for each asset")]
pub struct Tables {
    /// Bounds, costs and lots under a mandate's keys, and sectors or exposures that a mandate
    /// names; may be repeated
    #[arg(long, value_name = "FILE")]
    pub assets: Vec<PathBuf>,
    /// The benchmark's weights, values or shares, such as a fund's list of holdings
    #[arg(long, value_name = "FILE")]
    pub benchmark: Option<PathBuf>,
    /// Take this column of the market as the benchmark, and never hold it
    #[arg(long, value_name = "NAME", conflicts_with = "benchmark")]
    pub index: Option<String>,
    /// A factor model's loadings. FILE is then the covariance of the factors
    #[arg(long, value_name = "FILE", conflicts_with = "repair")]
    pub loadings: Option<PathBuf>,
    /// Its specific variances, unless the loadings have a column of them
    #[arg(long, value_name = "FILE", requires = "loadings")]
    pub specific_variance: Option<PathBuf>,
    /// The sheet of --assets, if it is a workbook with several tables
    #[arg(long, value_name = "NAME", requires = "assets")]
    pub assets_sheet: Option<String>,
    /// The same for --benchmark
    #[arg(long, value_name = "NAME", requires = "benchmark")]
    pub benchmark_sheet: Option<String>,
    /// The same for --loadings
    #[arg(long, value_name = "NAME", requires = "loadings")]
    pub loadings_sheet: Option<String>,
    /// The same for --specific-variance
    #[arg(long, value_name = "NAME", requires = "specific_variance")]
    pub specific_variance_sheet: Option<String>,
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
    /// The least size of a short position
    #[arg(long, value_name = "SIZE")]
    min_short: Option<f64>,
    /// Allow short positions, each up to this size, such as 0.05 [default: 0]
    #[arg(long, value_name = "SIZE")]
    max_short: Option<f64>,
    /// The sum of the weights: 0 is market neutral. The rest is cash [default: 1]
    #[arg(long, value_name = "SUM", conflicts_with_all = ["min_budget", "max_budget"])]
    budget: Option<f64>,
    /// The least sum of the weights
    #[arg(long, value_name = "SUM")]
    min_budget: Option<f64>,
    /// The greatest sum of the weights. Above 1, cash is borrowed
    #[arg(long, value_name = "SUM")]
    max_budget: Option<f64>,
    /// The most that longs plus shorts may come to: 1.6 for a 130/30 fund
    #[arg(long, value_name = "SUM")]
    gross_limit: Option<f64>,
    /// Trade at most N assets
    #[arg(long, value_name = "N")]
    trade_count_limit: Option<usize>,
    /// A TOML file of constraints. The flags above replace its top-level keys
    #[arg(long, value_name = "FILE")]
    pub mandate: Option<PathBuf>,
}

impl Constraints {
    pub fn limits(&self) -> Limits {
        Limits {
            min_held: self.held.or(self.min_held),
            max_held: self.held.or(self.max_held),
            min_weight: self.min_weight,
            max_weight: self.max_weight,
            min_short: self.min_short,
            max_short: self.max_short,
            min_budget: self.budget.or(self.min_budget),
            max_budget: self.budget.or(self.max_budget),
            gross_limit: self.gross_limit,
            trade_count_limit: self.trade_count_limit,
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Account (with one, solve also lists the orders)")]
#[command(group = ArgGroup::new("funds").args(["holdings", "cash", "value", "deposit"]).multiple(true))]
pub struct Account {
    /// A table of the shares held, headed asset,shares and, if wanted, price and lot_size.
    /// Weights or market values serve too, but give no orders
    #[arg(long, value_name = "FILE")]
    pub holdings: Option<PathBuf>,
    /// The sheet of that file, if it is a workbook with several tables
    #[arg(long, value_name = "NAME", requires = "holdings")]
    pub holdings_sheet: Option<String>,
    /// The cash in the account [default: 0]
    #[arg(long, value_name = "AMOUNT", value_parser = amount)]
    pub cash: Option<f64>,
    /// The account's whole value, in place of --cash
    #[arg(long, value_name = "AMOUNT", value_parser = size, conflicts_with = "cash")]
    pub value: Option<f64>,
    /// Money that is paid in before the orders
    #[arg(long, value_name = "AMOUNT", value_parser = amount)]
    pub deposit: Option<f64>,
    /// Money that the orders must raise, to be paid out
    #[arg(long, value_name = "AMOUNT", value_parser = size, requires = "funds")]
    pub withdraw: Option<f64>,
    /// Trade in multiples of this many shares; 0 allows fractions [default: 1]
    #[arg(long, value_name = "SHARES", value_parser = size, requires = "funds")]
    pub lot_size: Option<f64>,
}

impl Account {
    /// Whether a flag is given that only an account can have.
    pub fn has_money(&self) -> bool {
        [self.cash, self.value, self.deposit, self.withdraw, self.lot_size]
            .iter()
            .any(Option::is_some)
    }
}

fn amount(text: &str) -> Result<f64, &'static str> {
    let amount = text.parse::<f64>().ok().filter(|amount| amount.is_finite());
    amount.ok_or("write a plain number, as in 25000 or 1250.75")
}

fn size(text: &str) -> Result<f64, &'static str> {
    Some(amount(text)?).filter(|&size| size >= 0.0).ok_or("it must be 0 or more")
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
    /// refuse missing values, keep the common dates, drop their periods, or estimate pairwise
    /// [default: refuse]
    #[arg(long, value_name = "POLICY")]
    missing: Option<String>,
    /// Repair a covariance that is not positive semidefinite, and report the change
    #[arg(long)]
    pub repair: bool,

    /// variance, cvar (expected shortfall) or mad (mean absolute deviation). The last two take the
    /// history's periods as scenarios, and stay per period under --periods-per-year
    /// [default: variance]
    #[arg(long, value_name = "NAME", help_heading = "Risk")]
    risk: Option<String>,
    /// Of the CVaR and the value at risk: 0.95 looks at the worst 5% of periods [default: 0.95]
    #[arg(long, value_name = "SHARE", help_heading = "Risk")]
    confidence: Option<String>,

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
    /// Search for this long, unless the answer is proved sooner
    #[arg(long, value_name = "SECONDS", help_heading = "Search")]
    search_time: Option<String>,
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
            ("risk", &self.risk),
            ("confidence", &self.confidence),
            ("method", &self.method),
            ("seed", &self.seed),
            ("threads", &self.threads),
            ("time_limit", &self.time_limit),
            ("search_time", &self.search_time),
            ("effort", &self.effort),
            ("gap", &self.gap),
        ];
        let others = self.option.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        others.chain(own.into_iter().filter_map(|(name, value)| Some((name, value.as_deref()?))))
    }

    pub fn get(&self, wanted: &str) -> Option<&str> {
        self.given().filter(|&(name, _)| name == wanted).last().map(|(_, value)| value)
    }

    pub fn number(&self, wanted: &str) -> Option<f64> {
        self.get(wanted)?.parse().ok()
    }
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in node_limit=1000")?;
    Ok((name.trim().replace('-', "_"), value.trim().to_owned()))
}
