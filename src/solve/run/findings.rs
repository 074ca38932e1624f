//! The methods that search over sets, from levels to findings, and why a level has no portfolio.

use crate::error::{Error, ErrorKind, Number, Result};
use crate::frontier::sweep::{Stop, Sweep};
use crate::memory;
use crate::model::{Finding, Goal, Model, Portfolio, TOLERANCE};
use crate::search::{Attempt, Search, Settings};
use crate::solve::options::Options;
use crate::watch::Watch;
use crate::weights::{Aim, Program};

/// The most return or the least risk that the constraints allow, as far as it is known.
struct Extreme {
    portfolio: Portfolio,
    /// Its return or volatility.
    level: f64,
    /// No portfolio goes past this.
    limit: f64,
}

pub(super) fn findings(
    model: &Model<'_>,
    goal: Goal,
    levels: &[f64],
    options: &Options,
    start: Option<&[f64]>,
    watch: &mut Watch<'_>,
) -> Result<Vec<Finding>> {
    let program = Program::new(*model, goal)?;
    let settings = Settings { seed: options.seed, effort: options.effort, gap: options.gap };
    let held = |weights: &[f64]| {
        Portfolio::new(weights.iter().copied().enumerate().filter(|&(_, x)| x > 0.0))
    };
    let mut sweep = Sweep::new(&program, levels, settings, options.threads_for(levels.len()))?;
    sweep.run(start.map(held).transpose()?.as_ref(), watch)?;

    let lacking =
        |stop: &Stop| stop.attempt.as_ref().is_some_and(|attempt| !attempt.merit.is_feasible());
    let mut extreme = None;
    if goal != Goal::RiskAversion && sweep.stops.iter().any(lacking) && !watch.stopped() {
        extreme = find_extreme(model, goal, settings, watch)?;
        extreme.iter().try_for_each(|extreme| sweep.rescue(&extreme.portfolio, watch))?;
    }

    let unbegun = Finding::none("the solve was stopped before it reached this level".into());
    let mut findings = memory::filled(levels.len(), unbegun)?;
    for Stop { place, level, attempt } in sweep.stops {
        if let Some(attempt) = attempt {
            findings[place] = conclude(Aim::new(&program, level), attempt, extreme.as_ref())?;
        }
    }
    Ok(findings)
}

/// Solves for the level that a goal can be pushed to. Fails if the constraints alone conflict.
fn find_extreme(
    model: &Model<'_>,
    goal: Goal,
    settings: Settings,
    watch: &mut Watch<'_>,
) -> Result<Option<Extreme>> {
    let program = Program::new(*model, Goal::RiskAversion)?;
    let aim = Aim::new(&program, if goal == Goal::TargetRisk { 1.0 } else { 0.0 });
    let attempt = Search::new(&program, settings)?.solve(aim.level, &[], u64::MAX, watch)?;
    let feasible = attempt.merit.is_feasible();
    let Finding { portfolio, bound, .. } = conclude(aim, attempt, None)?;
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

/// Turns an attempt into a finding. Fails if it proves that the constraints alone conflict.
fn conclude(aim: Aim<'_>, attempt: Attempt, extreme: Option<&Extreme>) -> Result<Finding> {
    let Attempt { portfolio, merit, bound, conflict, .. } = attempt;
    let (program, level) = (aim.program, aim.level);
    if merit.is_feasible() {
        // A portfolio in hand outranks any bound that rounding has pushed past it.
        let bound = if bound == f64::INFINITY { f64::NEG_INFINITY } else { aim.unscaled(bound) };
        return Ok(Finding { bound, ..Finding::unproved(portfolio) });
    }
    let proved = bound == f64::INFINITY;
    if let Some(extreme) = extreme {
        let margin = 10.0 * TOLERANCE * program.return_unit;
        let beyond = match program.goal {
            Goal::TargetRisk => level < extreme.limit * (1.0 - 10.0 * TOLERANCE),
            _ => level > extreme.limit + margin,
        };
        let reason = out_of_reach(program.goal, level, extreme.level, proved || beyond);
        let bound = if beyond { f64::INFINITY } else { aim.unscaled(bound) };
        return Ok(Finding { bound, ..Finding::none(reason) });
    }
    if !proved {
        return Ok(Finding { bound: aim.unscaled(bound), ..Finding::unproved(portfolio) });
    }
    let reason = program.describe_conflict(&conflict);
    if program.goal == Goal::RiskAversion {
        return Err(Error::new(ErrorKind::Infeasible, reason));
    }
    Ok(Finding { bound, ..Finding::none(reason) })
}

fn out_of_reach(goal: Goal, level: f64, nearest: f64, proved: bool) -> String {
    let (level, nearest) = (Number(level), Number(nearest));
    let none = if proved { "no portfolio" } else { "no portfolio that was found" };
    match goal {
        Goal::TargetRisk => {
            format!("{none} has a volatility as low as {level}; the least found is {nearest}")
        }
        Goal::MaxSharpe => format!(
            "{none} beats the risk-free rate {level}; the greatest net return found is {nearest}"
        ),
        _ => format!(
            "{none} reaches the target return {level}; the greatest net return found is {nearest}"
        ),
    }
}
