//! A problem as plain data, and its translation to the library's.

use crate::common::Market;
use crate::common::scenarios::{Measure, Scenarios};
use tabufolio::{ErrorKind, Goal, OptionValue, Point, Problem, Side};

pub const INFINITY: f64 = f64::INFINITY;
/// Indices of the two sides, and the sign of a weight on each.
pub const LONG: usize = 0;
pub const SHORT: usize = 1;
pub const SIGNS: [f64; 2] = [1.0, -1.0];
/// What every account is worth: a power of 2, so that no weight is rounded.
pub const ACCOUNT_VALUE: f64 = 1024.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    pub weight: (f64, f64),
    pub held: (usize, usize),
}

impl Limits {
    const OPEN_SIDE: Self = Self { weight: (0.0, INFINITY), held: (0, usize::MAX) };
}

#[derive(Clone, Debug)]
pub struct Group {
    pub assets: Vec<usize>,
    pub limits: Limits,
}

#[derive(Clone, Debug)]
pub struct RiskLimit {
    pub benchmark: Vec<f64>,
    pub volatility: f64,
}

#[derive(Clone, Debug)]
pub struct FactorModel {
    pub loadings: Vec<f64>,
    pub covariance: Vec<f64>,
    pub specific: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct ScenarioRisk {
    pub scenarios: Scenarios,
    pub measure: Measure,
    /// Whether the market's means are those of the scenarios, and are left for the library to find.
    pub supplies_mean: bool,
    /// The same for its covariance.
    pub supplies_covariance: bool,
    /// How many times the library is given each scenario.
    pub copies: usize,
}

impl ScenarioRisk {
    fn problem(&self, market: &Market) -> tabufolio::Result<Problem> {
        let mut problem = Problem::new(market.mean.len())?;
        if !self.supplies_mean {
            problem.set_returns(&market.mean)?;
        }
        let Scenarios { returns, given } = &self.scenarios;
        let given = given.as_ref().map(|given| given.repeat(self.copies));
        problem.set_scenarios(&returns.concat().repeat(self.copies), given.as_deref())?;
        if !self.supplies_covariance {
            problem.set_covariance(&market.covariance)?;
        }
        self.measure.choose(&mut problem)?;
        Ok(problem)
    }
}

#[derive(Clone, Debug)]
pub struct Case {
    pub market: Market,
    /// The market's covariance again, if the library is to have it in this form.
    pub factors: Option<FactorModel>,
    /// `None` if the risk is variance.
    pub scenario_risk: Option<ScenarioRisk>,
    pub goal: Goal,
    pub level: f64,
    pub counts: (usize, usize),
    /// For each side and asset, the buy-in and the cap.
    pub bounds: [Vec<(f64, f64)>; 2],
    pub required: Vec<usize>,
    pub excluded: Vec<usize>,
    pub groups: Vec<Group>,
    pub linear: Vec<(Vec<f64>, f64, f64)>,
    pub benchmark: Vec<f64>,
    pub budget: (f64, f64),
    pub cash_return: f64,
    pub gross: f64,
    pub sides: [Limits; 2],
    pub borrow: Vec<f64>,
    /// The threshold and the limit.
    pub concentration: (f64, f64),
    pub risk_limits: Vec<RiskLimit>,
    pub holdings: Vec<f64>,
    pub turnover: f64,
    pub buy: Vec<f64>,
    pub sell: Vec<f64>,
    pub trade_limit: usize,
    pub min_trade: Vec<f64>,
    pub fixed: Vec<f64>,
    pub impact: Vec<f64>,
    pub exponent: f64,
    pub lots: Vec<f64>,
    /// With prices, the holdings and lots are given as an account.
    pub prices: Option<Vec<f64>>,
}

pub type Options<'a> = [(&'a str, OptionValue<'a>)];

impl Case {
    /// Least risk, with every rule at its default.
    pub fn unconstrained(market: Market) -> Self {
        let n = market.mean.len();
        let zeros = || vec![0.0; n];
        Self {
            market,
            factors: None,
            scenario_risk: None,
            goal: Goal::RiskAversion,
            level: 1.0,
            counts: (1, n),
            bounds: [vec![(0.0, 1.0); n], vec![(0.0, 0.0); n]],
            required: Vec::new(),
            excluded: Vec::new(),
            groups: Vec::new(),
            linear: Vec::new(),
            benchmark: zeros(),
            budget: (1.0, 1.0),
            cash_return: 0.0,
            gross: INFINITY,
            sides: [Limits::OPEN_SIDE; 2],
            borrow: zeros(),
            concentration: (0.0, INFINITY),
            risk_limits: Vec::new(),
            holdings: zeros(),
            turnover: INFINITY,
            buy: zeros(),
            sell: zeros(),
            trade_limit: usize::MAX,
            min_trade: zeros(),
            fixed: zeros(),
            impact: zeros(),
            exponent: 2.0,
            lots: zeros(),
            prices: None,
        }
    }

    pub fn assets(&self) -> usize {
        self.market.mean.len()
    }

    pub fn has_impact(&self) -> bool {
        self.impact.iter().any(|&coefficient| coefficient > 0.0)
    }

    pub fn is_ratio(&self) -> bool {
        matches!(self.goal, Goal::MaxSharpe | Goal::MaxInformationRatio)
    }

    /// What the weights and the costs of trading may sum to.
    pub fn funds(&self) -> f64 {
        if self.prices.is_some() { self.budget.1.max(1.0) } else { INFINITY }
    }

    /// The point, or `None` if the constraints are said to conflict.
    pub fn solve(&self, options: &Options) -> Option<Point> {
        let mut problem = self.problem().unwrap();
        options.iter().for_each(|&(name, value)| problem.set_option(name, value).unwrap());
        match problem.solve(self.goal, &[self.level]) {
            Ok(solution) => Some(solution.points()[0].clone()),
            Err(error) if error.kind() == ErrorKind::Infeasible => None,
            Err(error) => panic!("{error}"),
        }
    }

    pub fn problem(&self) -> tabufolio::Result<Problem> {
        let mut problem = match &self.scenario_risk {
            Some(risk) => risk.problem(&self.market)?,
            None => self.market.problem(),
        };
        if let Some(FactorModel { loadings, covariance, specific }) = &self.factors {
            problem.set_factor_model(covariance.len().isqrt(), loadings, covariance, specific)?;
        }
        self.set_positions(&mut problem)?;
        self.set_exposure(&mut problem)?;
        self.set_trading(&mut problem)?;
        Ok(problem)
    }

    fn set_positions(&self, problem: &mut Problem) -> tabufolio::Result<()> {
        problem.set_cardinality(self.counts.0, self.counts.1)?;
        let (buy_ins, caps): (Vec<f64>, Vec<f64>) = self.bounds[LONG].iter().copied().unzip();
        problem.set_asset_bounds(&buy_ins, &caps)?;
        problem.require(&self.required)?;
        problem.exclude(&self.excluded)?;
        for Group { assets, limits: Limits { weight, held } } in &self.groups {
            problem.add_group(assets, weight.0, weight.1, held.0, held.1)?;
        }
        for (coefficients, lower, upper) in &self.linear {
            problem.add_linear(coefficients, *lower, *upper)?;
        }
        problem.set_benchmark(&self.benchmark)
    }

    fn set_exposure(&self, problem: &mut Problem) -> tabufolio::Result<()> {
        let (buy_ins, caps): (Vec<f64>, Vec<f64>) = self.bounds[SHORT].iter().copied().unzip();
        if caps.iter().any(|&cap| cap > 0.0) {
            problem.set_short_bounds(&buy_ins, &caps)?;
        }
        if self.borrow.iter().any(|&rate| rate > 0.0) {
            problem.set_borrow_costs(&self.borrow)?;
        }
        problem.set_budget(self.budget.0, self.budget.1)?;
        problem.set_cash_return(self.cash_return)?;
        problem.set_gross_limit(self.gross)?;
        for (side, Limits { weight, held }) in [Side::Long, Side::Short].into_iter().zip(self.sides)
        {
            problem.set_side(side, weight.0, weight.1, held.0, held.1)?;
        }
        for RiskLimit { benchmark, volatility } in &self.risk_limits {
            problem.add_risk_limit(benchmark, *volatility)?;
        }
        problem.set_concentration_limit(self.concentration.0, self.concentration.1)
    }

    fn set_trading(&self, problem: &mut Problem) -> tabufolio::Result<()> {
        problem.set_turnover_limit(self.turnover)?;
        problem.set_trading_costs(&self.buy, &self.sell)?;
        problem.set_trade_count_limit(self.trade_limit)?;
        problem.set_min_trades(&self.min_trade)?;
        problem.set_fixed_costs(&self.fixed)?;
        problem.set_market_impact(&self.impact, self.exponent)?;
        let Some(prices) = &self.prices else {
            problem.set_holdings(&self.holdings)?;
            return problem.set_lots(&self.lots);
        };
        let shares = |weights: &[f64]| -> Vec<f64> {
            weights
                .iter()
                .zip(prices)
                .map(|(weight, price)| weight * ACCOUNT_VALUE / price)
                .collect()
        };
        let cash = ACCOUNT_VALUE * (1.0 - self.holdings.iter().sum::<f64>());
        problem.set_account(prices, &shares(&self.holdings), &shares(&self.lots), cash)
    }
}
