//! The value of an option, and its check against a type and a range.

use crate::error::{Number, Result, choose, ensure, invalid};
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

/// A value on its way to the option called `name`.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub name: &'a str,
    pub value: OptionValue<'a>,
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

    fn number(self) -> Result<f64> {
        match self.value {
            OptionValue::Int(value) => Ok(value as f64),
            OptionValue::Double(value) => Ok(value),
            OptionValue::Text(_) => self.wrong_type("a number"),
        }
    }

    pub fn fraction(self) -> Result<f64> {
        let (name, value) = (self.name, self.number()?);
        ensure!(
            0.0 < value && value < 1.0,
            "option {name} is {}; it must be above 0 and below 1, such as 0.95",
            Number(value)
        );
        Ok(value)
    }

    pub fn double(self, range: RangeInclusive<f64>) -> Result<f64> {
        let value = self.number()?;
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
