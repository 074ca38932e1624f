//! One solve: rounds of descent, each from figures that are worked out afresh.

use super::basis::Hinge;
use super::descent::{AGE_PER_VARIABLE, Descent, LEAST_AGE};
use super::limit::Position;
use super::{BOUND_TOLERANCE, Simplex};
use crate::error::Result;
use crate::memory;
use crate::model::TOLERANCE;

/// An active hinge that is off by more than the first has moved. By less than the second, it is exact.
const DRIFT: f64 = 1e-9;
const EXACT: f64 = 1e-12;
/// A scenario this near its hinge stays on the side that it was on.
const TIE: f64 = 1e-14;
/// The least pivot taken when the inverse is built.
const FIRM_PIVOT: f64 = 1e-9;
/// The scenarios in a first sample: these, more for each variable, and the root of all their entries. Each
/// round multiplies that.
const LEAST_SAMPLE: f64 = 200.0;
const SAMPLE_PER_VARIABLE: f64 = 30.0;
const SAMPLE_GROWTH: f64 = 1.25;
const MOST_ROUNDS: usize = 100;
/// The rounds in which a row that is only just met loses its penalty.
const REOPENING_ROUNDS: usize = 20;
/// A solve is quick, and is finished even if the time is up, below so many scenarios times variables.
const QUICK: usize = 50_000;
/// From a gradient of this size on, the tolerance is too wide to have placed θ.
const COARSE: f64 = 1e3;

impl Simplex<'_> {
    /// False if rounding kept it from converging, or if the whole solve is over.
    pub(super) fn optimise(&mut self) -> Result<bool> {
        let size = self.now.basis.size();
        let entries = size.saturating_mul(self.hinges.scenarios.count());
        let mut sample = LEAST_SAMPLE + SAMPLE_PER_VARIABLE * size as f64 + (entries as f64).sqrt();
        self.sample.last_step = None;
        let (mut last, mut has_restarted) = (Descent::Unfinished, false);
        for round in 0..2 * MOST_ROUNDS {
            if last == Descent::Failed || round == MOST_ROUNDS {
                if std::mem::replace(&mut has_restarted, true) {
                    break;
                }
                self.restart()?;
            }
            let is_exact = self.align(round < REOPENING_ROUNDS);
            if last == Descent::Arrived && is_exact && self.sample.is_whole() {
                return Ok(true);
            }
            if entries > QUICK && self.program.signals.is_overdue() {
                let Some(left) = self.late_rounds.checked_sub(1) else { break };
                self.late_rounds = left;
            }
            if self.now.basis.age > LEAST_AGE + AGE_PER_VARIABLE * size {
                self.rebuild()?;
                self.align(false);
            }
            self.survey(sample as usize)?;
            last = self.descend()?;
            self.sample.note_step(&self.work.residuals);
            match last {
                Descent::Still => return Ok(true),
                Descent::Arrived => sample *= SAMPLE_GROWTH,
                Descent::Unfinished | Descent::Failed => {}
            }
        }
        Ok(false)
    }

    /// Starts again from the nearest weights within the bounds, with nothing else active.
    fn restart(&mut self) -> Result<()> {
        for variable in &mut self.now.variables {
            variable.value = variable.range.clamp(variable.value);
            variable.hold(0.0);
        }
        self.now.rows.iter_mut().for_each(|row| row.position = Position::Inside);
        self.now.basis.slots.fill(Hinge::Loose);
        self.rebuild()
    }

    /// Builds the inverse afresh. A hinge that depends on the others leaves the basis.
    fn rebuild(&mut self) -> Result<()> {
        let (hinges, size) = (memory::copied(&self.now.basis.slots)?, self.now.basis.size());
        self.now.basis.reset(size)?;
        for (k, _) in self.now.variables.iter().enumerate().filter(|it| it.1.is_active()) {
            self.now.basis.slots[k] = Hinge::Bound(k);
        }
        for hinge in
            hinges.into_iter().filter(|it| matches!(it, Hinge::Row(_) | Hinge::Scenario(_)))
        {
            self.write_normal(hinge);
            let (basis, work) = (&mut self.now.basis, &mut self.work);
            basis.rates(&work.normal, &mut work.rates);
            let loose = (0..size).filter(|&slot| basis.slots[slot] == Hinge::Loose);
            let firmest =
                loose.max_by(|&a, &b| work.rates[a].abs().total_cmp(&work.rates[b].abs()));
            if let Some(slot) = firmest.filter(|&slot| work.rates[slot].abs() > FIRM_PIVOT) {
                basis.edge(slot, &mut work.edge);
                basis.pivot(slot, hinge, &work.edge, &mut work.rates);
            } else {
                self.deactivate(hinge);
            }
        }
        self.now.basis.age = 0;
        Ok(())
    }

    /// Lists the variables that are not 0, and works out what the rows come to.
    fn measure_rows(&mut self) {
        let (now, work) = (&self.now, &mut self.work);
        let values = now.variables.iter().map(|variable| variable.value).enumerate();
        work.terms.clear();
        work.terms.extend(values.filter(|it| it.1 != 0.0));
        self.columns.activity(self.kernels, &work.terms, &mut work.row_rates);
        work.row_rates.iter_mut().zip(&now.row_constants).for_each(|(sum, it)| *sum += it);
    }

    /// Loosens the slots whose hinges have moved, corrects the variables for the rounding in the others,
    /// and finds the limits that are broken. True if it changed nothing that matters.
    fn align(&mut self, reopens: bool) -> bool {
        self.measure_rows();
        let (mut is_exact, mut needs_shift) = (true, false);
        for slot in 0..self.now.basis.size() {
            let (hinge, now) = (self.now.basis.slots[slot], &mut self.now);
            let miss = match hinge {
                Hinge::Loose => 0.0,
                Hinge::Bound(k) if now.variables[k].hold(BOUND_TOLERANCE) => 0.0,
                Hinge::Bound(_) => f64::INFINITY,
                Hinge::Row(row) => now.rows[row].value - self.work.row_rates[row],
                Hinge::Scenario(scenario) => {
                    let terms = self.work.terms.iter();
                    let loss = terms.map(|&(k, z)| z * self.columns.loss(self.hinges, k, scenario));
                    -self.hinges.perturbed[scenario] - loss.sum::<f64>()
                }
            };
            let is_active = miss.abs() <= DRIFT;
            if !is_active {
                self.deactivate(hinge);
                self.now.basis.slots[slot] = Hinge::Loose;
            }
            self.work.rates[slot] = if is_active { miss } else { 0.0 };
            is_exact &= miss.abs() <= EXACT;
            needs_shift |= is_active && miss.abs() > TIE;
        }
        if needs_shift {
            let changes = self.now.basis.shift(&self.work.rates);
            self.now.variables.iter_mut().zip(changes).for_each(|(it, change)| it.value += change);
            self.measure_rows();
        }
        for variable in self.now.variables.iter_mut().filter(|it| !it.is_active()) {
            is_exact &= !variable.locate(BOUND_TOLERANCE);
        }
        for (row, &value) in self.now.rows.iter_mut().zip(&self.work.row_rates) {
            row.value = if row.is_active() { row.value } else { value };
        }
        // A row that is only just met may carry the whole penalty as its multiplier. That says nothing of
        // prices, so it is taken as met. Beside a row that is truly broken, it may need that multiplier.
        let keeps_penalty = !reopens || self.broken_rows() > 0.0;
        for row in self.now.rows.iter_mut().filter(|row| !row.is_active()) {
            if !(keeps_penalty && row.breach() != 0.0 && row.is_just_met(TOLERANCE)) {
                is_exact &= !row.locate(TOLERANCE);
            }
        }
        is_exact
    }

    /// Works out every scenario's residual at the variables, which [`measure_rows`](Self::measure_rows)
    /// must have listed.
    fn measure_residuals(&mut self) {
        let (work, scenarios) = (&mut self.work, self.hinges.scenarios);
        let threshold = self.now.variables[0].value;
        let offsets = work.residuals.iter_mut().zip(&self.hinges.perturbed);
        offsets.for_each(|(residual, offset)| *residual = offset - threshold);
        work.terms.retain(|it| it.0 > 0);
        work.terms.iter_mut().for_each(|term| term.0 = self.columns.assets[term.0 - 1]);
        scenarios.add_losses(self.kernels, &work.terms, &mut work.residuals);
    }

    /// Finds each scenario's side, the gradient of the risk, and a sample of about this size.
    fn survey(&mut self, size: usize) -> Result<()> {
        self.measure_residuals();
        let (now, work, assets) = (&mut self.now, &mut self.work, &self.columns.assets);
        for (is_above, &residual) in now.is_above.iter_mut().zip(&work.residuals) {
            *is_above = (residual > TIE) | (*is_above & (residual >= -TIE));
        }
        let active = now.basis.slots.iter().enumerate().filter_map(|(slot, hinge)| match hinge {
            Hinge::Scenario(scenario) => Some((slot, *scenario)),
            _ => None,
        });
        active.clone().for_each(|(_, it)| (now.is_above[it], work.residuals[it]) = (false, 0.0));
        self.subgradient.set(&now.is_above, &[]);
        work.risk_offset = self.subgradient.offset();
        work.risk_gradient[0] = self.subgradient.threshold_slope();
        for (entry, &asset) in work.risk_gradient[1..].iter_mut().zip(assets) {
            *entry = self.subgradient.slope(asset);
        }
        self.sample.draw(size, &work.residuals, &now.is_above, assets)?;
        for (slot, scenario) in active {
            let place = self.sample.place(scenario);
            (self.sample.signs[place], work.hinge_slopes[slot]) = (0.0, self.sample.slopes[place]);
        }
        Ok(())
    }

    /// Records the solution, from the slopes of the last pricing.
    pub(super) fn conclude(&mut self) -> Result<()> {
        self.now.on_hinge.clear();
        self.now.reduced_costs.fill(0.0);
        for (multiplier, row) in self.now.multipliers.iter_mut().zip(&self.now.rows) {
            *multiplier = self.now.penalty * row.breach();
        }
        for slot in 0..self.now.basis.size() {
            let (hinge, slope) = (self.now.basis.slots[slot], self.work.slopes[slot]);
            let multiplier = self.multiplier_range(slot).clamp(-slope);
            match hinge {
                Hinge::Loose => {}
                Hinge::Bound(variable) => self.now.reduced_costs[variable] = slope,
                Hinge::Row(row) => self.now.multipliers[row] = multiplier,
                Hinge::Scenario(it) => {
                    let share = multiplier.min(self.hinges.slopes[it]);
                    memory::push(&mut self.now.on_hinge, (it, share))?;
                }
            }
        }
        self.now.variance = self.variance_gradient();
        self.remove_perturbation();
        let (hinges, values) = (self.hinges, &self.now.values);
        let weights = self.columns.assets.iter().zip(&values[1..]);
        let expected: f64 = weights.map(|(&asset, weight)| weight * hinges.expected[asset]).sum();
        let expected = expected + hinges.expected_offset;
        self.now.risk = self.work.risk_offset + self.kernels.dot(values, &self.work.risk_gradient);
        if self.now.scale > COARSE && !hinges.thresholds.is_point() && self.broken_rows() == 0.0 {
            self.now.risk = expected + self.exact_deviation()?;
        }
        self.now.deviation = self.now.risk - expected;
        Ok(())
    }

    /// The risk at the solution about its expected loss, wherever θ is.
    fn exact_deviation(&mut self) -> Result<f64> {
        let (work, hinges) = (&mut self.work, self.hinges);
        work.terms.clear();
        work.terms
            .extend(self.columns.assets.iter().copied().zip(self.now.values[1..].iter().copied()));
        let (losses, scenarios) = (&mut work.residuals, hinges.scenarios);
        losses.copy_from_slice(&hinges.offsets);
        scenarios.add_losses(self.kernels, &work.terms, losses);
        Ok(hinges.risk.deviation(losses, hinges.risk.quantile(losses)?))
    }

    /// Takes as the solution the vertex at which the true hinges meet, if that breaks no limit. It has
    /// exact zeros where the perturbed one has crumbs.
    fn remove_perturbation(&mut self) {
        let (now, work, hinges) = (&mut self.now, &mut self.work, self.hinges);
        for (moved, hinge) in work.rates.iter_mut().zip(&now.basis.slots) {
            *moved = match *hinge {
                Hinge::Scenario(it) => hinges.perturbed[it] - hinges.offsets[it],
                _ => 0.0,
            };
        }
        work.terms.clear();
        work.terms.extend(now.basis.shift(&work.rates).enumerate());
        self.columns.activity(self.kernels, &work.terms, &mut work.row_rates);
        let changes = work.terms.iter().map(|it| it.1);
        let bounds = now.variables.iter().zip(changes.clone());
        let mut limits = bounds.chain(now.rows.iter().zip(work.row_rates.iter().copied()));
        let is_vertex = !self.is_curved || !now.basis.slots.contains(&Hinge::Loose);
        let holds = is_vertex
            && limits.all(|(limit, change)| {
                limit.position != Position::Inside
                    || limit.range.slack(limit.value + change) >= -BOUND_TOLERANCE
            });
        for ((value, variable), change) in now.values.iter_mut().zip(&now.variables).zip(changes) {
            *value = variable.exact_value() + if holds { change } else { 0.0 };
        }
    }
}
