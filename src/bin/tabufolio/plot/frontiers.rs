//! Return against risk.

use super::axis::{self, Axis};
use super::{Area, Axes, Drawn, FINE, Portfolio, beside_legend, thinned};
use plotters::prelude::*;

/// More dots than this could not be told apart.
const MOST_DOTS: usize = 1_000;
const DOT: RGBColor = RGBColor(0, 92, 171);
const LINE: RGBColor = RGBColor(213, 94, 0);

/// The constrained portfolios are dots, because the frontier between them may have gaps.
pub fn draw(
    area: &Area<'_>,
    found: &[Portfolio<'_>],
    unconstrained: &[Portfolio<'_>],
    axes: &Axes,
) -> Drawn {
    let label = if found.is_empty() { "Constrained: none found" } else { "Constrained" };
    let mut entries = vec![(label.to_owned(), DOT)];
    if !unconstrained.is_empty() {
        entries.insert(0, ("Unconstrained, long only".to_owned(), LINE));
    }
    let area = beside_legend(area, &entries)?;

    let all = found.iter().chain(unconstrained);
    let risk = Axis::over(all.clone().map(|portfolio| portfolio.risk));
    let reward = Axis::over(all.map(|portfolio| portfolio.mean));
    let mut chart =
        axis::frame(&area).build_cartesian_2d(risk.range.clone(), reward.range.clone())?;
    let (across, up) = (|x: &f64| risk.label(*x), |y: &f64| reward.label(*y));
    let mut mesh = chart.configure_mesh();
    axis::style(&mut mesh);
    mesh.x_desc(&axes.risk).x_label_formatter(&across);
    mesh.y_desc(&axes.reward).y_label_formatter(&up).draw()?;

    let place = |it: &Portfolio<'_>| (risk.place(it.risk), reward.place(it.mean));
    let line = LINE.stroke_width(2 * FINE as u32);
    chart.draw_series(LineSeries::new(unconstrained.iter().map(place), line))?;
    let dot = |portfolio| Circle::new(place(portfolio), 3 * FINE, DOT.filled());
    chart.draw_series(thinned(found, MOST_DOTS).into_iter().map(dot))?;
    Ok(())
}
