//! Linear combinations of atoms, in which like terms are always collected.

use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};

use crate::language::terms::collect_like;

/// The position of an [`Atom`](super::graph::Atom) in its graph, after those that it reads.
pub(super) type AtomId = u32;

/// A constant plus multiples of atoms. It is −∞ if any part is, even beside +∞.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Sum {
    pub constant: f64,
    /// In the order of the atoms, and with no multiple of 0.
    pub terms: Vec<(AtomId, f64)>,
}

impl Sum {
    pub fn new(constant: f64, mut terms: Vec<(AtomId, f64)>) -> Self {
        if !constant.is_finite() {
            return constant.into();
        }
        collect_like(&mut terms);
        Self {
            constant: constant + 0.0,
            terms,
        }
    }

    pub fn atom(id: AtomId) -> Self {
        Self::new(0.0, vec![(id, 1.0)])
    }

    pub fn total(parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut constant, mut terms) = (0.0, Vec::new());
        for part in parts {
            constant += part.constant;
            terms.extend(part.terms);
        }
        Self::new(constant, terms)
    }

    pub fn as_constant(&self) -> Option<f64> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// The atom and its multiple, if there is nothing else.
    pub fn as_term(&self) -> Option<(AtomId, f64)> {
        match self.terms[..] {
            [term] if self.constant == 0.0 => Some(term),
            _ => None,
        }
    }

    /// A number and a sum whose product this is, so that multiples of one atom share what is made of it.
    pub fn scale_and_rest(&self) -> (f64, Self) {
        self.as_term()
            .map_or_else(|| (1.0, self.clone()), |(id, by)| (by, Self::atom(id)))
    }
}

impl From<f64> for Sum {
    fn from(value: f64) -> Self {
        Self {
            constant: match value.is_nan() {
                true => f64::NEG_INFINITY,
                false => value + 0.0,
            },
            terms: Vec::new(),
        }
    }
}

impl From<&Sum> for Sum {
    fn from(sum: &Sum) -> Self {
        sum.clone()
    }
}

impl Eq for Sum {}

impl Hash for Sum {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mix = |hash: u64, &(id, by): &(AtomId, f64)| {
            (hash.rotate_left(29) ^ by.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
                ^ u64::from(id)
        };
        state.write_u64(self.terms.iter().fold(self.constant.to_bits(), mix));
    }
}

impl<T: Into<Sum>> Add<T> for Sum {
    type Output = Self;
    fn add(mut self, other: T) -> Self {
        let other = other.into();
        self.terms.extend(other.terms);
        Self::new(self.constant + other.constant, self.terms)
    }
}

impl<T: Into<Sum>> Sub<T> for Sum {
    type Output = Self;
    fn sub(self, other: T) -> Self {
        self + -other.into()
    }
}

impl Neg for Sum {
    type Output = Self;
    fn neg(self) -> Self {
        self * -1.0
    }
}

/// 0 times anything is 0.
impl Mul<f64> for Sum {
    type Output = Self;
    fn mul(mut self, by: f64) -> Self {
        if by == 0.0 {
            return Self::default();
        }
        self.terms.iter_mut().for_each(|term| term.1 *= by);
        let constant = if self.constant == 0.0 {
            0.0
        } else {
            self.constant * by
        };
        Self::new(constant, self.terms)
    }
}
