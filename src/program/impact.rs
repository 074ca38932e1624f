//! Market impact, c·|x − holding|ᵖ, in the program's units of return.

use crate::error::Result;
use crate::memory;
use crate::model::mandate::PerAsset;
use crate::model::{Interval, Model};

/// Newton steps towards the best trade, and the relative step at which they end.
const MOST_STEPS: usize = 12;
const SETTLED: f64 = 1e-7;

pub struct Impact {
    coefficients: Vec<f64>,
    holdings: Option<PerAsset>,
    /// What closing each position costs.
    closing: Vec<f64>,
    pub exponent: f64,
}

impl Impact {
    pub fn of(model: &Model<'_>, unit: f64) -> Result<Option<Self>> {
        let trading = &model.mandate.trading;
        let Some(impact) = &trading.impact else {
            return Ok(None);
        };
        let closing = |asset: usize| trading.impact_of(asset, trading.holding(asset)) / unit;
        Ok(Some(Self {
            coefficients: memory::collected(impact.coefficients.iter().map(|c| c / unit))?,
            holdings: trading.holdings.clone(),
            closing: memory::collected((0..model.assets()).map(closing))?,
            exponent: impact.exponent,
        }))
    }

    pub fn holding(&self, asset: usize) -> f64 {
        self.holdings.as_ref().map_or(0.0, |holdings| holdings[asset])
    }

    /// The most that all trades can cost, if they sum to `turnover`.
    pub fn ceiling(&self, turnover: f64) -> f64 {
        self.coefficients.iter().fold(0.0, |most: f64, &c| most.max(c))
            * turnover.powf(self.exponent)
    }

    /// The cost of one more unit of a trade of this size.
    #[inline]
    pub fn marginal(&self, asset: usize, size: f64) -> f64 {
        let power = match self.exponent {
            2.0 => size,
            1.5 => size.sqrt(),
            _ => size.powf(self.exponent - 1.0),
        };
        self.exponent * self.coefficients[asset] * power
    }

    /// The size of the trade whose marginal cost this is.
    pub fn size_at(&self, asset: usize, marginal: f64) -> f64 {
        let power = marginal / (self.exponent * self.coefficients[asset]);
        match self.exponent {
            2.0 => power,
            1.5 => power * power,
            _ => power.powf(1.0 / (self.exponent - 1.0)),
        }
    }

    /// The derivative of the cost in the weight.
    #[inline]
    pub fn slope(&self, asset: usize, weight: f64) -> f64 {
        let trade = weight - self.holding(asset);
        self.marginal(asset, trade.abs()).copysign(trade)
    }

    /// The cost at this weight, less the cost if the asset is absent.
    #[inline]
    pub fn cost(&self, asset: usize, weight: f64) -> f64 {
        let trade = weight - self.holding(asset);
        self.slope(asset, weight) * trade / self.exponent - self.closing[asset]
    }

    /// The slope and intercept of the tangent at this weight, which no cost is below.
    #[inline]
    pub fn tangent(&self, asset: usize, weight: f64) -> (f64, f64) {
        let (slope, trade) = (self.slope(asset, weight), weight - self.holding(asset));
        (slope, slope * (trade / self.exponent - weight) - self.closing[asset])
    }

    /// Nearly the x that minimises slope·x + curvature·x² + price·cost(x), within a range that lies
    /// to one side of the holding.
    pub fn best_weight(
        &self,
        asset: usize,
        slope: f64,
        curvature: f64,
        price: f64,
        range: Interval,
    ) -> f64 {
        let holding = self.holding(asset);
        let direction = if range.upper > holding { 1.0 } else { -1.0 };
        let sizes = range.shifted(-holding).times(direction);
        let gain = -direction * (slope + 2.0 * curvature * holding);
        if gain <= 0.0 || sizes.is_point() {
            return holding + direction * sizes.lower;
        }
        // The size solves 2·curvature·size + price·marginal(size) = gain. Each term alone gives a
        // size that is too large. The left side is concave, so Newton's method then converges.
        let alone = self.size_at(asset, gain / price).min(0.5 * gain / curvature);
        let mut size = sizes.clamp(alone);
        for _ in 0..MOST_STEPS {
            if curvature == 0.0 || size == 0.0 {
                break;
            }
            let marginal = price * self.marginal(asset, size);
            let rate = 2.0 * curvature + (self.exponent - 1.0) * marginal / size;
            let newton = size + (gain - 2.0 * curvature * size - marginal) / rate;
            let last = std::mem::replace(&mut size, sizes.clamp(newton));
            if (size - last).abs() <= SETTLED * last {
                break;
            }
        }
        holding + direction * size
    }
}
