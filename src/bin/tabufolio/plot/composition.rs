//! The weights along the frontier: one bar for each portfolio, with what is short or borrowed below
//! the axis.

use super::axis::{self, Axis};
use super::{Area, Axes, Drawn, FINE, Portfolio, beside_legend, printable, thinned};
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
const CASH: RGBColor = RGBColor(232, 226, 204);
/// A weight smaller than this is not drawn.
const VISIBLE: f64 = 1e-6;

/// A part of a bar, from one weight up to another.
#[derive(Debug, PartialEq)]
struct Block {
    bottom: f64,
    top: f64,
    colour: RGBColor,
}

/// The assets with most weight over all bars get a colour each, and the rest share grey.
pub fn draw(area: &Area<'_>, found: &[Portfolio<'_>], names: &[String], axes: &Axes) -> Drawn {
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
    if bars.iter().any(|bar| bar.cash.abs() > VISIBLE) {
        entries.push(("Cash".into(), CASH));
    }
    // The legend reads in the order of the stack.
    entries.reverse();
    let area = beside_legend(area, &entries)?;

    let palette: Vec<(usize, RGBColor)> = named.iter().copied().zip(colours).collect();
    let stacks: Vec<Vec<Block>> = bars.iter().map(|bar| stack(bar, &palette)).collect();
    let lowest = stacks.iter().flatten().map(|block| block.bottom).fold(0.0, f64::min);
    let highest = stacks.iter().flatten().map(|block| block.top).fold(1.0, f64::max);
    let (first, last) = (-0.5, bars.len() as f64 - 0.5);
    let mut chart = axis::frame(&area).build_cartesian_2d(first..last, lowest..highest)?;
    let risk = Axis::over(bars.iter().map(|bar| bar.risk));
    let across = |&at: &f64| match bars.get(at.round() as usize) {
        Some(bar) if (at - at.round()).abs() < 1e-9 => risk.label(risk.place(bar.risk)),
        _ => String::new(),
    };
    let up = |weight: &f64| format!("{:.0}%", 100.0 * weight);
    let mut mesh = chart.configure_mesh();
    axis::style(&mut mesh);
    mesh.disable_x_mesh().x_labels(bars.len().min(8)).x_label_formatter(&across);
    mesh.x_desc(format!("{} of each constrained portfolio", axes.risk));
    mesh.y_desc("Weight").y_label_formatter(&up).draw()?;

    for (at, stack) in stacks.iter().enumerate() {
        let (left, right) = (at as f64 - 0.45, at as f64 + 0.45);
        chart.draw_series(stack.iter().map(|block| {
            Rectangle::new([(left, block.bottom), (right, block.top)], block.colour.filled())
        }))?;
    }
    if lowest < 0.0 {
        let zero = LineSeries::new([(first, 0.0), (last, 0.0)], BLACK.stroke_width(FINE as u32));
        chart.draw_series(zero)?;
    }
    Ok(())
}

/// The blocks of one bar, outwards from 0: the assets of the palette, the others, then the cash.
fn stack(bar: &Portfolio<'_>, palette: &[(usize, RGBColor)]) -> Vec<Block> {
    let weight = |asset: usize| bar.positions.iter().find(|position| position.0 == asset);
    let named = palette.iter().filter_map(|&(asset, colour)| Some((weight(asset)?.1, colour)));
    let others = bar.positions.iter().filter(|it| palette.iter().all(|named| named.0 != it.0));
    let long: f64 = others.clone().map(|&(_, weight)| weight.max(0.0)).sum();
    let short: f64 = others.map(|&(_, weight)| weight.min(0.0)).sum();
    let parts = named.chain([(long, OTHERS), (short, OTHERS), (bar.cash, CASH)]);
    let (mut above, mut below) = (0.0, 0.0);
    let block = |(weight, colour): (f64, RGBColor)| {
        let edge: &mut f64 = if weight > 0.0 { &mut above } else { &mut below };
        let inner = std::mem::replace(edge, *edge + weight);
        Block { bottom: edge.min(inner), top: edge.max(inner), colour }
    };
    parts.filter(|(weight, _)| weight.abs() > VISIBLE).map(block).collect()
}

/// The assets that any bar holds, heaviest first, on whichever side.
fn by_total_weight(bars: &[&Portfolio<'_>], assets: usize) -> Vec<usize> {
    let mut totals = vec![0.0; assets];
    bars.iter()
        .flat_map(|bar| bar.positions)
        .for_each(|&(asset, weight)| totals[asset] += weight.abs());
    let mut held: Vec<usize> = (0..assets).filter(|&asset| totals[asset] > 0.0).collect();
    held.sort_by(|&a, &b| totals[b].total_cmp(&totals[a]));
    held
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shorts_and_loans_go_below_the_axis_and_others_are_not_netted() {
        let positions = [(0, 1.5), (1, -0.25), (2, 0.5), (3, -0.5)];
        let bar = Portfolio { risk: 0.1, mean: 0.1, cash: -0.25, positions: &positions };
        let expected = [
            (0.0, 1.5, RED),
            (-0.25, 0.0, BLUE),
            (1.5, 2.0, OTHERS),
            (-0.75, -0.25, OTHERS),
            (-1.0, -0.75, CASH),
        ];
        let blocks = expected.map(|(bottom, top, colour)| Block { bottom, top, colour });
        assert_eq!(stack(&bar, &[(0, RED), (1, BLUE)]), blocks);
    }
}
