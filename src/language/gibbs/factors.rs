//! The logarithm of each law and term of the density, in one case of the discrete unknowns.

use super::expand::{Expander, Stop};
use super::polynomial::{ONE, Polynomial};
use crate::kernel::log_poisson;
use crate::language::distribution::Domain;
use crate::language::{Distribution, Fine, Function, Id, Law, Node};

#[derive(Clone, Copy)]
pub(super) enum Factor<'a> {
    Prior(usize, &'a Law),
    Datum(&'a [f64], &'a Law),
    Term(f64, Id),
}

impl Expander<'_> {
    pub fn factor(&mut self, factor: Factor) -> Result<Polynomial, Stop> {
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
        let log_failure =
            |this: &mut Self| this.log_near_end(ids[0], &complement(&p[0]), Fine::complement);
        // See `Energy::sum`.
        let power = |shape: &Polynomial| shape.shifted(if data.is_empty() { 0.0 } else { -1.0 });
        if let Some(known) = large_count(law.distribution, x, &p) {
            return Ok(Polynomial::constant(known));
        }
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
                let rise = match freedom {
                    1e5.. => 0.5 * libm::log(0.5 * freedom) - 0.25 / freedom,
                    _ => libm::lgamma(half) - libm::lgamma(0.5 * freedom),
                };
                let scale = rise + 0.5 * libm::log(precision / freedom);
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
                    self.times_log(&power(&p[1]), |this| match x.as_constant() {
                        Some(x @ ..0.5) => Ok(Polynomial::constant((-x).ln_1p())),
                        _ => this.log_of(&complement(x)),
                    })?,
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
                    (1.0, self.log_gamma(&x.shifted(size))?),
                    (-1.0, Polynomial::constant(libm::lgamma(size))),
                    (-1.0, self.log_gamma(&x.shifted(1.0))?),
                    (size, self.log(ids[0])?),
                    (1.0, self.times_log(x, |this| log_failure(this))?),
                ]
            }
            Bernoulli => vec![
                (1.0, self.times_log(x, |this| this.log(ids[0]))?),
                (
                    1.0,
                    self.times_log(&complement(x), |this| log_failure(this))?,
                ),
            ],
            Binomial => {
                let failures = p[1].plus(-1.0, x);
                vec![
                    (-1.0, self.log_gamma(&failures.shifted(1.0))?),
                    (1.0, self.log_gamma(&p[1].shifted(1.0))?),
                    (-1.0, self.log_gamma(&x.shifted(1.0))?),
                    (1.0, self.times_log(x, |this| this.log(ids[0]))?),
                    (1.0, self.times_log(&failures, |this| log_failure(this))?),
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
        let terms = parts.iter().flat_map(|(by, part)| part.scaled_terms(*by));
        Ok(self.total(terms.collect()))
    }
}

/// The log probability of a large count at known parameters, in which no large terms cancel.
fn large_count(law: Distribution, x: &Polynomial, p: &[Polynomial]) -> Option<f64> {
    let (count, first) = (x.as_constant()?, p[0].as_constant()?);
    let poisson = |count: f64, mean: f64| log_poisson(count, mean, mean.ln());
    let log = match law {
        _ if count < 1e3 => return None,
        Distribution::Poisson => poisson(count, first),
        Distribution::Binomial if first < 1.0 - 1e-6 => {
            let size = p[1].as_constant().filter(|&size| size >= count)?;
            poisson(count, size * first) + poisson(size - count, size * (1.0 - first))
                - poisson(size, size)
        }
        _ => return None,
    };
    log.is_finite().then_some(log)
}
