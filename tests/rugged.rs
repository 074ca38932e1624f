//! Levels with many local optima: the population, the kernel, and what a result says of its walks.

mod common;

use common::{Market, Random, point};
use std::ops::ControlFlow;
use tabufolio::{Goal, Outcome, Point, Problem, StopReason};

/// Tracks an index of `held` hidden assets, with too few periods to tell them easily from the rest. So the
/// optimum has no risk. Also gives the index's weights.
fn planted(seed: u64, held: usize) -> (Problem, Vec<f64>) {
    const ASSETS: usize = 160;
    let random = &mut Random(seed);
    let mut problem = Market::sampled(random, ASSETS, 3 * held).problem();
    let mut index = vec![0.0; ASSETS];
    (0..held).for_each(|k| index[k * (ASSETS / held) + random.int(0, 3)] = 1.0 / held as f64);
    problem.set_benchmark(&index).unwrap();
    problem.set_cardinality(held, held).unwrap();
    problem.set_bounds(0.01, 1.0).unwrap();
    (problem, index)
}

/// Tracks every asset with a few, within narrow limits on five sectors.
fn sector_neutral(seed: u64) -> Problem {
    const ASSETS: usize = 150;
    let mut problem = Market::sampled(&mut Random(seed), ASSETS, 100).problem();
    problem.set_benchmark(&[1.0 / ASSETS as f64; ASSETS]).unwrap();
    problem.set_cardinality(8, 10).unwrap();
    problem.set_bounds(0.02, 0.3).unwrap();
    for sector in 0..5 {
        let members: Vec<usize> = (sector..ASSETS).step_by(5).collect();
        problem.add_group(&members, 0.19, 0.21, 0, ASSETS).unwrap();
    }
    problem
}

fn least_risk(problem: &Problem) -> Point {
    point(problem, Goal::RiskAversion, 1.0)
}

fn value(point: &Point, name: &str) -> f64 {
    point.value(name).unwrap()
}

#[test]
fn a_planted_index_is_found_where_the_first_walks_miss_it() {
    let (mut by_first_walks, mut by_default) = (0, 0);
    for seed in 0..10 {
        let (mut problem, index) = planted(seed, 12);
        let is_found = |problem: &Problem| {
            let weights = least_risk(problem).weights().unwrap();
            weights.iter().zip(&index).all(|(x, hidden)| (x - hidden).abs() < 1e-6)
        };
        by_default += usize::from(is_found(&problem));
        problem.set_option("effort", 0).unwrap();
        by_first_walks += usize::from(is_found(&problem));
    }
    assert!(by_default >= 9 && by_first_walks <= 6, "{by_default} and {by_first_walks} of 10");
}

#[test]
fn more_effort_on_a_plain_problem_goes_to_the_population() {
    let (mut problem, _) = planted(0, 12);
    problem.set_benchmark(&[1.0 / 160.0; 160]).unwrap();
    let [twice, thrice] = [2, 3].map(|effort| {
        problem.set_option("effort", effort).unwrap();
        value(&least_risk(&problem), "walks")
    });
    // The ring's walks are the same in both, and the rest come in generations of eight.
    assert!(thrice > twice && (thrice - twice) % 8.0 == 0.0, "{twice} and {thrice} walks");
}

#[test]
fn any_number_of_threads_gives_the_same_point() {
    let mut problem = sector_neutral(1);
    let [one, two, five] = [1, 2, 5].map(|threads| {
        problem.set_option("threads", threads).unwrap();
        least_risk(&problem)
    });
    assert!(value(&one, "walks") > 8.0);
    assert!(one == two && one == five);
}

#[test]
fn walks_that_agree_end_the_search_and_more_effort_asks_for_more() {
    let mut problem = sector_neutral(2);
    let usual = least_risk(&problem);
    problem.set_option("effort", 3).unwrap();
    let long = least_risk(&problem);
    assert!((1.0..=value(&usual, "walks")).contains(&value(&usual, "agreeing_walks")));
    assert!(value(&long, "walks") > value(&usual, "walks"));
    assert!(value(&long, "objective") <= value(&usual, "objective") * (1.0 + 1e-9));
}

#[test]
fn a_search_time_outlasts_the_evidence_but_not_a_proof_or_a_cancellation() {
    let mut problem = sector_neutral(3);
    let mut reports = 0;
    let usual = problem.solve_with_progress(Goal::RiskAversion, &[1.0], |_| {
        reports += 1;
        ControlFlow::Continue(())
    });
    assert_eq!(usual.unwrap().stop_reason(), StopReason::Completed);

    problem.set_option("search_time", 1e6).unwrap();
    let mut left = 3 * reports + 10;
    let long = problem.solve_with_progress(Goal::RiskAversion, &[1.0], |_| {
        left -= 1;
        if left > 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let long = long.unwrap();
    assert_eq!(
        (long.stop_reason(), long.points()[0].outcome()),
        (StopReason::Cancelled, Outcome::Feasible)
    );

    let mut convex = Market::sampled(&mut Random(3), 30, 100).problem();
    convex.set_option("search_time", 1e6).unwrap();
    assert_eq!(least_risk(&convex).outcome(), Outcome::Optimal);

    problem.set_option("search_time", 0.02).unwrap();
    let short = problem.solve(Goal::RiskAversion, &[0.99, 1.0]).unwrap();
    assert_eq!(short.stop_reason(), StopReason::Completed);
    assert!(short.points().iter().all(|point| point.outcome() == Outcome::Feasible));

    problem.set_option("search_time", 1e6).unwrap();
    problem.set_option("time_limit", 0.2).unwrap();
    let cut = problem.solve(Goal::RiskAversion, &[1.0]).unwrap();
    assert_eq!(cut.stop_reason(), StopReason::TimeLimit);
}

#[test]
fn a_search_time_that_is_already_over_still_gets_one_generation() {
    let mut problem = sector_neutral(4);
    problem.set_option("search_time", 1e-9).unwrap();
    assert!(value(&least_risk(&problem), "walks") > 8.0);
}

#[test]
fn walks_agree_on_a_portfolio_in_lots() {
    let mut problem = sector_neutral(5);
    problem.set_lots(&[0.001; 150]).unwrap();
    problem.set_budget(0.99, 1.0).unwrap();
    problem.set_option("node_limit", 0).unwrap();
    assert!(value(&least_risk(&problem), "agreeing_walks") >= 1.0);
}

/// Made as Frangioni and Gentile's instances are: a strong diagonal, and buy-ins that only just fit.
#[test]
fn tight_buy_ins_on_a_strong_diagonal_get_the_proved_optimum() {
    const ASSETS: usize = 130;
    for seed in 0..4 {
        let random = &mut Random(seed);
        let mut covariance = vec![0.0; ASSETS * ASSETS];
        for i in 0..ASSETS {
            for j in 0..i {
                covariance[i * ASSETS + j] = random.between(1.0, 10.0);
                covariance[j * ASSETS + i] = covariance[i * ASSETS + j];
            }
            covariance[i * ASSETS + i] = random.between(2000.0, 4000.0);
        }
        let mut draw = |low: f64, high: f64| {
            (0..ASSETS).map(|_| random.between(low, high)).collect::<Vec<_>>()
        };
        let mut problem = Market { mean: draw(0.002, 0.01), covariance }.problem();
        problem.set_asset_bounds(&draw(0.075, 0.125), &draw(0.375, 0.425)).unwrap();
        let found = point(&problem, Goal::TargetReturn, 0.007);
        problem.set_option("method", "exact").unwrap();
        problem.set_option("effort", 0).unwrap();
        let proved = point(&problem, Goal::TargetReturn, 0.007);
        problem.set_option("effort", 1).unwrap();
        problem.set_option("node_limit", 20).unwrap();
        assert!(value(&point(&problem, Goal::TargetReturn, 0.007), "nodes") <= 20.0);
        let optimum = value(&proved, "objective");
        assert_eq!(proved.outcome(), Outcome::Optimal);
        assert!(value(&found, "objective") <= optimum * (1.0 + 1e-6), "seed {seed}");
        assert!((0.9 * optimum..=optimum).contains(&value(&found, "bound")), "seed {seed}");
    }
}
