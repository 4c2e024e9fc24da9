//! Derived conditionals in the builder's terms.

use std::collections::BTreeMap;

use super::derive::Derived;
use super::ends::LogOfGamma;
use super::expand::MAX_CASES;
use super::families::{PoissonAbove, Restricted, TwoValues, Uncoupled};
use super::finite::{Contest, Tables};
use super::polynomial::{Algebra, Atom, Monomial, ONE, Polynomial};
use crate::formula::log_sum;
use crate::gibbs::family::{TruncatedExponential, TruncatedNormal};
use crate::gibbs::{Beta, Conditional, Family, Formula, MeanAndPrecision, ShapeAndRate};
use crate::language::{Distribution, Fine, Range, Scale, variates};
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
            Atom::Value(unknown) if self.algebra.scales[unknown].is_plain() => x(unknown),
            Atom::Value(unknown) => self.atom(&Atom::Log(unknown)).exp(),
            Atom::Is(unknown, value) => match self.algebra.indicator_as_line(unknown, value) {
                Some((offset, slope)) => offset + slope * x(unknown),
                None => (1.0 - (x(unknown) - value as f64).abs()).max(0.0),
            },
            Atom::Log(unknown) => match self.algebra.scales[unknown] {
                Scale::Log { .. } => x(unknown),
                Scale::Logit(..) => -(-x(unknown)).softplus(),
                _ => x(unknown).ln(),
            },
            Atom::LogComplement(unknown) => match self.algebra.scales[unknown] {
                Scale::Logit(..) => -x(unknown).softplus(),
                _ => (1.0 - self.atom(&Atom::Value(unknown))).ln(),
            },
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
        let (log, rest) = self.log_and_rest(monomial);
        let first = log.map_or(factor.into(), |log| factor * log.exp());
        rest.into_iter().fold(first, |product, next| product * next)
    }

    /// A monomial as an exponential, of the unknowns that have scales, times other factors.
    fn log_and_rest(&self, monomial: Monomial) -> (Option<Formula>, Vec<Formula>) {
        let (mut logs, mut rest) = (Vec::new(), Vec::new());
        for (atom, power) in self.algebra.factors(monomial) {
            match *atom {
                Atom::Value(x) if !self.algebra.scales[x].is_plain() => {
                    logs.push(power * self.atom(&Atom::Log(x)));
                }
                _ => rest.push(self.atom(atom).pow(power)),
            }
        }
        (logs.into_iter().reduce(|sum, next| sum + next), rest)
    }

    /// The logarithms of terms that add up to a rate. Those that could leave the floats stand alone.
    fn log_terms(&self, rate: &Polynomial) -> Vec<Formula> {
        if rate
            .terms()
            .any(|term| self.algebra.term_range(term).low < 0.0)
        {
            return vec![self.formula(rate).ln()];
        }
        let (mut logs, mut plain) = (Vec::new(), Vec::new());
        for (monomial, factor) in rate.terms() {
            match self.log_and_rest(monomial) {
                (Some(log), rest) => {
                    let rest = rest
                        .into_iter()
                        .fold(factor.into(), |product: Formula, next| product * next);
                    logs.push(log + rest.ln());
                }
                (None, _) => plain.push((monomial, factor)),
            }
        }
        logs.extend((!plain.is_empty()).then(|| self.formula(&plain.into_iter().collect()).ln()));
        logs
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
        let range = self.algebra.ranges[unknown];
        let formula = |polynomial| self.formula(polynomial);
        let scale = self.algebra.scales[unknown];
        let support =
            Bounds::new(range.low, range.high).map_monotone(|end| scale.coordinate(end.into()));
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
                    (mean, _) => {
                        let uncoupled = plainly(Distribution::Normal, scale);
                        restricted(
                            MeanAndPrecision,
                            uncoupled,
                            1.0,
                            support,
                            vec![mean, formula(precision)],
                        )
                    }
                }
            }
            &Derived::Gamma {
                ref shape,
                ref rate,
                power,
            } if !scale.is_plain() => {
                let parameters = [vec![formula(shape)], self.log_terms(rate)].concat();
                let family = LogOfGamma {
                    power,
                    terms: parameters.len() - 1,
                };
                let uncoupled = move |p: &[f64], ends: Bounds<f64>, rng: &mut _| {
                    let p = [p[0].into(), Fine::from_log(log_sum(p[1..].iter().copied()))];
                    let [a, b] = [ends.lower, ends.upper].map(|end| end * power);
                    let ends = [a.min(b), a.max(b)].map(Fine::from_log);
                    variates::between(Distribution::Gamma, &p, ends, rng).log() / power
                };
                restricted(family, Box::new(uncoupled), 1.0, support, parameters)
            }
            Derived::Gamma {
                shape,
                rate,
                power: 1.0,
            } if range == Range::NON_NEGATIVE => Conditional::gamma(formula(shape), formula(rate)),
            Derived::Gamma { shape, rate, power } => {
                let uncoupled = plainly(Distribution::Gamma, scale);
                restricted(
                    ShapeAndRate,
                    uncoupled,
                    *power,
                    support,
                    [shape, rate].map(formula).into(),
                )
            }
            Derived::Beta(a, b) if range == Range::UNIT && scale.is_plain() => {
                Conditional::beta(formula(a), formula(b))
            }
            Derived::Beta(a, b) => {
                let uncoupled = plainly(Distribution::Beta, scale);
                let family = if scale.is_plain() {
                    Beta::Share
                } else {
                    Beta::Logit
                };
                restricted(family, uncoupled, 1.0, support, [a, b].map(formula).into())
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

fn restricted<F: Family<Noise: 'static> + Send + Sync + 'static>(
    family: F,
    uncoupled: Box<Uncoupled>,
    power: f64,
    support: Bounds<f64>,
    parameters: Vec<Formula>,
) -> Conditional {
    if power == 1.0 && support == family.support() {
        return Conditional::new(family, parameters);
    }
    let family = Restricted {
        family,
        uncoupled,
        power,
        support,
    };
    Conditional::new(family, parameters)
}

/// Draws from a law with two parameters, as coordinates on a scale.
fn plainly(law: Distribution, scale: Scale) -> Box<Uncoupled> {
    Box::new(move |p, ends, rng| {
        let ends = [ends.lower, ends.upper].map(|end| scale.fine(end));
        scale.coordinate(variates::between(
            law,
            &[p[0].into(), p[1].into()],
            ends,
            rng,
        ))
    })
}
