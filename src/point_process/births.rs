//! Which births the lower and the upper pattern take.

use rand::RngExt;

use super::grid::{Grid, Membership};
use super::ground::is_nowhere;
use super::pattern::Member;
use super::squeeze::{Squeeze, UNTOUCHED};
use super::{
    BirthsAndDeaths, ConditionalIntensity, Interaction, Pairwise, Pattern, Point, PointProcess,
};
use crate::{Fault, cancel};

/// The relative error that rounding may leave in an intensity.
const ROUNDING: f64 = 1e-12;
/// The most neighbours that the quick search can hold.
const FEW: usize = 64;
/// A step looks for a cancellation once in this many births.
const BIRTHS_UNWATCHED: usize = 1024;

/// A birth of the dominating process. A pattern takes it if its intensity there exceeds the mark.
struct Birth {
    /// Counted from the latest of the step.
    index: usize,
    offset: Point,
    mark: f64,
}

/// Room for a birth's neighbours.
struct Few {
    /// Those in the lower pattern, and those in the upper.
    apart: [[Point; FEW]; 2],
    /// Those in the upper, each with whether the lower holds it.
    flagged: [(Point, bool); FEW],
}

impl<I: ConditionalIntensity> PointProcess<I> {
    /// Steps an upper pattern, and the lower pattern of its certain members.
    pub(super) fn advance(
        &self,
        pattern: &mut Pattern,
        noise: &BirthsAndDeaths,
    ) -> Result<(), Fault> {
        let squeeze = self.squeeze.as_deref();
        if let Some((bands, squeeze)) = self.bands.zip(squeeze) {
            return self.advance_small(bands, squeeze, pattern, noise);
        }
        let mut upper = Grid::new(self.cells, pattern.len() + noise.newborn.len());
        // In a crowd, the few certain points would be slow to find among the rest.
        let mut lower = self.is_crowded().then(|| Grid::new(self.cells, 0));
        let ours = pattern.window == Some(self.window);
        for member in &pattern.members {
            let fate = noise.elders.get(member.slot as usize).filter(|_| ours);
            let &fate = fate.ok_or_else(not_dominated)?;
            upper.insert(member.offset, fate, member.certain);
            if let Some(lower) = &mut lower
                && member.certain
            {
                lower.insert(member.offset, fate, true);
            }
        }

        let mut few = Few {
            apart: [[(0.0, 0.0); FEW]; 2],
            flagged: [((0.0, 0.0), false); FEW],
        };
        let mut many = Vec::new();
        let mut marks = noise.marks.stream();
        for (index, (&fate, &offset)) in noise.newborn.iter().zip(&noise.offsets).enumerate().rev()
        {
            if (index + 1) % BIRTHS_UNWATCHED == 0 {
                cancel::checkpoint()?;
            }
            if is_nowhere(offset) {
                continue;
            }
            let uniform: f64 = marks.random();
            let squeezed = match squeeze {
                Some(squeeze) => {
                    let mut products = UNTOUCHED;
                    upper.around(offset).visit(|(entry, distance)| {
                        let (is_alive, certain) = (
                            entry.fate.lives_to_see(index),
                            entry.membership.lower() == 1,
                        );
                        squeeze.multiply(&mut products, squeeze.bin(distance, is_alive), certain);
                    });
                    Squeeze::takers(products, uniform)
                }
                None => None,
            };
            let [certain, possible] = match squeezed {
                Some(takers) => takers,
                None => {
                    let birth = Birth {
                        index,
                        offset,
                        mark: self.bound * uniform,
                    };
                    self.takers(&birth, lower.as_ref(), &upper, &mut few, &mut many)?
                }
            };
            match &mut lower {
                None => upper.insert_if(possible, offset, fate, certain),
                Some(lower) => {
                    for (grid, taken) in [(lower, certain), (&mut upper, possible)] {
                        if taken {
                            grid.insert(offset, fate, certain);
                        }
                    }
                }
            }
        }

        self.keep_survivors(&upper, noise, pattern);
        Ok(())
    }

    /// Survivors stay in order of birth, which no look-back changes.
    fn keep_survivors(&self, grid: &Grid, noise: &BirthsAndDeaths, pattern: &mut Pattern) {
        let members = &mut pattern.members;
        members.resize(noise.survivors + 1, Member::default());
        let mut kept = 0;
        for entry in &grid.entries {
            members[kept] = Member {
                offset: entry.offset,
                slot: entry.fate.slot(),
                certain: entry.membership.lower() == 1,
                kind: self.kind(entry.offset),
            };
            kept += usize::from(entry.fate.survives());
        }
        members.truncate(kept);
        // Only here can a draw hold points from before the look-back, whose births are unknown.
        if self.is_poisson() {
            members.sort_unstable_by_key(|member| member.slot);
        }
        pattern.window = Some(self.window);
    }

    /// Whether the lower pattern takes the birth, and whether the upper does.
    #[inline(always)]
    fn takers(
        &self,
        birth: &Birth,
        lower: Option<&Grid>,
        upper: &Grid,
        few: &mut Few,
        many: &mut Vec<Point>,
    ) -> Result<[bool; 2], Fault> {
        if birth.mark < self.floor {
            return Ok([true; 2]);
        }
        let quick = match (lower, self.intensity.as_pairwise()) {
            (None, Some(pairwise)) => {
                self.search_pairs(pairwise, birth, upper, &mut few.flagged)?
            }
            (None, None) => self.search_few(birth, upper, &mut few.apart)?,
            (Some(_), _) => None,
        };
        let intensities = match quick {
            Some(intensities) => intensities,
            None => self.search_many(birth, [lower.unwrap_or(upper), upper], many)?,
        };
        let [least, most] = self.crossed_over(intensities);
        let possible = birth.mark < most;
        Ok([(birth.mark < least) & possible, possible])
    }

    /// Kendall's crossover: under repulsion, each pattern is judged by the other's points.
    #[inline(always)]
    fn crossed_over(&self, [given_lower, given_upper]: [f64; 2]) -> [f64; 2] {
        match self.intensity.interaction() {
            Interaction::Repulsive => [given_upper, given_lower],
            Interaction::Attractive => [given_lower, given_upper],
        }
    }

    /// The intensities given the lower and the upper pattern, unless there are too many neighbours.
    #[inline(always)]
    fn search_few(
        &self,
        birth: &Birth,
        grid: &Grid,
        [lower, upper]: &mut [[Point; FEW]; 2],
    ) -> Result<Option<[f64; 2]>, Fault> {
        let mut held = Membership::default();
        // Each candidate is written, and kept by counting it, since a branch would be a coin toss.
        grid.around(birth.offset).visit(|(entry, distance)| {
            let point = self.place(entry.offset);
            (lower[held.lower() % FEW], upper[held.upper() % FEW]) = (point, point);
            let near = distance < self.range_squared;
            held.add_if(
                [near, entry.fate.lives_to_see(birth.index)],
                entry.membership,
            );
        });
        let (certain, possible) = (held.lower(), held.upper());
        if possible >= FEW {
            return Ok(None);
        }
        let (lower, upper) = (&lower[..certain], &upper[..possible]);
        let point = self.place(birth.offset);
        let intensities = [self.checked(point, lower)?, self.checked(point, upper)?];
        self.check_direction(intensities[0], intensities[1])?;
        Ok(Some(intensities))
    }

    /// As [`search_few`](Self::search_few), up to the side of the mark that each intensity is on.
    #[inline(always)]
    fn search_pairs(
        &self,
        pairwise: &Pairwise,
        birth: &Birth,
        grid: &Grid,
        near: &mut [(Point, bool); FEW],
    ) -> Result<Option<[f64; 2]>, Fault> {
        let mut count = 0;
        grid.around(birth.offset).visit(|(entry, distance)| {
            near[count % FEW] = (entry.offset, entry.membership.lower() == 1);
            count +=
                usize::from((distance < self.range_squared) & entry.fate.lives_to_see(birth.index));
        });
        if count >= FEW {
            return Ok(None);
        }
        let intensities = pairwise.given_each(birth.offset, &near[..count], birth.mark);
        intensities.map(Some).map_err(|factor| {
            Fault::Other(format!(
                "a pair's factor is {factor}, which is not between 0 and 1"
            ))
        })
    }

    /// For each pattern, an intensity on the same side of the mark as the true one.
    #[inline(never)]
    fn search_many(
        &self,
        birth: &Birth,
        grids: [&Grid; 2],
        neighbours: &mut Vec<Point>,
    ) -> Result<[f64; 2], Fault> {
        let point = self.place(birth.offset);
        let attractive = self.intensity.interaction() == Interaction::Attractive;
        let mut intensities = [self.checked(point, &[])?; 2];
        for ((grid, certain_only), intensity) in
            grids.into_iter().zip([true, false]).zip(&mut intensities)
        {
            let mut near = grid.around(birth.offset).filter(|(entry, distance)| {
                (*distance < self.range_squared)
                    & entry.fate.lives_to_see(birth.index)
                    & ((entry.membership.lower() == 1) | !certain_only)
            });
            neighbours.clear();
            // More neighbours move the intensity one way only, so past the mark it stays past.
            while (birth.mark < *intensity) != attractive {
                let known = neighbours.len();
                let more = near.by_ref().take(known.max(1));
                neighbours.extend(more.map(|(entry, _)| self.place(entry.offset)));
                if neighbours.len() == known {
                    break;
                }
                let given_more = self.checked(point, neighbours)?;
                self.check_direction(*intensity, given_more)?;
                *intensity = given_more;
            }
        }
        let [least, most] = self.crossed_over(intensities);
        if (most..least).contains(&birth.mark) {
            self.check_direction(intensities[0], intensities[1])?;
        }
        Ok(intensities)
    }

    #[inline(always)]
    pub(super) fn checked(&self, point: Point, neighbours: &[Point]) -> Result<f64, Fault> {
        let value = self.intensity.intensity(point, neighbours);
        if value >= self.floor * (1.0 - ROUNDING) && value <= self.bound * (1.0 + ROUNDING) {
            Ok(value)
        } else {
            Err(self.out_of_limits(value, neighbours.len()))
        }
    }

    #[inline(always)]
    fn check_direction(&self, given_fewer: f64, given_more: f64) -> Result<(), Fault> {
        let holds = match self.intensity.interaction() {
            Interaction::Repulsive => given_more <= given_fewer * (1.0 + ROUNDING),
            Interaction::Attractive => given_fewer <= given_more * (1.0 + ROUNDING),
        };
        if holds {
            Ok(())
        } else {
            Err(self.wrong_direction(given_fewer, given_more))
        }
    }

    #[cold]
    fn out_of_limits(&self, value: f64, neighbours: usize) -> Fault {
        Fault::Other(format!(
            "the intensity with {neighbours} neighbours is {value}, \
             which is not between its floor {} and its bound {}",
            self.floor, self.bound
        ))
    }

    #[cold]
    fn wrong_direction(&self, given_fewer: f64, given_more: f64) -> Fault {
        Fault::Other(format!(
            "more neighbours took the intensity from {given_fewer} to {given_more}, \
             so its direction is not {:?}",
            self.intensity.interaction()
        ))
    }
}

#[cold]
pub(super) fn not_dominated() -> Fault {
    Fault::Other(
        "the pattern is not part of the dominating one: take it from `PatternBounds::select`"
            .into(),
    )
}
