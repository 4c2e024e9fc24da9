//! Derived conditionals in the builder's terms.

use std::collections::BTreeMap;

use super::derive::Derived;
use super::expand::MAX_CASES;
use super::families::{PoissonAbove, Restricted, TwoValues};
use super::finite::{Contest, Tables};
use super::polynomial::{Algebra, Atom, Monomial, ONE, Polynomial};
use crate::gibbs::family::{TruncatedExponential, TruncatedNormal};
use crate::gibbs::{Beta, Conditional, Family, Formula, MeanAndPrecision, ShapeAndRate};
use crate::language::{Distribution, Range};
use crate::{Bounds, Error};

pub(super) struct Writer<'a> {
    pub algebra: &'a Algebra,
    /// By unknown.
    pub names: &'a [String],
}

impl Writer<'_> {
    fn atom(&self, atom: &Atom) -> Formula {
        let x = |unknown: usize| Formula::coordinate(&self.names[unknown]);
        match *atom {
            Atom::Value(unknown) => x(unknown),
            Atom::Is(unknown, value) => match self.algebra.indicator_as_line(unknown, value) {
                Some((offset, slope)) => offset + slope * x(unknown),
                None => (1.0 - (x(unknown) - value as f64).abs()).max(0.0),
            },
            Atom::Log(unknown) => x(unknown).ln(),
            Atom::LogComplement(unknown) => (1.0 - x(unknown)).ln(),
            Atom::Square(ref base) => self.formula(base).pow(2.0),
            // Only a count with a table of weights can have this in another's conditional.
            Atom::LogFactorial { of, sign, offset } => {
                let Range { low, high, .. } = self.algebra.ranges[of];
                let at = |count: i64| libm::lgamma((sign * count + offset + 1) as f64);
                (x(of) - low).select((low as i64..=high.min(low + MAX_CASES) as i64).map(at))
            }
        }
    }

    fn term(&self, (monomial, factor): (Monomial, f64)) -> Formula {
        let factors = self
            .algebra
            .factors(monomial)
            .map(|(atom, power)| self.atom(atom).pow(power));
        factors.fold(factor.into(), |product: Formula, next| product * next)
    }

    /// The indicators of one unknown become one table, whose bounds are sharp where their sum's are not.
    pub fn formula(&self, polynomial: &Polynomial) -> Formula {
        let (mut tables, mut sum) = (BTreeMap::new(), Formula::from(0.0));
        for term in polynomial.terms() {
            match self.algebra.as_power(term.0) {
                Some((&Atom::Is(unknown, value), _)) => {
                    let Range { low, high, .. } = self.algebra.ranges[unknown];
                    let table = tables
                        .entry(unknown)
                        .or_insert_with(|| vec![0.0; (high - low) as usize + 1]);
                    table[(value as f64 - low) as usize] += term.1;
                }
                _ => sum = sum + self.term(term),
            }
        }
        tables.into_iter().fold(sum, |sum, (unknown, table)| {
            sum + (Formula::coordinate(&self.names[unknown]) - self.algebra.ranges[unknown].low)
                .select(table)
        })
    }

    /// A weighted mean where it is one, since that stays bounded while its weights do not.
    fn mean(&self, precision: &Polynomial, pulls: &BTreeMap<Monomial, Polynomial>) -> Formula {
        let is_weight = |term| self.algebra.term_range(term).low >= 0.0;
        let has_weight = |(&weight, pull): (_, &Polynomial)| {
            precision.coefficient(weight) != 0.0 || pull.terms().len() == 0
        };
        if precision.as_constant().is_none()
            && precision.terms().all(is_weight)
            && pulls.iter().all(has_weight)
        {
            return Formula::weighted_mean(precision.terms().map(|(weight, size)| {
                let value = pulls
                    .get(&weight)
                    .map(|pull| self.formula(&pull.scaled(size.recip())));
                (self.term((weight, size)), value.unwrap_or(0.0.into()))
            }));
        }
        let pulls = pulls
            .iter()
            .map(|(&weight, pull)| self.term((weight, 1.0)) * self.formula(pull));
        pulls.sum::<Formula>() / self.formula(precision)
    }

    pub fn conditional(&self, unknown: usize, law: &Derived) -> Result<Conditional, Error> {
        fn restricted<F: Family + Send + Sync + 'static>(
            family: F,
            distribution: Distribution,
            power: f64,
            range: Range,
            parameters: [Formula; 2],
        ) -> Conditional {
            let support = Bounds::new(range.low, range.high);
            Conditional::new(
                Restricted {
                    family,
                    distribution,
                    power,
                    support,
                },
                parameters,
            )
        }
        let range = self.algebra.ranges[unknown];
        let formula = |polynomial| self.formula(polynomial);
        Ok(match law {
            Derived::Normal { precision, pulls } => {
                match (self.mean(precision, pulls), precision.as_constant()) {
                    (mean, _) if range == Range::REAL => {
                        Conditional::normal(mean, formula(precision))
                    }
                    (mean, Some(known)) if pulls.keys().all(|&weight| weight == ONE) => {
                        Conditional::coupled(
                            TruncatedNormal::new(known.sqrt().recip(), range.low, range.high)?,
                            mean,
                        )
                    }
                    (mean, _) => restricted(
                        MeanAndPrecision,
                        Distribution::Normal,
                        1.0,
                        range,
                        [mean, formula(precision)],
                    ),
                }
            }
            Derived::Gamma {
                shape,
                rate,
                power: 1.0,
            } if range == Range::NON_NEGATIVE => Conditional::gamma(formula(shape), formula(rate)),
            Derived::Gamma { shape, rate, power } => restricted(
                ShapeAndRate,
                Distribution::Gamma,
                *power,
                range,
                [shape, rate].map(formula),
            ),
            Derived::Beta(a, b) if range == Range::UNIT => {
                Conditional::beta(formula(a), formula(b))
            }
            Derived::Beta(a, b) => {
                restricted(Beta, Distribution::Beta, 1.0, range, [a, b].map(formula))
            }
            Derived::Exponential { rate } => Conditional::coupled(
                TruncatedExponential::new(range.low, range.high)?,
                formula(rate),
            ),
            Derived::Binary { log_odds } => {
                Conditional::coupled(TwoValues(range.low), formula(log_odds))
            }
            Derived::Categorical {
                values,
                log_weights,
            } => {
                let contest = Contest(values.clone());
                match Tables::new(self.algebra, &contest, log_weights) {
                    Some((tables, neighbours)) => {
                        let value = |unknown: usize| Formula::coordinate(&self.names[unknown]);
                        Conditional::new(tables, neighbours.into_iter().map(value))
                    }
                    None => Conditional::new(contest, log_weights.iter().map(formula)),
                }
            }
            Derived::Poisson { log_mean } => {
                Conditional::coupled(PoissonAbove(range.low), formula(log_mean))
            }
            Derived::Binomial { log_odds } => {
                Conditional::binomial(range.high, 1.0 / (1.0 + (-formula(log_odds)).exp()))
            }
        })
    }
}
