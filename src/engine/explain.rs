//! Turns a stop into an error that says what the bounds did.

use super::{Budget, Stop, Workspace, step_cost};
use crate::{Diagnosis, Dominated, Error, Fault};

/// The shorter look-back is this many times shorter, so that it adds little to a failed draw.
const NEARER: u64 = 8;

#[cold]
pub(super) fn explain<C: Dominated>(
    workspace: &mut Workspace<'_, C>,
    stop: Stop,
    draw: u64,
) -> Error {
    let (budget, past) = (workspace.budget, &mut workspace.past);
    let chain = past.tape.chain;
    let default = Budget::for_cost(step_cost(chain));
    let (look_back, is_default) = match stop {
        Stop::Steps => (budget.max_steps, budget.max_steps >= default.max_steps),
        Stop::Memory { steps } => (steps, budget.max_bytes >= default.max_bytes),
        Stop::Fault(
            fault @ (Fault::NotANumber { coordinate } | Fault::Crossed { coordinate, .. }),
        ) => {
            let name = chain.coordinate_name(coordinate);
            return Error::Fault { draw, fault, name };
        }
        _ => return stop.into_error(draw, budget, None),
    };
    // Read-once and Fill leave no pass to look at, and a whole new one would double the cost.
    let look_back = if past.has_passed_from(look_back) {
        look_back
    } else {
        look_back / NEARER
    };
    let mut diagnose = || {
        let widths = past
            .widths_from(look_back)
            .filter(|widths| widths.iter().any(|&width| width > 0.0))?;
        let nearer = past.widths_from(look_back / NEARER)?;
        let mut diagnosis = Diagnosis::new(&widths, &nearer, look_back, is_default)?;
        diagnosis.name = chain.coordinate_name(diagnosis.widest);
        Some(Box::new(diagnosis))
    };
    stop.into_error(draw, budget, diagnose())
}
