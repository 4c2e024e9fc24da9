//! What a user says about a point process.

use super::{Pairwise, Point};

/// The Papangelou conditional intensity λ(u | x) = f(x ∪ {u}) / f(x) of a point process whose
/// density with respect to the unit Poisson process is f.
///
/// A value that is NaN, outside its stated limits or of the wrong direction is a
/// [`Fault`](crate::Fault).
///
/// ```
/// use perfectsim::Sampler;
/// use perfectsim::point_process::{ConditionalIntensity, Interaction, Point, PointProcess, Window};
///
/// /// Each pair closer than 0.1 is penalised in proportion to its closeness.
/// struct Soft;
///
/// impl ConditionalIntensity for Soft {
///     fn bound(&self) -> f64 {
///         40.0
///     }
///     fn range(&self) -> f64 {
///         0.1
///     }
///     fn interaction(&self) -> Interaction {
///         Interaction::Repulsive
///     }
///     fn intensity(&self, (x, y): Point, neighbours: &[Point]) -> f64 {
///         let factors = neighbours.iter().map(|&(a, b)| (x - a).hypot(y - b) / 0.1);
///         40.0 * factors.product::<f64>()
///     }
/// }
///
/// let process = PointProcess::new(Soft, Window::UNIT)?;
/// assert!(Sampler::new(&process, 1).draw(0)?.len() < 80);
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub trait ConditionalIntensity {
    /// A number that the intensity never exceeds. The tighter it is, the faster the draws.
    fn bound(&self) -> f64;

    /// Points interact only when they are less than this far apart. It may be infinite.
    fn range(&self) -> f64;

    /// Whether one more neighbour lowers the intensity or raises it.
    fn interaction(&self) -> Interaction;

    /// The intensity at `point`, given the points within range of it, whose order must not matter.
    fn intensity(&self, point: Point, neighbours: &[Point]) -> f64;

    /// A number that the intensity never falls below. Births under it need no search.
    fn floor(&self) -> f64 {
        0.0
    }

    /// The work of one intensity with about this many neighbours, if it is much more than counting
    /// them. Updating one number counts 1. It scales the default step budget.
    fn cost(&self, _neighbours: f64) -> f64 {
        0.0
    }

    /// Lets the chain find each pair's factor once for both of its bounds.
    #[doc(hidden)]
    #[inline]
    fn as_pairwise(&self) -> Option<&Pairwise> {
        None
    }
}

/// How the intensity at a point responds to one more neighbour.
///
/// ```
/// use perfectsim::point_process::Interaction;
///
/// let of_gamma = |gamma: f64| if gamma <= 1.0 { Interaction::Repulsive } else { Interaction::Attractive };
/// assert_eq!(of_gamma(0.5), Interaction::Repulsive);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interaction {
    /// It never rises.
    Repulsive,
    /// It never falls.
    Attractive,
}
