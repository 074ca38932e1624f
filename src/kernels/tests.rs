//! Each instruction set against scalar loops.

use super::*;
use crate::random::Random;

fn numbers(random: &mut Random, len: usize) -> Vec<f64> {
    (0..len).map(|_| random.uniform() - 0.5).collect()
}

fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!((found - expected).abs() <= tolerance, "{found} != {expected}");
    }
}

fn for_each_shape(test: impl Fn(Kernels, &mut Random, usize, usize)) {
    let mut random = Random::new(1, 0);
    for kernels in Kernels::all() {
        for width in [0, 1, 3, 4, 8, 11, 12, 16, 29, 32, 45, 70] {
            for depth in [0, 1, 5, 17] {
                test(kernels, &mut random, width, depth);
            }
        }
    }
}

#[test]
fn dot_combine_and_least() {
    for_each_shape(|kernels, random, width, depth| {
        let stride = width + 3;
        let (matrix, weights) = (numbers(random, depth * stride), numbers(random, depth));
        let start = numbers(random, width);
        let expected: Vec<f64> = (0..width)
            .map(|j| {
                start[j] + (0..depth).map(|k| weights[k] * matrix[k * stride + j]).sum::<f64>()
            })
            .collect();
        let mut found = start.clone();
        kernels.combine(&mut found, &weights, &matrix, stride);
        assert_close(&found, &expected, 1e-14);
        let least = start.iter().copied().fold(f64::INFINITY, f64::min);
        assert_eq!(kernels.least(&[&[f64::NAN], &start[..]].concat()), least);
        let dot = start.iter().zip(&expected).map(|(a, b)| a * b).sum();
        assert_close(&[kernels.dot(&start, &expected)], &[dot], 1e-14);
    });
}

#[test]
fn outer_and_inner_products() {
    for_each_shape(|kernels, random, width, depth| {
        let (rows, columns) = (8, padded(width));
        let (a, b) = (numbers(random, depth * rows), numbers(random, depth * columns));
        let start = numbers(random, rows * columns);
        let entry = |i: usize, j: usize| -> f64 {
            (0..depth).map(|k| a[k * rows + i] * b[k * columns + j]).sum()
        };
        let expected: Vec<f64> =
            (0..rows * columns).map(|at| start[at] - entry(at / columns, at % columns)).collect();

        let mut found = start.clone();
        let (a_stride, b_stride) = (rows, columns);
        let product = Product { a: &a, a_stride, b: &b, b_stride, rows, columns, depth };
        kernels.subtract_product(&mut found, columns, product);
        assert_close(&found, &expected, 1e-14);

        let mut found = start.clone();
        for k in 0..depth {
            let (column, row) = (&a[k * rows..][..rows], &b[k * columns..][..columns]);
            kernels.subtract_outer(&mut found, columns, column, row);
        }
        assert_close(&found, &expected, 1e-14);

        let mut found = vec![0.0; columns];
        kernels.column_dots(&mut found, &b, &b);
        let squares = |j: usize| (0..depth).map(|k| b[k * columns + j].powi(2)).sum();
        assert_close(&found, &(0..columns).map(squares).collect::<Vec<f64>>(), 1e-14);
    });
}

#[test]
fn scans_find_the_best_entry_weight() {
    for_each_shape(|kernels, random, width, _| {
        let len = padded(width);
        let [offset, slope, row, tilt] = [(); 4].map(|()| numbers(random, len));
        let curvature: Vec<f64> = numbers(random, len).iter().map(|c| c + 0.6).collect();
        let (lower, upper) = (vec![0.05; len], vec![0.45; len]);
        let (lower, upper) = (&lower, &upper);
        let entrants =
            Entrants { offset: &offset, slope: &slope, curvature: &curvature, lower, upper };
        let leaver = Leaver { price: 0.3, weight: 0.2, stiffness: 1.5 };
        let on_grid = |most: f64, coupling: &dyn Fn(usize, f64) -> f64| -> Vec<f64> {
            let price = |j: usize, a: f64| {
                0.3 + offset[j] + a * slope[j] + a * a * curvature[j] + coupling(j, a)
            };
            let weights = || (50..=450).map(|step| f64::from(step) / 1000.0);
            (0..len).map(|j| weights().map(|a| price(j, a)).fold(most, f64::min)).collect()
        };

        let mut found = vec![0.4; len];
        let least = kernels.price_swaps(&mut found, &entrants, leaver, &row);
        assert_close(
            &found,
            &on_grid(f64::INFINITY, &|j, a| 1.5 * (a * row[j] - 0.2).powi(2)),
            1e-6,
        );
        assert_eq!(least, found.iter().copied().fold(f64::INFINITY, f64::min));

        let mut found = vec![0.4; len];
        kernels.screen_swaps(&mut found, &entrants, leaver, &row, 0.1, &tilt);
        assert_close(
            &found,
            &on_grid(0.4, &|j, a| -a * 0.2 * (1.5 * row[j] - 0.1 - tilt[j])),
            1e-6,
        );
    });
}

#[test]
fn sums_over_chosen_rows_and_places() {
    for_each_shape(|kernels, random, width, depth| {
        let (len, stride) = (padded(width), padded(width) + 3);
        let (matrix, weights) = (numbers(random, 9 * stride), numbers(random, depth));
        let terms: Vec<_> = weights.iter().map(|&weight| (random.below(9), weight)).collect();
        let mut found = numbers(random, len);
        let column =
            |j: usize| terms.iter().map(|it| it.1 * matrix[it.0 * stride + j]).sum::<f64>();
        let expected: Vec<f64> = (0..len).map(|j| found[j] + column(j)).collect();
        kernels.combine_some(&mut found, &terms, &matrix, stride);
        assert_close(&found, &expected, 1e-14);

        let places: Vec<u32> = terms.iter().map(|term| (term.0 * stride) as u32).collect();
        assert_close(&[kernels.sparse_dot(&weights, &places, &matrix)], &[column(0)], 1e-14);
    });
}

#[test]
fn a_line_search_finds_the_hinges_within_a_step() {
    for_each_shape(|kernels, random, width, _| {
        let (len, step) = (padded(2 * width), 0.7);
        let [residuals, rates] = [(); 2].map(|()| numbers(random, len));
        let signs: Vec<f64> =
            (0..len).map(|s| if s % 5 == 0 { 0.0 } else { residuals[s].signum() }).collect();
        let (mut approaches, mut places) = (vec![0.0; len], vec![0; len]);
        kernels.approaches(&mut approaches, &signs, &residuals, &rates);
        let count = kernels.places_up_to(&mut places, &approaches, -1.0 / step);
        let crosses = |s: &usize| signs[*s] * (residuals[*s] + step * rates[*s]) < 0.0;
        let expected: Vec<u32> = (0..len).filter(crosses).map(|s| s as u32).collect();
        assert_eq!(places[..count], expected);
    });
}

#[test]
fn values_past_their_limits_are_listed_and_the_padding_is_not() {
    for_each_shape(|kernels, random, width, _| {
        let len = 2 * width + 1;
        let [mut values, low] = [(); 2].map(|()| numbers(random, padded(len)));
        let high: Vec<f64> = low.iter().map(|low| low + 0.4).collect();
        for (k, value) in values.iter_mut().enumerate() {
            *value = *[low[k], high[k], f64::NAN].get(k % 7).unwrap_or(value);
        }
        let mut places = vec![0; len];
        let count = kernels.places_outside(&mut places, &values, &low, &high);
        let expected = (0..len).filter(|&k| !(low[k]..=high[k]).contains(&values[k]));
        assert!(places[..count].iter().map(|&k| k as usize).eq(expected));
    });
}

#[test]
fn every_vector_set_rounds_a_multiply_add_once() {
    for_each_shape(|kernels, random, width, _| {
        let [a, b, start] = [(); 3].map(|()| numbers(random, padded(width)));
        let plus = |sum: f64, a: f64, b: f64| match kernels {
            Kernels::PORTABLE => sum + a * b,
            _ => a.mul_add(b, sum),
        };
        let mut found = start.clone();
        kernels.column_dots(&mut found, &a, &b);
        kernels.subtract_outer(&mut found, 0, &[0.3], &a);
        for j in 0..start.len() {
            assert_eq!(found[j], plus(plus(start[j], a[j], b[j]), -0.3, a[j]));
        }
    });
}

#[test]
fn the_scans_pass_over_nan_and_agree_bit_for_bit() {
    for_each_shape(|kernels, random, width, _| {
        let len = padded(width);
        let [mut offset, mut slope, row] = [(); 3].map(|()| numbers(random, len));
        offset.iter_mut().step_by(5).for_each(|offset| *offset = f64::INFINITY);
        slope.iter_mut().step_by(3).for_each(|slope| *slope = f64::NAN);
        let (lower, upper, curvature) = (&vec![0.0; len], &vec![0.45; len], &vec![0.7; len]);
        let entrants = Entrants { offset: &offset, slope: &slope, curvature, lower, upper };
        let leaver = Leaver { price: 0.3, weight: 0.2, stiffness: 1.5 };
        let scan = |kernels: Kernels| {
            let (mut prices, mut scores) = (vec![0.0; len], vec![9.0; len]);
            let least = kernels.price_swaps(&mut prices, &entrants, leaver, &row);
            kernels.screen_swaps(&mut scores, &entrants, leaver, &row, 0.1, &row);
            (prices, scores, least)
        };

        let (prices, scores, least) = scan(kernels);
        for j in 0..len {
            let is_closed = j % 5 == 0 || j % 3 == 0;
            assert_eq!((prices[j] == f64::INFINITY, scores[j] == 9.0), (is_closed, is_closed));
        }
        if kernels != Kernels::PORTABLE {
            assert_eq!((prices, scores, least), scan(Kernels::without_avx512()));
        }
        let mut places = vec![0; len];
        let count = kernels.places_up_to(&mut places, &slope, 1.0);
        assert!(places[..count].iter().copied().eq((0..len as u32).filter(|j| j % 3 != 0)));
    });
}
