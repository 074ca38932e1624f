//! The quadratic terms that risk limits and market impact bring.
//!
//! A step that ends where the curvature levels the slope leaves its slot loose, with the derivative along
//! that edge as its hinge. That makes the other edges conjugate to it, so the loose edges reach their
//! joint minimum in one step each (Beale, "On quadratic programming", 1959).

use super::Simplex;
use super::basis::Hinge;
use crate::error::Result;
use crate::memory;

/// A curvature below this, for each squared unit of an edge's length, is rounding.
const FLAT: f64 = 1e-14;

impl Simplex<'_> {
    /// Gathers twice the covariance of the variables, if there is a risk limit to need it.
    pub(super) fn load_covariance(&mut self) -> Result<()> {
        let (assets, work, size) = (&self.columns.assets, &mut self.work, self.now.basis.size());
        if self.program.risk_limits.is_empty() || work.covered == *assets {
            return Ok(());
        }
        work.covered.clear();
        work.covariance.clear();
        memory::grow(&mut work.covariance, memory::area(size, size)?, 0.0)?;
        for (row, &asset) in work.covariance.chunks_exact_mut(size).skip(1).zip(assets) {
            self.program.covariances(asset, assets, &mut row[1..]);
            row.iter_mut().for_each(|entry| *entry *= 2.0);
        }
        memory::assign(&mut work.covered, assets)
    }

    /// Sets the normal to 2Σ times the edge.
    fn multiply_by_covariance(&mut self) {
        let (work, size) = (&mut self.work, self.now.basis.size());
        work.normal[..size].fill(0.0);
        if size > 1 && !self.program.risk_limits.is_empty() {
            self.kernels.combine(
                &mut work.normal[..size],
                &work.edge[..size],
                &work.covariance,
                size,
            );
        }
    }

    /// Sets the normal to the Hessian times the edge, and returns the curvature along the edge.
    pub(super) fn curve(&mut self) -> f64 {
        self.multiply_by_covariance();
        let (work, size) = (&mut self.work, self.now.basis.size());
        for ((entry, rate), own) in work.normal.iter_mut().zip(&work.edge).zip(&self.now.curvatures)
        {
            *entry = self.variance_share * *entry + own * rate;
        }
        self.kernels.dot(&work.edge[..size], &work.normal).max(0.0)
    }

    /// Sets the normal to the gradient of xᵀΣx at the variables, and returns its value.
    pub(super) fn variance_gradient(&mut self) -> f64 {
        self.work.edge.iter_mut().zip(&self.now.variables).for_each(|(z, it)| *z = it.value);
        self.multiply_by_covariance();
        0.5 * self.kernels.dot(&self.work.edge[..self.now.basis.size()], &self.work.normal)
    }

    /// [`sensitivity`](crate::weights::Backend::sensitivity) to these rates plus so many times the
    /// gradient of xᵀΣx.
    pub fn respond(&mut self, rates: impl Iterator<Item = f64>, of_variance: f64) -> f64 {
        if !self.is_curved {
            return 0.0;
        }
        self.variance_gradient();
        let (size, work, mut response) = (self.now.basis.size(), &mut self.work, 0.0);
        let terms = [0.0].into_iter().chain(rates).zip(&work.normal);
        for (entry, (rate, variance)) in work.gradient.iter_mut().zip(terms) {
            *entry = rate + of_variance * variance;
        }
        for slot in 0..size {
            if self.now.basis.slots[slot] != Hinge::Loose {
                continue;
            }
            self.now.basis.edge(slot, &mut self.work.edge);
            let (curvature, work) = (self.curve(), &mut self.work);
            let edge = &work.edge[..size];
            if curvature > FLAT * self.kernels.dot(edge, edge) {
                response += self.kernels.dot(edge, &work.gradient).powi(2) / curvature;
                work.normal.iter_mut().for_each(|entry| *entry /= curvature);
                self.now.basis.rates(&work.normal, &mut work.rates);
                self.now.basis.pivot(slot, Hinge::Loose, edge, &mut work.rates);
            }
        }
        response
    }
}
