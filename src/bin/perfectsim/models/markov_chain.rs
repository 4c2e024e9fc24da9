//! `markov-chain`.

use std::path::PathBuf;

use clap::Args;
use perfectsim::models::{MarkovChain, TransitionError};

use super::noted;
use crate::audit::auditor;
use crate::failure::Failure;
use crate::flags::Algorithm;
use crate::input::{self, InputError, Matrix, MatrixKind};
use crate::job::{Job, Layout, keep, source};
use crate::message;
use crate::plot::Picture;

#[derive(Debug, Args)]
pub struct Flags {
    /// The transition matrix P, as a dense table or in Matrix Market form. Row i holds the moves from state i
    #[arg(long, value_name = "FILE")]
    matrix: PathBuf,
}

impl Flags {
    pub fn job(&self) -> Result<Job, Failure> {
        let matrix = noted(input::read_matrix(
            input::Source::Path(&self.matrix),
            MatrixKind::Transition,
            input::MAX_NODES,
        ))?;
        let model = MarkovChain::from_entries(matrix.size(), matrix.triplets());
        let model = keep(model.map_err(|error| self.locate(&error, &matrix))?);
        if model.largest_adjustment() > 0.0 {
            message::note(format_args!(
                "{}: rows miss a sum of 1 by up to {:.1e}, as rounding explains; each was scaled to sum to 1",
                self.matrix.display(),
                model.largest_adjustment()
            ));
        }
        let names = matrix.labels.names().map(<[String]>::to_vec);
        Ok(Job {
            layout: Layout::State {
                names: names.clone(),
            },
            source: Box::new(|settings| {
                if settings.algorithm == Algorithm::Fill {
                    // The reversed chain needs the law, so a chain too large to solve is refused now.
                    model.stationary_law()?;
                }
                source(settings.reversible(model)?, |&state, values| {
                    values.push(state as f64 + 1.0)
                })
            }),
            audit: auditor(model, |&x| model.log_density(x)),
            picture: Box::new(|| Picture::Categories {
                names: names.unwrap_or_else(|| {
                    (1..=model.states())
                        .map(|state| state.to_string())
                        .collect()
                }),
                probabilities: model.stationary_law().ok().map(<[f64]>::to_vec),
            }),
            advice: Box::new(|| {
                "Paths meet slowly when the chain seldom moves between some groups of states."
                    .into()
            }),
            inputs: vec![self.matrix.clone()],
        })
    }

    /// Restates an error with the file's line, and the file's names for the states.
    fn locate(&self, error: &TransitionError, matrix: &Matrix) -> InputError {
        let state = |index| matrix.labels.describe(index);
        let (line, cause) = match *error {
            TransitionError::Entry {
                row, column, value, ..
            } => (
                matrix.line_of_entry(row, column),
                format!(
                    "the move from state {} to {} has {value}, which is not a probability",
                    state(row),
                    state(column)
                ),
            ),
            TransitionError::RowSum { row, sum, .. } => (
                matrix.line_of_row(row),
                format!(
                    "the row of state {} sums to {}, further from 1 than rounding to three decimals explains{}",
                    state(row),
                    sum as f32,
                    if columns_sum_to_one(matrix) {
                        "; the columns do sum to 1, so transpose the matrix"
                    } else {
                        ""
                    }
                ),
            ),
            TransitionError::ClosedClasses { first, second, .. } => (
                None,
                format!(
                    "states {} and {} are in different closed classes, so there is no unique stationary law",
                    state(first),
                    state(second)
                ),
            ),
            _ => (None, error.to_string()),
        };
        InputError::invalid(&self.matrix, line, cause)
    }
}

fn columns_sum_to_one(matrix: &Matrix) -> bool {
    let mut sums = vec![0.0; matrix.size()];
    matrix
        .triplets()
        .for_each(|(_, column, value)| sums[column] += value);
    sums.iter().all(|sum| (sum - 1.0_f64).abs() < 0.01)
}
