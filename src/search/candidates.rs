//! The candidate list: the segments that a runner may move into, with their data side by side.
//!
//! A [`Scan`] of the whole market chooses it. Between scans the cost of an iteration does not depend
//! on the size of the market, and a factor model is expanded only on held × listed assets.

use super::core::Core;
use super::scan::Scan;
use super::selection::Selection;
use crate::error::Result;
use crate::kernels::{Aligned, padded};
use crate::memory;
use crate::program::{Mask, Program, State};
use crate::sorting;
use crate::weights::Lagrangian;
use std::ops::Range;

/// The list has room for this many absent assets, one more for each held asset, and more again for
/// each of the first few constraints, which make the scan less sure.
const BASE_ROOM: usize = 40;
const ROOM_PER_CONSTRAINT: usize = 16;
const MOST_CONSTRAINTS: usize = 8;
/// An explorer's has room for this many, and two more for each held asset.
const EXPLORER_ROOM: usize = 100;
/// A market that passes the room by less than one part in this many is listed whole.
const OVERFLOW: usize = 4;
/// The best so many assets inside and outside each count limit are listed, whatever their scores.
const PER_COUNT_LIMIT: usize = 2;
const NO_ASSET: usize = usize::MAX;

/// A row of the list's own data.
#[derive(Clone, Copy)]
pub enum Field {
    Lower,
    Upper,
    Variance,
    Reward,
    BenchmarkGradient,
}
const FIELDS: usize = Field::BenchmarkGradient as usize + 1;

pub struct Candidates<'a> {
    program: &'a Program<'a>,
    /// Every segment with a state, of each listed asset; and the asset of each.
    pub segments: Vec<usize>,
    pub owners: Vec<usize>,
    /// The listed assets, once each.
    pub assets: Vec<usize>,
    /// The padded number of segments, which is the length of each row.
    pub width: usize,
    /// Whether the last scan left out no asset that could be of use.
    pub is_complete: bool,
    /// Whether it is the [`Core`] of a wide selection, and so leaves out most of the held assets.
    pub is_core: bool,
    /// Whether it is an [explorer](super::explorer)'s.
    is_exploring: bool,
    /// Changes with every refresh. It is 0 before the first.
    pub edition: u64,
    /// Each asset's places in `segments`; none if it is not listed.
    places: Vec<Range<usize>>,
    /// The fields, the program's rows, and the covariances of each held asset.
    table: Aligned,
    /// The held assets whose covariances are in the table; in a core, the held states.
    loaded: Vec<usize>,
    /// A row for each count limit: what each segment adds to it.
    pub members: Vec<f64>,
    scan: Scan<'a>,
    core: Core<'a>,
    ranked: Vec<usize>,
    scored: Vec<(f64, usize)>,
}

impl<'a> Candidates<'a> {
    pub fn new(program: &'a Program<'a>, is_exploring: bool) -> Result<Self> {
        let [segments, owners, assets, loaded] = Default::default();
        Ok(Self {
            program,
            segments,
            owners,
            assets,
            width: 0,
            is_complete: false,
            is_core: false,
            is_exploring,
            edition: 0,
            places: memory::filled(program.assets(), 0..0)?,
            table: Aligned::default(),
            loaded,
            members: Vec::new(),
            scan: Scan::new(program)?,
            core: Core::new(program),
            ranked: memory::with_capacity(program.assets())?,
            scored: memory::with_capacity(program.assets())?,
        })
    }

    /// The places of a listed asset's segments.
    #[inline]
    pub fn places_of(&self, asset: usize) -> Range<usize> {
        self.places[asset].clone()
    }

    /// The place of a listed state's first segment.
    #[inline]
    pub fn place(&self, state: State) -> usize {
        let Range { start, end } = self.places_of(self.program.states.asset(state));
        (start..end - 1).find(|&place| self.segments[place] == state).unwrap_or(end - 1)
    }

    pub fn has(&self, asset: usize) -> bool {
        !self.places[asset].is_empty()
    }

    pub fn field(&self, field: Field) -> &[f64] {
        &self.table[field as usize * self.width..][..self.width]
    }

    /// The table from the program's row `first` on. The covariances follow the last row.
    pub fn rows_from(&self, first: usize) -> &[f64] {
        &self.table[(FIELDS + first) * self.width..]
    }

    /// How many rows, from the last, the held weights must keep as they respond: the equalities, or for an
    /// explorer all. A core's covariances allow for them already.
    pub fn equalities(&self) -> usize {
        if self.is_core {
            0
        } else if self.is_exploring {
            self.program.rows.len()
        } else {
            self.program.equalities
        }
    }

    /// The rows of the equalities, then those of the covariances.
    pub fn system(&self) -> &[f64] {
        self.rows_from(self.program.rows.len() - self.equalities())
    }

    /// Chooses the list: the assets of `around` and `also`, and the best of those not `ruled_out`.
    /// The Lagrangian must follow `around`.
    pub fn refresh(
        &mut self,
        around: &Selection<'_>,
        lagrangian: &Lagrangian<'_>,
        also: &[usize],
        ruled_out: &[bool],
    ) -> Result<()> {
        let program = self.program;
        self.clear(false);
        around.assets().chain(also.iter().copied()).try_for_each(|asset| self.admit(asset))?;
        let mut ranked = std::mem::take(&mut self.ranked);
        ranked.clear();
        ranked.extend((0..program.assets()).filter(|&asset| !self.has(asset) && !ruled_out[asset]));
        let constraints = program.rows.len().saturating_sub(1)
            + program.count_limits.len()
            + program.risk_limits.len();
        let room =
            BASE_ROOM + around.held.len() + ROOM_PER_CONSTRAINT * constraints.min(MOST_CONSTRAINTS);
        let room = if self.is_exploring { EXPLORER_ROOM + 2 * around.held.len() } else { room };
        self.is_complete = ranked.len() <= room + room / OVERFLOW;
        if !self.is_complete {
            self.scan.run(around, lagrangian)?;
            self.admit_unpriced(&ranked)?;
            self.scored.clear();
            self.scored.extend(ranked.iter().map(|&asset| (self.scan.scores[asset], asset)));
            sorting::keep_least(&mut self.scored, room);
            ranked.clear();
            ranked.extend(self.scored.iter().map(|&(_, asset)| asset));
        }
        ranked.iter().try_for_each(|&asset| self.admit(asset))?;
        self.ranked = ranked;
        self.gather()
    }

    /// The same for a wide selection, of whose own assets it lists only those in doubt.
    pub fn refresh_core(
        &mut self,
        around: &Selection<'_>,
        lagrangian: &Lagrangian<'_>,
        also: &[usize],
        ruled_out: &[bool],
    ) -> Result<()> {
        self.clear(true);
        let mut chosen = std::mem::take(&mut self.ranked);
        chosen.clear();
        self.core.choose(around, lagrangian, ruled_out, &mut chosen)?;
        chosen.iter().chain(also).try_for_each(|&asset| self.admit(asset))?;
        self.ranked = chosen;
        self.gather()?;
        let (places, width) = (&self.places, self.width);
        self.core.hedge(around, |asset| places[asset].is_empty(), &self.segments, width)?;
        for (place, &asset) in self.owners.iter().enumerate() {
            self.table[Field::Variance as usize * width + place] =
                self.program.separable(asset) + self.core.common_variance(place);
        }
        Ok(())
    }

    fn clear(&mut self, is_core: bool) {
        self.assets.drain(..).for_each(|asset| self.places[asset] = 0..0);
        self.segments.clear();
        self.owners.clear();
        (self.is_core, self.is_complete) = (is_core, false);
    }

    /// Adds the gradient of xᵀΣx to each segment's slope, given `twice` the weights of the movers, which
    /// must be loaded.
    pub fn add_gradient(&mut self, current: &Selection<'_>, twice: &[f64], slopes: &mut [f64]) {
        let program = self.program;
        if !self.is_core {
            let covariances = self.rows_from(program.rows.len());
            return program.model.kernels.combine(slopes, twice, covariances, self.width);
        }
        self.core.add_gradient(current, slopes);
        for (asset, twice) in current.moving_assets().zip(twice) {
            let specific = twice * program.separable(asset);
            slopes[self.places_of(asset)].iter_mut().for_each(|slope| *slope += specific);
        }
    }

    /// Lists assets that the scan cannot price: those that a count limit may need, and those whose
    /// holding it would take a trade to close.
    fn admit_unpriced(&mut self, others: &[usize]) -> Result<()> {
        let program = self.program;
        for limit in &program.count_limits {
            for is_member in [false, true].repeat(PER_COUNT_LIMIT) {
                let fits = |asset: &usize| {
                    limit.counted[*asset].meets(Mask::HELD) == is_member && !self.has(*asset)
                };
                let by_score =
                    |a: &usize, b: &usize| self.scan.scores[*a].total_cmp(&self.scan.scores[*b]);
                let best = others.iter().copied().filter(fits).min_by(by_score);
                best.into_iter().try_for_each(|asset| self.admit(asset))?;
            }
        }
        let is_held_now = |asset: &&usize| program.model.mandate.trading.holding(**asset) != 0.0;
        let closed = others.iter().filter(|_| program.states.has_split_sides).filter(is_held_now);
        closed.into_iter().try_for_each(|&asset| self.admit(asset))
    }

    fn admit(&mut self, asset: usize) -> Result<()> {
        if self.has(asset) {
            return Ok(());
        }
        let first = self.segments.len();
        for segment in self.program.states.segments_in(asset, Mask::HELD) {
            memory::push(&mut self.segments, segment)?;
            memory::push(&mut self.owners, asset)?;
        }
        self.places[asset] = first..self.segments.len();
        memory::push(&mut self.assets, asset)
    }

    fn gather(&mut self) -> Result<()> {
        let (program, width) = (self.program, padded(self.segments.len().max(1)));
        (self.width, self.edition) = (width, self.edition + 1);
        self.loaded.clear();
        let (own, members) = (
            memory::area(FIELDS + program.rows.len(), width)?,
            memory::area(program.count_limits.len(), width)?,
        );
        self.table.grow(own)?;
        memory::grow(&mut self.members, members, 0.0)?;
        self.table[..own].fill(0.0);
        self.members[..members].fill(0.0);
        for (place, (&segment, &asset)) in self.segments.iter().zip(&self.owners).enumerate() {
            let weights = program.states.segments[segment].weights;
            let (reward, gradient) =
                (program.reward.slope[segment], program.benchmark.gradient[asset]);
            let fields: [f64; FIELDS] =
                [weights.lower, weights.upper, program.variance(asset), reward, gradient];
            fields
                .into_iter()
                .enumerate()
                .for_each(|(row, value)| self.table[row * width + place] = value);
        }
        let rows = program
            .rows
            .iter()
            .map(|row| &row.measure.slope)
            .zip(self.table[FIELDS * width..].chunks_exact_mut(width));
        let limits = program
            .count_limits
            .iter()
            .map(|limit| &limit.members)
            .zip(self.members.chunks_exact_mut(width));
        for (source, row) in rows.chain(limits) {
            row.iter_mut()
                .zip(&self.segments)
                .for_each(|(entry, &segment)| *entry = source[segment]);
        }
        Ok(())
    }

    /// Brings the rows of covariances into line with the held states.
    pub fn load(&mut self, held: &[State]) -> Result<()> {
        let (program, width) = (self.program, self.width);
        let first = (FIELDS + program.rows.len()) * width;
        self.table.grow(first + memory::area(held.len(), width)?)?;
        memory::grow(&mut self.loaded, held.len(), NO_ASSET)?;
        let rows = self.table[first..].chunks_exact_mut(width).zip(&mut self.loaded);
        for ((row, loaded), &state) in rows.zip(held) {
            let asset = program.states.asset(state);
            if self.is_core && std::mem::replace(loaded, state) != state {
                let places = self.places[asset].clone();
                let own = places.clone().find(|&at| self.segments[at] == state);
                self.core.common_covariances(own.unwrap_or(places.start), row);
                row[places].iter_mut().for_each(|entry| *entry += program.separable(asset));
            } else if !self.is_core && std::mem::replace(loaded, asset) != asset {
                row[self.owners.len()..].fill(0.0);
                program.covariances(asset, &self.owners, row);
            }
        }
        Ok(())
    }
}
