//! The methods that search over sets, from levels to findings, and why a level has no portfolio.

use super::proofs::prove;
use crate::error::{Error, ErrorKind, Number, Result};
use crate::frontier::sweep::{Stop, Sweep};
use crate::memory;
use crate::model::{Finding, Goal, Model, Portfolio, TOLERANCE};
use crate::search::{Attempt, Search, Settings};
use crate::solve::options::{Method, Options};
use crate::watch::{StopReason, Watch};
use crate::weights::{Aim, Merit, Program, RATE_ROUNDING};

/// The most return or the least risk that the constraints allow, as far as it is known.
struct Extreme {
    portfolio: Portfolio,
    /// Its return or volatility.
    level: f64,
    /// No portfolio goes past this.
    limit: f64,
}

impl Extreme {
    fn rules_out(&self, program: &Program<'_>, level: f64) -> bool {
        let margin = 10.0 * TOLERANCE;
        match program.goal {
            Goal::TargetRisk => level < self.limit * (1.0 - margin),
            Goal::MaxSharpe => level + RATE_ROUNDING * program.return_unit > self.limit,
            _ => level > self.limit + margin * program.return_unit,
        }
    }
}

pub(super) fn findings(
    model: &Model<'_>,
    goal: Goal,
    levels: &[f64],
    options: &Options,
    start: Option<&[f64]>,
    watch: &mut Watch<'_>,
) -> Result<Vec<Finding>> {
    if goal == Goal::MaxInformationRatio {
        let rates = memory::collected(levels.iter().filter_map(|&level| goal.rate(level, model)))?;
        return findings(model, Goal::MaxSharpe, &rates, options, start, watch);
    }
    let program = Program::new(*model, goal, watch.signals)?;
    let trusts_hint = start.is_some() && levels.len() == 1 && options.effort <= 1.0;
    let mut sweep = Sweep::new(
        &program,
        levels,
        Settings { trusts_hint, ..settings(options) },
        options.threads_for(levels.len()),
    )?;
    let held = |weights: &[f64]| {
        Portfolio::new(weights.iter().copied().enumerate().filter(|&(_, x)| x > 0.0))
    };
    if options.method == Method::Exact && options.effort == 0.0 {
        sweep.stops.iter_mut().for_each(|stop| stop.attempt = Some(Attempt::default()));
    } else {
        sweep.run(start.map(held).transpose()?.as_ref(), watch)?;
    }

    let mut extreme = None;
    if goal != Goal::RiskAversion
        && options.effort > 0.0
        && sweep.stops.iter().any(Stop::is_lacking)
        && !watch.stopped()
    {
        extreme = find_extreme(model, goal, options, watch)?;
    }
    if let Some(extreme) = &extreme {
        for stop in sweep
            .stops
            .iter_mut()
            .filter(|stop| stop.is_lacking() && extreme.rules_out(&program, stop.level))
        {
            stop.attempt = Some(Attempt {
                bound: f64::INFINITY,
                settled: true,
                proved: true,
                ..Attempt::default()
            });
        }
        sweep.rescue(&extreme.portfolio, watch)?;
    }
    prove(&program, &mut sweep.stops, options, watch)?;

    sweep.stops.sort_unstable_by_key(|stop| stop.place);
    let mut findings = memory::with_capacity(levels.len())?;
    for stop in sweep.stops {
        findings.push(conclude(&program, stop, extreme.as_ref())?);
    }
    Ok(findings)
}

fn settings(options: &Options) -> Settings {
    Settings { seed: options.seed, effort: options.effort, gap: options.gap(), trusts_hint: false }
}

/// Solves for the level that a goal can be pushed to. Fails if the constraints alone conflict.
fn find_extreme(
    model: &Model<'_>,
    goal: Goal,
    options: &Options,
    watch: &mut Watch<'_>,
) -> Result<Option<Extreme>> {
    let program = Program::new(*model, Goal::RiskAversion, watch.signals)?;
    let level = if goal == Goal::TargetRisk { 1.0 } else { 0.0 };
    let attempt = Search::new(&program, settings(options))?.solve(level, None, u64::MAX, watch)?;
    let mut stop = Stop { place: 0, level, attempt: Some(attempt), nodes: 0 };
    let options = Options { method: Method::Hybrid, tight_bound: false, ..options.clone() };
    prove(&program, std::slice::from_mut(&mut stop), &options, watch)?;
    let feasible = stop.attempt.as_ref().is_some_and(|attempt| attempt.merit.is_feasible());
    let Finding { portfolio, bound, .. } = conclude(&program, stop, None)?;
    let Some(portfolio) = portfolio.filter(|_| feasible) else {
        return Ok(None);
    };
    let figures = model.figures(&portfolio)?;
    let (level, limit) = match goal {
        Goal::TargetRisk => (figures.variance.sqrt(), bound.max(0.0).sqrt()),
        _ => (figures.net_return, -bound),
    };
    Ok(Some(Extreme { portfolio, level, limit }))
}

/// Turns a level's attempt into a finding. Fails if it proves that the constraints alone conflict.
fn conclude(program: &Program<'_>, stop: Stop, extreme: Option<&Extreme>) -> Result<Finding> {
    memory::headroom()?;
    let stopped = program.signals.reason() != StopReason::Completed;
    let Stop { level, attempt, nodes, .. } = stop;
    let Attempt { portfolio, merit, bound, conflict, .. } = attempt.unwrap_or_default();
    let (proved, bound) = (bound == f64::INFINITY, Aim::new(program, level).unscaled(bound));
    let reason = match extreme {
        _ if merit.is_feasible() => {
            // A portfolio in hand outranks a bound that rounding has pushed past all portfolios.
            let bound = if proved { f64::NEG_INFINITY } else { bound };
            return Ok(Finding { bound, nodes, ..Finding::unproved(portfolio) });
        }
        Some(extreme) => out_of_reach(program.goal, level, extreme.level, proved),
        None if proved && program.goal == Goal::RiskAversion => {
            return Err(Error::new(ErrorKind::Infeasible, program.describe_conflict(&conflict)));
        }
        None if proved => {
            format!("no portfolio that meets the constraints {}", asked(program.goal, level))
        }
        None if merit == Merit::WORST && stopped => {
            "the solve was stopped before it found a portfolio".into()
        }
        // The final check says which constraint the nearest portfolio breaks.
        None => return Ok(Finding { bound, nodes, ..Finding::unproved(portfolio) }),
    };
    Ok(Finding { bound, nodes, ..Finding::none(reason) })
}

fn asked(goal: Goal, level: f64) -> String {
    let what = match goal {
        Goal::TargetRisk => "has a volatility as low as",
        Goal::MaxSharpe => "beats the risk-free rate",
        _ => "reaches the target return",
    };
    format!("{what} {}", Number(level))
}

fn out_of_reach(goal: Goal, level: f64, nearest: f64, proved: bool) -> String {
    let none = if proved { "no portfolio" } else { "no portfolio that was found" };
    let best = if goal == Goal::TargetRisk { "least" } else { "greatest net return" };
    format!("{none} {}; the {best} found is {}", asked(goal, level), Number(nearest))
}
