//! A built model.

use numpy::PyArray1;
use perfectsim::audit::{Status, Verdict};
use perfectsim::catalog::front::{AuditSettings, ENTRIES, Entry, Kind, Layout, Value};
use perfectsim::catalog::{Arguments, Model, Refusal};
use perfectsim::data::Labels;
use perfectsim::io::read::Source;
use perfectsim::io::{self, LoadError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::PyDict;

use crate::describe::{Block, Listed, dtype};
use crate::guard::{Refused, guarded, interruptible};
use crate::sample::{self, Exhausted, Run};
use crate::values::given;

/// A parameter, the file's name in messages, and its content.
type File = (&'static str, String, PyBackedBytes);
/// The verdict, how each check came out, and the report in words.
type Audited = (&'static str, Vec<(String, &'static str)>, String);
/// All the values, and where those of each draw end.
type Patterns<'py> = (Bound<'py, PyArray1<f64>>, Vec<usize>, Option<Exhausted>);

/// A model of the catalogue, built from plain values.
#[pyclass(frozen, module = "perfectsim._perfectsim")]
pub struct Built {
    entry: &'static Entry,
    model: Model,
    /// What was read, skipped or assumed.
    #[pyo3(get)]
    notes: Vec<String>,
}

#[pymethods]
impl Built {
    #[new]
    fn new(py: Python<'_>, name: &str, values: &Bound<'_, PyDict>) -> PyResult<Self> {
        let entry = ENTRIES.iter().find(|entry| entry.name == name);
        let entry = entry.ok_or_else(|| Refused::new_err(format!("there is no model {name}")))?;
        let mut notes = Vec::new();
        let (mut arguments, files) = guarded(|| arguments(entry, values, &mut notes))?;
        let model = interruptible(py, || {
            if !files.is_empty() {
                notes.extend(load(&mut arguments, &files)?);
            }
            arguments.build().map_err(|error| located(&error, &files))
        })?;
        notes.extend_from_slice(model.notes());
        Ok(Self {
            entry,
            model,
            notes,
        })
    }

    #[getter]
    fn method(&self) -> &'static str {
        self.model.method().name()
    }

    #[getter]
    fn parameters(&self) -> Vec<(&'static str, String)> {
        self.model.parameters()
    }

    #[getter]
    fn columns(&self) -> Vec<String> {
        self.model.columns()
    }

    #[getter]
    fn blocks(&self) -> Vec<Block> {
        let blocks = self.model.schema().layout.blocks();
        blocks.map(|(_, block)| block.into()).collect()
    }

    #[getter]
    fn states(&self) -> Option<Listed> {
        match &self.model.schema().layout {
            Layout::State { labels, .. } => Some(labels.into()),
            _ => None,
        }
    }

    /// The layout's name, and the type and shape of one draw, or of one point.
    #[getter]
    fn layout(&self) -> (&'static str, &'static str, Vec<usize>) {
        match &self.model.schema().layout {
            Layout::Columns(blocks) => {
                let kind = blocks.iter().map(|block| block.kind).max();
                let shape = match blocks.as_slice() {
                    // A model whose number of columns can vary keeps that axis, even for one.
                    [block] if block.name == self.entry.columns => Vec::new(),
                    [block] if let Some(sides) = block.lattice => <[usize; 2]>::from(sides).into(),
                    _ => vec![blocks.iter().map(|block| block.width()).sum()],
                };
                ("columns", dtype(kind.unwrap_or(Kind::Real)), shape)
            }
            Layout::State { .. } => ("state", dtype(Kind::Whole), Vec::new()),
            // The first column of a pattern's table is the draw's index.
            Layout::Points { .. } => ("points", dtype(Kind::Real), vec![self.columns().len() - 1]),
        }
    }

    fn facts(&self, py: Python<'_>) -> PyResult<Vec<(&'static str, f64, Option<f64>)>> {
        let facts = interruptible(py, || Ok(self.model.facts()))?.into_iter();
        Ok(facts
            .map(|fact| (fact.name, fact.value, fact.standard_error))
            .collect())
    }

    fn advice(&self, py: Python<'_>) -> PyResult<String> {
        interruptible(py, || Ok(self.model.advice()))
    }

    /// Fills an array with draws, or with their coupling times.
    fn fill(
        &self,
        out: &Bound<'_, PyAny>,
        run: Run,
        with_times: bool,
    ) -> PyResult<Option<Exhausted>> {
        guarded(|| sample::fill(&self.model, out, &run, with_times))
    }

    /// Draws patterns. `check` raises an exception if the bytes that it is given are not to be had.
    fn patterns<'py>(&self, run: Run, check: &Bound<'py, PyAny>) -> PyResult<Patterns<'py>> {
        let py = check.py();
        let (values, ends, exhausted) =
            guarded(|| sample::patterns(py, &self.model, &run, check.as_unbound()))?;
        Ok((PyArray1::from_vec(py, values), ends, exhausted))
    }

    fn audit(
        &self,
        py: Python<'_>,
        seed: u64,
        effort: f64,
        max_steps: Option<u64>,
    ) -> PyResult<Audited> {
        let settings = AuditSettings {
            seed,
            effort,
            max_steps,
        };
        let audit = || self.model.audit(&settings);
        let report = interruptible(py, || audit().map_err(|error| located(&error, &[])))?;
        let verdict = match report.verdict() {
            Verdict::Passed => "passed",
            Verdict::NoCoalescence => "no coalescence",
            _ => "failed",
        };
        let checks = report.checks().map(|(check, status)| {
            let outcome = match status {
                Status::Passed { .. } => "passed",
                Status::Failed(_) => "failed",
                _ => "skipped",
            };
            (check.to_string(), outcome)
        });
        Ok((verdict, checks.collect(), report.to_string()))
    }
}

fn arguments(
    entry: &'static Entry,
    values: &Bound<'_, PyDict>,
    notes: &mut Vec<String>,
) -> PyResult<(Arguments, Vec<File>)> {
    let (mut arguments, mut files) = (Arguments::of(entry, 0), Vec::new());
    for (name, plain) in values {
        let name: PyBackedStr = name.extract()?;
        let refuse = |cause: &dyn std::fmt::Display| {
            Refused::new_err(format!("{}: {cause}", keyword(&name)))
        };
        let parameter = entry.parameter(&name);
        let parameter = parameter.ok_or_else(|| refuse(&"there is no such parameter"))?;
        let given = given(&plain, notes).map_err(|error| refuse(error.value(values.py())))?;
        if let Some(value) = given.value {
            (arguments.set(&name, value)).map_err(|error| located(&error, &[]))?;
        }
        let file = |(origin, bytes)| (parameter.name, origin, bytes);
        files.extend(given.files.into_iter().map(file));
    }
    Ok((arguments, files))
}

fn load(arguments: &mut Arguments, files: &[File]) -> PyResult<Vec<String>> {
    let sources: Vec<_> = files
        .iter()
        .map(|(parameter, name, bytes)| (*parameter, Source::Text { name, bytes }))
        .collect();
    let notes = io::load(arguments, &sources).map_err(|error| match error {
        LoadError::File(_, error) => Refused::new_err(error.to_string()),
        LoadError::Refused(refusal) => located(&refusal, files),
    })?;
    // The reader counts the rows of a matrix without names from 1.
    for (parameter, _) in sources {
        if let Some(Value::Matrix(matrix)) = arguments.value_mut(parameter)
            && matrix.labels.names().is_none()
        {
            matrix.labels = Labels::numbered_from(0, matrix.size());
        }
    }
    Ok(notes)
}

/// Puts the keyword or its file, and the place in it, before a refusal's cause.
fn located(refusal: &Refusal, files: &[File]) -> PyErr {
    let cause = refusal.cause();
    let Some(parameter) = refusal.parameter() else {
        return Refused::new_err(cause.to_owned());
    };
    let file = files.iter().find(|file| file.0 == parameter);
    let origin = file.map_or_else(|| keyword(parameter), |file| file.1.clone());
    Refused::new_err(match refusal.place() {
        Some(place) => format!("{origin}, {place}: {cause}"),
        None if cause.starts_with(&format!("--{parameter} ")) => cause.into(),
        None => format!("{origin}: {cause}"),
    })
}

fn keyword(parameter: &str) -> String {
    parameter.replace('-', "_")
}
