//! Operations on sums. Positive quantities are kept as exponentials, so that their logarithms are
//! exact and neither overflow nor underflow.

use super::curve::Curve;
use super::graph::{Atom, Graph};
use super::sum::{AtomId, Sum};
use crate::language::fine::is_round;

/// A constant of such a size leaves an exponential as a factor. A smaller one would lose its digits there.
const MOVABLE_EXPONENTS: std::ops::Range<f64> = 1e-6..200.0;
/// A logarithm is taken factor by factor only to this depth, which bounds the recursion.
const DEEPEST_PRODUCT: u32 = 32;

impl Graph {
    pub fn curve(&mut self, curve: Curve, x: &Sum) -> Sum {
        match (x.as_constant(), curve) {
            (Some(x), _) => curve.value(x).into(),
            (_, Curve::Exp) => self.exp(x),
            (_, Curve::Log) => self.log(x),
            (_, Curve::Square) => self.square(x),
            (_, Curve::Abs | Curve::Ramp) if self.is_non_negative(x) => x.clone(),
            _ => self.add(Atom::Curve(curve, x.clone())),
        }
    }

    pub fn exp(&mut self, x: &Sum) -> Sum {
        if let Some(x) = x.as_constant() {
            return x.exp().into();
        }
        let x = &self.as_log_share(x).unwrap_or_else(|| x.clone());
        let moved = if MOVABLE_EXPONENTS.contains(&x.constant.abs()) {
            x.constant
        } else {
            0.0
        };
        self.add(Atom::Curve(Curve::Exp, x.clone() - moved)) * moved.exp()
    }

    /// Writes a − ln(eᵃ + eᵇ) as −ln(1 + eᵇ⁻ᵃ), whose complement is known.
    fn as_log_share(&mut self, x: &Sum) -> Option<Sum> {
        let (last, rest) = x
            .terms
            .split_last()
            .filter(|(last, rest)| last.1 == -1.0 && !rest.is_empty())?;
        let (own, other) = match &self[last.0] {
            Atom::Join(Curve::Softplus, a, b) if a.terms == rest => (a.clone(), b.clone()),
            Atom::Join(Curve::Softplus, a, b) if b.terms == rest => (b.clone(), a.clone()),
            Atom::Curve(Curve::Softplus, a) if a.terms == rest => (a.clone(), Sum::default()),
            _ => return None,
        };
        Some(-self.curve(Curve::Softplus, &(other - &own)) + (x.constant - own.constant))
    }

    /// It is −∞ from 0 down.
    pub fn log(&mut self, x: &Sum) -> Sum {
        if let Some(x) = x.as_constant() {
            return x.ln().into();
        }
        let x = self.without_complement(x);
        if let Some((id, by)) = x.as_term().filter(|term| term.1 > 0.0) {
            let own = match &*self.shared(id) {
                Atom::Curve(Curve::Exp, exponent) => exponent.clone(),
                Atom::Curve(Curve::Softplus, a) => self.curve(Curve::LogSoftplus, a),
                Atom::Product(a, b)
                    if self.is_non_negative(a) && self.depth(id) < DEEPEST_PRODUCT =>
                {
                    self.log(a) + self.log(b)
                }
                _ => self.add(Atom::Curve(Curve::Log, Sum::atom(id))),
            };
            return own + by.ln();
        }
        let exponent = |&(id, by): &(AtomId, f64)| {
            let exponent = self.argument(id, Curve::Exp).filter(|_| by > 0.0)?;
            Some(exponent.clone() + by.ln())
        };
        match x.terms.iter().map(exponent).collect::<Option<Vec<_>>>() {
            Some(exponents) if x.constant >= 0.0 => {
                let varying = self.log_total(&exponents);
                self.log_sum(&x.constant.ln().into(), &varying)
            }
            _ => self.add(Atom::Curve(Curve::Log, x)),
        }
    }

    /// ln(1 − x).
    pub fn log_complement(&mut self, x: &Sum) -> Sum {
        match x.as_constant() {
            Some(x) => (-x).ln_1p().into(),
            None => self.log(&(-x.clone() + 1.0)),
        }
    }

    /// Writes 1 − p as an exponential, where p is a probability whose complement has such a form.
    fn without_complement(&mut self, x: &Sum) -> Sum {
        let mut taken = x.terms.iter().filter(|term| term.1 < 0.0);
        let (Some(&(id, by)), None) = (taken.next(), taken.next()) else {
            return x.clone();
        };
        // A factor that has been through a logarithm may have lost its last places. A round one has not.
        let by_rounding =
            (x.constant + by).abs() <= 8.0 * f64::EPSILON * x.constant && !is_round(by);
        let x = &(x.clone() - if by_rounding { x.constant + by } else { 0.0 });
        let exponent = self.argument(id, Curve::Exp).filter(|_| x.constant >= -by);
        let Some(exponent) = exponent.cloned() else {
            return x.clone();
        };
        let only = exponent
            .as_term()
            .map(|(inner, times)| (self.shared(inner), times));
        let log_complement = match only.as_ref().map(|(atom, times)| (&**atom, *times)) {
            Some((Atom::Curve(curve @ Curve::Softplus, w), times @ -1.0))
            | Some((Atom::Curve(curve @ Curve::LogPhi, w), times @ 1.0)) => {
                self.curve(*curve, &-w.clone()) * times
            }
            Some((Atom::Curve(Curve::LogGumbel, w), 1.0)) => -self.exp(w),
            // It is minus a hazard that may be too small for 1 less its exponential.
            _ if exponent.constant > -1e-6 && self.is_positive(&-exponent.clone()) => {
                let log_hazard = self.log(&-exponent);
                self.curve(Curve::LogGumbel, &log_hazard)
            }
            _ => return x.clone(),
        };
        x.clone() - Sum::new(-by, vec![(id, by)]) + self.exp(&log_complement) * -by
    }

    pub fn square(&mut self, x: &Sum) -> Sum {
        if let Some(x) = x.as_constant() {
            return (x * x).into();
        }
        let (scale, x) = x.scale_and_rest();
        let square = match self.sole_argument(&x, Curve::Exp).cloned() {
            Some(exponent) => self.exp(&(exponent * 2.0)),
            None => self.add(Atom::Curve(Curve::Square, x)),
        };
        square * (scale * scale)
    }

    pub fn multiply(&mut self, a: &Sum, b: &Sum) -> Sum {
        match (a.as_constant(), b.as_constant()) {
            (Some(a), Some(b)) => return Sum::from(a) * b,
            (Some(by), _) if by.is_finite() => return b.clone() * by,
            (_, Some(by)) if by.is_finite() => return a.clone() * by,
            _ if a == b => return self.square(a),
            _ => {}
        }
        let (mut scale, mut exponent, mut factors) = (1.0, Sum::default(), Vec::new());
        for factor in [a, b] {
            let (by, rest) = self.without_complement(factor).scale_and_rest();
            let (own, rest) = self.exponent_and_rest(&rest);
            (scale, exponent) = (scale * by, exponent + own);
            factors.extend(rest);
        }
        let rest = match (factors.pop(), factors.pop()) {
            (Some(b), Some(a)) => Some(self.add(Atom::Product(a, b))),
            (only, _) => only,
        };
        let (by, exponential) = self.exp(&exponent).scale_and_rest();
        let product = match (exponential.as_constant(), rest) {
            (_, None) => exponential,
            (Some(constant), Some(rest)) => rest * constant,
            (None, Some(rest)) => self.add(Atom::Product(exponential, rest)),
        };
        product * (scale * by)
    }

    /// Reads a sum as an exponential times a rest. The exponent may be 0, and the rest absent.
    pub fn exponent_and_rest(&self, x: &Sum) -> (Sum, Option<Sum>) {
        if let Some(exponent) = self.sole_argument(x, Curve::Exp) {
            return (exponent.clone(), None);
        }
        if let Some((id, 1.0)) = x.as_term()
            && let Atom::Product(first, rest) = &self[id]
            && let Some(exponent) = self.sole_argument(first, Curve::Exp)
        {
            return (exponent.clone(), Some(rest.clone()));
        }
        (Sum::default(), Some(x.clone()))
    }

    /// `base` to the power `exponent`, for a base that is not negative.
    pub fn power(&mut self, base: &Sum, exponent: &Sum) -> Sum {
        let log = self.log(base);
        let product = self.multiply(exponent, &log);
        self.exp(&product)
    }

    /// ln(eᵃ + eᵇ).
    pub fn log_sum(&mut self, a: &Sum, b: &Sum) -> Sum {
        self.join(Curve::Softplus, a, b)
    }

    /// ln Σ exp(term), as a balanced tree.
    pub fn log_total(&mut self, terms: &[Sum]) -> Sum {
        match terms {
            [] => f64::NEG_INFINITY.into(),
            [only] => only.clone(),
            _ => {
                let (a, b) = terms.split_at(terms.len() / 2);
                let (a, b) = (self.log_total(a), self.log_total(b));
                self.log_sum(&a, &b)
            }
        }
    }

    pub fn join(&mut self, curve: Curve, a: &Sum, b: &Sum) -> Sum {
        match (a.as_constant(), b.as_constant()) {
            (Some(f64::NEG_INFINITY), _) | (_, Some(f64::INFINITY)) => b.clone(),
            (_, Some(f64::NEG_INFINITY)) | (Some(f64::INFINITY), _) => a.clone(),
            _ if a.terms == b.terms => {
                let greater = if a.constant > b.constant { a } else { b };
                greater.clone() + curve.value(-(a.constant - b.constant).abs())
            }
            (Some(a), _) => self.curve(curve, &(b.clone() - a)) + a,
            (_, Some(b)) => self.curve(curve, &(a.clone() - b)) + b,
            _ => self.add(Atom::Join(curve, a.clone(), b.clone())),
        }
    }

    /// ln Γ(x).
    pub fn log_gamma(&mut self, x: &Sum) -> Sum {
        if !self.is_positive(x) || x.terms.is_empty() {
            return self.curve(Curve::LogFactorial, x) - self.log(x);
        }
        // In this form, the large terms of a gamma law with a large shape cancel as they are collected.
        let log = self.log(x);
        self.multiply(x, &(log.clone() - 1.0)) + self.stirling_rest(&log)
    }

    /// ln Γ(x) − x·(ln x − 1), from ln x.
    pub fn stirling_rest(&mut self, log: &Sum) -> Sum {
        self.curve(Curve::Stirling, log) - log
    }

    /// ln Γ(a + b) − ln Γ(a) − ln Γ(b), in a form with no large terms that cancel.
    pub fn log_inverse_beta(&mut self, a: &Sum, b: &Sum) -> Sum {
        for (fixed, other) in [(a, b), (b, a)] {
            if let Some(n) = fixed.as_constant() {
                return self.log_rising(other, n) - self.log_gamma(fixed);
            }
        }
        let total = self.log(&(a.clone() + b));
        let logs = [a, b].map(|shape| self.log(shape));
        let mut parts = vec![self.stirling_rest(&total)];
        for (shape, own, other) in [(a, &logs[0], &logs[1]), (b, &logs[1], &logs[0])] {
            let growth = self.curve(Curve::Softplus, &(other.clone() - own));
            parts.push(self.multiply(shape, &growth) - self.stirling_rest(own));
        }
        Sum::total(parts)
    }

    /// ln Γ(x + n) − ln Γ(x), which as that difference would lose its digits at a large x.
    pub fn log_rising(&mut self, x: &Sum, n: f64) -> Sum {
        let log = self.log(x);
        match n {
            0.0 => Sum::default(),
            1.0 => log,
            ..1.0 => self.log_rising(x, n + 1.0) - self.log_sum(&n.ln().into(), &log),
            1e18.. => self.log_gamma(&(x.clone() + n)) - self.log_gamma(x),
            _ => self.curve(Curve::Rising(n.to_bits()), &log),
        }
    }

    pub fn less(&mut self, a: &Sum, b: &Sum) -> Sum {
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            return f64::from(a < b).into();
        }
        let [excess, shortfall] =
            [b.clone() - a, a.clone() - b].map(|gap| self.without_complement(&gap));
        if self.is_positive(&excess) {
            1.0.into()
        } else if self.is_non_negative(&shortfall) {
            Sum::default()
        } else {
            let [a, b] = self.on_one_scale(a, b);
            self.add(Atom::Less(a, b))
        }
    }

    /// Two sums in the same order as these. They are logarithms where the values could underflow together.
    fn on_one_scale(&mut self, a: &Sum, b: &Sum) -> [Sum; 2] {
        let gap = a.clone() - b;
        let sides = [1.0, -1.0].map(|sign: f64| {
            let own = gap.terms.iter().map(|&(id, by)| (id, sign * by));
            Sum::new(0.0, own.filter(|term| term.1 > 0.0).collect())
        });
        match gap.constant == 0.0 && sides.iter().all(|side| self.may_underflow(side)) {
            true => sides.map(|side| self.log(&side)),
            false => [a.clone(), b.clone()],
        }
    }

    /// Whether it is a sum of exponentials, whose logarithm has no such limit.
    pub fn may_underflow(&self, x: &Sum) -> bool {
        let is_exponential = |term: &(AtomId, f64)| self.argument(term.0, Curve::Exp).is_some();
        x.constant == 0.0 && self.is_positive(x) && x.terms.iter().all(is_exponential)
    }

    /// ln a − ln b, with its digits if they are constants near each other.
    pub fn log_ratio(&mut self, a: &Sum, b: &Sum) -> Sum {
        match (a.as_constant(), b.as_constant()) {
            (Some(a), Some(b)) if (a - b).abs() < 0.5 * b => ((a - b) / b).ln_1p().into(),
            _ => self.curve(Curve::Log, a) - self.curve(Curve::Log, b),
        }
    }

    pub fn at_most(&mut self, a: &Sum, b: &Sum) -> Sum {
        -self.less(b, a) + 1.0
    }

    pub fn equal(&mut self, a: &Sum, b: &Sum) -> Sum {
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            return f64::from(a == b).into();
        }
        let gaps = [b.clone() - a, a.clone() - b].map(|gap| self.without_complement(&gap));
        if gaps.iter().any(|gap| self.is_positive(gap)) {
            return Sum::default();
        }
        let [a, b] = self.on_one_scale(a, b);
        self.add(Atom::Equal(a, b))
    }

    pub fn select(&mut self, index: &Sum, mut options: Vec<Sum>) -> Sum {
        match index.as_constant() {
            Some(index) => options.swap_remove((index as usize).min(options.len() - 1)),
            None if options.iter().all(|option| *option == options[0]) => options.swap_remove(0),
            None => self.add(Atom::Select(index.clone(), options)),
        }
    }

    /// 0 where `a` is below `b`, and otherwise −∞.
    pub fn require_less(&mut self, a: &Sum, b: &Sum) -> Sum {
        let holds = self.less(a, b);
        self.log(&holds)
    }

    pub fn require_at_most(&mut self, a: &Sum, b: &Sum) -> Sum {
        let holds = self.at_most(a, b);
        self.log(&holds)
    }
}
