//! Whether the tests of the law were sharp enough to vouch for it.

use crate::audit::statistics::{Sight, rounded_up};

/// No law is vouched for if it could be off by this many standard deviations.
const LARGE_ERROR: f64 = 0.35;

/// What the tests of the law could have seen.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Power {
    pub(crate) is_enough: bool,
    /// A sentence for each test, and then any advice.
    pub(crate) sentences: Vec<String>,
}

impl Power {
    /// `effort` is the one to advise if these `sights` are not enough.
    pub(super) fn new(sights: &[Sight], effort: f64) -> Self {
        let seen = |sight: &Sight| format!("It could have seen {}.", sight.words);
        let mut sentences: Vec<String> = sights.iter().map(seen).collect();
        let is_enough = coarsest(sights) <= LARGE_ERROR;
        if !is_enough {
            let or_effort = match effort.is_finite() {
                true => format!(", or raise the effort to about {}", rounded_up(effort)),
                false => String::new(),
            };
            sentences.push(format!(
                "To vouch for the law it must see {LARGE_ERROR} standard deviations anywhere: \
                 audit a smaller instance of the model{or_effort}."
            ));
        }
        Self {
            is_enough,
            sentences,
        }
    }
}

/// About how many draws would be enough, if `done` of them gave these `sights`.
pub(super) fn draws_needed(sights: &[Sight], done: u64) -> f64 {
    done as f64 * (coarsest(sights) / LARGE_ERROR).powi(2)
}

fn coarsest(sights: &[Sight]) -> f64 {
    sights.iter().map(|sight| sight.size).fold(0.0, f64::max)
}
