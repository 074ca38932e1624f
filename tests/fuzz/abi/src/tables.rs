//! The explanation of a portfolio and its orders, and what must hold of them.

use crate::Session;
use crate::abi::*;
use crate::goal::Goal;
use crate::input::Input;
use crate::limits::{Limits, TOLERANCE};
use std::collections::HashMap;
use std::ffi::CStr;
use std::ptr::{null, null_mut};

/// How far the parts of a volatility may miss it. Near no risk, both are the root of a rounding.
const RISK_ROUNDING: f64 = 1e-6;

/// A table's cells, by the names of their columns.
#[derive(Debug, Default)]
struct Columns {
    numbers: HashMap<String, Vec<f64>>,
    texts: HashMap<String, Vec<String>>,
}

/// Reads every cell of the table that `make` gives, and frees it.
unsafe fn read(s: &Session, make: impl FnOnce(&mut *mut Table) -> i32) -> Option<Columns> {
    let (mut t, mut rows, mut columns) = (null_mut(), 0, 0);
    let status = s.check(make(&mut t));
    assert_eq!(t.is_null(), status != OK);
    if status != OK {
        return None;
    }
    let string = |text| CStr::from_ptr(text).to_str().unwrap().to_owned();
    let (mut found, mut name, mut is_text) = (Columns::default(), null(), 0);
    assert_eq!(tbf_table_size(t, &mut rows, &mut columns), OK);
    assert_eq!(tbf_table_column(t, columns, &mut name, &mut is_text), INVALID_ARGUMENT);
    for column in 0..columns {
        assert_eq!(tbf_table_column(t, column, &mut name, &mut is_text), OK);
        let numbers = found.numbers.entry(string(name)).or_default();
        let texts = found.texts.entry(string(name)).or_default();
        for row in 0..=rows {
            let (mut number, mut text) = (0.0, null());
            numbers.extend((tbf_table_number(t, row, name, &mut number) == OK).then_some(number));
            texts.extend((tbf_table_text(t, row, name, &mut text) == OK).then(|| string(text)));
        }
        assert_eq!((numbers.len(), texts.len()), if is_text == 1 { (0, rows) } else { (rows, 0) });
    }
    tbf_table_free(t);
    Some(found)
}

/// What the parts of the risk sum to in each table.
pub struct Totals {
    pub of_assets: f64,
    pub of_factors: f64,
}

/// Makes every table. `solved` has the totals, if a solve on ordinary numbers gave the weights.
pub unsafe fn check_all(
    s: &Session,
    weights: &[f64],
    goal: &CStr,
    level: f64,
    solved: Option<Totals>,
) {
    let (p, x, len, mut cash_left) = (s.p, weights.as_ptr(), weights.len(), f64::NAN);
    let assets = read(s, |t| tbf_explain_assets(p, x, len, t));
    let factors = read(s, |t| tbf_explain_factors(p, x, len, t));
    let constraints = read(s, |t| tbf_explain_constraints(p, x, len, goal.as_ptr(), level, t));
    let orders = read(s, |t| tbf_orders(p, x, len, &mut cash_left, t));
    let Some(totals) = solved else { return };

    let factors = factors.map(|table| (table, totals.of_factors));
    for (table, total) in factors.into_iter().chain([(assets.unwrap(), totals.of_assets)]) {
        let sum: f64 = table.numbers["risk"].iter().sum();
        assert!((sum - total).abs() <= RISK_ROUNDING, "{table:?} against {total}");
    }
    let constraints = constraints.unwrap();
    assert!(constraints.numbers["slack"].iter().all(|&slack| slack >= 0.0), "{constraints:?}");
    let message = CStr::from_ptr(tbf_problem_error(p));
    assert_eq!(orders.is_some(), s.limits.account.is_some(), "{message:?}: {weights:?}");
    if let Some(orders) = orders {
        check_orders(&s.limits, &orders, weights, cash_left);
    }
}

/// Carries the orders out. They must reach the weights, and leave the cash that was promised.
fn check_orders(limits: &Limits, orders: &Columns, weights: &[f64], cash_left: f64) {
    let account = limits.account.as_ref().unwrap();
    let (mut shares, mut cash) = (account.shares.clone(), account.cash);
    for (row, side) in orders.texts["side"].iter().enumerate() {
        let [asset, count, cost] =
            ["asset", "shares", "cost"].map(|name| orders.numbers[name][row]);
        assert!(count > 0.0 && cost >= 0.0, "{orders:?}");
        let bought = if side == "buy" { count } else { -count };
        shares[asset as usize] += bought;
        cash -= bought * account.prices[asset as usize] + cost;
    }
    for (asset, weight) in weights.iter().enumerate() {
        let reached = shares[asset] * account.prices[asset] / account.value;
        assert!((reached - weight).abs() <= TOLERANCE, "{orders:?} miss {weights:?}");
    }
    assert!((cash - cash_left).abs() <= TOLERANCE * account.value, "{cash} is not {cash_left}");
    let credit = (limits.budget().end() - 1.0).max(0.0);
    assert!(cash / account.value + credit >= -TOLERANCE, "{orders:?} spend too much");
}

pub unsafe fn of_any_weights(s: &mut Session, input: &mut Input<'_>) {
    let (len, goal) = (input.len(s.n), input.pick(&Goal::ALL));
    let weights = if input.one_in(4) { input.scaled(len, -1.0, 1.0) } else { input.weights(len) };
    check_all(s, &weights, goal.name(), goal.levels(input, 1)[0], None);
}
