//! The route by an envelope. `docs/envelope.md` has the argument.
//!
//! The log density is written as a sum of atoms (`translate`, `laws`), and latent unknowns are
//! integrated out of it (`marginal`). What is left is compiled (`tape`) in axes that suit it (`frame`),
//! and bounded by a plane (`enclose`, `plane`) on each cell of a cover (`cell`, `cover`, `build`).
//! Rejection under those planes (`hat`) draws the unknowns that are left, and `latent` the others.
//! Where no planes are found, a model with one unknown is a case of `density` (`typed`, `lone`).

mod algebra;
mod arm;
mod axes;
mod build;
mod cell;
mod cover;
mod curve;
mod dependence;
mod deviance;
mod enclose;
mod frame;
mod graph;
mod hat;
mod latent;
mod laws;
mod lines;
mod lone;
mod marginal;
mod outward;
mod pairs;
mod plane;
mod rounding;
mod squares;
mod sum;
mod tape;
#[cfg(test)]
mod tests;
mod ties;
mod translate;
mod truncation;
mod typed;

use std::sync::Arc;

use build::{Built, Effort, Failure};
use deviance::Form;
use frame::Frame;
use latent::Latents;
use lone::Lone;
use marginal::Marginal;
use tape::Tape;

use super::forward::Forward;
use super::gibbs::{bearing_on_data, phrase};
use super::{Finding, Joint, Obstacle, Route, SPOILT, Scale, blame};
use crate::data::wording::list;
use crate::direct::{Proposal, Rejection};
use crate::{Fault, Stream};

/// The most unknowns that may be left after the latent ones are integrated out.
const MOST_AXES: usize = 8;
/// The limits of a model whose envelope is quick to set up.
const EASY_NODES: usize = 5000;
const EASY_AXES: usize = 2;
/// Past this cost, one draw of the latent unknowns shows enough of their rounding.
const MANY_LATENTS: u64 = 1 << 14;
/// The marginal likelihood is estimated from this much work, but from so many points at least and at most.
const EVIDENCE_WORK: u64 = 1 << 23;
const EVIDENCE_POINTS: [u64; 2] = [256, 1 << 15];

/// Its state is the coordinate of each unknown.
pub(crate) type Enveloped = Rejection<Envelope>;

/// Proposals from the envelope, each weighted by the density over it.
#[derive(Clone)]
pub(crate) struct Envelope {
    proposal: Arc<dyn Proposal<State = Vec<f64>> + Send + Sync>,
}

struct Parts {
    joint: Arc<Joint>,
    tape: Tape,
    frame: Frame,
    built: Built,
    scales: Vec<Scale>,
    kept: Vec<usize>,
    integrated: Vec<usize>,
    latents: Latents,
    forward: Forward,
}

pub(crate) fn route(joint: &Arc<Joint>) -> Result<Route<Enveloped>, Obstacle> {
    let is_core = bearing_on_data(joint);
    let attempt = |form| {
        let marginal = Marginal::new(joint, &is_core, form)?;
        Ok(assemble(joint, &is_core, marginal, Effort::Full))
    };
    let parts = attempt(Form::Collected).and_then(|parts| {
        parts.or_else(|obstacle| {
            let second = Form::is_worth_a_second_try(joint).then(|| attempt(Form::Deviances));
            second.and_then(|parts| parts.ok()?.ok()).ok_or(obstacle)
        })
    });
    match parts {
        Ok(parts) => parts.into_route(),
        Err(obstacle) => {
            let lone = Lone::new(joint, &is_core).map_err(|cause| match cause {
                Some(cause) if !(joint.has_proper_prior() && cause.contains("improper")) => {
                    Obstacle {
                        reason: format!("{}; as a formula in x, {cause}", obstacle.reason),
                        ..obstacle
                    }
                }
                _ => obstacle,
            })?;
            let account = [
                phrase(joint, "bounded by steps the density of", [lone.unknown]),
                phrase(joint, "drew forwards", lone.forward.unknowns.clone()),
            ];
            route_by(
                joint,
                lone.scales.clone(),
                lone,
                Lone::log_marginal_likelihood,
                &account,
            )
        }
    }
}

/// The route, if it is quick to set up, its tails are proved, and a draw takes less work than this.
pub(crate) fn easy_route(joint: &Arc<Joint>, work: f64) -> Option<Route<Enveloped>> {
    if joint.expressions.len() + joint.observations.len() + joint.terms.len() > EASY_NODES {
        return None;
    }
    let is_core = bearing_on_data(joint);
    let marginal = Marginal::new(joint, &is_core, Form::Collected)
        .ok()
        .filter(|found| found.kept.len() <= EASY_AXES)?;
    let parts = assemble(joint, &is_core, marginal, Effort::Slight).ok()?;
    let is_easy = parts.built.has_proved_tails && parts.draw_cost() < work;
    is_easy.then(|| parts.into_route().ok())?
}

fn assemble(
    joint: &Arc<Joint>,
    is_core: &[bool],
    mut marginal: Marginal,
    effort: Effort,
) -> Result<Parts, Obstacle> {
    let (frame, tape, built) = build::build(&marginal, effort);
    let built = built.map_err(|failure| explain(joint, &marginal.kept, &frame, failure))?;
    let parts = Parts {
        joint: Arc::clone(joint),
        forward: Forward::new(joint, is_core, &mut marginal.scales),
        latents: Latents::new(&marginal.graph, &marginal.latent),
        integrated: Vec::from_iter(marginal.latent.iter().map(|latent| latent.0)),
        scales: marginal.scales,
        kept: marginal.kept,
        tape,
        frame,
        built,
    };
    if marginal.summed.is_empty() {
        return Ok(parts);
    }
    let mut rng = Stream::new(0);
    let count = if parts.latents.cost() > MANY_LATENTS {
        1
    } else {
        8
    };
    let draws =
        Vec::from_iter((0..count).map(|_| parts.core_coordinates(&parts.built.typical, &mut rng)));
    match (parts.latents).first_spoilt(&marginal.graph, &marginal.summed, &draws) {
        Some(unknown) => Err(blame(
            joint,
            unknown,
            &format!("has weights that rounding spoils, {SPOILT}"),
        )),
        None => Ok(parts),
    }
}

/// Rejection from a proposal whose log weights are at most 0.
fn route_by<P: Proposal<State = Vec<f64>> + Send + Sync + 'static>(
    joint: &Joint,
    scales: Vec<Scale>,
    proposal: P,
    log_marginal_likelihood: fn(&P) -> (f64, Option<f64>),
    account: &[Option<String>],
) -> Result<Route<Enveloped>, Obstacle> {
    let shared = Arc::new(proposal);
    let proposal = Arc::clone(&shared);
    let chain = Rejection::new(Envelope { proposal }, 0.0);
    Ok(Route {
        chain: chain.map_err(|error| blame(joint, 0, &error.to_string()))?,
        scales,
        account: account.iter().flatten().cloned().collect(),
        findings: vec![Finding {
            name: "log marginal likelihood",
            compute: Box::new(move || log_marginal_likelihood(&shared)),
        }],
        notes: Vec::new(),
    })
}

/// How many points estimate the marginal likelihood, if each takes this work.
fn evidence_points(work: u64) -> u64 {
    (EVIDENCE_WORK / work).clamp(EVIDENCE_POINTS[0], EVIDENCE_POINTS[1])
}

fn explain(joint: &Joint, kept: &[usize], frame: &Frame, failure: Failure) -> Obstacle {
    let name = |unknown: &usize| joint.unknowns[*unknown].name.clone();
    let names = match kept {
        [] => name(&0),
        _ => list(kept.iter().map(name)),
    };
    let if_free = |words| if joint.has_proper_prior() { "" } else { words };
    let reason = match failure {
        Failure::Cancelled => "the work was cancelled".into(),
        Failure::Zero => {
            format!("the density is 0 at all values of {names}, so the data are impossible")
        }
        Failure::Loose | Failure::Misplaced(_) => format!(
            "no envelope close to the density of {names} was found within the limit of work; fewer unknowns or firmer priors would help"
        ),
        Failure::Rounding => format!("rounding spoils the density of {names}, {SPOILT}"),
        Failure::Unbounded(_) if kept.is_empty() => {
            format!("the density is infinite at some values of {names}")
        }
        Failure::Unbounded(z) => {
            let value = |(axis, unknown): (usize, &usize)| {
                let value = frame.scales[axis].value(frame.coordinate(axis, &z));
                format!("{} = {:?}", name(unknown), value as f32)
            };
            let place = list(kept.iter().enumerate().map(value));
            format!(
                "no bound on the density was found near {place}; it may have a pole there{}",
                if_free(", or be improper")
            )
        }
        Failure::Tail {
            axis,
            is_upward,
            is_sure,
        } => {
            let end = frame.scales[axis].value(if is_upward {
                f64::INFINITY
            } else {
                f64::NEG_INFINITY
            });
            let clause = match is_sure {
                true => format!(
                    "keeps its mass as it tends to {end}: the law {}lies beyond the envelope's reach",
                    if_free("is improper, or ")
                ),
                false => format!(
                    "could not be shown to lose its mass as it tends to {end}: {}a firmer prior would help",
                    if_free("the law may be improper, and ")
                ),
            };
            return blame(joint, kept[axis], &clause);
        }
    };
    Obstacle {
        place: joint.unknowns[kept.first().copied().unwrap_or(0)].place,
        reason,
    }
}

impl Parts {
    fn into_route(self) -> Result<Route<Enveloped>, Obstacle> {
        let joint = Arc::clone(&self.joint);
        let account = [
            phrase(&joint, "integrated out", self.integrated.clone()),
            phrase(&joint, "bounded the density of", self.kept.clone()),
            (!self.built.has_proved_tails).then(|| "extrapolated the farthest tails".into()),
            phrase(&joint, "drew forwards", self.forward.unknowns.clone()),
        ];
        route_by(
            &joint,
            self.scales.clone(),
            self,
            Self::log_marginal_likelihood,
            &account,
        )
    }

    /// The coordinates at a point on the axes, with a draw of the latent ones.
    fn core_coordinates(&self, point: &[f64], rng: &mut Stream) -> Vec<f64> {
        let mut coordinates = vec![0.0; self.scales.len()];
        for (axis, &unknown) in self.kept.iter().enumerate() {
            coordinates[unknown] = self.frame.coordinate(axis, point);
        }
        self.latents.draw(&self.scales, &mut coordinates, rng);
        coordinates
    }

    /// The envelope's mass times the mean weight of some proposals, with its standard error.
    fn log_marginal_likelihood(&self) -> (f64, Option<f64>) {
        let hat = &self.built.hat;
        if self.kept.is_empty() {
            return (self.tape.value(&[], &mut Vec::new()), None);
        }
        let trial = hat.trial(&self.tape, 1, evidence_points(self.tape.cost()));
        let value = hat.mass + self.frame.log_volume() + trial.acceptance.ln();
        (value, Some(trial.standard_error / trial.acceptance))
    }

    /// About the work of a draw, as in [`step_cost`](crate::BoundingChain::step_cost).
    fn draw_cost(&self) -> f64 {
        let Self {
            tape,
            built,
            latents,
            ..
        } = self;
        (16.0 + built.unsure * tape.cost() as f64) / built.acceptance + latents.cost() as f64
    }
}

impl Proposal for Parts {
    /// The point on the axes until it is accepted, and then the unknowns.
    type State = Vec<f64>;

    fn propose(&self, rng: &mut Stream) -> Result<(Vec<f64>, f64), Fault> {
        self.propose_above(f64::INFINITY, rng)
    }

    /// A log weight that is sure to pass `floor` is given as 0, which is accepted as it would be.
    fn propose_above(&self, floor: f64, rng: &mut Stream) -> Result<(Vec<f64>, f64), Fault> {
        let Self {
            tape, built, kept, ..
        } = self;
        let (point, height, cell) = built.hat.draw(rng);
        let log_weight = match cell.floor_at(&point) - height > floor {
            true => 0.0,
            false => tape.value(&point, &mut Vec::new()) - height,
        };
        // The envelope is above the exact density, which the computed one may pass by its rounding.
        let is_rounding = log_weight <= 1e-9 + 16.0 * built.rounding;
        let log_weight = if is_rounding {
            log_weight.min(0.0)
        } else {
            log_weight
        };
        Ok((point[..kept.len()].to_vec(), log_weight))
    }

    fn complete(&self, point: Vec<f64>, rng: &mut Stream) -> Result<Vec<f64>, Fault> {
        let mut coordinates = self.core_coordinates(&point, rng);
        (self.forward).draw(&self.joint, &self.scales, &mut coordinates, rng)?;
        Ok(coordinates)
    }

    fn cost(&self) -> Option<u64> {
        Some((self.draw_cost() * self.built.acceptance) as u64 + 1)
    }
}

impl Proposal for Envelope {
    type State = Vec<f64>;

    fn propose(&self, rng: &mut Stream) -> Result<(Vec<f64>, f64), Fault> {
        self.proposal.propose(rng)
    }

    fn propose_above(&self, floor: f64, rng: &mut Stream) -> Result<(Vec<f64>, f64), Fault> {
        self.proposal.propose_above(floor, rng)
    }

    fn complete(&self, accepted: Vec<f64>, rng: &mut Stream) -> Result<Vec<f64>, Fault> {
        self.proposal.complete(accepted, rng)
    }

    fn cost(&self) -> Option<u64> {
        self.proposal.cost()
    }
}
