//! Arguments drawn from the fuzzer's bytes. Most are plausible, so that solves get deep.

use libfuzzer_sys::arbitrary::{Arbitrary, Unstructured};
use std::ffi::CString;

const EXTREMES: [f64; 16] = [
    0.0,
    -0.0,
    -1.0,
    1.0 + f64::EPSILON,
    1.0 - f64::EPSILON,
    5e-324,
    1e-300,
    1e-30,
    1e-9,
    1e9,
    1e30,
    -1e30,
    f64::MAX,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::NAN,
];

pub struct Input<'a> {
    bytes: Unstructured<'a>,
    /// Whether extreme numbers may be drawn. Without them, two methods must agree.
    pub wild: bool,
}

impl<'a> Input<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut input = Self { bytes: Unstructured::new(bytes), wild: false };
        input.wild = input.one_in(2);
        input
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn any<T: Arbitrary<'a> + Default>(&mut self) -> T {
        self.bytes.arbitrary().unwrap_or_default()
    }

    pub fn below(&mut self, end: usize) -> usize {
        usize::from(self.any::<u8>()) % end
    }

    /// False once the bytes have run out.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Up to `most`, or rarely any size.
    pub fn size(&mut self, most: usize) -> usize {
        if self.one_in(64) { usize::MAX >> self.below(64) } else { self.below(most + 1) }
    }

    /// On a coarse grid, so that ties and limits that are just met are common.
    pub fn number(&mut self, from: f64, to: f64) -> f64 {
        match self.any::<u8>() {
            254 if self.wild => self.any(),
            248.. if self.wild => self.pick(&EXTREMES),
            step => from + (to - from) * f64::from(step % 41) / 40.0,
        }
    }

    pub fn scale(&mut self) -> f64 {
        if self.wild && self.one_in(4) { 10_f64.powi(self.any::<i8>().into()) } else { 1.0 }
    }

    /// The ends of a range, nearly always in order.
    pub fn range(&mut self, from: f64, to: f64) -> (f64, f64) {
        let (a, b) = (self.number(from, to), self.number(from, to));
        match self.below(8) {
            0 | 1 => (f64::NEG_INFINITY, b),
            2 | 3 => (a, f64::INFINITY),
            4 => (a, b),
            _ => (a.min(b), a.max(b)),
        }
    }

    /// Either each number is drawn, or a seed for them all, which takes fewer bytes.
    pub fn numbers(&mut self, len: usize, from: f64, to: f64) -> Vec<f64> {
        if self.one_in(4) {
            return (0..len).map(|_| self.number(from, to)).collect();
        }
        let mut state = u32::from(self.any::<u8>());
        let mut next = || {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            from + (to - from) * f64::from((state >> 16) % 41) / 40.0
        };
        let mut numbers: Vec<_> = (0..len).map(|_| next()).collect();
        if len > 0 && self.one_in(4) {
            numbers[self.below(len)] = self.number(from, to);
        }
        numbers
    }

    pub fn scaled(&mut self, len: usize, from: f64, to: f64) -> Vec<f64> {
        let scale = self.scale();
        self.numbers(len, from * scale, to * scale)
    }

    /// From 0 to `most`, with about a fifth exactly 0.
    pub fn sizes(&mut self, len: usize, most: f64) -> Vec<f64> {
        let numbers = self.numbers(len, -0.25 * most, most).into_iter();
        numbers.map(|size| if size < 0.0 { 0.0 } else { size }).collect()
    }

    /// Many are 0, a few may be short, and they often sum to 1.
    pub fn weights(&mut self, len: usize) -> Vec<f64> {
        let mut weights = self.numbers(len, -1.0, 1.0);
        let shorts = if self.one_in(4) { 0.25 } else { 0.0 };
        weights.iter_mut().filter(|weight| **weight < -shorts).for_each(|weight| *weight = 0.0);
        let sum: f64 = weights.iter().sum();
        if sum > 0.0 && !self.one_in(4) {
            weights.iter_mut().for_each(|weight| *weight /= sum);
        }
        weights
    }

    /// AAᵀ, which is often singular, or rarely a symmetric matrix that need not be a covariance.
    pub fn covariance(&mut self, n: usize) -> Vec<f64> {
        let entries = (0..n * n).map(|at| (at / n, at % n));
        if self.wild && self.one_in(8) {
            let a = self.scaled(n * n, -0.05, 0.05);
            return entries
                .map(|(i, j)| a[i * n + j] + a[j * n + i] + f64::from(i == j) / 8.0)
                .collect();
        }
        let rank = n + 2 - self.below(n + 3);
        let a = self.scaled(n * rank, -0.1, 0.1);
        entries.map(|(i, j)| (0..rank).map(|k| a[i * rank + k] * a[j * rank + k]).sum()).collect()
    }

    pub fn indices(&mut self, n: usize) -> Vec<usize> {
        if self.one_in(2) {
            let members = self.any::<u32>();
            return (0..n).filter(|&asset| members >> (asset % 32) & 1 == 1).collect();
        }
        (0..self.below(3)).map(|_| self.size(n)).collect()
    }

    /// One of the space-separated `words`, or rarely any bytes.
    pub fn word(&mut self, words: &str) -> CString {
        if self.one_in(32) {
            let bytes: Vec<u8> = (0..self.below(12)).map(|_| self.any::<u8>().max(1)).collect();
            return CString::new(bytes).unwrap();
        }
        CString::new(self.pick(&words.split_whitespace().collect::<Vec<_>>())).unwrap()
    }

    /// The array's address, or rarely NULL.
    pub fn pointer<T>(&mut self, array: &[T]) -> *const T {
        if self.one_in(128) { std::ptr::null() } else { array.as_ptr() }
    }

    /// The right length, or rarely a wrong one.
    pub fn len(&mut self, right: usize) -> usize {
        if self.one_in(64) { self.below(right + 2) } else { right }
    }
}
