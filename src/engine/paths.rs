//! Steps that are checked, so that a broken update is an error and never a draw.

use crate::{BoundingChain, Fault, StateSet};

#[inline]
pub(crate) fn step<C: BoundingChain>(
    chain: &C,
    state: &mut C::State,
    noise: &C::Noise,
) -> Result<(), Fault> {
    chain.step(state, noise)?;
    C::Bounds::check_state(state)
}

#[inline]
pub(crate) fn step_bounds<C: BoundingChain>(
    chain: &C,
    bounds: &mut C::Bounds,
    noise: &C::Noise,
) -> Result<(), Fault> {
    chain.step_bounds(bounds, noise)?;
    bounds.check()
}
