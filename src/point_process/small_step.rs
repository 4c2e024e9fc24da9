//! One step of a small pattern whose pair factor is tabulated. It decides as the general step does.

use std::hint::select_unpredictable;

use rand::RngExt;

use super::bands::{BandSets, Bands};
use super::births::not_dominated;
use super::ground::is_nowhere;
use super::lifetime::Fate;
use super::pattern::Member;
use super::squeeze::{Squeeze, UNTOUCHED};
use super::{BirthsAndDeaths, ConditionalIntensity, Pattern, Point, PointProcess};
use crate::Fault;

#[derive(Clone, Copy)]
struct Life {
    offset: Point,
    fate: Fate,
    certain: bool,
}

impl Life {
    #[inline(always)]
    fn squared_distance(&self, (x, y): Point) -> f64 {
        let (dx, dy) = (self.offset.0 - x, self.offset.1 - y);
        dx * dx + dy * dy
    }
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
        advance(
            bands,
            squeeze,
            self.range_squared,
            &exact,
            &mut pattern.members,
            noise,
        )
    }
}

/// The takers of a birth at an offset, from its uniform and its neighbours in each pattern.
type Exact<'a> = dyn Fn(Point, f64, &[Vec<Point>; 2]) -> Result<[bool; 2], Fault> + 'a;

fn advance(
    bands: Bands,
    squeeze: &Squeeze,
    range_squared: f64,
    exact: &Exact,
    members: &mut Vec<Member>,
    noise: &BirthsAndDeaths,
) -> Result<(), Fault> {
    let (elders, count) = (members.len(), members.len() + noise.newborn.len());
    let mut lives = Vec::with_capacity(count);
    for member in members.iter() {
        let fate = noise.elders.get(member.slot as usize);
        lives.push(Life {
            offset: member.offset,
            fate: *fate.ok_or_else(not_dominated)?,
            certain: member.certain,
        });
    }
    let newborn = noise.newborn.iter().zip(&noise.offsets).rev();
    lives.extend(newborn.map(|(&fate, &offset)| Life {
        offset,
        fate,
        certain: false,
    }));
    let offsets = lives.iter().map(|life| life.offset).enumerate();
    let mut sets = BandSets::new(bands, count, offsets.filter(|point| !is_nowhere(point.1)));
    (0..elders).for_each(|number| sets.add_if(true, number));

    let mut marks = noise.marks.stream();
    for number in elders..count {
        let (birth, offset) = (count - 1 - number, lives[number].offset);
        if is_nowhere(offset) {
            lives[number].fate = Fate::UNBORN;
            continue;
        }
        let (uniform, mut products) = (marks.random(), UNTOUCHED);
        sets.visit(offset, |other| {
            let other = &lives[other];
            let is_alive = other.fate.lives_to_see(birth);
            squeeze.multiply(
                &mut products,
                other.squared_distance(offset),
                is_alive,
                other.certain,
            );
        });
        let [certain, possible] = match Squeeze::takers(products, uniform) {
            Some(takers) => takers,
            None => exact(
                offset,
                uniform,
                &neighbours(&sets, &lives, birth, offset, range_squared),
            )?,
        };
        sets.add_if(possible, number);
        let life = &mut lives[number];
        (life.certain, life.fate) = (
            certain,
            select_unpredictable(possible, life.fate, Fate::UNBORN),
        );
    }

    members.resize(noise.survivors + 1, Member::default());
    let mut kept = 0;
    for life in &lives {
        members[kept] = Member {
            offset: life.offset,
            slot: life.fate.slot(),
            certain: life.certain,
            kind: 0,
        };
        kept += usize::from(life.fate.survives());
    }
    members.truncate(kept);
    Ok(())
}

/// A birth's neighbours in the lower pattern, and those in the upper.
#[cold]
fn neighbours(
    sets: &BandSets,
    lives: &[Life],
    birth: usize,
    offset: Point,
    range_squared: f64,
) -> [Vec<Point>; 2] {
    let (mut lower, mut upper) = (Vec::new(), Vec::new());
    sets.visit(offset, |other| {
        let other = &lives[other];
        if other.fate.lives_to_see(birth) && other.squared_distance(offset) < range_squared {
            lower.extend(other.certain.then_some(other.offset));
            upper.push(other.offset);
        }
    });
    [lower, upper]
}
