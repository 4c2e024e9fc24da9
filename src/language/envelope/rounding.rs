//! How far rounding may have moved the computed steps of a tape.
//!
//! An enclosure would prove a bound, but allows each curve far more error than it has, and leaves a tie
//! open. This is an estimate, which is only used to refuse.

use super::curve::Curve;
use super::enclose::join_at;
use super::outward::{add, down, multiply, scale, up, within};
use super::tape::{Step, Tape};
use crate::formula::Interval;
use crate::kernel::MASS_ERROR;

/// A curve's value may have been flushed to 0 from this size.
const FLUSHED: f64 = 1e-304;

impl Tape {
    /// For each of these computed `values`, an interval that should hold the exact one.
    pub fn doubts(&self, values: &[f64]) -> Vec<Interval> {
        let mut doubts: Vec<Interval> = Vec::with_capacity(values.len());
        for (slot, (step, &value)) in self.steps.iter().zip(values).enumerate() {
            let exact = Interval::point(value);
            let is_surely_infinite =
                |slot: usize| doubts[slot].low == doubts[slot].high && values[slot].is_infinite();
            let is_settled = value.is_infinite() && self.operands(slot).any(is_surely_infinite);
            doubts.push(match *step {
                Step::Input(_) | Step::Less(..) | Step::Equal(..) => exact,
                Step::Select(index, ref options) => {
                    doubts[options[(values[index] as usize).min(options.len() - 1)]]
                }
                _ if is_settled || self.is_whole[slot] && value.abs() < 1e15 => exact,
                Step::Linear(constant, ref terms) if terms.is_empty() || constant.is_infinite() => {
                    exact
                }
                Step::Linear(constant, ref terms) => {
                    let terms = self.terms[terms.start..terms.end].iter();
                    let terms = terms.map(|&(slot, by)| scale(doubts[slot], by));
                    terms.fold(Interval::point(constant), add)
                }
                Step::Curve(Curve::Log | Curve::LogFactorial, a)
                    if value.is_infinite() && doubts[a].width() == 0.0 =>
                {
                    exact
                }
                Step::Curve(curve, a) => {
                    let ends = [doubts[a].low, doubts[a].high].map(|end| curve.value(end));
                    let (low, high) = (
                        value.min(ends[0]).min(ends[1]),
                        value.max(ends[0]).max(ends[1]),
                    );
                    match curve {
                        Curve::Ramp | Curve::Abs => Interval::new(low, high),
                        Curve::Log if high == f64::NEG_INFINITY => exact,
                        _ => within(
                            Interval::new(down(low) - FLUSHED, up(high) + FLUSHED),
                            curve.values(),
                        ),
                    }
                }
                Step::Product(a, b) => multiply(doubts[a], doubts[b]),
                Step::Join(curve, a, b) => {
                    let [a, b] = [doubts[a], doubts[b]];
                    Interval::new(
                        join_at(curve, a.low, b.low).low,
                        join_at(curve, a.high, b.high).high,
                    )
                }
                Step::Arm(..) if value.is_infinite() => exact,
                Step::Arm(..) => Interval::new(down(value - MASS_ERROR), up(value + MASS_ERROR)),
            });
        }
        doubts
    }
}
