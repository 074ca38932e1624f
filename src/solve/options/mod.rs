//! The options and their defaults. `docs/options.md` describes them.

mod setters;
mod value;

pub use value::OptionValue;

use crate::kernels::Kernels;
use crate::market::estimate;
use crate::model::RiskMeasure;
use crate::search::{self, paper};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Hybrid,
    TokenRing,
    Exact,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub method: Method,
    pub measure: RiskMeasure,
    pub confidence: f64,
    pub seed: u64,
    /// 0 means one for each core.
    pub threads: usize,
    pub time_limit: f64,
    pub effort: f64,
    /// Seconds that the search fills, whatever the evidence; 0 leaves that to the evidence.
    pub search_time: f64,
    pub gap: f64,
    pub node_limit: u64,
    pub tight_bound: bool,
    pub check_definiteness: bool,
    pub kernels: Kernels,
    pub estimate: estimate::Settings,
    pub ring: paper::Settings,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Hybrid,
            measure: RiskMeasure::Variance,
            confidence: 0.95,
            seed: 0,
            threads: 1,
            time_limit: f64::INFINITY,
            effort: 1.0,
            search_time: 0.0,
            gap: 1e-6,
            node_limit: u64::MAX,
            tight_bound: false,
            check_definiteness: true,
            kernels: Kernels::detect(),
            estimate: estimate::Settings::default(),
            ring: paper::Settings::default(),
        }
    }
}

impl Options {
    /// The option `gap`, but no less than rounding lets a bound reach.
    pub fn gap(&self) -> f64 {
        self.gap.max(1e-8)
    }

    pub fn search(&self) -> search::Settings {
        search::Settings {
            seed: self.seed,
            effort: self.effort,
            gap: self.gap(),
            trusts_hint: false,
            has_population: false,
        }
    }

    /// The number of threads to share `jobs` among.
    pub fn threads_for(&self, jobs: usize) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        (if self.threads == 0 { cores() } else { self.threads }).min(jobs).max(1)
    }
}
