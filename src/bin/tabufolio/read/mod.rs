//! From bytes to numbers and names. Nothing here prints or solves, so the fuzz targets include it.

pub mod orlib;

/// The most assets in a file: the library's limit for a dense covariance.
pub const MAX_ASSETS: usize = 20_000;

/// What a solve needs to know of the assets.
#[derive(Clone, Debug)]
pub struct Market {
    pub names: Vec<String>,
    pub mean: Vec<f64>,
    /// n × n.
    pub covariance: Vec<f64>,
}

/// The names of assets that a file leaves unnamed: their numbers, from 1.
pub fn numbered(assets: usize) -> Vec<String> {
    (1..=assets).map(|number| number.to_string()).collect()
}

/// Text from a file, quoted for a message: cut short, and with no control character.
pub fn quoted(text: &str) -> String {
    const MOST: usize = 40;
    let shown: String =
        text.chars().take(MOST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(MOST).is_some() { "..." } else { "" })
}
