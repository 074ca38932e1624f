//! The calls that set shorts, cash, risk limits and the rules of trading.

use crate::Session;
use crate::abi::*;
use crate::input::Input;
use crate::limits::{Account, Concentration, Side, ranges};

pub unsafe fn exposure(s: &mut Session, input: &mut Input<'_>) {
    let (p, n, len) = (s.p, s.n, input.len(s.n));
    match input.below(12) {
        0..=3 => {
            let cap = input.sizes(len, 1.25);
            let share = input.number(0.0, 1.0);
            let buy_in: Vec<_> = cap.iter().map(|cap| share * share * cap).collect();
            let [min, max] = [&buy_in, &cap].map(|array| input.pointer(array));
            if s.check(tbf_problem_set_short_bounds(p, min, max, len)) == OK {
                s.limits.short = ranges(&buy_in, &cap);
            }
        }
        4 | 5 => {
            let (min, max) = if input.one_in(4) { (0.0, 0.0) } else { input.range(-0.5, 1.5) };
            if s.check(tbf_problem_set_budget(p, min, max)) == OK {
                s.limits.budget = Some(min..=max);
            }
        }
        6 => {
            let limit = input.number(4.0, 0.0);
            if s.check(tbf_problem_set_gross_limit(p, limit)) == OK {
                s.limits.gross = limit;
            }
        }
        7 => {
            let (name, (min, max)) = (input.word("long short"), input.range(0.0, 2.0));
            let (least, most) = (input.size(2), input.size(n));
            if s.check(tbf_problem_set_side(p, name.as_ptr(), min, max, least, most)) == OK {
                let side = usize::from(name.as_bytes() == b"short");
                s.limits.sides[side] = Side { size: min..=max, max_held: most };
            }
        }
        8 => {
            let (threshold, limit) = (input.number(0.5, 0.0), input.number(1.0, 0.0));
            if s.check(tbf_problem_set_concentration_limit(p, threshold, limit)) == OK {
                s.limits.concentration = Some(Concentration { threshold, limit });
            }
        }
        9 => {
            let benchmark = if input.one_in(2) { vec![0.0; len] } else { input.weights(len) };
            let volatility = input.number(0.4, 0.0) * input.scale();
            s.check(tbf_problem_add_risk_limit(p, input.pointer(&benchmark), len, volatility));
        }
        10 => {
            s.check(tbf_problem_set_cash_return(p, input.number(-0.02, 0.08) * input.scale()));
        }
        _ => {
            let rates = input.scaled(len, 0.0, 0.05);
            s.check(tbf_problem_set_borrow_costs(p, input.pointer(&rates), len));
        }
    }
}

pub unsafe fn trading(s: &mut Session, input: &mut Input<'_>) {
    let (p, len) = (s.p, input.len(s.n));
    match input.below(7) {
        0 => {
            let most = input.size(s.n);
            assert_eq!(tbf_problem_set_trade_count_limit(p, most), OK);
            s.limits.max_trades = most;
        }
        1 => {
            let sizes = input.sizes(len, 0.25);
            if s.check(tbf_problem_set_min_trades(p, input.pointer(&sizes), len)) == OK {
                s.limits.min_trades = sizes;
            }
        }
        2 => {
            let costs = input.scaled(len, 0.0, 0.005);
            s.check(tbf_problem_set_fixed_costs(p, input.pointer(&costs), len));
        }
        3 => {
            let (impact, exponent) = (input.scaled(len, 0.0, 0.1), input.number(2.0, 1.0));
            s.check(tbf_problem_set_market_impact(p, input.pointer(&impact), len, exponent));
        }
        4 => {
            let largest = input.pick(&[0.25, 0.01, 1e-7, 2.0]);
            let lots = input.sizes(len, largest);
            if s.check(tbf_problem_set_lots(p, input.pointer(&lots), len)) == OK {
                (s.limits.lots, s.limits.account) = (lots, None);
            }
        }
        _ => account(s, input, len),
    }
}

unsafe fn account(s: &mut Session, input: &mut Input<'_>, len: usize) {
    let (prices, size) = (input.scaled(len, 1.0, 101.0), input.pick(&[100.0, 1e4, 1e7]));
    let shares: Vec<_> = input.weights(len).iter().map(|weight| (size * weight).round()).collect();
    let lot_sizes: Vec<_> = (0..len).map(|_| input.pick(&[1.0, 1.0, 10.0, 0.0])).collect();
    let cash = size * input.number(80.0, -20.0);
    let [a, b, c] = [&prices, &shares, &lot_sizes].map(|array| input.pointer(array));
    if s.check(tbf_problem_set_account(s.p, a, b, c, len, cash)) == OK {
        let worth = |counts: &[f64]| -> Vec<f64> {
            prices.iter().zip(counts).map(|(price, count)| price * count).collect()
        };
        let value = worth(&shares).iter().sum::<f64>() + cash;
        [s.limits.holdings, s.limits.lots] = [&shares, &lot_sizes]
            .map(|counts| worth(counts).iter().map(|money| money / value).collect());
        s.limits.account = Some(Account { prices, shares, cash, value });
    }
}
