//! The checks that several setters share.

use crate::error::{Number, Result, ensure};
use crate::market::MAX_MAGNITUDE;
use crate::model::mandate::{Limits, MAX_WEIGHT};
use crate::model::{CountRange, Interval};

/// Checks a buy-in and a cap. `noun` is "weight" or "short size", and `whose` may name an asset.
pub fn bounds(noun: &str, min: f64, max: f64, whose: impl Fn() -> String) -> Result<()> {
    for (end, size) in [("minimum", min), ("maximum", max)] {
        ensure!(
            (0.0..=MAX_WEIGHT).contains(&size),
            "the {end} {noun}{} is {}; it must be from 0 to {MAX_WEIGHT}",
            whose(),
            Number(size)
        );
    }
    let (from, to) = (Number(min), Number(max));
    ensure!(min <= max, "the minimum {noun}{} is {from}, above the maximum {to}", whose());
    Ok(())
}

/// Checks a range whose ends may be infinite.
pub fn range(what: &str, lower: f64, upper: f64) -> Result<Interval> {
    let (from, to) = (Number(lower), Number(upper));
    ensure!(
        lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY,
        "{what} must be from {from} to {to}, which holds no number"
    );
    Ok(Interval::new(lower, upper))
}

/// Checks the limits of `whom`: a group or a side.
pub fn limits(whom: &str, weight: Interval, held: CountRange) -> Result<Limits> {
    let CountRange { least, most } = held;
    let weight = range(&format!("the {whom}'s weight"), weight.lower, weight.upper)?;
    ensure!(
        least <= most,
        "the {whom}'s least number of holdings is {least}, above its greatest, {most}"
    );
    Ok(Limits { weight, held })
}

/// Checks an upper limit. One too great to matter, such as infinity, gives `None`.
pub fn upper_limit(what: &str, limit: f64) -> Result<Option<f64>> {
    ensure!(limit >= 0.0, "{what} is {}; it must be at least 0", Number(limit));
    Ok((limit <= MAX_MAGNITUDE).then_some(limit))
}

pub fn finite(what: &str, value: f64) -> Result<f64> {
    ensure!(
        value.abs() <= MAX_MAGNITUDE,
        "{what} is {}; it must be a finite number, at most {MAX_MAGNITUDE:e} in magnitude",
        Number(value)
    );
    Ok(value)
}
