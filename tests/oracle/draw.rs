//! Random small problems.

use crate::case::{ACCOUNT_VALUE, Case, Group, INFINITY, LONG, Limits, RiskLimit, SHORT};
use crate::common::{Market, Random};
use tabufolio::Goal;

const BUDGETS: [(f64, f64); 9] = [
    (0.0, 0.0),
    (0.0, 0.0),
    (0.0, 1.0),
    (0.8, 1.0),
    (0.5, 0.5),
    (1.0, 1.5),
    (-0.1, 0.1),
    (-0.5, -0.1),
    (-INFINITY, INFINITY),
];

/// One value for all the assets, or one for each with a few left at 0.
fn per_asset(random: &mut Random, n: usize, draw: impl Fn(&mut Random) -> f64) -> Vec<f64> {
    if random.chance(0.5) {
        return vec![draw(random); n];
    }
    (0..n).map(|_| f64::from(random.chance(0.8)) * draw(random)).collect()
}

/// Weights that sum to 1, each present with this probability.
pub fn weights(random: &mut Random, n: usize, density: f64) -> Vec<f64> {
    let mut raw: Vec<f64> =
        (0..n).map(|_| f64::from(random.chance(density)) * random.uniform()).collect();
    raw[random.int(0, n - 1)] += 0.1;
    let total: f64 = raw.iter().sum();
    raw.iter().map(|weight| weight / total).collect()
}

/// A market that may be singular, or have a duplicate, a riskless asset, or tied or negative means.
fn awkward_market(random: &mut Random, n: usize) -> Market {
    let periods = if random.chance(0.25) { random.int(2, n + 1) } else { 60 };
    let mut market = Market::sampled(random, n, periods);
    let Market { mean, covariance } = &mut market;
    let (a, b) = (random.int(0, n - 1), random.int(0, n - 1));
    match random.int(0, 9) {
        0 => {
            (0..n).for_each(|k| covariance[a * n + k] = covariance[b * n + k]);
            (0..n).for_each(|k| covariance[k * n + a] = covariance[k * n + b]);
            mean[a] = mean[b];
        }
        1 => {
            (0..n).for_each(|k| (covariance[a * n + k], covariance[k * n + a]) = (0.0, 0.0));
            mean[a] = 0.0005;
        }
        2 => mean.iter_mut().for_each(|mean| *mean = (*mean * 400.0).round() / 400.0),
        3 => mean.iter_mut().for_each(|mean| *mean -= 0.009),
        _ => {}
    }
    market
}

impl Case {
    /// Counts and bounds alone, on up to `most` assets.
    pub fn plain(random: &mut Random, most: usize) -> Self {
        let n = if random.chance(0.1) { random.int(1, 4) } else { random.int(most / 2, most) };
        let greatest = random.int(1, n.min(5));
        let counts =
            (if random.chance(0.5) { greatest } else { random.int(1, greatest) }, greatest);
        let share = 1.0 / greatest as f64;
        let bounds = |random: &mut Random| match random.int(0, 11) {
            0 => (0.0, 1.0),
            1 => (share, share),
            2 => (share, 1.0),
            3 => (0.0, (1.5 * share).min(1.0)),
            _ => (random.between(0.05, 0.9) * share, (random.between(0.95, 3.0) * share).min(1.0)),
        };
        let (uniform, shared) = (random.chance(0.5), bounds(random));
        let long = (0..n).map(|_| if uniform { shared } else { bounds(random) }).collect();
        let market = awkward_market(random, n);
        Self {
            level: [0.0, 0.3, 0.8, 0.9, 0.97, 1.0][random.int(0, 5)],
            counts,
            bounds: [long, vec![(0.0, 0.0); n]],
            ..Self::unconstrained(market)
        }
    }

    /// A random mix of the constraints on a long portfolio that is fully invested, with any goal.
    pub fn mandate(random: &mut Random, most: usize) -> Self {
        let mut case = Self::plain(random, most);
        let n = case.assets();
        if random.chance(0.3) && n > 2 {
            let first = random.int(0, n - 1);
            (case.required, case.excluded) = (vec![first], vec![(first + 1) % n]);
        }
        for _ in 0..random.int(0, 4).saturating_sub(1) {
            let assets = (0..n).filter(|_| random.chance(0.4)).collect();
            let weight =
                [(0.0, 0.4), (0.2, 0.7), (0.5, 0.5), (0.0, 1.0), (0.0, 0.8)][random.int(0, 4)];
            let held = [(0, n), (0, n), (1, n), (0, 1), (1, 2)][random.int(0, 4)];
            case.groups.push(Group { assets, limits: Limits { weight, held } });
        }
        for _ in 0..random.int(0, 4).saturating_sub(2) {
            let (lower, upper) = [(0.0, 0.0), (-0.1, 0.1), (0.2, f64::INFINITY)][random.int(0, 2)];
            let row = ((0..n).map(|_| random.normal()).collect(), lower, upper);
            case.linear.extend(vec![row; random.int(1, 2)]);
        }
        if random.chance(0.25) {
            case.benchmark = weights(random, n, 0.8);
        }
        if random.chance(0.4) {
            case.holdings = weights(random, n, 0.4);
            if random.chance(0.6) {
                case.turnover = [0.5, 1.0, 1.5][random.int(0, 2)];
            }
            if random.chance(0.6) {
                case.buy = (0..n).map(|_| random.between(0.0, 0.002)).collect();
                case.sell = (0..n).map(|_| random.between(0.0, 0.002)).collect();
            }
        }
        (case.goal, case.level) = match random.int(0, 3) {
            0 => (Goal::TargetReturn, random.between(0.0, 0.005)),
            1 => (Goal::TargetRisk, random.between(0.015, 0.04)),
            2 => (Goal::MaxSharpe, [0.0, 0.0005, 0.002][random.int(0, 2)]),
            _ => (case.goal, case.level),
        };
        case
    }

    /// A mandate with a random mix of shorts, cash and leverage.
    pub fn long_short(random: &mut Random, most: usize) -> Self {
        let mut case = Self::roomy(random, most);
        case.draw_exposure(random);
        case.draw_risk_rules(random, 0.15);
        case
    }

    /// A mandate with a random mix of the rules on trades, and often with shorts.
    pub fn trading(random: &mut Random, most: usize) -> Self {
        let mut case = Self::rebalance(random, most);
        case.draw_trading_rules(random, 0.45);
        case.draw_risk_rules(random, 0.25);
        case
    }

    /// A mandate in coarse lots, given as weights or by an account, with any other rule.
    pub fn in_lots(random: &mut Random, most: usize) -> Self {
        let mut case = Self::rebalance(random, most);
        case.draw_trading_rules(random, 0.2);
        case.draw_risk_rules(random, 0.15);
        // Round lots land on caps and on the budget, but for rounding.
        let round = random.chance(0.3);
        case.lots = per_asset(random, case.assets(), |random| match round {
            true => random.pick(&[0.1, 0.125, 0.2, 0.25]),
            false => random.between(0.07, 0.35),
        });
        if random.chance(0.85) {
            case.budget.0 -= random.pick(&[0.03, 0.1, 0.3]);
        }
        if random.chance(0.3) {
            case.open_account(random);
        }
        case
    }

    /// A mandate whose limits are often loosened, which lets the other rules bind.
    fn roomy(random: &mut Random, most: usize) -> Self {
        let mut case = Self::mandate(random, most);
        let n = case.assets();
        if random.chance(0.8) {
            case.counts = (random.int(0, case.counts.0), random.int(n.div_ceil(2), n));
            case.counts.1 = case.counts.1.max(case.counts.0);
        }
        if random.chance(0.6) {
            case.groups.clear();
            case.linear.clear();
            case.excluded.clear();
        }
        if random.chance(0.7) {
            case.bounds[LONG].iter_mut().for_each(|it| *it = (0.3 * it.0, it.1.max(0.6)));
        }
        if random.chance(0.7) {
            case.market.mean.iter_mut().for_each(|mean| *mean += 0.003);
        }
        if case.goal == Goal::MaxSharpe && random.chance(0.4) {
            case.benchmark = weights(random, n, 0.8);
            (case.goal, case.level) = (Goal::MaxInformationRatio, random.pick(&[0.0, 0.0, 0.0005]));
        }
        case
    }

    /// A mandate that mostly has holdings, with bounds that mostly allow them.
    fn rebalance(random: &mut Random, most: usize) -> Self {
        let mut case = Self::roomy(random, most);
        if random.chance(0.85) {
            case.holdings = weights(random, case.assets(), 0.6);
        }
        if random.chance(0.4) {
            case.draw_exposure(random);
        }
        if random.chance(0.6) {
            for (asset, &holding) in case.holdings.iter().enumerate().filter(|it| *it.1 != 0.0) {
                let (buy_in, cap) = &mut case.bounds[usize::from(holding < 0.0)][asset];
                (*buy_in, *cap) = (buy_in.min(holding.abs()), cap.max(holding.abs()));
            }
        }
        case
    }

    pub fn draw_exposure(&mut self, random: &mut Random) {
        let n = self.assets();
        if random.chance(0.85) {
            let buy_ins = per_asset(random, n, |random| random.pick(&[0.0, 0.02, 0.1, 0.2]));
            let caps = per_asset(random, n, |random| random.pick(&[0.2, 0.35, 0.6, 1.2]));
            self.bounds[SHORT] =
                buy_ins.into_iter().zip(caps).map(|(a, b)| (a.min(b), b)).collect();
        }
        if random.chance(0.4) {
            self.bounds[LONG].iter_mut().for_each(|(_, cap)| *cap *= 2.0);
        }
        if random.chance(0.15) {
            self.bounds[LONG][random.int(0, n - 1)] = (0.0, 0.0);
        }
        if random.chance(0.65) {
            self.budget = random.pick(&BUDGETS);
        }
        if random.chance(0.5) {
            self.cash_return = random.pick(&[0.0005, 0.002, -0.001]);
        }
        if random.chance(0.4) {
            self.gross = random.pick(&[1.0, 1.3, 1.6, 2.0]);
        }
        for (side, least) in [(LONG, 0.7), (SHORT, 0.3)] {
            if random.chance(0.35) {
                let sizes =
                    [(0.0, INFINITY), (0.0, 1.5 * least), (least, INFINITY), (least, least)];
                let held = [(0, n), (0, n), (1, n), (0, 1), (1, 2), (2, n + 1)];
                self.sides[side] = Limits { weight: random.pick(&sizes), held: random.pick(&held) };
            }
        }
        if random.chance(0.5) {
            self.borrow = per_asset(random, n, |random| random.between(0.0, 0.003));
        }
        if random.chance(0.5) {
            self.holdings[random.int(0, n - 1)] *= -0.5;
        }
        if random.chance(0.1) {
            self.benchmark[random.int(0, n - 1)] -= 0.2;
        }
        for group in self.groups.iter_mut().filter(|_| random.chance(0.5)) {
            let (lower, upper) = group.limits.weight;
            group.limits.weight = (lower - 0.5, upper - 0.5);
        }
    }

    /// Each rule comes with this probability.
    fn draw_trading_rules(&mut self, random: &mut Random, probability: f64) {
        let n = self.assets();
        if random.chance(probability) {
            self.trade_limit = if random.chance(0.1) { 0 } else { random.int(n.min(2), n) };
        }
        if random.chance(probability) {
            self.min_trade = per_asset(random, n, |random| random.between(0.02, 0.35));
        }
        if random.chance(probability) {
            self.fixed = per_asset(random, n, |random| random.log_uniform(1e-5, 1e-3));
        }
        if random.chance(probability) {
            self.impact = per_asset(random, n, |random| random.log_uniform(3e-4, 2e-2));
            self.exponent = random.pick(&[1.1, 1.5, 1.5, 1.6, 2.0]);
        }
    }

    /// Each rule comes with this probability.
    fn draw_risk_rules(&mut self, random: &mut Random, probability: f64) {
        let n = self.assets();
        if random.chance(probability) {
            self.concentration = (random.pick(&[0.0, 0.2, 0.3, 0.4]), random.between(0.4, 1.1));
        }
        for _ in 0..random.pick(&[1, 1, 2]) * usize::from(random.chance(probability)) {
            let (benchmark, volatility) = match random.int(0, 3) {
                0 => (vec![0.0; n], random.between(0.015, 0.035)),
                1 => (self.benchmark.clone(), random.between(0.015, 0.035)),
                _ => (weights(random, n, 0.8), random.between(0.006, 0.025)),
            };
            self.risk_limits.push(RiskLimit { benchmark, volatility });
        }
    }

    /// Restates the holdings and lots in shares. Whole prices keep every weight exact.
    fn open_account(&mut self, random: &mut Random) {
        let prices: Vec<f64> = (0..self.assets()).map(|_| random.int(5, 60) as f64).collect();
        for (asset, price) in prices.iter().enumerate() {
            let share = price / ACCOUNT_VALUE;
            self.holdings[asset] = share * (self.holdings[asset] / share).round();
            self.lots[asset] = share * (self.lots[asset] / share).ceil();
        }
        self.prices = Some(prices);
    }
}
