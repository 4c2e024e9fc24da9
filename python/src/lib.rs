//! The private extension under the Python package. It knows parameters' types and draws' layouts,
//! and no model.

mod built;
mod describe;
mod guard;
mod sample;
mod values;

#[pyo3::pymodule]
mod _perfectsim {
    #[pymodule_export]
    use crate::built::Built;
    #[pymodule_export]
    use crate::describe::{Block, Entry, Parameter, entries};
    #[pymodule_export]
    use crate::guard::Refused;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
