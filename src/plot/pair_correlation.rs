//! How much more often two points of one pattern lie at a distance than two of different patterns.
//!
//! Draws are independent, so the ratio needs no correction for the region's edges or for a trend.

use plotters::prelude::*;

use super::axis::{Axis, Ticks};
use super::colour::{DARK, FAINT, TRUTH};
use super::panel::{self, Area, Drawn, Grid, Panel};
use super::text;

const HEADING: &str = "Mean pair correlation";
const BINS: usize = 45;
/// Later draws are left out once this many pairs have been looked at.
const MOST_WORK: u64 = 100_000_000;
/// A bin with fewer pairs across patterns is too noisy to show.
const FEWEST_PAIRS: u64 = 10;

/// A point, with the horizontal band that it lies in. Bands are as high as the longest distance.
type Banded = (i64, f64, f64);

pub(super) struct PairCorrelation {
    range: f64,
    longest: f64,
    /// Ordered pairs at each distance, within a pattern and between it and the one before.
    within: [u64; BINS],
    across: [u64; BINS],
    previous: Option<Vec<Banded>>,
    draws: u64,
    work: u64,
}

impl PairCorrelation {
    pub fn new(range: f64, diagonal: f64) -> Self {
        let longest = if range > 0.0 {
            (3.0 * range).min(diagonal)
        } else {
            diagonal / 8.0
        };
        Self {
            range,
            longest,
            within: [0; BINS],
            across: [0; BINS],
            previous: None,
            draws: 0,
            work: 0,
        }
    }

    pub fn add(&mut self, points: impl Iterator<Item = (f64, f64)>) {
        if self.work > MOST_WORK {
            return;
        }
        let mut points: Vec<Banded> = points
            .map(|(x, y)| ((y / self.longest).floor() as i64, x, y))
            .collect();
        points.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        if let Some(previous) = self.previous.take() {
            for point in &points {
                if self.work > MOST_WORK {
                    break;
                }
                self.work += 50 + count(point, &points, self.longest, &mut self.within);
                self.work += count(point, &previous, self.longest, &mut self.across);
            }
            self.draws += 1;
        }
        self.previous = Some(points);
    }

    /// The middle of each bin that has enough pairs, and the correlation there.
    pub fn curve(&self) -> Vec<(f64, f64)> {
        let point = |bin: usize| {
            (
                (bin as f64 + 0.5) * self.longest / BINS as f64,
                self.within[bin] as f64 / self.across[bin] as f64,
            )
        };
        (0..BINS)
            .filter(|&bin| self.across[bin] >= FEWEST_PAIRS)
            .map(point)
            .collect()
    }
}

/// Bins the distances from a point to the others that are near. Returns how many it looked at.
fn count(&(band, x, y): &Banded, others: &[Banded], longest: f64, bins: &mut [u64; BINS]) -> u64 {
    let mut looked_at = 0;
    for band in band.saturating_sub(1)..=band.saturating_add(1) {
        let first = others.partition_point(|other| (other.0, other.1) < (band, x - longest));
        for other in others[first..]
            .iter()
            .take_while(|other| other.0 == band && other.1 < x + longest)
        {
            let share =
                (((other.1 - x) / longest).powi(2) + ((other.2 - y) / longest).powi(2)).sqrt();
            if share > 0.0 && share < 1.0 {
                bins[((share * BINS as f64) as usize).min(BINS - 1)] += 1;
            }
            looked_at += 1;
        }
    }
    looked_at
}

impl Panel for PairCorrelation {
    fn draw(&self, area: &Area) -> Drawn {
        let curve = self.curve();
        if curve.is_empty() {
            return panel::empty(area, HEADING, "too few draws or points");
        }
        let notes = [
            format!(
                "pairs within a draw over pairs between draws, from {}",
                text::counted(self.draws + 1, "draw")
            ),
            "the upright line is the range of interaction".into(),
        ];
        let body = panel::heading(
            area,
            HEADING,
            &notes[..1 + usize::from(self.range > 0.0 && self.range < self.longest)],
        )?;
        let y = Axis::up_to(
            "pair correlation",
            curve.iter().map(|point| point.1).fold(1.1, f64::max),
        );
        let (top, x) = (y.end, Axis::new("distance", 0.0, self.longest, Ticks::Real));
        let mut chart = panel::chart(&body, x, y, Grid::Horizontal)?;
        chart.draw_series(LineSeries::new([(0.0, 1.0), (self.longest, 1.0)], FAINT))?;
        if self.range > 0.0 && self.range < self.longest {
            chart.draw_series(LineSeries::new(
                [(self.range, 0.0), (self.range, top)],
                TRUTH,
            ))?;
        }
        chart
            .draw_series(LineSeries::new(curve, DARK.stroke_width(2)))
            .map(drop)
    }
}
