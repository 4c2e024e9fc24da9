//! `auto-exponential`.

use clap::{Args, ValueEnum};
use perfectsim::Independent;
use perfectsim::models::{AutoExponential, ExponentialCoupler};

use super::graph::GraphFlags;
use super::nodes::{PerNode, Rule};
use super::{WEAKEN_THE_INTERACTION, marginals};
use crate::audit::auditor;
use crate::failure::Failure;
use crate::flags::values::{self, List};
use crate::job::{Job, Kind, append_all, keep, source};

#[derive(Debug, Args)]
pub struct Flags {
    /// The rates b_i: a list, or one for all [default: 2,3]
    #[arg(long, allow_hyphen_values = true, value_parser = values::list)]
    rate: Option<List>,

    /// The interaction b_ij, which may be negative only for two coordinates [default: -1]
    #[arg(long, allow_hyphen_values = true, value_parser = values::number)]
    interaction: Option<f64>,

    /// How the conditionals are coupled; the law is the same [default: fold, or shrink for more than two coordinates]
    #[arg(long, value_enum, ignore_case = true)]
    coupler: Option<Coupler>,

    #[command(flatten)]
    graph: GraphFlags,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Coupler {
    Fold,
    Shrink,
}

impl Flags {
    pub fn job(&self) -> Result<Job, Failure> {
        let rate = PerNode::new("rate", &self.rate, &[2.0, 3.0], Rule::Positive);
        let network = self.graph.load(self.interaction, Some(-1.0), [rate])?;
        let [rates] = &network.values;
        let model = AutoExponential::new(rates, &network.graph()?)?;
        let model = keep(match self.coupler {
            None => model,
            Some(Coupler::Fold) => model.with_coupler(ExponentialCoupler::Fold)?,
            Some(Coupler::Shrink) => model.with_coupler(ExponentialCoupler::Shrinkage)?,
        });
        let advice = if rates.len() > 2 && matches!(self.coupler, Some(Coupler::Fold)) {
            "The fold's bounds stay wide on a graph. Use --coupler shrink."
        } else {
            WEAKEN_THE_INTERACTION
        };
        Ok(Job {
            layout: network.layout(Kind::Real),
            source: Box::new(|settings| source(settings.independent(model)?, append_all)),
            audit: auditor(model, |x| model.log_density(x)),
            picture: network.picture(Kind::Real, || {
                marginals(model, AutoExponential::marginal_log_density, &model.start())
            }),
            advice: Box::new(|| advice.into()),
            inputs: network.inputs,
        })
    }
}
