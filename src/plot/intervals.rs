//! An interval for each unit, so that the units can be compared.

use std::ops::Range;

use plotters::prelude::*;

use super::axis::{Axis, Ticks};
use super::colour::{BARS, DARK};
use super::panel::{self, Area, Drawn, Grid, Panel};
use super::{Subject, text};
use crate::catalog::front::Block;

const MOST_UNITS: usize = 5000;
/// More units than this have no room for their names.
const MOST_NAMED: usize = 60;
/// The intervals come from the first draws, as many as hold this many values.
const MOST_VALUES: usize = 4_000_000;
const MOST_DRAWS: usize = 16_384;
/// Positive intervals that span more than this ratio get a logarithmic axis.
const WIDEST_LINEAR: f64 = 1e3;

pub(super) struct Intervals {
    heading: String,
    all_units: usize,
    units: Vec<Unit>,
}

struct Unit {
    name: String,
    column: usize,
    first_values: Vec<f64>,
}

impl Intervals {
    pub fn new(block: &Block, place: Range<usize>) -> Self {
        let own = block.labels().and_then(|labels| labels.names());
        let names = own.map_or_else(|| block.column_names().collect(), <[String]>::to_vec);
        let unit = |(name, column): (&String, usize)| Unit {
            name: text::clean(name, 24),
            column,
            first_values: Vec::new(),
        };
        let shown = names
            .iter()
            .zip(place)
            .step_by(names.len().div_ceil(MOST_UNITS).max(1));
        Self {
            heading: text::clean(&block.name, 24),
            all_units: names.len(),
            units: shown.map(unit).collect(),
        }
    }

    fn draws(&self) -> usize {
        self.units.first().map_or(0, |unit| unit.first_values.len())
    }

    fn notes(&self) -> Vec<String> {
        let draws = text::counted(self.draws() as u64, "draw");
        let (shown, all) = (
            text::grouped(self.units.len() as u64),
            text::grouped(self.all_units as u64),
        );
        let omission = (self.units.len() < self.all_units)
            .then(|| format!("{shown} of {all} units, evenly spaced in the data"));
        [format!(
            "each unit's median and 95% interval, from the first {draws}"
        )]
        .into_iter()
        .chain(omission)
        .collect()
    }
}

impl Unit {
    /// The interval's lower end, the median, and the upper end.
    fn quantiles(&self) -> [f64; 3] {
        let mut values = self.first_values.clone();
        [0.025, 0.5, 0.975].map(|probability| {
            let rank = (probability * values.len() as f64) as usize;
            *values.select_nth_unstable_by(rank, f64::total_cmp).1
        })
    }
}

impl Subject for Intervals {
    fn add(&mut self, values: &[f64]) {
        if self.draws() < MOST_DRAWS.min(MOST_VALUES / self.units.len().max(1)) {
            self.units
                .iter_mut()
                .for_each(|unit| unit.first_values.push(values[unit.column]));
        }
    }

    fn lead(&self) -> Option<&dyn Panel> {
        Some(self)
    }

    fn panels(&self) -> Vec<&dyn Panel> {
        Vec::new()
    }
}

impl Panel for Intervals {
    fn draw(&self, area: &Area) -> Drawn {
        if self.draws() == 0 {
            return panel::empty(area, &self.heading, "no draws");
        }
        let mut rows: Vec<_> = self
            .units
            .iter()
            .map(|unit| (unit.quantiles(), &unit.name))
            .collect();
        rows.retain(|(quantiles, _)| quantiles.iter().all(|value| value.abs() < 1e300));
        rows.sort_by(|a, b| b.0[1].total_cmp(&a.0[1]));
        let least = rows
            .iter()
            .map(|row| row.0[0])
            .fold(f64::INFINITY, f64::min);
        let greatest = rows
            .iter()
            .map(|row| row.0[2])
            .fold(f64::NEG_INFINITY, f64::max);
        if rows.is_empty() {
            return panel::empty(area, &self.heading, "no finite values to show");
        }

        let is_logarithmic = least > 0.0 && greatest > WIDEST_LINEAR * least;
        let position = |value: f64| if is_logarithmic { value.log10() } else { value };
        let (start, end) = (position(least), position(greatest));
        let margin = if start < end {
            0.03 * (end - start)
        } else {
            start.abs().max(1.0)
        };
        let ticks = if is_logarithmic {
            Ticks::Powers
        } else {
            Ticks::Real
        };
        let x = Axis::new(&self.heading, start - margin, end + margin, ticks);
        let (bottom, is_named) = (rows.len() as f64 + 0.6, rows.len() <= MOST_NAMED);
        let rows = rows.iter().zip((1..).map(f64::from));
        let y = match is_named {
            true => Axis::with_ticks(
                "",
                bottom,
                0.4,
                rows.clone()
                    .map(|((_, name), y)| (y, name.to_string()))
                    .collect(),
            ),
            false => Axis::new("rank of the median", bottom, 0.4, Ticks::Whole),
        };

        let body = panel::heading(area, &self.heading, &self.notes())?;
        let mut chart = panel::chart(&body, x, y, Grid::Vertical)?;
        let size = if is_named { 3 } else { 1 };
        chart.draw_series(rows.clone().map(|((ends, _), y)| {
            PathElement::new(
                [(position(ends[0]), y), (position(ends[2]), y)],
                BARS.stroke_width(size),
            )
        }))?;
        let medians = rows.map(|((quantiles, _), y)| {
            Circle::new((position(quantiles[1]), y), size, DARK.filled())
        });
        chart.draw_series(medians).map(drop)
    }
}
