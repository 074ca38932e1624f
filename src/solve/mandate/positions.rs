//! Which assets are held, how many and at what weights; groups, linear constraints and a benchmark.

use super::checks;
use crate::error::{Result, ensure, headroom, invalid};
use crate::market::{MAX_ASSETS, Names};
use crate::memory;
use crate::model::mandate::{Group, Linear, MAX_CONSTRAINTS};
use crate::model::{CountRange, Interval};
use crate::solve::Problem;
use crate::sorting;
use std::sync::Arc;

/// The longest list of asset indices.
pub const MAX_LISTED: usize = MAX_ASSETS;

impl Problem {
    /// Holds from `min` to `max` assets. A `max` above the number of assets means all of them. A
    /// `min` of 0 allows the empty portfolio.
    pub fn set_cardinality(&mut self, min: usize, max: usize) -> Result<()> {
        ensure!(max > 0, "the greatest number of holdings is 0; it must be at least 1");
        ensure!(min <= max, "the least number of holdings is {min}, above the greatest, {max}");
        self.mandate.held = CountRange::new(min, max.min(self.assets));
        Ok(())
    }

    /// Gives every asset the same buy-in and cap, each from 0 to 1,000. The buy-in binds only if
    /// the asset is held.
    pub fn set_bounds(&mut self, min_weight: f64, max_weight: f64) -> Result<()> {
        checks::bounds("weight", min_weight, max_weight, String::new)?;
        self.mandate.buy_in.fill(min_weight);
        self.mandate.cap.fill(max_weight);
        Ok(())
    }

    /// Gives each asset its own buy-in and cap. A cap of 0 rules out a long position.
    pub fn set_asset_bounds(&mut self, min_weight: &[f64], max_weight: &[f64]) -> Result<()> {
        self.check_asset_bounds("weight", min_weight, max_weight)?;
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
        let held = CountRange::new(min_held, max_held);
        let limits = checks::limits("group", Interval::new(min_weight, max_weight), held)?;
        let mut members = memory::copied(assets)?;
        headroom()?;
        sorting::sort_by(&mut members, usize::cmp);
        if let Some(pair) = members.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(invalid(format!("{} is in the group twice", self.names.label(pair[0]))));
        }
        let label = format!("group {}", self.mandate.groups.len()).into();
        let assets = Arc::new(members);
        let group = Group { label, assets, limits };
        memory::push(&mut self.mandate.groups, group)?;
        self.last_is_group = Some(true);
        Ok(())
    }

    /// Adds `lower` ≤ coefficients·weights ≤ `upper`. The two may be equal, and either infinite.
    pub fn add_linear(&mut self, coefficients: &[f64], lower: f64, upper: f64) -> Result<()> {
        self.check_room()?;
        let coefficients = self.per_asset("coefficient", coefficients, f64::NEG_INFINITY)?;
        let range = checks::range("the linear constraint", lower, upper)?;
        let label = format!("linear constraint {}", self.mandate.linear.len()).into();
        memory::push(&mut self.mandate.linear, Linear { label, coefficients, range })?;
        self.last_is_group = Some(false);
        Ok(())
    }

    /// Names the group or linear constraint that was added last, for use in messages.
    pub fn name_constraint(&mut self, name: &str) -> Result<()> {
        Names::check(name)?;
        let (groups, linear) = (&mut self.mandate.groups, &mut self.mandate.linear);
        match (self.last_is_group, groups.last_mut(), linear.last_mut()) {
            (Some(true), Some(group), _) => group.label = format!("group \"{name}\"").into(),
            (Some(false), _, Some(row)) => {
                row.label = format!("linear constraint \"{name}\"").into()
            }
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

    pub(super) fn check_asset_bounds(&self, noun: &str, min: &[f64], max: &[f64]) -> Result<()> {
        self.check_len(&format!("minimum {noun}s"), min.len())?;
        self.check_len(&format!("maximum {noun}s"), max.len())?;
        min.iter().zip(max).enumerate().try_for_each(|(asset, (&min, &max))| {
            // A cap of 0 rules the side out, whatever its buy-in.
            let max = if max == 0.0 { min } else { max };
            checks::bounds(noun, min, max, || format!(" of {}", self.names.label(asset)))
        })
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
