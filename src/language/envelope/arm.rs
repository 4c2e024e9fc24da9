//! The mass of a law on one side of a point, over its density at that point, as a logarithm.
//!
//! An arm is monotone in each operand, so two corners enclose it. It is convex in the law's natural
//! parameters, so a few more values hold it between two parallel planes.

use super::outward::{add, scale, subtract};
use crate::formula::Interval;
use crate::kernel::{ARGUMENT_ERROR, Kernel, MASS_ERROR, softplus};
use crate::language::truncated::turn;
use crate::language::{Fine, Function};

/// The most operands that an arm has.
pub(super) const MOST_OPERANDS: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    /// For counts, it leaves out the point itself.
    Down,
    Up,
}

/// The operands are its length, the fields of its [`Kernel`], and last any natural parameters that
/// are not among those.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Arm {
    Normal,
    Gamma(Side),
    Beta,
    Poisson(Side),
    Binomial(Side),
    NegativeBinomial(Side),
    /// ln ∫ (1 + x²)^(−(ν + 1)/2) dx. The operands are the logarithms of the interval's width and of ν,
    /// and how far its nearer end is past 0.
    Student,
}

/// A natural parameter is this function of an operand.
#[derive(Clone, Copy)]
enum Link {
    Same,
    Exp,
    LogShare,
}

impl Link {
    fn natural(self, x: f64) -> f64 {
        match self {
            Self::Same => x,
            Self::Exp => x.exp(),
            Self::LogShare => -softplus(-x),
        }
    }

    fn inverse(self, natural: f64) -> f64 {
        match self {
            Self::Same => natural,
            Self::Exp => natural.ln(),
            Self::LogShare => natural - (-natural.exp_m1()).ln(),
        }
    }
}

/// An arm lies in `rest` + Σ slope·operand, for the operands at these positions.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub slopes: [(usize, f64); 2],
    pub rest: Interval,
}

impl Arm {
    /// About the time of a value, in tens of nanoseconds.
    pub fn cost(self) -> u64 {
        if self == Self::Normal { 10 } else { 300 }
    }

    pub fn is_empty(self, length: f64) -> bool {
        length <= 0.0 && self != Self::Student && !(self.is_of_counts() && self.side() == Side::Up)
    }

    fn is_of_counts(self) -> bool {
        matches!(
            self,
            Self::Poisson(_) | Self::Binomial(_) | Self::NegativeBinomial(_)
        )
    }

    fn side(self) -> Side {
        match self {
            Self::Gamma(side)
            | Self::Poisson(side)
            | Self::Binomial(side)
            | Self::NegativeBinomial(side) => side,
            _ => Side::Up,
        }
    }

    /// It is NaN where infinite operands leave it in doubt.
    pub fn value(self, x: &[f64]) -> f64 {
        let whole = |at: usize| x[at].round().max(0.0);
        let kernel = match self {
            Self::Student => return student(x[0], x[1], x[2]),
            Self::Normal => Kernel::Normal {
                slope: x[1],
                precision: x[2].max(0.0),
            },
            Self::Gamma(_) => Kernel::Gamma {
                log_shape: x[1],
                log_pull: x[2],
            },
            Self::Beta => Kernel::Beta {
                log_shapes: [x[1], x[2]],
                logit: x[3],
            },
            Self::Poisson(_) => Kernel::Poisson {
                log_mean: x[1],
                count: whole(2),
            },
            Self::Binomial(_) => Kernel::Binomial {
                logit: x[1],
                count: whole(2),
                failures: whole(3),
            },
            Self::NegativeBinomial(_) => Kernel::NegativeBinomial {
                logit: x[1],
                log_size: x[2],
                count: whole(3),
            },
        };
        let length = if self.is_of_counts() { whole(0) } else { x[0] };
        match self.side() {
            Side::Up => kernel.log_mass(0.0, length),
            Side::Down => kernel.log_mass(-length, -f64::from(self.is_of_counts())),
        }
    }

    /// For each operand after the length, whether an upward arm rises with it. Then the operands in
    /// which it is convex by a link, with the positions of the linked ones.
    fn shape(self) -> (&'static [bool], &'static [(usize, Link, usize)]) {
        use Link::*;
        match self {
            Self::Normal => (&[true, false], &[(1, Same, 1), (2, Same, 2)]),
            Self::Gamma(_) => (&[true, false], &[(1, Exp, 3), (2, Exp, 4)]),
            Self::Beta => (&[true, false, false], &[(1, Exp, 4), (2, Exp, 5)]),
            Self::Poisson(_) => (&[true, false], &[(1, Same, 1)]),
            Self::Binomial(_) => (&[true, false, true], &[(1, Same, 1)]),
            Self::NegativeBinomial(_) => (&[true, true, false], &[(1, LogShare, 4)]),
            Self::Student => (&[false, false], &[]),
        }
    }

    /// Encloses it over a box, and gives its band if it has one.
    pub fn over(self, sides: &[Interval]) -> (Interval, Option<Band>) {
        let (rises, links) = self.shape();
        // The corners of the least and the greatest value, moved out by the kernel's own error.
        let mut corners = [[0.0; MOST_OPERANDS]; 2];
        for (at, side) in sides[..=rises.len()].iter().enumerate() {
            let is_log = self != Self::Normal && (at > 0 || self == Self::Student);
            let error = |end: f64| ARGUMENT_ERROR * (end.abs().min(f64::MAX) + f64::from(is_log));
            let ends = [side.low - error(side.low), side.high + error(side.high)];
            let is_rising = at == 0 || rises[at - 1] == (self.side() == Side::Up);
            [corners[0][at], corners[1][at]] = if is_rising { ends } else { [ends[1], ends[0]] };
        }
        let range = Interval::new(
            self.bound(corners[0], -1.0, sides),
            self.bound(corners[1], 1.0, sides),
        );
        let is_wide = range.width() > 1e3 * MASS_ERROR && range.width().is_finite();
        let band = (is_wide && !links.is_empty()).then(|| self.band(corners, range, sides));
        (range, band.flatten())
    }

    /// A bound from above at a point if `sign` is 1, and from below if it is −1.
    fn bound(self, mut point: [f64; MOST_OPERANDS], sign: f64, sides: &[Interval]) -> f64 {
        let at = |point: &[f64]| match sign * self.value(point) {
            value if value.is_nan() => f64::INFINITY,
            f64::NEG_INFINITY if self.is_empty(point[0]) => f64::NEG_INFINITY,
            value => value.max(f64::MIN) + MASS_ERROR * (1.0 + value.abs().min(f64::MAX)),
        };
        // A negative binomial arm is monotone in the count, one way or the other by the size.
        if matches!(self, Self::NegativeBinomial(_)) && sides[3].width() > 0.5 {
            let ends = [sides[3].low, sides[3].high].map(|count| {
                point[3] = count;
                at(&point)
            });
            return sign * ends[0].max(ends[1]);
        }
        sign * at(&point)
    }

    /// Less a plane, it is convex in the natural parameters. So it is at most its greatest value at a corner,
    /// and at least twice its value in the middle less that.
    fn band(
        self,
        [least, most]: [[f64; MOST_OPERANDS]; 2],
        range: Interval,
        sides: &[Interval],
    ) -> Option<Band> {
        let links = self.shape().1;
        let natural = |link: usize, point: &[f64]| links[link].1.natural(point[links[link].0]);
        // Bit i of a corner says that link i is at the end where the arm is least.
        let mut tops = [range.high; 4];
        for (corner, top) in tops[..1 << links.len()].iter_mut().enumerate().skip(1) {
            let mut point = most;
            for (_, link) in links
                .iter()
                .enumerate()
                .filter(|(bit, _)| corner >> bit & 1 == 1)
            {
                point[link.0] = least[link.0];
            }
            *top = self.bound(point, 1.0, sides);
        }
        let (mut slopes, mut middle) = ([(links[0].2, 0.0); 2], least);
        let (mut heights, mut at_middle) = (tops.map(Interval::point), Interval::ZERO);
        for (bit, &(operand, link, position)) in links.iter().enumerate() {
            let ends = [natural(bit, &most), natural(bit, &least)];
            let last = (1 << links.len()) - 1;
            let rise = (tops[0] - tops[1 << bit]).midpoint(tops[last ^ 1 << bit] - tops[last]);
            let is_varying = (ends[0] - ends[1]).abs() > 1e-9 * ends[0].abs() + 1e-280;
            let slope = if is_varying {
                rise / (ends[0] - ends[1])
            } else {
                0.0
            };
            // A link and its inverse each round, by a share that grows with a logarithm.
            let share =
                ARGUMENT_ERROR * (1.0 + most[operand].abs().max(least[operand].abs()).min(750.0));
            let plane = |x: f64| {
                let error = share * x.abs() + 1e-300;
                scale(Interval::new(x - error, x + error), slope)
            };
            if is_varying {
                let centre = ends[0].midpoint(ends[1]);
                (middle[operand], slopes[bit]) = (link.inverse(centre), (position, slope));
                at_middle = add(at_middle, plane(centre));
            }
            for (corner, height) in heights.iter_mut().enumerate() {
                *height = subtract(*height, plane(ends[corner >> bit & 1]));
            }
        }
        let heights = heights[..1 << links.len()].iter().map(|height| height.high);
        let top = Interval::point(heights.fold(f64::NEG_INFINITY, f64::max));
        let middle = subtract(Interval::point(self.bound(middle, -1.0, sides)), at_middle);
        let rest = top.hull(add(middle, scale(subtract(middle, top), 1.001)));
        let is_sound = (slopes[0].1 + slopes[1].1).is_finite() && rest.width() < range.width();
        is_sound.then_some(Band { slopes, rest })
    }
}

fn student(log_width: f64, log_freedom: f64, start: f64) -> f64 {
    let width = Fine::from_log(log_width);
    let start = start.max(-0.5 * width.value());
    let log_cosh = |angle: f64| match angle.abs() {
        ..1.0 => (2.0 * (0.5 * angle).sinh().powi(2)).ln_1p(),
        size => size + softplus(-2.0 * size) - std::f64::consts::LN_2,
    };
    let angle = Fine::from(start).apply(Function::Asinh).value();
    if log_width + softplus(log_freedom) < -200.0 {
        return log_width - (log_freedom.exp() + 1.0) * log_cosh(angle);
    }
    // The kernel is seen from the point of the interval that is nearest to the centre.
    let peak = angle.max(0.0);
    let to = match start < 0.0 {
        true if width.is_finite() => (width + start.into()).apply(Function::Asinh).value(),
        true => f64::INFINITY,
        false => turn(angle, width),
    };
    let mass = Kernel::student(log_freedom, 2.0 * peak).log_mass(2.0 * (angle - peak), 2.0 * to);
    mass - std::f64::consts::LN_2 - (log_freedom + log_cosh(peak).ln()).exp()
}
