//! `--risk cvar` and `--risk mad`, against sorted losses and a grid over every pair of assets.

use crate::common::{Random, dot};
use crate::support::{Point, Run, Sheet, close, feed, path, records, run, save};
use serde_json::{Value, json};

const NAMES: [&str; 4] = ["A", "B", "C", "D"];
/// No tail that is tested is a whole number of these, so each quantile is unique.
const PERIODS: usize = 57;
const GRID_STEPS: u32 = 4000;
/// How far the best point of the grid may be from the optimum, relative to the objective.
const GRID_ERROR: f64 = 2e-3;
const PAIRS: &str = "-k 2 --min-weight 0.1";

/// What a goal minimises, given the risk and the return.
type Objective<'a> = &'a dyn Fn(f64, f64) -> f64;

/// A row of returns for each period, and its probability.
struct History {
    returns: Vec<[f64; 4]>,
    probabilities: Vec<f64>,
}

impl History {
    /// Each asset has `drift` and a premium for its volatility.
    fn new(drift: f64) -> Self {
        let mut random = Random(7);
        let mut period = |_| {
            let market = random.normal();
            [0.01, 0.02, 0.03, 0.05]
                .map(|size| drift + size * (0.4 + 0.3 * market + random.normal()))
        };
        let returns = (0..PERIODS).map(&mut period).collect();
        Self { returns, probabilities: vec![1.0 / PERIODS as f64; PERIODS] }
    }

    fn solve(&self, flags: &str) -> Run {
        self.run("solve", flags)
    }

    fn run(&self, subcommand: &str, flags: &str) -> Run {
        let rows = self.returns.iter().map(|row| row.map(|it| it.to_string()).join(",") + "\n");
        let text = NAMES.join(",") + "\n" + &rows.collect::<String>();
        feed(&format!("{subcommand} - --kind returns {flags}"), text)
    }

    fn outcomes(&self, weights: &[f64]) -> impl Iterator<Item = (f64, f64)> {
        self.returns.iter().map(|row| dot(row, weights)).zip(self.probabilities.iter().copied())
    }

    fn mean(&self, weights: &[f64]) -> f64 {
        self.outcomes(weights).map(|(gain, probability)| gain * probability).sum()
    }

    fn mad(&self, weights: &[f64]) -> f64 {
        let mean = self.mean(weights);
        self.outcomes(weights).map(|(gain, probability)| (gain - mean).abs() * probability).sum()
    }

    /// The CVaR and the value at risk.
    fn tail(&self, weights: &[f64], confidence: f64) -> (f64, f64) {
        let mut outcomes: Vec<(f64, f64)> = self.outcomes(weights).collect();
        outcomes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut left, mut loss) = (1.0 - confidence, 0.0);
        for (gain, probability) in outcomes {
            loss -= gain * probability.min(left);
            left -= probability;
            if left <= 0.0 {
                return (loss / (1.0 - confidence), -gain);
            }
        }
        unreachable!("the probabilities sum to 1")
    }

    fn risk(&self, measure: &str, weights: &[f64], confidence: f64) -> f64 {
        if measure == "mad" { self.mad(weights) } else { self.tail(weights, confidence).0 }
    }

    /// Checks a point's two figures, given its weights less any benchmark's.
    #[track_caller]
    fn check(&self, point: &Point, measure: &str, active: &[f64], confidence: f64) {
        assert!(close(point.get("risk"), self.risk(measure, active, confidence)), "{point:?}");
        assert!(close(point.get("value_at_risk"), self.tail(active, confidence).1), "{point:?}");
    }
}

fn weights(point: &Point) -> [f64; 4] {
    NAMES.map(|name| point.weight(name))
}

/// A grid over the portfolios that `PAIRS` allows.
fn pairs() -> impl Iterator<Item = [f64; 4]> {
    let assets = (0..4).flat_map(|first| (0..first).map(move |second| (first, second)));
    assets.flat_map(|(first, second)| {
        (0..=GRID_STEPS).map(move |step| {
            let mut weights = [0.0; 4];
            weights[first] = 0.1 + 0.8 * f64::from(step) / f64::from(GRID_STEPS);
            weights[second] = 1.0 - weights[first];
            weights
        })
    })
}

/// The figure on the table's line that begins with `name`.
fn shown(table: &str, name: &str) -> f64 {
    let value = |line: &str| line.strip_prefix(name)?.strip_prefix(' ')?.trim().parse().ok();
    table.lines().find_map(value).unwrap_or_else(|| panic!("no {name} in {table}"))
}

#[test]
fn every_goal_weighs_annual_returns_against_the_risk_of_one_period() {
    let history = History::new(0.0);
    for measure in ["cvar", "mad"] {
        let figures = |it: &[f64]| (history.risk(measure, it, 0.9), 12.0 * history.mean(it));
        let grid: Vec<(f64, f64)> = pairs().map(|it| figures(&it)).collect();
        // Targets that this portfolio meets can be reached, and bind.
        let (most_risk, least_return) = figures(&[0.0, 0.5, 0.0, 0.5]);
        let unless = |is_broken: bool, value: f64| if is_broken { f64::INFINITY } else { value };
        let goals: [(String, Objective<'_>); 5] = [
            (String::new(), &|risk, _| risk),
            ("--lambda 0.8".into(), &|risk, mean| 0.8 * risk - 0.2 * mean),
            (format!("--target-return {least_return}"), &|risk, mean| {
                unless(mean < least_return - 1e-9, risk)
            }),
            (format!("--target-risk {most_risk}"), &|risk, mean| {
                unless(risk > most_risk + 1e-9, -mean)
            }),
            ("--max-sharpe --risk-free 0.02".into(), &|risk, mean| -(mean - 0.02) / risk),
        ];
        for (goal, objective) in goals {
            let risk = format!("--risk {measure} --confidence 0.9 --periods-per-year 12");
            let point = history.solve(&format!("{PAIRS} {goal} {risk} --format json")).point();
            history.check(&point, measure, &weights(&point), 0.9);
            let (risk, mean) = figures(&weights(&point));
            let found = objective(risk, mean);
            assert!(close(point.get("return"), mean) && close(point.get("objective"), found));
            let best = grid.iter().map(|it| objective(it.0, it.1)).fold(f64::INFINITY, f64::min);
            let gain = (best - found) / best.abs();
            assert!((-1e-6..GRID_ERROR).contains(&gain), "{measure} {goal}: {found}, not {best}");
        }
    }
}

#[test]
fn a_benchmark_makes_the_loss_active() {
    let history = History::new(0.0);
    save("scenario-benchmark.toml", "benchmark = { A = 0.7, B = 0.1, C = 0.1, D = 0.1 }");
    let active = |it: [f64; 4]| [it[0] - 0.7, it[1] - 0.1, it[2] - 0.1, it[3] - 0.1];
    let ratio = |it: [f64; 4]| history.mean(&active(it)) / history.tail(&active(it), 0.95).0;
    let flags = "--risk cvar --mandate scenario-benchmark.toml --max-information-ratio";
    let point = history.solve(&format!("{PAIRS} {flags} --format json")).point();
    history.check(&point, "cvar", &active(weights(&point)), 0.95);
    let best = pairs().map(ratio).fold(f64::NEG_INFINITY, f64::max);
    assert!((-1e-6..GRID_ERROR).contains(&(ratio(weights(&point)) / best - 1.0)), "{best}");
    let table = history.solve(&format!("{PAIRS} {flags}")).ok().stdout;
    assert!(table.contains("against the benchmark"), "{table}");
    assert!((shown(&table, "active_return_to_cvar") / best - 1.0).abs() < GRID_ERROR);
}

#[test]
fn prices_give_their_returns_as_scenarios() {
    let sheet = Sheet::prices();
    let prices = sheet.numbers();
    let flags = "--risk cvar --confidence 0.99 -k 3 --min-weight 0.1 --format json";
    let point = feed(&format!("solve - {flags}"), sheet.csv()).says("13 scenarios").point();
    let held = crate::support::NAMES.map(|name| point.weight(name));
    let loss =
        |rows: &[Vec<f64>]| 1.0 - (0..3).map(|i| held[i] * rows[1][i] / rows[0][i]).sum::<f64>();
    // The tail is less than one scenario.
    let worst = prices.windows(2).map(loss).fold(f64::NEG_INFINITY, f64::max);
    assert!(close(point.get("risk"), worst) && close(point.get("value_at_risk"), worst));
}

#[test]
fn the_exponential_estimator_makes_new_periods_likelier() {
    let mut history = History::new(0.0);
    let decayed = (0..PERIODS).rev().map(|age| 0.5_f64.powf(age as f64 / 20.0));
    let total: f64 = decayed.clone().sum();
    history.probabilities = decayed.map(|weight| weight / total).collect();
    let flags = "--risk cvar --estimator exponential --half-life 20 --format json";
    let point = history.solve(flags).says("the newest most likely").point();
    history.check(&point, "cvar", &weights(&point), 0.95);
}

#[test]
fn given_means_leave_the_scenarios_alone() {
    let (history, means) = (History::new(0.0), [0.5, 0.1, 0.3, 0.2]);
    save("scenario-means.csv", means.map(|it| format!("{it}\n")).concat());
    let flags = "--means scenario-means.csv --lambda 0.9 --format json";
    let [scenario, variance] =
        ["cvar", "variance"].map(|it| history.solve(&format!("{flags} --risk {it}")));
    let warning = variance.stderr.lines().find(|line| line.contains("out of scale")).unwrap();
    let point = scenario.says(warning).point();
    history.check(&point, "cvar", &weights(&point), 0.95);
    assert!(close(point.get("return"), dot(&means, &weights(&point))));
}

#[test]
fn every_format_has_the_risk_and_its_units() {
    let history = History::new(0.0);
    let flags = "--risk cvar --confidence 0.975 --periods-per-year 12 --max-sharpe";
    let json = history.solve(&format!("{flags} --format json"));
    let document: Value = serde_json::from_str(&json.stdout).unwrap();
    let units = json!({ "measure": "cvar", "confidence": 0.975, "periods_per_year": 12.0 });
    assert_eq!(document["risk"], units);
    let held = weights(&json.point());
    let (cvar, value_at_risk) = history.tail(&held, 0.975);

    let table = history.solve(flags).ok().stdout;
    let ratio = 12.0 * history.mean(&held) / cvar;
    let figures =
        [("cvar", cvar), ("value_at_risk", value_at_risk), ("excess_return_to_cvar", ratio)];
    for (name, expected) in figures {
        assert!((shown(&table, name) / expected - 1.0).abs() < 1e-5, "{name} in {table}");
    }
    assert!(table.contains("worst 2.5% of periods") && !table.contains("sharpe"), "{table}");
    assert!(table.contains("per period; return and volatility are per year"), "{table}");
    history.solve(&format!("{flags} --format csv")).ok().says(", cvar 0.").says("are per period");

    let frontier =
        |format: &str| history.run("frontier", &format!("--risk mad --points 5 {format}"));
    assert!(frontier("").ok().stdout.contains(" mad  value_at_risk  volatility"));
    let rows = records(&frontier("--format csv").ok().stdout);
    assert_eq!((rows.len(), &rows[0][3..5]), (6, &["risk".into(), "value_at_risk".into()][..]));
    for row in &rows[1..] {
        let numbers: Vec<f64> = row[3..].iter().map(|cell| cell.parse().unwrap()).collect();
        let held = &numbers[numbers.len() - 4..];
        assert!(close(numbers[0], history.mad(held)), "{row:?}");
        assert!(close(numbers[1], history.tail(held, 0.95).1), "{row:?}");
    }
}

#[test]
fn the_options_do_what_the_flags_do_and_variance_shows_neither_figure() {
    let history = History::new(0.0);
    for format in ["table", "csv", "json"] {
        let output = |flags: &str| {
            let run =
                history.run("frontier", &format!("--points 3 --format {format} {flags}")).ok();
            run.stdout + &run.stderr
        };
        let flags = output("--risk cvar --confidence 0.9");
        assert_eq!(flags, output("--option risk=cvar --option confidence=0.9"));
        assert_eq!(output(""), output("--risk variance"));
        assert!(flags.contains("value_at_risk") && !output("").contains("risk"));
    }
}

#[test]
fn the_explanation_shares_out_the_chosen_risk() {
    let history = History::new(0.0);
    for measure in ["cvar", "mad"] {
        // At fixed weights no two losses tie, so the risk has a derivative.
        let flags = format!("--risk {measure} -k 4 --min-weight 0.25 --explain");
        let point = history.solve(&format!("{flags} --format json")).point();
        let whole = history.risk(measure, &[0.25; 4], 0.95);
        let rows = point.0["explanation"]["assets"].as_array().unwrap();
        assert_eq!(rows.len(), 4);
        for row in rows {
            let mut moved = [0.25; 4];
            moved[row["asset"].as_u64().unwrap() as usize] += 1e-6;
            let part = 0.25 * (history.risk(measure, &moved, 0.95) - whole) / 1e-6;
            assert!((row["risk"].as_f64().unwrap() - part).abs() < 1e-9, "{row}");
            assert!((row["risk_share"].as_f64().unwrap() - part / whole).abs() < 1e-7, "{row}");
        }
        assert!(history.solve(&flags).ok().stdout.contains(&format!("\n{measure} by asset ")));
    }
}

#[test]
fn a_negative_cvar_can_be_a_target_and_makes_a_ratio_infinite() {
    let history = History::new(0.05);
    let point = history.solve("--risk cvar --target-risk -2e-2 --format json").point();
    assert!((history.tail(&weights(&point), 0.95).0 + 0.02).abs() < 1e-9, "{point:?}");
    let table = history.solve("--risk cvar --max-sharpe").ok().says("warning").stdout;
    assert_eq!(shown(&table, "excess_return_to_cvar"), f64::INFINITY);
}

#[test]
fn the_plot_runs_across_the_chosen_risk() {
    // Even the worst periods gain, so every CVaR is negative, as no volatility is.
    let history = History::new(0.2);
    let plot = |flags: &str| {
        history
            .run("frontier", &format!("{PAIRS} --sweep return --plot scenarios.svg {flags}"))
            .ok();
        std::fs::read_to_string(path("scenarios.svg")).unwrap()
    };
    let picture = plot("--risk cvar --confidence 0.9 --periods-per-year 12");
    for words in ["CVaR at 90% per period", "Expected return per year", "Unconstrained"] {
        assert!(picture.contains(words), "{words}");
    }
    assert!(!picture.contains("Volatility"));
    let labels = picture.lines().filter_map(|line| line.parse::<f64>().ok());
    let ticks: Vec<f64> = labels.filter(|&label| label < 0.0).collect();
    let risks = || pairs().map(|it| history.tail(&it, 0.9).0);
    let (least, most) = (risks().fold(0.0, f64::min), risks().fold(-1.0, f64::max));
    assert!(ticks.len() > 4 && ticks.iter().all(|it| (least - 0.02..most + 0.02).contains(it)));
    let picture = plot("--risk mad");
    assert!(picture.contains("MAD per period") && picture.contains("return per period"));
}

#[test]
fn a_market_without_a_history_is_refused() {
    let refused =
        |run: Run, market: &str| run.fails(2, "from a history of prices or returns").says(market);
    let covariance = ",A,B\nA,0.04,0.01\nB,0.01,0.09\n";
    for risk in ["--risk cvar", "--option risk=mad"] {
        let solve = |flags: &str, input: &str| feed(&format!("solve - {risk} {flags}"), input);
        refused(run(&format!("frontier --demo {risk}")), "the demo");
        refused(solve("", covariance), "a covariance");
        refused(solve("--means means.csv", covariance), "--kind prices");
        refused(solve("--loadings loadings.csv", covariance), "a factor model");
        refused(solve("", "2\n.01 .1\n.02 .2\n1 1 1\n1 2 .5\n2 2 1\n"), "an OR-Library file");
    }
}

#[test]
fn flags_that_cannot_be_meant_are_refused_or_warned_of() {
    let history = History::new(0.0);
    save("scenario-risk.toml", "max_held = 2\nrisk = \"cvar\"");
    for (flags, words) in [
        ("--risk cvar --confidence 95", "write 0.95"),
        ("--risk mad --confidence 97.5%", "write 0.975"),
        ("--risk cvar --confidence 1", "confidence"),
        ("--risk cvar --confidence 0", "confidence"),
        ("--risk cvar --confidence nan", "confidence"),
        ("--risk cvar --confidence high", "confidence"),
        ("--confidence 0.9", "no effect"),
        ("--risk variance --option confidence=0.9", "no effect"),
        ("--risk var --confidence 0.9", "cvar"),
        ("--risk cvar --method token-ring", "token-ring"),
        ("--mandate scenario-risk.toml", "give --risk"),
    ] {
        history.solve(flags).fails(2, words);
    }
    history.solve("--risk cvar --confidence 0.05").ok().says("--confidence 0.95");
    history.solve("--risk cvar --estimator ledoit-wolf").ok().says("leaves cvar as it is");
    let short = Sheet::returns().rows(|rows| rows.truncate(4)).csv();
    feed("solve - --kind returns --risk mad", short).ok().says("3 scenarios are too few");

    let gap = |flags: &str| {
        feed(&format!("solve - --risk cvar {flags}"), Sheet::returns().with(5, 3, "").csv())
    };
    assert!(!gap("").fails(2, "--missing drop").stderr.contains("pairwise"));
    gap("--missing pairwise").fails(2, "a scenario needs every asset's return");
    gap("--missing drop").ok().says("13 scenarios");
}
