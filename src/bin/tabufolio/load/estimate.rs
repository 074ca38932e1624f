//! The library's options, and its estimate from a history.

use crate::failure::{Result, refuse};
use crate::flags::{ESTIMATION, Options};
use crate::read::history::History;
use crate::report::brief;
use crate::write::{note, warn};
use tabufolio::{OptionValue, Problem};

/// Given means are out of scale if the usual one is this many times the usual volatility,
const PLAINLY_LARGE: f64 = 1.5;
/// or if it is beyond both these multiples of the volatility and of the history's usual mean.
const LARGE: Multiples = Multiples { of_volatility: 0.5, of_mean: 5.0 };
const SMALL: Multiples = Multiples { of_volatility: 1.0 / 25.0, of_mean: 1.0 / 8.0 };

struct Multiples {
    of_volatility: f64,
    of_mean: f64,
}

pub fn set_options(problem: &mut Problem, options: &Options) -> Result<()> {
    for (name, text) in options.given() {
        let value = (text.parse::<i64>().map(OptionValue::from))
            .or_else(|_| text.parse::<f64>().map(OptionValue::from))
            .or_else(|_| text.parse::<bool>().map(OptionValue::from));
        problem.set_option(name, value.unwrap_or(OptionValue::Text(text)))?;
    }
    if options.get("half_life").is_some() && options.get("estimator") != Some("exponential") {
        refuse!("--half-life needs --estimator exponential");
    }
    Ok(())
}

pub fn refuse_estimation(options: &Options, market: &str) -> Result<()> {
    match ESTIMATION.into_iter().find(|name| options.get(name).is_some()) {
        Some(name) => {
            refuse!("--{} is for prices or returns, not {market}", name.replace('_', "-"))
        }
        None => Ok(()),
    }
}

pub fn estimate(problem: &mut Problem, history: &History, options: &Options) -> Result<()> {
    if let (Some(place), None | Some("refuse")) = (&history.gap, options.get("missing")) {
        let common =
            "--missing common to keep the dates on which every asset has a price, or else ";
        let common = if history.prices { common } else { "" };
        refuse!("{place}: the value is missing; give {common}--missing drop or --missing pairwise");
    }
    if history.prices {
        problem.estimate_from_prices(&history.values)?;
    } else {
        problem.estimate_from_returns(&history.values)?;
    }
    let periods = problem.estimate_value("periods")?;
    let estimator = options.get("estimator").unwrap_or("sample");
    let unit = match options.get("periods_per_year") {
        Some(count) => format!("per year of {count} periods"),
        None => "per period".into(),
    };
    let mut line = format!("{estimator} estimate from {periods} returns; figures are {unit}");
    for (name, words) in [("shrinkage", "shrinkage"), ("repair", "repair changed the matrix by")] {
        let value = problem.estimate_value(name)?;
        if value > 0.0 {
            line += &format!("; {words} {}", brief(value));
        }
    }
    note(line);
    if periods <= history.assets as f64 && estimator != "ledoit-wolf" {
        warn(format_args!(
            "{periods} periods are too few for {} assets: the covariance is singular and \
             understates risk; try --estimator ledoit-wolf",
            history.assets
        ));
    }
    Ok(())
}

/// Warns if the means that are to replace the problem's estimate seem to be for another period.
pub fn check_scale(means: &[f64], problem: &Problem, options: &Options) -> Result<()> {
    let usual = |values: &mut dyn Iterator<Item = f64>| {
        let mut sizes: Vec<f64> = values.map(f64::abs).collect();
        *sizes.select_nth_unstable_by(means.len() / 2, f64::total_cmp).1
    };
    let given = usual(&mut means.iter().copied());
    let estimated = usual(&mut problem.returns()?.into_iter());
    let volatility = usual(&mut problem.covariance()?.into_iter().step_by(means.len() + 1)).sqrt();
    let is_large = given > PLAINLY_LARGE * volatility
        || given > (LARGE.of_volatility * volatility).max(LARGE.of_mean * estimated);
    let is_small =
        given > 0.0 && given < (SMALL.of_volatility * volatility).min(SMALL.of_mean * estimated);
    let advice = match options.get("periods_per_year") {
        None if is_large => "if they are annual, give --periods-per-year",
        Some(_) if is_large => "if they are percentages, write their sign",
        Some(_) if is_small => "--periods-per-year does not scale them, so give annual ones",
        _ => return Ok(()),
    };
    let [given, estimated, volatility] = [given, estimated, volatility].map(brief);
    warn(format_args!(
        "the means are out of scale: usually {given}, where the history has {estimated} and a \
         volatility of {volatility}; {advice}"
    ));
    Ok(())
}
