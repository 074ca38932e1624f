//! Solves the mandate on standard input through the Rust API. README.md has the format.

use std::error::Error;
use tabufolio::{Goal, Problem};

fn indices(numbers: &[f64]) -> Vec<usize> {
    numbers.iter().map(|&number| number as usize).collect()
}

fn apply(problem: &mut Problem, keyword: &str, v: &[f64]) -> Result<(), Box<dyn Error>> {
    let n = problem.assets();
    match keyword {
        "assets" => *problem = Problem::new(v[0] as usize)?,
        "returns" => problem.set_returns(v)?,
        "factor_model" => {
            let factors = v[0] as usize;
            let (loadings, rest) = v[1..].split_at(n * factors);
            let (covariance, specific) = rest.split_at(factors * factors);
            problem.set_factor_model(factors, loadings, covariance, specific)?;
        }
        "cardinality" => problem.set_cardinality(v[0] as usize, v[1] as usize)?,
        "bounds" => problem.set_bounds(v[0], v[1])?,
        "require" => problem.require(&indices(v))?,
        "exclude" => problem.exclude(&indices(v))?,
        "group" => {
            problem.add_group(&indices(&v[4..]), v[0], v[1], v[2] as usize, v[3] as usize)?;
        }
        "linear" => problem.add_linear(&v[2..], v[0], v[1])?,
        "holdings" => problem.set_holdings(v)?,
        "turnover_limit" => problem.set_turnover_limit(v[0])?,
        "trading_costs" => problem.set_trading_costs(&v[..n], &v[n..])?,
        "short_bounds" => problem.set_short_bounds(&v[..n], &v[n..])?,
        "budget" => problem.set_budget(v[0], v[1])?,
        "gross_limit" => problem.set_gross_limit(v[0])?,
        "borrow_costs" => problem.set_borrow_costs(v)?,
        "trade_count_limit" => problem.set_trade_count_limit(v[0] as usize)?,
        "fixed_costs" => problem.set_fixed_costs(v)?,
        "seed" => problem.set_option("seed", v[0])?,
        "frontier" => {
            for point in problem.solve(Goal::RiskAversion, v)?.points() {
                let weights: Vec<_> = point.weights()?.iter().map(|w| format!("{w:.17}")).collect();
                println!("{}", weights.join(" "));
            }
        }
        _ => return Err(format!("unknown keyword {keyword}").into()),
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut problem = Problem::new(1)?;
    for line in std::io::stdin().lines() {
        let line = line?;
        let (keyword, rest) = line.split_once(' ').ok_or("a line has no numbers")?;
        let numbers = rest.split(' ').map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        apply(&mut problem, keyword, &numbers)?;
    }
    Ok(())
}
