//! `probit`.

use nalgebra::DMatrix;

use super::prelude::*;
use super::truncated_normal::{tilting_advice, tilting_facts};
use crate::data::Columns;
use crate::models::Probit;

pub(super) const ENTRY: Entry = Entry {
    name: "probit",
    law: "Posterior of b, where P(y_i = 1) = Phi(x_i' b), with independent N(0, S^2) priors",
    details: "Separated data are no obstacle. The summary estimates the marginal likelihood. Covariates are \
        used as they stand, and the one prior serves the intercept too, so put them on like scales.",
    columns: "intercept, then the covariates",
    parameters: &[&[
        Parameter::new(
            "data",
            Type::Columns(columns),
            "A table with a row for each observation",
        )
        .required(),
        Parameter::new(
            "response",
            Type::Text,
            "The column of responses: 0 and 1, -1 and 1, or FALSE and TRUE",
        )
        .placeholder("COLUMN")
        .required(),
        Parameter::new("covariates", Type::Texts, "The columns of covariates").placeholder("A,B,…"),
        Parameter::new(
            "prior-sd",
            Type::Number,
            "The prior standard deviation S of each coefficient",
        )
        .placeholder("S")
        .required(),
        Parameter::new("no-intercept", Type::Switch, "Leave out the intercept"),
    ]],
    methods: &[Method::Tilting],
    examples: &[
        &[
            ("data", "dose,died\n-1,0\n-0.5,1\n0,0\n0.5,1\n2,1\n"),
            ("response", "died"),
            ("covariates", "dose"),
            ("prior-sd", "2"),
        ],
        &[
            ("data", "x,y\n-1,FALSE\n0.5,TRUE\n2,TRUE\n"),
            ("response", "y"),
            ("covariates", "x"),
            ("prior-sd", "5"),
            ("no-intercept", "true"),
        ],
    ],
    build,
};

fn covariates(arguments: &Arguments) -> &[String] {
    match arguments.value("covariates") {
        Some(Value::Texts(names)) => names,
        _ => &[],
    }
}

/// The response, and then the covariates.
fn columns(arguments: &Arguments) -> Vec<String> {
    let response = arguments.text("response").map(String::from);
    response
        .into_iter()
        .chain(covariates(arguments).iter().cloned())
        .collect()
}

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let Some(Value::Columns(data)) = arguments.take("data") else {
        return Err(Refusal::new("--data is needed"));
    };
    let names = coefficients(arguments)?;
    let (rows, intercepts) = (data.values[0].len(), names.len() + 1 - data.values.len());
    let design = DMatrix::from_fn(rows, names.len(), |i, j| match j < intercepts {
        true => 1.0,
        false => data.values[j + 1 - intercepts][i],
    });
    let prior = arguments.number("prior-sd");
    crate::error::moderate("prior sd", prior)?;
    let chain = Probit::new(&design, &responses(&data)?, prior);
    let chain = Arc::new(chain.map_err(|error| Refusal::of("data", error.to_string()))?);

    let mut blocks = Vec::from_iter(
        names
            .into_iter()
            .map(|name| Block::single(name, Kind::Real)),
    );
    if let [only] = &mut blocks[..] {
        let chain = Arc::clone(&chain);
        let law = Marginal::new(
            move |x| chain.log_density(&[x]),
            (f64::NEG_INFINITY, f64::INFINITY),
        );
        *only = only.clone().with_law(law);
    }
    let runner = Runner::independent(&chain, |chain, x| chain.log_density(x), append_all);
    let known = Arc::clone(&chain);
    let facts = ["marginal likelihood", "log marginal likelihood"];
    let note = "no --covariates were given, so the model has an intercept alone";
    Ok(Model::new(Method::Tilting, Schema::of_blocks(blocks), runner)
        .with_note(covariates(arguments).is_empty().then(|| note.into()))
        .with_facts(move || tilting_facts(facts, known.log_marginal_likelihood().ok()))
        .advising_with(move || {
            let remedy = "That share falls with each covariate, and more steeply among many observations. \
                Use fewer covariates, or a smaller --prior-sd.";
            tilting_advice(chain.log_marginal_likelihood().ok(), remedy)
        }))
}

fn coefficients(arguments: &Arguments) -> Result<Vec<String>, Refusal> {
    let intercept = (!arguments.is_given("no-intercept")).then(|| "intercept".to_owned());
    let names = Vec::from_iter(
        intercept
            .into_iter()
            .chain(covariates(arguments).iter().cloned()),
    );
    if names.is_empty() {
        return Err(Refusal::of(
            "covariates",
            "--no-intercept needs --covariates",
        ));
    }
    let mut seen = std::collections::HashSet::new();
    for name in &names {
        let cause = if !seen.insert(name) {
            "would name two coefficients"
        } else if covariates(arguments).contains(name) && arguments.text("response") == Some(name) {
            "is the response"
        } else {
            continue;
        };
        return Err(Refusal::of(
            "covariates",
            format!("the covariate {name:?} {cause}"),
        ));
    }
    Ok(names)
}

fn responses(data: &Columns) -> Result<Vec<bool>, Refusal> {
    let values = &data.values[0];
    let is_zero_first = values.iter().find(|&&value| value != 1.0) != Some(&-1.0);
    let failure = if is_zero_first { 0.0 } else { -1.0 };
    let response = |(row, &value): (usize, &f64)| {
        if value == 1.0 || value == failure {
            return Ok(value == 1.0);
        }
        let cause = format!("the response is {value}, but must be {failure} or 1");
        Err(Refusal::of("data", cause).on_line(data.lines.get(row).copied()))
    };
    values.iter().enumerate().map(response).collect()
}
