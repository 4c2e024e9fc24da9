//! The choice of a route, from the model alone.

use std::sync::Arc;

use super::{Joint, Mistake, Obstacle, Route, Sweeps, gibbs};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Way {
    Gibbs,
    Envelope,
}

pub(crate) enum Chosen {
    Gibbs(Route<Sweeps>),
}

/// The route that is asked for, or else the one that suits the model.
pub(crate) fn choose(joint: &Arc<Joint>, way: Option<Way>) -> Result<Chosen, Mistake> {
    let refuse = |Obstacle { place, reason }| {
        joint.mistake(place, format!("Gibbs bounds do not serve: {reason}"))
    };
    let route = gibbs::route(joint).map_err(refuse)?;
    if way.is_none() {
        route.chain.pilot().map_err(refuse)?;
    }
    Ok(Chosen::Gibbs(route))
}
