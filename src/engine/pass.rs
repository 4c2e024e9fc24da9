//! One pass from a chosen look-back, with no search.

use super::{Budget, Key, Past, Stop, step_cost};
use crate::{Dominated, Fault, cancel};

/// The draw from `look_back` steps ago, if its past fits in memory and its bounds meet.
pub(crate) fn draw_from<C: Dominated>(
    chain: &C,
    key: Key,
    look_back: u64,
) -> Result<Option<C::State>, Fault> {
    let cancel = cancel::current();
    let mut past = Past::new(chain, key, &cancel);
    if past
        .tape
        .extend(look_back, Budget::for_cost(step_cost(chain)).max_bytes)
        < look_back
    {
        return Ok(None);
    }
    match past.coalesce(look_back, &mut None) {
        Ok(met) => Ok(met.map(|met| met.state)),
        Err(Stop::Fault(fault)) => Err(fault),
        Err(_) => Ok(None),
    }
}
