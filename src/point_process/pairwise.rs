//! Processes whose density has a factor for each pair of points.

use std::fmt;
use std::sync::Arc;

use super::{ConditionalIntensity, Interaction, Point, types};
use crate::{Error, error};

/// The factor of a pair at a distance, given their types.
type Factor = dyn Fn(f64, [u8; 2]) -> f64 + Send + Sync;

/// The process with density ∝ intensityⁿ times a factor from 0 to 1 for each pair of its n points.
///
/// Its other constructors are the shipped models.
///
/// ```
/// use perfectsim::Sampler;
/// use perfectsim::point_process::{Pairwise, PointProcess, Region, Window};
///
/// let soft = Pairwise::new(80.0, 0.1, |distance| distance / 0.1)?;
/// let process = PointProcess::on(soft, Region::torus(Window::UNIT))?;
/// assert!(Sampler::new(&process, 1).draw(0)?.len() < 100);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Clone)]
pub struct Pairwise {
    intensity: f64,
    range: f64,
    factor: Arc<Factor>,
    type_shares: Vec<f64>,
    /// Whether the factor is known never to fall as the distance grows.
    pub(super) is_rising: bool,
}

impl Pairwise {
    /// `factor` is given distances below `range`. From there on the factor is 1.
    pub fn new(
        intensity: f64,
        range: f64,
        factor: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        error::non_negative("intensity", intensity)?;
        error::require(range >= 0.0, "range", range, "it must be 0 or more")?;
        let factor = Arc::new(move |distance, _| factor(distance));
        Ok(Self {
            intensity,
            range,
            factor,
            type_shares: Vec::new(),
            is_rising: false,
        })
    }

    /// As [`new`](Self::new), for a factor that never falls as the distance grows. It is quicker.
    pub(crate) fn rising(
        intensity: f64,
        range: f64,
        factor: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        Ok(Self {
            is_rising: true,
            ..Self::new(intensity, range, factor)?
        })
    }

    /// A process with an intensity for each type.
    pub(crate) fn with_types(
        intensities: &[f64],
        range: f64,
        factor: impl Fn(f64, [u8; 2]) -> f64 + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        let (count, cause) = (intensities.len(), "there may be from 1 to 64 types");
        error::require(
            (1..=types::MOST_TYPES).contains(&count),
            "number of intensities",
            count,
            cause,
        )?;
        for &intensity in intensities {
            error::non_negative("intensity", intensity)?;
        }
        let total: f64 = intensities.iter().sum();
        let type_shares = intensities
            .iter()
            .map(|own| if total > 0.0 { own / total } else { 0.0 })
            .collect();
        Ok(Self {
            factor: Arc::new(factor),
            type_shares,
            ..Self::new(total, range, |_| 1.0)?
        })
    }

    #[inline]
    fn factor(&self, a: Point, b: Point) -> f64 {
        let distance = ((a.0 - b.0).powi(2) + (a.1 - b.1).powi(2)).sqrt();
        self.factor_at(distance, [a, b].map(types::of))
    }

    #[inline]
    pub(super) fn factor_at(&self, distance: f64, types: [u8; 2]) -> f64 {
        (self.factor)(distance.min(self.range.next_down()), types)
    }
}

impl ConditionalIntensity for Pairwise {
    fn bound(&self) -> f64 {
        self.intensity
    }

    fn range(&self) -> f64 {
        self.range
    }

    #[inline]
    fn interaction(&self) -> Interaction {
        Interaction::Repulsive
    }

    fn intensity(&self, point: Point, neighbours: &[Point]) -> f64 {
        let factors = neighbours.iter().map(|&other| self.factor(point, other));
        factors.fold(self.intensity, |product, factor| product * factor)
    }

    fn floor(&self) -> f64 {
        if self.range == 0.0 {
            self.intensity
        } else {
            0.0
        }
    }

    fn cost(&self, neighbours: f64) -> f64 {
        2.0 * neighbours
    }

    #[inline]
    fn as_pairwise(&self) -> Option<&Pairwise> {
        Some(self)
    }
}

impl Pairwise {
    /// How many types there are, if any.
    pub(crate) fn types(&self) -> Option<usize> {
        Some(self.type_shares.len()).filter(|&types| types > 0)
    }

    pub(super) fn type_shares(&self) -> &[f64] {
        &self.type_shares
    }

    /// The intensities given the `near` points that are certain, and given all of them. Each pair's
    /// factor is found once, and none is once both have fallen to `mark`.
    #[inline]
    pub(super) fn given_each(
        &self,
        point: Point,
        near: &[(Point, bool)],
        mark: f64,
    ) -> Result<[f64; 2], f64> {
        let (mut given_certain, mut given_all) = (self.intensity, self.intensity);
        for &(other, is_certain) in near {
            let factor = self.factor(point, other);
            if !(0.0..=1.0 + 1e-12).contains(&factor) {
                return Err(factor);
            }
            given_certain *= std::hint::select_unpredictable(is_certain, factor, 1.0);
            given_all *= factor;
            if given_certain <= mark {
                break;
            }
        }
        Ok([given_certain, given_all])
    }
}

impl fmt::Debug for Pairwise {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Pairwise");
        fields
            .field("intensity", &self.intensity)
            .field("range", &self.range)
            .finish_non_exhaustive()
    }
}
