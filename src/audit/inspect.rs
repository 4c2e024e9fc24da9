//! How the audit reads and changes a state.

use std::cmp::Reverse;
use std::fmt::Debug;

use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix, Scalar};

use crate::Stream;

/// A state that the audit can look into.
///
/// If it amounts to a fixed list of numbers, give `coordinates`, `coordinate` and `set_coordinate`.
/// If not, give [`propose`](Self::propose). With neither, [`Check::Target`](super::Check::Target)
/// is skipped.
///
/// ```
/// use perfectsim::audit::Inspect;
///
/// /// 64 spins, a bit each.
/// #[derive(Debug, Clone, PartialEq)]
/// struct Row(u64);
///
/// impl Inspect for Row {
///     fn coordinates(&self) -> usize {
///         64
///     }
///     fn coordinate(&self, index: usize) -> f64 {
///         (self.0 >> index & 1) as f64
///     }
///     fn set_coordinate(&mut self, index: usize, value: f64) {
///         self.0 = self.0 & !(1 << index) | u64::from(value > 0.5) << index;
///     }
/// }
///
/// assert_eq!((Row(0b10), [7.5]).coordinate(64), 7.5);
/// ```
pub trait Inspect: Clone + PartialEq + Debug {
    /// The number of coordinates, if every value has the same. It makes lists of them quick to index.
    const COORDINATES: Option<usize> = None;

    /// How many numbers the state holds.
    fn coordinates(&self) -> usize {
        Self::COORDINATES.unwrap_or(0)
    }

    /// The number at `index`, which is below [`coordinates`](Self::coordinates).
    fn coordinate(&self, _index: usize) -> f64 {
        f64::NAN
    }

    /// Stores `value` at `index`. If the state cannot hold that value, it stores any that it can.
    fn set_coordinate(&mut self, _index: usize, _value: f64) {}

    /// Proposes a Metropolis–Hastings move, in place of the audit's own moves of one coordinate.
    ///
    /// Returns the new state y and ln q(y → x) − ln q(x → y), or `None` to stay. `typical` holds at
    /// least one draw, independent of this state, to take scales from.
    fn propose(&self, _typical: &[Self], _rng: &mut Stream) -> Option<(Self, f64)> {
        None
    }

    /// Numbers whose laws the audit should watch besides the coordinates', such as a count of
    /// points. Each has a name, and every state gives the same names in the same order.
    fn summaries(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }
}

macro_rules! inspect_numbers {
    ($($number:ty)*) => {$(
        impl Inspect for $number {
            const COORDINATES: Option<usize> = Some(1);

            #[inline]
            fn coordinate(&self, _: usize) -> f64 {
                *self as f64
            }

            #[inline]
            fn set_coordinate(&mut self, _: usize, value: f64) {
                *self = value as Self;
            }
        }
    )*};
}
inspect_numbers!(f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl Inspect for bool {
    const COORDINATES: Option<usize> = Some(1);

    #[inline]
    fn coordinate(&self, _: usize) -> f64 {
        f64::from(*self)
    }

    #[inline]
    fn set_coordinate(&mut self, _: usize, value: f64) {
        *self = value > 0.5;
    }
}

impl<T: Inspect> Inspect for Reverse<T> {
    const COORDINATES: Option<usize> = T::COORDINATES;

    fn coordinates(&self) -> usize {
        self.0.coordinates()
    }

    fn coordinate(&self, index: usize) -> f64 {
        self.0.coordinate(index)
    }

    fn set_coordinate(&mut self, index: usize, value: f64) {
        self.0.set_coordinate(index, value);
    }
}

macro_rules! inspect_tuple {
    ($($part:ident $position:tt),*) => {
        impl<$($part: Inspect),*> Inspect for ($($part,)*) {
            const COORDINATES: Option<usize> = total(&[$($part::COORDINATES),*]);

            fn coordinates(&self) -> usize {
                0 $(+ self.$position.coordinates())*
            }

            fn coordinate(&self, index: usize) -> f64 {
                match locate([$(self.$position.coordinates()),*], index) {
                    $(Some(($position, within)) => self.$position.coordinate(within),)*
                    _ => f64::NAN,
                }
            }

            fn set_coordinate(&mut self, index: usize, value: f64) {
                match locate([$(self.$position.coordinates()),*], index) {
                    $(Some(($position, within)) => self.$position.set_coordinate(within, value),)*
                    _ => {}
                }
            }
        }
    };
}
inspect_tuple!(A 0, B 1);
inspect_tuple!(A 0, B 1, C 2);
inspect_tuple!(A 0, B 1, C 2, D 3);
inspect_tuple!(A 0, B 1, C 2, D 3, E 4);
inspect_tuple!(A 0, B 1, C 2, D 3, E 4, F 5);

/// The methods of [`Inspect`] for a collection of `T` that has `as_slice` and `as_mut_slice`.
macro_rules! inspect_as_slice {
    () => {
        #[inline]
        fn coordinates(&self) -> usize {
            match T::COORDINATES {
                Some(each) => each * self.len(),
                None => self.iter().map(T::coordinates).sum(),
            }
        }

        #[inline]
        fn coordinate(&self, index: usize) -> f64 {
            let parts = self.as_slice();
            locate_in(parts, index)
                .map_or(f64::NAN, |(part, within)| parts[part].coordinate(within))
        }

        #[inline]
        fn set_coordinate(&mut self, index: usize, value: f64) {
            if let Some((part, within)) = locate_in(self.as_slice(), index) {
                self.as_mut_slice()[part].set_coordinate(within, value);
            }
        }
    };
}

impl<T: Inspect, const N: usize> Inspect for [T; N] {
    const COORDINATES: Option<usize> = total(&[T::COORDINATES; N]);
    inspect_as_slice!();
}

impl<T: Inspect> Inspect for Vec<T> {
    inspect_as_slice!();
}

impl<T: Inspect + Scalar, R: Dim, C: Dim> Inspect for OMatrix<T, R, C>
where
    DefaultAllocator: Allocator<R, C>,
{
    inspect_as_slice!();
}

const fn total(mut sizes: &[Option<usize>]) -> Option<usize> {
    let mut sum = 0;
    while let [Some(size), rest @ ..] = sizes {
        sum += *size;
        sizes = rest;
    }
    if sizes.is_empty() { Some(sum) } else { None }
}

/// Which of the parts with these sizes holds a coordinate, and where within itself.
fn locate(sizes: impl IntoIterator<Item = usize>, mut index: usize) -> Option<(usize, usize)> {
    for (part, size) in sizes.into_iter().enumerate() {
        if index < size {
            return Some((part, index));
        }
        index -= size;
    }
    None
}

#[inline]
fn locate_in<T: Inspect>(parts: &[T], index: usize) -> Option<(usize, usize)> {
    match T::COORDINATES {
        Some(each) => (index < each * parts.len()).then(|| (index / each, index % each)),
        None => locate(parts.iter().map(T::coordinates), index),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::Vector2;

    #[test]
    fn coordinates_are_numbered_through_nested_parts() {
        let ragged = vec![vec![], vec![Reverse(5.0), Reverse(6.0)]];
        let mut state = (true, [(2_u8, 3_i64)], Vector2::new(4.0_f32, 4.5), ragged);
        let read =
            |state: &_| -> Vec<f64> { (0..7).map(|i| Inspect::coordinate(state, i)).collect() };
        assert_eq!(state.coordinates(), 7);
        assert_eq!(read(&state), [1.0, 2.0, 3.0, 4.0, 4.5, 5.0, 6.0]);
        for index in 0..8 {
            state.set_coordinate(index, -(index as f64));
        }
        assert_eq!(read(&state), [0.0, 0.0, -2.0, -3.0, -4.0, -5.0, -6.0]);
        assert!(state.coordinate(7).is_nan());
    }
}
