//! Every method against brute force, on markets of ordinary scale.

use crate::brute_force::{Optimum, optimum};
use crate::case::{Case, INFINITY, ScenarioRisk};
use crate::common::Random;
use crate::judge::{FEASIBILITY, active};
use crate::trials::{self, SAMPLE};
use tabufolio::{OptionValue, Outcome, Point};

/// The option `gap`, plus Clarabel's own error.
pub const TOLERANCE: f64 = 5e-6;
/// Market impact is solved to within this much more.
const IMPACT_GAP: f64 = 1e-5;
/// A ratio above this has so little risk that Clarabel cannot tell it from an arbitrage.
pub const VAST_RATIO: f64 = 30.0;
/// A point's own figures are exact but for rounding.
const FIGURE_ROUNDING: f64 = 1e-12;
/// Where the probabilities of the worst scenarios sum this near to the tail, rounding picks the quantile.
const PROBABILITY_ROUNDING: f64 = 1e-9;

/// What a run must achieve, beyond saying nothing false.
#[derive(Clone, Copy, PartialEq)]
enum Demand {
    Honesty,
    Optimum,
    Proof,
}

/// How far above the optimum a portfolio may be and still count as reaching it.
pub fn tolerance(case: &Case) -> f64 {
    TOLERANCE + f64::from(case.has_impact()) * IMPACT_GAP
}

/// What is wrong with a portfolio, whatever the optimum is.
pub fn portfolio_fault(case: &Case, point: &Point) -> Option<String> {
    let x = point.weights().ok()?;
    let (reward, variance) = case.figures(&x);
    let is_off = |name: &str, value: f64| {
        !(0.0..=FIGURE_ROUNDING).contains(&(point.value(name).unwrap() - value).abs())
    };
    if is_off("return", reward) || is_off("variance", variance) {
        return Some(format!("its return is {reward} and its variance {variance}"));
    }
    if let Some(ScenarioRisk { scenarios, measure, .. }) = &case.scenario_risk {
        let [low, high] = [-PROBABILITY_ROUNDING, PROBABILITY_ROUNDING]
            .map(|by| scenarios.quantile(measure.confidence() + by, &active(&x, &case.benchmark)));
        let (risk, quantiles) = (case.risk(&x), low - FIGURE_ROUNDING..=high + FIGURE_ROUNDING);
        if is_off("risk", risk) || !quantiles.contains(&point.value("value_at_risk").unwrap()) {
            return Some(format!("its risk is {risk} and its value at risk {low}"));
        }
    }
    case.violation(&x, FEASIBILITY).map(|rule| format!("the portfolio breaks {rule}"))
}

fn fault(case: &Case, optimum: &Optimum, point: Option<&Point>, demand: Demand) -> Option<String> {
    if let Some(fault) = point.and_then(|point| portfolio_fault(case, point)) {
        return Some(fault);
    }
    let outcome = point.map_or(Outcome::Infeasible, Point::outcome);
    let weights = point.and_then(|point| point.weights().ok());
    let Some(best) = &optimum.best else {
        let is_right = outcome == Outcome::Infeasible
            || outcome == Outcome::NotFound && demand != Demand::Proof;
        return (optimum.is_complete && !is_right).then(|| "brute force finds no portfolio".into());
    };
    let (least, scale) = case.objective(best);
    let found = weights.map_or(INFINITY, |x| case.objective(&x).0);
    let bound = point.map_or(INFINITY, |point| point.value("bound").unwrap());
    let is_vast = least < -VAST_RATIO;
    let excess =
        |value: f64| if is_vast { (value + VAST_RATIO).max(0.0) } else { (value - least) / scale };
    let claims_optimum = demand != Demand::Honesty || outcome == Outcome::Optimal;
    let faults = [
        (outcome == Outcome::Infeasible, "it is called infeasible"),
        (excess(bound) > TOLERANCE, "the bound passes the optimum"),
        (optimum.is_complete && excess(found) < -TOLERANCE, "it beats brute force"),
        (claims_optimum && excess(found) > tolerance(case), "it misses the optimum"),
        (demand == Demand::Proof && outcome != Outcome::Optimal && !is_vast, "it is not proved"),
    ];
    let (_, fault) = faults.iter().find(|fault| fault.0)?;
    Some(format!("{fault}: excess {:e}, optimum {least} at {best:?}", excess(found)))
}

/// Options, and what they must achieve.
type Run = (Vec<(&'static str, OptionValue<'static>)>, Demand);

fn run_fault(case: &Case, optimum: &Optimum, (mut options, demand): Run) -> Option<String> {
    options.extend(case.has_impact().then_some(("gap", IMPACT_GAP.into())));
    let point = case.solve(&options);
    let fault = fault(case, optimum, point.as_ref(), demand)?;
    Some(format!("{options:?}: {fault}; {point:?}"))
}

/// What is wrong with a method's answer, which must be the optimum, and from `exact` a proved one.
pub fn method_fault(case: &Case, optimum: &Optimum, method: &'static str) -> Option<String> {
    let demand = if method == "exact" { Demand::Proof } else { Demand::Optimum };
    run_fault(case, optimum, (vec![("method", method.into())], demand))
}

fn runs(seed: u64) -> Vec<Run> {
    let (exact, no_search) = (("method", "exact".into()), ("effort", 0.into()));
    let mut runs = vec![
        (vec![("seed", (seed as i64).into())], Demand::Optimum),
        (vec![("kernels", "portable".into()), ("tight_bound", true.into())], Demand::Optimum),
        (vec![no_search], Demand::Honesty),
        (vec![("node_limit", 0.into())], Demand::Honesty),
        (vec![exact], Demand::Proof),
        (vec![exact, no_search], Demand::Proof),
    ];
    let stopped = |nodes: i32| vec![exact, no_search, ("node_limit", nodes.into())];
    runs.extend([0, 1, 2, 5, 12].map(|nodes| (stopped(nodes), Demand::Honesty)));
    runs
}

fn check_cases(default_count: u64, draw: impl Fn(&mut Random) -> Case) {
    let (mut feasible, mut infeasible) = (0, 0);
    let count = trials::run(default_count, draw, |seed, case| {
        let optimum = optimum(case);
        feasible += u64::from(optimum.is_complete && optimum.best.is_some());
        infeasible += u64::from(optimum.is_complete && optimum.best.is_none());
        runs(seed).into_iter().filter_map(|run| run_fault(case, &optimum, run)).collect()
    });
    println!("{feasible} feasible and {infeasible} infeasible cases of {count}");
    let is_varied = feasible > count / 3 && infeasible > 0;
    assert!(count < SAMPLE || is_varied && feasible + infeasible > count * 8 / 10);
}

#[test]
fn counts_and_bounds_agree_with_brute_force() {
    check_cases(100, |random| Case::plain(random, 12));
}

#[test]
fn mandates_agree_with_brute_force() {
    check_cases(300, |random| Case::mandate(random, 10));
}

#[test]
fn long_short_mandates_agree_with_brute_force() {
    check_cases(300, |random| Case::long_short(random, 5));
}

#[test]
fn trading_rules_agree_with_brute_force() {
    check_cases(300, |random| Case::trading(random, 5));
}

#[test]
fn lots_agree_with_brute_force() {
    check_cases(300, |random| Case::in_lots(random, 5));
}

#[test]
fn counts_and_bounds_agree_under_scenario_risk() {
    check_cases(100, |random| Case::plain(random, 8).with_few_scenarios(random));
}

#[test]
fn mandates_agree_under_scenario_risk() {
    check_cases(100, |random| Case::mandate(random, 7).with_few_scenarios(random));
}

#[test]
fn long_short_mandates_agree_under_scenario_risk() {
    check_cases(100, |random| Case::long_short(random, 4).with_few_scenarios(random));
}

#[test]
fn trading_rules_agree_under_scenario_risk() {
    check_cases(100, |random| Case::trading(random, 4).with_few_scenarios(random));
}

#[test]
fn lots_agree_under_scenario_risk() {
    check_cases(100, |random| Case::in_lots(random, 4).with_few_scenarios(random));
}

/// Kinds of case that the first hundred seeds lack.
#[test]
fn rare_kinds_agree_under_scenario_risk() {
    type Draw = fn(&mut Random) -> Case;
    let kinds: [(&str, u64, Draw); 6] = [
        ("a leaf after a steep trade-off", 675, |random| Case::mandate(random, 7)),
        ("a ratio after a steep trade-off", 970, |random| Case::trading(random, 4)),
        ("a blend under a risk limit", 1471, |random| Case::long_short(random, 4)),
        ("a risk limit at the end of a chord", 5289, |random| Case::long_short(random, 4)),
        ("no return at all, at λ = 0", 867, |random| Case::long_short(random, 4)),
        ("only the empty portfolio", 2743, |random| Case::in_lots(random, 4)),
    ];
    for (kind, seed, draw) in kinds {
        let random = &mut Random(seed);
        let case = draw(random).with_few_scenarios(random);
        let optimum = optimum(&case);
        let fault = runs(seed).into_iter().find_map(|run| run_fault(&case, &optimum, run));
        assert_eq!(fault, None, "{kind}");
    }
}
