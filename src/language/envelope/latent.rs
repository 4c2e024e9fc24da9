//! Draws of the unknowns that were integrated out, given those that were kept.

use std::collections::HashMap;

use rand::RngExt;

use super::graph::Graph;
use super::sum::Sum;
use super::tape::{Recorder, Slot, Tape};
use crate::Stream;
use crate::language::coordinates::write;
use crate::language::variates::log_gamma;
use crate::language::{Fine, MOST_ROUNDING, Scale, doubt_in_choice};
use crate::variate::normal;

/// A value whose log weight is this far below the best has a chance that no uniform variate resolves.
const NEGLIGIBLE: f64 = -60.0;

/// The law of a coordinate. Its parameters are sums, or the slots that hold them.
pub(super) enum Conditional<P = Sum> {
    Normal {
        mean: P,
        log_deviation: P,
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

impl<P> Conditional<P> {
    pub fn log_weights(&self) -> Option<&[P]> {
        match self {
            Self::Finite { log_weights, .. } | Self::Steps { log_weights, .. } => Some(log_weights),
            _ => None,
        }
    }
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
                Conditional::Normal {
                    mean,
                    log_deviation,
                } => Conditional::Normal {
                    mean: slot(mean),
                    log_deviation: slot(log_deviation),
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

    /// The first of the `summed` unknowns whose weights are spoilt by rounding, at some draws of all the coordinates.
    pub fn first_spoilt(
        &self,
        graph: &Graph,
        summed: &[(usize, Sum)],
        draws: &[Vec<f64>],
    ) -> Option<usize> {
        let mut recorder = Recorder::new(graph);
        let slots = summed
            .iter()
            .map(|(unknown, terms)| (*unknown, recorder.record(terms)));
        let (slots, mut values) = (HashMap::<_, _>::from_iter(slots), Vec::new());
        draws.iter().find_map(|coordinates| {
            let [hidden, doubts] = [&recorder.tape, &self.tape].map(|tape| {
                values.clear();
                tape.run(coordinates, &mut values, tape.steps.len());
                tape.doubts(&values)
            });
            let spoilt = self.draws.iter().find(|(unknown, _, law)| {
                let Some(log_weights) = law.log_weights() else {
                    return false;
                };
                // The terms at the value that was drawn stand for those at its rivals.
                let least = 0.5 * hidden[slots[unknown]].width();
                let weigh = |&slot: &Slot| match doubts[slot].high {
                    ..-1e300 => (f64::NEG_INFINITY, 0.0),
                    high => (values[slot], least.max(high - values[slot])),
                };
                doubt_in_choice(&Vec::from_iter(log_weights.iter().map(weigh))) > MOST_ROUNDING
            });
            spoilt.map(|draw| draw.0)
        })
    }

    /// Fills in their coordinates, among those of all the unknowns.
    pub fn draw(&self, scales: &[Scale], coordinates: &mut Vec<f64>, rng: &mut Stream) {
        let (mut values, mut reached) = (Vec::with_capacity(self.tape.steps.len()), Vec::new());
        for (unknown, end, law) in &self.draws {
            self.tape.run(coordinates, &mut values, *end);
            coordinates[*unknown] = match *law {
                Conditional::Normal {
                    mean,
                    log_deviation,
                } => {
                    let offset = Fine::from_log(values[log_deviation]) * normal(rng).into();
                    let value = offset + values[mean].into();
                    // Its coordinate is the unknown itself, unless it is the logarithm of a lognormal one.
                    if scales[*unknown].is_plain() {
                        write(scales, coordinates, *unknown, value);
                    }
                    value.value()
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
