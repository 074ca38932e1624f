//! Input that is valid but may not do what the caller expects, and costs too large to solve with.

use super::mandate::entry;
use super::{Goal, Model, Side};
use crate::error::{Number, Result, ensure};

/// A cost above 1 may be at most this many times the greatest mean.
const COST_TO_RETURN: f64 = 1e3;
/// Two figures that a caller typed or rounded count as equal within this share.
const TYPING_ERROR: f64 = 1e-4;

impl Model<'_> {
    /// Refuses a cost so large that the returns beside it would be lost in rounding.
    pub fn check_costs(&self) -> Result<()> {
        let (mandate, allowed) = (self.mandate, self.mandate.allowed());
        let means = allowed.clone().map(|asset| COST_TO_RETURN * self.mean[asset].abs());
        let limit = means.fold(1.0, f64::max);
        for asset in allowed {
            // The impact of a trade as large as the whole portfolio may well pass 1.
            let impact = mandate.trading.impact_of(asset, 1.0) / COST_TO_RETURN;
            let cost = mandate.steepest_cost(asset);
            ensure!(
                cost.max(impact) <= limit,
                "trading {} costs {}, which dwarfs every return; to forbid a trade, exclude the asset or bound its weight",
                self.names.label(asset),
                Number(if cost > limit { cost } else { impact * COST_TO_RETURN })
            );
        }
        Ok(())
    }

    /// Notes on the mandate.
    pub fn warnings(&self) -> Vec<String> {
        let (mandate, trading) = (self.mandate, &self.mandate.trading);
        let has_trading_rules = trading.turnover_limit.is_some()
            || trading.trade_limit.is_some()
            || trading.has_costs();
        let from_cash = (trading.holdings.is_none() && has_trading_rules)
            .then(|| "no holdings are set, so turnover and costs are counted from cash".into());
        let has_short_rules = mandate.exposure.borrow_costs.is_some()
            || mandate.exposure.sides[Side::Short as usize].is_some();
        let no_shorts = (has_short_rules && !mandate.has_shorts()).then(|| {
            "there are rules on short positions, but no short bounds allow one".to_string()
        });
        let [benchmark, holdings] = self.odd_totals();
        let all = [self.free_holding(), benchmark, holdings, from_cash, no_shorts];
        let more = [self.idle_cap(), self.lots_without_cash().map(String::from), self.dear_lot()];
        let on_data = [self.biased_estimate(), self.odd_probabilities()];
        all.into_iter().chain(more).chain(on_data).flatten().collect()
    }

    fn odd_probabilities(&self) -> Option<String> {
        let total = self.scenarios?.scenarios.given_total;
        ((total - 1.0).abs() > TYPING_ERROR).then(|| {
            let total = Number(total);
            format!(
                "the probabilities of the scenarios sum to {total}, and were scaled to sum to 1"
            )
        })
    }

    fn biased_estimate(&self) -> Option<String> {
        (self.lost_moves > 0).then(|| {
            format!(
                "the estimate leaves out the move across each gap in the prices ({} in all), which \
                 can bias it; to keep them, set the option missing to common",
                self.lost_moves
            )
        })
    }

    /// A note on a goal that means little under this mandate.
    pub fn goal_warning(&self, goal: Goal, levels: &[f64]) -> Option<String> {
        if goal != Goal::MaxSharpe || self.mandate.benchmark().iter().all(|&weight| weight == 0.0) {
            return None;
        }
        let own = self.benchmark_return();
        let rate = levels.iter().find(|&rate| (rate - own).abs() > TYPING_ERROR * own.abs())?;
        Some(format!(
            "with a benchmark, the Sharpe ratio divides the return above {} by the tracking error, \
             which says little; the information ratio takes the return above the benchmark's {}",
            Number(*rate),
            Number(own)
        ))
    }

    /// The remedy, if whole lots must add up to one exact budget.
    pub fn lots_without_cash(&self) -> Option<&'static str> {
        let mandate = self.mandate;
        let all_in_lots = mandate.trading.lots.is_some()
            && mandate.allowed().all(|asset| entry(&mandate.trading.lots, asset) > 0.0);
        (all_in_lots && mandate.budget().is_point()).then_some(
            "whole lots seldom add up to an exact budget; give the budget a range, such as 0.99 \
             to 1, which leaves the rest in cash",
        )
    }

    fn free_holding(&self) -> Option<String> {
        let mandate = self.mandate;
        let free = |asset: &usize| mandate.is_free_to_choose(*asset);
        let forced_sides = Side::BOTH.into_iter().filter(|&side| mandate.side(side).held.least > 0);
        let is_counted = |asset: usize| {
            mandate.held.least > 1
                || mandate.required[asset]
                || forced_sides.clone().any(|side| mandate.is_free_on(asset, side))
        };
        let forced_groups = mandate.groups.iter().filter(|group| group.limits.held.least > 0);
        let asset = (0..self.assets())
            .find(|asset| free(asset) && is_counted(*asset))
            .or_else(|| forced_groups.flat_map(|group| group.assets.iter().copied()).find(free))?;
        Some(format!(
            "{} has a minimum weight of 0, so it can count as held at weight 0: a least number of \
             holdings or a required asset takes effect only with a positive minimum weight",
            self.names.label(asset)
        ))
    }

    /// A benchmark or holdings that sum neither to 1 nor to what the budget allows.
    fn odd_totals(&self) -> [Option<String>; 2] {
        let (mandate, trading) = (self.mandate, &self.mandate.trading);
        let holdings = trading.holdings.as_ref().filter(|_| trading.account.is_none());
        [("benchmark", mandate.benchmark.as_ref()), ("holdings", holdings)].map(
            |(what, weights)| {
                let total: f64 = weights?.iter().sum();
                let miss = (total - 1.0).abs().min(-mandate.budget().slack(total));
                (miss > TYPING_ERROR)
                    .then(|| format!("the weights of the {what} sum to {}, not 1", Number(total)))
            },
        )
    }

    /// A cap above 1 without leverage is most likely a percentage.
    fn idle_cap(&self) -> Option<String> {
        let mandate = self.mandate;
        let has_leverage = mandate.budget().upper > 1.0 || mandate.has_shorts();
        let asset = mandate.allowed().find(|&asset| !has_leverage && mandate.cap[asset] > 1.0)?;
        Some(format!(
            "the maximum weight of {} is {}, which limits nothing without leverage; a weight of 1 \
             is the whole portfolio",
            self.names.label(asset),
            Number(mandate.cap[asset])
        ))
    }

    fn dear_lot(&self) -> Option<String> {
        let (mandate, lots) = (self.mandate, self.mandate.trading.lots.as_ref()?);
        let mut dear = mandate.allowed().filter(|&asset| {
            let mut sides = Side::BOTH.into_iter().filter_map(|side| mandate.sizes(asset, side));
            mandate.trading.holding(asset) == 0.0 && sides.all(|sizes| lots[asset] > sizes.upper)
        });
        let (asset, others) = (dear.next()?, dear.count());
        let others = match others {
            0 => String::new(),
            _ => format!("; the same holds for {others} more"),
        };
        let (name, lot) = (self.names.label(asset), Number(lots[asset]));
        Some(format!(
            "one lot of {name} weighs {lot}, more than its cap, so it cannot be bought{others}"
        ))
    }
}
