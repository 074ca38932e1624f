//! A hundred holdings or more on a factor model, which has a back end and a search of its own. Brute force
//! is out of reach, so the reference is the same problem with a dense covariance, which uses neither.

use crate::agreement::portfolio_fault;
use crate::case::{Case, FactorModel, Group, INFINITY, LONG, Limits, RiskLimit, SHORT};
use crate::common::{Market, Random, dot};
use crate::draw::weights;
use crate::trials;
use tabufolio::{Goal, Outcome};

/// Up to four factors. Some specific variances may be 0, or all of them.
fn factor_market(random: &mut Random, n: usize) -> Case {
    let (k, zeros) = (random.int(1, 4), random.pick(&[0.0, 0.0, 0.3, 1.0]));
    let loadings: Vec<f64> =
        (0..n * k).map(|at| f64::from(at % k == 0) + 0.5 * random.normal()).collect();
    let specific: Vec<f64> =
        (0..n).map(|_| f64::from(!random.chance(zeros)) * random.log_uniform(3e-4, 5e-3)).collect();
    let variance = random.log_uniform(1e-5, 1e-3);
    let entry = |at: usize| {
        let (i, j) = (at / n, at % n);
        variance * dot(&loadings[i * k..][..k], &loadings[j * k..][..k])
            + f64::from(i == j) * specific[i]
    };
    let mean = (0..n).map(|_| 0.003 + 0.001 * random.normal()).collect();
    let market = Market { mean, covariance: (0..n * n).map(entry).collect() };
    let covariance = (0..k * k).map(|at| f64::from(at / k == at % k) * variance).collect();
    Case {
        factors: Some(FactorModel { loadings, covariance, specific }),
        ..Case::unconstrained(market)
    }
}

/// No count or buy-in, and caps that spread the weight over at least 85 assets.
fn convex(random: &mut Random) -> Case {
    let n = random.int(120, 140);
    let mut case = factor_market(random, n);
    case.bounds[LONG] = vec![(0.0, 1.0 / 85.0); n];
    let even = |random: &mut Random| {
        weights(random, n, 1.0).iter().map(|x| 0.7 / n as f64 + 0.3 * x.min(0.012)).collect()
    };
    if random.chance(0.6) {
        case.benchmark = even(random);
    }
    let (sectors, width) = (random.int(0, 5), random.pick(&[0.0, 0.01]));
    for sector in 0..sectors {
        let assets: Vec<usize> = (sector..n).step_by(sectors).collect();
        let share = assets.len() as f64 / n as f64;
        case.groups.push(Group {
            assets,
            limits: Limits { weight: (share - width, share + width), held: (0, n) },
        });
    }
    if random.chance(0.4) {
        let least = random.pick(&[0.0, 0.2, 2.0]);
        case.linear.push(((0..n).map(|_| random.normal()).collect(), least, INFINITY));
    }
    if random.chance(0.3) {
        (case.bounds[SHORT], case.gross) = (vec![(0.0, 0.01); n], 1.3);
    }
    if random.chance(0.5) {
        (case.holdings, case.turnover) = (even(random), random.pick(&[0.1, 0.4, INFINITY]));
        (case.buy, case.sell) = (vec![2e-4; n], vec![3e-4; n]);
        case.impact = vec![random.pick(&[0.0, 0.0, 0.003]); n];
        case.exponent = 1.5;
    }
    if random.chance(0.15) {
        case.risk_limits.push(RiskLimit { benchmark: even(random), volatility: 0.003 });
    }
    (case.goal, case.level) = match random.int(0, 5) {
        0 => (Goal::TargetReturn, 0.0032),
        1 if case.benchmark[0] > 0.0 => (Goal::TargetRisk, 0.003),
        2 if case.benchmark[0] == 0.0 => (Goal::MaxSharpe, 0.0),
        _ => (Goal::RiskAversion, random.pick(&[0.0, 0.5, 0.9, 0.99, 1.0])),
    };
    case
}

/// The same with a rule that is not convex.
fn discrete(random: &mut Random) -> Case {
    let mut case = convex(random);
    let n = case.assets();
    match random.int(0, 3) {
        0 if case.holdings[0] > 0.0 => (case.trade_limit, case.min_trade) = (30, vec![0.001; n]),
        1 if case.holdings[0] > 0.0 => case.fixed = vec![1e-6; n],
        2 => case.counts = (95, 95),
        _ => case.counts = (1, 100),
    }
    case.bounds[LONG].iter_mut().for_each(|bounds| bounds.0 = 0.003);
    case
}

/// The faults of the answer on the factor model, which may be worse than the dense one by `allowed`.
fn faults(case: &Case, allowed: f64, outcomes: &mut [u32; 2]) -> Vec<String> {
    let options = [("node_limit", 0.into())];
    let dense = Case { factors: None, ..case.clone() }.solve(&[options[0], ("effort", 0.into())]);
    let (found, reference) = (case.solve(&options), dense.and_then(|point| point.weights().ok()));
    let mut faults: Vec<String> =
        found.iter().filter_map(|point| portfolio_fault(case, point)).collect();
    let Some(reference) = reference else {
        outcomes[0] += 1;
        return faults;
    };
    let Some((point, x)) = found.and_then(|point| point.weights().ok().map(|x| (point, x))) else {
        return vec!["no portfolio was found".into()];
    };
    let ((value, _), (known, scale)) = (case.objective(&x), case.objective(&reference));
    let excess = (value - known) / scale;
    faults.extend((excess > allowed).then(|| format!("it is {excess:e} above the dense answer")));
    let is_false = point.value("bound").unwrap() > known + 1e-7 * scale;
    faults.extend(is_false.then(|| "its bound is above the dense answer".into()));
    outcomes[1] += u32::from(point.outcome() == Outcome::Optimal);
    faults
}

#[test]
fn convex_problems_get_the_dense_optimum_and_its_proof() {
    let mut outcomes = [0; 2];
    let count = trials::run(150, convex, |_, case| faults(case, 1e-6, &mut outcomes));
    let [infeasible, proved] = outcomes.map(u64::from);
    println!("{infeasible} infeasible and {proved} proved of {count}");
    assert!(count < trials::SAMPLE || infeasible > 0 && 10 * proved >= 9 * (count - infeasible));
}

#[test]
fn discrete_rules_are_met_near_the_dense_answer_and_above_the_bound() {
    trials::run(5, discrete, |_, case| faults(case, 0.01, &mut [0; 2]));
}
