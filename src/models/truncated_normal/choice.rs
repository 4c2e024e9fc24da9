//! The choice between Gibbs bounds and tilting, from the model alone.
//!
//! It compares the work of a draw, which pilots with fixed seeds count. A method is not even set
//! up if the other is about as quick as it is likely to be at best.

use nalgebra_sparse::CsrMatrix;

use super::unrestricted::{Given, MAX_DENSE_ROWS, fix_constants};
use super::{MultivariateTruncatedNormal, TiltedNormal, check_mean, checked_sides, rounding};
use crate::models::tilting::keep_going;
use crate::normal::NormalInterval;
use crate::{BoundingChain, Bounds, Error, Independent, StateSet, Stream};

/// The set-up is spread over this many draws.
const USUAL_DRAWS: f64 = 1000.0;
/// From this work on, a guess may spare tilting's set-up.
const LONG_SET_UP: f64 = 4e6;
/// The most work of the Gibbs pilot: about half a second.
const PILOT_WORK: f64 = 5e7;
const PILOT_DRAWS: u32 = 4;
/// About what the engine's default budget allows a draw.
const BUDGET_WORK: f64 = 2.5e8;
const BUDGET_STEPS: f64 = 1e6;
/// With this many acceptances expected within the default budget, no draw of a run exhausts it.
const SAFE_ACCEPTANCES: f64 = 30.0;

/// A normal law on a box, before a method is chosen.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NormalOnBox<'a> {
    pub(crate) mean: &'a [f64],
    pub(crate) matrix: &'a CsrMatrix<f64>,
    pub(crate) given: Given,
    pub(crate) lower: &'a [f64],
    pub(crate) upper: &'a [f64],
}

#[derive(Debug)]
pub(crate) enum NormalChain {
    Gibbs(MultivariateTruncatedNormal),
    Tilted(TiltedNormal),
}

impl NormalOnBox<'_> {
    pub(crate) fn gibbs(&self) -> Result<MultivariateTruncatedNormal, Error> {
        let (mean, size) = (self.mean, self.matrix.nrows());
        let (constants, matrix) = self.given.constants(self.matrix);
        check_mean(mean, size)?;
        let mut sides = checked_sides(self.lower, self.upper, size)?;
        fix_constants(&constants, mean, &mut sides)?;
        let (lower, upper): (Vec<_>, Vec<_>) = sides.iter().map(|s| (s.lower, s.upper)).unzip();
        match self.given {
            Given::Precision => {
                MultivariateTruncatedNormal::new("precision", mean, &matrix, &lower, &upper)
            }
            Given::Covariance => MultivariateTruncatedNormal::from_covariance(
                mean,
                matrix.into_owned(),
                &lower,
                &upper,
            ),
        }
    }

    pub(crate) fn tilted(&self) -> Result<TiltedNormal, Error> {
        TiltedNormal::on_box(self.mean, self.matrix, self.given, self.lower, self.upper)
    }

    pub(crate) fn quickest(&self) -> Result<NormalChain, Error> {
        if self.matrix.nrows() > MAX_DENSE_ROWS {
            return self.gibbs().map(NormalChain::Gibbs);
        }
        let (size, entries) = (self.matrix.nrows() as f64, self.matrix.nnz() as f64);
        let sweep = match self.given {
            Given::Precision => sweep_work(size, entries),
            Given::Covariance => sweep_work(size, size * size),
        };
        let (proposal, set_up) = (3.0 * size + size * size / 50.0, size.powi(3) / 30.0);
        let is_plain = |chain: &MultivariateTruncatedNormal| {
            let tilting_at_best =
                proposal * (0.6 * tilting_loss(chain)).exp() + set_up / USUAL_DRAWS;
            is_within(chain, 1.25 * tilting_at_best)
        };

        let mut gibbs = None;
        if set_up > LONG_SET_UP && (self.given == Given::Precision || entries == size) {
            gibbs = match self.gibbs() {
                Ok(chain) if is_sharp(&chain) && is_plain(&chain)? => {
                    return Ok(NormalChain::Gibbs(chain));
                }
                built => Some(built),
            };
        }
        let gibbs = || gibbs.unwrap_or_else(|| self.gibbs());
        let tilted = match self.tilted() {
            Ok(tilted) => tilted,
            Err(error @ Error::Cancelled { .. }) => return Err(error),
            Err(error) => return gibbs().map(NormalChain::Gibbs).or(Err(error)),
        };
        let (acceptance, each) = tilted.chain.proposal().pilot(set_up as u64)?;
        // The backward search makes about half as many proposals again as it needs.
        let work = each * (1.5 / acceptance - 0.5);
        if work <= 2.0 * sweep {
            return Ok(NormalChain::Tilted(tilted));
        }
        let Ok(gibbs) = gibbs() else {
            keep_going()?;
            return Ok(NormalChain::Tilted(tilted));
        };
        let acceptances =
            acceptance * BUDGET_STEPS.min(BUDGET_WORK / tilted.step_cost().unwrap_or(1) as f64);
        let takes_gibbs = if acceptances >= SAFE_ACCEPTANCES {
            is_sharp(&gibbs) && is_within(&gibbs, work)?
        } else {
            (acceptances < 3.0 && gibbs.dependence() < 1.0) || is_within(&gibbs, PILOT_WORK)?
        };
        Ok(match takes_gibbs {
            true => NormalChain::Gibbs(gibbs),
            false => NormalChain::Tilted(tilted),
        })
    }
}

/// The work that the backward search spends for each sweep that the bounds need.
fn sweep_work(size: f64, entries: f64) -> f64 {
    40.0 * size + entries / 4.0
}

/// Roughly, minus the logarithm of tilting's acceptance rate, from pairs of neighbours alone.
///
/// The one drawn first shifts the other's interval, whose log mass curves by 1 less its variance.
fn tilting_loss(gibbs: &MultivariateTruncatedNormal) -> f64 {
    let variance = |(i, side): (usize, &Bounds<f64>)| {
        let root = gibbs.precision.roots[i];
        let [from, to] = [side.lower, side.upper].map(|end| root * (end - gibbs.mean[i]));
        let width = root * side.width();
        NormalInterval { from, to, width }.moments().1
    };
    let variances = Vec::from_iter(gibbs.sides.iter().enumerate().map(variance));
    let loss = |(i, j, link): (usize, usize, &f64)| {
        let (first, second) = (
            variances[i].min(variances[j]),
            variances[i].max(variances[j]),
        );
        link * link * first * (1.0 - second) / 4.0
    };
    gibbs.precision.links.triplet_iter().map(loss).sum()
}

fn is_sharp(gibbs: &MultivariateTruncatedNormal) -> bool {
    gibbs.rounding <= rounding::NEGLIGIBLE
}

/// Whether a Gibbs draw takes at most this work. Meeting forwards has the law of the coupling time.
fn is_within(gibbs: &MultivariateTruncatedNormal, work: f64) -> Result<bool, Error> {
    let sweep = sweep_work(gibbs.mean.len() as f64, gibbs.precision.links.nnz() as f64);
    let draws = (PILOT_WORK / work)
        .clamp(1.0, f64::from(PILOT_DRAWS))
        .floor();
    let mut sweeps_left = ((draws * work).min(PILOT_WORK) / sweep) as u64;
    let mut rng = Stream::new(0);
    for _ in 0..draws as u32 {
        let mut bounds = gibbs.start();
        while bounds.single().is_none() {
            keep_going()?;
            if sweeps_left == 0
                || gibbs
                    .step_bounds(&mut bounds, &gibbs.noise(&mut rng))
                    .is_err()
            {
                return Ok(false);
            }
            sweeps_left -= 1;
        }
    }
    Ok(true)
}
