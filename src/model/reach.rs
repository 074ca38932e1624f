//! How large any portfolio of a mandate can be, and the ceilings that follow from that.
//!
//! Nothing else may assume that weights are positive or sum to 1.

use super::mandate::{Mandate, Side};
use super::ranges::Interval;

#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// The range of the sum of the weights. It is finite.
    pub net: Interval,
    /// The greatest total size of the short side, and of both.
    pub short: f64,
    pub gross: f64,
}

impl Reach {
    pub fn of(mandate: &Mandate) -> Self {
        let (budget, gross) = (mandate.budget(), mandate.exposure.gross_limit);
        let gross = gross.unwrap_or(f64::INFINITY);
        let [long, short] = Side::BOTH.map(|side| {
            let sizes = (0..mandate.cap.len()).filter_map(|asset| mandate.sizes(asset, side));
            let (total, greatest) = sizes.fold((0.0, 0.0), |(total, greatest), sizes| {
                (total + sizes.upper, sizes.upper.max(greatest))
            });
            let limits = mandate.side(side);
            let by_count = greatest * mandate.held.most.min(limits.held.most) as f64;
            by_count.min(total).min(limits.weight.upper).min(gross)
        });
        // long − short is within the budget, and long + short within the gross limit.
        let (long, short) = (
            long.min(budget.upper + short).min(0.5 * (gross + budget.upper)).max(0.0),
            short.min(long - budget.lower).min(0.5 * (gross - budget.lower)).max(0.0),
        );
        let possible = Interval::new(-short, long);
        let net = Interval::new(possible.clamp(budget.lower), possible.clamp(budget.upper));
        Self { net, short, gross: gross.min(long + short) }
    }

    /// The range of Σ aᵢxᵢ, for coefficients aᵢ within this range.
    ///
    /// With m the greatest coefficient, Σ aᵢxᵢ = m·Σxᵢ + Σ (aᵢ − m)·xᵢ, and only shorts add to the
    /// second sum. The lower end is alike.
    pub fn weighted_sum(&self, coefficients: Interval) -> Interval {
        if coefficients.is_empty() {
            return Interval::point(0.0);
        }
        let from_shorts = self.short * (coefficients.upper - coefficients.lower);
        Interval::new(
            self.net.times(coefficients.lower).lower - from_shorts,
            self.net.times(coefficients.upper).upper + from_shorts,
        )
    }
}
