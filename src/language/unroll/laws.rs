//! The statements with `~`: their parameters, their supports and their data.

use super::value::{Value, size_in_words};
use super::{Halt, Slot, Unroller, flaw};
use crate::language::distribution::Domain;
use crate::language::syntax::{Expression, WrittenLaw};
use crate::language::{Distribution, Id, Law, Observation, Range, Unknown};

impl Unroller<'_> {
    pub(super) fn define_by_law(&mut self, turn: usize, written: &WrittenLaw) -> Result<(), Halt> {
        let (variable, place) = (self.turns[turn].array, self.turns[turn].relation.place);
        let offsets = self.turns[turn].offsets.clone();
        let Some(&offset) = offsets.first() else {
            return flaw(place, "the left side has no elements");
        };
        let name = self.arrays[variable].element(offset);
        let law = self.law(written, &name)?;
        let is_vector = law.distribution == Distribution::Multinomial;
        let wanted = if is_vector {
            law.parameters.len() - 1
        } else {
            1
        };
        if offsets.len() != wanted {
            let left = size_in_words(&self.turns[turn].shape);
            return flaw(
                place,
                match is_vector {
                    true => format!("the left side is {left}, and dmulti has {wanted} weights"),
                    false => format!(
                        "the left side is {left}, and {} gives one number; write a loop",
                        law.distribution.name()
                    ),
                },
            );
        }
        let support = self.support(&law, written.place, &name)?;
        let values = offsets
            .iter()
            .map(|&offset| self.arrays[variable].datum(offset));
        match values.collect::<Option<Vec<f64>>>() {
            Some(values) => {
                let observation = Observation {
                    name,
                    law,
                    values,
                    place,
                };
                self.check_datum(&observation, support)?;
                self.joint.observations.push(observation);
            }
            None if is_vector => {
                return flaw(
                    place,
                    "dmulti is supported only for data, with no count missing",
                );
            }
            None => {
                let id = self
                    .joint
                    .expressions
                    .unknown(self.joint.unknowns.len(), support);
                self.arrays[variable].slots[offset] = Slot::Resolved(id);
                self.joint.unknowns.push(Unknown {
                    name,
                    variable,
                    id,
                    law,
                    support,
                    place,
                });
            }
        }
        Ok(())
    }

    fn scalar(
        &self,
        value: &Value,
        written: &Expression,
        what: &str,
        name: &str,
    ) -> Result<Id, Halt> {
        match *value {
            Value::Scalar(id) => Ok(id),
            _ => flaw(
                written.place,
                format!(
                    "the {what} of {name} must be one number, and this is {}",
                    size_in_words(value.shape())
                ),
            ),
        }
    }

    fn law(&mut self, written: &WrittenLaw, name: &str) -> Result<Law, Halt> {
        let distribution = written.distribution;
        let values = self.evaluate_all(&written.arguments)?;
        let mut parameters = Vec::new();
        for (position, (value, argument)) in values.iter().zip(&written.arguments).enumerate() {
            let (what, domain) = distribution.arguments()[position];
            if position == 0 && distribution.takes_weights() {
                self.spend(value.items().len(), argument.place)?;
                let may_be_positive = |&id: &Id| self.joint.expressions.range(id).high > 0.0;
                if value.shape().len() > 1 || !value.items().iter().any(may_be_positive) {
                    return flaw(
                        argument.place,
                        format!("the weights of {name} must be a vector with a positive sum"),
                    );
                }
            } else {
                self.scalar(value, argument, what, name)?;
            }
            for &id in value.items() {
                self.check_parameter(id, domain, argument.place, what, name)?;
            }
            parameters.extend(value.items());
        }
        let mut ends = [None, None];
        for (end, written) in ends.iter_mut().zip(&written.truncation) {
            if let Some(written) = written {
                let value = self.evaluate(written)?;
                let id = self.scalar(&value, written, "truncation", name)?;
                if self
                    .joint
                    .expressions
                    .as_constant(id)
                    .is_some_and(f64::is_nan)
                {
                    return flaw(
                        written.place,
                        format!("the truncation of {name} is not a number"),
                    );
                }
                let is_discrete = distribution.support(1, |_| Range::REAL).is_whole;
                let range = self.joint.expressions.range(id);
                if is_discrete
                    && !range.is_whole
                    && range.low != f64::INFINITY
                    && range.high != f64::NEG_INFINITY
                {
                    return flaw(
                        written.place,
                        format!("{name} is a count, so its truncation must be at whole numbers"),
                    );
                }
                *end = Some(self.joint.expressions.as_end(id));
            }
        }
        if distribution == Distribution::Uniform {
            let arena = &mut self.joint.expressions;
            parameters.iter_mut().for_each(|id| *id = arena.as_end(*id));
        }
        let [lower, upper] = ends;
        Ok(Law {
            distribution,
            parameters: parameters.into(),
            lower,
            upper,
        })
    }

    fn check_parameter(
        &self,
        id: Id,
        domain: Domain,
        place: usize,
        what: &str,
        name: &str,
    ) -> Result<(), Halt> {
        let wanted = domain.words();
        match self.joint.expressions.as_constant(id) {
            Some(value) if domain.contains(value) => Ok(()),
            Some(value) => {
                let is_improper = value == 0.0 && domain == Domain::Positive
                    || value.is_infinite() && domain == Domain::Real;
                let so = if is_improper {
                    "its law is improper; "
                } else {
                    ""
                };
                flaw(
                    place,
                    format!("the {what} of {name} is {value}: {so}it must be {wanted}"),
                )
            }
            None if domain.meets(self.joint.expressions.range(id)) => Ok(()),
            None => flaw(
                place,
                format!("the {what} of {name} must be {wanted}, and this is not"),
            ),
        }
    }

    fn support(&self, law: &Law, place: usize, name: &str) -> Result<Range, Halt> {
        let range = |id: Id| self.joint.expressions.range(id);
        let mut support = law
            .distribution
            .support(law.parameters.len(), |at| range(law.parameters[at]));
        support.low = law
            .lower
            .map_or(support.low, |id| range(id).low.max(support.low));
        support.high = law
            .upper
            .map_or(support.high, |id| range(id).high.min(support.high));
        if support.is_whole {
            support = Range::whole(support.low.ceil(), support.high.floor());
        }
        match support.low < support.high || support.is_whole && support.contains(support.high) {
            true => Ok(support),
            false => flaw(
                place,
                format!(
                    "{name} has no values to take: they would run from {} to {}",
                    support.low, support.high
                ),
            ),
        }
    }

    fn check_datum(&self, datum: &Observation, support: Range) -> Result<(), Halt> {
        let Observation {
            name,
            law,
            values,
            place,
        } = datum;
        let arena = &self.joint.expressions;
        let distribution = law.distribution.name();
        let is_open = matches!(law.distribution, Distribution::LogNormal);
        let is_outside = |&&x: &&f64| !x.is_finite() || !support.contains(x) || is_open && x == 0.0;
        if let Some(value) = values.iter().find(is_outside) {
            let kind = if support.is_whole {
                "whole numbers"
            } else {
                "numbers"
            };
            let Range { low, high, .. } = support;
            return flaw(
                *place,
                format!(
                    "{name} is {value} in the data, outside the support of its {distribution}: the {kind} between {low} and {high}"
                ),
            );
        }
        let total: f64 = values.iter().sum();
        if law.distribution == Distribution::Multinomial
            && !arena.range(law.parameters[values.len()]).contains(total)
        {
            return flaw(
                *place,
                format!(
                    "the counts from {name} on add up to {total}, which is not the size of their dmulti"
                ),
            );
        }
        if law.inputs().all(|id| arena.as_constant(id).is_some()) {
            let log_density = law.log_density(values, |id| arena.range(id).low.into());
            if !log_density.is_finite() {
                let density = log_density.exp();
                return flaw(
                    *place,
                    format!(
                        "{name} is {} in the data, where its {distribution} has density {density}",
                        values[0]
                    ),
                );
            }
        }
        Ok(())
    }
}
