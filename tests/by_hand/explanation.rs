//! Where a portfolio's risk comes from, and where it stands against each constraint.

use crate::common::{Market, Random, assert_fails, assert_near, column, dot, point, seeds, texts};
use tabufolio::{ErrorKind, Goal, Problem, Table};

/// The value, slack and shadow price in the first row of this kind.
fn reading(table: &Table, kind: &str) -> [f64; 3] {
    let row = texts(table, "kind").iter().position(|&it| it == kind).unwrap();
    ["value", "slack", "shadow_price"].map(|name| column(table, name)[row])
}

#[test]
fn a_hedge_has_a_negative_share_of_the_risk() {
    let problem = Market { mean: vec![0.0; 2], covariance: vec![0.09, 0.06, 0.06, 0.08] }.problem();
    // Σx = (0.06, 0.02), so the variance is 0.06 − 0.01.
    let table = problem.explain_assets(&[1.0, -0.5]).unwrap();
    assert_near(&column(&table, "risk_share"), &[1.2, -0.2]);
    assert_near(&column(&table, "marginal_risk"), &[0.06, 0.02].map(|it| it / 0.05_f64.sqrt()));
    assert_eq!(problem.explain_assets(&[0.0; 2]).unwrap().rows().len(), 0);
    assert_fails(problem.explain_factors(&[1.0, 0.0]), ErrorKind::InvalidArgument, "no factors");
}

#[test]
fn risk_shares_sum_to_the_whole_by_asset_and_by_factor() {
    for seed in seeds(50) {
        let mut random = Random(seed);
        let (n, k) = (random.int(1, 30), random.int(1, 5));
        let factors = Market::sampled(&mut random, k, 20).covariance;
        let mut draw = |len: usize, density: f64| -> Vec<f64> {
            (0..len).map(|_| f64::from(random.chance(density)) * random.normal()).collect()
        };
        let (loadings, mut weights, benchmark) = (draw(n * k, 0.9), draw(n, 0.5), draw(n, 0.3));
        let specific: Vec<f64> = draw(n, 1.0).iter().map(|it| 1e-3 * it * it).collect();
        weights[0] += 1.0;
        let mut problem = Problem::new(n).unwrap();
        problem.set_returns(&vec![0.0; n]).unwrap();
        problem.set_factor_model(k, &loadings, &factors, &specific).unwrap();
        problem.set_benchmark(&benchmark).unwrap();

        let active: Vec<f64> = weights.iter().zip(&benchmark).map(|(x, b)| x - b).collect();
        let exposures: Vec<f64> =
            (0..k).map(|f| (0..n).map(|i| loadings[i * k + f] * active[i]).sum()).collect();
        let pulls: Vec<f64> = factors.chunks(k).map(|row| dot(row, &exposures)).collect();
        let own = |i: usize| specific[i] * active[i] * active[i];
        let by_factor: Vec<f64> =
            (0..k).map(|f| exposures[f] * pulls[f]).chain([(0..n).map(own).sum()]).collect();
        let by_asset: Vec<f64> = (0..n)
            .filter(|&i| active[i] != 0.0)
            .map(|i| active[i] * dot(&loadings[i * k..][..k], &pulls) + own(i))
            .collect();
        let variance: f64 = by_factor.iter().sum();

        let of_factors = problem.explain_factors(&weights).unwrap();
        assert_near(&column(&of_factors, "exposure")[..k], &exposures);
        let of_assets = problem.explain_assets(&weights).unwrap();
        problem.set_covariance(&problem.covariance().unwrap().to_vec()).unwrap();
        let of_dense = problem.explain_assets(&weights).unwrap();
        for (table, parts) in
            [(of_factors, &by_factor), (of_assets, &by_asset), (of_dense, &by_asset)]
        {
            let [shares, risks] = ["risk_share", "risk"].map(|name| column(&table, name));
            assert_near(&shares, &parts.iter().map(|part| part / variance).collect::<Vec<_>>());
            assert_near(&[shares.iter().sum(), risks.iter().sum()], &[1.0, variance.sqrt()]);
        }
    }
}

#[test]
fn values_slacks_and_prices_are_in_the_users_units() {
    let mut problem = Market::uncorrelated(&[0.1, 0.04], &[0.04; 2]).problem();
    problem.add_linear(&[200.0, 0.0], f64::NEG_INFINITY, 60.0).unwrap();
    problem.add_group(&[1], 0.5, 0.8, 0, 1).unwrap();
    // At (0.3, 0.7) the gradient of the variance is (0.024, 0.056).
    let table = problem.explain_constraints(&[0.3, 0.7], Goal::RiskAversion, 1.0).unwrap();
    assert_near(&reading(&table, "linear"), &[60.0, 0.0, (0.024 - 0.056) / 200.0]);
    assert_near(&reading(&table, "budget"), &[1.0, 0.0, 0.056]);
    assert_near(&reading(&table, "group_weight"), &[0.7, 0.1, 0.0]);
    assert!(reading(&table, "cardinality")[2].is_nan());

    // Other weights in the same assets have their own slacks, and the prices of the best.
    let table = problem.explain_constraints(&[0.4, 0.6], Goal::RiskAversion, 1.0).unwrap();
    assert_near(&reading(&table, "linear"), &[80.0, -20.0, (0.024 - 0.056) / 200.0]);
    // No weights in the first asset alone meet the constraints.
    let table = problem.explain_constraints(&[1.0, 0.0], Goal::RiskAversion, 1.0).unwrap();
    assert!(column(&table, "shadow_price").iter().all(|price| price.is_nan()), "{table:?}");
}

#[test]
fn the_funds_of_an_account_have_a_price() {
    let mut problem = Market::uncorrelated(&[0.1], &[0.04]).problem();
    problem.set_account(&[100.0], &[0.0], &[0.0], 10_000.0).unwrap();
    problem.set_budget(0.9, 1.0).unwrap();
    problem.set_trading_costs(&[0.02], &[0.02]).unwrap();
    let weights = point(&problem, Goal::RiskAversion, 0.0).weights().unwrap();
    // One more unit of money buys 1 / 1.02, which earns 0.08 after its cost.
    let table = problem.explain_constraints(&weights, Goal::RiskAversion, 0.0).unwrap();
    let [value, _, price] = reading(&table, "funds");
    assert_near(&[value, price], &[1.0, -0.08 / 1.02]);
}
