//! The log density of the unknowns that bear on the data, as one polynomial.

use std::collections::HashSet;

use super::expand::{Expander, Stop};
use super::polynomial::{Algebra, Atom, Monomial, ONE, Polynomial};
use crate::language::distribution::Domain;
use crate::language::{Distribution, Function, Id, Joint, Law, Node, Obstacle, Range};

/// How often the expansion may start again with fewer values left to the discrete unknowns.
const MOST_ROUNDS: usize = 8;

/// The log density up to a constant, wherever each unknown is in its range and not ruled out.
pub(super) struct Energy {
    pub algebra: Algebra,
    /// It leaves out the −ln x of a gamma prior, and the −ln x − ln(1 − x) of a beta prior, so that
    /// a tiny shape is not lost beside 1.
    pub sum: Polynomial,
    pub ruled_out: HashSet<(usize, i64)>,
    pub most_work: usize,
}

#[derive(Clone, Copy)]
enum Factor<'a> {
    Prior(usize, &'a Law),
    Datum(&'a [f64], &'a Law),
    Term(f64, Id),
}

/// What one round of expansion has found.
#[derive(Default)]
struct Round {
    terms: Vec<(Monomial, f64)>,
    /// The values of one unknown at which the density is 0.
    impossible: Vec<(usize, i64)>,
    /// It stands only if no value has been ruled out, since it may lie in a case that has been.
    obstacle: Option<Obstacle>,
}

impl Energy {
    pub fn new(joint: &Joint, is_core: &[bool]) -> Result<Self, Obstacle> {
        let size = joint.expressions.len() + joint.observations.len() + joint.terms.len();
        let mut expander = Expander {
            arena: &joint.expressions,
            algebra: Algebra::new(supports(joint)),
            case: Vec::new(),
            most_work: 10_000_000 + 200 * size,
            depth: 0,
        };
        let mut ruled_out = HashSet::new();
        for rounds in 1.. {
            let round = Round::run(joint, is_core, &mut expander, &ruled_out);
            if round.impossible.is_empty() {
                round.obstacle.map_or(Ok(()), Err)?;
                let sum = round
                    .terms
                    .into_iter()
                    .filter(|term| term.0 != ONE)
                    .collect();
                let Expander {
                    algebra, most_work, ..
                } = expander;
                return Ok(Self {
                    algebra,
                    sum,
                    ruled_out,
                    most_work,
                });
            }
            ruled_out.extend(&round.impossible);
            for &(unknown, _) in &round.impossible {
                let range = expander.algebra.ranges[unknown];
                let left: Vec<f64> = values(range, unknown, &ruled_out).collect();
                let reason = match (left.first(), left.last()) {
                    (Some(&low), Some(&high)) if rounds < MOST_ROUNDS => {
                        expander.algebra.ranges[unknown] = Range::whole(low, high);
                        continue;
                    }
                    (None, _) => "has no value at which the data are possible",
                    _ => "is tied to other unknowns by a long chain of hard constraints",
                };
                let unknown = &joint.unknowns[unknown];
                return Err(Obstacle {
                    place: unknown.place,
                    reason: format!("{} {reason}", unknown.name),
                });
            }
        }
        unreachable!("the last round returns")
    }

    /// The values that a discrete unknown with few of them may take.
    pub fn values(&self, unknown: usize) -> Vec<f64> {
        values(self.algebra.ranges[unknown], unknown, &self.ruled_out).collect()
    }
}

fn values(
    range: Range,
    unknown: usize,
    ruled_out: &HashSet<(usize, i64)>,
) -> impl Iterator<Item = f64> {
    let all = range.low as i64..=range.high as i64;
    all.filter(move |&value| !ruled_out.contains(&(unknown, value)))
        .map(|value| value as f64)
}

/// The supports, where an unknown number of trials is at least the successes seen.
fn supports(joint: &Joint) -> Vec<Range> {
    let mut ranges: Vec<Range> = joint
        .unknowns
        .iter()
        .map(|unknown| unknown.support)
        .collect();
    for datum in &joint.observations {
        if datum.law.distribution == Distribution::Binomial
            && let Node::Unknown(trials) = joint.expressions[datum.law.parameters[1]]
        {
            ranges[trials].low = ranges[trials].low.max(datum.values[0]);
        }
    }
    ranges
}

impl Round {
    fn run(
        joint: &Joint,
        is_core: &[bool],
        expander: &mut Expander,
        ruled_out: &HashSet<(usize, i64)>,
    ) -> Self {
        let mut round = Self::default();
        let priors = joint
            .unknowns
            .iter()
            .enumerate()
            .filter(|(at, _)| is_core[*at]);
        let priors = priors.map(|(at, prior)| {
            (
                Factor::Prior(at, &prior.law),
                prior.name.as_str(),
                prior.place,
            )
        });
        let data = joint.observations.iter();
        let data = data.map(|datum| {
            (
                Factor::Datum(&datum.values, &datum.law),
                datum.name.as_str(),
                datum.place,
            )
        });
        let terms = joint
            .terms
            .iter()
            .map(|term| (Factor::Term(1.0, term.value), "", term.place));
        for (factor, name, place) in priors.chain(data).chain(terms) {
            let outcome = match factor {
                _ if crate::cancel::checkpoint().is_err() => Err(Stop::Other(
                    "was not reached, since the work was cancelled".into(),
                )),
                Factor::Term(_, sum) => expander.summands(sum).and_then(|summands| {
                    summands.into_iter().try_for_each(|(by, id)| {
                        round.cases(Factor::Term(by, id), expander, ruled_out)
                    })
                }),
                _ => round.cases(factor, expander, ruled_out),
            };
            let Err(stop) = outcome else { continue };
            let node = if name.is_empty() {
                "this term".into()
            } else {
                format!("the law of {name}")
            };
            let is_tie = matches!(stop, Stop::Impossible);
            let reason = match stop {
                Stop::Through(unknown, what) => {
                    format!(
                        "{} has no conjugate law, since it enters {node} through {what}",
                        joint.unknowns[unknown].name
                    )
                }
                Stop::Other(clause) => format!("{node} {clause}"),
                _ => format!(
                    "{node} has density 0 at a combination of values, which single updates may not get past"
                ),
            };
            round.obstacle.get_or_insert(Obstacle { place, reason });
            if !is_tie {
                break;
            }
        }
        round
    }

    /// Adds a factor in each case of the discrete unknowns that it needs, times the case's indicator.
    fn cases(
        &mut self,
        factor: Factor,
        expander: &mut Expander,
        ruled_out: &HashSet<(usize, i64)>,
    ) -> Result<(), Stop> {
        match (expander.factor(factor), &expander.case[..]) {
            (Ok(mut part), _) => {
                for (unknown, value) in expander.case.clone() {
                    let indicator = expander.algebra.atom(Atom::Is(unknown, value as i64));
                    part = expander.times(&part, &indicator)?;
                }
                self.terms.extend(part.terms());
                Ok(())
            }
            (Err(Stop::Split(unknown)), _) => {
                for value in values(expander.algebra.ranges[unknown], unknown, ruled_out) {
                    expander.spend(1)?;
                    expander.case.push((unknown, value));
                    expander.depth += 1;
                    let outcome = self.cases(factor, expander, ruled_out);
                    expander.depth -= 1;
                    expander.case.pop();
                    outcome?;
                }
                Ok(())
            }
            (Err(Stop::Impossible), &[(unknown, value)]) => {
                self.impossible.push((unknown, value as i64));
                Ok(())
            }
            (Err(Stop::Impossible), []) => Err(Stop::Other(
                "has density 0 wherever the rest of the model allows".into(),
            )),
            (Err(stop), _) => Err(stop),
        }
    }
}

impl Expander<'_> {
    fn factor(&mut self, factor: Factor) -> Result<Polynomial, Stop> {
        match factor {
            Factor::Term(by, id) => match self.arena[id] {
                Node::Apply(Function::Log, a) if by > 0.0 => Ok(self.log(a)?.scaled(by)),
                _ => Ok(self.polynomial(id)?.scaled(by)),
            },
            Factor::Prior(unknown, law) => {
                let x = self.unknown(unknown);
                self.law(law, &x, &[])
            }
            Factor::Datum(_, law)
                if law.inputs().all(|id| self.arena.as_constant(id).is_some()) =>
            {
                Ok(Polynomial::default())
            }
            Factor::Datum(values, law) => self.law(law, &Polynomial::constant(values[0]), values),
        }
    }

    /// A parameter that is proved valid, so that the density has no edge that the polynomial lacks.
    fn parameter(&mut self, id: Id, domain: Domain) -> Result<Polynomial, Stop> {
        let polynomial = self.polynomial(id)?;
        match polynomial.as_constant() {
            Some(value) if domain.contains(value) => Ok(polynomial),
            Some(_) => Err(Stop::Impossible),
            None if domain.covers(self.arena.range(id))
                || domain.covers(self.algebra.range(&polynomial)) =>
            {
                Ok(polynomial)
            }
            None => Err(self.stuck(&polynomial, "a parameter that may leave its range")),
        }
    }

    /// count·log, where the logarithm is not asked for at a count of 0.
    fn times_log(
        &mut self,
        count: &Polynomial,
        log: impl FnOnce(&mut Self) -> Result<Polynomial, Stop>,
    ) -> Result<Polynomial, Stop> {
        if count.as_constant() == Some(0.0) {
            return Ok(Polynomial::default());
        }
        match log(self) {
            Err(Stop::Impossible) if count.as_constant().is_none_or(|count| count < 0.0) => {
                Err(self.stuck(count, "a power of 0"))
            }
            log => self.times(count, &log?),
        }
    }

    /// The log density of x, less constants. `data` is empty if x is an unknown.
    fn law(&mut self, law: &Law, x: &Polynomial, data: &[f64]) -> Result<Polynomial, Stop> {
        use Distribution::*;
        let ids = &law.parameters[..];
        if law.is_truncated() || law.distribution == Uniform {
            // Cases would each have their own support and normalising constant.
            if law.inputs().any(|id| self.arena.as_constant(id).is_none()) {
                return Err(Stop::Other(
                    "has ends or a truncation whose probability depends on unknowns".into(),
                ));
            }
        }
        let domain = |at| law.distribution.parameter(at, ids.len()).1;
        let p = ids
            .iter()
            .enumerate()
            .map(|(at, &id)| self.parameter(id, domain(at)));
        let p: Vec<Polynomial> = p.collect::<Result<_, _>>()?;
        let complement = |p: &Polynomial| p.scaled(-1.0).shifted(1.0);
        // See `Energy::sum`.
        let power = |shape: &Polynomial| shape.shifted(if data.is_empty() { 0.0 } else { -1.0 });
        let parts = match law.distribution {
            Uniform => Vec::new(),
            Normal | LogNormal => {
                let is_log = law.distribution == LogNormal;
                let y = if is_log { self.log_of(x)? } else { x.clone() };
                let square = self.algebra.square(y.plus(-1.0, &p[0]));
                vec![
                    (0.5, self.log(ids[1])?),
                    (-0.5, self.times(&p[1], &square)?),
                    (-f64::from(is_log), y),
                ]
            }
            Student => {
                let all = [x, &p[0], &p[1], &p[2]];
                if let Some(varying) = all.iter().find(|each| each.as_constant().is_none()) {
                    return Err(self.stuck(varying, "Student's density"));
                }
                let [x, centre, precision, freedom] = all.map(|each| each.coefficient(ONE));
                let half = 0.5 * (freedom + 1.0);
                let scale = libm::lgamma(half) - libm::lgamma(0.5 * freedom)
                    + 0.5 * libm::log(precision / freedom);
                vec![(
                    1.0,
                    Polynomial::constant(
                        scale - half * libm::log1p(precision * (x - centre).powi(2) / freedom),
                    ),
                )]
            }
            Gamma => vec![
                (-1.0, self.log_gamma(&p[0])?),
                (1.0, self.times_log(&p[0], |this| this.log(ids[1]))?),
                (1.0, self.times_log(&power(&p[0]), |this| this.log_of(x))?),
                (-1.0, self.times(&p[1], x)?),
            ],
            Exponential => vec![(1.0, self.log(ids[0])?), (-1.0, self.times(&p[0], x)?)],
            Weibull => {
                let shape = self.constant(ids[0], "an exponent")?;
                let raised = self.power(x.clone(), shape)?;
                vec![
                    (1.0, self.log(ids[1])?.shifted(libm::log(shape))),
                    (
                        1.0,
                        self.times_log(&p[0].shifted(-1.0), |this| this.log_of(x))?,
                    ),
                    (-1.0, self.times(&p[1], &raised)?),
                ]
            }
            Beta => vec![
                (1.0, self.log_gamma(&p[0].plus(1.0, &p[1]))?),
                (-1.0, self.log_gamma(&p[0])?),
                (-1.0, self.log_gamma(&p[1])?),
                (1.0, self.times_log(&power(&p[0]), |this| this.log_of(x))?),
                (
                    1.0,
                    self.times_log(&power(&p[1]), |this| this.log_of(&complement(x)))?,
                ),
            ],
            Poisson => vec![
                (1.0, self.times_log(x, |this| this.log(ids[0]))?),
                (-1.0, p[0].clone()),
                (-1.0, self.log_gamma(&x.shifted(1.0))?),
            ],
            NegativeBinomial => {
                let size = self.constant(ids[1], "a gamma function")?;
                if size == 0.0 {
                    return self.times_log(x, |_| Err(Stop::Impossible));
                }
                vec![
                    (
                        1.0,
                        self.log_gamma(&x.shifted(size))?
                            .shifted(-libm::lgamma(size)),
                    ),
                    (-1.0, self.log_gamma(&x.shifted(1.0))?),
                    (size, self.log(ids[0])?),
                    (
                        1.0,
                        self.times_log(x, |this| this.log_of(&complement(&p[0])))?,
                    ),
                ]
            }
            Bernoulli => vec![
                (1.0, self.times_log(x, |this| this.log(ids[0]))?),
                (
                    1.0,
                    self.times_log(&complement(x), |this| this.log_of(&complement(&p[0])))?,
                ),
            ],
            Binomial => {
                let failures = p[1].plus(-1.0, x);
                vec![
                    (-1.0, self.log_gamma(&failures.shifted(1.0))?),
                    (1.0, self.log_gamma(&p[1].shifted(1.0))?),
                    (-1.0, self.log_gamma(&x.shifted(1.0))?),
                    (1.0, self.times_log(x, |this| this.log(ids[0]))?),
                    (
                        1.0,
                        self.times_log(&failures, |this| this.log_of(&complement(&p[0])))?,
                    ),
                ]
            }
            Categorical => {
                let chosen = x
                    .as_constant()
                    .ok_or_else(|| self.stuck(x, "thousands of categories"))?;
                let total = p.iter().flat_map(Polynomial::terms).collect();
                vec![
                    (1.0, self.log(ids[chosen as usize - 1])?),
                    (-1.0, self.log_of(&total)?),
                ]
            }
            Multinomial => {
                let size = self.constant(ids[data.len()], "the size of a multinomial")?;
                if size != data.iter().sum::<f64>() {
                    return Err(Stop::Impossible);
                }
                let total = p[..data.len()].iter().flat_map(Polynomial::terms).collect();
                let mut parts = vec![(-size, self.log_of(&total)?)];
                for (&count, &id) in data.iter().zip(ids).filter(|cell| *cell.0 > 0.0) {
                    parts.push((count, self.log(id)?));
                }
                parts
            }
        };
        Ok(parts
            .iter()
            .flat_map(|(by, part)| part.scaled_terms(*by))
            .collect())
    }
}
