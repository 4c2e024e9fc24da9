//! SVG pictures of a run. Memory and file size do not grow with the number of draws.

mod axis;
mod bins;
mod categories;
mod colour;
mod coordinates;
mod histogram;
mod intervals;
mod lattice;
mod law;
mod pair_correlation;
mod panel;
mod points;
mod scale;
#[cfg(test)]
mod tests;
mod text;

use plotters::prelude::*;

use categories::Categories;
use coordinates::{Coordinate, Coordinates};
use histogram::Histogram;
use intervals::Intervals;
use lattice::Lattice;
use panel::{Area, Drawn, Panel};
use points::Points;

use crate::catalog::front::{Kind, Layout, Names, Schema, Statistic};

const PANEL_HEIGHT: u32 = 350;
const LEAD_WIDTH: u32 = 700;
const TITLE_HEIGHT: u32 = 47;
const LINE_HEIGHT: u32 = 17;
const MARGIN: u32 = 10;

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
    /// Each parameter in force, with its value.
    parameters: Vec<String>,
    draws: u64,
    subjects: Vec<Box<dyn Subject>>,
    statistics: Vec<(Statistic, Histogram)>,
    coupling_times: Histogram,
}

fn subjects(layout: &Layout) -> Vec<Box<dyn Subject>> {
    match layout {
        Layout::State {
            labels,
            probabilities,
        } => {
            let numbers = || {
                (0..labels.count())
                    .map(|state| labels.describe(state))
                    .collect()
            };
            let names = labels.names().map_or_else(numbers, <[String]>::to_vec);
            vec![Box::new(Categories::new("state", &names, probabilities()))]
        }
        Layout::Points {
            region,
            range,
            types,
        } => vec![Box::new(Points::new(region, *range, *types))],
        Layout::Columns(blocks) => {
            if let [block] = blocks.as_slice()
                && let Some((rows, columns)) = block.lattice
            {
                return vec![Box::new(Lattice::new(
                    rows,
                    columns,
                    block.kind != Kind::Real,
                ))];
            }
            let units = layout
                .blocks()
                .filter(|(_, block)| matches!(block.names, Names::Units(_)));
            let units = units
                .map(|(place, block)| Box::new(Intervals::new(block, place)) as Box<dyn Subject>);
            units
                .chain([Box::new(Coordinates::new(blocks)) as Box<dyn Subject>])
                .collect()
        }
    }
}

impl Plot {
    pub fn new(title: &str, parameters: &[(&str, String)], schema: &Schema) -> Self {
        let with_histogram = |statistic: &Statistic| {
            let name = &statistic.name;
            let variable = match statistic.is_count {
                true => Coordinate::integer(),
                false => Coordinate::default(),
            };
            (statistic.clone(), Histogram::new(name, name, variable))
        };
        let show = |(name, value): &(&str, String)| format!("{name} {};", text::clean(value, 90));
        Self {
            title: text::clean(title, 70),
            parameters: parameters.iter().map(show).collect(),
            draws: 0,
            subjects: subjects(&schema.layout),
            statistics: schema.statistics.iter().map(with_histogram).collect(),
            coupling_times: Histogram::new("Coupling time", "steps", Coordinate::integer()),
        }
    }

    /// Takes the next draw. The first draws choose the axes, so draws must come in index order.
    pub fn add(&mut self, values: &[f64], coupling_time: u64) {
        self.draws += 1;
        self.subjects
            .iter_mut()
            .for_each(|subject| subject.add(values));
        for (statistic, histogram) in &mut self.statistics {
            histogram.add((statistic.of)(values));
        }
        self.coupling_times.add(coupling_time as f64);
    }

    /// The SVG document for the draws so far.
    pub fn render(&self) -> Result<String, PlotError> {
        let mut panels: Vec<_> = self
            .subjects
            .iter()
            .flat_map(|subject| subject.panels())
            .collect();
        panels.extend(
            self.statistics
                .iter()
                .map(|(_, histogram)| histogram as &dyn Panel),
        );
        panels.push(&self.coupling_times);
        let lead = self.subjects.iter().find_map(|subject| subject.lead());
        let (columns, panel_width) = match (lead.is_some(), panels.len()) {
            (true, ..=2) => (1, 480),
            (true, _) => (2, 440),
            (false, ..=4) => (2, 560),
            (false, _) => (3, 460),
        };
        let rows = panels.len().div_ceil(columns);
        let lead_width = lead.map_or(0, |_| LEAD_WIDTH);
        let width = lead_width + panel_width * columns as u32 + 2 * MARGIN;
        let captions = self.captions(width - 4 * MARGIN);
        let top = TITLE_HEIGHT + LINE_HEIGHT * captions.len() as u32;
        let height = top + PANEL_HEIGHT * rows as u32 + MARGIN;

        let mut svg = String::new();
        {
            let root = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
            root.fill(&WHITE)?;
            self.draw_title(&root, &captions)?;
            let body = root.margin(top, MARGIN, MARGIN, MARGIN);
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

    /// The lines under the title: what is shown, and then the parameters, broken to `width` pixels.
    fn captions(&self, width: u32) -> Vec<String> {
        let remarks = self.subjects.iter().filter_map(|subject| subject.remark());
        let shown: Vec<String> = [text::counted(self.draws, "draw")]
            .into_iter()
            .chain(remarks)
            .collect();
        let mut lines: Vec<String> = Vec::new();
        for parameter in &self.parameters {
            match lines.last_mut() {
                Some(line) if text::width(line, 13) + text::width(parameter, 13) < width => {
                    *line += &format!(" {parameter}")
                }
                _ => lines.push(parameter.clone()),
            }
        }
        lines.last_mut().map(String::pop);
        [shown.join("; ")].into_iter().chain(lines).collect()
    }

    fn draw_title(&self, root: &Area, captions: &[String]) -> Drawn {
        let left = MARGIN as i32 + panel::INSET;
        root.draw_text(&self.title, &panel::bold(20), (left, 16))?;
        let mut lines = captions.iter().zip((42..).step_by(LINE_HEIGHT as usize));
        lines.try_for_each(|(line, top)| root.draw_text(line, &panel::faint(13), (left, top)))
    }
}

impl std::fmt::Debug for Plot {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Plot({:?}, {} draws)", self.title, self.draws)
    }
}
