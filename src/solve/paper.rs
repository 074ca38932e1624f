//! The method `token-ring`: what it refuses, and one search for each level.

use super::options::Options;
use crate::error::{Number, Result, ensure, invalid};
use crate::jobs;
use crate::memory;
use crate::model::{CountRange, Finding, Goal, Interval, Model, Portfolio};
use crate::random::Random;
use crate::search::paper::{Bounds, Instance, Search, first_assets};
use crate::watch::Watch;

pub(super) fn findings(
    model: &Model<'_>,
    goal: Goal,
    levels: &[f64],
    options: &Options,
    start: Option<&[f64]>,
    watch: &mut Watch<'_>,
) -> Result<Vec<Finding>> {
    let settings = options.ring;
    ensure!(
        settings.smallest_step <= settings.largest_step,
        "option ring_smallest_step is {}, above ring_largest_step, {}",
        Number(settings.smallest_step),
        Number(settings.largest_step)
    );
    let (held, bounds) = expressed(model, goal)?;
    let assets = &first_assets(model, start)?[..held];

    let mut points = memory::collected(levels.iter().map(|&lambda| (lambda, None)))?;
    let mut threads = memory::filled(options.threads_for(levels.len()), ())?;
    jobs::run(&mut threads, &mut points, watch, |(), (lambda, found), watch| {
        if !watch.overdue() {
            let instance = Instance { model: *model, bounds, lambda: *lambda };
            let random = Random::new(options.seed, lambda.to_bits());
            let best = Search::new(instance, assets, settings, random, watch)?.t2(watch);
            *found = Some(Portfolio::new(best.positions())?);
        }
        watch.step();
        Ok(())
    })?;
    let skipped = || Finding::none("the solve was stopped before this point".into());
    memory::collected(
        points.into_iter().map(|(_, found)| found.map_or_else(skipped, Finding::unproved)),
    )
}

/// K, ε and δ. Fails, by name, on whatever the paper's model does not have.
fn expressed(model: &Model<'_>, goal: Goal) -> Result<(usize, Bounds)> {
    let (mandate, label) = (model.mandate, |asset: usize| model.names.label(asset));
    let CountRange { least, most } = model.possible_counts()?;
    let (exposure, trading) = (&mandate.exposure, &mandate.trading);
    let limits = |asset: usize| (mandate.buy_in[asset], mandate.cap[asset]);
    let first = mandate.allowed().next().unwrap_or(0);
    let (buy_in, cap) = limits(first);
    let unequal = mandate.allowed().find(|&asset| limits(asset) != (buy_in, cap));
    let foreign = [
        match goal {
            Goal::RiskAversion => None,
            Goal::TargetReturn => Some("a target return".into()),
            Goal::TargetRisk => Some("a target risk".into()),
            Goal::MaxSharpe => Some("the greatest Sharpe ratio".into()),
            Goal::MaxInformationRatio => Some("the greatest information ratio".into()),
        },
        unequal.map(|other| {
            format!("bounds that differ, as for {} and {}", label(first), label(other))
        }),
        // With no buy-in, K assets of which some may be at 0 are any number up to K.
        (least < most && buy_in > 0.0).then(|| format!("a range of {least} to {most} holdings")),
        mandate
            .required
            .iter()
            .position(|&is| is)
            .map(|asset| format!("required {}", label(asset))),
        mandate.groups.first().map(|group| group.label.to_string()),
        mandate.linear.first().map(|row| row.label.to_string()),
    ];
    let rules = [
        (model.scenario_risk().is_some(), "scenario risk"),
        (mandate.benchmark.is_some(), "a benchmark"),
        (trading.turnover_limit.is_some(), "a turnover limit"),
        (trading.costs.is_some(), "trading costs"),
        (mandate.has_shorts(), "short positions"),
        (mandate.budget() != Interval::point(1.0), "a budget other than 1"),
        (exposure.gross_limit.is_some_and(|limit| limit < 1.0), "a gross limit"),
        (exposure.sides != [None, None], "limits on a side"),
        (exposure.concentration.is_some(), "a concentration limit"),
        (!mandate.risk_limits.is_empty(), "a risk limit"),
        (trading.trade_limit.is_some(), "a limit on the number of trades"),
        (trading.min_trades.is_some(), "a minimum trade"),
        (trading.fixed_costs.is_some(), "fixed costs"),
        (trading.impact.is_some(), "market impact"),
        (trading.lots.is_some(), "whole lots"),
    ];
    let rules = rules.into_iter().filter(|&(is_set, _)| is_set).map(|(_, rule)| rule.into());
    let foreign: Vec<String> = foreign.into_iter().flatten().chain(rules).collect();
    if foreign.is_empty() {
        return Ok((most, Bounds { buy_in, cap: cap.min(1.0) }));
    }
    let foreign = foreign.join("; ");
    Err(invalid(format!("the method token-ring cannot express {foreign}. Use hybrid or exact")))
}
