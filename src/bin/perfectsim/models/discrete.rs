//! `ising`, `auto-binomial` and `auto-poisson`.

use std::collections::HashMap;

use clap::Args;
use perfectsim::audit::Auditable;
use perfectsim::models::{AutoBinomial, AutoPoisson, Ising, LatticeIsing};
use perfectsim::{Error, Independent};

use super::graph::{GraphFlags, Network, Pairs};
use super::nodes::{PerNode, Rule};
use crate::audit::auditor;
use crate::failure::Failure;
use crate::flags::values::{self, List, Sides};
use crate::input::Labels;
use crate::job::{Job, Kind, append_all, keep, source};
use crate::plot::{Coordinate, Picture, SHOWN_COORDINATES};

const ADVICE: &str = "Bounds stay apart once the interaction is strong enough to order the graph: \
    past about 0.44 for Ising on a lattice, and sooner on denser or frustrated graphs. Weaken --interaction.";

#[derive(Debug, Args)]
pub struct Flags {
    /// The interaction J; needed unless a file gives the weights
    #[arg(long, value_name = "J", allow_hyphen_values = true, value_parser = values::number)]
    interaction: Option<f64>,

    /// The fields h_i: a list, or one for all [default: 0]
    #[arg(long, allow_hyphen_values = true, value_parser = values::list)]
    field: Option<List>,

    /// Condition on observed nodes, given by number, name or column
    #[arg(long, value_name = "NODE=VALUE,…", value_delimiter = ',', value_parser = values::assignment)]
    fix: Vec<(String, f64)>,

    #[command(flatten)]
    graph: GraphFlags,
}

#[derive(Debug, Args)]
pub struct BinomialFlags {
    /// The numbers of trials n_i: a list, or one for all [default: 1]
    #[arg(long, allow_hyphen_values = true, value_parser = values::list)]
    trials: Option<List>,

    #[command(flatten)]
    shared: Flags,
}

impl Flags {
    pub fn ising(&self) -> Result<Job, Failure> {
        let network = self.graph.load(self.interaction, None, [self.field()])?;
        let fixed = self.fixed(&network.labels, |_, spin| {
            (spin.abs() != 1.0).then(|| "a spin is -1 or 1".into())
        })?;
        let [fields] = &network.values;
        match network.pairs {
            Pairs::Lattice {
                sides: Sides { rows, columns },
                periodic,
            } if fixed.is_empty() && fields.iter().all(|&field| field == fields[0]) => {
                let lattice = if periodic {
                    LatticeIsing::periodic
                } else {
                    LatticeIsing::new
                };
                let model = lattice(rows, columns, network.interaction, fields[0])?;
                Ok(job(
                    network,
                    model,
                    LatticeIsing::log_density,
                    |spins, values| spins.iter().for_each(|spin| values.push(spin)),
                ))
            }
            _ => {
                let model = conditioned(
                    Ising::new(fields, &network.graph()?)?,
                    Ising::with_fixed,
                    &fixed,
                )?;
                Ok(job(
                    network,
                    model,
                    |model, x| model.log_density(x),
                    append_all,
                ))
            }
        }
    }

    pub fn auto_poisson(&self) -> Result<Job, Failure> {
        let network = self.graph.load(self.interaction, None, [self.field()])?;
        let fixed = self.fixed(&network.labels, |_, count| {
            Rule::Count.broken_by(count).map(String::from)
        })?;
        let model = conditioned(
            AutoPoisson::new(&network.values[0], &network.graph()?)?,
            AutoPoisson::with_fixed,
            &fixed,
        )?;
        Ok(job(
            network,
            model,
            |model, x| model.log_density(x),
            append_all,
        ))
    }

    fn field(&self) -> PerNode<'_> {
        PerNode::new("field", &self.field, &[0.0], Rule::Finite)
    }

    /// The nodes of `--fix`, refused here rather than by the library so that they keep the user's names.
    fn fixed(
        &self,
        labels: &Labels,
        objection: impl Fn(usize, f64) -> Option<String>,
    ) -> Result<Vec<(usize, f64)>, Failure> {
        let mut seen = HashMap::new();
        let resolve = |(name, value): &(String, f64)| {
            let refuse = |cause| Failure::Input(format!("--fix {name}={value}: {cause}"));
            let node = labels.resolve(name).map_err(refuse)?;
            let earlier = seen.insert(node, *value).filter(|earlier| earlier != value);
            let conflict = earlier.map(|earlier| format!("that node is also fixed to {earlier}"));
            objection(node, *value)
                .or(conflict)
                .map_or(Ok((node, *value)), |cause| Err(refuse(cause)))
        };
        self.fix.iter().map(resolve).collect()
    }
}

impl BinomialFlags {
    pub fn job(&self) -> Result<Job, Failure> {
        let flags = &self.shared;
        let parameters = [
            PerNode::new("trials", &self.trials, &[1.0], Rule::Count),
            flags.field(),
        ];
        let network = flags.graph.load(flags.interaction, None, parameters)?;
        let [trials, fields] = &network.values;
        let fixed = flags.fixed(&network.labels, |node, count| {
            let is_possible = Rule::Count.broken_by(count).is_none() && count <= trials[node];
            (!is_possible).then(|| format!("it must be a whole number from 0 to {}", trials[node]))
        })?;
        let trials: Vec<u64> = trials.iter().map(|&count| count as u64).collect();
        let model = conditioned(
            AutoBinomial::new(&trials, fields, &network.graph()?)?,
            AutoBinomial::with_fixed,
            &fixed,
        )?;
        Ok(job(
            network,
            model,
            |model, x| model.log_density(x),
            append_all,
        ))
    }
}

type Fixed = [(usize, f64)];

/// Conditioning builds the model again, which a large graph with no fixed node is spared.
fn conditioned<M>(
    model: M,
    with_fixed: fn(M, &Fixed) -> Result<M, Error>,
    fixed: &Fixed,
) -> Result<M, Error> {
    if fixed.is_empty() {
        Ok(model)
    } else {
        with_fixed(model, fixed)
    }
}

fn job<C, const N: usize>(
    network: Network<N>,
    model: C,
    log_density: fn(&C, &C::State) -> f64,
    append: impl Fn(&C::State, &mut Vec<f64>) + Send + Sync + 'static,
) -> Job
where
    C: Independent<State: Clone> + Auditable + Sync + 'static,
{
    let model = keep(model);
    let counts = || {
        Picture::Coordinates(
            (0..SHOWN_COORDINATES)
                .map(|_| Coordinate::integer())
                .collect(),
        )
    };
    Job {
        layout: network.layout(Kind::Whole),
        source: Box::new(move |settings| source(settings.independent(model)?, append)),
        audit: auditor(model, move |x| log_density(model, x)),
        picture: network.picture(Kind::Whole, counts),
        advice: Box::new(|| ADVICE.into()),
        inputs: network.inputs,
    }
}
