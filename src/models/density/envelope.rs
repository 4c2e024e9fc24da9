//! A step function above the density, and rejection under it.

use rand::RngExt;
use rand::distr::weighted::WeightedIndex;

use super::cell::Cell;
use super::curve::Curve;
use super::layout::Layout;
use super::refusal::Refusal;
use super::region::{Axis, Region};
use super::subdivision::{search_for_flaws, subdivide};
use crate::formula::{Interval, log_sum};
use crate::variate::exponential;
use crate::{Fault, Stream};

/// The most poles and limits that are followed inside the support, apart from one at 0.
const MOST_POINTS: usize = 16;
/// The splits spent on looking for a flaw in a formula that is refused anyway.
const QUICK_SEARCH: usize = 256;
/// A flaw this close to an end, relatively, may be a pole or a limit that rounding has moved inside.
const NEAR_END: f64 = 16.0 * f64::EPSILON;
/// A logarithmic region places a pole only this well, relatively, so a later find there replaces it.
const SAME_POINT: f64 = 4096.0 * f64::EPSILON;
/// A log density may pass its bound by this much, relatively, through rounding alone.
const ROUNDING: f64 = 1e-9;

#[derive(Debug, Clone)]
pub(super) struct Envelope {
    pub curve: Curve,
    pub log_mass: f64,
    regions: Vec<Region>,
    cells: Vec<Cell>,
    by_mass: WeightedIndex<f64>,
}

impl Envelope {
    pub fn new(mut curve: Curve) -> Result<Self, Refusal> {
        let (layout, cells) = match cover_in_floats(&curve)? {
            Some(cover) => cover,
            None => cover_finely(&mut curve)?,
        };
        let total = log_sum(cells.iter().map(Cell::mass));
        let shares = cells.iter().map(|cell| (cell.mass() - total).exp());
        let by_mass = WeightedIndex::new(shares).map_err(|_| Refusal::Zero)?;
        Ok(Self {
            curve,
            log_mass: total,
            regions: layout.regions,
            cells,
            by_mass,
        })
    }

    /// Draws a point under the step function, and gives its x if it is under the density too.
    #[inline]
    pub fn attempt(&self, rng: &mut Stream) -> Result<Option<f64>, Fault> {
        let cell = &self.cells[rng.sample(&self.by_mass)];
        let (coordinate, depth) = (cell.region.along(rng.random()), exponential(rng));
        let is_surely_under = !cell.is_doubtful && depth >= cell.heights.width();
        let is_under = is_surely_under || depth >= self.depth_of_density(cell, coordinate)?;
        Ok(is_under.then(|| cell.region.x(coordinate)))
    }

    /// How far the log density lies below the cell's bound.
    fn depth_of_density(&self, cell: &Cell, coordinate: f64) -> Result<f64, Fault> {
        let height = self.curve.at_within(&cell.region, coordinate, cell.heights);
        let height =
            height.map_err(|flaw| Fault::Other(format!("the formula is no density: {flaw}")))?;
        let bound = cell.heights.high;
        if height <= bound + ROUNDING * (1.0 + bound.abs()) {
            return Ok(bound - height);
        }
        let x = cell.region.x(coordinate);
        Err(Fault::Other(format!(
            "the log density is {height:?} at {x:?}, which is above its bound {bound:?}"
        )))
    }

    pub fn log_density(&self, x: f64) -> f64 {
        if x.is_nan() {
            return x;
        } else if x.is_infinite() || !self.curve.support.contains(x) {
            return f64::NEG_INFINITY;
        }
        let is_limit = |region: &&Region| region.is_logarithmic() && region.origin == x;
        if let Some(region) = self.regions.iter().find(is_limit) {
            return self.limit(region).unwrap_or(f64::NAN);
        }
        let located = |&region: &Region| Some((region, region.coordinate(x)?));
        let alone = (Region::new(Axis::Offset, Interval::point(x)), x);
        let (region, coordinate) = self.regions.iter().find_map(located).unwrap_or(alone);
        self.curve.at(&region, coordinate).unwrap_or(f64::NAN)
    }

    /// What the log density tends to at the origin of a logarithmic region.
    fn limit(&self, region: &Region) -> Result<f64, Refusal> {
        let Interval { low, high } = region.span;
        let last = self.curve.at(region, low)?;
        let rise = last - self.curve.at(region, low.midpoint(high))?;
        Ok(if rise.abs() > 1e-6 {
            rise * f64::INFINITY
        } else {
            last
        })
    }
}

type Cover = (Layout, Vec<Cell>);

/// The quick way, which serves a bounded formula that stays within the floats.
fn cover_in_floats(curve: &Curve) -> Result<Option<Cover>, Refusal> {
    let support @ Interval { low, high } = curve.support;
    if support.width().is_infinite() {
        return Ok(None);
    }
    let is_at_end = |x: f64| (x - low).min(high - x) <= NEAR_END * x.abs();
    let layout = Layout::in_floats(curve);
    match subdivide(curve, &layout) {
        Ok(cells) => Ok(Some((layout, cells))),
        Err(refusal) if refusal.singular_point().is_some() => Ok(None),
        Err(flaw @ (Refusal::Negative { place } | Refusal::Undefined { place, .. }))
            if !is_at_end(place) =>
        {
            Err(flaw)
        }
        Err(refusal @ (Refusal::Zero | Refusal::Cancelled)) => Err(refusal),
        Err(_) => Ok(None),
    }
}

/// Starts again with each point inside the support at which the formula turns out to have no bound.
fn cover_finely(curve: &mut Curve) -> Result<Cover, Refusal> {
    let (mut points, mut tried) = (Vec::new(), Vec::new());
    let mut layout = Layout::new(curve, &points).map_err(|refusal| {
        // A negative value is the plainer reason.
        let floats = curve.support.clamp(Interval::new(f64::MIN, f64::MAX));
        match search_for_flaws(curve, &[Region::new(Axis::Offset, floats)], QUICK_SEARCH) {
            Err(negative @ Refusal::Negative { .. }) => negative,
            _ => refusal,
        }
    })?;
    loop {
        let refusal = match subdivide(curve, &layout) {
            Ok(cells) => return Ok((layout, cells)),
            Err(refusal) => refusal,
        };
        let is_new = |point: &f64| tried.len() < 3 * MOST_POINTS && !tried.contains(point);
        let Some(point) = refusal.singular_point().filter(is_new) else {
            return Err(refusal);
        };
        points.retain(|earlier: &f64| (earlier - point).abs() > SAME_POINT * point.abs());
        if points.len() == MOST_POINTS {
            return Err(refusal);
        }
        points.push(point);
        tried.push(point);
        layout = Layout::new(curve, &points)?;
    }
}
