//! The area-interaction point process (Baddeley and van Lieshout 1995).

use std::f64::consts::{PI, TAU};

use crate::point_process::{ConditionalIntensity, Interaction, Point};
use crate::{Error, error};

/// The process with conditional intensity β·ηᶜ, where c is the share of the new point's disc that
/// the other points' discs cover. It attracts for η > 1 and repels for η < 1.
///
/// Discs are not cut at the region's edge.
///
/// ```
/// use perfectsim::point_process::{PointProcess, Window};
/// use perfectsim::{Sampler, models::AreaInteraction};
///
/// let clustered = PointProcess::on(AreaInteraction::new(40.0, 2.0, 0.04)?, Window::UNIT)?;
/// assert!(Sampler::new(&clustered, 1).draw(0)?.len() > 10);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct AreaInteraction {
    intensity: f64,
    eta: f64,
    radius: f64,
}

impl AreaInteraction {
    /// The process with intensity β and discs of this radius.
    ///
    /// η lies between 10⁻³⁰ and 10³⁰, or is 0, which is a hard core at twice the radius.
    pub fn new(intensity: f64, eta: f64, radius: f64) -> Result<Self, Error> {
        error::non_negative("intensity", intensity)?;
        error::non_negative("radius", radius)?;
        // Further out, the rounding of an area could look like a change of direction.
        let is_moderate = eta == 0.0 || (1e-30..=1e30).contains(&eta);
        error::require(
            is_moderate,
            "eta",
            eta,
            "it must be 0, or lie between 1e-30 and 1e30",
        )?;
        Ok(Self {
            intensity,
            eta: if radius > 0.0 { eta } else { 1.0 },
            radius,
        })
    }
}

impl ConditionalIntensity for AreaInteraction {
    fn bound(&self) -> f64 {
        self.intensity * self.eta.max(1.0)
    }

    fn floor(&self) -> f64 {
        self.intensity * self.eta.min(1.0)
    }

    fn range(&self) -> f64 {
        2.0 * self.radius
    }

    fn interaction(&self) -> Interaction {
        if self.eta > 1.0 {
            Interaction::Attractive
        } else {
            Interaction::Repulsive
        }
    }

    fn intensity(&self, (x, y): Point, neighbours: &[Point]) -> f64 {
        if neighbours.is_empty() || self.eta == 0.0 {
            return if neighbours.is_empty() {
                self.intensity
            } else {
                0.0
            };
        }
        let centres = neighbours
            .iter()
            .map(|&(a, b)| ((a - x) / self.radius, (b - y) / self.radius));
        let covered = 1.0 - uncovered_area(&centres.collect::<Vec<_>>()) / PI;
        self.intensity * self.eta.powf(covered.clamp(0.0, 1.0))
    }

    fn cost(&self, neighbours: f64) -> f64 {
        let read = neighbours.min(16.0);
        20.0 * read + 4.0 * read * read
    }
}

/// The area of the unit disc at the origin that unit discs at `centres` leave bare.
///
/// Green's theorem gives it from the arcs of its boundary: the bare arcs of the disc's own circle,
/// and, run backwards, the arcs of the others that lie within the disc and within no third one.
fn uncovered_area(centres: &[Point]) -> f64 {
    if centres.contains(&(0.0, 0.0)) {
        return 0.0;
    }
    let mut covered = Vec::with_capacity(2 * centres.len());
    let towards = |from: Point, to: Point| Arc::within((to.0 - from.0, to.1 - from.1));
    let own: Vec<Option<Arc>> = centres.iter().map(|&centre| Arc::within(centre)).collect();
    let circle = Arc {
        start: 0.0,
        length: TAU,
    };
    let mut twice_area =
        circle.bare_integral((0.0, 0.0), own.iter().flatten().copied(), &mut covered);
    for (place, (&centre, facing)) in centres.iter().zip(&own).enumerate() {
        // Of discs in one place, the first stands for all.
        let Some(facing) = facing.filter(|_| !centres[..place].contains(&centre)) else {
            continue;
        };
        let inside = Arc {
            start: facing.start + PI,
            ..facing
        };
        let others = centres.iter().filter_map(|&other| towards(centre, other));
        twice_area -= inside.bare_integral(centre, others, &mut covered);
    }
    twice_area / 2.0
}

/// Part of a unit circle, anticlockwise.
#[derive(Clone, Copy)]
struct Arc {
    start: f64,
    length: f64,
}

impl Arc {
    /// The part that lies within another unit disc, whose centre is at this offset.
    fn within((x, y): Point) -> Option<Self> {
        let distance = (x * x + y * y).sqrt();
        (distance > 0.0 && distance < 2.0).then(|| {
            let half = (distance / 2.0).acos();
            Self {
                start: y.atan2(x) - half,
                length: 2.0 * half,
            }
        })
    }

    /// ∫ (x dy − y dx) over what `others` leave of this arc of the circle at `centre`.
    fn bare_integral(
        self,
        centre: Point,
        others: impl Iterator<Item = Self>,
        covered: &mut Vec<[f64; 2]>,
    ) -> f64 {
        covered.clear();
        for other in others {
            let from = (other.start - self.start).rem_euclid(TAU);
            let spans = [
                [from, from + other.length],
                [from - TAU, from + other.length - TAU],
            ];
            covered.extend(
                spans
                    .into_iter()
                    .filter(|span| span[0] < self.length && span[1] > 0.0),
            );
        }
        covered.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let primitive = |along: f64| {
            let (sine, cosine) = (self.start + along).sin_cos();
            along + centre.0 * sine - centre.1 * cosine
        };
        let (mut reached, mut integral) = (0.0, 0.0);
        for &[from, to] in covered.iter().chain(&[[self.length; 2]]) {
            if from > reached {
                integral += primitive(from) - primitive(reached);
            }
            reached = to.max(reached);
        }
        integral
    }
}
