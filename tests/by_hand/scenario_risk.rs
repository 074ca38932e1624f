//! CVaR and mean absolute deviation: their figures, their optima and their parts.

use crate::common::scenarios::{Measure, Scenarios};
use crate::common::{
    METHODS, Random, answers, assert_near, assert_solves, column, point, seeds, texts,
};
use Measure::{Cvar, Mad};
use tabufolio::{Goal, Outcome, Problem};

/// One asset's returns. Their mean is −0.01.
const FIVE: [f64; 5] = [0.02, -0.10, 0.07, 0.0, -0.04];
/// With w in the first asset, the returns are 0.12w − 0.02 and 0.04 − 0.08w, and their mean is
/// 0.01 + 0.02w. From w = 0.3 up, the worse loss is 0.08w − 0.04 and the MAD is 0.1w − 0.03.
pub const HEDGE: [f64; 4] = [0.10, -0.02, -0.04, 0.04];

pub fn problem(assets: usize, returns: &[f64], given: Option<&[f64]>, measure: Measure) -> Problem {
    let mut problem = Problem::new(assets).unwrap();
    problem.set_scenarios(returns, given).unwrap();
    measure.choose(&mut problem).unwrap();
    problem
}

#[track_caller]
fn assert_figures(given: Option<&[f64]>, measure: Measure, figures: &[(&str, f64)]) {
    assert_solves(&problem(1, &FIVE, given, measure), Goal::RiskAversion, 1.0, &[1.0], figures);
}

#[test]
fn a_tail_takes_whole_scenarios_and_part_of_the_next() {
    let tails = [
        (0.6, (0.10 + 0.04) / 2.0, 0.0),
        (0.7, (0.10 + 0.5 * 0.04) / 1.5, 0.04),
        (0.8, 0.10, 0.04),
        (0.9, 0.10, 0.10),
        (1.0 - 1e-12, 0.10, 0.10),
        (0.1, (0.10 + 0.04 - 0.02 - 0.5 * 0.07) / 4.5, -0.07),
        (1e-12, 0.01, -0.07),
    ];
    for (confidence, cvar, quantile) in tails {
        let figures = [("risk", cvar), ("objective", cvar), ("value_at_risk", quantile)];
        assert_figures(None, Cvar(confidence), &figures);
    }
    // The deviations are 0.03, −0.09, 0.08, 0.01 and −0.03.
    let variance = 0.0164 / 4.0;
    let moments = [("return", -0.01), ("variance", variance), ("volatility", f64::sqrt(variance))];
    assert_figures(None, Cvar(0.9), &moments);
    assert_figures(None, Mad, &moments);
    assert_figures(None, Mad, &[("risk", 0.24 / 5.0), ("value_at_risk", 0.10)]);
}

#[test]
fn probabilities_weigh_the_scenarios_whatever_their_sum() {
    for total in [1.0, 10.0, 1e-6] {
        let given = [0.4, 0.1, 0.2, 0.0, 0.3].map(|probability| total * probability);
        let cvar = (0.1 * 0.10 + 0.15 * 0.04) / 0.25;
        assert_figures(Some(&given), Cvar(0.75), &[("risk", cvar), ("value_at_risk", 0.04)]);
        assert_figures(Some(&given), Cvar(0.5), &[("risk", 0.04), ("value_at_risk", -0.02)]);
        // The mean is 0, and the squares of the probabilities sum to 0.3.
        assert_figures(Some(&given), Mad, &[("risk", 0.044), ("variance", 0.00262 / 0.7)]);
        let solution = problem(1, &FIVE, Some(&given), Mad).solve(Goal::RiskAversion, &[1.0]);
        let is_warned = solution.unwrap().warnings().iter().any(|it| it.contains("probabilities"));
        assert_eq!(is_warned, total != 1.0);
    }
    // A loss that cannot happen is in no tail, and a gain that cannot happen is no quantile.
    let given = [1.0, 0.0, 0.0, 1.0, 1.0];
    assert_figures(Some(&given), Cvar(0.999), &[("risk", 0.04), ("value_at_risk", 0.04)]);
    assert_figures(Some(&given), Cvar(1e-15), &[("value_at_risk", -0.02)]);
}

#[test]
fn each_goal_takes_the_risk_in_the_units_of_return() {
    let optima = [
        (Cvar(0.5), Goal::RiskAversion, 1.0, 0.3, -0.016),
        (Cvar(0.5), Goal::RiskAversion, 0.3, 0.3, -0.3 * 0.016 - 0.7 * 0.016),
        (Cvar(0.5), Goal::RiskAversion, 0.1, 1.0, 0.1 * 0.04 - 0.9 * 0.03),
        (Cvar(0.5), Goal::TargetReturn, 0.024, 0.7, 0.016),
        (Cvar(0.5), Goal::TargetRisk, -0.008, 0.4, -0.018),
        (Cvar(0.5), Goal::MaxSharpe, 0.022, 1.0, -0.008 / 0.04),
        (Mad, Goal::RiskAversion, 0.2, 0.3, -0.8 * 0.016),
        (Mad, Goal::RiskAversion, 0.1, 1.0, 0.1 * 0.07 - 0.9 * 0.03),
        (Mad, Goal::TargetReturn, 0.024, 0.7, 0.04),
        (Mad, Goal::TargetRisk, 0.02, 0.5, -0.02),
        (Mad, Goal::MaxSharpe, 0.022, 1.0, -0.008 / 0.07),
    ];
    for (measure, goal, level, first, objective) in optima {
        let (problem, weights) = (problem(2, &HEDGE, None, measure), [first, 1.0 - first]);
        assert_solves(&problem, goal, level, &weights, &[("objective", objective)]);
    }
    let beyond = point(&problem(2, &HEDGE, None, Cvar(0.5)), Goal::TargetRisk, -0.017);
    assert_eq!(beyond.outcome(), Outcome::Infeasible);
}

#[test]
fn a_ratio_with_no_loss_in_its_tail_is_infinite_and_warned_of() {
    let problem = problem(2, &HEDGE, None, Cvar(0.5));
    for point in answers(&problem, Goal::MaxSharpe, 0.018) {
        assert!((0.4..=0.5).contains(&point.weights().unwrap()[0]), "{point:?}");
        assert_eq!(point.value("objective").unwrap(), f64::NEG_INFINITY);
    }
    assert_eq!(problem.solve(Goal::MaxSharpe, &[0.018]).unwrap().warnings().len(), 1);
    assert!(problem.solve(Goal::MaxSharpe, &[0.022]).unwrap().warnings().is_empty());
}

#[test]
fn a_count_and_a_benchmark_change_the_optimum() {
    let mut problem = problem(2, &HEDGE, None, Cvar(0.5));
    problem.set_cardinality(1, 1).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 1.0, &[0.0, 1.0], &[("risk", 0.02)]);
    // The first asset alone is 0.1 from the benchmark, which loses 0.1 × 0.08 in the second scenario.
    problem.set_benchmark(&[0.9, 0.1]).unwrap();
    let figures = [("risk", 0.008), ("value_at_risk", -0.012)];
    assert_solves(&problem, Goal::RiskAversion, 1.0, &[1.0, 0.0], &figures);
}

#[test]
fn a_risk_limit_stays_a_limit_on_volatility() {
    let mut problem = problem(2, &HEDGE, None, Mad);
    // With two scenarios, the volatility is √2 times the MAD.
    problem.add_risk_limit(&[0.0; 2], 0.03 * 2.0_f64.sqrt()).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[0.6, 0.4], &[("risk", 0.03)]);
    problem.set_covariance(&[0.0018 / 0.64, 0.0, 0.0, 0.0]).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[0.8, 0.2], &[("risk", 0.05)]);
}

#[test]
fn a_hedge_has_a_negative_part_of_the_risk_and_a_target_has_a_price() {
    for (measure, slopes, price) in [(Cvar(0.5), [0.04, -0.04], 4.0), (Mad, [0.07, -0.03], 5.0)] {
        let (problem, weights) = (problem(2, &HEDGE, None, measure), [0.7, 0.3]);
        let table = problem.explain_assets(&weights).unwrap();
        let parts = [0.7 * slopes[0], 0.3 * slopes[1]];
        assert_near(&column(&table, "marginal_risk"), &slopes);
        assert_near(&column(&table, "risk"), &parts);
        assert_near(&column(&table, "risk_share"), &parts.map(|it| it / (parts[0] + parts[1])));

        let table = problem.explain_constraints(&weights, Goal::TargetReturn, 0.024).unwrap();
        let row = texts(&table, "kind").iter().position(|&it| it == "target_return").unwrap();
        assert_near(&column(&table, "shadow_price")[row..=row], &[price]);
    }
}

#[test]
fn the_parts_sum_to_the_risk_and_are_its_slopes() {
    const STEP: f64 = 1e-6;
    const SLOPE_ROUNDING: f64 = 1e-9;
    for seed in seeds(100) {
        let random = &mut Random(seed);
        let (n, count) = (random.int(1, 12), random.int(2, 70));
        let measure = random.pick(&[Mad, Cvar(0.1), Cvar(0.5), Cvar(0.93)]);
        // Returns in whole hundredths tie, which leaves a range of slopes.
        let grid = random.pick(&[1e2, 1e9]);
        let mut draw = |len: usize, size: f64| -> Vec<f64> {
            (0..len).map(|_| (size * random.normal() * grid).round() / grid).collect()
        };
        let returns: Vec<Vec<f64>> = (0..count).map(|_| draw(n, 0.02)).collect();
        let (weights, benchmark) = (draw(n, 1.0), draw(n, 0.3));
        let given = (seed % 2 == 0).then(|| (0..count).map(|s| (s % 4) as f64).collect());
        let mut problem = problem(n, &returns.concat(), given.as_deref(), measure);
        problem.set_benchmark(&benchmark).unwrap();
        let (table, scenarios) =
            (problem.explain_assets(&weights).unwrap(), Scenarios { returns, given });
        let risk_with = |asset: usize, step: f64| {
            let moved = |i: usize| weights[i] - benchmark[i] + f64::from(i == asset) * step;
            scenarios.risk(measure, &(0..n).map(moved).collect::<Vec<_>>())
        };
        let risk = risk_with(0, 0.0);
        assert!((column(&table, "risk").iter().sum::<f64>() - risk).abs() < 1e-14, "seed {seed}");
        for (&asset, slope) in column(&table, "asset").iter().zip(column(&table, "marginal_risk")) {
            let [below, above] =
                [-STEP, STEP].map(|by| (risk_with(asset as usize, by) - risk) / by);
            let slopes = below - SLOPE_ROUNDING..=above + SLOPE_ROUNDING;
            assert!(slopes.contains(&slope), "seed {seed}: {slope} is not in {slopes:?}");
        }
    }
}

#[test]
fn scenario_risk_gives_the_same_bits_on_any_number_of_threads() {
    let random = &mut Random(11);
    let sizes = [(12, 60, Cvar(0.9)), (10, 40, Mad), (5, 1500, Cvar(0.95))];
    for (n, count, measure) in sizes {
        let mut draw = |at: usize| 0.001 * (at % n) as f64 + 0.03 * random.normal();
        let returns: Vec<f64> = (0..n * count).map(&mut draw).collect();
        let mut problem = problem(n, &returns, None, measure);
        problem.set_cardinality(3, 3).unwrap();
        problem.set_bounds(0.05, 1.0).unwrap();
        for method in METHODS {
            problem.set_option("method", method).unwrap();
            let [alone, others @ ..] = [1, 2, 5].map(|threads| {
                problem.set_option("threads", threads).unwrap();
                problem.solve(Goal::RiskAversion, &[0.05, 0.2, 0.5, 1.0]).unwrap()
            });
            assert!(others.iter().all(|it| *it == alone), "{method} under {measure:?}");
        }
    }
}

#[test]
fn an_asset_whose_risk_is_only_rounding_does_not_hide_the_best_ratio() {
    // The first asset earns 0.003 but for its last bit, and the second 0.02 ± 0.05.
    let almost = f64::from_bits(0.003_f64.to_bits() + 1);
    let problem = problem(2, &[0.003, 0.07, almost, -0.03], None, Mad);
    let solution = problem.solve(Goal::MaxSharpe, &[0.0]).unwrap();
    assert_eq!(solution.points()[0].positions(), [(0, 1.0)]);
    assert!(solution.points()[0].value("objective").unwrap() < -1e15);
}
