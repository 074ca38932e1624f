//! The constraints of a mandate, one by one. The final check, the solver's rows, the explanation
//! and the messages on conflicts all refer to them by this one type.

use super::mandate::{Mandate, Side, entry};
use super::{CountRange, Interval, Model};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constraint {
    Budget,
    /// The weights and the costs of trading, against what an account has.
    Funds,
    Count,
    Gross,
    SideSize(Side),
    SideCount(Side),
    GroupWeight(usize),
    GroupCount(usize),
    Linear(usize),
    Concentration,
    Turnover,
    TradeCount,
    RiskLimit(usize),
    /// An asset's buy-in and cap, on the side that it is held.
    Position(usize, Side),
    Required(usize),
    MinTrade(usize),
    /// The distance of an asset's trade from a whole number of lots.
    Lot(usize),
    TargetReturn,
    TargetRisk,
}

impl Constraint {
    /// The name that programs know it by.
    pub fn kind(self) -> &'static str {
        match self {
            Self::Budget => "budget",
            Self::Funds => "funds",
            Self::Count => "cardinality",
            Self::Gross => "gross",
            Self::SideSize(Side::Long) => "long_weight",
            Self::SideSize(Side::Short) => "short_weight",
            Self::SideCount(Side::Long) => "long_held",
            Self::SideCount(Side::Short) => "short_held",
            Self::GroupWeight(_) => "group_weight",
            Self::GroupCount(_) => "group_held",
            Self::Linear(_) => "linear",
            Self::Concentration => "concentration",
            Self::Turnover => "turnover",
            Self::TradeCount => "trade_count",
            Self::RiskLimit(_) => "risk_limit",
            Self::Position(_, Side::Long) => "bounds",
            Self::Position(_, Side::Short) => "short_bounds",
            Self::Required(_) => "required",
            Self::MinTrade(_) => "min_trade",
            Self::Lot(_) => "lot",
            Self::TargetReturn => "target_return",
            Self::TargetRisk => "target_risk",
        }
    }

    /// Which asset, group, linear constraint or risk limit it is about.
    pub fn index(self) -> Option<usize> {
        match self {
            Self::GroupWeight(k) | Self::GroupCount(k) | Self::Linear(k) | Self::RiskLimit(k) => {
                Some(k)
            }
            Self::Position(asset, _) | Self::Required(asset) => Some(asset),
            Self::MinTrade(asset) | Self::Lot(asset) => Some(asset),
            _ => None,
        }
    }
}

impl Mandate {
    /// The constraints on the portfolio as a whole that are set. The budget comes first.
    pub fn constraints(&self) -> impl Iterator<Item = Constraint> + '_ {
        use Constraint::*;
        let sides = Side::BOTH.into_iter().flat_map(|side| [SideSize(side), SideCount(side)]);
        let groups = (0..self.groups.len()).flat_map(|k| [GroupWeight(k), GroupCount(k)]);
        let others = [Funds, Count, Gross]
            .into_iter()
            .chain(sides)
            .chain(groups)
            .chain((0..self.linear.len()).map(Linear))
            .chain([Concentration, Turnover, TradeCount])
            .chain((0..self.risk_limits.len()).map(RiskLimit));
        [Budget].into_iter().chain(others.filter(|&it| self.range(it) != Interval::ALL))
    }

    /// The range of a constraint on a count; `None` for any other.
    pub fn count_range(&self, constraint: Constraint) -> Option<CountRange> {
        Some(match constraint {
            Constraint::Count => self.held,
            Constraint::SideCount(side) => self.side(side).held,
            Constraint::GroupCount(k) => self.groups[k].limits.held,
            Constraint::TradeCount => {
                CountRange::new(0, self.trading.trade_limit.unwrap_or(usize::MAX))
            }
            _ => return None,
        })
    }

    /// The values that the constraint allows. A goal's own target is not the mandate's to limit.
    pub fn range(&self, constraint: Constraint) -> Interval {
        let at_most = |limit: Option<f64>| limit.map_or(Interval::ALL, Interval::at_most);
        match constraint {
            Constraint::Budget => self.budget(),
            Constraint::Funds => at_most(self.funds()),
            Constraint::Gross => at_most(self.exposure.gross_limit),
            Constraint::SideSize(side) => self.side(side).weight,
            Constraint::GroupWeight(k) => self.groups[k].limits.weight,
            Constraint::Linear(k) => self.linear[k].range,
            Constraint::Concentration => at_most(self.exposure.concentration.map(|it| it.limit)),
            Constraint::Turnover => at_most(self.trading.turnover_limit),
            Constraint::RiskLimit(k) => Interval::at_most(self.risk_limits[k].volatility),
            Constraint::Position(asset, side) => {
                self.sizes(asset, side).unwrap_or(Interval::point(0.0))
            }
            Constraint::Required(_) => Interval::at_least(1.0),
            Constraint::MinTrade(asset) => {
                Interval::at_least(entry(&self.trading.min_trades, asset))
            }
            Constraint::Lot(_) => Interval::at_most(0.0),
            _ => self.count_range(constraint).map_or(Interval::ALL, CountRange::interval),
        }
    }
}

impl Model<'_> {
    /// What the constraint limits, as the subject of a sentence.
    pub fn label(&self, constraint: Constraint) -> String {
        let (mandate, name) = (self.mandate, |asset: usize| self.names.label(asset));
        match constraint {
            Constraint::Budget => "the total weight".into(),
            Constraint::Funds => "the total weight with the costs of trading".into(),
            Constraint::Count => "the number of holdings".into(),
            Constraint::Gross => "the gross exposure".into(),
            Constraint::SideSize(side) => format!("the size of the {} side", side.name()),
            Constraint::SideCount(side) => format!("the number of {} holdings", side.name()),
            Constraint::GroupWeight(k) => format!("the weight of {}", mandate.groups[k].label),
            Constraint::GroupCount(k) => {
                format!("the number of holdings in {}", mandate.groups[k].label)
            }
            Constraint::Linear(k) => mandate.linear[k].label.to_string(),
            Constraint::Concentration => "the total of the large positions".into(),
            Constraint::Turnover => "the turnover".into(),
            Constraint::TradeCount => "the number of trades".into(),
            Constraint::RiskLimit(k) => format!("the volatility under risk limit {k}"),
            Constraint::Position(asset, Side::Long) => format!("the weight of {}", name(asset)),
            Constraint::Position(asset, _) => format!("the short position in {}", name(asset)),
            Constraint::Required(asset) => format!("the number of positions in {}", name(asset)),
            Constraint::MinTrade(asset) => format!("the trade in {}", name(asset)),
            Constraint::Lot(asset) => format!("the odd lot of the trade in {}", name(asset)),
            Constraint::TargetReturn => "the net return".into(),
            Constraint::TargetRisk => format!("the {}", self.deviation_name()),
        }
    }
}
