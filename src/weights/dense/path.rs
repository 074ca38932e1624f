//! The homotopy that moves the active set.
//!
//! The path starts with every index somewhere on its staircase, which solves a nearby problem, and
//! runs straight towards the outputs that the tableau gives for the true one. When an output
//! reaches a corner of its staircase, its index is swept and the path is aimed again. One loop thus
//! serves every change: new or removed columns, other bounds, other costs. This is the parametric
//! active-set method of Best, "An algorithm for the solution of the parametric quadratic programming
//! problem" (1996), carried out by principal pivoting.

use super::staircase::Index;
use crate::error::Result;
use crate::kernels::{Kernels, padded};
use crate::memory;
use crate::model::{Interval, TOLERANCE};
use crate::random::mix;
use crate::weights::symmetric::Symmetric;

/// A diagonal entry below this is rounding.
pub const NOISE: f64 = 1e-13;
/// A diagonal entry below this is swept alone only if nothing else stops its input first.
const SMALL_PIVOT: f64 = 1e-6;
/// A step of a weight or activity this long is sure to be stopped first.
const FAR: f64 = 1e4;
/// An entry below this does not link two indices.
const WEAK_LINK: f64 = 1e-9;
/// The relative rounding that an output picks up from the largest input.
const ROUNDING: f64 = 1e-14;
/// That rounding is looked into only past this dual tolerance or this residual.
const COARSE_DUAL: f64 = 1e-9;
const LARGE_RESIDUAL: f64 = 100.0;
/// No tolerance for a weight is wider than this. From a dual tolerance as wide, or a primal one that
/// is this share of it, entries that are only rounding are cleared.
const WIDEST: f64 = 1e-3;
const PRIMAL_SHARE: f64 = 1e-3;
/// A step that covers less than this share of the path is degenerate.
const STALLED: f64 = 1e-9;
/// The most pivots on a path, and the most degenerate ones in a row: for each index, and in any case.
const PIVOTS_PER_INDEX: usize = 30;
const LEAST_PIVOTS: usize = 100;
const STALLS_PER_INDEX: usize = 2;
const LEAST_STALLS: usize = 10;
/// Ties are broken by moves of about this much, and of at most this share of a segment.
const SCATTER: f64 = 1e-3;
const SCATTER_SHARE: f64 = 0.2;
/// An active row must hold to this share of the tolerance for weights.
const ROW_SHARE: f64 = 0.1;

#[derive(Clone, Copy, Default)]
pub struct Tolerances {
    /// For weights, and for the equations of active rows.
    primal: f64,
    /// For reduced gradients and multipliers.
    pub dual: f64,
}

impl Tolerances {
    const WEIGHT: f64 = 1e-12;
    const RELATIVE: f64 = 1e-11;
    const LEAST_DUAL: f64 = 1e-14;

    /// `scale` is the size of the costs and multipliers.
    pub fn new(scale: f64, lenience: f64) -> Self {
        Self {
            primal: lenience * Self::WEIGHT,
            dual: lenience * (Self::RELATIVE * scale + Self::LEAST_DUAL),
        }
    }

    #[inline]
    fn of(&self, index: &Index) -> f64 {
        match index {
            _ if index.is_dual() => self.dual,
            Index { is_row: true, step: 0, .. } if self.primal < TOLERANCE => TOLERANCE,
            _ => self.primal,
        }
    }
}

/// An index whose output has reached an end of its segment.
#[derive(Clone, Copy)]
struct Corner {
    index: usize,
    at_high: bool,
}

/// How far an input with no pivot of its own can move, and what stops it.
#[derive(Clone, Copy)]
struct Blocking {
    /// The signed change of the input.
    step: f64,
    /// The output that reaches a corner first; `None` if the input crosses its whole segment.
    partner: Option<Corner>,
    /// Whether that crossing leads to the high end.
    to_high_end: bool,
}

/// The outputs now and at the end of the path, and the limits past which they must turn.
pub struct Path {
    kernels: Kernels,
    now: Vec<f64>,
    end: Vec<f64>,
    low: Vec<f64>,
    high: Vec<f64>,
    residual: Vec<f64>,
    /// Room for a list of the indices that a step must look at.
    places: Vec<u32>,
    penalty: f64,
    tolerances: Tolerances,
}

impl Path {
    pub fn new(kernels: Kernels) -> Self {
        let (now, end, low, high, residual, places, penalty, tolerances) = Default::default();
        Self { kernels, now, end, low, high, residual, places, penalty, tolerances }
    }

    pub fn reserve(&mut self, size: usize) -> Result<()> {
        memory::grow(&mut self.places, size, 0)?;
        let Self { now, end, low, high, residual, .. } = self;
        [now, end, low, high, residual]
            .into_iter()
            .try_for_each(|array| memory::grow(array, size, 0.0))
    }

    /// Three padded arrays, for use between solves.
    pub fn scratch(&mut self, size: usize) -> [&mut [f64]; 3] {
        [&mut self.now, &mut self.end, &mut self.residual].map(|array| &mut array[..padded(size)])
    }

    /// Takes the current point as the start. True if it is already the solution.
    pub fn aim(
        &mut self,
        indices: &[Index],
        z: &[f64],
        w: &[f64],
        penalty: f64,
        tolerances: Tolerances,
    ) -> bool {
        (self.penalty, self.tolerances) = (penalty, tolerances);
        let size = indices.len();
        let (z, w, now) = (&z[..size], &w[..size], &mut self.now[..size]);
        let (low, high, residual) =
            (&mut self.low[..size], &mut self.high[..size], &mut self.residual[..size]);
        let mut solved = true;
        for (k, index) in indices.iter().enumerate() {
            let (segment, margin) = (index.segment(penalty), tolerances.of(index));
            (low[k], high[k]) = (segment.low - margin, segment.high + margin);
            (now[k], residual[k]) = (w[k], 0.0);
            if index.is_swept() {
                now[k] = -z[k];
                let allowed =
                    if index.is_row { ROW_SHARE * tolerances.primal } else { tolerances.dual };
                let settled = (segment.input - w[k]).abs() <= allowed;
                residual[k] = segment.input - w[k];
                solved &= settled;
                // Chasing a reduced gradient that is only rounding would shake the weights.
                if settled && !index.is_row {
                    residual[k] = 0.0;
                }
            }
            solved &= (low[k] <= now[k]) & (now[k] <= high[k]);
        }
        solved
    }

    /// Follows the path. Returns the number of pivots, and whether it reached the end.
    pub fn follow(
        &mut self,
        tableau: &mut Symmetric,
        indices: &mut [Index],
        attempt: usize,
        give_up: &impl Fn() -> bool,
    ) -> (usize, bool) {
        let size = indices.len();
        self.allow_for_rounding(indices);
        self.clear_rounding(tableau, indices);
        self.end[..size].copy_from_slice(&self.now[..size]);
        tableau.add_rows(&mut self.end[..padded(size)], 0, &self.residual[..size]);
        self.step_inside(indices);
        let (limit, mut stalled) = (PIVOTS_PER_INDEX * size + LEAST_PIVOTS, 0);
        for pivots in 0..limit {
            let Some((corner, share)) = self.first_corner(size) else {
                return (pivots, self.end[..size].iter().all(|value| value.is_finite()));
            };
            stalled = if share < STALLED { stalled + 1 } else { 0 };
            if stalled > STALLS_PER_INDEX * size + LEAST_STALLS {
                self.scatter(indices, (attempt * limit + pivots) as u64);
                stalled = 0;
                continue;
            }
            for (now, end) in self.now[..size].iter_mut().zip(&self.end) {
                *now += share * (end - *now);
            }
            if give_up() || !self.turn(tableau, indices, corner) {
                return (pivots, false);
            }
            self.clear_rounding(tableau, indices);
        }
        (limit, false)
    }

    /// Writes the z of the swept indices at the end of the path.
    pub fn read(&self, indices: &[Index], z: &mut [f64]) {
        for ((z, index), end) in z.iter_mut().zip(indices).zip(&self.end) {
            if index.is_swept() {
                *z = -end;
            }
        }
    }

    /// Large dual quantities leave rounding in the primal ends. Taken at face value, it could break
    /// a row that merely repeats another. So this path gets wider limits, and the next one, which
    /// starts nearly there, does not.
    fn allow_for_rounding(&mut self, indices: &[Index]) {
        if self.tolerances.dual < COARSE_DUAL
            && indices.iter().zip(&self.residual).all(|(_, r)| r.abs() < LARGE_RESIDUAL)
        {
            return;
        }
        let miss = |k: usize| (self.low[k] - self.now[k]).max(self.now[k] - self.high[k]);
        let largest =
            (0..indices.len()).map(|k| miss(k).max(self.residual[k].abs())).fold(0.0, f64::max);
        self.tolerances.primal = self.tolerances.primal.max((ROUNDING * largest).min(WIDEST));
        self.set_limits(indices, 0..indices.len());
    }

    /// A weight or activity that the active rows fix does not respond to any cost. Where costs are
    /// so large that rounding in those entries would matter, they are set to exactly 0.
    #[inline]
    fn clear_rounding(&self, tableau: &mut Symmetric, indices: &[Index]) {
        if self.tolerances.dual.max(self.tolerances.primal / PRIMAL_SHARE) < WIDEST {
            return;
        }
        let primal = || (0..indices.len()).filter(|&k| !indices[k].is_dual());
        for k in primal() {
            if tableau.get(k, k) > -NOISE {
                primal().for_each(|j| tableau.set(k, j, 0.0));
            }
        }
    }

    /// Moves each output that is off its segment onto it. The worst of each kind goes to the very
    /// end and the others further in, so that they reach their corners one at a time.
    fn step_inside(&mut self, indices: &[Index]) {
        let Self { kernels, now, low, high, places, .. } = self;
        let count = kernels.places_outside(&mut places[..indices.len()], now, low, high);
        let outside = places[..count].iter().map(|&k| k as usize);
        let mut worst = [0.0, 0.0];
        for k in outside.clone() {
            let worst = &mut worst[usize::from(indices[k].is_dual())];
            *worst = (low[k] - now[k]).max(now[k] - high[k]).max(*worst);
        }
        for k in outside {
            let (now, low, high) = (&mut now[k], low[k], high[k]);
            let miss = (low - *now).max(*now - high);
            let depth = (worst[usize::from(indices[k].is_dual())] - miss).min(0.5 * (high - low));
            if !now.is_nan() {
                *now = if *now < low { low + depth } else { high - depth };
            }
        }
    }

    /// Breaks a tie that might cycle, by moving every output a little way off its corners.
    fn scatter(&mut self, indices: &[Index], salt: u64) {
        for (k, index) in indices.iter().enumerate() {
            let unit =
                if index.is_dual() { self.tolerances.dual / Tolerances::RELATIVE } else { 1.0 };
            let jitter = 1.0 + (mix(mix(salt) ^ k as u64) >> 40) as f64 / f64::from(1 << 24);
            let depth = jitter * (SCATTER * unit).min(SCATTER_SHARE * (self.high[k] - self.low[k]));
            self.now[k] = self.now[k].max(self.low[k] + depth).min(self.high[k] - depth);
        }
    }

    /// The first corner ahead, and the share of the remaining path that lies before it.
    #[inline]
    fn first_corner(&mut self, size: usize) -> Option<(Corner, f64)> {
        let Self { kernels, now, end, low, high, places, .. } = self;
        let count = kernels.places_outside(&mut places[..size], end, low, high);
        let (now, end, low, high) = (&now[..size], &end[..size], &low[..size], &high[..size]);
        let (mut first, mut least) = (0, f64::INFINITY);
        for k in places[..count].iter().map(|&k| k as usize) {
            let limit = Interval::new(low[k], high[k]).clamp(end[k]);
            let (before, after) = (now[k] - limit, limit - end[k]);
            let share = if before * after > 0.0 { before / (before + after) } else { 0.0 };
            if (share < least) & !after.is_nan() {
                (first, least) = (k, share);
            }
        }
        let corner = || Corner { index: first, at_high: end[first] > high[first] };
        (least < f64::INFINITY).then(|| (corner(), least))
    }

    /// How far the corner's output is from its limit at the end of the path.
    fn shortfall(&self, indices: &[Index], corner: Corner) -> f64 {
        let segment = indices[corner.index].segment(self.penalty);
        (if corner.at_high { segment.high } else { segment.low }) - self.end[corner.index]
    }

    /// Takes an index round a corner. False if the tableau has become too inexact to go on.
    fn turn(&mut self, tableau: &mut Symmetric, indices: &mut [Index], corner: Corner) -> bool {
        match self.ratio_test(tableau, indices, corner) {
            None => self.pivot(tableau, indices, corner),
            Some(blocking) if blocking.step.is_infinite() => return false,
            Some(blocking) => self.singular_step(tableau, indices, corner, blocking),
        }
        true
    }

    /// The diagonal entry, with the sign that makes it at least 0.
    fn pivot_size(tableau: &Symmetric, indices: &[Index], k: usize) -> f64 {
        tableau.get(k, k) * if indices[k].is_dual() { 1.0 } else { -1.0 }
    }

    /// `None` if the index can be swept alone. Otherwise its input has next to no effect on its own
    /// output, and moves until something blocks it.
    fn ratio_test(
        &mut self,
        tableau: &Symmetric,
        indices: &[Index],
        corner: Corner,
    ) -> Option<Blocking> {
        let (k, index) = (corner.index, indices[corner.index]);
        let (shortfall, pivot) =
            (self.shortfall(indices, corner), Self::pivot_size(tableau, indices, k));
        if !(pivot < SMALL_PIVOT || index.is_dual() && shortfall.abs() > FAR * pivot) {
            return None;
        }
        let direction = if corner.at_high == index.is_dual() { -1.0 } else { 1.0 };
        let (room, to_high_end) = self.room(index, corner.at_high, direction);
        let (distance, partner) = self.partner(tableau.row(k), indices, k, direction, room);
        // The partner moves along the path too, and may keep out of the way to the very end.
        let stops = |partner: Corner| {
            let j = partner.index;
            let end = self.end[j] + shortfall / tableau.get(k, k) * tableau.get(k, j);
            if partner.at_high { end > self.high[j] } else { end < self.low[j] }
        };
        let is_blocked =
            pivot < NOISE || pivot * distance < shortfall.abs() && partner.is_none_or(stops);
        is_blocked.then_some(Blocking { step: direction * distance, partner, to_high_end })
    }

    /// Moves a blocked input. It is then swept with its partner, or rests at its other bound.
    fn singular_step(
        &mut self,
        tableau: &mut Symmetric,
        indices: &mut [Index],
        corner: Corner,
        blocking: Blocking,
    ) {
        let (k, index) = (corner.index, indices[corner.index]);
        let has_pivot = Self::pivot_size(tableau, indices, k) >= NOISE;
        for (j, link) in tableau.row(k)[..indices.len()].iter().enumerate() {
            let is_opposite = indices[j].is_dual() != index.is_dual();
            if is_opposite {
                self.now[j] += blocking.step * link;
            }
            if blocking.partner.is_none() && (has_pivot || is_opposite) {
                self.end[j] += blocking.step * link;
            }
        }
        match blocking.partner {
            Some(partner) => self.exchange(tableau, indices, [corner, partner], blocking.step),
            None => {
                self.enter(indices, k, index.turned(corner.at_high).turned(blocking.to_high_end))
            }
        }
    }

    /// Sweeps one index: a constraint joins the active set, or leaves it.
    fn pivot(&mut self, tableau: &mut Symmetric, indices: &mut [Index], corner: Corner) {
        let k = corner.index;
        let change = self.shortfall(indices, corner) / tableau.get(k, k);
        self.end.iter_mut().zip(tableau.row(k)).for_each(|(end, link)| *end += change * link);
        tableau.sweep(k, indices[k].is_swept());
        self.swap_roles(indices, corner, 0.0, change);
    }

    /// How far the input can move along the next segment, and whether that leads to its high end.
    fn room(&self, index: Index, at_high: bool, direction: f64) -> (f64, bool) {
        let sign = if index.is_swept() { 1.0 } else { -1.0 };
        let (output, next) =
            (sign * index.segment(self.penalty).input, index.turned(at_high).segment(self.penalty));
        if sign * direction > 0.0 { (next.high - output, true) } else { (output - next.low, false) }
    }

    /// The output that first stops input `k` within `room`, and how far the input gets. Of those
    /// that tie within their tolerance, it is the most strongly linked.
    fn partner(
        &mut self,
        links: &[f64],
        indices: &[Index],
        k: usize,
        direction: f64,
        room: f64,
    ) -> (f64, Option<Corner>) {
        // Written without branches, since neither the links nor their signs can be predicted.
        let (is_dual, mut count) = (indices[k].is_dual(), 0);
        for (j, (index, link)) in indices.iter().zip(links).enumerate() {
            self.places[count] = j as u32;
            count += usize::from((index.is_dual() != is_dual) & (link.abs() > WEAK_LINK));
        }
        let candidates = || {
            self.places[..count].iter().map(|&index| {
                let index = index as usize;
                let at_high = direction * links[index] > 0.0;
                let gaps = [self.now[index] - self.low[index], self.high[index] - self.now[index]];
                let gap = gaps[usize::from(at_high)];
                (Corner { index, at_high }, gap.max(0.0), links[index].abs())
            })
        };
        let margin = |corner: Corner| self.tolerances.of(&indices[corner.index]);
        let reach = candidates()
            .map(|(corner, gap, link)| (gap + margin(corner)) / link)
            .fold(f64::INFINITY, f64::min);
        if room <= reach {
            return (room, None);
        }
        let tied = candidates().filter(|&(_, gap, link)| gap / link <= reach);
        let strongest = tied.max_by(|a, b| a.2.total_cmp(&b.2));
        strongest.map_or((room, None), |(corner, gap, link)| (gap / link, Some(corner)))
    }

    /// Takes two indices round their corners together. The first's input has already `moved`.
    fn exchange(
        &mut self,
        tableau: &mut Symmetric,
        indices: &mut [Index],
        corners: [Corner; 2],
        moved: f64,
    ) {
        let [k, j] = corners.map(|corner| corner.index);
        let [short_k, short_j] = corners.map(|corner| self.shortfall(indices, corner));
        // A diagonal entry that is rounding may have the wrong sign, and so cancel the determinant.
        for i in [k, j] {
            if Self::pivot_size(tableau, indices, i) < NOISE {
                tableau.set(i, i, 0.0);
            }
        }
        let [kk, kj, jj] = tableau.pair_inverse(k, j);
        let (change_k, change_j) = (kk * short_k + kj * short_j, kj * short_k + jj * short_j);
        for ((end, link_k), link_j) in self.end.iter_mut().zip(tableau.row(k)).zip(tableau.row(j)) {
            *end += change_k * link_k + change_j * link_j;
        }
        tableau.sweep_pair((k, indices[k].is_swept()), (j, indices[j].is_swept()));
        self.swap_roles(indices, corners[0], moved, change_k);
        self.swap_roles(indices, corners[1], 0.0, change_j);
    }

    /// Makes the old input the new output: it has `moved` by now, and by `change` at the end.
    #[inline]
    fn swap_roles(&mut self, indices: &mut [Index], corner: Corner, moved: f64, change: f64) {
        let (k, index) = (corner.index, indices[corner.index]);
        let (input, sign) =
            (index.segment(self.penalty).input, if index.is_swept() { 1.0 } else { -1.0 });
        (self.now[k], self.end[k]) = (sign * (input + moved), sign * (input + change));
        self.enter(indices, k, index.turned(corner.at_high));
    }

    /// Puts index `k` on a new step.
    #[inline]
    fn enter(&mut self, indices: &mut [Index], k: usize, index: Index) {
        indices[k] = index;
        // Once a multiplier is as large as the penalty, so is the rounding in every dual output.
        let coarse = Tolerances::RELATIVE * self.penalty;
        let widen = index.is_broken() && coarse > self.tolerances.dual;
        if widen {
            self.tolerances.dual = coarse;
        }
        self.set_limits(indices, if widen { 0..indices.len() } else { k..k + 1 });
    }

    #[inline]
    fn set_limits(&mut self, indices: &[Index], range: std::ops::Range<usize>) {
        for k in range {
            let (segment, margin) =
                (indices[k].segment(self.penalty), self.tolerances.of(&indices[k]));
            (self.low[k], self.high[k]) = (segment.low - margin, segment.high + margin);
        }
    }
}
