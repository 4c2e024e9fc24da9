//! Why a formula is not a density that can be sampled exactly.

use std::fmt;

/// What helps where rounding, or the looseness of intervals, is the trouble.
const SIMPLIFY: &str = "drop any large constant, and write it with fewer terms that cancel";

#[derive(Debug, Clone, Copy)]
pub(super) enum Refusal {
    Negative {
        place: f64,
    },
    Undefined {
        place: f64,
        operation: &'static str,
    },
    Unbounded {
        place: f64,
    },
    /// The mass does not die away towards a pole or an infinite end.
    Improper {
        place: f64,
    },
    /// Its bound does not, and the density itself may.
    Unsettled {
        place: f64,
    },
    /// It dies away, but this share of it is extrapolated to lie beyond the horizon.
    Beyond {
        place: f64,
        share: f64,
    },
    /// The bound is finite, but too far above the density for draws to finish.
    Loose {
        place: f64,
    },
    Zero,
    /// No positive value was found, though the bound is positive.
    Vanishing,
    Imprecise {
        place: f64,
    },
    /// The density changes much between neighbouring coordinates.
    Unresolved {
        place: f64,
    },
    Cancelled,
}

impl Refusal {
    /// The place, if it may be no more than an integrable pole or a 0/0.
    pub fn singular_point(&self) -> Option<f64> {
        match *self {
            Self::Unbounded { place }
            | Self::Undefined {
                place,
                operation: "division",
            } => Some(place),
            _ => None,
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Negative { place } => {
                write!(
                    f,
                    "it is negative at x = {place:?}, and a density cannot be"
                )
            }
            Self::Undefined { place, operation } => {
                write!(
                    f,
                    "it is undefined at x = {place:?}, where {operation} has no real value"
                )
            }
            Self::Unbounded { place } => write!(
                f,
                "it has no finite bound near x = {place:?} that interval arithmetic can find; if \
                 it has a pole or a limit there, shift x so that this place is 0, and write it \
                 with fewer terms that cancel"
            ),
            Self::Improper { place } => write!(
                f,
                "its mass does not die away towards x = {place:?}, so it is improper, or so nearly \
                 that much of its mass lies beyond the reach of floats"
            ),
            Self::Unsettled { place } => write!(
                f,
                "its mass cannot be shown to die away towards x = {place:?}, so it may be improper; \
                 if it is not, write it with fewer terms that cancel there"
            ),
            Self::Beyond { place, share } => write!(
                f,
                "its mass dies away so slowly towards x = {place:?} that a share of about \
                 {share:.0e} lies beyond the reach of floats; sample the logarithm of {} instead",
                if place.is_finite() {
                    "the distance from there"
                } else {
                    "|x|"
                }
            ),
            Self::Loose { place } => write!(
                f,
                "its bound near x = {place:?} is still far above it at the limit on subdivision; {SIMPLIFY}"
            ),
            Self::Zero => write!(f, "the density is zero everywhere on the support"),
            Self::Vanishing => write!(f, "the density is zero at every point tried; {SIMPLIFY}"),
            Self::Imprecise { place } => write!(
                f,
                "rounding spoils its values near x = {place:?}; {SIMPLIFY}, or shift x so that \
                 this place is 0"
            ),
            Self::Unresolved { place } => write!(
                f,
                "it changes too fast near x = {place:?} for floats to follow; \
                 shift x so that this place is 0"
            ),
            Self::Cancelled => write!(f, "the search for its bound was cancelled"),
        }
    }
}
