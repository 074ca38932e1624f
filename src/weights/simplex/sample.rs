//! The scenarios that one round of the simplex method works on.
//!
//! Of many, it takes a share of those that the round may carry across their hinges, and ever fewer of
//! those beyond, each with a slope that makes up for the others (Duffield, Lund and Thorup, "Priority sampling for estimation of
//! arbitrary subset sums", 2007). The round starts from the gradient of all scenarios, so the sample
//! only stands in for the curvature. A round that finds no step to take has proved its point optimal.

use crate::error::Result;
use crate::kernels::{Kernels, padded};
use crate::memory;
use crate::program::Hinges;
use crate::sorting;

/// The size of a sample is estimated from so many of the scenarios in it.
const PILOT: usize = 48;
/// The crossings of a line search are taken in waves, each of steps up to this many times the first.
const WAVE: f64 = 3.0;
/// A first round is expected to move the residuals by this share of their size, and a later one by the
/// second share of the last step. Beyond that reach the sample thins out.
const FIRST_REACH: f64 = 0.1;
const REACH_KEPT: f64 = 0.5;
const LEAST_REACH: f64 = 1e-12;
/// Scenarios that are looked at in one pass.
const BLOCK: usize = 256;
const NO_ASSET: usize = usize::MAX;

/// Where a line search ends.
#[derive(Clone, Copy)]
pub enum Stop {
    /// At the hinge in this place of the sample.
    Hinge(usize),
    /// Where the curvature levels the slope.
    Level,
    /// At the longest step allowed.
    Wall,
}

/// The objective along a line, as slope·t + ½·curvature·t² up to the first hinge.
#[derive(Clone, Copy)]
pub struct Ray {
    pub slope: f64,
    pub curvature: f64,
    pub wall: f64,
    /// A hinge that is approached more slowly would give a poor pivot.
    pub least_rate: f64,
}

pub struct Sample<'a> {
    hinges: &'a Hinges<'a>,
    kernels: Kernels,
    /// The scenario at each place, rising.
    pub scenarios: Vec<usize>,
    /// The padded number of places.
    width: usize,
    /// A row for each variable: its coefficient in each residual.
    table: Vec<f64>,
    /// While the sample is whole, the asset that each row after θ's is for.
    loaded: Vec<usize>,
    pub slopes: Vec<f64>,
    /// 1 above the hinge, −1 below it, and 0 where it is active.
    pub signs: Vec<f64>,
    residuals: Vec<f64>,
    rates: Vec<f64>,
    approaches: Vec<f64>,
    /// The places that the last line search crossed.
    pub crossed: Vec<usize>,
    /// For each of all scenarios, whether every sample of this solve takes it.
    is_kept: Vec<bool>,
    places: Vec<u32>,
    wave: Vec<(f64, usize)>,
    /// The size of the change in a residual in the last round of this solve.
    pub last_step: Option<f64>,
}

fn root_mean_square(values: impl Iterator<Item = f64>) -> f64 {
    let (count, sum) = values.fold((0.0, 0.0), |(count, sum), it| (count + 1.0, sum + it * it));
    (sum / count).sqrt()
}

impl<'a> Sample<'a> {
    pub fn new(hinges: &'a Hinges<'a>, kernels: Kernels) -> Self {
        let [table, slopes, signs, residuals, rates, approaches] = Default::default();
        let [scenarios, loaded, crossed] = Default::default();
        Self {
            hinges,
            kernels,
            scenarios,
            width: 0,
            table,
            loaded,
            slopes,
            signs,
            residuals,
            rates,
            approaches,
            crossed,
            is_kept: Vec::new(),
            places: Vec::new(),
            wave: Vec::new(),
            last_step: None,
        }
    }

    pub fn is_whole(&self) -> bool {
        self.scenarios.len() == self.hinges.scenarios.count()
    }

    /// Takes about `size` scenarios, given every one's residual and side. Those on their hinges are sure
    /// to be taken.
    pub fn draw(
        &mut self,
        size: usize,
        residuals: &[f64],
        is_above: &[bool],
        assets: &[usize],
    ) -> Result<()> {
        if size < is_above.len() / 2 {
            self.keep_tail(size, is_above)?;
            self.thin(size, &residuals[..is_above.len()])?;
        } else if !self.is_whole() || self.loaded.is_empty() {
            self.scenarios = memory::collected(0..is_above.len())?;
            memory::assign(&mut self.slopes, &self.hinges.slopes)?;
        }
        self.width = padded(self.scenarios.len());
        memory::grow(&mut self.places, self.width, 0)?;
        for array in [&mut self.signs, &mut self.residuals, &mut self.rates, &mut self.approaches] {
            memory::grow(array, self.width, 0.0)?;
        }
        for ((&scenario, sign), own) in
            self.scenarios.iter().zip(&mut self.signs).zip(&mut self.residuals)
        {
            (*sign, *own) = (2.0 * f64::from(is_above[scenario]) - 1.0, residuals[scenario]);
        }
        self.signs[self.scenarios.len()..self.width].fill(0.0);
        self.residuals[self.scenarios.len()..self.width].fill(0.0);
        self.load(assets)
    }

    /// A thin tail is mostly outliers, which cross from far away. So each that a solve meets stays.
    fn keep_tail(&mut self, size: usize, is_above: &[bool]) -> Result<()> {
        if self.last_step.is_none() {
            self.is_kept.clear();
        }
        memory::grow(&mut self.is_kept, is_above.len(), false)?;
        let is_thin = self.hinges.tail * (is_above.len() as f64) < size as f64;
        if is_thin && is_above.iter().filter(|&&it| it).count() <= size {
            self.is_kept.iter_mut().zip(is_above).for_each(|(kept, above)| *kept |= above);
        }
        Ok(())
    }

    fn thin(&mut self, size: usize, residuals: &[f64]) -> Result<()> {
        let Hinges { priorities, slopes, scenarios, .. } = self.hinges;
        let pilot = (0..residuals.len()).step_by((size / PILOT).max(1));
        let spread = || root_mean_square(pilot.clone().map(|scenario| residuals[scenario]));
        let reach = self.last_step.map_or_else(|| FIRST_REACH * spread(), |it| REACH_KEPT * it);
        let scale = 1.0 / reach.max(LEAST_REACH);
        // A scenario's chance of being taken is inverse to this.
        let remoteness = |residual: f64| {
            let distance = scale * residual.abs();
            f64::from(residual != 0.0) + distance * distance * distance
        };
        let key = |scenario: usize| remoteness(residuals[scenario]) * priorities[scenario];
        self.wave.clear();
        pilot.into_iter().try_for_each(|it| memory::push(&mut self.wave, (key(it), it)))?;
        sorting::keep_least(&mut self.wave, PILOT);
        let cut = self.wave.iter().fold(f64::MIN_POSITIVE, |most, it| most.max(it.0));
        self.scenarios.clear();
        self.slopes.clear();
        self.loaded.clear();
        for first in (0..residuals.len()).step_by(BLOCK) {
            let (mut keys, mut places) = ([f64::INFINITY; BLOCK], [0; BLOCK]);
            let all =
                residuals[first..].iter().zip(&priorities[first..]).zip(&self.is_kept[first..]);
            for (key, ((&residual, priority), &is_kept)) in keys.iter_mut().zip(all) {
                *key = if is_kept { 0.0 } else { remoteness(residual) * priority };
            }
            let count = self.kernels.places_up_to(&mut places, &keys, cut.min(f64::MAX));
            for scenario in places[..count].iter().map(|&place| first + place as usize) {
                let chance =
                    cut * scenarios.probabilities[scenario] / remoteness(residuals[scenario]);
                let chance = if self.is_kept[scenario] { 1.0 } else { chance.min(1.0) };
                memory::push(&mut self.scenarios, scenario)?;
                memory::push(&mut self.slopes, slopes[scenario] / chance)?;
            }
        }
        Ok(())
    }

    /// Notes how far a round has moved the residuals from these, which it began with.
    pub fn note_step(&mut self, before: &[f64]) {
        let changes = self.scenarios.iter().zip(&self.residuals).map(|(&it, now)| now - before[it]);
        self.last_step = (!self.is_whole()).then(|| root_mean_square(changes));
    }

    fn load(&mut self, assets: &[usize]) -> Result<()> {
        let (width, is_whole) = (self.width, self.is_whole());
        memory::grow(&mut self.table, memory::area(1 + assets.len(), width)?, 0.0)?;
        let (first, rows) = self.table.split_at_mut(width);
        if self.loaded.is_empty() {
            first.fill(-1.0);
        }
        if is_whole {
            memory::grow(&mut self.loaded, assets.len(), NO_ASSET)?;
        }
        for (k, (row, &asset)) in rows.chunks_exact_mut(width).zip(assets).enumerate() {
            let losses = self.hinges.scenarios.losses_of(asset);
            if !is_whole {
                row.iter_mut().zip(&self.scenarios).for_each(|(entry, &it)| *entry = losses[it]);
            } else if std::mem::replace(&mut self.loaded[k], asset) != asset {
                row.copy_from_slice(losses);
            }
        }
        Ok(())
    }

    /// The place of a scenario that is in the sample.
    #[inline]
    pub fn place(&self, scenario: usize) -> usize {
        if self.is_whole() { scenario } else { self.scenarios.partition_point(|&it| it < scenario) }
    }

    /// Adds so many times each variable's coefficient in the residual at this place.
    #[inline]
    pub fn add_normal(&self, place: usize, factor: f64, sums: &mut [f64]) {
        let rows = sums.iter_mut().enumerate();
        rows.for_each(|(row, sum)| *sum += factor * self.table[row * self.width + place]);
    }

    /// Minimises along the direction with these (variable, rate) terms, across as many hinges as that
    /// takes (Barrodale and Roberts, "An improved algorithm for discrete l1 linear approximation", 1973).
    /// Returns the step, and moves the residuals by it.
    pub fn line_search(&mut self, terms: &[(usize, f64)], ray: Ray) -> Result<(f64, Stop)> {
        let (kernels, width) = (self.kernels, self.width);
        let rates = &mut self.rates[..width];
        rates.fill(0.0);
        kernels.combine_some(rates, terms, &self.table, width);
        kernels.approaches(&mut self.approaches[..width], &self.signs, &self.residuals, rates);
        self.crossed.clear();
        let (step, stop) = self.cross(ray)?;
        kernels.combine(&mut self.residuals[..width], &[step], &self.rates, 0);
        Ok((step, stop))
    }

    fn cross(&mut self, ray: Ray) -> Result<(f64, Stop)> {
        let Ray { mut slope, curvature, wall, least_rate } = ray;
        let (approaches, last) = (&mut self.approaches[..self.width], -1.0 / wall);
        'waves: loop {
            let first = self.kernels.least(approaches);
            if first >= last {
                break;
            }
            let cut = (first / WAVE).min(last);
            let count = self.kernels.places_up_to(&mut self.places, approaches, cut);
            let places = self.places[..count].iter().map(|&place| place as usize);
            self.wave.clear();
            memory::reserve(&mut self.wave, count)?;
            self.wave.extend(places.map(|it| (-1.0 / std::mem::take(&mut approaches[it]), it)));
            let rise = |place: usize| self.slopes[place] * self.rates[place].abs();
            let total: f64 = self.wave.iter().map(|it| rise(it.1)).sum();
            if slope + total - curvature / cut >= 0.0 {
                sorting::sort_scored(&mut self.wave);
            }
            memory::reserve(&mut self.crossed, self.wave.len())?;
            for &(step, place) in &self.wave {
                if curvature > 0.0 && slope + curvature * step >= 0.0 {
                    break 'waves;
                }
                slope += rise(place);
                if slope + curvature * step >= 0.0 && self.rates[place].abs() > least_rate {
                    return Ok((step, Stop::Hinge(place)));
                }
                self.crossed.push(place);
            }
        }
        let level = if curvature > 0.0 { (-slope / curvature).max(0.0) } else { f64::INFINITY };
        Ok(if level < wall { (level, Stop::Level) } else { (wall, Stop::Wall) })
    }
}
