//! The log density of the unknowns that bear on the data, as one polynomial.

use std::collections::HashSet;

use super::expand::{Expander, LARGE, Stop};
use super::factors::Factor;
use super::polynomial::{Algebra, Atom, Monomial, ONE, Polynomial};
use crate::language::{Distribution, Joint, Node, Obstacle, Range, Scale};

/// How often the expansion may start again with fewer values left to the discrete unknowns.
const MOST_ROUNDS: usize = 8;

/// The log density up to a constant, wherever each unknown is in its range and not ruled out.
pub(super) struct Energy {
    pub algebra: Algebra,
    /// It leaves out the −ln x of a gamma prior, and the −ln x − ln(1 − x) of a beta prior, so that
    /// a tiny shape is not lost beside 1.
    pub sum: Polynomial,
    /// The large terms that went into the sum, where they may have cancelled.
    pub large: Vec<(Monomial, f64)>,
    pub ruled_out: HashSet<(usize, i64)>,
    pub most_work: usize,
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
            algebra: Algebra::new(
                supports(joint),
                joint.unknowns.iter().map(Scale::plain).collect(),
            ),
            cancelled: Vec::new(),
            case: Vec::new(),
            most_work: 10_000_000 + 200 * size,
            depth: 0,
        };
        let mut ruled_out = HashSet::new();
        for rounds in 1.. {
            let round = Round::run(joint, is_core, &mut expander, &ruled_out);
            if round.impossible.is_empty() {
                round.obstacle.map_or(Ok(()), Err)?;
                let large = round.terms.iter().filter(|term| term.1.abs() > LARGE);
                let large = large.chain(&expander.cancelled).copied().collect();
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
                    large,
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
        expander.cancelled.clear();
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
                        round.add(Factor::Term(by, id), expander, ruled_out)
                    })
                }),
                _ => round.add(factor, expander, ruled_out),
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

    fn add(
        &mut self,
        factor: Factor,
        expander: &mut Expander,
        ruled_out: &HashSet<(usize, i64)>,
    ) -> Result<(), Stop> {
        let sum = self.cases(factor, expander, ruled_out)?;
        self.terms.extend(sum.terms());
        Ok(())
    }

    /// The logarithm of a factor, taken in each case of the discrete unknowns that it needs.
    fn cases(
        &mut self,
        factor: Factor,
        expander: &mut Expander,
        ruled_out: &HashSet<(usize, i64)>,
    ) -> Result<Polynomial, Stop> {
        match (expander.factor(factor), &expander.case[..]) {
            (Err(Stop::Split(unknown)), _) => {
                let mut parts = Vec::new();
                for value in values(expander.algebra.ranges[unknown], unknown, ruled_out) {
                    expander.spend(1)?;
                    expander.case.push((unknown, value));
                    expander.depth += 1;
                    let part = self.cases(factor, expander, ruled_out);
                    expander.depth -= 1;
                    expander.case.pop();
                    parts.push((Atom::Is(unknown, value as i64), part?));
                }
                joined(expander, parts)
            }
            // The round will start again, so the result is not used.
            (Err(Stop::Impossible), &[(unknown, value)]) => {
                self.impossible.push((unknown, value as i64));
                Ok(Polynomial::default())
            }
            (Err(Stop::Impossible), []) => Err(Stop::Other(
                "has density 0 wherever the rest of the model allows".into(),
            )),
            (outcome, _) => outcome,
        }
    }
}

/// The sum of each case times its indicator. A term that all cases share needs none, and stays
/// out of the conditional of the unknown that was split.
fn joined(expander: &mut Expander, parts: Vec<(Atom, Polynomial)>) -> Result<Polynomial, Stop> {
    let is_shared = |&(monomial, factor): &(Monomial, f64)| {
        let mut each = parts.iter().map(|part| part.1.coefficient(monomial));
        each.all(|own| own == factor)
    };
    let first = parts.iter().take(1).flat_map(|part| part.1.terms());
    let shared: Polynomial = first.filter(is_shared).collect();
    let mut terms = Vec::from_iter(shared.terms());
    for (indicator, part) in parts {
        let indicator = expander.algebra.atom(indicator);
        let own = part.plus(-1.0, &shared);
        terms.extend(expander.times(&own, &indicator)?.terms());
    }
    Ok(terms.into_iter().collect())
}
