//! Oracles and checks that share no code with the samplers.
//!
//! Each statistical check raises a false alarm for about one seed in a million.

pub mod enumeration;
pub mod fit;
pub mod properties;
pub mod quadrature;
