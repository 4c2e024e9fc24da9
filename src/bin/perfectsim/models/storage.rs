//! `storage`.

use clap::{Args, ValueEnum};
use perfectsim::models::{Storage, StorageCoupler, UnboundedStorage};

use crate::audit::auditor;
use crate::failure::Failure;
use crate::flags::values;
use crate::job::{Job, Kind, Layout, append_one, keep, source};
use crate::plot::{Coordinate, Picture};

#[derive(Debug, Args)]
pub struct Flags {
    /// The rate l of arrivals
    #[arg(long, default_value = "2", allow_hyphen_values = true, value_parser = values::number)]
    arrival_rate: f64,

    /// The rate m of the exponential amount that each arrival adds
    #[arg(long, default_value = "2", allow_hyphen_values = true, value_parser = values::number)]
    jump_rate: f64,

    /// The release b, above 0: content u drains at outflow + release * u
    #[arg(long, default_value = "1", allow_hyphen_values = true, value_parser = values::number)]
    release: f64,

    /// The constant outflow c
    #[arg(long, default_value = "0", allow_hyphen_values = true, value_parser = values::number)]
    outflow: f64,

    /// The capacity K, or inf for none
    #[arg(long, default_value = "10", allow_hyphen_values = true, value_parser = values::number)]
    capacity: f64,

    /// How a finite store's decay is coupled; the law is the same [default: multiscale]
    #[arg(long, value_enum, ignore_case = true)]
    coupler: Option<Coupler>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Coupler {
    Multiscale,
    ShiftFold,
}

impl Flags {
    pub fn job(&self) -> Result<Job, Failure> {
        if self.capacity == f64::INFINITY {
            self.unbounded()
        } else {
            self.finite()
        }
    }

    fn finite(&self) -> Result<Job, Failure> {
        let coupler = match self.coupler {
            None | Some(Coupler::Multiscale) => StorageCoupler::Multiscale,
            Some(Coupler::ShiftFold) => StorageCoupler::ShiftFold,
        };
        let model = Storage::new(
            self.arrival_rate,
            self.jump_rate,
            self.release,
            self.capacity,
        )?;
        let model = keep(model.with_outflow(self.outflow)?.with_coupler(coupler)?);
        Ok(Job {
            layout: Layout::columns(["content"], Kind::Real),
            source: Box::new(|settings| source(settings.independent(model)?, append_one)),
            audit: auditor(model, |&x| model.log_density(x)),
            picture: self.picture(|x| model.log_density(x)),
            advice: Box::new(|| {
                "A full store takes long to drain when arrivals far outpace the release, and shift-fold is \
                 slow at a large capacity. Use --coupler multiscale, or --capacity inf if it never binds."
                    .into()
            }),
            inputs: Vec::new(),
        })
    }

    fn unbounded(&self) -> Result<Job, Failure> {
        const REASON: &str =
            "with --capacity inf, every path must share the jumps and waits of a dominating store";
        if self.coupler.is_some() {
            return Err(Failure::Input(format!(
                "--coupler does not apply here: {REASON}"
            )));
        }
        let model = UnboundedStorage::new(self.arrival_rate, self.jump_rate, self.release)?;
        let model = keep(model.with_outflow(self.outflow)?);
        Ok(Job {
            layout: Layout::columns(["content"], Kind::Real),
            source: Box::new(|settings| source(settings.cftp_only(model, REASON)?, append_one)),
            audit: auditor(model, |&x| model.log_density(x)),
            picture: self.picture(|x| model.log_density(x)),
            advice: Box::new(|| {
                "Paths meet when the store empties. Lower --arrival-rate, or raise --release."
                    .into()
            }),
            inputs: Vec::new(),
        })
    }

    fn picture(
        &self,
        log_density: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Box<dyn FnOnce() -> Picture> {
        let content = Coordinate::continuous().with_law(log_density, (0.0, self.capacity));
        let content = if self.outflow > 0.0 {
            content.with_atom_at_zero()
        } else {
            content
        };
        Box::new(|| Picture::Coordinates(vec![content]))
    }
}
