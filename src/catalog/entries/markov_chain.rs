//! `markov-chain`.

use super::prelude::*;
use crate::catalog::method::Algorithm;
use crate::data::{Labels, MAX_NODES, Matrix};
use crate::models::{MarkovChain, SolvedMarkovChain, TransitionError};

pub(super) const ENTRY: Entry = Entry {
    name: "markov-chain",
    law: "The stationary law of a transition matrix: probability ∝ p_i, where p P = p",
    details: "States keep the matrix's labels. A .npy file has those that are numbers, and otherwise each state's \
        position from 1. The method direct solves for the law, and paths couples the paths from all states. Auto \
        solves, unless the chain has over 2,000 recurrent states and is too costly to solve.",
    columns: "state",
    parameters: &[&[Parameter::new(
        "matrix",
        Type::Matrix {
            used_as: MatrixUse::Transition,
            most_rows: MAX_NODES,
        },
        "The transition matrix P. Row i holds the moves from state i",
    )
    .required()]],
    methods: &[Method::Paths, Method::Direct],
    examples: &[
        &[("matrix", "0,1,0\n0,0.5,0.5\n1,0,0\n")],
        &[("matrix", "0,1,0\n0,0.5,0.5\n1,0,0\n"), ("method", "paths")],
        &[
            ("matrix", ",dry,wet\ndry,2/3,1/3\nwet,0.5,0.5\n"),
            ("algorithm", "fill"),
        ],
    ],
    build,
};

fn build(arguments: &mut Arguments, method: Option<Method>) -> Result<Model, Refusal> {
    let matrix = arguments
        .take_matrix("matrix")?
        .ok_or_else(|| Refusal::new("--matrix is needed"))?;
    let chain = MarkovChain::from_entries(matrix.size(), matrix.triplets());
    let chain = Arc::new(chain.map_err(|error| locate(&error, &matrix))?);
    if arguments.algorithm() == Algorithm::Fill {
        // The reversed chain needs the law, so a chain too large to solve is refused now.
        chain.stationary_law()?;
    }
    let note = (chain.largest_adjustment() > 0.0).then(|| {
        format!(
            "{}: rows miss a sum of 1 by up to {:.1e}, as rounding explains; each was scaled to sum to 1",
            arguments.origin("matrix").unwrap_or("--matrix"),
            chain.largest_adjustment()
        )
    });
    let solved = match method {
        None => chain.solved_if_quicker(),
        Some(Method::Direct) => Some(chain.solved()?),
        Some(_) => None,
    };
    let model = match solved {
        Some(solved) => direct(Arc::new(solved), matrix.labels),
        None => paths(chain, matrix.labels).advising(match method {
            None => {
                "Paths meet slowly when the chain seldom moves between some groups of states, and this one was \
                 too costly to solve. Merge states that need not be told apart."
            }
            Some(_) => {
                "Paths meet slowly when the chain seldom moves between some groups of states. Use --method \
                 direct, with no --algorithm."
            }
        }),
    };
    Ok(model.with_note(note))
}

fn append_state(&state: &usize, values: &mut Vec<f64>) {
    values.push(state as f64);
}

fn direct(chain: Arc<SolvedMarkovChain>, labels: Labels) -> Model {
    let runner = Runner::independent(
        &chain,
        |chain, &state| chain.log_density(state),
        append_state,
    );
    let schema = Schema::new(Layout::State {
        labels,
        probabilities: Arc::new(move || Some(chain.stationary_law().to_vec())),
    });
    Model::new(Method::Direct, schema, runner)
}

fn paths(chain: Arc<MarkovChain>, labels: Labels) -> Model {
    let runner = Runner::reversible(
        &chain,
        |chain, &state| chain.log_density(state),
        append_state,
    )
    .audited_with(|chain, audit| match chain.stationary_law() {
        Ok(_) => audit.time_reversal(),
        Err(_) => audit,
    });
    let schema = Schema::new(Layout::State {
        labels,
        probabilities: Arc::new(move || chain.stationary_law().ok().map(<[f64]>::to_vec)),
    });
    Model::new(Method::Paths, schema, runner)
}

/// Restates an error with the file's line, and the file's names for the states.
fn locate(error: &TransitionError, matrix: &Matrix) -> Refusal {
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
    Refusal::of("matrix", cause).on_line(line)
}

fn columns_sum_to_one(matrix: &Matrix) -> bool {
    let mut sums = vec![0.0; matrix.size()];
    matrix
        .triplets()
        .for_each(|(_, column, value)| sums[column] += value);
    sums.iter().all(|sum| (sum - 1.0_f64).abs() < 0.01)
}
