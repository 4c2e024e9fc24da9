//! The law of a dominating point's place and type.
//!
//! Points fall under a bound on the trend, and each is kept with the trend's share of that bound.
//! What is left is a Poisson process with the trend itself. A point that is not kept still has its
//! birth and its death, but no place, and no pattern ever holds it.

use rand::RngExt;
use rand_distr::weighted::WeightedAliasIndex;

use super::trend::{Patch, Trend};
use super::{Point, Region, types};
use crate::formula::Interval;
use crate::{Error, Stream};

const NOWHERE: Point = (f64::NAN, f64::NAN);

/// Whether a dominating point was thinned away.
#[inline(always)]
pub(super) fn is_nowhere(offset: Point) -> bool {
    offset.0.is_nan()
}

#[derive(Debug)]
pub(super) struct Ground {
    pub region: Region,
    trend: Option<Trend>,
    /// None on a plain rectangle, and where the trend is 0 all over.
    patches: Option<(Vec<Patch>, WeightedAliasIndex<f64>)>,
    /// The probability of each type, if there are types.
    type_shares: Vec<f64>,
    /// The integral of the bound on the trend.
    pub mass: f64,
    /// That bound at the place of a typical point.
    pub typical_bound: f64,
}

impl Ground {
    pub(super) fn new(
        region: Region,
        trend: Option<&str>,
        type_shares: &[f64],
    ) -> Result<Self, Error> {
        let trend = trend
            .map(|text| Trend::new(text, region.window()))
            .transpose()?;
        let mut ground = Self {
            mass: region.area(),
            typical_bound: 1.0,
            patches: None,
            type_shares: type_shares.into(),
            trend,
            region,
        };
        let level = |piece| Patch {
            piece,
            values: Interval::point(1.0),
        };
        let patches = match &ground.trend {
            Some(trend) => trend.patches(ground.region.pieces())?,
            None if ground.region.fills_its_window() => return Ok(ground),
            None => ground.region.pieces().into_iter().map(level).collect(),
        };
        let mass: f64 = patches.iter().map(Patch::mass).sum();
        let shares: Vec<f64> = patches.iter().map(|patch| patch.mass() / mass).collect();
        ground.mass = mass;
        if mass > 0.0 {
            ground.typical_bound = shares
                .iter()
                .zip(&patches)
                .map(|(share, patch)| share * patch.values.high)
                .sum();
            let refuse = |_| Error::parameter("integral of the trend", mass, "it is too large");
            ground.patches = Some((patches, WeightedAliasIndex::new(shares).map_err(refuse)?));
        }
        Ok(ground)
    }

    /// Whether points are spread evenly over the whole window.
    pub(super) fn is_even(&self) -> bool {
        self.patches.is_none()
    }

    pub(super) fn has_types(&self) -> bool {
        !self.type_shares.is_empty()
    }

    /// Adds `count` offsets from the window's least corner.
    pub(super) fn scatter(&self, points: &mut Vec<Point>, count: usize, rng: &mut Stream) {
        let (window, first) = (self.region.window(), points.len());
        let (width, height) = (window.width(), window.height());
        points.resize(first + count, (0.0, 0.0));
        let points = &mut points[first..];
        match &self.patches {
            None => rng.on_copy(|rng| {
                points.fill_with(|| (width * rng.random::<f64>(), height * rng.random::<f64>()))
            }),
            Some((patches, choice)) => points.fill_with(|| {
                let patch = &patches[rng.sample(choice)];
                let offset = patch.piece.point(rng.random(), rng.random());
                let is_kept = self.trend.as_ref().is_none_or(|trend| {
                    let level = patch.values.high * rng.random::<f64>();
                    level < patch.values.low || level < trend.value(window.place(offset))
                });
                if is_kept {
                    (offset.0.min(width), offset.1.min(height))
                } else {
                    NOWHERE
                }
            }),
        }
        if self.has_types() {
            points
                .iter_mut()
                .for_each(|point| *point = types::stamped(*point, self.draw_type(rng)));
        }
    }

    fn draw_type(&self, rng: &mut Stream) -> u8 {
        let mut left: f64 = rng.random();
        let kind = self.type_shares.iter().position(|share| {
            left -= share;
            left < 0.0
        });
        kind.or_else(|| self.type_shares.iter().rposition(|&share| share > 0.0))
            .unwrap_or(0) as u8
    }

    /// The log of the factor that a point's place and type put on the intensity.
    pub(super) fn log_weight(&self, point: Point, kind: u8) -> f64 {
        if !self.region.contains(point) {
            return f64::NEG_INFINITY;
        }
        let shares: &[f64] = if self.has_types() {
            &self.type_shares
        } else {
            &[1.0]
        };
        let share = shares.get(usize::from(kind)).copied().unwrap_or(0.0);
        (share * self.trend.as_ref().map_or(1.0, |trend| trend.value(point))).ln()
    }
}
