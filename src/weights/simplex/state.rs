//! What the simplex method keeps. Variable 0 is θ, and variable k + 1 is the weight of column k.

use super::basis::{Basis, Hinge};
use super::limit::Limit;
use crate::error::Result;
use crate::kernels::{Kernels, padded};
use crate::memory;
use crate::model::Interval;
use crate::program::{Hinges, Program};
use crate::weights::column::Column;

/// What a solve leaves as it is.
pub struct Columns {
    pub assets: Vec<usize>,
    /// For each variable, its padded coefficients in the rows.
    coefficients: Vec<f64>,
    stride: usize,
}

impl Columns {
    pub fn new(rows: usize) -> Result<Self> {
        let stride = padded(rows.max(1));
        Ok(Self { assets: Vec::new(), coefficients: memory::zeros(stride)?, stride })
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        memory::assign(&mut self.assets, &other.assets)?;
        memory::assign(&mut self.coefficients, &other.coefficients)
    }

    pub fn push(&mut self, program: &Program<'_>, column: &Column) -> Result<()> {
        let first = self.coefficients.len();
        memory::grow(&mut self.coefficients, first + self.stride, 0.0)?;
        for (entry, row) in self.coefficients[first..].iter_mut().zip(&program.rows) {
            *entry = column.coefficient(&row.measure);
        }
        memory::push(&mut self.assets, column.asset)
    }

    pub fn truncate(&mut self, columns: usize) {
        self.assets.truncate(columns);
        self.coefficients.truncate((columns + 1) * self.stride);
    }

    pub fn swap_remove(&mut self, column: usize) {
        self.coefficients
            .copy_within(self.assets.len() * self.stride.., (column + 1) * self.stride);
        self.assets.swap_remove(column);
        self.truncate(self.assets.len());
    }

    /// Says whether that changed it.
    pub fn set_coefficient(&mut self, row: usize, variable: usize, value: f64) -> bool {
        std::mem::replace(&mut self.coefficients[variable * self.stride + row], value) != value
    }

    /// Each variable's coefficient in a row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = f64> + '_ {
        self.coefficients[row..].iter().step_by(self.stride).copied()
    }

    /// A variable's coefficient in a scenario's residual.
    #[inline]
    pub fn loss(&self, hinges: &Hinges<'_>, variable: usize, scenario: usize) -> f64 {
        let column = variable.checked_sub(1);
        column.map_or(-1.0, |column| hinges.scenarios.losses_of(self.assets[column])[scenario])
    }

    /// The same in any hinge.
    #[inline]
    pub fn coefficient(&self, hinges: &Hinges<'_>, variable: usize, hinge: Hinge) -> f64 {
        match hinge {
            Hinge::Loose => 0.0,
            Hinge::Bound(own) => f64::from(own == variable),
            Hinge::Row(row) => self.coefficients[variable * self.stride + row],
            Hinge::Scenario(scenario) => self.loss(hinges, variable, scenario),
        }
    }

    /// Sets what these (variable, value) terms add to each row.
    pub fn activity(&self, kernels: Kernels, terms: &[(usize, f64)], rows: &mut [f64]) {
        rows.fill(0.0);
        kernels.combine_some(rows, terms, &self.coefficients, self.stride);
    }
}

/// All that a solve changes.
pub struct Iterate {
    pub basis: Basis,
    pub variables: Vec<Limit>,
    pub rows: Vec<Limit>,
    /// Whether each scenario is above its hinge.
    pub is_above: Vec<bool>,
    pub costs: Vec<f64>,
    pub curvatures: Vec<f64>,
    pub row_constants: Vec<f64>,
    pub penalty: f64,
    /// The size of the gradient.
    pub scale: f64,
    /// The solution: each variable's value and reduced cost, and the multipliers of the rows and of the
    /// active scenarios.
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub multipliers: Vec<f64>,
    pub on_hinge: Vec<(usize, f64)>,
    /// Its scenario risk, that about the expected loss, and xᵀΣx if there is a risk limit.
    pub risk: f64,
    pub deviation: f64,
    pub variance: f64,
}

impl Iterate {
    pub fn new(kernels: Kernels) -> Self {
        let [costs, curvatures, row_constants, values, reduced_costs, multipliers] =
            Default::default();
        let (variables, rows, is_above, on_hinge) = Default::default();
        Self {
            basis: Basis::new(kernels),
            variables,
            rows,
            is_above,
            costs,
            curvatures,
            row_constants,
            penalty: 1.0,
            scale: 1.0,
            values,
            reduced_costs,
            multipliers,
            on_hinge,
            risk: 0.0,
            deviation: 0.0,
            variance: 0.0,
        }
    }

    /// The arrays with a number for each variable.
    fn per_variable(&mut self) -> [&mut Vec<f64>; 4] {
        [&mut self.costs, &mut self.curvatures, &mut self.values, &mut self.reduced_costs]
    }

    /// Leaves θ alone, and rows with these ranges.
    pub fn reset(
        &mut self,
        hinges: &Hinges<'_>,
        ranges: impl Iterator<Item = Interval>,
    ) -> Result<()> {
        self.rows.clear();
        ranges.map(Limit::inside).try_for_each(|row| memory::push(&mut self.rows, row))?;
        for array in [&mut self.row_constants, &mut self.multipliers] {
            array.clear();
            memory::grow(array, self.rows.len(), 0.0)?;
        }
        self.is_above.clear();
        memory::grow(&mut self.is_above, hinges.scenarios.count(), false)?;
        self.on_hinge.clear();
        self.variables.clear();
        self.per_variable().into_iter().for_each(Vec::clear);
        self.basis.reset(1)?;
        let mut threshold = Limit::inside(hinges.thresholds);
        if threshold.hold(0.0) {
            self.basis.slots[0] = Hinge::Bound(0);
        }
        self.push(threshold)
    }

    pub fn push(&mut self, variable: Limit) -> Result<()> {
        self.per_variable().into_iter().try_for_each(|array| memory::push(array, 0.0))?;
        memory::push(&mut self.variables, variable)
    }

    /// Removes a variable whose bound is in this slot.
    pub fn swap_remove(&mut self, variable: usize, slot: usize) {
        for array in self.per_variable() {
            array.swap_remove(variable);
        }
        self.variables.swap_remove(variable);
        self.basis.swap_remove(variable, slot);
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        self.basis.copy_from(&other.basis)?;
        memory::assign(&mut self.variables, &other.variables)?;
        memory::assign(&mut self.rows, &other.rows)?;
        memory::assign(&mut self.is_above, &other.is_above)?;
        memory::assign(&mut self.on_hinge, &other.on_hinge)?;
        let sources = [&other.costs, &other.curvatures, &other.values, &other.reduced_costs];
        for (own, source) in self.per_variable().into_iter().zip(sources) {
            memory::assign(own, source)?;
        }
        memory::assign(&mut self.row_constants, &other.row_constants)?;
        memory::assign(&mut self.multipliers, &other.multipliers)?;
        (self.penalty, self.scale) = (other.penalty, other.scale);
        (self.risk, self.deviation, self.variance) = (other.risk, other.deviation, other.variance);
        Ok(())
    }
}

/// What has meaning only within a solve.
#[derive(Default)]
pub struct Workspace {
    /// For each variable: the gradient of the risk but for its active hinges, and that of the objective.
    pub risk_gradient: Vec<f64>,
    pub gradient: Vec<f64>,
    /// The risk's tangent where every variable is 0.
    pub risk_offset: f64,
    /// For each variable: an edge, and the normal of a hinge.
    pub edge: Vec<f64>,
    pub normal: Vec<f64>,
    /// For each slot: the gradient's slope, the edge's squared length, and a hinge's rate.
    pub slopes: Vec<f64>,
    pub lengths: Vec<f64>,
    pub rates: Vec<f64>,
    /// For each slot with a scenario, the slope that the sample gives it.
    pub hinge_slopes: Vec<f64>,
    /// The (variable, rate) terms of a direction, and the rows' rates along it.
    pub terms: Vec<(usize, f64)>,
    pub row_rates: Vec<f64>,
    /// For each scenario, its loss less θ.
    pub residuals: Vec<f64>,
    /// Twice the covariance of the variables, and the assets that this is for.
    pub covariance: Vec<f64>,
    pub covered: Vec<usize>,
}

impl Workspace {
    pub fn new(scenarios: usize, rows: usize) -> Result<Self> {
        let (residuals, row_rates) = (memory::zeros(scenarios)?, memory::zeros(padded(rows))?);
        Ok(Self { residuals, row_rates, ..Self::default() })
    }

    /// Makes room for this basis, and for any that it is rebuilt as.
    pub fn reserve(&mut self, basis: &Basis) -> Result<()> {
        let room = basis.stride.max(padded(basis.size() + 1));
        self.terms.clear();
        memory::reserve(&mut self.terms, room)?;
        let Self {
            risk_gradient,
            gradient,
            edge,
            normal,
            slopes,
            lengths,
            rates,
            hinge_slopes,
            ..
        } = self;
        [risk_gradient, gradient, edge, normal, slopes, lengths, rates, hinge_slopes]
            .into_iter()
            .try_for_each(|array| memory::grow(array, room, 0.0))
    }
}
