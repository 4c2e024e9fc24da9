//! The partial order on states, for the types that states are usually made of.

use std::cmp::Reverse;

use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix, Scalar};
use num_traits::AsPrimitive;

/// A partially ordered state space.
///
/// Numbers and `bool` have their usual order. Tuples, arrays, `Vec` and nalgebra's vectors and
/// matrices are ordered coordinate by coordinate, unlike `PartialOrd`, which reads them as words in
/// a dictionary. [`Reverse`] turns an order upside down. A NaN precedes nothing, not even itself.
///
/// ```
/// use perfectsim::Ordered;
/// use std::cmp::Reverse;
///
/// assert!((1, 2.0).precedes(&(1, 3.0)));
/// assert!(![0, 5].precedes(&[1, 4]));
/// assert!((0, Reverse(5)).precedes(&(1, Reverse(4))));
/// ```
pub trait Ordered: Clone + PartialEq {
    /// Whether `self` is below or equal to `other`.
    fn precedes(&self, other: &Self) -> bool;

    /// How many coordinates the state has.
    fn dimension(&self) -> usize {
        1
    }

    /// The first coordinate at which `self` fails to precede `other`, for error messages.
    fn first_disorder(&self, other: &Self) -> Option<usize> {
        (!self.precedes(other)).then_some(0)
    }

    /// Appends how far `upper` lies above `self` in each coordinate, for error messages.
    ///
    /// The default appends NaN, for a gap of unknown size.
    fn push_gaps(&self, upper: &Self, gaps: &mut Vec<f64>) {
        let gap = if self == upper { 0.0 } else { f64::NAN };
        gaps.extend(std::iter::repeat_n(gap, self.dimension()));
    }
}

macro_rules! order_scalars {
    ($as_float:expr; $($scalar:ty)*) => {$(
        impl Ordered for $scalar {
            #[inline]
            fn precedes(&self, other: &Self) -> bool {
                self <= other
            }

            fn push_gaps(&self, upper: &Self, gaps: &mut Vec<f64>) {
                let as_float = $as_float;
                gaps.push(if self == upper { 0.0 } else { as_float(*upper) - as_float(*self) });
            }
        }
    )*};
}
order_scalars!(f64::from; bool);
order_scalars!(AsPrimitive::<f64>::as_; f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! order_tuple {
    ($($part:ident $index:tt),*) => {
        impl<$($part: Ordered),*> Ordered for ($($part,)*) {
            #[inline]
            fn precedes(&self, other: &Self) -> bool {
                $(self.$index.precedes(&other.$index))&&*
            }

            fn dimension(&self) -> usize {
                0 $(+ self.$index.dimension())*
            }

            fn first_disorder(&self, other: &Self) -> Option<usize> {
                first_disorder_among([
                    $((self.$index.first_disorder(&other.$index), self.$index.dimension())),*
                ])
            }

            fn push_gaps(&self, upper: &Self, gaps: &mut Vec<f64>) {
                $(self.$index.push_gaps(&upper.$index, gaps);)*
            }
        }
    };
}
order_tuple!(A 0, B 1);
order_tuple!(A 0, B 1, C 2);
order_tuple!(A 0, B 1, C 2, D 3);
order_tuple!(A 0, B 1, C 2, D 3, E 4);
order_tuple!(A 0, B 1, C 2, D 3, E 4, F 5);

/// The methods of [`Ordered`] for a collection that has `as_slice`.
macro_rules! order_as_slice {
    () => {
        #[inline]
        fn precedes(&self, other: &Self) -> bool {
            let mut pairs = self.as_slice().iter().zip(other.as_slice());
            self.len() == other.len() && pairs.all(|(a, b)| a.precedes(b))
        }

        fn dimension(&self) -> usize {
            self.iter().map(Ordered::dimension).sum()
        }

        fn first_disorder(&self, other: &Self) -> Option<usize> {
            let pairs = self.iter().zip(other.iter());
            first_disorder_among(pairs.map(|(a, b)| (a.first_disorder(b), a.dimension())))
                .or((self.len() != other.len()).then(|| self.dimension().min(other.dimension())))
        }

        fn push_gaps(&self, upper: &Self, gaps: &mut Vec<f64>) {
            self.iter()
                .zip(upper.iter())
                .for_each(|(a, b)| a.push_gaps(b, gaps));
        }
    };
}

impl<T: Ordered, const N: usize> Ordered for [T; N] {
    order_as_slice!();
}

impl<T: Ordered> Ordered for Vec<T> {
    order_as_slice!();
}

impl<T: Ordered + Scalar, R: Dim, C: Dim> Ordered for OMatrix<T, R, C>
where
    DefaultAllocator: Allocator<R, C>,
{
    order_as_slice!();
}

impl<T: Ordered> Ordered for Reverse<T> {
    #[inline]
    fn precedes(&self, other: &Self) -> bool {
        other.0.precedes(&self.0)
    }

    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn first_disorder(&self, other: &Self) -> Option<usize> {
        other.0.first_disorder(&self.0)
    }

    fn push_gaps(&self, upper: &Self, gaps: &mut Vec<f64>) {
        upper.0.push_gaps(&self.0, gaps);
    }
}

/// Numbers coordinates across parts, given each part's own first disorder and its dimension.
fn first_disorder_among(parts: impl IntoIterator<Item = (Option<usize>, usize)>) -> Option<usize> {
    let mut before = 0;
    for (disorder, dimension) in parts {
        if let Some(coordinate) = disorder {
            return Some(before + coordinate);
        }
        before += dimension;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::{DVector, Vector2};

    #[test]
    fn collections_are_ordered_by_coordinate() {
        assert!(vec![1, 2].precedes(&vec![1, 3]));
        assert!(!vec![1].precedes(&vec![1, 3]));
        assert!(!Vector2::new(0.0, 2.0).precedes(&Vector2::new(1.0, 1.0)));
        assert!(DVector::from_element(3, 0).precedes(&DVector::from_element(3, 1)));
        assert!(!f64::NAN.precedes(&f64::NAN));
    }

    #[test]
    fn coordinates_are_numbered_through_nested_parts() {
        let low = (true, [0, 0], vec![Reverse(1.0), Reverse(1.0)]);
        let high = (true, [0, 1], vec![Reverse(0.0), Reverse(2.0)]);
        assert_eq!(low.dimension(), 5);
        assert_eq!(low.first_disorder(&high), Some(4));
        assert_eq!(high.first_disorder(&low), Some(2));
        assert_eq!(low.first_disorder(&low), None);
    }
}
