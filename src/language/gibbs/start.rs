//! A box for normal unknowns that read each other, proved to omit under 10⁻³⁰⁰ of the mass.
//!
//! Some terms of the log density make a reference law q whose moments are known, and the sum R of the
//! rest is at most M. By Jensen's inequality the target is at most q·exp(M + E|R|), with the mean
//! under q. Markov's inequality at a high moment then bounds its tails. See `docs/model-files.md`.

use super::derive::Derived;
use super::energy::Energy;
use super::polynomial::{Atom, Monomial, ONE, Polynomial};
use crate::language::{Joint, Range};

/// exp(−750) is below 10⁻³²⁵, which leaves room for the look-back and for rounding.
const LOG_TOLERANCE: f64 = 750.0;

/// A bound on the norm (E|x|ᵖ)^(1/p) under the reference law, for every p from 1.
#[derive(Clone, Copy)]
enum Norm {
    /// size + spread·√p.
    Normal {
        size: f64,
        spread: f64,
    },
    /// (shape + p)/rate.
    Gamma {
        shape: f64,
        rate: f64,
    },
    Bounded(f64),
}

type Term = (Monomial, f64);

impl Energy {
    /// For each normal unknown, a bound on its absolute value.
    pub fn proved_box(
        &mut self,
        joint: &Joint,
        laws: &[(usize, Derived)],
    ) -> Option<Vec<(usize, f64)>> {
        let count = self.algebra.ranges.len();
        let mut is_normal = vec![false; count];
        for (unknown, law) in laws {
            is_normal[*unknown] = matches!(law, Derived::Normal { .. });
        }
        let (mut own, mut links) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let (mut rest, mut lent) = (Vec::new(), vec![0.0; count]);
        for term in self.sum.clone().terms() {
            let reads = self.algebra.reads([term]);
            let is_plain =
                |(atom, power): (&Atom, f64)| matches!(atom, Atom::Value(_)) && power == 1.0;
            let all_normal = reads.iter().all(|&unknown| is_normal[unknown]);
            match reads[..] {
                [only] => own[only].push(term),
                // c·x·y is −|c|(x ∓ y)²/2, which is not positive, plus |c|(x² + y²)/2.
                [x, y] if all_normal && self.algebra.factors(term.0).all(is_plain) => {
                    let [a, b] = [x, y].map(|unknown| self.algebra.atom(Atom::Value(unknown)));
                    let square = self.algebra.square(a.plus(-term.1.signum(), &b));
                    rest.extend(square.scaled_terms(-0.5 * term.1.abs()));
                    lent[x] += term.1.abs();
                    lent[y] += term.1.abs();
                }
                [.., last] if all_normal => links[last].push(term),
                _ => rest.push(term),
            }
        }
        let mut norms: Vec<Option<Norm>> = vec![None; count];
        for &(x, ref law) in laws {
            let range = self.algebra.ranges[x];
            let prior = joint.unknowns[x].law.distribution;
            norms[x] = Some(match law {
                Derived::Normal { .. }
                    if own[x].is_empty() && lent[x] == 0.0 && range == Range::REAL =>
                {
                    let linked = |(at, &term)| Some((at, self.linked(x, term, &norms)?));
                    let (at, norm) = links[x].iter().enumerate().find_map(linked)?;
                    links[x].swap_remove(at);
                    norm
                }
                Derived::Normal { .. } | Derived::Gamma { .. } => {
                    match self.derive(x, prior, &own[x]).ok()? {
                        Derived::Normal { precision, pulls } => {
                            let precision = precision.as_constant()? - lent[x];
                            (precision > 1e-9 * lent[x]).then_some(())?;
                            let mean = pulls.get(&ONE)?.as_constant()? / precision;
                            Norm::Normal {
                                size: mean.clamp(range.low, range.high).abs(),
                                spread: precision.sqrt().recip(),
                            }
                        }
                        Derived::Gamma {
                            shape,
                            rate,
                            power: 1.0,
                        } if range == Range::NON_NEGATIVE && !is_normal[x] => Norm::Gamma {
                            shape: shape.as_constant()?,
                            rate: rate.as_constant()?,
                        },
                        _ => return None,
                    }
                }
                Derived::Beta(..) | Derived::Poisson { .. } => return None,
                _ => Norm::Bounded(range.is_finite().then_some(range.high.max(-range.low))?),
            });
        }
        let mut order = LOG_TOLERANCE + (count as f64).ln();
        for term in rest.into_iter().chain(links.into_iter().flatten()) {
            order += self.algebra.term_range(term).high.max(0.0) + self.norm(term, 1.0, &norms)?;
        }
        // P(|x| > e·‖x‖ₚ) ≤ exp(−p).
        let reach = |&(x, _): &(usize, Derived)| match norms[x] {
            Some(Norm::Normal { size, spread }) => Some((x, 3.0 * (size + spread * order.sqrt()))),
            _ => None,
        };
        let reaches: Vec<_> = laws.iter().filter_map(reach).collect();
        reaches
            .iter()
            .all(|reach| reach.1 < 1e100)
            .then_some(reaches)
    }

    /// The norm of x, if a term makes it normal about a linear function of earlier normal unknowns.
    fn linked(&self, x: usize, (monomial, factor): Term, norms: &[Option<Norm>]) -> Option<Norm> {
        let (Atom::Square(base), 1.0) = self.algebra.as_power(monomial).filter(|_| factor < 0.0)?
        else {
            return None;
        };
        let (offset, slopes) = self.algebra.as_linear(base)?;
        let (mut total_size, mut total_spread, mut own) =
            (offset.abs(), (-2.0 * factor).sqrt().recip(), 0.0);
        for (unknown, slope) in slopes {
            match norms[unknown] {
                _ if unknown == x => own = slope.abs(),
                Some(Norm::Normal { size, spread }) => {
                    total_size += slope.abs() * size;
                    total_spread += slope.abs() * spread;
                }
                _ => return None,
            }
        }
        Some(Norm::Normal {
            size: total_size / own,
            spread: total_spread / own,
        })
    }

    /// A bound on a term's p-norm, by the inequalities of Hölder and Minkowski.
    fn norm(&self, (monomial, factor): Term, p: f64, norms: &[Option<Norm>]) -> Option<f64> {
        let p = p * self
            .algebra
            .factors(monomial)
            .map(|(_, power)| power)
            .sum::<f64>();
        let of_sum = |sum: &Polynomial| {
            sum.terms()
                .map(|term| self.norm(term, 2.0 * p, norms))
                .sum::<Option<f64>>()
        };
        self.algebra
            .factors(monomial)
            .try_fold(factor.abs(), |product, (atom, power)| {
                let norm = match *atom {
                    _ if power < 1.0 => return None,
                    Atom::Is(..) => 1.0,
                    Atom::Value(unknown) => match norms[unknown]? {
                        Norm::Normal { size, spread } => size + spread * p.sqrt(),
                        Norm::Gamma { shape, rate } => (shape + p) / rate,
                        Norm::Bounded(size) => size,
                    },
                    Atom::Square(ref base) => of_sum(base)?.powi(2),
                    _ => return None,
                };
                Some(product * norm.powf(power))
            })
    }
}
