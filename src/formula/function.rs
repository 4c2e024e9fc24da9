//! The functions of one value, each with the shape that lets it be enclosed.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::{Enclosure, Interval, Undefined};

/// Allows for libm's error of one or two last places, both at an end and at a point inside.
pub(super) const LIBRARY_ERROR: f64 = 4.0 * f64::EPSILON;
/// libm's gamma functions are less accurate than the rest.
const GAMMA_ERROR: f64 = 64.0 * f64::EPSILON;
/// Where the gamma function is least on the positive axis.
const GAMMA_VALLEY: f64 = 1.461_632_144_968_362_2;

const UNIT: Interval = Interval::new(-1.0, 1.0);
const NON_NEGATIVE: Interval = Interval::NON_NEGATIVE;
const FROM_ONE: Interval = Interval::new(1.0, f64::INFINITY);
const FROM_MINUS_ONE: Interval = Interval::new(-1.0, f64::INFINITY);

#[derive(Debug)]
pub(super) struct Function {
    pub name: &'static str,
    compute: fn(f64) -> f64,
    shape: Shape,
    pub domain: Interval,
    range: Interval,
    relative_error: f64,
    /// An argument at which the computed value is exact, such as 1 for `ln`.
    exact_at: f64,
}

#[derive(Debug)]
enum Shape {
    Monotone,
    /// Falls as far as this argument and then rises.
    Valley(f64),
    /// Has period 2π, a peak at this argument and a trough π later.
    Wave(f64),
    /// Rises between poles at the odd multiples of π/2.
    Tangent,
}

pub(super) static NEGATE: Function = Function::new("-", |x| -x).error(0.0);

static FUNCTIONS: [Function; 28] = [
    Function::new("abs", f64::abs)
        .shape(Shape::Valley(0.0))
        .error(0.0),
    Function::new("sqrt", f64::sqrt)
        .domain(NON_NEGATIVE)
        .range(NON_NEGATIVE),
    Function::new("cbrt", libm::cbrt),
    Function::new("exp", libm::exp).range(NON_NEGATIVE),
    Function::new("expm1", libm::expm1).range(FROM_MINUS_ONE),
    Function::logarithm("ln", libm::log),
    Function::logarithm("log", libm::log),
    Function::logarithm("log2", libm::log2),
    Function::logarithm("log10", libm::log10),
    Function::new("log1p", libm::log1p).domain(FROM_MINUS_ONE),
    Function::new("sin", libm::sin)
        .shape(Shape::Wave(FRAC_PI_2))
        .range(UNIT),
    Function::new("cos", libm::cos)
        .shape(Shape::Wave(0.0))
        .range(UNIT),
    Function::new("tan", libm::tan).shape(Shape::Tangent),
    Function::new("asin", libm::asin).domain(UNIT),
    Function::new("acos", libm::acos).domain(UNIT).exact_at(1.0),
    Function::new("atan", libm::atan),
    Function::new("sinh", libm::sinh),
    Function::new("cosh", libm::cosh)
        .shape(Shape::Valley(0.0))
        .range(FROM_ONE),
    Function::new("tanh", libm::tanh).range(UNIT),
    Function::new("asinh", libm::asinh),
    Function::new("acosh", acosh).domain(FROM_ONE).exact_at(1.0),
    Function::new("atanh", libm::atanh).domain(UNIT),
    Function::new("erf", libm::erf).range(UNIT),
    Function::new("erfc", libm::erfc)
        .range(Interval::new(0.0, 2.0))
        .error(2.0 * LIBRARY_ERROR),
    Function::gamma("gamma", |x| libm::tgamma(x.abs())),
    Function::gamma("lgamma", libm::lgamma),
    Function::new("floor", f64::floor).error(0.0),
    Function::new("ceil", f64::ceil).error(0.0),
];

pub(super) static EXP: &Function = Function::listed("exp");
pub(super) static EXPM1: &Function = Function::listed("expm1");
pub(super) static LN: &Function = Function::listed("ln");
pub(super) static LOG1P: &Function = Function::listed("log1p");
pub(super) static SQRT: &Function = Function::listed("sqrt");
pub(super) static SIN: &Function = Function::listed("sin");
pub(super) static COS: &Function = Function::listed("cos");
pub(super) static ASIN: &Function = Function::listed("asin");
pub(super) static SINH: &Function = Function::listed("sinh");
pub(super) static COSH: &Function = Function::listed("cosh");
pub(super) static ASINH: &Function = Function::listed("asinh");
pub(super) static ERFC: &Function = Function::listed("erfc");
pub(super) static LGAMMA: &Function = Function::listed("lgamma");

/// Written through `log1p` so that it keeps its relative accuracy near 1.
fn acosh(x: f64) -> f64 {
    let excess = x - 1.0;
    if excess < 1.0 {
        libm::log1p(excess + (excess * (excess + 2.0)).sqrt())
    } else {
        libm::acosh(x)
    }
}

impl Function {
    const fn new(name: &'static str, compute: fn(f64) -> f64) -> Self {
        Self {
            name,
            compute,
            shape: Shape::Monotone,
            domain: Interval::ENTIRE,
            range: Interval::ENTIRE,
            relative_error: LIBRARY_ERROR,
            exact_at: 0.0,
        }
    }

    const fn logarithm(name: &'static str, compute: fn(f64) -> f64) -> Self {
        Self::new(name, compute).domain(NON_NEGATIVE).exact_at(1.0)
    }

    const fn gamma(name: &'static str, compute: fn(f64) -> f64) -> Self {
        Self::new(name, compute)
            .shape(Shape::Valley(GAMMA_VALLEY))
            .domain(NON_NEGATIVE)
            .error(GAMMA_ERROR)
    }

    const fn shape(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    const fn domain(self, domain: Interval) -> Self {
        Self { domain, ..self }
    }

    const fn range(self, range: Interval) -> Self {
        Self { range, ..self }
    }

    const fn error(self, relative_error: f64) -> Self {
        Self {
            relative_error,
            ..self
        }
    }

    const fn exact_at(self, exact_at: f64) -> Self {
        Self { exact_at, ..self }
    }

    const fn listed(name: &str) -> &'static Self {
        let mut index = 0;
        while !FUNCTIONS[index].name.eq_ignore_ascii_case(name) {
            index += 1;
        }
        &FUNCTIONS[index]
    }

    /// Finds a function by its lower-case name. `arcsin` is `asin`, and so on.
    pub fn named(name: &str) -> Option<&'static Self> {
        let short = name.strip_prefix("arc").map(|rest| format!("a{rest}"));
        let name = short.as_deref().unwrap_or(name);
        FUNCTIONS.iter().find(|function| function.name == name)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        FUNCTIONS.iter().map(|function| function.name)
    }

    pub fn is_periodic(&self) -> bool {
        matches!(self.shape, Shape::Wave(_) | Shape::Tangent)
    }

    /// Encloses the values on `argument`, and is the whole line if there are none.
    pub fn over(&self, argument: Interval) -> Interval {
        self.enclose(argument)
            .map_or(Interval::ENTIRE, |found| found.values)
    }

    pub fn value(&self, x: f64) -> f64 {
        if self.domain.contains(x) {
            (self.compute)(x)
        } else {
            f64::NAN
        }
    }

    pub fn enclose(&self, argument: Interval) -> Result<Enclosure, Undefined> {
        let x = argument
            .intersect(self.domain)
            .ok_or(Undefined(self.name))?;
        let ends = self.enclose_point(x.low).hull(self.enclose_point(x.high));
        let values = match self.shape {
            Shape::Valley(bottom) if x.contains(bottom) => ends.hull(self.enclose_point(bottom)),
            Shape::Wave(peak) => Interval::new(
                if may_hold(x, peak + PI, TAU) {
                    -1.0
                } else {
                    ends.low
                },
                if may_hold(x, peak, TAU) {
                    1.0
                } else {
                    ends.high
                },
            ),
            Shape::Tangent if may_hold(x, FRAC_PI_2, PI) => Interval::ENTIRE,
            _ => ends,
        };
        Ok(Enclosure {
            values: values.clamp(self.range),
            maybe_undefined: x != argument,
        })
    }

    fn enclose_point(&self, x: f64) -> Interval {
        let value = (self.compute)(x);
        let is_limit = (x == self.domain.low || x == self.domain.high)
            && (value.is_infinite() || value == 0.0);
        if value.is_nan() {
            Interval::ENTIRE
        } else if self.relative_error == 0.0 || x == self.exact_at || is_limit {
            Interval::point(value)
        } else {
            Interval::around(value, self.relative_error)
        }
    }
}

/// Whether `x` may hold `phase + k * period` for a whole k. Errs towards yes.
fn may_hold(x: Interval, phase: f64, period: f64) -> bool {
    let turns = |end: f64| (end - phase) / period;
    let (first, last) = (turns(x.low), turns(x.high));
    let slack = LIBRARY_ERROR * (1.0 + first.abs().max(last.abs()));
    slack.is_infinite() || (first - slack).ceil() <= last + slack
}
