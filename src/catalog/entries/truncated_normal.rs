//! `truncated-normal`.

use nalgebra_sparse::{CooMatrix, CsrMatrix};

use super::prelude::*;
use crate::catalog::per_node::{NODES, Nodes};
use crate::data::MAX_NODES;
use crate::models::MultivariateTruncatedNormal as Normal;

pub(super) const ENTRY: Entry = Entry {
    name: "truncated-normal",
    law: "Density ∝ exp(-(x - m)' Q (x - m) / 2) on a box",
    details: "An infinite side is cut where the mass beyond it is provably below 1e-300.",
    columns: "x1,x2,…",
    parameters: &[&[
        Parameter::new("precision", symmetric(MAX_NODES), "The precision matrix Q")
            .one_of("spread"),
        Parameter::new(
            "covariance",
            symmetric(2000),
            "The covariance instead, of at most 2000 rows",
        )
        .one_of("spread"),
        Parameter::per_node(
            "mean",
            "0",
            "The mean m before truncation: a list, or one for all",
        ),
        Parameter::per_node("lower", "0", "The box's lower ends, which may be -inf"),
        Parameter::per_node(
            "upper",
            "inf",
            "Its upper ends. Equal ends fix a coordinate",
        ),
        NODES,
    ]],
    methods: &[Method::Gibbs],
    examples: &[
        &[("precision", "1,-0.6\n-0.6,1\n"), ("lower", "-inf,0")],
        &[
            ("covariance", "2,0.5\n0.5,1\n"),
            ("mean", "1,-1"),
            ("upper", "2"),
        ],
    ],
    build,
};

const fn symmetric(most_rows: usize) -> Type {
    Type::Matrix {
        used_as: MatrixUse::Symmetric,
        most_rows,
    }
}

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let name = if arguments.is_given("precision") {
        "precision"
    } else {
        "covariance"
    };
    let matrix = arguments
        .take_matrix(name)?
        .ok_or_else(|| Refusal::new("a matrix is needed"))?;
    let mut entries = CooMatrix::new(matrix.size(), matrix.size());
    matrix
        .triplets()
        .for_each(|(row, column, value)| entries.push(row, column, value));
    let nodes = Nodes {
        labels: matrix.labels,
        counted_by: name,
    };
    let mean = nodes.values(arguments, "mean", Rule::Finite)?;
    let lower = nodes.values(arguments, "lower", Rule::Any)?;
    let upper = nodes.values(arguments, "upper", Rule::Any)?;
    let block = Block::new("x", Names::Nodes(nodes.labels), Kind::Real);
    for (column, (&lower, &upper)) in lower.iter().zip(&upper).enumerate() {
        if lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY {
            let column = block.column_names().nth(column).unwrap_or_default();
            return Err(Refusal::of(
                "lower",
                format!("{column} has no values from lower {lower} to upper {upper}"),
            ));
        }
    }

    let from_matrix = if name == "precision" {
        Normal::from_precision
    } else {
        Normal::from_covariance
    };
    let chain = from_matrix(&mean, CsrMatrix::from(&entries), &lower, &upper);
    let chain = Arc::new(chain.map_err(|error| Refusal::of(name, error.to_string()))?);
    let runner = Runner::independent(&chain, |chain, x| chain.log_density(x), append_all);
    let known = Arc::clone(&chain);
    let block = block.with_marginals(move |i| {
        Marginal::of(
            &known,
            Normal::marginal_log_density,
            i,
            (lower[i], upper[i]),
        )
    });
    Ok(
        Model::new(Method::Gibbs, Schema::of_blocks([block]), runner)
            .advising_with(move || advice(chain.dependence())),
    )
}

fn advice(dependence: f64) -> String {
    let consequence = if dependence < 1.0 {
        "The coupling time grows as 1/(1 - that)."
    } else {
        "From 1 on, the correlation keeps the bounds apart unless a small box holds them together."
    };
    format!(
        "Bounds meet slowly under strong correlation. The spectral radius of |Q_ij|/Q_ii, i ≠ j, \
         is {dependence:.6} here. {consequence}"
    )
}
