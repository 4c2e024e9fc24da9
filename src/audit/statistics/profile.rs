//! What the pilot draws say about one coordinate, and the moves that suit it.
//!
//! Poor scales only cost power. The kind of a coordinate matters more: it says whether the density
//! there is a mass or is per unit length.

use rand::RngExt;

use super::real::{Real, spread, stride};
use crate::audit::clock;
use crate::audit::erased::side;
use crate::audit::number::{grid_spacing, is_whole};
use crate::audit::subject::Subject;
use crate::{Bounds, StateSet, Stream};

const MOST_KNOTS: usize = 128;
/// This many whole values in a row are taken to be no accident.
const CONVINCING: usize = 30;
/// How many draws of the starting bounds are looked at.
const STARTS: u64 = 4;

pub(crate) struct Profile {
    kind: Kind,
    /// Evenly spaced quantiles.
    knots: Vec<f64>,
}

enum Kind {
    Fixed,
    /// Two whole numbers, such as a spin's.
    Either(Bounds<f64>),
    Whole {
        spacing: f64,
        spread: f64,
    },
    Real(Real),
}

impl Profile {
    /// There are none if the number of coordinates varies, or if the time runs out.
    pub(crate) fn of_each_coordinate(subject: &Subject<'_>) -> Vec<Self> {
        let pilot = &subject.pilot;
        let count = pilot[0].coordinates();
        if pilot.iter().any(|state| state.coordinates() != count) {
            return Vec::new();
        }
        let starts: Vec<_> = (0..STARTS)
            .filter_map(|draw| subject.present_bounds(draw).ends())
            .collect();
        let range_of = |index| {
            let sides = starts.iter().map(|ends| side(ends, index));
            sides.reduce(|a, b| Bounds::new(a.lower.min(b.lower), a.upper.max(b.upper)))
        };
        let values_of = |index| pilot.iter().map(move |state| state.coordinate(index));
        let varies = |index| values_of(index).any(|x| x != pilot[0].coordinate(index));
        // A lattice affords few draws, but its coordinates can vouch for each other.
        let mut varying = (0..count).filter(|&index| varies(index)).peekable();
        let all_are_whole = varying.peek().is_some() && varying.flat_map(values_of).all(is_whole);

        let mut scratch = pilot[0].clone();
        let mut profile = |index| {
            let mut values: Vec<f64> = values_of(index).collect();
            values.sort_unstable_by(f64::total_cmp);
            scratch.set_coordinate(index, 0.5);
            let is_integer_type = scratch.coordinate(index) != 0.5;
            let is_shown = all_are_whole || (values.len() >= CONVINCING && varies(index));
            let is_count = is_integer_type || (is_shown && values.iter().all(|&x| is_whole(x)));
            Self::new(&values, range_of(index), is_count)
        };
        let indices = (0..count).map(|index| (!clock::is_up()).then_some(index));
        let profiles: Option<_> = indices.map(|index| index.map(&mut profile)).collect();
        profiles.unwrap_or_default()
    }

    /// `values` are sorted, and `range` is what the bounds allow, if they say.
    fn new(values: &[f64], range: Option<Bounds<f64>>, is_count: bool) -> Self {
        let seen = Bounds::new(values[0], values[values.len() - 1]);
        let allowed = range.unwrap_or(seen);
        let kind = if seen.lower == seen.upper && allowed == seen {
            Kind::Fixed
        } else if is_count {
            let ends = [allowed.lower, allowed.upper];
            let spacing = grid_spacing(seen.lower, values.iter().copied().chain(ends)).max(1.0);
            let holds_seen = allowed.contains(&seen.lower) && allowed.contains(&seen.upper);
            let is_closed = (range.is_some() && holds_seen) || seen == Bounds::new(-1.0, 1.0);
            if is_closed && allowed.width() == spacing && ends.into_iter().all(is_whole) {
                Kind::Either(allowed)
            } else {
                Kind::Whole {
                    spacing,
                    spread: spread(values),
                }
            }
        } else {
            Kind::Real(Real::new(values, range))
        };
        let count = values.len().min(MOST_KNOTS);
        let knots = match kind {
            Kind::Either(both) => vec![both.lower, both.upper],
            _ => (0..count)
                .map(|knot| values[(2 * knot + 1) * values.len() / (2 * count)])
                .collect(),
        };
        Self { kind, knots }
    }

    pub(crate) fn real(&self) -> Option<&Real> {
        match &self.kind {
            Kind::Real(real) => Some(real),
            _ => None,
        }
    }

    pub(crate) fn is_fixed(&self) -> bool {
        matches!(self.kind, Kind::Fixed)
    }

    /// Where a value lies among the pilot's, from −1 to 1.
    pub(crate) fn rank(&self, x: f64) -> f64 {
        let below = self.knots.partition_point(|&knot| knot < x);
        let equal = self.knots[below..].partition_point(|&knot| knot <= x);
        (2 * below + equal) as f64 / self.knots.len() as f64 - 1.0
    }

    /// How far a value is from the first knot to the last, from 0 to 1. It weighs tails more than
    /// the rank does.
    pub(crate) fn share_of_range(&self, x: f64) -> f64 {
        let (least, most) = (self.knots[0], self.knots[self.knots.len() - 1]);
        if least < most {
            ((x - least) / (most - least)).clamp(0.0, 1.0)
        } else {
            self.rank(x) / 2.0
        }
    }

    pub(crate) fn is_atom(&self, x: f64) -> bool {
        self.real().is_some_and(|real| real.atoms.contains(&x))
    }

    /// Whether a float holds this value exactly, so that it can be taken out and put back.
    pub(crate) fn is_portable(&self, x: f64) -> bool {
        self.real().is_some() || is_whole(x)
    }

    /// Whether the value that a state stored will do for the one that was proposed.
    pub(crate) fn is_faithful(&self, proposed: f64, stored: f64) -> bool {
        stored == proposed || self.real().is_some_and(|real| real.is_ordinary(stored))
    }

    /// A new value, and the log of Hastings's ratio. Each kind of move is reversible by itself,
    /// and is chosen without sight of `x`.
    pub(crate) fn propose(&self, x: f64, rng: &mut Stream) -> Option<(f64, f64)> {
        match &self.kind {
            Kind::Fixed => None,
            Kind::Either(both) => {
                (x == both.lower || x == both.upper).then_some((both.lower + both.upper - x, 0.0))
            }
            Kind::Whole { spacing, spread } => {
                let stride = if rng.random() {
                    stride(rng) * spread / spacing
                } else {
                    0.0
                };
                let stride = stride.abs().ceil().max(1.0) * spacing;
                let y = if rng.random() { x + stride } else { x - stride };
                (is_whole(x) && is_whole(y)).then_some((y, 0.0))
            }
            Kind::Real(real) => real.propose(x, rng),
        }
    }
}
