//! The dominating process, run backwards for one mean lifetime.

use std::hint::select_unpredictable;

use rand::RngExt;
use rand_distr::Exp1;

use super::{Point, Window};
use crate::{Seed, Stream};

/// The noise of one step of a [`PointProcess`](super::PointProcess): what the dominating process
/// did in one mean lifetime, and a mark for each birth.
///
/// ```
/// use perfectsim::point_process::{BirthsAndDeaths, Window};
/// use perfectsim::{Dominated, Stream, models::Strauss};
///
/// let (model, mut rng) = (Strauss::new(100.0, 0.5, 0.05, Window::UNIT)?, Stream::new(1));
/// let mut dominator = model.stationary(&mut rng);
/// let noise: BirthsAndDeaths = model.step_back(&mut dominator, &mut rng);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct BirthsAndDeaths {
    /// The fate of each point that was there before the step, by its slot.
    pub(super) elders: Vec<Fate>,
    /// The fate and the offset of each point born, the latest first.
    pub(super) newborn: Vec<Fate>,
    pub(super) offsets: Vec<Point>,
    pub(super) marks: Seed,
}

/// How many of the step's births come after a point's death, or, if it outlives the step, the
/// bitwise complement of the slot that it then has.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Fate(i32);

impl Fate {
    pub(super) fn survivor(slot: usize) -> Self {
        Self(!(slot as i32))
    }

    /// Whether the point has not yet died at a birth, counted from the latest.
    #[inline]
    pub(super) fn lives_to_see(self, birth: usize) -> bool {
        self.0 <= birth as i32
    }

    #[inline]
    pub(super) fn survives(self) -> bool {
        self.0 < 0
    }

    /// The slot after the step, if the point [survives](Self::survives).
    #[inline]
    pub(super) fn slot(self) -> u32 {
        !self.0 as u32
    }
}

impl BirthsAndDeaths {
    /// Moves `points`, which has `mean` points on average, one step into the past.
    pub(super) fn before(
        points: &mut Vec<Point>,
        mean: f64,
        window: &Window,
        rng: &mut Stream,
    ) -> Self {
        let survivors = points.len();
        let (elders, newborn) = fates(survivors, mean, rng);
        // Places play no part in the order of events, so the points that die get theirs only now.
        let deaths = elders.len() + newborn.len() - survivors;
        points.extend(uniform_offsets(deaths, window, rng));
        let mut unused = survivors;
        let mut offset_of = |fate: &Fate| {
            let index = select_unpredictable(fate.survives(), fate.slot() as usize, unused);
            unused += usize::from(!fate.survives());
            points[index]
        };
        let offsets = newborn.iter().map(&mut offset_of).collect();
        *points = elders.iter().map(offset_of).collect();
        Self {
            elders,
            newborn,
            offsets,
            marks: Seed::new(rng),
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of::<Fate>() * (self.elders.capacity() + self.newborn.capacity())
            + size_of::<Point>() * self.offsets.capacity()
    }
}

pub(super) fn uniform_offsets(
    count: usize,
    window: &Window,
    rng: &mut Stream,
) -> impl Iterator<Item = Point> {
    let (width, height) = (window.width(), window.height());
    (0..count).map(move |_| (width * rng.random::<f64>(), height * rng.random::<f64>()))
}

/// The fates of the elders and of the newborn, in a step that ends with `survivors` points.
///
/// The process is reversible. On the way back points appear at rate `mean`, which are deaths on
/// the way forward, and each vanishes at rate 1, which is its birth. Which comes next is a coin
/// toss, so the loop is written without a branch on it.
fn fates(survivors: usize, mean: f64, rng: &mut Stream) -> (Vec<Fate>, Vec<Fate>) {
    let room = survivors + 4 * survivors.isqrt() + 8;
    let mut alive: Vec<Fate> = (0..room).map(Fate::survivor).collect();
    let mut newborn = vec![Fate::default(); room];
    let (mut count, mut births) = (survivors, 0);
    let mut time = 0.0;
    loop {
        let size = f64::from(count as u32);
        time += rng.sample::<f64, _>(Exp1) / (size + mean);
        if time >= 1.0 || time.is_nan() {
            break;
        }
        if count >= alive.len() || births >= newborn.len() {
            for list in [&mut alive, &mut newborn] {
                list.resize(list.len() + list.len() / 8 + 8, Fate::default());
            }
        }
        let uniform: f64 = rng.random();
        // This is uniform·(size + mean) < size, with the arithmetic not waiting for the count.
        let is_birth = ((mean * uniform / (1.0 - uniform)) as u32 as usize) < count;
        let last = count - usize::from(is_birth);
        let chosen = ((uniform * (size + mean)) as u32 as usize).min(last);
        let chosen = select_unpredictable(is_birth, chosen, count);
        alive[count] = Fate(births as i32);
        newborn[births] = alive[chosen];
        alive[chosen] = alive[last];
        births += usize::from(is_birth);
        count = last + usize::from(!is_birth);
    }
    alive.truncate(count);
    newborn.truncate(births);
    (alive, newborn)
}
