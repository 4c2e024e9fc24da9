//! `model`.

use super::prelude::*;
use crate::Independent;
use crate::audit::Auditable;
use crate::catalog::model::Fact;
use crate::data::Labels;
use crate::language::{self, Chosen, Columns, Data, Group, Joint, Route, Sweeps, Way};

pub(super) const ENTRY: Entry = Entry {
    name: "model",
    law: "The posterior of a model in the BUGS language, as JAGS reads it",
    details: "The draws are exact and independent, so there is no burn-in. Conjugate models go by Gibbs bounds, and \
        models with few unknowns beside their latent ones go under an envelope. Any other is refused with the reason. \
        `target += expression` multiplies the density by the exponential of the expression.",
    columns: "the monitored names, or else every unknown and named result, as in beta,lambda[1],…",
    parameters: &[&[
        Parameter::new("text", Type::Text, "The model itself").one_of("source"),
        Parameter::new("file", Type::Program, "The model's file").one_of("source"),
        Parameter::new(
            "data",
            Type::Variables,
            "Data as JSON, R's dump or dput, WinBUGS's lists, or a table with a column for each vector; it may be repeated. A missing datum is an unknown",
        ),
        Parameter::new(
            "set",
            Type::Scalars,
            "Single numbers, which replace any of the same name in --data",
        ),
        Parameter::new(
            "monitor",
            Type::Texts,
            "The names or elements to report, in order",
        )
        .placeholder("NAME,…"),
    ]],
    methods: &[Method::Gibbs, Method::Envelope],
    examples: &[
        &[
            (
                "file",
                "model {\n  rate ~ dgamma(2, 1)\n  for (i in 1:N) {\n    own[i] ~ dgamma(3, rate)\n    y[i] ~ dpois(own[i])\n  }\n}\n",
            ),
            ("data", "{\"y\": [4, null, 7]}"),
            ("set", "N=3"),
            ("method", "gibbs"),
        ],
        &[
            (
                "text",
                "model { a ~ dnorm(0, 0.1); b ~ dnorm(0, 0.1); tau ~ dgamma(4, 2)\n for (i in 1:4) { y[i] ~ dnorm(a + b * x[i], tau) }\n sd <- 1 / sqrt(tau) }",
            ),
            ("data", "x,y\n1,1.2\n2,1.9\n3,3.4\n4,3.9\n"),
            ("monitor", "sd,b"),
            ("method", "envelope"),
        ],
    ],
    build,
};

fn build(arguments: &mut Arguments, method: Option<Method>) -> Result<Model, Refusal> {
    let source = if arguments.is_given("file") {
        "file"
    } else {
        "text"
    };
    let Some(Value::Text(text)) = arguments.take(source) else {
        return Err(Refusal::new("--file is needed"));
    };
    let located = |mistake| Refusal::in_text(source, &mistake);
    let data = match arguments.take("data") {
        Some(Value::Variables(data)) => *data,
        _ => Data::default(),
    };
    let (joint, notes) = language::compile(&text, data, settings(arguments)).map_err(located)?;
    let joint = Arc::new(joint);
    check_settings(arguments, &text)?;
    if joint.unknowns.is_empty() {
        return Err(Refusal::of(
            source,
            "the model has no unknown, so there is nothing to draw",
        ));
    }
    let monitor = match arguments.value("monitor") {
        Some(Value::Texts(names)) => Some(names.join(",")),
        _ => None,
    };
    let columns =
        Columns::new(&joint, monitor.as_deref()).map_err(|cause| Refusal::of("monitor", cause))?;
    let way = method.map(|method| {
        if method == Method::Gibbs {
            Way::Gibbs
        } else {
            Way::Envelope
        }
    });
    let model = match language::choose(&joint, way).map_err(located)? {
        Chosen::Gibbs(route) => model(Method::Gibbs, joint, route, Sweeps::append_unknowns, columns).advising(
            "Bounds stay apart when the unknowns depend strongly on each other, above all when the law has separate modes. \
             Centre any covariates, or try --method envelope.",
        ),
        Chosen::Envelope(route) => {
            let append = |_: &_, state: &[f64], values: &mut Vec<f64>| values.extend(state);
            model(Method::Envelope, joint, route, append, columns)
        }
    };
    Ok(notes.into_iter().fold(model, Model::with_note))
}

fn settings(arguments: &Arguments) -> &[(String, f64)] {
    match arguments.value("set") {
        Some(Value::ByNode(settings)) => settings,
        _ => &[],
    }
}

/// A misspelt setting would otherwise leave an unknown free, in silence.
fn check_settings(arguments: &Arguments, text: &str) -> Result<(), Refusal> {
    let mut unset = language::names_in(text);
    let Some((name, _)) = settings(arguments)
        .iter()
        .find(|(name, _)| !unset.remove(name.as_str()))
    else {
        return Ok(());
    };
    let cause = match language::names_in(text).contains(name.as_str()) {
        true => format!("--set gives {name} twice"),
        false => format!(
            "--set gives {name:?}, which is no name in the model{}",
            language::suggestion(name, unset)
        ),
    };
    Err(Refusal::of("set", cause))
}

/// `append_unknowns` turns a state of the route's chain into the coordinates of the joint law's unknowns.
fn model<C>(
    method: Method,
    joint: Arc<Joint>,
    route: Route<C>,
    append_unknowns: impl Fn(&C, &[f64], &mut Vec<f64>) + Copy + Send + Sync + 'static,
    (columns, groups): (Columns, Vec<Group>),
) -> Model
where
    C: Auditable<State = Vec<f64>> + Independent + Send + Sync + 'static,
{
    let Route {
        chain,
        scales,
        account,
        findings,
        notes,
    } = route;
    let (chain, own_scales) = (Arc::new(chain), scales.clone());
    let log_density = move |chain: &C, state: &Vec<f64>| {
        let mut unknowns = Vec::new();
        append_unknowns(chain, state, &mut unknowns);
        joint.log_density_on(&scales, &unknowns)
    };
    let own = Arc::clone(&chain);
    let append = move |state: &Vec<f64>, values: &mut Vec<f64>| {
        let start = values.len();
        append_unknowns(&own, state, values);
        columns.report(&own_scales, values, start);
    };
    let fact = |finding: &language::Finding| {
        let (value, standard_error) = (finding.compute)();
        Fact {
            name: finding.name,
            value,
            standard_error,
        }
    };
    let schema = Schema::of_blocks(Vec::from_iter(groups.into_iter().map(block)));
    let model = Model::new(
        method,
        schema,
        Runner::independent(&chain, log_density, append),
    )
    .with_account(account.join("; "))
    .with_facts(move || findings.iter().map(fact).collect());
    notes.into_iter().fold(model, Model::with_note)
}

fn block(
    Group {
        name,
        indices,
        is_whole,
    }: Group,
) -> Block {
    let names = indices.map_or(Names::Single, |indices| {
        Names::Units(Labels::named(indices))
    });
    Block::new(name, names, if is_whole { Kind::Whole } else { Kind::Real })
}
