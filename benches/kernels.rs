//! The rate of each vector loop on each instruction set, beside the machine's own limits.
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

use kernels::{Aligned, Entrants, Kernels, Leaver, Product};
use std::hint::black_box;
use std::time::Instant;

/// Assets in a scan: the pool's block, which stays in the first-level cache.
const WIDTH: usize = 384;
/// Terms in a sum of rows, as for a portfolio of this many assets.
const HELD: usize = 10;
/// Rows of a tableau.
const SIZE: usize = 52;
/// A rate is the best of this many runs, each of about this many items.
const RUNS: usize = 1000;
const ITEMS_IN_A_RUN: usize = 500_000;

/// Billions of `items` a second for each of `count` rivals, which take turns.
fn rates(items: usize, count: usize, mut work: impl FnMut(usize)) -> Vec<f64> {
    let repeats = 1 + ITEMS_IN_A_RUN / items;
    let mut best = vec![0.0_f64; count];
    for _ in 0..RUNS {
        for (rival, best) in best.iter_mut().enumerate() {
            let start = Instant::now();
            (0..repeats).for_each(|_| work(rival));
            *best = best.max((items * repeats) as f64 / start.elapsed().as_secs_f64() / 1e9);
        }
    }
    best
}

/// A loop's costliest instruction.
#[derive(Clone, Copy, PartialEq)]
enum Limit {
    Division,
    MultiplyAdd,
    /// Each number is read, and little else is done with it.
    Load,
}

/// Steps of the loops that measure a limit.
const STEPS: usize = 1000;

/// Declares a function that runs nothing but a limit's instruction, and gives the number of items.
macro_rules! limit_loop {
    ($name:ident, $features:literal, $vector:ty, $splat:ident, $divide:ident, $multiply_add:ident) => {
        #[target_feature(enable = $features)]
        unsafe fn $name(limit: Limit) -> usize {
            /// Enough independent chains to hide the latency.
            const CHAINS: usize = if cfg!(target_arch = "aarch64") { 24 } else { 12 };
            #[allow(unused_unsafe)] // Older Rust counts every intrinsic as unsafe.
            // SAFETY: the caller has checked the features, and a reference can be read.
            unsafe {
                let operand = black_box($splat(1.000_000_1));
                let mut values: [$vector; CHAINS] = black_box([operand; CHAINS]);
                match limit {
                    Limit::Division => {
                        for _ in 0..STEPS {
                            for value in &mut values {
                                *value = $divide(*value, operand);
                            }
                        }
                    }
                    Limit::MultiplyAdd => {
                        for _ in 0..STEPS {
                            for value in &mut values {
                                *value = $multiply_add(*value, operand, operand);
                            }
                        }
                    }
                    Limit::Load => {
                        for _ in 0..STEPS {
                            for value in black_box(&values) {
                                std::ptr::read_volatile(value);
                            }
                        }
                    }
                }
                STEPS * size_of_val(&black_box(values)) / size_of::<f64>()
            }
        }
    };
}

/// The loops that measure a limit, for each width of vector that this machine has.
#[cfg(target_arch = "x86_64")]
#[clippy::msrv = "1.89"]
fn limit_loops() -> Vec<unsafe fn(Limit) -> usize> {
    use std::arch::x86_64::*;
    let mut loops: Vec<unsafe fn(Limit) -> usize> = Vec::new();
    limit_loop!(avx2, "avx2,fma", __m256d, _mm256_set1_pd, _mm256_div_pd, _mm256_fmadd_pd);
    if Kernels::without_avx512() != Kernels::PORTABLE {
        loops.push(avx2);
    }
    #[cfg(avx512)]
    if Kernels::detect() != Kernels::without_avx512() {
        limit_loop!(avx512, "avx512f", __m512d, _mm512_set1_pd, _mm512_div_pd, _mm512_fmadd_pd);
        loops.push(avx512);
    }
    loops
}

#[cfg(target_arch = "aarch64")]
fn limit_loops() -> Vec<unsafe fn(Limit) -> usize> {
    use std::arch::aarch64::*;
    limit_loop!(neon, "neon", float64x2_t, vdupq_n_f64, vdivq_f64, vfmaq_f64);
    vec![neon]
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
fn limit_loops() -> Vec<unsafe fn(Limit) -> usize> {
    Vec::new()
}

/// The machine's best rate at any width, or NaN on one that has no loop for it.
fn measure(limit: Limit) -> f64 {
    let rate = |run: unsafe fn(Limit) -> usize| {
        // SAFETY: only loops that this machine runs are listed.
        let run = || unsafe { run(limit) };
        rates(run(), 1, |_| _ = run())[0]
    };
    limit_loops().into_iter().map(rate).fold(f64::NAN, f64::max)
}

fn name(kernels: Kernels) -> &'static str {
    match kernels {
        Kernels::PORTABLE => "Portable",
        _ if cfg!(target_arch = "aarch64") => "NEON",
        _ if kernels == Kernels::without_avx512() => "AVX2",
        _ => "AVX-512",
    }
}

fn numbers(random: &mut random::Random, len: usize) -> Aligned {
    let mut values = Aligned::default();
    values.grow(len).unwrap();
    values.fill_with(|| 0.5 + random.uniform());
    values
}

fn main() {
    let mut random = random::Random::new(1, 0);
    let [offset, slope, curvature, row, lower, upper] =
        [(); 6].map(|()| numbers(&mut random, WIDTH));
    let entrants = Entrants {
        offset: &offset,
        slope: &slope,
        curvature: &curvature,
        lower: &lower,
        upper: &upper,
    };
    let leaver = Leaver { price: 0.1, weight: 0.1, stiffness: 1.0 };
    let [a, b, mut out] = [(); 3].map(|()| numbers(&mut random, SIZE * SIZE));
    let product =
        Product { a: &a, a_stride: 16, b: &b, b_stride: 16, rows: 16, columns: 16, depth: 100 };
    let terms: Vec<(usize, f64)> = (0..HELD).map(|k| (k, a[k])).collect();
    let places: Vec<u32> = (0..WIDTH).map(|_| random.below(WIDTH) as u32).collect();
    let mut found = vec![0; WIDTH];
    let [mut floors, mut ceilings] = [(); 2].map(|()| numbers(&mut random, WIDTH));
    floors.fill(0.51);
    ceilings.fill(1.49);

    let sets = Kernels::all();
    let names: Vec<_> = sets.iter().map(|kernels| name(*kernels)).collect();
    println!("| Loop | Counted in | {} | Machine's limit |", names.join(" | "));
    println!("{}|", "| --- ".repeat(sets.len() + 3));
    let mut report =
        |name: &str, items: usize, limit: Limit, work: &mut dyn FnMut(Kernels, &mut [f64])| {
            let unit = match limit {
                Limit::Division => "divisions",
                Limit::MultiplyAdd => "multiply-adds",
                Limit::Load => "numbers read",
            };
            let rates = rates(items, sets.len(), |k| work(black_box(sets[k]), black_box(&mut out)));
            let rates: Vec<_> = rates.iter().map(|rate| format!("{rate:.1}")).collect();
            println!("| {name} | {unit} | {} | {:.1} |", rates.join(" | "), measure(limit));
        };
    report("Scan of the market", WIDTH, Limit::Division, &mut |kernels, out| {
        kernels.screen_swaps(&mut out[..WIDTH], &entrants, leaver, &row, 0.1, &offset);
    });
    report("Pricing of the pool", WIDTH, Limit::Division, &mut |kernels, out| {
        black_box(kernels.price_swaps(&mut out[..WIDTH], &entrants, leaver, &row));
    });
    report("Ratio test over scenarios", WIDTH, Limit::Division, &mut |kernels, out| {
        kernels.approaches(&mut out[..WIDTH], &offset, &slope, &row);
    });
    report("Cholesky's product", 256 * 100, Limit::MultiplyAdd, &mut |kernels, out| {
        kernels.subtract_product(out, 16, product);
    });
    report("Pivot of a 52 × 52 tableau", SIZE * SIZE, Limit::MultiplyAdd, &mut |kernels, out| {
        kernels.subtract_outer(out, SIZE, &a[..SIZE], &b[..SIZE]);
    });
    report("Sum of rows", 256 * HELD, Limit::MultiplyAdd, &mut |kernels, out| {
        kernels.combine(&mut out[..256], &a[..HELD], &b, 256);
    });
    report("Sum of chosen rows", 256 * HELD, Limit::MultiplyAdd, &mut |kernels, out| {
        kernels.combine_some(&mut out[..256], &terms, &b, 256);
    });
    report("Dot product", 2 * WIDTH, Limit::Load, &mut |kernels, _| {
        black_box(kernels.dot(&row, &slope));
    });
    report("Dot products of columns", 3 * 4 * WIDTH, Limit::Load, &mut |kernels, out| {
        kernels.column_dots(&mut out[..WIDTH], &a[..4 * WIDTH], &b[..4 * WIDTH]);
    });
    report("Sparse dot product", 3 * WIDTH, Limit::Load, &mut |kernels, _| {
        black_box(kernels.sparse_dot(&row, &places, &slope));
    });
    report("Least of a row", WIDTH, Limit::Load, &mut |kernels, _| {
        black_box(kernels.least(&row));
    });
    report("Scenarios within a step, 1 in 50", WIDTH, Limit::Load, &mut |kernels, _| {
        black_box(kernels.places_up_to(&mut found, &row, 0.52));
    });
    report("Outputs past a limit, 1 in 50", 3 * WIDTH, Limit::Load, &mut |kernels, _| {
        black_box(kernels.places_outside(&mut found, &row, &floors, &ceilings));
    });
}
