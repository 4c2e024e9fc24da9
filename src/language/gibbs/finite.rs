//! The couplings of a law on a few values.

use super::polynomial::{Algebra, Atom, ONE, Polynomial};
use crate::coupler::LINE;
use crate::gibbs::Family;
use crate::variate::exponential;
use crate::{Bounds, Seed, Stream};

/// These rising values by their log weights: the best after a Gumbel variate is added to each.
/// No weight is formed, so none underflows.
#[derive(Clone)]
pub(super) struct Contest(pub Vec<f64>);

impl Contest {
    fn handicaps(&self, seed: &Seed) -> impl Iterator<Item = (usize, f64)> {
        let mut rng = seed.stream();
        (0..self.0.len()).map(move |place| (place, exponential(&mut rng).ln()))
    }

    fn winner(&self, log_weight: impl Fn(usize) -> f64, seed: &Seed) -> f64 {
        let scores = self
            .handicaps(seed)
            .map(|(place, handicap)| (log_weight(place) - handicap, place));
        scores
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(f64::NAN, |best| self.0[best.1])
    }

    fn possible(&self, log_weight: impl Fn(usize) -> Bounds<f64>, seed: &Seed) -> Bounds<f64> {
        let scores = self
            .handicaps(seed)
            .map(|(place, handicap)| log_weight(place).map_monotone(|end| end - handicap));
        let scores: Vec<_> = scores.collect();
        let assured = scores
            .iter()
            .fold(f64::NEG_INFINITY, |best, score| best.max(score.lower));
        let mut possible = scores
            .iter()
            .zip(&self.0)
            .filter(|(score, _)| score.upper >= assured)
            .map(|each| *each.1);
        let first = possible.next().unwrap_or(f64::NAN);
        Bounds::new(first, possible.next_back().unwrap_or(first))
    }
}

impl Family for Contest {
    type Noise = Seed;

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        vec![("log weight", LINE); self.0.len()]
    }

    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }

    fn value(&self, log_weights: &[f64], seed: &Seed) -> f64 {
        self.winner(|place| log_weights[place], seed)
    }

    fn bounds(&self, log_weights: &[Bounds<f64>], seed: &Seed) -> Bounds<f64> {
        self.possible(|place| log_weights[place], seed)
    }

    fn support(&self) -> Bounds<f64> {
        Bounds::new(self.0[0], self.0[self.0.len() - 1])
    }
}

/// A contest in which each discrete neighbour adds an entry of a table to each log weight, as in a
/// Potts model or a hidden chain. Its parameters are the neighbours' values.
pub(super) struct Tables {
    contest: Contest,
    /// The values of each neighbour, and where its entries start in a row.
    neighbours: Vec<(Bounds<f64>, usize)>,
    /// A row for each value: a constant, and then an entry for each value of each neighbour.
    rows: Vec<f64>,
    width: usize,
}

impl Tables {
    /// Also gives the neighbours. It needs log weights that are sums of single indicators.
    pub fn new(
        algebra: &Algebra,
        contest: &Contest,
        log_weights: &[Polynomial],
    ) -> Option<(Self, Vec<usize>)> {
        let mut entries = Vec::new();
        for (row, log_weight) in log_weights.iter().enumerate() {
            for (monomial, factor) in log_weight.terms().filter(|term| term.0 != ONE) {
                let (&Atom::Is(unknown, value), _) = algebra.as_power(monomial)? else {
                    return None;
                };
                entries.push((row, unknown, value as f64, factor));
            }
        }
        let unknowns = algebra.reads(log_weights.iter().flat_map(Polynomial::terms));
        let (mut neighbours, mut width) = (Vec::new(), 1);
        for range in unknowns.iter().map(|&unknown| algebra.ranges[unknown]) {
            neighbours.push((Bounds::new(range.low, range.high), width));
            width += (range.high - range.low) as usize + 1;
        }
        let mut rows = vec![0.0; log_weights.len() * width];
        for (row, log_weight) in log_weights.iter().enumerate() {
            rows[row * width] = log_weight.coefficient(ONE);
        }
        for (row, unknown, value, factor) in entries {
            let (values, start) = neighbours[unknowns.binary_search(&unknown).ok()?];
            rows[row * width + start + (value - values.lower) as usize] += factor;
        }
        // A constant added to a column changes no law, and this one keeps each row's range narrow.
        for column in 1..width {
            let scores = rows.chunks(width).map(|row| row[0] + row[column]);
            let best = scores.fold(f64::NEG_INFINITY, f64::max);
            rows.chunks_mut(width).for_each(|row| row[column] -= best);
        }
        // No sum of a row's entries may be infinite or NaN.
        let total: f64 = rows.iter().map(|entry| entry.abs()).sum();
        let tables = Self {
            contest: contest.clone(),
            neighbours,
            rows,
            width,
        };
        total.is_finite().then_some((tables, unknowns))
    }

    fn log_weight(&self, place: usize, over: impl Iterator<Item = Bounds<f64>>) -> Bounds<f64> {
        let row = &self.rows[place * self.width..];
        let mut sum = Bounds::point(row[0]);
        for (&(values, start), ends) in self.neighbours.iter().zip(over) {
            let at = |end: f64| start + (end - values.lower) as usize;
            let entries = row[at(ends.lower)..=at(ends.upper)].iter().copied();
            sum.lower += entries.clone().fold(f64::INFINITY, f64::min);
            sum.upper += entries.fold(f64::NEG_INFINITY, f64::max);
        }
        sum
    }
}

impl Family for Tables {
    type Noise = Seed;

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        let neighbours = self.neighbours.iter();
        neighbours.map(|each| ("neighbour", each.0)).collect()
    }

    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }

    fn value(&self, neighbours: &[f64], seed: &Seed) -> f64 {
        let points = neighbours.iter().map(|&value| Bounds::point(value));
        let log_weight = |place| self.log_weight(place, points.clone()).lower;
        self.contest.winner(log_weight, seed)
    }

    fn bounds(&self, neighbours: &[Bounds<f64>], seed: &Seed) -> Bounds<f64> {
        let log_weight = |place| self.log_weight(place, neighbours.iter().copied());
        self.contest.possible(log_weight, seed)
    }

    fn support(&self) -> Bounds<f64> {
        self.contest.support()
    }
}
