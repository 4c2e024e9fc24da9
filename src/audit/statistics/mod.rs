//! What the statistical checks share: things to measure in a state, and how much is too much.

mod drift;
mod evidence;
mod profile;
mod real;
mod sight;

pub(super) use drift::{Climb, DRIFT_WORK, Drifts, Misfit, coarse};
pub(super) use evidence::{Allowance, FALSE_ALARM_RATE, MARGIN, SymmetricSum};
pub(super) use profile::Profile;
pub(super) use real::{Real, stride};
pub(super) use sight::{Sight, rounded_up};
