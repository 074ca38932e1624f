//! What a solve is asked for.

use crate::input::Input;
use std::ffi::CStr;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Lambda,
    TargetReturn,
    TargetRisk,
    Sharpe,
    Information,
    Unconstrained,
}

use Goal::*;

impl Goal {
    pub const ALL: [Self; 6] =
        [Lambda, TargetReturn, TargetRisk, Sharpe, Information, Unconstrained];

    /// As `tbf_explain_constraints` takes it. It refuses the last.
    pub fn name(self) -> &'static CStr {
        match self {
            Lambda => c"lambda",
            TargetReturn => c"target_return",
            TargetRisk => c"target_risk",
            Sharpe => c"max_sharpe",
            Information => c"max_information_ratio",
            Unconstrained => c"unconstrained",
        }
    }

    pub fn levels(self, input: &mut Input<'_>, count: usize) -> Vec<f64> {
        match self {
            Lambda | Unconstrained => input.numbers(count, 1.0, 0.0),
            TargetReturn => input.scaled(count, -0.05, 0.15),
            TargetRisk => input.scaled(count, -0.04, 0.36),
            Sharpe | Information => input.scaled(count, -0.02, 0.08),
        }
    }
}
