//! Stopping a draw from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::{Error, Fault};

/// Turns of a quick loop between two looks at the switch.
pub(crate) const BETWEEN_CHECKPOINTS: usize = 1 << 12;

thread_local! {
    /// The switch of the work that this thread is doing, for [`checkpoint`].
    static WATCHED: RefCell<Option<Cancel>> = const { RefCell::new(None) };
}

/// A switch that stops the draws of a [`Sampler`](crate::Sampler::cancel_by). Its clones share it.
///
/// A cancelled draw is an error. Whether to cancel must not depend on how long a draw takes, unless
/// that draw is made later: skipping it favours quick draws.
///
/// ```
/// use perfectsim::{Cancel, Error, Sampler, models::Storage};
///
/// let (model, cancel) = (Storage::new(2.0, 2.0, 1.0, 10.0)?, Cancel::new());
/// let sampler = Sampler::new(&model, 1).cancel_by(&cancel);
/// std::thread::spawn(move || cancel.cancel());
/// let error = sampler.draws(0..).find_map(Result::err);
/// assert!(matches!(error, Some(Error::Cancelled { .. })));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<Switch>);

#[derive(Debug, Default)]
struct Switch {
    is_thrown: AtomicBool,
    asks: Option<Asked>,
}

/// Who else can stop the work. They are asked on the thread that does it.
#[derive(Debug)]
enum Asked {
    Function(fn() -> bool),
    Outer(Cancel),
}

impl Asked {
    #[inline(never)]
    fn says_stop(&self) -> bool {
        match self {
            Self::Function(should_stop) => should_stop(),
            Self::Outer(outer) => outer.is_cancelled(),
        }
    }
}

impl Cancel {
    /// A switch that has not been thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// A switch that throws itself once `should_stop` says so, for work that no other thread watches.
    #[doc(hidden)]
    pub fn asking(should_stop: fn() -> bool) -> Self {
        Self(Arc::new(Switch {
            asks: Some(Asked::Function(should_stop)),
            ..Switch::default()
        }))
    }

    /// A switch for a part of this one's work. Throwing it leaves this one as it is.
    pub(crate) fn for_part(&self) -> Self {
        Self(Arc::new(Switch {
            asks: Some(Asked::Outer(self.clone())),
            ..Switch::default()
        }))
    }

    /// Throws the switch, for good.
    pub fn cancel(&self) {
        self.0.is_thrown.store(true, Relaxed);
    }

    /// Whether the switch has been thrown.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        if self.0.asks.as_ref().is_some_and(Asked::says_stop) {
            self.cancel();
        }
        self.0.is_thrown.load(Relaxed)
    }

    /// Runs `work` with this as the switch that [`checkpoint`] reads.
    #[doc(hidden)]
    pub fn watching<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<Cancel>);
        impl Drop for Restore {
            fn drop(&mut self) {
                WATCHED.set(self.0.take());
            }
        }
        let _outer = Restore(WATCHED.replace(Some(self.clone())));
        work()
    }
}

/// The switch that this thread watches, or else one that nobody can throw.
pub(crate) fn current() -> Cancel {
    WATCHED.with_borrow(Clone::clone).unwrap_or_default()
}

/// Fails once the work on this thread has been cancelled.
///
/// The engine looks between steps. A step or a set-up that can outlast 50 ms calls this as it goes.
pub(crate) fn checkpoint() -> Result<(), Fault> {
    match WATCHED.with_borrow(|watched| watched.as_ref().is_some_and(Cancel::is_cancelled)) {
        true => Err(Fault::Other("the work was cancelled".into())),
        false => Ok(()),
    }
}

/// The [`checkpoint`] of a set-up, at every so many values of a quick loop's `count`.
#[inline]
pub(crate) fn now_and_then(count: usize) -> Result<(), Error> {
    match (count + 1).is_multiple_of(BETWEEN_CHECKPOINTS) && checkpoint().is_err() {
        true => Err(Error::Cancelled { draw: 0 }),
        false => Ok(()),
    }
}
