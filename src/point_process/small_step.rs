//! One step of a small pattern whose pair factor is tabulated. It decides as the general step does.

use std::cell::Cell;
use std::hint::select_unpredictable;

use rand::RngExt;

use super::bands::{BandSearch, Bands};
use super::births::not_dominated;
use super::ground::is_nowhere;
use super::lifetime::Fate;
use super::pattern::Member;
use super::squeeze::{NO_EFFECT, Squeeze, UNTOUCHED};
use super::{BirthsAndDeaths, ConditionalIntensity, Pattern, Point, PointProcess};
use crate::Fault;

thread_local! {
    /// A step is so short that allocating its memory would be a large part of it.
    static SPARE: Cell<Step> = Cell::default();
}

/// A member of the pattern before the step, or a birth.
#[derive(Clone, Copy)]
struct Life {
    offset: Point,
    fate: Fate,
    /// Counted from the latest of the step.
    birth: u32,
    /// Its mark over the bound.
    uniform: f64,
}

impl Life {
    #[inline(always)]
    fn squared_distance(&self, other: &Self) -> f64 {
        let (dx, dy) = (
            self.offset.0 - other.offset.0,
            self.offset.1 - other.offset.1,
        );
        dx * dx + dy * dy
    }
}

/// A birth, and a point that is in range and alive then, by their numbers.
#[derive(Clone, Copy, Default)]
struct Pair {
    later: u32,
    earlier: u32,
    bin: u8,
}

#[derive(Default)]
struct Step {
    /// The members, and then the births in order.
    lives: Vec<Life>,
    /// Whether the lower pattern holds each, and whether the upper does.
    holders: Vec<[bool; 2]>,
    pairs: Vec<Pair>,
    search: BandSearch,
}

impl<I: ConditionalIntensity> PointProcess<I> {
    pub(super) fn advance_small(
        &self,
        bands: Bands,
        squeeze: &Squeeze,
        pattern: &mut Pattern,
        noise: &BirthsAndDeaths,
    ) -> Result<(), Fault> {
        let exact = |offset, mark, neighbours: &[Vec<Point>; 2]| {
            let given = |offsets: &Vec<Point>| {
                let points = Vec::from_iter(offsets.iter().map(|&offset| self.place(offset)));
                self.checked(self.place(offset), &points)
            };
            let possible = self.bound * mark < given(&neighbours[0])?;
            Ok([
                possible & (self.bound * mark < given(&neighbours[1])?),
                possible,
            ])
        };
        if pattern.window != Some(self.window) && !pattern.is_empty() {
            return Err(not_dominated());
        }
        pattern.window = Some(self.window);
        let mut step = SPARE.take();
        step.list_lives(&pattern.members, noise)?;
        let pairs = step.find_pairs(bands, squeeze, pattern.members.len());
        step.decide(pairs, squeeze, self.range_squared, &exact)?;
        step.keep_survivors(&mut pattern.members, noise.survivors);
        SPARE.set(step);
        Ok(())
    }
}

/// The takers of a birth at an offset, from its uniform and its neighbours in each pattern.
type Exact<'a> = dyn Fn(Point, f64, &[Vec<Point>; 2]) -> Result<[bool; 2], Fault> + 'a;

// Each part is quicker with the registers to itself.
impl Step {
    /// Both patterns hold every birth, until a neighbour says otherwise.
    #[inline(never)]
    fn list_lives(&mut self, members: &[Member], noise: &BirthsAndDeaths) -> Result<(), Fault> {
        let Self { lives, holders, .. } = self;
        let fate = |member: &Member| noise.elders.get(member.slot as usize).copied();
        if !members.iter().all(|member| fate(member).is_some()) {
            return Err(not_dominated());
        }
        lives.clear();
        lives.extend(members.iter().map(|member| Life {
            offset: member.offset,
            fate: fate(member).unwrap_or(Fate::UNBORN),
            birth: 0,
            uniform: 0.0,
        }));
        let mut marks = noise.marks.stream();
        let newborn = noise.newborn.iter().zip(&noise.offsets).enumerate().rev();
        let placed = newborn.filter(|(_, (_, offset))| !is_nowhere(**offset));
        lives.extend(placed.map(|(birth, (&fate, &offset))| Life {
            offset,
            fate,
            birth: birth as u32,
            uniform: marks.random(),
        }));
        holders.clear();
        holders.extend(members.iter().map(|member| [member.certain, true]));
        holders.resize(lives.len(), [true; 2]);
        Ok(())
    }

    /// Lists the pairs in order of birth, and counts them.
    #[inline(never)]
    fn find_pairs(&mut self, bands: Bands, squeeze: &Squeeze, elders: usize) -> usize {
        let (lives, pairs, mut count) = (&self.lives[..], &mut self.pairs, 0);
        let offsets = lives.iter().map(|life| life.offset);
        self.search.visit(bands, offsets, elders, |later, earlier| {
            let (birth, other) = (&lives[later], &lives[earlier]);
            let is_alive = other.fate.lives_to_see(birth.birth as usize);
            let bin = squeeze.bin(other.squared_distance(birth), is_alive);
            if count == pairs.len() {
                pairs.push(Pair::default());
            }
            pairs[count] = Pair {
                later: later as u32,
                earlier: earlier as u32,
                bin,
            };
            count += usize::from(bin != NO_EFFECT);
        });
        count
    }

    /// Judges a birth again after each of its pairs, and the last judgement stands.
    #[inline(never)]
    fn decide(
        &mut self,
        count: usize,
        squeeze: &Squeeze,
        range_squared: f64,
        exact: &Exact,
    ) -> Result<(), Fault> {
        let (lives, pairs) = (&self.lives[..], &self.pairs[..count]);
        let (holders, mut products) = (&mut self.holders[..], UNTOUCHED);
        for (place, pair) in pairs.iter().enumerate() {
            let ([certain, possible], birth) =
                (holders[pair.earlier as usize], &lives[pair.later as usize]);
            let bin = select_unpredictable(possible, pair.bin, NO_EFFECT);
            squeeze.multiply(&mut products, bin, certain);
            let is_last = pairs
                .get(place + 1)
                .is_none_or(|next| next.later != pair.later);
            holders[pair.later as usize] = match Squeeze::takers(products, birth.uniform) {
                Some(takers) => takers,
                None if is_last => {
                    let near = neighbours(lives, holders, &pairs[..=place], range_squared);
                    exact(birth.offset, birth.uniform, &near)?
                }
                None => [true; 2],
            };
            products = [products, UNTOUCHED][usize::from(is_last)];
        }
        Ok(())
    }

    #[inline(never)]
    fn keep_survivors(&self, members: &mut Vec<Member>, most: usize) {
        members.resize(most + 1, Member::default());
        let mut kept = 0;
        for (life, &[certain, possible]) in self.lives.iter().zip(&self.holders) {
            members[kept] = Member {
                offset: life.offset,
                slot: life.fate.slot(),
                certain,
                kind: 0,
            };
            kept += usize::from(life.fate.survives() & possible);
        }
        members.truncate(kept);
    }
}

/// The last pair's birth has these neighbours in the lower pattern, and these in the upper.
#[cold]
fn neighbours(
    lives: &[Life],
    holders: &[[bool; 2]],
    pairs: &[Pair],
    range_squared: f64,
) -> [Vec<Point>; 2] {
    let own = pairs.chunk_by(|a, b| a.later == b.later).next_back();
    [0, 1].map(|pattern| {
        let near = own.into_iter().flatten().filter_map(|pair| {
            let (birth, other) = (&lives[pair.later as usize], &lives[pair.earlier as usize]);
            let is_near = other.squared_distance(birth) < range_squared;
            (is_near && holders[pair.earlier as usize][pattern]).then_some(other.offset)
        });
        near.collect()
    })
}

#[cfg(test)]
mod tests {
    use crate::point_process::{Pairwise, PointProcess, Window};
    use crate::{Error, Sampler};

    #[test]
    fn it_decides_as_the_general_step_does() -> Result<(), Error> {
        let window = Window::new(0.0, 1.25, 0.0, 0.8)?;
        let factors: [fn(f64) -> f64; 3] = [|_| 0.0, |_| 0.5, |distance| 9.0 * distance];
        for (intensity, range) in [(0.3, 0.1), (30.0, 0.1), (100.0, 0.05), (235.0, 0.03)] {
            for (factor, trend) in factors.into_iter().zip(["1", "1", "abs(sin(9*x))"]) {
                let pairwise = Pairwise::rising(intensity, range, factor)?;
                let small = PointProcess::with_trend(pairwise, window, trend)?;
                let mut general = small.clone();
                assert!(general.bands.take().is_some() && general.squeeze.take().is_some());
                let [ours, theirs] = [&small, &general].map(|process| {
                    Result::<Vec<_>, _>::from_iter(Sampler::new(process, 1).draws(0..40).timed())
                });
                assert_eq!(ours?, theirs?);
            }
        }
        Ok(())
    }
}
