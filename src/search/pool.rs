//! The candidate list: the assets that a runner may bring in, with their data side by side.
//!
//! A scan of the whole market chooses it. Between scans the cost of an iteration does not depend on
//! the size of the market, and a factor model is expanded only on held × pooled assets.

use super::selection::Selection;
use crate::error::Result;
use crate::kernels::{Entrants, LANES, Leaver, padded};
use crate::memory;
use crate::weights::{Prices, Program, Weigher};

/// Assets in one pass of the scan, so that their data stays in cache for all the held assets.
const BLOCK: usize = 384;
/// The pool has room for this many outside assets, one more for each held asset, and more again
/// where constraints make the scan less sure.
const BASE_ROOM: usize = 40;
const ROOM_PER_CONSTRAINT: usize = 16;
const ABSENT: usize = usize::MAX;

/// A row of the pool's own data.
#[derive(Clone, Copy)]
pub enum Field {
    Lower,
    Upper,
    Variance,
    Holding,
    Spread,
    Reward,
    Anchor,
}
const FIELDS: usize = Field::Anchor as usize + 1;

pub struct Pool<'a> {
    program: &'a Program<'a>,
    pub assets: Vec<usize>,
    /// The padded number of assets, which is the length of each row.
    pub width: usize,
    /// Whether the last scan left out no asset that could be of use.
    pub is_complete: bool,
    /// Changes with every refresh. It is 0 before the first.
    pub edition: u64,
    /// Each asset's place in `assets`.
    place: Vec<usize>,
    /// The fields, the program's rows, and the covariances of each held asset.
    table: Vec<f64>,
    /// The held assets whose covariances are in the table.
    loaded: Vec<usize>,
    /// The members of each quota.
    pub quotas: Vec<f64>,
    scores: Vec<f64>,
    covariance: Vec<f64>,
    ranked: Vec<usize>,
    /// Room for the covariances of one batch of held assets with one block.
    rows: Vec<f64>,
}

impl<'a> Pool<'a> {
    pub fn new(program: &'a Program<'a>) -> Result<Self> {
        let n = program.assets();
        Ok(Self {
            program,
            assets: Vec::new(),
            width: 0,
            is_complete: false,
            edition: 0,
            place: memory::filled(n, ABSENT)?,
            table: Vec::new(),
            loaded: Vec::new(),
            quotas: Vec::new(),
            scores: memory::zeros(padded(n))?,
            covariance: memory::zeros(padded(n))?,
            ranked: memory::with_capacity(n)?,
            rows: memory::zeros(LANES * BLOCK.min(padded(n)))?,
        })
    }

    pub fn place(&self, asset: usize) -> usize {
        self.place[asset]
    }

    pub fn has(&self, asset: usize) -> bool {
        self.place[asset] != ABSENT
    }

    pub fn field(&self, field: Field) -> &[f64] {
        &self.table[field as usize * self.width..][..self.width]
    }

    /// The table from the program's row `first` on. The covariances follow the last row.
    pub fn rows_from(&self, first: usize) -> &[f64] {
        &self.table[(FIELDS + first) * self.width..]
    }

    /// The rows of the equalities, then those of the covariances.
    pub fn system(&self) -> &[f64] {
        self.rows_from(self.program.rows.len() - self.program.equalities)
    }

    /// Chooses the pool: the assets of `around` and `also`, and the best of those not `ruled_out`.
    /// `prices` must follow `around`.
    pub fn refresh(
        &mut self,
        around: &Selection<'_>,
        prices: &Prices<'_>,
        also: &[usize],
        ruled_out: &[bool],
    ) -> Result<()> {
        let (weigher, held) = (&around.weigher, &around.set.held);
        let program = self.program;
        self.assets.drain(..).for_each(|asset| self.place[asset] = ABSENT);
        held.iter().chain(also).try_for_each(|&asset| self.admit(asset))?;
        let mut ranked = std::mem::take(&mut self.ranked);
        ranked.clear();
        ranked.extend(
            (0..program.assets()).filter(|&asset| self.place[asset] == ABSENT && !ruled_out[asset]),
        );
        let constraints = program.rows.len() - 1 + program.quotas.len();
        let room = BASE_ROOM + held.len() + ROOM_PER_CONSTRAINT * constraints.min(8);
        self.is_complete = ranked.len() <= room + room / 4;
        if !self.is_complete {
            self.scan(weigher, prices, held);
            let scores = std::mem::take(&mut self.scores);
            let by_score = |a: &usize, b: &usize| scores[*a].total_cmp(&scores[*b]);
            ranked.select_nth_unstable_by(room, by_score);
            // A quota may need assets that no price asks for.
            for quota in &program.quotas {
                for side in [0.0, 1.0] {
                    for _ in 0..2 {
                        let fits = |asset: &usize| {
                            quota.members[*asset] == side && self.place[*asset] == ABSENT
                        };
                        let best = ranked.iter().copied().filter(fits).min_by(by_score);
                        best.into_iter().try_for_each(|asset| self.admit(asset))?;
                    }
                }
            }
            ranked.truncate(room);
            self.scores = scores;
        }
        ranked.iter().try_for_each(|&asset| self.admit(asset))?;
        self.ranked = ranked;
        self.gather()
    }

    fn admit(&mut self, asset: usize) -> Result<()> {
        if self.place[asset] == ABSENT {
            self.place[asset] = self.assets.len();
            memory::push(&mut self.assets, asset)?;
        }
        Ok(())
    }

    /// Scores each asset by its best swap, supposing that the rest of the portfolio p takes up the
    /// difference in proportion. Curvatures are then those of the assets' differences from p.
    fn scan(&mut self, weigher: &Weigher<'_>, prices: &Prices<'_>, held: &[usize]) {
        let (program, kernels, n) =
            (self.program, self.program.model.kernels, self.program.assets());
        let scale = 2.0 / program.risk_unit;
        // Twice each asset's covariance with p, and p's variance.
        self.covariance.fill(0.0);
        let positions = weigher.positions().map(|(asset, weight)| (asset, scale * weight));
        program.model.risk.add_product(kernels, positions, &mut self.covariance);
        let variance = 0.5 * kernels.dot(&prices.weights, &self.covariance);
        let spread =
            |asset: usize| (program.variance(asset) - self.covariance[asset] + variance).max(1e-12);

        self.scores.fill(f64::INFINITY);
        let [mut slope, mut curvature] = [[1.0; BLOCK]; 2];
        for first in (0..n).step_by(BLOCK) {
            let len = BLOCK.min(n - first);
            for k in 0..len {
                (slope[k], curvature[k]) = (prices.first_slope(first + k), spread(first + k));
            }
            let (lower, upper) = (&program.lower[first..], &program.upper[first..]);
            let entrants = Entrants {
                offset: &[0.0; BLOCK],
                slope: &slope,
                curvature: &curvature,
                lower,
                upper,
            };
            let (scores, tilt) =
                (&mut self.scores[first..][..padded(len)], &self.covariance[first..]);
            if held.len() < program.counts.1 {
                kernels.screen_swaps(scores, &entrants, Leaver::default(), tilt, 0.0, tilt);
            }
            for batch in held.chunks(LANES) {
                let rows = program.model.risk.rows_part(
                    kernels,
                    batch,
                    first..first + len,
                    &mut self.rows,
                );
                for (&asset, covariance) in
                    batch.iter().zip(rows).filter(|(asset, _)| !program.required[**asset])
                {
                    let weight = prices.weights[asset];
                    let price =
                        weight * weight * spread(asset) - prices.linear_value(asset, weight);
                    let leaver = Leaver { price, weight, stiffness: scale };
                    let shift = self.covariance[asset] - 2.0 * variance;
                    kernels.screen_swaps(scores, &entrants, leaver, covariance, shift, tilt);
                }
            }
        }
    }

    fn gather(&mut self) -> Result<()> {
        let (program, width) = (self.program, padded(self.assets.len()));
        (self.width, self.edition) = (width, self.edition + 1);
        self.loaded.clear();
        memory::grow(&mut self.table, (FIELDS + program.rows.len()) * width, 0.0)?;
        memory::grow(&mut self.quotas, program.quotas.len() * width, 0.0)?;
        let Program { lower, upper, holdings, spread, reward, anchor, .. } = program;
        let fields: [&[f64]; FIELDS] =
            [lower, upper, &program.model.risk.variances, holdings, spread, reward, anchor];
        let sources = fields.into_iter().chain(program.coefficients.chunks_exact(lower.len()));
        let members = program.quotas.iter().map(|quota| quota.members.as_slice());
        let table = sources.zip(self.table.chunks_exact_mut(width));
        for (source, row) in table.chain(members.zip(self.quotas.chunks_exact_mut(width))) {
            row[self.assets.len()..].fill(0.0);
            row.iter_mut().zip(&self.assets).for_each(|(entry, &asset)| *entry = source[asset]);
        }
        let variances = &mut self.table[Field::Variance as usize * width..][..width];
        variances.iter_mut().for_each(|variance| *variance *= 1.0 / program.risk_unit);
        Ok(())
    }

    /// Brings the rows of covariances into line with `held`.
    pub fn load(&mut self, held: &[usize]) -> Result<()> {
        let (program, width) = (self.program, self.width);
        let first = (FIELDS + program.rows.len()) * width;
        memory::grow(&mut self.table, first + held.len() * width, 0.0)?;
        memory::grow(&mut self.loaded, held.len(), ABSENT)?;
        let rows = self.table[first..].chunks_exact_mut(width).zip(&mut self.loaded);
        for ((row, loaded), &asset) in
            rows.zip(held).filter(|((_, loaded), asset)| **loaded != **asset)
        {
            *loaded = asset;
            row[self.assets.len()..].fill(0.0);
            row.iter_mut()
                .zip(&self.assets)
                .for_each(|(entry, &other)| *entry = program.covariance(asset, other));
        }
        Ok(())
    }
}
