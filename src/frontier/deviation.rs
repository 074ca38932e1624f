//! How far points lie from a reference frontier, in percent (Chang et al. 2000; Kabbani).

use crate::error::{Number, Result, choose, ensure, invalid};
use crate::market::{Names, check_numbers};
use crate::memory;
use crate::sorting;

/// The most points in either list.
const MAX_POINTS: usize = 1_000_000;
/// How far past an end of the reference a point still counts as at that end, relative to the
/// reference's greatest coordinate.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy)]
enum Measure {
    Median,
    Mean,
    Risk,
    Return,
}

const MEASURES: [(&str, Measure); 4] = [
    ("median", Measure::Median),
    ("mean", Measure::Mean),
    ("risk", Measure::Risk),
    ("return", Measure::Return),
];

/// Turns a variance into a risk.
type Axis = fn(f64) -> f64;

const AXES: [(&str, Axis); 2] = [("variance", |variance| variance), ("volatility", f64::sqrt)];

/// The error, in percent, of `points` against a `reference` frontier, which is linear between its
/// own points. Each point is a (return, variance), and both lists may be in any order.
///
/// `axis` is the scale of risk: `variance` or `volatility`.
///
/// | `measure` | Meaning |
/// | --- | --- |
/// | `risk` | The mean excess of risk over the reference's at the same return |
/// | `return` | The mean shortfall of return from the reference's at the same risk |
/// | `median`, `mean` | Of each point's percentage deviation: the lesser of those two, in magnitude |
///
/// A point has an error only in a direction in which the reference brackets it. `risk` and `return`
/// leave out the points that have none; `median` and `mean` fail on a point that has neither.
///
/// ```
/// let reference = [(0.05, 0.01), (0.10, 0.03)];
/// let error = tabufolio::frontier_error("risk", "variance", &[(0.075, 0.022)], &reference)?;
/// assert!((error - 10.0).abs() < 1e-9);
/// # Ok::<(), tabufolio::Error>(())
/// ```
pub fn frontier_error(
    measure: &str,
    axis: &str,
    points: &[(f64, f64)],
    reference: &[(f64, f64)],
) -> Result<f64> {
    let (chosen, axis) = (choose("measure", measure, &MEASURES)?, choose("axis", axis, &AXES)?);
    check_counts(points.len(), reference.len())?;
    check_points(points, "point")?;
    check_points(reference, "reference point")?;
    let frontier = Reference::new(reference, axis)?;
    let mut errors = memory::with_capacity(points.len())?;
    for (index, &(mean, variance)) in points.iter().enumerate() {
        let risk = axis(variance);
        let excess = interpolate(&frontier.returns, &frontier.risks, mean)
            .and_then(|least| percent(risk - least, least));
        let shortfall = interpolate(&frontier.risks, &frontier.returns, risk)
            .and_then(|most| percent(most - mean, most));
        errors.extend(match chosen {
            Measure::Risk => excess,
            Measure::Return => shortfall,
            Measure::Median | Measure::Mean => {
                let least = excess.into_iter().chain(shortfall).map(f64::abs).reduce(f64::min);
                Some(least.ok_or_else(|| unmeasured(index, mean, variance))?)
            }
        });
    }
    let count = errors.len();
    ensure!(count > 0, "the reference frontier brackets no point, so there is no {measure} error");
    sorting::sort_by(&mut errors, f64::total_cmp);
    Ok(match chosen {
        Measure::Median => 0.5 * (errors[(count - 1) / 2] + errors[count / 2]),
        Measure::Mean | Measure::Risk | Measure::Return => {
            errors.iter().sum::<f64>() / count as f64
        }
    })
}

pub fn check_counts(points: usize, reference: usize) -> Result<()> {
    for (what, count) in [("points", points), ("reference points", reference)] {
        ensure!(
            (1..=MAX_POINTS).contains(&count),
            "an error measure takes 1 to {MAX_POINTS} {what}, not {count}"
        );
    }
    Ok(())
}

fn check_points(points: &[(f64, f64)], noun: &'static str) -> Result<()> {
    let names = Names::numbered(noun);
    let returns = memory::collected(points.iter().map(|point| point.0))?;
    check_numbers("return", &returns, f64::NEG_INFINITY, &names)?;
    check_numbers("variance", &memory::collected(points.iter().map(|point| point.1))?, 0.0, &names)
}

fn unmeasured(index: usize, mean: f64, variance: f64) -> crate::Error {
    let (mean, variance) = (Number(mean), Number(variance));
    invalid(format!(
        "point {index} has no percentage deviation: at its return {mean} and at its variance \
         {variance}, the reference frontier is 0 or has ended"
    ))
}

/// The reference's points that no other dominates: both lists rise strictly.
struct Reference {
    returns: Vec<f64>,
    risks: Vec<f64>,
}

impl Reference {
    fn new(points: &[(f64, f64)], axis: Axis) -> Result<Self> {
        let mut points = memory::collected(points.iter().map(|&(r, v)| (r + 0.0, axis(v + 0.0))))?;
        sorting::sort_by(&mut points, |a, b| a.1.total_cmp(&b.1).then(b.0.total_cmp(&a.0)));
        points.dedup_by(|riskier, kept| riskier.0 <= kept.0);
        Ok(Self {
            returns: memory::collected(points.iter().map(|point| point.0))?,
            risks: memory::collected(points.iter().map(|point| point.1))?,
        })
    }
}

/// yₖ + (yⱼ − yₖ)(x − xₖ)/(xⱼ − xₖ), where xₖ and xⱼ bracket x.
fn interpolate(xs: &[f64], ys: &[f64], x: f64) -> Option<f64> {
    let (first, last) = (*xs.first()?, *xs.last()?);
    let within = x.clamp(first, last);
    if (x - within).abs() > ROUNDING * first.abs().max(last.abs()) {
        return None;
    }
    let j = xs.partition_point(|&other| other < within);
    let between = |k: usize| ys[k] + (ys[j] - ys[k]) * ((within - xs[k]) / (xs[j] - xs[k]));
    Some(j.checked_sub(1).map_or(ys[0], between))
}

fn percent(difference: f64, base: f64) -> Option<f64> {
    let share = if difference == 0.0 { 0.0 } else { 100.0 * difference / base.abs() };
    share.is_finite().then_some(share)
}
