//! The promises that an audit tests.

use std::fmt;

/// One promise that an audit tests. `Display` gives its short name.
///
/// ```
/// assert_eq!(perfectsim::audit::Check::LookBack.to_string(), "look-back");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Check {
    /// A step is a function of the state and the noise, whatever was stepped in between.
    Step,
    /// Noise, and a dominating process, come from the given stream alone.
    Noise,
    /// Paths stay inside their bounds, narrow bounds stay inside wide ones, and no step is a
    /// [`Fault`](crate::Fault). This is where a false claim of monotonicity shows.
    Sandwich,
    /// Bounds on a single state step exactly as that state does.
    SingleState,
    /// The bounds that a look-back starts from hold the paths that started earlier.
    Start,
    /// Paths stay under the dominating process, and stepping it back keeps its law.
    Domination,
    /// Starting further back never changes a coalesced draw.
    LookBack,
    /// The draws fit what was stated of their law: a density, probabilities, or forward noise.
    Target,
    /// Steps back give noise its forward law. A report lists it only if the audit was given
    /// [`forward_noise`](super::Audit::forward_noise) or [`time_reversal`](super::Audit::time_reversal).
    Reversal,
}

impl Check {
    /// Causes come before the failures that they can bring about.
    pub(super) const ALL: [Self; 9] = [
        Self::Step,
        Self::Noise,
        Self::Reversal,
        Self::Domination,
        Self::Sandwich,
        Self::SingleState,
        Self::Start,
        Self::LookBack,
        Self::Target,
    ];

    pub(super) fn name_and_promise(self) -> (&'static str, &'static str) {
        match self {
            Self::Step => ("step", "a step depends on its state and noise alone"),
            Self::Noise => ("noise", "noise depends on its stream alone"),
            Self::Sandwich => ("sandwich", "paths stay inside their bounds"),
            Self::SingleState => ("single state", "bounds on one state step as it does"),
            Self::Start => ("start", "each start holds the paths from earlier ones"),
            Self::Domination => ("domination", "paths stay under a stationary process"),
            Self::LookBack => ("look-back", "starting further back gives the same draw"),
            Self::Target => ("target", "the draws fit"),
            Self::Reversal => ("reversal", "steps back give the noise its forward law"),
        }
    }
}

impl fmt::Display for Check {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name_and_promise().0)
    }
}
