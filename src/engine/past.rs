//! One draw's past, and passes of the bounds through it.

use super::budget::Stop;
use super::key::Key;
use super::paths;
use super::tape::Tape;
use crate::{Cancel, Dominated, Fault, StateSet};

pub(super) struct Past<'a, C: Dominated> {
    pub(super) tape: Tape<'a, C>,
    /// Where passes always start the same: those bounds, checked. They are copied, not made anew.
    fixed_start: Option<C::Bounds>,
    /// The bounds of the latest pass, whose allocations the next one reuses.
    bounds: Option<C::Bounds>,
    /// How far back that pass started.
    look_back: u64,
}

/// A pass whose bounds met.
pub(super) struct Coalesced<S> {
    pub(super) state: S,
    pub(super) steps_to_meet: u64,
}

impl<'a, C: Dominated> Past<'a, C> {
    pub(super) fn new(chain: &'a C, key: Key, cancel: &'a Cancel) -> Self {
        Self {
            tape: Tape::new(chain, key, cancel),
            fixed_start: None,
            bounds: None,
            look_back: 0,
        }
    }

    /// Runs from `look_back` steps ago to time 0, following one path once the bounds have met.
    #[inline]
    pub(super) fn coalesce(
        &mut self,
        look_back: u64,
        spare: &mut Option<C::State>,
    ) -> Result<Option<Coalesced<C::State>>, Stop> {
        let (tape, bounds) = self.start(look_back)?;
        let (chain, mut age) = (tape.chain, look_back);
        let (keeps_bounds, mut steps_to_meet) = (chain.prefers_bounds(), None);
        let mut state = loop {
            let may_leave = !keeps_bounds || age == 0;
            if (may_leave || steps_to_meet.is_none())
                && let Some(state) = bounds.single_reusing(spare)
            {
                steps_to_meet.get_or_insert(look_back - age);
                if may_leave {
                    break state;
                }
                *spare = Some(state);
            }
            if age == 0 {
                return Ok(None);
            }
            age -= 1;
            tape.with_noise(
                age,
                #[inline]
                |noise| paths::step_bounds(chain, bounds, noise),
            )?;
        };
        for age in (0..age).rev() {
            tape.with_noise(
                age,
                #[inline]
                |noise| paths::step(chain, &mut state, noise),
            )?;
        }
        Ok(steps_to_meet.map(|steps_to_meet| Coalesced {
            state,
            steps_to_meet,
        }))
    }

    /// The bounds at time 0 of a pass from `look_back` steps ago.
    pub(super) fn bounds_from(&mut self, look_back: u64) -> Result<&C::Bounds, Stop> {
        let (tape, bounds) = self.start(look_back)?;
        let chain = tape.chain;
        for age in (0..look_back).rev() {
            tape.with_noise(
                age,
                #[inline]
                |noise| paths::step_bounds(chain, bounds, noise),
            )?;
        }
        Ok(bounds)
    }

    pub(super) fn has_passed_from(&self, look_back: u64) -> bool {
        self.look_back == look_back
    }

    /// The widths of the bounds at time 0, after a draw that failed. Its last pass may serve.
    pub(super) fn widths_from(&mut self, look_back: u64) -> Option<Vec<f64>> {
        match &self.bounds {
            Some(bounds) if self.has_passed_from(look_back) && look_back > 0 => {
                Some(bounds.widths())
            }
            _ => self.bounds_from(look_back).ok().map(StateSet::widths),
        }
    }

    /// Sets the bounds to those of `look_back` steps ago.
    #[inline]
    pub(super) fn start(
        &mut self,
        look_back: u64,
    ) -> Result<(&mut Tape<'a, C>, &mut C::Bounds), Fault> {
        self.look_back = look_back;
        let bounds = match (&self.fixed_start, &mut self.bounds) {
            (Some(start), Some(bounds)) => {
                bounds.clone_from(start);
                bounds
            }
            (_, bounds) => {
                let start = self.tape.bounds_at(look_back);
                start.check()?;
                self.fixed_start = Tape::<C>::REPLAYS.then(|| start.clone());
                bounds.insert(start)
            }
        };
        Ok((&mut self.tape, bounds))
    }
}
