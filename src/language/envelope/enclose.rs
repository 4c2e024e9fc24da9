//! The range of every step of a tape over a box.
//!
//! Each is a plain interval, cut by a linear form with an interval remainder. The forms let the
//! slopes in a sum cancel, which plain intervals would add up.

use std::collections::HashMap;

use super::MOST_AXES;
use super::arm::Band;
use super::curve::Curve;
use super::lines::Span;
use super::outward::{TINY, add, down, multiply, scale, subtract, times_up, up, within};
use super::tape::{Slot, Step, Tape};
use crate::formula::Interval;

const INFINITY: f64 = f64::INFINITY;
const ONE: Interval = Interval::point(1.0);

/// A value lies in Σ slope·e + rest, where each e runs from −1 to 1 across the box.
#[derive(Clone, Copy)]
struct Form {
    slopes: [f64; MOST_AXES],
    /// At least Σ |slope|.
    size: f64,
    rest: Interval,
}

impl Form {
    #[inline(always)]
    fn flat(rest: Interval) -> Self {
        Self {
            slopes: [0.0; MOST_AXES],
            size: 0.0,
            rest,
        }
    }

    #[inline(always)]
    fn range(&self) -> Interval {
        add(self.rest, Interval::new(-self.size, self.size))
    }
}

/// The form of rest + Σ multiple·step.
#[inline]
fn combined(forms: &[Form], axes: usize, rest: Interval, terms: &[(Slot, f64)]) -> Form {
    let (mut total, mut magnitude) = (Form::flat(rest), 0.0);
    for &(slot, by) in terms {
        let form = &forms[slot];
        let mut axis = 0;
        while axis < axes {
            total.slopes[axis] += by * form.slopes[axis];
            axis += 1;
        }
        magnitude += by.abs() * form.size;
        total.rest = add(total.rest, scale(form.rest, by));
    }
    // Each slope is an inner product, whose error is below its length times ε times its magnitude.
    let error = (terms.len() + 2) as f64 * f64::EPSILON * magnitude + TINY;
    total.rest = add(total.rest, Interval::new(-error, error));
    for slope in &total.slopes[..axes] {
        total.size = up(total.size + slope.abs());
    }
    match (total.size + error).is_finite() {
        true => total,
        false => Form::flat(Interval::ENTIRE),
    }
}

/// The enclosures over the latest box.
pub(super) struct Enclosures<'a> {
    pub tape: &'a Tape,
    pub ranges: Vec<Interval>,
    /// That of a curve's argument, or of a join's second operand less its first.
    pub spans: Vec<Span>,
    /// Those of the arms, by their slots.
    pub bands: HashMap<Slot, Option<Band>>,
    forms: Vec<Form>,
    /// Whether any step but the last sum reads the step, so that its form is of use.
    is_inner: Vec<bool>,
    /// For each step, a bit for each axis that it reads.
    pub axes: Vec<u32>,
}

impl<'a> Enclosures<'a> {
    pub fn new(tape: &'a Tape) -> Self {
        let count = tape.steps.len();
        let mut is_inner = vec![false; count];
        for (slot, step) in tape.steps.iter().enumerate().rev() {
            if is_inner[slot] || !matches!(step, Step::Linear(..)) {
                tape.operands(slot)
                    .for_each(|operand| is_inner[operand] = true);
            }
        }
        let mut axes: Vec<u32> = Vec::with_capacity(count);
        for (slot, step) in tape.steps.iter().enumerate() {
            axes.push(match *step {
                Step::Input(axis) => 1 << axis,
                _ => tape
                    .operands(slot)
                    .fold(0, |read, operand| read | axes[operand]),
            });
        }
        Self {
            tape,
            ranges: vec![Interval::ENTIRE; count],
            spans: vec![Span::UNKNOWN; count],
            bands: HashMap::new(),
            forms: vec![Form::flat(Interval::ENTIRE); count],
            is_inner,
            axes,
        }
    }

    /// Encloses every step over the box with these sides, and gives the range of the last.
    pub fn over(&mut self, sides: &[Interval]) -> Interval {
        for slot in 0..self.tape.steps.len() {
            let (mut range, form) = self.step(slot, sides);
            let form = form.filter(|form| form.rest.width() < range.width());
            if let Some(form) = &form {
                range = within(range, form.range());
            }
            if self.tape.is_whole[slot] {
                range = Interval::new(range.low.ceil(), range.high.floor());
            }
            self.ranges[slot] = range;
            self.forms[slot] = form.unwrap_or(Form::flat(range));
        }
        self.ranges[self.ranges.len() - 1]
    }

    #[inline]
    fn step(&mut self, slot: Slot, sides: &[Interval]) -> (Interval, Option<Form>) {
        let (ranges, forms, is_inner) = (&self.ranges, &self.forms, self.is_inner[slot]);
        let combined = |rest, terms: &[(Slot, f64)]| combined(forms, sides.len(), rest, terms);
        let gap = |a: Slot, b: Slot| {
            let form = combined(Interval::ZERO, &[(b, 1.0), (a, -1.0)]);
            within(subtract(ranges[b], ranges[a]), form.range())
        };
        let decided = |is_true, is_false| match (is_true, is_false) {
            (true, _) => (ONE, None),
            (_, true) => (Interval::ZERO, None),
            _ => (Interval::new(0.0, 1.0), None),
        };
        match self.tape.steps[slot] {
            Step::Input(axis) => {
                let side = sides[axis];
                let middle = side.low.midpoint(side.high);
                let mut form = Form::flat(Interval::point(middle));
                form.size = up(side.high - middle).max(up(middle - side.low));
                form.slopes[axis] = form.size;
                (side, side.width().is_finite().then_some(form))
            }
            Step::Linear(constant, ref terms) => {
                let terms = &self.tape.terms[terms.start..terms.end];
                let mut range = Interval::point(constant);
                for &(slot, by) in terms {
                    let term = ranges[slot];
                    if (by > 0.0 && term.high == -INFINITY) || (by < 0.0 && term.low == INFINITY) {
                        return (Interval::point(-INFINITY), None);
                    }
                    range = add(range, scale(term, by));
                }
                (
                    range,
                    is_inner.then(|| combined(Interval::point(constant), terms)),
                )
            }
            Step::Curve(curve, a) => {
                let span = Span::new(curve, ranges[a]);
                self.spans[slot] = span;
                let band = if is_inner { span.band(curve) } else { None };
                let form = band.map(|(slope, band)| combined(band, &[(a, slope)]));
                (curve.over(span.x, span.ends), form)
            }
            Step::Product(a, b) => {
                let [x, y] = [a, b].map(|slot| ranges[slot].low.midpoint(ranges[slot].high));
                let form = (is_inner && (x + y).is_finite())
                    .then(|| combined(product_rest(ranges[a], ranges[b], x, y), &[(a, y), (b, x)]));
                (multiply(ranges[a], ranges[b]), form)
            }
            Step::Join(curve, a, b) => {
                let (x, y, gap) = (ranges[a], ranges[b], gap(a, b));
                // The curve is taken of the lesser less the greater, where its values are small.
                let (base, other, gap) = if is_reversed(x, y) {
                    (b, a, -gap)
                } else {
                    (a, b, gap)
                };
                let span = Span::new(curve, gap);
                self.spans[slot] = span;
                let at = |x, y| join_at(curve, x, y);
                let band = if is_inner { span.band(curve) } else { None };
                let form = band.map(|(slope, band)| {
                    combined(band, &[(base, 1.0), (base, -slope), (other, slope)])
                });
                match x.high.max(y.high) {
                    f64::NEG_INFINITY => (Interval::point(-INFINITY), None),
                    _ => (
                        Interval::new(at(x.low, y.low).low, at(x.high, y.high).high),
                        form,
                    ),
                }
            }
            Step::Less(a, b) => {
                let gap = gap(a, b);
                decided(gap.low > 0.0, gap.high <= 0.0)
            }
            Step::Equal(a, b) => {
                let gap = gap(a, b);
                decided(gap == Interval::ZERO, !gap.contains(0.0))
            }
            Step::Arm(arm, ref operands) => {
                let sides = Vec::from_iter(operands.iter().map(|&operand| ranges[operand]));
                let (range, band) = arm.over(&sides);
                self.bands.insert(slot, band);
                let terms = |band: Band| band.slopes.map(|(at, slope)| (operands[at], slope));
                (range, band.map(|band| combined(band.rest, &terms(band))))
            }
            Step::Select(index, ref options) => match *possible(options, ranges[index]) {
                [only] => (ranges[only], Some(forms[only])),
                ref several => {
                    let hull = several
                        .iter()
                        .map(|&slot| ranges[slot])
                        .reduce(Interval::hull);
                    (hull.unwrap_or(Interval::ENTIRE), None)
                }
            },
        }
    }
}

/// Encloses a join of two numbers.
#[inline]
pub(super) fn join_at(curve: Curve, x: f64, y: f64) -> Interval {
    let distance = (x - y).abs();
    let lift = if distance < 40.0 {
        curve.at(-distance)
    } else {
        Interval::ZERO
    };
    // This covers the rounding of the distance, and a lift that was left out.
    let error = if curve == Curve::Ramp { 0.0 } else { 1e-16 };
    add(
        Interval::point(x.max(y)),
        add(lift, Interval::new(-error, error)),
    )
}

/// Whether a join's second operand is the base, from which the first is measured.
#[inline]
pub(super) fn is_reversed(a: Interval, b: Interval) -> bool {
    down(b.high - a.low) > down(a.high - b.low)
}

/// The options that a whole index in this range may name.
#[inline]
pub(super) fn possible(options: &[Slot], index: Interval) -> &[Slot] {
    let place = |end: f64| (end as usize).min(options.len() - 1);
    let first = place(index.low.ceil());
    &options[first..=place(index.high).max(first)]
}

/// Encloses a·b − y·a − x·b, which is (a − x)(b − y) − x·y.
#[inline]
pub(super) fn product_rest(a: Interval, b: Interval, x: f64, y: f64) -> Interval {
    let cross = multiply(
        subtract(a, Interval::point(x)),
        subtract(b, Interval::point(y)),
    );
    add(cross, Interval::new(-times_up(x, y), times_up(-x, y)))
}
