//! Runs whose draws go into arrays, without the GIL.

use std::num::NonZero;

use numpy::{Element, PyArrayDyn, PyArrayMethods};
use perfectsim::Error;
use perfectsim::catalog::Model;
use perfectsim::catalog::front::{Batch, Settings};
use perfectsim::run::{self, Ending, Request};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;

use crate::guard::Refused;

/// The size of this many patterns is taken to foretell that of the rest.
const TELLING_DRAWS: usize = 100;
const UNCHECKED_BYTES: f64 = 1e8;

/// The fields of `Run` in `_run.py`.
pub type Run = (
    u64,
    u64,
    u64,
    Option<NonZero<usize>>,
    Option<u64>,
    Option<usize>,
    Option<Py<PyAny>>,
);

/// How many draws were made before one ran out, the budget to raise, and the error in words.
pub type Exhausted = (u64, &'static str, String);

pub fn fill(
    model: &Model,
    out: &Bound<'_, PyAny>,
    run: &Run,
    with_times: bool,
) -> PyResult<Option<Exhausted>> {
    if let Ok(out) = out.cast() {
        fill_with(model, out, run, with_times, |value| value as i8)
    } else if let Ok(out) = out.cast() {
        fill_with(model, out, run, with_times, |value| value as i64)
    } else {
        fill_with(model, out.cast()?, run, with_times, |value| value)
    }
}

fn fill_with<T: Element>(
    model: &Model,
    out: &Bound<'_, PyArrayDyn<T>>,
    run: &Run,
    with_times: bool,
    convert: impl Fn(f64) -> T + Sync,
) -> PyResult<Option<Exhausted>> {
    let mut array = out.try_readwrite()?;
    let mut unfilled = array.as_slice_mut()?;
    deliver(out.py(), model, run, with_times, &mut |batch| {
        let times: Vec<f64>;
        let values = if with_times {
            times = batch.steps().map(|steps| steps as f64).collect();
            &times
        } else {
            batch.values()
        };
        let cells = unfilled.split_off_mut(..values.len());
        let cells = cells.ok_or_else(|| PyRuntimeError::new_err("the array is too short"))?;
        for (cell, &value) in cells.iter_mut().zip(values) {
            *cell = convert(value);
        }
        Ok(())
    })
}

/// The values of all the patterns, and where those of each end.
pub fn patterns(
    py: Python<'_>,
    model: &Model,
    run: &Run,
    check: &Py<PyAny>,
) -> PyResult<(Vec<f64>, Vec<usize>, Option<Exhausted>)> {
    let (mut values, mut ends, wanted) = (Vec::new(), Vec::new(), (run.1 - run.0) as f64);
    let mut checked_bytes = UNCHECKED_BYTES;
    let exhausted = deliver(py, model, run, false, &mut |batch| {
        let mut end = values.len();
        for (pattern, _) in batch.iter() {
            end += pattern.len();
            ends.push(end);
        }
        let scale = (wanted / ends.len().max(TELLING_DRAWS) as f64).max(1.0);
        let bytes = scale * (end * size_of::<f64>()) as f64;
        if bytes > checked_bytes {
            checked_bytes = 1.1 * bytes;
            let to_come = bytes - size_of_val(values.as_slice()) as f64;
            Python::attach(|py| check.call1(py, (to_come,)).map(drop))?;
        }
        let reserved = values.try_reserve(batch.values().len());
        reserved.map_err(|error| PyMemoryError::new_err(error.to_string()))?;
        values.extend_from_slice(batch.values());
        Ok(())
    })?;
    values.shrink_to_fit();
    Ok((values, ends, exhausted))
}

/// Hands the draws to `sink` in order, and lets Python see the progress and its signals meanwhile.
fn deliver(
    py: Python<'_>,
    model: &Model,
    run: &Run,
    timed: bool,
    sink: &mut (dyn FnMut(&Batch) -> PyResult<()> + Send),
) -> PyResult<Option<Exhausted>> {
    let &(start, end, seed, threads, max_steps, max_bytes, ref progress) = run;
    let settings = Settings {
        seed,
        max_steps,
        max_bytes,
        timed,
        ..Settings::default()
    };
    let cancel = settings.cancel.clone();
    let request = Request {
        indices: start..end,
        threads,
        settings,
    };
    let (mut made, mut raised) = (0, None);
    let mut counting_sink = |batch: &Batch, _: &_| {
        made += batch.len();
        sink(batch)
    };
    let mut tick = |draws| {
        let attend = |py: Python<'_>| {
            py.check_signals()?;
            (progress.iter()).try_for_each(|progress| progress.call1(py, (draws,)).map(drop))
        };
        if raised.is_none()
            && let Err(error) = Python::attach(attend)
        {
            raised = Some(error);
            cancel.cancel();
        }
    };
    let ending = py.detach(|| run::run(model, request, &|_, _| (), &mut counting_sink, &mut tick));
    let budget = |name, error: Error| {
        let error = model.restate(&error, made > 0);
        Ok(Some((made, name, error.to_string())))
    };
    match (raised, ending) {
        (Some(error), _) | (_, Ending::SinkFailed(error)) => Err(error),
        (_, Ending::Done) if made == end - start => Ok(None),
        (_, Ending::NoDraw(error @ Error::StepsExhausted { .. })) => budget("max_steps", error),
        (_, Ending::NoDraw(error @ Error::MemoryExhausted { .. })) => budget("max_memory", error),
        (_, Ending::NoDraw(error)) => Err(Refused::new_err(error.to_string())),
        (_, Ending::Broken(cause)) => Err(PyRuntimeError::new_err(cause)),
        _ => Err(PyRuntimeError::new_err("the run ended early")),
    }
}
