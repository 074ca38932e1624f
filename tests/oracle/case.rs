//! Random small problems, and a judge of portfolios that uses nothing of the library.

use crate::common::{Market, Random};
use tabufolio::{Goal, Problem};

#[derive(Clone, Debug)]
pub struct Group {
    pub assets: Vec<usize>,
    pub weight: (f64, f64),
    pub held: (usize, usize),
}

#[derive(Clone, Debug)]
pub struct Case {
    pub market: Market,
    pub goal: Goal,
    pub level: f64,
    pub counts: (usize, usize),
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub required: Vec<usize>,
    pub excluded: Vec<usize>,
    pub groups: Vec<Group>,
    pub linear: Vec<(Vec<f64>, f64, f64)>,
    pub benchmark: Vec<f64>,
    pub holdings: Vec<f64>,
    pub turnover: f64,
    pub buy: Vec<f64>,
    pub sell: Vec<f64>,
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Weights that sum to 1, each present with this probability.
fn weights(random: &mut Random, n: usize, density: f64) -> Vec<f64> {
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
        let (lower, upper) = (0..n).map(|_| if uniform { shared } else { bounds(random) }).unzip();
        Self {
            market: awkward_market(random, n),
            goal: Goal::RiskAversion,
            level: [0.0, 0.3, 0.8, 0.9, 0.97, 1.0][random.int(0, 5)],
            counts,
            lower,
            upper,
            required: Vec::new(),
            excluded: Vec::new(),
            groups: Vec::new(),
            linear: Vec::new(),
            benchmark: vec![0.0; n],
            holdings: vec![0.0; n],
            turnover: f64::INFINITY,
            buy: vec![0.0; n],
            sell: vec![0.0; n],
        }
    }

    /// A random mix of every constraint, with any goal.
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
            case.groups.push(Group { assets, weight, held });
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

    pub fn assets(&self) -> usize {
        self.lower.len()
    }

    pub fn problem(&self) -> Problem {
        let mut problem = self.market.problem();
        problem.set_cardinality(self.counts.0, self.counts.1).unwrap();
        problem.set_asset_bounds(&self.lower, &self.upper).unwrap();
        problem.require(&self.required).unwrap();
        problem.exclude(&self.excluded).unwrap();
        for Group { assets, weight, held } in &self.groups {
            problem.add_group(assets, weight.0, weight.1, held.0, held.1).unwrap();
        }
        for (coefficients, lower, upper) in &self.linear {
            problem.add_linear(coefficients, *lower, *upper).unwrap();
        }
        problem.set_benchmark(&self.benchmark).unwrap();
        problem.set_holdings(&self.holdings).unwrap();
        problem.set_turnover_limit(self.turnover).unwrap();
        problem.set_trading_costs(&self.buy, &self.sell).unwrap();
        problem
    }

    /// Whether the counts and lists allow choosing just these assets.
    pub fn allows(&self, chosen: &[usize]) -> bool {
        let count = |assets: &[usize]| assets.iter().filter(|asset| chosen.contains(asset)).count();
        (self.counts.0..=self.counts.1).contains(&chosen.len())
            && count(&self.required) == self.required.len()
            && count(&self.excluded) == 0
            && self
                .groups
                .iter()
                .all(|group| (group.held.0..=group.held.1).contains(&count(&group.assets)))
    }

    /// Every set of assets that may be chosen.
    pub fn sets(&self) -> impl Iterator<Item = Vec<usize>> {
        let members = |bits: usize| {
            (0..self.assets()).filter(|asset| bits >> asset & 1 == 1).collect::<Vec<_>>()
        };
        (1..1 << self.assets()).map(members).filter(|chosen| self.allows(chosen))
    }

    /// Net return and variance.
    pub fn figures(&self, x: &[f64]) -> (f64, f64) {
        let n = self.assets();
        let active: Vec<f64> = (0..n).map(|i| x[i] - self.benchmark[i]).collect();
        let marginal: Vec<f64> =
            self.market.covariance.chunks(n).map(|row| dot(row, &active)).collect();
        let cost = |i: usize| {
            (self.buy[i] * (x[i] - self.holdings[i])).max(self.sell[i] * (self.holdings[i] - x[i]))
        };
        (
            dot(&self.market.mean, x) - (0..n).map(cost).sum::<f64>(),
            dot(&active, &marginal).max(0.0),
        )
    }

    /// The objective, and the size that a difference in it is relative to.
    pub fn objective(&self, x: &[f64]) -> (f64, f64) {
        let ((reward, variance), level) = (self.figures(x), self.level);
        let (risk_size, reward_size) = (variance.max(1e-5), reward.abs().max(1e-4));
        match self.goal {
            Goal::TargetReturn => (variance, risk_size),
            Goal::TargetRisk => (-reward, reward_size),
            Goal::MaxSharpe => {
                ((level - reward) / variance.sqrt(), ((reward - level) / variance.sqrt()).max(0.01))
            }
            _ => (
                level * variance - (1.0 - level) * reward,
                level * risk_size + (1.0 - level) * reward_size,
            ),
        }
    }

    pub fn is_feasible(&self, x: &[f64]) -> bool {
        let within =
            |value: f64, lower: f64, upper: f64| lower - 1e-8 <= value && value <= upper + 1e-8;
        let fits = |chosen: Vec<usize>| {
            let weighs = |i: usize| {
                if chosen.contains(&i) {
                    within(x[i], self.lower[i], self.upper[i])
                } else {
                    x[i] == 0.0
                }
            };
            (0..x.len()).all(weighs)
        };
        let total = |assets: &[usize]| assets.iter().map(|&asset| x[asset]).sum();
        let (reward, variance) = self.figures(x);
        self.sets().any(fits)
            && within(x.iter().sum(), 1.0, 1.0)
            && self
                .groups
                .iter()
                .all(|group| within(total(&group.assets), group.weight.0, group.weight.1))
            && self.linear.iter().all(|(row, lower, upper)| within(dot(row, x), *lower, *upper))
            && within(
                x.iter().zip(&self.holdings).map(|(x, h)| (x - h).abs()).sum(),
                0.0,
                self.turnover,
            )
            && match self.goal {
                Goal::TargetReturn => within(reward, self.level, f64::INFINITY),
                Goal::TargetRisk => within(variance.sqrt(), 0.0, self.level),
                Goal::MaxSharpe => reward > self.level,
                _ => true,
            }
    }
}
