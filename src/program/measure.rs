//! A quantity that is a sum over assets, such as the return or the left side of a constraint.

use crate::error::Result;
use crate::kernels::padded;
use crate::memory;

/// On one segment, an asset at weight x adds slope·x + intercept + jump to what it adds when absent.
///
/// Slope and intercept make up a function that is continuous across the asset's segments. The jump
/// is what a state adds whatever its weight, such as a fixed cost.
#[derive(Clone, Copy, Default)]
pub struct Term {
    pub slope: f64,
    pub intercept: f64,
    pub jump: f64,
}

impl Term {
    pub fn linear(slope: f64) -> Self {
        Self { slope, ..Self::default() }
    }

    pub fn times(self, factor: f64) -> Self {
        let Self { slope, intercept, jump } = self;
        Self { slope: slope * factor, intercept: intercept * factor, jump: jump * factor }
    }

    pub fn plus_slope(self, slope: f64) -> Self {
        Self { slope: self.slope + slope, ..self }
    }
}

/// The terms of every segment, as padded arrays.
pub struct Measure {
    pub slope: Vec<f64>,
    /// Each of these two is empty if it would be all 0.
    pub intercept: Vec<f64>,
    pub jump: Vec<f64>,
    /// The quantity when every asset is absent.
    pub offset: f64,
}

impl Measure {
    pub fn new(segments: usize, offset: f64, term: impl Fn(usize) -> Term) -> Result<Self> {
        let width = padded(segments);
        let (mut slope, mut intercept, mut jump) = (memory::zeros(width)?, Vec::new(), Vec::new());
        for segment in 0..segments {
            let term = term(segment);
            slope[segment] = term.slope;
            for (array, value) in [(&mut intercept, term.intercept), (&mut jump, term.jump)] {
                if value != 0.0 {
                    memory::grow(array, width, 0.0)?;
                    array[segment] = value;
                }
            }
        }
        Ok(Self { slope, intercept, jump, offset })
    }

    pub fn has_constants(&self) -> bool {
        !self.intercept.is_empty() || !self.jump.is_empty()
    }

    /// The intercept plus the jump.
    #[inline]
    pub fn constant(&self, segment: usize) -> f64 {
        self.intercept.get(segment).unwrap_or(&0.0) + self.jump_of(Some(segment))
    }

    /// The jump of a state, or 0 for absence.
    #[inline]
    pub fn jump_of(&self, state: Option<usize>) -> f64 {
        *state.and_then(|state| self.jump.get(state)).unwrap_or(&0.0)
    }
}
