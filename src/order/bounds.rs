//! The states between two states.

use num_traits::{Bounded, Num};

use super::{Ordered, StateSet};
use crate::Fault;
use crate::lanes::{LANES, Row, upto};

/// Every state between `lower` and `upper`, both included.
///
/// ```
/// use perfectsim::{Bounds, StateSet};
///
/// let bounds = Bounds::new([0, 0], [2, 5]);
/// assert!(bounds.contains(&[1, 5]));
/// assert_eq!(bounds.single(), None);
/// assert_eq!(Bounds::new(1.0, 4.0).map_antimonotone(|x| 1.0 / x), Bounds::new(0.25, 1.0));
/// ```
#[derive(Debug, Copy, PartialEq, Eq)]
pub struct Bounds<S> {
    /// The least state.
    pub lower: S,
    /// The greatest state.
    pub upper: S,
}

impl<S> Bounds<S> {
    /// The states from `lower` to `upper`.
    #[inline]
    pub const fn new(lower: S, upper: S) -> Self {
        Self { lower, upper }
    }

    /// One state alone.
    #[inline]
    pub fn point(state: S) -> Self
    where
        S: Clone,
    {
        Self::new(state.clone(), state)
    }

    /// Every finite value of a number type.
    pub fn all() -> Self
    where
        S: Bounded,
    {
        Self::new(S::min_value(), S::max_value())
    }

    /// The length of an interval of numbers.
    #[inline]
    pub fn width(self) -> S
    where
        S: Num,
    {
        self.upper - self.lower
    }

    /// Bounds on the image under a function that keeps the order.
    #[inline]
    pub fn map_monotone<T: Clone>(self, function: impl Fn(S) -> T) -> Bounds<T>
    where
        S: PartialEq,
    {
        if self.lower == self.upper {
            Bounds::point(function(self.lower))
        } else {
            Bounds::new(function(self.lower), function(self.upper))
        }
    }

    /// Bounds on the image under a function that reverses the order: the ends cross over.
    #[inline]
    pub fn map_antimonotone<T: Clone>(self, function: impl Fn(S) -> T) -> Bounds<T>
    where
        S: PartialEq,
    {
        Bounds::new(self.upper, self.lower).map_monotone(function)
    }
}

impl Bounds<Row> {
    #[inline(always)]
    pub(crate) fn by_lane(at: impl Fn(usize) -> Bounds<f64>) -> Self {
        let mut rows = Self::point([0.0; LANES]);
        Bounds::new(&mut rows.lower, &mut rows.upper).fill(at);
        rows
    }

    #[inline(always)]
    pub(crate) fn lane(&self, lane: usize) -> Bounds<f64> {
        Bounds::new(self.lower[lane], self.upper[lane])
    }

    #[inline(always)]
    pub(crate) fn set_lane(&mut self, lane: usize, bounds: Bounds<f64>) {
        (self.lower[lane], self.upper[lane]) = (bounds.lower, bounds.upper);
    }
}

impl Bounds<&mut Row> {
    #[inline(always)]
    pub(crate) fn fill(self, mut at: impl FnMut(usize) -> Bounds<f64>) {
        for lane in upto(LANES) {
            let Bounds { lower, upper } = at(lane);
            (self.lower[lane], self.upper[lane]) = (lower, upper);
        }
    }
}

// By hand, because the derived `clone_from` would not reuse the ends' allocations.
impl<S: Clone> Clone for Bounds<S> {
    fn clone(&self) -> Self {
        Self::new(self.lower.clone(), self.upper.clone())
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        self.lower.clone_from(&source.lower);
        self.upper.clone_from(&source.upper);
    }
}

impl<S: Ordered> StateSet for Bounds<S> {
    type State = S;

    fn contains(&self, state: &S) -> bool {
        self.lower.precedes(state) && state.precedes(&self.upper)
    }

    #[inline]
    fn single(&self) -> Option<S> {
        (self.lower == self.upper).then(|| self.lower.clone())
    }

    #[inline(always)]
    fn single_reusing(&self, spare: &mut Option<S>) -> Option<S> {
        match spare {
            Some(state) if self.lower == self.upper => state.clone_from(&self.lower),
            Some(_) => return None,
            None => return self.single(),
        }
        spare.take()
    }

    #[inline]
    fn check(&self) -> Result<(), Fault> {
        if self.lower.precedes(&self.upper) {
            Ok(())
        } else {
            Err(diagnose(&self.lower, &self.upper))
        }
    }

    #[inline]
    fn check_state(state: &S) -> Result<(), Fault> {
        if state.precedes(state) {
            Ok(())
        } else {
            Err(diagnose(state, state))
        }
    }

    fn size(&self) -> usize {
        self.upper.dimension()
    }

    fn widths(&self) -> Vec<f64> {
        let mut widths = Vec::new();
        self.lower.push_gaps(&self.upper, &mut widths);
        widths
    }
}

#[cold]
fn diagnose<S: Ordered>(lower: &S, upper: &S) -> Fault {
    let undefined = [lower, upper].map(|end| end.first_disorder(end));
    match undefined.into_iter().flatten().min() {
        Some(coordinate) => Fault::NotANumber { coordinate },
        None => Fault::Crossed {
            coordinate: lower.first_disorder(upper).unwrap_or(0),
            values: None,
        },
    }
}
