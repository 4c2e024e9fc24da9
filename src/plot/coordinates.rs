//! Histograms of the first coordinates, and the joint law of the first two.

use plotters::prelude::*;

use super::bins::Binner;
use super::colour::{self, KEY_WIDTH};
use super::histogram::{Histogram, outside_note};
use super::panel::{self, Area, Drawn, Grid, Panel};
use super::scale::Domain;
use super::{Subject, text};
use crate::catalog::front::{Block, Kind, Marginal};

/// How many coordinates get a histogram.
const SHOWN_COORDINATES: usize = 4;
const LONGEST_NAME: usize = 22;

/// What is known of one column.
#[derive(Default)]
pub(super) struct Coordinate {
    pub integer: bool,
    pub law: Option<Marginal>,
}

impl Coordinate {
    pub fn integer() -> Self {
        Self {
            integer: true,
            law: None,
        }
    }

    pub fn with_law(self, law: Marginal) -> Self {
        Self {
            law: Some(law),
            ..self
        }
    }

    /// Whether draws that are exactly 0 are shown apart from the rest.
    pub fn has_atom_at_zero(&self) -> bool {
        self.law.as_ref().is_some_and(|law| law.has_atom_at_zero)
    }

    pub(super) fn domain(&self) -> Domain {
        let everywhere = (f64::NEG_INFINITY, f64::INFINITY);
        Domain {
            integer: self.integer,
            support: self.law.as_ref().map_or(everywhere, |law| law.support),
        }
    }
}

pub(super) struct Coordinates {
    columns: usize,
    histograms: Vec<Histogram>,
    joint: Option<Joint>,
}

impl Coordinates {
    pub fn new(blocks: &[Block]) -> Self {
        let columns = blocks.iter().flat_map(|block| {
            block.column_names().enumerate().map(|(column, name)| {
                let variable = Coordinate {
                    integer: block.kind != Kind::Real,
                    law: block.marginal(column),
                };
                (text::clean(&name, LONGEST_NAME), variable)
            })
        });
        let (shown, variables): (Vec<_>, Vec<_>) = columns.take(SHOWN_COORDINATES).unzip();
        let joint = (shown.len() >= 2).then(|| Joint {
            names: [0, 1].map(|i| shown[i].clone()),
            binner: Binner::new([0, 1].map(|i| variables[i].domain())),
        });
        let histograms = shown.iter().zip(variables);
        let histograms = histograms.map(|(name, variable)| Histogram::new(name, name, variable));
        Self {
            columns: blocks.iter().map(Block::width).sum(),
            histograms: histograms.collect(),
            joint,
        }
    }
}

impl Subject for Coordinates {
    fn add(&mut self, values: &[f64]) {
        for (histogram, &value) in self.histograms.iter_mut().zip(values) {
            histogram.add(value);
        }
        if let (Some(joint), &[x, y, ..]) = (&mut self.joint, values) {
            joint.binner.add([x, y]);
        }
    }

    fn lead(&self) -> Option<&dyn Panel> {
        None
    }

    fn panels(&self) -> Vec<&dyn Panel> {
        let histograms = self
            .histograms
            .iter()
            .map(|histogram| histogram as &dyn Panel);
        histograms
            .chain(self.joint.iter().map(|joint| joint as &dyn Panel))
            .collect()
    }

    fn remark(&self) -> Option<String> {
        let (shown, all) = (self.histograms.len(), text::grouped(self.columns as u64));
        (shown < self.columns).then(|| format!("the first {shown} of {all} coordinates are shown"))
    }
}

/// A two-dimensional histogram.
struct Joint {
    names: [String; 2],
    binner: Binner<2>,
}

impl Panel for Joint {
    fn draw(&self, area: &Area) -> Drawn {
        const HEADING: &str = "Joint view";
        let counts = self.binner.counts();
        let draws = counts.inside() + counts.outside;
        let Some(&fullest) = counts.cells.iter().max().filter(|&&count| count > 0) else {
            let reason = if draws == 0 {
                "no draws"
            } else {
                "no finite values to show"
            };
            return panel::empty(area, HEADING, reason);
        };
        let notes = Vec::from_iter(outside_note(counts.outside, draws, "axes"));
        let body = panel::heading(area, HEADING, &notes)?;
        let (left, key) = body.split_horizontally(body.dim_in_pixel().0 - KEY_WIDTH);

        let [across, up] = counts.scales;
        let cells = counts
            .cells
            .iter()
            .enumerate()
            .filter(|&(_, &count)| count > 0);
        let cells = cells.map(|(cell, &count)| (cell / up.bins, cell % up.bins, count));
        let x = across.axis(
            &self.names[0],
            &across.shown(cells.clone().map(|cell| cell.0)),
        );
        let y = up.axis(&self.names[1], &up.shown(cells.clone().map(|cell| cell.1)));
        // Shading by the square root keeps the tails visible.
        panel::chart(&left, x, y, Grid::None)?.draw_series(cells.map(|(i, j, count)| {
            let corners = [
                (across.edge(i), up.edge(j + 1)),
                (across.edge(i + 1), up.edge(j)),
            ];
            Rectangle::new(
                corners,
                colour::shade((count as f64 / fullest as f64).sqrt()).filled(),
            )
        }))?;
        let most = fullest as f64 / draws as f64;
        colour::draw_bar(&key, "draws in cell", |level| {
            text::percent(level * level * most)
        })
    }
}
