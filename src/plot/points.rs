//! A picture of one point pattern, and the histogram of each draw's count.

use plotters::prelude::*;

use super::axis::{Axis, Ticks};
use super::colour::{DARK, FAINT};
use super::coordinates::Coordinate;
use super::histogram::Histogram;
use super::panel::{self, Area, Drawn, Grid, Panel};
use super::{Subject, text};

const MOST_POINTS: usize = 10_000;
const HEADING: &str = "First draw";

pub(super) struct Points {
    window: [f64; 4],
    first: Option<Pattern>,
    counts: Histogram,
}

struct Pattern {
    count: usize,
    shown: Vec<(f64, f64)>,
}

impl Points {
    pub fn new(window: [f64; 4]) -> Self {
        let counts = Histogram::new("Points in each draw", "points", Coordinate::integer());
        Self {
            window,
            first: None,
            counts,
        }
    }
}

impl Subject for Points {
    fn add(&mut self, values: &[f64]) {
        let (points, _) = values.as_chunks::<2>();
        self.counts.add(points.len() as f64);
        self.first.get_or_insert_with(|| {
            // Points may be sorted by place, so take them from the whole list.
            let kept = points
                .iter()
                .step_by(points.len().div_ceil(MOST_POINTS).max(1));
            Pattern {
                count: points.len(),
                shown: kept.map(|&[x, y]| (x, y)).collect(),
            }
        });
    }

    fn lead(&self) -> Option<&dyn Panel> {
        Some(self)
    }

    fn panels(&self) -> Vec<&dyn Panel> {
        vec![&self.counts]
    }
}

impl Panel for Points {
    fn draw(&self, area: &Area) -> Drawn {
        let Some(Pattern { count, shown }) = &self.first else {
            return panel::empty(area, HEADING, "no draws");
        };
        let mut note = text::counted(*count as u64, "point");
        if shown.len() < *count {
            note += &format!(", of which {} are shown", text::grouped(shown.len() as u64));
        }
        let body = panel::heading(area, HEADING, &[note])?;
        let [left, right, bottom, top] = self.window;
        let x = Axis::new("x", left, right, Ticks::Real);
        let y = Axis::new("y", bottom, top, Ticks::Real);
        let inside = panel::fit((right - left, top - bottom), panel::room(&body, &y));
        let body = panel::cut(&body, &y, inside);
        let mut chart = panel::chart(&body, x, y, Grid::None)?;
        let far_sides = [(left, top), (right, top), (right, bottom)];
        chart.draw_series(LineSeries::new(far_sides, FAINT))?;
        let radius = match (inside.0 * inside.1) as usize / shown.len().max(1) {
            ..100 => 1,
            100..600 => 2,
            _ => 3,
        };
        chart
            .draw_series(
                shown
                    .iter()
                    .map(|&point| Circle::new(point, radius, DARK.filled())),
            )
            .map(drop)
    }
}
