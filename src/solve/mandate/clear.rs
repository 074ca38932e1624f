//! Returning parts of a problem to their defaults.

use crate::error::{Result, choose};
use crate::model::CountRange;
use crate::solve::Problem;

type Reset = fn(&mut Problem);

/// The parts that make up "constraints".
const CONSTRAINTS: &[(&str, Reset)] = &[
    ("cardinality", |p| p.mandate.held = CountRange::new(1, p.assets)),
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
    ("holdings", |p| p.trading_by_weight().holdings = None),
    ("turnover_limit", |p| p.mandate.trading.turnover_limit = None),
    ("trading_costs", |p| p.mandate.trading.costs = None),
    ("short_bounds", |p| p.mandate.exposure.short_bounds = None),
    ("budget", |p| p.mandate.exposure.budget = None),
    ("cash_return", |p| p.mandate.exposure.cash_return = 0.0),
    ("gross_limit", |p| p.mandate.exposure.gross_limit = None),
    ("sides", |p| p.mandate.exposure.sides = [None, None]),
    ("borrow_costs", |p| p.mandate.exposure.borrow_costs = None),
    ("concentration_limit", |p| p.mandate.exposure.concentration = None),
    ("risk_limits", |p| p.mandate.risk_limits.clear()),
    ("trade_count_limit", |p| p.mandate.trading.trade_limit = None),
    ("min_trades", |p| p.mandate.trading.min_trades = None),
    ("fixed_costs", |p| p.mandate.trading.fixed_costs = None),
    ("market_impact", |p| p.mandate.trading.impact = None),
    ("lots", |p| p.trading_by_weight().lots = None),
    ("account", |p| {
        let trading = &mut p.mandate.trading;
        if trading.account.take().is_some() {
            (trading.holdings, trading.lots) = (None, None);
        }
    }),
];

const OTHERS: &[(&str, Reset)] = &[
    ("constraints", |p| CONSTRAINTS.iter().for_each(|(_, reset)| reset(p))),
    ("start", |p| p.start = None),
    ("scenarios", |p| p.scenarios = None),
];

impl Problem {
    /// Returns one part to its default: `cardinality`, `bounds`, `required`, `excluded`, `groups`,
    /// `linear`, `benchmark`, `holdings`, `turnover_limit`, `trading_costs`, `short_bounds`,
    /// `budget`, `cash_return`, `gross_limit`, `sides`, `borrow_costs`, `concentration_limit`,
    /// `risk_limits`, `trade_count_limit`, `min_trades`, `fixed_costs`, `market_impact`, `lots`,
    /// `account`, all of those as `constraints`, `start`, or `scenarios`.
    pub fn clear(&mut self, part: &str) -> Result<()> {
        choose("part", part, &[CONSTRAINTS, OTHERS].concat())?(self);
        Ok(())
    }
}
