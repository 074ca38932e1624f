//! The top of the dual along a direction. Its slope is piecewise linear, with a kink wherever a column
//! reaches or leaves a bound, so the root is found exactly, by selection among the kinks.

use crate::error::Result;
use crate::memory;
use crate::model::Interval;

/// While the step is within `lengths`, a column is free, and the slope falls at this `rate`.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub lengths: Interval,
    pub rate: f64,
}

/// The slope within a bracket: `slope` at its lower end, less `rate` and the open stretches beyond.
#[derive(Default)]
pub struct LineSearch {
    bracket: Interval,
    slope: f64,
    rate: f64,
    /// The stretches with an end inside the bracket.
    open: Vec<Stretch>,
}

impl LineSearch {
    /// Begins a search up to the length `most`, from a positive slope that falls at this rate.
    pub fn begin(&mut self, slope: f64, rate: f64, most: f64, columns: usize) -> Result<()> {
        (self.bracket, self.slope, self.rate) = (Interval::new(0.0, most), slope, rate);
        self.open.clear();
        memory::reserve(&mut self.open, columns)
    }

    #[inline]
    pub fn add(&mut self, stretch: Stretch) {
        let lengths = stretch.lengths.intersect(self.bracket);
        if lengths == self.bracket {
            self.rate += stretch.rate;
        } else if lengths.lower < lengths.upper {
            self.open.push(Stretch { lengths, ..stretch });
        }
    }

    pub fn slope_at(&self, length: f64) -> f64 {
        let fall = |it: &Stretch| it.rate * (it.lengths.clamp(length) - it.lengths.lower);
        self.slope
            - self.rate * (length - self.bracket.lower)
            - self.open.iter().map(fall).sum::<f64>()
    }

    /// The length at which the slope is 0, or the greatest if it is positive throughout.
    pub fn root(&mut self) -> f64 {
        while let Some(&Stretch { lengths, .. }) = self.open.get(self.open.len() / 2) {
            let kink =
                if lengths.lower > self.bracket.lower { lengths.lower } else { lengths.upper };
            let slope = self.slope_at(kink);
            if slope > 0.0 {
                (self.bracket.lower, self.slope) = (kink, slope);
            } else {
                self.bracket.upper = kink;
            }
            let Self { bracket, rate, open, .. } = self;
            open.retain_mut(|stretch| {
                stretch.lengths = stretch.lengths.intersect(*bracket);
                if stretch.lengths == *bracket {
                    *rate += stretch.rate;
                }
                stretch.lengths != *bracket && stretch.lengths.lower < stretch.lengths.upper
            });
        }
        self.bracket.clamp(self.bracket.lower + self.slope / self.rate)
    }
}
