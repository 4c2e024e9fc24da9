//! `ising`.

use super::prelude::*;
use super::spin_methods::{METHODS, advice, by_method, of_chain};
use crate::catalog::graph::Pairs;
use crate::catalog::schema::Statistic;
use crate::lanes::sum;
use crate::models::{LatticeIsing, SpinMethod, SpinSystem, Spins, UniformLattice};

pub(super) const ENTRY: Entry = Entry {
    name: "ising",
    law: "Spins ±1 with probability ∝ exp(Σ h_i x_i + Σ J_ij x_i x_j)",
    details: "The last sum is over pairs i < j. On a lattice the critical interaction is 0.4407.",
    columns: "x1,x2,…",
    parameters: &[EXPONENT, &[FIX], GRAPH, GRAPH_NODES],
    methods: METHODS,
    examples: &[
        &[
            ("lattice", "3x4"),
            ("periodic", "true"),
            ("interaction", "0.2"),
            ("method", "gibbs"),
        ],
        &[
            ("interaction", "-0.4"),
            ("field", "0,0.2,-0.1"),
            ("fix", "x2=1"),
        ],
        &[
            ("matrix", "0,0.3,0\n0.3,0,-0.2\n0,-0.2,0\n"),
            ("method", "clusters"),
        ],
    ],
    build,
};

/// Advice on a lattice looks at no more sites than this.
const ADVISED_SITES: usize = 1 << 22;

fn build(arguments: &mut Arguments, method: Option<Method>) -> Result<Model, Refusal> {
    let network = Network::new(arguments, None)?;
    let fields = network.nodes.values(arguments, "field", Rule::Finite)?;
    let objection = |_, spin: f64| (spin.abs() != 1.0).then(|| "a spin is -1 or 1".into());
    let fixed = network.nodes.fixed(arguments, objection)?;
    if let Pairs::Lattice {
        rows,
        columns,
        periodic,
    } = network.pairs
        && matches!(method, None | Some(Method::Gibbs))
        && fixed.is_empty()
        && fields.iter().all(|&field| field == fields[0])
    {
        let lattice = UniformLattice {
            rows,
            columns,
            periodic,
            interaction: network.interaction,
            field: fields[0],
        };
        return on_lattice(lattice, method, schema(network));
    }
    let system = SpinSystem::ising(&fields, &network.graph()?)?.with_fixed(&fixed)?;
    by_method(system, method, schema(network))
}

/// By the bit-packed Gibbs chain, unless the choice is open and another method is quicker.
fn on_lattice(
    lattice: UniformLattice,
    method: Option<Method>,
    schema: Schema,
) -> Result<Model, Refusal> {
    let packed = Arc::new(lattice.packed()?);
    if method.is_none()
        && let Some(chain) = lattice.quicker_than(&packed)?
    {
        return Ok(of_chain(chain, schema));
    }
    let runner = Runner::independent(&packed, LatticeIsing::log_density, Spins::append_to);
    Ok(Model::new(Method::Gibbs, schema, runner).advising_with(move || lattice_advice(lattice)))
}

fn lattice_advice(mut lattice: UniformLattice) -> String {
    let mut candidates = vec![SpinMethod::Clusters, SpinMethod::Elimination];
    if lattice.rows * lattice.columns > ADVISED_SITES {
        // Clusters apply alike to a small lattice whose sides are as odd or even.
        let shorter = |side: usize| side.min(4 + side % 2);
        (lattice.rows, lattice.columns) = (shorter(lattice.rows), shorter(lattice.columns));
        candidates.pop();
    }
    let advise = |system| advice(SpinMethod::Gibbs, &system, &candidates);
    lattice.system().map(advise).unwrap_or_default()
}

fn schema(network: Network) -> Schema {
    let magnetisation = |x: &[f64]| (sum(x, |spin| spin) / x.len() as f64).abs();
    Schema::of_blocks([network.block(Kind::Small)])
        .with_statistic(network.into_energy(|a, b| a * b))
        .with_statistic(Statistic::new("|magnetisation|", magnetisation))
}
