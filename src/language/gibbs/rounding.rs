//! Checks that rounding leaves the conditionals sound, at a state that some sweeps have led to.

use super::derive::Derived;
use super::energy::Energy;
use super::polynomial::{Algebra, Atom, Monomial, Polynomial};
use crate::language::{Fine, MOST_ROUNDING, doubt_in_choice};

/// An unknown that a later one or a result reads must have a spread of at least so many last places.
const LEAST_SPREAD: f64 = 30.0;

/// A value, and the sum of the sizes that went into it. Its error is about ε times that.
type Sized = (f64, f64);

struct State<'a> {
    algebra: &'a Algebra,
    values: Vec<Fine>,
    /// The unknown whose conditional is at hand.
    own: usize,
}

impl State<'_> {
    fn atom(&self, atom: &Atom) -> Sized {
        let value = match *atom {
            Atom::Value(x) => self.values[x].value(),
            Atom::Is(x, value) => f64::from(self.values[x].value() == value as f64),
            Atom::Log(x) => self.values[x].log(),
            Atom::LogComplement(x) => self.values[x].complement().log(),
            Atom::LogFactorial { of, sign, offset } => {
                libm::lgamma(sign as f64 * self.values[of].value() + offset as f64 + 1.0)
            }
            Atom::Square(ref base) => {
                let (value, size) = self.sum(base.terms());
                // A square in a count is multiplied out for that count's conditional.
                let is_own =
                    |&term: &(Monomial, f64)| self.algebra.reads([term]).contains(&self.own);
                let factor = match self.sum(base.terms().filter(is_own)).1 {
                    0.0 => value.abs() + f64::EPSILON * size,
                    own => own,
                };
                return (value * value, 2.0 * factor * size);
            }
        };
        (value, value.abs())
    }

    fn term(&self, (monomial, factor): (Monomial, f64)) -> Sized {
        let (mut value, mut size) = (factor, factor.abs());
        for (atom, power) in self.algebra.factors(monomial) {
            let own = self.atom(atom);
            (value, size) = (value * own.0.powf(power), size * own.1.powf(power));
        }
        // 0 times anything is 0.
        if value.is_nan() {
            (0.0, 0.0)
        } else {
            (value, size)
        }
    }

    fn sum(&self, terms: impl Iterator<Item = (Monomial, f64)>) -> Sized {
        let terms = terms.map(|term| self.term(term));
        terms.fold((0.0, 0.0), |sum, term| (sum.0 + term.0, sum.1 + term.1))
    }

    /// The part of a term that is only the rounding of the unknowns in its squares.
    fn noise_in_squares(&self, (monomial, factor): (Monomial, f64)) -> f64 {
        let (mut noise, mut has_square) = (factor, false);
        for (atom, power) in self.algebra.factors(monomial) {
            let value = match atom {
                Atom::Square(base) => (f64::EPSILON * self.sum(base.terms()).1).powi(2),
                _ => self.atom(atom).0,
            };
            has_square |= matches!(atom, Atom::Square(_));
            noise *= value.powf(power);
        }
        if has_square { noise.abs() } else { 0.0 }
    }
}

impl Energy {
    /// The first unknown whose conditional is spoilt at these values of the unknowns.
    pub fn first_spoilt(
        &self,
        laws: &[(usize, Derived)],
        values: Vec<Fine>,
        is_read_later: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let algebra = &self.algebra;
        let mut terms = self.terms_by_unknown();
        for &term in &self.large {
            algebra
                .reads([term])
                .into_iter()
                .for_each(|x| terms[x].push(term));
        }
        let mut state = State {
            algebra,
            values,
            own: 0,
        };
        let spoilt = laws.iter().find(|&&(x, ref law)| {
            let (terms, kept) = (&terms[x], state.values[x]);
            state.own = x;
            let mut weigh = |value: f64, log_weight: &Polynomial| {
                state.values[x] = value.into();
                let (log_weight, size) = state.sum(log_weight.terms());
                let size = size.max(state.sum(terms.iter().copied()).1);
                (log_weight, f64::EPSILON * size)
            };
            let doubt = match law {
                Derived::Binary { log_odds } => {
                    let low = algebra.ranges[x].low;
                    doubt_in_choice(&[
                        weigh(low, &Polynomial::default()),
                        weigh(low + 1.0, log_odds),
                    ])
                }
                Derived::Categorical {
                    values,
                    log_weights,
                } => {
                    let weighed = values
                        .iter()
                        .zip(log_weights)
                        .map(|(&x, own)| weigh(x, own));
                    doubt_in_choice(&Vec::from_iter(weighed))
                }
                Derived::Poisson { log_mean: slope } | Derived::Binomial { log_odds: slope } => {
                    let (slope, size) = state.sum(slope.terms());
                    f64::EPSILON * (size - slope.abs()) * (kept.value() + 1.0).sqrt().min(1e6)
                }
                Derived::Normal { .. } => 0.0,
                _ => {
                    let noises = terms.iter().map(|&term| state.noise_in_squares(term));
                    noises.fold(0.0, f64::max)
                }
            };
            state.values[x] = kept;
            let sharpness = match law {
                Derived::Normal { precision, .. } => state.sum(precision.terms()).0.sqrt(),
                Derived::Exponential { rate } => state.sum(rate.terms()).0.abs(),
                _ => 0.0,
            };
            let is_coarse = LEAST_SPREAD * f64::EPSILON * kept.value().abs() * sharpness > 1.0;
            doubt > MOST_ROUNDING || is_coarse && is_read_later(x)
        });
        spoilt.map(|law| law.0)
    }
}
