//! The rate of each vector loop, beside the portable one and the machine's own limits.
//! `benches/run.py` runs this and takes its table.

// The kernels are private, so they are compiled in again, with the two modules that they use.
#[allow(dead_code, unused_imports, unused_macros)]
#[path = "../src/error.rs"]
mod error;
#[allow(dead_code, unused_imports)]
#[path = "../src/kernels/mod.rs"]
mod kernels;
#[allow(dead_code)]
#[path = "../src/memory.rs"]
mod memory;
#[allow(dead_code)]
#[path = "../src/random.rs"]
mod random;

use kernels::{Entrants, Kernels, Leaver, Product};
use std::hint::black_box;
use std::time::Instant;

/// Assets in a scan: the pool's block, which stays in the first-level cache.
const WIDTH: usize = 384;

/// Billions of `items` a second, in the best of many short runs.
fn rate(items: usize, mut work: impl FnMut()) -> f64 {
    let repeats = 1 + 2_000_000 / items;
    let mut seconds = || {
        let start = Instant::now();
        (0..repeats).for_each(|_| work());
        start.elapsed().as_secs_f64()
    };
    let best = (0..200).map(|_| seconds()).fold(f64::INFINITY, f64::min);
    (items * repeats) as f64 / best / 1e9
}

/// The machine's rates of division and of fused multiply-add, on data in registers.
#[cfg(target_arch = "x86_64")]
fn limits() -> Option<(f64, f64)> {
    use std::arch::x86_64::*;
    const STEPS: usize = 1000;

    #[target_feature(enable = "avx2,fma")]
    unsafe fn chains<const DIVIDE: bool>() {
        let operand = black_box(_mm256_set1_pd(1.000_000_1));
        let mut values: [__m256d; 12] = black_box([operand; 12]);
        for _ in 0..STEPS {
            for value in &mut values {
                *value = if DIVIDE {
                    _mm256_div_pd(*value, operand)
                } else {
                    _mm256_fmadd_pd(operand, operand, *value)
                };
            }
        }
        black_box(values);
    }

    (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then(|| {
        // SAFETY: both features were just detected.
        unsafe { (rate(48 * STEPS, || chains::<true>()), rate(48 * STEPS, || chains::<false>())) }
    })
}

#[cfg(not(target_arch = "x86_64"))]
fn limits() -> Option<(f64, f64)> {
    None
}

fn main() {
    let mut random = random::Random::new(1, 0);
    let mut numbers =
        |len: usize| -> Vec<f64> { (0..len).map(|_| 0.5 + random.uniform()).collect() };
    let [offset, slope, curvature, row] = [(); 4].map(|()| numbers(WIDTH));
    let (lower, upper) = (&[0.01; WIDTH], &[1.0; WIDTH]);
    let entrants = Entrants { offset: &offset, slope: &slope, curvature: &curvature, lower, upper };
    let leaver = Leaver { price: 0.1, weight: 0.1, stiffness: 1.0 };
    let (a, b) = (numbers(16 * 100), numbers(16 * 100));
    let product =
        Product { a: &a, a_stride: 16, b: &b, b_stride: 16, rows: 16, columns: 16, depth: 100 };
    let mut out = numbers(52 * 52);
    let (divisions, multiply_adds) = limits().unwrap_or((f64::NAN, f64::NAN));

    println!(
        "| Loop | Counted in | Vector, 10⁹/s | Portable, 10⁹/s | Ratio | Machine's limit, 10⁹/s |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    let mut report =
        |name: &str, unit: &str, items: usize, limit: f64, work: &dyn Fn(Kernels, &mut [f64])| {
            let [vector, portable] = [Kernels::detect(), Kernels::PORTABLE]
                .map(|kernels| rate(items, || work(black_box(kernels), black_box(&mut out))));
            println!(
                "| {name} | {unit} | {vector:.2} | {portable:.2} | {:.1} | {limit:.2} |",
                vector / portable
            );
        };
    report("Scan of the market", "swaps, one division each", WIDTH, divisions, &|kernels, out| {
        kernels.screen_swaps(&mut out[..WIDTH], &entrants, leaver, &row, 0.1, &offset);
    });
    report("Pricing of the pool", "swaps, one division each", WIDTH, divisions, &|kernels, out| {
        black_box(kernels.price_swaps(&mut out[..WIDTH], &entrants, leaver, &row));
    });
    report("Cholesky's product", "multiply-adds", 256 * 100, multiply_adds, &|kernels, out| {
        kernels.subtract_product(out, 16, product);
    });
    report(
        "Pivot of a 52 × 52 tableau",
        "multiply-adds",
        52 * 52,
        multiply_adds,
        &|kernels, out| {
            kernels.subtract_outer(out, 52, &a[..52], &b[..52]);
        },
    );
}
