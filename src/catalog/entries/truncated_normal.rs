//! `truncated-normal`.

use nalgebra::DMatrix;
use nalgebra_sparse::{CooMatrix, CsrMatrix};

use super::prelude::*;
use crate::catalog::model::Fact;
use crate::catalog::per_node::{NODES, Nodes};
use crate::data::{MAX_NODES, Matrix};
use crate::models::{
    Given, LogEstimate, MultivariateTruncatedNormal as Normal, NormalChain, NormalOnBox,
    TiltedNormal,
};

pub(super) const ENTRY: Entry = Entry {
    name: "truncated-normal",
    law: "Density ∝ exp(-(x - m)' Q (x - m) / 2) on a box, or under linear constraints",
    details: "Tilting takes up to 2000 coordinates at any correlation, and estimates the probability of the \
        restriction. Gibbs bounds suit a large sparse precision; they cut an infinite side where the mass \
        beyond it is provably below 1e-300. A coordinate with variance 0 is a constant.",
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
        Parameter::new(
            "constraints",
            Type::Matrix {
                used_as: MatrixUse::Rectangular,
                most_rows: 2000,
            },
            "A matrix A with independent rows. --lower and --upper then bound A x, row by row",
        ),
        NODES,
    ]],
    methods: &[Method::Gibbs, Method::Tilting],
    examples: &[
        &[("precision", "1,-0.6\n-0.6,1\n"), ("lower", "-inf,0")],
        &[
            ("covariance", "2,0.5\n0.5,1\n"),
            ("mean", "1,-1"),
            ("upper", "2"),
            ("method", "gibbs"),
        ],
        &[
            ("covariance", "2,0.5,0\n0.5,1,0\n0,0,0\n"),
            ("constraints", "1,-1,0\n0.5,1,1\n"),
            ("upper", "inf,2"),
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

fn build(arguments: &mut Arguments, method: Option<Method>) -> Result<Model, Refusal> {
    let given = match arguments.is_given("precision") {
        true => Given::Precision,
        false => Given::Covariance,
    };
    let name = given.name();
    let table = arguments
        .take_matrix(name)?
        .ok_or_else(|| Refusal::new("a matrix is needed"))?;
    let matrix = sparse(&table);
    let nodes = Nodes {
        labels: table.labels,
        counted_by: name,
    };
    let mean = nodes.values(arguments, "mean", Rule::Finite)?;
    let block = Block::new("x", Names::Nodes(nodes.labels.clone()), Kind::Real);

    if let Some(constraints) = arguments.take_matrix("constraints")? {
        if method == Some(Method::Gibbs) {
            let cause = "--constraints needs the method tilting, so give neither --method gibbs nor --algorithm";
            return Err(Refusal::new(cause));
        }
        let rows = arranged(&constraints, &block)?;
        let (lower, upper) = ends_of_rows(arguments, constraints)?;
        let constrained = match given {
            Given::Precision => TiltedNormal::constrained_from_precision,
            Given::Covariance => TiltedNormal::constrained_from_covariance,
        };
        let chain = constrained(&mean, matrix, &rows, &lower, &upper).map_err(|error| {
            let cause = error.to_string();
            Refusal::of(
                if cause.contains("constraint") {
                    "constraints"
                } else {
                    name
                },
                cause,
            )
        })?;
        return Ok(by_tilting(chain, block, false));
    }

    let column = |i| block.column_names().nth(i).unwrap_or_default();
    let (lower, upper) = ends(arguments, &nodes, column)?;
    let law = NormalOnBox {
        mean: &mean,
        matrix: &matrix,
        given,
        lower: &lower,
        upper: &upper,
    };
    let chain = match method {
        None => law.quickest(),
        Some(Method::Gibbs) => law.gibbs().map(NormalChain::Gibbs),
        Some(_) => law.tilted().map(NormalChain::Tilted),
    };
    let chain = chain.map_err(|error| Refusal::of(name, error.to_string()))?;
    let known = (mean.len() <= 2)
        .then(|| law.gibbs().ok().map(Arc::new))
        .flatten();
    let block = block.with_marginals(move |i| {
        Marginal::of(
            known.as_ref()?,
            Normal::marginal_log_density,
            i,
            (lower[i], upper[i]),
        )
    });
    match chain {
        NormalChain::Gibbs(chain) => by_gibbs(chain, block, method.is_some() && mean.len() <= 2000),
        NormalChain::Tilted(chain) => Ok(by_tilting(chain, block, method.is_some())),
    }
}

fn sparse(matrix: &Matrix) -> CsrMatrix<f64> {
    let mut entries = CooMatrix::new(matrix.size(), matrix.columns());
    for (row, column, value) in matrix.triplets() {
        entries.push(row, column, value);
    }
    CsrMatrix::from(&entries)
}

type Ends = (Vec<f64>, Vec<f64>);

fn ends(
    arguments: &mut Arguments,
    of: &Nodes,
    name: impl Fn(usize) -> String,
) -> Result<Ends, Refusal> {
    let lower = of.values(arguments, "lower", Rule::Any)?;
    let upper = of.values(arguments, "upper", Rule::Any)?;
    for (i, (&lower, &upper)) in lower.iter().zip(&upper).enumerate() {
        if lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY {
            let cause = format!(
                "{} has no values from lower {lower} to upper {upper}",
                name(i)
            );
            return Err(Refusal::of("lower", cause));
        }
    }
    Ok((lower, upper))
}

fn ends_of_rows(arguments: &mut Arguments, constraints: Matrix) -> Result<Ends, Refusal> {
    let count = constraints.size();
    for name in ["lower", "upper"] {
        if matches!(arguments.value("nodes"), Some(Value::Nodes(table)) if table.column(name).is_some())
        {
            let cause = format!(
                "it gives each coordinate a {name} end, but with --constraints the ends belong to the rows of that matrix"
            );
            return Err(Refusal::of("nodes", cause));
        }
        let length = arguments.numbers(name).len();
        if length > 1 && length != count {
            let cause = format!(
                "--{name} has {length} values; give one for all, or one for each of the {count} rows of --constraints"
            );
            return Err(Refusal::of(name, cause));
        }
    }
    let rows = Nodes {
        labels: constraints.labels,
        counted_by: "constraints",
    };
    ends(arguments, &rows, |i| {
        format!("row {} of --constraints", rows.labels.describe(i))
    })
}

/// The constraints with their columns in the order of the coordinates, if a header names those.
fn arranged(constraints: &Matrix, coordinates: &Block) -> Result<DMatrix<f64>, Refusal> {
    let (width, size) = (constraints.columns(), coordinates.width());
    if width != size || size > 2000 {
        let cause = format!(
            "it has {width} columns, and needs one for each of the {size} coordinates, of which there may be 2000"
        );
        return Err(Refusal::of("constraints", cause));
    }
    let names: Vec<String> = coordinates.column_names().collect();
    let header = constraints.column_names.iter().flatten();
    let named: Vec<usize> = header
        .filter_map(|name| names.iter().position(|own| own == name))
        .collect();
    let is_in_order = |header: &Vec<String>| named.iter().all(|&own| header[own] == names[own]);
    let places = match (0..size).find(|own| !named.contains(own)) {
        None => named,
        Some(_) if constraints.column_names.iter().all(is_in_order) => (0..size).collect(),
        Some(missing) => {
            let cause = format!(
                "its header names some coordinates out of order, and not {}",
                names[missing]
            );
            return Err(Refusal::of("constraints", cause));
        }
    };
    let mut rows = DMatrix::zeros(constraints.size(), size);
    for (row, column, value) in constraints.triplets() {
        rows[(row, places[column])] = value;
    }
    Ok(rows)
}

fn by_gibbs(chain: Normal, block: Block, could_tilt: bool) -> Result<Model, Refusal> {
    let name = |i| {
        let name = block.column_names().nth(i).unwrap_or_default();
        name.replace(char::is_control, " ")
    };
    chain
        .check_growth(name)
        .map_err(|error| match error.diagnosis() {
            Some(_) => {
                Refusal::of_coupling(format!("{error}.\n{}", gibbs_advice(&chain, could_tilt)))
            }
            None => error.into(),
        })?;
    let chain = Arc::new(chain);
    let runner =
        Runner::independent(&chain, |chain, x| chain.log_density(x), append_all).of_coordinates();
    let model = Model::new(Method::Gibbs, Schema::of_blocks([block]), runner);
    Ok(model.advising_with(move || gibbs_advice(&chain, could_tilt)))
}

fn gibbs_advice(chain: &Normal, could_tilt: bool) -> String {
    let dependence = chain.dependence();
    let consequence = if dependence < 1.0 {
        "The coupling time grows as 1/(1 - that)."
    } else {
        "From 1 on, the correlation keeps the bounds apart unless a small box holds them together."
    };
    let remedy = if could_tilt {
        " --method tilting needs no bounds to meet."
    } else {
        ""
    };
    format!(
        "Bounds meet slowly under strong correlation. The spectral radius of |Q_ij|/Q_ii, i ≠ j, \
         is {dependence:.6} here. {consequence}{remedy}"
    )
}

fn by_tilting(chain: TiltedNormal, block: Block, could_sweep: bool) -> Model {
    let chain = Arc::new(chain);
    let runner = Runner::independent(&chain, |chain, x| chain.log_density(x), append_all);
    let known = Arc::clone(&chain);
    let names = [
        "probability of the restriction",
        "log probability of the restriction",
    ];
    Model::new(Method::Tilting, Schema::of_blocks([block]), runner)
        .with_facts(move || tilting_facts(names, known.log_probability().ok()))
        .advising_with(move || {
            let remedy = "That share falls as more ends bind on correlated coordinates, so \
                restrict fewer coordinates, or widen the ends.";
            let other = if could_sweep {
                " --method auto also tries Gibbs bounds."
            } else {
                ""
            };
            tilting_advice(chain.log_probability().ok(), remedy) + other
        })
}

/// A probability unless it underflows, its logarithm, and the acceptance rate.
pub(super) fn tilting_facts(
    [name, log_name]: [&'static str; 2],
    estimate: Option<LogEstimate>,
) -> Vec<Fact> {
    let Some(LogEstimate {
        value,
        standard_error,
        acceptance,
    }) = estimate
    else {
        return Vec::new();
    };
    let fact = |name, value, unit: f64| Fact {
        name,
        value,
        standard_error: Some(unit * standard_error),
    };
    let plain = (value > -690.0).then(|| fact(name, value.exp(), value.exp()));
    let rest = [
        fact(log_name, value, 1.0),
        fact("acceptance", acceptance, acceptance),
    ];
    plain.into_iter().chain(rest).collect()
}

pub(super) fn tilting_advice(estimate: Option<LogEstimate>, remedy: &str) -> String {
    let rate = estimate.map(|estimate| {
        let share = match (estimate.acceptance, estimate.standard_error) {
            (..1e-15, _) => "next to none".into(),
            (share, ..0.3) => format!("about {share:.1e}"),
            (share, _) => format!("very roughly {share:.0e}"),
        };
        format!(", and {share} of them are accepted")
    });
    format!(
        "A step is one proposal{}. {remedy}",
        rate.unwrap_or_default()
    )
}
