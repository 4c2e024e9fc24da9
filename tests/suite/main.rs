//! The library as its users call it. These tests are one program, since each program would compile
//! the generic engine anew.

mod audit_checks;
mod audit_clock;
mod audit_conformance;
mod audit_mistakes;
mod audit_power;
mod audit_starts;
mod audit_target;
mod auto_exponential;
mod auto_gamma;
mod beta_binomial;
#[cfg(feature = "io")]
mod catalog;
mod count_families;
mod couplers;
mod density;
mod density_ends;
mod direct;
mod discrete_models;
mod engine;
mod extremes;
mod finite_chains;
mod gibbs;
mod lattice_ising;
mod mcmc;
#[cfg(feature = "io")]
mod model_files;
mod point_identity;
mod point_process;
mod point_regions;
mod poisson_gamma;
mod probit;
mod slice;
mod spin_models;
mod storage;
mod support;
mod tilting;
mod truncated_normal;
