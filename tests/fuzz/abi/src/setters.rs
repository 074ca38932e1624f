//! The calls that describe a problem, and those that read it back.

use crate::Session;
use crate::abi::*;
use crate::input::Input;
use crate::limits::ranges;

/// It lists every option, so a new one is fuzzed as soon as it is promised.
const BASELINE: &str = include_str!("../../../abi_baseline/baseline.txt");

/// The rest of each line of the baseline that starts with `kind`.
pub fn listed(kind: &str) -> Vec<&'static str> {
    BASELINE.lines().filter_map(|line| line.strip_prefix(kind)?.strip_prefix(' ')).collect()
}

pub unsafe fn market(s: &mut Session, input: &mut Input<'_>) {
    let (p, n) = (s.p, s.n);
    let len = input.len(n);
    let mean = input.scaled(len, -0.05, 0.15);
    s.check(tbf_problem_set_returns(p, input.pointer(&mean), len));
    let status = match input.below(8) {
        0..=2 => {
            let len = input.len(n);
            let matrix = input.covariance(len);
            tbf_problem_set_covariance(p, input.pointer(&matrix), len * len)
        }
        3 | 4 => {
            let factors = input.below(4);
            let loadings = input.scaled(n * factors, -2.0, 2.0);
            let (covariance, specific) = (input.covariance(factors), input.scaled(n, 0.0, 0.04));
            let [b, f, d] = [&loadings, &covariance, &specific].map(|array| input.pointer(array));
            tbf_problem_set_factor_model(p, factors, b, f, d)
        }
        5 => {
            let matrix = input.covariance(n);
            tbf_problem_set_repaired_covariance(p, input.pointer(&matrix), n * n, &mut 0.0)
        }
        kind => {
            let (periods, assets) = (input.below(20), input.len(n));
            let (from, to) = if kind == 6 { (-0.1, 0.1) } else { (9.0, 11.0) };
            let mut table = input.scaled(periods * assets, from, to);
            if input.one_in(3) {
                table.iter_mut().step_by(1 + input.below(40)).for_each(|gap| *gap = f64::NAN);
            }
            let estimate = [tbf_problem_estimate_from_returns, tbf_problem_estimate_from_prices];
            let status = estimate[kind - 6](p, input.pointer(&table), periods, assets);
            s.scenarios.are_set |= status == OK && s.scenarios.give_the_risk;
            status
        }
    };
    s.check(status);
}

unsafe fn limits(s: &mut Session, input: &mut Input<'_>) {
    let (p, n) = (s.p, s.n);
    match input.below(8) {
        0..=3 => {
            let (a, b) = (input.size(n), input.size(n));
            if s.check(tbf_problem_set_cardinality(p, a.min(b), b)) == OK {
                s.limits.max_held = b;
            }
        }
        4 | 5 => {
            let (buy_in, cap) = (input.number(0.0, 0.25), input.number(1.25, 0.0));
            if s.check(tbf_problem_set_bounds(p, buy_in, cap)) == OK {
                s.limits.long = vec![buy_in..=cap; n];
            }
        }
        6 => {
            let len = input.len(n);
            let (buy_in, cap) = (input.numbers(len, 0.0, 0.2), input.numbers(len, 1.0, 0.2));
            let [min, max] = [&buy_in, &cap].map(|array| input.pointer(array));
            if s.check(tbf_problem_set_asset_bounds(p, min, max, len)) == OK {
                s.limits.long = ranges(&buy_in, &cap);
            }
        }
        _ => {
            let part = input.word(&listed("clear").join(" "));
            if s.check(tbf_problem_clear(p, part.as_ptr())) == OK {
                s.limits.clear(part.as_bytes());
                s.scenarios.are_set &= part.as_bytes() != b"scenarios";
            }
        }
    }
}

pub unsafe fn mandate(s: &mut Session, input: &mut Input<'_>) {
    let (p, n, len) = (s.p, s.n, input.len(s.n));
    let status = match input.below(20) {
        0..=7 => return limits(s, input),
        kind @ (8 | 9) => {
            let assets = input.indices(n);
            let list = [tbf_problem_require, tbf_problem_exclude][kind - 8];
            list(p, input.pointer(&assets), assets.len())
        }
        10 | 11 => {
            let (assets, (lower, upper)) = (input.indices(n), input.range(-0.25, 1.0));
            let (least, most) = (input.size(2), input.size(n));
            tbf_problem_add_group(
                p,
                input.pointer(&assets),
                assets.len(),
                lower,
                upper,
                least,
                most,
            )
        }
        12 | 13 => {
            let scale = input.scale();
            let (row, (lower, upper)) =
                (input.numbers(len, -scale, scale), input.range(-scale, scale));
            tbf_problem_add_linear(p, input.pointer(&row), len, lower, upper)
        }
        14 => {
            let weights = input.weights(len);
            let status = tbf_problem_set_holdings(p, input.pointer(&weights), len);
            if status == OK {
                (s.limits.holdings, s.limits.account) = (weights, None);
            }
            status
        }
        kind @ (15 | 16) => {
            let set = [tbf_problem_set_benchmark, tbf_problem_set_start][kind - 15];
            let weights = input.weights(len);
            set(p, input.pointer(&weights), len)
        }
        17 => tbf_problem_set_turnover_limit(p, input.number(2.0, 0.0)),
        18 => {
            let (buy, sell) = (input.scaled(len, 0.0, 0.02), input.scaled(len, 0.0, 0.02));
            tbf_problem_set_trading_costs(p, input.pointer(&buy), input.pointer(&sell), len)
        }
        _ if input.one_in(2) => tbf_problem_name_constraint(p, input.word("sector é").as_ptr()),
        _ => {
            let names: Vec<_> = (0..len).map(|asset| input.word(&format!("A{asset}"))).collect();
            let names: Vec<_> =
                names.iter().map(|name| input.pointer(name.as_bytes_with_nul()).cast()).collect();
            tbf_problem_set_asset_names(p, input.pointer(&names), len)
        }
    };
    s.check(status);
}

pub unsafe fn option(s: &mut Session, input: &mut Input<'_>) {
    let (name, takes) = input.pick(&listed("option")).split_once(" takes ").unwrap();
    if name == "risk" {
        return crate::scenarios::choose_risk(s, input);
    }
    let name = input.word(name);
    let (p, name) = (s.p, name.as_ptr());
    s.check(match takes {
        _ if input.one_in(16) => tbf_problem_set_option_int(p, name, input.any()),
        "a whole number" => tbf_problem_set_option_int(p, name, input.below(5) as i64),
        "a number" => {
            tbf_problem_set_option_double(p, name, input.number(0.0, 4.0) * input.scale())
        }
        choice => tbf_problem_set_option_string(p, name, input.word(choice).as_ptr()),
    });
}

pub unsafe fn read_back(s: &mut Session, input: &mut Input<'_>) {
    let (p, mut out) = (s.p, vec![0.0; input.len(s.n * s.n).max(s.n + 1)]);
    let status = s.check(match input.below(4) {
        0 => tbf_problem_returns(p, out.as_mut_ptr(), input.len(s.n)),
        1 => tbf_problem_covariance(p, out.as_mut_ptr(), input.len(s.n * s.n).min(out.len())),
        2 => {
            let name = input.word(&listed("estimate value").join(" "));
            tbf_problem_estimate_value(p, name.as_ptr(), &mut out[0])
        }
        _ => {
            let measure = input.word(&listed("error measure").join(" "));
            let axis = input.word(&listed("error axis").join(" "));
            let (count, known) = (input.below(5), input.below(5));
            let arrays = [count, count, known, known].map(|len| input.scaled(len, 0.0, 0.2));
            let [r, v, known_r, known_v] = arrays.each_ref().map(|array| input.pointer(array));
            let (measure, axis, out) = (measure.as_ptr(), axis.as_ptr(), &mut out[0]);
            tbf_frontier_error(p, measure, axis, r, v, count, known_r, known_v, known, out)
        }
    });
    assert!(status != OK || !out.iter().any(|value| value.is_nan()), "NaN was read back");
}
