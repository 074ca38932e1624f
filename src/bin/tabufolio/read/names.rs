//! Finding an asset by its name, and suggesting what a wrong name was meant to be.

use super::{quoted, text};
use crate::failure::{Failure, Result};
use std::collections::HashMap;

pub struct Index<'a> {
    names: &'a [String],
    places: HashMap<&'a str, usize>,
}

impl<'a> Index<'a> {
    pub fn new(names: &'a [String]) -> Self {
        Self { names, places: names.iter().map(String::as_str).zip(0..).collect() }
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        self.places.get(&*text::tidy(name)).copied()
    }

    pub fn find(&self, name: &str) -> Result<usize> {
        self.get(name).ok_or_else(|| {
            let hint = suggestion(name, self.names.iter().map(String::as_str));
            Failure::bad_input(format!("there is no asset {}{hint}", quoted(name)))
        })
    }
}

/// The end of a message about an unknown word: the nearest known one, or else some of them.
pub fn suggestion<'a>(word: &str, known: impl Iterator<Item = &'a str> + Clone) -> String {
    const LISTED: usize = 16;
    let folded = |text: &str| text.chars().take(64).collect::<String>().to_lowercase();
    let word = folded(word);
    let scored = known.clone().map(|name| (strsim::jaro_winkler(&word, &folded(name)), name));
    match scored.reduce(|best, next| if next.0 > best.0 { next } else { best }) {
        Some((likeness, name)) if likeness >= 0.75 => format!("; did you mean {}?", quoted(name)),
        Some(_) => {
            let some: Vec<String> = known.clone().take(LISTED).map(quoted).collect();
            let more = if known.count() > LISTED { ", ..." } else { "" };
            format!("; choose from {}{more}", some.join(", "))
        }
        None => String::new(),
    }
}

/// The places of the first name that occurs twice.
pub fn duplicate<'a>(names: impl Iterator<Item = &'a str>) -> Option<(usize, usize)> {
    let mut seen = HashMap::new();
    names.enumerate().find_map(|(place, name)| Some((seen.insert(name, place)?, place)))
}
