//! `tabufolio study`: the paper's experiment, run again.

use crate::failure::{Failure, Result, refuse};
use crate::read::{MAX_BYTES, Market, orlib, text};
use crate::{load, plot, write};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;
use tabufolio::{Goal, Problem, Solution, frontier_error};

/// The markets of port1.txt to port5.txt.
const MARKETS: [&str; 5] = ["Hang Seng", "DAX", "FTSE", "S&P", "Nikkei"];
/// The excess is taken over the last of these.
const METHODS: [&str; 2] = ["token-ring", "hybrid"];
const HELD: usize = 10;
const BUY_IN: f64 = 0.01;
/// λ = 0, 0.02, …, 1.
const LAMBDA_STEPS: u32 = 50;
/// As many as in OR-Library's own frontiers.
const REFERENCE_POINTS: usize = 2_000;
const PLOTTED_POINTS: usize = 200;

const TABLE_I: &str = "\
Table I: percentage deviation from the unconstrained frontier, and time per frontier

| Market | Assets | Method | Median, variance | Mean, variance | Median, volatility | Mean, volatility | Seconds |
| --- | ---: | --- | ---: | ---: | ---: | ---: | ---: |
";
const TABLE_II: &str = "\
Table II: mean errors in risk (variance) and in return, and mean excess over hybrid's objective, in percent

| Market | Assets | Method | Risk error | Return error | Objective excess |
| --- | ---: | --- | ---: | ---: | ---: |
";

#[derive(clap::Args)]
pub struct Args {
    /// The folder that holds OR-Library's port1.txt to port5.txt, or holds them in orlib/
    data_dir: PathBuf,
    /// The folder to write tables.md and the plots to; it is made if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let markets: Vec<Market> =
        (1..=MARKETS.len()).map(|set| market(&args.data_dir, set)).collect::<Result<_>>()?;
    fs::create_dir_all(&args.out)
        .map_err(|error| Failure::fault(format!("cannot make {}: {error}", args.out.display())))?;
    let mut tables = [TABLE_I, TABLE_II].map(String::from);
    for (set, (name, market)) in (1..).zip(MARKETS.into_iter().zip(&markets)) {
        let plots = |method: &str| args.out.join(format!("port{set}-{method}.svg"));
        study(name, market, &mut tables, plots).map_err(|failure| failure.at(name))?;
    }
    let both = tables.join("\n");
    write::file(&args.out.join("tables.md"), &both)?;
    write::stdout(&both)
}

fn market(folder: &Path, set: usize) -> Result<Market> {
    let file = format!("port{set}.txt");
    let places = [folder.join("orlib").join(&file), folder.join(&file)];
    let Some(path) = places.iter().find(|path| path.is_file()) else {
        refuse!("there is no {file} in {} or in its folder orlib", folder.display());
    };
    load::with_file(path, MAX_BYTES, |bytes, warnings| {
        orlib::parse(&text::decode(bytes, None, warnings)?)
    })
}

/// Solves one market by both methods, draws their plots, and adds their rows to the tables.
fn study(
    name: &str,
    market: &Market,
    tables: &mut [String; 2],
    plot_path: impl Fn(&str) -> PathBuf,
) -> Result<()> {
    let mut problem = Problem::new(market.mean.len())?;
    problem.set_returns(&market.mean)?;
    problem.set_covariance(&market.covariance)?;
    problem.set_cardinality(HELD, HELD)?;
    problem.set_bounds(BUY_IN, 1.0)?;
    let reference = points(&problem.unconstrained_frontier(REFERENCE_POINTS)?)?;
    let curve = problem.unconstrained_frontier(PLOTTED_POINTS)?;
    let lambdas: Vec<f64> =
        (0..=LAMBDA_STEPS).map(|step| f64::from(step) / f64::from(LAMBDA_STEPS)).collect();

    let mut runs = Vec::new();
    for method in METHODS {
        problem.set_option("method", method)?;
        let start = Instant::now();
        let solution = problem.solve(Goal::RiskAversion, &lambdas)?;
        let seconds = start.elapsed().as_secs_f64();
        write::note(format_args!("{name}, {method}: {seconds:.3} s"));
        let (title, axes) = (format!("{name}, {method}"), plot::Axes::volatility());
        let picture = plot::svg(&market.names, &solution, Some(&curve), &title, &axes)?;
        write::file(&plot_path(method), &picture)?;
        runs.push((method, points(&solution)?, seconds));
    }
    for (method, found, seconds) in &runs {
        let errors = |measures: [&str; 2], axis: &str| -> Result<String> {
            let [first, second] = measures.map(|it| frontier_error(it, axis, found, &reference));
            Ok(format!("{:.4} | {:.4}", first?, second?))
        };
        let subject = format!("| {name} | {} | {method}", market.mean.len());
        let variance = errors(["median", "mean"], "variance")?;
        let volatility = errors(["median", "mean"], "volatility")?;
        tables[0] += &format!("{subject} | {variance} | {volatility} | {seconds:.3} |\n");
        let both = errors(["risk", "return"], "variance")?;
        let excess = mean_excess(&lambdas, found, &runs[runs.len() - 1].1);
        tables[1] += &format!("{subject} | {both} | {excess:.2} |\n");
    }
    Ok(())
}

/// The return and variance of every point.
fn points(solution: &Solution) -> Result<Vec<(f64, f64)>> {
    solution.points().iter().map(|it| Ok((it.value("return")?, it.value("variance")?))).collect()
}

/// In percent. The objective crosses zero, so each excess is relative to the sum of its terms.
fn mean_excess(lambdas: &[f64], found: &[(f64, f64)], best: &[(f64, f64)]) -> f64 {
    let excess = |at: usize| {
        let (lambda, found, best) = (lambdas[at], found[at], best[at]);
        let difference = lambda * (found.1 - best.1) - (1.0 - lambda) * (found.0 - best.0);
        let size = lambda * best.1 + (1.0 - lambda) * best.0.abs();
        if difference == 0.0 { 0.0 } else { 100.0 * difference / size }
    };
    (0..lambdas.len()).map(excess).sum::<f64>() / lambdas.len() as f64
}
