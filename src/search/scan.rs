//! A rough price for bringing each asset of the market in, from one row of covariances per holding.
//!
//! Let q be the held assets in proportion to their sizes, and suppose that q takes up the difference
//! when asset i leaves at weight x and asset j enters at weight a. The objective then changes by
//!
//! ```text
//! (j's reduced cost)·a − (i's reduced cost)·x + the variance of a·(eⱼ − q) − x·(eᵢ − q)
//! ```
//!
//! An asset's score is the least of that over every leaver, over a, and over both sides.

use super::selection::Selection;
use crate::error::Result;
use crate::kernels::{Entrants, LANES, Leaver, padded};
use crate::memory;
use crate::program::Program;
use crate::weights::Lagrangian;
use std::ops::Range;

/// Assets in one pass, so that their data stays in cache for all the held assets.
const BLOCK: usize = 384;
/// The least curvature, as a share of the least variance. The kernel divides by it.
const LEAST_CURVATURE: f64 = 1e-12;

/// The terms on which one block of assets can enter on one side.
struct Block {
    offset: [f64; BLOCK],
    slope: [f64; BLOCK],
}

pub struct Scan<'a> {
    program: &'a Program<'a>,
    pub scores: Vec<f64>,
    /// Twice each asset's covariance with q, and q's variance.
    covariances: Vec<f64>,
    variance: f64,
    /// Brings the Lagrangian's terms into the unit in which its curvature is the covariance.
    scale: f64,
    /// Each held asset that may leave, and the terms on which it does.
    assets: Vec<usize>,
    leavers: Vec<Leaver>,
    /// Room for the covariances of one batch of held assets with one block.
    rows: Vec<f64>,
}

impl<'a> Scan<'a> {
    pub fn new(program: &'a Program<'a>) -> Result<Self> {
        let width = padded(program.assets());
        Ok(Self {
            program,
            scores: memory::zeros(width)?,
            covariances: memory::zeros(width)?,
            variance: 0.0,
            scale: 1.0,
            assets: Vec::new(),
            leavers: Vec::new(),
            rows: memory::zeros(LANES * BLOCK.min(width))?,
        })
    }

    /// Scores every asset. The Lagrangian must follow the selection.
    pub fn run(&mut self, around: &Selection<'_>, lagrangian: &Lagrangian<'_>) -> Result<()> {
        self.scale = 1.0 / around.solver.problem.curvature();
        self.measure_holdings(around, lagrangian)?;
        self.scores.fill(f64::INFINITY);
        let (n, has_room) = (self.program.assets(), around.held.len() < self.program.counts.most);
        for first in (0..n).step_by(BLOCK) {
            self.score_block(first..n.min(first + BLOCK), lagrangian, has_room);
        }
        Ok(())
    }

    /// The variance of eᵢ − q.
    fn curvature(&self, asset: usize) -> f64 {
        let program = self.program;
        (program.variance(asset) - self.covariances[asset] + self.variance)
            .max(LEAST_CURVATURE * program.least_variance)
    }

    fn measure_holdings(
        &mut self,
        around: &Selection<'_>,
        lagrangian: &Lagrangian<'_>,
    ) -> Result<()> {
        let (program, states) = (self.program, &self.program.states);
        let sizes = around.assets().map(|asset| (asset, lagrangian.weights[asset].abs()));
        let gross = sizes.clone().map(|(_, size)| size).sum::<f64>().max(f64::MIN_POSITIVE);
        let shares = sizes.map(|(asset, size)| (asset, size / gross));
        self.covariances.fill(0.0);
        let twice =
            shares.clone().map(|(asset, share)| (asset, 2.0 / program.variance_unit * share));
        program.model.risk.add_product(program.model.kernels, twice, &mut self.covariances);
        self.variance =
            0.5 * shares.map(|(asset, share)| share * self.covariances[asset]).sum::<f64>();

        self.assets.clear();
        self.leavers.clear();
        for (&state, asset) in
            around.held.iter().zip(around.assets()).filter(|it| !states.is_required(it.1))
        {
            let weight = lagrangian.weights[asset];
            let value = |segment: usize| {
                lagrangian.offset(segment) + lagrangian.slope(asset, segment) * weight
            };
            let value = states.of_state(state).map(value).fold(f64::NEG_INFINITY, f64::max);
            let price = weight * weight * self.curvature(asset) - self.scale * value;
            memory::push(&mut self.assets, asset)?;
            memory::push(
                &mut self.leavers,
                Leaver { price, weight, stiffness: 2.0 / program.variance_unit },
            )?;
        }
        Ok(())
    }

    fn score_block(&mut self, block: Range<usize>, lagrangian: &Lagrangian<'_>, has_room: bool) {
        let (program, kernels, first) = (self.program, self.program.model.kernels, block.start);
        let mut curvature = [1.0; BLOCK];
        curvature
            .iter_mut()
            .zip(block.clone())
            .for_each(|(out, asset)| *out = self.curvature(asset));
        let mut sides = [const { Block { offset: [0.0; BLOCK], slope: [0.0; BLOCK] } }; 2];
        for (side, openings) in sides.iter_mut().zip(&program.states.openings) {
            for (k, asset) in block.clone().enumerate() {
                (side.offset[k], side.slope[k]) = match openings.segment[asset] {
                    Some(segment) => (
                        self.scale * lagrangian.offset(segment),
                        self.scale * lagrangian.slope(asset, segment),
                    ),
                    None => (f64::INFINITY, 0.0),
                };
            }
        }
        let (scores, tilt) =
            (&mut self.scores[first..][..padded(block.len())], &self.covariances[first..]);
        let mut screen = |leaver: Leaver, covariances: &[f64], shift: f64| {
            for (Block { offset, slope }, openings) in sides.iter().zip(&program.states.openings) {
                let (lower, upper) = (&openings.lower[first..], &openings.upper[first..]);
                let entrants = Entrants { offset, slope, curvature: &curvature, lower, upper };
                kernels.screen_swaps(scores, &entrants, leaver, covariances, shift, tilt);
            }
        };
        if has_room {
            screen(Leaver::default(), tilt, 0.0);
        }
        for (assets, leavers) in self.assets.chunks(LANES).zip(self.leavers.chunks(LANES)) {
            let rows = program.model.risk.rows_part(kernels, assets, block.clone(), &mut self.rows);
            for ((&asset, &leaver), row) in assets.iter().zip(leavers).zip(rows) {
                screen(leaver, row, self.covariances[asset] - 2.0 * self.variance);
            }
        }
    }
}
