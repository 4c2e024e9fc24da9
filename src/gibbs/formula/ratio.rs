//! Finds the weighted mean in a ratio such as a/(a + b) or (p·m + τ·s)/(p + n·τ).
//!
//! Bounded apart, the top and the bottom of such a ratio lose nearly all that is known of it.

use super::Operation;
use super::expression::{Atom, Expression};
use crate::Bounds;

/// The ratio as a mean whose weights are the terms of `bottom`, if none of those is negative in
/// `support` and `top` holds one of them as a factor.
pub(super) fn as_weighted_mean(
    top: &Expression,
    bottom: &Expression,
    support: &Bounds<&[f64]>,
) -> Option<Atom> {
    let count = bottom.terms.len();
    let weights = bottom.terms.iter().cloned();
    let mut weights: Vec<_> = weights.map(|(factor, atom)| atom.times(factor)).collect();
    if bottom.constant != 0.0 {
        weights.push(constant(bottom.constant));
    }
    if weights.len() < 2 || !weights.iter().all(|each| each.over(support).lower >= 0.0) {
        return None;
    }

    let mut values = vec![constant(0.0); weights.len()];
    if top.constant != 0.0 {
        values.get_mut(count)?.constant = top.constant / bottom.constant;
    }
    let mut last_match = None;
    for (coefficient, atom) in &top.terms {
        // The two sums usually run in step, so the search starts where the last one ended.
        let mut places = (0..count).map(|step| (last_match.unwrap_or(0) + step) % count);
        let found = places.find_map(|at| Some((at, cofactor(atom, &bottom.terms[at].1)?)));
        match found {
            Some((at, rest)) => {
                add(&mut values[at], coefficient / bottom.terms[at].0, rest);
                last_match = Some(at);
            }
            None => {
                let value = values.get_mut(count)?;
                add(
                    value,
                    coefficient / bottom.constant,
                    atom.clone().times(1.0),
                );
            }
        }
    }
    let values = values.into_iter();
    let values = values.map(|value| Expression::new(value.constant, value.terms));
    let operands = weights.into_iter().zip(values).flat_map(<[_; 2]>::from);
    last_match.map(|_| Atom::call(Operation::WeightedMean, operands.collect()))
}

/// What `weight` is multiplied by to make `term`, if that can be seen.
fn cofactor(term: &Atom, weight: &Atom) -> Option<Expression> {
    if term == weight {
        return Some(constant(1.0));
    }
    if let Some([rest, divisor]) = term.operands_of(Operation::Quotient) {
        let [one, same] = weight.operands_of(Operation::Quotient)? else {
            return None;
        };
        return (*one == constant(1.0) && same == divisor).then(|| rest.clone());
    }
    let [left, right] = term.operands_of(Operation::Product)? else {
        return None;
    };
    [(left, right), (right, left)]
        .into_iter()
        .find_map(
            |(holder, other)| match cofactor(holder.as_atom()?, weight)? {
                rest if rest == constant(1.0) => Some(other.clone()),
                rest => Some(Atom::call(Operation::Product, vec![rest, other.clone()]).times(1.0)),
            },
        )
}

fn add(sum: &mut Expression, factor: f64, part: Expression) {
    sum.constant += factor * part.constant;
    let terms = part.terms.into_iter();
    sum.terms
        .extend(terms.map(|(coefficient, atom)| (factor * coefficient, atom)));
}

fn constant(value: f64) -> Expression {
    Expression::new(value, Vec::new())
}
