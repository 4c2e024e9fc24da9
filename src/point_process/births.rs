//! Which births the lower and the upper pattern take.

use rand::RngExt;

use super::grid::Grid;
use super::pattern::Member;
use super::{BirthsAndDeaths, ConditionalIntensity, Interaction, Pattern, Point, PointProcess};
use crate::Fault;

/// The relative error that rounding may leave in an intensity.
const ROUNDING: f64 = 1e-12;
/// The most neighbours that the quick search can hold.
const FEW: usize = 64;

/// A birth of the dominating process. A pattern takes it if its intensity there exceeds the mark.
struct Birth {
    /// Counted from the latest of the step.
    index: usize,
    offset: Point,
    mark: f64,
}

/// Room for the neighbours in the lower and in the upper pattern.
struct Scratch {
    few: [[Point; FEW]; 2],
    many: Vec<Point>,
}

impl<I: ConditionalIntensity> PointProcess<I> {
    /// Steps an upper pattern, and the lower pattern of its certain members.
    pub(super) fn advance(
        &self,
        pattern: &mut Pattern,
        noise: &BirthsAndDeaths,
    ) -> Result<(), Fault> {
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

        let mut scratch = Scratch {
            few: [[(0.0, 0.0); FEW]; 2],
            many: Vec::new(),
        };
        let mut marks = noise.marks.stream();
        for (index, (&fate, &offset)) in noise.newborn.iter().zip(&noise.offsets).enumerate().rev()
        {
            let birth = Birth {
                index,
                offset,
                mark: self.bound * marks.random::<f64>(),
            };
            let [certain, possible] = self.takers(&birth, lower.as_ref(), &upper, &mut scratch)?;
            if possible {
                upper.insert(offset, fate, certain);
            }
            if let Some(lower) = &mut lower
                && certain
            {
                lower.insert(offset, fate, true);
            }
        }

        self.keep_survivors(&upper, pattern);
        Ok(())
    }

    /// Survivors stay in order of birth, which no look-back changes.
    fn keep_survivors(&self, grid: &Grid, pattern: &mut Pattern) {
        let survivors = grid.entries.iter().filter(|entry| entry.fate.survives());
        let members = &mut pattern.members;
        members.resize(survivors.count() + 1, Member::default());
        let mut kept = 0;
        for entry in &grid.entries {
            members[kept] = Member {
                offset: entry.offset,
                slot: entry.fate.slot(),
                certain: entry.certain,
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
        scratch: &mut Scratch,
    ) -> Result<[bool; 2], Fault> {
        if birth.mark < self.floor {
            return Ok([true; 2]);
        }
        let quick = match lower {
            None => self.search_few(birth, upper, &mut scratch.few)?,
            Some(_) => None,
        };
        let [given_lower, given_upper] = match quick {
            Some(intensities) => intensities,
            None => self.search_many(birth, [lower.unwrap_or(upper), upper], &mut scratch.many)?,
        };
        // Kendall's crossover: under repulsion, each pattern is judged by the other's points.
        let [least, most] = match self.intensity.interaction() {
            Interaction::Repulsive => [given_upper, given_lower],
            Interaction::Attractive => [given_lower, given_upper],
        };
        let takers = [birth.mark < least, birth.mark < most];
        if takers[0] & !takers[1] {
            return Err(self.wrong_direction(given_lower, given_upper));
        }
        Ok(takers)
    }

    /// The intensities given the lower and the upper pattern, unless there are too many neighbours.
    #[inline(always)]
    fn search_few(
        &self,
        birth: &Birth,
        grid: &Grid,
        [lower, upper]: &mut [[Point; FEW]; 2],
    ) -> Result<Option<[f64; 2]>, Fault> {
        let (mut certain, mut possible) = (0, 0);
        // Each candidate is written, and kept by counting it, since a branch would be a coin toss.
        for (entry, distance) in grid.around(birth.offset) {
            let near = (distance < self.range_squared) & entry.fate.lives_to_see(birth.index);
            lower[certain % FEW] = entry.offset;
            upper[possible % FEW] = entry.offset;
            certain += usize::from(near & entry.certain);
            possible += usize::from(near);
        }
        if possible >= FEW {
            return Ok(None);
        }
        let (lower, upper) = (&mut lower[..certain], &mut upper[..possible]);
        if self.window.least != (0.0, 0.0) {
            for neighbour in lower.iter_mut().chain(upper.iter_mut()) {
                *neighbour = self.window.place(*neighbour);
            }
        }
        let point = self.window.place(birth.offset);
        let intensities = [self.checked(point, lower)?, self.checked(point, upper)?];
        self.check_direction(intensities[0], intensities[1])?;
        Ok(Some(intensities))
    }

    /// For each pattern, an intensity on the same side of the mark as the true one.
    #[inline(never)]
    fn search_many(
        &self,
        birth: &Birth,
        grids: [&Grid; 2],
        neighbours: &mut Vec<Point>,
    ) -> Result<[f64; 2], Fault> {
        let point = self.window.place(birth.offset);
        let attractive = self.intensity.interaction() == Interaction::Attractive;
        let mut intensities = [self.checked(point, &[])?; 2];
        for ((grid, certain_only), intensity) in
            grids.into_iter().zip([true, false]).zip(&mut intensities)
        {
            let mut near = grid.around(birth.offset).filter(|(entry, distance)| {
                (*distance < self.range_squared)
                    & entry.fate.lives_to_see(birth.index)
                    & (entry.certain | !certain_only)
            });
            neighbours.clear();
            // More neighbours move the intensity one way only, so past the mark it stays past.
            while (birth.mark < *intensity) != attractive {
                let known = neighbours.len();
                let more = near.by_ref().take(known.max(1));
                neighbours.extend(more.map(|(entry, _)| self.window.place(entry.offset)));
                if neighbours.len() == known {
                    break;
                }
                let given_more = self.checked(point, neighbours)?;
                self.check_direction(*intensity, given_more)?;
                *intensity = given_more;
            }
        }
        Ok(intensities)
    }

    #[inline(always)]
    fn checked(&self, point: Point, neighbours: &[Point]) -> Result<f64, Fault> {
        let value = self.intensity.intensity(point, neighbours);
        if value >= self.floor * (1.0 - ROUNDING) && value <= self.bound * (1.0 + ROUNDING) {
            Ok(value)
        } else {
            Err(self.out_of_limits(value, point, neighbours.len()))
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
    fn out_of_limits(&self, value: f64, point: Point, neighbours: usize) -> Fault {
        Fault::Other(format!(
            "the intensity at {point:?} with {neighbours} neighbours is {value}, \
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
fn not_dominated() -> Fault {
    Fault::Other(
        "the pattern is not part of the dominating one: take it from `PatternBounds::select`"
            .into(),
    )
}
