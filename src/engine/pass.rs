//! One pass from a chosen look-back, with no search.

use super::{Budget, Key, Past};
use crate::{Dominated, Fault};

/// The draw from `look_back` steps ago, if its past fits in memory and its bounds meet.
pub(crate) fn draw_from<C: Dominated>(
    chain: &C,
    key: Key,
    look_back: u64,
) -> Result<Option<C::State>, Fault> {
    let mut past = Past::new(chain, key);
    if past
        .tape
        .extend(look_back, Budget::for_chain(chain).max_bytes)
        < look_back
    {
        return Ok(None);
    }
    Ok(past.coalesce(look_back, &mut None)?.map(|met| met.state))
}
