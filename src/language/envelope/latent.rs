//! Draws of the unknowns that were integrated out, given those that were kept.

use rand::RngExt;

use super::graph::Graph;
use super::sum::Sum;
use super::tape::{Recorder, Slot, Tape};
use crate::Stream;
use crate::variate::{StandardGamma, exponential, normal};

/// A value whose log weight is this far below the best has a chance that no uniform variate resolves.
const NEGLIGIBLE: f64 = -60.0;

/// The law of a coordinate. Its parameters are sums, or the slots that hold them.
pub(super) enum Conditional<P = Sum> {
    Normal {
        mean: P,
        deviation: P,
    },
    /// The logarithm of a gamma variate.
    Gamma {
        shape: P,
        log_rate: P,
    },
    /// The logit of a beta variate.
    Beta([P; 2]),
    Finite {
        first: f64,
        log_weights: Vec<P>,
    },
    /// Uniform between two neighbouring edges.
    Steps {
        edges: Vec<f64>,
        log_weights: Vec<P>,
    },
}

pub(super) struct Latents {
    tape: Tape,
    /// Each unknown in the order of drawing, with the steps that its law needs.
    draws: Vec<(usize, usize, Conditional<Slot>)>,
}

impl Latents {
    /// `latent` is in the order of integration.
    pub fn new(graph: &Graph, latent: &[(usize, Conditional)]) -> Self {
        let (mut recorder, mut draws) = (Recorder::new(graph), Vec::new());
        for (unknown, conditional) in latent.iter().rev() {
            let mut slot = |sum: &Sum| recorder.record(sum);
            let law = match conditional {
                Conditional::Normal { mean, deviation } => Conditional::Normal {
                    mean: slot(mean),
                    deviation: slot(deviation),
                },
                Conditional::Gamma { shape, log_rate } => Conditional::Gamma {
                    shape: slot(shape),
                    log_rate: slot(log_rate),
                },
                Conditional::Beta(shapes) => Conditional::Beta(shapes.each_ref().map(slot)),
                Conditional::Finite { first, log_weights } => Conditional::Finite {
                    first: *first,
                    log_weights: log_weights.iter().map(slot).collect(),
                },
                Conditional::Steps { edges, log_weights } => Conditional::Steps {
                    edges: edges.clone(),
                    log_weights: log_weights.iter().map(slot).collect(),
                },
            };
            draws.push((*unknown, recorder.tape.steps.len(), law));
        }
        Self {
            tape: recorder.tape,
            draws,
        }
    }

    pub fn cost(&self) -> u64 {
        self.tape.cost() + 4 * self.draws.len() as u64
    }

    /// Fills in their coordinates, among those of all the unknowns.
    pub fn draw(&self, coordinates: &mut [f64], rng: &mut Stream) {
        let (mut values, mut reached) = (Vec::with_capacity(self.tape.steps.len()), Vec::new());
        for (unknown, end, law) in &self.draws {
            self.tape.run(coordinates, &mut values, *end);
            coordinates[*unknown] = match *law {
                Conditional::Normal { mean, deviation } => {
                    values[mean] + values[deviation] * normal(rng)
                }
                Conditional::Gamma { shape, log_rate } => {
                    log_gamma(values[shape], rng) - values[log_rate]
                }
                Conditional::Beta([a, b]) => log_gamma(values[a], rng) - log_gamma(values[b], rng),
                Conditional::Finite {
                    first,
                    ref log_weights,
                } => {
                    let chosen = choose(log_weights, &values, &mut reached, rng);
                    chosen.map_or(f64::NAN, |at| first + at as f64)
                }
                Conditional::Steps {
                    ref edges,
                    ref log_weights,
                } => {
                    let chosen = choose(log_weights, &values, &mut reached, rng);
                    chosen.map_or(f64::NAN, |at| {
                        edges[at] + (edges[at + 1] - edges[at]) * rng.random::<f64>()
                    })
                }
            };
        }
    }
}

/// The logarithm of a gamma variate with rate 1, which no small shape underflows.
fn log_gamma(shape: f64, rng: &mut Stream) -> f64 {
    match shape {
        1.0..f64::INFINITY => StandardGamma::new(shape).sample(rng).ln(),
        0.0..1.0 => log_gamma(shape + 1.0, rng) - exponential(rng) / shape,
        _ => f64::NAN,
    }
}

/// A position by its weight. `reached` is scratch space.
fn choose(
    slots: &[Slot],
    values: &[f64],
    reached: &mut Vec<f64>,
    rng: &mut Stream,
) -> Option<usize> {
    let mut best = f64::NEG_INFINITY;
    for &slot in slots {
        best = best.max(values[slot]);
    }
    let mut total = 0.0;
    reached.clear();
    for &slot in slots {
        total += match values[slot] - best {
            0.0 => 1.0,
            ..NEGLIGIBLE => 0.0,
            gap => gap.exp(),
        };
        reached.push(total);
    }
    let level = total * rng.random::<f64>();
    reached.iter().position(|&reached| reached > level)
}
