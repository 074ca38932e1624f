//! Branch and bound as a heuristic: on a *kernel* of the assets that the root's prices like best
//! (Angelelli, Mansini and Speranza, "Kernel search: a new heuristic framework for portfolio selection",
//! 2012). It pays where the diagonal of the covariance is strong, and the root shows whether it is.

use super::split::Splitter;
use super::tree::{Limits, MOST_SPLIT_ASSETS, Proof, Prover, Tree};
use crate::error::Result;
use crate::memory;
use crate::program::Mask;
use crate::sorting;
use crate::watch::Watch;
use crate::weights::Incumbent;

/// The kernel has so many assets for each holding, and so many more.
const ASSETS_PER_HOLDING: usize = 2;
const SPARE_ASSETS: usize = 16;
/// It is searched only if the root's bound is within this share of the incumbent.
const MOST_GAP: f64 = 0.25;

impl<'a> Prover<'a> {
    /// Looks for a better portfolio than the incumbent. The proof is complete if nothing is left of the
    /// kernel, but its bound holds for the whole market.
    pub fn search_kernel(
        &mut self,
        level: f64,
        incumbent: Incumbent,
        bound: f64,
        limits: Limits,
        watch: &mut Watch<'_>,
    ) -> Result<Proof> {
        let (merit, room) = (
            incumbent.merit,
            ASSETS_PER_HOLDING * incumbent.portfolio.positions.len() + SPARE_ASSETS,
        );
        let mut tree = self.plant(level, Some(incumbent), bound, limits)?;
        if self.program.is_dense() && self.program.assets() <= MOST_SPLIT_ASSETS {
            let assets = memory::collected(tree.root.left())?;
            if let Some(mut splitter) = Splitter::new(self.program, assets, &tree.split)? {
                splitter.fill()?;
                splitter.write(&mut tree.split);
            }
        }
        if !self.examine_root(&mut tree, None, watch)? {
            return tree.conclude(watch);
        }
        let root_bound = tree.root.bound.min(tree.all.floor);
        if merit - root_bound > MOST_GAP * merit.abs() {
            memory::push(&mut tree.all.open, tree.root.try_clone()?)?;
            return tree.conclude(watch);
        }
        // What the kernel leaves out has only the root's bound.
        tree.all.floor = root_bound;
        self.keep_kernel(&mut tree, room)?;
        let last_split = self.first_split();
        if last_split == 0 || self.improve_split(&mut tree, watch)? {
            let left = tree.root.left().count().min(last_split);
            self.grow(&mut tree, limits, left, watch)?;
        }
        tree.conclude(watch)
    }

    /// Rules out all but the assets that cost least to hold, at the root's prices.
    fn keep_kernel(&self, tree: &mut Tree<'a>, room: usize) -> Result<()> {
        let (masks, values) =
            (&mut tree.root.masks, &self.divers[0].bounder.relaxation.lagrangian.asset_values);
        let allowed = memory::copied(masks)?;
        let is_optional =
            |asset: &usize| masks[*asset].is_open() && masks[*asset].meets(Mask::ABSENT);
        let mut kernel = memory::collected(
            (0..masks.len()).filter(is_optional).map(|asset| (values[asset], asset)),
        )?;
        kernel.iter().for_each(|&(_, asset)| masks[asset] = Mask::ABSENT);
        sorting::keep_least(&mut kernel, room);
        kernel.iter().for_each(|&(_, asset)| masks[asset] = allowed[asset]);
        Ok(())
    }
}
