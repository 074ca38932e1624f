//! Dense linear algebra on row-major slices.

use super::LANES;
use super::lanes::Lanes;

/// AᵀB, where A is `depth` × `rows` and B is `depth` × `columns`. `rows` and `columns` are padded.
#[derive(Clone, Copy)]
pub struct Product<'a> {
    pub a: &'a [f64],
    pub a_stride: usize,
    pub b: &'a [f64],
    pub b_stride: usize,
    pub rows: usize,
    pub columns: usize,
    pub depth: usize,
}

/// Whether `count` rows of `width` numbers, `stride` apart, lie within `matrix`.
#[inline(always)]
fn covers(matrix: &[f64], stride: usize, count: usize, width: usize) -> bool {
    count == 0 || (count - 1).saturating_mul(stride).saturating_add(width) <= matrix.len()
}

#[inline(always)]
pub fn dot<V: Lanes>(a: &[f64], b: &[f64]) -> f64 {
    let b = &b[..a.len()];
    let (a_blocks, b_blocks) = (a.chunks_exact(2 * LANES), b.chunks_exact(2 * LANES));
    let tail = a_blocks.remainder().iter().zip(b_blocks.remainder());
    let (mut even, mut odd) = (V::splat(0.0), V::splat(0.0));
    for (a, b) in a_blocks.zip(b_blocks) {
        even = even.plus(V::load(a, 0), V::load(b, 0));
        odd = odd.plus(V::load(a, LANES), V::load(b, LANES));
    }
    let mut total = even.add(odd).sum();
    for (a, b) in tail {
        total += a * b;
    }
    total
}

#[inline(always)]
pub fn combine<V: Lanes>(out: &mut [f64], weights: &[f64], matrix: &[f64], stride: usize) {
    assert!(covers(matrix, stride, weights.len(), out.len()));
    let mut at = 0;
    while at + LANES <= out.len() {
        let (out, matrix) = (&mut out[at..], matrix.as_ptr().wrapping_add(at));
        // SAFETY: each block is within `out`, and the assertion covers that width of every row.
        at += unsafe {
            match out.len() / LANES {
                1 => combine_block::<V, 1>(out, weights, matrix, stride),
                2 => combine_block::<V, 2>(out, weights, matrix, stride),
                3 => combine_block::<V, 3>(out, weights, matrix, stride),
                4..8 => combine_block::<V, 4>(out, weights, matrix, stride),
                _ => combine_block::<V, 8>(out, weights, matrix, stride),
            }
        };
    }
    for (column, total) in out.iter_mut().enumerate().skip(at) {
        for (k, weight) in weights.iter().enumerate() {
            *total += weight * matrix[k * stride + column];
        }
    }
}

/// Does the first `WIDTH` vectors of `combine`, and returns how many numbers that is.
///
/// # Safety
/// That many numbers must be readable in each of `weights.len()` rows.
#[inline(always)]
unsafe fn combine_block<V: Lanes, const WIDTH: usize>(
    out: &mut [f64],
    weights: &[f64],
    matrix: *const f64,
    stride: usize,
) -> usize {
    let out = &mut out[..WIDTH * LANES];
    let mut sums = [V::splat(0.0); WIDTH];
    for (k, &weight) in weights.iter().enumerate() {
        for (v, sum) in sums.iter_mut().enumerate() {
            // SAFETY: the caller's promise.
            let entries = unsafe { V::read(matrix.add(k * stride + v * LANES)) };
            *sum = sum.plus(V::splat(weight), entries);
        }
    }
    for (v, sum) in sums.into_iter().enumerate() {
        sum.add(V::load(out, v * LANES)).store(out, v * LANES);
    }
    WIDTH * LANES
}

#[inline(always)]
pub fn subtract_outer<V: Lanes>(matrix: &mut [f64], stride: usize, column: &[f64], row: &[f64]) {
    assert!(covers(matrix, stride, column.len(), row.len()));
    let mut at = 0;
    while at + LANES <= row.len() {
        let (row, matrix) = (&row[at..], matrix.as_mut_ptr().wrapping_add(at));
        // SAFETY: each block is within `row`, and the assertion covers that width of every row.
        at += unsafe {
            match row.len() / LANES {
                1 => outer_block::<V, 1>(matrix, stride, column, row),
                2 => outer_block::<V, 2>(matrix, stride, column, row),
                3 => outer_block::<V, 3>(matrix, stride, column, row),
                4..8 => outer_block::<V, 4>(matrix, stride, column, row),
                _ => outer_block::<V, 8>(matrix, stride, column, row),
            }
        };
    }
}

/// Does the first `WIDTH` vectors of `subtract_outer`, and returns how many numbers that is.
///
/// # Safety
/// That many numbers must be writable in each of `column.len()` rows.
#[inline(always)]
unsafe fn outer_block<V: Lanes, const WIDTH: usize>(
    matrix: *mut f64,
    stride: usize,
    column: &[f64],
    row: &[f64],
) -> usize {
    let mut block = [V::splat(0.0); WIDTH];
    for (v, entries) in block.iter_mut().enumerate() {
        *entries = V::load(row, v * LANES);
    }
    for (k, &factor) in column.iter().enumerate() {
        for (v, &entries) in block.iter().enumerate() {
            // SAFETY: the caller's promise.
            unsafe {
                let target = matrix.add(k * stride + v * LANES);
                V::read(target).minus(V::splat(factor), entries).write(target);
            }
        }
    }
    WIDTH * LANES
}

#[inline(always)]
pub fn subtract_product<V: Lanes>(out: &mut [f64], stride: usize, product: Product<'_>) {
    let Product { rows, columns, depth, .. } = product;
    assert!(rows % LANES == 0 && columns % LANES == 0);
    assert!(covers(product.a, product.a_stride, depth, rows));
    assert!(covers(product.b, product.b_stride, depth, columns));
    for column in (0..columns).step_by(2 * LANES) {
        for row in (0..rows).step_by(LANES) {
            let out = &mut out[row * stride + column..];
            // SAFETY: the tile lies within `rows` × `columns`, which the assertions cover.
            unsafe {
                match (columns - column) / LANES {
                    1 => product_tile::<V, 1>(out, stride, &product, row, column),
                    _ => product_tile::<V, 2>(out, stride, &product, row, column),
                }
            }
        }
    }
}

/// Four rows by `WIDTH` vectors of the product. Width 2 keeps two multipliers busy; at width 3, the
/// compiler runs out of registers.
///
/// # Safety
/// A must have four columns from `row` on, and B `WIDTH` vectors from `column` on.
#[inline(always)]
unsafe fn product_tile<V: Lanes, const WIDTH: usize>(
    out: &mut [f64],
    stride: usize,
    product: &Product<'_>,
    row: usize,
    column: usize,
) {
    let mut sums = [[V::splat(0.0); WIDTH]; LANES];
    for k in 0..product.depth {
        for (r, sums) in sums.iter_mut().enumerate() {
            for (v, sum) in sums.iter_mut().enumerate() {
                // SAFETY: the caller's promise.
                let (a, b) = unsafe {
                    let a = *product.a.as_ptr().add(k * product.a_stride + row + r);
                    let b = product.b.as_ptr().add(k * product.b_stride + column + v * LANES);
                    (V::splat(a), V::read(b))
                };
                *sum = sum.plus(a, b);
            }
        }
    }
    for (r, sums) in sums.into_iter().enumerate() {
        for (v, sum) in sums.into_iter().enumerate() {
            let at = r * stride + v * LANES;
            V::load(out, at).sub(sum).store(out, at);
        }
    }
}

#[inline(always)]
pub fn column_dots<V: Lanes>(out: &mut [f64], a: &[f64], b: &[f64]) {
    let width = out.len().max(1);
    for (a, b) in a.chunks_exact(width).zip(b.chunks_exact(width)) {
        let pairs = a.chunks_exact(LANES).zip(b.chunks_exact(LANES));
        for (out, (a, b)) in out.chunks_exact_mut(LANES).zip(pairs) {
            V::load(out, 0).plus(V::load(a, 0), V::load(b, 0)).store(out, 0);
        }
    }
}
