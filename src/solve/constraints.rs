//! The setters of the mandate. Each checks its own arguments; conflicts wait for the solve.

use super::Problem;
use crate::error::{Number, Result, choose, ensure, invalid};
use crate::market::{MAX_ASSETS, Names};
use crate::memory;
use crate::model::{Costs, Group, Linear, MAX_CONSTRAINTS};
use std::sync::Arc;

/// The longest list of asset indices.
pub const MAX_LISTED: usize = MAX_ASSETS;

type Reset = fn(&mut Problem);

/// What [`Problem::clear`] can clear. The first ten make up "constraints".
const PARTS: [(&str, Reset); 12] = [
    ("cardinality", |p| (p.mandate.min_held, p.mandate.max_held) = (1, p.assets)),
    ("bounds", |p| {
        p.mandate.buy_in.fill(0.0);
        p.mandate.cap.fill(1.0);
    }),
    ("required", |p| p.mandate.required.fill(false)),
    ("excluded", |p| p.mandate.excluded.fill(false)),
    ("groups", |p| {
        p.mandate.groups.clear();
        p.last_is_group.take_if(|is_group| *is_group);
    }),
    ("linear", |p| {
        p.mandate.linear.clear();
        p.last_is_group.take_if(|is_group| !*is_group);
    }),
    ("benchmark", |p| p.mandate.benchmark = None),
    ("holdings", |p| p.mandate.holdings = None),
    ("turnover_limit", |p| p.mandate.turnover_limit = None),
    ("trading_costs", |p| p.mandate.costs = None),
    ("constraints", |p| PARTS[..10].iter().for_each(|(_, reset)| reset(p))),
    ("start", |p| p.start = None),
];

fn check_bounds(min_weight: f64, max_weight: f64, whose: impl Fn() -> String) -> Result<()> {
    for (side, weight) in [("minimum", min_weight), ("maximum", max_weight)] {
        ensure!(
            (0.0..=1.0).contains(&weight),
            "the {side} weight{} is {}; it must be from 0 to 1",
            whose(),
            Number(weight)
        );
    }
    let (min, max) = (Number(min_weight), Number(max_weight));
    ensure!(
        min_weight <= max_weight,
        "the minimum weight{} is {min}, above the maximum {max}",
        whose()
    );
    Ok(())
}

/// Checks a range whose ends may be infinite.
fn check_range(what: &str, lower: f64, upper: f64) -> Result<()> {
    let (from, to) = (Number(lower), Number(upper));
    ensure!(
        lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY,
        "{what} must be from {from} to {to}, which holds no number"
    );
    Ok(())
}

impl Problem {
    /// Holds from `min` to `max` assets. A `max` above the number of assets means all of them.
    pub fn set_cardinality(&mut self, min: usize, max: usize) -> Result<()> {
        ensure!(max > 0, "the greatest number of holdings is 0; it must be at least 1");
        ensure!(min <= max, "the least number of holdings is {min}, above the greatest, {max}");
        (self.mandate.min_held, self.mandate.max_held) = (min.max(1), max.min(self.assets));
        Ok(())
    }

    /// Gives every asset the same buy-in and cap, each from 0 to 1. The buy-in binds only if the
    /// asset is held.
    pub fn set_bounds(&mut self, min_weight: f64, max_weight: f64) -> Result<()> {
        check_bounds(min_weight, max_weight, String::new)?;
        self.mandate.buy_in.fill(min_weight);
        self.mandate.cap.fill(max_weight);
        Ok(())
    }

    /// Gives each asset its own buy-in and cap. A cap of 0 excludes the asset.
    pub fn set_asset_bounds(&mut self, min_weight: &[f64], max_weight: &[f64]) -> Result<()> {
        self.check_len("minimum weights", min_weight.len())?;
        self.check_len("maximum weights", max_weight.len())?;
        for (asset, (&min, &max)) in min_weight.iter().zip(max_weight).enumerate() {
            check_bounds(min, max, || format!(" of {}", self.names.label(asset)))?;
        }
        self.mandate.buy_in.copy_from_slice(min_weight);
        self.mandate.cap.copy_from_slice(max_weight);
        Ok(())
    }

    /// Adds to the assets that must be held.
    pub fn require(&mut self, assets: &[usize]) -> Result<()> {
        self.check_indices(assets)?;
        assets.iter().for_each(|&asset| self.mandate.required[asset] = true);
        Ok(())
    }

    /// Adds to the assets that must not be held.
    pub fn exclude(&mut self, assets: &[usize]) -> Result<()> {
        self.check_indices(assets)?;
        assets.iter().for_each(|&asset| self.mandate.excluded[asset] = true);
        Ok(())
    }

    /// Limits the total weight of some assets, and how many of them are held. Groups may overlap.
    /// For no limit, give an infinite weight, 0 or `usize::MAX`.
    pub fn add_group(
        &mut self,
        assets: &[usize],
        min_weight: f64,
        max_weight: f64,
        min_held: usize,
        max_held: usize,
    ) -> Result<()> {
        self.check_room()?;
        self.check_indices(assets)?;
        check_range("the group's weight", min_weight, max_weight)?;
        ensure!(
            min_held <= max_held,
            "the group's least number of holdings is {min_held}, above its greatest, {max_held}"
        );
        let mut members = memory::copied(assets)?;
        members.sort_unstable();
        if let Some(pair) = members.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(invalid(format!("{} is in the group twice", self.names.label(pair[0]))));
        }
        let label = format!("group {}", self.mandate.groups.len());
        let assets = Arc::new(members);
        let group = Group { label, assets, min_weight, max_weight, min_held, max_held };
        memory::push(&mut self.mandate.groups, group)?;
        self.last_is_group = Some(true);
        Ok(())
    }

    /// Adds `lower` ≤ coefficients·weights ≤ `upper`. The two may be equal, and either infinite.
    pub fn add_linear(&mut self, coefficients: &[f64], lower: f64, upper: f64) -> Result<()> {
        self.check_room()?;
        let coefficients =
            Arc::new(self.per_asset("coefficient", coefficients, f64::NEG_INFINITY)?);
        check_range("the linear constraint", lower, upper)?;
        let label = format!("linear constraint {}", self.mandate.linear.len());
        memory::push(&mut self.mandate.linear, Linear { label, coefficients, lower, upper })?;
        self.last_is_group = Some(false);
        Ok(())
    }

    /// Names the group or linear constraint that was added last, for use in messages.
    pub fn name_constraint(&mut self, name: &str) -> Result<()> {
        Names::check(name)?;
        let (groups, linear) = (&mut self.mandate.groups, &mut self.mandate.linear);
        match (self.last_is_group, groups.last_mut(), linear.last_mut()) {
            (Some(true), Some(group), _) => group.label = format!("group \"{name}\""),
            (Some(false), _, Some(row)) => row.label = format!("linear constraint \"{name}\""),
            _ => return Err(invalid(format!("there is no constraint to name \"{name}\""))),
        }
        Ok(())
    }

    /// Measures risk against these weights, so that volatility is tracking error.
    pub fn set_benchmark(&mut self, weights: &[f64]) -> Result<()> {
        self.mandate.benchmark =
            Some(self.per_asset("benchmark weight", weights, f64::NEG_INFINITY)?);
        Ok(())
    }

    /// Sets the weights held now, from which turnover and costs are counted. They need not meet
    /// the constraints. Without them, the portfolio is bought from cash.
    pub fn set_holdings(&mut self, weights: &[f64]) -> Result<()> {
        self.mandate.holdings = Some(self.per_asset("current holding", weights, 0.0)?);
        Ok(())
    }

    /// Limits buys plus sells, Σ|weight − holding|. Infinity lifts the limit.
    pub fn set_turnover_limit(&mut self, limit: f64) -> Result<()> {
        ensure!(limit >= 0.0, "the turnover limit is {}; it must be at least 0", Number(limit));
        self.mandate.turnover_limit = limit.is_finite().then_some(limit);
        Ok(())
    }

    /// Sets what it costs to buy and to sell one unit of each asset. Costs come off the return.
    pub fn set_trading_costs(&mut self, buy: &[f64], sell: &[f64]) -> Result<()> {
        let buy = self.per_asset("buying cost", buy, 0.0)?;
        let sell = self.per_asset("selling cost", sell, 0.0)?;
        self.mandate.costs = Some(Costs { buy, sell });
        Ok(())
    }

    /// Returns one part to its default: `cardinality`, `bounds`, `required`, `excluded`, `groups`,
    /// `linear`, `benchmark`, `holdings`, `turnover_limit`, `trading_costs`, all of those as
    /// `constraints`, or `start`.
    pub fn clear(&mut self, part: &str) -> Result<()> {
        choose("part", part, &PARTS)?(self);
        Ok(())
    }

    fn check_indices(&self, assets: &[usize]) -> Result<()> {
        let n = self.assets;
        for &asset in assets {
            ensure!(asset < n, "there is no asset {asset}; the indices run from 0 to {}", n - 1);
        }
        Ok(())
    }

    fn check_room(&self) -> Result<()> {
        ensure!(
            self.mandate.groups.len() + self.mandate.linear.len() < MAX_CONSTRAINTS,
            "a problem has at most {MAX_CONSTRAINTS} groups and linear constraints"
        );
        Ok(())
    }
}
