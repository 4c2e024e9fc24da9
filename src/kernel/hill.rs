//! A kernel as seen from its highest point between two ends, from which it falls on both sides.

use rand::RngExt;

use super::gauss::{SHORT_RUN, Summand};
use super::{
    Kernel, LARGEST_LOG, counts, excess, log_add, log_excess, log_of_fall, log_softplus, softplus,
};
use crate::Stream;
use crate::variate::exponential;

/// A share with this logarithm is lost in rounding.
const NEGLIGIBLE: f64 = -40.0;
/// Where a kernel bends it does so over a step of about 1, which a longer block could miss.
const LONGEST_BENT_BLOCK: f64 = 8.0;
/// Within this, a logarithm's own number can be used as it is.
const MODERATE: f64 = 200.0;

/// A number that is not negative, with its logarithm.
#[derive(Clone, Copy)]
struct Size {
    value: f64,
    log: f64,
}

impl Size {
    fn new(log: f64) -> Self {
        let value = log.exp();
        Self { value, log }
    }

    #[inline]
    fn is_moderate(self, step: f64) -> bool {
        self.log.abs() < MODERATE && step.abs() < MODERATE
    }
}

/// How far a kernel lies below its tangent.
#[derive(Clone, Copy)]
enum Bend {
    Normal(f64),
    Gamma {
        log_shape: f64,
        pull: Size,
    },
    /// `shares` are the point and 1 less the point, and `total` is the sum of the shapes.
    Beta {
        log_shapes: [f64; 2],
        total: Size,
        shares: [Size; 2],
    },
    /// All of it, with no tangent taken out.
    Counts(Kernel),
}

pub(super) struct Hill {
    /// The step to the highest point, and the kernel there.
    peak: f64,
    height: f64,
    /// The slope there, with the logarithm of its size. It is 0 unless the peak is at an end.
    slope: (f64, f64),
    bend: Bend,
    /// The logarithm of about the step over which the kernel first falls by 1.
    log_unit: f64,
    /// How far the ends lie from the peak, with their directions.
    sides: [(f64, f64); 2],
}

impl Hill {
    pub fn new(kernel: Kernel, from: f64, to: f64) -> Self {
        let held = |log: f64| log.clamp(-LARGEST_LOG, LARGEST_LOG);
        // The slope is a push less a pull, whose logarithms differ by the step to the mode.
        let slope = |to_mode: f64, push: f64, pull: f64| {
            let log = push.max(pull) + (-(-to_mode.abs()).exp_m1()).ln();
            (log.exp().copysign(to_mode), log)
        };
        let (peak, slope, bend, log_curvature) = match kernel {
            Kernel::Normal { slope, precision } => {
                let mode = if slope == 0.0 { 0.0 } else { slope / precision };
                let peak = mode.clamp(from, to);
                let slope = f64::from(peak != mode) * (slope - precision * peak);
                let slope = (slope, slope.abs().ln());
                (peak, slope, Bend::Normal(precision), precision.ln())
            }
            Kernel::Gamma {
                log_shape,
                log_pull,
            } => {
                let (log_shape, log_pull) = (held(log_shape), held(log_pull));
                let mode = log_shape - log_pull;
                let peak = mode.clamp(from, to);
                let pull = Size::new(if peak == mode {
                    log_shape
                } else {
                    log_pull + peak
                });
                let slope = slope(mode - peak, log_shape, pull.log);
                (peak, slope, Bend::Gamma { log_shape, pull }, pull.log)
            }
            Kernel::Beta { log_shapes, logit } => {
                let (log_shapes @ [a, b], logit) = (log_shapes.map(held), held(logit));
                let mode = a - b - logit;
                let peak = mode.clamp(from, to);
                let logit = if peak == mode { a - b } else { logit + peak };
                let shares @ [p, q] = [-logit, logit].map(|logit| Size::new(-softplus(logit)));
                let total = Size::new(log_add(a, b));
                let bend = Bend::Beta {
                    log_shapes,
                    total,
                    shares,
                };
                let slope = slope(mode - peak, a + q.log, b + p.log);
                (peak, slope, bend, total.log + p.log + q.log)
            }
            _ => {
                let (peak, seen, log_variance) = counts::summit(kernel, from, to);
                let rise = counts::height(seen, if peak < to { 1.0 } else { -1.0 });
                let slope = (0.0, rise.abs().ln());
                (peak, slope, Bend::Counts(seen), -log_variance)
            }
        };
        let mut hill = Self {
            peak,
            height: 0.0,
            slope,
            bend,
            log_unit: -slope.1.max(0.5 * log_curvature),
            sides: [(peak - from, -1.0), (to - peak, 1.0)],
        };
        hill.height = match bend {
            Bend::Counts(_) => counts::height(kernel, peak),
            _ if from <= 0.0 && 0.0 <= to => hill.fall(-peak),
            // Only a fall from the highest point is free of cancellation.
            _ => {
                let wider = Self::new(kernel, from.min(0.0), to.max(0.0));
                wider.height - wider.fall(peak - wider.peak)
            }
        };
        hill
    }

    fn is_whole(&self) -> bool {
        matches!(self.bend, Bend::Counts(_))
    }

    /// How far the kernel is below the peak, at a step from there.
    #[inline]
    fn fall(&self, step: f64) -> f64 {
        let bend = match self.bend {
            _ if step == 0.0 => return 0.0,
            Bend::Counts(kernel) => return -counts::height(kernel, step),
            Bend::Normal(precision) => 0.5 * precision * step * step,
            Bend::Gamma { pull, .. } if pull.is_moderate(step) => pull.value * excess(step),
            Bend::Gamma { pull, .. } => (pull.log + log_excess(step)).exp(),
            Bend::Beta {
                total,
                shares: [p, q],
                ..
            } => {
                let (down, up) = (-p.value * step, q.value * step);
                if total.is_moderate(step) {
                    total.value * (q.value * excess(down) + p.value * excess(up)).ln_1p()
                } else {
                    let inner = log_add(q.log + log_excess(down), p.log + log_excess(up));
                    (total.log + log_softplus(inner)).exp()
                }
            }
        };
        match self.slope {
            (slope, log) if log < 3.0 * MODERATE => bend - slope * step,
            (slope, log) => bend - (log + step.abs().ln()).exp().copysign(slope * step),
        }
    }

    /// Where the kernel is a line to the last place: the logarithm of its rate of fall, and how far
    /// it goes on so. Otherwise the distance is not positive.
    fn straight_run(&self, step: f64, direction: f64) -> (f64, f64) {
        let (log_rates, place, bent) = match self.bend {
            Bend::Gamma { log_shape, pull } => {
                ([log_shape; 2], pull.log + step, [NEGLIGIBLE, f64::INFINITY])
            }
            Bend::Beta {
                log_shapes,
                total,
                shares: [p, q],
            } => {
                let reach = (total.log - NEGLIGIBLE).max(1.0);
                (log_shapes, p.log - q.log + step, [-reach, reach])
            }
            _ => return (0.0, 0.0),
        };
        // Beyond the peak and before the bend, the shape is too small to give any slope.
        match (place < bent[0], place > bent[1], direction < 0.0) {
            (true, _, true) => (log_rates[0], f64::INFINITY),
            (_, true, false) => (log_rates[1], f64::INFINITY),
            (true, _, false) => (f64::NEG_INFINITY, bent[0] - place),
            (_, true, true) => (f64::NEG_INFINITY, place - bent[1]),
            _ => (0.0, 0.0),
        }
    }

    fn first_block(&self) -> f64 {
        match self.is_whole() {
            true => power_of_two_below((2.0 * self.log_unit.exp()).clamp(8.0, 1e300)),
            false => 2.0 * self.log_unit.exp(),
        }
    }

    pub fn log_mass(&self) -> f64 {
        if self.is_whole() && self.sides.iter().any(|side| !side.0.is_finite()) {
            return f64::NAN;
        } else if !self.height.is_finite() {
            return self.height;
        }
        let own = f64::from(self.is_whole()).ln();
        let sides = self.sides.iter().filter(|side| side.0 > 0.0);
        self.height + sides.fold(own, |total, &side| log_add(total, self.log_mass_of(side)))
    }

    fn log_mass_of(&self, (length, direction): (f64, f64)) -> f64 {
        let is_whole = self.is_whole();
        if !is_whole && self.log_unit < -3.0 * MODERATE {
            // Then it is half a normal law, or exponential, to the last place.
            let unit = |log: f64| (log + self.log_unit).exp();
            let slope = -unit(self.slope.1);
            let precision = f64::from(self.slope.1 == f64::NEG_INFINITY);
            let to = (length.ln() - self.log_unit).exp();
            return self.log_unit + Kernel::Normal { slope, precision }.log_mass(0.0, to);
        }
        // On the whole numbers, a block at a distance holds the counts just past it.
        let fall = |distance: f64| self.fall(direction * (distance + f64::from(is_whole)));
        let at = &|distance| (-fall(distance)).exp();
        let summand = Summand { at, is_whole };
        let (mut done, mut block, mut total) = (0.0, self.first_block(), 0.0_f64);
        let (mut log_straight, peak) = (f64::NEG_INFINITY, f64::from(is_whole));
        while done < length {
            // A log-concave rest is below this height times the distance so far.
            let (height, so_far) = (-fall(done), log_add(total.ln(), log_straight));
            if height.is_nan() {
                return height;
            } else if done > 0.0 && height + done.ln() <= so_far.max(peak.ln()) + NEGLIGIBLE {
                break;
            }
            let (log_rate, run) = self.straight_run(direction * done, direction);
            let least = LONGEST_BENT_BLOCK.max(1e-13 * done);
            let left = length - done;
            if run > least {
                let run = run.min(left);
                log_straight = log_add(log_straight, height + log_of_fall(log_rate, run));
                done = if run == left { length } else { done + run };
                continue;
            }
            block = match is_whole {
                true if left <= SHORT_RUN && left <= 2.0 * block => left,
                true => block.min(power_of_two_below(left)),
                false => block.min(least).min(left),
            };
            total += summand.total(done, block, total + peak);
            done = if block == left { length } else { done + block };
            block *= 2.0;
        }
        log_add(total.ln(), log_straight)
    }

    /// Rejection under a staircase whose stairs double in length, each as high as its inner end.
    pub fn draw(&self, rng: &mut Stream) -> f64 {
        let is_whole = self.is_whole();
        let first = (0.25 * self.first_block()).clamp(1e-300, 1.0);
        let (mut stairs, mut total) = (Vec::new(), 0.0);
        for (mut length, direction) in self.sides {
            // The peak itself is the first count upwards.
            let start = f64::from(is_whole && direction < 0.0);
            length = (length + f64::from(is_whole) - start).min(LARGEST_LOG);
            let (mut done, mut stair) = (0.0, first);
            while done < length {
                let fall = self.fall(direction * (start + done));
                stair = stair.min(length - done);
                let mass = stair * (-fall).exp();
                if mass.is_nan() || self.peak.is_infinite() {
                    return f64::NAN;
                } else if mass <= total * NEGLIGIBLE.exp().powi(2) && fall > -2.0 * NEGLIGIBLE {
                    break;
                }
                total += mass;
                stairs.push((total, direction, start + done, stair, fall));
                done = if stair == length - done {
                    length
                } else {
                    done + stair
                };
                stair = done;
            }
        }
        loop {
            let level = total * rng.random::<f64>();
            let Some(&(_, direction, start, length, fall)) =
                stairs.iter().find(|stair| stair.0 >= level)
            else {
                return f64::NAN;
            };
            let along = length * rng.random::<f64>();
            let step = direction * (start + if is_whole { along.floor() } else { along });
            if self.fall(step) - fall <= exponential(rng) {
                return self.peak + step;
            }
        }
    }
}

fn power_of_two_below(x: f64) -> f64 {
    f64::from_bits(x.to_bits() & (0x7ff << 52))
}
