//! Shorts, cash and leverage: their keys and flags, their reports and their worked examples.

use crate::mandates::{demo, example, within};
use crate::support::{Point, Run, close, feed, path, records, run, save};

/// Three uncorrelated assets, called 1, 2 and 3, that return 10%, 4% and -5%.
const MARKET: &str = "3\n .10 .2\n .04 .1\n -.05 .2\n 1 2 0\n 1 3 0\n 2 3 0\n";

/// Solves `MARKET` under a mandate. `test` names its file, since tests run at the same time.
pub fn small(test: &str, flags: &str, mandate: &str) -> Run {
    save(&format!("{test}.txt"), MARKET);
    feed(&format!("solve {test}.txt --mandate - {flags}"), mandate)
}

#[track_caller]
pub fn assert_weights(point: &Point, expected: [f64; 3], case: &str) {
    let found = ["1", "2", "3"].map(|name| point.weight(name));
    let agree = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-6);
    assert!(agree, "{case}: {found:?}, not {expected:?}");
}

fn side(point: &Point, sign: f64) -> Vec<f64> {
    point.weights().iter().map(|(_, weight)| sign * weight).filter(|&size| size > 0.0).collect()
}

fn sector(point: &Point, prefix: &str) -> f64 {
    (1..=8).map(|number| point.weight(&format!("{prefix}{number}"))).sum()
}

#[test]
fn each_key_gives_the_greatest_return_that_it_allows() {
    let cases = [
        ("max_short = 0.3", [1.0, 0.3, -0.3]),
        ("max_short = 0.3\nmax_weight = 2", [1.6, -0.3, -0.3]),
        ("max_short = 0.3\nmax_weight = 2\nassets.2.max_short = 0", [1.3, 0.0, -0.3]),
        ("min_short = 0.1\nassets.3.max_short = 0.2", [1.0, 0.2, -0.2]),
        ("max_short = 0.3\ngross_limit = 1.2", [1.0, 0.1, -0.1]),
        ("max_short = 0.3\nmin_short = 0.2\ngross_limit = 1.2", [1.0, 0.0, 0.0]),
        ("max_short = 0.3\nborrow_cost = 0.1", [1.0, 0.0, 0.0]),
        ("max_short = 0.3\nborrow_cost = 0.1\nassets.3.borrow_cost = 0.01", [1.0, 0.3, -0.3]),
        ("max_short = 0.3\nlong.max_weight = 1.25", [1.0, 0.25, -0.25]),
        ("max_short = 0.3\nshort.max_weight = '15%'", [1.0, 0.15, -0.15]),
        ("max_short = 0.3\nmax_weight = 2\nshort.max_held = 1", [1.3, 0.0, -0.3]),
        ("min_weight = 0.1\nlong.min_held = 2", [0.9, 0.1, 0.0]),
        ("max_short = 0.3\nbudget = 0", [0.6, -0.3, -0.3]),
        ("budget = 0.5", [0.5, 0.0, 0.0]),
        ("max_budget = 1.5", [1.0, 0.5, 0.0]),
        ("max_budget = 1.5\ncash_return = 0.05", [1.0, 0.0, 0.0]),
        ("max_budget = 0.8\ncash_return = 0.2", [0.8, 0.0, 0.0]),
        ("min_budget = 0.4", [1.0, 0.0, 0.0]),
        ("min_budget = 0.4\ncash_return = 0.2", [0.4, 0.0, 0.0]),
        ("min_budget = 1.2", [1.0, 0.2, 0.0]),
        ("max_short = 0.3\ngroups.g = { assets = [3], min_weight = -0.1 }", [1.0, 0.1, -0.1]),
        ("max_budget = 2\ngroups.g = { assets = [1, 2], max_weight = 1.4 }", [1.0, 0.4, 0.0]),
    ];
    for (mandate, weights) in cases {
        let run = small("keys", "--lambda 0 --format json", mandate);
        assert!(!run.stderr.contains("warning"), "{mandate}: {}", run.stderr);
        assert_weights(&run.point(), weights, mandate);
    }
}

#[test]
fn flags_replace_their_keys() {
    let cases = [
        ("--max-short 0.2", "max_short = 0.3", [1.0, 0.2, -0.2]),
        ("--max-short 0", "min_short = 0.1\nmax_short = 0.3", [1.0, 0.0, 0.0]),
        ("--min-short 0.2 --gross-limit 1.2", "max_short = 0.3", [1.0, 0.0, 0.0]),
        ("--gross-limit 1.2", "max_short = 0.3\ngross_limit = 1", [1.0, 0.1, -0.1]),
        ("--budget 0.5", "max_budget = 2", [0.5, 0.0, 0.0]),
        ("--max-budget 1.5", "budget = 1", [1.0, 0.5, 0.0]),
        ("--min-budget 0.3", "cash_return = 0.2", [0.3, 0.0, 0.0]),
        ("--trade-count-limit 0", "holdings.2 = 1", [0.0, 1.0, 0.0]),
    ];
    for (flags, mandate, weights) in cases {
        let point = small("flags", &format!("--lambda 0 --format json {flags}"), mandate).point();
        assert_weights(&point, weights, flags);
    }
}

#[test]
fn a_percentage_without_its_sign_is_caught() {
    let group = |limit: &str| format!("groups.a = {{ assets = ['OIL1'], {limit} }}");
    demo("", &group("min_weight = -0.1")).fails(2, "is negative, which needs short positions");
    demo("--min-budget 0.5", &group("max_weight = 30")).fails(2, "must be from 0 to 1");
    demo("", "long.max_weight = 130").fails(2, "must be from 0 to 1");
    demo("--max-short 0.1", &group("max_weight = 30")).ok().says("was 30% meant?");
    demo("--max-short 0.1", &group("min_weight = -10")).ok().says("was -10% meant?");
    demo("", "max_short = 0.1\ngross_limit = 160").ok().says("was 160% meant?");
    demo("", "max_weight = 20").ok().says("limits nothing");
    run("solve --demo --max-short 5").ok().says("was 5% meant?");
}

#[test]
fn a_sum_of_holdings_gets_one_warning_or_none() {
    let warnings =
        |mandate: &str| small("sums", "", mandate).ok().stderr.matches("warning").count();
    assert_eq!(warnings("holdings = { 1 = 0.5 }"), 1);
    assert_eq!(warnings("benchmark = { 1 = 0.5 }"), 1);
    assert_eq!(warnings("min_budget = 0.4\nholdings = { 1 = 0.5 }"), 0);
    assert_eq!(warnings("budget = 0\nmax_short = 1\nholdings = { 1 = 0.5, 3 = -0.5 }"), 0);
}

#[test]
fn every_format_shows_the_sides_and_the_cash() {
    let mandate = "max_short = 0.3\nbudget = 1.2\ncash_return = 0.01\nborrow_cost = 0.02\n\
                   holdings = { 1 = 0.4, 3 = 0.6 }";
    let solve = |format: &str| small("sides", &format!("--lambda 0 --format {format}"), mandate);
    let point = solve("json").point();
    let figures = [("long", 1.5), ("short", 0.3), ("gross", 1.8), ("cash", -0.2)];
    assert!(figures.iter().all(|&(name, value)| close(point.get(name), value)));
    assert!(close(point.get("borrow_cost"), 0.006));
    assert!(close(point.get("return"), 0.1 + 0.02 + 0.015 - 0.002 - 0.006));
    let csv = solve("csv").ok().says("short 0.3, gross 1.8, cash -0.2").stdout;
    assert_eq!(csv, "asset,weight,holding,trade\n1,1,0.4,0.6\n2,0.5,0,0.5\n3,-0.3,0.6,-0.9\n");
    let table = solve("table").ok().stdout;
    let lines: Vec<Vec<&str>> = table.lines().map(|it| it.split_whitespace().collect()).collect();
    assert_eq!(lines[3], ["3", "-30.00%", "60.00%", "-90.00%"]);
    assert_eq!(lines[4], ["(cash)", "-20.00%", "0.00%", "-20.00%"]);
}

#[test]
fn a_long_only_result_has_no_figure_of_shorts_or_cash() {
    let mandate = "holdings.OIL1 = 1\nbenchmark.OIL2 = 1\nbuy_cost = 0.001";
    let point = demo("", mandate).point();
    let keys: Vec<&str> = point.0.as_object().unwrap().keys().map(String::as_str).collect();
    let expected = "level outcome return volatility variance turnover cost objective bound gap \
                    held nodes walks agreeing_walks weights message";
    assert_eq!(keys.join(" "), expected);
    let csv = feed("frontier --demo --points 2 --mandate - --format csv", mandate).ok().stdout;
    assert!(csv.starts_with("lambda,outcome,return,volatility,variance,held,turnover,cost,obj"));
}

#[test]
fn a_portfolio_of_cash_alone_is_a_result() {
    let mandate = "min_held = 0\nmin_weight = 0.1\nmin_budget = 0\ncash_return = 0.02";
    let point = small("empty", "--format json", mandate).point();
    assert!(point.weights().is_empty());
    assert_eq!(["cash", "return", "held"].map(|name| point.get(name)), [1.0, 0.02, 0.0]);
    assert_eq!(small("empty", "--format csv", mandate).ok().stdout, "asset,weight\n");
    assert!(small("empty", "--explain", mandate).ok().stdout.contains("(cash)  100.00%"));

    let frontier = |flags: &str| feed(&format!("frontier empty.txt --mandate - {flags}"), mandate);
    let table = frontier("--points 2 --plot empty.svg").ok();
    assert!(table.stdout.ends_with("all cash\n") && !table.stderr.contains("warning"), "{table:?}");
    let rows = records(&frontier("--points 2 --sweep return --format csv").ok().stdout);
    assert_eq!(rows[2][rows[2].len() - 3..], ["0", "0", "0"]);
    let svg = std::fs::read_to_string(path("empty.svg")).unwrap();
    assert!(svg.contains("Cash") && !svg.contains("Unconstrained"));
}

#[test]
fn a_frontier_shows_its_shorts() {
    let flags = "frontier - --max-short 0.5 --max-weight 2 --max-held 2 --levels 0,1";
    let table = feed(&format!("{flags} --plot shorts.svg"), MARKET).ok().stdout;
    assert!(table.contains(" short ") && table.contains("1 (150%) 3 (-50%)"), "{table}");
    let svg = std::fs::read_to_string(path("shorts.svg")).unwrap();
    assert!(svg.contains("\n-50%\n") && svg.contains("Unconstrained, long only"));
}

#[test]
fn the_130_30_fund_keeps_every_limit() {
    let (_, point) = example("130-30.toml");
    let (long, short) = (side(&point, 1.0), side(&point, -1.0));
    assert!(within(long.iter().sum(), 1.3, 1.3) && within(short.iter().sum(), 0.3, 0.3));
    assert!(long.len() <= 12 && long.iter().all(|&size| within(size, 0.04, 0.15)));
    assert!(short.len() <= 5 && short.iter().all(|&size| within(size, 0.03, 0.08)));
    assert!(point.weight("OIL4") >= 0.0 && within(sector(&point, "TECH"), -0.05, 0.25));
    assert!(within(point.get("volatility"), 0.0, 0.14));
    let dear = (-point.weight("BANK3")).max(0.0);
    assert!(close(point.get("borrow_cost"), 0.004 * (0.3 - dear) + 0.06 * dear));
}

#[test]
fn the_market_neutral_fund_keeps_every_limit() {
    let (_, point) = example("market-neutral.toml");
    let (long, short) = (side(&point, 1.0), side(&point, -1.0));
    let size: f64 = long.iter().sum();
    assert!(within(size, 0.05, 1.0) && within(short.iter().sum(), size, size));
    assert!(long.len() + short.len() <= 16);
    assert!(long.iter().chain(&short).all(|&size| within(size, 0.05, 0.2)));
    for prefix in ["TECH", "BANK", "OIL", "DRUG", "UTIL"] {
        assert!(within(sector(&point, prefix), -0.05, 0.05), "{prefix}");
    }
    assert!(within(point.get("volatility"), 0.0, 0.08));
    assert!(close(point.get("cash"), 1.0) && point.get("return") > 0.02);
}
