//! The convex envelope of one asset's states.
//!
//! In state s the asset costs d·x² + chargeₛ, where the charge is the price of the state's counts and
//! jumps; absent, it costs 0. The envelope of these arcs of one parabola is made of parts of them,
//! joined by straight *ramps*. A point on a ramp is a mix of the two states at its ends. For one state
//! beside absence this is the perspective reformulation of Frangioni and Gentile, "Perspective cuts
//! for a class of convex 0–1 mixed integer programs" (2006).

use super::column::{Column, Mix, Role};
use crate::error::Result;
use crate::memory;
use crate::model::{Interval, Side};
use crate::program::{Mask, Program, Segment, State};

/// The part of a state, or of absence, that lies on the envelope.
#[derive(Clone, Copy)]
pub struct Arc {
    state: Option<State>,
    weights: Interval,
    charge: f64,
    /// Where the envelope joins and leaves it.
    on_envelope: Interval,
    /// The slope of the ramp that leads to it.
    entry_slope: f64,
}

impl Arc {
    const ABSENCE: Self = Self::whole(None, Interval::point(0.0), 0.0);

    const fn whole(state: Option<State>, weights: Interval, charge: f64) -> Self {
        Self { state, weights, charge, on_envelope: weights, entry_slope: f64::NEG_INFINITY }
    }
}

/// Where a weight lies on an asset's envelope.
#[derive(Clone, Copy)]
pub struct Placement {
    pub asset: usize,
    pub weight: f64,
    /// The states at the ends of its ramp. On an arc, both are that arc's.
    pub mix: Mix,
    /// The share of `mix.to`.
    pub share: f64,
    /// The weights at those ends.
    pub ends: Interval,
}

impl Placement {
    /// The mix of an amount that each state has.
    #[inline]
    pub fn blend(&self, amount: impl Fn(Option<State>) -> f64) -> f64 {
        let from = amount(self.mix.from);
        if self.share == 0.0 { from } else { from + self.share * (amount(self.mix.to) - from) }
    }

    /// How far the asset is held, from 0 to 1.
    pub fn held(&self) -> f64 {
        self.blend(|state| state.is_some().into())
    }

    /// The state with the greater share.
    pub fn nearest(&self) -> Option<State> {
        if self.share > 0.5 { self.mix.to } else { self.mix.from }
    }

    /// x²·(1/z − 1) in the perspective's terms: what a unit of d adds to d·x² on the envelope.
    pub fn gain_from_split(&self) -> f64 {
        (self.weight - self.ends.lower) * (self.ends.upper - self.weight)
    }
}

/// The common tangent of two arcs, as the weights at which it touches them. `a` lies below `b`.
///
/// It touches the cheaper arc at its nearer end, and the dearer one √(Δcharge/d) from there. Of two
/// equal charges, that of absence counts as less.
#[inline]
fn common_tangent(a: &Arc, b: &Arc, d: f64) -> Interval {
    let rise = b.charge - a.charge;
    let length = if d > 0.0 { (rise.abs() / d).sqrt() } else { f64::INFINITY };
    let (near_a, near_b) = (a.weights.upper, b.weights.lower);
    match rise {
        _ if rise > 0.0 || rise == 0.0 && a.state.is_none() => {
            Interval::new(near_a, b.weights.clamp(near_a + length))
        }
        _ if rise < 0.0 || b.state.is_none() => {
            Interval::new(a.weights.clamp(near_b - length), near_b)
        }
        _ => Interval::new(near_a, near_b),
    }
}

/// Appends the arcs of an asset's envelope, by Andrew's monotone chain. `charges` is by segment.
#[inline]
pub fn trace(
    program: &Program<'_>,
    asset: usize,
    mask: Mask,
    d: f64,
    charges: &[f64],
    arcs: &mut Vec<Arc>,
) -> Result<()> {
    let (states, first) = (&program.states, arcs.len());
    memory::reserve(arcs, states.of_asset(asset).len() + 1)?;
    let mut absence = mask.meets(Mask::ABSENT);
    for state in states.states_in(asset, mask) {
        if absence && states.segments[state].side == Side::Long {
            absence = false;
            extend(arcs, first, Arc::ABSENCE, d);
        }
        extend(arcs, first, Arc::whole(Some(state), states.weights(state), charges[state]), d);
    }
    if absence {
        extend(arcs, first, Arc::ABSENCE, d);
    }
    Ok(())
}

/// Adds an arc to the chain that begins at `first`, and drops those that it hides.
#[inline(always)]
fn extend(arcs: &mut Vec<Arc>, first: usize, mut arc: Arc, d: f64) {
    while let Some(last) = arcs[first..].last_mut() {
        let ramp = common_tangent(last, &arc, d);
        let rise = arc.charge - last.charge;
        let climb = if rise == 0.0 { 0.0 } else { rise / (ramp.upper - ramp.lower) };
        let slope = d * (ramp.lower + ramp.upper) + climb;
        if slope == f64::INFINITY {
            return;
        }
        if slope >= last.entry_slope && slope > f64::NEG_INFINITY {
            last.on_envelope.upper = ramp.lower.max(last.on_envelope.lower);
            (arc.on_envelope.lower, arc.entry_slope) = (ramp.upper, slope);
            break;
        }
        arcs.pop();
    }
    arcs.push(arc);
}

/// The ramp between two neighbouring arcs.
#[inline]
fn ramp(pair: &[Arc]) -> (Interval, Mix) {
    let ends = Interval::new(pair[0].on_envelope.upper, pair[1].on_envelope.lower);
    (ends, Mix { from: pair[0].state, to: pair[1].state, rate: 1.0 / (ends.upper - ends.lower) })
}

/// Where `weight` lies. Beyond either end of the envelope, it counts as on the last arc.
#[inline]
pub fn place(arcs: &[Arc], asset: usize, weight: f64) -> Placement {
    let next =
        arcs.iter().position(|arc| weight <= arc.on_envelope.upper).unwrap_or(arcs.len() - 1);
    if next > 0 && weight < arcs[next].on_envelope.lower {
        let (ends, mix) = ramp(&arcs[next - 1..=next]);
        return Placement { asset, weight, mix, share: (weight - ends.lower) * mix.rate, ends };
    }
    // Where arcs meet at 0, absence is the one to take.
    let is_absent = weight == 0.0 && arcs.iter().any(|arc| arc.state.is_none());
    let state = arcs[next].state.filter(|_| !is_absent);
    let mix = Mix { from: state, to: state, rate: 0.0 };
    Placement { asset, weight, mix, share: 0.0, ends: Interval::point(weight) }
}

/// Appends the envelope's columns, which lead outwards from a weight of 0. Those on the way to an
/// envelope that does not reach 0 are forced to be full. `count_charges` is by segment.
#[inline]
pub fn columns(
    program: &Program<'_>,
    asset: usize,
    arcs: &[Arc],
    d: f64,
    count_charges: &[f64],
    columns: &mut Vec<Column>,
) -> Result<()> {
    let last = arcs.len() - 1;
    let domain = Interval::new(arcs[0].on_envelope.lower, arcs[last].on_envelope.upper);
    for segment in program.states.of_asset(asset) {
        let own = &program.states.segments[segment];
        let cutter = Cutter { program, segment, own, domain, d, count_charges };
        for (k, arc) in arcs.iter().enumerate() {
            let Interval { lower, upper } = arc.on_envelope;
            let lower = if k == 0 { lower.min(0.0) } else { lower };
            let upper = if k == last { upper.max(0.0) } else { upper };
            if let Some(column) =
                cutter.cut(Interval::new(lower, upper), Role::Curve, Mix::default())
            {
                memory::push(columns, column)?;
            }
            if k < last && arc.on_envelope.upper < arcs[k + 1].on_envelope.lower {
                let (ends, mix) = ramp(&arcs[k..=k + 1]);
                let role =
                    if mix.from == Some(own.state) { Role::UpperRamp } else { Role::LowerRamp };
                if let Some(column) = cutter.cut(ends, role, mix) {
                    memory::push(columns, column)?;
                }
            }
        }
    }
    Ok(())
}

/// [`trace`] and [`columns`] at once, for the commonest envelope: absence or one long `segment`, at a
/// `charge` from 0. A ramp runs from 0 to a knee, and the curve goes on from there.
#[inline]
pub fn trace_in_or_out(
    program: &Program<'_>,
    segment: usize,
    d: f64,
    charge: f64,
    arcs: &mut Vec<Arc>,
) -> Result<[Column; 2]> {
    let Segment { asset, weights, .. } = program.states.segments[segment];
    let mut held = Arc::whole(Some(segment), weights, charge);
    let knee = common_tangent(&Arc::ABSENCE, &held, d).upper;
    held.on_envelope.lower = knee;
    memory::reserve(arcs, 2)?;
    arcs.extend([Arc::ABSENCE, held]);
    let curve = Column {
        asset,
        segment,
        role: Role::Curve,
        origin: knee,
        bounds: Interval::new(0.0, weights.upper - knee),
        mix: Mix::default(),
        split: d,
        surcharge: 2.0 * d * knee,
        reward: program.reward.slope[segment],
        is_shut: false,
    };
    let mix = Mix { from: None, to: Some(segment), rate: 1.0 / knee };
    let (bounds, surcharge) = (Interval::new(0.0, knee), d * knee + mix.rate * charge);
    Ok([Column { role: Role::LowerRamp, origin: 0.0, bounds, mix, surcharge, ..curve }, curve])
}

/// Makes the columns of one segment, from an envelope that spans `domain`.
struct Cutter<'c> {
    program: &'c Program<'c>,
    segment: usize,
    own: &'c Segment,
    domain: Interval,
    d: f64,
    count_charges: &'c [f64],
}

impl Cutter<'_> {
    /// The column for what the segment has of this part of the envelope.
    #[inline(always)]
    fn cut(&self, part: Interval, role: Role, mix: Mix) -> Option<Column> {
        let Self { program, segment, own, domain, d, count_charges } = *self;
        let piece = part.intersect(own.span);
        if piece.lower >= piece.upper {
            return None;
        }
        let origin = if own.side == Side::Long { piece.lower } else { piece.upper };
        let bounds =
            Interval::new(piece.clamp(domain.lower), piece.clamp(domain.upper)).shifted(-origin);
        let surcharge = match role {
            Role::Curve => 2.0 * d * origin,
            _ => d * (part.lower + part.upper) + mix.slope(|s| s.map_or(0.0, |s| count_charges[s])),
        };
        let reward = program.reward.slope[segment] + mix.slope(|s| program.reward.jump_of(s));
        let (asset, is_shut) = (own.asset, false);
        Some(Column {
            asset,
            segment,
            role,
            origin,
            bounds,
            mix,
            split: d,
            surcharge,
            reward,
            is_shut,
        })
    }
}
