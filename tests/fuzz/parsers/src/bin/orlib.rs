//! An OR-Library file.
#![no_main]

use tabufolio_fuzz_parsers::read::orlib;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(market) = orlib::parse(text) {
        let n = market.mean.len();
        assert_eq!((market.names.len(), market.covariance.len()), (n, n * n));
        assert!(market.mean.iter().all(|mean| mean.is_finite()));
        let entry = |i: usize, j: usize| market.covariance[i * n + j].to_bits();
        assert!((0..n).all(|i| (0..i).all(|j| entry(i, j) == entry(j, i))));
    }
});
