//! Everything that sees the draws in index order.

use super::summary::Summary;
use crate::failure::Failure;
use crate::job::{Batch, Layout};
use crate::output::Destination;
use crate::plot::Plot;

pub struct Sink {
    pub destination: Destination,
    pub summary: Option<Summary>,
    pub plot: Option<Plot>,
    /// How many draws have been written.
    pub draws: u64,
    /// States are numbered from 1 in the output, and from 0 in the plot.
    holds_states: bool,
}

impl Sink {
    pub fn new(
        destination: Destination,
        summary: Option<Summary>,
        plot: Option<Plot>,
        layout: &Layout,
    ) -> Self {
        let holds_states = matches!(layout, Layout::State { .. });
        Self {
            destination,
            summary,
            plot,
            draws: 0,
            holds_states,
        }
    }

    /// Takes the next draws, and their rows.
    pub fn take(&mut self, batch: &Batch, rows: &[u8]) -> Result<(), Failure> {
        self.destination.append(rows)?;
        self.draws += batch.len();
        if let Some(summary) = &mut self.summary {
            summary.add(batch);
        }
        if let Some(plot) = &mut self.plot {
            for (values, coupling_time) in batch.iter() {
                if self.holds_states {
                    plot.add(&[values[0] - 1.0], coupling_time);
                } else {
                    plot.add(values, coupling_time);
                }
            }
        }
        Ok(())
    }
}
