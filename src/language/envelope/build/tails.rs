//! How far an envelope reaches, and what lies beyond it.

use super::{Builder, Failure};
use crate::formula::Interval;
use crate::language::Scale;
use crate::language::envelope::cell::{Cell, Point};
use crate::language::envelope::cover::Cover;

/// How far from the centre the cells go, and the shell around them: for a real coordinate, a whole
/// one, and a logarithm, which is followed further whenever its shell has mass.
const REAL_REACH: [f64; 2] = [1e90, 1e100];
const WHOLE_REACH: [f64; 2] = [1e14, 1e15];
const LOG_REACHES: [[f64; 2]; 3] = [[207.0, 230.0], [65_536.0, 131_072.0], REAL_REACH];
/// The logarithm of the share of the mass that may lie outside the cells, which is 10⁻¹⁸.
pub(super) const NEGLIGIBLE: f64 = -41.5;
/// A tail is level unless its log density falls by this much across the shell.
const LEAST_FALL: f64 = 1e-6;
/// The other axes are held here while a tail is followed, since the centre may be the neck of a funnel.
const OFF_CENTRE: f64 = 0.618;

/// Three boxes about the centre, each inside the next.
#[derive(Clone, Copy)]
pub(super) enum Reach {
    Cells,
    Shell,
    Everything,
}

impl Builder<'_> {
    pub(super) fn sides(&self, reach: Reach) -> Box<[Interval]> {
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

    /// A direction in which the mass surely does not fall across the shell. However light the shell
    /// is, such a tail cannot be extrapolated.
    pub(super) fn level_tail(&mut self) -> Option<Failure> {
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
    pub(super) fn deepen_where_high(&mut self) {
        for (axis, side) in self.sides(Reach::Cells).into_iter().enumerate() {
            for (end, is_upward) in [(side.low, false), (side.high, true)] {
                let mut point = Point::default();
                point[axis] = end;
                if !self.frame.scales[axis].is_plain()
                    && self.tape.value(&point, &mut Vec::new())
                        > self.surveyor.summit.0 + NEGLIGIBLE
                {
                    self.deepen(axis, is_upward, false);
                }
            }
        }
    }

    /// Whether an axis can be followed further in this direction, as it then will be.
    pub(super) fn deepen(&mut self, axis: usize, is_upward: bool, has_mass: bool) -> bool {
        let depth = &mut self.depths[axis][usize::from(is_upward)];
        let is_worth = *depth == 0 || *depth == 1 && has_mass;
        *depth += usize::from(is_worth);
        is_worth && !self.frame.scales[axis].is_plain()
    }

    /// Shows that the mass from the cells out to a `reach` is below `allowed`, with `budget` more cells.
    pub(super) fn bound_outside(
        &mut self,
        reach: Reach,
        allowed: f64,
        budget: u64,
    ) -> Result<(), Failure> {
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
    pub(super) fn far_out(&self, cell: &Cell, is_sure: bool) -> Option<Failure> {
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

    pub(super) fn unbounded(&self, cell: &Cell) -> Failure {
        let nearest = cell
            .sides
            .iter()
            .map(|side| 0_f64.clamp(side.low, side.high));
        self.far_out(cell, false)
            .unwrap_or(Failure::Unbounded(nearest.collect()))
    }
}
