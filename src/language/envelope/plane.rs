//! A plane above the log density over a box.
//!
//! The tape is read backwards. At each stage the log density is at most a constant plus a multiple
//! of each step not yet read, and the last of those is replaced by a linear bound in its operands.
//! The sign of its multiple says on which side. So errors that cancel between terms cost nothing.

use super::MOST_AXES;
use super::curve::{Curve, Shape};
use super::enclose::{Enclosures, is_reversed, join_at, possible, product_rest};
use super::lines::tangent;
use super::outward::{add, down, multiply, scale, subtract, times_up, up};
use super::tape::{Slot, Step};
use crate::formula::Interval;

const ONE: Interval = Interval::point(1.0);

#[derive(Debug, Clone, Copy)]
pub(super) struct Plane {
    pub constant: f64,
    pub slopes: [f64; MOST_AXES],
}

impl Plane {
    pub fn level(constant: f64) -> Self {
        Self {
            constant,
            slopes: [0.0; MOST_AXES],
        }
    }

    /// At least its height at a point.
    #[inline]
    pub fn above(&self, point: &[f64]) -> f64 {
        let mut height = self.constant;
        for (&z, &slope) in point.iter().zip(&self.slopes) {
            height = up(height + times_up(slope, z));
        }
        height
    }
}

/// A step is on one side of height + Σ slope·operand, for some exact numbers in these intervals.
struct Relaxation {
    height: Interval,
    slopes: [(Slot, Interval); 2],
}

impl Relaxation {
    fn of_one(operand: Slot, slope: Interval, height: Interval) -> Self {
        Self {
            height,
            slopes: [(operand, slope), (operand, Interval::ZERO)],
        }
    }
}

/// Finds planes, after [`Enclosures::over`]. `values` are those of the steps at an anchor in the
/// box. They only choose among valid bounds.
pub(super) struct Relaxer<'a> {
    pub enclosures: &'a Enclosures<'a>,
    pub values: &'a [f64],
    /// Whether a step that reads several axes is bounded by its range alone. That leaves the slopes
    /// to the priors, which can be relied on to fall towards infinity.
    pub separates: bool,
}

impl Relaxer<'_> {
    /// A plane above `sign` times the last step. `multiples` is scratch space.
    pub fn plane(&self, sign: f64, sides: &[Interval], multiples: &mut Vec<Interval>) -> Plane {
        let Enclosures { tape, ranges, .. } = self.enclosures;
        multiples.clear();
        multiples.resize(tape.steps.len() - 1, Interval::ZERO);
        multiples.push(Interval::point(sign));
        let mut plane = Plane::level(0.0);
        for (slot, step) in tape.steps.iter().enumerate().rev() {
            let multiple = multiples[slot];
            if multiple.low == 0.0 && multiple.high == 0.0 {
                continue;
            }
            let is_upper = multiple.low >= 0.0;
            let gain = match *step {
                Step::Input(axis) => {
                    // The slope is right for the longer arm, and a constant covers the other.
                    let (side, doubt) = (sides[axis], up(multiple.width()));
                    let (slope, arm) = match side.high >= -side.low {
                        true => (multiple.high, -side.low),
                        false => (multiple.low, side.high),
                    };
                    plane.slopes[axis] = slope;
                    times_up(doubt, arm.max(0.0))
                }
                Step::Linear(constant, ref terms) => {
                    for &(operand, by) in &tape.terms[terms.start..terms.end] {
                        multiples[operand] = add(multiples[operand], scale(multiple, by));
                    }
                    scale(multiple, constant).high
                }
                _ => match (is_upper || multiple.high <= 0.0).then(|| self.relax(slot, is_upper)) {
                    Some(Some(Relaxation { height, slopes })) => {
                        for (operand, slope) in slopes {
                            if slope.low != 0.0 || slope.high != 0.0 {
                                multiples[operand] =
                                    add(multiples[operand], multiply(multiple, slope));
                            }
                        }
                        multiply(multiple, height).high
                    }
                    _ => multiply(multiple, ranges[slot]).high,
                },
            };
            plane.constant = up(plane.constant + gain);
        }
        match plane.slopes.iter().all(|slope| slope.is_finite()) {
            true => plane,
            false => Plane::level(f64::INFINITY),
        }
    }

    /// A linear bound on a step, or none if its range does better.
    #[inline]
    fn relax(&self, slot: Slot, is_upper: bool) -> Option<Relaxation> {
        let Enclosures {
            tape,
            ranges,
            spans,
            ..
        } = self.enclosures;
        match tape.steps[slot] {
            _ if self.separates && self.enclosures.axes[slot].count_ones() > 1 => None,
            Step::Curve(curve, a) => {
                let (slope, height) = match (curve.shape(), is_upper) {
                    (Shape::Convex, false) | (Shape::Concave, true) => {
                        let (slope, height) = tangent(curve, self.values[a])?;
                        return Some(Relaxation::of_one(a, slope, height));
                    }
                    (Shape::Convex | Shape::Concave, _) => spans[slot].chord(curve)?,
                    _ => (spans[slot].band(curve))
                        .filter(|band| band.1.width() < ranges[slot].width())?,
                };
                Some(Relaxation::of_one(a, Interval::point(slope), height))
            }
            Step::Arm(_, ref operands) => self.enclosures.bands[&slot].map(|band| Relaxation {
                height: band.rest,
                slopes: (band.slopes).map(|(at, slope)| (operands[at], Interval::point(slope))),
            }),
            Step::Product(a, b) => self.product(slot, a, b, is_upper),
            Step::Join(curve, a, b) if is_upper => self.above_join(slot, curve, a, b),
            Step::Join(curve, a, b) => {
                let (base, other) = if self.values[a] < self.values[b] {
                    (b, a)
                } else {
                    (a, b)
                };
                let (share, height) = match self.values[other] - self.values[base] {
                    gap if gap > -40.0 => tangent(curve, gap)?,
                    _ => (Interval::ZERO, Interval::ZERO),
                };
                let slopes = [(base, subtract(ONE, share)), (other, share)];
                Some(Relaxation { height, slopes })
            }
            Step::Select(index, ref options) => match *possible(options, ranges[index]) {
                [only] => Some(Relaxation::of_one(only, ONE, Interval::ZERO)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The tangent plane of a·b at the anchor or at a corner, moved to cover the box.
    fn product(&self, slot: Slot, a: Slot, b: Slot, is_upper: bool) -> Option<Relaxation> {
        let (ranges, values) = (&self.enclosures.ranges, self.values);
        let (x, y) = (ranges[a], ranges[b]);
        let ends = if is_upper {
            [y.high, y.low]
        } else {
            [y.low, y.high]
        };
        let outer = |range: Interval| if is_upper { range.high } else { -range.low };
        let point = |slot: Slot| Interval::point(values[slot]);
        let cross = multiply(subtract(x, point(a)), subtract(y, point(b)));
        // How far each bound is from the product at the anchor. One that is parallel counts half.
        let (mut least, mut pivot) = (outer(subtract(ranges[slot], point(slot))), None);
        let mut consider = |gap: f64, at: (f64, f64)| {
            if gap < least && (at.0 + at.1).is_finite() {
                (least, pivot) = (gap, Some(at));
            }
        };
        consider(0.5 * outer(cross), (values[a], values[b]));
        for at in [(x.low, ends[0]), (x.high, ends[1])] {
            consider(((at.0 - values[a]) * (at.1 - values[b])).abs(), at);
        }
        let (at_a, at_b) = pivot?;
        let rest = product_rest(x, y, at_a, at_b);
        Some(Relaxation {
            height: Interval::point(if is_upper { rest.high } else { rest.low }),
            slopes: [(a, Interval::point(at_b)), (b, Interval::point(at_a))],
        })
    }

    /// The chord in the difference of the operands, or else the plane through their three highest
    /// corners, which lies above the fourth since a join is submodular.
    fn above_join(&self, slot: Slot, curve: Curve, a: Slot, b: Slot) -> Option<Relaxation> {
        let Enclosures { ranges, spans, .. } = self.enclosures;
        let (base, other) = if is_reversed(ranges[a], ranges[b]) {
            (b, a)
        } else {
            (a, b)
        };
        let (x, y) = (ranges[base], ranges[other]);
        let chord = spans[slot].chord(curve).map(|(share, height)| {
            let share = Interval::point(share);
            let rest = subtract(ONE, share);
            let slopes = [
                (base, Interval::new(rest.low.max(0.0), rest.high)),
                (other, share),
            ];
            Relaxation { height, slopes }
        });
        let at_anchor = |bound: &Relaxation| {
            let rises = bound
                .slopes
                .map(|(slot, slope)| times_up(slope.high, self.values[slot]));
            bound.height.high + rises[0] + rises[1]
        };
        if chord
            .as_ref()
            .is_some_and(|chord| at_anchor(chord) < self.values[slot] + 1.0)
        {
            return chord;
        }
        let top = join_at(curve, x.high, y.high);
        let slope = |own: Interval, high: f64| {
            let slope = down(down(top.low - join_at(curve, own.low, high).high) / up(own.width()));
            if slope > 1e-100 && slope.is_finite() {
                slope
            } else {
                0.0
            }
        };
        let slopes = [slope(x, y.high), slope(y, x.high)];
        let height = up(up(top.high + times_up(-slopes[0], x.high)) + times_up(-slopes[1], y.high));
        let corners = Relaxation {
            height: Interval::point(height),
            slopes: [
                (base, Interval::point(slopes[0])),
                (other, Interval::point(slopes[1])),
            ],
        };
        Some(
            chord
                .filter(|chord| at_anchor(chord) < at_anchor(&corners) + 1.0)
                .unwrap_or(corners),
        )
    }
}
