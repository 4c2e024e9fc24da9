//! The regions that cover a support with infinite ends, poles or limits, out to their horizons.

use super::curve::Curve;
use super::horizon::{DEEPEST, Horizon};
use super::refusal::Refusal;
use super::region::{Axis, Region};
use crate::formula::{Expansion, Interval};

/// How far from 0 a series may start to be used, on a side that has no other limit.
const LONGEST_REACH: f64 = 1_048_576.0;
/// A logarithmic region takes at most this share of the way to the next cut.
const SHARE: f64 = 1.0 / 16.0;
/// With no series, logarithms serve only where x itself is short of digits: this near to 0,
const NEAR_ZERO: f64 = 1.0 / (1_u128 << 64) as f64;
/// or this near to another point, relatively.
const NEAR_POINT: f64 = 1.0 / 4096.0;

#[derive(Debug, Default)]
pub(super) struct Layout {
    pub regions: Vec<Region>,
    pub horizons: Vec<Horizon>,
}

impl Layout {
    /// The whole of a finite support, in plain floats.
    pub fn in_floats(curve: &Curve) -> Self {
        Self {
            regions: vec![Region::new(Axis::Floats, curve.support)],
            horizons: Vec::new(),
        }
    }

    /// Cuts the support at 0 and at `points`, and approaches each cut and end as it needs.
    pub fn new(curve: &mut Curve, points: &[f64]) -> Result<Self, Refusal> {
        let Interval { low, high } = curve.support;
        let inside = points
            .iter()
            .copied()
            .chain([0.0])
            .filter(|&x| low < x && x < high);
        let mut cuts: Vec<f64> = inside.chain([low, high]).collect();
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();

        curve.expansions.clear();
        let mut layout = Self::default();
        for ends in cuts.windows(2) {
            // A tail starts beyond what the finite end has taken.
            let (first, second) = match ends[0].is_finite() {
                true => (ends[0], ends[1]),
                false => (ends[1], ends[0]),
            };
            let from = layout.approach(curve, first, second)?;
            let to = match second.is_finite() {
                true => layout.approach(curve, second, first)?,
                false => layout.follow_tail(curve, from, second)?,
            };
            layout
                .regions
                .push(Region::new(Axis::Offset, between(from, to)));
        }
        Ok(layout)
    }

    /// Covers the last stretch to `point` in logarithms, if the formula has no bound there.
    /// Returns the x from which on, towards `other`, it has not been covered.
    fn approach(&mut self, curve: &mut Curve, point: f64, other: f64) -> Result<f64, Refusal> {
        let room = (SHARE * (other - point).abs()).min(LONGEST_REACH.max(SHARE * point.abs()));
        let side = (other - point).signum();
        if let Some(edge) = self.continue_from_zero(curve, point, side * room) {
            return Ok(edge);
        }
        let expansion = curve.formula.expand(point, side * room);
        let reach = match &expansion {
            Some(expansion) => expansion.reach.abs(),
            None if point == 0.0 => room.min(NEAR_ZERO),
            None => room.min(NEAR_POINT * point.abs()),
        };
        let mut edge = point + side * reach;
        if (edge - point).abs() > reach {
            edge = if side > 0.0 {
                edge.next_down()
            } else {
                edge.next_up()
            };
        }
        let region = Region {
            axis: if side > 0.0 {
                Axis::LogAbove
            } else {
                Axis::LogBelow
            },
            origin: point,
            span: Interval::new(f64::NEG_INFINITY, -DEEPEST),
            expansion: register(curve, expansion),
        };
        // Rounding may put a pole in the last gap of floats, where the series has none.
        let next = if side > 0.0 {
            point.next_up()
        } else {
            point.next_down()
        };
        let last_gap = Region::new(Axis::Offset, between(point, next));
        let is_unbounded = |region| {
            curve
                .over(region)
                .is_ok_and(|found| found.range.high == f64::INFINITY)
        };
        if edge == point || !(is_unbounded(&region) || is_unbounded(&last_gap)) {
            return Ok(point);
        }
        let start = (edge - point).abs().ln();
        let horizon = Horizon::near_point(curve, region, start)?;
        self.regions
            .push(region.with_span(Interval::new(horizon.coordinate, start)));
        self.horizons.push(horizon);
        Ok(edge)
    }

    /// Covers the start of a stretch that stops just short of 0 with the series about 0, if terms
    /// cancel there and that bounds the formula. Returns the x from which on it has not been covered.
    fn continue_from_zero(&mut self, curve: &mut Curve, point: f64, room: f64) -> Option<f64> {
        let is_within = |reach: f64| point != 0.0 && reach / point > 2.0;
        let expansion = is_within(room).then(|| curve.formula.expand(0.0, room))??;
        let edge = Some(expansion.reach).filter(|&reach| is_within(reach))?;
        let region = Region {
            expansion: register(curve, Some(expansion)),
            ..Region::new(Axis::Offset, between(point, edge))
        };
        let first_gaps = between(point, point * (1.0 + 8.0 * f64::EPSILON));
        let heights = curve.over(&region.with_span(first_gaps)).ok()?;
        (heights.range.high < f64::INFINITY && !heights.is_doubtful).then(|| {
            self.regions.push(region);
            edge
        })
    }

    /// Finds the horizon of the tail beyond `from`, and covers what of it needs a series.
    /// Returns the x up to which it has not been covered.
    fn follow_tail(&mut self, curve: &mut Curve, from: f64, end: f64) -> Result<f64, Refusal> {
        let nearest = (from.abs() / SHARE).max(LONGEST_REACH.recip());
        let expansion = curve
            .formula
            .expand(end, nearest.min(f64::MAX).copysign(end));
        let start = expansion.as_ref().map(|expansion| expansion.reach);
        let region = Region {
            expansion: register(curve, expansion),
            ..Region::new(Axis::Offset, between(start.unwrap_or(from), end))
        };
        let horizon = Horizon::of_tail(curve, region, end)?;
        let last = horizon.coordinate;
        self.horizons.push(horizon);
        self.regions
            .extend(start.map(|start| region.with_span(between(start, last))));
        Ok(start.unwrap_or(last))
    }
}

fn between(one: f64, other: f64) -> Interval {
    Interval::new(one.min(other), one.max(other))
}

fn register(curve: &mut Curve, expansion: Option<Expansion>) -> Option<u8> {
    let index = u8::try_from(curve.expansions.len()).ok()?;
    curve.expansions.push(expansion?);
    Some(index)
}
