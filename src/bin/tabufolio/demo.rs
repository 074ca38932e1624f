//! The synthetic market behind `--demo`. The worked mandates depend on its names and its seed.

use crate::read::mandate::Limits;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use tabufolio::Problem;

/// Each sector's name, its usual beta, and the annual volatility of its own factor.
const SECTORS: [(&str, f64, f64); 5] = [
    ("TECH", 1.3, 0.14),
    ("BANK", 1.15, 0.12),
    ("OIL", 1.0, 0.16),
    ("DRUG", 0.75, 0.09),
    ("UTIL", 0.5, 0.08),
];
const PER_SECTOR: usize = 8;
const MARKET_VOLATILITY: f64 = 0.15;

/// What applies if the user gives no constraint at all.
pub fn limits() -> Limits {
    let (held, min_weight, max_weight) = (Some(6), Some(0.05), Some(0.4));
    Limits { min_held: held, max_held: held, min_weight, max_weight, ..Limits::default() }
}

pub const LIMITS_AS_FLAGS: &str = "-k 6 --min-weight 0.05 --max-weight 0.4";

pub fn names() -> Vec<String> {
    let sector =
        |(name, ..): (&'static str, _, _)| (1..=PER_SECTOR).map(move |n| format!("{name}{n}"));
    SECTORS.into_iter().flat_map(sector).collect()
}

/// Sets annual means, and a model with one factor for the market and one for each sector.
pub fn set_market(problem: &mut Problem) -> tabufolio::Result<()> {
    const FACTORS: usize = 1 + SECTORS.len();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut between = |low: f64, high: f64| {
        low + (high - low) * f64::from(random.next_u32()) / f64::from(u32::MAX)
    };
    let (mut mean, mut loadings, mut specific) = (Vec::new(), Vec::new(), Vec::new());
    let mut factor_covariance = [0.0; FACTORS * FACTORS];
    factor_covariance[0] = MARKET_VOLATILITY * MARKET_VOLATILITY;
    for (factor, (_, usual_beta, volatility)) in (1..).zip(SECTORS) {
        factor_covariance[factor * (FACTORS + 1)] = volatility * volatility;
        for _ in 0..PER_SECTOR {
            let beta = usual_beta * between(0.75, 1.25);
            let own = beta * between(0.12, 0.3);
            let mut row = [0.0; FACTORS];
            (row[0], row[factor]) = (beta, between(0.6, 1.4));
            loadings.extend(row);
            specific.push(own * own);
            mean.push(0.02 + 0.055 * beta + between(-0.015, 0.015));
        }
    }
    problem.set_returns(&mean)?;
    problem.set_factor_model(FACTORS, &loadings, &factor_covariance, &specific)
}
