//! Reads an unknown's full conditional off the terms of the log density that mention it.

use std::collections::{BTreeMap, BTreeSet};

use super::energy::Energy;
use super::expand::MAX_CASES;
use super::polynomial::{Atom, Monomial, ONE, Polynomial};
use crate::language::{Distribution, Range};

/// A law on the unknown's range, with parameters in the other unknowns.
#[derive(Debug)]
pub(super) enum Derived {
    /// Density ∝ exp(pull·x − precision·x²/2), with pull the sum of weight × value over `pulls`.
    Normal {
        precision: Polynomial,
        pulls: BTreeMap<Monomial, Polynomial>,
    },
    /// The law of x to this power is gamma.
    Gamma {
        shape: Polynomial,
        rate: Polynomial,
        power: f64,
    },
    Beta(Polynomial, Polynomial),
    Exponential {
        rate: Polynomial,
    },
    /// Two neighbouring values.
    Binary {
        log_odds: Polynomial,
    },
    Categorical {
        values: Vec<f64>,
        log_weights: Vec<Polynomial>,
    },
    /// The law of the excess over the lowest value.
    Poisson {
        log_mean: Polynomial,
    },
    Binomial {
        log_odds: Polynomial,
    },
}

impl Derived {
    pub fn parameters(&self) -> Vec<&Polynomial> {
        match self {
            Self::Normal { precision, pulls } => pulls.values().chain([precision]).collect(),
            Self::Gamma {
                shape: a, rate: b, ..
            }
            | Self::Beta(a, b) => vec![a, b],
            Self::Exponential { rate: only }
            | Self::Binary { log_odds: only }
            | Self::Poisson { log_mean: only }
            | Self::Binomial { log_odds: only } => vec![only],
            Self::Categorical { log_weights, .. } => log_weights.iter().collect(),
        }
    }
}

/// The terms that mention x, as functions of x alone times coefficients in the others.
struct Statistics(BTreeMap<Monomial, Polynomial>);

impl Statistics {
    fn take(&mut self, statistic: Monomial) -> Polynomial {
        self.0.remove(&statistic).unwrap_or_default()
    }
}

type Terms = Vec<(Monomial, f64)>;
/// A clause about the unknown.
type Refusal = &'static str;

const NOT_CONJUGATE: Refusal = "has a full conditional that is none of the normal, gamma, beta, Poisson, binomial and finite laws";
pub(super) const MAY_NOT_FALL: Refusal = "has a full conditional that could not be shown to have a finite mass at all values of the others";

impl Energy {
    /// For each unknown, the terms that mention it.
    pub fn terms_by_unknown(&self) -> Vec<Terms> {
        let mut lists = vec![Vec::new(); self.algebra.ranges.len()];
        for term in self.sum.terms() {
            for unknown in self.algebra.reads([term]) {
                lists[unknown].push(term);
            }
        }
        lists
    }

    /// The atoms that read x, and the rest.
    pub fn apart(&mut self, monomial: Monomial, x: usize) -> (Monomial, Monomial) {
        self.algebra.partition(monomial, |algebra, atom| {
            let mut reads = false;
            algebra.visit_atom(atom, &mut |unknown| reads |= unknown == x);
            reads
        })
    }

    /// Also gives the coefficient of x that comes from squares, by the weight of each square.
    fn statistics(
        &mut self,
        x: usize,
        terms: &[(Monomial, f64)],
    ) -> Result<(Statistics, BTreeMap<Monomial, Polynomial>), Refusal> {
        let value = self.algebra.monomial(Atom::Value(x));
        let square = self.algebra.product(value, value, 1.0);
        let (mut statistics, mut pulls) =
            (BTreeMap::<_, Terms>::new(), BTreeMap::<_, Terms>::new());
        for &(monomial, factor) in terms {
            let (own, weight) = self.apart(monomial, x);
            let Some((Atom::Square(base), 1.0)) = self.algebra.as_power(own) else {
                if self
                    .algebra
                    .factors(own)
                    .any(|(atom, _)| matches!(atom, Atom::Square(_)))
                {
                    return Err(NOT_CONJUGATE);
                }
                statistics.entry(own).or_default().push((weight, factor));
                continue;
            };
            let (mut offset, mut slope) = (Vec::new(), Vec::new());
            for (monomial, factor) in base.clone().terms() {
                match self.apart(monomial, x) {
                    (ONE, rest) => offset.push((rest, factor)),
                    (own, rest) if own == value => slope.push((rest, factor)),
                    _ => return Err(NOT_CONJUGATE),
                }
            }
            self.algebra.work += offset.len().saturating_mul(slope.len());
            if self.algebra.work > self.most_work {
                return Err("has a full conditional that is too large to multiply out");
            }
            let [offset, slope] = [offset, slope].map(Polynomial::from_iter);
            let cross = self.algebra.times(&offset, &slope);
            let weighed = Polynomial::from_iter([(weight, factor)]);
            if slope.as_constant().is_some() && !self.algebra.ranges[x].is_whole {
                pulls
                    .entry(weight)
                    .or_default()
                    .extend(cross.scaled_terms(2.0 * factor));
            } else {
                let cross = self.algebra.times(&cross, &weighed);
                statistics
                    .entry(value)
                    .or_default()
                    .extend(cross.scaled_terms(2.0));
            }
            let slope = self.algebra.square(slope);
            statistics
                .entry(square)
                .or_default()
                .extend(self.algebra.times(&slope, &weighed).terms());
        }
        let collect = |lists: BTreeMap<Monomial, Terms>| {
            let sums = lists
                .into_iter()
                .map(|(key, terms)| (key, Polynomial::from_iter(terms)));
            sums.filter(|sum| sum.1.terms().len() > 0).collect()
        };
        Ok((Statistics(collect(statistics)), collect(pulls)))
    }

    /// The law of x that these terms give, beside the part of its `prior` that the sum leaves out.
    pub fn derive(
        &mut self,
        x: usize,
        prior: Distribution,
        terms: &[(Monomial, f64)],
    ) -> Result<Derived, Refusal> {
        let (mut statistics, mut pulls) = self.statistics(x, terms)?;
        let range = self.algebra.ranges[x];
        if range.is_whole {
            return self.discrete(x, statistics);
        }
        let [value, log, complement] = [Atom::Value(x), Atom::Log(x), Atom::LogComplement(x)]
            .map(|atom| self.algebra.monomial(atom));
        let is_beta = prior == Distribution::Beta;
        let a = statistics
            .take(log)
            .shifted(f64::from(!is_beta && prior != Distribution::Gamma));
        let b = statistics.take(complement).shifted(f64::from(!is_beta));
        let [has_log, has_complement] = [&a, &b].map(|shape| shape.as_constant() != Some(1.0));
        let square = self.algebra.product(value, value, 1.0);
        let is_normal = statistics.0.contains_key(&square) && !has_log && !has_complement;
        if is_normal {
            let precision = statistics.take(square).scaled(-2.0);
            let plain = statistics.take(value);
            let constant = pulls.entry(ONE).or_default();
            *constant = constant.plus(1.0, &plain);
            return match (statistics.0.is_empty(), self.is_positive(&precision)) {
                (false, _) => Err(NOT_CONJUGATE),
                (_, false) => Err(MAY_NOT_FALL),
                _ => Ok(Derived::Normal { precision, pulls }),
            };
        }
        if !pulls.is_empty() || statistics.0.len() > 1 {
            return Err(NOT_CONJUGATE);
        }
        let Some((statistic, coefficient)) = statistics.0.pop_first() else {
            return match has_log || has_complement {
                false if range.is_finite() => Ok(Derived::Exponential {
                    rate: Polynomial::default(),
                }),
                false => Err(MAY_NOT_FALL),
                true if range.low < 0.0 || range.high > 1.0 => Err(NOT_CONJUGATE),
                true if self.is_positive(&a) && self.is_positive(&b) => Ok(Derived::Beta(a, b)),
                true => Err(MAY_NOT_FALL),
            };
        };
        let (Some((&Atom::Value(_), power)), false) =
            (self.algebra.as_power(statistic), has_complement)
        else {
            return Err(NOT_CONJUGATE);
        };
        let (shape, rate) = (a.scaled(power.recip()), coefficient.scaled(-1.0));
        let is_plain = power == 1.0 && !has_log && range != Range::NON_NEGATIVE;
        match () {
            _ if is_plain
                && (range.is_finite() || range.low.is_finite() && self.is_positive(&rate)) =>
            {
                Ok(Derived::Exponential { rate })
            }
            _ if range.low < 0.0 && power != 1.0 => Err(NOT_CONJUGATE),
            _ if range.low >= 0.0 && self.is_positive(&shape) && self.is_positive(&rate) => {
                Ok(Derived::Gamma { shape, rate, power })
            }
            _ if range.is_finite() => Err(NOT_CONJUGATE),
            _ => Err(MAY_NOT_FALL),
        }
    }

    /// Whether a parameter is positive at almost all values of the others, in every discrete case.
    fn is_positive(&self, parameter: &Polynomial) -> bool {
        let algebra = &self.algebra;
        let least = algebra.least(parameter);
        let is_discrete = |term| {
            algebra
                .reads([term])
                .into_iter()
                .any(|unknown| algebra.ranges[unknown].is_whole)
        };
        if least != 0.0 || !parameter.terms().any(is_discrete) {
            return least >= 0.0 && parameter.terms().len() > 0;
        }
        // Otherwise no term is negative, and some term is positive whatever one discrete unknown is.
        let mut cases = BTreeMap::<usize, BTreeSet<i64>>::new();
        for (monomial, _) in parameter.terms() {
            let mut discrete = algebra.factors(monomial).filter(
                |(atom, _)| !matches!(atom, Atom::Value(x) if !algebra.ranges[*x].is_whole),
            );
            if let (Some((&Atom::Is(unknown, value), _)), None) = (discrete.next(), discrete.next())
            {
                cases.entry(unknown).or_default().insert(value);
            }
        }
        parameter
            .terms()
            .all(|term| algebra.term_range(term).low >= 0.0)
            && (!parameter.terms().all(is_discrete)
                || cases
                    .iter()
                    .any(|(&unknown, seen)| seen.len() == self.values(unknown).len()))
    }

    fn discrete(&mut self, x: usize, mut statistics: Statistics) -> Result<Derived, Refusal> {
        let Range { low, high, .. } = self.algebra.ranges[x];
        let value = self.algebra.monomial(Atom::Value(x));
        let mut factorials = vec![Atom::LogFactorial {
            of: x,
            sign: 1,
            offset: -low as i64,
        }];
        factorials.extend(high.is_finite().then_some(Atom::LogFactorial {
            of: x,
            sign: -1,
            offset: high as i64,
        }));
        let factorials: Vec<_> = factorials
            .into_iter()
            .map(|atom| self.algebra.monomial(atom))
            .collect();
        let divides = |factorial| {
            statistics
                .0
                .get(factorial)
                .and_then(Polynomial::as_constant)
                == Some(-1.0)
        };
        let is_counted = factorials.iter().all(divides)
            && statistics
                .0
                .keys()
                .all(|key| *key == value || factorials.contains(key));
        if is_counted && high.is_infinite() {
            return Ok(Derived::Poisson {
                log_mean: statistics.take(value),
            });
        }
        let values = if high - low < MAX_CASES {
            self.values(x)
        } else {
            Vec::new()
        };
        if is_counted
            && low == 0.0
            && high > 1.0
            && (values.is_empty() || values.len() as f64 == high + 1.0)
        {
            return Ok(Derived::Binomial {
                log_odds: statistics.take(value),
            });
        }
        if values.is_empty() {
            return Err(NOT_CONJUGATE);
        }
        self.algebra.work += values.len() * statistics.0.len();
        if self.algebra.work > self.most_work {
            return Err("has too many values for a table of their weights");
        }
        let log_weight = |&at: &f64| {
            let each = statistics
                .0
                .iter()
                .map(|(&statistic, coefficient)| (self.statistic_at(statistic, at), coefficient));
            each.filter(|each| each.0 != 0.0)
                .flat_map(|(by, coefficient)| coefficient.scaled_terms(by))
                .collect()
        };
        let log_weights: Vec<Polynomial> = values.iter().map(log_weight).collect();
        Ok(match high - low == 1.0 {
            true => Derived::Binary {
                log_odds: log_weights[1].plus(-1.0, &log_weights[0]),
            },
            false => Derived::Categorical {
                values,
                log_weights,
            },
        })
    }

    fn statistic_at(&self, statistic: Monomial, x: f64) -> f64 {
        let factor = |(atom, power): (&Atom, f64)| match *atom {
            Atom::Value(_) => libm::pow(x, power),
            Atom::Is(_, value) => f64::from(x == value as f64),
            Atom::LogFactorial { sign, offset, .. } => {
                libm::pow(libm::lgamma(sign as f64 * x + offset as f64 + 1.0), power)
            }
            Atom::Log(_) | Atom::LogComplement(_) | Atom::Square(_) => f64::NAN,
        };
        self.algebra.factors(statistic).map(factor).product()
    }
}
