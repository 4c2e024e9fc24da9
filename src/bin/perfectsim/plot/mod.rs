//! SVG pictures of a run. Memory and file size do not grow with the number of draws.

mod axis;
mod categories;
mod colour;
mod coordinates;
mod histogram;
mod lattice;
mod law;
mod panel;
mod points;
mod scale;
mod tally;
#[cfg(test)]
mod tests;
mod text;

use plotters::prelude::*;

pub use coordinates::{Coordinate, SHOWN_COORDINATES};

use categories::Categories;
use coordinates::Coordinates;
use histogram::Histogram;
use lattice::Lattice;
use panel::{Area, Drawn, Panel};
use points::Points;

const PANEL_HEIGHT: u32 = 350;
const LEAD_WIDTH: u32 = 700;
const TITLE_HEIGHT: u32 = 64;
const MARGIN: u32 = 10;

/// What a draw's values mean.
pub enum Picture {
    /// A value for each column. Only the first [`SHOWN_COORDINATES`] need describing, and those
    /// left out are continuous.
    Coordinates(Vec<Coordinate>),
    /// One value, an index into `names` from 0, whose true `probabilities` may be known.
    Categories {
        names: Vec<String>,
        probabilities: Option<Vec<f64>>,
    },
    /// A value for each site, row by row.
    Lattice {
        rows: usize,
        columns: usize,
        integer: bool,
    },
    /// `x0, y0, x1, y1, …` in the window `[x_min, x_max, y_min, y_max]`.
    Points { window: [f64; 4] },
}

#[derive(Debug, thiserror::Error)]
#[error("cannot draw the plot: {0}")]
pub struct PlotError(#[from] DrawingAreaErrorKind<std::io::Error>);

/// The part of a figure that depends on the kind of picture.
trait Subject: Send + Sync {
    fn add(&mut self, values: &[f64]);

    /// A large panel at the left, if there is one.
    fn lead(&self) -> Option<&dyn Panel>;

    fn panels(&self) -> Vec<&dyn Panel>;

    /// What the figure leaves out.
    fn remark(&self) -> Option<String> {
        None
    }
}

/// Gathers draws, and then draws them.
pub struct Plot {
    title: String,
    draws: u64,
    subject: Box<dyn Subject>,
    coupling_times: Histogram,
}

impl Plot {
    pub fn new(title: &str, column_names: &[String], picture: Picture) -> Self {
        let subject: Box<dyn Subject> = match picture {
            Picture::Coordinates(columns) => Box::new(Coordinates::new(column_names, columns)),
            Picture::Categories {
                names,
                probabilities,
            } => {
                let column = column_names.first().map_or("category", String::as_str);
                Box::new(Categories::new(column, &names, probabilities))
            }
            Picture::Lattice {
                rows,
                columns,
                integer,
            } => Box::new(Lattice::new(rows, columns, integer)),
            Picture::Points { window } => Box::new(Points::new(window)),
        };
        let coupling_times = Histogram::new("Coupling time", "steps", Coordinate::integer());
        Self {
            title: text::clean(title, 70),
            draws: 0,
            subject,
            coupling_times,
        }
    }

    /// Takes the next draw. The first draws choose the axes, so draws must come in index order.
    pub fn add(&mut self, values: &[f64], coupling_time: u64) {
        self.draws += 1;
        self.subject.add(values);
        self.coupling_times.add(coupling_time as f64);
    }

    /// The SVG document for the draws so far.
    pub fn render(&self) -> Result<String, PlotError> {
        let mut panels = self.subject.panels();
        panels.push(&self.coupling_times);
        let lead = self.subject.lead();
        let (columns, panel_width) = match panels.len() {
            _ if lead.is_some() => (1, 480),
            ..=4 => (2, 560),
            _ => (3, 460),
        };
        let rows = panels.len().div_ceil(columns);
        let lead_width = lead.map_or(0, |_| LEAD_WIDTH);
        let width = lead_width + panel_width * columns as u32 + 2 * MARGIN;
        let height = TITLE_HEIGHT + PANEL_HEIGHT * rows as u32 + MARGIN;

        let mut svg = String::new();
        {
            let root = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
            root.fill(&WHITE)?;
            self.draw_title(&root)?;
            let body = root.margin(TITLE_HEIGHT, MARGIN, MARGIN, MARGIN);
            let (left, grid) = body.split_horizontally(lead_width);
            if let Some(lead) = lead {
                lead.draw(&left)?;
            }
            for (panel, area) in panels.iter().zip(grid.split_evenly((rows, columns))) {
                panel.draw(&area)?;
            }
            root.present()?;
        }
        // Without this, seams show between the cells of a zoomed picture.
        Ok(svg.replacen(
            '\n',
            "\n<style>rect { shape-rendering: crispEdges }</style>\n",
            1,
        ))
    }

    fn draw_title(&self, root: &Area) -> Drawn {
        let left = MARGIN as i32 + panel::INSET;
        root.draw_text(&self.title, &panel::bold(20), (left, 16))?;
        let draws = text::counted(self.draws, "draw");
        let parts: Vec<String> = [draws].into_iter().chain(self.subject.remark()).collect();
        root.draw_text(&parts.join("; "), &panel::faint(13), (left, 42))
    }
}
