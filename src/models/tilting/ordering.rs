//! The order of the coordinates: fixed ones first, and then always the least likely interval.

use super::triangle::{LEAST_VARIANCE, dot};
use super::{Dense, keep_going};
use crate::normal::NormalInterval;
use crate::{Bounds, Error};

/// A normal vector that can be conditioned on one coordinate after another.
pub(in crate::models) trait Conditioning {
    /// A coordinate's standard deviation given those taken, unless they all but determine it.
    fn deviation(&self, index: usize) -> Option<f64>;

    /// Takes a coordinate with this deviation. Returns its conditional covariance with each of the
    /// `rest`, over that deviation.
    fn take(&mut self, index: usize, deviation: f64, rest: &[usize]) -> Vec<f64>;
}

/// One coordinate of the vector, in the caller's units.
#[derive(Debug, Clone, Copy)]
pub(in crate::models) struct Coordinate {
    pub(in crate::models) index: usize,
    pub(super) mean: f64,
    pub(super) side: Bounds<f64>,
    /// How far the fixed coordinates move the mean. Adding it to a large mean would round it.
    pub(super) drift: f64,
    /// The sum of the sizes of the terms in `mean` and `drift` that were rounded.
    pub(super) rounded: f64,
    /// The standard deviation, given the coordinates before it.
    pub(in crate::models) deviation: f64,
}

impl Coordinate {
    pub(in crate::models) fn new(index: usize, mean: f64, side: Bounds<f64>, rounded: f64) -> Self {
        Self {
            index,
            mean,
            side,
            drift: 0.0,
            rounded,
            deviation: 1.0,
        }
    }

    /// A value in standard units.
    pub(super) fn standard(&self, value: f64) -> f64 {
        (value - self.mean - self.drift) / self.deviation
    }

    pub(super) fn interval(&self) -> NormalInterval {
        NormalInterval {
            from: self.standard(self.side.lower),
            to: self.standard(self.side.upper),
            width: self.side.width() / self.deviation,
        }
    }

    fn is_fixed(&self) -> bool {
        self.side.lower == self.side.upper
    }
}

#[derive(Debug)]
pub(in crate::models) struct Order {
    /// The fixed coordinates, and the value of z at each.
    pub(super) fixed: Vec<Coordinate>,
    pub(super) fixed_z: Vec<f64>,
    pub(in crate::models) free: Vec<Coordinate>,
    /// The standard mean of each free coordinate, with the earlier ones at their restricted means.
    pub(super) centres: Vec<f64>,
}

impl Order {
    /// Takes every coordinate of `law`. They are listed by their index.
    ///
    /// `dependent` gives the error for a coordinate that the others determine.
    pub(in crate::models) fn new(
        law: &mut dyn Conditioning,
        mut coordinates: Vec<Coordinate>,
        dependent: &dyn Fn(usize) -> Error,
    ) -> Result<Self, Error> {
        let mut order = Self {
            fixed: Vec::new(),
            fixed_z: Vec::new(),
            free: Vec::new(),
            centres: Vec::new(),
        };
        let mut rest: Vec<usize> = (0..coordinates.len()).collect();
        let mut pulls = vec![0.0; coordinates.len()];
        while !rest.is_empty() {
            keep_going()?;
            let (mut best, mut least) = (0, f64::INFINITY);
            for (place, &index) in rest.iter().enumerate() {
                let own = &mut coordinates[index];
                own.deviation = law.deviation(index).ok_or_else(|| dependent(index))?;
                let log_mass = match own.is_fixed() {
                    true => f64::NEG_INFINITY,
                    false => {
                        let interval = own.interval().seen_from(pulls[index] / own.deviation);
                        interval.log_mass().max(f64::MIN)
                    }
                };
                if log_mass < least {
                    (best, least) = (place, log_mass);
                }
            }
            let taken = coordinates[rest.remove(best)];
            let column = law.take(taken.index, taken.deviation, &rest);
            let centre = pulls[taken.index] / taken.deviation;
            let interval = taken.interval().seen_from(centre);
            let gap = interval.nearest(0.0);
            if gap.abs() > 1e100 || gap.is_nan() {
                let cause = "it must be at most 1e100 standard deviations";
                let name = "distance from the mean to the box";
                return Err(Error::parameter(name, gap.abs(), cause));
            }
            if taken.is_fixed() {
                for (&index, entry) in rest.iter().zip(column) {
                    coordinates[index].drift += entry * gap;
                    coordinates[index].rounded +=
                        entry.abs() * (gap.abs() + taken.rounded / taken.deviation);
                }
                order.fixed.push(taken);
                order.fixed_z.push(gap);
            } else {
                if interval.width < 1e-290 {
                    let cause = "it is narrower than 1e-290 standard deviations";
                    let side = taken.side.lower..=taken.side.upper;
                    return Err(Error::parameter("interval", side, cause));
                }
                let z = gap + interval.moments().0;
                for (&index, entry) in rest.iter().zip(column) {
                    pulls[index] += entry * z;
                }
                order.free.push(taken);
                order.centres.push(centre);
            }
        }
        Ok(order)
    }

    /// How far rounding can have moved the z of the fixed coordinates, in all.
    pub(in crate::models) fn fixed_error(&self) -> f64 {
        let size = |(own, z): (&Coordinate, &f64)| z.abs() + own.rounded / own.deviation;
        0.5 * f64::EPSILON * self.fixed.iter().zip(&self.fixed_z).map(size).sum::<f64>()
    }
}

/// Conditions a covariance matrix by factoring it.
pub(in crate::models) struct Cholesky<'a> {
    covariance: &'a dyn Fn(usize, usize) -> f64,
    /// Each coordinate's variance at first, and given those taken.
    variances: Vec<[f64; 2]>,
    rows: Vec<Vec<f64>>,
}

impl<'a> Cholesky<'a> {
    pub(in crate::models) fn new(size: usize, covariance: &'a dyn Fn(usize, usize) -> f64) -> Self {
        Self {
            covariance,
            variances: (0..size).map(|i| [covariance(i, i); 2]).collect(),
            rows: vec![Vec::new(); size],
        }
    }

    /// The factor of the free coordinates, given the fixed ones.
    pub(in crate::models) fn into_factor(self, order: &Order) -> Dense {
        let row = |own: &Coordinate| {
            let entries = &self.rows[own.index][order.fixed.len()..];
            entries.iter().map(|entry| entry / own.deviation).collect()
        };
        Dense(order.free.iter().map(row).collect())
    }
}

impl Conditioning for Cholesky<'_> {
    fn deviation(&self, index: usize) -> Option<f64> {
        let [first, left] = self.variances[index];
        (left > LEAST_VARIANCE * first).then(|| left.sqrt())
    }

    fn take(&mut self, index: usize, deviation: f64, rest: &[usize]) -> Vec<f64> {
        let entry = |&other: &usize| {
            let explained = dot(&self.rows[index], &self.rows[other]);
            let entry = ((self.covariance)(index, other) - explained) / deviation;
            self.rows[other].push(entry);
            self.variances[other][1] -= entry * entry;
            entry
        };
        rest.iter().map(entry).collect()
    }
}
