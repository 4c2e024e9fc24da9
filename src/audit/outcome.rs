//! How a test of many draws ends.

use super::Failure;
use super::erased::State;
use crate::Error;

/// The number of cases that passed.
pub(super) type Outcome = Result<u64, Halt>;

/// Why a test did not pass.
pub(super) enum Halt {
    Skipped(String),
    Failed(Box<Failure>),
    NoDraw(Error),
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Self {
        Self::Failed(Box::new(failure))
    }
}

/// The state of a draw, or none if the clock stopped it.
pub(super) fn in_time(draw: Result<(State<'_>, u64), Error>) -> Result<Option<State<'_>>, Halt> {
    match draw {
        Ok((state, _)) => Ok(Some(state)),
        Err(Error::Cancelled { .. }) => Ok(None),
        Err(error) => Err(Halt::NoDraw(error)),
    }
}

/// The skip of a test whose pairs of states never differed in a way that it could measure.
pub(super) fn nothing_to_compare() -> Halt {
    let reason = "no two states could be told apart: the law is nearly one point, or the state \
                  needs the coordinates or summaries of Inspect";
    Halt::Skipped(reason.into())
}
