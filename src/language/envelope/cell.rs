//! A box with a plane above the log density and one below. Heights and masses are logarithms.

use std::cmp::Ordering;

use rand::RngExt;

use super::MOST_AXES;
use super::enclose::Enclosures;
use super::plane::{Plane, Relaxer};
use super::tape::Tape;
use crate::Stream;
use crate::formula::{Interval, log_difference};

pub(super) type Point = [f64; MOST_AXES];

/// A slope that changes the height by less than this across a side is taken as 0.
const LEVEL: f64 = 1e-100;
/// With the upper plane this far above the density at the anchor, a lower one is of no use.
const HOPELESS_GAP: f64 = 20.0;

#[derive(Debug, Clone)]
pub(super) struct Cell {
    /// On a whole axis, it holds the whole numbers between the ends and at them.
    pub sides: Box<[Interval]>,
    /// The envelope falls at the slopes of this plane from `top`, which is above its highest corner.
    ceiling: Plane,
    top: f64,
    /// A plane above minus the log density.
    floor: Plane,
    pub mass: f64,
    /// The mass under the lower plane.
    pub sure_mass: f64,
    /// The mass between the planes, or −∞ if no split can lessen it.
    pub doubt: f64,
    /// How many splits made it.
    pub depth: u32,
}

/// Makes cells, and counts the work.
pub(super) struct Surveyor<'a> {
    pub enclosures: Enclosures<'a>,
    pub is_whole: Vec<bool>,
    pub is_mixed: bool,
    values: Vec<f64>,
    multiples: Vec<Interval>,
    /// The cells that have been made.
    pub count: u64,
    /// The greatest log density that has been seen, and where.
    pub summit: (f64, Point),
}

impl<'a> Surveyor<'a> {
    pub fn new(tape: &'a Tape, is_whole: Vec<bool>) -> Self {
        Self {
            enclosures: Enclosures::new(tape),
            is_whole,
            is_mixed: tape.is_mixed(),
            values: Vec::new(),
            multiples: Vec::new(),
            count: 0,
            summit: (
                tape.value(&Point::default(), &mut Vec::new()),
                Point::default(),
            ),
        }
    }

    fn evaluate_anchor(&mut self, sides: &[Interval]) -> (Point, f64) {
        let mut point = [0.0; MOST_AXES];
        for (axis, &side) in sides.iter().enumerate() {
            point[axis] = anchor(side, self.is_whole[axis]);
        }
        let height = self.enclosures.tape.value(&point, &mut self.values);
        if height > self.summit.0 && height.is_finite() {
            self.summit = (height, point);
        }
        (point, height)
    }

    /// A bound on the log density along one axis of a cell, through its anchor.
    pub fn top_along(&mut self, cell: &Cell, axis: usize) -> f64 {
        let line = |(each, &side): (usize, &Interval)| match each == axis {
            true => side,
            false => Interval::point(anchor(side, self.is_whole[each])),
        };
        self.top(&Vec::from_iter(cell.sides.iter().enumerate().map(line)))
    }

    /// A bound on the log density across one axis of a cell, where the envelope is highest.
    pub fn top_across(&mut self, cell: &Cell, axis: usize) -> f64 {
        let (mut sides, slope) = (cell.sides.clone(), cell.ceiling.slopes[axis]);
        let end = Some(highest(sides[axis], slope)).filter(|end| end.is_finite() && slope != 0.0);
        sides[axis] = Interval::point(end.unwrap_or(anchor(sides[axis], self.is_whole[axis])));
        self.top(&sides)
    }

    fn top(&mut self, sides: &[Interval]) -> f64 {
        self.count += 1;
        let level = self.enclosures.over(sides).high;
        self.evaluate_anchor(sides);
        let relaxer = Relaxer {
            enclosures: &self.enclosures,
            values: &self.values,
            separates: false,
        };
        let plane = relaxer.plane(1.0, sides, &mut self.multiples);
        let corner = Vec::from_iter(
            sides
                .iter()
                .zip(plane.slopes)
                .map(|(&side, slope)| highest(side, slope)),
        );
        level.min(plane.above(&corner))
    }

    pub fn cell(&mut self, sides: Box<[Interval]>, parent: Option<&Cell>) -> Cell {
        self.count += 1;
        let range = self.enclosures.over(&sides);
        let mut cell = Cell {
            ceiling: Plane::level(range.high),
            top: range.high,
            floor: Plane::level(f64::INFINITY),
            mass: f64::NEG_INFINITY,
            sure_mass: f64::NEG_INFINITY,
            doubt: f64::NEG_INFINITY,
            depth: parent.map_or(0, |parent| parent.depth + 1),
            sides,
        };
        if range.high == f64::NEG_INFINITY {
            return cell;
        }
        let sides = &cell.sides;
        let (anchor, height) = self.evaluate_anchor(sides);
        let relaxer = Relaxer {
            enclosures: &self.enclosures,
            values: &self.values,
            separates: false,
        };
        let weigh = |plane: Plane, sign: f64| {
            let (mut corner, mut log_volume) = ([0.0; MOST_AXES], 0.0);
            for (axis, &side) in sides.iter().enumerate() {
                corner[axis] = highest(side, sign * plane.slopes[axis]);
                log_volume += log_length(side, plane.slopes[axis], self.is_whole[axis]);
            }
            let top = sign * plane.above(&corner[..sides.len()]);
            let mass = top + log_volume;
            (
                plane,
                top,
                if mass.is_nan() {
                    sign * f64::INFINITY
                } else {
                    mass
                },
            )
        };
        let mut tightest = |sign: f64, level: f64, inherited: Option<Plane>| {
            let is_endless = sides.iter().any(|side| side.width().is_infinite());
            let separate = is_endless.then(|| {
                Relaxer {
                    separates: true,
                    ..relaxer
                }
                .plane(sign, sides, &mut self.multiples)
            });
            let others = [relaxer.plane(sign, sides, &mut self.multiples)]
                .into_iter()
                .chain(separate)
                .chain(inherited);
            others.map(|plane| weigh(plane, sign)).fold(
                weigh(Plane::level(level), sign),
                |best, next| {
                    if sign * next.2 < sign * best.2 {
                        next
                    } else {
                        best
                    }
                },
            )
        };
        (cell.ceiling, cell.top, cell.mass) =
            tightest(1.0, range.high, parent.map(|parent| parent.ceiling));
        let is_hopeless = cell.ceiling.above(&anchor[..sides.len()]) > height + HOPELESS_GAP;
        if range.low > f64::NEG_INFINITY && !is_hopeless {
            (cell.floor, _, cell.sure_mass) = tightest(-1.0, -range.low, None);
        }
        cell.doubt = log_difference(Interval::new(cell.sure_mass, cell.mass));
        cell
    }
}

/// Where the bounds are made tight: the middle of a side, or near the inner end of a long one.
fn anchor(side: Interval, is_whole: bool) -> f64 {
    let nearest = 0_f64.clamp(side.low, side.high);
    let reach = 1.0
        + if side.width().is_finite() {
            0.25 * nearest.abs()
        } else {
            0.0
        };
    let middle = side
        .low
        .max(nearest - 2.0 * reach)
        .midpoint(side.high.min(nearest + 2.0 * reach));
    if is_whole { middle.round() } else { middle }
}

#[inline]
fn highest(side: Interval, slope: f64) -> f64 {
    if slope > 0.0 { side.high } else { side.low }
}

/// The logarithm of the integral or the sum along a side of exp(−|slope|·distance from one end).
fn log_length(side: Interval, slope: f64, is_whole: bool) -> f64 {
    let (length, rate) = (side.width() + f64::from(is_whole), slope.abs());
    if rate == 0.0 || rate * length < LEVEL {
        return length.ln();
    }
    let each = if is_whole { -(-rate).exp_m1() } else { rate };
    (-(-rate * length).exp_m1()).ln() - each.ln()
}

impl Cell {
    /// A point under the envelope, and the envelope's height there.
    #[inline]
    pub fn draw(&self, is_whole: &[bool], rng: &mut Stream) -> (Point, f64) {
        let (mut point, mut height) = ([0.0; MOST_AXES], self.top);
        for (axis, &side) in self.sides.iter().enumerate() {
            let (slope, uniform) = (self.ceiling.slopes[axis], rng.random::<f64>());
            let (length, rate) = (side.width() + f64::from(is_whole[axis]), slope.abs());
            let distance = match rate * length < LEVEL {
                true => uniform * length,
                false => -(uniform * (-rate * length).exp_m1()).ln_1p() / rate,
            };
            let distance = if is_whole[axis] {
                distance.floor()
            } else {
                distance
            };
            let corner = highest(side, slope);
            let z = if slope > 0.0 {
                corner - distance
            } else {
                corner + distance
            };
            point[axis] = z.clamp(side.low, side.high);
            height -= rate * (point[axis] - corner).abs();
        }
        (point, height)
    }

    #[cfg(test)]
    pub fn ceiling_at(&self, point: &Point) -> f64 {
        self.ceiling.above(&point[..self.sides.len()])
    }

    /// At most the log density at a point of the cell.
    #[inline]
    pub fn floor_at(&self, point: &Point) -> f64 {
        -self.floor.above(&point[..self.sides.len()])
    }
}

// Among unbounded cells the deepest comes first, so that a pole is reached quickly.
impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        self.doubt
            .total_cmp(&other.doubt)
            .then(self.depth.cmp(&other.depth))
    }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cell {}
