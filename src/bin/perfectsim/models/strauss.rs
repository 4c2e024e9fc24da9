//! `strauss`.

use clap::Args;
use perfectsim::models::Strauss;
use perfectsim::point_process::Window;

use crate::audit::auditor;
use crate::failure::Failure;
use crate::flags::values;
use crate::job::{Job, Layout, keep, source};
use crate::plot::Picture;

#[derive(Debug, Args)]
pub struct Flags {
    /// The intensity b: points for each unit of area, before any repulsion
    #[arg(long, default_value = "100", allow_hyphen_values = true, value_parser = values::number)]
    intensity: f64,

    /// The factor g for each close pair, from 0 (hard-core) to 1 (Poisson)
    #[arg(long, default_value = "0.5", allow_hyphen_values = true, value_parser = values::number)]
    gamma: f64,

    /// Points closer than this are a close pair
    #[arg(long, default_value = "0.05", allow_hyphen_values = true, value_parser = values::number)]
    radius: f64,

    /// The rectangle
    #[arg(
        long,
        value_name = "X_MIN,X_MAX,Y_MIN,Y_MAX",
        default_value = "0,1,0,1"
    )]
    #[arg(allow_hyphen_values = true, value_parser = values::numbers::<4>)]
    window: [f64; 4],
}

impl Flags {
    pub fn job(&self) -> Result<Job, Failure> {
        let window @ [x_min, x_max, y_min, y_max] = self.window;
        let rectangle = Window::new(x_min, x_max, y_min, y_max)?;
        let model = keep(Strauss::new(
            self.intensity,
            self.gamma,
            self.radius,
            rectangle,
        )?);
        Ok(Job {
            layout: Layout::Points,
            source: Box::new(|settings| {
                let sampler =
                    settings.cftp_only(model, "a point process runs under a dominating chain")?;
                source(sampler, |pattern, values| {
                    values.extend(pattern.points().flat_map(<[f64; 2]>::from))
                })
            }),
            audit: auditor(model, |x| model.log_density(x)),
            picture: Box::new(move || Picture::Points { window }),
            advice: Box::new(|| {
                "The pattern is too dense, or too large, to couple. Lower --intensity or --radius, \
                 raise --gamma, or take a smaller --window."
                    .into()
            }),
            inputs: Vec::new(),
        })
    }
}
