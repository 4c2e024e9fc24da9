//! The Gibbs builder, used as the author of a new model would use it.

mod dominated;
mod laws;
mod mistakes;
#[path = "../support/mod.rs"]
mod support;
