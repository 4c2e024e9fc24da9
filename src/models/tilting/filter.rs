//! Coordinates that are linear in a normal vector x, plus noise, taken by Potter's square-root
//! form of the Kalman filter. It never squares a matrix, and so loses half as many digits.

use super::factor::{Proposals, divide, without_signs};
use super::ordering::Conditioning;
use super::triangle::{add_multiple, combination, dot};
use super::{Coordinate, Dense, Factor, Order, Output, keep_going};
use crate::Error;

/// A row that the others leave this share of its length could be rounding alone.
const LEAST_LENGTH: f64 = 1e-9;

/// The coordinates Aⱼ·x + noise·εⱼ, where x = R·w, and w and ε are standard normals.
pub(in crate::models) struct Observations<'a> {
    loadings: &'a [Vec<f64>],
    noise: f64,
    /// R given the coordinates taken.
    root: Vec<Vec<f64>>,
    /// Each Aⱼ·R, and its length at first.
    rows: Vec<(Vec<f64>, f64)>,
    /// How far a unit of each z taken moves the mean of x.
    gains: Vec<Vec<f64>>,
}

impl<'a> Observations<'a> {
    pub(in crate::models) fn new(
        loadings: &'a [Vec<f64>],
        noise: f64,
        root: Vec<Vec<f64>>,
    ) -> Result<Self, Error> {
        let row = |loading: &Vec<f64>| {
            keep_going()?;
            let row = combination(loading, &root, root.len());
            let length = dot(&row, &row).sqrt();
            Ok((row, length))
        };
        Ok(Self {
            rows: loadings.iter().map(row).collect::<Result<_, Error>>()?,
            loadings,
            noise,
            root,
            gains: Vec::new(),
        })
    }

    /// The standard deviation of each Aⱼ·x, before any is taken.
    pub(in crate::models) fn deviations(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().map(|row| row.1)
    }

    fn standard_loading(&self, own: &Coordinate) -> Vec<f64> {
        let loading = self.loadings[own.index].iter();
        loading.map(|entry| entry / own.deviation).collect()
    }

    /// The factor of the free coordinates, entry by entry.
    pub(in crate::models) fn dense(&self, order: &Order) -> Result<Dense, Error> {
        let row = |(k, own)| {
            keep_going()?;
            let (loading, gains) = (self.standard_loading(own), &self.gains[order.fixed.len()..]);
            Ok(gains[..k].iter().map(|gain| dot(&loading, gain)).collect())
        };
        let rows = order.free.iter().enumerate().map(row);
        rows.collect::<Result<_, _>>().map(Dense)
    }

    /// The factor, where every side is (0, ∞), the mean is 0, and R began as `prior_deviation` times I.
    pub(in crate::models) fn filter(&self, order: &Order, prior_deviation: f64) -> Filter {
        Filter {
            loadings: Vec::from_iter(order.free.iter().map(|own| self.standard_loading(own))),
            gains: self.gains.clone(),
            noises: Vec::from_iter(order.free.iter().map(|own| self.noise / own.deviation)),
            prior_deviation,
        }
    }

    /// What draws x given the coordinates, if its mean was `mean`, and a pass starts from `z`.
    /// A pass through a [`Dense`] factor needs the gains.
    pub(in crate::models) fn into_output(
        mut self,
        mean: &[f64],
        order: &Order,
        z: &[f64],
        keeps_gains: bool,
    ) -> Output {
        let mut centre = combination(&[&order.fixed_z, z].concat(), &self.gains, mean.len());
        add_multiple(&mut centre, 1.0, mean);
        Output::Regression {
            centre,
            gains: keeps_gains.then(|| self.gains.split_off(order.fixed.len())),
            root: self.root,
        }
    }
}

impl Conditioning for Observations<'_> {
    fn deviation(&self, index: usize) -> Option<f64> {
        let (row, first) = &self.rows[index];
        let deviation = (dot(row, row) + self.noise * self.noise).sqrt();
        (self.noise > 0.0 || deviation > LEAST_LENGTH * first).then_some(deviation)
    }

    fn take(&mut self, index: usize, deviation: f64, rest: &[usize]) -> Vec<f64> {
        let seen = std::mem::take(&mut self.rows[index].0);
        let condition = conditioner(&seen, deviation, self.noise);
        self.gains
            .push(self.root.iter_mut().map(&condition).collect());
        let entry = |&other: &usize| condition(&mut self.rows[other].0);
        rest.iter().map(entry).collect()
    }
}

/// Conditions the row of a square root on the coordinate seen·w + noise·ε, which has this
/// `deviation`. It returns their covariance over that deviation.
fn conditioner(seen: &[f64], deviation: f64, noise: f64) -> impl Fn(&mut Vec<f64>) -> f64 {
    move |row| {
        let gain = dot(row, seen) / deviation;
        add_multiple(row, -gain / (deviation + noise), seen);
        gain
    }
}

/// The factor whose entry (k, j) is loadingₖ·gainⱼ. A pass remembers the mean of x, so its work
/// grows with the number of coordinates, and not with its square.
#[derive(Debug)]
pub(in crate::models) struct Filter {
    loadings: Vec<Vec<f64>>,
    gains: Vec<Vec<f64>>,
    noises: Vec<f64>,
    prior_deviation: f64,
}

/// A multiple of the identity matrix.
pub(in crate::models) fn diagonal(size: usize, entry: f64) -> Vec<Vec<f64>> {
    let row = |i| Vec::from_iter((0..size).map(|j| if i == j { entry } else { 0.0 }));
    (0..size).map(row).collect()
}

impl Factor for Filter {
    fn memory_length(&self) -> usize {
        self.gains.first().map_or(0, Vec::len)
    }

    #[inline(always)]
    fn predict(&self, k: usize, memory: &[f64]) -> f64 {
        dot(&self.loadings[k], memory)
    }

    #[inline(always)]
    fn record(&self, k: usize, z: f64, memory: &mut [f64]) {
        add_multiple(memory, z, &self.gains[k]);
    }

    fn predict_back(&self, k: usize, memory: &[f64]) -> f64 {
        dot(&self.gains[k], memory)
    }

    fn record_back(&self, k: usize, p: f64, memory: &mut [f64]) {
        add_multiple(memory, p, &self.loadings[k]);
    }

    fn products(&self, rows: usize) -> usize {
        2 * rows * self.memory_length()
    }

    fn absolute(&self) -> Self {
        Self {
            loadings: without_signs(&self.loadings),
            gains: without_signs(&self.gains),
            noises: Vec::new(),
            ..*self
        }
    }

    // With D = I − V, the next slopes solve a system in V/D + S, whose right side needs no product
    // with S. That is the covariance of other observations of x, and a second filter factors it.
    fn newton_step(&self, at: &Proposals) -> Result<Option<Vec<f64>>, Error> {
        let size = self.memory_length();
        let mut root = diagonal(size, self.prior_deviation);
        let (mut loadings, mut gains, mut right, mut units) = (vec![], vec![], vec![], vec![]);
        for (k, loading) in self.loadings.iter().enumerate() {
            keep_going()?;
            let (y, slope, variance) = (at.y[k], at.slopes[k], at.variances[k]);
            // On (0, ∞) the two are equal, and the second keeps its digits when it is tiny.
            let touch = if variance < 0.5 {
                1.0 - variance
            } else {
                (slope * y).max(1e-100)
            };
            let noise = (variance / touch + self.noises[k].powi(2)).sqrt();
            let seen = combination(loading, &root, size);
            let deviation = dot(&seen, &seen).sqrt().hypot(noise);
            let condition = conditioner(&seen, deviation, noise);
            gains.push(root.iter_mut().map(condition).collect());
            loadings.push(loading.iter().map(|entry| entry / deviation).collect());
            right.push((y + slope * variance / touch) / deviation);
            units.push((deviation, touch));
        }
        let system = Self {
            loadings,
            gains,
            noises: Vec::new(),
            ..*self
        };
        let solved = system.backwards(&system.forwards(&right, divide), divide);
        let step = |(k, (deviation, touch)): (usize, (f64, f64))| {
            (at.slopes[k] - solved[k] / deviation) / touch
        };
        Ok(Some(units.into_iter().enumerate().map(step).collect()))
    }

    // Under a vague prior the coordinates are usually about as large as their noise.
    fn guess(&self) -> Option<Vec<f64>> {
        Some(
            self.noises
                .iter()
                .map(|noise| 1.0 - noise.recip())
                .collect(),
        )
    }
}
