//! The methods that search over states, from levels to findings, and why a level has no portfolio.

use super::breeding::{breed, has_population};
use super::conflict;
use super::probe::{LEAST_RISK, MOST_RETURN, Probe, probe};
use super::proofs::prove;
use crate::error::{Number, Result, headroom};
use crate::frontier::sweep::{Level, Sweep};
use crate::memory;
use crate::model::{Finding, Goal, Model, Portfolio, TOLERANCE};
use crate::program::{Form, Program};
use crate::search::{Attempt, Settings};
use crate::solve::options::{Method, Options};
use crate::sorting;
use crate::watch::{StopReason, Watch};
use crate::weights::{Merit, Objective};

/// A target must pass a proved limit by this share to count as out of reach.
const MARGIN: f64 = 10.0 * TOLERANCE;

/// The most return or the least risk that the constraints allow, as far as it is known.
struct Extreme {
    portfolio: Portfolio,
    /// Its return or risk.
    level: f64,
    /// No portfolio goes past this.
    limit: f64,
}

impl Extreme {
    /// Fails if the constraints alone conflict.
    fn find(
        program: &Program<'_>,
        options: &Options,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Self>> {
        let (model, is_risk) = (&program.model, program.form == Form::TargetRisk);
        let (portfolio, bound) =
            match probe(model, if is_risk { LEAST_RISK } else { MOST_RETURN }, options, watch)?.0 {
                Probe::Found(portfolio, bound) => (portfolio, bound),
                Probe::Conflict(rows) => {
                    return Err(conflict::explain(model, &rows, options, watch)?);
                }
                Probe::Unknown => return Ok(None),
            };
        let figures = model.figures(&portfolio)?;
        let (level, limit) = if is_risk {
            (model.deviation(figures.risk), model.deviation(bound))
        } else {
            (figures.net_return, -bound)
        };
        Ok(Some(Self { portfolio, level, limit }))
    }

    fn rules_out(&self, program: &Program<'_>, level: f64) -> bool {
        match program.form {
            Form::TargetRisk => level < self.limit - MARGIN * self.limit.abs(),
            Form::Ratio => {
                Objective::new(program, level).bound_rate * program.return_unit >= self.limit
            }
            _ => level > self.limit + MARGIN * self.limit.abs(),
        }
    }
}

pub fn findings(
    model: &Model<'_>,
    goal: Goal,
    levels: &[f64],
    options: &Options,
    start: Option<&[f64]>,
    watch: &mut Watch<'_>,
) -> Result<Vec<Finding>> {
    let program = Program::new(*model, goal, levels, watch.signals)?;
    let trusts_hint = start.is_some() && levels.len() == 1 && options.effort <= 1.0;
    let settings = Settings {
        trusts_hint,
        has_population: has_population(options, levels.len()),
        ..options.search()
    };
    let mut sweep = Sweep::new(&program, levels, settings, options.threads_for(levels.len()))?;
    if options.method == Method::Exact && options.effort == 0.0 {
        sweep.levels.iter_mut().for_each(|level| level.attempt = Some(Attempt::default()));
    } else {
        sweep.run(start.map(Portfolio::from_weights).transpose()?.as_ref(), watch)?;
    }

    let needs_extreme = goal != Goal::RiskAversion
        && options.effort > 0.0
        && sweep.levels.iter().any(Level::is_lacking);
    let extreme = if needs_extreme && !watch.stopped() {
        Extreme::find(&program, options, watch)?
    } else {
        None
    };
    if let Some(extreme) = &extreme {
        for level in sweep
            .levels
            .iter_mut()
            .filter(|it| it.is_lacking() && extreme.rules_out(&program, it.value))
        {
            level.attempt =
                Some(Attempt { bound: f64::INFINITY, is_settled: true, ..Attempt::default() });
        }
        sweep.rescue(&extreme.portfolio, watch)?;
    }
    // A proof gains from a good incumbent, unless the market is so small that it soon finds its own.
    let is_exact = options.method == Method::Exact;
    if is_exact && (!program.is_small() || options.search_time > 0.0) {
        breed(&program, &mut sweep.levels, settings, options, watch)?;
    }
    prove(&program, &mut sweep.levels, options, watch)?;
    if !is_exact {
        breed(&program, &mut sweep.levels, settings, options, watch)?;
    }

    let mut attempts = sweep.levels.iter().filter_map(|level| level.attempt.as_ref());
    let is_conflict =
        |attempt: &&Attempt| attempt.bound == f64::INFINITY && !attempt.merit.is_feasible();
    if let Some(attempt) = attempts.find(is_conflict).filter(|_| goal == Goal::RiskAversion) {
        return Err(conflict::explain(model, &attempt.conflict, options, watch)?);
    }
    sorting::sort_by_key(&mut sweep.levels, |level| level.place);
    let mut findings = memory::with_capacity(levels.len())?;
    for level in sweep.levels {
        findings.push(conclude(&program, level, extreme.as_ref())?);
    }
    Ok(findings)
}

fn conclude(program: &Program<'_>, level: Level, extreme: Option<&Extreme>) -> Result<Finding> {
    headroom()?;
    let is_stopped = program.signals.reason() != StopReason::Completed;
    let Level { value, attempt, nodes, .. } = level;
    let Attempt { portfolio, merit, bound, tally, .. } = attempt.unwrap_or_default();
    let (is_proved, bound) =
        (bound == f64::INFINITY, Objective::new(program, value).unscaled(bound));
    let reason = match extreme {
        _ if merit.is_feasible() => {
            // A portfolio in hand outranks a bound that rounding has pushed past all portfolios.
            let bound = if is_proved { f64::NEG_INFINITY } else { bound };
            return Ok(Finding { bound, nodes, tally, ..Finding::unproved(portfolio) });
        }
        Some(extreme) => {
            let none = if is_proved { "no portfolio" } else { "no portfolio that was found" };
            let best =
                if program.form == Form::TargetRisk { "least" } else { "greatest net return" };
            format!(
                "{none} {}; the {best} found is {}",
                asked(program, value),
                Number(extreme.level)
            )
        }
        None if is_proved => {
            format!("no portfolio that meets the constraints {}", asked(program, value))
        }
        None if merit == Merit::WORST && is_stopped => {
            "the solve was stopped before it found a portfolio".into()
        }
        // The final check says which constraint the nearest portfolio breaks.
        None => return Ok(Finding { bound, nodes, ..Finding::unproved(portfolio) }),
    };
    Ok(Finding { bound, nodes, ..Finding::none(reason) })
}

fn asked(program: &Program<'_>, level: f64) -> String {
    match program.goal.rate(level, &program.model) {
        Some(rate) => format!("beats {} {}", program.goal.rate_name(), Number(rate)),
        None if program.form == Form::TargetRisk => {
            format!("has a {} as low as {}", program.model.deviation_name(), Number(level))
        }
        None => format!("reaches the target return {}", Number(level)),
    }
}
