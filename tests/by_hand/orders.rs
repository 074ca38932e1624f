//! From an account to orders, which never spend more than there is.

use crate::common::{
    Market, Random, answers, assert_fails, assert_near, column, dot, point, seeds, texts,
};
use tabufolio::{ErrorKind, Goal, Orders, Point, Problem};

/// An asset, the shares bought (or sold, if negative), and the cost.
type Order = (usize, f64, f64);

fn listed(orders: &Orders) -> Vec<Order> {
    let [assets, shares, costs] =
        ["asset", "shares", "cost"].map(|name| column(&orders.table, name));
    let order = |(row, side): (usize, &str)| {
        (assets[row] as usize, if side == "buy" { shares[row] } else { -shares[row] }, costs[row])
    };
    texts(&orders.table, "side").into_iter().enumerate().map(order).collect()
}

#[track_caller]
fn assert_listed(problem: &Problem, point: &Point, expected: &[Order], cash_left: f64) {
    let flat = |orders: &[Order]| -> Vec<f64> {
        orders.iter().flat_map(|&(asset, shares, cost)| [asset as f64, shares, cost]).collect()
    };
    let orders = problem.orders(&point.weights().unwrap()).unwrap();
    assert_near(&flat(&listed(&orders)), &flat(expected));
    assert!(orders.cash_left >= 0.0 && (orders.cash_left - cash_left).abs() < 1e-4, "{orders:?}");
}

/// The orders for the greatest return, by both methods.
#[track_caller]
fn assert_orders(problem: &Problem, expected: &[Order], cash_left: f64) {
    for point in answers(problem, Goal::RiskAversion, 0.0) {
        assert_listed(problem, &point, expected, cash_left);
    }
}

/// One stock at 100, which earns 10 %.
fn account(shares: f64, lot_size: f64, cash: f64) -> Problem {
    let mut problem = Market::uncorrelated(&[0.1], &[0.04]).problem();
    problem.set_account(&[100.0], &[shares], &[lot_size], cash).unwrap();
    problem.set_budget(0.9, 1.0).unwrap();
    problem
}

#[test]
fn linear_and_fixed_costs_are_paid_from_the_cash() {
    let mut problem = account(0.0, 1.0, 10_000.0);
    assert_orders(&problem, &[(0, 100.0, 0.0)], 0.0);
    problem.set_trading_costs(&[0.01], &[0.01]).unwrap();
    assert_orders(&problem, &[(0, 99.0, 99.0)], 1.0);
    // A ticket of 10 is more than the 1 that was left.
    problem.set_fixed_costs(&[0.001]).unwrap();
    assert_orders(&problem, &[(0, 98.0, 108.0)], 92.0);
}

#[test]
fn market_impact_is_paid_from_the_cash() {
    let mut problem = account(0.0, 1.0, 10_000.0);
    problem.set_market_impact(&[0.03], 2.0).unwrap();
    for method in ["hybrid", "exact"] {
        problem.set_option("method", method).unwrap();
        let solution = problem.solve(Goal::RiskAversion, &[0.0]).unwrap();
        let point = &solution.points()[0];
        // 98 shares would take 9,800 + 288.12.
        assert_listed(&problem, point, &[(0, 97.0, 282.27)], 17.73);
        // The bound lets impact go unpaid from the cash, and so buys 100 shares: 10 % less 3 %.
        assert_near(&[point.value("bound").unwrap()], &[-0.07]);
    }
}

#[test]
fn fractions_of_a_share_spend_the_cash_to_the_end() {
    let mut problem = account(0.0, 0.0, 10_100.0);
    problem.set_trading_costs(&[0.01], &[0.01]).unwrap();
    assert_orders(&problem, &[(0, 100.0, 100.0)], 0.0);
}

#[test]
fn a_deposit_is_invested_and_a_withdrawal_is_raised() {
    assert_orders(&account(50.0, 1.0, 3050.0), &[(0, 30.0, 0.0)], 50.0);
    assert_orders(&account(50.0, 1.0, 0.0), &[], 0.0);
    let mut problem = account(50.0, 1.0, -1000.0);
    assert_orders(&problem, &[(0, -10.0, 0.0)], 0.0);
    // Ten shares now raise only 990.
    problem.set_trading_costs(&[0.01], &[0.01]).unwrap();
    assert_orders(&problem, &[(0, -11.0, 11.0)], 89.0);
}

#[test]
fn an_odd_lot_is_sold_whole_and_before_any_purchase() {
    let mut problem = Market::uncorrelated(&[0.1, 0.02], &[0.04; 2]).problem();
    problem.set_account(&[10.0; 2], &[0.0, 137.0], &[100.0; 2], 635.0).unwrap();
    assert_orders(&problem, &[(1, -137.0, 0.0), (0, 200.0, 0.0)], 5.0);
}

#[test]
fn weights_that_cannot_be_ordered_are_refused() {
    let invalid = ErrorKind::InvalidArgument;
    let mut problem = account(0.0, 1.0, 10_000.0);
    assert_fails(problem.orders(&[0.955]), invalid, "not in whole lots");
    assert_fails(problem.orders(&[0.5, 0.5]), invalid, "is 2");
    assert_fails(problem.orders(&[f64::NAN]), invalid, "NaN");
    problem.set_trading_costs(&[0.01], &[0.01]).unwrap();
    assert_fails(problem.orders(&[1.0]), invalid, "spend 100 more");
    problem.set_holdings(&[0.0]).unwrap();
    assert_fails(problem.orders(&[0.5]), invalid, "need an account");
}

#[test]
fn a_broker_who_fills_the_orders_gets_the_portfolio_and_no_overdraft() {
    const N: usize = 10;
    const RATE: f64 = 0.001;
    const TICKET: f64 = 5.0;
    const IMPACT: f64 = 0.003;
    for seed in seeds(20) {
        let mut random = Random(seed);
        let mut problem = Market::sampled(&mut random, N, 60).problem();
        let prices = [(); N].map(|_| random.between(5.0, 80.0));
        let mut shares = [(); N].map(|_| random.int(0, 400).saturating_sub(100) as f64);
        let lots = [(); N].map(|_| random.pick(&[0.0, 1.0, 1.0, 10.0]));
        let mut cash = random.between(-0.2, 0.5) * dot(&prices, &shares);
        let value = cash + dot(&prices, &shares);
        problem.set_account(&prices, &shares, &lots, cash).unwrap();
        problem.set_bounds(0.02, 0.4).unwrap();
        problem.set_trading_costs(&[RATE; N], &[RATE; N]).unwrap();
        problem.set_fixed_costs(&[TICKET / value; N]).unwrap();
        problem.set_market_impact(&[IMPACT; N], 1.5).unwrap();
        let lambda = random.pick(&[0.0, 0.5, 0.9]);
        let weights = point(&problem, Goal::RiskAversion, lambda).weights();
        let weights = weights.unwrap_or_else(|error| panic!("seed {seed}: {error}"));

        let orders = problem.orders(&weights).unwrap();
        for (asset, traded, cost) in listed(&orders) {
            let amount = traded.abs() * prices[asset];
            assert_near(
                &[cost],
                &[TICKET + RATE * amount + IMPACT * value * (amount / value).powf(1.5)],
            );
            shares[asset] += traded;
            cash -= traded * prices[asset] + cost;
            let is_whole = lots[asset] == 0.0 || traded % lots[asset] == 0.0;
            assert!(is_whole || shares[asset] == 0.0, "seed {seed}: {orders:?}");
        }
        let rounding = 2e-9 * value;
        assert!(cash >= -rounding && (cash - orders.cash_left).abs() <= rounding, "seed {seed}");
        assert_near(&std::array::from_fn::<_, N, _>(|i| shares[i] * prices[i] / value), &weights);
    }
}
