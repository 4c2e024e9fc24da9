//! What the pilot draws say about one coordinate, and the moves that suit it.
//!
//! Poor scales only cost power. The kind of a coordinate matters more: it says whether the density
//! there is a mass or is per unit length.

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

use crate::audit::explore::side;
use crate::audit::number::{grid_spacing, is_whole};
use crate::audit::subject::Subject;
use crate::audit::{Auditable, Explore, Inspect};
use crate::{Bounds, Stream};

const MOST_KNOTS: usize = 128;
/// This many whole values in a row are taken to be no accident.
const CONVINCING: usize = 30;
/// How many draws of the starting bounds are looked at.
const STARTS: u64 = 4;

pub(super) struct Profile {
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

struct Real {
    /// Values that may have mass of their own, in order. Continuous moves keep off them.
    suspects: Vec<f64>,
    /// Those that surely do.
    atoms: Vec<f64>,
    centre: f64,
    spread: f64,
    log_spread: f64,
}

impl Profile {
    /// There are none if the number of coordinates varies.
    pub(super) fn of_each_coordinate<C: Auditable>(subject: &Subject<'_, C>) -> Vec<Self> {
        let pilot = &subject.pilot;
        let count = pilot[0].coordinates();
        if pilot.iter().any(|state| state.coordinates() != count) {
            return Vec::new();
        }
        let starts: Vec<_> = (0..STARTS)
            .map(|draw| subject.present_bounds(draw))
            .collect();
        let range_of = |index| {
            let sides = starts
                .iter()
                .filter_map(|start| Some(side(start.ends()?, index)));
            sides.reduce(|a, b| Bounds::new(a.lower.min(b.lower), a.upper.max(b.upper)))
        };
        let values_of = |index| pilot.iter().map(move |state| state.coordinate(index));
        let varies = |index| values_of(index).any(|x| x != pilot[0].coordinate(index));
        // A lattice affords few draws, but its coordinates can vouch for each other.
        let mut varying = (0..count).filter(|&index| varies(index)).peekable();
        let all_are_whole = varying.peek().is_some() && varying.flat_map(values_of).all(is_whole);

        let mut scratch = pilot[0].clone();
        let profile = |index| {
            let mut values: Vec<f64> = values_of(index).collect();
            values.sort_unstable_by(f64::total_cmp);
            scratch.set_coordinate(index, 0.5);
            let is_integer_type = scratch.coordinate(index) != 0.5;
            let is_shown = all_are_whole || (values.len() >= CONVINCING && varies(index));
            let is_count = is_integer_type || (is_shown && values.iter().all(|&x| is_whole(x)));
            Self::new(&values, range_of(index), is_count)
        };
        (0..count).map(profile).collect()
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
            let is_closed = range.is_some() || seen == Bounds::new(-1.0, 1.0);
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

    pub(super) fn is_fixed(&self) -> bool {
        matches!(self.kind, Kind::Fixed)
    }

    /// Where a value lies among the pilot's, from −1 to 1.
    pub(super) fn rank(&self, x: f64) -> f64 {
        let below = self.knots.partition_point(|&knot| knot < x);
        let equal = self.knots[below..].partition_point(|&knot| knot <= x);
        (2 * below + equal) as f64 / self.knots.len() as f64 - 1.0
    }

    /// How far a value is from the first knot to the last, from 0 to 1. It weighs tails more than
    /// the rank does.
    pub(super) fn share_of_range(&self, x: f64) -> f64 {
        let (least, most) = (self.knots[0], self.knots[self.knots.len() - 1]);
        if least < most {
            ((x - least) / (most - least)).clamp(0.0, 1.0)
        } else {
            self.rank(x) / 2.0
        }
    }

    pub(super) fn is_atom(&self, x: f64) -> bool {
        matches!(&self.kind, Kind::Real(real) if real.atoms.contains(&x))
    }

    /// Whether a float holds this value exactly, so that it can be taken out and put back.
    pub(super) fn is_portable(&self, x: f64) -> bool {
        matches!(self.kind, Kind::Real(_)) || is_whole(x)
    }

    /// Whether the value that a state stored will do for the one that was proposed.
    pub(super) fn is_faithful(&self, proposed: f64, stored: f64) -> bool {
        stored == proposed || matches!(&self.kind, Kind::Real(real) if real.is_ordinary(stored))
    }

    /// A new value, and the log of Hastings's ratio. Each kind of move is reversible by itself,
    /// and is chosen without sight of `x`.
    pub(super) fn propose(&self, x: f64, rng: &mut Stream) -> Option<(f64, f64)> {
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

impl Real {
    fn new(values: &[f64], range: Option<Bounds<f64>>) -> Self {
        let ends: Vec<f64> = range
            .iter()
            .flat_map(|range| [range.lower, range.upper])
            .collect();
        let mut real = Self {
            suspects: ends.clone(),
            atoms: Vec::new(),
            centre: 0.0,
            spread: 0.0,
            log_spread: 0.0,
        };
        for repeats in values.chunk_by(|a, b| a == b).filter(|run| run.len() > 1) {
            let value = repeats[0];
            real.suspects.push(value);
            // Rounding repeats values too, but seldom round ones and never so often.
            let is_common = repeats.len() >= (values.len() / 50).max(8);
            if value == 0.0 || ends.contains(&value) || (is_common && value.is_normal()) {
                real.atoms.push(value);
            }
        }
        real.suspects.sort_unstable_by(f64::total_cmp);
        let ordinary: Vec<f64> = values
            .iter()
            .copied()
            .filter(|&x| real.is_ordinary(x))
            .collect();
        if let Some(&median) = ordinary.get(ordinary.len() / 2) {
            let mut logs: Vec<f64> = ordinary.iter().map(|x| x.abs().ln()).collect();
            logs.sort_unstable_by(f64::total_cmp);
            (real.centre, real.spread, real.log_spread) =
                (median, spread(&ordinary), spread(&logs));
        }
        real
    }

    /// Whether the law near `x` can be trusted to have a density: no atom, and no underflow.
    fn is_ordinary(&self, x: f64) -> bool {
        let is_single_precision = f64::from(x as f32) == x;
        let least = if is_single_precision { 1e-35 } else { 1e-290 };
        let is_suspect = self
            .suspects
            .binary_search_by(|other| other.total_cmp(&x))
            .is_ok();
        (least..1e300).contains(&x.abs()) && !is_whole(x) && !is_suspect
    }

    fn propose(&self, x: f64, rng: &mut Stream) -> Option<(f64, f64)> {
        if !self.atoms.is_empty() && (self.spread == 0.0 || rng.random_ratio(1, 3)) {
            return self.propose_with_atom(x, rng);
        }
        let (y, log_ratio) = if rng.random() {
            (x + self.spread * stride(rng), 0.0)
        } else {
            let log_factor = self.log_spread * stride(rng);
            (x * log_factor.exp(), log_factor)
        };
        (self.is_ordinary(x) && self.is_ordinary(y)).then_some((y, log_ratio))
    }

    /// Moves between two atoms, or between an atom and a Laplace law over the ordinary values.
    fn propose_with_atom(&self, x: f64, rng: &mut Stream) -> Option<(f64, f64)> {
        let atom = self.atoms[rng.random_range(0..self.atoms.len())];
        if self.spread == 0.0 || (self.atoms.len() > 1 && rng.random()) {
            return self.atoms.contains(&x).then_some((atom, 0.0));
        }
        let log_laplace =
            |y: f64| -(y - self.centre).abs() / self.spread - (2.0 * self.spread).ln();
        if x != atom {
            return self.is_ordinary(x).then(|| (atom, log_laplace(x)));
        }
        let distance = self.spread * rng.sample::<f64, _>(Exp1);
        let y = self.centre + if rng.random() { distance } else { -distance };
        self.is_ordinary(y).then(|| (y, -log_laplace(y)))
    }
}

/// About a standard deviation of sorted values, whatever their tails.
fn spread(values: &[f64]) -> f64 {
    let tail = values.len() / 10;
    (values[values.len() - 1 - tail] - values[tail]) / 2.5
}

/// A symmetric step in units of the spread. Some are short, since a conditional law can be much
/// narrower than its marginal.
fn stride(rng: &mut Stream) -> f64 {
    let size = [2.5, 2.5, 2.5, 2.5, 1.0, 1.0, 0.3, 0.03][rng.random_range(0..8)];
    size * rng.sample::<f64, _>(StandardNormal)
}
