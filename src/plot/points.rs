//! A picture of one point pattern in its region, the histogram of counts, and the pair correlation.

use plotters::prelude::*;

use super::axis::{Axis, Ticks};
use super::colour::{DARK, FAINT, TRUTH};
use super::coordinates::Coordinate;
use super::histogram::Histogram;
use super::pair_correlation::PairCorrelation;
use super::panel::{self, Area, Drawn, Grid, Panel};
use super::{Subject, text};
use crate::point_process::{Point, Region};

const MOST_POINTS: usize = 10_000;
/// More discs than this would hide the points.
const MOST_DISCS: usize = 2000;
const HEADING: &str = "First draw";
/// Okabe and Ito's colours, after two of our own. Further types repeat them.
const TYPE_COLOURS: [RGBColor; 8] = [
    DARK,
    TRUTH,
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(240, 228, 66),
];

pub(super) struct Points {
    region: Region,
    range: f64,
    types: Option<usize>,
    first: Option<Pattern>,
    counts: Histogram,
    correlation: PairCorrelation,
}

struct Pattern {
    count: usize,
    shown: Vec<(Point, RGBColor)>,
}

impl Points {
    pub fn new(region: &Region, range: f64, types: Option<usize>) -> Self {
        let window = region.window();
        Self {
            region: region.clone(),
            range,
            types,
            first: None,
            counts: Histogram::new("Points in each draw", "points", Coordinate::integer()),
            correlation: PairCorrelation::new(range, window.width().hypot(window.height())),
        }
    }

    fn notes(&self, pattern: &Pattern, has_discs: bool) -> Vec<String> {
        let mut first = text::counted(pattern.count as u64, "point");
        if pattern.shown.len() < pattern.count {
            first += &format!(
                ", of which {} are shown",
                text::grouped(pattern.shown.len() as u64)
            );
        }
        if self.region.is_torus() {
            first += ", on a torus";
        }
        let range = text::rounded(self.range, 4);
        let second = match has_discs {
            true => {
                format!("points interact where their discs overlap, within {range} of each other")
            }
            false => format!("points interact within {range} of each other"),
        };
        [first]
            .into_iter()
            .chain((self.range > 0.0).then_some(second))
            .collect()
    }

    fn draw_key(&self, area: &Area) -> Drawn {
        let types = self.types.unwrap_or(0).min(TYPE_COLOURS.len());
        for (kind, colour) in (1..).zip(&TYPE_COLOURS[..types]) {
            let left = 70 + 62 * kind;
            area.draw(&Circle::new((left, 16), 4, colour.filled()))?;
            area.draw_text(&format!("type {kind}"), &panel::plain(11), (left + 8, 11))?;
        }
        Ok(())
    }
}

impl Subject for Points {
    fn add(&mut self, values: &[f64]) {
        let points = values.chunks_exact(2 + usize::from(self.types.is_some()));
        self.counts.add(points.len() as f64);
        self.correlation
            .add(points.clone().map(|point| (point[0], point[1])));
        self.first.get_or_insert_with(|| {
            let colour =
                |kind: &f64| TYPE_COLOURS[(*kind as usize).saturating_sub(1) % TYPE_COLOURS.len()];
            let count = points.len();
            // Points may be sorted by place, so take them from the whole list.
            let kept = points.step_by(count.div_ceil(MOST_POINTS).max(1));
            Pattern {
                count,
                shown: kept
                    .map(|point| ((point[0], point[1]), point.get(2).map_or(DARK, colour)))
                    .collect(),
            }
        });
    }

    fn lead(&self) -> Option<&dyn Panel> {
        Some(self)
    }

    fn panels(&self) -> Vec<&dyn Panel> {
        vec![&self.counts, &self.correlation]
    }
}

impl Panel for Points {
    fn draw(&self, area: &Area) -> Drawn {
        let Some(pattern @ Pattern { shown, .. }) = &self.first else {
            return panel::empty(area, HEADING, "no draws");
        };
        let [left, right, bottom, top] = self.region.window().edges();
        let has_discs =
            shown.len() <= MOST_DISCS && self.range < (right - left).max(top - bottom) / 2.0;
        let body = panel::heading(area, HEADING, &self.notes(pattern, has_discs))?;
        self.draw_key(area)?;
        let x = Axis::new("x", left, right, Ticks::Real);
        let y = Axis::new("y", bottom, top, Ticks::Real);
        let inside = panel::fit((right - left, top - bottom), panel::room(&body, &y));
        let pixel =
            ((right - left) / f64::from(inside.0)).max((top - bottom) / f64::from(inside.1));
        let body = panel::cut(&body, &y, inside);
        let mut chart = panel::chart(&body, x, y, Grid::None)?;

        let outline = self.region.rings().into_iter().filter_map(|mut ring| {
            ring.dedup_by(|next, kept| (next.0 - kept.0).hypot(next.1 - kept.1) < pixel);
            ring.push(*ring.first()?);
            (ring.len() > 2).then(|| PathElement::new(ring, FAINT))
        });
        chart.draw_series(outline)?;
        let disc = (self.range / 2.0 / pixel).round() as u32;
        let discs = shown.iter().filter(|_| has_discs && disc > 0);
        chart.draw_series(
            discs.map(|&(point, colour)| Circle::new(point, disc, colour.mix(0.15).filled())),
        )?;
        let radius = match (inside.0 * inside.1) as usize / shown.len().max(1) {
            ..100 => 1,
            100..600 => 2,
            _ => 3,
        };
        chart
            .draw_series(
                shown
                    .iter()
                    .map(|&(point, colour)| Circle::new(point, radius, colour.filled())),
            )
            .map(drop)
    }
}
