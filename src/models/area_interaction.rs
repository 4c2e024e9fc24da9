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
    let mut covered = Vec::with_capacity(2 * centres.len() + 1);
    let arcs_on = |(x, y): Point| {
        centres
            .iter()
            .filter_map(move |&(a, b)| Arc::within((a - x, b - y)))
    };
    let origin = (0.0, 0.0);
    let mut twice_area = bare_integral(
        origin,
        (1.0, 0.0),
        WHOLE_TURN,
        arcs_on(origin),
        &mut covered,
    );
    for (place, &(x, y)) in centres.iter().enumerate() {
        // Of discs in one place, the first stands for all.
        if let Some(Arc { start, end }) = Arc::within((-x, -y))
            && !centres[..place].contains(&(x, y))
        {
            twice_area -= bare_integral(
                (x, y),
                start,
                turn(start, end),
                arcs_on((x, y)),
                &mut covered,
            );
        }
    }
    twice_area / 2.0
}

/// Part of a unit circle, anticlockwise between two unit vectors.
#[derive(Clone, Copy)]
struct Arc {
    start: Point,
    end: Point,
}

impl Arc {
    /// The part that lies within another unit disc, whose centre is at this offset.
    fn within((x, y): Point) -> Option<Self> {
        let squared = x * x + y * y;
        (f64::MIN_POSITIVE..4.0).contains(&squared).then(|| {
            let across = ((1.0 - squared / 4.0) / squared).sqrt();
            Self {
                start: (x / 2.0 + across * y, y / 2.0 - across * x),
                end: (x / 2.0 - across * y, y / 2.0 + across * x),
            }
        })
    }
}

const WHOLE_TURN: f64 = 4.0;

/// How far round `to` is from `from`, measured along a square. It orders as the angle does, and
/// costs far less.
fn turn(from: Point, to: Point) -> f64 {
    let (cosine, sine) = (from.0 * to.0 + from.1 * to.1, from.0 * to.1 - from.1 * to.0);
    let along = cosine / (cosine.abs() + sine.abs());
    if sine >= 0.0 {
        1.0 - along
    } else {
        3.0 + along
    }
}

fn angle_of(turn: f64) -> f64 {
    let along = (2.0 - turn).abs() - 1.0;
    let angle = (1.0 - along.abs()).atan2(along);
    if turn <= 2.0 { angle } else { TAU - angle }
}

/// ∫ (x dy − y dx) over what `others` leave of the circle at `centre`, from `start` to a turn of `length`.
fn bare_integral(
    centre: Point,
    start: Point,
    length: f64,
    others: impl Iterator<Item = Arc>,
    covered: &mut Vec<[f64; 2]>,
) -> f64 {
    covered.clear();
    // Only the part between these is still bare. Arcs that cover one of its ends just shorten it.
    let (mut reached, mut last) = (0.0, length);
    for other in others {
        let (from, to) = (turn(start, other.start), turn(start, other.end));
        if to < from {
            (reached, last) = (to.max(reached), from.min(last));
        } else if to >= last {
            last = from.min(last);
        } else {
            covered.push([from, to]);
        }
        if reached >= last {
            return 0.0;
        }
    }
    covered.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    covered.push([last; 2]);
    let (ahead, aside) = (
        centre.0 * start.0 + centre.1 * start.1,
        centre.0 * start.1 - centre.1 * start.0,
    );
    let primitive = |turn: f64| {
        let angle = angle_of(turn);
        let (sine, cosine) = angle.sin_cos();
        angle + ahead * sine + aside * cosine
    };
    let mut integral = 0.0;
    for &[from, to] in covered.iter() {
        if from.min(last) > reached {
            integral += primitive(from.min(last)) - primitive(reached);
        }
        reached = to.max(reached);
    }
    integral
}
