//! The histogram of one variable, under its true law where that is known.

use std::ops::Range;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, Ticks};
use super::bins::Binner;
use super::colour::{BARS, DARK, TRUTH};
use super::coordinates::Coordinate;
use super::law::{Law, POINTS_PER_BIN};
use super::panel::{self, Area, Chart, Drawn, Grid, Panel, Truth};
use super::scale::{Scale, Spacing};
use super::text;

const ATOM_WIDTH: u32 = 140;

pub(super) struct Histogram {
    heading: String,
    axis_title: String,
    variable: Coordinate,
    /// Whole values are shown divided by this.
    divisor: f64,
    binner: Binner<1>,
    draws: u64,
    /// Draws in the atom at zero, which the binner does not see.
    zeros: u64,
    least: f64,
    greatest: f64,
}

/// A histogram's heights: densities on a continuous scale, and otherwise shares of all draws.
pub(super) struct Heights {
    pub scale: Scale,
    pub bins: Range<usize>,
    pub bars: Vec<f64>,
    /// Positions and heights of the true law.
    pub truth: Option<Vec<(f64, f64)>>,
    pub outside: u64,
}

impl Histogram {
    pub fn new(heading: &str, axis_title: &str, variable: Coordinate) -> Self {
        Self {
            heading: heading.into(),
            axis_title: axis_title.into(),
            binner: Binner::new([variable.domain()]),
            variable,
            divisor: 1.0,
            draws: 0,
            zeros: 0,
            least: f64::INFINITY,
            greatest: f64::NEG_INFINITY,
        }
    }

    /// Shows sums of `terms` integers as means. Binning the sums keeps the bars even.
    pub fn of_sums(self, terms: f64) -> Self {
        Self {
            divisor: terms,
            ..self
        }
    }

    pub fn add(&mut self, value: f64) {
        self.draws += 1;
        self.least = self.least.min(value);
        self.greatest = self.greatest.max(value);
        if self.variable.has_atom_at_zero() && value == 0.0 {
            self.zeros += 1;
        } else {
            self.binner.add([value]);
        }
    }

    pub fn heights(&self) -> Heights {
        let counts = self.binner.counts();
        let [scale] = counts.scales;
        let bins = scale.shown((0..scale.bins).filter(|&bin| counts.cells[bin] > 0));
        let width = if scale.is_continuous() {
            scale.width
        } else {
            1.0
        };
        let height = |count: u64| count as f64 / self.draws as f64 / width;
        let bars = counts.cells[bins.clone()]
            .iter()
            .map(|&count| height(count))
            .collect();

        let law = self.variable.law.as_ref();
        let shares =
            law.and_then(|law| Law(law).shares(&scale, bins.clone(), &self.binner.sample(0)));
        let per_bin = if scale.is_continuous() {
            POINTS_PER_BIN as f64
        } else {
            1.0
        };
        let (start, total) = (scale.edge(bins.start), height(counts.inside()));
        let point = |(i, share): (usize, f64)| {
            (
                start + (i as f64 + 0.5) / per_bin * scale.width,
                share * total * per_bin,
            )
        };
        let truth = shares.map(|shares| shares.into_iter().enumerate().map(point).collect());
        Heights {
            scale,
            bins,
            bars,
            truth,
            outside: counts.outside,
        }
    }

    fn notes(&self, heights: &Heights) -> Vec<String> {
        let significant = text::digits_apart(self.least, self.greatest);
        let show = |value: f64| text::rounded(value / self.divisor, significant);
        let mut first = match show(self.least) {
            least if self.least == self.greatest => format!("every draw is {least}"),
            least => format!("from {least} to {}", show(self.greatest)),
        };
        if heights.scale.spacing == Spacing::Integer && heights.scale.width > 1.0 {
            first += &format!(
                "; bars are {} wide",
                text::rounded(heights.scale.width / self.divisor, 3)
            );
        }
        [first]
            .into_iter()
            .chain(outside_note(heights.outside, self.draws, "axis"))
            .collect()
    }

    /// A probability has no height on a density axis, so the atom gets an axis of its own.
    fn draw_atom(&self, area: &Area) -> Drawn {
        let share = self.zeros as f64 / self.draws as f64;
        let x = Axis::with_ticks("atom", -1.0, 1.0, vec![(0.0, "0".into())]);
        let y = Axis::new("share of draws", 0.0, 1.1, Ticks::Real);
        let mut chart = panel::chart(area, x, y, Grid::None)?;
        chart.draw_series(LineSeries::new(
            [(0.0, 0.0), (0.0, share)],
            DARK.stroke_width(3),
        ))?;
        let style = panel::plain(11).pos(Pos::new(HPos::Center, VPos::Bottom));
        let mark = EmptyElement::at((0.0, share))
            + Circle::new((0, 0), 5, DARK.filled())
            + Text::new(text::percent(share), (2, -6), style);
        chart.plotting_area().draw(&mark)
    }

    fn draw_bars(&self, area: &Area, heights: &Heights) -> Drawn {
        let Heights {
            scale,
            bins,
            bars,
            truth,
            ..
        } = heights;
        let mut x = scale.axis(&self.axis_title, bins);
        if self.divisor != 1.0 {
            x = Axis::new(
                &x.title,
                x.start / self.divisor,
                x.end / self.divisor,
                Ticks::Real,
            );
        }
        let tallest = bars.iter().copied().fold(0.0, f64::max);
        let peak = truth
            .iter()
            .flatten()
            .map(|&(_, height)| height)
            .fold(tallest, f64::max);
        // A singular density may leave the panel, or it would flatten the bars.
        let highest = if scale.is_continuous() {
            peak.min(1.3 * tallest)
        } else {
            peak
        };
        let y_title = match scale.spacing {
            Spacing::Linear => "density",
            Spacing::Logarithmic => "density per decade",
            Spacing::Integer | Spacing::Constant(_) => "share of draws",
        };
        let y = Axis::up_to(y_title, highest);
        let top = y.end;
        let mut chart = panel::chart(area, x, y, Grid::Horizontal)?;

        let separate = !scale.is_continuous() && scale.width <= 1.0 && bins.len() <= 30;
        let gap = if separate { 0.1 * scale.width } else { 0.0 };
        let filled = bins.clone().zip(bars).filter(|&(_, &height)| height > 0.0);
        chart.draw_series(filled.map(|(bin, &height)| {
            let (left, right) = (scale.edge(bin) + gap, scale.edge(bin + 1) - gap);
            let corners = [(left / self.divisor, height), (right / self.divisor, 0.0)];
            let mut bar = Rectangle::new(corners, BARS.filled());
            bar.set_margin(0, 0, 0, 1);
            bar
        }))?;
        match truth {
            Some(curve) if scale.is_continuous() => draw_curve(&mut chart, curve, top),
            Some(dots) => {
                let radius = if dots.len() > 30 { 2 } else { 3 };
                let dots = dots
                    .iter()
                    .map(|&dot| Circle::new(dot, radius, TRUTH.filled()));
                chart.draw_series(dots).map(drop)
            }
            None => Ok(()),
        }
    }
}

impl Panel for Histogram {
    fn draw(&self, area: &Area) -> Drawn {
        if self.draws == 0 {
            return panel::empty(area, &self.heading, "no draws");
        }
        let heights = self.heights();
        let has_bars = heights.bars.iter().any(|&height| height > 0.0);
        if !has_bars && self.zeros == 0 {
            return panel::empty(area, &self.heading, "no finite values to show");
        }
        let mut body = panel::heading(area, &self.heading, &self.notes(&heights))?;
        if self.variable.has_atom_at_zero() {
            let (left, rest) = body.split_horizontally(ATOM_WIDTH);
            self.draw_atom(&left)?;
            body = rest.margin(0, 0, -24, 0);
        }
        if !has_bars {
            return Ok(());
        }
        if heights.truth.is_some() {
            panel::legend(
                area,
                if heights.scale.is_continuous() {
                    Truth::Curve
                } else {
                    Truth::Dots
                },
            )?;
        }
        self.draw_bars(&body, &heights)
    }
}

pub(super) fn outside_note(outside: u64, draws: u64, what: &str) -> Option<String> {
    let (count, share) = (
        text::counted(outside, "draw"),
        text::percent(outside as f64 / draws as f64),
    );
    (outside > 0).then(|| format!("{count} ({share}) beyond the {what}"))
}

/// Draws the parts of a curve that lie below `top`.
fn draw_curve(chart: &mut Chart, curve: &[(f64, f64)], top: f64) -> Drawn {
    let mut parts = vec![Vec::new()];
    for (i, &(x, y)) in curve.iter().enumerate() {
        let mut part = parts.pop().unwrap_or_default();
        if let Some(&(x0, y0)) = curve[..i]
            .last()
            .filter(|before| (before.1 > top) != (y > top))
        {
            part.push((x0 + (x - x0) * ((top - y0) / (y - y0)), top));
            if y > top {
                parts.push(std::mem::take(&mut part));
            }
        }
        part.extend((y <= top).then_some((x, y)));
        parts.push(part);
    }
    let lines = parts
        .into_iter()
        .map(|part| PathElement::new(part, TRUTH.stroke_width(2)));
    chart.draw_series(lines).map(drop)
}
