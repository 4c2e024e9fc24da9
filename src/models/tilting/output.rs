//! From an accepted proposal to a draw.

use super::triangle::{add_multiple, dot};
use super::{Coordinate, Order};
use crate::{Stream, variate};

#[derive(Debug)]
pub(in crate::models) enum Output {
    /// The coordinates themselves.
    Coordinates {
        /// The value that each is measured from, by index. That of a fixed one is its own.
        anchors: Vec<f64>,
        free: Vec<Coordinate>,
    },
    /// The normal vector that they observe.
    Regression {
        /// Its mean, given the coordinates at the saddle point.
        centre: Vec<f64>,
        /// How each number that a pass remembers moves that mean. `None` if they are that move.
        gains: Option<Vec<Vec<f64>>>,
        /// A square root of its covariance, given the coordinates.
        root: Vec<Vec<f64>>,
    },
}

impl Output {
    /// `anchors` are those of the free coordinates, in their order.
    pub(in crate::models) fn coordinates(order: Order, anchors: &[f64]) -> Self {
        let mut by_index = vec![0.0; order.fixed.len() + order.free.len()];
        let fixed = order.fixed.iter().map(|own| (own, &own.side.lower));
        for (own, &anchor) in fixed.chain(order.free.iter().zip(anchors)) {
            by_index[own.index] = anchor;
        }
        Self::Coordinates {
            anchors: by_index,
            free: order.free,
        }
    }

    /// A point near the draws.
    pub(in crate::models) fn centre(&self) -> &[f64] {
        match self {
            Self::Coordinates { anchors, .. } => anchors,
            Self::Regression { centre, .. } => centre,
        }
    }

    /// The multiplications in a draw.
    pub(super) fn products(&self) -> usize {
        match self {
            Self::Coordinates { anchors, .. } => anchors.len(),
            Self::Regression { root, .. } => root.len() * (root.len() + 16),
        }
    }

    /// `values` are standard, from the anchors, and `memory` is that of the pass that drew them.
    pub(super) fn draw(&self, values: &[f64], memory: &[f64], rng: &mut Stream) -> Vec<f64> {
        match self {
            Self::Coordinates { anchors, free } => {
                let mut draw = anchors.clone();
                for (own, value) in free.iter().zip(values) {
                    let x = &mut draw[own.index];
                    *x = (*x + own.deviation * value).clamp(own.side.lower, own.side.upper);
                }
                draw
            }
            Self::Regression {
                centre,
                gains,
                root,
            } => {
                let noise: Vec<f64> = root.iter().map(|_| variate::normal(rng)).collect();
                let mut draw: Vec<f64> = root.iter().map(|row| dot(row, &noise)).collect();
                match gains {
                    Some(gains) => (memory.iter().zip(gains))
                        .for_each(|(&z, gain)| add_multiple(&mut draw, z, gain)),
                    None => add_multiple(&mut draw, 1.0, memory),
                }
                add_multiple(&mut draw, 1.0, centre);
                draw
            }
        }
    }
}
