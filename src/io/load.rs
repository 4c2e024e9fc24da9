//! Reads the files of a model's data parameters.

use super::read::{
    self, Assume, EdgeOptions, Header, Input, InputError, KnownNodes, Loaded, MatrixKind, NodeIds,
    Source,
};
use crate::catalog::front::{MatrixUse, Parameter, Type, Value, counted_nodes};
use crate::catalog::{Arguments, Refusal};
use crate::data::wording::quote;
use crate::language::{self, Uses};

/// Why a model's files give it no data.
#[derive(Debug)]
pub enum LoadError {
    /// The file of this parameter cannot be used.
    File(&'static str, InputError),
    Refused(Refusal),
}

impl From<Refusal> for LoadError {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

/// Gives data parameters what their files hold. The other parameters say how to read them, so they
/// must be set first. Returns notes for the user on what was read, skipped or assumed.
pub fn load(
    arguments: &mut Arguments,
    files: &[(&str, Source<'_>)],
) -> Result<Vec<String>, LoadError> {
    let is_standard_input =
        |source: &Source<'_>| matches!(source, Source::Path(path) if path.as_os_str() == "-");
    if files
        .iter()
        .filter(|(_, source)| is_standard_input(source))
        .count()
        > 1
    {
        return Err(Refusal::new("only one file can be -, which is standard input").into());
    }
    let assume = arguments
        .text("assume")
        .map_or(Ok(Assume::default()), str::parse);
    let assume = assume.map_err(|cause| Refusal::of("assume", format!("--assume: {cause}")))?;
    let mut read = Vec::new();
    // An entry lists its table of nodes after the graph or the matrix whose nodes they are.
    let parameters = arguments.entry().all_parameters();
    let of = |parameter: &'static Parameter| {
        files
            .iter()
            .filter(|file| file.0 == parameter.name)
            .map(move |file| (parameter, file))
    };
    for (parameter, &(name, source)) in parameters.flat_map(of) {
        let loaded = read_value(arguments, parameter.takes, source.assuming(assume))?;
        let (mut value, notes) = loaded.map_err(|error| LoadError::File(parameter.name, error))?;
        if let Value::Edges(graph) = &mut value {
            list_lengths(arguments).for_each(|length| graph.confirm_range(length));
        }
        let mut origin = source.name().display().to_string();
        if let Some(Value::Variables(_)) = arguments.value(name) {
            origin = format!("{}, {origin}", arguments.origin(name).unwrap_or("given"));
        }
        read.push((name, source, notes));
        arguments.set(name, value)?;
        arguments.set_origin(name, origin);
        if let Some(Value::Variables(data)) = arguments.value(name)
            && data.disputed().next().is_some()
            && let uses = model_uses(arguments)?
            && let Some(twice) = data.disputed().find(|name| uses.mentions(name))
        {
            let cause = format!(
                "{} has other values in an earlier file, or earlier in this one",
                quote(twice)
            );
            let error = InputError::invalid(source.name(), None, cause);
            return Err(LoadError::File(parameter.name, error));
        }
    }
    // A list or a table of nodes may have added to a graph's nodes.
    for (name, source, notes) in &mut read {
        if let Some(Value::Edges(graph)) = arguments.value(name) {
            read::restate_edges(notes, *source, graph);
        }
    }
    Ok(read.into_iter().flat_map(|(.., notes)| notes).collect())
}

/// The length of each list that has a value for every node.
fn list_lengths(arguments: &Arguments) -> impl Iterator<Item = usize> {
    let parameters = arguments.entry().all_parameters();
    parameters.filter_map(
        |parameter| match (parameter.takes, arguments.value(parameter.name)?) {
            (Type::PerNode, Value::Numbers(list)) => Some(list.len()),
            _ => None,
        },
    )
}

fn read_value(
    arguments: &mut Arguments,
    takes: Type,
    source: Input<'_>,
) -> Result<Loaded<Value>, Refusal> {
    let text = |name| arguments.text(name);
    Ok(match takes {
        Type::Edges => wrap(
            read::read_edges(source, edge_options(arguments)),
            Value::Edges,
        ),
        Type::Matrix { used_as, most_rows } => {
            let kind = match used_as {
                MatrixUse::Transition => MatrixKind::Transition,
                MatrixUse::Symmetric => MatrixKind::Symmetric,
                MatrixUse::Graph => MatrixKind::Graph,
                MatrixUse::Rectangular => MatrixKind::Rectangular,
            };
            wrap(read::read_matrix(source, kind, most_rows), Value::Matrix)
        }
        Type::Region => wrap(read::read_region(source), Value::Region),
        Type::Program => read::read_program(source).map(|(text, notes)| (Value::Text(text), notes)),
        Type::Variables => {
            let uses = model_uses(arguments)?;
            let counts = row_counts(arguments, &uses);
            wrap(
                read::read_variables(source, &uses, &counts),
                Value::Variables,
            )
        }
        Type::Counts => {
            let [count, exposure] = ["count", "exposure"].map(|name| text(name).unwrap_or(name));
            wrap(
                read::read_counts(source, count, exposure, text("names")),
                Value::Counts,
            )
        }
        Type::Columns(names) => wrap(
            read::read_columns(source, &as_strs(&names(arguments))),
            Value::Columns,
        ),
        Type::Nodes(names) => {
            let (names, counted) = (names(arguments), counted_nodes(arguments)?);
            let first = arguments.first_node();
            let mut parameters = arguments.entry().all_parameters();
            let graph = parameters
                .find(|parameter| parameter.takes.is_data() && arguments.is_given(parameter.name));
            let known = match (
                graph.and_then(|graph| arguments.value_mut(graph.name)),
                &counted,
            ) {
                (Some(Value::Edges(list)), _) => KnownNodes::Edges(list),
                (Some(Value::Matrix(matrix)), _) => KnownNodes::Exactly(&matrix.labels),
                (_, Some(labels)) => KnownNodes::Exactly(labels),
                _ => KnownNodes::Unknown(first),
            };
            wrap(
                read::read_nodes(source, &as_strs(&names), known),
                Value::Nodes,
            )
        }
        _ => return Err(Refusal::new("this parameter takes no file")),
    })
}

/// The model's names choose a table's columns, so its own mistakes come first.
fn model_uses(arguments: &Arguments) -> Result<Uses<'_>, Refusal> {
    let given = ["file", "text"]
        .into_iter()
        .find_map(|name| Some((name, arguments.text(name)?)));
    let (parameter, model) = given.ok_or_else(|| Refusal::new("give one of --text and --file"))?;
    language::uses(model).map_err(|mistake| Refusal::in_text(parameter, &mistake))
}

/// The settings that may state a table's number of rows.
fn row_counts(arguments: &Arguments, uses: &Uses) -> Vec<usize> {
    let Some(Value::ByNode(settings)) = arguments.value("set") else {
        return Vec::new();
    };
    let counts = settings.iter().filter(|(name, _)| uses.counts_rows(name));
    counts.map(|&(_, count)| count as usize).collect()
}

fn edge_options(arguments: &Arguments) -> EdgeOptions<'_> {
    EdgeOptions {
        node_ids: match arguments.text("node-ids") {
            Some("names") => NodeIds::Names,
            Some("numbers") => NodeIds::Numbers,
            _ => NodeIds::Auto,
        },
        weight: arguments.text("weight"),
        header: match arguments.text("header") {
            Some("yes") => Header::Yes,
            Some("no") => Header::No,
            _ => Header::Auto,
        },
    }
}

fn wrap<T>(loaded: Loaded<T>, variant: fn(Box<T>) -> Value) -> Loaded<Value> {
    loaded.map(|(data, notes)| (variant(Box::new(data)), notes))
}

fn as_strs(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}
