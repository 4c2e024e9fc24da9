//! How far rounding may have moved the computed steps of a tape.
//!
//! An enclosure would prove a bound, but allows each curve far more error than it has, and leaves an
//! exact tie open. This is an estimate, which is only used to refuse.

use super::curve::Curve;
use super::enclose::{join_at, possible};
use super::outward::{down, up, within};
use super::tape::{Step, Tape};
use crate::formula::Interval;
use crate::kernel::MASS_ERROR;
use crate::language::Function;

/// A curve's value may have been flushed to 0 from this size.
const FLUSHED: f64 = 1e-304;

impl Tape {
    /// For each of these computed `values`, an interval that should hold the exact one.
    pub fn doubts(&self, values: &[f64]) -> Vec<Interval> {
        let mut doubts: Vec<Interval> = Vec::with_capacity(values.len());
        for (slot, (step, &value)) in self.steps.iter().zip(values).enumerate() {
            let exact = Interval::point(value);
            let is_sure = |slot: usize| doubts[slot].low == doubts[slot].high;
            let is_surely_infinite = |slot: usize| is_sure(slot) && values[slot].is_infinite();
            let unless = |is_open: bool| {
                if is_open {
                    Interval::new(0.0, 1.0)
                } else {
                    exact
                }
            };
            doubts.push(match *step {
                Step::Input(_) => exact,
                Step::Less(a, b) => {
                    unless(doubts[a].low < doubts[b].high && doubts[a].high >= doubts[b].low)
                }
                Step::Equal(a, b) => {
                    unless(!(is_sure(a) && is_sure(b)) && doubts[a].intersect(doubts[b]).is_some())
                }
                Step::Select(index, ref options) => {
                    let options = possible(options, doubts[index]).iter();
                    options.fold(exact, |hull, &option| hull.hull(doubts[option]))
                }
                _ if value.is_infinite() && self.operands(slot).any(is_surely_infinite) => exact,
                Step::Linear(constant, _) if constant.is_infinite() => exact,
                Step::Linear(constant, ref terms) => {
                    let terms = self.terms[terms.start..terms.end].iter();
                    let terms = terms.map(|&(slot, by)| doubts[slot] * Interval::point(by));
                    terms.fold(Interval::point(constant), |sum, term| sum + term)
                }
                Step::Curve(Curve::Square, a) => doubts[a].abs() * doubts[a].abs(),
                Step::Curve(curve, a) => {
                    let ends = [doubts[a].low, doubts[a].high].map(|end| curve.value(end));
                    let (low, high) = (
                        value.min(ends[0]).min(ends[1]),
                        value.max(ends[0]).max(ends[1]),
                    );
                    let is_special = is_sure(a) && (values[a] == 0.0 || values[a].is_infinite());
                    match curve {
                        Curve::Ramp
                        | Curve::Abs
                        | Curve::Other(Function::Round | Function::Trunc) => {
                            Interval::new(low, high)
                        }
                        _ if is_special && (value.is_infinite() || value.fract() == 0.0) => exact,
                        Curve::Log if high == f64::NEG_INFINITY || value == 0.0 && is_sure(a) => {
                            exact
                        }
                        Curve::LogFactorial if low == f64::INFINITY => exact,
                        _ => within(
                            Interval::new(down(low) - FLUSHED, up(high) + FLUSHED),
                            curve.values(),
                        ),
                    }
                }
                Step::Product(a, b) => doubts[a] * doubts[b],
                Step::Join(curve, a, b) => {
                    let [a, b] = [doubts[a], doubts[b]];
                    match curve {
                        Curve::Ramp => Interval::new(a.low.max(b.low), a.high.max(b.high)),
                        _ => Interval::new(
                            join_at(curve, a.low, b.low).low,
                            join_at(curve, a.high, b.high).high,
                        ),
                    }
                }
                Step::Arm(..) if value.is_infinite() => exact,
                Step::Arm(arm, ref operands) => {
                    let sides = Vec::from_iter(operands.iter().map(|&slot| doubts[slot]));
                    // Its stated error is far above its usual one.
                    let (range, stated) = (arm.over(&sides).0, 0.99 * MASS_ERROR * value.abs());
                    Interval::new(range.low + stated, range.high - stated).hull(exact)
                }
            });
        }
        doubts
    }
}
