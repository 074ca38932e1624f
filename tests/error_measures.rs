//! The error measures, on a frontier small enough to work by hand and on the paper's points.

mod common;

use common::numbers;
use tabufolio::frontier_error;

/// (return, variance), out of order, with a repeat and a dominated point.
const REFERENCE: [(f64, f64); 5] = [(4.0, 9.0), (1.0, 1.0), (3.0, 4.0), (3.0, 4.0), (0.5, 2.0)];

#[track_caller]
fn assert_error(measure: &str, axis: &str, points: &[(f64, f64)], expected: f64) {
    let found = frontier_error(measure, axis, points, &REFERENCE).unwrap();
    assert!((found - expected).abs() < 1e-12, "{found}, not {expected}");
}

#[test]
fn each_direction_is_interpolated_on_the_chosen_axis() {
    let point = [(2.0, 4.0)];
    assert_error("risk", "variance", &point, 100.0 * 1.5 / 2.5);
    assert_error("risk", "volatility", &point, 100.0 * 0.5 / 1.5);
    assert_error("return", "variance", &[(3.0, 6.25)], 100.0 * 0.45 / 3.45);
    assert_error("return", "volatility", &[(3.0, 6.25)], 100.0 * 0.5 / 3.5);
    assert_error("mean", "variance", &point, 100.0 / 3.0);
    assert_error("risk", "variance", &[(3.0, 3.0)], -25.0);
}

#[test]
fn a_point_counts_only_where_it_is_bracketed() {
    let points = [(0.5, 1.0), (4.0, 9.9), (3.0, 4.0)];
    assert_error("risk", "variance", &points, 5.0);
    assert_error("return", "variance", &points, 25.0);
    assert_error("mean", "variance", &points, 20.0);
    assert_error("median", "variance", &points, 10.0);
    assert_error("median", "variance", &points[..2], 30.0);
    assert_error("mean", "variance", &[(4.0 + 1e-15, 9.0 + 1e-14)], 0.0);
}

#[test]
fn what_cannot_be_measured_is_refused() {
    let refusal = |measure, axis, points: &[(f64, f64)], reference: &[(f64, f64)]| {
        frontier_error(measure, axis, points, reference).unwrap_err().to_string()
    };
    let (good, far) = ((2.0, 4.0), (0.0, 20.0));
    for (message, words) in [
        (refusal("mean", "variance", &[good, far], &REFERENCE), "point 1 has no percentage"),
        (refusal("risk", "variance", &[far], &REFERENCE), "brackets no point"),
        (refusal("risk", "variance", &[good], &[(2.0, 0.0)]), "brackets no point"),
        (refusal("mode", "variance", &[good], &REFERENCE), "choose from median, mean"),
        (refusal("mean", "risk", &[good], &REFERENCE), "choose from variance, volatility"),
        (refusal("mean", "variance", &[], &REFERENCE), "points, not 0"),
        (refusal("mean", "variance", &[(f64::NAN, 1.0)], &REFERENCE), "return of point 0"),
        (refusal("mean", "variance", &[good], &[(1.0, -1.0)]), "variance of reference point 0"),
    ] {
        assert!(message.contains(words), "{message}");
    }
}

fn published(file: &str) -> Vec<(f64, f64)> {
    numbers(file).chunks(2).map(|pair| (pair[0], pair[1])).collect()
}

fn median_and_mean(set: usize, axis: &str, points: &[(f64, f64)]) -> String {
    let reference = published(&format!("orlib/portef{set}.txt"));
    let error = |measure| frontier_error(measure, axis, points, &reference).unwrap();
    format!("{:.4} / {:.4}", error("median"), error("mean"))
}

#[test]
#[ignore = "needs the public data"]
fn the_authors_points_give_the_reference_figures() {
    let expected = [
        "1.8025 / 2.2656",
        "4.0957 / 4.6092",
        "1.2452 / 1.2809",
        "2.3673 / 3.0896",
        "1.3540 / 1.2349",
    ];
    for (set, expected) in (1..).zip(expected) {
        let points = published(&format!("kabbani/portcef{set}.csv"));
        assert_eq!(median_and_mean(set, "variance", &points), expected);
    }
}
