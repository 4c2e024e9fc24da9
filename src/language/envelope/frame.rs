//! Axes in which the law is roughly round about a mode. They affect only the cost of an envelope.

use super::marginal::Marginal;
use super::tape::{Recorder, Tape};
use crate::Stream;
use crate::language::Scale;
use crate::variate::normal;

/// Far from a mode, most laws follow the plain axes, and a shear would cost much. It ends where
/// the cover first cuts.
const SHEAR_REACH: f64 = 6.5;
const ROUNDS: usize = 40;
const LINE_STEPS: usize = 200;
/// The points that are tried for one of positive density.
const STARTS: u32 = 256;
/// The search stays within these sizes of a real coordinate and of a logarithm.
const FARTHEST: [f64; 2] = [1e80, 400.0];

/// Coordinate i is centre[i] + Σⱼ directions[j][i]·zⱼ, where direction j moves no coordinate after j.
///
/// In all but its own coordinate, zⱼ is first brought within ±`shear_reach[j]`. The map is still
/// triangular, so it is one to one and its Jacobian is constant.
pub(super) struct Frame {
    pub scales: Vec<Scale>,
    pub centre: Vec<f64>,
    pub directions: Vec<Vec<f64>>,
    shear_reach: Vec<f64>,
}

struct Climber<'a> {
    tape: &'a Tape,
    values: Vec<f64>,
    frame: Frame,
    height: f64,
}

impl Frame {
    /// The search starts at the coordinates `start`, if there are any.
    pub fn new(marginal: &Marginal, start: Option<Vec<f64>>) -> Self {
        let scales = Vec::from_iter(
            marginal
                .kept
                .iter()
                .map(|&unknown| marginal.scales[unknown]),
        );
        let axes = scales.len();
        let unit = |axis| Vec::from_iter((0..axes).map(|each| f64::from(each == axis)));
        let frame = Self {
            scales,
            centre: vec![0.0; axes],
            directions: (0..axes).map(unit).collect(),
            shear_reach: vec![f64::INFINITY; axes],
        };
        let mut climber = Climber {
            tape: &frame.tape(marginal),
            values: Vec::new(),
            frame,
            height: f64::NEG_INFINITY,
        };
        if start.is_none_or(|start| climber.visit(start) == f64::NEG_INFINITY) {
            climber.start();
        }
        climber.climb();
        climber.frame.simplified(climber.tape.is_mixed())
    }

    /// The log density as a function of z, less [`log_volume`](Self::log_volume).
    pub fn tape(&self, marginal: &Marginal) -> Tape {
        let mut recorder = Recorder::new(&marginal.graph);
        let input = |(axis, scale): (usize, &Scale)| recorder.input(axis, scale.is_whole());
        let inputs = Vec::from_iter(self.scales.iter().enumerate().map(input));
        let mut shears = inputs.clone();
        for (axis, &reach) in self
            .shear_reach
            .iter()
            .enumerate()
            .filter(|each| each.1.is_finite())
        {
            let raised = recorder.linear(reach, vec![(inputs[axis], 1.0)]);
            let raised = recorder.ramp(raised);
            let room = recorder.linear(2.0 * reach, vec![(raised, -1.0)]);
            let room = recorder.ramp(room);
            shears[axis] = recorder.linear(reach, vec![(room, -1.0)]);
        }
        for (axis, &unknown) in marginal.kept.iter().enumerate() {
            let moving = |each: usize| {
                if each == axis {
                    inputs[each]
                } else {
                    shears[each]
                }
            };
            let terms = self
                .directions
                .iter()
                .enumerate()
                .map(|(each, along)| (moving(each), along[axis]));
            let slot = recorder.linear(
                self.centre[axis],
                terms.filter(|term| term.1 != 0.0).collect(),
            );
            recorder.define(unknown, slot);
        }
        let last = recorder.record(&marginal.log_density);
        if last + 1 != recorder.tape.steps.len() {
            recorder.linear(0.0, vec![(last, 1.0)]);
        }
        recorder.tape
    }

    /// One coordinate at the point z.
    #[inline]
    pub fn coordinate(&self, axis: usize, z: &[f64]) -> f64 {
        let mut total = self.centre[axis] + self.directions[axis][axis] * z[axis];
        for (later, &reach) in self.shear_reach.iter().enumerate().skip(axis + 1) {
            total += self.directions[later][axis] * z[later].clamp(-reach, reach);
        }
        total
    }

    /// An axis along which the search for a mode ran far out, and whether it ran upwards.
    pub fn runaway(&self) -> Option<(usize, bool)> {
        let is_far = |(u, scale): (&f64, &Scale)| match scale {
            Scale::Whole(..) => *u > 1e13,
            Scale::Real => u.abs() > 0.5 * FARTHEST[0],
            _ => u.abs() > 0.5 * FARTHEST[1],
        };
        let axis = self.centre.iter().zip(&self.scales).position(is_far)?;
        Some((axis, self.centre[axis] > 0.0))
    }

    pub fn log_volume(&self) -> f64 {
        (0..self.scales.len())
            .map(|axis| self.directions[axis][axis].ln())
            .sum()
    }

    /// Drops the shears that gain little. Only coefficients outside a mixture keep theirs all the way.
    fn simplified(mut self, is_mixed: bool) -> Self {
        let steps = Vec::from_iter((0..self.scales.len()).map(|axis| self.directions[axis][axis]));
        for (axis, direction) in self.directions.iter_mut().enumerate() {
            let is_straight = self.scales[axis] == Scale::Real && !is_mixed;
            let least = if is_straight { 0.25 } else { 1.0 };
            for (shear, step) in direction[..axis].iter_mut().zip(&steps) {
                if !(least * step..f64::MAX).contains(&shear.abs()) {
                    *shear = 0.0;
                } else if !is_straight {
                    self.shear_reach[axis] = SHEAR_REACH;
                }
            }
            if self.scales[axis].is_whole() {
                direction[axis] = 1.0;
            }
        }
        self
    }
}

impl Climber<'_> {
    fn at(&mut self, point: &[f64]) -> f64 {
        let is_within = |(&u, scale): (&f64, &Scale)| match *scale {
            Scale::Whole(low, high) => low <= u && u <= high.min(1e14),
            Scale::Real => u.abs() <= FARTHEST[0],
            _ => u.abs() <= FARTHEST[1],
        };
        if !point.iter().zip(&self.frame.scales).all(is_within)
            || crate::cancel::checkpoint().is_err()
        {
            return f64::NEG_INFINITY;
        }
        Some(self.tape.value(point, &mut self.values))
            .filter(|height| height.is_finite())
            .unwrap_or(f64::NEG_INFINITY)
    }

    /// The centre, moved by multiples of some directions.
    fn moved(&self, moves: &[(usize, f64)]) -> Vec<f64> {
        let mut point = self.frame.centre.clone();
        for &(axis, by) in moves {
            point
                .iter_mut()
                .zip(&self.frame.directions[axis])
                .for_each(|(u, step)| *u += by * step);
        }
        point
    }

    /// Moves to a point if it is higher, and gives its height.
    fn visit(&mut self, point: Vec<f64>) -> f64 {
        let height = self.at(&point);
        if height > self.height {
            (self.frame.centre, self.height) = (point, height);
        }
        height
    }

    fn start(&mut self) {
        let mut rng = Stream::new(0);
        for attempt in 0..STARTS {
            let spread = f64::from(attempt % 16);
            let mut pick = |scale: &Scale| {
                let size = spread * normal(&mut rng);
                match *scale {
                    Scale::Whole(low, high) if high.is_finite() && attempt % 2 == 0 => {
                        low.midpoint(high).round()
                    }
                    Scale::Whole(low, high) => (low + size.abs().exp_m1().round()).min(high),
                    Scale::Real => size.sinh(),
                    _ => size,
                }
            };
            let point = Vec::from_iter(self.frame.scales.iter().map(&mut pick));
            if attempt == 0 {
                self.frame.centre.clone_from(&point);
            }
            if self.visit(point) > f64::NEG_INFINITY {
                return;
            }
        }
    }

    /// Climbs along each direction in turn, after making it conjugate to the earlier ones.
    fn climb(&mut self) {
        let axes = self.frame.scales.len();
        for round in 0..ROUNDS {
            let before = self.height;
            if before == f64::NEG_INFINITY {
                return;
            }
            for axis in 0..axes {
                self.follow(axis);
                if axis > 0 && !self.frame.scales[axis].is_whole() {
                    (0..axis).for_each(|earlier| self.make_conjugate(axis, earlier));
                    self.follow(axis);
                }
            }
            if round >= 2 && self.height < before + 0.01 {
                return;
            }
        }
    }

    fn make_conjugate(&mut self, axis: usize, earlier: usize) {
        if self.frame.scales[earlier].is_whole() {
            return;
        }
        let mut at = |a: f64, b: f64| self.at(&self.moved(&[(earlier, 0.5 * a), (axis, 0.5 * b)]));
        let cross = (at(1.0, 1.0) + at(-1.0, -1.0) - at(1.0, -1.0) - at(-1.0, 1.0)) / 4.0;
        let own = at(1.0, 0.0) + at(-1.0, 0.0) - 2.0 * self.height;
        if own < -0.01 && (cross + own).is_finite() {
            let (before, after) = self.frame.directions.split_at_mut(axis);
            let by = (cross / own).clamp(-4.0, 4.0);
            after[0]
                .iter_mut()
                .zip(&before[earlier])
                .for_each(|(step, other)| *step -= by * other);
        }
    }

    /// Climbs to the top along a direction, and scales it to about a standard deviation.
    fn follow(&mut self, axis: usize) {
        let is_whole = self.frame.scales[axis].is_whole();
        let mut has_shrunk = false;
        for _ in 0..LINE_STEPS {
            let (height, step) = (self.height, self.frame.directions[axis][axis]);
            let [ahead, behind] = [1.0, -1.0].map(|by| self.moved(&[(axis, by)]));
            let (ahead, behind) = (self.visit(ahead), self.visit(behind));
            // Beside an edge of the support, only the other side tells the scale.
            let drop = match ahead.min(behind) {
                f64::NEG_INFINITY => height - ahead.max(behind),
                _ => height - ahead.midpoint(behind),
            };
            let mut stretch = |by: f64| {
                self.frame.directions[axis]
                    .iter_mut()
                    .for_each(|step| *step *= by)
            };
            if self.height > height {
                stretch(2.0);
            } else if is_whole && step > 1.0 || !is_whole && drop > 2.0 && step > 1e-80 {
                stretch(if is_whole { 0.5 } else { 0.25 });
                has_shrunk = true;
            } else if is_whole {
                return;
            } else if drop < 0.1 && !has_shrunk {
                stretch(4.0);
            } else {
                let top = self.moved(&[(axis, (ahead - behind) / (4.0 * drop))]);
                self.visit(top);
                let by = (0.5 / drop).sqrt().clamp(0.5, 2.0);
                let by = if by.is_nan() { 1.0 } else { by };
                self.frame.directions[axis]
                    .iter_mut()
                    .for_each(|step| *step *= by);
                return;
            }
        }
    }
}
