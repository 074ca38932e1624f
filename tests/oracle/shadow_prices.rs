//! Shadow prices against finite differences of the brute-force optimum.

use crate::agreement::{VAST_RATIO, tolerance};
use crate::case::{Case, LONG, SHORT};
use crate::common::{Random, column, texts};
use crate::trials;
use crate::{brute_force, faces};
use std::collections::BTreeMap;
use tabufolio::Goal;

/// A limit with more slack than this, in its own unit, does not bind.
const BINDING: f64 = 1e-5;
/// Two weights this near are the same, as Clarabel gives them.
const SAME_WEIGHT: f64 = 1e-6;

/// How far a limit is moved, in its own unit, and how near two prices must then be: as a share of
/// themselves, and of the objective's size.
struct Precision {
    step: f64,
    relative: f64,
    absolute: f64,
}

const EXTENDED: Precision = Precision { step: 1e-8, relative: 1e-4, absolute: 1e-6 };
const CLARABEL: Precision = Precision { step: 2e-4, relative: 1e-2, absolute: 1e-3 };

const PRICED: [&str; 14] = [
    "budget",
    "gross",
    "long_weight",
    "short_weight",
    "group_weight",
    "linear",
    "concentration",
    "turnover",
    "risk_limit",
    "bounds",
    "short_bounds",
    "min_trade",
    "target_return",
    "target_risk",
];

/// One row of the explanation.
#[derive(Debug)]
struct Row<'a> {
    kind: &'a str,
    index: usize,
    value: f64,
    slack: f64,
    price: f64,
}

impl Row<'_> {
    /// The size of an ordinary value of this kind.
    fn unit(&self) -> f64 {
        match self.kind {
            "target_return" => 0.003,
            "target_risk" | "risk_limit" => 0.02,
            _ => 1.0,
        }
    }

    /// The case with the binding limit raised. An equation moves as a whole.
    fn raised(&self, case: &Case, step: f64) -> Case {
        let (mut case, k) = (case.clone(), self.index);
        let raise = |lower: &mut f64, upper: &mut f64| {
            let (below, above) = (self.value - *lower, *upper - self.value);
            let is_equation = *lower == *upper;
            *lower += f64::from(is_equation || below <= above) * step;
            *upper += f64::from(is_equation || below > above) * step;
        };
        let raise_pair = |range: &mut (f64, f64)| raise(&mut range.0, &mut range.1);
        match self.kind {
            "budget" => raise_pair(&mut case.budget),
            "long_weight" => raise_pair(&mut case.sides[LONG].weight),
            "short_weight" => raise_pair(&mut case.sides[SHORT].weight),
            "group_weight" => raise_pair(&mut case.groups[k].limits.weight),
            "bounds" => raise_pair(&mut case.bounds[LONG][k]),
            "short_bounds" => raise_pair(&mut case.bounds[SHORT][k]),
            "linear" => {
                let (_, lower, upper) = &mut case.linear[k];
                raise(lower, upper);
            }
            "gross" => case.gross += step,
            "concentration" => case.concentration.1 += step,
            "turnover" => case.turnover += step,
            "risk_limit" => case.risk_limits[k].volatility += step,
            "min_trade" => case.min_trade[k] += step,
            _ => case.level += step,
        }
        case
    }
}

/// The objective and the weights.
fn optimum(case: &Case) -> Option<(f64, Vec<f64>)> {
    if faces::can_solve(case) {
        return faces::optimum(case).map(|witness| (witness.objective, witness.weights));
    }
    let optimum = brute_force::optimum(case);
    optimum.best.filter(|_| optimum.is_complete).map(|x| (case.objective(&x).0, x))
}

/// For each asset: its side, the direction of its trade, and whether it is a large position.
fn holdings(case: &Case, x: &[f64]) -> Vec<[i8; 3]> {
    let margin = if faces::can_solve(case) { f64::EPSILON } else { SAME_WEIGHT };
    let sign = |value: f64| i8::from(value > margin) - i8::from(value < -margin);
    let large = |x: f64| i8::from(x.abs() > case.concentration.0 + margin);
    x.iter().zip(&case.holdings).map(|(&x, h)| [sign(x), sign(x - h), large(x)]).collect()
}

/// The slopes of the optimum below and above the limit, unless moving it changes the holdings.
fn slopes(case: &Case, x: &[f64], least: f64, row: &Row, step: f64) -> Option<[f64; 2]> {
    let slope = |step: f64| {
        let (objective, moved) = optimum(&row.raised(case, step))?;
        (holdings(case, &moved) == holdings(case, x)).then(|| (objective - least) / step)
    };
    Some([slope(-step)?, slope(step)?])
}

/// `count` is told the kind of each price that was compared and is not 0.
fn faults(case: &Case, mut count: impl FnMut(&str)) -> Option<Vec<String>> {
    let (least, best) = optimum(case).filter(|optimum| optimum.0 > -VAST_RATIO)?;
    let x = case.solve(&[("method", "exact".into())])?.weights().ok()?;
    let scale = case.objective(&best).1;
    if case.objective(&x).0 > least + tolerance(case) * scale {
        return None;
    }
    let table = case.problem().unwrap().explain_constraints(&x, case.goal, case.level).unwrap();
    let [indices, values, slacks, prices] =
        ["index", "value", "slack", "shadow_price"].map(|name| column(&table, name));
    let precision = if faces::can_solve(case) { EXTENDED } else { CLARABEL };
    let mut faults = Vec::new();
    for (k, kind) in texts(&table, "kind").into_iter().enumerate() {
        let row = Row {
            kind,
            index: indices[k] as usize,
            value: values[k],
            slack: slacks[k],
            price: prices[k],
        };
        let noise = precision.absolute * scale / row.unit();
        let agree = |a: f64, b: f64| (a - b).abs() <= precision.relative * b.abs() + noise;
        let expected = if !PRICED.contains(&kind) {
            f64::NAN
        } else if row.slack > BINDING * row.unit() {
            0.0
        } else if kind.ends_with("bounds") && x[row.index] == 0.0 {
            // It only makes up a count, which any absent asset could do: a tie, so degenerate.
            continue;
        } else {
            // Slopes that differ mark a degenerate solution, which has a range of prices.
            match slopes(case, &x, least, &row, precision.step * row.unit()) {
                Some([below, above]) if agree(below, above) => 0.5 * (below + above),
                _ => continue,
            }
        };
        if !(agree(row.price, expected) || expected.is_nan() && row.price.is_nan()) {
            faults.push(format!("the price is {expected:e}, but at {x:?} there is {row:?}"));
        } else if expected.abs() > noise {
            count(kind);
        }
    }
    Some(faults)
}

fn draw(random: &mut Random, most: usize) -> Case {
    let kinds = [Case::mandate, Case::long_short, Case::long_short, Case::trading, Case::trading];
    random.pick(&kinds)(random, most)
}

/// With `default_count` cases or more, each of these kinds and every goal must have had a price.
fn check_cases(default_count: u64, kinds: &[&str], draw: impl Fn(&mut Random) -> Case) {
    let mut compared = BTreeMap::<String, u32>::new();
    let count = trials::run(default_count, draw, |_, case| {
        let count = |kind: &str| {
            for name in [kind.into(), format!("{:?}", case.goal)] {
                *compared.entry(name).or_default() += 1;
            }
        };
        faults(case, count).unwrap_or_default()
    });
    println!("prices that are not 0: {compared:?}");
    let goals = [
        Goal::RiskAversion,
        Goal::TargetReturn,
        Goal::TargetRisk,
        Goal::MaxSharpe,
        Goal::MaxInformationRatio,
    ];
    for name in kinds.iter().map(|&kind| kind.into()).chain(goals.map(|goal| format!("{goal:?}"))) {
        assert!(count < default_count || compared.contains_key(&name), "no price for {name}");
    }
}

#[test]
fn agree_with_finite_differences() {
    check_cases(700, &PRICED, |random| draw(random, 5));
}

#[test]
fn agree_with_finite_differences_under_scenario_risk() {
    check_cases(300, &PRICED, |random| draw(random, 4).with_few_scenarios(random));
}
