//! A factor on the intensity that varies with the place, and a certified bound on it.

use std::collections::BinaryHeap;

use super::mesh::checkpoint;
use super::trapezoid::Trapezoid;
use super::{Point, Window};
use crate::Error;
use crate::formula::{Formula, Interval};

/// Pieces are halved until at most this share of the mass under the bound is in doubt.
const DOUBT: f64 = 0.2;
const MOST_HALVINGS: usize = 1 << 15;
/// A piece is not halved once it spans fewer than this many floats both ways.
const FINEST: f64 = 1024.0;

#[derive(Debug)]
pub(super) struct Trend {
    formula: Formula,
    text: String,
    window: Window,
}

/// A piece, with bounds on the trend all over it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Patch {
    pub piece: Trapezoid,
    pub values: Interval,
}

impl Patch {
    pub(super) fn mass(&self) -> f64 {
        self.piece.area() * self.values.high
    }

    fn doubt(&self) -> f64 {
        self.piece.area() * (self.values.high - self.values.low.max(0.0))
    }
}

impl Trend {
    pub(super) fn new(text: &str, window: Window) -> Result<Self, Error> {
        let formula = Formula::parse_in_plane(text).map_err(|error| {
            Error::parameter("trend", format_args!("formula"), error.to_string())
        })?;
        Ok(Self {
            formula,
            text: text.chars().take(200).collect(),
            window,
        })
    }

    /// Its value at a point. Rounding alone can make that negative or undefined, where it is then 0.
    pub(super) fn value(&self, (x, y): Point) -> f64 {
        self.formula.value_in_plane([x, y]).max(0.0)
    }

    /// Halves the pieces until the trend's bounds on them are close.
    pub(super) fn patches(&self, pieces: Vec<Trapezoid>) -> Result<Vec<Patch>, Error> {
        let patches = pieces.into_iter().map(|piece| self.patch(piece));
        let mut patches = patches.collect::<Result<Vec<_>, _>>()?;
        let mut queue: BinaryHeap<_> = (0..)
            .zip(&patches)
            .map(|(place, patch)| (rank(patch.doubt()), place))
            .collect();
        for halvings in 0..MOST_HALVINGS {
            let total = |of: fn(&Patch) -> f64| patches.iter().map(of).sum::<f64>();
            // A sum that is kept up to date would be lost in the rounding of its first, huge terms.
            let is_due = halvings % (1 + patches.len() / 16).next_power_of_two() == 0;
            if is_due
                && total(Patch::mass).is_finite()
                && total(Patch::doubt) <= DOUBT * total(Patch::mass)
            {
                break;
            }
            // Among equals the latest comes first, so a pole is followed down at once.
            let Some((_, place)) = queue.pop() else { break };
            let worst = patches[place];
            let Some([first, second]) = self.halves(&worst, Patch::mass)? else {
                if worst.mass().is_finite() && worst.doubt() <= 1e-9 * total(Patch::mass) {
                    break;
                }
                return Err(self.unbounded(&worst));
            };
            patches[place] = first;
            patches.push(second);
            queue.extend([
                (rank(first.doubt()), place),
                (rank(second.doubt()), patches.len() - 1),
            ]);
        }
        if let Some(patch) = patches.iter().find(|patch| !patch.mass().is_finite()) {
            return Err(self.unbounded(patch));
        }
        self.search_below_zero(&patches)?;
        Ok(patches)
    }

    /// Follows the lowest bounds down, so that a narrow dip is found as surely as a peak.
    fn search_below_zero(&self, patches: &[Patch]) -> Result<(), Error> {
        let depth = |patch: &Patch| (-patch.values.low).max(0.0);
        let mut doubtful: Vec<Patch> = patches
            .iter()
            .copied()
            .filter(|patch| depth(patch) > 0.0)
            .collect();
        let mut queue: BinaryHeap<_> = (0..)
            .zip(&doubtful)
            .map(|(place, patch)| (rank(depth(patch)), place))
            .collect();
        for _ in 0..MOST_HALVINGS / 4 {
            let Some((_, place)) = queue.pop() else { break };
            let halves = self.halves(&doubtful[place], |patch| {
                patch.piece.area() * (-patch.values.low).max(0.0)
            })?;
            for half in halves
                .into_iter()
                .flatten()
                .filter(|half| depth(half) > 0.0)
            {
                queue.push((rank(depth(&half)), doubtful.len()));
                doubtful.push(half);
            }
        }
        Ok(())
    }

    /// The halving that lowers `measure` most, or else that which leaves the most compact pieces.
    fn halves(
        &self,
        patch: &Patch,
        measure: fn(&Patch) -> f64,
    ) -> Result<Option<[Patch; 2]>, Error> {
        let [x, y] = self.extents(&patch.piece);
        let is_fine = |side: Interval, span: f64| {
            side.width() <= FINEST * f64::EPSILON * side.high.max(-side.low).max(span * 1e-3)
        };
        if is_fine(x, self.window.width()) && is_fine(y, self.window.height()) {
            return Ok(None);
        }
        let [sideways, upwards] = patch
            .piece
            .halvings()
            .map(|[a, b]| Ok::<_, Error>([self.patch(a)?, self.patch(b)?]));
        let options = [sideways?, upwards?];
        let left = options.map(|halves| measure(&halves[0]) + measure(&halves[1]));
        let size = |half: &Patch| {
            let [x, y] = half.piece.extents();
            (x.width() / self.window.width()).hypot(y.width() / self.window.height())
        };
        let is_first = match left[0].max(left[1]) > 1.02 * left[0].min(left[1]) {
            true => left[0] < left[1],
            false => {
                size(&options[0][0]).max(size(&options[0][1]))
                    <= size(&options[1][0]).max(size(&options[1][1]))
            }
        };
        Ok(Some(options[usize::from(!is_first)]))
    }

    /// Extents that hold every point drawn from the piece, after its rounding.
    fn extents(&self, piece: &Trapezoid) -> [Interval; 2] {
        let [x, y] = piece.extents();
        let (across, up) = (8.0 * f64::EPSILON * x.high, 8.0 * f64::EPSILON * y.high);
        let low = self
            .window
            .place(((x.low - across).max(0.0), (y.low - up).max(0.0)));
        let high = self.window.place((x.high + across, y.high + up));
        [Interval::new(low.0, high.0), Interval::new(low.1, high.1)]
    }

    /// Bounds the trend on a piece, and tries it at the middle.
    fn patch(&self, piece: Trapezoid) -> Result<Patch, Error> {
        checkpoint()?;
        let middle = self.window.place(piece.at(0.5, 0.5));
        let enclosure = self.formula.enclose_in_plane(self.extents(&piece));
        let enclosure = enclosure.map_err(|undefined| {
            self.refusal(format!("near {middle:?} it is undefined: {}", undefined.0))
        })?;
        let there = self
            .formula
            .enclose_in_plane([middle.0, middle.1].map(Interval::point));
        if there.is_ok_and(|there| there.values.high < 0.0) {
            let value = self.formula.value_in_plane([middle.0, middle.1]);
            return Err(self.refusal(format!(
                "at {middle:?} it is {value:?}, and it must not be negative"
            )));
        }
        // The search for negative values then looks into what may be undefined too.
        let low = match enclosure.maybe_undefined {
            true => enclosure.values.low.min(-f64::MIN_POSITIVE),
            false => enclosure.values.low,
        };
        Ok(Patch {
            piece,
            values: Interval::new(low, enclosure.values.high.max(0.0)),
        })
    }

    fn unbounded(&self, patch: &Patch) -> Error {
        let middle = self.window.place(patch.piece.at(0.5, 0.5));
        self.refusal(format!(
            "near {middle:.6?} it is unbounded, or changes too fast to be bounded"
        ))
    }

    fn refusal(&self, cause: String) -> Error {
        Error::parameter("trend", &self.text, cause)
    }
}

/// Numbers from 0 to infinity have the order of their bits.
fn rank(value: f64) -> u64 {
    value.abs().to_bits()
}
