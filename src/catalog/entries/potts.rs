//! `potts`.

use super::prelude::*;
use super::spin_methods::{METHODS, by_method};
use crate::catalog::schema::Statistic;
use crate::models::{SpinSystem, check_colours};

const COLOURS: Parameter = Parameter {
    alias: Some("colors"),
    ..Parameter::new("colours", Type::Count, "The number of colours Q")
        .placeholder("Q")
        .required()
};

const NODES: Parameter = Parameter {
    takes: Type::Nodes(field_columns),
    help: "A table with a row for each node, and its fields in the columns field1,field2,…; a \
           column that is left out is 0",
    ..GRAPH_NODES[0]
};

pub(super) const ENTRY: Entry = Entry {
    name: "potts",
    law: "Colours 1 to Q with probability ∝ exp(Σ h(i, x_i) + Σ K_ij [x_i = x_j])",
    details: "The last sum is over pairs i < j. On a lattice the critical interaction is ln(1 + √Q). Two \
        colours at K are the Ising model at K/2.",
    columns: "x1,x2,…",
    parameters: &[
        &[
            COLOURS,
            Parameter::new(
                "interaction",
                Type::Number,
                "The interaction K; needed unless a graph gives the weights",
            )
            .placeholder("K"),
            Parameter::new(
                "field",
                Type::Numbers,
                "The fields h: a value for each colour, or such a row for each node in turn; 0 without it",
            )
            .in_rows_of("colours"),
            FIX,
        ],
        GRAPH,
        &[NODES],
    ],
    methods: METHODS,
    examples: &[
        &[("colours", "3"), ("interaction", "0.8"), ("lattice", "2x3")],
        &[
            ("colours", "4"),
            ("interaction", "1"),
            ("dimension", "3"),
            ("field", "0,0.5,0,0"),
            ("fix", "x1=2"),
            ("method", "clusters"),
        ],
        &[
            ("colours", "3"),
            ("interaction", "-0.5"),
            ("nodes", "field1,field3\n0.5,0\n-1,0.2\n"),
            ("method", "gibbs"),
        ],
    ],
    build,
};

fn build(arguments: &mut Arguments, method: Option<Method>) -> Result<Model, Refusal> {
    let network = Network::new(arguments, None)?;
    let colours = colours(arguments, network.nodes.labels.count())?;
    let fields = fields(arguments, &network, colours)?;
    let fixed = network.nodes.fixed(arguments, |_, colour| {
        let is_colour = colour.fract() == 0.0 && (1.0..=colours as f64).contains(&colour);
        (!is_colour).then(|| format!("a colour is a whole number from 1 to {colours}"))
    })?;
    let system = SpinSystem::potts(colours, &fields, &network.graph()?)?.with_fixed(&fixed)?;

    let kind = i8::try_from(colours).map_or(Kind::Whole, |_| Kind::Small);
    let schema = Schema::of_blocks([network.block(kind)])
        .with_statistic(network.into_energy(|a, b| f64::from(a == b)))
        .with_statistic(Statistic::new("order parameter", move |x| {
            order(x, colours)
        }));
    by_method(system, method, schema)
}

fn colours(arguments: &Arguments, nodes: usize) -> Result<usize, Refusal> {
    let colours = arguments.count("colours").unwrap_or(0);
    let colours = usize::try_from(colours).unwrap_or(usize::MAX);
    check_colours(nodes, colours).map_err(|error| Refusal::of("colours", error.to_string()))?;
    Ok(colours)
}

/// With a number of colours that will be refused, the first column is still known.
fn field_columns(arguments: &Arguments) -> Vec<String> {
    let colours = 1..=colours(arguments, 1).unwrap_or(1);
    colours.map(|colour| format!("field{colour}")).collect()
}

/// A value for each colour, or a row of them for each node.
fn fields(arguments: &Arguments, network: &Network, colours: usize) -> Result<Vec<f64>, Refusal> {
    let labels = &network.nodes.labels;
    let mut rows = Vec::new();
    if let Some(Value::Nodes(table)) = arguments.value("nodes") {
        for (colour, name) in field_columns(arguments).iter().enumerate() {
            let Some(column) = table.column(name) else {
                continue;
            };
            rows.resize(colours * labels.count(), 0.0);
            for (node, (row, &field)) in rows.chunks_mut(colours).zip(column).enumerate() {
                if let Some(cause) = Rule::Finite.broken_by(field) {
                    let refusal =
                        Refusal::of("nodes", format!("invalid {name} {field:?}: {cause}"));
                    let line = table.lines.get(node).copied();
                    return Err(refusal.at_node(labels.describe(node)).on_line(line));
                }
                row[colour] = field;
            }
        }
    }
    let refuse = |cause: String| Err(Refusal::of("field", cause));
    match (arguments.numbers("field"), rows.is_empty()) {
        // One value for all colours favours none, so only 0 can be what is meant.
        ([] | [0.0], true) => Ok(vec![0.0; colours]),
        ([], false) => Ok(rows),
        (_, false) => {
            let origin = arguments.origin("nodes").unwrap_or("--nodes");
            refuse(format!(
                "both --field and {origin} give the fields; drop one"
            ))
        }
        (list, true) if [colours, colours * labels.count()].contains(&list.len()) => {
            Ok(list.into())
        }
        (list, true) => refuse(format!(
            "--field needs a value for each of the {colours} colours, and has {}; the columns \
             field1,field2,… of --nodes give each node its own",
            list.len()
        )),
    }
}

/// The share of the commonest colour, scaled to be 0 when all are as common and 1 when it is alone.
fn order(x: &[f64], colours: usize) -> f64 {
    let mut counts = vec![0_u32; colours];
    x.iter()
        .for_each(|&colour| counts[colour as usize - 1] += 1);
    let share = f64::from(counts.into_iter().max().unwrap_or(0)) / x.len() as f64;
    1.0 - (1.0 - share) * colours as f64 / (colours - 1).max(1) as f64
}
