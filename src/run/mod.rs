//! A run of many draws: made on many threads, delivered in order, and summed up.

mod pipeline;
mod summary;

pub use pipeline::{Ending, Request, Rows, run};
pub use summary::Summary;
