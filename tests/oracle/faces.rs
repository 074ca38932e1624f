//! The optimum in extended precision, by trying every combination of states and its active faces.
//!
//! On a face, some limits hold as equations, and the KKT conditions have a closed form. Let x₀ have
//! the least variance there, v₀, and the return r₀. Let d be the move within the face that solves
//! Σd = μ, and a = μᵀd = dᵀΣd. The frontier is x₀ + t·d, with variance v₀ + t²a and return r₀ + ta,
//! and each goal picks its t. If that point breaks limits, then one of them is active at the
//! optimum, so each is tried in turn. If the face has no best point, every limit is tried.
//!
//! It takes every rule but market impact, risk limits, accounts and scenario risk.

use crate::case::{Case, INFINITY};
use crate::piece::{Form, Piece};
use crate::states::for_each_combination;
use crate::wide::{Wide, dot, wide};
use tabufolio::Goal;

/// A sum this small beside its terms is 0, in extended precision.
const NOISE: f64 = 1e-27;
/// A row that no weight can change may miss by the rounding of its data, as 3 × ⅓ misses 1.
const DATA_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// An excess return must be this share of its terms to give a ratio. The data's rounding makes less.
const LEAST_EXCESS: f64 = 1e-12;

/// A portfolio that meets every rule, with its figures from before the weights were rounded.
#[derive(Debug)]
pub struct Witness {
    pub weights: Vec<f64>,
    pub objective: f64,
    pub variance: f64,
}

pub fn can_solve(case: &Case) -> bool {
    case.scenario_risk.is_none()
        && !case.has_impact()
        && case.risk_limits.is_empty()
        && case.prices.is_none()
}

/// The best portfolio, if there is any.
pub fn optimum(case: &Case) -> Option<Witness> {
    assert!(can_solve(case));
    let mut best = None;
    for_each_combination(case, |states| {
        let Some(piece) = Piece::new(case, states) else { return };
        let mut equations = piece.equations.iter();
        let face = equations.try_fold(Face::whole(piece.free.len()), |face, equation| {
            face.restricted(equation).or_else(|| face.miss(equation).is_none().then_some(face))
        });
        if let Some(face) = face {
            Search::new(&piece, &mut best).visit(&face, 0);
        }
    });
    best
}

/// The return that a ratio is measured above.
pub fn rate(case: &Case) -> Wide {
    let (cash, held) = (wide(case.cash_return), case.market.mean.iter().zip(&case.benchmark));
    let terms = held.map(|(&mean, &weight)| (wide(mean) - cash) * wide(weight)).chain([cash]);
    let tracked = if case.goal == Goal::MaxInformationRatio { terms.sum() } else { wide(0.0) };
    tracked + wide(case.level)
}

/// a + b·c, or exactly 0 where only noise is left.
fn cancelled(a: Wide, b: Wide, c: Wide) -> Wide {
    if b.high == 0.0 || c.high == 0.0 {
        return a;
    }
    let sum = a + b * c;
    if sum.high.abs() <= NOISE * a.high.abs() { wide(0.0) } else { sum }
}

fn product(a: &[Wide], b: &[Wide]) -> Wide {
    a.iter().zip(b).fold(wide(0.0), |sum, (&a, &b)| cancelled(sum, a, b))
}

fn moved(from: &[Wide], step: Wide, direction: &[Wide]) -> Vec<Wide> {
    from.iter().zip(direction).map(|(&x, &d)| cancelled(x, step, d)).collect()
}

/// A point, plus any mix of the directions.
struct Face {
    origin: Vec<Wide>,
    directions: Vec<Vec<Wide>>,
}

impl Face {
    fn whole(size: usize) -> Self {
        let unit = |i: usize| (0..size).map(|j| wide(f64::from(i == j))).collect();
        Self { origin: vec![wide(0.0); size], directions: (0..size).map(unit).collect() }
    }

    fn is_constant(&self, form: &Form) -> bool {
        self.directions.iter().all(|direction| product(&form.slopes, direction).high == 0.0)
    }

    /// The value of a form that is constant on the face, unless that is 0 but for rounding.
    fn miss(&self, form: &Form) -> Option<f64> {
        let size = form.size_at(&self.origin).max(1.0);
        Some(form.at(&self.origin).high).filter(|value| value.abs() > DATA_ROUNDING * size)
    }

    /// The part where the form is 0; `None` if it is constant on the face.
    fn restricted(&self, form: &Form) -> Option<Self> {
        let rates: Vec<Wide> = self.directions.iter().map(|d| product(&form.slopes, d)).collect();
        let pivot = (0..rates.len())
            .max_by(|&a, &b| rates[a].high.abs().total_cmp(&rates[b].high.abs()))
            .filter(|&pivot| rates[pivot].high != 0.0)?;
        let zeroed =
            |x: &[Wide], value: Wide| moved(x, -value / rates[pivot], &self.directions[pivot]);
        let others = (0..rates.len()).filter(|&k| k != pivot);
        Some(Self {
            origin: zeroed(&self.origin, form.at(&self.origin)),
            directions: others.map(|k| zeroed(&self.directions[k], rates[k])).collect(),
        })
    }
}

/// What the goal makes of a face, if the limits are ignored.
enum Best {
    At(Vec<Wide>),
    /// It lies at no finite point, or at no single one.
    Outside,
    /// The level is out of reach.
    Nothing,
}

struct Search<'a> {
    piece: &'a Piece<'a>,
    reward: Form,
    /// The net return above a ratio's rate.
    excess: Form,
    best: &'a mut Option<Witness>,
}

impl<'a> Search<'a> {
    fn new(piece: &'a Piece<'a>, best: &'a mut Option<Witness>) -> Self {
        let reward = piece.reward();
        Self { piece, excess: reward.clone().shifted(-rate(piece.case)), reward, best }
    }

    /// `barred` has a bit for each limit whose faces were tried already.
    fn visit(&mut self, face: &Face, mut barred: u64) {
        let limits = &self.piece.limits;
        let mut open = Vec::new();
        for (k, limit) in limits.iter().enumerate() {
            if !face.is_constant(limit) {
                open.push(k);
            } else if face.miss(limit).is_some_and(|value| value < 0.0) {
                return;
            }
        }
        match self.best_on(face) {
            Best::Nothing => return,
            Best::Outside => {}
            Best::At(x) => {
                let witness = self.witness(&x);
                if witness.objective >= self.best.as_ref().map_or(INFINITY, |it| it.objective) {
                    return;
                }
                open.retain(|&k| limits[k].at(&x).high < -NOISE * limits[k].size_at(&x));
                if open.is_empty() {
                    *self.best = Some(witness);
                }
            }
        }
        for k in open {
            if barred >> k & 1 == 0 {
                self.visit(&face.restricted(&limits[k]).unwrap(), barred);
                barred |= 1 << k;
            }
        }
    }

    fn active(&self, x: &[Wide]) -> Vec<Wide> {
        let Piece { case, states, free, .. } = self.piece;
        let mut weights: Vec<Wide> = states.iter().map(|state| wide(state.lower)).collect();
        free.iter().zip(x).for_each(|(&asset, &weight)| weights[asset] = weight);
        let less = |(&x, &b): (&Wide, &f64)| cancelled(x, wide(-1.0), wide(b));
        weights.iter().zip(&case.benchmark).map(less).collect()
    }

    /// Σ times a move of the free weights, for every asset.
    fn covariances(&self, direction: &[Wide]) -> Vec<Wide> {
        let Piece { case, free, .. } = self.piece;
        let with = |row: &[f64]| {
            let terms = free.iter().zip(direction);
            terms.fold(wide(0.0), |sum, (&asset, &d)| cancelled(sum, wide(row[asset]), d))
        };
        case.market.covariance.chunks(case.assets()).map(with).collect()
    }

    /// x₀ and d, by making the directions conjugate; `None` if one of them carries no risk.
    fn frontier(&self, face: &Face) -> Option<(Vec<Wide>, Vec<Wide>)> {
        let (mut safest, mut ascent) = (face.origin.clone(), vec![wide(0.0); face.origin.len()]);
        let mut directions = face.directions.clone();
        while let Some(direction) = directions.pop() {
            let covariances = self.covariances(&direction);
            let of_free: Vec<Wide> = self.piece.free.iter().map(|&i| covariances[i]).collect();
            let curvature = product(&of_free, &direction);
            if curvature.high <= 0.0 {
                return None;
            }
            let slope = product(&covariances, &self.active(&safest));
            safest = moved(&safest, -slope / curvature, &direction);
            ascent =
                moved(&ascent, product(&self.reward.slopes, &direction) / curvature, &direction);
            for other in &mut directions {
                *other = moved(other, -product(&of_free, other) / curvature, &direction);
            }
        }
        Some((safest, ascent))
    }

    fn best_on(&self, face: &Face) -> Best {
        let Case { goal, level, .. } = *self.piece.case;
        let is_linear = goal == Goal::RiskAversion && level == 0.0;
        if is_linear && !face.directions.is_empty() {
            return Best::Outside;
        }
        let Some((safest, ascent)) = self.frontier(face) else { return Best::Outside };
        let (gain, level) = (dot(&self.reward.slopes, &ascent), wide(level));
        let least_variance = || variance(self.piece.case, &self.active(&safest));
        let is_flat = gain.high <= 0.0;
        let step = match goal {
            Goal::RiskAversion if is_flat => wide(0.0),
            Goal::RiskAversion => (wide(1.0) - level) / (wide(2.0) * level),
            Goal::TargetReturn => match level - self.reward.at(&safest) {
                lack if lack.high <= 0.0 => wide(0.0),
                _ if is_flat => return Best::Nothing,
                lack => lack / gain,
            },
            Goal::TargetRisk => match level * level - least_variance() {
                room if room.high < 0.0 => return Best::Nothing,
                _ if is_flat => wide(0.0),
                room => (room / gain).sqrt(),
            },
            _ => match self.excess.at(&safest) {
                excess if excess.high <= LEAST_EXCESS * self.excess.size_at(&safest) => {
                    return Best::Outside;
                }
                excess => least_variance() / excess,
            },
        };
        Best::At(moved(&safest, step, &ascent))
    }

    fn witness(&self, x: &[Wide]) -> Witness {
        let case = self.piece.case;
        let (reward, variance) = (self.reward.at(x).high, variance(case, &self.active(x)).high);
        let objective = match case.goal {
            Goal::RiskAversion => case.level * variance - (1.0 - case.level) * reward,
            Goal::TargetReturn => variance,
            Goal::TargetRisk => -reward,
            _ => -self.excess.at(x).high / variance.sqrt(),
        };
        let weights = self.piece.portfolio(x.iter().map(|weight| weight.high));
        Witness { weights, objective, variance }
    }
}

/// The variance of these active weights.
pub fn variance(case: &Case, active: &[Wide]) -> Wide {
    let held = || active.iter().enumerate().filter(|(_, weight)| weight.high != 0.0);
    let total = held().fold(wide(0.0), |total, (i, &weight)| {
        let row = &case.market.covariance[i * active.len()..];
        cancelled(total, weight, held().map(|(j, &other)| wide(row[j]) * other).sum())
    });
    if total.high > 0.0 { total } else { wide(0.0) }
}
