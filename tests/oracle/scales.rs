//! No false proof, bound or infeasibility, on markets whose scales span eight orders of magnitude.
//!
//! Every difference is relative to the answer's own size, with no floor.

use crate::agreement::{TOLERANCE as CLARABEL_TOLERANCE, VAST_RATIO};
use crate::brute_force;
use crate::case::{Case, INFINITY, LONG, Options};
use crate::common::{Market, Random};
use crate::draw::weights;
use crate::faces::{self, Witness};
use crate::judge::FEASIBILITY;
use crate::trials::{self, SAMPLE};
use crate::wide::{Wide, wide};
use std::collections::BTreeMap;
use tabufolio::{Goal, Outcome, Point};

/// The greatest volatility and mean, and the share of them that the least may be.
const VOLATILITY: f64 = 0.3;
const MEAN: f64 = 0.1;
const SPREAD: f64 = 1e-8;
/// The option `gap`, with a margin. A target is held to the same.
const TOLERANCE: f64 = 1.1e-6;
/// A weight is a float, so it is known to a few units in its last place.
const WEIGHT_ROUNDING: f64 = 16.0 * f64::EPSILON;
/// A target return is a row, and is met to within this share of the portfolio's own terms.
const ROW_TOLERANCE: f64 = 1e-9;
/// A witness meets every rule to within the rounding of its weights.
const WITNESS_FEASIBILITY: f64 = 1e-13;
/// The tally shows this many seeds of each kind.
const SEEDS_SHOWN: usize = 12;

/// A market with these volatilities, and the correlations of an ordinary one.
fn rescaled(random: &mut Random, mean: Vec<f64>, volatilities: &[f64]) -> Market {
    let n = mean.len();
    let sample = Market::sampled(random, n, n + 20).covariance;
    let factor = |i: usize| volatilities[i] / sample[i * n + i].sqrt();
    let entry = |at: usize| sample[at] * (factor(at / n) * factor(at % n));
    Market { mean, covariance: (0..n * n).map(entry).collect() }
}

/// Shares from `SPREAD` to 1: all over that range, or in two clusters, as equities and funds are.
fn magnitudes(random: &mut Random, n: usize) -> Vec<f64> {
    let (is_clustered, small) = (random.chance(0.5), random.log_uniform(SPREAD, 1e-4));
    let mut draw = || match is_clustered {
        true => random.pick(&[small, 0.25]) * random.between(1.0, 4.0),
        false => random.log_uniform(SPREAD, 1.0),
    };
    (0..n).map(|_| draw()).collect()
}

fn spread_market(random: &mut Random, n: usize) -> Market {
    let risks = magnitudes(random, n);
    let rewards = if random.chance(0.5) { risks.clone() } else { magnitudes(random, n) };
    let mut mean_of =
        |size: &f64| f64::from(random.chance(0.85)) * random.between(-0.4, 1.0) * size;
    let mean = rewards.iter().map(|size| MEAN * mean_of(size)).collect();
    let volatilities: Vec<f64> =
        risks.iter().map(|size| f64::from(random.chance(0.9)) * VOLATILITY * size).collect();
    rescaled(random, mean, &volatilities)
}

/// A level near one asset's own figure, or of any size, or 0.
fn level_near(random: &mut Random, own: f64, greatest: f64) -> f64 {
    match random.int(0, 9) {
        0 => 0.0,
        1..=3 => greatest * random.log_uniform(0.1 * SPREAD, 1.0),
        _ => own * random.between(0.2, 1.2),
    }
}

fn spread_mandate(random: &mut Random) -> Case {
    let mut case = Case::mandate(random, 6);
    let n = case.assets();
    case.market = spread_market(random, n);
    case.counts = (case.counts.0.min(3), case.counts.1.clamp(n.min(2), 4));
    if random.chance(0.5) {
        let buy_in = random.pick(&[0.0, 0.0, 1e-4, 0.05]);
        (case.counts.0, case.bounds[LONG]) = (1, vec![(buy_in, 1.0); n]);
    }
    if random.chance(0.2) {
        case.draw_exposure(random);
    }
    let unit = random.log_uniform(SPREAD, 10.0);
    let rates = [&mut case.buy, &mut case.sell, &mut case.borrow].into_iter().flatten();
    rates.chain([&mut case.cash_return]).for_each(|rate| *rate *= unit);

    let asset = random.int(0, n - 1);
    let (mean, variance) = (case.market.mean[asset], case.market.covariance[asset * (n + 1)]);
    (case.goal, case.level) = match random.int(0, 11) {
        0 | 1 => (Goal::RiskAversion, 1.0),
        2 => (Goal::RiskAversion, 0.0),
        3 | 4 => (Goal::RiskAversion, 1.0 / (1.0 + random.log_uniform(1e-12, 1e3))),
        5 | 6 => (Goal::TargetReturn, level_near(random, mean, MEAN)),
        7 | 8 => (Goal::TargetRisk, level_near(random, variance.sqrt(), VOLATILITY)),
        9 | 10 => (Goal::MaxSharpe, level_near(random, 0.5 * mean, 0.1 * MEAN)),
        _ => {
            case.benchmark = weights(random, n, 0.8);
            (Goal::MaxInformationRatio, f64::from(random.chance(0.5)) * 0.1 * mean.abs())
        }
    };
    case
}

/// A portfolio's figures in extended precision, each with the sum of its terms' magnitudes.
struct Figures {
    reward: Wide,
    volatility: f64,
    reward_size: f64,
    volatility_size: f64,
}

impl Figures {
    fn of(case: &Case, x: &[f64]) -> Self {
        let n = x.len();
        let mut reward = wide(case.cash_return);
        let (mut reward_size, mut volatility_size) =
            (case.cash_return.abs() + case.rate().abs() * f64::from(case.is_ratio()), 0.0);
        for (i, &weight) in x.iter().enumerate() {
            let trade = wide(weight) - wide(case.holdings[i]);
            let rate = if trade.high > 0.0 { case.buy[i] } else { -case.sell[i] };
            let borrow = if weight < 0.0 { case.borrow[i] } else { 0.0 };
            let slopes = [case.market.mean[i], -case.cash_return, borrow];
            reward = reward + slopes.map(wide).into_iter().sum::<Wide>() * wide(weight)
                - wide(rate) * trade;
            reward_size += slopes.map(f64::abs).iter().sum::<f64>() * weight.abs();
            reward_size += rate.abs() * weight.abs().max(case.holdings[i].abs());
            volatility_size += case.market.covariance[i * (n + 1)].sqrt() * weight.abs();
        }
        let active: Vec<Wide> = (0..n).map(|i| wide(x[i]) - wide(case.benchmark[i])).collect();
        Self {
            reward,
            volatility: faces::variance(case, &active).high.sqrt(),
            reward_size,
            volatility_size,
        }
    }

    /// The objective, with the weights' rounding taken for the worse (`lean` is 1) or the better (−1), and
    /// `TOLERANCE` of its own size likewise.
    fn objective(&self, case: &Case, lean: f64) -> f64 {
        let reward = self.reward - wide(lean * WEIGHT_ROUNDING * self.reward_size);
        let volatility = (self.volatility + lean * WEIGHT_ROUNDING * self.volatility_size).max(0.0);
        let (risk, reward) = match case.goal {
            Goal::RiskAversion => {
                (case.level * volatility.powi(2), (1.0 - case.level) * reward.high)
            }
            Goal::TargetReturn => (volatility.powi(2), 0.0),
            Goal::TargetRisk => (0.0, reward.high),
            _ if volatility == 0.0 => return -INFINITY,
            _ => (0.0, (reward - faces::rate(case)).high / volatility),
        };
        risk - reward + lean * TOLERANCE * (risk + reward.abs())
    }

    fn reaches_level(&self, case: &Case) -> bool {
        let slack = TOLERANCE * case.level.abs();
        match case.goal {
            Goal::RiskAversion => true,
            Goal::TargetReturn => {
                self.reward.high + ROW_TOLERANCE * self.reward_size >= case.level - slack
            }
            Goal::TargetRisk => {
                self.volatility - WEIGHT_ROUNDING * self.volatility_size <= case.level + slack
            }
            _ => self.reward > faces::rate(case),
        }
    }
}

/// What an answer that says nothing false may still fall short in.
type Shortfall = Option<&'static str>;

/// An error is a false claim.
fn verdict(
    case: &Case,
    witness: Option<&Witness>,
    point: Option<&Point>,
) -> Result<Shortfall, String> {
    let outcome = point.map_or(Outcome::Infeasible, Point::outcome);
    let portfolio = point.and_then(|point| Some((point, point.weights().ok()?)));
    let mut found = (INFINITY, INFINITY);
    if let Some((point, x)) = &portfolio {
        let figures = Figures::of(case, x);
        found = (figures.objective(case, -1.0), figures.objective(case, 1.0));
        if let Some(rule) = case.broken_rule(x, FEASIBILITY) {
            return Err(format!("the portfolio breaks {rule}"));
        } else if !figures.reaches_level(case) {
            return Err("the portfolio misses the level".into());
        } else if !(found.0..=found.1).contains(&point.value("objective").unwrap()) {
            return Err(format!("the objective is in truth within {found:?}"));
        }
    }
    let Some(witness) = witness else {
        return Ok(match outcome {
            Outcome::Infeasible => None,
            Outcome::NotFound => Some("not proved infeasible"),
            _ => Some("better than exact arithmetic allows"),
        });
    };
    let bound = point.map_or(INFINITY, |point| point.value("bound").unwrap());
    let highest = Figures::of(case, &witness.weights).objective(case, 1.0);
    let highest = if witness.variance == 0.0 && case.is_ratio() { -INFINITY } else { highest };
    let is_missed = found.0 > witness.objective;
    match outcome {
        Outcome::Infeasible => Err("it is called infeasible".into()),
        _ if bound.is_nan() || bound > highest => Err("the bound passes the optimum".into()),
        Outcome::Optimal if is_missed => Err("it is called optimal, and is not".into()),
        _ if is_missed => Ok(Some("not reached")),
        _ if found.1 < witness.objective => Ok(Some("better than exact arithmetic allows")),
        Outcome::Optimal => Ok(None),
        _ => Ok(Some("reached but not proved")),
    }
}

/// The seeds at which each complete run fell short, and how.
#[derive(Default)]
struct Tally(BTreeMap<(&'static str, &'static str), Vec<u64>>);

impl Tally {
    fn check(&mut self, seed: u64, case: &Case) -> Vec<String> {
        let witness = faces::optimum(case);
        if let Some(witness) = &witness {
            assert_eq!(
                case.broken_rule(&witness.weights, WITNESS_FEASIBILITY),
                None,
                "{witness:?}"
            );
            assert!(case.is_ratio() || Figures::of(case, &witness.weights).reaches_level(case));
        }
        let is_riskless = witness.as_ref().is_some_and(|witness| witness.variance == 0.0);
        let exact = ("method", "exact".into());
        let nodes = [0, 1, 2, 3, 5, 8][seed as usize % 6];
        let runs: [(&str, &Options); 4] = [
            ("hybrid", &[]),
            ("exact", &[exact]),
            ("stopped", &[exact, ("effort", 0.into()), ("node_limit", nodes.into())]),
            ("stopped", &[exact, ("effort", 0.into()), ("node_limit", (nodes + 1).into())]),
        ];
        let mut faults = Vec::new();
        for (name, options) in runs {
            let point = case.solve(options);
            let is_proved = point.as_ref().is_some_and(|it| it.outcome() == Outcome::Optimal);
            let fault = match verdict(case, witness.as_ref(), point.as_ref()) {
                Err(fault) => fault,
                Ok(_) if name == "exact" && is_riskless && !is_proved => {
                    "a riskless portfolio is not proved".into()
                }
                Ok(Some(shortfall)) if name != "stopped" => {
                    self.0.entry((name, shortfall)).or_default().push(seed);
                    continue;
                }
                Ok(_) => continue,
            };
            faults.push(format!("{options:?}: {fault}; {witness:?}; {point:?}"));
        }
        faults
    }

    fn count(&self, method: &'static str, shortfall: &'static str) -> u64 {
        self.0.get(&(method, shortfall)).map_or(0, Vec::len) as u64
    }
}

/// Prints even if the test has failed.
impl Drop for Tally {
    fn drop(&mut self) {
        for ((method, shortfall), seeds) in &self.0 {
            let first = &seeds[..seeds.len().min(SEEDS_SHOWN)];
            println!("{method}: {} {shortfall}, such as seeds {first:?}", seeds.len());
        }
    }
}

#[test]
fn nothing_false_is_said_of_a_market_of_many_scales() {
    let mut tally = Tally::default();
    let count = trials::run(2000, spread_mandate, |seed, case| tally.check(seed, case));
    println!("{count} cases with no false claim");
    // Saying nothing would be honest too.
    let unproved =
        tally.count("exact", "not reached") + tally.count("exact", "reached but not proved");
    assert!(count < SAMPLE || unproved <= count / 50);
}

/// 20 equities, and 8 funds whose means and volatilities are of one size from 1e-8 to 1e-5. Three
/// are held.
fn equities_and_funds(random: &mut Random, equity_means: (f64, f64)) -> Case {
    let small = random.pick(&[1e-5, 1e-6, 1e-7, 1e-8]);
    let mut draw = |equities: (f64, f64), funds: (f64, f64)| -> Vec<f64> {
        let ranges = [vec![equities; 20], vec![(small * funds.0, small * funds.1); 8]].concat();
        ranges.into_iter().map(|(low, high)| random.between(low, high)).collect()
    };
    let (mean, volatilities) = (draw(equity_means, (0.0, 1.0)), draw((0.15, 0.4), (0.7, 1.5)));
    let mut case = Case::unconstrained(rescaled(random, mean, &volatilities));
    case.counts = (3, 3);
    case.bounds[LONG].fill((0.05, 0.6));
    case
}

fn assert_all_proved(draw: impl Fn(&mut Random) -> Case) {
    let mut tally = Tally::default();
    trials::run(16, draw, |seed, case| tally.check(seed, case));
    assert!(tally.0.keys().all(|&(method, _)| method != "exact"));
    assert_eq!(tally.count("hybrid", "not reached"), 0);
}

#[test]
fn the_least_risk_among_equities_and_calm_funds_is_proved() {
    assert_all_proved(|random| equities_and_funds(random, (0.02, 0.12)));
}

#[test]
fn the_best_return_among_losing_equities_and_funds_that_earn_almost_nothing_is_proved() {
    assert_all_proved(|random| {
        let case = equities_and_funds(random, (-0.12, -0.02));
        let calm = 0.7 * case.market.covariance.last().unwrap().sqrt();
        let goals = [(Goal::RiskAversion, 0.0), (Goal::TargetRisk, calm), (Goal::MaxSharpe, 0.0)];
        let (goal, level) = random.pick(&goals);
        Case { goal, level, ..case }
    });
}

#[test]
fn the_two_oracles_agree_at_ordinary_scale() {
    let draw = |random: &mut Random| {
        let kinds = [Case::mandate, Case::long_short, Case::trading];
        let mut case = random.pick(&kinds)(random, 5);
        case.impact.fill(0.0);
        case.risk_limits.clear();
        case
    };
    trials::run(300, draw, |_, case| {
        let (conic, precise) = (brute_force::optimum(case), faces::optimum(case));
        let agree = match (&conic.best, &precise) {
            (Some(x), Some(witness)) => {
                let (least, scale) = case.objective(x);
                let excess = (least.max(-VAST_RATIO) - witness.objective.max(-VAST_RATIO)) / scale;
                excess >= -CLARABEL_TOLERANCE
                    && (excess <= CLARABEL_TOLERANCE || !conic.is_complete)
            }
            (None, Some(_)) => !conic.is_complete,
            (found, None) => found.is_none(),
        };
        Vec::from_iter((!agree).then(|| format!("{:?} against {precise:?}", conic.best)))
    });
}
