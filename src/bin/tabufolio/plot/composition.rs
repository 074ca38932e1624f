//! The weights along the frontier: one bar for each portfolio.

use super::axis::{self, Axis};
use super::{Area, Drawn, Portfolio, beside_legend, printable, thinned};
use plotters::prelude::*;

const MOST_BARS: usize = 60;
/// The characters of a name that fit in the legend.
const NAME_LENGTH: usize = 20;
/// Each lies beside one of another hue and lightness.
const COLOURS: [u32; 14] = [
    0x1f5f9f, 0xf0a030, 0x2e8b57, 0xf28e8e, 0x6a4c9c, 0x8fd0e8, 0xb5412e, 0xb8d96b, 0x7a5230,
    0xd9b3e6, 0x12807f, 0xf2dc6b, 0xb03a7e, 0x8ca6d9,
];
const OTHERS: RGBColor = RGBColor(190, 190, 190);

/// The assets with most weight over all bars get a colour each, and the rest share grey.
pub fn draw(area: &Area<'_>, found: &[Portfolio<'_>], names: &[String]) -> Drawn {
    let bars = thinned(found, MOST_BARS);
    if bars.is_empty() {
        return Ok(());
    }
    let held = by_total_weight(&bars, names.len());
    let (named, others) = held.split_at(held.len().min(COLOURS.len()));
    let colours = COLOURS.map(|rgb| RGBColor((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8));
    let labels = named.iter().map(|&asset| printable(&names[asset], NAME_LENGTH));
    let mut entries: Vec<(String, RGBColor)> = labels.zip(colours).collect();
    match others {
        [] => {}
        [only] => entries.push((printable(&names[*only], NAME_LENGTH), OTHERS)),
        _ => entries.push((format!("{} others", others.len()), OTHERS)),
    }
    // The legend reads in the order of the stack.
    entries.reverse();
    let area = beside_legend(area, &entries)?;

    let mut chart =
        axis::frame(&area).build_cartesian_2d(-0.5..bars.len() as f64 - 0.5, 0.0..1.0)?;
    let risk = Axis::over(bars.iter().map(|bar| bar.volatility));
    let across = |&at: &f64| match bars.get(at.round() as usize) {
        Some(bar) if (at - at.round()).abs() < 1e-9 => risk.label(risk.place(bar.volatility)),
        _ => String::new(),
    };
    let up = |weight: &f64| format!("{:.0}%", 100.0 * weight);
    let mut mesh = chart.configure_mesh();
    axis::style(&mut mesh);
    mesh.disable_x_mesh().x_labels(bars.len().min(8)).x_label_formatter(&across);
    mesh.x_desc("Volatility of each constrained portfolio");
    mesh.y_desc("Weight").y_label_formatter(&up).draw()?;

    for (at, bar) in bars.iter().enumerate() {
        let weight = |asset: &usize| bar.positions.iter().find(|position| position.0 == *asset);
        let parts =
            named.iter().zip(colours).filter_map(|(a, colour)| Some((weight(a)?.1, colour)));
        let rest = 1.0 - parts.clone().map(|(weight, _)| weight).sum::<f64>();
        let (left, right, mut top) = (at as f64 - 0.45, at as f64 + 0.45, 0.0);
        let visible = parts.chain([(rest, OTHERS)]).filter(|&(weight, _)| weight > 1e-6);
        chart.draw_series(visible.map(|(weight, colour)| {
            top += weight;
            Rectangle::new([(left, top - weight), (right, top)], colour.filled())
        }))?;
    }
    Ok(())
}

/// The assets that any bar holds, heaviest first.
fn by_total_weight(bars: &[&Portfolio<'_>], assets: usize) -> Vec<usize> {
    let mut totals = vec![0.0; assets];
    bars.iter().flat_map(|bar| bar.positions).for_each(|&(asset, weight)| totals[asset] += weight);
    let mut held: Vec<usize> = (0..assets).filter(|&asset| totals[asset] > 0.0).collect();
    held.sort_by(|&a, &b| totals[b].total_cmp(&totals[a]));
    held
}
