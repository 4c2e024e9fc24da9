//! How the audit finds states inside bounds.

use std::fmt::Debug;

use rand::RngExt;

use super::Inspect;
use super::number::{grid_spacing, is_whole};
use crate::{Bounds, Ordered, StateSet, Stream};

/// A summary of states that the audit can look into.
///
/// Every method is optional. With none, paths start from the chain's own draws. Each one that you
/// give lets the audit try more. A set that has [`ends`](Self::ends) may hold arrays that are no
/// states, so its picks are used only where a support or a density allows them. Any other set's
/// picks are trusted to be states.
///
/// ```
/// use perfectsim::{StateSet, Stream, audit::Explore, rand::RngExt};
///
/// /// A bit for each state.
/// #[derive(Debug, Clone)]
/// struct Mask(u64);
/// # impl StateSet for Mask {
/// #     type State = u32;
/// #     fn contains(&self, state: &u32) -> bool { self.0 >> state & 1 == 1 }
/// #     fn single(&self) -> Option<u32> { self.0.is_power_of_two().then(|| self.0.ilog2()) }
/// # }
///
/// impl Explore for Mask {
///     fn pick(&self, _typical: Option<&u32>, rng: &mut Stream) -> Option<u32> {
///         let shift = rng.random_range(0..64);
///         Some((self.0.rotate_right(shift).trailing_zeros() + shift) % 64)
///     }
///     fn around(&self, first: &u32, second: &u32) -> Option<Self> {
///         Some(Mask(1 << first | 1 << second))
///     }
/// }
///
/// assert_eq!(Mask(0b100).pick(None, &mut Stream::new(1)), Some(2));
/// ```
pub trait Explore: StateSet + Debug {
    /// Draws a state that the set holds, by any law that reaches both its inside and its edges.
    ///
    /// `typical` is a state that the chain has visited, which need not be in the set.
    fn pick(&self, _typical: Option<&Self::State>, _rng: &mut Stream) -> Option<Self::State> {
        None
    }

    /// The smallest set that holds two of this set's states. They may be the same state.
    fn around(&self, _first: &Self::State, _second: &Self::State) -> Option<Self> {
        None
    }

    /// The least and the greatest state, if the set is all that lies between two.
    fn ends(&self) -> Option<Bounds<&Self::State>> {
        None
    }
}

impl<S: Ordered + Inspect> Explore for Bounds<S> {
    fn pick(&self, typical: Option<&S>, rng: &mut Stream) -> Option<S> {
        let end = if rng.random() {
            &self.lower
        } else {
            &self.upper
        };
        let mut state = end.clone();
        // One style for all coordinates reaches the corners, which a mixture never would.
        let shared = rng.random_ratio(2, 3).then(|| Style::random(rng));
        for index in 0..end.coordinates() {
            let side = side(self.ends()?, index);
            let own = end.coordinate(index);
            let usual = typical.filter(|typical| index < typical.coordinates());
            let usual = usual.map(|typical| typical.coordinate(index));
            let style = shared.unwrap_or_else(|| Style::random(rng));
            let value = style.value(side, own, usual, rng);
            if value != own {
                state.set_coordinate(index, value);
            }
        }
        // An order that is not by coordinates may not hold the result.
        let holds = |state: &S| self.contains(state);
        Some(state)
            .filter(holds)
            .or_else(|| typical.cloned().filter(holds))
    }

    fn around(&self, first: &S, second: &S) -> Option<Self> {
        if first.precedes(second) {
            return Some(Self::new(first.clone(), second.clone()));
        }
        let mut hull = Self::new(second.clone(), first.clone());
        if !second.precedes(first) {
            for index in 0..first.coordinates().min(second.coordinates()) {
                let rises = self.lower.coordinate(index) < self.upper.coordinate(index);
                let (a, b) = (first.coordinate(index), second.coordinate(index));
                if a != b && (a < b) == rises {
                    hull.lower.set_coordinate(index, a);
                    hull.upper.set_coordinate(index, b);
                }
            }
        }
        let holds_both = hull.contains(first) && hull.contains(second);
        (holds_both && self.contains(&hull.lower) && self.contains(&hull.upper)).then_some(hull)
    }

    fn ends(&self) -> Option<Bounds<&S>> {
        Some(Bounds::new(&self.lower, &self.upper))
    }
}

/// The numbers that one coordinate spans, least first whichever way it is ordered.
fn side<S: Inspect>(ends: Bounds<&S>, index: usize) -> Bounds<f64> {
    let (a, b) = (ends.lower.coordinate(index), ends.upper.coordinate(index));
    Bounds::new(a.min(b), a.max(b))
}

/// Where on its side a coordinate is put.
#[derive(Clone, Copy)]
enum Style {
    OwnEnd,
    EitherEnd,
    NearAnEnd,
    Uniform,
    Usual,
}

impl Style {
    fn random(rng: &mut Stream) -> Self {
        use Style::*;
        [OwnEnd, EitherEnd, NearAnEnd, Uniform, Uniform, Usual][rng.random_range(0..6)]
    }

    /// A finite value on `side`. It keeps to the grid of a `usual` value that is whole.
    fn value(self, side: Bounds<f64>, own: f64, usual: Option<f64>, rng: &mut Stream) -> f64 {
        let finite = |x: &f64| x.is_finite();
        let known = usual
            .into_iter()
            .chain([side.lower, side.upper])
            .find(finite);
        let usual = known.unwrap_or(0.0);
        let within = |x: f64| x.max(side.lower).min(side.upper);
        let centre = within(usual);
        let mut reach = |end: f64| {
            if end.is_finite() {
                return end;
            }
            let size = if centre == 0.0 { 1.0 } else { centre.abs() };
            centre + (size * rng.random_range(-2.0..4.0_f64).exp()).copysign(end)
        };
        let (low, high) = (reach(side.lower), reach(side.upper));
        let along = match self {
            Self::Usual => return centre,
            Self::OwnEnd => f64::from(own != side.lower),
            Self::EitherEnd => f64::from(rng.random::<bool>()),
            Self::Uniform => rng.random(),
            Self::NearAnEnd => {
                let gap = rng.random_range(-16.0..-1.0_f64).exp();
                if rng.random() { gap } else { 1.0 - gap }
            }
        };
        let value = (1.0 - along) * low + along * high;
        if !is_whole(usual) {
            return within(value);
        }
        let spacing = grid_spacing(usual, [side.lower, side.upper]).max(1.0);
        within(usual + spacing * ((value - usual) / spacing).round())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cmp::Reverse;

    #[test]
    fn picks_are_finite_and_keep_to_the_kind_of_each_coordinate() {
        let bounds = Bounds::new(
            (-1_i8, 0.0, Reverse(4.0), f64::NEG_INFINITY),
            (1, f64::INFINITY, Reverse(0.0), f64::INFINITY),
        );
        let (typical, mut rng) = ((1, 3.0, Reverse(0.7), -0.2), Stream::new(1));
        let mut pick = || bounds.pick(Some(&typical), &mut rng).unwrap();
        let picks: Vec<_> = (0..2000).map(|_| pick()).collect();
        for pair in picks.windows(2) {
            let (spin, count, _, real) = pair[0];
            assert!(spin.abs() == 1 && is_whole(count) && real.is_finite());
            assert!(bounds.around(&pair[0], &pair[1]).is_some());
        }
        for (low, high) in [(0.0, 0.0), (1e-9, 1e-3), (1.9, 2.1), (4.0, 4.0)] {
            assert!(picks.iter().any(|state| (low..=high).contains(&state.2.0)));
        }
    }
}
