//! `poisson-gamma`.

use std::path::PathBuf;

use clap::Args;
use perfectsim::Independent;
use perfectsim::models::PoissonGamma;

use super::{marginals, noted};
use crate::audit::auditor;
use crate::failure::Failure;
use crate::flags::values;
use crate::input::{self, Counts};
use crate::job::{Job, Kind, Layout, append_all, keep, source};

#[derive(Debug, Args)]
pub struct Flags {
    /// A table with a row for each unit
    #[arg(long, value_name = "FILE")]
    data: PathBuf,

    /// The column of counts y_i
    #[arg(long, value_name = "COLUMN", default_value = "count")]
    count: String,

    /// The column of exposures t_i
    #[arg(long, value_name = "COLUMN", default_value = "exposure")]
    exposure: String,

    /// The shape a of each unit's rate
    #[arg(long, default_value = "1.802", allow_hyphen_values = true, value_parser = values::number)]
    shape: f64,

    /// The shape c of beta's prior
    #[arg(long, default_value = "0.01", allow_hyphen_values = true, value_parser = values::number)]
    hyper_shape: f64,

    /// The rate d of beta's prior
    #[arg(long, default_value = "1", allow_hyphen_values = true, value_parser = values::number)]
    hyper_rate: f64,
}

impl Flags {
    pub fn job(&self) -> Result<Job, Failure> {
        let Counts {
            counts, exposures, ..
        } = noted(input::read_counts(
            input::Source::Path(&self.data),
            &self.count,
            &self.exposure,
            None,
        ))?;
        let model = keep(PoissonGamma::new(
            &counts,
            &exposures,
            self.shape,
            self.hyper_shape,
            self.hyper_rate,
        )?);
        let lambdas = (1..=counts.len()).map(|unit| format!("lambda{unit}"));
        Ok(Job {
            layout: Layout::columns(["beta".into()].into_iter().chain(lambdas), Kind::Real),
            source: Box::new(|settings| source(settings.independent(model)?, append_all)),
            audit: auditor(model, |x| model.log_density(x)),
            picture: Box::new(|| {
                marginals(model, PoissonGamma::marginal_log_density, &model.start())
            }),
            advice: Box::new(|| {
                "Beta and the rates hold each other in place when --shape is large beside the counts. \
                 Lower --shape, or give beta a firmer prior."
                    .into()
            }),
            inputs: vec![self.data.clone()],
        })
    }
}
