//! The optimum by trying every set of assets, with Clarabel for the weights of each.

use crate::case::{Case, dot};
use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use tabufolio::Goal;

/// Brings returns and volatilities near 1.
const SCALE: f64 = 100.0;

pub enum Optimum {
    At(Vec<f64>),
    Infeasible,
    /// Clarabel failed on some set, or the Sharpe ratio has no useful bound.
    Unknown,
}

pub fn optimum(case: &Case) -> Optimum {
    let mut best: Option<Vec<f64>> = None;
    for chosen in case.sets() {
        match weights(case, &chosen) {
            Optimum::At(x)
                if best
                    .as_ref()
                    .is_none_or(|best| case.objective(&x).0 < case.objective(best).0) =>
            {
                best = Some(x)
            }
            Optimum::Unknown => return Optimum::Unknown,
            _ => {}
        }
    }
    best.map_or(Optimum::Infeasible, Optimum::At)
}

/// Rows r with Σ rrᵀ equal to the covariance.
fn square_root(covariance: &[f64], n: usize) -> Vec<Vec<f64>> {
    let (mut left, mut rows) = (covariance.to_vec(), Vec::new());
    loop {
        let k = (0..n).max_by(|&a, &b| left[a * n + a].total_cmp(&left[b * n + b])).unwrap();
        if left[k * n + k] < 1e-16 {
            return rows;
        }
        let row: Vec<f64> =
            left[k * n..][..n].iter().map(|entry| entry / left[k * n + k].sqrt()).collect();
        (0..n * n).for_each(|at| left[at] -= row[at / n] * row[at % n]);
        rows.push(row);
    }
}

/// A linear form in (κ, weights, sizes of trades), where every weight is κ times its true value.
/// κ is 1, except that for the Sharpe ratio it scales the excess return to 1.
type Form = Vec<f64>;

fn weights(case: &Case, chosen: &[usize]) -> Optimum {
    let (n, k) = (case.assets(), chosen.len());
    let trades = case.turnover.is_finite() || case.buy.iter().any(|&cost| cost > 0.0);
    let size = 1 + k * (1 + usize::from(trades));
    let form =
        |constant: f64, weight: &dyn Fn(usize) -> f64, trade: &dyn Fn(usize) -> f64| -> Form {
            let (weights, sizes) =
                (chosen.iter().map(|&i| weight(i)), chosen.iter().map(|&i| trade(i)));
            [constant].into_iter().chain(weights).chain(sizes).take(size).collect()
        };
    let none = |_: usize| 0.0;
    let sold = |rate: &dyn Fn(usize) -> f64| -> f64 {
        (0..n).filter(|i| !chosen.contains(i)).map(|i| rate(i) * case.holdings[i]).sum()
    };

    // (form, constant): form + constant is 0 for an equation, and at least 0 for a limit.
    let (mut equations, mut limits) = (vec![(form(-1.0, &|_| 1.0, &none), 0.0)], Vec::new());
    let mut range = |row: &dyn Fn(usize) -> f64, lower: f64, upper: f64| {
        if lower == upper {
            return equations.push((form(-lower, row, &none), 0.0));
        }
        for (sign, limit) in
            [(1.0, lower), (-1.0, upper)].into_iter().filter(|side| side.1.is_finite())
        {
            limits.push((form(-sign * limit, &|i| sign * row(i), &none), 0.0));
        }
    };
    for &asset in chosen {
        range(&|i| f64::from(i == asset), case.lower[asset], case.upper[asset]);
    }
    for group in &case.groups {
        range(&|i| f64::from(group.assets.contains(&i)), group.weight.0, group.weight.1);
    }
    for (row, lower, upper) in &case.linear {
        range(&|i| row[i], *lower, *upper);
    }
    for (&asset, sign) in
        chosen.iter().flat_map(|asset| [(asset, 1.0), (asset, -1.0)]).filter(|_| trades)
    {
        let only = |i: usize| f64::from(i == asset);
        limits.push((form(sign * case.holdings[asset], &|i| -sign * only(i), &only), 0.0));
    }
    if case.turnover.is_finite() {
        limits.push((form(case.turnover - sold(&|_| 1.0), &none, &|_| -1.0), 0.0));
    }
    // A cost is ½(buy + sell)·|trade| + ½(buy − sell)·trade.
    let tilt = |i: usize| 0.5 * (case.buy[i] - case.sell[i]);
    let base =
        chosen.iter().map(|&i| tilt(i) * case.holdings[i]).sum::<f64>() - sold(&|i| case.sell[i]);
    let reward_above = |level: f64| {
        let spread = |i: usize| -0.5 * SCALE * (case.buy[i] + case.sell[i]);
        form(SCALE * (base - level), &|i| SCALE * (case.market.mean[i] - tilt(i)), &spread)
    };
    let exposure =
        |row: &Vec<f64>| form(-SCALE * dot(row, &case.benchmark), &|i| SCALE * row[i], &none);
    let exposures: Vec<Form> =
        square_root(&case.market.covariance, n).iter().map(exposure).collect();

    let (mut cone, kappa) = (Vec::new(), form(1.0, &none, &none));
    limits.push((kappa.clone(), 0.0));
    equations.push((
        if case.goal == Goal::MaxSharpe { reward_above(case.level) } else { kappa.clone() },
        -1.0,
    ));
    let (risk_weight, reward_weight) = match case.goal {
        Goal::RiskAversion => (case.level, SCALE * (1.0 - case.level)),
        Goal::TargetReturn => {
            limits.push((reward_above(case.level), 0.0));
            (1.0, 0.0)
        }
        Goal::TargetRisk => {
            cone.push((form(0.0, &none, &none), SCALE * case.level));
            cone.extend(exposures.iter().map(|form| (form.clone(), 0.0)));
            (0.0, 1.0)
        }
        _ => (1.0, 0.0),
    };
    let entry = |i: usize, j: usize| {
        f64::from(i <= j) * 2.0 * risk_weight * exposures.iter().map(|e| e[i] * e[j]).sum::<f64>()
    };
    let quadratic: Vec<Form> =
        (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect();
    let linear: Form = reward_above(0.0).iter().map(|reward| -reward_weight * reward).collect();

    let (status, solution) = minimise(&quadratic, &linear, [equations, limits, cone]);
    match status {
        SolverStatus::PrimalInfeasible => Optimum::Infeasible,
        SolverStatus::Solved => {
            let mut x = vec![0.0; n];
            chosen
                .iter()
                .zip(&solution[1..])
                .for_each(|(&asset, scaled)| x[asset] = scaled / solution[0]);
            let unbounded = case.goal == Goal::MaxSharpe && case.objective(&x).0 < -30.0;
            if unbounded { Optimum::Unknown } else { Optimum::At(x) }
        }
        _ => Optimum::Unknown,
    }
}

/// The constraints are equations, limits and one second-order cone.
fn minimise(
    quadratic: &[Form],
    linear: &Form,
    constraints: [Vec<(Form, f64)>; 3],
) -> (SolverStatus, Vec<f64>) {
    use SupportedConeT::*;
    let mut cones = vec![ZeroConeT(constraints[0].len()), NonnegativeConeT(constraints[1].len())];
    if !constraints[2].is_empty() {
        cones.push(SecondOrderConeT(constraints[2].len()));
    }
    let negated =
        |(form, constant): (Form, f64)| (form.iter().map(|a| -a).collect::<Form>(), constant);
    let (left, right): (Vec<Form>, Vec<f64>) =
        constraints.into_iter().flatten().map(negated).unzip();
    let settings = DefaultSettings { verbose: false, ..Default::default() };
    let (quadratic, left) = (CscMatrix::from(quadratic), CscMatrix::from(&left));
    let mut solver =
        DefaultSolver::new(&quadratic, linear, &left, &right, &cones, settings).unwrap();
    solver.solve();
    (solver.solution.status, solver.solution.x)
}
