//! Orders the conditionals into a sweep, and gives each the cheapest coupling that serves.

use nalgebra_sparse::{CooMatrix, CsrMatrix};

use super::derive::Derived;
use super::families::TwoValues;
use super::formulas::Writer;
use super::polynomial::{Algebra, ONE, Polynomial};
use crate::gibbs::family::{Gamma, Normal};
use crate::gibbs::{Conditional, Gibbs};
use crate::language::Range;
use crate::models::Scaling;
use crate::{Bounds, Error};

/// How a coordinate is updated, in the order of a sweep. Those with one linear parameter need no
/// formula, and run in blocks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Style {
    Formula,
    LinearNormal,
    LinearGamma,
    LinearBinary,
    /// A gamma whose neighbours all close their bounds before it, so that it need not.
    Follower,
    LinearFollower,
}

struct Update<'a> {
    unknown: usize,
    law: &'a Derived,
    style: Style,
    /// The shape or the standard deviation, if it is all that the family needs.
    constant: f64,
    intercept: f64,
    slopes: Vec<(usize, f64)>,
}

impl<'a> Update<'a> {
    fn new(algebra: &Algebra, unknown: usize, law: &'a Derived, follows: bool) -> Self {
        let range = algebra.ranges[unknown];
        let linear = |parameter: &Polynomial| algebra.as_linear(parameter);
        let (style, constant, parameter) = match (law, plain_shape(algebra, unknown, law)) {
            (Derived::Gamma { rate, .. }, Some(shape)) if follows => {
                (Style::LinearFollower, shape, linear(rate))
            }
            (Derived::Gamma { rate, .. }, Some(shape)) => (Style::LinearGamma, shape, linear(rate)),
            (Derived::Binary { log_odds }, _) => (Style::LinearBinary, range.low, linear(log_odds)),
            (Derived::Normal { precision, pulls }, _)
                if range == Range::REAL && pulls.len() == 1 =>
            {
                let known = precision.as_constant();
                let mean = known.and_then(|known| linear(&pulls.get(&ONE)?.scaled(known.recip())));
                (
                    Style::LinearNormal,
                    known.map_or(0.0, |known| known.sqrt().recip()),
                    mean,
                )
            }
            _ => (Style::Formula, 0.0, None),
        };
        let style = match parameter {
            Some(_) => style,
            None if follows => Style::Follower,
            None => Style::Formula,
        };
        let (intercept, slopes) = parameter.unwrap_or_default();
        Self {
            unknown,
            law,
            style,
            constant,
            intercept,
            slopes,
        }
    }

    fn parameter(&self, state: &[f64]) -> f64 {
        self.slopes
            .iter()
            .fold(self.intercept, |sum, &(unknown, slope)| {
                sum + slope * state[unknown]
            })
    }
}

/// The shape of a gamma law with nothing but its rate to vary.
fn plain_shape(algebra: &Algebra, unknown: usize, law: &Derived) -> Option<f64> {
    let is_plain =
        algebra.ranges[unknown] == Range::NON_NEGATIVE && algebra.scales[unknown].is_plain();
    match law {
        Derived::Gamma {
            shape, power: 1.0, ..
        } if is_plain => shape.as_constant(),
        _ => None,
    }
}

/// Gammas of which no two are neighbours, chosen from those with the fewest.
fn followers(algebra: &Algebra, laws: &[(usize, Derived)]) -> Vec<bool> {
    let gammas = laws
        .iter()
        .filter(|(unknown, law)| plain_shape(algebra, *unknown, law).is_some());
    let reads =
        |law: &Derived| algebra.reads(law.parameters().into_iter().flat_map(Polynomial::terms));
    let mut gammas: Vec<_> = gammas
        .map(|(unknown, law)| (*unknown, reads(law)))
        .collect();
    gammas.sort_by_key(|(unknown, reads)| (reads.len(), std::cmp::Reverse(*unknown)));
    let mut follows = vec![false; algebra.ranges.len()];
    for (unknown, reads) in gammas {
        follows[unknown] = !reads.iter().any(|&other| follows[other]);
    }
    follows
}

/// A state near the gammas' means. Only speed depends on it.
fn typical(updates: &[Update], count: usize) -> Vec<f64> {
    let mut state = vec![1.0; count];
    let gammas = updates
        .iter()
        .filter(|update| matches!(update.style, Style::LinearGamma | Style::LinearFollower));
    for update in std::iter::repeat_n(gammas, 8).flatten() {
        state[update.unknown] = update.constant / update.parameter(&state);
    }
    state
}

/// The chain, and the unknown of each of its coordinates. `reaches` bound the start.
pub(super) fn assemble(
    writer: &Writer,
    laws: &[(usize, Derived)],
    reaches: &[(usize, f64)],
) -> (Result<Gibbs, Error>, Vec<usize>) {
    let algebra = writer.algebra;
    let follows = followers(algebra, laws);
    let mut updates: Vec<_> = laws
        .iter()
        .map(|(unknown, law)| Update::new(algebra, *unknown, law, follows[*unknown]))
        .collect();
    updates.sort_by_key(|update| update.style);
    let order = updates.iter().map(|update| update.unknown).collect();
    (build(writer, &updates, reaches), order)
}

fn build(writer: &Writer, updates: &[Update], reaches: &[(usize, f64)]) -> Result<Gibbs, Error> {
    let mut coordinates = vec![0; writer.names.len()];
    for (coordinate, update) in updates.iter().enumerate() {
        coordinates[update.unknown] = coordinate;
    }
    let typical = typical(updates, coordinates.len());
    let (mut builder, mut unnamed) = (Gibbs::builder(), Vec::new());
    for block in updates.chunk_by(|a, b| a.style == b.style) {
        let style = block[0].style;
        if matches!(style, Style::Formula | Style::Follower) {
            for update in block {
                let law = match update.law {
                    Derived::Gamma { rate, .. } if style == Style::Follower => {
                        Conditional::coupled(Scaling::new(update.constant)?, writer.formula(rate))
                    }
                    law => writer.conditional(update.unknown, law)?,
                };
                builder = builder.conditional(&writer.names[update.unknown], law);
            }
            continue;
        }
        let mut weights = CooMatrix::new(block.len(), updates.len());
        for (row, update) in block.iter().enumerate() {
            update
                .slopes
                .iter()
                .for_each(|&(unknown, slope)| weights.push(row, coordinates[unknown], slope));
            unnamed.push(&writer.names[update.unknown]);
        }
        let intercepts: Vec<f64> = block.iter().map(|update| update.intercept).collect();
        let weights = CsrMatrix::from(&weights);
        let gamma = |update: &Update| {
            Gamma::new(update.constant)
                .map(|gamma| gamma.near(update.parameter(&typical)).unwrap_or(gamma))
        };
        builder = match style {
            Style::LinearNormal => builder.linear(
                each(block, |update| Normal::new(update.constant))?,
                &intercepts,
                weights,
            ),
            Style::LinearGamma => builder.linear(each(block, gamma)?, &intercepts, weights),
            Style::LinearBinary => builder.linear(
                block.iter().map(|update| TwoValues(update.constant)),
                &intercepts,
                weights,
            ),
            _ => builder.linear(
                each(block, |update| Scaling::new(update.constant))?,
                &intercepts,
                weights,
            ),
        };
    }
    for &(unknown, reach) in reaches {
        builder = builder.bound(coordinates[unknown], Bounds::new(-reach, reach));
    }
    builder.names(unnamed).build()?.unless_growing()
}

fn each<F>(
    block: &[Update],
    family: impl Fn(&Update) -> Result<F, Error>,
) -> Result<Vec<F>, Error> {
    block.iter().map(family).collect()
}
