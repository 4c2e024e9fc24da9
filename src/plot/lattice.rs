//! A picture of one lattice, and the histogram of each draw's mean.

use plotters::prelude::*;

use super::axis::{Axis, Ticks};
use super::colour::{self, KEY_WIDTH};
use super::coordinates::Coordinate;
use super::histogram::Histogram;
use super::panel::{self, Area, Drawn, Grid, Panel};
use super::{Subject, text};

/// The most cells along a side of the picture.
const MOST_CELLS: usize = 128;
const MOST_SWATCHES: usize = 8;
/// A long, thin lattice is stretched to stay this many pixels thick.
const THINNEST: u32 = 40;
const HEADING: &str = "First draw";

pub(super) struct Lattice {
    rows: usize,
    columns: usize,
    integer: bool,
    /// The rows and columns of sites in one cell of the picture.
    block: (usize, usize),
    /// The first draw's block means, row by row.
    cells: Option<Vec<Vec<f64>>>,
    means: Histogram,
}

impl Lattice {
    pub fn new(rows: usize, columns: usize, integer: bool) -> Self {
        let (rows, columns) = (rows.max(1), columns.max(1));
        let histogram = |variable| Histogram::new("Mean of each draw", "mean over sites", variable);
        let means = match integer {
            true => histogram(Coordinate::integer()).of_sums(rows as f64 * columns as f64),
            false => histogram(Coordinate::default()),
        };
        let block = (rows.div_ceil(MOST_CELLS), columns.div_ceil(MOST_CELLS));
        Self {
            rows,
            columns,
            integer,
            block,
            cells: None,
            means,
        }
    }

    fn block_means(&self, values: &[f64]) -> Vec<Vec<f64>> {
        let (height, width) = self.block;
        let band_means = |band: &[f64]| {
            let mut sums = vec![(0.0, 0.0); self.columns.div_ceil(width)];
            for (site, value) in band.iter().enumerate() {
                let (sum, count) = &mut sums[site % self.columns / width];
                (*sum, *count) = (*sum + value, *count + 1.0);
            }
            sums.into_iter().map(|(sum, count)| sum / count).collect()
        };
        values
            .chunks(height * self.columns)
            .take(MOST_CELLS)
            .map(band_means)
            .collect()
    }

    fn notes(&self, cells: &[Vec<f64>]) -> Vec<String> {
        let mut size = format!("{} × {} sites", self.rows, self.columns);
        if let (height, width) = self.block
            && height * width > 1
        {
            size += &format!(", downsampled: each cell is the mean of {height} × {width} sites");
        }
        let blank = cells.iter().flatten().any(|value| !value.is_finite());
        [size]
            .into_iter()
            .chain(blank.then(|| "white cells are not finite".into()))
            .collect()
    }
}

impl Subject for Lattice {
    fn add(&mut self, values: &[f64]) {
        if self.cells.is_none() {
            self.cells = Some(self.block_means(values));
        }
        let sum: f64 = values.iter().sum();
        self.means.add(if self.integer {
            sum
        } else {
            sum / values.len() as f64
        });
    }

    fn lead(&self) -> Option<&dyn Panel> {
        Some(self)
    }

    fn panels(&self) -> Vec<&dyn Panel> {
        vec![&self.means]
    }
}

impl Panel for Lattice {
    fn draw(&self, area: &Area) -> Drawn {
        let Some(cells) = &self.cells else {
            return panel::empty(area, HEADING, "no draws");
        };
        let mut values: Vec<f64> = cells
            .iter()
            .flatten()
            .copied()
            .filter(|v| v.is_finite())
            .collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let (Some(&least), Some(&greatest)) = (values.first(), values.last()) else {
            return panel::empty(area, HEADING, "no finite values to show");
        };
        let level = |value: f64| {
            if least < greatest {
                (value - least) / (greatest - least)
            } else {
                0.5
            }
        };

        let body = panel::heading(area, HEADING, &self.notes(cells))?;
        let (rows, columns) = (self.rows as f64, self.columns as f64);
        let x = Axis::new("column", 0.5, columns + 0.5, Ticks::Whole);
        let y = Axis::new("row", rows + 0.5, 0.5, Ticks::Whole);
        let (width, height) = panel::fit(
            (columns, rows),
            panel::room(&body.margin(0, 0, 0, KEY_WIDTH), &y),
        );
        let left = panel::cut(&body, &y, (width.max(THINNEST), height.max(THINNEST)));
        let mut chart = panel::chart(&left, x, y, Grid::None)?;
        let corner = |row: usize, column: usize| {
            (
                (column * self.block.1) as f64 + 0.5,
                (row * self.block.0) as f64 + 0.5,
            )
        };
        for (row, cells) in cells.iter().enumerate() {
            let shades = cells.iter().map(|&v| {
                if v.is_finite() {
                    colour::shade(level(v))
                } else {
                    WHITE
                }
            });
            // One rectangle for a run of equal shades keeps the file small.
            let mut column = 0;
            chart.draw_series(
                shades
                    .collect::<Vec<_>>()
                    .chunk_by(|a, b| a == b)
                    .map(|run| {
                        let start = corner(row, column);
                        column += run.len();
                        Rectangle::new([start, corner(row + 1, column)], run[0].filled())
                    }),
            )?;
        }

        let key = body.margin(0, 0, left.dim_in_pixel().0, 0);
        let title = if self.block == (1, 1) {
            "value"
        } else {
            "block mean"
        };
        if values.len() <= MOST_SWATCHES {
            let levels = values
                .iter()
                .rev()
                .map(|&value| (level(value), text::rounded(value, 4)));
            colour::draw_swatches(&key, title, levels)
        } else {
            colour::draw_bar(&key, title, |level| {
                text::rounded(least + level * (greatest - least), 3)
            })
        }
    }
}
