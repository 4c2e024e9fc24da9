//! `beta-binomial`.

use clap::Args;
use perfectsim::models::BetaBinomial;

use crate::audit::auditor;
use crate::failure::Failure;
use crate::flags::values;
use crate::job::{Column, Job, Kind, Layout, keep, source};
use crate::plot::{Coordinate, Picture};

#[derive(Debug, Args)]
pub struct Flags {
    /// The number of trials n
    #[arg(long, default_value = "2", allow_hyphen_values = true, value_parser = values::count)]
    trials: u64,

    /// The first shape a of theta's beta law
    #[arg(long, default_value = "2", allow_hyphen_values = true, value_parser = values::number)]
    alpha: f64,

    /// Its second shape b
    #[arg(long, default_value = "4", allow_hyphen_values = true, value_parser = values::number)]
    beta: f64,
}

impl Flags {
    pub fn job(&self) -> Result<Job, Failure> {
        let too_many = |_| {
            Failure::Input(format!(
                "invalid trials {}: there may be at most 10,000",
                self.trials
            ))
        };
        let trials = u32::try_from(self.trials).map_err(too_many)?;
        let model = keep(BetaBinomial::new(trials, self.alpha, self.beta)?);
        let columns = [("x", Kind::Whole), ("theta", Kind::Real)];
        let marginal = |coordinate| {
            move |x| {
                model
                    .marginal_log_density(coordinate, x)
                    .unwrap_or(f64::NAN)
            }
        };
        let laws = vec![
            Coordinate::integer().with_law(marginal(0), (0.0, f64::from(trials))),
            Coordinate::continuous().with_law(marginal(1), (0.0, 1.0)),
        ];
        Ok(Job {
            layout: Layout::Columns(
                columns
                    .map(|(name, kind)| Column {
                        name: name.into(),
                        kind,
                    })
                    .into(),
            ),
            source: Box::new(|settings| {
                source(settings.reversible(model)?, |&(x, theta), values| {
                    values.extend([f64::from(x), theta])
                })
            }),
            audit: auditor(model, |&x| model.log_density(x)),
            picture: Box::new(|| Picture::Coordinates(laws)),
            advice: Box::new(|| {
                "Paths meet slowly when the trials far outnumber alpha + beta.".into()
            }),
            inputs: Vec::new(),
        })
    }
}
