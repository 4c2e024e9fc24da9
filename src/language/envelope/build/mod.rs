//! The making of an envelope, and how fine it is.

mod tails;

use super::cell::{Point, Surveyor};
use super::cover::Cover;
use super::frame::Frame;
use super::hat::Hat;
use super::marginal::Marginal;
use super::tape::Tape;
use crate::Stream;
use crate::formula::Interval;
use crate::language::MOST_ROUNDING;
use tails::{NEGLIGIBLE, Reach};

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

    fn refine(&mut self) -> Result<Refined, Failure> {
        let (sides, start) = (self.sides(Reach::Cells), self.surveyor.count);
        let axes = sides.len();
        let mut cover = Cover::new(&mut self.surveyor, [sides]);
        // A deeper cover needs about as many cells as the last.
        let budget =
            (self.budget.saturating_sub(start).max(self.budget / 4)).max(self.last_cells * 3 / 2);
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
}
