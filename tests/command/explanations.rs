//! `--explain`, the information ratio, and the figures in a message on infeasibility.

use crate::long_short::{assert_weights, small};
use crate::support::{close, run};
use serde_json::Value;

fn sum(rows: &Value, column: &str) -> f64 {
    rows.as_array().unwrap().iter().map(|row| row[column].as_f64().unwrap()).sum()
}

#[test]
fn the_parts_of_the_risk_sum_to_the_whole() {
    let point = run("solve --demo --lambda 0.9 --explain --format json").point();
    for table in ["assets", "factors"] {
        let rows = &point.0["explanation"][table];
        assert!(close(sum(rows, "risk"), point.get("volatility")), "{table}");
        assert!(close(sum(rows, "risk_share"), 1.0), "{table}");
    }
    let text = run("solve --demo --lambda 0.9 --explain").ok().stdout;
    assert!(
        ["\nrisk by asset ", "\nrisk by factor ", "\nconstraint "]
            .iter()
            .all(|it| text.contains(it))
    );
}

#[test]
fn a_shadow_price_is_what_the_limit_costs() {
    // Each unit of the group's cap moves weight from a return of 4% to one of 10%.
    let mandate = "groups.best = { assets = [1], max_weight = 0.7 }";
    let solve = |flags: &str| small("explain", &format!("--lambda 0 {flags}"), mandate);
    let point = solve("--explain --format json").point();
    let explanation = &point.0["explanation"];
    let mut rows = explanation["constraints"].as_array().unwrap().iter();
    let group = rows.find(|row| row["kind"] == "group_weight").unwrap();
    assert!(group["index"] == 0 && group["lower"].is_null() && group["slack"] == 0.0, "{group}");
    assert!((group["shadow_price"].as_f64().unwrap() + 0.06).abs() < 1e-7, "{group}");
    assert!(explanation["factors"].is_null());

    let table = solve("--explain").ok().stdout;
    let line = table.lines().find_map(|line| line.strip_prefix("the weight of group \"best\""));
    assert_eq!(
        line.unwrap().split_whitespace().collect::<Vec<_>>(),
        ["0.7", "-", "0.7", "0", "-0.06"]
    );
    let csv = solve("--explain --format csv").ok().says("shadow_price");
    assert_eq!(csv.stdout, solve("--format csv").stdout);
}

#[test]
fn the_information_ratio_is_measured_from_the_benchmark() {
    // Held alone, the first asset gains 3.6% on this benchmark at a tracking error of √0.018.
    let mandate = "benchmark = { 1 = 0.4, 2 = 0.6 }\nmax_held = 1";
    let solve = |flags: &str| small("ratio", flags, mandate);
    for (flag, hurdle) in [("", 0.0), ("--hurdle 0.01", 0.01)] {
        let run = solve(&format!("--max-information-ratio --format json {flag}"));
        assert!(run.stdout.contains("\"goal\": \"max_information_ratio\""), "{run:?}");
        let point = run.point();
        assert_weights(&point, [1.0, 0.0, 0.0], flag);
        assert!(close(point.get("active_return"), 0.036));
        assert!(close(-point.get("objective"), (0.036 - hurdle) / 0.018_f64.sqrt()));
    }
    assert!(solve("--max-information-ratio").ok().stdout.contains("information_ratio  0.268328"));
    solve("--max-sharpe").ok().says("tracking error");
    run("solve --demo --max-information-ratio").fails(2, "needs a benchmark");
    run("solve --demo --hurdle 0.01").fails(2, "--max-information-ratio");
}

#[test]
fn a_conflict_comes_with_its_figures() {
    let floor =
        |asset: usize| format!("groups.g{asset} = {{ assets = [{asset}], min_weight = 0.45 }}\n");
    small("conflict", "", &[1, 2, 3].map(floor).concat()).fails(3, "1.35");
    let drifted = "turnover_limit = 0.1\nmax_held = 2\nholdings = { 1 = 0.6, 2 = 0.25, 3 = 0.15 }";
    small("conflict", "", drifted).fails(3, "0.3");
}
