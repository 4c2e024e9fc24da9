//! `truncated-normal`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use perfectsim::models::MultivariateTruncatedNormal as Normal;
use perfectsim::nalgebra_sparse::{CooMatrix, CsrMatrix};
use perfectsim::{Bounds, Error};

use super::nodes::{NodeFile, PerNode, Rule};
use super::{marginals, noted};
use crate::audit::auditor;
use crate::failure::Failure;
use crate::flags::values::{self, List};
use crate::input::{self, InputError, KnownNodes, MatrixKind};
use crate::job::{Job, Kind, Layout, append_all, keep, source};

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("matrix").required(true))]
pub struct Flags {
    /// The precision Q, as a dense table or in Matrix Market form
    #[arg(long, value_name = "FILE", group = "matrix")]
    precision: Option<PathBuf>,

    /// The covariance instead, of at most 2000 rows
    #[arg(long, value_name = "FILE", group = "matrix")]
    covariance: Option<PathBuf>,

    /// The mean m before truncation: a list, or one for all [default: 0]
    #[arg(long, allow_hyphen_values = true, value_parser = values::list)]
    mean: Option<List>,

    /// The box's lower ends, which may be -inf [default: 0]
    #[arg(long, allow_hyphen_values = true, value_parser = values::list)]
    lower: Option<List>,

    /// Its upper ends. Equal ends fix a coordinate [default: inf]
    #[arg(long, allow_hyphen_values = true, value_parser = values::list)]
    upper: Option<List>,

    /// Parameters of each coordinate, in columns named like the flags
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,
}

impl Flags {
    pub fn job(&self) -> Result<Job, Failure> {
        let path = self
            .precision
            .clone()
            .or(self.covariance.clone())
            .unwrap_or_default();
        let matrix = noted(input::read_matrix(
            input::Source::Path(&path),
            MatrixKind::Symmetric,
            input::MAX_NODES,
        ))?;
        let size = matrix.size();
        let parameters = [
            PerNode::new("mean", &self.mean, &[0.0], Rule::Finite),
            PerNode::new("lower", &self.lower, &[0.0], Rule::Any),
            PerNode::new("upper", &self.upper, &[f64::INFINITY], Rule::Any),
        ];
        let read = |nodes| NodeFile::read(nodes, &parameters, KnownNodes::Exactly(&matrix.labels));
        let file = self.nodes.as_deref().map(read).transpose()?;
        let [mean, lower, upper] =
            parameters.map(|parameter| parameter.values(file.as_ref(), size, "the matrix"));
        let (mean, support) = (mean?, Bounds::new(lower?, upper?));

        let names = matrix.labels.column_names();
        for ((name, &lower), &upper) in names.iter().zip(&support.lower).zip(&support.upper) {
            if lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY {
                return Err(Failure::Input(format!(
                    "{name} has no values from lower {lower} to upper {upper}"
                )));
            }
        }
        let mut entries = CooMatrix::new(size, size);
        matrix
            .triplets()
            .for_each(|(row, column, value)| entries.push(row, column, value));
        let build = if self.precision.is_some() {
            Normal::from_precision
        } else {
            Normal::from_covariance
        };
        let blame_file = |error: Error| InputError::invalid(&path, None, error.to_string());
        let model = keep(
            build(
                &mean,
                CsrMatrix::from(&entries),
                &support.lower,
                &support.upper,
            )
            .map_err(blame_file)?,
        );
        Ok(Job {
            layout: Layout::columns(names, Kind::Real),
            source: Box::new(|settings| source(settings.independent(model)?, append_all)),
            audit: auditor(model, |x| model.log_density(x)),
            picture: Box::new(move || marginals(model, Normal::marginal_log_density, &support)),
            advice: Box::new(|| advice(model.dependence())),
            inputs: [path].into_iter().chain(self.nodes.clone()).collect(),
        })
    }
}

fn advice(dependence: f64) -> String {
    let consequence = if dependence < 1.0 {
        "The coupling time grows as 1/(1 - that)."
    } else {
        "From 1 on, the correlation keeps the bounds apart unless a small box holds them together, \
         so a larger budget is unlikely to help."
    };
    format!(
        "Bounds meet slowly under strong correlation. The spectral radius of |Q_ij|/Q_ii, i ≠ j, \
         is {dependence:.6} here. {consequence}"
    )
}
