//! How often each category was drawn.

use std::sync::Arc;

use plotters::prelude::*;

use super::axis::Axis;
use super::colour::{BARS, TRUTH};
use super::coordinates::Coordinate;
use super::histogram::Histogram;
use super::panel::{self, Area, Drawn, Grid, Panel, Truth};
use super::{Subject, text};
use crate::catalog::front::Marginal;

/// Beyond this many categories, a histogram of their positions gives the overview.
const FEW: usize = 12;
const MOST_BARS: usize = 24;
const LONGEST_NAME: usize = 24;

pub(super) struct Categories {
    column: String,
    names: Vec<String>,
    probabilities: Option<Arc<[f64]>>,
    counts: Vec<u64>,
    draws: u64,
    positions: Option<Histogram>,
}

impl Categories {
    pub fn new(column: &str, names: &[String], probabilities: Option<Vec<f64>>) -> Self {
        let column = text::clean(column, LONGEST_NAME);
        let probabilities: Option<Arc<[f64]>> = probabilities
            .filter(|p| p.len() == names.len())
            .map(Arc::from);
        let positions = (names.len() > FEW).then(|| {
            let mut position = Coordinate::integer();
            if let Some(p) = probabilities.clone() {
                let log_mass = move |position: f64| p[position as usize - 1].ln();
                position = position.with_law(Marginal::new(log_mass, (1.0, names.len() as f64)));
            }
            Histogram::new(
                "Overview",
                &format!("{column}, by position in the list"),
                position,
            )
        });
        let names: Vec<String> = names
            .iter()
            .map(|name| text::clean(name, LONGEST_NAME))
            .collect();
        Self {
            column,
            counts: vec![0; names.len()],
            names,
            probabilities,
            draws: 0,
            positions,
        }
    }

    fn share(&self, category: usize) -> f64 {
        self.counts[category] as f64 / self.draws as f64
    }

    /// The categories that get a bar, and a note if that is not all of them.
    fn shown(&self) -> (Vec<usize>, Option<String>) {
        let mut shown: Vec<usize> = (0..self.names.len()).collect();
        if shown.len() <= MOST_BARS {
            return (shown, None);
        }
        // The most often drawn would tend to overshoot their true probabilities.
        let (rank, ranked): (&dyn Fn(usize) -> f64, _) = match &self.probabilities {
            Some(p) => (&|category| p[category], "most probable"),
            None => (&|category| self.share(category), "most often drawn"),
        };
        shown.sort_by(|&a, &b| rank(b).total_cmp(&rank(a)));
        shown.truncate(MOST_BARS);
        let all = text::grouped(self.names.len() as u64);
        let share = text::percent(shown.iter().map(|&category| self.share(category)).sum());
        (
            shown,
            Some(format!(
                "the {MOST_BARS} {ranked} of {all}, with {share} of draws"
            )),
        )
    }
}

impl Subject for Categories {
    fn add(&mut self, values: &[f64]) {
        let Some(&index) = values.first() else { return };
        self.draws += 1;
        if let Some(count) = self.counts.get_mut(index as usize).filter(|_| index >= 0.0) {
            *count += 1;
        }
        if let Some(positions) = &mut self.positions {
            positions.add(index + 1.0);
        }
    }

    fn lead(&self) -> Option<&dyn Panel> {
        Some(self)
    }

    fn panels(&self) -> Vec<&dyn Panel> {
        self.positions
            .iter()
            .map(|positions| positions as &dyn Panel)
            .collect()
    }
}

impl Panel for Categories {
    fn draw(&self, area: &Area) -> Drawn {
        if self.draws == 0 || self.names.is_empty() {
            return panel::empty(area, &self.column, "no draws");
        }
        let (shown, note) = self.shown();
        let body = panel::heading(area, &self.column, note.as_slice())?;
        let rows = || {
            shown
                .iter()
                .enumerate()
                .map(|(row, &category)| (row as f64, category))
        };
        let truth = self
            .probabilities
            .iter()
            .flat_map(|p| rows().map(|(y, category)| (p[category], y)));
        let longest = rows().map(|(_, category)| self.share(category));
        let longest = longest
            .chain(truth.clone().map(|(p, _)| p))
            .fold(0.0, f64::max);

        let ticks = rows()
            .map(|(y, category)| (y, self.names[category].clone()))
            .collect();
        let y = Axis::with_ticks(&self.column, shown.len() as f64 - 0.4, -0.6, ticks);
        let mut chart = panel::chart(
            &body,
            Axis::up_to("share of draws", longest),
            y,
            Grid::Vertical,
        )?;
        chart.draw_series(rows().map(|(y, category)| {
            Rectangle::new(
                [(0.0, y - 0.36), (self.share(category), y + 0.36)],
                BARS.filled(),
            )
        }))?;
        chart.draw_series(truth.map(|dot| Circle::new(dot, 4, TRUTH.filled())))?;
        self.probabilities
            .as_ref()
            .map_or(Ok(()), |_| panel::legend(area, Truth::Dots))
    }
}
