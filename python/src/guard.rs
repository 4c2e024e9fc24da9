//! What stands between Python and the library: errors, panics and Ctrl-C.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use perfectsim::Cancel;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// How long work goes on before Python may run its signal handlers.
const PATIENCE: Duration = Duration::from_millis(25);

thread_local! {
    /// When this thread next looks for signals, while it is in [`interruptible`].
    static NEXT_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
    /// What a signal handler raised.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

pyo3::create_exception!(
    perfectsim._perfectsim,
    Refused,
    PyValueError,
    "Bad input, with parameters still spelled as flags."
);

/// Turns a panic into an ordinary exception.
pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        Err(PyRuntimeError::new_err(format!(
            "this is a bug in perfectsim: {}",
            text.unwrap_or("it panicked")
        )))
    })
}

/// Does work on this thread without the GIL, until it ends or a signal handler raises an exception.
///
/// The work itself looks for signals, since a thread to watch it would cost more than a small model.
pub fn interruptible<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    let outer = NEXT_LOOK.replace(Some(Instant::now() + PATIENCE));
    let outcome = py.detach(|| guarded(|| Cancel::asking(handler_raised).watching(work)));
    NEXT_LOOK.set(outer);
    RAISED.take().map_or(outcome, Err)
}

fn handler_raised() -> bool {
    if NEXT_LOOK.get().is_none_or(|due| Instant::now() < due) {
        return false;
    }
    let raised = Python::attach(|py| py.check_signals()).err();
    let goes_on = raised.is_none();
    NEXT_LOOK.set(goes_on.then(|| Instant::now() + PATIENCE));
    RAISED.set(raised);
    !goes_on
}
