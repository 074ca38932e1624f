//! A goal at one level, in scaled units: how sets compare, and what a dual value proves.

use super::program::{Program, Source};
use super::trade_off::Sample;
use crate::model::{Figures, Goal};

/// The trade-off at which risk no longer counts, per unit of the greatest risk in play.
const RETURN_ONLY: f64 = 1e10;
/// A variance that is only rounding.
pub const NO_RISK: f64 = 1e-15;

/// A bound on the Sharpe ratio may suppose a scaled risk-free rate that is higher by this much.
pub const RATE_ROUNDING: f64 = 1e-8;

/// How good a set of assets is. Less is better, and the tier comes first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Merit {
    pub tier: usize,
    pub value: f64,
}

impl Merit {
    /// The value is the goal's objective.
    pub const FEASIBLE: usize = 0;
    /// The risk is above its target, or the return below the risk-free rate.
    pub const SHORT_OF_GOAL: usize = 1;
    /// The value is how far the rows are broken. Each holding by which the quotas are missed
    /// counts one tier more.
    pub const BREAKS_ROWS: usize = 2;
    pub const WORST: Self = Self { tier: usize::MAX, value: f64::INFINITY };

    pub fn is_feasible(self) -> bool {
        self.tier == Self::FEASIBLE
    }

    /// Whether this is better by more than rounding.
    pub fn beats(self, other: Self) -> bool {
        Self { value: self.value + 1e-11 * self.value.abs() + 1e-14, ..self } < other
    }
}

/// The statement that risk − trade_off·return ≥ value for every portfolio under discussion.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub trade_off: f64,
    pub value: f64,
}

impl Line {
    pub fn raised(self, rise: f64) -> Self {
        Self { value: self.value + rise, ..self }
    }
}

#[derive(Clone, Copy)]
pub struct Aim<'a> {
    pub program: &'a Program<'a>,
    /// The level as the caller gave it.
    pub level: f64,
    /// The scaled level: the trade-off, least return, greatest risk or risk-free rate.
    pub target: f64,
    /// The greatest trade-off that is of use.
    pub steepest: f64,
}

impl<'a> Aim<'a> {
    pub fn new(program: &'a Program<'a>, level: f64) -> Self {
        let Program { risk_unit, return_unit, risk_ceiling, return_ceiling, .. } = *program;
        let mut steepest = RETURN_ONLY * risk_ceiling;
        let target = match program.goal {
            Goal::RiskAversion => {
                ((1.0 - level) * return_unit / (level.abs() * risk_unit)).min(steepest)
            }
            // Past the ceiling, every target is as far out of reach, or as easy, as any other.
            Goal::TargetReturn => (level / return_unit).max(-return_ceiling).min(return_ceiling),
            Goal::TargetRisk => (level * level / risk_unit).min(risk_ceiling),
            Goal::MaxSharpe | Goal::MaxInformationRatio => level / return_unit,
        };
        if program.goal == Goal::TargetRisk {
            steepest = RETURN_ONLY * target.max(1.0);
        }
        Self { program, level, target, steepest }
    }

    /// The trade-off to begin with. Only the goals of target risk and Sharpe ratio then change it.
    pub fn first_trade_off(&self) -> f64 {
        match self.program.goal {
            Goal::RiskAversion => self.target,
            Goal::TargetReturn => 0.0,
            Goal::TargetRisk | Goal::MaxSharpe | Goal::MaxInformationRatio => 1.0,
        }
    }

    /// The (lower, upper) range of each row.
    pub fn ranges(&self) -> impl Iterator<Item = (f64, f64)> + use<'a> {
        let least_return = self.target - self.program.return_offset;
        let lower = move |source: Source, lower: f64| {
            if source == Source::Target { least_return } else { lower }
        };
        self.program.rows.iter().map(move |row| (lower(row.source, row.lower), row.upper))
    }

    /// The merit of weights that meet the rows, and its change per unit of risk − t·return.
    pub fn merit(&self, sample: Sample) -> (Merit, f64) {
        let Sample { trade_off, risk, reward } = sample;
        let (tier, value, rate) = match self.program.goal {
            Goal::RiskAversion | Goal::TargetReturn => {
                (Merit::FEASIBLE, risk - trade_off * reward, 1.0)
            }
            Goal::TargetRisk if risk > self.greatest_risk() => (Merit::SHORT_OF_GOAL, risk, 1.0),
            Goal::TargetRisk => (Merit::FEASIBLE, -reward, 1.0 / trade_off),
            Goal::MaxSharpe | Goal::MaxInformationRatio if reward <= self.target + 1e-12 => {
                (Merit::SHORT_OF_GOAL, -reward, 1.0 / trade_off)
            }
            Goal::MaxSharpe | Goal::MaxInformationRatio => {
                let volatility = risk.max(NO_RISK).sqrt();
                (
                    Merit::FEASIBLE,
                    (self.target - reward) / volatility,
                    1.0 / (trade_off * volatility),
                )
            }
        };
        (Merit { tier, value }, rate)
    }

    /// The target risk, with its allowance for rounding.
    pub fn greatest_risk(&self) -> f64 {
        self.target * (1.0 + 1e-10) + 2.0 * NO_RISK * (1.0 + self.program.risk_offset)
    }

    /// Whether the line is so high that no portfolio can satisfy it and the goal's own limit.
    pub fn is_impossible(&self, line: Line) -> bool {
        let program = self.program;
        let (risk, reward) = match program.goal {
            Goal::TargetRisk => (self.greatest_risk(), -program.return_ceiling),
            Goal::MaxSharpe | Goal::MaxInformationRatio => {
                (program.risk_ceiling, (self.target + RATE_ROUNDING).max(-program.return_ceiling))
            }
            _ => (program.risk_ceiling, -program.return_ceiling),
        };
        line.value > risk - line.trade_off * reward
    }

    /// The least merit that the line allows. One line says nothing about a Sharpe ratio.
    pub fn least_merit(&self, line: Line) -> f64 {
        match self.program.goal {
            _ if self.is_impossible(line) => f64::INFINITY,
            Goal::RiskAversion => line.value,
            Goal::TargetReturn => line.value.max(0.0),
            Goal::TargetRisk => (line.value - self.greatest_risk()) / line.trade_off,
            Goal::MaxSharpe | Goal::MaxInformationRatio => f64::NEG_INFINITY,
        }
    }

    /// The caller's objective is at least `.0`·merit − `.1`.
    fn units(&self) -> (f64, f64) {
        let Program { risk_unit, return_unit, risk_ceiling, .. } = *self.program;
        match self.program.goal {
            Goal::RiskAversion if self.target == self.steepest => {
                // The trade-off was cut short, so risk counted for more than it should.
                let unit = (1.0 - self.level) * return_unit / self.steepest;
                (unit, unit * risk_ceiling)
            }
            Goal::RiskAversion => (self.level * risk_unit, 0.0),
            Goal::TargetReturn => (risk_unit, 0.0),
            Goal::TargetRisk => (return_unit, 0.0),
            Goal::MaxSharpe | Goal::MaxInformationRatio => (return_unit / risk_unit.sqrt(), 0.0),
        }
    }

    /// Turns a lower bound on feasible merit into one on the caller's objective.
    pub fn unscaled(&self, merit: f64) -> f64 {
        let (unit, loss) = self.units();
        unit * merit - loss
    }

    /// The merit that a bound must reach to prove feasible weights optimal within `gap`.
    pub fn proof_threshold(&self, sample: Sample, gap: f64) -> f64 {
        let program = self.program;
        let net_return = sample.reward * program.return_unit;
        let variance = sample.risk.max(NO_RISK) * program.risk_unit;
        let figures = Figures { net_return, variance, ..Figures::default() };
        let scale = program.goal.scale(self.level, &figures, &program.model);
        let (unit, loss) = self.units();
        // A little of the gap is kept back, because the final figures are worked out afresh.
        self.merit(sample).0.value - (0.99 * gap * scale - loss).max(0.0) / unit
    }
}
