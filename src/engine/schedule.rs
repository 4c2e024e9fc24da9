//! The look-back to try first, learnt from earlier draws. It changes speed and never a draw.

/// The share of draws that should need a second try.
const MISS_RATE: f64 = 0.1;
/// How far one draw moves the estimate.
const GAIN: f64 = 0.1;

/// A running estimate of an upper quantile of the coupling time: 0 before the first draw.
#[derive(Debug, Clone, Copy)]
pub(super) struct Schedule(f64);

impl Schedule {
    pub(super) fn from_bits(bits: u64) -> Self {
        Self(f64::from_bits(bits))
    }

    pub(super) fn to_bits(self) -> u64 {
        self.0.to_bits()
    }

    #[inline]
    pub(super) fn first_look_back(self) -> u64 {
        self.0 as u64 + 1
    }

    /// Learns from a draw whose bounds took `steps_to_meet` steps to meet in its last pass.
    #[inline]
    pub(super) fn learn(&mut self, first_try_failed: bool, steps_to_meet: u64) {
        self.0 = if self.0 == 0.0 {
            0.5 + 1.25 * steps_to_meet as f64
        } else if first_try_failed {
            let nudged = self.0 * (1.0 + GAIN * (1.0 - MISS_RATE));
            nudged.max(steps_to_meet as f64 / 4.0)
        } else {
            (self.0 * (1.0 - GAIN * MISS_RATE)).max(0.5)
        };
    }
}
