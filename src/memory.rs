//! Asking for memory before it is used, since an allocation that fails ends the process.

use crate::Error;

/// Less than this is not worth a call to the system.
const SMALL: usize = 1 << 20;

/// Whether the system would grant this many bytes now.
pub(crate) fn has_room(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = bytes < SMALL || trial.try_reserve_exact(bytes).is_ok();
    // The compiler may drop an allocation that nothing reads, and take it as granted.
    std::hint::black_box(&trial);
    is_granted
}

/// Passes if there is room for the `bytes` that a model of this many coordinates takes next.
///
/// Count only what is sure to be held at once, so that no model that fits is refused.
pub(crate) fn room(coordinates: usize, bytes: usize) -> Result<(), Error> {
    match has_room(bytes) {
        true => Ok(()),
        false => Err(shortage(coordinates, bytes)),
    }
}

pub(crate) fn shortage(coordinates: usize, bytes: usize) -> Error {
    let cause = format!(
        "they do not fit in memory, since the system refused a further {} MB. \
         Take a smaller model, or raise the limit on memory",
        bytes.div_ceil(1_000_000)
    );
    Error::parameter("number of coordinates", coordinates, cause)
}
