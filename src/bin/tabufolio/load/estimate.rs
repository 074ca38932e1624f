//! The library's options, and its estimate from a history.

use crate::failure::{Result, refuse};
use crate::flags::{ESTIMATION, Options};
use crate::read::history::History;
use crate::report::{brief, significant};
use crate::risk::{self, Measure, ScenarioRisk};
use crate::write::{note, warn};
use tabufolio::{OptionValue, Problem};

/// Given means are out of scale if the usual one is this many times the usual volatility,
const PLAINLY_LARGE: f64 = 1.5;
/// or if it is beyond both these multiples of the volatility and of the history's usual mean.
const LARGE: Multiples = Multiples { of_volatility: 0.5, of_mean: 5.0 };
const SMALL: Multiples = Multiples { of_volatility: 1.0 / 25.0, of_mean: 1.0 / 8.0 };

/// A confidence below this is more likely the size of the tail, given by mistake.
const LEAST_USUAL_CONFIDENCE: f64 = 0.5;

struct Multiples {
    of_volatility: f64,
    of_mean: f64,
}

pub fn set_options(problem: &mut Problem, options: &Options) -> Result<()> {
    risk::check_confidence(options)?;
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

/// Refuses scenario risk on a market that has no history.
pub fn refuse_scenarios(options: &Options, market: &str) -> Result<()> {
    match ScenarioRisk::of(options) {
        Some(risk) => refuse!(
            "--risk {} takes its scenarios from a history of prices or returns, not from {market}",
            risk.name()
        ),
        None => Ok(()),
    }
}

/// Refuses every option that needs a history.
pub fn refuse_estimation(options: &Options, market: &str) -> Result<()> {
    refuse_scenarios(options, market)?;
    match ESTIMATION.into_iter().find(|name| options.get(name).is_some()) {
        Some(name) => {
            refuse!("--{} is for prices or returns, not {market}", name.replace('_', "-"))
        }
        None => Ok(()),
    }
}

pub fn estimate(problem: &mut Problem, history: &History, options: &Options) -> Result<()> {
    let risk = ScenarioRisk::of(options);
    check_gaps(history, options.get("missing"), risk)?;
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
    let figures = if risk.is_some() { "means and covariance" } else { "figures" };
    let mut line = format!("{estimator} estimate from {periods} returns; {figures} are {unit}");
    for (name, words) in [("shrinkage", "shrinkage"), ("repair", "repair changed the matrix by")] {
        let value = problem.estimate_value(name)?;
        if value > 0.0 {
            line += &format!("; {words} {}", brief(value));
        }
    }
    note(line);
    if let Some(risk) = risk {
        describe_scenarios(risk, periods, history.assets, estimator);
    } else if periods <= history.assets as f64 && estimator != "ledoit-wolf" {
        warn(format_args!(
            "{periods} periods are too few for {} assets: the covariance is singular and \
             understates risk; try --estimator ledoit-wolf",
            history.assets
        ));
    }
    Ok(())
}

/// Refuses a missing value that the `policy` does not deal with.
fn check_gaps(history: &History, policy: Option<&str>, risk: Option<ScenarioRisk>) -> Result<()> {
    let Some(place) = &history.gap else { return Ok(()) };
    let cause = match policy {
        None | Some("refuse") => "",
        Some("pairwise") if risk.is_some() => ", and a scenario needs every asset's return",
        _ => return Ok(()),
    };
    let common = "--missing common to keep the dates on which every asset has a price, or else ";
    let common = if history.prices { common } else { "" };
    let pairwise = if risk.is_some() { "" } else { " or --missing pairwise" };
    refuse!("{place}: the value is missing{cause}; give {common}--missing drop{pairwise}")
}

/// Says what the scenarios are, and warns of what makes their risk misleading.
fn describe_scenarios(risk: ScenarioRisk, periods: f64, assets: usize, estimator: &str) {
    let (name, confidence) = (risk.name(), risk.confidence);
    let likelihood = if estimator == "exponential" { "the newest most" } else { "equally" };
    note(format_args!(
        "{periods} scenarios, {likelihood} likely; {name} and value at risk are per period"
    ));
    if estimator == "ledoit-wolf" {
        warn(format_args!("ledoit-wolf shrinks the covariance alone, and leaves {name} as it is"));
    }
    if periods <= assets as f64 {
        warn(format_args!(
            "{periods} scenarios are too few for {assets} assets: the weights can fit them, and \
             {name} then understates risk"
        ));
    }
    if risk.measure == Measure::Cvar && confidence < LEAST_USUAL_CONFIDENCE {
        warn(format_args!(
            "at a confidence of {confidence}, the tail is most of the history; for a tail of that \
             size, give --confidence {}",
            significant(1.0 - confidence, risk::CONFIDENCE_DIGITS)
        ));
    }
}

/// Each asset's volatility, as the risk of holding it alone. The covariance can take gigabytes, so
/// it is not copied for the sake of its diagonal.
fn volatilities(problem: &Problem) -> Result<Vec<f64>> {
    // A clone shares the market.
    let mut problem = problem.try_clone()?;
    problem.set_option("risk", "variance")?;
    let mut weights = vec![0.0; problem.assets()];
    let alone = |asset: usize| {
        weights[asset] = 1.0;
        let parts = problem.explain_assets(&weights)?;
        weights[asset] = 0.0;
        Ok(parts.cell(0, "risk")?.number().unwrap_or(f64::NAN))
    };
    (0..problem.assets()).map(alone).collect()
}

/// Warns if the means that are to replace the problem's estimate seem to be for another period.
pub fn check_scale(means: &[f64], problem: &Problem, options: &Options) -> Result<()> {
    let usual = |values: &mut dyn Iterator<Item = f64>| {
        let mut sizes: Vec<f64> = values.map(f64::abs).collect();
        *sizes.select_nth_unstable_by(means.len() / 2, f64::total_cmp).1
    };
    let given = usual(&mut means.iter().copied());
    let estimated = usual(&mut problem.returns()?.into_iter());
    let volatility = usual(&mut volatilities(problem)?.into_iter());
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
