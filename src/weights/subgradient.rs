//! A tangent to scenario risk. For any shares yₛ from 0 to each hinge's slope, every portfolio x has
//!
//! ```text
//! risk(x) ≥ (the expected loss) + Σ yₛ·ℓₛ(x) − |1 − Σ yₛ|·(the greatest θ)
//! ```
//!
//! That is linear in x. With the simplex method's multipliers as the shares, it touches at its solution.

use crate::error::Result;
use crate::kernels::Kernels;
use crate::memory;
use crate::program::{Hinges, Program};

/// Up to this probability above the hinges, only the shares that are not 0 are listed.
const SPARSE_TAIL: f64 = 0.2;

pub struct Subgradient<'a> {
    hinges: &'a Hinges<'a>,
    kernels: Kernels,
    /// The first `listed` are in use. They are those of every scenario if there are no `places`.
    shares: Vec<f64>,
    places: Vec<u32>,
    listed: usize,
}

impl<'a> Subgradient<'a> {
    pub fn new(hinges: &'a Hinges<'a>, kernels: Kernels) -> Result<Self> {
        let count = hinges.scenarios.count();
        let places = memory::filled(if hinges.tail <= SPARSE_TAIL { count + 1 } else { 0 }, 0)?;
        Ok(Self { hinges, kernels, shares: memory::zeros(count + 1)?, places, listed: 0 })
    }

    /// `None` if the goal's risk is the variance.
    pub fn of(program: &'a Program<'a>) -> Result<Option<Self>> {
        program.hinges.as_ref().map(|hinges| Self::new(hinges, program.model.kernels)).transpose()
    }

    /// Takes the slope of each scenario that is above its hinge, and the shares of those that are on it.
    pub fn set(&mut self, is_above: &[bool], on_hinge: &[(usize, f64)]) {
        if self.places.is_empty() {
            for ((share, &is_above), slope) in
                self.shares.iter_mut().zip(is_above).zip(&self.hinges.slopes)
            {
                *share = f64::from(is_above) * slope;
            }
            on_hinge.iter().for_each(|&(scenario, share)| self.shares[scenario] = share);
            self.listed = is_above.len();
            return;
        }
        let mut listed = 0;
        for (scenario, &is_above) in (0..).zip(is_above) {
            self.places[listed] = scenario;
            listed += usize::from(is_above);
        }
        for (share, &place) in self.shares.iter_mut().zip(&self.places[..listed]) {
            *share = self.hinges.slopes[place as usize];
        }
        for &(scenario, share) in on_hinge.iter().filter(|it| !is_above[it.0]) {
            (self.places[listed], self.shares[listed]) = (scenario as u32, share);
            listed += 1;
        }
        self.listed = listed;
    }

    fn weigh(&self, losses: &[f64]) -> f64 {
        let shares = &self.shares[..self.listed];
        if self.places.is_empty() {
            self.kernels.dot(shares, losses)
        } else {
            self.kernels.sparse_dot(shares, &self.places, losses)
        }
    }

    /// The slope in an asset's weight.
    pub fn slope(&self, asset: usize) -> f64 {
        self.hinges.expected[asset] + self.weigh(self.hinges.scenarios.losses_of(asset))
    }

    /// The slope in θ.
    pub fn threshold_slope(&self) -> f64 {
        if self.hinges.thresholds.is_point() {
            return 0.0;
        }
        1.0 - self.shares[..self.listed].iter().sum::<f64>()
    }

    /// The value when every asset is absent and θ is 0.
    pub fn offset(&self) -> f64 {
        if self.hinges.gross_offset == 0.0 {
            return 0.0;
        }
        self.hinges.expected_offset + self.weigh(&self.hinges.offsets)
    }

    /// The same with the θ that makes it least.
    pub fn intercept(&self) -> f64 {
        self.offset() - self.threshold_slope().abs() * self.hinges.thresholds.upper
    }
}
