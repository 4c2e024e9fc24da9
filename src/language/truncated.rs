//! A law between two ends, as a [`Kernel`] about one of its points.

use super::Distribution::{self, *};
use super::{Fine, Function, Range};
use crate::Stream;
use crate::kernel::Kernel;

const LEVEL: Kernel = Kernel::Normal {
    slope: 0.0,
    precision: 0.0,
};

/// A law at valid parameters, between ends that lie in its support.
pub(super) struct Truncated<'a> {
    law: Distribution,
    p: &'a [Fine],
    ends: [Fine; 2],
}

/// How a step along a kernel moves the value.
#[derive(Clone, Copy)]
enum Axis {
    /// By this much.
    Line(Fine),
    /// Its logarithm moves by this much.
    Log(Fine),
    Logit,
    /// The value is a centre plus this scale times sinh(angle + step/2).
    Angle {
        scale: Fine,
        angle: f64,
    },
}

impl<'a> Truncated<'a> {
    /// There is none if the ends leave no values.
    pub fn new(law: Distribution, p: &'a [Fine], [lower, upper]: [Fine; 2]) -> Option<Self> {
        let support = law.support(p.len(), |at| Range::point(p[at].value()));
        let (low, high) = (Fine::from(support.low), Fine::from(support.high));
        let ends @ [lower, upper] = [
            if low > lower { low } else { lower },
            if high < upper { high } else { upper },
        ];
        (lower < upper || support.is_whole && lower == upper).then_some(Self { law, p, ends })
    }

    /// The log density at a value between the ends.
    pub fn log_density(&self, x: Fine) -> f64 {
        let (kernel, axis) = self.about(x);
        let [from, to] = self.ends.map(|end| axis.step(x, end));
        -kernel.log_mass(from, to) - axis.log_slope(x)
    }

    /// It is NaN if floats can hold no draw.
    pub fn draw(&self, rng: &mut Stream) -> Fine {
        let [lower, upper] = self.ends;
        let within = |x: Fine| match (x < lower, x > upper) {
            (true, _) => lower,
            (_, true) => upper,
            _ => x,
        };
        // Any point will do that is no end of the support. Near the mass, the steps keep their digits.
        let p = self.p;
        let point = within(match self.law {
            Normal | Student => p[0],
            LogNormal => p[0].apply(Function::Exp),
            Gamma => p[0] / p[1],
            Exponential => Fine::from(1.0) / p[0],
            Weibull => p[1].pow(Fine::from(-1.0) / p[0]),
            Beta => Fine::continuous(p[0].log() - p[1].log()).apply(Function::InverseLogit),
            _ => lower,
        });
        let (kernel, axis) = self.about(point);
        let [from, to] = self.ends.map(|end| axis.step(point, end));
        within(axis.moved(point, kernel.draw(from, to, rng)))
    }

    fn about(&self, x: Fine) -> (Kernel, Axis) {
        let (p, count, one) = (self.p, x.value(), Fine::from(1.0));
        let gamma = |log_shape, pull: Fine| Kernel::Gamma {
            log_shape,
            log_pull: pull.log(),
        };
        let logit = |share: Fine| share.apply(Function::Logit).value();
        // A unit no longer than the interval keeps the steps within the floats.
        let unit = |spread: Fine, width: Fine| if width < spread { width } else { spread };
        let normal = |offset: Fine, width: Fine| {
            let unit = unit(p[1].pow((-0.5).into()), width);
            let kernel = Kernel::Normal {
                slope: (p[1] * unit * offset).value().clamp(-1e300, 1e300),
                precision: (p[1] * unit * unit).value(),
            };
            (kernel, unit)
        };
        let [lower, upper] = self.ends;
        let kernel = match self.law {
            Normal => {
                let (kernel, unit) = normal(p[0] - x, upper - lower);
                return (kernel, Axis::Line(unit));
            }
            LogNormal => {
                let ln = |x: Fine| x.apply(Function::Log);
                let (kernel, unit) = normal(p[0] - ln(x), ln(upper / lower));
                return (kernel, Axis::Log(unit));
            }
            Student => {
                let scale = (p[2] / p[1]).apply(Function::Sqrt);
                if ((upper - lower) / scale * (p[2] + one)).value() < 1e-100 {
                    return (LEVEL, Axis::Line(upper - lower));
                }
                let angle = ((x - p[0]) / scale).apply(Function::Asinh).value();
                let kernel = Kernel::student(p[2].log(), 2.0 * angle);
                return (kernel, Axis::Angle { scale, angle });
            }
            Gamma => return (gamma(p[0].log(), p[1] * x), Axis::Log(one)),
            Exponential => return (gamma(0.0, p[0] * x), Axis::Log(one)),
            // With a shape so near 0, the logarithm is uniform between two positive ends.
            Weibull
                if lower.sign() > 0
                    && (p[0] * (upper / lower).log().into() * (one + p[1])).value() < 1e-100 =>
            {
                return (LEVEL, Axis::Log(one));
            }
            Weibull => return (gamma(0.0, p[1] * x.pow(p[0])), Axis::Log(one / p[0])),
            Beta => {
                let (log_shapes, logit) = ([p[0].log(), p[1].log()], logit(x));
                return (Kernel::Beta { log_shapes, logit }, Axis::Logit);
            }
            Poisson => Kernel::Poisson {
                count,
                log_mean: p[0].log(),
            },
            NegativeBinomial => Kernel::NegativeBinomial {
                count,
                log_size: p[1].log(),
                logit: -logit(p[0]),
            },
            // The other laws cannot be truncated.
            _ => Kernel::Binomial {
                count,
                failures: p[p.len() - 1].value() - count,
                logit: logit(p[0]),
            },
        };
        (kernel, Axis::Line(one))
    }
}

impl Axis {
    fn step(self, from: Fine, to: Fine) -> f64 {
        match self {
            Self::Line(unit) => ((to - from) / unit).value(),
            Self::Log(unit) => log_ratio(to, from, to - from) / unit.value(),
            Self::Logit => {
                log_ratio(to, from, to - from)
                    - log_ratio(to.complement(), from.complement(), from - to)
            }
            Self::Angle { scale, angle } => 2.0 * turn(angle, (to - from) / scale),
        }
    }

    fn moved(self, x: Fine, step: f64) -> Fine {
        let by = |unit: Fine| unit * Fine::continuous(step);
        match self {
            Self::Line(unit) if unit == 1.0.into() && step.fract() == 0.0 => x + step.into(),
            Self::Line(unit) => x + by(unit),
            Self::Log(unit) => x * by(unit).apply(Function::Exp),
            Self::Logit => {
                (x.apply(Function::Logit) + by(1.0.into())).apply(Function::InverseLogit)
            }
            Self::Angle { scale, angle } => {
                let middle = Fine::continuous(angle + 0.25 * step).apply(Function::Cosh);
                x + scale * middle * by(0.25.into()).apply(Function::Sinh) * 2.0.into()
            }
        }
    }

    /// The logarithm of the value's derivative in the step.
    fn log_slope(self, x: Fine) -> f64 {
        match self {
            Self::Line(unit) => unit.log(),
            Self::Log(unit) => (x * unit).log(),
            Self::Logit => (x * x.complement()).log(),
            Self::Angle { scale, angle } => {
                (scale * Fine::from(angle).apply(Function::Cosh) * 0.5.into()).log()
            }
        }
    }
}

/// ln(a/b), given a − b.
fn log_ratio(a: Fine, b: Fine, difference: Fine) -> f64 {
    match (difference / b).value() {
        near @ -0.5..1.0 => near.ln_1p(),
        _ => a.log() - b.log(),
    }
}

/// How far an angle turns when its sinh moves `by` so much.
pub(super) fn turn(angle: f64, by: Fine) -> f64 {
    let start = Fine::continuous(angle).apply(Function::Sinh);
    let end = start + by;
    let last = end.apply(Function::Asinh);
    if start.sign() * end.sign() <= 0 || !by.is_finite() {
        return last.value() - angle;
    }
    let [first, last] = [Fine::continuous(angle), last].map(|angle| angle.apply(Function::Cosh));
    let sinh = by * (start + end) / (end * first + start * last);
    sinh.apply(Function::Asinh).value()
}
