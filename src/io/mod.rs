//! Users' files: reading a model's data, and writing its draws.

mod load;
pub mod read;
pub mod write;

pub use load::{LoadError, load};
