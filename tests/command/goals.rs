//! Goals, sweeps and options reach the library as they were given.

use crate::common::{Market, Random};
use crate::support::{Point, close, feed, run};
use tabufolio::Goal;

/// The market as an OR-Library file.
fn or_library(market: &Market) -> String {
    let n = market.mean.len();
    let deviation = |i: usize| market.covariance[i * n + i].sqrt();
    let mut text = format!("{n}\n");
    for i in 0..n {
        text += &format!(" {} {}\n", market.mean[i], deviation(i));
    }
    for (i, j) in (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j))) {
        let correlation = market.covariance[i * n + j] / (deviation(i) * deviation(j));
        text += &format!(" {} {} {correlation}\n", i + 1, j + 1);
    }
    text
}

#[test]
fn every_goal_gives_the_portfolio_of_the_library() {
    let market = Market::sampled(&mut Random(3), 10, 60);
    let mut problem = market.problem();
    problem.set_cardinality(2, 4).unwrap();
    problem.set_bounds(0.1, 0.6).unwrap();
    let goals = [
        ("", Goal::RiskAversion, 1.0),
        ("--lambda 0.9", Goal::RiskAversion, 0.9),
        ("--target-return 0.005", Goal::TargetReturn, 0.005),
        ("--target-return -1e-3", Goal::TargetReturn, -0.001),
        ("--target-risk 0.025", Goal::TargetRisk, 0.025),
        ("--max-sharpe", Goal::MaxSharpe, 0.0),
        ("--max-sharpe --risk-free 0.003", Goal::MaxSharpe, 0.003),
    ];
    for (flag, goal, level) in goals {
        let limits = "--min-held 2 --max-held 4 --min-weight 0.1 --max-weight 0.6";
        let point =
            feed(&format!("solve - {limits} --format json {flag}"), or_library(&market)).point();
        let solution = problem.solve(goal, &[level]).unwrap();
        let expected = &solution.points()[0];
        assert_eq!(point.get("level"), level);
        assert!(close(point.get("objective"), expected.value("objective").unwrap()), "{flag}");
        for &(asset, weight) in expected.positions() {
            assert!((point.weight(&(asset + 1).to_string()) - weight).abs() < 1e-6, "{flag}");
        }
    }
}

#[test]
fn the_demo_needs_no_flag_and_says_that_it_is_synthetic() {
    let table = run("frontier --demo").ok().says("synthetic").stdout;
    assert!(table.starts_with("Synthetic market") && table.lines().count() == 2 + 1 + 51);
    let points = run("frontier --demo --format json").points();
    assert!(points.iter().all(|point| point.weights().len() == 6));
    let falls =
        |name: &str| points.windows(2).all(|pair| pair[1].get(name) <= pair[0].get(name) + 1e-12);
    assert!(falls("return") && falls("volatility"));
    assert!(points[50].get("volatility") < 0.5 * points[0].get("volatility"));
}

#[test]
fn a_sweep_over_returns_finds_a_portfolio_that_no_lambda_reaches() {
    // Each is held alone. The second is efficient, but lies above the chord between the others.
    let market = "3\n .01 .10\n .02 .19\n .03 .20\n 1 2 0\n 1 3 0\n 2 3 0\n";
    let sweep =
        |flags: &str| feed(&format!("frontier - -k 1 --format json {flags}"), market).points();
    let holds_second = |points: &[Point]| points.iter().any(|point| point.weight("2") > 0.0);
    assert!(!holds_second(&sweep("--points 501")));
    let points = sweep("--sweep return --points 6");
    assert!(holds_second(&points));
    assert_eq!((points[0].get("level"), points[5].get("level")), (0.03, 0.01));
    assert!(points.iter().all(|point| point.get("return") >= point.get("level") - 1e-12));
}

#[test]
fn a_level_out_of_reach_fails_a_solve_but_not_a_frontier() {
    run("solve --demo --target-return 0.5").fails(3, "0.5");
    let flags = "frontier --demo --sweep return --levels -0.1,0.08,0.5";
    let points = run(&format!("{flags} --format json")).says("1 of 3 points").points();
    assert!(points[1].get("return") >= 0.08 - 1e-12);
    assert!(points[2].0["outcome"] == "infeasible" && points[2].0["return"].is_null());
    let csv = run(&format!("{flags} --format csv")).ok().stdout;
    let widths: Vec<usize> = csv.lines().map(|row| row.split(',').count()).collect();
    assert_eq!(widths, [widths[0]; 4]);
}

#[test]
fn options_are_checked_by_the_library() {
    run("solve --demo --lambda 1.5").fails(2, "lambda is 1.5");
    run("solve --demo --method annealing").fails(2, "choose from hybrid");
    run("solve --demo --option speed=11").fails(2, "unknown option \"speed\"");
    run("solve --demo --option speed").fails(2, "NAME=VALUE");
    for option in ["seed", "threads", "time-limit", "effort", "gap"] {
        run(&format!("solve --demo --{option} x"))
            .fails(2, &format!("option {}", option.replace('-', "_")));
    }
    let flags = "frontier --demo --points 9 --seed 7 --option kernels=portable --format csv";
    assert_eq!(run(flags).ok().stdout, run(&format!("{flags} --threads 2")).ok().stdout);
}

/// Far more work than any test would wait for.
const ENDLESS: &str =
    "frontier --demo -k 12 --min-weight 0.06 --levels 0.9,1 --effort 1e6 --format json";

#[test]
fn a_time_limit_gives_the_best_so_far() {
    let run = run(&format!("{ENDLESS} --time-limit 0.5")).ok().says("stopped early (time_limit)");
    assert!(run.points().iter().any(|point| point.weights().len() == 12));
}

/// Linux shows which signals a process catches, so the test knows when the solve has begun.
#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_gives_the_best_so_far() {
    let child = crate::support::command(&format!("{ENDLESS} --time-limit 60")).spawn().unwrap();
    let catches_sigint = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    let pause = || std::thread::sleep(std::time::Duration::from_millis(100));
    assert!((0..600).any(|_| {
        pause();
        catches_sigint()
    }));
    pause();
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    let document: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(document["stop_reason"], "cancelled");
    assert!(document["points"].as_array().unwrap().iter().any(|point| point["held"] == 12));
}

#[test]
fn the_exact_method_shows_its_proof() {
    let point = run("solve --demo --lambda 0.9 --method exact --format json").point();
    assert!(point.0["outcome"] == "optimal" && point.get("gap") <= 1e-6);
    assert!(point.get("bound") <= point.get("objective"));
    let table = run("solve --demo --lambda 0.9 --method exact").ok().stdout;
    assert!(["\nbound ", "\ngap ", "optimal\n"].iter().all(|word| table.contains(word)), "{table}");
}
