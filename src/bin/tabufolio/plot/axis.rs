//! An axis over numbers of any size, and the frame that both charts share.

use super::{Area, FINE, font};
use plotters::chart::MeshStyle;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use std::ops::Range;

/// Maps values to a span of 1 to 10 units or so, which plotters can always divide into ticks.
pub struct Axis {
    exponent: i32,
    pub range: Range<f64>,
}

impl Axis {
    /// Covers the values with a margin. One value, or none, still gets a span.
    pub fn over(values: impl Iterator<Item = f64> + Clone) -> Self {
        let low = values.clone().reduce(f64::min).unwrap_or(0.0);
        let high = values.reduce(f64::max).unwrap_or(1.0);
        let size = low.abs().max(high.abs());
        let margin = if size > 1e-200 { (0.05 * (high - low)).max(1e-3 * size) } else { 1.0 };
        let exponent = (high - low + 2.0 * margin).log10().floor() as i32;
        let unit = 10_f64.powi(exponent);
        Self { exponent, range: (low - margin) / unit..(high + margin) / unit }
    }

    pub fn place(&self, value: f64) -> f64 {
        value / 10_f64.powi(self.exponent)
    }

    /// The value at a place, to a hundredth of a unit.
    pub fn label(&self, place: f64) -> String {
        let value: f64 = format!("{place:.2}e{}", self.exponent).parse().unwrap_or(place);
        if value == 0.0 || (-4..6).contains(&self.exponent) {
            format!("{}", value + 0.0)
        } else {
            format!("{value:e}")
        }
    }
}

/// A chart with room for its labels.
pub fn frame<'a, 'b, 'c>(area: &'a Area<'c>) -> ChartBuilder<'a, 'b, SVGBackend<'c>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(10 * FINE).margin_right(24 * FINE);
    builder.x_label_area_size(42 * FINE).y_label_area_size(76 * FINE);
    builder
}

pub fn style<X, XT>(mesh: &mut MeshStyle<'_, '_, X, RangedCoordf64, SVGBackend<'_>>)
where
    X: Ranged<ValueType = XT> + plotters::coord::ranged1d::ValueFormatter<XT>,
{
    mesh.label_style(font(12)).axis_desc_style(font(13)).max_light_lines(0);
    mesh.bold_line_style(RGBColor(228, 228, 228).stroke_width(FINE as u32));
    mesh.axis_style(RGBColor(90, 90, 90).stroke_width(FINE as u32));
    mesh.set_all_tick_mark_size(4 * FINE).x_labels(8).y_labels(8);
}
