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
            Failure::bad_input(format!(
                "there is no asset {}{}",
                quoted(name),
                self.suggestion(name)
            ))
        })
    }

    pub fn suggestion(&self, name: &str) -> String {
        suggestion(name, self.names.iter().map(String::as_str))
    }
}

/// Finds an asset by another provider's spelling too: `BRK.B`, `BRK-B`, `BRKB`, `BRK/B US Equity`.
pub struct Matcher<'a> {
    pub index: Index<'a>,
    /// `None` where two assets have the same letters.
    by_letters: HashMap<String, Option<usize>>,
}

impl<'a> Matcher<'a> {
    pub fn new(names: &'a [String]) -> Self {
        let mut by_letters = HashMap::new();
        for (asset, letters) in
            names.iter().enumerate().filter_map(|(at, it)| Some((at, letters(it)?)))
        {
            by_letters.entry(letters).and_modify(|it| *it = None).or_insert(Some(asset));
        }
        Self { index: Index::new(names), by_letters }
    }

    pub fn assets(&self) -> usize {
        self.index.names.len()
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        self.index.get(name).or_else(|| *self.by_letters.get(&letters(name)?)?)
    }
}

/// A ticker without its case, its punctuation and Bloomberg's suffix. `None` if it has no letter.
fn letters(name: &str) -> Option<String> {
    let listed = name.strip_suffix(" Equity").and_then(|rest| rest.rsplit_once(' '));
    let ticker =
        listed.filter(|(_, exchange)| exchange.len() == 2).map_or(name, |(ticker, _)| ticker);
    let kept = ticker.chars().filter(|c| !matches!(c, '.' | '-' | '/' | ' ' | '_'));
    ticker.contains(char::is_alphabetic).then(|| kept.flat_map(char::to_uppercase).collect())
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
