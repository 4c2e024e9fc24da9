//! `auto-gamma`.

use clap::{Args, ValueEnum};
use perfectsim::Independent;
use perfectsim::models::{AutoGamma, GammaCoupler};

use super::graph::GraphFlags;
use super::nodes::{PerNode, Rule};
use super::{WEAKEN_THE_INTERACTION, marginals};
use crate::audit::auditor;
use crate::failure::Failure;
use crate::flags::values::{self, List};
use crate::job::{Job, Kind, append_all, keep, source};
use crate::message;

#[derive(Debug, Args)]
pub struct Flags {
    /// The shapes a_i: a list, or one for all [default: 0.5]
    #[arg(long, allow_hyphen_values = true, value_parser = values::list)]
    shape: Option<List>,

    /// The rates b_i: a list, or one for all [default: 2,3]
    #[arg(long, allow_hyphen_values = true, value_parser = values::list)]
    rate: Option<List>,

    /// The interaction b_ij, at least 0 [default: 1]
    #[arg(long, allow_hyphen_values = true, value_parser = values::number)]
    interaction: Option<f64>,

    /// How the conditionals are coupled; the law is the same [default: multiscale]
    #[arg(long, value_enum, ignore_case = true)]
    coupler: Option<Coupler>,

    /// APPROXIMATE: stop once the bounds are within E, as Møller does, and give their midpoint
    #[arg(long, value_name = "E", allow_hyphen_values = true, value_parser = values::number)]
    epsilon: Option<f64>,

    #[command(flatten)]
    graph: GraphFlags,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Coupler {
    Multiscale,
    Shrink,
}

impl Flags {
    pub fn job(&self) -> Result<Job, Failure> {
        let parameters = [
            PerNode::new("shape", &self.shape, &[0.5], Rule::Positive),
            PerNode::new("rate", &self.rate, &[2.0, 3.0], Rule::Positive),
        ];
        let network = self.graph.load(self.interaction, Some(1.0), parameters)?;
        let [shapes, rates] = &network.values;
        let epsilon = self.epsilon;
        let model = AutoGamma::new(shapes, rates, &network.graph()?)?;
        let model = keep(match self.coupler {
            None if epsilon.is_some() => model.with_coupler(GammaCoupler::Scaling)?,
            None | Some(Coupler::Multiscale) => model,
            Some(Coupler::Shrink) => model.with_coupler(GammaCoupler::Shrinkage)?,
        });
        Ok(Job {
            layout: network.layout(Kind::Real),
            source: Box::new(move |settings| {
                let Some(epsilon) = epsilon else {
                    return source(settings.independent(model)?, append_all);
                };
                let sampler = settings
                    .cftp_only(model, "--epsilon is an algorithm of its own")?
                    .approximate(epsilon)?;
                message::note(format_args!(
                    "with --epsilon the draws are approximate: each value is within {:e} of an exact one",
                    epsilon / 2.0
                ));
                source(sampler, append_all)
            }),
            audit: match epsilon {
                None => auditor(model, |x| model.log_density(x)),
                Some(_) => Box::new(|_| {
                    Err(Failure::input(
                        "an audit tests exact draws, and --epsilon gives approximate ones",
                    ))
                }),
            },
            picture: network.picture(Kind::Real, || {
                marginals(model, AutoGamma::marginal_log_density, &model.start())
            }),
            advice: Box::new(|| WEAKEN_THE_INTERACTION.into()),
            inputs: network.inputs,
        })
    }
}
