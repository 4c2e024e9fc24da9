//! Draws one after another, on one thread.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::{Bound, Range, RangeBounds};

use super::key::Key;
use super::window::{Run, Window};
use super::{Found, Past, Sampler, Schedule, Workspace, explain};
use crate::chain::StateOf;
use crate::{Dominated, Error};

/// A sampler at work on one thread.
pub(super) struct Worker<'a, C: Dominated> {
    sampler: &'a Sampler<'a, C>,
    workspace: Option<Workspace<'a, C>>,
}

impl<'a, C: Dominated> Worker<'a, C> {
    pub(super) fn new(sampler: &'a Sampler<'a, C>) -> Self {
        Self {
            sampler,
            workspace: None,
        }
    }

    #[inline]
    pub(super) fn draw(&mut self, index: u64, timed: bool) -> Result<Found<C::State>, Error> {
        let sampler = self.sampler;
        let key = Key::new(sampler.seed, index);
        if let Some(workspace) = &mut self.workspace {
            workspace.past.tape.reset(key);
        } else if let Some(error) = sampler.chain.growth_error() {
            return Err(error.clone());
        }
        let workspace = self.workspace.get_or_insert_with(|| Workspace {
            past: Past::new(sampler.chain, key, &sampler.cancel),
            schedule: sampler
                .learnt
                .lock()
                .map_or(Schedule::new(), |learnt| *learnt),
            spare: None,
            budget: sampler.budget,
            tolerance: sampler.tolerance,
            timed,
        });
        workspace.timed = timed;
        let outcome = if sampler.has_long_steps {
            sampler.cancel.watching(|| (sampler.algorithm)(workspace))
        } else {
            (sampler.algorithm)(workspace)
        };
        // Cancelling cuts passes and tapes short, so nothing that they gave may be used.
        if sampler.cancel.is_cancelled() {
            return Err(Error::Cancelled { draw: index });
        }
        outcome.map_err(|stop| explain(workspace, stop, index))
    }
}

impl<C: Dominated> Drop for Worker<'_, C> {
    fn drop(&mut self) {
        if let (Some(workspace), Ok(mut learnt)) = (&self.workspace, self.sampler.learnt.lock()) {
            *learnt = workspace.schedule;
        }
    }
}

/// An iterator of draws, from [`Sampler::draws`].
///
/// It ends after an error: going on without a slow draw would favour quick ones.
///
/// ```
/// use perfectsim::{Sampler, models::Storage};
///
/// let model = Storage::new(2.0, 2.0, 1.0, 10.0)?;
/// let total: f64 = Sampler::new(&model, 1).draws(0..10_000).sum::<Result<_, _>>()?;
/// assert!((total / 10_000.0 - 1.0).abs() < 0.05);
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub struct Draws<'a, C: Dominated> {
    worker: Worker<'a, C>,
    indices: Range<u64>,
    look_back: u64,
    /// The index that it began at.
    first: u64,
    /// The draws made ahead, if the chain can step abreast.
    ahead: Option<(Window, StateOf<C::State>)>,
}

impl<'a, C: Dominated> Draws<'a, C> {
    pub(super) fn new(sampler: &'a Sampler<'a, C>, indices: impl RangeBounds<u64>) -> Self {
        let start = match indices.start_bound() {
            Bound::Included(&first) => first,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match indices.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => u64::MAX,
        };
        let abreast = sampler.chain.abreast().filter(|_| sampler.looks_ahead);
        Self {
            first: start,
            ahead: abreast.map(|abreast| (Window::default(), abreast.state)),
            worker: Worker::new(sampler),
            indices: start..end,
            look_back: 0,
        }
    }

    /// Pairs each draw with its coupling time: the smallest look-back that coalesces.
    ///
    /// The draws stay the same. Finding the smallest look-back takes a few more passes.
    pub fn timed(self) -> TimedDraws<'a, C> {
        TimedDraws(self)
    }

    /// How far back the latest draw looked.
    ///
    /// This comes free and is at least the coupling time, but it depends on the draws made before.
    pub fn look_back(&self) -> u64 {
        self.look_back
    }

    /// Hands back a draw that is no longer needed, so that the next can reuse its memory.
    ///
    /// It changes no draw, and matters only for the quickest models.
    #[inline]
    pub fn recycle(&mut self, draw: C::State) {
        if let Some(workspace) = &mut self.worker.workspace {
            workspace.spare = Some(draw);
        }
    }

    #[inline]
    pub(crate) fn advance(&mut self, timed: bool) -> Option<Result<C::State, Error>> {
        let index = self.indices.next()?;
        if !timed && let Some(state) = self.made_ahead(index) {
            return Some(Ok(state));
        }
        Some(match self.worker.draw(index, timed) {
            Ok(found) => {
                self.look_back = found.steps;
                Ok(found.state)
            }
            Err(error) => {
                self.indices = 0..0;
                Err(error)
            }
        })
    }

    /// Takes the next draws that are already made, as their coordinates and their look-backs.
    #[inline]
    pub(crate) fn take_made_ahead(&mut self) -> Option<(&[f64], &[u64])> {
        let (window, _) = self.ahead.as_ref().filter(|_| !self.indices.is_empty())?;
        let (values, look_backs) = window.stretch(self.indices.start);
        self.indices.start += look_backs.len() as u64;
        Some((values, look_backs))
    }

    #[inline]
    fn made_ahead(&mut self, index: u64) -> Option<C::State> {
        let ((window, state_of), sampler) = (self.ahead.as_mut()?, self.worker.sampler);
        let workspace = self.worker.workspace.as_mut()?;
        let (wanted, taken) = (index..self.indices.end, index - self.first);
        if window.is_due(&wanted, taken) {
            let run = Run {
                chain: sampler.chain.abreast()?.chain,
                seed: sampler.seed,
                max_steps: sampler.budget.max_steps,
                cancel: &sampler.cancel,
                schedule: &mut workspace.schedule,
            };
            window.fill(run, wanted, taken);
        }
        let values;
        (values, self.look_back) = window
            .get(index)
            .filter(|_| !sampler.cancel.is_cancelled())?;
        Some(state_of(values, workspace.spare.take()))
    }
}

impl<C: Dominated> Iterator for Draws<'_, C> {
    type Item = Result<C::State, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.advance(false)
    }
}

impl<C: Dominated> FusedIterator for Draws<'_, C> {}

impl<C: Dominated> fmt::Debug for Draws<'_, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Draws({:?})", self.indices)
    }
}

/// An iterator of draws with their coupling times, from [`Draws::timed`].
///
/// ```
/// use perfectsim::{Sampler, models::Storage};
///
/// let model = Storage::new(2.0, 2.0, 1.0, 10.0)?;
/// let (_, time) = Sampler::new(&model, 1).draws(0..).timed().next().unwrap()?;
/// assert!(Sampler::new(&model, 1).max_steps(time).draw(0).is_ok());
/// assert!(Sampler::new(&model, 1).max_steps(time - 1).draw(0).is_err());
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub struct TimedDraws<'a, C: Dominated>(Draws<'a, C>);

impl<C: Dominated> Iterator for TimedDraws<'_, C> {
    type Item = Result<(C::State, u64), Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let draw = self.0.advance(true)?;
        Some(draw.map(|state| (state, self.0.look_back)))
    }
}

impl<C: Dominated> FusedIterator for TimedDraws<'_, C> {}

impl<C: Dominated> fmt::Debug for TimedDraws<'_, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Timed{:?}", self.0)
    }
}
