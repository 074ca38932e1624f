//! Every option's name and range, in a table for each topic.

use super::value::{Given, OptionValue};
use super::{Method, Options};
use crate::error::{Result, choose};
use crate::kernels::Kernels;
use crate::market::estimate::{Estimator, Missing};
use crate::model::RiskMeasure;
use std::ops::RangeInclusive;

/// Validates a value and stores it.
type Setter = fn(&mut Options, Given<'_>) -> Result<()>;

const METHODS: [(&str, Method); 3] =
    [("hybrid", Method::Hybrid), ("token-ring", Method::TokenRing), ("exact", Method::Exact)];

const GENERAL: &[(&str, Setter)] = &[
    ("method", |o, v| v.choice(&METHODS).map(|method| o.method = method)),
    ("seed", |o, v| v.int(i64::MIN..=i64::MAX).map(|seed| o.seed = seed as u64)),
    ("threads", |o, v| v.int(0..=1024).map(|threads| o.threads = threads as usize)),
    ("time_limit", |o, v| v.double(0.0..=f64::INFINITY).map(|limit| o.time_limit = limit)),
    ("effort", |o, v| v.double(0.0..=1e6).map(|effort| o.effort = effort)),
    ("search_time", |o, v| v.double(0.0..=1e9).map(|seconds| o.search_time = seconds)),
    ("gap", |o, v| v.double(0.0..=1.0).map(|gap| o.gap = gap)),
    ("node_limit", |o, v| v.int(0..=i64::MAX).map(|limit| o.node_limit = limit as u64)),
    ("tight_bound", |o, v| v.switch().map(|on| o.tight_bound = on)),
    ("check_definiteness", |o, v| v.switch().map(|on| o.check_definiteness = on)),
    ("kernels", |o, v| {
        let choices = [
            ("auto", Kernels::detect()),
            ("avx2", Kernels::without_avx512()),
            ("portable", Kernels::PORTABLE),
        ];
        v.choice(&choices).map(|kernels| o.kernels = kernels)
    }),
    #[cfg(feature = "force-panic")]
    #[allow(clippy::panic)]
    ("force_panic", |_, _| panic!("a panic was forced")),
];

const MEASURES: [(&str, RiskMeasure); 3] =
    [("variance", RiskMeasure::Variance), ("cvar", RiskMeasure::Cvar), ("mad", RiskMeasure::Mad)];

const RISK: &[(&str, Setter)] = &[
    ("risk", |o, v| v.choice(&MEASURES).map(|measure| o.measure = measure)),
    ("confidence", |o, v| v.fraction().map(|confidence| o.confidence = confidence)),
];

const ESTIMATORS: [(&str, Estimator); 3] = [
    ("sample", Estimator::Sample),
    ("ledoit-wolf", Estimator::LedoitWolf),
    ("exponential", Estimator::Exponential),
];

const POLICIES: [(&str, Missing); 4] = [
    ("refuse", Missing::Refuse),
    ("drop", Missing::Drop),
    ("pairwise", Missing::Pairwise),
    ("common", Missing::Common),
];

const ESTIMATE: &[(&str, Setter)] = &[
    ("estimator", |o, v| v.choice(&ESTIMATORS).map(|chosen| o.estimate.estimator = chosen)),
    ("missing", |o, v| v.choice(&POLICIES).map(|policy| o.estimate.missing = policy)),
    ("half_life", |o, v| v.double(0.1..=1e9).map(|periods| o.estimate.half_life = periods)),
    ("periods_per_year", |o, v| v.double(1e-3..=1e9).map(|n| o.estimate.periods_per_year = n)),
];

const COUNT: RangeInclusive<i64> = 1..=1_000_000_000;
const TENURE: RangeInclusive<i64> = 0..=1_000_000_000;
const STEP: RangeInclusive<f64> = 1e-6..=1e3;

const RING: &[(&str, Setter)] = &[
    ("ring_trials", |o, v| v.int(COUNT).map(|n| o.ring.trials = n as u64)),
    ("ring_increase_tenure", |o, v| v.int(TENURE).map(|n| o.ring.increase_tenure = n as u64)),
    ("ring_decrease_tenure", |o, v| v.int(TENURE).map(|n| o.ring.decrease_tenure = n as u64)),
    ("ring_swap_tenure", |o, v| v.int(TENURE).map(|n| o.ring.swap_tenure = n as u64)),
    ("ring_idle_iterations", |o, v| v.int(COUNT).map(|n| o.ring.idle_iterations = n as u64)),
    ("ring_opening_step", |o, v| v.double(STEP).map(|q| o.ring.opening_step = q)),
    ("ring_largest_step", |o, v| v.double(STEP).map(|q| o.ring.largest_step = q)),
    ("ring_smallest_step", |o, v| v.double(STEP).map(|q| o.ring.smallest_step = q)),
    ("ring_step_decrement", |o, v| v.double(STEP).map(|q| o.ring.step_decrement = q)),
];

impl Options {
    pub fn set(&mut self, name: &str, value: OptionValue<'_>) -> Result<()> {
        choose("option", name, &[GENERAL, RISK, ESTIMATE, RING].concat())?(
            self,
            Given { name, value },
        )
    }
}
