//! One file a model: its parameters, defaults, help, columns, methods and advice.

mod area_interaction;
mod auto_binomial;
mod auto_exponential;
mod auto_gamma;
mod auto_poisson;
mod beta_binomial;
mod density;
mod diggle_gates_stibbard;
mod diggle_gratton;
mod ising;
mod markov_chain;
mod model;
mod multitype_strauss;
mod penttinen;
mod poisson_gamma;
mod potts;
mod probit;
mod spin_methods;
mod storage;
mod strauss;
mod truncated_normal;

/// Every model, in the order of the help.
pub const ENTRIES: &[&super::entry::Entry] = &[
    &auto_exponential::ENTRY,
    &auto_gamma::ENTRY,
    &storage::ENTRY,
    &poisson_gamma::ENTRY,
    &ising::ENTRY,
    &potts::ENTRY,
    &auto_binomial::ENTRY,
    &auto_poisson::ENTRY,
    &truncated_normal::ENTRY,
    &probit::ENTRY,
    &beta_binomial::ENTRY,
    &markov_chain::ENTRY,
    &density::ENTRY,
    &model::ENTRY,
    &strauss::ENTRY,
    &diggle_gratton::ENTRY,
    &diggle_gates_stibbard::ENTRY,
    &penttinen::ENTRY,
    &area_interaction::ENTRY,
    &multitype_strauss::ENTRY,
];

/// What every entry uses.
mod prelude {
    pub(super) use std::sync::Arc;

    pub(super) use crate::catalog::entry::Entry;
    pub(super) use crate::catalog::graph::{GRAPH, GRAPH_NODES, Network};
    pub(super) use crate::catalog::parameter::{MatrixUse, Parameter, Type};
    pub(super) use crate::catalog::per_node::{FIX, Rule};
    pub(super) use crate::catalog::points::{self, INTENSITY, PLACE, POINT_COLUMNS};
    pub(super) use crate::catalog::runner::{Runner, append_all, append_one};
    pub(super) use crate::catalog::schema::{Block, Kind, Layout, Marginal, Names, Schema};
    pub(super) use crate::catalog::value::Value;
    pub(super) use crate::catalog::{Arguments, Method, Model, Refusal};

    pub(super) const POSITIVE: (f64, f64) = (0.0, f64::INFINITY);

    pub(super) const WEAKEN_THE_INTERACTION: &str = "Bounds stay apart when coordinates depend strongly on each \
        other, above all when the law has separate modes. A weaker dependence or a sparser graph couples sooner.";

    /// The interaction and the fields of the models of spins and counts.
    pub(super) const EXPONENT: &[Parameter] = &[
        Parameter::new(
            "interaction",
            Type::Number,
            "The interaction J; needed unless a graph gives the weights",
        )
        .placeholder("J"),
        Parameter::per_node("field", "0", "The fields h_i: a list, or one for all"),
    ];
}
