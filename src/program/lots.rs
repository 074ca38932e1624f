//! The weights that whole lots can reach.

use super::states::SAME_WEIGHT;
use crate::model::mandate::entry;
use crate::model::{Interval, Mandate, Side, TOLERANCE};

/// The weights holding + k·lot, for whole numbers k.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub holding: f64,
    pub lot: f64,
}

impl Grid {
    /// `None` if the asset is divisible, or if its lot is too small for any check to see.
    pub fn of(mandate: &Mandate, asset: usize) -> Option<Self> {
        let lot = entry(&mandate.trading.lots, asset);
        (lot > TOLERANCE).then(|| Self { holding: mandate.trading.holding(asset), lot })
    }

    /// The weight after a trade of this many lots.
    pub fn weight(self, lots: f64) -> f64 {
        self.holding + lots * self.lot
    }

    /// The trade to this weight, in lots.
    pub fn lots(self, weight: f64) -> f64 {
        (weight - self.holding) / self.lot
    }

    /// The least and the greatest weight on the grid within a range on one side, 0 excluded.
    pub fn within(self, range: Interval, side: Side) -> Interval {
        let off_zero = Interval::at_least(TOLERANCE).times(side.sign());
        let range = range.intersect(off_zero);
        let least = self.lots(range.lower - SAME_WEIGHT).ceil();
        let most = self.lots(range.upper + SAME_WEIGHT).floor();
        if range.is_empty() || least > most {
            return Interval::EMPTY;
        }
        Interval::new(range.clamp(self.weight(least)), range.clamp(self.weight(most)))
    }
}
