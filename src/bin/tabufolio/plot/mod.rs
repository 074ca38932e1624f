//! The frontier and its composition as an SVG picture.

mod axis;
mod composition;
mod frontiers;

use crate::failure::{Failure, Result};
use crate::risk::ScenarioRisk;
use plotters::coord::Shift;
use plotters::prelude::*;
use tabufolio::{Point, Solution};

/// The picture's size in pixels.
const SIZE: (i32, i32) = (800, 720);
/// Drawing units per pixel. Plotters rounds to whole units, which would make curves wobble.
const FINE: i32 = 8;
/// The width beside each chart that holds its legend, in pixels.
const LEGEND: i32 = 210;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// What the charts measure, and what they call it.
pub struct Axes {
    /// The library's name for the figure that runs across.
    figure: &'static str,
    risk: String,
    reward: String,
}

impl Axes {
    pub fn volatility() -> Self {
        Self { figure: "volatility", risk: "Volatility".into(), reward: "Expected return".into() }
    }

    pub fn scenario_risk(risk: ScenarioRisk, has_benchmark: bool) -> Self {
        let against = if has_benchmark { " against the benchmark" } else { "" };
        let time = if risk.has_annual_returns() { "year" } else { "period" };
        Self {
            figure: "risk",
            risk: format!("{}{against} per period", risk.label()),
            reward: format!("Expected return per {time}"),
        }
    }
}

/// A point that has a portfolio.
struct Portfolio<'a> {
    risk: f64,
    mean: f64,
    /// Negative if it is borrowed.
    cash: f64,
    positions: &'a [(usize, f64)],
}

/// Draws the constrained frontier, over the unconstrained one if there is one, and below it the
/// weights of its portfolios.
pub fn svg(
    names: &[String],
    constrained: &Solution,
    unconstrained: Option<&Solution>,
    title: &str,
    axes: &Axes,
) -> Result<String> {
    let found = portfolios(constrained, axes.figure);
    let limit = unconstrained.map(|solution| portfolios(solution, axes.figure));
    let (width, height) = (SIZE.0 * FINE, SIZE.1 * FINE);
    let mut text = String::new();
    let draw = |page: Area<'_>| -> Drawn {
        page.fill(&WHITE)?;
        let heading = page.margin(12 * FINE, 0, 0, 0);
        let charts = heading.titled(&printable(title, 60), font(17))?;
        let (upper, lower) = charts.split_vertically(370 * FINE);
        frontiers::draw(&upper, &found, &limit.unwrap_or_default(), axes)?;
        composition::draw(&lower, &found, names, axes)?;
        page.present()
    };
    draw(SVGBackend::with_string(&mut text, (width as u32, height as u32)).into_drawing_area())
        .map_err(|error| Failure::fault(format!("cannot draw the plot: {error}")))?;
    // The view box keeps the fine units.
    let size = |width: i32, height: i32| format!("<svg width=\"{width}\" height=\"{height}\"");
    Ok(text.replacen(&size(width, height), &size(SIZE.0, SIZE.1), 1))
}

/// The distinct portfolios, by rising risk. Levels that were not reached have none.
fn portfolios<'a>(solution: &'a Solution, risk_figure: &str) -> Vec<Portfolio<'a>> {
    let portfolio = |point: &'a Point| {
        Some(Portfolio {
            risk: point.value(risk_figure).ok()?,
            mean: point.value("return").ok()?,
            cash: point.value("cash").ok()?,
            positions: point.positions(),
        })
    };
    let mut all: Vec<Portfolio<'_>> = solution.points().iter().filter_map(portfolio).collect();
    all.sort_by(|a, b| a.risk.total_cmp(&b.risk));
    all.dedup_by(|a, b| {
        let same = |(a, b): (&(usize, f64), &(usize, f64))| a.0 == b.0 && (a.1 - b.1).abs() < 1e-9;
        a.positions.len() == b.positions.len() && a.positions.iter().zip(b.positions).all(same)
    });
    all
}

/// At most `most` of `items`, evenly spread, with the first and the last.
fn thinned<T>(items: &[T], most: usize) -> Vec<&T> {
    let count = items.len().min(most);
    (0..count).map(|k| &items[k * (items.len() - 1) / (count - 1).max(1)]).collect()
}

fn font(pixels: i32) -> TextStyle<'static> {
    // Plotters takes the height of a line, which is this many times the font's size.
    ("sans-serif", 1.24 * f64::from(pixels * FINE)).into_font().color(&RGBColor(34, 34, 34))
}

/// Users' text, cut to `most` characters and without those that XML forbids. Plotters escapes it.
fn printable(text: &str, most: usize) -> String {
    let allowed = |c: char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    let all: Vec<char> = text.chars().map(|c| if allowed(c) { c } else { '\u{fffd}' }).collect();
    if all.len() <= most {
        return all.into_iter().collect();
    }
    // Long names often differ only in their ends.
    let (head, tail) = (&all[..most * 2 / 3], &all[all.len() - (most - 1) / 3..]);
    head.iter().chain(&['…']).chain(tail).collect()
}

/// Splits off the right of `area`, lists the `entries` there, and returns the rest.
fn beside_legend<'a>(
    area: &Area<'a>,
    entries: &[(String, RGBColor)],
) -> std::result::Result<Area<'a>, DrawingAreaErrorKind<std::io::Error>> {
    let (chart, legend) = area.split_horizontally((SIZE.0 - LEGEND) * FINE);
    for (row, (text, colour)) in (0..).zip(entries) {
        let top = (12 + 17 * row) * FINE;
        legend.draw(&Rectangle::new([(0, top), (11 * FINE, top + 11 * FINE)], colour.filled()))?;
        legend.draw_text(text, &font(12), (17 * FINE, top + FINE))?;
    }
    Ok(chart)
}

#[cfg(test)]
mod tests {
    use super::*;
    use tabufolio::{Goal, Problem};

    fn picture(names: &[&str], unit: f64, goal: Goal, levels: &[f64]) -> String {
        let n = names.len();
        let mut problem = Problem::new(n).unwrap();
        let rising: Vec<f64> = (1..=n).map(|i| i as f64 * unit).collect();
        problem.set_returns(&rising).unwrap();
        let variances: Vec<f64> = rising.iter().map(|mean| mean * mean).collect();
        problem.set_factor_model(0, &[], &[], &variances).unwrap();
        let names: Vec<String> = names.iter().map(|&name| name.into()).collect();
        let limit = problem.unconstrained_frontier(20).unwrap();
        let found = problem.solve(goal, levels).unwrap();
        svg(&names, &found, Some(&limit), "<b> & title", &Axes::volatility()).unwrap()
    }

    #[test]
    fn names_stay_text() {
        let names = ["<script>x</script>", "AT&T \"A\"", "a\u{1}b\u{ffff}", "日本"];
        let text = picture(&names, 0.1, Goal::RiskAversion, &[0.0, 0.5, 1.0]);
        for escaped in
            ["&lt;script&gt;x", "AT&amp;T", "a\u{fffd}b\u{fffd}", "日本", "&lt;b&gt; &amp;"]
        {
            assert!(text.contains(escaped), "{escaped}");
        }
        assert!(!text.contains("<script") && !text.contains("<b>"));
        assert!(text.starts_with("<svg width=\"800\" height=\"720\" viewBox=\"0 0 6400 5760\""));
    }

    #[test]
    fn any_frontier_in_any_units_has_labelled_axes() {
        for unit in [0.0, 1e-100, 1e-9, -0.1, 1e20] {
            for names in [&["A"][..], &["A", "B", "C"]] {
                for targets in [&[1e50][..], &[1.5 * unit], &[unit, 2.0 * unit, 1e50]] {
                    let text = picture(names, unit, Goal::TargetReturn, targets);
                    assert!(text.contains("Volatility") && text.contains("Expected return"));
                    assert!(!text.contains("NaN") && text.len() < 50_000);
                }
            }
        }
    }

    #[test]
    fn assets_beyond_the_colours_are_pooled() {
        let names: Vec<String> = (0..40).map(|asset| format!("S{asset}")).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        assert!(picture(&names, 0.01, Goal::RiskAversion, &[1.0]).contains("26 others"));
    }
}
