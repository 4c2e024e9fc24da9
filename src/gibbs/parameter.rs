//! A parameter given as a function of the other coordinates.

use std::cell::Cell;
use std::fmt;
use std::ops::Index;

use super::block::{Parameters, is_within};
use crate::lanes::{LANES, Row, upto};
use crate::{Bounds, Error};

/// A family's parameter as a function of the other coordinates, which count from 0.
///
/// Every coordinate that the function reads must be named in [`rises_with`](Self::rises_with) or
/// [`falls_with`](Self::falls_with); reading another is an error. While a coordinate is still
/// unbounded the function sees an infinity, and a NaN in reply only means "no bound yet".
///
/// ```
/// use perfectsim::gibbs::Parameter;
///
/// let rate = Parameter::new(|x| 1.0 + x[1] + (-x[2]).exp()).rises_with([1]).falls_with([2]);
/// ```
#[derive(Clone)]
pub struct Parameter<F> {
    function: F,
    dependences: Vec<Dependence>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Dependence {
    coordinate: usize,
    rises: bool,
}

impl<F: Fn(&Others<'_>) -> f64> Parameter<F> {
    /// A parameter that, so far, may read no coordinate.
    pub fn new(function: F) -> Self {
        Self {
            function,
            dependences: Vec::new(),
        }
    }

    /// Promises that the parameter never falls when one of these coordinates rises.
    #[must_use]
    pub fn rises_with(self, coordinates: impl IntoIterator<Item = usize>) -> Self {
        self.depends_on(coordinates, true)
    }

    /// Promises that the parameter never rises when one of these coordinates rises.
    #[must_use]
    pub fn falls_with(self, coordinates: impl IntoIterator<Item = usize>) -> Self {
        self.depends_on(coordinates, false)
    }

    fn depends_on(mut self, coordinates: impl IntoIterator<Item = usize>, rises: bool) -> Self {
        let dependence = |coordinate| Dependence { coordinate, rises };
        self.dependences
            .extend(coordinates.into_iter().map(dependence));
        self
    }

    /// Readies this as the parameter of coordinate `own`. Returns the coordinates that it reads.
    pub(super) fn prepare(&mut self, own: usize) -> Result<Vec<usize>, Error> {
        self.dependences.sort_unstable();
        self.dependences.dedup();
        let read: Vec<usize> = self
            .dependences
            .iter()
            .map(|each| each.coordinate)
            .collect();
        let refuse = |other: usize, cause| {
            Err(Error::parameter(
                format!("dependence of coordinate {own} on"),
                other,
                cause,
            ))
        };
        if let Some(pair) = read.windows(2).find(|pair| pair[0] == pair[1]) {
            return refuse(
                pair[0],
                "a parameter cannot both rise and fall with a coordinate",
            );
        }
        if read.contains(&own) {
            return refuse(
                own,
                "a full conditional depends on the other coordinates only",
            );
        }
        Ok(read)
    }

    #[inline]
    fn evaluate<const STRIDE: usize>(
        &self,
        if_rising: &[f64],
        if_falling: &[f64],
    ) -> Result<f64, String> {
        let others = Others {
            dependences: &self.dependences,
            if_rising,
            if_falling,
            stride: STRIDE,
            next: Cell::new(0),
            undeclared: Cell::new(None),
        };
        let value = (self.function)(&others);
        match others.undeclared.get() {
            None => Ok(value),
            Some(other) => Err(format!(
                "reads coordinate {other} without saying whether its parameter rises or falls with it"
            )),
        }
    }

    /// The parameter at a corner of the bounds, or `fallback` if an infinity leaves it undefined.
    #[inline]
    fn at_corner<const STRIDE: usize>(
        &self,
        if_rising: &[f64],
        if_falling: &[f64],
        fallback: f64,
    ) -> Result<f64, String> {
        let value = self.evaluate::<STRIDE>(if_rising, if_falling)?;
        let is_infinite = |each: &Dependence| {
            (if each.rises { if_rising } else { if_falling })[each.coordinate * STRIDE]
                .is_infinite()
        };
        let undefined = value.is_nan() && self.dependences.iter().any(is_infinite);
        Ok(if undefined { fallback } else { value })
    }

    #[inline(always)]
    fn between_corners<const STRIDE: usize>(
        &self,
        state: Bounds<&[f64]>,
        range: Bounds<f64>,
    ) -> Result<Bounds<f64>, String> {
        let least = self.at_corner::<STRIDE>(state.lower, state.upper, range.lower)?;
        let most = self.at_corner::<STRIDE>(state.upper, state.lower, range.upper)?;
        // At nearby corners, rounding can reverse a monotone formula such as x / (1 + x).
        let slack = 16.0 * f64::EPSILON * most.abs();
        let reversed_by_rounding = most < least && slack.is_finite() && least - most <= slack;
        Ok(if reversed_by_rounding {
            Bounds::new(most, least)
        } else {
            Bounds::new(least, most)
        })
    }
}

impl<F: Fn(&Others<'_>) -> f64 + Send + Sync> Parameters for Parameter<F> {
    #[inline]
    fn at(&self, _: usize, state: &[f64]) -> Result<f64, String> {
        self.evaluate::<1>(state, state)
    }

    #[inline]
    fn over(
        &self,
        _: usize,
        state: Bounds<&[f64]>,
        range: Bounds<f64>,
    ) -> Result<Bounds<f64>, String> {
        self.between_corners::<1>(state, range)
    }

    const GOES_ABREAST: bool = true;

    fn over_abreast(
        &self,
        _: usize,
        state: Bounds<&[Row]>,
        range: Bounds<f64>,
        parameter: &mut Bounds<Row>,
    ) -> bool {
        let (lower, upper) = (state.lower.as_flattened(), state.upper.as_flattened());
        for lane in upto(LANES) {
            let state = Bounds::new(&lower[lane..], &upper[lane..]);
            match self.between_corners::<LANES>(state, range) {
                Ok(ends) if is_within(ends, range) => parameter.set_lane(lane, ends),
                _ => return false,
            }
        }
        true
    }
}

impl<F> fmt::Debug for Parameter<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Parameter")
            .field(&self.dependences)
            .finish()
    }
}

/// The other coordinates as a [`Parameter`] sees them: `x[i]` is coordinate `i`.
///
/// ```
/// use perfectsim::gibbs::{Others, Parameter};
///
/// fn total(x: &Others) -> f64 {
///     (1..4).map(|i| x[i]).sum()
/// }
/// let mean = Parameter::new(total).rises_with(1..4);
/// ```
#[derive(Debug)]
pub struct Others<'a> {
    /// Sorted by coordinate.
    dependences: &'a [Dependence],
    if_rising: &'a [f64],
    if_falling: &'a [f64],
    /// How far apart the coordinates lie in those.
    stride: usize,
    /// The dependence after the last one read, so that reading in order needs no search.
    next: Cell<usize>,
    undeclared: Cell<Option<usize>>,
}

impl Index<usize> for Others<'_> {
    type Output = f64;

    #[inline]
    fn index(&self, coordinate: usize) -> &f64 {
        let found = match self.dependences.get(self.next.get()) {
            Some(next) if next.coordinate == coordinate => Ok(self.next.get()),
            _ => self
                .dependences
                .binary_search_by_key(&coordinate, |each| each.coordinate),
        };
        let Ok(place) = found else {
            self.undeclared.set(Some(coordinate));
            return &f64::NAN;
        };
        self.next.set(place + 1);
        if self.dependences[place].rises {
            &self.if_rising[coordinate * self.stride]
        } else {
            &self.if_falling[coordinate * self.stride]
        }
    }
}
