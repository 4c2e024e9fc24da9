//! The making of an envelope: how far it reaches, how fine it is, and what lies beyond it.

use super::cell::{Cell, Point, Surveyor};
use super::cover::Cover;
use super::frame::Frame;
use super::hat::Hat;
use super::marginal::Marginal;
use super::tape::Tape;
use crate::Stream;
use crate::formula::Interval;
use crate::language::{MOST_ROUNDING, Scale};

/// How far from the centre the cells go, and the shell around them: for a real coordinate, a whole
/// one, and a logarithm, which is followed further whenever its shell has mass.
const REAL_REACH: [f64; 2] = [1e90, 1e100];
const WHOLE_REACH: [f64; 2] = [1e14, 1e15];
const LOG_REACHES: [[f64; 2]; 3] = [[207.0, 230.0], [65_536.0, 131_072.0], REAL_REACH];
/// The logarithm of the share of the mass that may lie outside the cells, which is 10⁻¹⁸.
const NEGLIGIBLE: f64 = -41.5;
/// A tail is level unless its log density falls by this much across the shell.
const LEAST_FALL: f64 = 1e-6;
/// The other axes are held here while a tail is followed, since the centre may be the neck of a funnel.
const OFF_CENTRE: f64 = 0.618;
/// The cells are refined until they have cost what this many draws then will.
const NOMINAL_DRAWS: f64 = 50_000.0;
/// A cell costs about this many evaluations of the density.
const CELL_COST: f64 = 12.0;
/// Budgets, as cells times the cost of the tape. Past the second, a fair acceptance is enough.
const SLIGHT_WORK: u64 = 1 << 19;
const PATIENT_WORK: u64 = 1 << 22;
const MOST_WORK: u64 = 3 << 24;
/// A long tape may take more, up to so many cells, while each round takes this share off the
/// logarithm of the envelope's excess. Otherwise the limit would be one on the size of the data.
const HOPEFUL_WORK: u64 = 1 << 30;
const HOPEFUL_CELLS: u64 = 1 << 16;
const HOPEFUL_FALL: f64 = 0.2;
/// The frame is moved, at most so many times, to a mode whose log density is this much higher.
const MOST_MOVES: u32 = 3;
const FAR_HIGHER: f64 = 10.0;
/// However long the tape, this many cells may be made for each axis squared.
const LEAST_CELLS: u64 = 256;
const FAIR_ACCEPTANCE: f64 = 0.25;
const LEAST_ACCEPTANCE: f64 = 0.002;
/// Rounding is measured at as many proposals as take this work, within these numbers.
const ROUNDING_WORK: u64 = 1 << 16;
const ROUNDING_POINTS: [u64; 2] = [8, 512];

/// Why there is no envelope, and the axis at fault.
pub(super) enum Failure {
    Cancelled,
    /// The cells found a far higher mode than the frame's, near this point.
    Misplaced(Vec<f64>),
    Zero,
    /// No bound was found near this point.
    Unbounded(Vec<f64>),
    Loose,
    Rounding,
    /// The mass is not negligible, or not known to be, far out in this direction.
    Tail {
        axis: usize,
        is_upward: bool,
        is_sure: bool,
    },
}

pub(super) struct Built {
    pub hat: Hat,
    pub acceptance: f64,
    /// The share of proposals that the lower planes leave undecided.
    pub unsure: f64,
    /// How far rounding may move the log density.
    pub rounding: f64,
    /// Whether the mass outside the cells was bounded all the way to infinity.
    pub has_proved_tails: bool,
    /// A point at which the density is not small.
    pub typical: Vec<f64>,
}

struct Refined {
    hat: Hat,
    acceptance: f64,
    unsure: f64,
    typical: Vec<f64>,
}

/// Three boxes about the centre, each inside the next.
#[derive(Clone, Copy)]
enum Reach {
    Cells,
    Shell,
    Everything,
}

/// How much work an envelope is worth.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// Another route is at hand.
    Slight,
    Full,
}

struct Builder<'a> {
    tape: &'a Tape,
    frame: &'a Frame,
    surveyor: Surveyor<'a>,
    /// For each axis, its places among the reaches of a logarithm, downwards and upwards.
    depths: Vec<[usize; 2]>,
    /// The cells that may be made.
    budget: u64,
    /// The same, while the envelope falls quickly towards the density.
    hopeful_budget: u64,
    /// The cells that the latest good cover took.
    last_cells: u64,
    /// A higher summit than this calls for a new frame.
    move_above: f64,
}

/// The frame, the log density in it, and the envelope if there is one.
pub(super) fn build(marginal: &Marginal, effort: Effort) -> (Frame, Tape, Result<Built, Failure>) {
    let (mut start, mut moves) = (None, 0);
    loop {
        let frame = Frame::new(marginal, start);
        let tape = frame.tape(marginal);
        let built = build_in(&tape, &frame, effort, moves < MOST_MOVES);
        let Err(Failure::Misplaced(z)) = built else {
            return (frame, tape, built);
        };
        start = Some(
            (0..z.len())
                .map(|axis| frame.coordinate(axis, &z))
                .collect(),
        );
        moves += 1;
    }
}

fn build_in(tape: &Tape, frame: &Frame, effort: Effort, may_move: bool) -> Result<Built, Failure> {
    let axes = frame.scales.len();
    let is_whole = frame.scales.iter().map(|scale| scale.is_whole()).collect();
    let surveyor = Surveyor::new(tape, is_whole);
    let cells = |work: u64| (work / (tape.cost() + 48)).max(LEAST_CELLS * (axes * axes) as u64);
    let (work, hopeful_work) = match effort {
        Effort::Slight => (SLIGHT_WORK, SLIGHT_WORK),
        Effort::Full => (MOST_WORK, HOPEFUL_WORK),
    };
    let mut builder = Builder {
        tape,
        frame,
        move_above: if may_move {
            surveyor.summit.0 + FAR_HIGHER
        } else {
            f64::INFINITY
        },
        surveyor,
        depths: vec![[0; 2]; axes],
        budget: cells(work),
        last_cells: 0,
        hopeful_budget: cells(hopeful_work).min(HOPEFUL_CELLS),
    };
    let built = builder.finish();
    crate::cancel::checkpoint().map_err(|_| Failure::Cancelled)?;
    match (built, frame.runaway()) {
        (Err(_), Some((axis, is_upward))) => Err(Failure::Tail {
            axis,
            is_upward,
            is_sure: true,
        }),
        (Err(Failure::Loose), _) if builder.is_spoilt_at_centre() => Err(Failure::Rounding),
        (built, _) => built,
    }
}

impl Builder<'_> {
    fn sides(&self, reach: Reach) -> Box<[Interval]> {
        let reach = |reaches: [f64; 2]| {
            reaches
                .get(reach as usize)
                .copied()
                .unwrap_or(f64::INFINITY)
        };
        let side = |(axis, scale): (usize, &Scale)| {
            let (centre, step) = (self.frame.centre[axis], self.frame.directions[axis][axis]);
            let [down, up] = self.depths[axis].map(|depth| LOG_REACHES[depth]);
            let (down, up) = match *scale {
                Scale::Whole(low, high) => (centre - low, (high - centre).min(reach(WHOLE_REACH))),
                Scale::Real => (reach(REAL_REACH), reach(REAL_REACH)),
                Scale::Log { .. } | Scale::Logit(..) => (reach(down), reach(up)),
            };
            Interval::new(-down / step, up / step)
        };
        self.frame.scales.iter().enumerate().map(side).collect()
    }

    /// Starts again with a deeper axis whenever the mass at an end of it is not negligible.
    fn finish(&mut self) -> Result<Built, Failure> {
        self.deepen_where_high();
        loop {
            let Refined {
                hat,
                acceptance,
                unsure,
                typical,
            } = self.refine()?;
            let point = Vec::from_iter(typical.iter().map(|&z| Interval::point(z)));
            let rounding = self.surveyor.enclosures.over(&point).width();
            if rounding.is_nan()
                || rounding > MOST_ROUNDING
                || self.doubt(&hat) > MOST_ROUNDING * acceptance
            {
                return Err(Failure::Rounding);
            }
            let (allowed, spent) = (hat.mass + acceptance.ln() + NEGLIGIBLE, self.surveyor.count);
            let has_proved_tails = self
                .bound_outside(
                    Reach::Everything,
                    allowed,
                    spent / 4 + (self.budget / 32).clamp(64, 1024),
                )
                .is_ok();
            let shell = match has_proved_tails {
                true => Ok(()),
                false => self.bound_outside(Reach::Shell, allowed, spent.max(self.budget / 2)),
            };
            match shell {
                Err(Failure::Tail {
                    axis,
                    is_upward,
                    is_sure,
                }) if self.deepen(axis, is_upward, is_sure) => {}
                shell => {
                    let level = (!has_proved_tails).then(|| self.level_tail()).flatten();
                    let shell = shell.and(level.map_or(Ok(()), Err));
                    return shell.map(|()| Built {
                        hat,
                        acceptance,
                        unsure,
                        rounding,
                        has_proved_tails,
                        typical,
                    });
                }
            }
        }
    }

    fn is_spoilt_at_centre(&self) -> bool {
        let mut values = Vec::new();
        let is_finite = self.tape.value(&Point::default(), &mut values).is_finite();
        is_finite && self.tape.doubts(&values)[values.len() - 1].width() > MOST_ROUNDING
    }

    /// The share of the envelope's mass that rounding may misjudge, which one point cannot show.
    fn doubt(&self, hat: &Hat) -> f64 {
        let count =
            (ROUNDING_WORK / self.tape.cost()).clamp(ROUNDING_POINTS[0], ROUNDING_POINTS[1]);
        let (mut rng, mut values, mut total) = (Stream::new(2), Vec::new(), 0.0);
        for _ in 0..count {
            let (point, height, _) = hat.draw(&mut rng);
            self.tape.value(&point, &mut values);
            let Interval { low, high } = self.tape.doubts(&values)[values.len() - 1];
            total += (high - height).min(0.0).exp() - (low - height).min(0.0).exp();
        }
        total / count as f64
    }

    /// A direction in which the mass surely does not fall across the shell. However light the shell
    /// is, such a tail cannot be extrapolated.
    fn level_tail(&mut self) -> Option<Failure> {
        let (inner, outer) = (self.sides(Reach::Cells), self.sides(Reach::Shell));
        let scales = &self.frame.scales;
        let aside = |scale: &Scale| Interval::point(OFF_CENTRE * f64::from(!scale.is_whole()));
        for (axis, scale) in scales.iter().enumerate() {
            // A plain coordinate's mass is that in each factor of its distance.
            let mut log_mass_at = |z: f64| {
                let mut point = Vec::from_iter(scales.iter().map(aside));
                point[axis] = Interval::point(z);
                let is_plain = scale.is_plain() || self.depths[axis][usize::from(z > 0.0)] == 2;
                let stretch = if is_plain { z.abs().ln() } else { 0.0 };
                let height = self.surveyor.enclosures.over(&point);
                Interval::new(height.low + stretch, height.high + stretch)
            };
            for (near, far, is_upward) in [
                (inner[axis].low, outer[axis].low, false),
                (inner[axis].high, outer[axis].high, true),
            ] {
                let has_end =
                    matches!(*scale, Scale::Whole(_, high) if high.is_finite() || !is_upward);
                if !has_end && log_mass_at(far).low > log_mass_at(near).high - LEAST_FALL {
                    return Some(Failure::Tail {
                        axis,
                        is_upward,
                        is_sure: true,
                    });
                }
            }
        }
        None
    }

    /// Deepens at once where the density along an axis is still high at its end, which saves a round.
    fn deepen_where_high(&mut self) {
        for (axis, side) in self.sides(Reach::Cells).into_iter().enumerate() {
            for (end, is_upward) in [(side.low, false), (side.high, true)] {
                let mut point = Point::default();
                point[axis] = end;
                if !self.frame.scales[axis].is_plain()
                    && self.tape.value(&point, &mut Vec::new()) > self.surveyor.summit.0 + NEGLIGIBLE
                {
                    self.deepen(axis, is_upward, false);
                }
            }
        }
    }

    /// Whether an axis can be followed further in this direction, as it then will be.
    fn deepen(&mut self, axis: usize, is_upward: bool, has_mass: bool) -> bool {
        let depth = &mut self.depths[axis][usize::from(is_upward)];
        let is_worth = *depth == 0 || *depth == 1 && has_mass;
        *depth += usize::from(is_worth);
        is_worth && !self.frame.scales[axis].is_plain()
    }

    fn refine(&mut self) -> Result<Refined, Failure> {
        let (sides, start) = (self.sides(Reach::Cells), self.surveyor.count);
        let axes = sides.len();
        let mut cover = Cover::new(&mut self.surveyor, [sides]);
        // A deeper cover needs about as many cells as the last.
        let budget = (self.budget.saturating_sub(start).max(self.budget / 4)).max(self.last_cells * 3 / 2);
        let (mut count, mut excess) = (16, f64::INFINITY);
        loop {
            count += count / 2;
            let has_stopped = !cover.refine(&mut self.surveyor, start + count);
            let (summit, place) = self.surveyor.summit;
            if summit > self.move_above {
                return Err(Failure::Misplaced(place[..axes].to_vec()));
            }
            // In the frame, a normal law has about e times the mass of its summit for each axis.
            let earlier = std::mem::replace(&mut excess, cover.mass() - summit - axes as f64);
            let is_falling =
                excess < self.tape.cost() as f64 && excess < (1.0 - HOPEFUL_FALL) * earlier;
            let is_spent = 3 * count / 2 > budget;
            let is_last = has_stopped || is_spent && !(is_falling && count < self.hopeful_budget);
            let hat = Hat::new(cover.cells.iter(), &self.surveyor.is_whole);
            let Some(hat) = hat else {
                match cover.heaviest() {
                    None => return Err(Failure::Zero),
                    Some(cell) if is_last => return Err(self.unbounded(cell)),
                    Some(_) => continue,
                }
            };
            let trial = hat.trial(
                self.tape,
                0,
                if is_last {
                    4096.min(count)
                } else {
                    (count / 2).min(1024)
                },
            );
            let unsure = -(cover.sure_mass() - hat.mass).exp_m1();
            // In evaluations of the density: the work so far, and what a draw wastes.
            let spent = count as f64 * CELL_COST;
            let overhead = 20.0 / (self.tape.cost() + 1) as f64;
            let waste = (unsure + overhead * (1.0 - trial.acceptance)) / trial.acceptance;
            let is_slow = is_spent || count * self.tape.cost() > PATIENT_WORK;
            let is_enough =
                spent > NOMINAL_DRAWS * waste || is_slow && trial.acceptance > FAIR_ACCEPTANCE;
            if is_enough || is_last && trial.acceptance > LEAST_ACCEPTANCE {
                self.last_cells = count.min(self.hopeful_budget);
                return Ok(Refined {
                    hat,
                    acceptance: trial.acceptance.min(1.0),
                    unsure,
                    typical: trial.best[..axes].to_vec(),
                });
            } else if is_last {
                return Err(cover
                    .heaviest()
                    .and_then(|cell| self.far_out(cell, false))
                    .unwrap_or(Failure::Loose));
            }
        }
    }

    /// Shows that the mass from the cells out to a `reach` is below `allowed`, with `budget` more cells.
    fn bound_outside(&mut self, reach: Reach, allowed: f64, budget: u64) -> Result<(), Failure> {
        let (inner, mut sides, mut slabs) =
            (self.sides(Reach::Cells), self.sides(reach), Vec::new());
        for (axis, &inside) in inner.iter().enumerate() {
            let outside = sides[axis];
            for (low, high) in [(outside.low, inside.low), (inside.high, outside.high)] {
                if low < high {
                    sides[axis] = Interval::new(low, high);
                    slabs.push(sides.clone());
                }
            }
            sides[axis] = inside;
        }
        let (start, mut count) = (self.surveyor.count, 8);
        let mut cover = Cover::new(&mut self.surveyor, slabs);
        let mut goes_on = true;
        while cover.mass() > allowed {
            let surest = cover
                .cells
                .iter()
                .max_by(|a, b| a.sure_mass.total_cmp(&b.sure_mass));
            let failure = match surest.filter(|cell| cell.sure_mass > allowed) {
                Some(cell) => self.far_out(cell, true),
                None if !goes_on => cover
                    .heaviest()
                    .and_then(|cell| self.far_out(cell, false))
                    .or(Some(Failure::Loose)),
                None => None,
            };
            if let Some(failure) = failure {
                return Err(failure);
            }
            count = budget.min(count + count / 2);
            goes_on = cover.refine(&mut self.surveyor, start + count) && count < budget;
        }
        Ok(())
    }

    /// Blames the axis along which a cell lies farthest out, if it is a good way to the shell.
    fn far_out(&self, cell: &Cell, is_sure: bool) -> Option<Failure> {
        let inner = self.sides(Reach::Cells);
        let share = |axis: usize| {
            let (side, limit) = (cell.sides[axis], inner[axis]);
            let limit = if side.high > 0.0 {
                limit.high
            } else {
                -limit.low
            };
            match self.frame.scales[axis] {
                Scale::Whole(_, high) if high.is_finite() || side.high <= 0.0 => 0.0,
                Scale::Real | Scale::Whole(..) => side.abs().low.asinh() / limit.asinh(),
                _ if self.depths[axis][usize::from(side.high > 0.0)] == 2 => {
                    side.abs().low.asinh() / limit.asinh()
                }
                _ => side.abs().low / limit,
            }
        };
        let axis = (0..inner.len()).max_by(|&a, &b| share(a).total_cmp(&share(b)))?;
        (share(axis) > 0.25).then_some(Failure::Tail {
            axis,
            is_upward: cell.sides[axis].high > 0.0,
            is_sure,
        })
    }

    fn unbounded(&self, cell: &Cell) -> Failure {
        let nearest = cell
            .sides
            .iter()
            .map(|side| 0_f64.clamp(side.low, side.high));
        self.far_out(cell, false)
            .unwrap_or(Failure::Unbounded(nearest.collect()))
    }
}
