//! Where a chain's noise and starting bounds come from.

use super::BoundingChain;
use crate::Stream;

/// A chain whose noise is independent from step to step, and whose bounds always start the same.
///
/// The start may be infinite, as long as steps from it can give finite bounds. That covers every
/// dominating process that is independent from step to step: the first step draws it.
///
/// ```
/// use perfectsim::{Bounds, Independent, Monotone, Sampler, Stream, Sweep, rand::RngExt};
///
/// /// A fair walk between walls at 0 and 9.
/// struct Walk;
///
/// impl Monotone for Walk {
///     type State = i32;
///     type Noise = i32;
///     fn update(&self, sweep: &mut Sweep<i32>, step: &i32) {
///         sweep.monotone(|x| (x + step).clamp(0, 9));
///     }
/// }
///
/// impl Independent for Walk {
///     fn start(&self) -> Bounds<i32> {
///         Bounds::new(0, 9)
///     }
///     fn noise(&self, rng: &mut Stream) -> i32 {
///         rng.random_range(-1..=1)
///     }
/// }
///
/// assert!((0..=9).contains(&Sampler::new(&Walk, 1).draw(0)?));
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub trait Independent: BoundingChain {
    /// Bounds that hold every state.
    fn start(&self) -> Self::Bounds;

    /// Draws the noise of one step, from `rng` alone.
    fn noise(&self, rng: &mut Stream) -> Self::Noise;
}

/// A chain that stays under a dominating process: a stationary Markov chain of its own, which can
/// be run backwards.
///
/// The process is drawn at time 0 and extended into the past. Each step back also yields the noise
/// of the forward step, with its law *given* that move of the process. A path that is within
/// [`bounds_under`](Self::bounds_under) the process before a step must be so after it.
///
/// This is what the engine runs. Every [`Independent`] chain is one, under a process with no state.
///
/// ```
/// use perfectsim::{Bounds, Dominated, Monotone, Sampler, Stream, Sweep, rand::RngExt};
///
/// /// A queue that loses two customers at a time, under one that loses one.
/// struct Queue;
///
/// impl Monotone for Queue {
///     type State = u64;
///     type Noise = bool;
///     fn update(&self, sweep: &mut Sweep<u64>, &arrival: &bool) {
///         sweep.monotone(|&n| if arrival { n + 1 } else { n.saturating_sub(2) });
///     }
/// }
///
/// impl Dominated for Queue {
///     type Dominator = u64;
///
///     // Arrivals have probability 1/3, so the dominating queue is geometric with ratio 1/2.
///     fn stationary(&self, rng: &mut Stream) -> u64 {
///         (0..).take_while(|_| rng.random_bool(0.5)).count() as u64
///     }
///
///     // It is reversible. A move down on the way back is an arrival on the way forward.
///     fn step_back(&self, length: &mut u64, rng: &mut Stream) -> bool {
///         let later = *length;
///         *length = if rng.random_ratio(1, 3) { later + 1 } else { later.saturating_sub(1) };
///         *length < later
///     }
///
///     fn bounds_under(&self, &length: &u64) -> Bounds<u64> {
///         Bounds::new(0, length)
///     }
/// }
///
/// assert!(Sampler::new(&Queue, 1).batch(0..100)?.contains(&0));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    note = "to be sampled, a chain implements `Independent` or `Dominated`, beside `Monotone` or `BoundingChain`"
)]
pub trait Dominated: BoundingChain {
    /// The state of the dominating process.
    type Dominator;

    /// Draws the process at time 0 from its stationary law.
    fn stationary(&self, rng: &mut Stream) -> Self::Dominator;

    /// Moves the process one step into the past, and returns the noise of that step forward.
    fn step_back(&self, dominator: &mut Self::Dominator, rng: &mut Stream) -> Self::Noise;

    /// Bounds that hold every path under the process, at the time when it is `dominator`.
    fn bounds_under(&self, dominator: &Self::Dominator) -> Self::Bounds;

    /// The heap memory that `noise` owns, for the memory budget.
    ///
    /// Without it, the engine allows noise that owns memory 16 bytes for each random number drawn.
    fn heap_bytes(&self, _noise: &Self::Noise) -> Option<usize> {
        None
    }
}

impl<C: Independent> Dominated for C {
    type Dominator = ();

    #[inline]
    fn stationary(&self, _: &mut Stream) {}

    #[inline]
    fn step_back(&self, _: &mut (), rng: &mut Stream) -> C::Noise {
        self.noise(rng)
    }

    #[inline]
    fn bounds_under(&self, _: &()) -> C::Bounds {
        self.start()
    }
}

/// A chain that can be run backwards, as [Fill's algorithm](crate::Sampler::fill) needs.
///
/// ```
/// use perfectsim::{Bounds, Independent, Monotone, Sampler, Stream, Sweep, TimeReversal};
/// use perfectsim::rand::RngExt;
///
/// /// A fair walk between walls at 0 and 3.
/// struct Walk;
/// # impl Monotone for Walk {
/// #     type State = i32;
/// #     type Noise = i32;
/// #     fn update(&self, sweep: &mut Sweep<i32>, step: &i32) {
/// #         sweep.monotone(|x| (x + step).clamp(0, 3));
/// #     }
/// # }
/// # impl Independent for Walk {
/// #     fn start(&self) -> Bounds<i32> { Bounds::new(0, 3) }
/// #     fn noise(&self, rng: &mut Stream) -> i32 { if rng.random() { 1 } else { -1 } }
/// # }
///
/// impl TimeReversal for Walk {
///     fn end(&self) -> i32 {
///         0
///     }
///
///     // The walk is reversible. It came by the opposite step, unless it stayed at a wall.
///     fn reverse_step(&self, x: &mut i32, rng: &mut Stream) -> i32 {
///         let (later, step) = (*x, self.noise(rng));
///         *x = (later + step).clamp(0, 3);
///         if *x == later { step } else { -step }
///     }
/// }
///
/// assert!(Sampler::new(&Walk, 1).fill().draw(0)? <= 3);
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub trait TimeReversal: Independent {
    /// The state at which Fill's paths end. The target law must give it weight.
    fn end(&self) -> Self::State;

    /// Moves `state` back by the time-reversed kernel, π(x)·K(x, y)/π(y) from y to x.
    ///
    /// Returns the noise of the forward step, drawn from its law given that it takes x to y.
    fn reverse_step(&self, state: &mut Self::State, rng: &mut Stream) -> Self::Noise;
}
