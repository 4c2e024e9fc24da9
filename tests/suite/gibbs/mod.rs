//! The Gibbs builder, used as the author of a new model would use it.

mod conditional_mistakes;
mod conditionals;
mod dominated;
mod formulas;
mod growth;
mod laws;
mod mistakes;
mod posteriors;
mod probe;
