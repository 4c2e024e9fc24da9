//! The dominating process, run backwards for one mean lifetime.

use std::hint::select_unpredictable;

use rand::Rng;

use super::Point;
use super::ground::Ground;
use crate::variate::{poisson, split_at_rank};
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
    /// The number of points after the step.
    pub(super) survivors: usize,
}

/// How many of the step's births come after a point's death, or, if it outlives the step, the
/// bitwise complement of the slot that it then has.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Fate(i32);

impl Fate {
    /// The fate of a point that is alive at no birth.
    pub(super) const UNBORN: Self = Self(i32::MAX);

    fn survivor(slot: usize) -> Self {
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

    /// The fate of a copy of the point, which lives as long but is not carried to the next step.
    #[inline]
    pub(super) fn of_image(self) -> Self {
        Self(self.0.max(0))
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
        ground: &Ground,
        rng: &mut Stream,
    ) -> Self {
        let survivors = points.len();
        let (elders, newborn) = fates(survivors, mean, rng);
        // Places play no part in the order of events, so the points that die get theirs only now.
        let deaths = elders.len() + newborn.len() - survivors;
        ground.scatter(points, deaths, rng);
        let mut unused = survivors;
        let mut offset_of = |fate: &Fate| {
            let index = select_unpredictable(fate.survives(), fate.slot() as usize, unused);
            unused += usize::from(!fate.survives());
            points[index]
        };
        let offsets = newborn.iter().map(&mut offset_of).collect();
        let earlier: Vec<Point> = elders.iter().map(offset_of).collect();
        points.clear();
        points.extend_from_slice(&earlier);
        Self {
            elders,
            newborn,
            offsets,
            marks: Seed::new(rng),
            survivors,
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of::<Fate>() * (self.elders.capacity() + self.newborn.capacity())
            + size_of::<Point>() * self.offsets.capacity()
    }
}

/// The fates of the elders and of the newborn, in a step that ends with `survivors` points.
///
/// The process is reversible. On the way back points appear at rate `mean`, which are deaths on
/// the way forward, and each vanishes at rate 1, which is its birth. Only the order of these
/// events matters, so they happen at the ticks of a faster clock, whose times are never drawn.
fn fates(survivors: usize, mean: f64, rng: &mut Stream) -> (Vec<Fate>, Vec<Fate>) {
    let headroom = 2 * (mean as usize).isqrt() + 2;
    let mut alive = Vec::with_capacity(survivors + headroom);
    alive.extend((0..survivors).map(Fate::survivor));
    let mut newborn = Vec::new();
    let mut time_left = 1.0;
    loop {
        let places = alive.len() + headroom;
        let rate = places + mean.ceil() as usize;
        let ticks = poisson(rate as f64 * time_left, rng);
        let clock = Clock {
            places,
            rate: rate as u64,
            appearing: (mean / rate as f64 * 2.0_f64.powi(64)) as u64,
        };
        let Some(used) = clock.run(ticks, &mut alive, &mut newborn, rng) else {
            // The copy drops the spare room.
            return (alive, newborn.to_vec());
        };
        // The clock is too slow for more points. Its last tick was an order statistic of uniforms.
        let [_, share_left] = split_at_rank(used as f64, ticks as f64, rng);
        time_left *= share_left;
    }
}

/// A Poisson clock that is fast enough while there are at most `places` points.
///
/// Each tick draws a word. The lowest words choose a place, whose point vanishes if it has one. The
/// highest make a point appear.
struct Clock {
    places: usize,
    rate: u64,
    /// How many words make a point appear.
    appearing: u64,
}

impl Clock {
    /// Runs for `ticks` ticks, unless the places fill up: then it returns the ticks used.
    fn run(
        &self,
        ticks: usize,
        alive: &mut Vec<Fate>,
        newborn: &mut Vec<Fate>,
        rng: &mut Stream,
    ) -> Option<usize> {
        let (mut count, mut births) = (alive.len(), newborn.len());
        alive.resize(self.places, Fate::UNBORN);
        newborn.resize(births + ticks, Fate::UNBORN);
        let (slots, born) = (&mut alive[..], &mut newborn[..]);
        let mut used = 0;
        // What a tick does is a coin toss, so every tick makes the same writes, some to no effect.
        while used < ticks && count < slots.len() {
            let word = rng.next_u64();
            let place = ((u128::from(word) * u128::from(self.rate)) >> 64) as usize;
            let (vanishes, appears) = (place < count, !word < self.appearing);
            let (place, last) = (place.min(count), count - usize::from(vanishes));
            slots[count] = Fate(births as i32);
            born[births] = slots[place];
            slots[place] = slots[last];
            births += usize::from(vanishes);
            count = last + usize::from(appears);
            used += 1;
        }
        alive.truncate(count);
        newborn.truncate(births);
        (count == self.places).then_some(used)
    }
}
