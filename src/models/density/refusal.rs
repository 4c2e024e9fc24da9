//! Why a formula is not a density that can be sampled exactly.

use super::curve::Scale;

#[derive(Debug)]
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
    /// The density changes much between neighbouring floats.
    Unresolved {
        place: f64,
    },
}

impl Refusal {
    pub fn explain(&self, scale: Scale) -> String {
        let advice = match scale {
            Scale::Plain => {
                "if its values pass the range of a float, give its logarithm as a log formula"
            }
            Scale::Log => "drop any large constant, and terms that cancel",
        };
        match self {
            Self::Negative { place } => {
                format!("it is negative at x = {place:?}, and a density cannot be")
            }
            Self::Undefined { place, operation } => {
                format!("it is undefined at x = {place:?}, where {operation} has no real value")
            }
            Self::Unbounded { place } => format!(
                "it has no finite bound near x = {place:?} that interval arithmetic can find; \
                 if it only tends to 0/0 or 0*inf there, end the support just short of that point, \
                 as with 1e-9 for 0; {advice}"
            ),
            Self::Loose { place } => format!(
                "its bound near x = {place:?} is still far above it at the limit on subdivision; \
                 narrow the support, or write it with fewer terms that cancel"
            ),
            Self::Zero => "the density is zero everywhere on the support".to_owned(),
            Self::Vanishing => {
                format!("the density is zero, or underflows, at every point tried; {advice}")
            }
            Self::Imprecise { place } => {
                format!("rounding or underflow spoils its values near x = {place:?}; {advice}")
            }
            Self::Unresolved { place } => format!(
                "it changes too fast near x = {place:?} for floats to follow; \
                 shift x so that this place is 0"
            ),
        }
    }
}
