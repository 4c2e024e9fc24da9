//! `density`.

use clap::{ArgGroup, Args};
use perfectsim::Bounds;
use perfectsim::models::Density;

use crate::audit::auditor;
use crate::failure::Failure;
use crate::flags::values;
use crate::job::{Job, Kind, Layout, append_one, keep, source};
use crate::plot::{Coordinate, Picture};

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("density").required(true))]
pub struct Flags {
    /// The density up to a constant, such as 'exp(-x^2/2) * (1 + sin(3*x)^2)'
    #[arg(long, value_name = "F", group = "density", allow_hyphen_values = true)]
    formula: Option<String>,

    /// Its logarithm instead, for a density too small or too large for a float
    #[arg(long, value_name = "F", group = "density", allow_hyphen_values = true)]
    log_formula: Option<String>,

    /// The ends of the support, both finite
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = values::numbers::<2>)]
    support: [f64; 2],
}

impl Flags {
    pub fn job(&self) -> Result<Job, Failure> {
        let [lower, upper] = self.support;
        let support = Bounds::new(lower, upper);
        let model = keep(match &self.formula {
            Some(formula) => Density::new(formula, support),
            None => Density::from_log(self.log_formula.as_deref().unwrap_or_default(), support),
        }?);
        let x = Coordinate::continuous().with_law(|x| model.log_density(x), (lower, upper));
        Ok(Job {
            layout: Layout::columns(["x"], Kind::Real),
            source: Box::new(|settings| source(settings.independent(model)?, append_one)),
            audit: auditor(model, |&x| model.log_density(x)),
            picture: Box::new(|| Picture::Coordinates(vec![x])),
            advice: Box::new(|| {
                "A path takes long to find a tall, narrow peak. A narrower --support helps.".into()
            }),
            inputs: Vec::new(),
        })
    }
}
