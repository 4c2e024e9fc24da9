//! From the package's plain values, which `_types.py` defines, to a model's arguments.

use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use perfectsim::catalog::front::Value;
use perfectsim::data::wording::counted;
use perfectsim::data::{EdgeList, Labels, MAX_NODES, Matrix};
use perfectsim::io::read::read_strings;
use perfectsim::language::{Data, Datum};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyBool, PyFloat, PyList, PyString, PyTuple};

/// Two nodes and a weight, or a row, a column and an entry.
type Triple = (usize, usize, f64);

/// What a keyword gives.
pub struct Given {
    pub value: Option<Value>,
    /// Each file's name in messages, and its content.
    pub files: Vec<(String, PyBackedBytes)>,
}

impl From<Value> for Given {
    fn from(value: Value) -> Self {
        Self {
            value: Some(value),
            files: Vec::new(),
        }
    }
}

/// Reads a plain value, and adds what the user should be told about it to `notes`.
pub fn given(plain: &Bound<'_, PyAny>, notes: &mut Vec<String>) -> PyResult<Given> {
    let value = if let Ok(number) = plain.cast::<PyFloat>() {
        Value::Number(number.value())
    } else if let Ok(tagged) = plain.cast::<PyTuple>() {
        return tagged_value(tagged, notes);
    } else if plain.is_instance_of::<PyString>() {
        Value::Text(plain.extract()?)
    } else if plain.is_instance_of::<PyBool>() {
        Value::Switch(plain.extract()?)
    } else if plain.is_instance_of::<PyList>() {
        Value::Texts(plain.extract()?)
    } else {
        Value::Numbers(numbers(plain)?)
    };
    Ok(value.into())
}

fn tagged_value(tagged: &Bound<'_, PyTuple>, notes: &mut Vec<String>) -> PyResult<Given> {
    let item = |index| tagged.get_item(index);
    let value = match &*item(0)?.extract::<PyBackedStr>()? {
        "files" => {
            return Ok(Given {
                value: None,
                files: item(1)?.extract()?,
            });
        }
        "variables" => {
            let data = Value::Variables(Box::new(variables(&item(1)?)?));
            return Ok(Given {
                value: Some(data),
                files: item(2)?.extract()?,
            });
        }
        "by node" => {
            let nodes: Vec<String> = item(1)?.extract()?;
            Value::ByNode(nodes.into_iter().zip(numbers(&item(2)?)?).collect())
        }
        "edges" => {
            let nodes = item(1)?;
            let labels = (!nodes.is_none()).then(|| labels(&nodes)).transpose()?;
            let list = edge_list(labels, &item(2)?.extract()?, notes)?;
            Value::Edges(Box::new(list))
        }
        form @ ("dense" | "sparse") => {
            let (rows, columns) = (labels(&item(1)?)?, labels(&item(2)?)?);
            let array = item(3)?.extract()?;
            let entries = match form {
                "dense" => non_zeros(&array)?,
                _ => triples(&array, rows.count().max(columns.count()))?,
            };
            let mut matrix = Matrix::from_entries(rows, columns.count(), entries);
            matrix.column_names = columns.names().map(Vec::from);
            Value::Matrix(Box::new(matrix))
        }
        other => return Err(invalid(format!("{other:?} is no kind of value"))),
    };
    Ok(value.into())
}

/// The dicts and data frames of a model's data.
fn variables(parts: &Bound<'_, PyAny>) -> PyResult<Data> {
    let mut all = Data::default();
    for part in parts.try_iter()? {
        let (is_frame, columns): (bool, Vec<(String, Bound<PyAny>)>) = part?.extract()?;
        let mut data = Data::default();
        for (name, column) in columns {
            data.add(&name, datum(&column)?);
        }
        all.join(if is_frame { data.into_frame() } else { data });
    }
    Ok(all)
}

/// Numbers, text, or the reason why a value is neither.
fn datum(column: &Bound<'_, PyAny>) -> PyResult<Datum> {
    if column.is_instance_of::<PyString>() {
        return Ok(Datum::unusable(column.extract::<String>()?));
    }
    if !column.is_instance_of::<PyTuple>() {
        let array: PyReadonlyArrayDyn<f64> = column.extract()?;
        return Ok(Datum::numbers(
            array.shape().into(),
            array.as_slice()?.into(),
        ));
    }
    let (shape, cells, levels): (_, Vec<Option<String>>, Option<Vec<String>>) = column.extract()?;
    let cells = Vec::from_iter(cells.iter().map(Option::as_deref));
    let levels = levels
        .as_ref()
        .map(|levels| Vec::from_iter(levels.iter().map(String::as_str)));
    Ok(read_strings(shape, &cells, levels.as_deref()))
}

fn invalid(cause: String) -> PyErr {
    PyValueError::new_err(cause)
}

fn numbers(array: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
    Ok(array.extract::<PyReadonlyArray1<f64>>()?.as_slice()?.into())
}

/// Names, or a count of positions.
fn labels(nodes: &Bound<'_, PyAny>) -> PyResult<Labels> {
    let labels = match nodes.is_instance_of::<PyList>() {
        true => Labels::named(nodes.extract()?),
        false => Labels::numbered_from(0, nodes.extract()?),
    };
    match labels.count() {
        1..=MAX_NODES => Ok(labels),
        count => Err(invalid(format!(
            "{count} coordinates: a model has from 1 to {MAX_NODES}"
        ))),
    }
}

fn non_zeros(array: &PyReadonlyArray2<f64>) -> PyResult<Vec<Triple>> {
    let mut entries = Vec::new();
    for (row, values) in (array.as_slice()?.chunks(array.shape()[1].max(1))).enumerate() {
        let filled = values.iter().enumerate().filter(|entry| *entry.1 != 0.0);
        entries.extend(filled.map(|(column, &value)| (row, column, value)));
    }
    Ok(entries)
}

/// Rows of two positions below `count`, and perhaps a value, which is otherwise 1.
fn triples(array: &PyReadonlyArray2<f64>, count: usize) -> PyResult<Vec<Triple>> {
    let rows = array.as_slice()?.chunks_exact(array.shape()[1].max(2));
    let mut triples = Vec::with_capacity(rows.len());
    for (row, cells) in rows.enumerate() {
        let is_position = |cell: f64| f64::from(cell as u32) == cell && cell < count as f64;
        if let Some(cell) = cells[..2].iter().find(|&&cell| !is_position(cell)) {
            return Err(invalid(format!(
                "row {row} has the node {cell}, which is not a position from 0 to {}; \
                 with --node-ids names, numbers are labels",
                count - 1
            )));
        }
        let value = cells.get(2).copied().unwrap_or(1.0);
        triples.push((cells[0] as usize, cells[1] as usize, value));
    }
    Ok(triples)
}

/// A graph with these nodes, or else with all up to the last that an edge has.
fn edge_list(
    labels: Option<Labels>,
    array: &PyReadonlyArray2<f64>,
    notes: &mut Vec<String>,
) -> PyResult<EdgeList> {
    let mut edges = triples(array, labels.as_ref().map_or(MAX_NODES, Labels::count))?;
    let pair = |&(i, j, _): &Triple| (i.min(j), i.max(j));
    edges.sort_unstable_by_key(|edge| (pair(edge), edge.0));
    let labels = match (labels, edges.iter().map(|edge| pair(edge).1).max()) {
        (Some(labels), _) => labels,
        (None, None) => return Err(invalid("there is no edge, so give --dimension".into())),
        (None, Some(last)) => {
            if pair(&edges[0]).0 > 0 {
                notes.push("edges: nodes count from 0, and node 0 is in no edge".into());
            }
            Labels::numbered_from(0, last + 1)
        }
    };
    let mut repeats = 0;
    for [first, second] in edges.array_windows() {
        if pair(first) == pair(second) && first.2.total_cmp(&second.2).is_ne() {
            return Err(invalid(format!(
                "the edge between {} and {} has the weights {} and {}; \
                 edges have no direction, so keep one weight",
                labels.describe(first.0),
                labels.describe(first.1),
                first.2,
                second.2
            )));
        }
        repeats += usize::from(first == second);
    }
    if repeats > 0 {
        let repeats = counted(repeats, "repeated edge");
        notes.push(format!("edges: skipped {repeats}"));
    }
    for edge in &mut edges {
        (edge.0, edge.1) = pair(edge);
    }
    edges.dedup();
    Ok(EdgeList { labels, edges })
}
