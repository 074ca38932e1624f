//! Cuts each asset's weights into states and segments. This file and [`rules`](super::rules) are
//! all that knows which rule made which state.

use super::lots::Grid;
use super::states::{Mask, Segment, States};
use crate::error::Result;
use crate::memory;
use crate::model::mandate::entry;
use crate::model::{Interval, Mandate, Side, TOLERANCE};

/// What the rules need to know of a segment.
#[derive(Clone, Copy, PartialEq)]
pub struct Kind {
    pub side: Side,
    /// Whether it lies above the asset's holding.
    pub is_purchase: bool,
    pub is_traded: bool,
    /// Whether it lies beyond the threshold of the concentration rule.
    pub is_large: bool,
}

/// The table, and the kind of each of its segments.
pub fn cut(mandate: &Mandate, holds_all: bool) -> Result<(States, Vec<Kind>)> {
    let assets = mandate.cap.len();
    let mut cutter = Cutter {
        mandate,
        counts_zeros: counts_zeros(mandate),
        segments: memory::with_capacity(assets)?,
        kinds: memory::with_capacity(assets)?,
        ordinal: 0,
    };
    let mut allowed = memory::with_capacity(assets)?;
    for asset in 0..assets {
        let held = cutter.cut_asset(asset)?;
        let is_required = mandate.required[asset] || holds_all && mandate.allows(asset);
        allowed.push(if is_required { held } else { held | Mask::ABSENT });
    }
    Ok((States::new(cutter.segments, allowed)?, cutter.kinds))
}

/// Whether a least count could make use of an asset that is held at a weight of 0.
fn counts_zeros(mandate: &Mandate) -> bool {
    let can_be_empty = mandate.budget().contains(0.0);
    mandate.held.least > usize::from(!can_be_empty)
        || mandate.groups.iter().any(|group| group.limits.held.least > 0)
        || Side::BOTH.into_iter().any(|side| mandate.side(side).held.least > 0)
}

/// The rules that apply to one asset.
struct Terms {
    asset: usize,
    holding: f64,
    /// Whether some cost or constraint bends at the holding.
    has_kink: bool,
    /// Whether not trading is a state of its own.
    is_discrete: bool,
    least_trade: f64,
    threshold: f64,
    grid: Option<Grid>,
}

impl Terms {
    fn of(mandate: &Mandate, asset: usize) -> Self {
        let (trading, grid) = (&mandate.trading, Grid::of(mandate, asset));
        let min_trade = entry(&trading.min_trades, asset);
        let is_discrete = trading.trade_limit.is_some()
            || min_trade > 0.0
            || entry(&trading.fixed_costs, asset) > 0.0;
        Self {
            asset,
            holding: trading.holding(asset),
            has_kink: is_discrete || trading.has_costs() || trading.turnover_limit.is_some(),
            is_discrete,
            least_trade: min_trade.max(grid.map_or(0.0, |grid| grid.lot)),
            threshold: mandate.exposure.concentration.map_or(f64::INFINITY, |it| it.threshold),
            grid,
        }
    }

    /// The weights within a span that the rules on trades allow.
    fn tradable(&self, weights: Interval, kind: Kind) -> Interval {
        let far_enough = match kind.is_purchase {
            _ if !self.is_discrete => Interval::ALL,
            true => Interval::at_least(self.holding + self.least_trade),
            false => Interval::at_most(self.holding - self.least_trade),
        };
        // A least trade that reaches a bound may pass it by rounding.
        let common = weights.intersect(far_enough);
        let is_near =
            !weights.is_empty() && common.is_empty() && common.lower - common.upper < TOLERANCE;
        let common = if is_near { Interval::point(weights.clamp(common.lower)) } else { common };
        let whole = self.grid.map_or(common, |grid| grid.within(common, kind.side));
        let is_idle = self.is_discrete && whole == Interval::point(self.holding);
        if is_idle { Interval::EMPTY } else { whole }
    }
}

struct Cutter<'a> {
    mandate: &'a Mandate,
    counts_zeros: bool,
    segments: Vec<Segment>,
    kinds: Vec<Kind>,
    /// How many states the present asset has so far.
    ordinal: usize,
}

impl Cutter<'_> {
    /// Adds the asset's segments, and returns the mask of its states.
    fn cut_asset(&mut self, asset: usize) -> Result<Mask> {
        let (terms, first) = (Terms::of(self.mandate, asset), self.segments.len());
        self.ordinal = 0;
        for side in [Side::Short, Side::Long] {
            if let Some(bounds) = self.mandate.weights(asset, side) {
                self.cut_side(&terms, side, bounds)?;
            }
        }
        Ok(self.segments[first..].iter().fold(Mask::NONE, |mask, segment| mask | segment.bit))
    }

    fn cut_side(&mut self, terms: &Terms, side: Side, bounds: Interval) -> Result<()> {
        let (holding, whole) = (terms.holding, bounds.hull(Interval::point(0.0)));
        let kink = if terms.has_kink { holding } else { 0.0 };
        let [a, b] = [kink, side.sign() * terms.threshold].map(|cut| whole.clamp(cut));
        let cuts = [whole.lower, a.min(b), a.max(b), whole.upper];

        let is_counted = self.counts_zeros || self.mandate.required[terms.asset];
        let lacks_zero = terms.is_discrete || terms.grid.is_some();
        let has_zero = is_counted && lacks_zero && bounds.contains(0.0);
        let mut untouched = terms.is_discrete && holding != 0.0 && bounds.contains(holding);
        if has_zero && side == Side::Long {
            self.add_point(terms, side, 0.0)?;
        }
        for span in cuts.windows(2).map(|ends| Interval::new(ends[0], ends[1])) {
            if untouched && span.lower == holding {
                untouched = false;
                self.add_point(terms, side, holding)?;
            }
            if !span.is_point() {
                let is_large = span.magnitude() > terms.threshold;
                let kind =
                    Kind { side, is_purchase: span.lower >= holding, is_traded: true, is_large };
                self.add(terms, kind, terms.tradable(span.intersect(bounds), kind), span)?;
            }
        }
        if untouched {
            self.add_point(terms, side, holding)?;
        }
        if has_zero && side == Side::Short {
            self.add_point(terms, side, 0.0)?;
        }
        Ok(())
    }

    /// Adds a state of one weight: the holding, or 0.
    fn add_point(&mut self, terms: &Terms, side: Side, weight: f64) -> Result<()> {
        let kind = Kind {
            side,
            is_purchase: weight >= terms.holding,
            is_traded: weight != terms.holding,
            is_large: weight.abs() > terms.threshold + TOLERANCE,
        };
        self.add(terms, kind, Interval::point(weight), Interval::point(weight))
    }

    /// Adds a segment. It continues the last state if only the kink at the holding parts them.
    fn add(&mut self, terms: &Terms, kind: Kind, weights: Interval, span: Interval) -> Result<()> {
        let (asset, index) = (terms.asset, self.segments.len());
        let last = self.segments.last().zip(self.kinds.last()).filter(|(last, last_kind)| {
            let is_alike = Kind { is_purchase: kind.is_purchase, ..**last_kind } == kind;
            let adjoins = !last.weights.is_empty() && last.weights.upper == weights.lower;
            let has_width = !last.span.is_point() && !span.is_point();
            last.asset == asset && is_alike && adjoins && has_width && !terms.is_discrete
        });
        let (state, bit) = match last {
            _ if weights.is_empty() => (index, Mask::NONE),
            Some((last, _)) => (last.state, last.bit),
            None => {
                self.ordinal += 1;
                (index, Mask::nth(self.ordinal - 1))
            }
        };
        let segment = Segment { asset, state, bit, side: kind.side, length: 0, weights, span };
        memory::push(&mut self.segments, segment)?;
        self.segments[state].length += 1;
        memory::push(&mut self.kinds, kind)
    }
}
