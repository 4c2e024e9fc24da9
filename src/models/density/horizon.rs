//! Where the cells of a tail or a pole stop, and the mass that is extrapolated to lie beyond.
//!
//! Depth is ln |x| in a tail, and −ln of the distance to a pole. The mass beyond a horizon is the
//! integral over depth of the density times that distance or |x|.

use super::curve::Curve;
use super::refusal::Refusal;
use super::region::Region;
use crate::formula::Interval;

/// The depth to which a pole is followed: far past the floats, and with nine digits left.
pub(super) const DEEPEST: f64 = 65_536.0;
/// Over this last share of the depth, the mass must fall at least as fast as this power of the
/// depth. At power 1 it is infinite. The second pair serves a law that lies near the largest float.
const STRETCHES: [(f64, f64); 2] = [(1.0 / 16.0, 1.5), (1.0 / 4096.0, 1e5)];
/// Each end of the stretch is tried at this many points, in case the density oscillates.
const PROBES: u32 = 8;
/// A log density below this has overflowed towards −∞, and need not be seen to fall further.
const VANISHED: f64 = -1e100;

#[derive(Debug, Clone, Copy)]
pub(super) struct Horizon {
    /// The pole, or the infinite end.
    pub place: f64,
    /// Where it lies in its region.
    pub coordinate: f64,
    /// The log of the mass beyond it.
    pub beyond: f64,
}

impl Horizon {
    /// The horizon of a logarithmic region that starts at the coordinate `start`.
    pub fn near_point(curve: &Curve, region: Region, start: f64) -> Result<Self, Refusal> {
        let approach = Approach {
            curve,
            region,
            place: region.origin,
            start: -start,
        };
        approach.horizon([DEEPEST, 690.0, 230.0, 69.0].map(|depth| -depth))
    }

    pub fn of_tail(curve: &Curve, region: Region, end: f64) -> Result<Self, Refusal> {
        let approach = Approach {
            curve,
            region,
            place: end,
            start: region.span.abs().low.ln(),
        };
        approach.horizon([f64::MAX, 1e300, 1e100, 1e30].map(|x| x.copysign(end)))
    }
}

struct Approach<'a> {
    curve: &'a Curve,
    region: Region,
    place: f64,
    /// The depth at which the region starts.
    start: f64,
}

impl Approach<'_> {
    /// The first of these coordinates at which even the logarithm of the formula does not overflow.
    fn horizon(&self, coordinates: [f64; 4]) -> Result<Horizon, Refusal> {
        let place = self.place;
        for coordinate in coordinates {
            let depth = self.depth(coordinate);
            if depth <= self.start {
                break;
            }
            let horizon = |beyond| Horizon {
                place,
                coordinate,
                beyond,
            };
            let mut last = Interval::ENTIRE;
            for (share, least_power) in STRETCHES {
                let stretch = (share * depth).min((depth - self.start) / 2.0);
                let ends = [depth - stretch, depth].map(|end| self.mass_near(end, stretch));
                // The search for flaws names a nearer place than this one.
                let [Ok(earlier), Ok(later)] = ends else {
                    return Ok(horizon(f64::INFINITY));
                };
                last = later;
                if last.high < VANISHED {
                    return Ok(horizon(f64::NEG_INFINITY));
                }
                let power = (earlier.high - last.high) / (depth / (depth - stretch)).ln();
                if power >= least_power && earlier.high < f64::INFINITY {
                    // A power of the depth is the slowest fall that these two values suggest.
                    return Ok(horizon(last.high + (depth / (power - 1.0)).ln()));
                }
            }
            if last.width() < 1.0 || last.low > -DEEPEST {
                return Err(Refusal::Improper { place });
            }
            // Twice a logarithm near the largest float overflows, with no more sign than this.
            if last.high < f64::INFINITY && coordinate.abs() < f64::MAX {
                break;
            }
        }
        Err(Refusal::Unsettled { place })
    }

    fn depth(&self, coordinate: f64) -> f64 {
        if self.place.is_finite() {
            -coordinate
        } else {
            coordinate.abs().ln()
        }
    }

    /// The exponential would round the greatest depth to just short of the largest float.
    fn x_at(&self, depth: f64) -> f64 {
        let size = if depth < f64::MAX.ln() {
            depth.exp()
        } else {
            f64::MAX
        };
        size.min(f64::MAX).copysign(self.place)
    }

    /// Encloses the log of the greatest mass for a unit of depth, at some points up to `depth`.
    fn mass_near(&self, depth: f64, stretch: f64) -> Result<Interval, Refusal> {
        let mut greatest = Interval::point(f64::NEG_INFINITY);
        for probe in 0..PROBES {
            let depth = depth - stretch * f64::from(probe) / f64::from(4 * PROBES);
            let (coordinate, log_length) = match self.place.is_finite() {
                true => (-depth, -depth),
                false => (self.x_at(depth), depth),
            };
            let Interval { low, high } = self.curve.over(&self.region.point(coordinate))?.range;
            greatest.low = greatest.low.max(low + log_length);
            greatest.high = greatest.high.max(high + log_length);
        }
        Ok(greatest)
    }
}
