//! The tilted proposal, and its weight.
//!
//! Let fₖ(t) be the log mass that N(t, 1) gives to interval k. With the shifts chosen here, the log
//! weight less its bound is minus the sum of the gaps between each fₖ and one of its tangents. As
//! fₖ is concave, no gap is negative, whether or not the saddle point was found.

use super::factor::multiply;
use super::{Factor, Order, Output, saddle};
use crate::direct::{Proposal, Rejection};
use crate::normal::{LOG_ROOT_TAU, NormalInterval};
use crate::{Error, Fault, Stream};

/// Room in the bound for the rounding of the gaps.
const SLACK: f64 = 1e-6;
/// In the engine's units of work: drawing a coordinate, and how many multiplications make one.
const COORDINATE_COST: usize = 3;
const PRODUCTS_IN_A_UNIT: usize = 25;

/// One coordinate's proposal, in standard units from its anchor.
#[derive(Debug, Clone, Copy)]
struct Stage {
    side: NormalInterval,
    /// The coordinate at the saddle point, and the centre of its proposal there.
    level: f64,
    centre: f64,
    /// The mode of that proposal, its mean less its mode, and its log spread.
    mode: f64,
    excess: f64,
    log_spread: f64,
}

impl Stage {
    /// How far f lies below its tangent, `shift` from where they touch, at a proposal with this
    /// mode and log spread. The squares that are huge in a far tail have been cancelled on paper.
    #[inline(always)]
    fn gap(&self, shift: f64, mode: f64, log_spread: f64) -> f64 {
        let moved = mode - self.mode;
        let of_squares = (self.mode - self.centre) * moved + 0.5 * (moved - shift).powi(2);
        of_squares + self.excess * shift + (self.log_spread - log_spread)
    }
}

/// The shifts of a proposal, and what was learnt in finding them.
pub(in crate::models) struct Tilt {
    stages: Vec<Stage>,
    log_bound: f64,
    /// For each free coordinate: z at the saddle point, and a value in the box near its draws.
    pub(in crate::models) z: Vec<f64>,
    pub(in crate::models) anchors: Vec<f64>,
    /// In standard units: the standard deviation of its proposal, and how far rounding can have
    /// moved the centre.
    pub(in crate::models) spreads: Vec<f64>,
    pub(in crate::models) errors: Vec<f64>,
}

impl Tilt {
    pub(in crate::models) fn new(factor: &impl Factor, order: &Order) -> Result<Self, Error> {
        let sides: Vec<_> = order.free.iter().map(|own| own.interval()).collect();
        let point = saddle::climb(factor, &sides, order.centres.clone())?;
        let (mut stages, mut anchors, mut spreads, mut slopes) = (vec![], vec![], vec![], vec![]);
        let (mut memory, mut log_bound) = (vec![0.0; factor.memory_length()], 0.0);
        for (k, own) in order.free.iter().enumerate().rev() {
            let (found, z) = (point.centres[k], point.proposals.z[k]);
            let anchor = if found <= sides[k].from {
                own.side.lower
            } else if found >= sides[k].to {
                own.side.upper
            } else {
                let value = own.mean + (own.drift + own.deviation * found);
                value.clamp(own.side.lower, own.side.upper)
            };
            let side = NormalInterval {
                from: (own.side.lower - anchor) / own.deviation,
                to: (own.side.upper - anchor) / own.deviation,
                ..sides[k]
            };
            let level = sides[k].nearest(found) - own.standard(anchor) + point.excesses[k];
            // The one shift at which the log weight is flat in this z, given the later shifts.
            let centre = level - z + factor.predict_back(k, &memory);
            let (seen, mode) = (side.seen_from(centre), side.nearest(centre));
            let ((excess, variance), log_spread) = (seen.moments(), seen.log_spread());
            let (gap, rise) = (mode - centre, level - mode);
            factor.record_back(k, gap + excess, &mut memory);
            log_bound += rise * (gap + 0.5 * rise) - 0.5 * z * z + log_spread - LOG_ROOT_TAU;

            stages.push(Stage {
                side,
                level,
                centre,
                mode,
                excess,
                log_spread,
            });
            anchors.push(anchor);
            // The variance of a narrow interval can underflow.
            spreads.push(variance.sqrt().max(0.25 * side.width.min(1e-150)));
            slopes.push((gap + excess).abs());
        }
        stages.reverse();
        for list in [&mut anchors, &mut spreads, &mut slopes] {
            list.reverse();
        }

        let (absolute, sizes) = (
            factor.absolute(),
            Vec::from_iter(point.proposals.z.iter().map(|z| z.abs())),
        );
        let earlier = absolute.forwards(&sizes, multiply);
        let later = absolute.backwards(&slopes, multiply);
        let error = |(k, own): (usize, &super::Coordinate)| {
            0.5 * f64::EPSILON * (own.rounded / own.deviation + earlier[k] + later[k])
        };
        Ok(Self {
            errors: order.free.iter().enumerate().map(error).collect(),
            z: point.proposals.z,
            stages,
            log_bound,
            anchors,
            spreads,
        })
    }

    /// The chain whose draws `output` makes.
    pub(in crate::models) fn into_chain<F: Factor>(
        self,
        factor: F,
        output: Output,
    ) -> Result<Rejection<Tilted<F>>, Error> {
        let tilted = Tilted {
            stages: self.stages,
            log_bound: crate::error::finite("bound on the box's log probability", self.log_bound)?,
            factor,
            output,
        };
        Rejection::new(tilted, SLACK)
    }
}

/// A proposal's state is its standard values and then its pass's memory. Its log weight is
/// measured from `log_bound`.
#[derive(Debug)]
pub(in crate::models) struct Tilted<F> {
    stages: Vec<Stage>,
    pub(super) log_bound: f64,
    factor: F,
    pub(in crate::models) output: Output,
}

impl<F: Factor> Tilted<F> {
    pub(super) fn blank(&self) -> Vec<f64> {
        vec![0.0; self.stages.len() + self.factor.memory_length()]
    }

    /// Proposes into a [`blank`](Self::blank) state, until the log weight falls below `floor`.
    /// Returns that weight, and the number of coordinates drawn.
    pub(super) fn walk(&self, floor: f64, state: &mut [f64], rng: &mut Stream) -> (f64, usize) {
        let (values, memory) = state.split_at_mut(self.stages.len());
        let mut log_weight = 0.0;
        rng.on_copy(|rng| {
            for (k, (stage, value)) in self.stages.iter().zip(values).enumerate() {
                let shift = self.factor.predict(k, memory);
                let centre = stage.centre + shift;
                let (seen, mode) = (stage.side.seen_from(centre), stage.side.nearest(centre));
                log_weight -= stage.gap(shift, mode, seen.log_spread());
                if log_weight < floor || log_weight.is_nan() {
                    return (log_weight, k);
                }
                *value = mode + seen.sample(rng);
                self.factor.record(k, *value - stage.level - shift, memory);
            }
            (log_weight, self.stages.len())
        })
    }

    /// The work of drawing this many coordinates, or all if there are fewer.
    pub(super) fn work(&self, coordinates: usize) -> u64 {
        let drawn = coordinates.min(self.stages.len());
        (4 + COORDINATE_COST * drawn + self.factor.products(drawn) / PRODUCTS_IN_A_UNIT) as u64
    }
}

impl<F: Factor> Proposal for Tilted<F> {
    type State = Vec<f64>;

    fn propose(&self, rng: &mut Stream) -> Result<(Vec<f64>, f64), Fault> {
        self.propose_above(f64::NEG_INFINITY, rng)
    }

    fn propose_above(&self, floor: f64, rng: &mut Stream) -> Result<(Vec<f64>, f64), Fault> {
        let mut state = self.blank();
        let log_weight = self.walk(floor, &mut state, rng).0;
        Ok((state, log_weight))
    }

    fn complete(&self, accepted: Vec<f64>, rng: &mut Stream) -> Result<Vec<f64>, Fault> {
        let (values, memory) = accepted.split_at(self.stages.len());
        Ok(self.output.draw(values, memory, rng))
    }

    fn cost(&self) -> Option<u64> {
        Some(self.work(usize::MAX) + (self.output.products() / PRODUCTS_IN_A_UNIT) as u64)
    }
}
