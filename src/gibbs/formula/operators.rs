//! `+ − * /` on formulas. Sums stay flat, and constants move to the front of a term.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Formula, Operation};

impl Formula {
    fn plus(mut self, mut other: Self) -> Self {
        // Extending the longer one keeps a long sum linear in time, whichever side it grows on.
        if other.terms.len() > self.terms.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.constant += other.constant;
        self.terms.append(&mut other.terms);
        self.depth = self.depth.max(other.depth);
        self.size = self.size.saturating_add(other.size);
        self.within_limits()
    }

    fn minus(self, other: Self) -> Self {
        self.plus(other.scaled(-1.0))
    }

    fn times(self, other: Self) -> Self {
        match (self.as_constant(), other.as_constant()) {
            (Some(factor), _) => other.scaled(factor),
            (_, Some(factor)) => self.scaled(factor),
            _ => {
                let ((a, left), (b, right)) = (self.without_factor(), other.without_factor());
                Self::call(Operation::Product, vec![left, right]).scaled(a * b)
            }
        }
    }

    fn over(self, other: Self) -> Self {
        match (self.as_constant(), other.as_constant()) {
            (Some(top), Some(bottom)) => (top / bottom).into(),
            (_, Some(bottom)) => self.scaled(bottom.recip()),
            (Some(top), _) => Self::call(Operation::Quotient, vec![1.0.into(), other]).scaled(top),
            _ => Self::call(Operation::Quotient, vec![self, other]),
        }
    }

    fn scaled(mut self, factor: f64) -> Self {
        // Spread over a difference, a factor that rounds could turn its zero into a negative number.
        let is_power_of_two = factor.to_bits() << 12 == 0;
        if !is_power_of_two && self.terms.len() + usize::from(self.constant != 0.0) > 1 {
            self = Self::call(Operation::Group, vec![self]);
        }
        self.constant *= factor;
        for (coefficient, _) in &mut self.terms {
            *coefficient *= factor;
        }
        self
    }

    /// Takes the coefficient off a single term.
    fn without_factor(mut self) -> (f64, Self) {
        match &mut self.terms[..] {
            [(factor, _)] if self.constant == 0.0 => (std::mem::replace(factor, 1.0), self),
            _ => (1.0, self),
        }
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident, $does:ident) => {
        impl<R: Into<Formula>> $operator<R> for Formula {
            type Output = Formula;

            fn $method(self, other: R) -> Formula {
                self.$does(other.into())
            }
        }

        impl<R: Into<Formula>> $operator<R> for &Formula {
            type Output = Formula;

            fn $method(self, other: R) -> Formula {
                self.clone().$does(other.into())
            }
        }

        operator!($operator, $method, $does, f64, Formula);
        operator!($operator, $method, $does, f64, &Formula);
        operator!($operator, $method, $does, &f64, Formula);
        operator!($operator, $method, $does, &f64, &Formula);
    };
    ($operator:ident, $method:ident, $does:ident, $number:ty, $formula:ty) => {
        impl $operator<$formula> for $number {
            type Output = Formula;

            fn $method(self, other: $formula) -> Formula {
                Formula::from(self).$does(other.into())
            }
        }
    };
}

operator!(Add, add, plus);
operator!(Sub, sub, minus);
operator!(Mul, mul, times);
operator!(Div, div, over);

impl Neg for Formula {
    type Output = Formula;

    fn neg(self) -> Formula {
        self.scaled(-1.0)
    }
}

impl Neg for &Formula {
    type Output = Formula;

    fn neg(self) -> Formula {
        -self.clone()
    }
}

impl<T: Into<Formula>> Sum<T> for Formula {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(0.0.into(), |sum, term| sum.plus(term.into()))
    }
}
