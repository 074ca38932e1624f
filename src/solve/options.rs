//! Every option: its name, range and default. `docs/options.md` describes them.

use crate::error::{Number, Result, choose, ensure, invalid};
use crate::kernels::Kernels;
use crate::market::estimate;
use crate::search::paper;
use std::ops::RangeInclusive;

/// The value of an option. Integers, floats, booleans and strings convert into it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum OptionValue<'a> {
    /// A whole number, or 0 and 1 for a switch.
    Int(i64),
    /// A real number. A whole one also serves for an integer option.
    Double(f64),
    /// One of an option's named choices.
    Text(&'a str),
}

macro_rules! convert {
    ($($type:ty => $variant:ident),*) => {$(
        impl<'a> From<$type> for OptionValue<'a> {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
convert!(i64 => Int, i32 => Int, u32 => Int, bool => Int, f64 => Double, &'a str => Text);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Hybrid,
    TokenRing,
    Exact,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub method: Method,
    pub seed: u64,
    /// 0 means one for each core.
    pub threads: usize,
    pub time_limit: f64,
    pub effort: f64,
    pub gap: f64,
    pub node_limit: u64,
    pub tight_bound: bool,
    pub check_definiteness: bool,
    pub kernels: Kernels,
    pub estimate: estimate::Settings,
    pub ring: paper::Settings,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Hybrid,
            seed: 0,
            threads: 1,
            time_limit: f64::INFINITY,
            effort: 1.0,
            gap: 1e-6,
            node_limit: u64::MAX,
            tight_bound: false,
            check_definiteness: true,
            kernels: Kernels::detect(),
            estimate: estimate::Settings::default(),
            ring: paper::Settings::default(),
        }
    }
}

/// Validates a value and stores it.
pub type Setter = fn(&mut Options, Given<'_>) -> Result<()>;

const METHODS: [(&str, Method); 3] =
    [("hybrid", Method::Hybrid), ("token-ring", Method::TokenRing), ("exact", Method::Exact)];

const GENERAL: &[(&str, Setter)] = &[
    ("method", |o, v| v.choice(&METHODS).map(|method| o.method = method)),
    ("seed", |o, v| v.int(i64::MIN..=i64::MAX).map(|seed| o.seed = seed as u64)),
    ("threads", |o, v| v.int(0..=1024).map(|threads| o.threads = threads as usize)),
    ("time_limit", |o, v| v.double(0.0..=f64::INFINITY).map(|limit| o.time_limit = limit)),
    ("effort", |o, v| v.double(0.0..=1e6).map(|effort| o.effort = effort)),
    ("gap", |o, v| v.double(0.0..=1.0).map(|gap| o.gap = gap)),
    ("node_limit", |o, v| v.int(0..=i64::MAX).map(|limit| o.node_limit = limit as u64)),
    ("tight_bound", |o, v| v.switch().map(|on| o.tight_bound = on)),
    ("check_definiteness", |o, v| v.switch().map(|on| o.check_definiteness = on)),
    ("kernels", |o, v| {
        let choices = [("auto", Kernels::detect()), ("portable", Kernels::PORTABLE)];
        v.choice(&choices).map(|kernels| o.kernels = kernels)
    }),
    #[cfg(feature = "force-panic")]
    #[allow(clippy::panic)]
    ("force_panic", |_, _| panic!("a panic was forced")),
];

/// The tables of options, one for each topic.
const TABLES: &[&[(&str, Setter)]] = &[GENERAL, super::estimate::OPTIONS, super::paper::OPTIONS];

impl Options {
    pub fn set(&mut self, name: &str, value: OptionValue<'_>) -> Result<()> {
        choose("option", name, &TABLES.concat())?(self, Given { name, value })
    }

    /// The option `gap`, but no less than rounding lets a bound reach.
    pub fn gap(&self) -> f64 {
        self.gap.max(1e-8)
    }

    /// The number of threads to share `jobs` among.
    pub fn threads_for(&self, jobs: usize) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        (if self.threads == 0 { cores() } else { self.threads }).min(jobs).max(1)
    }
}

/// A value on its way to the option called `name`.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    name: &'a str,
    value: OptionValue<'a>,
}

impl Given<'_> {
    pub fn int(self, range: RangeInclusive<i64>) -> Result<i64> {
        let value = match self.value {
            OptionValue::Int(value) => value,
            OptionValue::Double(value) if value.fract() == 0.0 && value.abs() < 9e18 => {
                value as i64
            }
            _ => return self.wrong_type("a whole number"),
        };
        let (name, from, to) = (self.name, range.start(), range.end());
        ensure!(range.contains(&value), "option {name} is {value}; it must be from {from} to {to}");
        Ok(value)
    }

    pub fn double(self, range: RangeInclusive<f64>) -> Result<f64> {
        let value = match self.value {
            OptionValue::Int(value) => value as f64,
            OptionValue::Double(value) => value,
            OptionValue::Text(_) => return self.wrong_type("a number"),
        };
        let (name, [shown, from, to]) =
            (self.name, [value, *range.start(), *range.end()].map(Number));
        ensure!(range.contains(&value), "option {name} is {shown}; it must be from {from} to {to}");
        Ok(value)
    }

    pub fn switch(self) -> Result<bool> {
        Ok(self.int(0..=1)? == 1)
    }

    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        match self.value {
            OptionValue::Text(text) => choose(self.name, text, choices),
            _ => self.wrong_type("a string"),
        }
    }

    fn wrong_type<T>(self, wanted: &str) -> Result<T> {
        let given = match self.value {
            OptionValue::Int(value) => value.to_string(),
            OptionValue::Double(value) => Number(value).to_string(),
            OptionValue::Text(text) => format!("\"{text}\""),
        };
        Err(invalid(format!("option {} takes {wanted}, not {given}", self.name)))
    }
}
