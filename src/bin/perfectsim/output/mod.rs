//! Draws as bytes, and the file that they go to.

mod csv;
mod destination;
mod npy;

use std::path::Path;

pub use destination::Destination;

use crate::failure::Failure;
use crate::job::{Batch, Layout};

const COUPLING_TIME: &str = "coupling_time";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Format {
    Csv,
    Npy,
}

/// Turns batches into rows. It is shared, so that each thread formats its own draws.
#[derive(Debug)]
pub struct Encoder {
    format: Format,
    layout: Layout,
    /// The states' names as CSV cells, if they have names.
    state_cells: Option<Vec<String>>,
    header: Vec<String>,
    coupling_times: bool,
}

impl Encoder {
    /// The encoder for `path`, or for standard output.
    pub fn new(path: Option<&Path>, layout: Layout, coupling_times: bool) -> Result<Self, Failure> {
        let mut header = layout.column_names();
        if coupling_times {
            if header.iter().any(|name| name == COUPLING_TIME) {
                let cause =
                    "a node is named coupling_time, like the column of --coupling-times; rename it";
                return Err(Failure::input(cause));
            }
            header.push(COUPLING_TIME.into());
        }
        let state_cells = match &layout {
            Layout::State { names: Some(names) } => {
                Some(names.iter().map(|name| csv::text_cell(name)).collect())
            }
            _ => None,
        };
        let format = path.map_or(Ok(Format::Csv), format_of)?;
        Ok(Self {
            format,
            layout,
            state_cells,
            header,
            coupling_times,
        })
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Replaces `bytes` by the rows of `batch`.
    pub fn encode(&self, batch: &Batch, bytes: &mut Vec<u8>) {
        bytes.clear();
        match self.format {
            Format::Csv => csv::encode(self, batch, bytes),
            Format::Npy => npy::encode(self, batch, bytes),
        }
    }
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn format_of(path: &Path) -> Result<Format, Failure> {
    if has_extension(path, "npy") {
        Ok(Format::Npy)
    } else if has_extension(path, "csv") || destination::is_stream(path) {
        Ok(Format::Csv)
    } else {
        Err(Failure::Input(format!(
            "--out {}: the name must end in .csv or .npy",
            path.display()
        )))
    }
}
