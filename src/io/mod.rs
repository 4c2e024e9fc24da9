//! Users' files: reading a model's data, and writing its draws.

pub mod read;
