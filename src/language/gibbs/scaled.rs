//! Integrates out a normal unknown whose prior and data share one factor of precision.
//!
//! That is the conjugate prior of a normal sample or a regression. No part of the unknown's
//! precision is then known, so sweeps from infinity would never bound it.

use super::energy::Energy;
use super::polynomial::{Atom, Monomial, ONE};
use super::rotation::Row;
use crate::language::Fine;

/// An unknown that is normal given the others, with a constant mean.
pub(super) struct Scaled {
    pub unknown: usize,
    pub mean: f64,
    /// Its precision is this times a product of powers of other unknowns.
    factor: f64,
    powers: Vec<(usize, f64)>,
}

impl Scaled {
    pub fn deviation(&self, value_of: impl Fn(usize) -> Fine) -> Fine {
        let roots = self
            .powers
            .iter()
            .map(|&(unknown, power)| value_of(unknown).pow((-0.5 * power).into()));
        roots.fold(self.factor.sqrt().recip().into(), |product, root| {
            product * root
        })
    }
}

impl Energy {
    /// Terms −w·(P(x − m)² + r) leave −w·r − (ln w)/2 once x is integrated out.
    pub fn integrate_scaled(&mut self) -> Vec<Scaled> {
        let is_free = self.free();
        if !is_free.contains(&true) {
            return Vec::new();
        }
        let (mut found, mut removed, mut added) = (Vec::new(), Vec::new(), Vec::new());
        for (unknown, terms) in self.terms_by_unknown().into_iter().enumerate() {
            if is_free[unknown]
                && let Some(rows) = self.rows_of_one_weight(terms, &is_free)
                && let Some(powers) = self.positive_powers(rows[0].weight)
            {
                let sum = |each: &dyn Fn(f64, f64) -> f64| -> f64 {
                    let weighed = |row: &Row| row.size * each(row.slopes[0].1, row.offset);
                    rows.iter().map(weighed).sum()
                };
                let size = sum(&|slope, _| slope * slope);
                let mean = -sum(&|slope, offset| slope * offset) / size;
                let residual = sum(&|slope, offset| (slope * mean + offset).powi(2));
                if !size.is_normal() || !residual.is_finite() {
                    continue;
                }
                removed.extend(rows.iter().map(|row| row.monomial));
                added.push((rows[0].weight, -residual));
                for &(other, power) in &powers {
                    added.push((self.algebra.monomial(Atom::Log(other)), -0.5 * power));
                }
                found.push(Scaled {
                    unknown,
                    mean,
                    factor: 2.0 * size,
                    powers,
                });
            }
        }
        self.replace(removed, added);
        found
    }

    /// The terms, if there are some and they are squares in one unknown with one unknown weight.
    fn rows_of_one_weight(
        &mut self,
        terms: Vec<(Monomial, f64)>,
        is_free: &[bool],
    ) -> Option<Vec<Row>> {
        let mut rows: Vec<Row> = Vec::new();
        for term in terms {
            let row = self.row(term, is_free)?;
            let weight = rows.first().unwrap_or(&row).weight;
            (row.slopes.len() == 1 && row.weight == weight && weight != ONE).then_some(())?;
            rows.push(row);
        }
        (!rows.is_empty()).then_some(rows)
    }

    fn positive_powers(&self, weight: Monomial) -> Option<Vec<(usize, f64)>> {
        let as_positive = |(atom, power): (&Atom, f64)| {
            let range = self.algebra.atom_range(atom);
            match *atom {
                Atom::Value(unknown) if range.low >= 0.0 && !range.is_whole => {
                    Some((unknown, power))
                }
                _ => None,
            }
        };
        self.algebra.factors(weight).map(as_positive).collect()
    }
}
