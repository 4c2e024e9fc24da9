//! A model with one continuous unknown, drawn by the steps of [`Density`].
//!
//! Those are slower than planes on much data, but they follow poles and limits such as 0/0.

use std::sync::Arc;

use super::evidence_points;
use super::typed::{left_out, log_formula};
use crate::direct::Proposal;
use crate::language::forward::Forward;
use crate::language::{Joint, Scale};
use crate::models::Density;
use crate::{Bounds, Error, Fault, Stream};

/// The proposals among which to look for a point at which the prior is finite.
const TRIES: usize = 1 << 14;

pub(super) struct Lone {
    joint: Arc<Joint>,
    pub unknown: usize,
    density: Density,
    /// The file's log density less the formula's.
    constant: f64,
    pub scales: Vec<Scale>,
    pub forward: Forward,
}

impl Lone {
    /// `is_core` tells the unknowns that bear on the data. It fails with the reason for which
    /// `density` refuses the formula, or with none if there is no formula.
    pub fn new(joint: &Arc<Joint>, is_core: &[bool]) -> Result<Self, Option<String>> {
        let mut core = (0..is_core.len()).filter(|&unknown| is_core[unknown]);
        let unknown = core.next().filter(|_| core.next().is_none()).ok_or(None)?;
        let own = &joint.unknowns[unknown];
        let formula = (!own.support.is_whole).then(|| log_formula(joint, own));
        let support = Bounds::new(own.support.low, own.support.high);
        let density = match Density::from_strict_log(&formula.flatten().ok_or(None)?, support) {
            Ok(density) => density,
            Err(Error::Parameter { cause, .. }) => return Err(Some(cause)),
            Err(_) => return Err(None),
        };
        let mut rng = Stream::new(0);
        let points = (0..TRIES).filter_map(|_| density.attempt(&mut rng).ok()?);
        let mut constants = points.take(16).map(|x| left_out(joint, own, x));
        let mut scales = Vec::from_iter(joint.unknowns.iter().map(Scale::plain));
        Ok(Self {
            joint: Arc::clone(joint),
            unknown,
            constant: constants
                .find(|constant| constant.is_finite())
                .ok_or(None)?,
            density,
            forward: Forward::new(joint, is_core, &mut scales),
            scales,
        })
    }

    /// The steps' mass times the share of some proposals that is accepted, with its standard error.
    pub fn log_marginal_likelihood(&self) -> (f64, Option<f64>) {
        let count = evidence_points(self.work());
        let mut rng = Stream::new(1);
        let accepted = (0..count).filter(|_| matches!(self.density.attempt(&mut rng), Ok(Some(_))));
        let (accepted, count) = (accepted.count() as f64, count as f64);
        let value = self.constant + self.density.log_bounding_mass() + (accepted / count).ln();
        // With one more refusal, since to have seen none does not show that there are none.
        let variance = (count + 1.0 - accepted) / (count * accepted);
        (value, Some(variance.sqrt()))
    }

    fn work(&self) -> u64 {
        16 + (self.density.operations() + self.forward.operations()) as u64
    }
}

impl Proposal for Lone {
    type State = Vec<f64>;

    /// The steps have judged the point already, so its weight is 1 or 0.
    fn propose(&self, rng: &mut Stream) -> Result<(Vec<f64>, f64), Fault> {
        let Some(x) = self.density.attempt(rng)? else {
            return Ok((Vec::new(), f64::NEG_INFINITY));
        };
        let mut unknowns = vec![0.0; self.joint.unknowns.len()];
        unknowns[self.unknown] = x;
        Ok((unknowns, 0.0))
    }

    fn complete(&self, mut unknowns: Vec<f64>, rng: &mut Stream) -> Result<Vec<f64>, Fault> {
        self.forward
            .draw(&self.joint, &self.scales, &mut unknowns, rng)?;
        Ok(unknowns)
    }

    fn cost(&self) -> Option<u64> {
        Some(self.work())
    }
}
