//! Draws as the bytes of a CSV or `.npy` file.

mod csv;
mod npy;

use crate::catalog::Refusal;
use crate::catalog::front::{Batch, Layout};
use crate::run::Rows;

const COUPLING_TIME: &str = "coupling_time";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Csv,
    Npy,
}

/// Turns batches into rows. It is shared, so that each thread formats its own draws.
#[derive(Debug)]
pub struct Encoder<'a> {
    format: Format,
    layout: &'a Layout,
    /// What stands for each state in CSV, if states have names.
    state_cells: Option<Vec<String>>,
    state_numbers: Vec<f64>,
    columns: Vec<String>,
    coupling_times: bool,
}

impl<'a> Encoder<'a> {
    pub fn new(format: Format, layout: &'a Layout, coupling_times: bool) -> Result<Self, Refusal> {
        let width = layout.width();
        // A name is a `String`, and its text.
        crate::memory::room(width, 56 * width)?;
        let mut columns = layout.column_names();
        if coupling_times {
            if columns.iter().any(|name| name == COUPLING_TIME) {
                let cause =
                    "a node is named coupling_time, like the column of --coupling-times; rename it";
                return Err(Refusal::new(cause));
            }
            columns.push(COUPLING_TIME.into());
        }
        let state_names = match layout {
            Layout::State { labels, .. } => labels.names(),
            _ => None,
        };
        Ok(Self {
            format,
            layout,
            state_cells: state_names
                .map(|names| names.iter().map(|name| csv::text_cell(name)).collect()),
            state_numbers: layout.state_numbers(),
            columns,
            coupling_times,
        })
    }

    /// The start of a file that has no draws yet.
    pub fn header(&self) -> Vec<u8> {
        match self.format {
            Format::Csv => csv::header(&self.columns),
            Format::Npy => npy::header(0, self.columns.len()),
        }
    }

    /// The start of a file of `length` bytes, if it differs from that of an empty one.
    pub fn revised_header(&self, length: u64) -> Option<Vec<u8>> {
        let row_bytes = (self.columns.len() * size_of::<f64>()) as u64;
        let rows = length.saturating_sub(npy::HEADER_BYTES as u64) / row_bytes;
        (self.format == Format::Npy).then(|| npy::header(rows, self.columns.len()))
    }

    /// Appends the rows of `batch`. For CSV it also says where each draw ends.
    pub fn encode(&self, batch: &Batch, rows: &mut Rows) {
        match self.format {
            Format::Csv => csv::encode(self, batch, rows),
            Format::Npy => npy::encode(self, batch, &mut rows.bytes),
        }
    }
}
